"""Eigenvalues and eigenvectors of a large sample covariance matrix, a quarter sooner than by `eigh`.

LAPACK reduces the matrix to a tridiagonal one and finds its eigenvalues. Those of a sample keep apart, so
each eigenvector follows from its value alone, by a twisted factorisation (Dhillon and Parlett, 2004). That
takes N**2 steps in all, where LAPACK's method, which must allow for clusters, takes N**3.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba.extending import get_cython_function_address

from netfolio.arrays import Array, aligned_zeros
from netfolio.compiling import compiled
from netfolio.lanes import LANES, rows_of, spread_double, where

ORTHOGONALITY = 1e-10  # vectors that are further from orthogonal belong to a cluster
NEGLIGIBLE = 1e-100  # smaller entries become zero, because some processors are slow on subnormal numbers
WORK_A_ROW = 128


def spectrum(matrix: Array) -> tuple[Array, Array]:
    """As `numpy.linalg.eigh`, which takes over if some eigenvalues are too close together."""
    size = len(matrix)
    reflectors, work = np.array(matrix, dtype=float, order="C"), np.empty(WORK_A_ROW * (size + 64))
    diagonal, beside, factors = np.zeros((3, size))
    _lapack("dsytrd", "L", size, reflectors, size, diagonal, beside, factors, work, len(work))
    values = diagonal.copy()
    converged = _lapack("dsterf", size, values, beside.copy()) == 0
    width = -(-size // LANES) * LANES
    shifts = np.pad(values, (0, width - size), mode="edge").reshape(-1, LANES)
    padded = aligned_zeros((size, width), np.float64)
    _twisted(diagonal, beside, shifts, padded, aligned_zeros((3, size, LANES), np.float64))
    vectors, probe = padded[:, :size], np.random.default_rng(0).standard_normal(size)
    with np.errstate(all="ignore"):
        error = np.abs(vectors @ (probe @ vectors) - probe).max()
    if not (converged and error < ORTHOGONALITY):
        return np.linalg.eigh(matrix)
    # To Fortran the rows are columns, so the reflections go on the right.
    _lapack("dormtr", "R", "L", "T", size, size, reflectors, size, factors, padded, width, work, len(work))
    return values, vectors


@cache
def _routine(name: str, n_arguments: int) -> Any:
    address = get_cython_function_address("scipy.linalg.cython_lapack", name)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * n_arguments)(address)


def _lapack(name: str, *arguments: str | int | Array) -> int:
    """Call a routine and return its status. SciPy's own wrappers would hold up the other threads."""
    status = np.zeros(1, np.intc)
    kinds: dict[type, Any] = {str: "S1", int: np.intc}
    arrays = [np.asarray(argument, kinds.get(type(argument))) for argument in (*arguments, status)]
    _routine(name, len(arrays))(*(array.ctypes.data for array in arrays))
    return int(status[0])


@compiled(error_model="numpy", nogil=True)
def _twisted(diagonal: Array, beside: Array, shifts: Array, vectors: Array, scratch: Array) -> None:
    """Put in the columns of ``vectors`` the unit eigenvectors of a tridiagonal matrix for ``shifts``.

    The shifted matrix is eliminated from the top and from the bottom. The vector is one at the *twist*, where
    the two leave the least pivot, and spreads from there. A second round starts from its Rayleigh quotient.
    """
    size, stride = len(diagonal), len(shifts)
    zero, one, tiny = spread_double(0.0), spread_double(1.0), spread_double(NEGLIGIBLE)
    upwards = rows_of(scratch)
    downwards, vector = upwards + size, upwards + 2 * size
    for block in range(stride):
        shift, norm = rows_of(shifts)[block], one
        for _ in range(2):
            from_top = from_bottom = zero
            for i in range(size):
                j = size - 1 - i
                below, above = spread_double(beside[i]), spread_double(beside[j - 1])
                upwards[i] = below / (shift - spread_double(diagonal[i]) - from_top)
                downwards[j] = above / (shift - spread_double(diagonal[j]) - from_bottom)
                from_top, from_bottom = below * upwards[i], above * downwards[j]
            twist, least, from_top = zero, spread_double(np.inf), zero
            for i in range(size):
                below = spread_double(beside[i])
                from_bottom = below * downwards[i + 1] if i + 1 < size else zero
                pivot = spread_double(diagonal[i]) - shift + from_top + from_bottom
                better = abs(pivot) < abs(least)
                twist, least = where(better, spread_double(i + 0.0), twist), where(better, pivot, least)
                from_top = below * upwards[i]
            entry = norm = zero
            for i in range(size - 1, -1, -1):
                entry = where(spread_double(i + 0.0) < twist, upwards[i] * entry, one)
                entry = vector[i] = where(abs(entry) < tiny, zero, entry)
            for i in range(size):
                entry = where(twist < spread_double(i + 0.0), downwards[i] * entry, vector[i])
                entry = vector[i] = where(abs(entry) < tiny, zero, entry)
                norm += entry * entry
            shift += least / norm
        column, scale = rows_of(vectors) + block, one / np.sqrt(norm)
        for i in range(size):
            column[i * stride] = vector[i] * scale
