import numpy as np
import pandas as pd
import pytest

from netfolio.data.french.datasets import Sp500
from netfolio.data.french.names import FACTORS
from netfolio.data.french.sp500 import read_index
from netfolio.data.source import IndexFile, Located
from netfolio.errors import DataError

MONTHS = pd.date_range("2000-01-31", periods=36, freq="ME")
RETURNS = np.round(np.linspace(-0.05, 0.06, 36), 6)
MONTHLY = pd.DataFrame(
    {
        "yyyymm": MONTHS.strftime("%Y%m").astype(int),
        "Index": "1,234.50",
        "CRSP_SPvw": RETURNS,
        "CRSP_SPvwx": 0.5,
    }
)
QUARTERLY = pd.DataFrame({"yyyyq": [20001, 20002, 20003, 20004], "CRSP_SPvw": 0.1})
ANNUAL = pd.DataFrame({"yyyy": [2000, 2001, 2002], "CRSP_SPvw": 0.2})
NEED = IndexFile("2000-01", "2002-12")


def test_the_monthly_sheet_of_the_workbook_is_read_wherever_it_is(tmp_path, locator, mirror):
    early = pd.DataFrame({"yyyymm": [199912], "Index": 4.44, "CRSP_SPvw": "NaN"})
    with pd.ExcelWriter(path := tmp_path / "data/PredictorData2024 (1).xlsx") as book:
        for name, sheet in (("Annual", ANNUAL), ("Quarterly", QUARTERLY), ("M", pd.concat([early, MONTHLY]))):
            sheet.to_excel(book, sheet_name=name, index=False)
    assert locator().locate(NEED).path == str(path) and not mirror.paths
    assert read_index(path)["S&P 500"].to_dict() == dict(zip(MONTHS, RETURNS, strict=True))


def test_other_tables_are_not_taken_for_it(tmp_path, locator):
    QUARTERLY.to_csv(tmp_path / "data/PredictorData2024.xlsx - Quarterly.csv", index=False)
    MONTHLY[::3].to_csv(tmp_path / "data/PredictorData2025.csv", index=False)
    (tmp_path / "data/msp500list.csv").write_text("permno,start,ending\n10001,2000-01-31,2001-01-31\n")
    run = locator(offline=True)
    assert not run.locate(NEED).path and len(run.notices) == 2 and "Quarterly.csv" in run.notices[0]
    days = pd.date_range("2000-01-01", periods=36, freq="BME")
    pd.DataFrame({"VWRETD": RETURNS, "caldt": days}).to_csv(path := tmp_path / "data/msp500.csv", index=False)
    run = locator(offline=True)
    assert run.locate(NEED).path == str(path) and not run.notices
    assert list(read_index(path).index) == list(MONTHS)


def test_a_short_copy_gives_way_to_a_download_or_is_an_error(tmp_path, locator, mirror):
    MONTHLY[:24].to_csv(tmp_path / "data/PredictorData2001.csv", index=False)
    source, bills = Sp500(start="2000-01", end="2002-12"), {"factors": Located(FACTORS)}
    with pytest.raises(DataError, match=r"2001-12.*2002-12"):
        source.load(bills | {"index": locator(sp500_url="").locate(NEED)})
    mirror.files["/sp500"] = MONTHLY.to_csv(index=False).encode()
    mirror.faults.extend([b"<html>Sign in</html>", QUARTERLY.to_csv(index=False).encode()])
    dataset = source.load(bills | {"index": locator().locate(NEED)})
    assert list(dataset.returns["S&P 500"]) == list(RETURNS) and "Goyal" in dataset.provenance.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('200006,"1,234.50"', "200006,1,234.50", "row 7.*5 cells"),
        ("200006", "200005", "row 7.*2000-05"),
        ("-0.05,", "-5,", "row 2.*decimals"),
        ("-0.05,", "none yet,", "row 2.*not a number"),
    ],
)
def test_damage_is_named_by_its_row(tmp_path, old, new, words):
    (path := tmp_path / "PredictorData.csv").write_text(MONTHLY.to_csv(index=False).replace(old, new))
    with pytest.raises(DataError, match=words):
        read_index(path)
