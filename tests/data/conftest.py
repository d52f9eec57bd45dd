"""A mirror on loopback, and locators that know no other address."""

import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from netfolio.data.download import Patience
from netfolio.data.locate import Locator


@pytest.fixture
def mirror(monkeypatch):
    """Serves ``files`` by path. The ``faults`` answer first: a status, a body, "half", or a delay."""
    files, faults, paths = {}, [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(path := unquote(self.path))
            fault = faults.pop(0) if faults else None
            if isinstance(fault, float):
                time.sleep(fault)
            body = fault if isinstance(fault, bytes) else files.get(path)
            status = fault if isinstance(fault, int) else 404 if body is None else 200
            body = body if status == 200 else b""
            with suppress(ConnectionError):
                self.send_response(status)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body[: len(body) // 2] if fault == "half" else body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{running.server_port}"
        yield SimpleNamespace(url=url, files=files, faults=faults, paths=paths)
        running.shutdown()


@pytest.fixture
def locator(mirror, tmp_path):
    """A new run, with the folders ``data`` and ``downloads``."""
    (tmp_path / "data").mkdir()

    def make(**options):
        defaults = {
            "data_dirs": [str(tmp_path / "data")],
            "download_dir": str(tmp_path / "downloads"),
            "french_url": f"{mirror.url}/french/",
            "archive_url": f"{mirror.url}/archive",
            "sp500_url": f"{mirror.url}/sp500",
            "patience": Patience(pause=0),
        }
        return Locator(**defaults | options)

    return make
