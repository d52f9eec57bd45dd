"""Cleans CRSP's stock files. CIZ flags become legacy codes first, so that one set of rules serves both."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from netfolio.arrays import Array
from netfolio.data.stocks.history import (
    History,
    Rows,
    last_true,
    month_ends,
    positive,
    run_starts,
    sic_spells,
    take,
    with_final_return,
)
from netfolio.data.stocks.source import StockSettings, StockSource
from netfolio.data.stocks.staging import Staged
from netfolio.errors import DataError
from netfolio.estimators.costs import garman_klass_variance

NASDAQ, HALTED, WHEN_ISSUED, OTHER = 3, -2, 30, 99
EXCHANGE_CODES = {"N": 1, "A": 2, "Q": NASDAQ, "R": 4}
SHARE_FLAGS = ("sharetype", "securitytype", "securitysubtype", "usincflg", "issuertype")
NUMBERS = (
    *("return", "price", "shares", "size", "open", "high", "low", "close"),
    *("sic", "delisting_code", "delisting_return"),
)
# Exports round to six decimals, and Stata may hold them in single precision.
SAME_RETURN = 2e-6
IMPOSSIBLE = "returns below -100% that are not CRSP codes"


def _legacy_codes(rows: Rows) -> Rows:
    """The share and exchange codes that CIZ flags stand for. A flag that is absent excludes nothing."""

    def has(flag: str, *values: str, absent: bool = True) -> np.ndarray:
        if flag not in rows:
            return np.full(len(rows["date"]), absent)
        return np.logical_or.reduce([rows[flag] == value for value in values])

    codes = {}
    if flags := [flag for flag in SHARE_FLAGS if flag in rows]:
        common = has("sharetype", "NS") & has("securitytype", "EQTY") & has("securitysubtype", "COM")
        company = common & has("issuertype", "ACOR", "CORP")
        kinds = {
            np.nan: np.logical_and.reduce([has(flag, "") for flag in flags]),
            11: company & has("usincflg", "Y"),
            12: company,
            18: has("issuertype", "REIT", absent=False),
            14: has("securitysubtype", "CEF", absent=False),
            73: has("securitysubtype", "ETF", absent=False),
            31: has("sharetype", "AD", absent=False),
        }
        codes["share_code"] = np.select(list(kinds.values()), list(kinds), OTHER)
    if "primaryexch" in rows:
        places = {np.nan: has("primaryexch", ""), 0: has("primaryexch", "X")}
        places |= {HALTED: ~(has("tradingstatusflg", "A") & has("conditionaltype", "RW", "NW"))}
        places |= {code: has("primaryexch", letter) for letter, code in EXCHANGE_CODES.items()}
        exchange = np.select(list(places.values()), list(places), OTHER)
        codes["exchange"] = exchange + WHEN_ISSUED * (
            has("conditionaltype", "NW", absent=False) & (exchange > 0)
        )
    codes["delisted"] = ~has("delisted", "N", "") | has("tradingstatusflg", "D", absent=False)
    return codes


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
        return found | _legacy_codes(rows)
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
        if (differs := merged[column] - lowest > SAME_RETURN).any():
            at = differs.argmax()
            raise DataError(
                f"PERMNO {name} has two returns for {dates[starts[at]]}, {lowest[at]:g} and "
                f"{merged[column][at]:g}. Keep one export of each period, from one vintage."
            )
    counts["repeated rows dropped"] += len(dates) - len(starts)
    return merged | {"date": dates[starts]}


def _in_force(codes: Array, delisted: np.ndarray) -> Array:
    """Blank codes are carried forward, and a delisting takes the last code under which the stock traded."""
    traded, known = last_true((codes > 0) & ~delisted), last_true(~np.isnan(codes))
    source = np.where(delisted & (traded >= 0), traded, known)
    return np.where(source >= 0, codes[source], np.nan)


def _with_delisting(rows: Rows, settings: StockSettings, counts: Counter[str]) -> Array:
    """Returns that include the delisting return. CIZ files have no column for it, as theirs already do."""
    returns, code, final = rows["return"], rows["delisting_code"], rows["delisting_return"]
    assumed = np.isnan(final) & ((code == 500) | ((code >= 520) & (code <= 584)))
    if assumed.any():
        on_nasdaq = rows.get("exchange", 0) == NASDAQ
        loss = np.where(
            on_nasdaq, settings.missing_delisting_return_nasdaq, settings.missing_delisting_return
        )
        final = np.where(assumed, loss, final)
    known = ~np.isnan(final)
    counts["delisting returns applied"] += int((known & ~assumed).sum())
    counts["delisting returns assumed"] += int(assumed.sum())
    counts["returns missing or coded as missing"] += int((np.isnan(returns) & ~known).sum())
    return with_final_return(returns, final)


def _history(
    name: str, rows: Rows, has_prices: bool, settings: StockSettings, counts: Counter[str]
) -> History | None:
    filters = (
        ("share_code", settings.share_codes, "share code"),
        ("exchange", settings.exchanges, "exchange"),
    )
    kept = np.ones(len(rows["date"]), dtype=bool)
    for column, allowed, words in filters:
        if column in rows:
            rows[column] = _in_force(rows[column], rows["delisted"])
            passes = np.isin(rows[column], allowed)
            counts[f"rows dropped for their {words}"] += int((kept & ~passes).sum())
            kept &= passes
    if not kept.any():
        return None
    rows = rows if kept.all() else take(rows, kept)
    return History(
        name,
        rows["date"],
        _with_delisting(rows, settings, counts),
        ~np.isnan(rows["price" if has_prices else "return"]),
        rows["size"],
        garman_klass_variance(rows["open"], rows["high"], rows["low"], rows["close"]),
        sic_spells(rows["date"], rows["sic"]),
    )


def omissions(staged: Staged) -> list[str]:
    """Notes on the rules that cannot be applied because their columns were not exported."""
    needs = {
        "share codes, so funds and foreign shares are not removed": ("share_code", *SHARE_FLAGS),
        "exchange codes, so every exchange is kept": ("exchange", "primaryexch"),
    }
    if staged.tables[0].layout == "legacy":
        needs["DLRET, so returns omit delisting losses"] = ("delisting_return",)
    return [
        f"The export has no {what}." for what, any_of in needs.items() if not set(any_of) & {*staged.columns}
    ]


def clean_crsp(staged: Staged, source: StockSource, counts: Counter[str]) -> Iterator[History]:
    """Each security's clean history. Monthly rows are dated at the calendar month's end."""
    legacy = staged.tables[0].layout == "legacy"
    for name, raw in staged.stocks():
        counts["rows read"] += len(raw["date"])
        dates = month_ends(raw["date"]) if source.frequency == "monthly" else raw["date"]
        try:
            rows = _merged(name, dates, _as_numbers(raw, legacy, counts), counts)
        except DataError as error:
            files = ", ".join(str(staged.tables[file].path) for file in np.unique(raw["file"]))
            raise DataError(f"{files}: {error}") from error
        if history := _history(name, rows, "price" in raw, source.settings, counts):
            yield history
    if counts[IMPOSSIBLE] > max(1, 0.01 * counts["rows read"]):
        raise DataError(
            f"{staged.tables[0].path} has {counts[IMPOSSIBLE]:,} {IMPOSSIBLE}, so its returns seem to be in "
            "percent. Divide them by 100."
        )
