"""The bootstrap tests of one pair in plain NumPy, which the batched and compiled ones must equal."""

import numpy as np

from netfolio.arrays import Array
from netfolio.inference.bootstrap import Resamples, tail_share
from netfolio.inference.differences import SAME, Comparison, Measure, indistinguishable, moment_rows
from netfolio.inference.hac import TINY, Kernel, estimate

UPPER = np.triu_indices(4)


@np.errstate(divide="ignore", invalid="ignore")
def studentised_draws(rows: Array, measure: Measure, resamples: Resamples) -> Array:
    """|difference* - difference| / se* for each draw: Ledoit and Wolf (2008), section 3.2.2."""
    n, centre = len(rows), rows.mean(axis=0)
    blocks = resamples.block_means(rows - centre)
    averages = resamples.average(np.hstack([blocks, blocks[:, UPPER[0]] * blocks[:, UPPER[1]]]))
    shift = averages[:4]
    differences, gradient = measure.difference(centre[:, None] + shift, resamples.length)
    spread = -(np.sum(gradient * shift, axis=0) ** 2)
    for i, j, product in zip(*UPPER, averages[4:], strict=True):
        spread += (1 if i == j else 2) * gradient[i] * gradient[j] * product
    errors = np.sqrt(np.maximum(spread, TINY) * resamples.block / (n - 4))
    return np.abs(differences - measure.difference(centre, n)[0]) / errors


def studentised_test(
    first: Array, second: Array, measure: Measure, resamples: Resamples, kernel: Kernel = "parzen"
) -> Comparison:
    """The studentised circular block bootstrap; two-sided."""
    if indistinguishable(first, second):
        return SAME
    rows = moment_rows(first, second)
    difference, error = estimate(rows, measure, kernel=kernel)
    p_value = tail_share(studentised_draws(rows, measure, resamples), abs(difference) / error)
    return Comparison(measure.in_decimals(difference), measure.in_decimals(error), p_value)


@np.errstate(divide="ignore", invalid="ignore")
def plain_test(first: Array, second: Array, measure: Measure, resamples: Resamples) -> Comparison:
    """The bootstrap of the difference itself, not studentised; two-sided.

    Under heavy tails it rejects too often, which is the reason for `studentised_test`.
    """
    if indistinguishable(first, second):
        return SAME
    rows = moment_rows(first, second)
    difference = float(measure.difference(rows.mean(axis=0), len(rows))[0])
    draws = measure.difference(resamples.average(resamples.block_means(rows)), resamples.length)[0]
    p_value = tail_share(np.abs(draws - difference), abs(difference))
    error = float(draws[np.isfinite(draws)].std())
    return Comparison(measure.in_decimals(difference), measure.in_decimals(error), p_value)
