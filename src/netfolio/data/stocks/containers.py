"""The kinds of file that hold stock data, plain or inside a zip or a gzip."""

import codecs
import gzip
import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from netfolio.errors import DataError

TEXT = (".csv", ".tsv", ".txt", ".dat", ".tab", ".prn", ".asc", ".lst")
ARCHIVES = (".gz", ".zip")
PARQUET = (".parquet", ".pq")
WORKBOOKS = (".xlsx", ".xlsm")
STATISTICAL = {".dta": "read_dta", ".sas7bdat": "read_sas7bdat", ".xpt": "read_xport"}
BINARY = (*PARQUET, *WORKBOOKS, *STATISTICAL)
SUFFIXES = (*TEXT, *ARCHIVES, *BINARY)
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put the file's name on any failure. Each container's library has errors of its own kinds."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{path}: {error}") from error
    except Exception as error:
        raise DataError(f"{path} cannot be read ({error}). Export it again, or remove it.") from error


def archived_tables(archive: zipfile.ZipFile) -> list[str]:
    """The names of the tables in a zip file, largest first."""
    members = sorted(archive.infolist(), key=lambda member: -member.file_size)
    names = [member.filename for member in members if not member.is_dir()]
    names = [name for name in names if not Path(name).name.lower().startswith((".", "readme", "licen"))]
    tables = [name for name in names if name.lower().endswith((*TEXT[:2], *BINARY))]
    return tables or [name for name in names if Path(name).suffix == Path(names[0]).suffix]


def inner_suffix(path: Path) -> str:
    """The suffix of the file or, for an archive, of the table in it."""
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return Path(next(iter(archived_tables(archive)), "")).suffix.lower()
    return Path(path.stem if path.suffix.lower() == ".gz" else path).suffix.lower()


@contextmanager
def open_bytes(path: Path) -> Iterator[Any]:
    """The content of a plain, gzipped or zipped file."""
    with path.open("rb") as file:
        if file.peek(2).startswith(GZIP):
            yield gzip.GzipFile(fileobj=file)
        elif file.peek(4).startswith(ZIP):
            archive = zipfile.ZipFile(file)
            yield archive.open(archived_tables(archive)[0])
        else:
            yield file


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """The text of a plain, gzipped or zipped file, with uniform line ends."""
    with open_bytes(path) as stream:
        wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Another code page can differ only in names, and escaping keeps different names apart.
        with io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", errors="backslashreplace") as text:
            yield text


@contextmanager
def unpacked(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """The file itself, or a passing copy of the table in an archive, for readers that must seek."""
    if path.suffix.lower() not in ARCHIVES:
        yield path
        return
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        copy = Path(folder, f"table{inner_suffix(path)}")
        with open_bytes(path) as stream, copy.open("wb") as file:
            shutil.copyfileobj(stream, file)
        yield copy


def statistical_reader(path: Path) -> Any:
    """The function of pyreadstat that reads this SAS or Stata file."""
    import pyreadstat

    return getattr(pyreadstat, STATISTICAL[path.suffix.lower()])
