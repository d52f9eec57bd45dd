"""CSV in which names stay text when a spreadsheet opens it."""

import re
from typing import Any

import pandas as pd

from netfolio.data.formats.cells import FORMULA

PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")


def csv_text(
    frame: pd.DataFrame, index: bool = True, float_format: str | None = None, header: bool = True
) -> str:
    """The frame as CSV, with an apostrophe before any text that a spreadsheet would run.

    Numbers are written in full unless ``float_format`` is given. The readers take the apostrophe off.

    >>> csv_text(pd.DataFrame({"=1+1": [-0.5]}), index=False)
    "'=1+1\\n-0.5\\n"
    """
    safe = frame.rename(columns=guarded, index=guarded)
    safe = safe.rename_axis(
        index=[*map(guarded, frame.index.names)], columns=[*map(guarded, frame.columns.names)]
    )
    for at, kind in enumerate(frame.dtypes):
        if kind.kind == "O":
            safe.isetitem(at, safe.iloc[:, at].astype(object).map(guarded))
    # Only with both characters as the line's end does the writer quote cells that hold either.
    text = safe.to_csv(index=index, header=header, float_format=float_format, lineterminator="\r\n")
    return re.sub(r'("[^"]*")|\r\n', lambda found: found[1] or "\n", text)


def guarded(value: Any) -> Any:
    risky = isinstance(value, str) and FORMULA.match(value) and not PLAIN_NUMBER.fullmatch(value)
    return f"'{value}" if risky else value
