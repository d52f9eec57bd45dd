"""The jobs that write what people open: each study's results, tables, figures and page, then the overview."""

import shutil
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from netfolio.config.model import Config, differences
from netfolio.papers import bundled, name_of, published_file
from netfolio.pipeline.registry import Registry, slug
from netfolio.pipeline.tasks import cells, figures, pdf, report
from netfolio.pipeline.tasks.cells import Computed
from netfolio.report import names
from netfolio.report.series import Stored, stored
from netfolio.report.study_page import menu_of
from netfolio.study.study import Study
from netfolio.usercode import PACKAGE

TEMPLATES = sorted(str(path) for path in (PACKAGE / "report/templates").iterdir() if path.is_file())
TEMPLATES.append(str(PACKAGE / "references.bib"))


def published_files(config: Config) -> dict[str, Path]:
    found = {name_of(entry): published_file(entry) for entry in (*config.papers, *bundled())}
    return {name: path for name, path in found.items() if path.is_file()}


def makes_pdf(config: Config) -> bool:
    return bool(config.pdf and shutil.which("pdflatex"))


def menu_for(config: Config, studies: Sequence[Study]) -> dict[str, str]:
    """The links at the head of every page."""
    menu = menu_of(studies, bool(config.sweep))
    return menu | {names.PDF: "PDF"} if makes_pdf(config) else menu


def publish(registry: Registry, config: Config, computed: Sequence[Computed]) -> None:
    publisher = _Publisher(registry, config, computed)
    scored = [publisher.cells(own) for own in computed]
    exhibits = [
        path for own, file in zip(computed, scored, strict=True) for path in publisher.exhibits(own, file)
    ]
    publisher.overview(scored, exhibits)


