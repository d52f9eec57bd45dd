"""Who was in an index, and when: finding the table, and reading it into a panel's header."""

import csv
import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from netfolio.data.formats.dates import certain_dates
from netfolio.data.stocks.download_folder import prepare, say
from netfolio.data.stocks.layouts import plain_names
from netfolio.data.stocks.recognition import open_text, reading
from netfolio.errors import ConfigError, DataError
from netfolio.files import atomic, sha256

SP500 = "sp500"
REPOSITORY = "fja05680/sp500"
COMMIT = "58490ec8ea42827b6df808ff1e68dff51144f09f"
SHA256 = "06b2d9e82cb79ec575318398c40899d8082e2a6104b6e68bceea993e11fb27cc"
FILE_NAMES = ("sp500_ticker_start_end.csv", "sp500_membership.csv")
NO_TICKERS = (
    "stocks.members: sp500 lists tickers, and CRSP's stocks are known by PERMNO. Give the path of an export "
    "of CRSP's own list (msp500list or dsp500list_v2), or empty stocks.members."
)
# The names that each column may have, best first.
COLUMNS = {
    "ticker": ("permno", "ticker", "symbol"),
    "start": ("start", "startdate", "mbrstartdt"),
    "end": ("end", "enddate", "ending", "mbrenddt"),
}
STILL_A_MEMBER = "9999-12-31"
BIAS = (
    "That removes the hindsight of holding firms before they joined the index. It does not bring back "
    "members that the data lacks, such as those that failed or were bought."
)


def _check_copy(content: bytes) -> None:
    if hashlib.sha256(content).hexdigest() != SHA256:
        raise DataError("what arrived does not have the pinned checksum")


def members_file(
    members: str, data_dirs: Sequence[Path], folder: Path, *, archive_url: str, offline: bool, dry_run: bool
) -> Path:
    """The table that ``stocks.members`` names. That of the S&P 500 is downloaded to ``folder`` if need be."""
    if members != SP500:
        path = Path(members).expanduser()
        if not path.is_file():
            raise ConfigError(f"stocks.members is {members}, which is neither sp500 nor a file. Correct it.")
        return path
    for place in (*data_dirs, folder):
        for name in FILE_NAMES:
            copies = sorted(place.rglob(name))
            if copies:
                return copies[0]
    path = folder / FILE_NAMES[0]
    if offline or not archive_url:
        why = "the run is offline" if offline else "archive_url is empty"
        raise ConfigError(
            f"stocks.members is sp500, but {why} and no data folder has {path.name}. Put it there from "
            f"{REPOSITORY} on GitHub, or allow the download."
        )
    verb = "A real run would download" if dry_run else "Downloading"
    say(f"{verb} the members of the S&P 500 since 1996 from {REPOSITORY} (MIT licence) to {path}.")
    if not dry_run:
        from netfolio.data.download import Fetcher

        content = Fetcher().fetch(f"{archive_url.rstrip('/')}/{REPOSITORY}/{COMMIT}/{path.name}", _check_copy)
        prepare(folder)
        with atomic(path) as partial:
            partial.write_bytes(content)
    return path


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    """Each line's number, with its stock, start and end."""
    with open_text(path) as text:
        lines = text.read().splitlines() or [""]
    delimiter = max(",\t;", key=lines[0].count)
    header, *body = csv.reader(lines, delimiter=delimiter)
    names, places = plain_names(header), []
    for column, spellings in COLUMNS.items():
        found = [names.index(name) for name in spellings if name in names]
        if not found:
            raise DataError(f"it has no column {column}. Head the table of members ticker,start,end.")
        places.append(found[0])
    rows = []
    for number, cells in enumerate(body, 2):
        padded = [cell.strip() for cell in cells] + [""] * len(header)
        if any(padded):
            rows.append((number, [padded[at] for at in places]))
    if not rows:
        raise DataError("it lists no members. Add rows of ticker,start,end.")
    return rows


def read_members(path: Path) -> dict[str, list[tuple[str, str]]]:
    """The first and last day of each stock's spells in the index. A spell without an end goes on."""
    from netfolio.data.stocks.panel_file import index_name

    spells = defaultdict(list)
    with reading(path):
        rows = _rows(path)
        spelled = list(dict.fromkeys(text for _, (_, *days) in rows for text in days if text))
        days = dict(zip(spelled, map(str, certain_dates(spelled, False)), strict=True))
        for number, (stock, start, end) in rows:
            last = days.get(end, STILL_A_MEMBER)
            if not stock or not start or days[start] > last:
                raise DataError(f"line {number} needs a ticker, and a start that is not after its end.")
            spells[index_name(stock)].append((days[start], last))
    return dict(spells)


def with_members(header: dict[str, Any], path: Path) -> dict[str, Any]:
    """A panel's header with an index's members. No paper's universe is an index, so it is a stand-in."""
    from netfolio.data.dataset import InputFile

    members = read_members(path)
    if header["kind"] in ("crsp", "wrds") and not any(re.fullmatch(r"\d+", name) for name in members):
        raise DataError(f"{path} lists tickers, and CRSP's stocks are known by PERMNO. List PERMNOs.")
    since = min(start for spells in members.values() for start, _ in spells)
    chosen = f"Stocks are chosen among the members at the time, as {path.name} lists them from {since}."
    return header | {
        "members": members,
        "sources": [*header["sources"], asdict(InputFile(path.name, sha256=sha256(path)))],
        "stand_in": f"{header['stand_in']} {chosen} {BIAS}".strip(),
    }
