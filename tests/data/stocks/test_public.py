"""The download of real bars, from a mirror on loopback."""

import subprocess
import sys
from collections import Counter
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Event, Thread
from types import SimpleNamespace

import pytest
import yaml

from netfolio.data import download
from netfolio.data.stocks import public
from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.panel import build_panel
from netfolio.data.stocks.panel_file import open_panel
from netfolio.data.stocks.tickers import SP500_2020
from netfolio.errors import ConfigError, DataError

BARS = public.HEADER + b"\n2000-01-03,1,2,1,2,2,10\n2000-01-04,2,3,2,3,3,10"
GOOD = (200, BARS, 0)
FAULTS = [(401, b"", 0), (503, b"", 0), (200, b"<html>Wait</html>", 0), (200, BARS, 999), (200, BARS[:-9], 0)]


@pytest.fixture
def mirror(monkeypatch):
    """``answers`` lists (status, body, promised length) for each ticker. The last repeats; None hangs."""
    state = SimpleNamespace(answers={ticker: [GOOD] for ticker in "ABC"}, asked=Counter(), hangs=Event())
    over = Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            ticker = self.path.removeprefix(f"/{public.REPOSITORY}/{public.COMMIT}/").removesuffix(".csv")
            state.asked[ticker] += 1
            answers = state.answers.get(ticker, [(404, b"", 0)])
            if not (answer := answers.pop(0) if len(answers) > 1 else answers[0]):
                state.hangs.set()
                over.wait()
                return
            with suppress(ConnectionError):
                self.send_response(answer[0])
                self.send_header("Content-Length", str(answer[2] or len(answer[1])))
                self.end_headers()
                self.wfile.write(answer[1])

        def log_message(self, *_):
            pass

    fetcher = download.Fetcher
    monkeypatch.setattr(download, "Fetcher", lambda: fetcher(download.Patience(pause=0.001)))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
        state.url = f"http://127.0.0.1:{running.server_port}"
        yield state
        over.set()
        running.shutdown()


@pytest.fixture
def find(mirror, tmp_path):
    def source(tickers="ABC", offline=False, **options):
        options = {"download_dir": tmp_path / "downloads", "archive_url": mirror.url} | options
        settings = StockSettings(source="public", tickers=list(tickers))
        return find_stock_sources(settings, [], ["monthly"], 0, offline, **options)["monthly"]

    return source


def saved(source):
    return {Path(name).stem: Path(name).read_bytes() for name in source.files}


def test_a_download_states_its_terms_first_and_is_made_once(find, mirror, tmp_path, capsys):
    source = find("abcZ")
    lines = capsys.readouterr().err.splitlines()
    assert all(words in lines[1] for words in ("Yahoo's terms", "survivors"))
    assert "4 of 4 tickers done" in lines[-2]
    assert "lacks Z" in lines[-1]
    assert (saved(source), source.is_crsp) == (dict.fromkeys("ABC", BARS), False)
    again = [
        find("ABCZ"),
        find("ABCZ", offline=True),
        find("ABCZ", archive_url=""),
        find("ABCZ", dry_run=True),
    ]
    assert {repr(each) for each in again} == {repr(source)}
    assert (mirror.asked, capsys.readouterr().err) == (Counter("ABCZ"), "")

    build_panel(source, tmp_path / "panel.parquet")
    panel = open_panel(tmp_path / "panel.parquet")
    assert [stock.returns[1] for stock in panel.histories()] == [0.5] * 3
    assert "survivors" in panel.provenance.stand_in
    assert panel.provenance.notes[1:] == (public.RIGHTS, "The server lacks 1 of the 4 tickers: Z.")


def test_another_server_is_asked_for_what_the_first_lacked(find, mirror):
    find("ABCZ")
    mirror.answers[f"/other/{public.REPOSITORY}/{public.COMMIT}/Z"] = [GOOD]
    assert list(saved(find("ABCZ", archive_url=f"{mirror.url}/other/"))) == list("ABCZ")


def test_a_download_is_no_source_unless_it_is_asked_for(find, tmp_path):
    find()
    kinds = [
        find_stock_sources(StockSettings(files=files), [tmp_path], ["daily"], 0, True)["daily"].kind
        for files in ([], [str(tmp_path)])
    ]
    assert kinds == ["simulated", "bars"]


@pytest.mark.parametrize("fault", FAULTS, ids=range(5))
def test_a_passing_failure_is_retried_and_never_shrinks_the_universe(find, mirror, tmp_path, fault):
    mirror.answers |= {"A": [fault, GOOD], "B": [fault]}
    with pytest.raises(DataError, match=r"B\.csv.*run again"):
        find()
    assert not list(tmp_path.rglob("*B.csv*"))
    with pytest.raises(ConfigError, match=r"offline.*lacks 1 of the 3"):
        find(offline=True)
    mirror.answers["B"] = [GOOD]
    assert saved(find()) == dict.fromkeys("ABC", BARS)
    assert (mirror.asked["A"], mirror.asked["C"]) == (2, 1)


def test_a_killed_download_resumes(find, mirror, tmp_path):
    mirror.answers["B"] = [None, GOOD]
    code = (
        "import sys, pathlib, netfolio.data.stocks.public as public; public.THREADS = 1; "
        "public.obtain('ABC', pathlib.Path(sys.argv[1]), sys.argv[2], offline=False, dry_run=False)"
    )
    with subprocess.Popen([sys.executable, "-c", code, tmp_path / "downloads/stocks", mirror.url]) as run:
        reached = mirror.hangs.wait(60)
        run.kill()
    assert reached
    assert saved(find()) == dict.fromkeys("ABC", BARS)
    assert mirror.asked == Counter("ABBC")


def test_a_few_tickers_are_enough_but_hardly_any_are_not(find, mirror, capsys):
    mirror.answers = {ticker: [GOOD] for ticker in SP500_2020[:9]}
    with pytest.raises(DataError, match=r"only 9 of the 502 tickers.*archive_url"):
        find(())
    mirror.answers["MSFT"] = [GOOD]
    capsys.readouterr()
    assert len(find(()).files) == 10
    assert len(capsys.readouterr().err.splitlines()) == 8


def test_nothing_is_requested_or_written_unless_it_may_be(find, mirror, tmp_path):
    planned = find(dry_run=True)
    with pytest.raises(ConfigError, match="the run is offline"):
        find(offline=True)
    with pytest.raises(ConfigError, match="archive_url is empty"):
        find(archive_url="")
    assert (mirror.asked, list(tmp_path.iterdir())) == ({}, [])
    assert planned == find()


def test_the_shipped_config_asks_for_the_download(root):
    config = yaml.safe_load((root / "config/real-stocks.yaml").read_text())
    assert (config["name"], StockSettings(**config["stocks"]).source) == ("real-stocks", "public")
