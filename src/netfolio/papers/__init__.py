"""One declaration a paper: a module with a ``Settings`` section and ``declare(settings, seed) -> Study``.

Its published numbers are in ``published/<name>.csv`` beside it. See docs/adding-a-paper.md.
"""

import pkgutil
from pathlib import Path
from types import ModuleType

from netfolio.errors import ConfigError
from netfolio.recipe import load_module
from netfolio.strategies.catalogue import PAPERS, suggestion


def bundled() -> list[str]:
    """The first five papers, then any other in this folder."""
    return list(dict.fromkeys([*PAPERS, *(module.name for module in pkgutil.iter_modules(__path__))]))


def name_of(entry: str) -> str:
    """An entry of the config's ``papers`` is a name, or the path of a declaration."""
    return Path(entry).stem if entry.endswith(".py") else entry


def load_paper(entry: str) -> ModuleType:
    if entry in bundled():
        return load_module(f"{__name__}.{entry}")
    if not entry.endswith(".py"):
        raise ConfigError(
            f"papers: there is no paper called {entry!r}.{suggestion(entry, bundled())} "
            f"Choose from {', '.join(bundled())}, or give the path of a .py file."
        )
    module = load_module(entry)
    if missing := [name for name in ("Settings", "declare") if not hasattr(module, name)]:
        raise ConfigError(f"papers: {entry} does not define {missing[0]}. See docs/adding-a-paper.md.")
    return module


def published_file(entry: str) -> Path:
    return Path(str(load_paper(entry).__file__)).parent / "published" / f"{name_of(entry)}.csv"
