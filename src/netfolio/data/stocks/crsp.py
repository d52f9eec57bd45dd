"""Cleans CRSP's stock files. One set of rules serves both layouts."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from netfolio.arrays import Array
from netfolio.data.stocks import ciz
from netfolio.data.stocks.history import History, Rows, last_true, month_ends, positive, run_starts, take
from netfolio.data.stocks.monthly import CLOSED_DAYS
from netfolio.data.stocks.settings import StockSource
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


def _is_part_month(rows: Rows) -> np.ndarray:
    """The legacy monthly rows whose DLRET is only the return up to the last trade.

    CRSP then sets DLPDT to the day of the delisting. Where the export does not give that day, a payment
    within the month is told from a real one by its lack of a DLPRC, or by a row that is dated on it.
    """
    dates = rows["date"]
    if "paid" not in rows:
        return np.zeros(len(dates), dtype=bool)
    if "last_traded" in rows:
        return rows["paid"] <= rows["last_traded"]
    if "delisting_price" in rows:
        return (rows["paid"] <= dates) & ~(np.abs(rows["delisting_price"]) > 0) & ~(rows["return"] >= -1)
    return (rows["paid"] == dates) & (dates < month_ends(dates) - CLOSED_DAYS)


def _as_month(raw: Rows, rows: Rows, legacy: bool) -> Rows:
    """Mark a DLRET of a part month, and a CIZ price that is not the month's last."""
    if legacy:
        return rows | {"part_month": _is_part_month(raw)}
    stale = rows["incomplete"] & (raw.get("last_traded", raw["date"]) < raw["date"])
    return rows | {column: np.where(stale, np.nan, rows[column]) for column in ("price", "size")}


def _closed_months(rows: Rows, counts: Counter[str]) -> Rows:
    """A month of delisting has no closing price. The return of its first part is no delisting return."""
    rows |= {column: np.where(rows["delisted"], np.nan, rows[column]) for column in ("price", "size")}
    if "part_month" not in rows:
        return rows
    final = rows["delisting_return"]
    part = rows["part_month"] & ~np.isnan(final)
    counts["values of DLRET that cover only the month up to the last trade"] += int(part.sum())
    rows["return"] = ciz.with_final_return(rows["return"], np.where(part, final, np.nan))
    return rows | {"delisting_return": np.where(part, np.nan, final)}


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


def _with_delisting(rows: Rows, source: StockSource, counts: Counter[str]) -> Array:
    """Returns that include the delisting return. Of CIZ's, only those that were left out come apart."""
    returns, code, final = rows["return"], rows["delisting_code"], rows["delisting_return"]
    assumed = np.isnan(final) & ((code == 500) | ((code >= 520) & (code <= 584))) & source.rules.imputes
    on_nasdaq = rows.get("exchange", 0) == ciz.NASDAQ
    loss, loss_on_nasdaq = source.assumed_losses
    final = np.where(assumed, np.where(on_nasdaq, loss_on_nasdaq, loss), final)
    known = ~np.isnan(final)
    counts["delisting returns applied"] += int((known & ~assumed).sum())
    counts["delisting returns assumed"] += int(assumed.sum())
    wanted = rows.get("left_out", rows["delisted"])
    counts["delisting returns missing and not assumed"] += int((wanted & ~known).sum())
    counts["returns missing or coded as missing"] += int((np.isnan(returns) & ~known).sum())
    return ciz.with_final_return(returns, final)


def _history(
    name: str, rows: Rows, source: StockSource, counts: Counter[str], *, has_prices: bool, merged: bool
) -> History | None:
    filters = {"share_code": source.rules.share_codes, "exchange": source.settings.exchanges}
    kept = np.ones(len(rows["date"]), dtype=bool)
    for column, allowed in filters.items():
        if column in rows:
            rows[column] = _in_force(rows[column], rows["delisted"])
            passes = np.isin(rows[column], allowed) if allowed else np.ones_like(kept)
            counts["rows dropped for their " + column.replace("_", " ")] += int((kept & ~passes).sum())
            kept &= passes
    if not kept.any():
        return None
    rows = rows if kept.all() else take(rows, kept)
    returns = _with_delisting(rows, source, counts)
    priced = ~np.isnan(rows["price" if has_prices else "return"])
    variance = garman_klass_variance(rows["open"], rows["high"], rows["low"], rows["close"])
    industries = sic_spells(rows["date"], rows["sic"])
    history = History(name, rows["date"], returns, priced, rows["size"], variance, industries)
    if not rows["delisted"].any():
        return history
    return replace(history, exit="merger" if merged else "other")


