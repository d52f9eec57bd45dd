"""Array types, and small tools shared by the numerical code."""

import math
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
CACHE_LINE = 64
T = TypeVar("T")


def read_only(values: Array) -> Array:
    """Lock an array that several strategies will share."""
    values.setflags(write=False)
    return values


def column_blocks(values: NDArray) -> list[slice]:
    """Runs of columns that are small enough to make temporary copies of."""
    width = max(2**20 // max(len(values), 1), 1)
    return [slice(first, first + width) for first in range(0, values.shape[1], width)]


def aligned_zeros(shape: tuple[int, ...], kind: type) -> NDArray:
    """Zeros that start on a cache line: a vector across two lines loads slowly."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    buffer = np.zeros(size + CACHE_LINE, np.uint8)
    offset = -buffer.ctypes.data % CACHE_LINE
    return buffer[offset : offset + size].view(kind).reshape(shape)


class once(Generic[T]):
    """`functools.cached_property` without its lock, which in Python 3.11 is slow and holds up all threads."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self.name] = self.compute(instance)
        return value
