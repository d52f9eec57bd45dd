"""From the studies to the jobs that compute and render them.

Everything up to inference is cached under a name made from its settings, so runs share it.
"""

import os
import pickle
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from netfolio.config.model import Config, parse_config
from netfolio.data.locate import Locator, lacks_dividends
from netfolio.data.needs import FrenchFile, IndexFile, Located, StockPanel, UserFile
from netfolio.data.stocks.source import StockSettings, find_stock_source
from netfolio.errors import ConfigError, DataError
from netfolio.papers import bundled, name_of, published_file
from netfolio.pipeline.jobs import CACHE, Job, Plan
from netfolio.pipeline.sources import PACKAGE, closure, code_digest
from netfolio.pipeline.studies import Declared, declare_studies
from netfolio.recipe import Recipe, call, digest, load_module
from netfolio.report import names
from netfolio.study.model import Portfolio, Sample
from netfolio.study.study import Study

# The modules with compiled kernels, and roughly how slow a strategy that uses them is.
KERNELS = {"solvers.solve": 1, "strategies.umve.strategy": 20, "strategies.penalised": 10}
FIRST = 10_000  # the weight of jobs on which the longest ones wait


def make_plan(raw: Mapping[str, Any]) -> Plan:
    """Check a config and plan its run. Nothing is written."""
    return _Planner(parse_config(raw)).plan()


def _slug(*words: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", " ".join(words).lower()).strip("-")[:60] or "data"


def _modules(recipes: Iterable[Recipe]) -> frozenset[str]:
    return frozenset(part.module for recipe in recipes for part in recipe.walk())


def _file_stamp(name: str) -> list[tuple[int, int]]:
    """Snakemake alone would miss a file that was replaced by an older one, or changed within a folder."""
    paths = sorted(Path(name).iterdir()) if Path(name).is_dir() else [Path(name)]
    return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, paths)]


