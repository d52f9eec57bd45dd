"""The bytes at an address, asked for until they are whole and pass a check."""

import os
import socket
import ssl
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from threading import Thread
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from netfolio.data.formats.limits import MEGABYTE
from netfolio.errors import ConfigError, DataError

Check = Callable[[bytes], object]

USER_AGENT = "netfolio"  # French's library refuses requests without one
MAX_BYTES = 256 * MEGABYTE
SILENCES_A_TRANSFER = 20
# French's library is known to answer 401 for a while, and GitHub 403 when it is asked too often.
PASSING_STATUSES = {401, 403, 408, 425, 429}
LATER = "Run again later."
NETWORK = "Check the network, set https_proxy if you are behind a proxy, or set offline: true."
PROXY = "Check the proxy's address and login in https_proxy, and that it lets this host through."
PORTAL = "A proxy or a network's login page may have answered instead: open the address in a browser."
CERTIFICATES = (
    "Set SSL_CERT_FILE to your organisation's certificates or, with python.org's Python on macOS, run "
    "Install Certificates.command."
)


@dataclass(frozen=True)
class Patience:
    """Seconds to wait for a host's ``first`` answer and through any later ``silence``.

    A failed request is followed by up to ``retries`` more, ``pause`` seconds later and then twice as long.
    """

    first: float = 8.0
    silence: float = 30.0
    retries: int = 4
    pause: float = 1.0


PATIENCE = Patience()


class DownloadError(DataError):
    """``unreachable``: nothing can be had from the host. ``status``: its answer, if that was an error."""

    def __init__(self, url: str, cause: str, remedy: str, unreachable: bool = False, status: int = 0) -> None:
        super().__init__(url, cause, remedy, unreachable, status)
        self.url, self.cause, self.remedy = url, cause, remedy
        self.unreachable, self.status = unreachable, status
        self.retry_after = 0.0

    def __str__(self) -> str:
        return f"Could not download {self.url}: {self.cause}. {self.remedy}"

    @property
    def absent(self) -> bool:
        return self.status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)

    @property
    def lasting(self) -> bool:
        """Whether asking again is of no use."""
        return self.remedy == CERTIFICATES or (0 < self.status < 500 and self.status not in PASSING_STATUSES)


class Fetcher:
    """Fetches for one run, from any number of threads, and waits only once for a host that is down.

    ``addresses`` are those that the run may turn to. While one host is silent the others are greeted
    too, so that a machine without a network waits for all of them at once.
    """

    def __init__(self, patience: Patience = PATIENCE, addresses: Iterable[str] = ()) -> None:
        self.patience, self._hosts = patience, {host_of(url) for url in addresses if url}
        self._heard: set[str] = set()
        self._failing: set[str] = set()
        self._greeted: dict[str, float] = {}
        self._down: dict[str, DownloadError] = {}

    def fetch(self, url: str, check: Check | None = None) -> bytes:
        """Raises DownloadError. ``check`` raises DataError at content that must be asked for again."""
        host, patience, began = host_of(url), self.patience, time.monotonic()
        if down := self._down.get(host):
            raise DownloadError(url, down.cause, down.remedy, unreachable=True)
        deadline, attempt = self._greeted.get(host, began) + patience.first, 0
        while True:
            try:
                content = self._attempt(url, check, deadline)
            except DownloadError as error:
                heard = host in self._heard
                late = time.monotonic() > (began + 2 * patience.silence if heard else deadline)
                if error.lasting or attempt == patience.retries or (error.unreachable and late):
                    if error.unreachable:
                        self._down[host] = error
                    elif not error.lasting:
                        self._failing.add(host)
                    raise
                # Long pauses are for a host that is there, and has not just let them pass in vain.
                pause = patience.pause * 2**attempt / (1 if heard and host not in self._failing else 16)
                time.sleep(max(pause, 0 if host in self._failing else error.retry_after))
                attempt += 1
            else:
                self._failing.discard(host)
                return content

    def _attempt(self, url: str, check: Check | None, deadline: float) -> bytes:
        try:
            with self._answer(url, deadline) as response:
                content = _receive(url, response, SILENCES_A_TRANSFER * self.patience.silence)
        except (OSError, HTTPException, ValueError) as error:
            raise _in_words(url, error, self.patience.silence) from error
        try:
            if check:
                check(content)
        except DataError as error:
            if content[:256].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                raise DownloadError(url, "the server sent an HTML page, not the file", PORTAL) from error
            raise DownloadError(url, str(error).partition(". ")[0].rstrip("."), LATER) from error
        return content

    def _answer(self, url: str, deadline: float) -> HTTPResponse:
        host, answer, first = host_of(url), self._ask(url, "GET"), self.patience.first
        if host not in self._heard and not wait([answer], first / 8).done:
            # This host is greeted as well: one request that hangs does not show that it is down.
            for other in (self._hosts | {host}) - self._heard - {*self._down, *self._greeted}:
                self._greeted[other] = time.monotonic()
                self._ask(f"{other}/", "HEAD").add_done_callback(_close)
            wait([answer], max(deadline - time.monotonic(), 0))
        if not wait([answer], self.patience.silence if host in self._heard else 0).done:
            answer.add_done_callback(_close)
            raise TimeoutError
        return answer.result()

    def _ask(self, url: str, method: str) -> Future[HTTPResponse]:
        """In a thread, since a socket's time-out does not cover the look-up of a name."""
        answer: Future[HTTPResponse] = Future()

        def ask() -> None:
            try:
                request = Request(url, headers={"User-Agent": USER_AGENT}, method=method)
                response = urlopen(request, timeout=self.patience.silence)
            except Exception as error:
                if isinstance(error, HTTPError):
                    error.close()
                    self._hear(url)
                self._greeted.pop(host_of(url), None)
                answer.set_exception(error)
            else:
                self._hear(url)
                answer.set_result(response)

        Thread(target=ask, daemon=True).start()
        return answer

    def _hear(self, url: str) -> None:
        """There is a network after all, so the other hosts get their full time again."""
        self._heard.add(host_of(url))
        self._greeted = {}


