"""Loading a user's Python file, and finding the user's own line in an error."""

import importlib
import os
import sys
import traceback
from functools import cache
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from netfolio.errors import ConfigError
from netfolio.values import digest

PACKAGE = Path(__file__).parent
FILE_MODULE = "netfolio_user_"


@cache
def is_installed(file: str) -> bool:
    """Whether a file belongs to Python, to an installed library or to netfolio."""
    roots = (f"{Path(os.__file__).parent}{os.sep}", f"{PACKAGE}{os.sep}", "<")
    return file.startswith(roots) or not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)


def shown(file: str) -> str:
    """A path as the user would type it."""
    return file.removeprefix(f"{Path.cwd()}{os.sep}")


def explain(error: BaseException) -> str:
    """The kind of an error and its message, with the last line of the user's own that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [(frame.filename, frame.lineno) for frame in frames if Path(frame.filename).is_file()]
    own = [f" ({shown(file)}, line {line})" for file, line in places if not is_installed(file)]
    return f"{type(error).__name__}: {error}{''.join(own[-1:])}"


def load_module(name: str) -> ModuleType:
    """Import a module by its name, or a file by its path. A file is read again once it has changed."""
    if name.endswith(".py") and not Path(name).is_file():
        raise ConfigError(f"There is no file {name}. Give its path from the folder in which you run.")
    try:
        if name.endswith(".py"):
            return _run_file(Path(name).resolve(), Path(name).read_bytes())
        return importlib.import_module(name)
    except Exception as error:
        raise ConfigError(f"{name} cannot be imported: {explain(error)}. Mend it and run again.") from error


def load_attribute(module: str, name: str) -> Any:
    return attrgetter(name)(load_module(module))


@cache
def _run_file(path: Path, source: bytes) -> ModuleType:
    name = FILE_MODULE + digest(shown(str(path)))
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.append(str(path.parent))
    exec(compile(source, path, "exec"), vars(module))
    return module
