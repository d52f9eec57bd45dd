"""What a run has to say about its inputs before the jobs start. Each thing is said once."""

from netfolio.data.download import DownloadError, host_of
from netfolio.prose import joined


class Notices:
    def __init__(self) -> None:
        self._failures: dict[tuple[str, str], dict[str, DownloadError]] = {}
        self._sentences: dict[tuple[str, str], dict[str, None]] = {}

    def say(self, opening: str, item: str = "", closing: str = "") -> None:
        """Items with the same opening and closing are listed in one notice."""
        self._sentences.setdefault((opening, closing), {})[item] = None

    def failed(self, name: str, error: DownloadError) -> None:
        self._failures.setdefault((host_of(error.url), error.cause), {}).setdefault(name, error)

    @property
    def failures(self) -> list[str]:
        """One for each host and cause, with the first address in full."""
        lines = []
        for (_, error), *others in (list(group.items()) for group in self._failures.values()):
            also = f" The same holds for {joined(name for name, _ in others)}." if others else ""
            lines.append(f"{error}{also}")
        return lines

    @property
    def lines(self) -> list[str]:
        said = self._sentences.items()
        return self.failures + [f"{opening}{joined(items)}{closing}" for (opening, closing), items in said]