def fetch(url: str, check: Check | None = None, patience: Patience = PATIENCE) -> bytes:
    """One file. For several, share a `Fetcher`."""
    return Fetcher(patience).fetch(url, check)


def host_of(url: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return f"{parts.scheme}://{parts.netloc}"
    except ValueError:
        pass
    raise ConfigError(f"Cannot download {url}: an address must start with https:// or http:// and a host.")


def _close(answer: Future[HTTPResponse]) -> None:
    if answer.exception() is None:
        answer.result().close()


def _receive(url: str, response: HTTPResponse, allowed: float) -> bytes:
    content, promised, deadline = bytearray(), response.length or 0, time.monotonic() + allowed
    try:
        while chunk := response.read1(MEGABYTE):
            content += chunk
            if max(promised, len(content)) > MAX_BYTES:
                cause = f"the file is larger than {MAX_BYTES // MEGABYTE} MB"
                raise DownloadError(url, cause, "Check the address.", status=HTTPStatus(413))
            if time.monotonic() > deadline:
                raise DownloadError(url, f"the transfer was unfinished after {allowed:g} seconds", LATER)
    except (ConnectionError, HTTPException, ssl.SSLError) as error:
        raise DownloadError(url, "the transfer was cut short", LATER) from error
    if len(content) < promised:
        raise DownloadError(url, "the transfer was cut short", LATER)
    return bytes(content)


def _in_words(url: str, error: Exception, longest_pause: float) -> DownloadError:
    if isinstance(error, HTTPError):
        remedies = {403: PORTAL, 404: "Check the address.", 410: "Check the address.", 407: PROXY}
        cause = f"the server answered {error.code} ({error.reason})"
        failure = DownloadError(url, cause, remedies.get(error.code, LATER), status=error.code)
        if (seconds := error.headers.get("Retry-After", "")).isdecimal():
            failure.retry_after = min(float(seconds), longest_pause)
        return failure
    fault = error.reason if isinstance(error, URLError) else error
    if isinstance(fault, ssl.SSLCertVerificationError):
        detail = getattr(fault, "verify_message", fault)
        cause, remedy = f"the server's certificate could not be verified ({detail})", CERTIFICATES
    elif "Tunnel connection failed" in str(fault):
        cause, remedy = f"the proxy refused ({fault})", PROXY
    elif isinstance(fault, socket.gaierror):
        cause, remedy = "the name of the host, or of the proxy, was not found", NETWORK
    elif isinstance(fault, TimeoutError):
        cause, remedy = "the request timed out", NETWORK
    else:
        cause, remedy = f"the connection failed ({getattr(fault, 'strerror', None) or fault})", NETWORK
    return DownloadError(url, cause, remedy, unreachable=True)


def offline_by_environment() -> bool:
    return os.environ.get("NETFOLIO_OFFLINE", "").lower() not in ("", "0", "false")
