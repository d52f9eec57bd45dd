"""A seeded stock market with factors, GARCH volatility, bars, sizes, listings and delistings.

The constants are round figures of a plausible order for US stocks. None is fitted to a paper.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd
from pandas.tseries import holiday

from netfolio.arrays import Array
from netfolio.compiling import compiled
from netfolio.data.stocks.ciz import NASDAQ
from netfolio.data.stocks.crsp import SIC_DIVISIONS, sic_spells
from netfolio.data.stocks.history import History, Rows
from netfolio.data.stocks.settings import CUSTOMARY_LOSS, CUSTOMARY_LOSS_NASDAQ
from netfolio.estimators.costs import garman_klass_variance

YEAR = 252
FIRST_PERMNO = 10_001
MERGER, FAILURE = 231, 574
MERGERS_A_YEAR = 0.015
# A firm fails once it is worth this share of its value at listing.
FAILURE_LEVEL = 0.15
# One failure in this many has no delisting return on record, and loses what is customarily assumed.
UNRECORDED = 3
# Yearly figures.
BASE_RETURN, MARKET_PREMIUM, DIVIDEND_YIELD = 0.045, 0.07, 0.025
MARKET_VOLATILITY, INDUSTRY_VOLATILITY, STYLE_VOLATILITY, OWN_VOLATILITY = 0.15, 0.09, 0.06, 0.24
# Each firm's expected return wanders from year to year, which gives the market some momentum.
DRIFT_SPREAD, DRIFT_MEMORY = 0.06, 0.6
STYLES = 2

HOLIDAYS = (
    holiday.Holiday("New Year", month=1, day=1, observance=holiday.sunday_to_monday),
    holiday.Holiday("King", month=1, day=14, offset=pd.offsets.Week(weekday=0), start_date="1998-01-01"),
    holiday.USPresidentsDay,
    holiday.GoodFriday,
    holiday.USMemorialDay,
    holiday.Holiday("Juneteenth", month=6, day=19, observance=holiday.nearest_workday, start_date="2022"),
    holiday.Holiday("Independence", month=7, day=4, observance=holiday.nearest_workday),
    holiday.USLaborDay,
    holiday.USThanksgivingDay,
    holiday.Holiday("Christmas", month=12, day=25, observance=holiday.nearest_workday),
)
CLOSURES = (
    *("2001-09-11", "2001-09-12", "2001-09-13", "2001-09-14", "2004-06-11"),
    *("2007-01-02", "2012-10-29", "2012-10-30", "2018-12-05"),
)


@dataclass(frozen=True, eq=False)
class Firm:
    """One simulated stock. After a delisting, its last row holds the delisting return and no price.

    An export leaves that return out unless it is ``recorded``. For a ``mid_month`` delisting the legacy
    monthly file has no RET: its DLRET starts at the month's opening.
    """

    permno: int
    sic: int
    exchange: int
    delisting_code: int | None
    rows: Rows
    recorded: bool = True
    mid_month: bool = False
    share_code: int = 11

    def history(self) -> History:
        """The firm as the panel holds it."""
        rows = self.rows
        priced = ~np.isnan(rows["close"])
        size = rows["close"] * rows["shares"]
        variance = garman_klass_variance(rows["open"], rows["high"], rows["low"], rows["close"])
        industries = sic_spells(rows["date"][:1], np.array([self.sic]))
        history = History(str(self.permno), rows["date"], rows["return"], priced, size, variance, industries)
        if not self.delisting_code:
            return history
        return replace(history, exit="merger" if self.delisting_code == MERGER else "other")


def trading_days(start: str, end: str) -> np.ndarray:
    """Weekdays less holidays in the months ``start`` to ``end``: the NYSE's own days from 1995 to 2024."""
    days = np.arange(np.datetime64(start, "D"), (np.datetime64(end, "M") + 1).astype("datetime64[D]"))
    closed = [day.date() for rule in HOLIDAYS for day in rule.dates(str(days[0]), str(days[-1]))]
    return days[np.is_busday(days, holidays=np.array([*closed, *CLOSURES], "datetime64[D]"))]


@compiled()
def _garch_volatility(shocks: Array, reaction: float, memory: float) -> Array:
    """The conditional volatility of a GARCH(1,1) process whose long-run variance is one."""
    volatility, variance = np.empty_like(shocks), 1.0
    for day in range(len(shocks)):
        volatility[day] = np.sqrt(variance)
        variance = 1 - reaction - memory + (reaction * shocks[day] ** 2 + memory) * variance
    return volatility


