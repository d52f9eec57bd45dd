"""Many series at once, on shared bootstrap draws."""

from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array, Mask
from netfolio.inference.bootstrap import Resamples, tail_share
from netfolio.inference.differences import (
    PERCENT,
    SAME,
    Comparison,
    Measure,
    indistinguishable,
    moment_rows,
    require_testable,
)
from netfolio.inference.hac import estimates

SHARPE = Measure("sharpe")


@dataclass(frozen=True, eq=False)
class SharpeTests:
    """An entry for each rival. ``p_value`` is that of a single studentised test.

    The critical values, in standard errors, are at 5%: of that test, and of the stepdown's first step.
    """

    difference: Array
    standard_error: Array
    p_value: Array
    adjusted_p_value: Array
    critical_value: Array
    joint_critical_value: Array


def _studentised(
    returns: Array, benchmark: Array, measure: Measure, resamples: Resamples
) -> tuple[Array, ...]:
    """For each rival: the difference, its error, the statistic, its draws, and the p-value."""
    from netfolio.inference.block_kernel import many_studentised_draws

    distinct = np.array([not indistinguishable(series, benchmark) for series in returns.T])
    differences, errors, observed = np.zeros((3, len(distinct)))
    if distinct.any():
        tables = [moment_rows(series, benchmark) for series in returns.T[distinct]]
        differences[distinct], errors[distinct] = estimates(tables, measure)
        observed[distinct] = np.abs(differences[distinct]) / errors[distinct]
    draws = many_studentised_draws(returns, benchmark, measure, differences, resamples)
    draws[observed == 0] = 0
    single = np.array([tail_share(row, value) for row, value in zip(draws, observed, strict=True)])
    return differences, errors, observed, draws, single


def studentised_tests(
    returns: Array, benchmark: Array, measure: Measure, resamples: Resamples
) -> list[Comparison]:
    """The studentised circular block bootstrap of every column of ``returns`` against ``benchmark``."""
    differences, errors, _, _, p_values = _studentised(returns, benchmark, measure, resamples)
    return list(map(Comparison, measure.in_decimals(differences), measure.in_decimals(errors), p_values))


@np.errstate(divide="ignore", invalid="ignore")
def plain_tests(returns: Array, benchmark: Array, measure: Measure, resamples: Resamples) -> list[Comparison]:
    """The bootstrap of the differences themselves. Under heavy tails it rejects too often."""
    series = PERCENT * np.column_stack([returns, benchmark])
    require_testable(series)
    rows = np.hstack([series, series**2])
    whole, drawn = rows.mean(axis=0), resamples.average(resamples.block_means(rows))
    last = returns.shape[1]
    tests = []
    for at in range(last):
        moments = [at, last, last + 1 + at, 2 * last + 1]
        difference = float(measure.difference(whole[moments], len(rows))[0])
        draws = measure.difference(drawn[moments], resamples.length)[0]
        error = float(draws[np.isfinite(draws)].std())
        p_value = tail_share(np.abs(draws - difference), abs(difference))
        found = Comparison(measure.in_decimals(difference), measure.in_decimals(error), p_value)
        tests.append(SAME if indistinguishable(returns[:, at], benchmark) else found)
    return tests


def sharpe_tests(returns: Array, benchmark: Array, resamples: Resamples) -> SharpeTests:
    """Two-sided tests of every column of ``returns`` against ``benchmark``, singly and by stepdown.

    A series of NaN stands for a ruined portfolio. It gets NaN, and stays out of the stepdown, where the wild
    draws of its statistic would blunt every other test.
    """
    sound = np.asarray(~np.isnan(returns).all(axis=0) & ~np.isnan(benchmark).all())
    if not sound.any():
        return SharpeTests(*np.full((6, returns.shape[1]), np.nan))
    differences, errors, observed, draws, _ = _studentised(returns[:, sound], benchmark, SHARPE, resamples)
    return joint_tests(sound, differences, errors, observed, draws)


def _critical(draws: Array) -> Array:
    """What a statistic must exceed for a p-value of at most 5%. An undefined draw counts as large."""
    rank = draws.shape[-1] - max(int(0.05 * (draws.shape[-1] + 1)), 1)
    return np.partition(draws, rank, axis=-1)[..., rank]


def joint_tests(sound: Mask, differences: Array, errors: Array, observed: Array, draws: Array) -> SharpeTests:
    """From the statistics of the ``sound`` rivals and their draws (rivals, draws). The others get NaN."""
    single = [tail_share(row, value) for row, value in zip(draws, observed, strict=True)]
    joint = np.full(len(observed), _critical(draws.max(axis=0)))
    results = np.full((6, len(sound)), np.nan)
    results[:, sound] = differences, errors, single, _stepdown(observed, draws), _critical(draws), joint
    return SharpeTests(*results)


def _stepdown(observed: Array, draws: Array) -> Array:
    """Romano and Wolf (2005, 2016)."""
    order = np.argsort(observed, kind="stable")
    largest, raw = np.zeros(draws.shape[1]), np.empty(len(order))
    for step, column in enumerate(order):
        raw[step] = tail_share(np.maximum(largest, draws[column], out=largest), observed[column])
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[::-1])[::-1]
    return adjusted


@np.errstate(divide="ignore", invalid="ignore")
def confidence_set_p_values(returns: Array, resamples: Resamples) -> Array:
    """Hansen, Lunde and Nason's (2011) model confidence set for the highest Sharpe ratio.

    It uses their range statistic. The set at level 1 - a holds the columns whose p-value exceeds a. A series
    of NaN stands for a ruined portfolio, which is not the best: its p-value is 0.
    """
    sound = ~np.isnan(returns).all(axis=0)
    if not sound.all():
        p_values = np.zeros(returns.shape[1])
        if sound.any():
            p_values[sound] = confidence_set_p_values(returns[:, sound], resamples)
        return p_values
    require_testable(returns)
    blocks = [resamples.average(resamples.block_means(power)) for power in (returns, returns**2)]
    sharpe = SHARPE.evaluate(returns.mean(axis=0), np.mean(returns**2, axis=0), len(returns))[0]
    noise = SHARPE.evaluate(blocks[0], blocks[1], resamples.length)[0] - sharpe[:, None]
    return best_set_p_values(sharpe, noise)


@np.errstate(divide="ignore", invalid="ignore")
def best_set_p_values(sharpe: Array, noise: Array) -> Array:
    """The same from the estimates, and from the bootstrap's deviations (estimates, draws) from them."""
    defined = noise[:, np.isfinite(noise).all(axis=0)]
    errors = np.array([np.sqrt(np.mean((defined - row) ** 2, axis=1)) for row in defined])
    errors[errors < 1e-10] = np.inf  # a column cannot be told from itself, or from a copy
    shortfall = (sharpe - sharpe[:, None]) / errors

    remaining, order, statistics = list(range(len(sharpe))), [], []
    while remaining:
        worst = shortfall[np.ix_(remaining, remaining)].max(axis=1)
        statistics.append(worst.max())
        order.append(remaining.pop(int(worst.argmax())))
    # Putting columns back in reverse order gives each step's largest gap from the last step's.
    largest, raw = np.zeros(noise.shape[1]), np.empty(len(order))
    for step in reversed(range(len(order))):
        column, rest = order[step], order[step:]
        gaps = np.abs(noise[rest] - noise[column]) / errors[column, rest, None]
        largest = np.maximum(largest, gaps.max(axis=0))
        raw[step] = tail_share(largest, statistics[step])
    p_values = np.empty(len(order))
    p_values[order] = np.maximum.accumulate(raw)
    return p_values
