"""One stock's rows: the unit in which panels are cleaned, written and read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import pyarrow as pa

from netfolio.arrays import Array, Indices

Rows = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class History:
    """A stock's clean rows in order of date.

    ``size`` is a market value or, for want of one, the dollar volume. ``variance`` is the day's
    Garman-Klass term. ``industries`` pairs each label with the date from which it holds. ``exit``
    says how CRSP's record of the stock ends, if in a delisting.
    """

    name: str
    dates: np.ndarray
    returns: Array
    priced: np.ndarray
    size: Array
    variance: Array
    industries: tuple[tuple[str, str], ...] = ()
    exit: Literal["", "merger", "other"] = ""


def take(rows: Rows, which: np.ndarray | slice) -> Rows:
    """Some rows of every column."""
    return {name: column[which] for name, column in rows.items()}


def run_starts(values: np.ndarray) -> Indices:
    """The positions at which a run of equal values begins."""
    return np.flatnonzero(np.concatenate(([True], values[1:] != values[:-1]))[: len(values)])


def last_true(flags: np.ndarray) -> Indices:
    """For each position, the latest one up to it whose flag is set, or -1."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))


def positive(values: Array) -> Array:
    """The values, missing where they are zero or less."""
    return np.where(values > 0, values, np.nan)


def month_ends(dates: np.ndarray) -> np.ndarray:
    """The last calendar day of each date's month."""
    return (dates.astype("datetime64[M]") + 1).astype("datetime64[D]") - 1


def by_stock(batches: Iterable[pa.RecordBatch]) -> Iterator[Rows]:
    """Regroup batches that are sorted by an integer column ``stock`` into whole stocks."""
    pieces: list[Rows] = []

    def joined() -> Rows:
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}

    for batch in batches:
        rows = {name: batch[name].to_numpy(zero_copy_only=False) for name in batch.schema.names}
        for start, stop in pairwise([*run_starts(rows["stock"]), len(batch)]):
            if pieces and pieces[0]["stock"][0] != rows["stock"][start]:
                yield joined()
                pieces.clear()
            pieces.append(take(rows, slice(start, stop)))
    if pieces:
        yield joined()
