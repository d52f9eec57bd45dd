import hashlib
import json
from pathlib import Path

import pytest

from netfolio.config.model import parse_config
from netfolio.data.french import remotes
from netfolio.data.french.datasets import Sp500
from netfolio.data.french.loading import load
from netfolio.data.french.names import COUNTRIES, FACTORS, SIZE_MOMENTUM
from netfolio.data.french.pins import Folder, Pin
from netfolio.data.source import FrenchFile, IndexFile
from netfolio.errors import ConfigError, DataError
from netfolio.files import sha256

NAME = "10_Industry_Portfolios"
EARLY, LATE = FrenchFile(NAME, "2000-01", "2003-12"), FrenchFile(NAME, "2000-01", "2006-12")
OPEN = FrenchFile(NAME, "2000-01", None)
CURRENT = f"/french/ftp/{NAME}_CSV.zip"


@pytest.fixture
def release(simulated, french_text, zipped):
    """A zip with the returns from 2000 to its vintage."""

    def content(vintage, member="returns.csv"):
        rows = 12 * (int(vintage[:4]) - 2000) + int(vintage[4:])
        return zipped(french_text(simulated(rows), vintage), member)

    return content


@pytest.fixture
def served(mirror, release, monkeypatch):
    """Pinned copies of 200412 and 200712, and a current release of 202506."""
    pins = []
    for vintage in ("200412", "200712"):
        content = mirror.files[f"/archive/some/one/{vintage}/a b/{NAME}.zip"] = release(vintage)
        folder, checksum = Folder("some/one", vintage, "a b"), hashlib.sha256(content).hexdigest()
        pins.append(Pin(f"{NAME}.zip", vintage, "2000-01", folder, checksum))
    monkeypatch.setattr(remotes, "PINS", pins)
    mirror.files[CURRENT] = release("202506")
    return mirror


def vintage_of(found):
    return load(found, "2000-01", None)[1].sources[0].vintage


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_each_need_gets_its_own_vintage_and_the_next_run_asks_nothing(served, locator, capsys):
    served.faults.extend([401, b"<html>", "half", b"wrong"])
    first, needs = locator(), (OPEN, LATE, EARLY)
    found = [first.locate(need) for need in needs]
    assert list(map(vintage_of, found)) == ["202506", "200712", "200412"] and not first.notices
    assert len(capsys.readouterr().err.splitlines()) == 3
    (note,) = load(found[2], "2000-01", None)[1].notes
    assert "Kenneth French" in note and "some/one" in note
    served.paths.clear()
    for again in (locator(), locator(offline=True)):
        assert repr([again.locate(need) for need in needs]) == repr(found) and not again.notices
    assert not served.paths


def test_a_wrong_checksum_falls_back_aloud_until_a_later_run_gets_the_pin(served, locator, release):
    sound = dict(served.files)
    served.files.update({path: release("200812") for path in sound if path != CURRENT})
    run = locator()
    assert vintage_of(run.locate(EARLY)) == "202506"
    failure, fallback = run.notices
    assert "checksum" in failure and served.url in failure
    assert "current release" in fallback and "202506, not 200412" in fallback
    served.files.update(sound)
    assert vintage_of(locator().locate(EARLY)) == "200412"


def test_third_parties_can_be_turned_off(served, locator):
    locator().locate(EARLY)
    served.paths.clear()
    run = locator(archive_url="")
    assert vintage_of(run.locate(EARLY)) == "202506" and served.paths == [CURRENT]
    assert "current release" in run.notices[0]


def test_a_stand_in_says_why_and_one_cause_is_one_notice(mirror, locator, tmp_path):
    mirror.faults.extend([401] * 99)
    run = locator(archive_url="")
    found = [run.locate(FrenchFile(name, "2000-01", "2003-12")) for name in (NAME, FACTORS)]
    assert all(not each.path and "401" in each.why and "archive_url is empty" in each.why for each in found)
    (notice,) = run.notices
    assert NAME in notice and FACTORS in notice and not contents(tmp_path)
    mirror.paths.clear()
    offline = locator(offline=True).locate(EARLY)
    assert "offline" in offline.why and offline == found[0] and not mirror.paths


