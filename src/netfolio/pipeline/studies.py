"""From a config to the studies that it asks for."""

from netfolio.config.model import Config
from netfolio.data.locate import Locator
from netfolio.errors import ConfigError, NetfolioError
from netfolio.own import study as own
from netfolio.own.settings import OwnSettings
from netfolio.papers import load_paper, name_of
from netfolio.questions import costs, lasted, luck, vintages
from netfolio.study.exhibits import settings_text
from netfolio.study.study import Standing, Study
from netfolio.usercode import explain


def _paper(entry: str, config: Config) -> tuple[Study, Standing]:
    module, settings = load_paper(entry), getattr(config, name_of(entry))
    try:
        study = module.declare(settings, config.seed)
    except NetfolioError:
        raise
    except Exception as error:
        raise ConfigError(
            f"papers: {entry} cannot be declared: {explain(error)}. Mend it and run again."
        ) from error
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


def declare_studies(config: Config, locator: Locator) -> list[tuple[Study, Standing]]:
    """The papers in the config's order, then the questions, then the user's own."""
    declared = [_paper(entry, config) for entry in config.papers]
    papers, asked = [study for study, _ in declared], config.questions
    questions = {
        "lasted": lambda: lasted.declare(papers, asked, config.seed),
        "luck": lambda: luck.declare(papers, asked, config.seed),
        "costs": lambda: costs.declare(asked),
        "vintages": lambda: vintages.declare(papers, locator.other_vintages),
    }
    declared.extend((declare(), Standing()) for name, declare in questions.items() if name in asked.ask)
    if config.own.datasets:
        declared.append((own.declare(config.own, config.seed), Standing()))
    elif config.own.strategies != OwnSettings().strategies:
        raise ConfigError(
            "own.strategies has nothing to run on. List a file, or a dataset such as 10Ind, in own.datasets."
        )
    if not declared:
        raise ConfigError("There is nothing to run. List papers, questions.ask or own.datasets.")
    return declared
