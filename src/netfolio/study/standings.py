"""Many portfolios against a benchmark, by period and cost. Every such comparison is made here."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from netfolio.arrays import Array, Mask
from netfolio.backtest.performance import Performance
from netfolio.inference.bootstrap import Resamples, circular_blocks
from netfolio.inference.differences import MIN_RETURNS
from netfolio.inference.methods import block_length
from netfolio.inference.multiple import SharpeTests, best_set_p_values, confidence_set_p_values, sharpe_tests
from netfolio.inference.pooled import pooled_tests

POOLED = "pooled"
RISK_AVERSION = 3.0
POWER = 0.8416  # the normal quantile at which a test rejects four times in five
HIGHEST_COST = 0.1  # beyond which a break-even cost counts as infinite
RISKLESS = 1e-13  # a smaller standard deviation is rounding
MEASURES = ["net_sharpe", "cer", "alpha", "turnover"]

Field = Sequence[Performance | None]
"""The records on one dataset, the benchmark's first. None is a strategy that has no weights there."""


@dataclass(frozen=True)
class Bootstrap:
    """Circular blocks of returns; by default their length is the cube root of the number of returns."""

    block: int | None = None
    draws: int = 4999
    seed: int = 0

    def of(self, n_periods: int) -> Resamples:
        return circular_blocks(n_periods, block_length(n_periods, self.block), self.draws, self.seed)


@dataclass(frozen=True, eq=False)
class Slice:
    """Some rows of one dataset's accounts, at one cost. ``excess`` is NaN for a portfolio that is out."""

    field: Field
    rows: Mask
    excess: Array
    ruined: Mask

    @property
    def benchmark(self) -> Performance:
        assert self.field[0] is not None
        return self.field[0]

    @property
    def year(self) -> float:
        return self.benchmark.periods_in("year")

    @property
    def testable(self) -> Array:
        """``excess``, with NaN also for a portfolio that bears no risk."""
        return np.where(self.excess.std(axis=0) > RISKLESS, self.excess, np.nan)


def sliced(field: Field, rows: Mask | None = None) -> Slice:
    """A portfolio is ruined in a period if it has lost all its wealth by the end of it."""
    assert field[0] is not None
    rows = np.ones(len(field[0].ledger), bool) if rows is None else rows
    last = np.flatnonzero(rows)[-1]
    ruined = np.array([bool(record and record.ruin is not None and record.ruin <= last) for record in field])
    excess = np.full((rows.sum(), len(field)), np.nan)
    for column, record in enumerate(field):
        if record and not ruined[column]:
            excess[:, column] = record.excess[rows]
    return Slice(field, rows, excess, ruined)


def _paid_turnover(record: Performance) -> Array:
    """That of the trade at the end of each row; NaN where there is none."""
    return np.append(record.ledger["turnover"].to_numpy()[1:], np.nan)


def _measures(part: Slice) -> pd.DataFrame:
    """A year's, but for turnover, which is a month's."""
    mean, variance = part.excess.mean(axis=0), part.excess.var(axis=0, ddof=1)
    alpha = np.full(len(mean), np.nan)
    market = part.benchmark.market_excess
    if market is not None:
        centred = market[part.rows] - market[part.rows].mean()
        alpha = mean - centred @ part.excess / (centred @ centred) * market[part.rows].mean()
    trades_a_month = part.benchmark.periods_in("month") / part.benchmark.market.schedule.step
    trades = [
        pd.Series(_paid_turnover(record)[part.rows]).mean() if record else np.nan for record in part.field
    ]
    columns = {
        "net_sharpe": part.year**0.5 * mean / part.testable.std(axis=0, ddof=1),
        "cer": part.year * (mean - RISK_AVERSION / 2 * variance),
        "alpha": part.year * alpha,
        "turnover": np.where(part.ruined, np.nan, trades) * trades_a_month,
        "ruined": part.ruined,
    }
    return pd.DataFrame(columns)


def _test_columns(tests: SharpeTests, scale: float) -> pd.DataFrame:
    """The benchmark's row is left empty."""
    error = scale * tests.standard_error
    columns = {
        "se": error,
        "p_value": tests.p_value,
        "p_stepdown": tests.adjusted_p_value,
        "margin": tests.critical_value * error,
        "detectable": (tests.joint_critical_value + POWER) * error,
    }
    return pd.DataFrame(columns, index=range(1, len(error) + 1))


