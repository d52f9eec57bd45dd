import json

import numpy as np
import pandas as pd
import pytest

from netfolio.data.download import download
from netfolio.data.french import describe_french, read_countries, read_french
from netfolio.data.library import load
from netfolio.data.locate import Locator
from netfolio.data.needs import FrenchFile, Located
from netfolio.errors import ConfigError, DataError
from netfolio.files import sha256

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
        return Locator(
            [str(tmp_path / "absent"), str(tmp_path)], vintage, str(tmp_path / "downloads"), "", True
        )

    for wanted, found in (("closest", "200512"), ("newest", "200712"), ("200712", "200712")):
        assert found in locator(wanted).french(NEED).path
    assert locator("closest").other_vintages(NEED) == ["200712"]
    unknown = locator("199901")
    unknown.french(NEED)
    with pytest.raises(ConfigError, match="200112, 200512, 200712"):
        unknown.check_vintage()


def test_a_download_is_retried_and_leaves_a_receipt(tmp_path, server, zipped, simulated, french_text):
    content, target = zipped(french_text(simulated())), tmp_path / "file.zip"
    server.answers.extend([(401, b"", 0), (200, content[:500], len(content)), (200, content, 0)])
    download(f"{server.url}/file.zip", target, pause=0)
    receipt = json.loads((tmp_path / "file.zip.json").read_text())
    assert (target.read_bytes(), receipt["sha256"], receipt["vintage"]) == (content, sha256(target), "202001")


@pytest.mark.parametrize("cause", ["404", "401", "HTML page", "cut short", "zip"])
def test_a_failed_download_names_its_cause_and_spares_the_old_copy(
    tmp_path, server, zipped, simulated, french_text, cause
):
    content, target = zipped(french_text(simulated())), tmp_path / "file.bin"
    target.write_bytes(b"earlier")
    answers = {
        "HTML page": (200, b"<html>", 0),
        "cut short": (200, content[:500], len(content)),
        "zip": (200, content[:500], 0),
    }
    server.answers.append(answers.get(cause) or (int(cause), b"", 0))
    with pytest.raises(DataError, match=f"{server.url}/file.*: .*{cause}"):
        download(f"{server.url}/file", target, retries=1, pause=0)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_an_offline_run_asks_the_server_nothing(tmp_path, server):
    server.answers.append((404, b"", 0))
    assert Locator([], "closest", str(tmp_path), server.url, True).french(NEED).path is None
    assert not server.paths
    online = Locator([], "closest", str(tmp_path), server.url, False)
    assert online.french(NEED).path is None and "404" in str(online.refusals)
