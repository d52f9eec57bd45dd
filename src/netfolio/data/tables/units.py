"""Whether numbers are returns in decimals, returns in percent or prices, and the returns that they give."""

import numpy as np

from netfolio.arrays import Array
from netfolio.data.tables.layouts import Panel
from netfolio.data.tables.notes import Notes, quoted
from netfolio.data.tables.numbers import MISSING_CODES, from_percent
from netfolio.data.tables.options import Units

MEANINGS = {"decimal": "returns in decimals", "percent": "returns in percent", "prices": "prices"}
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


def to_returns(panel: Panel, units: Units | None, periods_per_year: int, notes: Notes) -> Array:
    """Returns in decimals. A cell with a percent sign is in percent, whatever ``units`` is."""
    values = panel.values.copy()
    if (coded := np.isin(values, MISSING_CODES)).any():
        values[coded] = np.nan
        notes.inferred.append(f"-99.99, -999 and -9999 mean missing ({coded.sum():,} cells).")
    bare = np.where(panel.percent, np.nan, values)
    if panel.percent.any() and units in (None, "prices"):
        _check_all_signed(panel, bare, units, notes)
        units = "percent"
        notes.inferred.append("The numbers are returns in percent, as their signs say.")
    elif units is None:
        _check_alike(panel, bare, periods_per_year, notes)
        units = _judge(bare, periods_per_year)
        if units is None:
            raise _doubt(panel, bare, notes)
        notes.inferred.append(f"The numbers are {MEANINGS[units]}, to judge by their size (--units).")
    elif (seeming := _judge(bare, periods_per_year)) not in (None, units):
        notes.warnings.append(
            f"The numbers were read as {MEANINGS[units]}, but look like {MEANINGS[seeming]}."
        )
    if units == "prices":
        return _price_changes(panel, values, notes)
    return np.where(panel.percent | (units == "percent"), from_percent(values), values)


def _check_all_signed(panel: Panel, bare: Array, units: Units | None, notes: Notes) -> None:
    if units == "prices":
        raise notes.error(
            "a price has no percent sign. Check --units.", panel.place(*np.argwhere(panel.percent)[0])
        )
    if len(unsigned := np.argwhere(np.abs(bare) > 0)):
        row, column = unsigned[0]
        raise notes.error(
            f"{bare[row, column]:g} has no percent sign, though other cells do. Set --units to decimal or "
            "percent for the cells without one.",
            panel.place(row, column),
        )


def _volatility(values: Array, periods_per_year: int) -> Array:
    """Each column's annual volatility, from its mean absolute value, which one typing error sways less."""
    counts = np.maximum(np.isfinite(values).sum(axis=0), 1)
    return (
        np.nansum(np.minimum(np.abs(values), 1e100), axis=0) / counts * np.sqrt(periods_per_year * np.pi / 2)
    )


def _judge(values: Array, periods_per_year: int) -> Units | None:
    """The only units under which the numbers are plausible, if there are such."""
    known = values[np.abs(values) > 0]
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
        return "decimal"
    logs = np.log(np.where(values > 0, values, np.nan))
    moves = np.abs(np.diff(logs, axis=0))
    moves = moves[np.isfinite(moves)]
    if not moves.size or np.median(moves) * np.sqrt(periods_per_year) > LARGEST_PRICE_MOVE:
        return None
    if typical >= PLAIN_PRICE:
        return "prices"
    logs = logs[:, np.isfinite(logs).any(axis=0)]
    wanders = np.mean(moves**2) < np.nanmean((logs - np.nanmean(logs, axis=0)) ** 2)
    return "prices" if wanders and len(values) >= ENOUGH_PERIODS and typical >= SMALLEST_PRICE else None


def _check_alike(panel: Panel, values: Array, periods_per_year: int, notes: Notes) -> None:
    """Refuse prices beside returns, or percent beside decimals."""
    counts = (np.abs(values) > 0).sum(axis=0)
    volatilities = _volatility(values, periods_per_year)
    long = counts >= ENOUGH_PERIODS
    risky = np.flatnonzero(long & ((values < 0).sum(axis=0) > counts / 5))
    if not len(risky):
        return
    levels = np.flatnonzero(long & ~(values < 0).any(axis=0))
    by_size = volatilities.__getitem__
    small, large = min(risky, key=by_size), max(risky, key=by_size)
    pairs = (
        [(large, "percent")] if by_size(small) <= LARGEST_DECIMAL < SMALLEST_PERCENT <= by_size(large) else []
    )
    if by_size(large) < MIXED_RATIO * by_size(small):
        pairs = []
    pairs += [
        (at, "prices")
        for at in levels
        if by_size(at) > 2 * by_size(large) and _judge(values[:, [at]], periods_per_year) == "prices"
    ]
    if pairs:
        other, units = pairs[0]
        raise notes.error(
            f"the columns seem to differ in units: {quoted(panel.assets[other])} looks like "
            f"{MEANINGS[units]}, but {quoted(panel.assets[small])} does not. Convert one, leave it out with "
            "--drop, or set --units."
        )


def _doubt(panel: Panel, values: Array, notes: Notes) -> Exception:
    if not len(cells := np.argwhere(np.abs(values) > 0)):
        return notes.error("there are no numbers beside the dates.")
    row, column = cells[0]
    value = float(values[row, column])
    return notes.error(
        f"the units are ambiguous: {value:g} is a return of {100 * value:g}% with --units decimal, one of "
        f"{value:g}% with --units percent, and a price with --units prices. Set one of them.",
        panel.place(row, column),
    )


def _price_changes(panel: Panel, prices: Array, notes: Notes) -> Array:
    if len(faults := np.argwhere(prices <= 0)):
        row, column = faults[0]
        raise notes.error(
            f"{prices[row, column]:g} is not a price. Leave the cell empty if there was none, or check "
            "--units.",
            panel.place(row, column),
        )
    returns = np.full_like(prices, np.nan)
    with np.errstate(over="ignore"):
        returns[1:] = prices[1:] / prices[:-1] - 1
    return returns
