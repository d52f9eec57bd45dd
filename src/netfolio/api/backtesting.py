"""Walk strategies forward over a caller's returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import pandas as pd

from netfolio.api.significance import DRAWS, compare_performance
from netfolio.api.strategies import Strategies, StrategyLike, label_of, labelled, runnable
from netfolio.backtest import performance
from netfolio.backtest.accounts import keep_ledger
from netfolio.backtest.loop import FALLBACK_PREFIX, walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule
from netfolio.data.given import ByAsset, as_dataset, whole_number
from netfolio.errors import DataError
from netfolio.inference.differences import MIN_RETURNS


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What `run_backtest` found. Rows of weights and trades are dated by the first return that they earn.

    Attributes
    ----------
    summary : DataFrame
        A row a strategy. ``mean``, ``volatility`` and ``sharpe`` are before costs, ``net_sharpe`` after
        them; all are annualised, and in excess of any risk-free rate. ``turnover`` is the mean sum of
        absolute trades at a rebalancing. With a benchmark there is also ``p_value``.
    records : mapping
        Each strategy's accounts, from which the other attributes are read.
    """

    summary: pd.DataFrame
    records: Mapping[str, Performance]

    def __repr__(self) -> str:
        return repr(self.summary)

    @cached_property
    def returns(self) -> pd.DataFrame:
        """Total returns after costs, a column a strategy."""
        return self._table(lambda record: pd.Series(record.returns, record.ledger.index))

    @cached_property
    def gross_returns(self) -> pd.DataFrame:
        """Total returns before costs."""
        return self._table(lambda record: record.ledger["gross"])

    @cached_property
    def turnover(self) -> pd.DataFrame:
        """The sum of absolute trades at each rebalancing. The first portfolio is free, and has no row."""
        return self._table(lambda record: record.ledger["turnover"].dropna())

    @cached_property
    def weights(self) -> dict[str, pd.DataFrame]:
        """Each strategy's weights after each trade, a column an asset."""
        return {name: record.load_holdings().weights for name, record in self.records.items()}

    @cached_property
    def chosen(self) -> dict[str, pd.DataFrame]:
        """The parameters that each strategy chose at each trade, and a column of ones for any fallback."""
        return {name: record.load_holdings().chosen for name, record in self.records.items()}

    @cached_property
    def fallbacks(self) -> pd.DataFrame:
        """At how many dates each strategy's own problem had no solution, and which rule applied."""
        rows = [
            (name, column.removeprefix(FALLBACK_PREFIX), int(count))
            for name, chosen in self.chosen.items()
            for column, count in chosen.count().items()
            if str(column).startswith(FALLBACK_PREFIX)
        ]
        return pd.DataFrame(rows, columns=["strategy", "rule", "dates"])

    @property
    def warnings(self) -> list[str]:
        """Fallbacks and ruin, in words."""
        return [
            f"{name}, at {count} of {len(self.weights[name])} dates: {rule}."
            for name, rule, count in self.fallbacks.itertuples(index=False)
        ] + [
            f"{name} lost all its wealth on {(self.returns[name] <= -1).idxmax():%Y-%m-%d}. "
            "Its figures carry the arithmetic on, but no investor could have earned them."
            for name, record in self.records.items()
            if record.ruined
        ]

    def _table(self, column: Callable[[Performance], pd.Series]) -> pd.DataFrame:
        return pd.DataFrame({name: column(record) for name, record in self.records.items()})


def run_backtest(
    returns: pd.DataFrame,
    strategies: Strategies,
    *,
    window: int,
    cost: float | ByAsset = 0.0,
    risk_free: float | pd.Series | None = None,
    step: int = 1,
    benchmark: StrategyLike | None = None,
    periods_per_year: int | None = None,
    draws: int = DRAWS,
    block: int | None = None,
    seed: int = 0,
    progress: Callable[[range], Iterable[int]] = iter,
) -> Backtest:
    """Form each portfolio from the last ``window`` rows, hold it for ``step`` rows, and pay for each trade.

    Parameters
    ----------
    returns : DataFrame
        Total returns in decimals, indexed by date. An asset can be held once it has a full window.
    strategies : one, a list, or a dict from labels
        Each is a name from `list_strategies`, such as ``"stable-tu-zhou(risk_aversion=5)"``, or a
        function ``(window, held) -> weights``: see `Window`.
    cost : float, Series or dict
        The cost per unit traded in decimals, for all assets or for each.
    risk_free : float or Series, optional
        The return of cash in each period. Strategies then see excess returns.
    benchmark : optional
        One of the labels, or a further strategy. Each net Sharpe ratio is tested against its own by
        `compare_performance`, with ``draws``, ``block`` and ``seed``.
    periods_per_year : int, optional
        By default it is inferred from the dates, which may then have no gap.
    progress : callable
        Wraps the loop over dates: pass ``tqdm`` for a bar.

    Examples
    --------
    >>> result = netfolio.run_backtest(returns, "min-variance", window=60, benchmark="equal-weight")
    >>> list(result.summary.index), list(result.summary.columns[-3:])
    (['min-variance', 'equal-weight'], ['net_sharpe', 'turnover', 'p_value'])
    >>> len(result.returns) == len(result.weights["min-variance"]) == len(returns) - 60
    True
    """
    dataset, flat_cost = as_dataset(returns, cost, risk_free, periods_per_year)
    schedule = Schedule(
        whole_number("window", window, 2), whole_number("step", step, 1), excess=risk_free is not None
    )
    named = labelled(strategies)
    if benchmark is not None:
        benchmark = _include(named, benchmark)
    rules = {
        name: runnable(rule, flat_cost, dataset.periods_per_year, schedule) for name, rule in named.items()
    }
    market = Market(dataset, schedule)
    market.require_periods(2 if benchmark is None else MIN_RETURNS)

    holdings = walk_forward(market, rules, progress)
    records = {
        name: Performance(
            market,
            keep_ledger(market, held.weights.to_numpy()),
            partial(holdings.__getitem__, name),
            flat_cost if dataset.costs is None else None,
        )
        for name, held in holdings.items()
    }
    summary = pd.DataFrame(map(_measures, records.values()), pd.Index(list(records), name="strategy"))
    if benchmark is not None:
        test = partial(compare_performance, draws=draws, block=block, seed=seed)
        summary["p_value"] = pd.Series(_p_values(records, benchmark, test), dtype=float)
    return Backtest(summary, records)


def _include(named: dict[str, StrategyLike], benchmark: StrategyLike) -> str:
    """The benchmark's label, after adding it to the strategies unless it is among them."""
    if isinstance(benchmark, str) and benchmark in named:
        return benchmark
    for label, strategy in named.items():
        if strategy == benchmark:
            return label
    label = "benchmark" if label_of(benchmark) in named else label_of(benchmark)
    named[label] = benchmark
    return label


def _measures(net: Performance) -> dict[str, float]:
    gross = Performance(net.market, net.ledger, net.load_holdings, 0.0)
    return {
        "mean": performance.mean(gross),
        "volatility": performance.volatility(gross),
        "sharpe": performance.sharpe(gross),
        "net_sharpe": performance.sharpe(net),
        "turnover": performance.turnover(net),
    }


def _p_values(records: Mapping[str, Performance], benchmark: str, test: Callable) -> dict[str, float]:
    p_values = {}
    for name, record in records.items():
        try:
            if name != benchmark:
                p_values[name] = test(pd.Series(record.excess), pd.Series(records[benchmark].excess)).p_value
        except DataError as error:
            raise DataError(f"{name} cannot be tested against {benchmark}. {error}") from error
    return p_values
