"""One date of Ledoit and Wolf (2024) at full size: the solver against cvxpy, and GARCH against arch."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import cvxpy as cp
import numpy as np
from arch import arch_model
from scipy.stats import gmean

from benchmarks.inputs import thousand_stocks
from benchmarks.timing import Measurement, timed
from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.estimators.garch import filter_garch, fit_garch
from netfolio.estimators.garch_kernels import MAX_PERSISTENCE
from netfolio.solvers.large import SharedRisk, solve_large
from netfolio.solvers.problem import Problem
from netfolio.solvers.reference import model_constraints
from netfolio.strategies.penalised import PENALTIES, Penalised

ALLOWED = 1e-7
SOLVERS: dict[str, dict[str, Any]] = {
    "CLARABEL": {"tol_gap_abs": 1e-10, "max_threads": 1},
    "OSQP": {"eps_abs": 1e-8, "eps_rel": 1e-8, "polishing": True, "max_iter": 50_000, "time_limit": 5},
    "SCS": {"eps": 1e-9, "time_limit_secs": 5},
}


def _formulations() -> Iterator[list[Problem]]:
    """The problems of the last date, from the holdings that each portfolio has reached."""
    market = Market(thousand_stocks(), Schedule(1260, 21))
    window, members = market.window(market.starts[-1])
    for markowitz, max_gross in product((False, True), (None, 1.6)):
        rules = {str(k): Penalised(penalty=k, markowitz=markowitz, max_gross=max_gross) for k in PENALTIES}
        holdings = walk_forward(market, rules)
        held = [market.drift_all(each.weights.to_numpy()[:-1])[-1, members] for each in holdings.values()]
        yield [rule.problem(window, weights) for rule, weights in zip(rules.values(), held, strict=True)]


def _cvxpy(problems: Sequence[Problem], solver: str) -> Iterator[tuple[float, float]]:
    """Seconds and objective of each problem. The parametrised model is compiled before the clock starts."""
    first, n = problems[0], len(problems[0].risk)
    weights, trades, held, penalty = (
        cp.Variable(n),
        cp.Variable(n),
        cp.Parameter(n),
        cp.Parameter(n, nonneg=True),
    )
    scale = n / np.trace(first.risk)
    objective = cp.quad_form(weights, cp.psd_wrap(scale * first.risk)) / 2 + penalty @ cp.abs(trades)
    model = cp.Problem(
        cp.Minimize(objective),
        [trades == weights - held, *model_constraints(weights, None, first.constraints)],
    )
    model.get_problem_data(solver)
    for problem in problems:
        held.value, penalty.value = problem.held, scale * problem.penalty * np.ones(n)
        seconds, _ = timed(partial(model.solve, solver, warm_start=True, **SOLVERS[solver]))
        found = np.asarray(weights.value, float)
        yield seconds, np.inf if problem.constraints.broken(found, problem.held) else problem.objective(found)


def solve() -> Measurement:
    """For each problem the peer's time is that of its fastest solver with an accurate answer."""
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    ours, theirs, gaps = [], [], []
    for problems in _formulations():
        shared = SharedRisk(problems[0].risk)
        inversion, _ = timed(lambda risk=shared: (risk.factor, risk.rough))  # type: ignore[misc]
        tries = zip(*(list(_cvxpy(problems, solver)) for solver in SOLVERS), strict=True)
        for problem, tried in zip(problems, tries, strict=True):
            seconds, solution = timed(partial(solve_large, problem, shared=shared), 3)
            value, best = problem.objective(solution.weights), min(objective for _, objective in tried)
            ours.append(seconds + inversion / (4 * len(problems)))
            theirs.append(min(time for time, objective in tried if objective <= best * (1 + ALLOWED)))
            gaps.append(abs(value / best - 1))
    return Measurement("cvxpy", gmean(theirs), gmean(ours), max(gaps), ALLOWED)


def garch() -> Measurement:
    """The gap is how much higher arch's fit makes the log-likelihood of a day."""
    market = Market(thousand_stocks(), Schedule(1260, 21))
    shocks = 100 * market.window(market.starts[-1])[0].deviations
    seconds, fit = timed(partial(fit_garch, shocks, demean=False), 3)

    def with_arch() -> list[Any]:
        models = (arch_model(series, mean="zero", rescale=False) for series in shocks.T)
        return [model.fit(disp="off", show_warning=False).params for model in models]

    peer_seconds, parameters = timed(with_arch)
    omega, alpha, beta = np.array(parameters).T.copy()
    # arch allows a unit root, which the authors' bound rules out.
    theirs = filter_garch(shocks, omega, alpha, np.minimum(beta, MAX_PERSISTENCE - alpha))
    return Measurement(
        "arch", peer_seconds, seconds, (theirs.log_likelihood - fit.log_likelihood).max() / len(shocks), 1e-4
    )
