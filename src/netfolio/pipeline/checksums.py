"""The checksums of a run's inputs."""

import json
import time
from contextlib import suppress
from pathlib import Path

from netfolio.errors import DataError
from netfolio.files import sha256, write_text
from netfolio.pipeline.jobs import STATE
from netfolio.values import digest

MEMORY = STATE / "checksums.json"
LARGE = 100_000  # bytes
SETTLED = 3  # seconds, more than the coarsest clock of a file system


class Checksums(dict[str, str]):
    """Of files and folders, each read once; empty for one that is absent.

    That of a large file is remembered with its inode and the time of its last change, which the system
    sets and no program can put back.
    """

    def __init__(self) -> None:
        self._remembered: dict[str, list] = {}
        with suppress(OSError, ValueError):
            self._remembered = json.loads(MEMORY.read_bytes())
        self._saved = dict(self._remembered)

    def __missing__(self, name: str) -> str:
        path = Path(name)
        try:
            if path.is_dir():
                files = sorted(file for file in path.rglob("*") if "__pycache__" not in file.parts)
                self[name] = digest([(str(f.relative_to(path)), self[str(f)]) for f in files if f.is_file()])
            else:
                self[name] = self._of_file(path) if path.is_file() else ""
        except OSError as error:
            raise DataError(f"Could not read {name}: {error.strerror}. Check its permissions.") from error
        return self[name]

    def _of_file(self, path: Path) -> str:
        status = path.stat()
        state = [status.st_ino, status.st_ctime_ns, status.st_size]
        known = self._remembered.get(str(path), [])
        if known[:-1] == state:
            return known[-1]
        checksum = sha256(path)
        if status.st_size >= LARGE and time.time() - status.st_ctime > SETTLED:
            self._remembered[str(path)] = [*state, checksum]
        return checksum

    def save(self) -> None:
        if self._remembered != self._saved:
            write_text(MEMORY, json.dumps(self._remembered))
