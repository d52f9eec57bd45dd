"""The grid of a sweep: for each study, every combination of the values that bear on it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from operator import attrgetter
from typing import Any

from netfolio.config.model import Config, parse_config, spelt
from netfolio.errors import CombinationError, ConfigError, suggestion
from netfolio.papers import bundled, name_of
from netfolio.study.settings import Section

MOST_SETTINGS = 2000
SHARED = ("vintage", "seed", "stocks")


@dataclass(frozen=True)
class Setting:
    """One point. ``values`` are in words, by key; ``usual`` says which of them are the paper's own."""

    study: str
    values: Mapping[str, str]
    usual: bool = False
    config: Config | None = None
    skipped: str = ""


def _with(config: Config, changes: Mapping[str, Any]) -> Config:
    """Sections that do not change are passed as they are, and so are not checked again."""
    touched = {key.partition(".")[0] for key in changes}
    kept = {name: value for name, value in config if isinstance(value, Section) and name not in touched}
    raw: dict[str, Any] = kept | config.model_dump(mode="json", exclude={"sweep", *kept})
    for key, value in changes.items():
        *section, name = key.split(".")
        (raw[section[0]] if section else raw)[name] = value
    return parse_config(raw, type(config))


def _check(config: Config, studies: list[str]) -> None:
    """A value that is wrong by itself is refused. Only a combination may be skipped."""
    sections = {name: getattr(config, name) for name in (*studies, "stocks")}
    known = [
        "vintage",
        "seed",
        *(f"{name}.{key}" for name, section in sections.items() for key in vars(section)),
    ]
    for key, values in config.sweep.items():
        section = key.partition(".")[0]
        if section not in sections and section in (*bundled(), "own", "leaderboard"):
            why = {"own": "own.datasets is empty", "leaderboard": "the config has no such section"}
            where = why.get(section, "it is not among the papers")
            raise ConfigError(
                f"sweep: {key} is for {section}, which does not run: {where}. Add it, or drop the key."
            )
        if not studies:
            raise ConfigError(f"sweep: there is no study to sweep {key} over. List a paper, or own.datasets.")
        if key not in known:
            raise ConfigError(
                f"sweep: {key} cannot be swept.{suggestion(key, known)} Sweep vintage, seed, or a key under "
                f"{', '.join(sections)}, written as {studies[0]}.key."
            )
        for value in values:
            try:
                _with(config, {key: value})
            except CombinationError:
                continue
            except ConfigError as error:
                raise ConfigError(f"sweep: {key} cannot be {spelt(value)}. {error}") from None


def _is_usual(config: Config, default: Section, key: str) -> bool:
    value, usual = map(attrgetter(key), (config, default))
    return set(value) <= set(usual) if key.endswith(".datasets") else value == usual


def _words(value: Any) -> str:
    if isinstance(value, Mapping):
        return str(value.get("name") or value.get("path") or value.get("use"))
    return "+".join(map(_words, value)) or "none" if isinstance(value, list | tuple) else spelt(value)


def settings_of(config: Config) -> Iterator[Setting]:
    """Keys of different studies do not multiply: each study has a grid of its own."""
    if not config.sweep:
        return
    studies = [*map(name_of, config.papers), *config.boards]
    grids = {
        name: [key for key in config.sweep if key.partition(".")[0] in (name, *SHARED)] for name in studies
    }
    # The leaderboard has a vintage of its own and no stocks, and is swept only on request.
    if not config.asks_for_leaderboard and not any(key.startswith("leaderboard.") for key in config.sweep):
        grids.pop("leaderboard", None)
    elif "leaderboard" in grids:
        grids["leaderboard"] = [
            key for key in grids["leaderboard"] if key.startswith(("leaderboard.", "seed"))
        ]
    size = sum(math.prod(len(config.sweep[key]) for key in keys) for keys in grids.values() if keys)
    if size > MOST_SETTINGS:
        raise ConfigError(
            f"sweep: the grid has {size:,} settings, and at most {MOST_SETTINGS:,} are run. List fewer "
            "values."
        )
    _check(config, studies)
    for key, values in config.sweep.items():
        if len(set(map(_words, values))) < len(values):
            raise ConfigError(
                f"sweep: two values of {key} would be shown alike. Drop one, or give it a name."
            )
    default = type(config)()
    for name, keys in grids.items():
        for chosen in product(*(config.sweep[key] for key in keys)) if keys else ():
            changes = dict(zip(keys, chosen, strict=True))
            words = {key: _words(value) for key, value in changes.items()}
            try:
                point = _with(config, changes).model_copy(update={"sweep": config.sweep})
            except CombinationError as error:
                yield Setting(name, words, skipped=str(error).rpartition("\n")[2].strip())
            else:
                yield Setting(
                    name, words, name != "own" and all(_is_usual(point, default, key) for key in keys), point
                )
