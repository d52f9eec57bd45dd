"""Cleans CRSP's stock files. One set of rules serves both layouts."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from netfolio.arrays import Array
from netfolio.data.stocks import ciz
from netfolio.data.stocks.history import History, Rows, last_true, month_ends, positive, run_starts, take
from netfolio.data.stocks.settings import StockSettings, StockSource
from netfolio.data.stocks.staging import Staged
from netfolio.errors import DataError
from netfolio.estimators.costs import garman_klass_variance
from netfolio.prose import joined

NUMBERS = (
    *("return", "price", "shares", "size", "open", "high", "low", "close"),
    *("sic", "delisting_code", "delisting_return"),
)
# Exports round to six decimals, and Stata may hold them in single precision.
SAME_RETURN = 2e-6
IMPOSSIBLE = "returns below -100% that are not CRSP codes"
# The first four-digit code of each division of the Standard Industrial Classification.
SIC_DIVISIONS = {
    100: "Agriculture",
    1000: "Mining",
    1500: "Construction",
    2000: "Manufacturing",
    4000: "Transport and utilities",
    5000: "Wholesale",
    5200: "Retail",
    6000: "Finance",
    7000: "Services",
    9000: "Other",
}


def sic_spells(dates: np.ndarray, codes: Array) -> tuple[tuple[str, str], ...]:
    """The dates at which a stock's SIC division changes, with its name."""
    firsts = np.array(list(SIC_DIVISIONS))
    known = np.flatnonzero(codes >= firsts[0])
    divisions = firsts[np.searchsorted(firsts, codes[known], side="right") - 1]
    return tuple((str(dates[known[at]]), SIC_DIVISIONS[divisions[at]]) for at in run_starts(divisions))


def _as_numbers(rows: Rows, legacy: bool, counts: Counter[str]) -> Rows:
    """Numeric columns alone, with every code for a missing value made NaN."""
    found = {column: rows.get(column, np.full(len(rows["date"]), np.nan)) for column in NUMBERS}
    counts[IMPOSSIBLE] += int(((found["return"] < -1) & (found["return"] % 1 != 0)).sum())
    for column in ("return", "delisting_return"):
        found[column] = np.where(found[column] >= -1, found[column], np.nan)
    # A negative price is a midpoint of quotes. It gives a market value, but no bar.
    if "close" not in rows:
        found["close"] = found["price"]
    found["price"] = positive(np.abs(found["price"]))
    found["size"] = np.where(found["size"] > 0, found["size"], found["price"] * positive(found["shares"]))
    if not legacy:
        return found | ciz.legacy_codes(rows)
    delisted = (found["delisting_code"] >= 200) | ~np.isnan(found["delisting_return"])
    codes = {column: rows[column] for column in ("share_code", "exchange") if column in rows}
    return found | codes | {"delisted": delisted}


def _merged(name: str, dates: np.ndarray, rows: Rows, counts: Counter[str]) -> Rows:
    """One row a date. Repeats differ at most in their blanks, so any value present will do."""
    starts = run_starts(dates)
    if len(starts) == len(dates):
        return rows | {"date": dates}
    merged = {column: np.fmax.reduceat(values, starts) for column, values in rows.items()}
    for column in ("return", "delisting_return"):
        lowest = np.fmin.reduceat(rows[column], starts)
        differs = merged[column] - lowest > SAME_RETURN
        if differs.any():
            at = differs.argmax()
            raise DataError(
                f"PERMNO {name} has two returns for {dates[starts[at]]}, {lowest[at]:g} and "
                f"{merged[column][at]:g}. Keep one export of each period, from one vintage."
            )
    counts["repeated rows dropped"] += len(dates) - len(starts)
    return merged | {"date": dates[starts]}


def _in_force(codes: Array, delisted: np.ndarray) -> Array:
    """Blank codes are carried forward, and a delisting takes the last code under which the stock traded."""
    traded = last_true((codes > 0) & ~delisted)
    source = np.where(delisted & (traded >= 0), traded, last_true(~np.isnan(codes)))
    return np.where(source >= 0, codes[source], np.nan)


