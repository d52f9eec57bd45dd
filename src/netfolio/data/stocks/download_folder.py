"""The folders that hold downloaded stocks. A search of the data folders passes over them."""

import sys
import time
from contextlib import suppress
from pathlib import Path

from netfolio.files import PARTIAL_SUFFIX, write_text

MARKER = ".netfolio-download"
# A partial file that nobody has written to for this long was left by a run that was killed.
STALE_SECONDS = 3600


def prepare(folder: Path) -> None:
    """Make and mark the folder before anything lands in it."""
    if not (folder / MARKER).exists():
        write_text(folder / MARKER, "netfolio reads this folder only when the config's stocks key asks.\n")
    for partial in folder.glob(f".*{PARTIAL_SUFFIX}"):
        with suppress(OSError):
            if time.time() - partial.stat().st_mtime > STALE_SECONDS:
                partial.unlink()


def say(line: str) -> None:
    """One whole line for whoever waits."""
    print(line, file=sys.stderr, flush=True)
