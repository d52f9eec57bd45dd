"""Dates as exports spell them. One spelling must fit a whole column."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache

from netfolio.errors import DataError

DAYS_SINCE_1960 = "days since 1960"
SPELLINGS = (
    *("%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%Y.%m.%d", "%Y-%m", "%Y%m"),
    *("%m/%d/%Y", "%d/%m/%Y", "%m-%d-%Y", "%d-%m-%Y", "%d.%m.%Y"),
    *("%d%b%Y", "%d-%b-%Y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"),
)
# Without separators only the length tells 199912 from 1999-1-2.
LENGTHS = {"%Y%m%d": 8, "%Y%m": 6}
TIME_OR_FRACTION = re.compile(r"[ T]\d{1,2}:\d\d.*$|\.0$")


@lru_cache(maxsize=200_000)
def _parse(text: str, spelling: str) -> date | None:
    text = TIME_OR_FRACTION.sub("", text)
    try:
        if spelling == DAYS_SINCE_1960:
            return date(1960, 1, 1) + timedelta(int(text)) if len(text.lstrip("-")) <= 5 else None
        return (
            datetime.strptime(text, spelling).date()
            if len(text) == LENGTHS.get(spelling, len(text))
            else None
        )
    except ValueError:
        return None


def readings(texts: Sequence[str], day_counts: bool) -> list[list[date]]:
    """Every distinct way to read all of ``texts``. SAS and Stata files may hold ``day_counts``."""
    found: list[list[date]] = []
    closest = 0
    for spelling in (*SPELLINGS, DAYS_SINCE_1960) if day_counts else SPELLINGS:
        days = []
        for text in texts:
            if (day := _parse(text, spelling)) is None:
                break
            days.append(day)
        closest = max(closest, len(days))
        if len(days) == len(texts) and days not in found:
            found.append(days)
    if not found:
        raise DataError(
            f"the date {texts[closest]!r} is impossible, has a short year, or is spelled unlike the others. "
            "Write all dates as YYYY-MM-DD."
        )
    return found


def parse_dates(texts: Sequence[str], day_counts: bool) -> list[date]:
    """The only reading of a column's distinct values."""
    first, *others = readings(texts, day_counts)
    if others:
        example = next(text for text, a, b in zip(texts, first, others[0], strict=True) if a != b)
        raise DataError(f"{example!r} could have the day or the month first. Write all dates as YYYY-MM-DD.")
    return first
