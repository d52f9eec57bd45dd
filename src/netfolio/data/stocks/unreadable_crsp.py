"""Tells whether a file that could not be read was meant as a CRSP export."""

import re
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from netfolio.data.formats.archives import first_bytes
from netfolio.data.stocks.layouts import is_crsp, plain_names
from netfolio.data.stocks.recognition import is_row

# Formats in which people keep tables, and which netfolio does not read.
UNREAD = (
    *(".xls", ".xlsb", ".ods", ".sav", ".rds", ".rda", ".rdata", ".feather", ".arrow", ".json", ".pkl"),
    *(".7z", ".rar", ".bz2", ".xz", ".zst", ".tar", ".tgz", ".part", ".crdownload"),
)
NAMED_CRSP = re.compile(r"crsp|(?<![a-z])[md]sf(?![a-z])", re.IGNORECASE)
NAMED_OTHERWISE = re.compile(r"ind(ex|ices)|500|[md]si|list|name|link|ccm|treas|fund|read", re.IGNORECASE)
NOT_TEXT = re.compile(rb"[\x01-\x08]|\0{4}")


def _has_crsp_columns(head: bytes, any_place: bool) -> bool:
    if not re.search(rb"(?i)p\0?e\0?r\0?m\0?n\0?o", head):
        return False
    text = head.decode("latin-1")
    if any_place or "\0" in text:
        # Zeros may part the names, or the letters of UTF-16.
        return is_crsp(plain_names(re.findall(r"\w+", text + " " + text.replace("\0", ""), re.ASCII)))
    # In text, the names must be a line above a row of numbers: notes on the data name the columns too.
    lines = [re.sub(r"[^\w./-]", " ", line) for line in text.splitlines() if line.strip(" -=")]
    return any(is_crsp(plain_names(line.split())) and is_row(below) for line, below in pairwise(lines))


def looks_like_crsp(path: Path, unreadable: bool) -> bool:
    """By the names in its first bytes or, if it is ``unreadable`` or no table at all, by its own name."""
    # Whatever stops the look inside leaves the name to decide.
    with suppress(Exception):
        for head in first_bytes(path):
            if _has_crsp_columns(head, path.suffix.lower() in UNREAD):
                return True
            unreadable |= bool(re.match(rb"(?i)\s*($|<!doctype|<html)", head)) and path.suffix != ".zip"
            unreadable |= path.suffix.lower() in (".csv", ".tsv", ".txt") and bool(NOT_TEXT.search(head))
    return unreadable and bool(NAMED_CRSP.search(path.name)) and not NAMED_OTHERWISE.search(path.name)
