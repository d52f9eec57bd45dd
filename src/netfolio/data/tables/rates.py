"""From a risk-free rate as it is quoted to what cash earns in each period."""

import re

import numpy as np
import pandas as pd

from netfolio.data.calendars import EDGE_DAYS
from netfolio.data.formats.numbers import from_percent
from netfolio.data.frequencies import Frequency, frequency_of
from netfolio.data.tables import headings
from netfolio.data.tables.options import RateUnits
from netfolio.errors import DataError

YIELDS = {"annual-percent": 100, "annual-decimal": 1, "annual-bp": 10_000}
MEANINGS = {
    "annual-percent": "a yield in percent a year",
    "annual-decimal": "a yield in decimals a year",
    "annual-bp": "a yield in basis points a year",
    "percent": "each period's return in percent",
    "decimal": "each period's return in decimals",
    "prices": "the value of a cash account",
}
USUAL_RATE, HIGHEST_RATE = 0.18, 0.5  # a year; American bills have never paid the first
LOWEST_RATE = -0.015  # a year; no central bank has gone below -1%
HIGHEST_YIELD = 30  # a larger number is rather the level of an index


def judge_units(quotes: pd.Series, beside: str | None, signed: bool | np.bool_, subject: str) -> RateUnits:
    """The only plausible units. The rate may be ``signed`` with %, and stand ``beside`` assets."""
    values = quotes.dropna().to_numpy()
    if not values.any():
        return "decimal"
    own = frequency_of(list(quotes.dropna().index.date))
    periods, high = own.periods_per_year if own else 12, float(np.quantile(np.abs(values), 0.95))
    yearly = {"percent": high * periods / 100, "decimal": high * periods}
    if re.search(r"\b(bps?|basis points?)\b", str(quotes.name).replace("_", " "), re.IGNORECASE):
        return "annual-bp"
    named_yield = headings.matching(headings.YIELD, [quotes.name])
    among_returns = beside in ("decimal", "percent")
    alike: RateUnits = "decimal" if beside == "decimal" and not signed else "percent"
    lowest = yearly[alike] * np.quantile(values, 0.05) / high if high else 0.0
    if among_returns and not named_yield and lowest > LOWEST_RATE and yearly[alike] <= USUAL_RATE:
        return alike
    if not (signed or named_yield or among_returns) and len(values) > 3 and values.min() > 0:
        steps = np.diff(np.log(values))
        calm = np.abs(steps).max() <= 0.25 / periods + 0.003
        grows = np.count_nonzero(steps) > 2 and abs(steps.sum()) > 0.5 * np.abs(steps).sum()
        steady = values.min() > HIGHEST_YIELD and steps.std() * periods**0.5 < 0.05
        if ((calm and grows) or steady) and abs(steps.mean()) * periods < USUAL_RATE:
            return "prices"
    largest_return = 1 if beside == "percent" and not named_yield else USUAL_RATE
    if yearly["percent"] > largest_return and high <= HIGHEST_YIELD and np.any(values != 1):
        return "annual-percent"
    readings = {name: high / scale for name, scale in YIELDS.items()} | yearly
    sign = -1 if np.median(values) < 0 else 1
    plausible = {name: sign * rate for name, rate in readings.items() if 1e-4 <= rate < 1}
    options = [f"{rate:.2%} a year with --risk-free-units {name}" for name, rate in plausible.items()]
    choices = ", ".join(options) or "no usual rate"
    raise DataError(
        f"{subject}: the unit of the rate is in doubt. {sign * high:g} is {choices}. "
        "Set that option to one of these, or to prices for the value of a cash account."
    )


