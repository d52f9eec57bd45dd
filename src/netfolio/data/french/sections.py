"""The sections of a file from Kenneth French's data library, found by their titles."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from netfolio.data.formats.cells import NUMBER_AS_DATE, clean_name, looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import readings
from netfolio.data.formats.text import Row
from netfolio.prose import quoted

TITLE = re.compile(r"\b(value|equal)(?:ly)?[- ]+weight(?:ed)? (?:(dollar|local) )?returns\b(?! for)", re.I)
VINTAGE = re.compile(r"using the (\d{6}) (?:CRSP|Bloomberg)")
COPYRIGHT = re.compile(r"Copyright \d{4} [\w. ]{0,30}Kenneth R\. French")
OTHER_TITLE = re.compile(r"number of firms|average (?:firm size|market cap|of)|sum of|ratios", re.I)
TITLE_LINES = 5
LONGEST_TITLE = 90
PLAIN_NUMBER = re.compile(r"-?[0-9]{1,2}([.,][0-9]+)?")
# A reading of a spoilt number is ruled out if it is this many times the largest intact one of its column.
PLAUSIBLE_MULTIPLE = 2


@dataclass(frozen=True)
class Section:
    """A run of dated rows, and the text between it and the run before."""

    above: list[Row]
    rows: list[Row]

    @property
    def title(self) -> str:
        """The short lines just above the header. Sentences of the preamble are no part of them."""
        lines: list[str] = []
        for line in map(_joined, reversed(self.above[:-1][-TITLE_LINES:])):
            if line.endswith("."):
                break
            if len(line) <= LONGEST_TITLE:
                lines.insert(0, line)
        return " ".join(lines)


def _joined(row: Row) -> str:
    return " ".join(" ".join(row.cells).split())


def is_library_text(rows: Iterable[Row]) -> bool:
    """Whether the rows above a table hold the library's preamble or one of its section titles."""
    text = " ".join(map(_joined, rows))
    titled = TITLE.search(text) and re.search(r"-- ?(Monthly|Daily|Weekly|Annual)|Data Items", text)
    return bool(titled or VINTAGE.search(text))


def _sections(rows: Iterable[Row], notes: Notes) -> Iterator[Section]:
    above: list[Row] = []
    dated: list[Row] = []
    for row in rows:
        first, rest = row.cells[0], row.cells[1:]
        if any(rest) and (readings(first) or re.fullmatch(r"\d{4}", first)):
            dated.append(row)
        elif dated and first[:1].isdigit() and rest and all(map(looks_numeric, rest)):
            raise notes.error(f"{quoted(first)} is not a date. Correct it.", f"row {row.number}")
        elif dated:
            yield Section(above, dated)
            above, dated = [row], []
        else:
            above.append(row)
    if dated:
        yield Section(above, dated)


def find_section(rows: Iterable[Row], weighting: str, notes: Notes) -> tuple[Section, str]:
    """The first monthly or daily returns with this weighting, and the vintage that the file states.

    A first section without a title, as in a factor file, counts as value-weighted.
    """
    vintage, found = "", None
    for position, section in enumerate(_sections(rows, notes)):
        if found:
            _check_is_new(section, notes)
            break
        if position == 0:
            stated = VINTAGE.search(" ".join(map(_joined, section.above)))
            vintage = stated[1] if stated else ""
        if not readings(section.rows[0].cells[0]):
            continue
        title = TITLE.search(section.title)
        if title:
            wanted = title[1].lower() == weighting and (title[2] or "").lower() != "local"
        else:
            wanted = position == 0 and weighting == "value" and not OTHER_TITLE.search(section.title)
        if wanted:
            found = section
    if found is None:
        raise notes.error(
            f"there is no section of {weighting}-weighted monthly or daily returns. Use the whole file as "
            "French's library gives it, or ask for the other weighting."
        )
    return found, vintage


def _check_is_new(section: Section, notes: Notes) -> None:
    """A section starts with a title and a header. Anything less is a fault that cuts the last one short."""
    if len(section.above) < 2 and readings(section.rows[0].cells[0]):
        row = section.above[0]
        raise notes.error(f"{quoted(_joined(row))} interrupts the returns. Delete it.", f"row {row.number}")


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell), default=0)]


def column_names(section: Section, notes: Notes) -> list[str]:
    """A distinct name for each column after the date. Raises unless every row has that many cells."""
    first = section.rows[0]
    width = len(_trimmed(first.cells))
    header = _trimmed(section.above[-1].cells) if section.above else []
    if len(header) > width and len(first.cells) >= len(header):
        width = len(header)
    names = header[1 - width :]
    if len(header) not in (width - 1, width) or not all(names):
        raise notes.error(f"no header names the {width - 1} columns of returns.", f"row {first.number}")
    for row in section.rows:
        if len(row.cells) < width or any(row.cells[width:]):
            raise notes.error(
                f"there are {len(_trimmed(row.cells)) - 1} returns for {width - 1} columns. The file is cut "
                "short or damaged: download it again.",
                f"row {row.number}",
            )
    names = [clean_name(name) for name in names]
    return names if len(set(names)) == len(names) else _grouped(names, section)


def _grouped(names: list[str], section: Section) -> list[str]:
    """Tell repeated names apart by the line above, which labels runs of columns, or else by number."""
    counts = Counter(names)
    opener = next(name for name in names if counts[name] > 1)
    line = section.above[-2].cells if len(section.above) > 1 else []
    labels = [cell.strip("- ") for cell in line if cell.strip("- ")]
    if len(labels) != counts[opener]:
        labels = [str(run) for run in range(1, counts[opener] + 1)]
    grouped, run = [], 0
    for name in names:
        if name == opener:
            run += 1
        grouped.append(f"{labels[run - 1]} {name}" if run else name)
    if len(set(grouped)) == len(grouped):
        return grouped
    return [f"{name} {position}" for position, name in enumerate(names, 1)]


def restored_columns(section: Section, names: Sequence[str], notes: Notes) -> list[Sequence[str]]:
    """The columns after the dates, with any numbers that a spreadsheet took for dates turned back.

    Where dates are written with points, it reads 1.07 as 1 July of the current year and 1.26 as January 2026.
    """
    return [_restored(section.rows, column, name, notes) for column, name in enumerate(names, 1)]


def _restored(rows: list[Row], column: int, name: str, notes: Notes) -> Sequence[str]:
    """One column, with a number in place of each date, and a warning.

    Only 1 January of the year of saving stays in doubt, and then by less than one unit. The warning
    gives both readings. Any greater doubt is left for the reader of numbers to refuse.
    """
    cells = [row.cells[column] for row in rows]
    dates = {at: found for at, found in enumerate(map(NUMBER_AS_DATE.fullmatch, cells)) if found}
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
            doubts.append(f"Row {rows[at].number} is read as {numbers[0]}, but may have been {numbers[1]}.")
    first = next(iter(dates))
    notes.warnings.append(
        f"A spreadsheet turned {len(dates)} numbers of column {quoted(name)} into dates, such as "
        f"{quoted(cells[first])} in row {rows[first].number}, and they were turned back. "
        + " ".join([*doubts, "The file as it was downloaded is safer."])
    )
    return restored


def _readings(date: re.Match[str], bound: float) -> dict[str, str]:
    """The numbers up to ``bound`` that become this date, as month.year or as day.month."""
    day, month, year = date.groups()
    numbers = {"year": f"{int(month)}.{year[2:]}"} if int(day) == 1 else {}
    numbers["day"] = f"{int(day)}.{month}"
    return {kind: number for kind, number in numbers.items() if float(number) <= bound}
