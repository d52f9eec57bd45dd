"""Stage 4, convert: whether numbers are returns in decimals, in percent, or prices, and their returns."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from netfolio.arrays import Array, Mask, column_blocks
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import MISSING_CODES, from_percent
from netfolio.data.tables import headings
from netfolio.data.tables.asset_table import AssetTable, logs_of
from netfolio.data.tables.options import ReadOptions
from netfolio.prose import quoted

MEANINGS = {"decimal": "returns in decimals", "percent": "returns in percent", "prices": "prices"}
AS_PRICES = {"cumulative": 1, "cumulative-percent": 100}  # what to add
OTHER_UNITS = "decimal, percent, prices, gross (one plus returns) or cumulative (returns since the start)"
PERSISTENT = 0.8  # an autocorrelation that no risky returns have
# The annual volatility of the typical asset, with the numbers taken as they are written. Few assets are
# beyond 100%, and few are under 2.5%. Beyond 500% even in percent, the numbers are something else.
LARGEST_DECIMAL, SMALLEST_PERCENT, LARGEST_PERCENT = 1.0, 2.5, 500.0
MIXED_RATIO = 30
# Of numbers that are hardly ever negative:
RARE = 0.02
LARGEST_YIELD = 0.5  # a year's sum of them, if they are returns in decimals
SMALLEST_PRICE, PLAIN_PRICE = 0.5, 5.0
LARGEST_PRICE_MOVE = 0.9  # the median change of their logarithm, scaled to a year
ENOUGH_PERIODS = 12
SAMPLE_ASSETS = 200
SHORT_CODES = (-66.0, -77.0, -88.0, -99.0)  # missing, where nothing else is below -1


def blank_codes(table: AssetTable, notes: Notes) -> None:
    """Turn the numbers that stand for a missing one into NaN, in place."""
    below = table.values < -1
    low = table.values[below]
    coded = np.isin(low, MISSING_CODES + SHORT_CODES)
    if not coded.all():
        coded = np.isin(low, MISSING_CODES)
    if coded.any():
        table.values[below] = np.where(coded, np.nan, low)
        shown = ", ".join(f"{code:g}" for code in np.unique(low[coded])[::-1])
        notes.infer(f"{shown} stands for a missing value ({coded.sum():,} cells).")


def check_headings(names: Collection[str], options: ReadOptions, rate: str | None, notes: Notes) -> None:
    """Log and excess returns do not show in their values, so ask about any that are headed as such."""
    if options.units in (None, "decimal", "percent") and not notes.role:
        for name in headings.matching(headings.LOG, names)[:1]:
            doubt = f"{quoted(name)} may mean log returns, which need --units log."
            notes.ask(doubt, "If not, set --units decimal or percent.", options.units)
    if rate and not options.is_excess:
        doubt = "seems to be less the risk-free rate, which comes off twice without --units excess."
        for name in headings.matching(headings.LESS_RATE, names):
            raise notes.error(f"{quoted(name)} {doubt} Set that if all are; if not, --drop or rename it.")
        for name in headings.matching(headings.EXCESS, names)[:1]:
            notes.ask(f"{quoted(name)} {doubt}", "If it is not, set other --units.", options.units)


def settle_units(table: AssetTable, stated: str | None, periods_per_year: int, notes: Notes) -> str:
    """Decimals, percent or prices, for the cells without a percent sign. Other units become one, in place."""
    if stated == "gross":
        table.values[:] -= 1
        return "decimal"
    if stated in AS_PRICES:
        table.values[:] += 100 if table.percent.any() else AS_PRICES[stated]
        table.percent[:] = False
        return "prices"
    scale = (stated or "").rpartition("-")[2]  # of excess and log returns too
    if scale == "prices":
        table.refuse(table.percent, "has a percent sign, so it is no price. Check --units.", notes)
    units = scale if scale in MEANINGS else _inferred(table, scale, periods_per_year, notes)
    if scale in MEANINGS or table.units == "percent":
        bare = np.where(table.percent, np.nan, table.values) if table.percent.any() else table.values
        seeming = judge(bare, periods_per_year)
        if seeming not in (None, units):
            notes.warn(f"The numbers were read as {MEANINGS[units]}, but look like {MEANINGS[seeming]}.")
    doubt = "" if units == "prices" else other_meaning(table.values, units, periods_per_year)
    if doubt:
        notes.ask(doubt, f"Or confirm them with --units {units}.", stated)
    return units


def _inferred(table: AssetTable, kind: str, periods_per_year: int, notes: Notes) -> str:
    """``kind`` is excess, log, or empty."""
    if table.percent.any():
        problem = "has no percent sign, though other cells do. Set --units for the cells without one."
        table.refuse(_nonzero(table.values) & ~table.percent, problem, notes)
        notes.infer("The numbers are returns in percent, as their signs say.")
    if table.percent.any() or table.units == "percent":
        return "percent"
    if table.units == "prices" and np.mean(table.values < 0) < RARE and kind != "log":
        notes.infer("The numbers are prices, to judge by their columns (--units).")
        return "prices"
    _check_alike(table, periods_per_year, notes)
    judged = judge(table.values, periods_per_year)
    if judged is None or (judged, kind) == ("prices", "log"):
        choices = f"{kind}-decimal or {kind}-percent" if kind else OTHER_UNITS
        table.refuse(_nonzero(table.values), f"leaves the units ambiguous. Set --units to {choices}.", notes)
    notes.infer(f"The numbers are {MEANINGS[judged or 'decimal']}, to judge by their size (--units).")
    return judged or "decimal"


def other_meaning(values: Array, units: str, periods_per_year: int) -> str:
    """Why some supposed returns are not those of single periods, if they are not."""
    columns = values[:, :: -(-values.shape[1] // 10)].T / (100 if units == "percent" else 1)
    series = [column[~np.isnan(column)] for column in columns if np.isfinite(column).sum() > 1]
    if series and all(x.min() > 0.3 and x.std() < 0.2 and abs(x.mean() - 1) < 0.2 for x in series):
        return "the numbers look like one plus returns, for which there is --units gross."
    risky = [x for x in series if len(x) >= 2 * ENOUGH_PERIODS and np.diff(x).var() * periods_per_year > 9e-4]
    if 2 * sum(np.diff(x).var() < 2 * (1 - PERSISTENT) * x.var() for x in risky) > len(risky):
        return "the numbers look like returns since the start: set --units cumulative or cumulative-percent."
    return ""


def blank_zeros(table: AssetTable, stated: bool, notes: Notes) -> None:
    """Prices of zero before an asset's first are missing, in place; later ones if units are ``stated``."""
    remedy = "Name a rate with --risk-free, and leave out other columns that are no assets with --drop."
    table.refuse(table.values < 0, f"is not a price. {remedy}", notes)
    zeros = table.values == 0
    if zeros.any() and not stated:
        late = zeros & np.maximum.accumulate(table.values > 0)
        table.refuse(late, f"is not a price. {remedy} If 0 means no quote, set --units prices.", notes)
    if zeros.any():
        table.values[zeros] = np.nan
        cell = table.place(*np.argwhere(zeros)[0])
        notes.warn(f"Prices of 0 count as missing, first at {cell}. If bankrupt, see --delisting-return.")


