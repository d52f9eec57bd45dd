"""Files as each format version wrote them, from simulated returns. They are never regenerated."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from netfolio import read_returns, run_backtest, storage
from netfolio.backtest.stored import read_holdings
from netfolio.config.model import parse_config
from netfolio.data.stored import read_dataset
from netfolio.errors import DataError
from netfolio.report.compare import compare_runs
from netfolio.report.run import load_run


@pytest.mark.parametrize("version", range(1, storage.FORMAT_VERSION + 1))
def test_what_a_release_stored_opens_whole(version, tmp_path):
    folder = Path(__file__).parent / f"format-{version}"
    returns = read_returns(folder / "simulated.csv")
    result = run_backtest(returns, "ledoit-wolf", window=24, cost=0.005)
    assert parse_config(yaml.safe_load((folder / "config.yaml").read_text())).own.window == 24
    np.testing.assert_array_equal(read_dataset(folder / "dataset.parquet").returns, returns)
    np.testing.assert_allclose(
        read_holdings(folder / "weights.parquet", "ledoit-wolf").weights, result.weights["ledoit-wolf"]
    )
    run = load_run(folder / "cells.parquet")
    stored = next(
        row for row in run.of("own") if (row.key.strategy, row.key.metric) == ("ledoit-wolf", "net_sharpe")
    )
    assert stored.replicated == pytest.approx(result.summary["net_sharpe"].iloc[0])
    assert parse_config(run.config).name == "old"
    assert "no estimate changes" in compare_runs([str(folder)] * 2, tmp_path / "page.html").read_text()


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