def omissions(staged: Staged, has_exits: bool, source: StockSource) -> list[str]:
    """Notes on the rules that cannot be applied because their columns were not exported."""
    columns = set(staged.columns)
    layout = staged.tables[0].layout
    absent = []
    if source.rules.share_codes and not columns & {"share_code", *ciz.SHARE_FLAGS}:
        absent.append("share codes, so funds and foreign shares are not removed")
    if source.settings.exchanges and not columns & {"exchange", "primaryexch"}:
        absent.append("exchange codes, so every exchange is kept")
    if layout == "legacy" and "delisting_return" not in columns:
        absent.append("DLRET, so returns omit delisting losses")
    elif layout == "legacy" and "delisting_code" not in columns:
        absent.append("DLSTCD, so no loss is assumed where DLRET is missing")
    elif layout == "legacy" and source.frequency == "monthly" and source.rules.imputes:
        effect = "so a DLRET that ends at the last trade passes for the whole loss"
        if "paid" not in columns:
            absent.append(f"DLPDT, {effect}")
        elif not columns & {"last_traded", "delisting_price"}:
            absent.append(f"DLSTDT, ALTPRCDT or DLPRC beside DLPDT, {effect}")
    if layout != "legacy" and not has_exits and not columns & {"action", "reason"}:
        effect = "so no loss is assumed where a delisting return is missing"
        absent.append(f"DelActionType or DelReasonType, and no table of delistings beside it, {effect}")
    if layout == "ciz monthly" and "delisted" not in columns:
        absent.append("MthDelFlg, so a delisting return that CRSP left out may go unnoticed")
    if layout == "ciz monthly" and "return_flag" not in columns:
        absent.append(
            "MthRetFlg, so a stock that starts after the file does is taken for a new listing, and other "
            "part months count as whole"
        )
    return [f"The export has no {what}." for what in absent]


def rules_in_words(source: StockSource) -> str:
    """A note on the rules that differ from paper to paper."""
    codes = source.rules.share_codes
    kept = f"share codes {joined(map(str, codes))} are" if codes else "every share code is"
    loss, loss_on_nasdaq = source.assumed_losses
    assumed = (
        f"taken as {loss:.0%}, or {loss_on_nasdaq:.0%} on Nasdaq" if source.rules.imputes else "left out"
    )
    return f"Of CRSP, {kept} kept. A missing delisting return after poor performance is {assumed}."


def clean_crsp(
    staged: Staged, exits: Mapping[str, ciz.Exit], source: StockSource, counts: Counter[str]
) -> Iterator[History]:
    """Each security's clean history. Monthly rows are dated at the calendar month's end."""
    legacy = staged.tables[0].layout == "legacy"
    monthly = source.frequency == "monthly"
    opening = month_ends(staged.rows_a_day()[0])[0] if monthly else None
    for name, raw in staged.stocks():
        counts["rows read"] += len(raw["date"])
        dates, rows = raw["date"], _as_numbers(raw, legacy, counts)
        if monthly:
            dates, rows = month_ends(dates), _as_month(raw, rows, legacy)
        try:
            rows = _merged(name, dates, rows, counts)
        except DataError as error:
            files = joined(str(staged.tables[file].path) for file in np.unique(raw["file"]))
            raise DataError(f"{files}: {error}") from error
        if legacy:
            merged = bool((rows["delisting_code"] // 100 == 2).any())
        else:
            how = ciz.exit_of(raw) | exits.get(name, ciz.Exit())
            merged = how.action == ciz.MERGED
            rows = ciz.as_legacy(rows, how, opening, counts)
        if monthly:
            rows = _closed_months(rows, counts)
        history = _history(name, rows, source, counts, has_prices="price" in raw, merged=merged)
        if history:
            yield history
    if counts[IMPOSSIBLE] > max(1, 0.01 * counts["rows read"]):
        raise DataError(
            f"{staged.tables[0].path} has {counts[IMPOSSIBLE]:,} {IMPOSSIBLE}, so its returns seem to be in "
            "percent. Divide them by 100."
        )
