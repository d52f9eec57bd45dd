"""A column of dates. Whether the day or the month comes first is decided once, for all of it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import accumulate, pairwise

from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import Parts, number_reading, readings, utc_minutes
from netfolio.data.frequencies import coverage
from netfolio.errors import DataError
from netfolio.prose import quoted

Place = Callable[[int], str]
Choices = list[dict[str, Parts]]

ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
REGULAR_COVERAGE = 0.75
IRREGULAR_COVERAGE = 0.5
DAY = timedelta(days=1)
EASTERN_MIDNIGHTS = range(10 * 60, 23 * 60 + 1, 30)  # in minutes of UTC
INDIAN_MIDNIGHT = 18 * 60 + 30  # later, a series of all seven days may be taken at New York's close
WESTERN_EVENING = 4 * 60
FRIDAY, SUNDAY = 4, 6
TUESDAY_TO_SATURDAY = {1, 2, 3, 4, 5}
MAC_OFFSET = timedelta(days=1462)  # from the usual epoch of spreadsheets to that of 1904
IN_UTC = re.compile(r"(Z|UTC|GMT|\+00:?0{0,2})$|^[0-9]+$")
SAS_EPOCH = date(1960, 1, 1)


def parse_dates(texts: Sequence[str], order: str | None, place: Place, notes: Notes) -> list[date]:
    """The date of each text. A month stands for its last day. ``place`` names the cell at a position."""
    choices = [readings(text) for text in texts]
    numbered = not any(choices)
    if numbered:
        choices = [number_reading(text) for text in texts]
        notes.infer("The dates are numbers: years, a spreadsheet's days, or Unix times in UTC.")
    for position, choice in enumerate(choices):
        if not choice:
            raise not_a_date(texts[position], place(position), notes)
    if order is None:
        order = _infer_order(texts, choices, place, notes)
    parts = _in_order(choices, order, texts, place, notes)
    dates = _with_centuries(parts)
    if any(part.year < 100 for part in parts):
        notes.infer(f"Years have two digits, read as {min(dates).year} to {max(dates).year}.")
    if numbered and 5 <= max(map(len, texts)) <= 8:  # neither years nor Unix times
        if notes.days_from_1904:
            notes.infer("The workbook counts days from 1904.")
            return [day + MAC_OFFSET for day in dates]
        if {day.weekday() for day in dates} == TUESDAY_TO_SATURDAY:
            notes.warn("The days are Tuesdays to Saturdays. If they count from 1904 or 1960, write dates.")
    return _at_local_midnight(dates, texts, notes)


def not_a_date(text: str, place: str, notes: Notes) -> DataError:
    problem = f"{quoted(text)} is not a date" if text else "the date is missing"
    return notes.error(f"{problem}. Write it like 2020-01-31, or delete the row.", place)


def _at_local_midnight(dates: list[date], texts: Sequence[str], notes: Notes) -> list[date]:
    """East of Greenwich, midnight in UTC is on the day before. The days tell it from a closing time."""
    minutes = [utc_minutes(text) if len(text) > 8 else 0 for text in texts]
    moments = list(zip(dates, minutes, strict=True))
    late = [day for day, time in moments if time in EASTERN_MIDNIGHTS]
    weekdays = {day.weekday() for day in late}
    if 0 < max(minutes) <= WESTERN_EVENING and {day.weekday() for day in dates} == TUESDAY_TO_SATURDAY:
        notes.infer("The times are evenings written in UTC, so each date is the day before.")
        return [day - DAY for day in dates]
    early = SUNDAY in weekdays and FRIDAY not in weekdays and len(weekdays) == 5
    early |= len(late) > 2 and all((day + 2 * DAY).day == 1 for day in late)
    # A time without a zone is on its own day unless the days show otherwise, and no market opens on Saturday.
    if IN_UTC.search(texts[0]) and max(weekdays, default=0) != FRIDAY:
        early |= EASTERN_MIDNIGHTS[-1] in minutes or (len(weekdays) == 7 and max(minutes) <= INDIAN_MIDNIGHT)
        early |= max(weekdays, default=0) > FRIDAY and all((day + DAY).day == 1 for day in late)
    if not early:
        return dates
    notes.infer("The times are local midnights written in UTC, so each date is the following day.")
    return [day + DAY if time in EASTERN_MIDNIGHTS else day for day, time in moments]


def _in_order(choices: Choices, order: str, texts: Sequence[str], place: Place, notes: Notes) -> list[Parts]:
    for position, choice in enumerate(choices):
        if order not in choice and "" not in choice:
            problem = f"{quoted(texts[position])} is not a date in the order {ORDERS[order]}"
            raise notes.error(f"{problem}. Write all dates alike, or set --date-order.", place(position))
    return [choice.get("") or choice[order] for choice in choices]


def _infer_order(texts: Sequence[str], choices: Choices, place: Place, notes: Notes) -> str:
    """The only order that makes every text a date or, failing that, the only one with a regular calendar."""
    doubtful = [position for position, choice in enumerate(choices) if "" not in choice]
    if not doubtful:
        return ""
    votes = Counter(order for position in doubtful for order in choices[position])
    possible = [order for order, count in votes.items() if count == len(doubtful)]
    if not possible:
        return votes.most_common(1)[0][0]
    calendars = {order: _with_centuries(_in_order(choices, order, texts, place, notes)) for order in possible}
    reason = ""
    if len(set(map(tuple, calendars.values()))) > 1:
        shares = {order: coverage(dates) for order, dates in calendars.items()}
        best, second, *_ = sorted(possible, key=shares.__getitem__, reverse=True)
        if shares[best] < REGULAR_COVERAGE or shares[second] > IRREGULAR_COVERAGE:
            at = next(at for at in doubtful if calendars[best][at] != calendars[second][at])
            both = " and ".join(f"{calendars[way][at]} with --date-order {way}" for way in (best, second))
            raise notes.error(f"the dates are ambiguous: {quoted(texts[at])} is {both}. Set one.", place(at))
        possible, reason = [best], ", the only order that gives a regular calendar"
    notes.infer(f"Dates are written {ORDERS[possible[0]]}{reason}.")
    return possible[0]


def _with_centuries(parts: list[Parts]) -> list[date]:
    """Two-digit years end by this month, and a sorted series may run back from there for over a century."""
    today, years = date.today(), []
    for year, month, _ in parts:
        latest = today.year if month <= today.month else today.year - 1
        years.append(year if year >= 100 else latest - (latest - year) % 100)
    if all(part.year < 100 for part in parts):
        steps = [(later - earlier + 50) % 100 - 50 for earlier, later in pairwise(years)]
        if set(steps) <= {0, 1} or set(steps) <= {0, -1}:
            running = list(accumulate(steps, initial=0))
            last = (year for year, offset in zip(years, running, strict=True) if offset == max(running))
            latest = min(last) - max(running)
            if latest + min(running) > 1900:
                years = [latest + offset for offset in running]
    return [Parts(year, *part[1:]).to_date() for year, part in zip(years, parts, strict=True)]


@lru_cache(maxsize=200_000)  # the files of a market's stocks repeat the same days
def _full_readings(text: str, day_counts: bool) -> dict[str, date]:
    """The readings with a year of four digits, by their order of fields. A month alone is a kind apart."""
    if day_counts and re.fullmatch(r"-?[0-9]{1,5}(\.0)?", text):
        return {"count": SAS_EPOCH + timedelta(float(text))}
    found = readings(text)
    if re.match(r"[0-9]+\.", text):  # with points, the month never comes first
        found.pop("mdy", None)
    return {order if day.day else "month": day.to_date() for order, day in found.items() if day.year >= 100}


def possible_dates(texts: Sequence[str], day_counts: bool) -> list[list[date]]:
    """Every way to read all of ``texts`` alike. SAS and Stata files may hold ``day_counts`` since 1960."""
    choices = [_full_readings(text, day_counts) for text in texts]
    ways = list(choices[0]) if choices else [""]
    calendars = [[choice[way] for choice in choices if way in choice] for way in ways]
    complete = [days for days in calendars if len(days) == len(texts)]
    if not complete:
        misfits = [next(at for at, choice in enumerate(choices) if way not in choice) for way in ways]
        raise DataError(
            f"the date {quoted(texts[max(misfits, default=0)])} is impossible, has a short year, or is "
            "spelled unlike the others. Write all dates as YYYY-MM-DD."
        )
    return complete


def certain_dates(texts: Sequence[str], day_counts: bool) -> list[date]:
    """The only reading of a column's distinct values, for files that have no option to settle a doubt."""
    first, *others = possible_dates(texts, day_counts)
    if others and others[0] != first:
        text = next(text for text, one, other in zip(texts, first, others[0], strict=True) if one != other)
        raise DataError(f"{text!r} could have the day or the month first. Write all dates as YYYY-MM-DD.")
    return first