def test_a_local_copy_is_preferred_unless_it_is_too_short(served, locator, release, tmp_path):
    (tmp_path / f"data/{NAME}.zip").write_bytes(release("200512"))
    run = locator()
    assert vintage_of(run.locate(EARLY)) == "200512" and not served.paths
    assert "200512, not 200412" in run.notices[0]
    with pytest.raises(DataError, match=r"2005-12.*2006-12"):
        load(locator(offline=True).locate(LATE), LATE.start, LATE.end)
    assert vintage_of(run.locate(LATE)) == "200712"


def test_a_file_without_a_pin_comes_from_the_last_legacy_release(mirror, locator, release):
    need = FrenchFile("Other", "2000-01", "2003-12")
    mirror.files["/french/ftp/Other_CSV.zip"] = release("202506")
    assert vintage_of(locator().locate(need)) == "202506"
    mirror.files["/french/ftp_202412/Other_CSV.zip"] = release("202412")
    mirror.paths.clear()
    again = locator()
    assert vintage_of(again.locate(need)) == "202506" and not mirror.paths
    assert "current release" in again.notices[0]
    assert vintage_of(locator(refresh=True).locate(need)) == "202412"


@pytest.mark.parametrize(
    ("vintage", "path"),
    [
        ("202412", f"ftp_202412/{NAME}_CSV.zip"),
        ("201607", f"Data_Library/Historical_Archives/08 2016 Update/ftp/{NAME}_CSV.zip"),
        ("201407", f"Data_Library/Historical_Archives/08 2014 Update/ftp/{NAME}_TXT.zip"),
        ("202506", f"ftp/{NAME}_CSV.zip"),
    ],
)
def test_a_stated_vintage_reaches_the_archives(served, locator, release, vintage, path):
    served.files[f"/french/{path}"] = release(vintage, "in/folders/returns.txt")
    for run in (locator(vintage=vintage), locator(vintage=vintage)):
        assert vintage_of(run.locate(EARLY)) == vintage and not run.notices
        run.check_vintage()
    assert served.paths == [f"/french/{path}"]


def test_a_vintage_that_cannot_be_had_is_announced_and_refused(served, locator, release):
    served.files[f"/french/Data_Library/Historical_Archives/08 2006 Update/ftp/{NAME}_TXT.zip"] = release(
        "200812"
    )
    run = locator(vintage="200607")
    assert vintage_of(run.locate(EARLY)) == "200712"
    assert "200607" in run.notices[0] and "200712 is used" in run.notices[0]
    with pytest.raises(ConfigError, match=r"200607.*200712"):
        run.check_vintage()


def test_an_old_download_serves_until_it_is_refreshed_and_is_then_kept(served, locator, release, tmp_path):
    (old := tmp_path / f"downloads/{NAME}_CSV.zip").parent.mkdir()
    old.write_bytes(content := release("202501"))
    old.with_suffix(".zip.json").write_text('{"format_version": 1, "address": "earlier"}')
    assert vintage_of(locator().locate(OPEN)) == "202501"
    assert vintage_of(locator(archive_url="").locate(EARLY)) == "202501" and not served.paths
    short = locator()
    short.locate(FrenchFile(NAME, "2000-01", "2025-03"))
    assert "refresh: true" in short.notices[0]
    served.faults.extend([503] * 5)
    assert vintage_of(locator(refresh=True).locate(OPEN)) == "202501" and old.read_bytes() == content
    run = locator(vintage="newest", refresh=True)
    assert {vintage_of(run.locate(need)) for need in (OPEN, EARLY)} == {"202506"} and len(served.paths) == 6
    assert "from 202501 to 202506" in run.notices[0]
    assert json.loads(old.with_suffix(".zip.json").read_text())["address"] == served.url + CURRENT
    assert vintage_of(locator(vintage="202501").locate(EARLY)) == "202501"
    assert "offline" in locator(refresh=True, offline=True).notices[0]


