"""The traces of a board's standings. Each is made of a strategy's, a view's and a column's."""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from netfolio.data.formats.csv_export import guarded
from netfolio.report.board.results import Results
from netfolio.report.series import Stored
from netfolio.report.trace import python
from netfolio.report.trace.parts import (
    Fact,
    Part,
    Parts,
    cost_fact,
    data_facts,
    schedule_fact,
    series_fact,
    strategy_parts,
)
from netfolio.report.trace.statistics import BOARD_OPTIONS, described
from netfolio.study.board import TABLE, cost_of_setting
from netfolio.study.exhibits import Key
from netfolio.study.standings import POOLED
from netfolio.study.study import Study

IN_PERCENT = ("cer", "alpha")
TESTED = ("se", "p_value", "p_stepdown")


class StandingTraces:
    """``series`` says where the returns of each portfolio are, by its key."""

    def __init__(self, study: Study, results: Results, series: Mapping[str, Stored], parts: Parts) -> None:
        self.results, self.series, self.parts = results, series, parts
        self.contests = {contest.sample.label: contest for contest in study.contests}
        self.strategy, self.view, self.column = cache(self._strategy), cache(self._view), cache(self._column)

    def of(self, key: Key) -> str:
        view = self.view(key.dataset, key.panel, key.setting)
        return f"{self.column(key.metric)} {self.strategy(key.strategy)} {view}"

    def _files(self, dataset: str) -> list[str]:
        keys = [portfolio.key for portfolio in self.contests[dataset].entrants]
        return list(dict.fromkeys(self.series[key].file for key in keys if key in self.series))

    def _series_suffice(self) -> bool:
        """Whether each dataset's portfolios are in one file, under their own names, and trade alike."""
        entrants = [portfolio for contest in self.contests.values() for portfolio in contest.entrants]
        names = {key: stored.name for key, stored in self.series.items()}
        return (
            all(len(self._files(dataset)) == 1 for dataset in self.contests)
            and all(names.get(portfolio.key) == guarded(portfolio.label) for portfolio in entrants)
            and len({portfolio.sample.schedule.step for portfolio in entrants}) == 1
        )

    def _strategy(self, label: str) -> str:
        entrants = next(iter(self.contests.values())).entrants
        portfolio = next(portfolio for portfolio in entrants if portfolio.label == label)
        values = (("strategy", repr(guarded(label))), ("label", repr(label)))
        return self.parts.add(Part(label, values=values), *strategy_parts(portfolio))

    def _view(self, dataset: str, period: str, setting: str) -> str:
        results, cost_bp = self.results, cost_of_setting(setting)
        labels = results.board.datasets if dataset == POOLED else [dataset]
        samples = [self.contests[label].sample for label in labels]
        cost = None if cost_bp is None else cost_bp / 10_000
        facts = [cost_fact(cost, "at-trade"), *dict.fromkeys(map(schedule_fact, samples))]
        dates = ""
        if period != "all":
            facts.append(Fact("Settings", f"Only the returns {results.period_words(period)}."))
            relation = ">=" if period == "since" else "<"
            dates = f'[rows.index {relation} "{pd.Timestamp(str(results.board.split)):%Y-%m-%d}"]'
        if dataset == POOLED:
            facts.append(Fact("Settings", f"The mean over {len(labels)} datasets."))
        files = [
            f'"{file}": {sample.source.periods_per_year}'
            for sample in samples
            for file in self._files(sample.label)
        ]
        values = {
            "files": "{" + ",\n         ".join(files) + "}",
            "net": "net = rows.net" if cost is None else python.charged(cost).replace("\n", "\n    "),
            "dates": dates,
            "step": str(samples[0].schedule.step),
            "place": python.place_words(Key(TABLE, period, dataset, "", setting, "")),
        }
        data = [*data_facts([own for own in results.datasets if own["label"] in labels])]
        data += [series_fact(file) for label in labels for file in self._files(label)]
        view = Part(results.dataset_words(dataset), tuple(facts), values=tuple(values.items()))
        return self.parts.add(view, Part(facts=tuple(data)))

    def _column(self, column: str) -> str:
        board, scale = self.results.board, 100 if column in IN_PERCENT else 1
        title, statistic = described(column, BOARD_OPTIONS.get(column, {}))
        facts = [statistic]
        if column in IN_PERCENT:
            facts.append(Fact("Statistic", "In percent."))
        if column in TESTED:
            facts.append(
                Fact("Settings", f"A circular block bootstrap, with {board.bootstrap.draws:,} draws.")
            )
        if column in (*TESTED, "difference", "break_even_bp"):
            facts.append(Fact("Against", self.results.benchmark))
        code = python.on_board(column, scale) if self._series_suffice() else ""
        place = f"$place,\n    strategy=$label,\n    metric={column!r}"
        values = (("benchmark", repr(guarded(board.benchmark))),)
        return self.parts.add(
            Part(title, tuple(facts), code or python.from_data(self.results.name, place, scale), values)
        )
