"""Computing quantities from the cached datasets, weights and ledgers."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.weights_file import read_holdings
from netfolio.data.dataset_file import read_dataset
from netfolio.errors import NetfolioError
from netfolio.storage import read_frame
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.standings import standings
from netfolio.study.statistics import p_value, p_values
from netfolio.values import describe


class Evaluator:
    """``files`` maps the key of each sample to its dataset, and of each portfolio to its weights."""

    def __init__(self, files: Mapping[str, str], ledgers: str | None = None) -> None:
        self._files = files
        self._holdings = lru_cache(maxsize=2)(read_holdings)  # a portfolio and its reference
        self._markets: dict[str, Market] = {}
        self._records: dict[tuple[str, float | None], Performance] = {}
        self._answers: dict[str, Any] = {}
        self._ledgers: dict[str, pd.DataFrame] = {}
        if ledgers is not None:
            groups = read_frame(Path(ledgers))[0].groupby("portfolio", sort=False)
            self._ledgers = {key: rows.set_index("date") for key, rows in groups}

    def market(self, sample: Sample) -> Market:
        if sample.key not in self._markets:
            self._markets[sample.key] = Market(read_dataset(Path(self._files[sample.key])), sample.schedule)
        return self._markets[sample.key]

    def is_defined(self, portfolio: Portfolio) -> bool:
        return portfolio.key in self._ledgers

    def record(self, portfolio: Portfolio, cost: float | None) -> Performance:
        if (portfolio.key, cost) not in self._records:
            load = partial(self._holdings, Path(self._files[portfolio.key]), portfolio.label)
            if portfolio.key not in self._ledgers:
                load()  # which says why it is undefined
            market, ledger = self.market(portfolio.sample), self._ledgers[portfolio.key]
            self._records[portfolio.key, cost] = Performance(
                market, ledger, load, cost, portfolio.sample.timing
            )
        return self._records[portfolio.key, cost]

    def test_together(self, quantities: Iterable[Quantity]) -> None:
        """Work out at once the p-values that share a benchmark, a sample and their options."""
        groups: dict[tuple, dict[str, Quantity]] = {}
        for q in (q for q in quantities if getattr(q.function, "func", None) is p_value):
            if all(map(self.is_defined, q.portfolios)):
                key = q.portfolios[0].sample.key, describe(q.function), q.portfolios[1].key, str(q.cost)
                groups.setdefault(key, {})[q.call_key] = q
        for _, group in sorted(groups.items()):
            first = next(iter(group.values()))
            records = [self.record(q.portfolios[0], q.cost) for q in group.values()]
            with suppress(NetfolioError):  # each is then tried alone, and the one at fault says why
                found = p_values(
                    records,
                    self.record(first.portfolios[1], first.cost),
                    **getattr(first.function, "keywords", {}),
                )
                self._answers |= dict(zip(group, found, strict=True))

    def __call__(self, quantity: Quantity) -> Any:
        if quantity.call_key not in self._answers:
            # A strategy without weights must not take the whole field with it. The benchmark does.
            spared = quantity.portfolios[1:] if getattr(quantity.function, "func", None) is standings else ()
            absent = {portfolio for portfolio in spared if not self.is_defined(portfolio)}
            records = [None if p in absent else self.record(p, quantity.cost) for p in quantity.portfolios]
            try:
                answer = quantity.function(*records, *map(self.market, quantity.samples))
            except NetfolioError as error:
                names = ", ".join(f"{p.label} on {p.sample.label}" for p in quantity.portfolios[:2])
                raise type(error)(f"{names}: {error}" if names else str(error)) from error
            self._answers[quantity.call_key] = answer
        answer = self._answers[quantity.call_key]
        return answer[quantity.pick] if quantity.pick else answer
