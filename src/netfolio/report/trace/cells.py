"""The traces of the cells that a study declares."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

from netfolio.report.series import Stored
from netfolio.report.tables import ENDED_WORDS, FLAGS, RUIN, UNSTABLE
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
from netfolio.report.trace.statistics import definition, test_words
from netfolio.scoring.cells import CellRow
from netfolio.scoring.run import Run
from netfolio.scoring.tolerances import CLOSE, LEVEL, ROUNDING, SCORED, UNSCORED
from netfolio.study.exhibits import Cell, Key
from netfolio.study.meanings import unwrapped
from netfolio.study.model import Portfolio, Sample
from netfolio.study.study import Study

VERDICTS = {
    "match": "A match: within the tolerance.",
    "close": f"Close: within {CLOSE} times the tolerance.",
    "differs": f"It differs: by more than {CLOSE} times the tolerance.",
    "misprint": "Not scored. The published number contradicts the paper's own formula, which ours follows.",
}
UNITS = {"pct": "In percent.", "bp": "In basis points."}


def _verdict(row: CellRow) -> Iterator[Fact]:
    if not row.published:
        return
    published = row.published.replace("-", "−")
    if row.verdict in SCORED:
        published += f", with a tolerance of {row.tolerance:.2g}"
        if row.unit == "probability":
            published += f", or the same side of {LEVEL:.0%}"
    yield Fact("Published", f"{published}. Ours is {row.replicated:.6g}.".replace("-", "−"))
    words = VERDICTS.get(row.verdict) or f"Not scored: {UNSCORED[row.verdict]}."
    if row.cause:
        words += f" Cause: {row.cause}."
    if row.repeat:
        words += " It is scored where the paper first prints it."
    yield Fact("Verdict", words)


def _notes(row: CellRow) -> Iterator[Fact]:
    if row.undefined:
        yield Fact("Note", row.undefined)
    if row.ruined:
        yield Fact("Note", ENDED_WORDS if math.isnan(row.replicated) else FLAGS[RUIN])
    if row.move > 1 + ROUNDING:
        yield Fact("Note", FLAGS[UNSTABLE])


def _subjects(cell: Cell) -> list[Portfolio]:
    """The portfolio that a cell is about, and then the one that it is set against."""
    portfolios = cell.quantity.portfolios
    if len(portfolios) <= 2:
        return list(portfolios)
    return [portfolio for portfolio in portfolios if portfolio.label == cell.key.strategy][:1]


class CellTraces:
    """``series`` says where the returns of each portfolio are, by its key."""

    def __init__(self, study: Study, run: Run, series: Mapping[str, Stored], parts: Parts) -> None:
        self.study, self.series, self.parts = study, series, parts
        self.rows = run.by_key(study.name)
        self.datasets = {dataset["key"]: dataset for dataset in run.datasets(study.name)}
        self.of, self._portfolio, self._data = (
            cache(self._of),
            cache(self._of_portfolio),
            cache(self._of_data),
        )

    def _of(self, key: Key) -> str:
        cell, row = self.study.cells[key], self.rows[key]
        quantity = cell.quantity
        title, statistic = definition(unwrapped(quantity.function), key.metric)
        units = [Fact("Statistic", words) for end, words in UNITS.items() if cell.unit.endswith(end)]
        code = "" if math.isnan(row.replicated) else self._code(cell)
        values = (("place", python.place_words(key)),) if "$place" in code else ()
        own = Part(facts=(*_verdict(row), *_notes(row), *self._stars(cell)), values=values)
        traces = [self.parts.add(Part(title, (statistic, *units)), Part(code=code), own)]
        for at, portfolio in enumerate(_subjects(cell)):
            traces.append(self._portfolio(portfolio, quantity.cost, is_rival=at > 0))
        samples = tuple(dict.fromkeys(quantity.all_samples()))
        if samples:
            traces.append(self._data(samples))
        settings = [
            setting
            for setting in row.key.setting.split(";")
            if setting and not setting.startswith("cost_bp=")
        ]
        if settings:
            traces.append(
                self.parts.add(Part(facts=(Fact("Settings", "; ".join(settings).replace("=", " = ")),)))
            )
        return " ".join(traces)

    def _stars(self, cell: Cell) -> Iterator[Fact]:
        test = cell.test
        if test and not math.isnan(self.rows[test.key].replicated):
            words, options = (
                f"p = {self.rows[test.key].replicated:.3f}",
                unwrapped(test.quantity.function).keywords,
            )
            if len(test.quantity.portfolios) == 2:
                words += f" against {test.quantity.portfolios[1].label}"
            yield Fact("Stars", f"{words}. {test_words(options)}." if "method" in options else f"{words}.")

    def _code(self, cell: Cell) -> str:
        quantity, code = cell.quantity, ""
        measure, portfolios = unwrapped(quantity.function), quantity.portfolios
        if not portfolios and not quantity.samples:
            code = python.from_formula(measure, quantity.pick, cell.scale)
        elif 0 < len(portfolios) <= 2 and all(
            self._net(portfolio, quantity.cost) for portfolio in portfolios
        ):
            code = python.from_series(measure, portfolios[0], cell.scale)
        return code or python.from_data(self.study.name)

    def _net(self, portfolio: Portfolio, cost: float | None) -> str:
        stored = self.series.get(portfolio.key)
        return python.net_lines(portfolio, stored, cost) if stored else ""

    def _of_portfolio(self, portfolio: Portfolio, cost: float | None, is_rival: bool) -> str:
        stored, prefix = self.series.get(portfolio.key), "rival_" if is_rival else ""
        parts = []
        if stored:
            values = (
                (f"{prefix}rows", python.rows_lines(stored)),
                (f"{prefix}net", self._net(portfolio, cost)),
            )
            parts += [Part(values=values), Part(facts=(series_fact(stored.file),))]
        if is_rival:
            return self.parts.add(*parts, Part(facts=(Fact("Against", portfolio.label),)))
        settings = Part(facts=(cost_fact(cost, portfolio.sample.timing), schedule_fact(portfolio.sample)))
        return self.parts.add(*parts, Part(portfolio.label), *strategy_parts(portfolio), settings)

    def _of_data(self, samples: tuple[Sample, ...]) -> str:
        datasets = [self.datasets[sample.key] for sample in samples]
        return self.parts.add(Part(samples[0].label, tuple(data_facts(datasets))))