def of_one(part: Slice, bootstrap: Bootstrap | None, with_set: bool = False) -> pd.DataFrame:
    """A row for each record of one dataset: Ledoit and Wolf (2008), with Romano and Wolf's stepdown."""
    table, returns = _measures(part), part.testable
    if bootstrap is None or len(returns) < MIN_RETURNS:
        return table
    resamples = bootstrap.of(len(returns))
    table = table.join(_test_columns(sharpe_tests(returns[:, 1:], returns[:, 0], resamples), part.year**0.5))
    return table.assign(p_set=confidence_set_p_values(returns, resamples)) if with_set else table


def _influence(part: Slice) -> pd.DataFrame:
    """What each calendar month adds to the error of each annualised Sharpe ratio, to first order."""
    returns = part.testable
    scores = (returns - returns.mean(axis=0)) / returns.std(axis=0)
    ratios = returns.mean(axis=0) / returns.std(axis=0)
    by_row = part.year**0.5 * (scores - ratios / 2 * (scores**2 - 1)) / len(returns)
    months = part.benchmark.ledger.index[part.rows].to_numpy().astype("datetime64[M]").astype(int)
    return pd.DataFrame(by_row).groupby(months).sum()


def of_several(parts: Sequence[Slice], bootstrap: Bootstrap, with_set: bool = False) -> pd.DataFrame:
    """The means over datasets, tested on blocks of calendar time that are drawn for all at once."""
    tables = [_measures(part) for part in parts]
    table = pd.DataFrame(np.mean([own[MEASURES] for own in tables], axis=0), columns=MEASURES)
    table["ruined"] = np.any([part.ruined for part in parts], axis=0)
    errors = pd.concat(map(_influence, parts)).groupby(level=0).sum().to_numpy() / len(parts)
    if len(errors) < MIN_RETURNS:
        return table
    ratios, resamples = table["net_sharpe"].to_numpy(), bootstrap.of(len(errors))
    tests = pooled_tests(ratios[1:] - ratios[0], errors[:, 1:] - errors[:, :1], resamples)
    table = table.join(_test_columns(tests, 1.0))
    if with_set:
        sound = np.isfinite(ratios)
        noise = resamples.average(resamples.block_means(len(errors) * errors[:, sound]))
        table["p_set"] = 0.0
        table.loc[sound, "p_set"] = best_set_p_values(ratios[sound], noise)
    return table


def _sharpe_by_cost(record: Performance, rows: Mask) -> Callable[[float], float]:
    """Net returns are linear in the cost, so five moments give every ratio. Under ruin it is NaN."""
    gross, trades = record.ledger["gross"].to_numpy(), np.nan_to_num(_paid_turnover(record))
    so_far = slice(np.flatnonzero(rows)[-1] + 1)
    largest_trade = trades[so_far].max() if gross[so_far].min() > -1 else np.inf
    pair = np.array([gross - record.risk_free, (1 + gross) * trades])[:, rows]
    (free, drag), ((risk, joint), (_, drag_risk)) = pair.mean(axis=1), np.cov(pair)
    year = record.periods_in("year")

    def ratio(cost: float) -> float:
        variance = risk - 2 * cost * joint + cost**2 * drag_risk
        if largest_trade == np.inf or cost * largest_trade >= 1 or not variance > RISKLESS**2:
            return np.nan
        return (free - cost * drag) * (year / variance) ** 0.5

    return ratio


def _break_even(rival: Sequence[Callable], benchmark: Sequence[Callable], limit: float) -> float:
    from scipy.optimize import brentq

    def lead(cost: float) -> float:
        own, other = (sum(ratio(cost) for ratio in side) for side in (rival, benchmark))
        if np.isnan(own):
            return -1.0
        return 1.0 if np.isnan(other) else own - other

    grid = np.linspace(0, limit, 101)
    behind = next((index for index, cost in enumerate(grid) if lead(cost) <= 0), None)
    if behind is None:
        return np.inf
    return float(brentq(lead, grid[behind - 1], grid[behind])) if behind else 0.0


