"""The bytes at an address, asked for until they are whole and pass a check."""

import os
import socket
import ssl
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPException, HTTPResponse
from threading import Thread
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from netfolio.data.formats.limits import MEGABYTE
from netfolio.errors import ConfigError, DataError

Check = Callable[[bytes], object]

HEADERS = {"User-Agent": "netfolio"}  # French's library refuses requests without one
MAX_BYTES = 256 * MEGABYTE
SILENCES_A_TRANSFER = 20
# French's library is known to answer 401 for a while, and GitHub 403 when it is asked too often.
PASSING_STATUSES = {0, 401, 403, 408, 425, 429, *range(500, 600)}  # 0: the fault was not in the status
LATER = "Run again later."
ADDRESS = "Check the address."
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

    A failed request is followed by up to ``retries`` more: at once, then after 2, 4, 8... times ``pause``.
    """

    first: float = 8.0
    silence: float = 30.0
    retries: int = 4
    pause: float = 1.0


PATIENCE = Patience()


@dataclass(eq=False)
class DownloadError(DataError):
    """``unreachable``: nothing can be had from the host. ``status``: its answer, if that was an error."""

    url: str
    cause: str
    remedy: str
    unreachable: bool = False
    status: int = 0
    retry_after: int = 0

    def __str__(self) -> str:
        return f"Could not download {self.url}: {self.cause}. {self.remedy}"

    @property
    def absent(self) -> bool:
        return self.status in (404, 410)


class Fetcher:
    """Fetches for one run, from any number of threads, and waits only once for a host that is down.

    ``addresses`` are those that the run may turn to. While one host is silent the others are greeted
    too, so that a machine without a network waits for all of them at once.

    urllib3's ``Retry`` counts the attempts and pauses between them. urllib makes the requests, since
    urllib3 does not read the environment's proxies.
    """

    def __init__(self, patience: Patience = PATIENCE, addresses: Iterable[str] = ()) -> None:
        self.patience = patience
        self._hosts = {host_of(url) for url in addresses if url}
        self._heard: set[str] = set()
        self._failing: set[str] = set()
        self._down: dict[str, DownloadError] = {}
        self._greeted: dict[str, float] = {}  # when each is given up, unless some host answers

    def fetch(self, url: str, check: Check | None = None) -> bytes:
        """Raises DownloadError. ``check`` raises DataError at content that must be asked for again."""
        import urllib3

        host = host_of(url)
        if host in self._down:
            raise DownloadError(url, self._down[host].cause, self._down[host].remedy, unreachable=True)
        began = time.monotonic()
        deadline = self._greeted.get(host, began + self.patience.first)
        retry = urllib3.Retry(self.patience.retries, retry_after_max=int(self.patience.silence))
        while True:
            try:
                content = self._attempt(url, check, deadline)
                self._failing.discard(host)
                return content
            except DownloadError as error:
                lasting = error.remedy == CERTIFICATES or error.status not in PASSING_STATUSES
                limit = began + 2 * self.patience.silence if host in self._heard else deadline
                if lasting or (error.unreachable and time.monotonic() > limit) or not retry.total:
                    if error.unreachable:
                        self._down[host] = error
                    elif not lasting:
                        self._failing.add(host)
                    raise
                # Long pauses are for a host that is there, and has not just let them pass in vain.
                patient = host in self._heard and host not in self._failing
                pause = self.patience.pause if patient else self.patience.pause / 16
                retry = retry.new(backoff_factor=pause, respect_retry_after_header=patient).increment()
                retry.sleep(urllib3.HTTPResponse(headers={"Retry-After": str(error.retry_after)}))

    def _attempt(self, url: str, check: Check | None, deadline: float) -> bytes:
        try:
            with self._answer(url, deadline) as response:
                content = _receive(url, response, SILENCES_A_TRANSFER * self.patience.silence)
        except (OSError, HTTPException, ValueError) as error:
            raise _in_words(url, error) from error
        try:
            if check:
                check(content)
        except DataError as error:
            if content[:256].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                raise DownloadError(url, "the server sent an HTML page, not the file", PORTAL) from error
            raise DownloadError(url, str(error).partition(". ")[0].rstrip("."), LATER) from error
        return content

    def _answer(self, url: str, deadline: float) -> HTTPResponse:
        host = host_of(url)
        answer: Future[HTTPResponse] = Future()
        Thread(target=self._ask, args=(url, "GET", answer), daemon=True).start()
        if host not in self._heard and not wait([answer], self.patience.first / 8).done:
            # This host is greeted as well: one request that hangs does not show that it is down.
            for other in (self._hosts | {host}) - self._heard - {*self._down, *self._greeted}:
                self._greeted[other] = time.monotonic() + self.patience.first
                Thread(target=self._ask, args=(f"{other}/", "HEAD", Future()), daemon=True).start()
            wait([answer], max(deadline - time.monotonic(), 0))
        return answer.result(self.patience.silence if host in self._heard else 0)

    def _ask(self, url: str, method: str, answer: Future[HTTPResponse]) -> None:
        """Runs in a thread, since a socket's time-out does not cover the look-up of a name."""
        try:
            response = urlopen(Request(url, headers=HEADERS, method=method), timeout=self.patience.silence)
        except HTTPError as refusal:
            response = refusal
        except Exception as error:
            self._greeted.pop(host_of(url), None)
            answer.set_exception(error)
            return
        self._heard.add(host_of(url))
        self._greeted = {}  # there is a network after all, so other hosts get their full time again
        answer.set_result(response)


def host_of(url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return f"{parts.scheme}://{parts.netloc}"
    raise ConfigError(f"Cannot download {url}: an address must start with https:// or http:// and a host.")


def _receive(url: str, response: HTTPResponse | HTTPError, allowed: float) -> bytes:
    if isinstance(response, HTTPError):
        cause = f"the server answered {response.code} ({response.reason})"
        remedy = {403: PORTAL, 404: ADDRESS, 410: ADDRESS, 407: PROXY}.get(response.code, LATER)
        pause = response.headers.get("Retry-After", "")
        raise DownloadError(url, cause, remedy, False, response.code, int(pause) if pause.isdecimal() else 0)
    content = bytearray()
    promised = response.length or 0
    deadline = time.monotonic() + allowed
    with suppress(ConnectionError, HTTPException, ssl.SSLError):
        while chunk := response.read1(MEGABYTE):
            content += chunk
            if max(promised, len(content)) > MAX_BYTES:
                raise DownloadError(url, f"the file is over {MAX_BYTES // MEGABYTE} MB", ADDRESS, status=413)
            if time.monotonic() > deadline:
                raise DownloadError(url, f"the transfer was unfinished after {allowed:g} seconds", LATER)
        if len(content) >= promised:
            return bytes(content)
    raise DownloadError(url, "the transfer was cut short", LATER)


def _in_words(url: str, error: Exception) -> DownloadError:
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
