"""The stage ``dataset``."""

from pathlib import Path

from netfolio.data.dataset_file import write_dataset
from netfolio.data.source import DataSource, Files


def run(source: DataSource, files: Files, path: Path) -> None:
    write_dataset(path, source.load(files))
