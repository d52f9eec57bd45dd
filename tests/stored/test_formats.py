"""What each format version stored. The files were written by that release, and are never regenerated."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from netfolio import load_run, storage
from netfolio.backtest.weights_file import read_holdings
from netfolio.config.model import parse_config
from netfolio.data.dataset_file import read_dataset
from netfolio.errors import DataError
from netfolio.pipeline.planning import make_plan
from netfolio.report.compare import compare_runs

FIRST = Path(__file__).parent / "format-1"


def test_the_files_of_format_1_open_whole():
    dataset = read_dataset(FIRST / "dataset.parquet")
    np.testing.assert_array_equal(dataset.returns, pd.read_csv(FIRST / "simulated.csv", index_col=0))
    assert (
        list(dataset.returns) == ["Large caps", "Small caps"] and "simulated" in dataset.provenance.stand_in
    )
    held = read_holdings(FIRST / "weights.parquet", "ledoit-wolf")
    assert held.weights.shape == (16, 2) and held.chosen["intensity"].iloc[-1] == pytest.approx(
        0.127282, abs=1e-6
    )
    cells = load_run(FIRST).cells
    assert len(cells) == 3423 and cells["published"].notna().sum() == 3398
    own = cells.query("table == 'performance-1' and strategy == 'ledoit-wolf'")["replicated"]
    assert list(own) == pytest.approx(
        [-10.02889155, 13.46959867, -0.74455756, -0.7784814, 0.07408865, 0.42, 0.42]
    )


@pytest.mark.slow
def test_a_run_of_format_1_is_computed_alike_today_and_can_be_compared(computed):
    shutil.copy(FIRST / "simulated.csv", ".")
    today = computed(**yaml.safe_load((FIRST / "config.yaml").read_text()))
    then = load_run(FIRST).cells
    cells = today.cells.query("metric not in ('max_drawdown', 'assets_held')").reset_index(drop=True)
    pd.testing.assert_frame_equal(cells[then.columns], then)
    weights = read_holdings(FIRST / "weights.parquet", "ledoit-wolf").weights
    pd.testing.assert_frame_equal(today.weights("own", "simulated", "ledoit-wolf"), weights)
    assert "no estimate changes" in compare_runs([str(FIRST), "old"], Path("same.html")).read_text()
    computed(**yaml.safe_load((FIRST / "config.yaml").read_text().replace("24", "20")))
    assert "own.window" in (page := compare_runs([str(FIRST), "old"], Path("other.html")).read_text())
    assert "no estimate changes" not in page


def test_the_weights_of_format_1_are_found_by_paper_dataset_and_label():
    """Its two studies each have a VT on a 10Ind."""
    run = load_run(FIRST / "timing")
    paper, own = (run.weights(name, "10Ind", "VT") for name in ("timing2030", "own"))
    assert (len(paper), len(own)) == (66, 24) and paper.min().min() > 0 > own.min().min()
    assert (
        list(run.claims["claim"]) == ["Volatility timing beats 1/N."]
        and list(run.claims["verdict"]) == ["suggestive"]
        and len(run.portfolios) == 4
    )
    with pytest.raises(DataError, match="kept no returns"):
        run.returns("own", "10Ind", "VT")


def test_the_guides_paper_of_format_1_gives_its_numbers(computed):
    shutil.copy(FIRST / "timing2030.py.txt", "timing2030.py")
    cells = computed(papers=["timing2030.py"], timing2030={"window": 480}).cells.query(
        "paper == 'timing2030'"
    )
    assert list(cells["replicated"]) == pytest.approx([0.028950504, 0.075534535, 0.16883117])


@pytest.mark.parametrize("path", sorted((FIRST / "configs").iterdir()), ids=lambda path: path.stem)
@pytest.mark.slow
def test_the_configs_of_format_1_keep_their_values(path, root, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(root / "examples", "examples")
    raw = yaml.safe_load(path.read_text())
    assert make_plan(raw | {"data_dirs": []}).job("report")
    config = parse_config(raw)
    changed = [name for name in config.papers if getattr(config, name).changes()]
    assert changed == [
        name for name in config.papers if name in raw and path.stem != "config" and path.stem != "full-size"
    ]


def test_a_later_version_is_refused(tmp_path):
    storage.write_frame(
        tmp_path / "file", pd.DataFrame({"a": [1]}), {"format_version": storage.FORMAT_VERSION + 1}
    )
    with pytest.raises(DataError, match="Upgrade netfolio"):
        storage.read_frame(tmp_path / "file")


def test_damage_within_a_file_is_noticed(tmp_path):
    path = tmp_path / "file"
    storage.write_frame(path, pd.DataFrame({"a": np.random.default_rng(0).random(5000)}))
    content = bytearray(path.read_bytes())
    content[20_000] ^= 1
    path.write_bytes(content)
    with pytest.raises(DataError, match="Delete it and run again"):
        storage.read_frame(path)