def _with_delisting(rows: Rows, settings: StockSettings, counts: Counter[str]) -> Array:
    """Returns that include the delisting return. Of CIZ's, only those that were left out come apart."""
    returns, code, final = rows["return"], rows["delisting_code"], rows["delisting_return"]
    assumed = np.isnan(final) & ((code == 500) | ((code >= 520) & (code <= 584)))
    on_nasdaq = rows.get("exchange", 0) == ciz.NASDAQ
    loss = np.where(on_nasdaq, settings.missing_delisting_return_nasdaq, settings.missing_delisting_return)
    final = np.where(assumed, loss, final)
    known = ~np.isnan(final)
    counts["delisting returns applied"] += int((known & ~assumed).sum())
    counts["delisting returns assumed"] += int(assumed.sum())
    if "left_out" in rows:
        counts["delisting returns missing and not assumed"] += int((rows["left_out"] & ~known).sum())
    counts["returns missing or coded as missing"] += int((np.isnan(returns) & ~known).sum())
    return ciz.with_final_return(returns, final)


def _history(
    name: str, rows: Rows, has_prices: bool, settings: StockSettings, counts: Counter[str]
) -> History | None:
    kept = np.ones(len(rows["date"]), dtype=bool)
    for column, allowed in {"share_code": settings.share_codes, "exchange": settings.exchanges}.items():
        if column in rows:
            rows[column] = _in_force(rows[column], rows["delisted"])
            passes = np.isin(rows[column], allowed)
            counts["rows dropped for their " + column.replace("_", " ")] += int((kept & ~passes).sum())
            kept &= passes
    if not kept.any():
        return None
    rows = rows if kept.all() else take(rows, kept)
    returns = _with_delisting(rows, settings, counts)
    priced = ~np.isnan(rows["price" if has_prices else "return"])
    variance = garman_klass_variance(rows["open"], rows["high"], rows["low"], rows["close"])
    industries = sic_spells(rows["date"], rows["sic"])
    return History(name, rows["date"], returns, priced, rows["size"], variance, industries)


def omissions(staged: Staged, has_exits: bool) -> list[str]:
    """Notes on the rules that cannot be applied because their columns were not exported."""
    columns = set(staged.columns)
    layout = staged.tables[0].layout
    absent = []
    if not columns & {"share_code", *ciz.SHARE_FLAGS}:
        absent.append("share codes, so funds and foreign shares are not removed")
    if not columns & {"exchange", "primaryexch"}:
        absent.append("exchange codes, so every exchange is kept")
    if layout == "legacy" and "delisting_return" not in columns:
        absent.append("DLRET, so returns omit delisting losses")
    elif layout == "legacy" and "delisting_code" not in columns:
        absent.append("DLSTCD, so no loss is assumed where DLRET is missing")
    if layout != "legacy" and not has_exits and not columns & {"action", "reason"}:
        effect = "so no loss is assumed where a delisting return is missing"
        absent.append(f"DelActionType or DelReasonType, and no table of delistings beside it, {effect}")
    if layout == "ciz monthly" and "delisted" not in columns:
        absent.append("MthDelFlg, so a delisting return that CRSP left out may go unnoticed")
    if layout == "ciz monthly" and "return_flag" not in columns:
        absent.append("MthRetFlg, so a stock that starts after the file does is taken for a new listing")
    return [f"The export has no {what}." for what in absent]


def clean_crsp(
    staged: Staged, exits: Mapping[str, ciz.Exit], source: StockSource, counts: Counter[str]
) -> Iterator[History]:
    """Each security's clean history. Monthly rows are dated at the calendar month's end."""
    legacy = staged.tables[0].layout == "legacy"
    opening = month_ends(staged.rows_a_day()[0])[0] if source.frequency == "monthly" else None
    for name, raw in staged.stocks():
        counts["rows read"] += len(raw["date"])
        dates = month_ends(raw["date"]) if source.frequency == "monthly" else raw["date"]
        try:
            rows = _merged(name, dates, _as_numbers(raw, legacy, counts), counts)
        except DataError as error:
            files = joined(str(staged.tables[file].path) for file in np.unique(raw["file"]))
            raise DataError(f"{files}: {error}") from error
        if not legacy:
            rows = ciz.as_legacy(rows, ciz.exit_of(raw) | exits.get(name, ciz.Exit()), opening, counts)
        history = _history(name, rows, "price" in raw, source.settings, counts)
        if history:
            yield history
    if counts[IMPOSSIBLE] > max(1, 0.01 * counts["rows read"]):
        raise DataError(
            f"{staged.tables[0].path} has {counts[IMPOSSIBLE]:,} {IMPOSSIBLE}, so its returns seem to be in "
            "percent. Divide them by 100."
        )
