"""Puts CRSP's CIZ layout in the terms of the legacy one, so that one set of rules serves both."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array
from netfolio.data.stocks.history import Rows, take
from netfolio.data.stocks.reader import batches, has_decimal_commas, numbers, texts
from netfolio.data.stocks.recognition import Table, reading

NASDAQ, HALTED, WHEN_ISSUED, OTHER = 3, -2, 30, 99
EXCHANGE_CODES = {"N": 1, "A": 2, "Q": NASDAQ, "R": 4}
SHARE_FLAGS = ("sharetype", "securitytype", "securitysubtype", "usincflg", "issuertype")
BLANK = ("", "N/A")
DROPPED, POOR_PERFORMANCE = "GDR", 500
# Why an exchange dropped a stock, for the legacy codes 520 to 584. A move to another exchange is not here.
POOR_REASONS = (
    *("MVOT", "MTMK", "SHLD", "LP", "INSC", "INSF", "CORQ"),
    *("DERE", "BKPY", "OFFRE", "DELQ", "FARG", "EQRQ", "DEEX", "FING"),
)


@dataclass(frozen=True)
class Exit:
    """How a security left: DelActionType, DelReasonType and DelRet, as far as they are known."""

    action: str = ""
    reason: str = ""
    value: float = np.nan

    def __or__(self, other: "Exit") -> "Exit":
        """What this one knows, and from ``other`` the rest."""
        value = self.value if self.value >= -1 else other.value
        return Exit(self.action or other.action, self.reason or other.reason, value)

    @property
    def poor(self) -> bool:
        """Whether the legacy code would be 500, or 520 to 584."""
        if self.reason in ("", "UNAV"):
            return self.action == DROPPED
        return self.action in ("", DROPPED) and self.reason in POOR_REASONS


def with_final_return(returns: Array, final: Array) -> Array:
    """(1 + RET)(1 + DLRET) - 1, or whichever of the two exists."""
    both = (1 + returns) * (1 + final) - 1
    return np.where(np.isnan(both), np.fmax(returns, final), both)


def exit_of(rows: Rows) -> Exit:
    """The last values that a security's rows give. Exports hold them on its last row, or on all but that."""

    def last(column: str) -> str:
        labels = rows.get(column, np.array([""]))
        known = labels[~np.isin(labels, BLANK)]
        return str(known[-1]) if len(known) else ""

    values = rows.get("delisting_return", np.zeros(0))
    return Exit(last("action"), last("reason"), float(np.append(np.nan, values[values >= -1])[-1]))


def read_exits(tables: Sequence[Table]) -> dict[str, Exit]:
    """Each PERMNO's exit, from tables such as StkDelists."""
    exits: dict[str, Exit] = {}
    for table in tables:
        with reading(table.path):
            commas = "delisting_return" in table.columns and has_decimal_commas(table, ["delisting_return"])
            for batch in batches(table):
                rows = {name: np.array(texts(values)) for name, values in batch.items()}
                if "delisting_return" in batch:
                    rows["delisting_return"] = numbers(batch["delisting_return"], "DelRet", commas)
                for at, stock in enumerate(rows.pop("stock").tolist()):
                    name = stock.removesuffix(".0")
                    exits[name] = exit_of(take(rows, slice(at, at + 1))) | exits.get(name, Exit())
    return exits


def legacy_codes(rows: Rows) -> Rows:
    """The codes that CIZ flags stand for, and the marks for `as_legacy`. An absent flag excludes nothing."""

    def has(flag: str, *values: str, absent: bool = True) -> np.ndarray:
        if flag not in rows:
            return np.full(len(rows["date"]), absent)
        return np.logical_or.reduce([rows[flag] == value for value in values])

    codes = {}
    flags = [flag for flag in SHARE_FLAGS if flag in rows]
    if flags:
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
        when_issued = has("conditionaltype", "NW", absent=False) & (exchange > 0)
        codes["exchange"] = np.where(when_issued, exchange + WHEN_ISSUED, exchange)
    untyped = has("sharetype", *BLANK, absent=False) | has("securitytype", *BLANK, absent=False)
    return codes | {
        "delisted": ~has("delisted", "N", "") | has("tradingstatusflg", "D", absent=False),
        "left_out": has("delisted", "M", "G", absent=False),
        "untraded": has("delisted", "") & (has("primaryexch", "X", absent=False) | untyped),
        "new": has("return_flag", "NS", absent=False),
        "unflagged": has("return_flag", ""),
    }


def as_legacy(rows: Rows, how: Exit, opening: np.datetime64 | None, counts: Counter[str]) -> Rows:
    """Give a delisting that CIZ left out its code and return, and drop the part month of listing.

    ``rows`` are one a date. ``opening`` is the first month of a monthly export, and None for a daily one.
    """
    returns, untraded = rows["return"], rows["untraded"]
    delisted = rows["delisted"].copy()
    # Without a flag, a delisting is a last row off the exchanges. A longer spell there has no returns.
    if len(returns) > 1 and untraded[-1] and not (untraded[-2] and np.isnan(returns[-1])):
        delisted[-1] = True
    missing = delisted & ~np.append(False, delisted[:-1]) & np.isnan(returns)
    left_out = np.zeros(len(returns), dtype=bool)
    left_out[np.flatnonzero(rows["left_out"] | missing)[-1:]] = True
    new = rows["new"].copy()
    new[0] |= opening is not None and rows["unflagged"][0] and rows["date"][0] > opening
    partial = new & ~delisted & ~np.isnan(returns)
    counts["returns dropped for covering only part of the month of listing"] += int(partial.sum())
    code = np.where(left_out & how.poor, POOR_PERFORMANCE, np.nan)
    delisting = {"delisting_code": code, "delisting_return": np.where(left_out, how.value, np.nan)}
    flags = {"delisted": delisted, "left_out": left_out}
    return rows | delisting | flags | {"return": np.where(partial, np.nan, returns)}
