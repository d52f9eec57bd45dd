"""The stage ``dataset``."""

from collections.abc import Callable
from pathlib import Path

from netfolio.data.dataset import Dataset
from netfolio.data.dataset_file import write_dataset


def run(build: Callable[[], Dataset], path: Path) -> None:
    write_dataset(path, build())