class _Planner:
    def __init__(self, config: Config) -> None:
        self.config, self.jobs = config, dict[tuple[str, str], Job]()
        self.offline = config.offline or os.environ.get("NETFOLIO_OFFLINE", "").lower() not in (
            "",
            "0",
            "false",
        )
        self.download_dir = os.path.normpath(Path(config.download_dir).expanduser())
        self.locator = Locator(
            config.data_dirs, config.vintage, self.download_dir, config.french_url, self.offline
        )
        self.files: dict[str, str] = {}  # of each sample's dataset and each portfolio's weights
        self.locate = cache(self._locate)

    def plan(self) -> Plan:
        declared = declare_studies(self.config, self.locator)
        samples = {sample.key: sample for study in declared.studies for sample in study.samples}
        for sample in samples.values():
            self._dataset(sample)
        self.locator.check_vintage()
        for target, url in self.locator.downloads.items():
            task = call("data.download:download", url=url, target=Path(target))
            self._add("fetch", Path(target).name, f"Downloading {url}", task, [target], [], "", weight=FIRST)
        families: dict[tuple[str, str], dict[str, Portfolio]] = {}
        for portfolio in (portfolio for study in declared.studies for portfolio in study.portfolios):
            known = families.setdefault((portfolio.sample.key, portfolio.family), {}).setdefault(
                portfolio.label, portfolio
            )
            if known.key != portfolio.key:
                raise ConfigError(
                    f"Two strategies on {portfolio.sample.label} are called {portfolio.label}. Rename one."
                )
        for members in families.values():
            self._weights([members[label] for label in sorted(members)])
        self._exhibits(declared)
        refused = [f"Could not download {url}: {reason}." for url, reason in self.locator.refusals.items()]
        return Plan(self.config.name, self.download_dir, self.jobs, tuple(refused))

    def _add(
        self,
        stage: str,
        name: str,
        title: str,
        task: Recipe,
        outputs: Sequence[str],
        inputs: Iterable[str],
        stamp: str,
        **more: Any,
    ) -> str:
        self.jobs[stage, name] = Job(
            stage, name, title, tuple(outputs), tuple(sorted(set(inputs))), stamp, pickle.dumps(task), **more
        )
        return outputs[0]

    def _cached(
        self,
        stage: str,
        slug: str,
        title: str,
        task: Recipe,
        inputs: Iterable[str],
        uses: Iterable[str] = (),
        **more: Any,
    ) -> str:
        name, inputs = f"{slug}-{digest(task)}", sorted(set(inputs))
        output = f"{CACHE}/{stage}/{name}.parquet"
        raw = [
            _file_stamp(path) for path in inputs if not path.startswith((CACHE, self.download_dir + os.sep))
        ]
        stamp = digest(code_digest(_modules([task]).union(uses)), raw)
        # Snakemake would take braces in a user's file name for a wildcard. The stamp covers that file.
        inputs = [path for path in inputs if not {"{", "}"} & set(path)]
        return self._add(stage, name, title, task.using(path=Path(output)), [output], inputs, stamp, **more)

    def _refuse_stand_in(self, what: str, remedy: str) -> None:
        if not self.config.stand_ins:
            folders = ", ".join(self.config.data_dirs) or "data_dirs"
            raise DataError(
                f"stand_ins is false, and {what} is not in {folders}. {remedy}, or set stand_ins: true."
            )

    def _locate(self, need: FrenchFile | IndexFile | StockPanel) -> Located | Path:
        if not isinstance(need, StockPanel):
            found = self.locator.french(need) if isinstance(need, FrenchFile) else self.locator.index()
            if found.path is None or lacks_dividends(found.path):
                self._refuse_stand_in(found.name, "Add it as docs/data.md says")
            return found
        folders = [Path(folder).expanduser() for folder in self.config.data_dirs]
        source = find_stock_source(
            StockSettings(**vars(self.config.stocks)), folders, need.frequency, self.config.seed, self.offline
        )
        if source.kind in ("bars", "simulated"):
            self._refuse_stand_in(
                f"a {need.frequency} CRSP export",
                "Add one as docs/stock-data.md says, leave out what needs it",
            )
        task = call("data.stocks.panel:build_panel", source=source)
        return Path(
            self._cached(
                "panel",
                source.kind,
                f"Building the stock panel ({source.kind})",
                task,
                source.files,
                weight=2 * FIRST,
            )
        )

    def _resolved(self, recipe: Recipe, inputs: list[str]) -> Recipe:
        """The recipe with each need replaced by its file, which is also added to ``inputs``."""
        found: dict[str, Any] = {}
        for name, value in recipe.options:
            if isinstance(value, Recipe):
                found[name] = self._resolved(value, inputs)
            elif isinstance(value, UserFile | FrenchFile | IndexFile | StockPanel):
                found[name] = value.path if isinstance(value, UserFile) else self.locate(value)
                inputs += filter(
                    None, [found[name].path if isinstance(found[name], Located) else str(found[name])]
                )
        return recipe.using(**found)

    def _dataset(self, sample: Sample) -> None:
        inputs: list[str] = []
        task = call("pipeline.tasks.dataset:run", build=self._resolved(sample.source, inputs))
        same = next((job.name for job in self.jobs.values() if job.name.endswith(digest(task))), "")
        slug = same.rpartition("-")[0] or _slug(sample.label)
        self.files[sample.key] = self._cached(
            "dataset", slug, f"Reading {sample.label}", task, inputs, weight=FIRST
        )

    def _kernel(self, module: str) -> str:
        output, task = (
            f"{CACHE}/kernels/{module}.txt",
            call("pipeline.tasks.kernels:run", warm_up=call(f"{module}:warm_up")),
        )
        stamp = code_digest([f"netfolio.{module}"])
        return self._add(
            "kernels",
            module,
            f"Compiling {module}",
            task.using(path=Path(output)),
            [output],
            [],
            stamp,
            weight=FIRST + KERNELS[module],
        )

    def _weights(self, members: Sequence[Portfolio]) -> None:
        sample, modules = members[0].sample, _modules(member.rule for member in members)
        for member in members:
            for part in (part for part in member.rule.walk() if not part.module.startswith("netfolio.")):
                load_module(part.module)  # so that a user's mistake shows before any job starts
        used = closure(modules)
        kernels = [name for name in KERNELS if PACKAGE / f"{name.replace('.', '/')}.py" in used]
        rules = tuple((member.label, member.rule) for member in members)
        task = call(
            "pipeline.tasks.weights:run",
            dataset=self.files[sample.key],
            schedule=sample.schedule,
            rules=rules,
            title=sample.label,
        )
        output = self._cached(
            "weights",
            _slug(sample.label, members[0].family),
            f"{members[0].label if len(members) == 1 else f'{len(members)} strategies'} on {sample.label}",
            task,
            # Not ancient(): Snakemake overlooks all that follows an ancient input which it remakes.
            [self.files[sample.key], *map(self._kernel, kernels)],
            modules,
            weight=len(members) * max((KERNELS[name] for name in kernels), default=1),
        )
        self.files |= dict.fromkeys((member.key for member in members), output)

    def _numbers(self, study: Study) -> tuple[dict[str, str], str, str]:
        """The files that a study reads, its ledgers and its numbers."""
        files = {
            key: self.files[key]
            for key in sorted([x.key for x in study.samples] + [p.key for p in study.portfolios])
        }
        portfolios = tuple(sorted(study.portfolios, key=lambda portfolio: portfolio.key))
        task = call("pipeline.tasks.performance:run", files=files, portfolios=portfolios)
        ledgers = self._cached(
            "performance",
            study.name,
            f"Keeping the accounts of {study.name}",
            task,
            files.values(),
            weight=FIRST,
        )
        task = call(
            "pipeline.tasks.inference:run", files=files, ledgers=ledgers, quantities=tuple(study.numbers)
        )
        uses = _modules(quantity.function for quantity in study.numbers)
        title = f"Measuring and testing for {study.name}"
        return (
            files,
            ledgers,
            self._cached(
                "inference", study.name, title, task, [ledgers, *files.values()], uses, weight=FIRST
            ),
        )

    def _rendered(
        self,
        stage: str,
        name: str,
        title: str,
        task: Recipe,
        outputs: Sequence[str],
        inputs: Iterable[str],
        *others: Path,
        uses: Iterable[str] = (),
    ) -> str:
        return self._add(
            stage,
            name,
            title,
            task,
            outputs,
            inputs,
            digest(task, code_digest([task.module, *uses], *others)),
        )

    def _exhibits(self, declared: Declared) -> None:
        config, studies = self.config, tuple(declared.studies)
        results, folder = f"results/{config.name}", f"reports/{config.name}"
        numbers, ledgers, pictures = {}, {}, []

        def figures(
            name: str, stems: Sequence[str], task: Recipe, inputs: Iterable[str], uses: Iterable[str] = ()
        ) -> None:
            outputs = [f"{folder}/figures/{stem}.{kind}" for stem in stems for kind in ("svg", "pdf")]
            if outputs:
                task = task.using(folder=Path(folder), captions=Path(results, "captions"))
                self._rendered(
                    "figures",
                    f"{config.name}-{name}",
                    f"Drawing the figures of {name}",
                    task,
                    outputs,
                    inputs,
                    uses=uses,
                )
                pictures.extend(outputs)

        for study in studies:
            files, ledgers[study.name], numbers[study.name] = self._numbers(study)
            task = call(
                "pipeline.tasks.figures:of_study",
                study=study.name,
                figures=tuple(study.figures),
                files=files,
                ledgers=ledgers[study.name],
                numbers=numbers[study.name],
            )
            uses = _modules(quantity.function for figure in study.figures for quantity in figure.quantities())
            stems = [names.stem(study.name, figure.number) for figure in study.figures]
            figures(
                study.name, stems, task, [ledgers[study.name], numbers[study.name], *files.values()], uses
            )

        published = {
            name_of(entry): published_file(entry) for entry in dict.fromkeys([*config.papers, *bundled()])
        }
        published = {name: path for name, path in published.items() if path.is_file()}
        cells = f"{results}/cells.parquet"
        task = call(
            "pipeline.tasks.cells:run",
            studies=studies,
            standings=declared.standings,
            published=published,
            numbers=numbers,
            files=self.files,
            config=config.model_dump_json(),
            path=Path(cells),
        )
        self._rendered(
            "cells",
            config.name,
            "Scoring the cells",
            task,
            [cells],
            [*numbers.values(), *self.files.values()],
            *published.values(),
        )
        overview = names.overview_figures([study.name for study in studies], list(declared.standings))
        figures(
            "overview", overview, call("pipeline.tasks.figures:of_run", cells=cells, stems=overview), [cells]
        )

        outputs = [f"{folder}/{name}" for name in names.report_files(studies)]
        task = call(
            "pipeline.tasks.report:run",
            studies=studies,
            cells=cells,
            folder=Path(folder),
            keep=(*outputs, *pictures),
        )
        templates = sorted(path for path in (PACKAGE / "report/templates").iterdir() if path.is_file())
        self._rendered(
            "report", config.name, "Writing the report", task, outputs, [cells, *pictures], *templates
        )
        if config.pdf and shutil.which("pdflatex"):
            task = call("pipeline.tasks.pdf:run", folder=Path(folder))
            self._rendered(
                "pdf", config.name, "Compiling the PDF", task, [f"{folder}/report.pdf"], [*outputs, *pictures]
            )
