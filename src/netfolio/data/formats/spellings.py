"""The ways in which one date is written."""

import re
import unicodedata
from calendar import monthrange
from datetime import date, timedelta
from typing import NamedTuple

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
FILLERS = {"st", "nd", "rd", "th", "of", "de", "m"} | {day[:n] for day in WEEKDAYS for n in (3, 9)}
TIME = re.compile(
    r"(?:t|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*[a-z]{0,4}\s*(?:[-+]\d\d:?\d{0,2})?$"
)
SHAPE = re.compile(r"[a-z0-9][-a-z0-9/., ']*")
DECIMAL = re.compile(r"(?!\d\d\.(?:19|20)\d\d$)[0-9]+[,.][0-9]+")  # but 01.2020 is a month
FIELD = re.compile(r"[0-9]+|[a-z]+")
SIGNS = str.maketrans({"年": "-", "月": "-", "日": "", "\u2010": "-", "\u2013": "-", "\u2212": "-"})
YEARS = range(1678, 2262)  # what a pandas timestamp holds at any resolution
LONGEST_DATE = 50
EXCEL_EPOCH = date(1899, 12, 30)
UNIX_EPOCH = date(1970, 1, 1)
UNIX_TIME = re.compile(r"([1-3]?[0-9]{9})(?:000){0,3}")


class Parts(NamedTuple):
    """A year, perhaps of two digits, a month, and a day, which is 0 where only the month is given."""

    year: int
    month: int
    day: int = 0

    def to_date(self) -> date:
        """The date, or the month's end."""
        return date(self.year, self.month, self.day or monthrange(self.year, self.month)[1])


def readings(text: str) -> dict[str, Parts]:
    """The dates that ``text`` can mean, by order of fields. The order is "" where it is not in doubt.

    >>> readings("31 Jan 2020")
    {'': Parts(year=2020, month=1, day=31)}
    >>> list(readings("01/02/2020")), list(readings("13/02/2020")), list(readings("0.25"))
    (['dmy', 'mdy'], ['dmy'], [])
    """
    if len(text) in (6, 8) and text.isascii() and text.isdigit():
        return _compact(text)
    if len(text) > LONGEST_DATE:
        return {}
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).translate(SIGNS)
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = text.lower().strip("'=\" ")
    if ":" in text:
        text = TIME.sub("", text)
    if re.fullmatch(r"[0-9]{4}[- ]?q[1-4]", text):
        return _checked("", text[:4], 3 * int(text[-1]))
    if re.fullmatch(r"([0-9]{6}|[0-9]{8})(\.0+)?", text):
        return _compact(text.partition(".")[0])
    dotted = re.fullmatch(r"((?:1[89]|20)[0-9]{2})[.,]([0-9]{2}|1)", text)
    if dotted:  # as a number, October loses its zero
        return _checked("", dotted[1], dotted[2].ljust(2, "0"))
    if not SHAPE.fullmatch(text) or DECIMAL.fullmatch(text):
        return {}
    fields = [field for field in FIELD.findall(text) if field not in FILLERS]
    words = [field for field in fields if field.isalpha()]
    if not words and re.search(r",|[-/].*\.[0-9]|\..*[-/]|[0-9]\.[0-9]+ ", text):
        return {}
    return _with_word(fields, words) if words else _all_digits(fields)


def _checked(order: str, year: str, month: str | int, day: str | None = None) -> dict[str, Parts]:
    """One reading, or none if the calendar has no such date."""
    parts = Parts(int(year), int(month), int(day or 0))
    if not (len(year) == 2 or (len(year) == 4 and parts.year in YEARS)) or not 1 <= parts.month <= 12:
        return {}
    if day is None or (len(day) <= 2 and 1 <= parts.day <= monthrange(parts.year, parts.month)[1]):
        return {order: parts}
    return {}


def _compact(digits: str) -> dict[str, Parts]:
    year_first = _checked("", digits[:4], digits[4:6], digits[6:] or None)
    if year_first or len(digits) == 6:
        return year_first
    return _all_digits([digits[:2], digits[2:4], digits[4:]])


def _all_digits(fields: list[str]) -> dict[str, Parts]:
    match fields:
        case [year, month] if len(year) == 4:
            return _checked("", year, month)
        case [month, year] if len(year) == 4:
            return _checked("", year, month)
        case [year, month, day] if len(year) == 4:
            return _checked("", year, month, day)
        case [first, second, third]:
            year_last = _checked("dmy", third, second, first) | _checked("mdy", third, first, second)
            return year_last | _checked("ymd", first, second, third)
    return {}


def _with_word(fields: list[str], words: list[str]) -> dict[str, Parts]:
    if len(words) > 1 or words[0] not in MONTHS:
        return {}
    month = MONTHS[words[0]]
    match [field for field in fields if field.isdigit()]:
        case [year]:
            return _checked("", year, month)
        case [year, day] if len(year) == 4:
            return _checked("", year, month, day)
        case [day, year]:
            return _checked("", year, month, day)
    return {}


def number_reading(text: str) -> dict[str, Parts]:
    """The date of a year, a spreadsheet's day number, or a Unix time in seconds or less."""
    unix = UNIX_TIME.fullmatch(text)
    if re.fullmatch(r"(?:1[89]|20)[0-9]{2}", text):
        day = date(int(text), 12, 31)
    elif re.fullmatch(r"([1-7][0-9]{4}|[3-9][0-9]{3})([.,]0+)?", text):
        day = EXCEL_EPOCH + timedelta(days=float(text.replace(",", ".")))
    elif unix:
        day = UNIX_EPOCH + timedelta(seconds=int(unix[1]))
    else:
        return {}
    return {"": Parts(day.year, day.month, day.day)}


def utc_minutes(text: str) -> int:
    """The time of day of a date that is, or may be, in UTC. Otherwise 0."""
    unix = UNIX_TIME.fullmatch(text)
    if unix:
        return int(unix[1]) % 86_400 // 60
    clock = re.search(r"[ T]([0-9]{2}):([0-9]{2})(?::00(?:\.0+)?)? ?(?:Z|UTC|GMT|\+00:?0{0,2})?$", text)
    return 60 * int(clock[1]) + int(clock[2]) if clock else 0
