"""The choice among sources."""

import subprocess
import sys

import pytest

from netfolio.data.stocks.source import StockSettings, find_stock_source
from netfolio.errors import ConfigError, DataError

FILES = {
    "bars.csv": "ticker,date,open,high,low,close\nA,2000-01-03,1,1,1,1\n",
    "daily.csv": "PERMNO,date,RET\n1,20000103,0\n1,20000104,0\n",
    "monthly.csv": "PERMNO,date,RET\n1,20000131,0\n1,20000229,0\n",
    "ciz.csv": "PERMNO,MthCalDt,MthRet\n1,20000131,0\n",
    "other.csv": "date,NoDur\n200001,0.1\n",
}


def find(folder, names=(), frequency="daily", **settings):
    (folder / "deep").mkdir(exist_ok=True)
    for name in names:
        (folder / "deep" / name).write_text(FILES[name])
    return find_stock_source(StockSettings(**settings), [folder / "absent", folder], frequency, 5, True)


@pytest.mark.parametrize(
    ("names", "frequency", "kind", "chosen"),
    [
        (["other.csv"], "daily", "simulated", []),
        (["bars.csv", "other.csv"], "monthly", "bars", ["bars.csv"]),
        (["bars.csv", "monthly.csv"], "daily", "bars", ["bars.csv"]),
        (["bars.csv", "daily.csv"], "monthly", "crsp", ["daily.csv"]),
        (["daily.csv", "monthly.csv"], "monthly", "crsp", ["monthly.csv"]),
        (["ciz.csv", "monthly.csv"], "monthly", "crsp", ["ciz.csv"]),
    ],
)
def test_the_best_source_is_found(tmp_path, names, frequency, kind, chosen):
    source = find(tmp_path, names, frequency)
    assert (source.kind, source.files) == (kind, tuple(str(tmp_path / "deep" / name) for name in chosen))


def test_a_source_changes_only_with_the_settings_that_it_reads(tmp_path):
    source = find(tmp_path, ["bars.csv"])
    assert source == find(tmp_path, frequency="monthly", simulated_stocks=9, share_codes=[12])
    assert source != find(tmp_path, max_return=3.0)


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"source": "crsp"}, DataError, "Found no CRSP export with daily returns"),
        ({"files": ["absent.csv"]}, DataError, "does not exist"),
        ({"source": "simulated", "simulated_end": "1900-01"}, ConfigError, "two months in order"),
        ({"source": "wrds", "wrds_host": "127.0.0.1"}, ConfigError, "set stocks.wrds_user"),
    ],
)
def test_impossible_settings_are_refused(tmp_path, settings, error, message):
    with pytest.raises(error, match=message):
        find(tmp_path, ["bars.csv"], **settings)


def test_a_damaged_part_is_not_passed_over(tmp_path):
    (tmp_path / "part2.parquet").write_bytes(b"PAR1 cut short")
    with pytest.raises(DataError, match=r"part2\.parquet cannot be read"):
        find(tmp_path, ["bars.csv"])


def test_importing_the_settings_is_light():
    code = "import sys, netfolio.data.stocks.source; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    assert not {"numpy", "pandas", "pyarrow", "duckdb", "numba", "psycopg"} & set(modules.split())