def _garch(random: np.random.Generator, days: int, yearly_volatility: float) -> tuple[Array, Array]:
    """Daily log returns with fat-tailed shocks, and their conditional variances."""
    shocks = random.standard_t(8, days) * np.sqrt(6 / 8)
    reaction = random.uniform(0.04, 0.08)
    volatility = yearly_volatility / np.sqrt(YEAR) * _garch_volatility(shocks, reaction, 0.98 - reaction)
    return volatility * shocks, volatility**2


def _bars(random: np.random.Generator, close: Array, moves: Array, variance: Array) -> Rows:
    """Bars from a Brownian bridge between open and close. A fifth of the variance falls overnight."""
    session = 0.8 * moves + 0.4 * np.sqrt(variance) * random.standard_normal(len(moves))
    opening = close * np.exp(-session)
    up, down = np.sqrt(session**2 + 1.6 * variance * random.standard_exponential((2, len(moves))))
    high, low = opening * np.exp((session + up) / 2), opening * np.exp((session - down) / 2)
    prices = {"open": opening, "high": high, "low": low, "close": close}
    return {name: values.round(4) for name, values in prices.items()}


def _firm(permno: int, days: np.ndarray, factors: Array, variances: Array, seed: int) -> Firm:
    """A firm that lists on the first of ``days``. The factors are the market, styles and industries."""
    random = np.random.default_rng([seed, permno])
    merger = 2 + int(random.exponential(YEAR / MERGERS_A_YEAR))
    life = min(merger, len(days))
    industry = random.integers(len(SIC_DIVISIONS) - 1)
    largeness = random.standard_normal()
    loadings = np.array([np.clip(random.normal(1, 0.3), 0.2, 2), *random.normal(0, 1, STYLES), 1])
    exposed = [*range(1 + STYLES), 1 + STYLES + industry]
    moves, variance = _garch(random, life, OWN_VOLATILITY * random.lognormal(-0.15 * largeness, 0.25))
    for loading, factor in zip(loadings, exposed, strict=True):
        moves += loading * factors[factor, :life]
        variance += loading**2 * variances[factor, :life]
    drift = random.normal(0, DRIFT_SPREAD, life // YEAR + 1)
    for year in range(1, len(drift)):
        drift[year] = DRIFT_MEMORY * drift[year - 1] + np.sqrt(1 - DRIFT_MEMORY**2) * drift[year]
    moves += (BASE_RETURN + loadings[0] * MARKET_PREMIUM + drift.repeat(YEAR)[:life]) / YEAR - variance / 2

    growth = np.exp(np.cumsum(moves - DIVIDEND_YIELD / YEAR))
    code = MERGER if merger < len(days) else None
    failed = np.flatnonzero(growth[: len(days) - 1] < FAILURE_LEVEL)
    if len(failed):
        life, code = failed[0] + 1, FAILURE
    # Values are in thousands of dollars, and new firms grow with the economy.
    value = 1e5 * np.exp(1.2 * largeness + 0.06 * days[0].astype(int) / 365) * growth[:life]
    # A split or a reverse split, once a year, keeps the price near 30.
    shares = np.ceil(2 ** np.round(np.log2(value[::YEAR] / 30))).repeat(YEAR)[:life]
    rows = _bars(random, value / shares, moves[:life], variance[:life])
    rows |= {"shares": shares, "return": np.append(np.nan, np.expm1(moves[1:life]).round(6))}
    if code:
        rows = {name: np.append(values, np.nan) for name, values in rows.items()}
        rows["return"][-1] = round(random.normal(0.02, 0.03) if code == MERGER else -random.beta(1, 2), 6)
    rows["date"] = days[: len(rows["return"])]
    exchange = int(random.integers(1, 4))
    recorded = code != FAILURE or permno % UNRECORDED > 0
    if not recorded:
        rows["return"][-1] = CUSTOMARY_LOSS_NASDAQ if exchange == NASDAQ else CUSTOMARY_LOSS
    return Firm(permno, list(SIC_DIVISIONS)[industry] + 11, exchange, code, rows, recorded)


def simulate(stocks: int, start: str, end: str, seed: int) -> Iterator[Firm]:
    """Firms in order of PERMNO. A new one lists after each delisting, so ``stocks`` are alive at a time."""
    days = trading_days(start, end)
    random = np.random.default_rng([seed, 0])
    yearly = [MARKET_VOLATILITY] + [STYLE_VOLATILITY] * STYLES + [INDUSTRY_VOLATILITY] * len(SIC_DIVISIONS)
    factors, variances = np.stack([_garch(random, len(days), volatility) for volatility in yearly], axis=1)
    permnos = count(FIRST_PERMNO)
    for _ in range(stocks):
        listing = 0
        while listing < len(days):
            firm = _firm(next(permnos), days[listing:], factors[:, listing:], variances[:, listing:], seed)
            listing += len(firm.rows["date"])
            yield firm
