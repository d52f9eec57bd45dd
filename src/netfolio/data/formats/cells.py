"""What the text of one cell may be: a number, a word for "missing", or a name."""

import re
import unicodedata
from collections.abc import Iterable

MISSING_WORDS = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nil", "<na>", "nd", "\\n"}
    | {".", "..", "-", "--", "\u2013", "\u2014"}
    | {"#n/a", "#n/a n/a", "#na", "#nv", "#n/a field not applicable", "#n/a invalid security"}
)

# These patterns are run both by Python and by Arrow, so they keep to the syntax that the two share.
MINUS_SIGNS = "[\u2212\u2010\u2011\u2012\u2013]"
SPACES = " \u00a0\u2009\u202f"
CURRENCY = "US\\$|R\\$|[$€£¥₹]|USD|EUR|GBP|CHF|JPY|CAD|AUD"
CURRENCY_CODE = re.compile(
    f"{CURRENCY}|GBX|NZD|SEK|NOK|DKK|PLN|CZK|HUF|HKD|SGD|CNY|INR|KRW|TWD|BRL|MXN|ZA[RC]|IL[SA]"
)
_PADDING = f"(?:{CURRENCY}|[{SPACES}])*"
_NUMBER = re.compile(
    rf"(?:'|=\")?\(?{_PADDING}(?:[-+(]|{MINUS_SIGNS})?{_PADDING}"
    rf"(?:[0-9]+(?:[.,'\u2019][0-9]+|[{SPACES}][0-9]{{3}})*\.?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
    rf"{_PADDING}[-%)\" ]{{0,3}}"
)
LONGEST_NUMBER = 60
NUMBER_AS_DATE = re.compile(r"([0-3][0-9])[.,](0[1-9]|1[0-2])[.,]((?:19|20)[0-9]{2})")

# A spreadsheet runs text that starts with one of these, unless an apostrophe comes first.
FORMULA = re.compile(r"'*\s*[-=+@\t\r]")


def looks_numeric(text: str) -> bool:
    """Whether ``text`` could be a number in some dialect."""
    return len(text) <= LONGEST_NUMBER and _NUMBER.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    """Whether ``text`` is empty or one of the usual ways to say so."""
    return text.lower() in MISSING_WORDS


def currencies(cells: Iterable[str], heading: str) -> list[str]:
    """The currencies of a column that lists some. In GBp and ZAc, the small letter means a hundredth."""
    codes = {cell if cell[:2].isupper() else cell.upper() for cell in cells if not is_missing(cell)}
    known = sum(CURRENCY_CODE.fullmatch(code.upper()) is not None for code in codes)
    headed = re.search(r"currency|ccy|währung|devise|moneda|divisa", heading.lower())
    return sorted(codes) if 2 * known >= len(codes) or (headed and not any(map(looks_numeric, codes))) else []


def clean_name(text: str) -> str:
    """A name on one line, with accents composed and without the apostrophe that guards a formula."""
    if text.startswith("'") and FORMULA.match(text):
        text = text[1:]
    return unicodedata.normalize("NFC", " ".join(text.replace("\u200b", "").split()))
