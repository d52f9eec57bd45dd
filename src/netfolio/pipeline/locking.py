"""One run at a time in a folder."""

import sys
from typing import IO

from netfolio.errors import DataError, NetfolioError
from netfolio.pipeline.jobs import STATE


def lock() -> IO[str]:
    """Held until it is closed. The system frees it when the process ends, so no run needs ``--unlock``."""
    try:
        STATE.mkdir(parents=True, exist_ok=True)
        stream = (STATE / "lock").open("a")
    except OSError as error:
        raise DataError(
            f"Could not lock {STATE}: {error.strerror}. Check the free disk space, then run again."
        ) from error
    try:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        stream.close()
        raise NetfolioError(
            "Another run is at work in this folder. Wait for it to end, then run this again."
        ) from None
    except (OSError, ImportError):
        print(
            "warning: This file system has no locks, so start only one run at a time here.", file=sys.stderr
        )
    return stream
