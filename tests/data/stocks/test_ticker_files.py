"""A folder with one file of bars for each ticker."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose

from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.errors import DataError


def bars(*closes, day="2000-01-1{}"):
    rows = [f"{day.format(at)},{','.join([str(close)] * 5)},100" for at, close in enumerate(closes)]
    return "\n".join(["Date,Open,High,Low,Close,Adj Close,Volume", *rows])


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "data" / "yahoo"
    folder.mkdir(parents=True)
    (folder / "NA.csv").write_text(bars(10, 11, "null", 22) + "\n,,,,,,\n")
    (folder / "brk.b.csv.gz").write_bytes(gzip.compress(bars(4, 5, 4, 3, day="01/1{}/2000").encode()))
    (folder / "T (1).csv").write_text(bars(2, 2, 2, 3, day="2000-01-1{} 00:00:00-05:00"))
    return folder


def test_the_ticker_is_the_files_name(build, folder):
    (folder / "sectors.csv").write_text("Symbol,Sector\nT,Phones\n")
    panel = build(folder)
    stocks = {stock.name: stock.returns[1:] for stock in panel.histories()}
    assert list(stocks) == ["BRK.B", "NA", "T"]
    assert_allclose(list(stocks.values()), [[0.25, -0.2, -0.25], [0.1, np.nan, 1], [0, 0, 0.5]])
    assert panel.industries["T"] == [["2000-01-10", "Phones"]]
    assert [each.name for each in panel.provenance.sources] == ["3 files of one ticker each", "sectors.csv"]


def test_the_folder_is_found_and_what_is_no_stock_is_named(build, folder):
    (folder / "^GSPC.csv").write_text(bars(1, 1))
    (folder / "FB.csv").write_text("<html>Too many requests</html>")
    source = find_stock_sources(StockSettings(), [folder.parent], ["monthly"], 0, True)["monthly"]
    assert (source.kind, len(source.files)) == ("bars", 3)
    assert build(folder).provenance.notes[-1].endswith("FB.csv and ^GSPC.csv.")


def test_a_file_with_fewer_columns_is_noted(build, folder):
    (folder / "X.csv").write_text("Date,Open,High,Low,Close\n2000-01-10,1,1,1,1")
    _, adjusted, volume = build(folder).provenance.notes
    assert adjusted.startswith("X.csv has no adjusted close")
    assert volume.startswith("X.csv has no column of volume")


def test_a_single_file_serves_when_it_is_named(build, folder):
    assert list(build(folder / "NA.csv").industries) == ["NA"]


@pytest.mark.parametrize(
    ("text", "message"), [(bars(), "no rows"), (bars(1) + "\n,1,1,1,1,1,1", "row 2 of the data lacks")]
)
def test_a_faulty_file_is_named(build, folder, text, message):
    (folder / "X.csv").write_text(text)
    with pytest.raises(DataError, match=f"X.csv: .*{message}"):
        build(folder)
