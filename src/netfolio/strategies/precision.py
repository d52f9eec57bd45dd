"""The inverse of a window's covariance matrix."""

import numpy as np

from netfolio.arrays import Array, read_only
from netfolio.errors import StrategyError
from netfolio.strategies.window import Window

SINGULAR = 1e-12  # eigenvalues below this share of the largest count as zero
WELL_CONDITIONED = 1e8  # a condition number up to which the eigenvalues need not be looked at


def is_singular(window: Window) -> bool:
    values = window.spectrum[0]
    return bool(values[0] <= SINGULAR * values[-1])


def require_invertible(window: Window) -> None:
    """Refuse a singular covariance matrix, saying why it is singular."""
    if not is_singular(window):
        return
    remedy = "Use a longer window, fewer assets or a shrinkage strategy."
    if window.n_assets < window.n_periods:
        direction = np.abs(window.spectrum[1][:, 0])
        involved = ", ".join(map(str, window.assets[direction > direction.max() / 10][:5]))
        remedy = f"Leave out an asset that is constant or repeats others: look at {involved}."
    raise StrategyError(
        f"the covariance matrix of N={window.n_assets} assets over T={window.n_periods} periods "
        f"is singular. {remedy}"
    )


def precision(window: Window, pseudo_inverse: bool = False) -> Array:
    """The inverse or, if allowed, the Moore-Penrose inverse: Kourtis, Dotsis and Markellos (2012), eq. 29."""
    inverse = window.shared(_plain_inverse)
    if inverse is not None:
        return inverse
    if not pseudo_inverse or window.n_assets < window.n_periods:
        require_invertible(window)
    return window.shared(_invert)


def _plain_inverse(window: Window) -> Array | None:
    """None unless the matrix is positive definite and far from singular. The traces bound its condition."""
    try:
        np.linalg.cholesky(window.covariance)
        inverse: Array = np.linalg.inv(window.covariance).astype(float, copy=False)
    except np.linalg.LinAlgError:
        return None
    condition = window.covariance.trace() * np.abs(inverse.diagonal()).sum()
    return read_only(inverse) if condition < WELL_CONDITIONED else None


def _invert(window: Window) -> Array:
    values, vectors = window.spectrum
    kept = values > SINGULAR * values[-1]
    return read_only((vectors[:, kept] / values[kept]) @ vectors[:, kept].T)
