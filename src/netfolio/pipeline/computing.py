"""The jobs that compute a study's numbers. Runs share these through the cache."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from netfolio.config.model import Config
from netfolio.errors import ConfigError
from netfolio.pipeline.code import source_files
from netfolio.pipeline.feasibility import check_lengths, tested_at_most
from netfolio.pipeline.inputs import FIRST, InputFinder
from netfolio.pipeline.registry import Registry
from netfolio.pipeline.studies import retests_of, trials_of
from netfolio.pipeline.tasks import dataset, inference, kernels, performance, weights
from netfolio.pipeline.tasks.cells import Computed
from netfolio.prose import joined
from netfolio.solvers import solve
from netfolio.strategies import penalised
from netfolio.strategies.definition import preparations
from netfolio.strategies.umve import strategy as umve
from netfolio.study.model import Portfolio, Sample
from netfolio.study.redraws import redraws_of
from netfolio.study.study import Standing, Study

# The modules with compiled kernels, in words, and roughly how slow a strategy that uses them is.
KERNELS = {
    solve: ("the small solver", 1),
    umve: ("the UMVE search", 20),
    penalised: ("GARCH and the large solver", 10),
}
THREADS = 4  # forecasts take about four times as long as the solves, which must go in order


class Planner:
    def __init__(self, registry: Registry, inputs: InputFinder) -> None:
        self.registry, self.inputs = registry, inputs
        self.files: dict[str, str] = {}  # of each sample's dataset and each portfolio's weights

    def weights(self, study: Study, standing: Standing, config: Config, redraw: bool = True) -> Computed:
        """A question uses the papers' weights where it can. Any other study has a chain of its own."""
        self.inputs.find_stocks(study.samples)
        tested = {sample: tested_at_most(sample, self.inputs) for sample in study.samples}
        check_lengths(study, study.numbers, tested)
        trials = trials_of(study, standing, config, self.inputs.is_original)
        retests = retests_of(study, config, self.inputs.is_original)
        tried = [quantity for trial in trials for quantity in trial.quantities]
        tried += [quantity for retest in retests for quantity in retest.quantities]
        redraws = redraws_of(study, self.inputs.further_draws) if redraw else {}
        tried += [quantity for others in redraws.values() for quantity in others]
        quantities = list(dict.fromkeys([*study.numbers, *tried]))
        portfolios = list(dict.fromkeys([*study.portfolios, *(p for q in tried for p in q.portfolios)]))
        samples = dict.fromkeys([*study.samples, *(sample for q in tried for sample in q.all_samples())])
        for sample in samples:
            self.files[sample.key] = self.files.get(sample.key) or self._dataset(study, sample)
        formed = [p for p in study.portfolios if study.role != "question" or p.weights_key not in self.files]
        self._form(study, formed)
        known = {portfolio.weights_key for portfolio in study.portfolios}
        self._form(study, [portfolio for portfolio in portfolios if portfolio.weights_key not in known])
        files = {x.key: self.files[x.key] for x in samples} | {
            p.key: self.files[p.weights_key] for p in portfolios
        }
        return Computed(
            study,
            standing,
            files,
            formed=formed,
            trials=trials,
            portfolios=portfolios,
            quantities=quantities,
            retests=retests,
            redraws=redraws,
        )

    def numbers(self, own: Computed) -> Computed:
        study, files = own.study, own.files
        enter = partial(self.registry.cached, words=[study.name], priority=FIRST)
        task = partial(performance.run, files=files, portfolios=own.portfolios)
        ledgers = enter("performance", task, title=f"{study.title}: the accounts", inputs=files.values())
        numbers = enter(
            "inference",
            partial(
                inference.run,
                files=files,
                ledgers=ledgers,
                quantities=own.quantities,
                tolerant=study.role != "own",
                standings=study.board.standings if study.board else None,
            ),
            title=f"{study.title}: {len(own.quantities):,} measures and tests",
            inputs=[ledgers, *files.values()],
            code=[quantity.function for quantity in own.quantities],
        )
        return replace(own, ledgers=ledgers, numbers=numbers)

    def _form(self, study: Study, portfolios: Sequence[Portfolio]) -> None:
        for members in _families(portfolios):
            self.files |= dict.fromkeys((each.weights_key for each in members), self._weights(study, members))

    def _dataset(self, study: Study, sample: Sample) -> str:
        source = self.inputs.settled(sample.source)
        files = {role: self.inputs.find(need) for role, need in source.all_needs().items()}
        return self.registry.cached(
            "dataset",
            partial(dataset.run, source=source, files=files),
            words=[sample.label],
            title=f"{study.title}, {sample.label}: the returns",
            inputs=[file.path for file in files.values() if file.path],
            code=[source],
            movable=True,
            priority=FIRST,
            threads=2 if source.stocks and source.periods_per_year > 12 else 1,
        )

    def _kernel(self, module: Any) -> str:
        words, slowness = KERNELS[module]
        task, title = partial(kernels.run, warm_up=module.warm_up), f"compiling {words}"
        return self.registry.cached(
            "kernels",
            task,
            words=[words],
            title=title,
            code=[module.warm_up],
            priority=FIRST + slowness,
            suffix="txt",
        )

    def _weights(self, study: Study, members: Sequence[Portfolio]) -> str:
        sample, rules = members[0].sample, {member.label: member.rule for member in members}
        own, users = source_files(rules.values())
        compiled = [module for module in KERNELS if module.__file__ in own]
        labels = list(rules) if len(rules) <= 3 else [*list(rules)[:2], f"{len(rules) - 2} more"]
        returns = self.files[sample.key]
        return self.registry.cached(
            "weights",
            partial(
                weights.run,
                dataset=returns,
                schedule=sample.schedule,
                rules=rules,
                tolerant=study.role != "own" and not users,
            ),
            words=[sample.label, members[0].family],
            title=f"{study.title}, {sample.label}: {joined(labels)}",
            inputs=[
                returns,
                *map(self._kernel, compiled),
                *(path for each in members for path in _reads(each)),
            ],
            code=rules.values(),
            priority=len(members) * max((KERNELS[module][1] for module in compiled), default=1),
            threads=THREADS if any(map(preparations, rules.values())) else 1,
        )


def _reads(portfolio: Portfolio) -> list[str]:
    paths = [Path(name).expanduser() for name in portfolio.reads]
    absent = [path for path in paths if not path.exists()]
    if absent:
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
