"""From a config to the studies that it asks for."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

from netfolio.board import own, standard
from netfolio.board.settings import OwnSettings
from netfolio.config.model import Config
from netfolio.errors import ConfigError, DataError, NetfolioError
from netfolio.papers import load_paper, name_of, published_file
from netfolio.pipeline.inputs import InputFinder
from netfolio.questions import costs, lasted, luck, periods, seeds, vintages
from netfolio.scoring.cells import read_published
from netfolio.study.exhibits import Key, settings_text
from netfolio.study.experiments import Declare, Trial, experiments_of, trial
from netfolio.study.model import Sample
from netfolio.study.retests import Retest, later_years, under
from netfolio.study.settings import Section
from netfolio.study.study import Standing, Study
from netfolio.usercode import FAILURES, explain, guest


@cache
def _as_published(declare: Declare, settings: Section, seed: int) -> dict[Key, str]:
    """The key of each cell's quantity. The settings of a sweep mostly share these."""
    return {key: cell.quantity.key for key, cell in declare(settings, seed).cells.items()}


@cache
def _printed(file: Path, content: bytes) -> frozenset[Key]:
    """The published cells. A sweep asks for each setting; ``content`` tells if the file has changed."""
    return frozenset(read_published(file))


def _declaration(entry: str) -> Declare:
    declare = load_paper(entry).declare
    return partial(guest(entry).call, declare) if entry.endswith(".py") else declare


def _paper(entry: str, config: Config) -> tuple[Study, Standing]:
    declare, settings = _declaration(entry), getattr(config, name_of(entry))
    try:
        study = declare(settings, config.seed)
    except NetfolioError:
        raise
    except FAILURES as error:
        raise ConfigError(
            f"papers: {entry} cannot be declared: {explain(error)}. Mend it and run again."
        ) from error
    if study.name != name_of(entry):
        raise ConfigError(f"papers: {entry} declares a study called {study.name}. Name it after the file.")
    changes = settings.changes()
    if not changes:
        return study, Standing()
    own_cells = _as_published(declare, settings.as_published(), config.seed)
    altered = [
        key for key, cell in study.cells.items() if key in own_cells and own_cells[key] != cell.quantity.key
    ]
    words = {
        name: "+".join(map(str, value)) if isinstance(value, tuple) else value
        for name, value in changes.items()
        if name not in ("datasets", "strategies")
    }
    return study, Standing(tuple(altered), settings_text(**words) or "datasets=changed")


def declare_study(
    name: str, config: Config, finder: InputFinder, swept: bool = False
) -> tuple[Study, Standing]:
    """A paper of the config, the leaderboard or the user's own study; if ``swept``, as a point of a sweep."""
    if name == "leaderboard":
        return standard.declare(config.leaderboard, config.seed, finder.settled, swept), Standing()
    if name == "own":
        longest = max(map(int, config.sweep.get("own.window", [0]))) if swept else 0
        return own.declare(config.own, config.seed, finder.settled, swept, longest), Standing()
    return _paper(str(_entry(name, config)), config)


def _entry(name: str, config: Config) -> str | None:
    return next((entry for entry in config.papers if name_of(entry) == name), None)


def declare_questions(config: Config, subjects: Sequence[Study], finder: InputFinder) -> list[Study]:
    """``subjects`` are the papers, the leaderboard and the user's own study."""
    papers = [study for study in subjects if study.role == "paper"]
    asked, reseeded = config.questions, config.model_copy(update={"seed": config.seed + 1})
    questions = {
        "lasted": lambda: periods.with_boards(lasted.declare(papers, asked, config.seed), subjects),
        "luck": lambda: luck.declare(subjects, asked, config.seed),
        "costs": lambda: costs.declare(asked, config.seed),
        "vintages": lambda: vintages.declare(subjects, finder.locator.other_vintages),
        "seeds": lambda: seeds.declare(subjects, lambda name: declare_study(name, reseeded, finder)[0]),
    }
    return [declare() for name, declare in questions.items() if name in asked.ask]


