"""The content of a file, a gzip or a zip.

A user's table is read into memory, within the limits. Stock files of any size are streamed.
"""

import bz2
import gzip
import io
import lzma
import re
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from netfolio.data.formats import limits
from netfolio.errors import DataError

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MAGIC = b"\x1f\x8b"
TABLE_SUFFIXES = {".csv", ".tsv", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"}
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".tab", ".prn", ".asc", ".lst")
ARCHIVE_SUFFIXES = (".gz", ".zip")
LITTER = re.compile(r"/$|^__MACOSX|(^|/)\.[^/]*$")
HEAD_BYTES = 1 << 16
HEAD_MEMBERS = 20


@contextmanager
def open_file(path: Path) -> Iterator[io.BufferedReader]:
    """A file that is within the size limit."""
    try:
        limits.check_count(path.stat().st_size, limits.MAX_BYTES, "bytes", str(path))
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise DataError(f"Could not read {path}: {error.strerror or error}. Check the path.") from error


def read_bytes(path: Path) -> bytes:
    """A pipe has no size beforehand, so it is counted as it is read."""
    content = io.BytesIO()
    with open_file(path) as stream:
        while chunk := stream.read(limits.MEGABYTE):
            content.write(chunk)
            limits.check_count(content.tell(), limits.MAX_BYTES, "bytes", str(path))
    return content.getvalue()


def measure(stream: IO[bytes], limit: int, origin: str) -> int:
    """The bytes of a stream, counted to just past ``limit``. Refuses too many lines before any is kept."""
    size = lines = 0
    while size <= limit and (chunk := stream.read(limits.MEGABYTE)):
        size += len(chunk)
        lines += chunk.count(b"\n") or chunk.count(b"\r")
        limits.check_count(lines, limits.MAX_ROWS, "rows", origin)
    stream.seek(0)
    return size


@contextmanager
def _unpacking(origin: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        raise DataError(f"{origin} is a damaged or incomplete archive ({error}). Get it again.") from error


def _files(archive: zipfile.ZipFile) -> list[str]:
    """The members, largest first, without folders and what an operating system added."""
    members = sorted(archive.infolist(), key=lambda member: -member.file_size)
    return [member.filename for member in members if not LITTER.search(member.filename)]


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
    return _files(archive)


def read_member(content: bytes, name: str, origin: str) -> bytes:
    """One of the :func:`member_names`, verified against its checksum."""
    with _unpacking(origin), zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size + 1)


def table_names(archive: zipfile.ZipFile, suffixes: Collection[str]) -> list[str]:
    """The members with one of ``suffixes``, or else the texts, or else all, but no README. Largest first."""
    names = _files(archive)
    names = [name for name in names if not Path(name).name.lower().startswith(("readme", "licen"))] or names
    tables = [name for name in names if Path(name).suffix.lower() in suffixes]
    return tables or [name for name in names if name.lower().endswith(TEXT_SUFFIXES)] or names


def open_content(file: Any, suffixes: Collection[str]) -> Any:
    """A stream of the table in a buffered binary ``file``, which may be plain, a gzip or a zip."""
    if file.peek(2).startswith(GZIP_MAGIC):
        return gzip.GzipFile(fileobj=file)
    if file.peek(4).startswith(ZIP_MAGIC):
        archive = zipfile.ZipFile(file)
        return archive.open(table_names(archive, suffixes)[0])
    return file


def unpack(content: bytes, origin: str) -> bytes:
    """The one table inside a gzip or a zip. Anything else, a workbook too, is returned as it is."""
    if content.startswith(ZIP_MAGIC):
        if {"[Content_Types].xml", "mimetype"} & set(member_names(content, origin)):
            return content
        tables = table_names(zipfile.ZipFile(io.BytesIO(content)), TABLE_SUFFIXES)
        if len(tables) != 1:
            raise DataError(f"{origin} holds {len(tables)} files, not one table. Unpack it and name one.")
    elif not content.startswith(GZIP_MAGIC):
        return content
    with _unpacking(origin), open_content(io.BufferedReader(io.BytesIO(content)), TABLE_SUFFIXES) as stream:
        size = measure(stream, limits.unpacked_limit(len(content)), origin)
        limits.check_unpacked(size, len(content), origin)
        return stream.read(size)


def inner_suffix(path: Path, suffixes: Collection[str]) -> str:
    """The suffix of the file or, for an archive, of the table in it."""
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return Path(next(iter(table_names(archive, suffixes)), "")).suffix.lower()
    return Path(path.stem if path.suffix.lower() == ".gz" else path).suffix.lower()


@contextmanager
def unpacked_copy(path: Path, suffixes: Collection[str], scratch: Path | None = None) -> Iterator[Path]:
    """The file itself, or a temporary copy of the table in an archive, for readers that must seek."""
    if path.suffix.lower() not in ARCHIVE_SUFFIXES:
        yield path
        return
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        copy = Path(folder, f"table{inner_suffix(path, suffixes)}")
        with path.open("rb") as packed, copy.open("wb") as file:
            shutil.copyfileobj(open_content(packed, suffixes), file)
        yield copy


def first_bytes(path: Path) -> Iterator[bytes]:
    """The start of the content or of each member, even of an archive that is cut short."""
    with path.open("rb") as file:
        raw = file.read(HEAD_BYTES)
        if raw.startswith(b"BZh"):
            yield bz2.BZ2Decompressor().decompress(raw + file.read(limits.MEGABYTE), HEAD_BYTES)
        elif raw.startswith(b"\xfd7zXZ"):
            yield lzma.LZMADecompressor().decompress(raw, HEAD_BYTES)
        elif raw.startswith(GZIP_MAGIC):
            yield zlib.decompressobj(wbits=31).decompress(raw, HEAD_BYTES)
        elif not raw.startswith(ZIP_MAGIC):
            yield raw
        elif zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                yield from (archive.open(name).read(HEAD_BYTES) for name in archive.namelist()[:HEAD_MEMBERS])
        else:  # a zip without its index: the first member follows a header of 30 bytes and two fields
            deflated, name_length, extra_length = struct.unpack_from("<8xH16xHH", raw)
            body = raw[30 + name_length + extra_length :]
            yield zlib.decompressobj(wbits=-15).decompress(body, HEAD_BYTES) if deflated else body
