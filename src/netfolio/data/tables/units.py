"""Stage 4, convert: whether numbers are returns in decimals, in percent, or prices, and their returns."""

import numpy as np
import pandas as pd

from netfolio.arrays import Array, Mask, column_blocks
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import MISSING_CODES, from_percent
from netfolio.data.tables.asset_table import AssetTable
from netfolio.data.tables.options import Units
from netfolio.prose import quoted

MEANINGS = {"decimal": "returns in decimals", "percent": "returns in percent", "prices": "prices"}
AS_PRICES = {"cumulative": 1, "cumulative-percent": 100}  # what to add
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


def settle_units(table: AssetTable, units: Units | None, periods_per_year: int, notes: Notes) -> Units:
    """Decimals, percent or prices, for the cells without a percent sign. Other units become one, in place."""
    if units == "gross":
        table.values[:] -= 1
        return "decimal"
    if units in AS_PRICES:
        table.values[:] += 100 if table.percent.any() else AS_PRICES[units]
        table.percent[:] = False
        return "prices"
    settled = _settled(table, units, periods_per_year, notes)
    doubt = "" if settled == "prices" else other_meaning(table.values, settled, periods_per_year)
    if doubt and units is None:
        raise notes.error(f"{doubt} Or confirm them with --units {settled}.")
    if doubt:
        notes.warn(doubt[0].upper() + doubt[1:])
    return settled


def other_meaning(values: Array, units: Units, periods_per_year: int) -> str:
    """Why some supposed returns are not those of single periods, if they are not."""
    columns = values[:, :: -(-values.shape[1] // 10)].T / (100 if units == "percent" else 1)
    series = [column[~np.isnan(column)] for column in columns if np.isfinite(column).sum() > 1]
    if series and all(x.min() > 0.3 and x.std() < 0.2 and abs(x.mean() - 1) < 0.2 for x in series):
        return "the numbers look like one plus returns, for which there is --units gross."
    risky = [x for x in series if len(x) >= 2 * ENOUGH_PERIODS and np.diff(x).var() * periods_per_year > 9e-4]
    if 2 * sum(np.diff(x).var() < 2 * (1 - PERSISTENT) * x.var() for x in risky) > len(risky):
        return "the numbers look like returns since the start: set --units cumulative or cumulative-percent."
    return ""


def _settled(table: AssetTable, units: Units | None, periods_per_year: int, notes: Notes) -> Units:
    if table.percent.any() and units in (None, "prices"):
        _check_all_signed(table, units, notes)
        notes.infer("The numbers are returns in percent, as their signs say.")
        return "percent"
    if units is None and table.units == "prices" and np.mean(table.values < 0) < RARE:
        notes.infer("The numbers are prices, to judge by their columns (--units).")
        return "prices"
    if units is None and table.units != "percent":
        _check_alike(table, periods_per_year, notes)
        judged = judge(table.values, periods_per_year)
        if judged is None:
            raise _doubt(table, notes)
        notes.infer(f"The numbers are {MEANINGS[judged]}, to judge by their size (--units).")
        return judged
    units = units or "percent"
    bare = np.where(table.percent, np.nan, table.values) if table.percent.any() else table.values
    seeming = judge(bare, periods_per_year)
    if seeming not in (None, units):
        notes.warn(f"The numbers were read as {MEANINGS[units]}, but look like {MEANINGS[seeming]}.")
    return units


def convert(table: AssetTable, units: Units, notes: Notes) -> None:
    """Turn the values into returns in decimals, in place. That of a price runs from the last one quoted."""
    if units == "prices" and (table.values <= 0).any():
        row, column = np.argwhere(table.values <= 0)[0]
        raise notes.error(
            f"{table.values[row, column]:g} is not a price. Leave the cell empty if there was none, name a "
            "rate with --risk-free, or check --units.",
            table.place(row, column),
        )
    for block in column_blocks(table.values):
        values = table.values[:, block]
        if units == "prices":
            values /= pd.DataFrame(values).ffill().shift().to_numpy()
            values -= 1
        else:
            values[:] = np.where(table.percent[:, block] | (units == "percent"), from_percent(values), values)


def _check_all_signed(table: AssetTable, units: Units | None, notes: Notes) -> None:
    if units == "prices":
        cell = table.place(*np.argwhere(table.percent)[0])
        raise notes.error("a price has no percent sign. Check --units.", cell)
    unsigned = np.argwhere(_nonzero(table.values) & ~table.percent)
    if len(unsigned):
        row, column = unsigned[0]
        raise notes.error(
            f"{table.values[row, column]:g} has no percent sign, though other cells do. Set --units to "
            "decimal or percent for the cells without one.",
            table.place(row, column),
        )


def _nonzero(values: Array) -> Mask:
    return (values > 0) | (values < 0)


def _volatility(values: Array, periods_per_year: int) -> Array:
    """Each column's annual volatility, from its mean absolute value, which one typing error sways less."""
    counts = np.maximum(np.isfinite(values).sum(axis=0), 1)
    sums = [np.nansum(np.minimum(np.abs(values[:, block]), 1e100), axis=0) for block in column_blocks(values)]
    return np.concatenate(sums) / counts * np.sqrt(periods_per_year * np.pi / 2)


def judge(values: Array, periods_per_year: int) -> Units | None:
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
    if volatility >= SMALLEST_PERCENT or np.sum(known < -1) > max(1, RARE * known.size):
        return "percent" if volatility <= LARGEST_PERCENT else None
    return None


def _judge_positive(values: Array, typical: float, periods_per_year: int) -> Units | None:
    """Prices wander, whereas one plus a return jumps about its mean. Interest rates could be anything."""
    if typical * periods_per_year <= LARGEST_YIELD:
        return None if wanders(values, periods_per_year) else "decimal"
    logs, moves = _log_moves(values)
    moves = moves[np.isfinite(moves)]
    if not moves.size:
        return None
    if np.median(np.abs(moves)) * np.sqrt(periods_per_year) > LARGEST_PRICE_MOVE:
        return None
    if typical >= PLAIN_PRICE:
        return "prices"
    roams = np.mean(moves**2) < np.nanmean((logs - np.nanmean(logs, axis=0)) ** 2)
    return "prices" if roams and len(values) >= ENOUGH_PERIODS and typical >= SMALLEST_PRICE else None


def _log_moves(values: Array) -> tuple[Array, Array]:
    logs = np.log(np.where(values > 0, values, np.nan))
    logs = logs[:, np.isfinite(logs).any(axis=0)]
    return logs, np.diff(logs, axis=0)


def wanders(values: Array, periods_per_year: int) -> bool:
    """Whether numbers are never negative and take a random walk, as prices do and returns of cash do not."""
    if (values < 0).any():
        return False
    moves = _log_moves(values[:, :: -(-values.shape[1] // SAMPLE_ASSETS)])[1]
    pairs = np.isfinite(moves[1:] + moves[:-1])
    if pairs.sum() < ENOUGH_PERIODS:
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


def _doubt(table: AssetTable, notes: Notes) -> Exception:
    cells = _nonzero(table.values)
    if not cells.any():
        return notes.error("there are no numbers beside the dates.")
    row, column = divmod(int(cells.argmax()), cells.shape[1])
    value = float(table.values[row, column])
    return notes.error(
        f"the units are ambiguous: {value:g} is a return of {100 * value:g}% with --units decimal, one of "
        f"{value:g}% with --units percent, and a price with --units prices. Set one of them; or gross for "
        "one plus returns, or cumulative for returns since the start.",
        table.place(row, column),
    )
