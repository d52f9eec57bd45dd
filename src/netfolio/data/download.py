"""Downloads from French's library. A file reaches its place only whole and readable."""

import hashlib
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from netfolio.data.french import describe_content
from netfolio.data.tables.archives import ZIP_MAGIC
from netfolio.data.tables.limits import MEGABYTE
from netfolio.errors import ConfigError, DataError
from netfolio.files import atomic, write_text

RECEIPT_VERSION = 1
USER_AGENT = "netfolio"  # the library refuses requests without one
MAX_BYTES = 256 * MEGABYTE
TIMEOUTS_AN_ATTEMPT = 20
PROBE_BYTES = 256
# The library is known to answer 401 for a while and then recover.
PASSING_STATUSES = {HTTPStatus.UNAUTHORIZED, HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS}


@dataclass(frozen=True)
class Probe:
    """Whether an address serves a zip, whether its server answered at all, and if not, why."""

    available: bool
    reachable: bool
    reason: str = ""


class _AttemptError(Exception):
    """Why one request failed. ``lasting`` means that asking again is of no use."""

    def __init__(self, reason: str, *, reachable: bool = True, lasting: bool = False) -> None:
        super().__init__(reason)
        self.reachable, self.lasting = reachable, lasting


def download(url: str, target: Path, *, timeout: float = 30.0, retries: int = 3, pause: float = 2.0) -> None:
    """Fetch a zip of returns to ``target``, and record what it was in ``<target>.json``.

    ``timeout`` is the longest silence, in seconds. After the first attempt come up to ``retries`` more,
    ``pause`` seconds later and then twice as long each time. A failure leaves ``target`` as it was.
    """
    target = Path(target)
    _check_address(url)
    attempts = 0
    while True:
        try:
            content, vintage = _attempt(url, timeout)
            break
        except _AttemptError as error:
            attempts += 1
            if error.lasting or attempts > retries:
                tried = f" in {attempts} attempts" if attempts > 1 else ""
                raise DataError(
                    f"Could not download {url}{tried}: {error}. Run again later, put a copy of the file in "
                    "a data folder, or set offline: true."
                ) from error
            time.sleep(pause * 2 ** (attempts - 1))
    receipt = {
        "format_version": RECEIPT_VERSION,
        "address": url,
        "sha256": hashlib.sha256(content).hexdigest(),
        "vintage": vintage,
    }
    with atomic(target) as partial:
        partial.write_bytes(content)
        # Written first, so that no kill can leave a download without a receipt.
        write_text(target.with_name(f"{target.name}.json"), json.dumps(receipt, indent=2) + "\n")


def probe(url: str, timeout: float) -> Probe:
    """Look at the first bytes at an address, for at most ``timeout`` seconds."""
    _check_address(url)
    answers: SimpleQueue[Probe] = SimpleQueue()

    def ask() -> None:
        try:
            with _opened(url, timeout) as response:
                _check_is_zip(response.read(PROBE_BYTES))
        except _AttemptError as error:
            answers.put(Probe(False, error.reachable, str(error)))
        else:
            answers.put(Probe(True, True))

    # A socket's time-out does not cover the look-up of a name, which can hang for far longer.
    Thread(target=ask, daemon=True).start()
    with suppress(Empty):
        return answers.get(timeout=timeout)
    return Probe(False, False, _silence(timeout))


def _check_address(url: str) -> None:
    if not url.lower().startswith(("http://", "https://")):
        raise ConfigError(f"Cannot download {url}: an address must start with https:// or http://.")


def _silence(timeout: float) -> str:
    return f"the server timed out after {timeout:g} seconds"


@contextmanager
def _opened(url: str, timeout: float) -> Iterator[HTTPResponse]:
    """The server's answer. Faults of the network, while it is read too, come out in words."""
    try:
        with urlopen(Request(url, headers={"User-Agent": USER_AGENT}), timeout=timeout) as response:
            yield response
    except HTTPError as error:
        error.close()
        lasting = error.code < HTTPStatus.INTERNAL_SERVER_ERROR and error.code not in PASSING_STATUSES
        raise _AttemptError(f"the server answered {error.code} ({error.reason})", lasting=lasting) from error
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        reason = _silence(timeout) if isinstance(cause, TimeoutError) else f"the connection failed ({cause})"
        raise _AttemptError(reason, reachable=False) from error


def _attempt(url: str, timeout: float) -> tuple[bytes, str]:
    """The content at an address and its vintage."""
    content = _receive(url, timeout)
    _check_is_zip(content)
    try:
        return content, describe_content(content, "what arrived").vintage
    except DataError as error:
        raise _AttemptError(str(error).partition(". ")[0].rstrip(".")) from error


def _receive(url: str, timeout: float) -> bytes:
    content, allowed = bytearray(), TIMEOUTS_AN_ATTEMPT * timeout
    deadline = time.monotonic() + allowed
    with _opened(url, timeout) as response:
        promised = response.length or 0
        while chunk := response.read1(MEGABYTE):
            content += chunk
            if max(promised, len(content)) > MAX_BYTES:
                raise _AttemptError(f"the file is larger than {MAX_BYTES // MEGABYTE} MB", lasting=True)
            if time.monotonic() > deadline:
                raise _AttemptError(f"the transfer was still unfinished after {allowed:g} seconds")
    if len(content) < promised:
        raise _AttemptError(f"the transfer was cut short at {len(content):,} of {promised:,} bytes")
    return bytes(content)


def _check_is_zip(start: bytes) -> None:
    if not start.startswith(ZIP_MAGIC):
        page = start[:PROBE_BYTES].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
        raise _AttemptError(
            f"the server sent {'an HTML page, not' if page else 'something other than'} a zip"
        )
