"""The choice among sources."""

import bz2
import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.errors import ConfigError, DataError

FILES = {
    "bars.csv": "ticker,date,open,high,low,close\nA,2000-01-03,1,1,1,1\n",
    "daily.csv": "PERMNO,date,RET\n1,20000103,0\n1,20000104,0\n",
    "monthly.csv": "PERMNO,date,RET\n1,20000131,0\n1,20000229,0\n",
    "ciz.csv": "PERMNO,MthCalDt,MthRet\n1,20000131,0\n",
    "other.csv": "date,NoDur\n200001,0.1\n",
}
EXPORT = FILES["daily.csv"].encode()


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(f"{name}.csv", content)
    return stream.getvalue()


def find(folder, names=(), frequency="daily", **settings):
    (folder / "deep").mkdir(exist_ok=True)
    for name in names:
        (folder / "deep" / name).write_text(FILES[name])
    return find_stock_sources(StockSettings(**settings), [folder / "absent", folder], [frequency], 5, True)[
        frequency
    ]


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
        ({"tickers": ["A"]}, ConfigError, "Set stocks.source to public"),
        ({"source": "public", "files": ["a.csv"]}, ConfigError, "reads no stocks.files"),
        ({"source": "public", "tickers": ["A B"]}, ConfigError, "one by one"),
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


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"PERMNO,date,PRC,RETX\n1,20000131,5,0\n", "lacks a total return"),
        ("a.csv", b"PERMNO,RET\n1,0\n", "lacks a date"),
        ("a.csv", b"TICKER,MthCalDt,MthRet\nA,20000131,0\n", "lacks PERMNO"),
        ("a.csv", b"PERMNO,MthCalDt,RET\n1,20000131,0\n", "of one layout"),
        ("a.csv", b"Title\n" * 30 + EXPORT, "names in the first row"),
        ("a.txt", EXPORT.replace(b",", b":"), "cannot be read"),
        ("a.csv.gz", gzip.compress(EXPORT)[:-9], "cannot be read"),
        ("a.zip", archive(export=EXPORT)[:-60], "cannot be read"),
        ("a.zip", archive(export=EXPORT, other=b"x" * 999), "cannot be read"),
        ("a.csv.bz2", bz2.compress(EXPORT), "Save it as CSV"),
        ("a.xls", b"\xd0\xcf\x11\xe0\x06\0\0PERMNO\x04\0\0date\x03\0\0RET", "Save it as CSV"),
        ("crsp_monthly.7z", b"7z\xbc\xaf", "Save it as CSV"),
        ("msf.xlsx", b"PK\x03\x04 cut", "cannot be read"),
        ("crsp.csv", b"<!DOCTYPE html><title>Log in</title>", "cannot be read"),
        ("dsf.csv", b"", "cannot be read"),
        ("crsp_msf.csv", bytes(3000), "cannot be read"),
        ("crsp_msf.csv", bytes(range(256)) * 9, "cannot be read"),
    ],
    ids=range(17),
)
def test_an_export_that_cannot_be_used_is_named_unless_crsp_is_not_wanted(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(DataError, match=f"{name}.*{message}"):
        find(tmp_path, ["bars.csv"])
    assert find(tmp_path, source="bars").kind == "bars"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("msp500list.csv", b"PERMNO,start,ending\n10006,19570301,19840718\n"),
        ("dsp500list_v2.txt", b"PERMNO  INDNO  MbrStartDt  MbrEndDt\n10006  1000500  19570301  19840718\n"),
        ("crsp_msi.csv", b"DATE,vwretd,sprtrn\n20000131,0.1,0.1\n"),
        ("crsp.csv", b"INDNO,MthCalDt,MthTotRet\n1000200,20000131,0.1\n"),
        ("msenames.csv", b"PERMNO,NAMEDT,NAMEENDT,SHRCD,EXCHCD\n1,19900101,20000101,11,1\n"),
        ("msedelist.csv", b"PERMNO,DLSTDT,DLSTCD,DLRET\n1,20000101,574,-0.5\n"),
        ("signals.csv", b"permno,yyyymm,Mom12m\n1,200001,0.1\n"),
        ("mine.csv", b"date,ticker,ret\n2000-01-31,A,0.1\n"),
        ("crsp notes.txt", b"Tick PERMNO date RET and PRC\nThen press Submit\n"),
        ("SPY.csv", b"Date,Open,High,Low,Close,Adj Close,Volume\n2000-01-03,1,1,1,1,1,1\n"),
        ("crsp_index.xls", b"\xd0\xcf\x11\xe0"),
        ("factors.zip", b"PK\x03\x04 cut"),
        ("~$crsp.xlsx", b"lock"),
    ],
)
def test_other_tables_are_not_taken_for_stock_returns(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    source = find(tmp_path)
    assert (source.kind, source.notes) == ("simulated", ())


def test_the_reference_data_gives_bars_and_no_complaint(shared):
    source = find_stock_sources(StockSettings(), [shared], ["monthly"], 0, True)["monthly"]
    assert (source.kind, source.is_crsp, source.notes) == ("bars", False, ())


def test_exports_that_are_not_chosen_are_noted(tmp_path):
    (tmp_path / "prices.csv").write_text("PERMNO,date,PRC\n1,20000131,5\n")
    chosen = find(tmp_path, ["ciz.csv", "monthly.csv"], "monthly")
    assert [note.split(": ")[1] for note in chosen.notes] == ["prices.csv.", "monthly.csv."]
    (tmp_path / "prices.csv").unlink()
    assert "daily returns are needed: ciz.csv and monthly.csv" in find(tmp_path).notes[0]
    (tmp_path / "part2.csv.gz").write_bytes(gzip.compress(EXPORT)[:-9])
    with pytest.raises(DataError, match="part2"):
        find(tmp_path, frequency="monthly")


def test_importing_the_datasets_is_light():
    code = "import sys, netfolio.data.stocks.datasets; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    assert not {"duckdb", "numba", "scipy", "openpyxl"} & set(modules.split())


def test_importing_the_settings_is_light():
    code = "import sys, netfolio.data.stocks.choose_source; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    assert not {"numpy", "pandas", "pyarrow", "duckdb", "numba", "psycopg", "openpyxl"} & set(modules.split())
