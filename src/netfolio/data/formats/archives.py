"""Bytes from a file, a gzip or a zip. Nothing is ever extracted to disk."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from netfolio.data.formats import limits
from netfolio.errors import DataError

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MAGIC = b"\x1f\x8b"
TABLE_SUFFIXES = {".csv", ".tsv", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"}


@contextmanager
def open_file(path: Path) -> Iterator[IO[bytes]]:
    """A file that is within the size limit."""
    try:
        limits.check_count(path.stat().st_size, limits.MAX_BYTES, "bytes", str(path))
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise DataError(f"Could not read {path}: {error.strerror or error}. Check the path.") from error


def read_bytes(path: Path) -> bytes:
    with open_file(path) as stream:
        content = read_at_most(stream, limits.MAX_BYTES)
    limits.check_count(len(content), limits.MAX_BYTES, "bytes", str(path))
    return content


def read_at_most(stream: IO[bytes] | io.BufferedIOBase, limit: int) -> bytes:
    """Read a stream to its end, or just far enough to show that it is longer than ``limit``."""
    content = io.BytesIO()
    while content.tell() <= limit and (chunk := stream.read(limits.MEGABYTE)):
        content.write(chunk)
    return content.getvalue()


@contextmanager
def _unpacking(origin: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        raise DataError(
            f"{origin} is a damaged or incomplete archive ({error}). Download or save it again."
        ) from error


def _is_litter(name: str) -> bool:
    """Whether a member is a folder, or something that an operating system added."""
    return name.endswith("/") or name.startswith("__MACOSX") or PurePosixPath(name).name.startswith(".")


def member_names(content: bytes, origin: str) -> list[str]:
    """The files in a zip, once it is known that all of them can be unpacked within the limits."""
    with _unpacking(origin), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    limits.check_count(len(members), limits.MAX_MEMBERS, "members", origin)
    limits.check_unpacked(sum(member.file_size for member in members), len(content), origin)
    for member in members:
        if member.flag_bits & 1:
            raise DataError(f"{origin} is protected by a password. Unpack it first.")
        # zipfile bounds the output of these two methods alone.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise DataError(f"{origin} uses an unusual compression method. Unpack it first.")
    return [member.filename for member in members if not _is_litter(member.filename)]


def read_member(content: bytes, name: str, origin: str) -> bytes:
    """One of the :func:`member_names`, verified against its checksum."""
    with _unpacking(origin), zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open(name) as stream:
        return read_at_most(stream, limits.MAX_BYTES)


def unpack(content: bytes, origin: str) -> bytes:
    """The one table inside a gzip or a zip. Anything else, a workbook too, is returned as it is."""
    if content.startswith(GZIP_MAGIC):
        with _unpacking(origin), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            unpacked = read_at_most(stream, limits.unpacked_limit(len(content)))
        limits.check_unpacked(len(unpacked), len(content), origin)
        return unpacked
    if not content.startswith(ZIP_MAGIC):
        return content
    names = member_names(content, origin)
    if "[Content_Types].xml" in names or "mimetype" in names:
        return content
    tables = [name for name in names if PurePosixPath(name).suffix.lower() in TABLE_SUFFIXES] or names
    if len(tables) != 1:
        raise DataError(
            f"{origin} holds {len(tables)} files, where one table was expected. Unpack it and name the "
            "file that you mean."
        )
    return read_member(content, tables[0], origin)
