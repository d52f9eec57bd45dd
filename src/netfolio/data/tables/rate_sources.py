"""A risk-free rate from a column, from a file of its own, or from French's library."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import Provenance
from netfolio.data.download import offline_by_environment
from netfolio.data.formats.notes import Notes
from netfolio.data.french.loading import load_factors, total_market
from netfolio.data.french.locate import DATA_DIRS, Locator
from netfolio.data.french.names import FACTORS, edition
from netfolio.data.french.remotes import ARCHIVE_URL, FRENCH_URL
from netfolio.data.source import FrenchFile, Located
from netfolio.data.tables import headings
from netfolio.data.tables.asset_table import AssetTable
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.rates import MEANINGS, judge_units, period_rates
from netfolio.data.tables.read import read_numbers
from netfolio.errors import DataError
from netfolio.prose import listed, quoted

FRENCH = "french"
MARGIN = pd.Timedelta(days=40)  # of quotes before the first return, from which the units are judged too


def rate_from_column(
    column: AssetTable, beside: str | None, units: str | None, dates: pd.Index, periods: int, notes: Notes
) -> pd.Series:
    """``column`` is as written, in a table of assets that are in the units ``beside``."""
    name = column.assets[0]
    quotes = pd.Series(column.values[:, 0], pd.DatetimeIndex(column.dates), name=name)
    subject = f"{notes.origin}, column {quoted(name)}"
    if units is None and column.units == "percent":
        units = "percent"
    used = quotes.loc[dates[0] - MARGIN : dates[-1]]
    units = units or judge_units(used if used.count() > 3 else quotes, beside, column.percent.any(), subject)
    if column.percent.any():
        units = {"decimal": "percent", "annual-decimal": "annual-percent"}.get(units, units)
    rates = period_rates(quotes, units, dates, periods, subject).rename(name)
    notes.infer(
        f"The risk-free rate {quoted(name)} is {MEANINGS[units]} (--risk-free-units), and averages "
        f"{rates.mean() * periods:.2%} a year."
    )
    return rates


def french_need(periods_per_year: int, start: str) -> FrenchFile:
    """His file of factors that suits such returns."""
    return FrenchFile(edition(FACTORS, 252 if periods_per_year > 12 else 12), start, None, vintage="newest")


def _locate_french(
    dates: pd.DatetimeIndex, periods_per_year: int, refresh: bool
) -> tuple[Located, list[str]]:
    """Outside the workflow, in its usual folders or else by download. A monthly rate can serve daily data."""
    locator = Locator(
        DATA_DIRS,
        french_url=FRENCH_URL,
        archive_url=ARCHIVE_URL,
        offline=offline_by_environment(),
        refresh=refresh,
    )
    for periods in (252, 12) if periods_per_year > 12 else (12,):
        found = locator.locate(french_need(periods, f"{dates[0]:%Y-%m}"))
        if found.path:
            return found, locator.notices
    raise DataError(
        f"French's {FACTORS} is not in the folder data. {found.why} Put it there, or give its path as the "
        "risk-free rate."
    )


def rate_from_french(
    file: Located, dates: pd.DatetimeIndex, periods_per_year: int
) -> tuple[pd.Series, Provenance]:
    factors, provenance = load_factors(file, f"{dates[0]:%Y-%m}", None)
    subject = file.path or f"The stand-in for {file.name}"
    return period_rates(factors["RF"], "decimal", dates, periods_per_year, subject).rename("RF"), provenance


def market_from_french(file: Located, dates: pd.DatetimeIndex, periods_per_year: int) -> pd.Series | None:
    """The total return of his US market up to each date; None if his file is less frequent than those."""
    if file.periods_per_year < min(periods_per_year, 252):
        return None
    market, _ = total_market(file, f"{dates[0]:%Y-%m}", None)
    return period_rates(market, "decimal", dates, periods_per_year, file.path or file.name)


def current_french_market(dates: pd.DatetimeIndex, periods_per_year: int) -> pd.Series | None:
    return market_from_french(_locate_french(dates, periods_per_year, False)[0], dates, periods_per_year)


def _current_french_rate(
    dates: pd.DatetimeIndex, periods: int, notes: Notes, refresh: bool = False
) -> pd.Series:
    """The returns may have outgrown an earlier download, which is then renewed once."""
    file, notices = _locate_french(dates, periods, refresh)
    try:
        rates = rate_from_french(file, dates, periods)[0]
    except DataError as error:
        if refresh:
            raise DataError(" ".join([str(error), *notices])) from error
        if offline_by_environment():
            raise
        return _current_french_rate(dates, periods, notes, refresh=True)
    notes.infer(f"The risk-free rate is French's, of one-month bills in dollars, from {file.path}.")
    notes.inferred.extend(filter(None, [file.origin]))
    notes.warnings.extend(notices)
    return rates


def rate_origin(name: str, assets: Iterable[object], notes: Notes) -> str:
    """Whether a rate that is not a column beside the ``assets`` is a ``file``, or ``french``."""
    if Path(name).expanduser().is_file():
        return "file"
    if name.lower() != FRENCH:
        problem = f"the risk-free rate {quoted(name)} is neither a file, nor {FRENCH}, nor a column"
        raise notes.error(f"{problem}: there are {listed(assets)}.")
    return FRENCH


def outside_rate(
    name: str, options: ReadOptions, units: str | None, returns: pd.DataFrame, periods: int, notes: Notes
) -> pd.Series:
    """The rate in a file, or French's, for the dates of ``returns``."""
    dates = pd.DatetimeIndex(returns.index)
    if rate_origin(name, returns.columns, notes) == FRENCH:
        return _current_french_rate(dates, periods, notes)
    own = Notes(str(Path(name).expanduser()), role="risk-free")
    table = read_numbers(Path(own.origin), options, own)
    at = headings.first_named(headings.RATES, table.assets, range(len(table.assets)))
    if at is None and len(table.assets) > 1:
        raise own.error(f"any of {listed(table.assets)} may be the rate. Set --value-column.")
    rates = rate_from_column(table.select([at or 0]), None, units, dates, periods, own)
    notes.adopt(own, f"{own.origin}: ")
    return rates
