"""One run at a time in a folder."""

import sys
from contextlib import suppress
from typing import IO

from netfolio.errors import DataError, NetfolioError
from netfolio.pipeline.jobs import STATE


def lock(holder: str) -> IO[str]:
    """Held until it is closed. The system frees it when the process ends, so no run needs ``--unlock``."""
    try:
        STATE.mkdir(parents=True, exist_ok=True)
        stream = (STATE / "lock").open("a+", encoding="utf-8")
    except OSError as error:
        raise DataError(
            f"Could not lock {STATE}: {error.strerror}. Check the free disk space, then run again."
        ) from error
    try:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        with stream:
            stream.seek(0)
            other = stream.read() or "Another run"
        raise NetfolioError(
            f"{other} is at work in this folder. Runs share its cache and its plan, so only one can work at "
            "a time, even under different names. Wait for it to end, or run in another folder."
        ) from None
    except (OSError, ImportError):
        print(
            "warning: This file system has no locks, so start only one run at a time here.", file=sys.stderr
        )
    with suppress(OSError):
        stream.truncate(0)
        stream.write(holder)
        stream.flush()
    return stream