def break_even_cost(record: Performance, benchmark: Performance, limit: float = HIGHEST_COST) -> float:
    """The lowest cost at which the benchmark's net Sharpe ratio is no lower; infinite beyond ``limit``."""
    rows = np.ones(len(record.ledger), bool)
    return _break_even([_sharpe_by_cost(record, rows)], [_sharpe_by_cost(benchmark, rows)], limit)


def _break_evens(fields: Sequence[Field], rows: Sequence[Mask]) -> list[float]:
    """In basis points, of the mean Sharpe ratio over the datasets."""
    curves = [
        [_sharpe_by_cost(record, own) for record, own in zip(records, rows, strict=True) if record]
        for records in zip(*fields, strict=True)
    ]
    complete = len(fields)
    found = (
        _break_even(own, curves[0], HIGHEST_COST) if len(own) == complete else np.nan for own in curves[1:]
    )
    return [np.nan, *(10_000 * cost for cost in found)]


def _periods(fields: Sequence[Field], split: str | None) -> Iterator[tuple[str, list[Mask]]]:
    """Those in which every dataset has some returns."""
    dates = [field[0].ledger.index for field in fields if field[0]]
    yield "all", [np.ones(len(own), bool) for own in dates]
    if split:
        since = [np.asarray(own >= pd.Timestamp(split)) for own in dates]
        for period, rows in (("before", [~own for own in since]), ("since", since)):
            if all(own.sum() > 1 for own in rows):
                yield period, rows


def _charged(record: Performance | None, cost_bp: float | None, flat_bp: float) -> Performance | None:
    """None is the dataset's own costs, where it has some."""
    if record is None:
        return None
    if cost_bp is None:
        return replace(record, cost=flat_bp / 10_000 if record.market.dataset.costs is None else None)
    return replace(record, cost=cost_bp / 10_000)


@dataclass(frozen=True, eq=False)
class Standings:
    """A row for each period, cost and strategy. A cell picks from it by `pick`."""

    frame: pd.DataFrame

    @cached_property
    def _rows(self) -> dict[str, int]:
        places = zip(self.frame["period"], self.frame["cost_bp"], self.frame["strategy"], strict=True)
        return {pick("", *place): row for row, place in enumerate(places)}

    def __getitem__(self, picked: str) -> float:
        column, _, place = picked.partition("|")
        return self.frame[column].iat[self._rows[f"|{place}"]]


def pick(column: str, period: str, cost_bp: float | None, strategy: str) -> str:
    """The name of one number of `Standings`."""
    return f"{column}|{period}|{np.nan if cost_bp is None else cost_bp:g}|{strategy}"


def standings(
    *records: Performance | None,
    labels: Sequence[str],
    costs_bp: Sequence[float | None],
    flat_bp: float,
    split: str | None,
    bootstrap: Bootstrap,
) -> Standings:
    """Of one dataset or, if the records run through ``labels`` several times, of the mean over datasets.

    The first label is the benchmark's. The first cost is the headline, at which the model confidence set is
    found. A cost of None charges the datasets' own costs, and ``flat_bp`` where there are none.
    """
    fields = [records[first : first + len(labels)] for first in range(0, len(records), len(labels))]
    charged: Mapping[float | None, list[Field]] = {
        cost_bp: [[_charged(record, cost_bp, flat_bp) for record in field] for field in fields]
        for cost_bp in costs_bp
    }
    tables = []
    for period, rows in _periods(fields, split):
        even = _break_evens(fields, rows)
        for cost_bp in costs_bp:
            parts = list(map(sliced, charged[cost_bp], rows))
            with_set = cost_bp == costs_bp[0] and period == "all"
            if len(parts) > 1:
                table = of_several(parts, bootstrap, with_set)
            else:
                table = of_one(parts[0], bootstrap, with_set)
            difference = table["net_sharpe"] - table["net_sharpe"][0]
            place = {"period": period, "cost_bp": np.nan if cost_bp is None else float(cost_bp)}
            tables.append(table.assign(**place, strategy=labels, difference=difference, break_even_bp=even))
    tested = ["se", "p_value", "p_stepdown", "margin", "detectable", "p_set"]
    frame = pd.concat(tables, ignore_index=True)
    return Standings(frame.reindex(columns=frame.columns.union(tested, sort=False)))