def period_rates(
    quotes: pd.Series, units: str, dates: pd.DatetimeIndex, periods_per_year: int, subject: str
) -> pd.Series:
    """The return of cash up to each of ``dates``. Quotes may be more or less frequent than those."""
    known = quotes.dropna()
    own = frequency_of(list(known.index.date))
    if known.empty:
        rates = pd.Series(np.nan, dates)
    elif units in YIELDS:
        rates = _yields_before(known, own, dates, periods_per_year) / YIELDS[units] / periods_per_year
    else:
        if units == "prices":
            if known.min() <= 0:
                raise DataError(f"{subject}: {known.min():g} is not a price. Check --risk-free-units.")
            known = (known if own and own.name == "daily" else quotes).pct_change().dropna()
        elif units == "percent":
            known = pd.Series(from_percent(known.to_numpy()), known.index)
        rates = _earned(known, own, dates, periods_per_year)
    if rates.isna().any():
        first, last = (f"{day:%Y-%m-%d}" for day in (quotes if known.empty else known).index[[0, -1]])
        raise DataError(
            f"{subject}: the risk-free rate is missing on {rates.isna().idxmax():%Y-%m-%d}. It runs from "
            f"{first} to {last}, and the returns from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}. Supply "
            "it, or cut the sample with --start or --end."
        )
    return rates


def _month_ends(dates: pd.DatetimeIndex, months_back: int = 0) -> pd.DatetimeIndex:
    return (dates.to_period("M") - months_back).to_timestamp(how="end").normalize()


def _with_opening(ends: pd.DatetimeIndex, periods_per_year: int) -> pd.DatetimeIndex:
    """The dates, after the one on which the first period began."""
    if periods_per_year <= 12:
        return ends.insert(0, _month_ends(ends[:1], 12 // periods_per_year)[0])
    if periods_per_year == 252:
        return ends.insert(0, ends[0] - pd.offsets.BDay())
    return ends.insert(0, ends[0] - pd.Timedelta(days=max(365 // periods_per_year, 1)))


def _longest_step(own: Frequency) -> pd.Timedelta:
    return pd.Timedelta(days=own.usual_days[-1] + 10)


def _yields_before(
    quotes: pd.Series, own: Frequency | None, dates: pd.DatetimeIndex, periods_per_year: int
) -> pd.Series:
    """The yield that was known when each period began. Only the first may have to do with its own."""
    opens = _with_opening(dates, periods_per_year)[:-1]
    if periods_per_year <= 12 or (own and own.in_months):
        opens = _month_ends(dates, max(12 // periods_per_year, 1))
    found = quotes.reindex(opens, method="ffill", tolerance=own and _longest_step(own)).set_axis(dates)
    first_quote = quotes.index[0].replace(day=1) if own and own.in_months else quotes.index[0]
    if first_quote <= dates[0] + pd.Timedelta(days=EDGE_DAYS):
        found[opens < quotes.index[0]] = quotes.iloc[0]
    return found


def _earned(
    rates: pd.Series, own: Frequency | None, dates: pd.DatetimeIndex, periods_per_year: int
) -> pd.Series:
    """Where the two calendars differ, cash grows evenly from one quote to the next."""
    ends, knots = dates, pd.DatetimeIndex(rates.index)
    by_month = own.in_months if own else periods_per_year <= 12 and _month_ends(knots).is_unique
    # Sources date a month by its first, last or last working day.
    knots = _month_ends(knots) if by_month else knots
    if periods_per_year <= 12 and (by_month or dates.day.max() <= EDGE_DAYS):
        ends = _month_ends(dates)
    matched = rates.groupby(knots).first().reindex(ends).set_axis(dates)
    if own is None or (own.periods_per_year == periods_per_year and (by_month or matched.notna().all())):
        return matched
    knots, ends = _with_opening(knots, own.periods_per_year), _with_opening(ends, periods_per_year)
    days = [index.to_numpy("datetime64[D]") for index in (knots, ends)]
    week = "1111111" if 365 in (own.periods_per_year, periods_per_year) else "1111100"
    known, wanted = (np.busday_count(days[0][0], index + 1, week) for index in days)
    growth = np.diff(np.interp(wanted, known, np.cumsum(np.append(0, np.log1p(rates.to_numpy())))))
    gaps = np.diff(np.interp(wanted, known, np.cumsum(np.append(0, np.diff(days[0]) > _longest_step(own)))))
    beyond = (wanted[:-1] < known[0] - 2) | (wanted[1:] > known[-1] + 2)
    return pd.Series(np.where(beyond | (gaps > 0), np.nan, np.expm1(growth)), dates)
