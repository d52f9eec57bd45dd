"""``python -m benchmarks.simulations``: how often the tests err, where the truth is known."""

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance, sharpe, variance
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.inference.bootstrap import circular_blocks, slipped_blocks, stationary_blocks
from netfolio.inference.differences import Measure
from netfolio.inference.multiple import confidence_set_p_values, plain_tests
from netfolio.inference.pooled import pooled_test
from netfolio.scoring.effects import LOG_RATIO, SHARPE, Scale
from netfolio.study.influence import contributions
from netfolio.study.standings import Bootstrap, Slice, of_one, of_several

REPETITIONS, DRAWS, LEVEL = 2000, 499, 0.05


def returns(random: np.random.Generator, months: int, count: int) -> Array:
    """Series alike in law: correlated at 0.8, with t(6) tails and a common, persistent volatility."""
    level = np.convolve(random.normal(0, 0.12, months + 59), 0.9 ** np.arange(60), "valid")
    shocks = 0.8**0.5 * random.standard_t(6, (months, 1)) + 0.2**0.5 * random.standard_t(6, (months, count))
    return 0.006 + 0.03 * np.exp(level)[:, None] * shocks


def pooled_size(months: int, random: np.random.Generator) -> list[float]:
    """Two datasets, one of them shorter by a third, each with two strategies against a benchmark."""
    dates = pd.date_range("1970-01-31", periods=months, freq="ME")
    market, rejected = Market(Dataset(pd.DataFrame(0.0, dates, ["A"]), 12), Schedule(0)), []
    shares = [0.25, 0.25, -0.5] * 2
    for repetition in range(REPETITIONS):
        table = pd.DataFrame(returns(random, months, 6), dates)
        ledgers = [
            pd.DataFrame({"gross": table[at], "turnover": 0.0})[months // 3 * (at > 2) :] for at in table
        ]
        pairs = [
            (share, Performance(market, ledger, NotImplemented, 0.0))
            for share, ledger in zip(shares, ledgers, strict=True)
        ]
        row = []
        for measure, scale in ((sharpe, Scale(SHARPE)), (variance, Scale(LOG_RATIO))):
            parts = pd.concat([contributions(measure, record) for _, record in pairs], axis=1, sort=True)
            errors = parts.fillna(0) @ [share * scale.slope(measure(record)) for share, record in pairs]
            effect = sum(share * scale.of(measure(record)) for share, record in pairs)
            row.append(pooled_test(effect, errors.to_numpy(), repetition, DRAWS).p_value < LEVEL)
        rejected.append(row)
    return list(np.mean(rejected, axis=0))


def coverage(months: int, random: np.random.Generator) -> list[float]:
    """Of sixteen equally good strategies: how often the set holds all, and how often a given one."""
    kept = np.array(
        [
            confidence_set_p_values(returns(random, months, 16), circular_blocks(months, 5, DRAWS, at))
            > LEVEL
            for at in range(REPETITIONS)
        ]
    )
    return [kept.all(axis=1).mean(), kept.mean()]


def slipped_size(months: int, random: np.random.Generator) -> list[float]:
    schemes = [scheme(months, 5, DRAWS, 0) for scheme in (stationary_blocks, slipped_blocks)]
    pairs = (returns(random, months, 2).T for _ in range(REPETITIONS))
    p_values = [
        [plain_tests(a[:, None], b, Measure("variance"), each)[0].p_value for each in schemes]
        for a, b in pairs
    ]
    return list(np.mean(np.array(p_values) < LEVEL, axis=0))


def leaderboard_errors(months: int, random: np.random.Generator) -> list[float]:
    """Thirty entrants no better than the benchmark, on four datasets that share their factor."""
    dates = pd.date_range("1970-01-31", periods=months, freq="ME")
    market = Market(Dataset(pd.DataFrame(0.0, dates, ["A"]), 12), Schedule(0))
    calendar = Performance(market, pd.DataFrame({"gross": 0.0, "turnover": 0.0}, dates), NotImplemented, 0.0)
    field, rows, ruined = [calendar, *[None] * 30], np.ones(months, bool), np.zeros(31, bool)
    rejected = []
    for seed in range(REPETITIONS // 2):
        parts = [Slice(field, rows, own, ruined) for own in np.hsplit(returns(random, months, 4 * 31), 4)]
        bootstrap = Bootstrap(draws=DRAWS, seed=seed)
        row = []
        for table in (of_one(parts[0], bootstrap), of_several(parts, bootstrap)):
            row += [(table["p_value"][1:] <= LEVEL).mean(), (table["p_stepdown"] <= LEVEL).any()]
        rejected.append(row)
    return list(np.mean(rejected, axis=0))


def main() -> None:
    for title, simulate, lengths in (
        (
            "Leaderboard: size and family-wise error, on one dataset and pooled",
            leaderboard_errors,
            (132, 540),
        ),
        ("Size of the pooled test: Sharpe ratio, variance", pooled_size, (132, 480)),
        ("Coverage of the 95% confidence set: all, a given one", coverage, (132, 480)),
        ("Size of the variance test: stationary, slipped", slipped_size, (132, 480)),
    ):
        for months in lengths:
            shares = ", ".join(f"{share:.1%}" for share in simulate(months, np.random.default_rng(months)))
            print(f"{title}; {months} months: {shares}", flush=True)


if __name__ == "__main__":
    main()
