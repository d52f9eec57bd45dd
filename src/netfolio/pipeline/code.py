"""Which source files a job runs."""

import re
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import FunctionType

from netfolio.recipe import Recipe
from netfolio.usercode import PACKAGE, load_module, shown
from netfolio.values import parts

IMPORT = re.compile(r"^\s*from (netfolio[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _file(module: str) -> Path | None:
    base = PACKAGE.parent.joinpath(*module.split("."))
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


@cache
def _imports(path: Path) -> list[Path]:
    """The files of netfolio that one of its files imports, anywhere."""
    found = IMPORT.findall(path.read_text(encoding="utf-8"))
    modules = (
        f"{parent}.{name}".rstrip(".") for parent, names in found for name in ["", *re.findall(r"\w+", names)]
    )
    return list(filter(None, map(_file, modules)))


def _module(part: object) -> str:
    if isinstance(part, Recipe):
        part.find()  # so that a user's mistake shows before any job starts
        return load_module(part.module).__name__
    return (part if isinstance(part, FunctionType | type) else type(part)).__module__


def source_files(code: Iterable[object]) -> tuple[list[str], list[str]]:
    """netfolio's files behind some functions, with all that those import; and the files of any others.

    What the others import cannot be told by reading them, so the job records it as it runs.
    """
    distinct = {id(each): each for each in code}.values()
    names = {_module(part) for each in distinct for part in parts(each)}
    modules = [sys.modules[name] for name in names if name.partition(".")[0] not in sys.stdlib_module_names]
    own, others = _with_imports(frozenset(module.__file__ for module in modules if module.__file__))
    return list(own), sorted(map(shown, others))


@cache
def _with_imports(names: frozenset[str]) -> tuple[list[str], list[str]]:
    files = set(map(Path, names))
    pending, own = [path for path in files if path.is_relative_to(PACKAGE)], set()
    while pending:
        path = pending.pop()
        if path not in own:
            own.add(path)
            pending += _imports(path)
    return sorted(map(str, own)), list(map(str, files - own))
