"""The stage ``kernels``: compile once, before the jobs that would each do it."""

from collections.abc import Callable
from pathlib import Path

from netfolio.files import write_text


def run(warm_up: Callable[[], None], path: Path) -> None:
    warm_up()
    write_text(path, "Numba has cached these kernels.\n")
