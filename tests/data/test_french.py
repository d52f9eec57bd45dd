import numpy as np
import pandas as pd
import pytest

from netfolio.data.french.loading import load
from netfolio.data.french.locate import Locator
from netfolio.data.french.reader import describe_french, read_countries, read_french
from netfolio.data.source import FrenchFile, Located
from netfolio.errors import ConfigError, DataError

NEED = FrenchFile("10_Industry_Portfolios", "2000-01", "2003-12")


def swapped(text):
    preamble, value, equal, *rest = text.split("\n\n")
    return "\n\n".join([preamble, equal, value, *rest])


@pytest.mark.parametrize(
    "change",
    [
        str,
        swapped,
        lambda text: text.replace("Value Weighted Returns", "Value\n  Weighted\n  Returns"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", ",,\r\n"),
    ],
)
def test_sections_are_found_by_title_and_only_monthly_rows_are_read(tmp_path, simulated, french_text, change):
    returns, path = simulated().round(4), tmp_path / "file.csv"
    path.write_text(change(french_text(returns)), newline="")
    for weighting, sign in (("value", 1), ("equal", -1)):
        pd.testing.assert_frame_equal(
            read_french(path, weighting), sign * returns, check_index_type=False, check_freq=False
        )
    assert describe_french(path).vintage == "202001"


def test_missing_codes(tmp_path):
    (tmp_path / "file.csv").write_text(",A,B,C\n196301,-99.99,-999,1.50\n196302,1,2,3\n")
    np.testing.assert_array_equal(read_french(tmp_path / "file.csv").iloc[0], [np.nan, np.nan, 0.015])


@pytest.mark.slow
def test_every_real_file_has_the_dates_of_its_manifest(shared):
    manifest = pd.read_csv(shared / "french/MANIFEST.tsv", sep="\t", dtype=str)
    files = manifest[~manifest["path"].str.contains("International")]
    assert len(files) > 25
    for row in files.itertuples():
        returns = read_french(shared / row.path)
        spelling = "%Y%m%d" if len(row.first_date) == 8 else "%Y%m"
        assert list(returns.index[[0, -1]].strftime(spelling)) == [row.first_date, row.last_date], row.path
        assert -1 <= returns.min().min() < 0 < returns.max().max() < 4, row.path


def test_real_countries_and_indices(shared):
    countries = read_countries(shared / "french/201412/F-F_International_Countries_Wout_Div")
    assert countries.loc["1977":"2008"].notna().all().sum() == 15
    assert read_countries(shared / "french/200712/F-F_International_Indices.zip").index[-1] == pd.Timestamp(
        "2007-12-31"
    )


def test_a_sample_beyond_the_file_names_both_dates(tmp_path, simulated, french_text):
    (tmp_path / "file.csv").write_text(french_text(simulated()))
    with pytest.raises(DataError, match=r"2007-12.*2009-06"):
        load(Located("file", str(tmp_path / "file.csv")), "2000-01", "2009-06")


def test_the_vintage_is_chosen_among_the_copies_that_cover_the_sample(tmp_path, simulated, french_text):
    for vintage, rows in (("200112", 24), ("200512", 72), ("200712", 96)):
        (tmp_path / vintage).mkdir()
        (tmp_path / vintage / "10_INDUSTRY_portfolios (1).CSV").write_text(
            french_text(simulated(rows), vintage)
        )

    def locator(vintage):
        folders = [str(tmp_path / "absent"), str(tmp_path)]
        return Locator(data_dirs=folders, vintage=vintage, download_dir=str(tmp_path / "new"), offline=True)

    for wanted, found in (("closest", "200512"), ("newest", "200712"), ("200712", "200712")):
        assert found in locator(wanted).locate(NEED).path
    assert locator("closest").other_vintages(NEED) == ["200712"]
    unknown = locator("199901")
    unknown.locate(NEED)
    with pytest.raises(ConfigError, match="200112, 200512, 200712"):
        unknown.check_vintage()


@pytest.mark.parametrize(
    ("dates", "spelling", "periods_per_year"),
    [
        (pd.date_range("1926-07-31", periods=100, freq="ME"), "%Y%m", 12),
        (pd.date_range("1926-07-31", periods=1, freq="ME"), "%Y%m", 12),
        (pd.date_range("1926-07-03", periods=100, freq="W-SAT"), "%Y%m%d", 52),
        (pd.bdate_range("1926-07-01", periods=100, freq="C", weekmask="1111110"), "%Y%m%d", 252),
        (pd.date_range("1990-07-01", periods=15), "%Y%m%d", 252),
    ],
)
def test_the_frequency_comes_from_the_dates_and_not_the_name(tmp_path, dates, spelling, periods_per_year):
    path = tmp_path / "Factors_daily.csv"
    path.write_text(",Mkt-RF,RF\n" + "".join(f"{day:{spelling}},1.50,0.01\n" for day in dates))
    assert describe_french(path).periods_per_year == periods_per_year


def test_real_files_state_their_frequency(shared):
    files = sorted(shared.glob("french/*/F-F_Research_Data_Factors*"))
    assert len(files) > 3
    for path in files:
        assert describe_french(path).periods_per_year == (252 if "daily" in path.name else 12)
