"""The keys of a config that were changed, and have no effect on its run."""

from collections.abc import Callable, Iterator, Sequence

from netfolio.config.model import Config
from netfolio.data.source import FrenchFile
from netfolio.errors import NetfolioError
from netfolio.papers import bundled, name_of
from netfolio.pipeline.inputs import InputFinder
from netfolio.pipeline.studies import declare_questions, declare_study
from netfolio.prose import joined
from netfolio.study.settings import Section
from netfolio.study.study import Study

SMALLEST_USUAL_COST = 1  # in basis points


def substance(studies: Sequence[Study]) -> set[object]:
    """What they compute and where they show it, whatever they say about it."""
    computed = {part.key for study in studies for part in (*study.quantities, *study.portfolios)}
    computed |= {q.key for study in studies if study.board for q in study.board.standings.values()}
    return computed | {key for study in studies for key in study.cells}


def _changed(section: Section) -> list[str]:
    usual = vars(type(section)())
    return [key for key, value in vars(section).items() if value != usual[key]]


def _without_effect(
    config: Config, name: str, studies: Sequence[Study], declare: Callable[[Config], Sequence[Study]]
) -> Iterator[str]:
    """The keys of a section under whose defaults the same would be computed."""
    section, found = getattr(config, name), substance(studies)
    usual = vars(type(section)())
    for key in _changed(section):
        reset = config.model_copy(update={name: section.model_copy(update={key: usual[key]})})
        try:
            if key not in ("datasets", "strategies", "ask") and substance(declare(reset)) == found:
                yield key
        except NetfolioError:  # so the key is needed
            continue


def _idle(
    config: Config, studies: Sequence[Study], finder: InputFinder
) -> Iterator[tuple[str, list[str], str]]:
    """A section, some keys of it, and why they do nothing."""
    papers = [study for study in studies if study.role == "paper"]
    running = {study.name: study for study in studies}
    swept = {key.partition(".")[0] for key in config.sweep}
    unused = "nothing that this run computes depends on that"
    for name in dict.fromkeys([*bundled(), *map(name_of, config.papers), "own", "leaderboard"]):
        if name not in running:
            keys = [
                key for key in _changed(getattr(config, name)) if (name, key) != ("leaderboard", "datasets")
            ]
            if name in ("own", "leaderboard"):
                yield name, keys, f"{name}.datasets is empty"
            else:
                yield name, keys, f"{name} is not among the papers"
        elif name not in swept:

            def declare(other: Config, name: str = name) -> list[Study]:
                return [declare_study(name, other, finder)[0]]

            yield name, list(_without_effect(config, name, [running[name]], declare)), unused
    subjects = [study for study in studies if study.role != "question"]
    asked = [study for study in studies if study.role == "question"]
    idle = _without_effect(
        config, "questions", asked, lambda other: declare_questions(other, subjects, finder)
    )
    yield "questions", list(idle), "no question in questions.ask uses that"
    if not swept:
        read = finder.stock_keys()
        yield "stocks", [key for key in _changed(config.stocks) if key not in read], unused
        needs = (
            need for study in studies for sample in study.samples for need in sample.source.needs().values()
        )
        if not any(isinstance(need, FrenchFile) for need in needs) and config.vintage != "closest":
            yield "", ["vintage"], "the run reads no file of French's"
    if not papers and config.experiments == "all":
        yield "", ["experiments"], "only papers have experiments"


def warnings_about(config: Config, studies: Sequence[Study], finder: InputFinder) -> list[str]:
    """Of keys that have no effect, and of costs that look like percent."""
    lines = []
    for section, keys, why in _idle(config, studies, finder):
        if keys:
            names = joined(f"{section}.{key}".lstrip(".") for key in keys)
            verb = "has" if len(keys) == 1 else "have"
            lines.append(f"warning: {names} {verb} no effect: {why}.")
    for name, section in vars(config).items():
        for key in _changed(section) if isinstance(section, Section) else ():
            value = getattr(section, key)
            costs = value if isinstance(value, tuple) else (value,)
            small = key.endswith("_bp") and [cost for cost in costs if 0 < (cost or 0) < SMALLEST_USUAL_COST]
            if small:
                lines.append(
                    f"warning: {name}.{key} is in basis points. If {small[0]:g}% was meant, write "
                    f"{100 * small[0]:g}."
                )
    return lines
