"""Text from bytes."""

import codecs
import re

from netfolio.data.tables.notes import Notes, quoted

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
SAMPLE = 4096
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
FORMATS = "Save the table as CSV, Excel or Parquet."


def decode(content: bytes, encoding: str | None, notes: Notes) -> str:
    """The text of a file, without byte-order marks or the end-of-file mark of DOS."""
    if encoding is None and (encoding := _marked_encoding(content)):
        notes.inferred.append(f"The encoding is {encoding}.")
    try:
        text = content.decode(encoding or "UTF-8")
    except UnicodeError as error:
        if encoding:
            raise notes.error(f"this is not {encoding} text ({error}). Set --encoding.") from error
        text = _decode_legacy(content, notes)
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if not text or text.isspace():
        raise notes.error("the file is empty.")
    if CONTROL.search(text, 0, SAMPLE):
        raise notes.error(f"this is not a text table. {FORMATS} If it is text, set --encoding.")
    if text[:SAMPLE].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table", '{"', "[{")):
        raise notes.error(f"this is HTML, XML or JSON, not a text table. {FORMATS}")
    return text


def _marked_encoding(content: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16 digits."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    sample = content[:SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return None


def _decode_legacy(content: bytes, notes: Notes) -> str:
    """A few names are too little to tell code pages apart, so assume the commonest and show a result."""
    text = content.decode("cp1252", errors="replace")
    example = re.search(r"[A-Za-z]{0,20}[^\x00-\x7f][^\s,;|\"]*", text)
    notes.warnings.append(
        f"The file is not UTF-8, so the Windows-1252 code page was assumed. If "
        f"{quoted(example and example[0])} is misspelt, set --encoding (cp1250, cp1251, cp932, mac-roman...)."
    )
    return text
