"""What format version 2 stored. The files were written by that release, and are never regenerated."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from netfolio import load_run
from netfolio.cli.main import main
from netfolio.config.model import parse_config
from netfolio.data.dataset_file import read_dataset
from netfolio.scoring.run import find_run
from netfolio.storage import read_header

STORED = Path(__file__).parent / "format-2"
RUN = STORED / "old"
RETURNS = STORED.with_name("format-1") / "simulated.csv"


def test_every_stored_table_is_of_format_2():
    assert [read_header(path)["format_version"] for path in STORED.rglob("*.parquet")] == [2] * 8


def test_the_dataset_opens_whole():
    dataset = read_dataset(STORED / "dataset.parquet")
    np.testing.assert_array_equal(dataset.returns, pd.read_csv(RETURNS, index_col=0))
    assert list(dataset.returns) == ["Large caps", "Small caps"] and dataset.periods_per_year == 12
    assert "simulated" in dataset.provenance.stand_in


def test_the_cells_and_claims_open_whole():
    run = load_run(RUN)
    assert run.cells["verdict"].value_counts().to_dict() == {"not-run": 3398, "unpublished": 81}
    ratios = run.cells.query("paper == 'kourtis2015' and strategy == 'VT' and metric == 'net_sharpe'")
    assert list(ratios["replicated"].dropna()) == pytest.approx([0.156647, 0.158463, 0.164361], abs=1e-6)
    written = pd.read_csv(STORED / "claims.csv")
    pd.testing.assert_frame_equal(run.claims[written.columns], written, rtol=1e-7)
    assert run.config["kourtis2015"]["window"] == 72


def test_every_portfolio_has_its_weights_and_returns():
    run = load_run(RUN)
    assert run.portfolios["paper"].value_counts().to_dict() == {"kourtis2015": 7, "own": 2}
    for paper, dataset, strategy, _ in run.portfolios.itertuples(index=False):
        weights = run.weights(paper, dataset, strategy)
        assert weights.shape == {"kourtis2015": (48, 12), "own": (16, 2)}[paper]
        np.testing.assert_allclose(weights.sum(axis=1), 1)
        assert run.returns(paper, dataset, strategy).index.equals(weights.index)
    earned = run.returns("own", "simulated", "ledoit-wolf")
    held = run.weights("own", "simulated", "ledoit-wolf").to_numpy()
    np.testing.assert_allclose(earned["gross"], (held * pd.read_csv(RETURNS, index_col=0)[24:]).sum(axis=1))
    timing = run.returns("kourtis2015", "8Int", "VT")
    assert list(timing.loc["2008-10-31"]) == pytest.approx([-0.160607, -0.160908, 0.0008, 0.035849], abs=1e-6)
    assert (earned.attrs["cost"], timing.attrs["cost"]) == (0.005, 0.01)


@pytest.mark.slow
def test_the_run_is_computed_alike_today_and_can_be_compared(computed):
    shutil.copy(RETURNS, ".")
    config = yaml.safe_load((STORED / "config.yaml").read_text())
    then = load_run(RUN).cells
    keys = ["paper", "table", "panel", "dataset", "strategy", "setting", "metric"]
    now = then[keys].merge(computed(**config).cells, on=keys, how="left")  # later releases add cells
    pd.testing.assert_frame_equal(now[then.columns], then)
    main(["compare", str(RUN), "old", "--out", "same.html"])
    page = Path("same.html").read_text()
    assert page.count("no estimate changes") == 2 and "0 of the 10 shared claims changed verdict" in page


def test_a_download_is_used_and_is_the_file_that_its_receipt_describes(computed):
    shutil.copytree(STORED / "downloads", "downloads")
    own = {"datasets": ["6FF"], "strategies": ["ledoit-wolf"], "start": "2016-01", "window": 4, "draws": 19}
    run = computed(download_dir="downloads", own=own)
    receipt = json.loads((STORED / "downloads/6_Portfolios_2x3_CSV.zip.json").read_text())
    (dataset,) = find_run("default").studies["own"]["datasets"]
    assert (receipt["vintage"], receipt["sha256"]) in [
        (s["vintage"], s["sha256"]) for s in dataset["sources"]
    ]
    assert list(run.weights("own", "6FF", "ledoit-wolf")) == list("ABCDEF")


def test_the_guides_paper_gives_its_numbers(computed):
    shutil.copy(STORED / "timing2030.py.txt", "timing2030.py")
    run = computed(papers=["timing2030.py"], timing2030={"window": 480})
    cells = run.cells.query("paper == 'timing2030'")
    assert list(cells["metric"]) == ["net_sharpe", "net_sharpe", "p_net_sharpe"]
    assert list(cells["replicated"]) == pytest.approx([0.028950504, 0.075534535, 0.16883117])
    assert list(run.claims["verdict"]) == ["suggestive"]


def assert_holds(found, written):
    if isinstance(written, dict):
        for key, value in written.items():
            assert_holds(found[key], value)
    elif isinstance(written, bool | int | float):
        assert found == written


@pytest.mark.parametrize("path", sorted((STORED / "configs").iterdir()), ids=lambda path: path.stem)
def test_the_shipped_configs_keep_their_values(path, root, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(root / "examples", "examples")
    written = yaml.safe_load(path.read_text())
    config = parse_config(written)
    assert config.name == written["name"]
    assert_holds(config.model_dump(), written)


def test_the_defaults_are_still_those_of_the_shipped_config():
    written = yaml.safe_load((STORED / "configs/config.yaml").read_text())
    # Stated, these hold for every paper, as they did. By default each paper now has its own.
    rules = {
        "share_codes": (10, 11),
        "missing_delisting_return": -0.3,
        "missing_delisting_return_nasdaq": -0.55,
    }
    assert parse_config(written).model_dump() == parse_config({"stocks": rules}).model_dump()
