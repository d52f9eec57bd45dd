"""From a config to the jobs that compute each study's numbers. Runs share these through the cache."""

import sys
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from netfolio.config.model import parse_config
from netfolio.errors import ConfigError
from netfolio.pipeline.book import Book
from netfolio.pipeline.code import source_files
from netfolio.pipeline.inputs import FIRST, Inputs
from netfolio.pipeline.jobs import Plan
from netfolio.pipeline.publishing import publish
from netfolio.pipeline.studies import declare_studies, trials_of
from netfolio.pipeline.tasks import dataset, inference, kernels, performance, weights
from netfolio.pipeline.tasks.cells import Computed
from netfolio.report.document import in_words
from netfolio.solvers import solve
from netfolio.strategies import penalised
from netfolio.strategies.umve import strategy as umve
from netfolio.study.model import Portfolio, Sample
from netfolio.study.study import Standing, Study
from netfolio.study.trials import Trial

# The modules with compiled kernels, in words, and roughly how slow a strategy that uses them is.
KERNELS = {
    solve: ("the small solver", 1),
    umve: ("the UMVE search", 20),
    penalised: ("GARCH and the large solver", 10),
}


def make_plan(raw: Mapping[str, Any], *, environment: str = "", dry_run: bool = False) -> Plan:
    """Check a config and plan its run. Missing inputs are downloaded, unless it is a ``dry_run``."""
    usual_path = set(sys.path)
    config = parse_config(raw)
    book = Book(config.name, environment)
    inputs = Inputs(config, book, dry_run)
    declared, planner = declare_studies(config, inputs.locator), _Planner(book, inputs)
    inputs.find_stocks(sample for study, _ in declared for sample in study.samples)
    computed = [planner.numbers(*each, trials_of(*each, config, inputs.is_original)) for each in declared]
    inputs.locator.check_vintage()
    publish(book, config, computed)
    book.checksums.save()
    return Plan(
        name=config.name,
        studies=tuple(each.study.name for each in computed),
        jobs=book.jobs,
        kept=tuple(book.kept),
        search_path=(*(folder for folder in sys.path if folder not in usual_path), str(Path.cwd())),
        notices=tuple(inputs.locator.notices),
    )


class _Planner:
    def __init__(self, book: Book, inputs: Inputs) -> None:
        self.book, self.inputs = book, inputs
        self.files: dict[str, str] = {}  # of each sample's dataset and each portfolio's weights

    def numbers(self, study: Study, standing: Standing, trials: Sequence[Trial]) -> Computed:
        """A question uses the papers' weights where it can. Any other study has a chain of its own."""
        tried = [quantity for trial in trials for quantity in trial.quantities]
        quantities = list(dict.fromkeys([*study.numbers, *tried]))
        portfolios = list(dict.fromkeys([*study.portfolios, *(p for q in tried for p in q.portfolios)]))
        samples = dict.fromkeys([*study.samples, *(sample for q in tried for sample in q.all_samples())])
        for sample in samples:
            self.files[sample.key] = self.files.get(sample.key) or self._dataset(study, sample)
        formed = [p for p in study.portfolios if study.role != "question" or p.weights_key not in self.files]
        self._form(study, formed)
        self._form(study, [p for p in portfolios if p.weights_key not in self.files])
        files = {x.key: self.files[x.key] for x in samples} | {
            p.key: self.files[p.weights_key] for p in portfolios
        }
        enter = partial(self.book.cached, words=[study.name], weight=FIRST)
        task = partial(performance.run, files=files, portfolios=portfolios)
        ledgers = enter("performance", task, title=f"{study.title}: the accounts", inputs=files.values())
        numbers = enter(
            "inference",
            partial(inference.run, files=files, ledgers=ledgers, quantities=quantities),
            title=f"{study.title}: {len(quantities):,} measures and tests",
            inputs=[ledgers, *files.values()],
            code=[quantity.function for quantity in quantities],
        )
        return Computed(
            study, standing, files=files, ledgers=ledgers, numbers=numbers, formed=formed, trials=trials
        )

    def _form(self, study: Study, portfolios: Sequence[Portfolio]) -> None:
        for members in _families(portfolios):
            self.files |= dict.fromkeys((each.weights_key for each in members), self._weights(study, members))

    def _dataset(self, study: Study, sample: Sample) -> str:
        source, files = self.inputs.resolved(sample.source)
        task, title = partial(dataset.run, build=source), f"{study.title}, {sample.label}: the returns"
        return self.book.cached(
            "dataset", task, words=[sample.label], title=title, inputs=files, code=[source], weight=FIRST
        )

    def _kernel(self, module: Any) -> str:
        words, slowness = KERNELS[module]
        task, title = partial(kernels.run, warm_up=module.warm_up), f"compiling {words}"
        return self.book.cached(
            "kernels",
            task,
            words=[words],
            title=title,
            code=[module.warm_up],
            weight=FIRST + slowness,
            suffix="txt",
        )

    def _weights(self, study: Study, members: Sequence[Portfolio]) -> str:
        sample, rules = members[0].sample, {member.label: member.rule for member in members}
        compiled = [module for module in KERNELS if module.__file__ in source_files(rules.values())[0]]
        labels = list(rules) if len(rules) <= 3 else [*list(rules)[:2], f"{len(rules) - 2} more"]
        returns = self.files[sample.key]
        return self.book.cached(
            "weights",
            partial(weights.run, dataset=returns, schedule=sample.schedule, rules=rules),
            words=[sample.label, members[0].family],
            title=f"{study.title}, {sample.label}: {in_words(labels)}",
            inputs=[
                returns,
                *map(self._kernel, compiled),
                *(path for each in members for path in _reads(each)),
            ],
            code=rules.values(),
            weight=len(members) * max((KERNELS[module][1] for module in compiled), default=1),
        )


def _reads(portfolio: Portfolio) -> list[str]:
    paths = [Path(name).expanduser() for name in portfolio.reads]
    if absent := [path for path in paths if not path.exists()]:
        raise ConfigError(
            f"{portfolio.label} reads {absent[0]}, which does not exist. Give its path from the folder in "
            "which you run."
        )
    return list(map(str, paths))


def _families(portfolios: Sequence[Portfolio]) -> list[list[Portfolio]]:
    families: dict[tuple[Sample, str], dict[str, Portfolio]] = {}
    for each in portfolios:
        if families.setdefault((each.sample, each.family), {}).setdefault(each.label, each) != each:
            raise ConfigError(f"Two strategies on {each.sample.label} are called {each.label}. Rename one.")
    return [[members[label] for label in sorted(members)] for members in families.values()]
