"""Numbers of two decimals that a spreadsheet took for dates.

Where dates are written with points, it reads 1.07 as 1 July of the current year and 1.26 as January 2026.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from netfolio.data.tables.cells import NUMBER_AS_DATE
from netfolio.data.tables.notes import Notes, quoted
from netfolio.data.tables.sections import Section

PLAIN_NUMBER = re.compile(r"-?[0-9]{1,2}([.,][0-9]+)?")
# A reading is ruled out if it is this many times the largest intact number of its column.
PLAUSIBLE_MULTIPLE = 2


def restored_columns(section: Section, names: Sequence[str], notes: Notes) -> list[Sequence[str]]:
    """The columns after the dates in a section of a file from French's library."""
    rows = section.rows
    return [
        _restored([row.cells[at] for row in rows], name, lambda at: rows[at].number, notes)
        for at, name in enumerate(names, 1)
    ]


def _restored(cells: Sequence[str], name: str, row_of: Callable[[int], int], notes: Notes) -> Sequence[str]:
    """One column, with a number in place of each date, and a warning.

    Only 1 January of the year of saving stays in doubt, and then by less than one unit. The warning
    gives both readings. Any greater doubt is left for the reader of numbers to refuse.
    """
    dates = {at: found for at, cell in enumerate(cells) if (found := NUMBER_AS_DATE.fullmatch(cell))}
    if not dates:
        return cells
    intact = [cell for cell in cells if PLAIN_NUMBER.fullmatch(cell) and not cell.startswith("-99")]
    if len(intact) <= len(dates):
        return cells
    bound = PLAUSIBLE_MULTIPLE * max(abs(float(cell.replace(",", "."))) for cell in intact)
    mark = "," if any("," in cell for cell in intact) else "."
    choices = {at: _readings(found, bound) for at, found in dates.items()}
    years = Counter(dates[at][3] for at, choice in choices.items() if list(choice) == ["day"])
    restored, doubts = list(cells), []
    for at, choice in choices.items():
        if years and dates[at][3] != years.most_common(1)[0][0]:
            choice.pop("day", None)
        numbers = list(dict.fromkeys(choice.values()))
        if len({number.partition(".")[0] for number in numbers}) != 1:
            return cells
        restored[at] = numbers[0].replace(".", mark)
        if len(numbers) > 1:
            doubts.append(f"Row {row_of(at)} is read as {numbers[0]}, but may have been {numbers[1]}.")
    first = next(iter(dates))
    notes.warnings.append(
        f"A spreadsheet turned {len(dates)} numbers of column {quoted(name)} into dates, such as "
        f"{quoted(cells[first])} in row {row_of(first)}, and they were turned back. "
        + " ".join([*doubts, "The file as it was downloaded is safer."])
    )
    return restored


def _readings(date: re.Match[str], bound: float) -> dict[str, str]:
    """The numbers up to ``bound`` that become this date, as month.year or as day.month."""
    day, month, year = date.groups()
    numbers = {"year": f"{int(month)}.{year[2:]}"} if int(day) == 1 else {}
    numbers["day"] = f"{int(day)}.{month}"
    return {kind: number for kind, number in numbers.items() if float(number) <= bound}
