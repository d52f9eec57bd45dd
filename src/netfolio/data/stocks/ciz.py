"""Puts CRSP's CIZ layout in the terms of the legacy one, so that one set of rules serves both."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from netfolio.arrays import Array
from netfolio.data.stocks.history import Rows, take
from netfolio.data.stocks.layouts import CIZ_FLAGS
from netfolio.data.stocks.reader import batches, has_decimal_commas, numbers, texts
from netfolio.data.stocks.recognition import Table, reading

NASDAQ, HALTED, SUSPENDED, WHEN_ISSUED, OTHER_EXCHANGE = 3, -2, -1, 30, 99
EXCHANGE_CODES = {"N": 1, "A": 2, "Q": NASDAQ, "R": 4, "B": 5, "I": 6}
SHARE_FLAGS = ("sharetype", "securitytype", "securitysubtype", "usincflg", "issuertype")
# The flags of each legacy share code, as WRDS converts them. Where an export lacks a flag, the first that
# fits is taken.
SHARE_CODES = {
    11: "NS EQTY COM Y CORP",
    10: "NS EQTY COM Y ACOR",
    12: "NS EQTY COM N CORP",
    18: "NS EQTY COM Y REIT",
    73: "NS FUND ETF Y ACOR",
    14: "NS FUND CEF Y ACOR",
    15: "NS FUND CEF N ACOR",
    21: "CE EQTY COM Y CORP",
    20: "CE EQTY COM Y ACOR",
    23: "NS DERV ATR Y ACOR",
    24: "CE FUND CEF Y ACOR",
    31: "AD EQTY COM N CORP",
    30: "AD EQTY COM N ACOR",
    41: "SB EQTY COM Y CORP",
    40: "SB EQTY COM Y ACOR",
    42: "SB EQTY COM N CORP",
    44: "SB FUND CEF Y ACOR",
    48: "SB EQTY COM Y REIT",
    71: "UG EQTY COM Y CORP",
    70: "UG EQTY COM Y ACOR",
    72: "UG EQTY COM N CORP",
    74: "UG FUND ETV Y ACOR",
}
OTHER_SHARE = 75
BLANK = ("", "N/A")
MERGED, DROPPED, POOR_PERFORMANCE = "MER", "GDR", 500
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


@cache
def _share_code(flags: tuple[tuple[str, str], ...]) -> float:
    """The legacy code of some flags, each with its value."""
    if not any(value for _, value in flags):
        return np.nan
    for code, values in SHARE_CODES.items():
        if set(flags) <= set(zip(SHARE_FLAGS, values.split(), strict=True)):
            return code
    return OTHER_SHARE


def _exchange_code(letter: str, status: str, condition: str) -> float:
    if letter in ("", "X"):
        return 0 if letter else np.nan
    if status != "A" or condition not in ("RW", "NW", "WI"):
        return SUSPENDED if status == "S" else HALTED
    code = EXCHANGE_CODES.get(letter, OTHER_EXCHANGE)
    return code if condition == "RW" else code + WHEN_ISSUED


def _codes(flags: dict[str, str]) -> dict[str, float | bool]:
    """`legacy_codes` for one row."""
    codes: dict[str, float | bool] = {}
    of_share = tuple((flag, flags[flag]) for flag in SHARE_FLAGS if flag in flags)
    if of_share:
        codes["share_code"] = _share_code(of_share)
    status, delisting = flags.get("tradingstatusflg", "A"), flags.get("delisted", "")
    if "primaryexch" in flags:
        codes["exchange"] = _exchange_code(flags["primaryexch"], status, flags.get("conditionaltype", "RW"))
    untyped = flags.get("sharetype") in BLANK or flags.get("securitytype") in BLANK
    return codes | {
        "delisted": delisting not in ("N", "") or status == "D",
        "left_out": delisting in ("M", "G"),
        "untraded": not delisting and (flags.get("primaryexch") == "X" or untyped),
        "new": flags.get("return_flag") == "NS",
        "incomplete": flags.get("return_flag") in ("IP", "GP"),
        "unflagged": not flags.get("return_flag"),
    }


def legacy_codes(rows: Rows) -> Rows:
    """The codes that CIZ flags stand for, and the marks for `as_legacy`. An absent flag excludes nothing."""
    names = [name for name in (*CIZ_FLAGS, "delisted", "return_flag") if name in rows]
    changed = np.zeros(len(rows["date"]), dtype=bool)
    changed[0] = True
    for name in names:
        changed[1:] |= rows[name][1:] != rows[name][:-1]
    spells = [_codes({name: str(rows[name][at]) for name in names}) for at in np.flatnonzero(changed)]
    spell_of_row = np.cumsum(changed) - 1
    return {name: np.array([spell[name] for spell in spells])[spell_of_row] for name in spells[0]}


def as_legacy(rows: Rows, how: Exit, opening: np.datetime64 | None, counts: Counter[str]) -> Rows:
    """Give a delisting that CIZ left out its code and return, and drop the returns of part months.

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
    incomplete = rows["incomplete"] & ~delisted & ~partial & ~np.isnan(returns)
    counts["returns dropped for a gap in the month (flags IP and GP)"] += int(incomplete.sum())
    code = np.where(left_out & how.poor, POOR_PERFORMANCE, np.nan)
    delisting = {"delisting_code": code, "delisting_return": np.where(left_out, how.value, np.nan)}
    flags = {"delisted": delisted, "left_out": left_out}
    return rows | delisting | flags | {"return": np.where(partial | incomplete, np.nan, returns)}