def convert(table: AssetTable, units: str, logs: bool) -> None:
    """Turn the values into simple returns in decimals, in place. A price's runs from the last one quoted."""
    for block in column_blocks(table.values):
        values = table.values[:, block]
        if units == "prices":
            values /= pd.DataFrame(values).ffill().shift().to_numpy()
            values -= 1
        else:
            values[:] = np.where(table.percent[:, block] | (units == "percent"), from_percent(values), values)
        if logs:
            np.expm1(np.minimum(values, 700), out=values)  # beyond that it overflows


def _nonzero(values: Array) -> Mask:
    return (values > 0) | (values < 0)


def _volatility(values: Array, periods_per_year: int) -> Array:
    """Each column's annual volatility, from its mean absolute value, which one typing error sways less."""
    counts = np.maximum(np.isfinite(values).sum(axis=0), 1)
    sums = [np.nansum(np.minimum(np.abs(values[:, block]), 1e100), axis=0) for block in column_blocks(values)]
    return np.concatenate(sums) / counts * np.sqrt(periods_per_year * np.pi / 2)


def judge(values: Array, periods_per_year: int) -> str | None:
    """The only units under which the numbers are plausible, if there are such."""
    values = values[:, :: -(-values.shape[1] // SAMPLE_ASSETS)]
    known = values[_nonzero(values)]
    if not known.size:
        return "decimal" if np.isfinite(values).any() else None
    if np.mean(known < 0) < RARE:
        return _judge_positive(values, float(np.median(known)), periods_per_year)
    volatilities = _volatility(values, periods_per_year)
    volatility = np.median(volatilities[volatilities > 0])
    if volatility <= LARGEST_DECIMAL:
        return "decimal"
    # No return in decimals is under -1.
    large = volatility >= SMALLEST_PERCENT or np.sum(known < -1) > max(1, RARE * known.size)
    return "percent" if large and volatility <= LARGEST_PERCENT else None


def _judge_positive(values: Array, typical: float, periods_per_year: int) -> str | None:
    """Prices wander, whereas one plus a return jumps about its mean. Interest rates could be anything."""
    if typical * periods_per_year <= LARGEST_YIELD:
        return None if wanders(values, periods_per_year) else "decimal"
    logs = logs_of(values[:, (values > 0).any(axis=0)])
    moves = np.diff(logs, axis=0)
    moves = moves[np.isfinite(moves)]
    if not moves.size or np.median(np.abs(moves)) * np.sqrt(periods_per_year) > LARGEST_PRICE_MOVE:
        return None
    if typical >= PLAIN_PRICE:
        return "prices"
    roams = np.mean(moves**2) < np.nanmean((logs - np.nanmean(logs, axis=0)) ** 2)
    return "prices" if roams and len(values) >= ENOUGH_PERIODS and typical >= SMALLEST_PRICE else None


def wanders(values: Array, periods_per_year: int) -> bool:
    """Whether numbers are never negative and take a random walk, as prices do and returns of cash do not."""
    moves = np.diff(logs_of(values[:, :: -(-values.shape[1] // SAMPLE_ASSETS)]), axis=0)
    pairs = np.isfinite(moves[1:] + moves[:-1])
    if (values < 0).any() or pairs.sum() < ENOUGH_PERIODS:
        return False
    later, earlier = moves[1:][pairs], moves[:-1][pairs]
    size = np.median(np.abs(later)) * np.sqrt(periods_per_year)
    reverts = later @ earlier < -(0.2 + 0.7 / np.sqrt(len(later))) * (later @ later)
    return bool(0 < size < 1.5 * LARGEST_PRICE_MOVE and not reverts)


def _check_alike(table: AssetTable, periods_per_year: int, notes: Notes) -> None:
    """Refuse prices beside returns, or percent beside decimals."""
    values, counts = table.values, _nonzero(table.values).sum(axis=0)
    volatilities = _volatility(values, periods_per_year)
    long = counts >= ENOUGH_PERIODS
    risky = np.flatnonzero(long & ((values < 0).sum(axis=0) > counts / 5))
    if not len(risky):
        return
    small, large = risky[volatilities[risky].argmin()], risky[volatilities[risky].argmax()]
    least, most = volatilities[small], volatilities[large]
    levels = np.flatnonzero(long & ~(values < 0).any(axis=0) & (volatilities > 2 * most))
    odd = [(at, "prices") for at in levels if judge(values[:, [at]], periods_per_year) == "prices"]
    if least <= LARGEST_DECIMAL and most >= max(SMALLEST_PERCENT, MIXED_RATIO * least):
        odd = [(large, "percent")]
    if odd:
        other, units = odd[0]
        raise notes.error(
            f"the columns seem to differ in units: {quoted(table.assets[other])} looks like "
            f"{MEANINGS[units]}, but {quoted(table.assets[small])} does not. Convert one, leave it out with "
            "--drop, name a rate with --risk-free, or set --units."
        )
