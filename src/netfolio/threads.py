"""Threads: work side by side within a job, and no more of BLAS's than a problem can use.

One thread does all of an item of work, so their number changes no digit.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from threading import Lock
from typing import Any, TypeVar

THREADS_VARIABLE = "NETFOLIO_THREADS"
LARGE_PROBLEM = (
    500  # assets; with fewer, BLAS's threads spend more time waiting for each other than they save
)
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


class _OneBlasThread:
    """The setting is the whole process's, so the first thread to enter sets it and the last restores it."""

    def __init__(self) -> None:
        self._lock, self._users = Lock(), 0
        self._libraries: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if self._libraries is None:
                from threadpoolctl import ThreadpoolController

                import_module("scipy.linalg")  # it has a BLAS of its own, which is found only once loaded
                self._libraries = ThreadpoolController().select(user_api="blas")
            if not self._users:
                self._limit = self._libraries.limit(limits=1)
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_ONE_BLAS_THREAD = _OneBlasThread()


def blas_threads_for(n_assets: int) -> AbstractContextManager[None]:
    """One BLAS thread for a small problem. The caller's own setting holds for a large one, and afterwards."""
    return _ONE_BLAS_THREAD if n_assets < LARGE_PROBLEM else nullcontext()
