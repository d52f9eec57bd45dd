"""Cleans daily bars. Every rule counts what it changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.data.stocks.history import History, Rows, last_true, positive, run_starts, take
from netfolio.data.stocks.reader import batches, texts
from netfolio.data.stocks.recognition import Table, reading
from netfolio.data.stocks.settings import StockSettings
from netfolio.data.stocks.staging import Staged
from netfolio.errors import DataError
from netfolio.estimators.costs import garman_klass_variance

PRICES = ("open", "high", "low", "close", "adjusted")
# A date with under this share of the rows of the dates around it is not a trading day.
THIN_DAY = 0.25


def _sectors(table: Table) -> dict[str, str]:
    with reading(table.path):
        pairs = (zip(texts(batch["stock"]), texts(batch["sector"]), strict=True) for batch in batches(table))
        return dict(chain.from_iterable(pairs))


def _without_repeats(name: str, rows: Rows, tables: Sequence[Table], counts: Counter[str]) -> Rows:
    repeat = (rows["date"][1:] == rows["date"][:-1]) & (rows["file"][1:] == rows["file"][:-1])
    if not repeat.any():
        return rows
    for column in PRICES:
        differs = repeat & ~np.isclose(rows[column][1:], rows[column][:-1], rtol=1e-6, equal_nan=True)
        if differs.any():
            at = differs.argmax()
            raise DataError(
                f"{tables[rows['file'][at]].path} has two rows with different prices for {name} on "
                f"{rows['date'][at]}. Keep one row for each ticker and day."
            )
    counts["repeated rows dropped"] += int(repeat.sum())
    return take(rows, np.append(True, ~repeat))


def _chained(rows: Rows, settings: StockSettings, counts: Counter[str]) -> Rows:
    """Join files that share dates, rescaling their levels: each may be adjusted to its own day."""
    if len(run_starts(rows["date"])) == len(rows["date"]):
        return rows
    joined, *pieces = (take(rows, rows["file"] == file) for file in pd.unique(rows["file"]))
    for piece in pieces:
        _, ours, theirs = np.intersect1d(joined["date"], piece["date"], True, return_indices=True)
        ratios = {column: joined[column][ours] / piece[column][theirs] for column in ("close", "adjusted")}
        ratios = {column: ratio[~np.isnan(ratio)] for column, ratio in ratios.items()}
        gaps = np.abs(np.diff(np.log(ratios["close"])))
        if len(gaps) and np.median(gaps) > settings.max_overlap_gap:
            counts["rows dropped from a file that contradicts an earlier one"] += len(piece["date"])
            continue
        counts["rows dropped where files overlap"] += len(theirs)
        piece |= {column: piece[column] * ratio[-1] for column, ratio in ratios.items() if len(ratio)}
        joined = {column: np.append(joined[column], np.delete(piece[column], theirs)) for column in joined}
        joined = take(joined, np.argsort(joined["date"]))
    return joined


def _returns(rows: Rows, priced: np.ndarray, settings: StockSettings) -> tuple[Array, dict[str, np.ndarray]]:
    """Returns from the last good price, and the rows at which each rule applied."""
    before = np.append(-1, last_true(priced)[:-1])
    follows = priced & (before >= 0)
    stale = follows & ((rows["date"] - rows["date"][before]).astype(int) > settings.max_gap_days)
    plain = np.where(follows & ~stale, rows["close"] / rows["close"][before] - 1, np.nan)
    total = np.where(follows & ~stale, rows["adjusted"] / rows["adjusted"][before] - 1, np.nan)
    precise = np.minimum(rows["adjusted"], rows["adjusted"][before]) >= settings.min_adjusted_price
    # The plain return is false at a split or a spin-off, and the adjusted one at a wrong dividend.
    # Either fault adds a jump, so the return nearer zero is the better.
    disputed = np.abs(total - plain) > settings.max_adjustment
    coarse = ~precise & ~disputed & ~np.isnan(plain)
    overruled = disputed & (np.abs(plain) < np.abs(total))
    return np.where(coarse | overruled, plain, total), {
        f"returns dropped for spanning over {settings.max_gap_days} days": stale,
        f"returns taken from the close for an adjusted close under {settings.min_adjusted_price:g}": coarse,
        f"returns taken from the close for an adjustment above {settings.max_adjustment:.0%}": overruled,
    }


def _spikes(returns: Array, limit: float) -> np.ndarray:
    """Prices that lie beyond both of their neighbours, on the same side, by a factor over 1 + ``limit``."""
    into = np.log1p(returns)
    out = np.append(into[1:], np.nan)
    return (into * out < 0) & (np.minimum(np.abs(into), np.abs(out)) > np.log1p(limit))


def _history(name: str, rows: Rows, sector: str, settings: StockSettings, counts: Counter[str]) -> History:
    quoted = ~np.isnan(rows["close"])
    returns, applied = _returns(rows, quoted, settings)
    spikes = _spikes(returns, settings.max_spike)
    priced = quoted & ~spikes
    if spikes.any():
        returns, applied = _returns(rows, priced, settings)
    jumps = returns > settings.max_return
    variance = np.where(priced, rows["variance"], np.nan)
    applied |= {
        "rows without a positive close": ~quoted,
        f"prices dropped as one-day spikes of over {settings.max_spike:.0%}": spikes,
        f"returns dropped for exceeding {settings.max_return:.0%}": jumps,
        "bars unused for costs (a price missing or out of order, or no volume)": priced & np.isnan(variance),
    }
    counts.update({rule: int(where.sum()) for rule, where in applied.items()})
    dates = rows["date"]
    industries: tuple[tuple[str, str], ...] = ((str(dates[0]), sector),) if sector else ()
    if "sector" in rows and (rows["sector"] != "").any():
        known = np.flatnonzero(rows["sector"] != "")
        changes = known[run_starts(rows["sector"][known])]
        industries = tuple((str(dates[at]), str(rows["sector"][at])) for at in changes)
    size = np.where(priced, rows["size"], np.nan)
    return History(name, dates, np.where(jumps, np.nan, returns), priced, size, variance, industries)


def clean_bars(
    staged: Staged, sector_table: Table | None, settings: StockSettings, counts: Counter[str]
) -> Iterator[History]:
    """Each ticker's clean history."""
    sectors = _sectors(sector_table) if sector_table else {}
    days, rows_a_day = staged.rows_a_day()
    usual = pd.Series(rows_a_day).rolling(11, center=True, min_periods=1).median().to_numpy()
    holidays = days[rows_a_day < THIN_DAY * usual]
    adjusted = np.array(["adjusted" in table.columns for table in staged.tables])
    for name, rows in staged.stocks():
        counts["rows read"] += len(rows["date"])
        stray = np.isin(rows["date"], holidays)
        if stray.any():
            counts["rows dropped on dates that few tickers have"] += int(stray.sum())
            if stray.all():
                continue
            rows = take(rows, ~stray)
        rows["adjusted"] = np.where(adjusted[rows["file"]], rows.get("adjusted", np.nan), rows["close"])
        rows |= {column: positive(rows[column]) for column in PRICES}
        rows = _without_repeats(name, rows, staged.tables, counts)
        volume = rows.get("volume", np.full(len(rows["date"]), np.nan))
        variance = garman_klass_variance(rows["open"], rows["high"], rows["low"], rows["close"])
        rows["variance"] = np.where(volume == 0, np.nan, variance)
        dollar_volume = np.where(volume >= 0, volume * rows["close"], np.nan)
        rows["size"] = positive(rows["size"]) if "size" in rows else dollar_volume
        yield _history(name, _chained(rows, settings, counts), sectors.get(name, ""), settings, counts)
