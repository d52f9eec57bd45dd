"""One small export in every container and spelling."""

import gzip
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from netfolio.data.formats.dates import certain_dates
from netfolio.data.stocks import reader
from netfolio.errors import DataError

TEXT = "PERMNO,date,RET,PRC,SHROUT\n7,20000229,-0.25,-1.5,10\n10,20000131,0.5,3,10\n7,20000131,C,2,10\n"
FRAME = pd.DataFrame(
    {
        "permno": [7.0, 10.0, 7.0],
        "date": [date(2000, 2, 29), date(2000, 1, 31), date(2000, 1, 31)],
        "ret": [-0.25, 0.5, np.nan],
        "prc": [-1.5, 3, 2],
        "shrout": [10, 10, 10],
    }
)


def zipped(path, *names):
    with zipfile.ZipFile(path, "w") as archive:
        for name in names:
            archive.writestr(name, TEXT)


# Names hold spaces and run past their heading, cells are blank, and the page's top comes again.
LISTING = """\
The SAS System

PERMNO      DATE  COMNAM               RET  TICKER    PRC  SHROUT  DLRET
------  --------  ------               ---  ------    ---  ------  -----
     7  20000229  A B  C INC     -0.250000           -1.5      10
    10  20000131  LONGERNAME CO   0.500000  LN          3      10      .
\fThe SAS System

PERMNO      DATE  COMNAM               RET  TICKER    PRC  SHROUT  DLRET
     7  20000131                         C  AB          2      10
"""
LABELLED = ["PERMNO", "Names Date", "Returns", "Price or Bid/Ask Average", "Shares Outstanding"]


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["Ticker", "Industry"])
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)


def two_sheets(path):
    first, *others = FRAME.astype(object).where(FRAME.notna(), "C").to_numpy().tolist()
    workbook(path, [["My query"], LABELLED, first, []], [LABELLED[::-1], *(row[::-1] for row in others)])


def packed_stata(path):
    pyreadstat.write_dta(FRAME, path.with_name("inner.dta"))
    content = path.with_name("inner.dta").read_bytes()
    if path.suffix == ".gz":
        path.write_bytes(gzip.compress(content))
        return
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("README.txt", "x" * 99_999)
        archive.writestr("folder/msf.dta", content)


WRITERS = {
    "listing.txt": lambda path: path.write_text(LISTING),
    "spaces.txt": lambda path: path.write_text(TEXT.replace(",", " ")),
    "sheets.xlsx": two_sheets,
    "stata.zip": packed_stata,
    "stata.dta.gz": packed_stata,
    "plain.csv": lambda path: path.write_text(TEXT),
    "tabs.txt": lambda path: path.write_text(TEXT.replace(",", "\t")),
    "windows.CSV": lambda path: path.write_text(f"My export\n\n{TEXT},,,,\n", "utf-16", newline="\r\n"),
    "commas.csv": lambda path: path.write_text(TEXT.replace(",", ";").replace(".", ",")),
    "a [1]*.csv.gz": lambda path: path.write_bytes(gzip.compress(TEXT.encode())),
    "one.zip": lambda path: zipped(path, "export.csv"),
    "typed.parquet": FRAME.to_parquet,
    "stata.dta": lambda path: pyreadstat.write_dta(FRAME, path),
    "special.dta": lambda path: pyreadstat.write_dta(
        FRAME.assign(ret=[-0.25, 0.5, "c"]), path, missing_user_values={"ret": ["c"]}
    ),
    "day counts.dta": lambda path: pyreadstat.write_dta(FRAME.assign(date=[14669, 14640, 14640]), path),
    "transport.xpt": lambda path: pyreadstat.write_xport(FRAME, path),
}


def check(rows):
    assert rows["stock"].tolist() == ["7", "7", "10"]
    assert rows["dates"].astype(str).tolist() == ["2000-01-31", "2000-02-29", "2000-01-31"]
    assert_allclose(rows[["returns", "size"]], [[np.nan, 20], [-0.25, 15], [0.5, 30]])


@pytest.mark.parametrize("name", WRITERS)
def test_containers_agree_across_batches(build, rows_of, tmp_path, monkeypatch, name):
    monkeypatch.setattr(reader, "BATCH_ROWS", 2)
    monkeypatch.setattr(reader, "BATCH_CHARACTERS", 30)
    WRITERS[name](tmp_path / name)
    check(rows_of(build(tmp_path / name).histories()))


def test_a_cut_gzip_file_is_refused(build, tmp_path):
    rows = "".join(f"{permno},20000131,0.01,1,1\n" for permno in range(20, 60_000))
    (tmp_path / "cut.csv.gz").write_bytes(gzip.compress((TEXT + rows).encode())[:-999])
    with pytest.raises(DataError, match=r"cut\.csv\.gz cannot be read"):
        build(tmp_path / "cut.csv.gz")


def test_an_archive_of_two_tables_is_refused(build, tmp_path):
    zipped(tmp_path / "two.zip", "a.csv", "b.csv")
    with pytest.raises(DataError, match="several tables"):
        build(tmp_path / "two.zip")


def test_values_that_cannot_be_placed_under_their_names_are_refused(build):
    with pytest.raises(DataError, match="'7 20000229 3' has 3 of them for 4 columns"):
        build("PERMNO date RET PRC\n7 20000131 0.1 2\n7 20000229 3")


def test_a_workbook_that_is_cut_short_or_uneven_is_refused(build, tmp_path, monkeypatch):
    rows = [LABELLED, [7, 20000131, 0.1, 1, 1], [7, 20000229, 0.1, 1, 1]]
    workbook(tmp_path / "uneven.xlsx", rows, [row[:4] for row in rows])
    with pytest.raises(DataError, match="'Sheet2' lacks the column Shares Outstanding"):
        build(tmp_path / "uneven.xlsx")
    monkeypatch.setattr(reader, "SHEET_ROWS", 3)
    workbook(tmp_path / "full.xlsx", rows)
    with pytest.raises(DataError, match="Excel has cut the data short"):
        build(tmp_path / "full.xlsx")


SPELLINGS = (
    *("%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%Y.%m.%d", "%m/%d/%Y", "%d/%m/%Y", "%m-%d-%Y", "%d-%m-%Y"),
    *("%d.%m.%Y", "%d%b%Y", "%d-%b-%Y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"),
    *("%Y%m%d.0", "%Y-%m-%d 00:00:00.000000000", "%Y-%m-%dT16:00:00-05:00", "%m/%d/%Y 4:00 PM"),
)


def test_a_date_with_points_has_its_day_first():
    assert certain_dates(["01.02.2000"], day_counts=False) == [date(2000, 2, 1)]


@pytest.mark.parametrize(
    "texts", [["1/31/00"], ["20000131", "200002"], ["13/01/2000", "2000-02-01"], ["14640"], ["31Jan00"]]
)
def test_dates_that_would_need_a_guess_are_refused(texts):
    with pytest.raises(DataError, match=f"'{texts[-1]}' is impossible, has a short year"):
        certain_dates(texts, day_counts=False)


@given(
    st.lists(st.dates(date(1925, 1, 1), date(2030, 1, 1)), max_size=5),
    st.sampled_from(SPELLINGS),
)
def test_one_clear_date_decides_the_column(days, spelling):
    days = [*days, date(1999, 12, 31)]
    assert certain_dates([day.strftime(spelling) for day in days], day_counts=False) == days