class _Publisher:
    def __init__(self, registry: Registry, config: Config, computed: Sequence[Computed]) -> None:
        self.registry, self.config, self.computed = registry, config, computed
        self.studies = [own.study for own in computed]
        self.results, self.folder = Path("results", config.name), Path("reports", config.name)
        self.published = published_files(config)
        self.stored = {each.study.name: stored(each.study, each.formed) for each in computed}

    def _weights(self, own: Computed) -> dict[str, Path]:
        """The readable name of each cached file of weights."""
        copies: dict[str, Path] = {}
        for portfolio in own.formed:
            if own.files[portfolio.key] in copies:
                continue
            stem = f"{own.study.name}-{slug(portfolio.sample.label, portfolio.family)}"
            taken = {path.stem.lower() for path in copies.values()}
            stems = (stem, *(f"{stem}-{count}" for count in range(2, len(taken) + 2)))
            free = next(name for name in stems if name.lower() not in taken)
            copies[own.files[portfolio.key]] = self.results / "weights" / f"{free}.parquet"
        return copies

    def _differences(self, study: Study) -> list[str]:
        if study.role == "leaderboard":
            return differences(self.config, ["seed", "leaderboard"])
        keys = ["vintage", "seed"]
        if any(sample.source.stocks for sample in study.samples):
            keys.append("stocks")
        papers = list(map(name_of, self.config.papers))
        sections = {"paper": ["experiments", study.name], "question": ["questions", *papers], "own": ["own"]}
        return differences(self.config, keys + sections[study.role])

    def cells(self, own: Computed) -> str:
        """A study's cells are scored with those that repeat them, or that they repeat."""
        study, copies = own.study, self._weights(own)
        linked = [peer for peer in self.computed if peer is own or _repeats(peer, own) or _repeats(own, peer)]
        published = {peer.study.name: self.published.get(peer.study.name) for peer in linked}
        path, returns = (self.results / kind / f"{study.name}.parquet" for kind in ("cells", "returns"))
        others = {*(other.name for other in self.studies), *bundled()} - {study.name}
        settings = self.config.model_dump_json(exclude={*others, "sweep"})
        task = partial(
            cells.of_study,
            own=own,
            linked=linked,
            published=published,
            config=settings,
            differences=self._differences(study),
        )
        read = [name for peer in linked for name in (peer.numbers, *peer.files.values())]
        return self.registry.named(
            "cells",
            partial(task, weights=copies, returns=returns, path=path),
            study=study.name,
            title=f"{study.title}: each number beside the published one",
            outputs=[path, returns, *copies.values()],
            inputs=[own.ledgers, *read, *(str(path) for path in published.values() if path)],
        )[0]

    def _pictures(self, stems: Sequence[str]) -> list[Path]:
        return [self.folder / "figures" / f"{stem}.{kind}" for stem in stems for kind in ("svg", "pdf")]

    def _series(self, own: Computed) -> dict[str, str]:
        """The file of each dataset on which the study formed portfolios."""
        return {p.sample.label: names.series_file(own.study.name, p.sample) for p in own.formed}

    def _stored(self, study: Study) -> dict[str, Stored]:
        """Where each of a study's portfolios has its returns. A question's may be in a paper's files.

        Those that only a paper's experiments formed are in none.
        """
        anywhere = {p.weights_key: place for places in self.stored.values() for p, place in places.items()}
        own = self.stored[study.name]
        return {
            p.key: own.get(p) or anywhere[p.weights_key]
            for p in study.portfolios
            if p.weights_key in anywhere
        }

    def exhibits(self, own: Computed, scored: str) -> list[str]:
        study, folder = own.study, self.folder
        enter = partial(self.registry.named, study=study.name)
        stems = [names.stem(study.name, table.number) for table in study.tables]
        drawn = [names.stem(study.name, figure.number) for figure in study.figures]
        written = [folder / "series" / file for file in self._series(own).values()]
        if study.board:
            ranked = names.board_tables(study.name, study.board)
            stems += ranked
            drawn += names.board_figures(study.name, study.board).values()
            written += [folder / "tables" / f"{stem}-tabular.tex" for stem in ranked]
            written += [folder / name for name in names.board_files(study.name)]
        written += [
            folder / "tables" / f"{stem}{end}" for stem in stems for end in (".tex", "-plain.tex", ".csv")
        ]
        tables = enter(
            "tables",
            partial(report.tables, study=study, cells=scored, folder=folder, series_files=self._series(own)),
            title=f"{study.title}: LaTeX and CSV",
            outputs=written,
            inputs=[scored, *TEMPLATES],
        )
        draw = partial(figures.of_study, study=study, files=own.files)
        pictures = enter(
            "figures",
            partial(draw, ledgers=own.ledgers, numbers=own.numbers, run=self.config.name),
            title=f"{study.title}: SVG and PDF",
            outputs=self._pictures(drawn),
            inputs=[own.ledgers, own.numbers, *own.files.values()],
            code=[quantity.function for figure in study.figures for quantity in figure.quantities()],
        )
        # The moves of reruns are read from the papers' cells.
        repeated = [peer.study.name for peer in self.computed if _repeats(own, peer)]
        read = [str(self.results / "cells" / f"{name}.parquet") for name in repeated]
        page = enter(
            "page",
            partial(
                report.page,
                study=study,
                menu=menu_for(self.config, self.studies),
                cells=[*read, scored],
                stored=self._stored(study),
                folder=folder,
            ),
            title=f"{study.title}: HTML",
            outputs=[folder / f"{study.name}.html"],
            inputs=[scored, *read, *tables, *pictures, *TEMPLATES],
        )
        return [*tables, *pictures, *page]

    def overview(self, scored: Sequence[str], exhibits: Sequence[str]) -> None:
        config, folder, registry = self.config, self.folder, self.registry
        path, title = self.results / "cells.parquet", f"{config.name}, all studies"
        task = partial(
            cells.of_run, studies=scored, published=self.published, config=config.model_dump_json(), path=path
        )
        (whole,) = registry.named(
            "cells", task, title=title, outputs=[path], inputs=[*scored, *map(str, self.published.values())]
        )
        stems = names.overview_figures(self.studies)
        task = partial(figures.of_run, cells=whole, stems=stems, boards=names.ranked_studies(self.studies))
        pictures = registry.named("figures", task, title=title, outputs=self._pictures(stems), inputs=[whole])
        series = {own.study.name: self._series(own) for own in self.computed}
        pages = registry.named(
            "report",
            partial(
                report.overview,
                studies=self.studies,
                cells=whole,
                folder=folder,
                series_files=series,
                menu=menu_for(config, self.studies),
            ),
            title=f"{config.name}, the overview and cells.csv",
            outputs=[folder / name for name in names.OVERVIEW_FILES],
            inputs=[whole, *pictures, *exhibits, *TEMPLATES],
        )
        if makes_pdf(config):
            task, outputs = partial(pdf.run, folder=folder), [folder / names.PDF]
            registry.named("pdf", task, title=f"{config.name}, report.pdf", outputs=outputs, inputs=pages)


def _repeats(one: Computed, other: Computed) -> bool:
    return other.study.name in one.study.repeated
