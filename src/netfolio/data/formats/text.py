"""Rows of cells from delimited or space-aligned text, which is never in memory as a whole."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import IO, NamedTuple

from netfolio.data.formats import limits
from netfolio.data.formats.cells import looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import readings
from netfolio.errors import DataError
from netfolio.prose import quoted

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
MARKED_ENCODINGS = ("UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE", "UTF-8")
SAMPLE_BYTES = 4096
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
MARKUP = re.compile(r'\s*(<!doctype|<html|<\?xml|<table|\{"|\[\{)', re.IGNORECASE)
FORMATS = "Save the table as CSV, Excel or Parquet."
SPACE, WIDE_SPACE = " ", "  "
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
SEPARATORS |= {SPACE: "spaces", WIDE_SPACE: "runs of spaces"}
LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
EXCEL_HINT = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
# A fixed-width overflow prints stars, and a wide negative number touches its left neighbour.
WORD = re.compile(r'"([^"]*)"|(\*{3,}|-?[0-9]+\.[0-9]+(?=\*{3}|-[0-9]+\.)|\S+)')
SAMPLE_LINES = 60
SAMPLE_CELLS = 12
SAMPLE_LENGTH = 400
_reader = partial(csv.reader, skipinitialspace=True)


class Row(NamedTuple):
    """The cells of a row, and its number as an editor or a spreadsheet shows it."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if 0 <= column < len(self.cells) else ""


def decode(stream: IO[bytes], encoding: str | None, notes: Notes) -> Iterator[str]:
    """The text in pieces of whole lines, without byte-order marks or the end-of-file mark of DOS."""
    marked = None if encoding else _marked_encoding(stream.read(SAMPLE_BYTES))
    if marked:
        encoding = marked
        notes.infer(f"The encoding is {encoding}.")
    try:
        for _ in _pieces(stream, encoding or "UTF-8"):
            pass
        pieces = _pieces(stream, encoding or "UTF-8")
    except UnicodeError as error:
        if encoding:
            raise notes.error(f"this is not {encoding} text ({error}). Set --encoding.") from error
        # A few names are too little to tell code pages apart, so assume the commonest and show a result.
        odd = next((piece for piece in _pieces(stream, "cp1252", "replace") if not piece.isascii()), "")
        example = re.search(r"[A-Za-z]{0,20}[^\x00-\x7f][^\s,;|\"]*|$", odd)
        remedy = f"If {quoted(example and example[0])} is misspelt, set --encoding (cp1250, cp1251, gbk...)."
        notes.warn(f"The file is not UTF-8, so the Windows-1252 code page was assumed. {remedy}")
        pieces = _pieces(stream, "cp1252", "replace")
    first = next(pieces)
    if not first or first.isspace():
        raise notes.error("the file is empty.")
    if CONTROL.search(first, 0, SAMPLE_BYTES):
        raise notes.error(f"this is not a text table. {FORMATS} If it is text, set --encoding.")
    if MARKUP.match(first):
        raise notes.error(f"this is HTML, XML or JSON, not a text table. {FORMATS}")
    return chain([first], pieces)


def _pieces(stream: IO[bytes], encoding: str, errors: str = "strict") -> Iterator[str]:
    stream.seek(0)
    decoder, text = codecs.getincrementaldecoder(encoding)(errors), ""
    while chunk := stream.read(4 * limits.MEGABYTE):
        end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
        if end:
            yield text[:end]
        text = text[end:] + decoder.decode(chunk).replace("\ufeff", "")
    yield (text + decoder.decode(b"", final=True)).rstrip("\x1a\x00")