def test_a_damaged_download_is_named_and_replaced_only_by_a_sound_one(served, locator, tmp_path):
    path = tmp_path / locator().locate(EARLY).path
    path.write_bytes(b"damaged")
    run = locator(offline=True)
    assert not run.locate(EARLY).path and str(path) in run.notices[0] and path.read_bytes() == b"damaged"
    assert vintage_of(locator().locate(EARLY)) == "200412"


def test_newest_settles_for_a_pin_aloud(served, locator):
    run = locator(french_url="")
    assert vintage_of(run.locate(OPEN)) == "200712" and "200712" in run.notices[0]


def test_a_dry_run_asks_and_writes_nothing(served, locator, tmp_path):
    run, needs = locator(dry_run=True, refresh=True), (EARLY, OPEN, IndexFile())
    found = [run.locate(need) for need in needs]
    assert all(each.pending for each in found) and not served.paths and not (tmp_path / "downloads").exists()
    (notice,) = run.notices
    assert notice.startswith("Would download") and "200412" in notice and "S&P 500" in notice
    assert [locator().locate(need) for need in needs[:2]] == found[:2]


def test_other_vintages_are_the_same_in_the_first_run_and_the_next(served, locator):
    assert locator().other_vintages(EARLY) == locator().other_vintages(EARLY) == ["200712", "202506"]


def test_files_are_asked_for_by_their_exact_names(mirror, locator):
    for name in (f"{NAME}_Daily", "25_Portfolios_5x5_daily", COUNTRIES):
        locator(archive_url="").locate(FrenchFile(name, "2000-01", None))
    files = [f"{NAME}_daily_CSV.zip", "25_Portfolios_5x5_Daily_CSV.zip", f"{COUNTRIES}.zip"]
    assert mirror.paths == [f"/french/ftp/{file}" for file in files]
    with pytest.raises(ConfigError, match="not a name"):
        locator().locate(FrenchFile("../other", "2000-01", None))


def test_an_address_may_be_empty_but_not_nonsense():
    config = parse_config({"french_url": "", "archive_url": None, "sp500_url": "null"})
    assert config.french_url == config.archive_url == config.sp500_url == ""
    with pytest.raises(ConfigError, match=r"archive_url.*empty, or an address"):
        parse_config({"archive_url": "mirror"})


def test_a_mirror_gives_the_returns_of_the_reference_data(shared, stumbling_mirror, locator):
    portfolios = [f"{count}_Industry_Portfolios" for count in (10, 30, 48)]
    portfolios += ["6_Portfolios_2x3", "25_Portfolios_5x5", SIZE_MOMENTUM, "F-F_Momentum_Factor"]
    needs = [
        *(FrenchFile(name, "1946-01", "2013-12") for name in portfolios),
        *(FrenchFile(FACTORS, "1946-01", end) for end in ("2012-09", "2009-12", "2007-12")),
        *(FrenchFile(f"{FACTORS}_daily", "1969-07", end) for end in ("2022-12", "2012-09")),
        FrenchFile(f"{NAME}_Daily", "1969-07", "2012-09"),
        FrenchFile(COUNTRIES, "1977-01", "2011-12"),
        IndexFile("1946-01", "2009-12"),
    ]
    newcomer, reference = locator(), locator(data_dirs=[str(shared)], offline=True)
    for need in needs:
        assert sha256(Path(newcomer.locate(need).path)) == sha256(Path(reference.locate(need).path)), need
    assert not newcomer.notices and not reference.notices
    source = Sp500(start="1946-01", end="2009-12")
    index = source.load({role: newcomer.locate(need) for role, need in source.needs().items()})
    assert len(index.returns) == 768 and not index.provenance.stand_in
