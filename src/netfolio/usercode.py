"""A user's code as a guest: its modules are its own, and an error names the user's own line."""

import ctypes
import importlib
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import cache
from importlib.machinery import SourceFileLoader
from operator import attrgetter
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from netfolio.errors import ConfigError
from netfolio.values import digest

PACKAGE = Path(__file__).parent
FILE_MODULE = "netfolio_user_"
FAILURES = (Exception, SystemExit)  # what is caught of a user's code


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
    words = (
        f"it called sys.exit({error})"
        if isinstance(error, SystemExit)
        else f"{type(error).__name__}: {error}"
    )
    return words + "".join(own[-1:])


@cache
def distrust_bytecode() -> None:
    """Python would run a user's module from old bytecode if its size and time to the second are unchanged."""
    usual = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> Any:
        if is_installed(loader.path):
            return usual(loader, name)
        return loader.source_to_code(loader.get_data(loader.path), loader.path)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]


def _home(module: ModuleType | None) -> str:
    """The source file of a module that is a user's, or the folder of such a package that has none."""
    attributes = getattr(module, "__dict__", {})
    place = attributes.get("__file__") or next(iter(attributes.get("__path__") or ()), "")
    return "" if is_installed(place) or place.endswith((".so", ".pyd")) else place


def _read(file: str) -> bytes:
    with suppress(OSError):
        return Path(file).read_bytes()
    return b""


class Guest:
    """One file of a user's, with the modules that it imports from outside the installed libraries.

    Python knows a module by its bare name, so two folders' ``params`` would be one. A guest's modules have
    those names only while its code runs. For good, they have names that start with the guest's own.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, FILE_MODULE + digest(shown(str(path)))
        self.module = sys.modules[self.name] = ModuleType(self.name)
        self.module.__file__ = str(path)
        self.sources = {str(path): path.read_bytes()}
        self._modules: dict[str, ModuleType] = {}
        beside = [*path.parent.glob("*.py"), *(file.parent for file in path.parent.glob("*/*.py"))]
        self._beside = {entry.name.removesuffix(".py") for entry in beside}
        installed = [folder for folder in sys.path if is_installed(os.path.join(folder, ""))]  # noqa: PTH118
        self._search_path = list(dict.fromkeys([*installed, str(path.parent), *sys.path]))
        distrust_bytecode()
        with self.hosted():
            exec(compile(self.sources[str(path)], path, "exec"), vars(self.module))

    @property
    def is_current(self) -> bool:
        return all(_read(file) == source for file, source in self.sources.items())

    def _namesakes(self) -> list[str]:
        """Others' modules that would be found in place of those beside the file."""
        tops = set()
        for name in self._beside.intersection(sys.modules) - {"netfolio"}:
            home, own = _home(sys.modules[name]), self.path.with_name(name)
            if home and not os.path.realpath(home).startswith((f"{own}.py", f"{own}{os.sep}")):
                tops.add(name)
        return [name for name in sys.modules if name.partition(".")[0] in tops] if tops else []

    def enter(self) -> dict[str, ModuleType]:
        """Give its modules their bare names, and return those that had them."""
        hidden = {
            name: sys.modules.pop(name) for name in {*self._namesakes(), *self._modules} & sys.modules.keys()
        }
        sys.modules.update(self._modules)
        sys.path[:] = self._search_path
        return hidden

    @contextmanager
    def hosted(self) -> Iterator[None]:
        """Around any of its code. The search path and the working folder are then as they were."""
        search_path, folder = list(sys.path), Path.cwd()
        hidden = self.enter()
        present = sys.modules.copy()
        try:
            yield
        finally:
            if len(sys.modules) != len(present):
                for name in sys.modules.keys() - present.keys():
                    self._adopt(name)
            for name in self._modules:
                sys.modules.pop(name, None)
            sys.modules.update(hidden)
            self._search_path, sys.path[:] = list(sys.path), search_path
            os.chdir(folder)

    def _adopt(self, name: str) -> None:
        module = sys.modules[name]
        if name.startswith(FILE_MODULE) or not _home(module):
            return
        lasting = f"{self.name}.{name}"
        self._modules[name] = sys.modules[lasting] = module
        self.sources[_home(module)] = _read(_home(module))
        for value in vars(module).values():
            if isinstance(value, FunctionType | type) and value.__module__ == name:
                value.__module__ = lasting

    def call(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
        with self.hosted():
            return function(*arguments, **options)


_guests: dict[Path, Guest] = {}


def guest(file: str) -> Guest:
    """A file is run again once it, or a module that it imported, has changed."""
    path = Path(file).resolve()
    if not path.is_file():
        raise ConfigError(f"There is no file {file}. Give its path from the folder in which you run.")
    if path not in _guests or not _guests[path].is_current:
        with _importing(file):
            _guests[path] = Guest(path)
    return _guests[path]


@contextmanager
def _importing(name: str) -> Iterator[None]:
    try:
        yield
    except FAILURES as error:
        raise ConfigError(f"{name} cannot be imported: {explain(error)}. Mend it and run again.") from error


def load_module(name: str) -> ModuleType:
    """Import a module by its name, or a file by its path."""
    if name.endswith(".py"):
        return guest(name).module
    with _importing(name):
        return importlib.import_module(name)


def hosted_call(file: str, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
    """Call a function of a file that has been loaded, among that file's modules."""
    return _guests[Path(file)].call(function, *arguments, **options)


def address_of(value: FunctionType | type) -> tuple[str, str, str]:
    """What `load_attribute` needs to find a guest's function or class in another process."""
    owner, _, inner = value.__module__.partition(".")
    return str(sys.modules[owner].__file__), inner, value.__qualname__


def load_attribute(file: str, inner: str, name: str) -> Any:
    """In a job. The guest's modules keep their names from then on, for whatever it imports later."""
    owner = guest(file)
    module = owner.call(importlib.import_module, inner) if inner else owner.module
    owner.enter()
    return attrgetter(name)(module)


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """So that nothing which a user's code prints, also through child processes, is among the results."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
