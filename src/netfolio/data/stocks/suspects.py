"""Tells whether a file that could not be read was meant as a CRSP export."""

import bz2
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from netfolio.data.stocks.containers import GZIP, ZIP
from netfolio.data.stocks.layouts import is_crsp, plain_names
from netfolio.data.stocks.tables import is_row

# Formats in which people keep tables, and which netfolio does not read.
UNREAD = (
    *(".xls", ".xlsb", ".ods", ".sav", ".rds", ".rda", ".rdata", ".feather", ".arrow", ".json", ".pkl"),
    *(".7z", ".rar", ".bz2", ".xz", ".zst", ".tar", ".tgz", ".part", ".crdownload"),
)
NAMED_CRSP = re.compile(r"crsp|(?<![a-z])[md]sf(?![a-z])", re.IGNORECASE)
NAMED_OTHERWISE = re.compile(r"ind(ex|ices)|500|[md]si|list|name|link|ccm|treas|fund|read", re.IGNORECASE)
NOT_TEXT = re.compile(rb"[\x01-\x08]|\0{4}")
HEAD_BYTES = 1 << 16
MEMBERS = 20


def _heads(path: Path) -> Iterator[bytes]:
    """The first bytes of the content or of each member, even of an archive that is cut short."""
    with path.open("rb") as file:
        raw = file.read(HEAD_BYTES)
        if raw.startswith(b"BZh"):
            yield bz2.BZ2Decompressor().decompress(raw + file.read(1 << 20), HEAD_BYTES)
        elif raw.startswith(b"\xfd7zXZ"):
            yield lzma.LZMADecompressor().decompress(raw, HEAD_BYTES)
        elif raw.startswith(GZIP):
            yield zlib.decompressobj(wbits=31).decompress(raw, HEAD_BYTES)
        elif not raw.startswith(ZIP):
            yield raw
        elif zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                yield from (archive.open(name).read(HEAD_BYTES) for name in archive.namelist()[:MEMBERS])
        else:
            method, name, extra = struct.unpack_from("<8xH16xHH", raw)
            body = raw[30 + name + extra :]
            yield zlib.decompressobj(wbits=-15).decompress(body, HEAD_BYTES) if method else body


def _has_crsp_columns(head: bytes, any_place: bool) -> bool:
    if not re.search(rb"(?i)p\0?e\0?r\0?m\0?n\0?o", head):
        return False
    text = head.decode("latin-1")
    if any_place or "\0" in text:
        return is_crsp(plain_names(re.findall(r"\w+", f"{text} {text.replace(chr(0), '')}", re.ASCII)))
    # In text, the names must be a line above a row of numbers: notes on the data name the columns too.
    lines = [re.sub(r"[^\w./-]", " ", line) for line in text.splitlines() if line.strip(" -=")]
    return any(is_crsp(plain_names(line.split())) and is_row(below) for line, below in pairwise(lines))


def looks_like_crsp(path: Path, unreadable: bool) -> bool:
    """By the names in its first bytes or, if it is ``unreadable`` or no table at all, by its own name."""
    # Whatever stops the look inside leaves the name to decide.
    with suppress(Exception):
        for head in _heads(path):
            if _has_crsp_columns(head, path.suffix.lower() in UNREAD):
                return True
            unreadable |= bool(re.match(rb"(?i)\s*($|<!doctype|<html)", head)) and path.suffix != ".zip"
            unreadable |= path.suffix.lower() in (".csv", ".tsv", ".txt") and bool(NOT_TEXT.search(head))
    return unreadable and bool(NAMED_CRSP.search(path.name)) and not NAMED_OTHERWISE.search(path.name)
