"""Work side by side within a job. One thread does all of an item, so their number changes no digit."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

THREADS_VARIABLE = "NETFOLIO_THREADS"
Item = TypeVar("Item")
Result = TypeVar("Result")


def granted() -> int:
    """The threads that the workflow has given to this job."""
    return int(os.environ.get(THREADS_VARIABLE, 1))


def _ahead(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> Iterator[Result]:
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def in_order(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> Iterator[Result]:
    """`map`, at most ``threads`` items ahead of its reader, which bounds the memory."""
    return _ahead(work, items, threads) if threads > 1 else map(work, items)


def write_behind(write: Callable[[Item], object], items: Iterable[Item]) -> None:
    """Write each item in turn: while the next is being made, if the job has a second thread."""
    deque(_ahead(write, items, 1) if granted() > 1 else map(write, items), maxlen=0)
