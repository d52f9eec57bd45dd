"""The names of the files that netfolio asks for itself."""

import re
from pathlib import Path

FACTORS = "F-F_Research_Data_Factors"
MOMENTUM = "F-F_Momentum_Factor"
COUNTRIES = "F-F_International_Countries"
SIZE_MOMENTUM = "25_Portfolios_ME_Prior_12_2"
INDEX = "S&P 500"
SUFFIXES = {12: "", 52: "_weekly", 252: "_daily"}  # of a file's editions, by their returns a year


def edition(name: str, periods_per_year: int) -> str:
    """The name of the same file at a frequency.

    >>> edition("6_Portfolios_2x3", 52), edition("25_Portfolios_5x5_Daily", 252)
    ('6_Portfolios_2x3_weekly', '25_Portfolios_5x5_daily')
    """
    return re.sub(r"_(daily|weekly)$", "", name, flags=re.IGNORECASE) + SUFFIXES[periods_per_year]


def expected_periods(name: str) -> int:
    """The returns a year of a file that is not at hand, as for a stand-in or a dry run."""
    return next(
        (periods for periods in SUFFIXES if edition(name, periods).lower() == name.lower()),
        12,
    )


def library_name(path: Path) -> str:
    """A file's name in French's library, whatever its case, extension or a browser's ``(1)``."""
    name = re.sub(r"(\.(csv|txt|zip|tsv|gz))+$", "", path.name.lower())
    return re.sub(r"(_csv|_txt)?( ?\(\d+\))?$", "", name)