def _board(name: str, config: Config, finder: InputFinder) -> Iterator[tuple[Study, Standing]]:
    """A leaderboard that the config does not ask for is left out, aloud, if its data cannot be had."""
    try:
        declared = declare_study(name, config, finder)
        if name == "leaderboard":
            for sample in declared[0].samples:
                for need in sample.source.all_needs().values():
                    finder.find(need)
    except DataError as error:
        if name != "leaderboard" or config.asks_for_leaderboard:
            raise
        finder.left_out.append(f"The leaderboard is left out for want of its data. {error}")
    else:
        yield declared


def declare_studies(config: Config, finder: InputFinder) -> list[tuple[Study, Standing]]:
    """The leaderboard, the papers in the config's order, the user's own study, and the questions."""
    declared = [_paper(entry, config) for entry in config.papers]
    declared += [found for name in config.boards for found in _board(name, config, finder)]
    declared.sort(key=lambda found: found[0].role != "leaderboard")
    subjects = [study for study, _ in declared]
    declared += [(study, Standing()) for study in declare_questions(config, subjects, finder)]
    if not config.own.datasets and config.own.strategies != OwnSettings().strategies:
        raise ConfigError(
            "own.strategies has nothing to run on. List a file, or a dataset such as 10Ind, in own.datasets."
        )
    if not declared:
        raise ConfigError(
            "There is nothing to run. List papers, questions.ask or own.datasets, or add a leaderboard "
            "section."
        )
    return declared


def trials_of(
    study: Study, standing: Standing, config: Config, is_original: Callable[[Sample], bool]
) -> list[Trial]:
    """A paper's experiments, on the cells that will be scored. A run never fails for want of their data."""
    entry = _entry(study.name, config)
    if entry is None:
        return []
    file, settings, original = published_file(entry), getattr(config, study.name), cache(is_original)
    printed = _printed(file, file.read_bytes()) - set(standing.altered) if file.is_file() else frozenset()
    keys = {
        key
        for key in printed & study.cells.keys()
        if all(map(original, study.cells[key].quantity.all_samples()))
    }
    trials = []
    for experiment in experiments_of(study, settings) if keys else ():
        if config.experiments == "none" or (experiment.dear and config.experiments == "cheap"):
            trials.append(Trial(experiment, skipped="config"))
            continue
        found = trial(experiment, study, _declaration(entry), settings, seed=config.seed, keys=keys)
        at_hand = all(original(sample) for quantity in found.quantities for sample in quantity.all_samples())
        trials.append(found if at_hand else Trial(experiment, skipped="data"))
    return trials


def _is_cut_down(settings: Section) -> bool:
    """Whether these are the paper's own settings, on all or some of its datasets and strategies."""
    changes, own = settings.changes(), settings.as_published()
    if changes.keys() - {"datasets", "strategies"}:
        return False
    return all(entry in getattr(own, "datasets", ()) for entry in changes.get("datasets", ()))


def retests_of(study: Study, config: Config, is_original: Callable[[Sample], bool]) -> list[Retest]:
    """A paper's claims on later years and under its robustness checks, as far as their data is at hand."""
    entry = _entry(study.name, config)
    if entry is None:
        return []
    settings, at_hand = getattr(config, study.name), cache(is_original)
    retests = []
    for check in [None, *study.robustness] if study.lasted else study.robustness:
        if check and not check.settings:
            retests.append(Retest(check, skipped="unbuilt"))
        elif not _is_cut_down(settings):
            retests.append(Retest(check, skipped="settings"))
        elif config.experiments == "none" or (check and config.experiments == "cheap"):
            retests.append(Retest(check, skipped="config"))
        elif check is None:
            retests.append(later_years(study, at_hand, with_slow=config.experiments == "all"))
        else:
            variant = load_paper(entry).declare(settings.model_copy(update=check.settings), config.seed)
            retests.append(under(check, study, variant, at_hand))
    return retests
