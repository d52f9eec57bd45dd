"""What a backtest found, as tables and charts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from netfolio.backtest import performance
from netfolio.backtest.loop import FALLBACK_PREFIX
from netfolio.backtest.performance import Performance
from netfolio.backtest.remarks import always_levered, assets_held, market_warnings
from netfolio.errors import ConfigError
from netfolio.study import series
from netfolio.study.pictures import RecordFigures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = {
    "mean": ("Mean", ".2%"),
    "volatility": ("Volatility", ".2%"),
    "sharpe": ("Sharpe", ".3f"),
    "net_sharpe": ("Net Sharpe", ".3f"),
    "turnover": ("Turnover", ".2%"),
    "max_drawdown": ("Drawdown", ".1%"),
    "assets_held": ("Assets", ".1f"),
    "p_value": ("p-value", ".3f"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What `run_backtest` found. Rows of weights and trades are dated by the first return that they earn.

    Attributes
    ----------
    summary : DataFrame
        A row a strategy. ``mean``, ``volatility`` and ``sharpe`` are before costs, ``net_sharpe`` after
        them; all are annualised, and in excess of any risk-free rate. ``turnover`` is the mean sum of
        absolute trades at a rebalancing. With a benchmark there is also ``p_value``. If a strategy lost all
        its wealth, a last column ``ruined`` marks it: its return is then -1, later ones are missing, and it
        has no net Sharpe ratio, nor any other if it was ruined before costs.
    records : mapping
        Each strategy's accounts, from which the other attributes are read.

    Examples
    --------
    >>> result = netfolio.run_backtest(returns, ["equal-weight", "min-variance"], window=60, cost=0.005)
    >>> list(result.summary.columns)
    ['mean', 'volatility', 'sharpe', 'net_sharpe', 'turnover']
    >>> result.weights["min-variance"].shape
    (60, 4)
    """

    summary: pd.DataFrame
    records: Mapping[str, Performance]
    input_notes: tuple[str, ...] = ()
    input_warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return "\n".join([self.formatted().rename_axis(None).to_string(), *self._remarks()])

    def _repr_html_(self) -> str:
        table = self.formatted().rename_axis(None).to_html()
        return table + "".join(f"<p>{escape(line)}</p>" for line in self._remarks())

    def _remarks(self) -> list[str]:
        return [*self.notes, *(f"Warning: {sentence}" for sentence in self.warnings)]

    @cached_property
    def table(self) -> pd.DataFrame:
        """The summary, with ``max_drawdown`` after costs and the mean number of ``assets_held``."""
        more = {
            measure.__name__: [measure(record) for record in self.records.values()]
            for measure in (performance.max_drawdown, performance.assets_held)
        }
        table = self.summary.assign(**more)
        return table[[name for name in COLUMNS if name in table]]

    def formatted(self) -> pd.DataFrame:
        """`table` as text, for reading."""
        columns = {
            COLUMNS[name][0]: ["" if pd.isna(value) else format(value, COLUMNS[name][1]) for value in values]
            for name, values in self.table.items()
        }
        text = pd.DataFrame(columns, self.summary.index)
        text.loc[[record.ruined for record in self.records.values()], "Net Sharpe"] = "ruined"
        return text

    @cached_property
    def wealth(self) -> pd.DataFrame:
        """What one unit grew to, after costs."""
        return series.wealth(*self.records.values(), labels=list(self.records))

    @cached_property
    def drawdown(self) -> pd.DataFrame:
        """How far wealth is below its highest so far, as a negative decimal."""
        return series.drawdown(*self.records.values(), labels=list(self.records)) / 100

    def plot_wealth(self) -> "Figure":
        """Wealth and drawdowns, as a Matplotlib figure that a notebook shows and ``savefig`` saves."""
        from netfolio.charts import canvas_of

        figures = RecordFigures("", self.records)
        return canvas_of(figures.wealth(), figures.evaluate)

    def plot_weights(self, *strategies: str) -> "Figure":
        """The weights through time of some strategies, by default of all."""
        from netfolio.charts import canvas_of

        unknown = [name for name in strategies if name not in self.records]
        if unknown:
            raise ConfigError(
                f"There is no strategy {unknown[0]!r} here. Choose from {', '.join(self.records)}."
            )
        figures = RecordFigures("", {name: self.records[name] for name in strategies or self.records})
        return canvas_of(figures.weights(), figures.evaluate)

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

    @cached_property
    def notes(self) -> list[str]:
        """How the data were prepared, how many assets were held, and which never were."""
        return [*self.input_notes, *assets_held(self.weights)]

    @cached_property
    def warnings(self) -> list[str]:
        """Doubts about the data; assets that could not be held, or were delisted; fallbacks and ruin."""
        sentences = [*self.input_warnings, *market_warnings(next(iter(self.records.values())).market)]
        for name, weights in self.weights.items():
            sentences += always_levered(name, weights.to_numpy())
        for name, rule, count in self.fallbacks.itertuples(index=False):
            sentences.append(f"{name}, at {count} of {len(self.weights[name])} dates: {rule}.")
        for name, record in self.records.items():
            if record.ruined:
                sentences.append(
                    f"{name} lost all its wealth on {record.ledger.index[record.ruin]:%Y-%m-%d}. Its "
                    "accounts end there, so it has no net Sharpe ratio and is not tested."
                )
        return sentences

    def _table(self, column: Callable[[Performance], pd.Series]) -> pd.DataFrame:
        return pd.DataFrame({name: column(record) for name, record in self.records.items()})
