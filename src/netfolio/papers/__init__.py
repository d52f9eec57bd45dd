"""A paper is a module with a ``Settings`` section and ``declare(settings, seed) -> Study``.

A bundled one is a folder, with its ``published.csv``. One that is a single file has ``published/<name>.csv``
beside it. See docs/adding-a-paper.md.
"""

import pkgutil
from pathlib import Path
from types import ModuleType

from netfolio.errors import ConfigError, suggestion
from netfolio.papers import kirby2012, kourtis2012, kourtis2015, ledoit2024, olivares2018
from netfolio.usercode import load_module

_IN_ORDER = (kourtis2012, kourtis2015, olivares2018, kirby2012, ledoit2024)
PAPERS = {paper.__name__.removeprefix("netfolio.papers."): paper for paper in _IN_ORDER}


def bundled() -> list[str]:
    """The first five papers, then any other in this folder."""
    found = [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
    return list(dict.fromkeys([*PAPERS, *found]))


def name_of(entry: str) -> str:
    """An entry of the config's ``papers`` is a name, or the path of a declaration."""
    return Path(entry).stem if entry.endswith(".py") else entry


def load_paper(entry: str) -> ModuleType:
    if entry in PAPERS or entry in bundled():
        return load_module(f"{__name__}.{entry}")
    if not entry.endswith(".py"):
        raise ConfigError(
            f"papers: there is no paper called {entry!r}.{suggestion(entry, bundled())} "
            f"Choose from {', '.join(bundled())}, or give the path of a .py file."
        )
    module = load_module(entry)
    for name in ("Settings", "declare"):
        if not hasattr(module, name):
            raise ConfigError(f"papers: {entry} does not define {name}. See docs/adding-a-paper.md.")
    return module


def published_file(entry: str) -> Path:
    file = Path(str(load_paper(entry).__file__))
    return file.parent / ("published.csv" if file.stem == "__init__" else f"published/{file.stem}.csv")
