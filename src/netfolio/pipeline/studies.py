"""From a config to the studies that it asks for."""

from dataclasses import dataclass, field

from netfolio.config.model import Config
from netfolio.data.locate import Locator
from netfolio.errors import ConfigError
from netfolio.papers import load_paper, name_of
from netfolio.questions import costs, lasted, luck, own, vintages
from netfolio.study.exhibits import settings_text
from netfolio.study.study import Standing, Study


@dataclass(frozen=True)
class Declared:
    studies: list[Study] = field(default_factory=list)
    standings: dict[str, Standing] = field(default_factory=dict)


def _paper(entry: str, config: Config) -> tuple[Study, Standing]:
    module, settings = load_paper(entry), getattr(config, name_of(entry))
    study = module.declare(settings, config.seed)
    if study.name != name_of(entry):
        raise ConfigError(f"papers: {entry} declares a study called {study.name}. Name it after the file.")
    if not (changes := settings.changes()):
        return study, Standing()
    own_cells = module.declare(settings.as_published(), config.seed).cells
    altered = [
        key
        for key, cell in study.cells.items()
        if key in own_cells and own_cells[key].quantity.key != cell.quantity.key
    ]
    words = {
        name: "+".join(map(str, value)) if isinstance(value, tuple) else value
        for name, value in changes.items()
    }
    return study, Standing(
        tuple(altered),
        settings_text(**{k: v for k, v in words.items() if k != "datasets"}) or "datasets=fewer",
    )


def declare_studies(config: Config, locator: Locator) -> Declared:
    """The papers in the config's order, then the questions, then the user's own."""
    declared = Declared()
    for entry in config.papers:
        study, declared.standings[name_of(entry)] = _paper(entry, config)
        declared.studies.append(study)
    papers, asked = list(declared.studies), config.questions
    questions = {
        "lasted": lambda: lasted.declare(papers, asked, config.seed),
        "luck": lambda: luck.declare(papers, asked, config.seed),
        "costs": lambda: costs.declare(asked),
        "vintages": lambda: vintages.declare(papers, locator.other_vintages),
    }
    declared.studies.extend(declare() for name, declare in questions.items() if name in asked.ask)
    if config.own.datasets:
        declared.studies.append(own.declare(config.own, config.seed))
    elif config.own.strategies != own.OwnSettings().strategies:
        raise ConfigError(
            "own.strategies has nothing to run on. List a file, or a dataset such as 10Ind, in own.datasets."
        )
    if not declared.studies:
        raise ConfigError("There is nothing to run. List papers, questions.ask or own.datasets.")
    return declared
