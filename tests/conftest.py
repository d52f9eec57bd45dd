"""Settings and fixtures for all tests."""

import io
import os
import time
import zipfile
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from types import SimpleNamespace
from urllib.parse import unquote

os.environ["NETFOLIO_OFFLINE"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, settings

from netfolio import load_run
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.data.french.names import COUNTRIES
from netfolio.data.french.pins import PINS
from netfolio.pipeline.planning import make_plan

# Shrinking a failure that takes a whole backtest to show would outlast the rest of the tests.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def need():
    """Skip for want of something, unless the run forbids skips as .ci/run does."""

    def check(present, reason):
        if not present:
            (pytest.fail if os.environ.get("NETFOLIO_NO_SKIPS") else pytest.skip)(reason)

    return check


@pytest.fixture(scope="session")
def shared(need):
    """The folder of reference data, which the project may not ship."""
    folder = ROOT.parent / "shared" / "data"
    need(folder.is_dir(), "the reference data in ../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def simulated():
    """Seeded monthly returns with one factor."""

    def returns(rows=96, assets=4, seed=0):
        random = np.random.default_rng(seed)
        values = 0.008 + random.normal(0, 0.03, (rows, 1)) + random.normal(0, 0.03, (rows, assets))
        dates = pd.date_range("2000-01-31", periods=rows, freq="ME", name="date")
        return pd.DataFrame(values, dates, [chr(ord("A") + index) for index in range(assets)])

    return returns


@pytest.fixture(scope="session")
def window_of():
    """The window that holds all of some returns."""

    def window(returns):
        frame = pd.DataFrame(
            np.asarray(returns), pd.date_range("1950-01-31", periods=len(returns), freq="ME")
        )
        return Market(Dataset(frame, 12), Schedule(len(frame))).window(len(frame))[0]

    return window


@pytest.fixture(scope="session")
def french_text():
    """A file laid out as French's are: a preamble, two weightings, an annual section and a copyright line."""

    def text(returns, vintage="202001"):
        def section(title, frame, spelling):
            dated = (100 * frame).set_axis(frame.index.strftime(spelling)).rename_axis(None)
            return f"  {title}\n{dated.to_csv(float_format='%.2f')}\n"

        return (
            f"This file was created using the {vintage} CRSP database.\nReturns, in percent.\n\n"
            + section("Average Value Weighted Returns -- Monthly", returns, "%Y%m")
            + section("Average Equal Weighted Returns -- Monthly", -returns, "%Y%m")
            + section("Average Value Weighted Returns -- Annual", returns.resample("YE").sum(), "%Y")
            + "Copyright 2020\n"
        )

    return text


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
def stumbling_mirror(mirror, shared):
    """The reference data at their real paths, behind first answers that fail."""
    manifest = pd.read_csv(shared / "french/MANIFEST.tsv", sep="\t", dtype=str)
    for row in manifest[manifest["sha256"].isin([pin.sha256 for pin in PINS])].itertuples():
        address = f"/archive/{row.source_repository}/{row.source_commit}/{row.source_path}"
        mirror.files[address] = (shared / row.path).read_bytes()
    assert len(mirror.files) == len(PINS)
    mirror.files[f"/french/ftp_202412/{COUNTRIES}.zip"] = (
        shared / f"french/202412/{COUNTRIES}.zip"
    ).read_bytes()
    mirror.files["/sp500"] = (shared / "other/PredictorData2024.csv").read_bytes()
    mirror.faults.extend([503, 401, "half"])
    return mirror


@pytest.fixture(scope="session")
def zipped():
    def pack(text, name="returns.csv"):
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, text)
        return stream.getvalue()

    return pack


@pytest.fixture(scope="session")
def in_process():
    """Carry out a config's cached jobs, and those of some ``stages``, without starting a process for each."""

    def run(config, stages=()):
        plan = make_plan(config)
        for job in plan.jobs.values():
            if job.cached and job.stage != "kernels" and not Path(job.outputs[0]).exists():
                job.task(path=Path(job.outputs[0]))
            elif job.stage in stages:
                job.task()
        return plan

    return run


@pytest.fixture
def computed(tmp_path, monkeypatch, in_process):
    """A run in this process and in an empty folder, by default as far as its cells."""
    monkeypatch.chdir(tmp_path)

    def run(*, stages=(), **config):
        usual = {"data_dirs": ["data"], "pdf": False, "papers": []}
        return load_run(in_process(usual | config, ("cells", *stages)).name)

    return run
