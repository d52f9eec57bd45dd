"""The decorator of every compiled kernel.

Numba freezes the constants and functions that a kernel reads into its machine code, but renews its cache
only when the kernel's own file changes. Here the cache also depends on what that file imports.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from inspect import getmodule
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit
from numba.core.caching import FunctionCache

NOTICE = "Compiling netfolio's numerical code. This happens once and takes up to a minute."


def _digest(function: Callable[..., Any]) -> str:
    """Of the source and the constants of its module, and of netfolio's modules that it draws on, in turn."""
    digest, modules = hashlib.sha256(), [sys.modules[function.__module__]]
    for module in modules:  # the list grows as more are found
        digest.update(Path(str(module.__file__)).read_bytes())
        for name, value in list(vars(module).items()):
            if isinstance(value, Number | str | tuple | np.ndarray | np.bool_) and not name.startswith("__"):
                digest.update(pickle.dumps(value))
            home = getmodule(value)
            if home and home.__name__.startswith("netfolio.") and home not in modules:
                modules.append(home)
    return digest.hexdigest()


@cache
def _announce() -> None:
    """Once a process. The workflow reports its jobs itself."""
    if "NETFOLIO_JOB" not in os.environ:
        print(NOTICE, file=sys.stderr, flush=True)


class _Cache(FunctionCache):
    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), _digest(self._py_func)

    def load_overload(self, signature: Any, context: Any) -> Any:
        machine_code = super().load_overload(signature, context)
        if machine_code is None:
            _announce()
        return machine_code


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with these options, and a cache on disk that cannot go stale."""

    options["no_cfunc_wrapper"] = True

    def decorate(function: Callable[..., Any]) -> Any:
        kernel = njit(**options)(function)
        kernel._cache = _Cache(function)
        return kernel

    return decorate


def inner(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only kernels call, and that makes no array. It is cached as a part of them.

    Without a way in from Python, and without counting references, it compiles in half the time.
    """
    bare: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return njit(**bare, **options)
