"""Where each file can be downloaded, and the name under which it is kept."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from netfolio.data.french.names import COUNTRIES, INDEX, library_name
from netfolio.data.french.pins import PINS, Pin
from netfolio.data.source import FrenchFile, last_month
from netfolio.errors import ConfigError

FRENCH_URL = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french"
ARCHIVE_URL = "https://raw.githubusercontent.com"
SP500_URL = (
    "https://docs.google.com/spreadsheets/d/1OIZg6htTK60wtnCVXvxAujvG1aKEOVYv/export"
    "?format=csv&gid=1660564386"
)
LAST_LEGACY = "202412"  # the last release before French moved to CRSP's new format
FIRST_YEARLY, LAST_AS_TEXT = "200507", "201407"
# A mirror, unlike a data folder, may tell capitals apart, and the library is not consistent in them.
DAILY_SPELLINGS = {
    r"\d+_Industry_Portfolios|F-F_.*|6_Portfolios_2x3": "_daily",
    "25_Portfolios_5x5": "_Daily",
}


@dataclass(frozen=True)
class Remote:
    """``url`` is empty if its host is turned off. ``vintage`` is empty for whatever is current."""

    name: str
    url: str
    file: str
    vintage: str = ""
    sha256: str = ""
    origin: str = ""

    @property
    def config_key(self) -> str:
        """The key that holds its host's address."""
        if self.name == INDEX:
            return "sp500_url"
        return "archive_url" if self.sha256 else "french_url"

    @property
    def place(self) -> Path:
        """Below the folder of downloads."""
        return Path(self.vintage, self.file)


def exact_name(name: str) -> str:
    """As French spells it.

    >>> exact_name("10_Industry_Portfolios_Daily"), exact_name("25_Portfolios_5x5_daily")
    ('10_Industry_Portfolios_daily', '25_Portfolios_5x5_Daily')
    """
    if not re.fullmatch(r"[^/\\:.][^/\\:]*", name):
        raise ConfigError(f"{name!r} is not a name in French's library. Write it like 6_Portfolios_2x3.")
    for pattern, suffix in DAILY_SPELLINGS.items():
        found = re.fullmatch(f"({pattern})_daily", name, re.IGNORECASE)
        if found:
            return found[1] + suffix
    return name


def current(name: str, french_url: str) -> Remote:
    file = _zip_name(name, "CSV")
    return Remote(name, _below(french_url, f"ftp/{file}"), file)


def archived(need: FrenchFile, vintage: str, french_url: str) -> list[Remote]:
    """The place in French's own archives for that vintage, if there is one. Not every file is there."""
    if vintage == LAST_LEGACY:
        folder = f"ftp_{vintage}"
    elif vintage.endswith("07") and vintage >= FIRST_YEARLY:
        folder = f"Data_Library/Historical_Archives/08 {vintage[:4]} Update/ftp"
    else:
        return []
    file = _zip_name(need.name, "TXT" if vintage <= LAST_AS_TEXT else "CSV")
    remote = Remote(need.name, _below(french_url, f"{folder}/{file}"), file, vintage)
    return [remote] if _reaches(vintage, need) else []


def pinned(need: FrenchFile, archive_url: str) -> list[Remote]:
    """The third parties' copies that cover the need, oldest first."""
    return [
        _remote(pin, need.name, archive_url)
        for pin in PINS
        if library_name(Path(pin.file)) == need.name.lower()
        and pin.first <= need.start
        and _reaches(pin.vintage, need)
    ]


def index(sp500_url: str) -> Remote:
    origin = "The S&P 500 is from the predictor data of Amit Goyal and Ivo Welch."
    return Remote(INDEX, sp500_url, "PredictorData.csv", origin=origin)


def _remote(pin: Pin, name: str, archive_url: str) -> Remote:
    folder = pin.folder
    path = f"{folder.repository}/{folder.commit}/{pin.path}"
    origin = (
        f"{pin.file} is Kenneth French's data of {pin.vintage}, from a third party's copy that was verified "
        f"by its checksum: {folder.repository} on GitHub, at commit {folder.commit[:7]}."
    )
    # Kept under its repository's name, apart from French's own file of the same vintage.
    file = f"{folder.repository.replace('/', '-')}/{pin.file}"
    return Remote(name, _below(archive_url, path), file, pin.vintage, pin.sha256, origin)


def _reaches(vintage: str, need: FrenchFile) -> bool:
    return vintage >= last_month(need.start, need.end).replace("-", "")


def _zip_name(name: str, form: str) -> str:
    return f"{name}.zip" if name == COUNTRIES else f"{exact_name(name)}_{form}.zip"


def _below(base: str, path: str) -> str:
    return f"{base.rstrip('/')}/{quote(path)}" if base else ""
