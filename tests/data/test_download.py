import pickle
import socket
import ssl
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.error import URLError

import pytest

from netfolio.data import download
from netfolio.data.download import DownloadError, Fetcher, Patience
from netfolio.errors import ConfigError, DataError

QUICK = Patience(first=0.5, silence=5, pause=0)
CONTENT = b"the whole file"


def fetch(url, check=None, patience=QUICK):
    return Fetcher(patience).fetch(url, check)


def check(content):
    if content != CONTENT:
        raise DataError("what arrived is wrong. Never mind.")


@pytest.fixture
def url(mirror):
    mirror.files["/file"] = CONTENT
    return f"{mirror.url}/file"


@pytest.fixture
def look_ups(monkeypatch):
    """Names never reach a resolver: those that start with "hole" hang, and the others are unknown."""
    names, over, real = [], Event(), socket.getaddrinfo

    def look_up(host, *rest):
        if host == "127.0.0.1":
            return real(host, *rest)
        names.append(host)
        if host.startswith("hole"):
            over.wait(10)
        raise socket.gaierror(socket.EAI_NONAME, "unknown")

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    yield names
    over.set()


@pytest.mark.parametrize("fault", [401, 403, 429, 503, b"<html>", b"other", "half"])
def test_bad_answers_are_followed_by_another_request(mirror, url, fault):
    mirror.faults.extend([fault] * 4)
    assert fetch(url, check, QUICK) == CONTENT


def test_a_first_reply_may_take_longer_than_a_dead_host_is_given(mirror, url):
    mirror.faults.append(0.8)
    assert fetch(url, check, QUICK) == CONTENT and len(mirror.paths) == 1


def test_a_request_that_hangs_is_made_again(mirror, url):
    mirror.faults.append(2.0)
    assert fetch(url, check, Patience(first=0.4, silence=0.6, pause=0)) == CONTENT and len(mirror.paths) == 2


@pytest.mark.parametrize(
    ("fault", "words", "requests"),
    [
        (404, "404.*Check the address", 1),
        (407, "407.*https_proxy", 1),
        (401, "401.*again later", 5),
        (b"<html>", "HTML page.*proxy", 5),
        ("half", "cut short", 5),
        (b"other", r"what arrived is wrong\. Run", 5),
    ],
)
def test_a_failure_names_its_address_cause_and_remedy(mirror, url, fault, words, requests):
    mirror.faults.extend([fault] * 9)
    with pytest.raises(DownloadError, match=f"{url}: .*{words}") as caught:
        fetch(url, check, QUICK)
    assert not caught.value.unreachable and len(mirror.paths) == requests
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_only_the_first_file_of_a_failing_host_gets_long_pauses(mirror, url, monkeypatch):
    pauses, fetcher = [], Fetcher()
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    mirror.faults.extend([503] * 10)
    for _ in range(2):
        with pytest.raises(DownloadError):
            fetcher.fetch(url)
    assert pauses[:3] == [2, 4, 8] and sum(pauses[3:]) < 1 and len(mirror.paths) == 10
    assert fetcher.fetch(url) == CONTENT


@pytest.mark.parametrize(
    ("fault", "remedy"),
    [
        (ssl.SSLCertVerificationError("self-signed"), "SSL_CERT_FILE"),
        (OSError("Tunnel connection failed: 403 Forbidden"), "proxy's address and login"),
        (ConnectionRefusedError(111, "Connection refused"), "Check the network"),
    ],
)
def test_faults_of_the_connection_have_their_remedies(url, monkeypatch, fault, remedy):
    def refuse(*_, **__):
        raise URLError(fault)

    monkeypatch.setattr(download, "urlopen", refuse)
    with pytest.raises(DownloadError, match=remedy) as caught:
        fetch(url, check, QUICK)
    assert caught.value.unreachable


@pytest.mark.parametrize("host", ["hole.invalid", "unknown.invalid"])
def test_a_dead_host_is_given_up_once_and_does_not_stop_another(url, look_ups, host):
    fetcher = Fetcher(QUICK, [url])
    with pytest.raises(DownloadError):
        fetcher.fetch(f"http://{host}/one")
    look_ups.clear()
    with pytest.raises(DownloadError, match=f"{host}/two") as caught:
        fetcher.fetch(f"http://{host}/two")
    assert caught.value.unreachable and not look_ups
    assert fetcher.fetch(url) == CONTENT


def test_silent_hosts_are_waited_for_together(look_ups):
    urls = [f"http://hole{number}.invalid/file" for number in range(4)]
    fetcher, began = Fetcher(QUICK, urls), time.monotonic()
    for url in urls:
        with pytest.raises(DownloadError, match="timed out"):
            fetcher.fetch(url)
    assert time.monotonic() - began < 3 * QUICK.first


@pytest.mark.parametrize("address", ["file:///file", "http://", "http://127.0.0.1:port/"])
def test_only_web_addresses_are_accepted(address):
    with pytest.raises(ConfigError, match="https://"):
        fetch(address)


@pytest.fixture
def scripted(monkeypatch):
    """A server that gives its ``answers``, each a status and headers, and then the file."""
    answers, paths = [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            status, headers = answers.pop(0) if answers else (200, {})
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(CONTENT)

    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", answers, paths
        server.shutdown()


def test_a_redirect_is_followed(scripted, url):
    address, answers, paths = scripted
    answers.append((302, {"Location": url}))
    assert fetch(f"{address}/old") == CONTENT and paths == ["/old"]


def test_a_server_may_ask_for_a_pause_but_not_for_a_long_one(scripted, monkeypatch):
    address, answers, _ = scripted
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    answers.extend((429, {"Retry-After": seconds}) for seconds in ("7", "9999", "soon"))
    assert Fetcher().fetch(f"{address}/file") == CONTENT and pauses == [7, 30, 4]


def test_a_proxy_is_used_unless_the_host_is_exempt(scripted, url, monkeypatch):
    proxy, _, paths = scripted
    monkeypatch.setenv("http_proxy", proxy)
    monkeypatch.setattr("urllib.request._opener", None)  # which remembers the proxies
    for exempt in ("elsewhere", "127.0.0.1"):
        monkeypatch.setenv("no_proxy", exempt)
        assert fetch(url) == CONTENT and paths == [url]
