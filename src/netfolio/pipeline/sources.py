"""Which source files a job runs, found without importing them, and their digest."""

import hashlib
import importlib.util
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from netfolio.recipe import digest

PACKAGE = Path(__file__).parents[1]
IMPORT = re.compile(r"^\s*(?:from\s+([\w.]+)\s+import\s+(\([^)]*\)|.*)|import\s+([\w.]+))", re.MULTILINE)
NUMERICS = ("numpy", "scipy", "pandas", "numba", "cvxpy")


def _file(module: str, root: Path) -> Path | None:
    base = root.joinpath(*module.split("."))
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


@cache
def _imports(path: Path) -> tuple[Path, ...]:
    """The files of netfolio that ``path`` imports anywhere; for a user's file, its neighbours too."""

    def modules() -> Iterator[str]:
        for parent, names, plain in IMPORT.findall(path.read_text(encoding="utf-8", errors="replace")):
            yield parent or plain
            yield from (f"{parent}.{name}" for name in re.findall(r"\w+", names))

    files: list[Path] = []
    for module in filter(None, (name.strip(".") for name in modules())):
        if module == "netfolio" and not path.is_relative_to(PACKAGE):
            files += PACKAGE.glob("api/*.py")
        if module.partition(".")[0] == "netfolio":
            files += filter(None, [_file(module, PACKAGE.parent)])
        elif not path.is_relative_to(PACKAGE):
            files += filter(None, [_file(module, path.parent)])
    return tuple(files)


def _origin(module: str) -> Path | None:
    if module.endswith(".py"):
        return Path(module).resolve() if Path(module).is_file() else None
    if module.startswith("netfolio."):
        return _file(module, PACKAGE.parent)
    try:
        spec = importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin) if spec and spec.origin and spec.origin.endswith(".py") else None


@cache
def closure(modules: frozenset[str]) -> frozenset[Path]:
    found: set[Path] = set()
    pending = [path for path in map(_origin, modules) if path]
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending += _imports(path)
    return frozenset(found)


@cache
def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@cache
def _numerics() -> list[str]:
    return [version(name) for name in NUMERICS]


def files_digest(files: Iterable[Path]) -> str:
    """It does not depend on where the files are."""
    return digest(sorted(map(_checksum, files)))


def code_digest(modules: Iterable[str], *others: Path) -> str:
    """Changes with any code that ``modules`` import, with ``others``, and with the numerical libraries."""
    return digest(files_digest([*closure(frozenset(modules)), *others]), _numerics())