def _marked_encoding(start: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16 digits."""
    for encoding in MARKED_ENCODINGS:
        if start.startswith("\ufeff".encode(encoding)):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return None


def split_text(pieces: Iterable[str], separator: str | None, notes: Notes) -> tuple[Iterator[Row], str]:
    """The rows that are not blank, split as they are asked for, and the separator."""
    # StringIO is the quicker, but would count CR CR LF as two ends of lines.
    parts = (LINE.findall(text) if "\r\r" in text else io.StringIO(text, newline="") for text in pieces)
    lines = chain.from_iterable(parts)
    top = list(islice(lines, 10 * SAMPLE_LINES))
    hint = EXCEL_HINT.match(top[0])
    if hint:
        separator, top[0] = separator or hint[1], "\n"
    sample = [line for line in top if not line.isspace()][:SAMPLE_LINES]
    if separator is None:
        separator = _separator(sample)
        notes.infer(f"Cells are separated by {SEPARATORS[separator]}.")
    if separator in (SPACE, WIDE_SPACE):
        widths = Counter(len(_words(line, separator, notes.origin)) for line in sample)
        rows = _aligned(chain(top, lines), separator, widths.most_common(1)[0][0] if widths else 0, notes)
    else:
        rows = _delimited(chain(top, lines), separator, notes)
    return within_limits(rows, limits.MAX_CELLS, notes), separator


def within_limits(rows: Iterable[Row], most_cells: int, notes: Notes) -> Iterator[Row]:
    """The rows that are not blank."""
    cells = 0
    for row in rows:
        cells += len(row.cells)
        if row.number > limits.MAX_ROWS or cells > most_cells:
            limits.check_count(row.number, limits.MAX_ROWS, "rows", notes.origin)
            limits.check_count(cells, most_cells, "cells", notes.origin)
        if any(row.cells):
            yield row


def _separator(sample: list[str]) -> str:
    """Of those that set most dates apart, the one that leaves most values. A title may hold a date too."""
    evidence = {separator: _evidence(sample, separator) for separator in SEPARATORS}
    most = max(dated for dated, _ in evidence.values())
    if most < len(sample) / 4:
        most = 0
    return max(evidence, key=lambda separator: (evidence[separator][0] >= 0.6 * most, evidence[separator][1]))


def _evidence(sample: list[str], separator: str) -> tuple[int, float]:
    """The rows in which a separator sets a date apart, then the characters that it leaves as values."""
    dated = covered = 0
    for line in sample:
        start, cells = line[:SAMPLE_LENGTH], []
        with suppress(csv.Error, DataError):
            spaced = separator in (SPACE, WIDE_SPACE)
            cells = _words(start, separator, "") if spaced else next(_reader([start], delimiter=separator))
        if len(cells) > 1:
            cells = [cell.strip() for cell in cells]
            dates = [cell for cell in cells[:SAMPLE_CELLS] if readings(cell) and not cell.endswith(",")]
            dated += bool(dates)
            covered += sum(len(cell) + 1 for cell in cells if cell in dates or looks_numeric(cell))
    # Names and dates hold spaces, so these need far more evidence than a real separator.
    return dated, covered / 4 if separator in (SPACE, WIDE_SPACE) else covered


def _delimited(lines: Iterator[str], separator: str, notes: Notes) -> Iterator[Row]:
    number, consumed = 1, 0

    def counted() -> Iterator[str]:
        nonlocal consumed
        for line in lines:
            limits.check_count(line.count(separator), limits.MAX_COLUMNS, "columns", notes.origin)
            consumed += 1
            yield line

    rest = counted()
    try:
        for line in rest:
            plain = '"' not in line  # splitting is several times as fast
            cells = (
                line.split(separator) if plain else next(_reader(chain([line], rest), delimiter=separator))
            )
            # An open quotation mark swallows the rows below it, which must not pass for a footer.
            for cell in cells if consumed > number else ():
                if any(readings(line.split(separator)[0].strip()) for line in cell.splitlines()[1:]):
                    raise csv.Error(f"the quotation mark before {quoted(cell)} is not closed")
            yield Row(number, list(map(str.strip, cells)))
            number = consumed + 1
    except csv.Error as error:
        raise notes.error(f"{error}. Check the quotation marks.", f"row {number}") from error


def _words(line: str, separator: str, origin: str) -> list[str]:
    if separator == WIDE_SPACE:
        words = re.split(r"\s{2,}|\t", line.strip(), maxsplit=limits.MAX_COLUMNS)
    else:
        words = [word[2] or word[1] for word in islice(WORD.finditer(line), limits.MAX_COLUMNS + 1)]
    limits.check_count(len(words), limits.MAX_COLUMNS, "columns", origin)
    return words


def _aligned(lines: Iterator[str], separator: str, width: int, notes: Notes) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        cells = _words(line, separator, notes.origin)
        if len(cells) > width:
            # Names such as "Lo 20" hold single spaces.
            names = _words(line, WIDE_SPACE, notes.origin)
            if len(names) in (width - 1, width) and not any(map(looks_numeric, names[1:])):
                cells = names
        yield Row(number, cells)
