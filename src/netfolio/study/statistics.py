"""Numbers that need several records, or a whole market."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance, sharpe
from netfolio.inference.differences import ROUNDING, Measure, MeasureName
from netfolio.inference.hac import hac_test
from netfolio.inference.methods import compare
from netfolio.inference.multiple import SHARPE
from netfolio.inference.regression import factor_regression
from netfolio.strategies.precision import require_invertible
from netfolio.study.standings import Bootstrap, of_one, sliced


def aligned(*records: Performance, excess: bool = True) -> Array:
    """Excess returns (T, records), or total ones, on the dates that all have."""
    columns = [record.excess if excess else record.returns for record in records]
    if all(record.ledger.index.equals(records[0].ledger.index) for record in records):
        return np.column_stack(columns)
    series = [pd.Series(column, record.ledger.index) for column, record in zip(columns, records, strict=True)]
    return pd.concat(series, axis=1, join="inner").to_numpy()


def p_value(record: Performance, benchmark: Performance, method: str, **options: Any) -> float:
    """Of one record. `Evaluator.test_together` gives those against one benchmark to `p_values` at once."""
    return p_values([record], benchmark, method=method, **options)[0]


def p_values(
    records: Sequence[Performance],
    benchmark: Performance,
    of: MeasureName = "sharpe",
    risk_aversion: float = 3.0,
    excess: bool = True,
    block: int = 5,
    **test: Any,
) -> list[float]:
    """``test`` holds the method and options of `compare`. Accounts that ended in ruin have no test."""
    if benchmark.stopped or any(record.stopped for record in records):
        options = {"of": of, "risk_aversion": risk_aversion, "excess": excess, "block": block, **test}
        untested = [benchmark.stopped or record.stopped for record in records]
        return [
            np.nan if skip else p_value(r, benchmark, **options)
            for r, skip in zip(records, untested, strict=True)
        ]
    returns = aligned(*records, benchmark, excess=excess)
    found = compare(returns[:, :-1], returns[:, -1], Measure(of, risk_aversion), block=block, **test)
    return [comparison.p_value for comparison in found]


def moved(*arguments: Any, function: Callable[..., Any], count: int, pick: str) -> float:
    """``function`` of the second ``count`` records, less that of the first. Any markets follow them."""
    first, second = (function(*arguments[at : at + count], *arguments[2 * count :]) for at in (0, count))
    return second[pick] - first[pick] if pick else second - first


def sharpe_gap(record: Performance, benchmark: Performance) -> float:
    """The difference of annualised Sharpe ratios."""
    return sharpe(record) - sharpe(benchmark)


def precision(benchmark: Performance, *records: Performance) -> dict[str, float]:
    """The months that all share, and the range of the standard errors of the annualised leads."""
    base, *rivals = aligned(benchmark, *records).T
    errors = np.array([hac_test(rival, base, SHARPE).standard_error for rival in rivals])
    spread = np.quantile(errors, [0, 0.5, 1]) * benchmark.periods_in("year") ** 0.5
    named = dict(zip(("se_min", "se_median", "se_max"), spread, strict=True))
    return {"months": len(base) / benchmark.periods_in("month"), **named}


def many_sharpe_ratios(
    *records: Performance, block: int | None, draws: int, seed: int, level: float
) -> dict[str, float]:
    """Tests against the first record, singly and by stepdown, and the model confidence set, on shared draws.

    The p-values are named by position. The counts are of the other records, at the significance ``level``.
    A ruined portfolio is not tested, and is not ahead.
    """
    table = of_one(sliced(records), Bootstrap(block, draws, seed), with_set=True)
    ratios, in_set = table["net_sharpe"].to_numpy(), table["p_set"].to_numpy()
    single, stepdown = (table[name].to_numpy()[1:] for name in ("p_value", "p_stepdown"))
    ahead = ratios[1:] - ratios[0] > ROUNDING * abs(ratios[0])
    columns = (("single", single, 1), ("stepdown", stepdown, 1), ("set", in_set, 0))
    return {f"{name}_{i}": p for name, values, first in columns for i, p in enumerate(values, first)} | {
        "strategies": len(ahead),
        "ahead": ahead.sum(),
        "ahead_singly": (ahead & (single <= level)).sum(),
        "ahead_jointly": (ahead & (stepdown <= level)).sum(),
        "in_set": (in_set[1:] > level).sum(),
    }


def gain_range(*records: Performance) -> dict[str, float]:
    """The least and greatest relative gain in Sharpe ratio of each odd record over the one after it."""
    gains = [sharpe(new) / sharpe(old) - 1 for new, old in zip(records[::2], records[1::2], strict=True)]
    return {"min": min(gains), "max": max(gains)}


def factor_table(record: Performance, factors: Market, index: Market | None = None) -> pd.DataFrame:
    """Excess returns, then the factors. The excess return of an ``index`` replaces the market's."""
    columns = [
        pd.Series(record.excess, record.ledger.index),
        *(series for _, series in factors.dataset.returns.items()),
    ]
    if index is not None:
        columns[1] = pd.Series(index.returns[:, 0] - index.risk_free, index.dates)
    return pd.concat(columns, axis=1, join="inner")


def four_factor_fit(
    record: Performance, factors: Market, index: Market | None = None, *, lags: int
) -> dict[str, float]:
    """Carhart's regression, with alpha a year."""
    table = factor_table(record, factors, index).to_numpy()
    fit = factor_regression(table[:, 0], table[:, 1:], lags)
    names = ["alpha", "beta_mkt", "beta_smb", "beta_hml", "beta_mom"]
    scale = [record.periods_in("year"), 1, 1, 1, 1]
    errors = dict(zip([f"se_{name}" for name in names], fit.standard_errors * scale, strict=True))
    return dict(zip(names, fit.coefficients * scale, strict=True)) | errors | {"r_squared": fit.r_squared}


def extent(market: Market) -> dict[str, float]:
    first, last = market.dates[[0, -1]]
    start = {"start_month": first.month, "start_year": first.year}
    return {"n_assets": len(market.assets), **start, "end_month": last.month, "end_year": last.year}


def asset_moments(market: Market) -> pd.DataFrame:
    """Each asset's annualised mean and volatility over the periods in which portfolios are held."""
    returns, year = market.dataset.returns.iloc[market.starts[0] :], market.dataset.periods_per_year
    return pd.DataFrame({"mean": returns.mean() * year, "volatility": returns.std() * year**0.5})


def asset_ranges(market: Market) -> dict[str, float]:
    ranges = asset_moments(market).agg(["min", "max"]).stack()
    return {f"asset_{moment}_{end}": value for (end, moment), value in ranges.items()}


def cost_quantile(market: Market, level: float) -> float:
    """The quantile of the members' costs, averaged over dates: Ledoit and Wolf (2024), Table 3.1."""
    costs, universe = market.dataset.costs, market.dataset.universe
    assert costs is not None
    members = costs if universe is None else costs.where(universe)
    return float(members.loc[: market.dates[-1]].quantile(level, axis=1).mean())


def equivalent_forms(market: Market, p: float, cost: float, risk_aversion: float) -> dict[str, float]:
    """Proposition 1 of Olivares-Nadal and DeMiguel on the last window, from equal weights."""
    from netfolio.solvers.pnorm import CostlyProblem, equivalence_gaps

    window, _ = market.window(len(market.dates))
    require_invertible(window)
    held, identity = np.full(window.n_assets, 1 / window.n_assets), np.eye(window.n_assets)
    problem = CostlyProblem(window.mean, window.covariance, held, risk_aversion, cost, p, identity)
    return equivalence_gaps(window.returns, problem)
