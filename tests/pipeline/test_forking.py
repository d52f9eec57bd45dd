"""The process that forks for each job, with jobs that only print, fail or wait."""

import os
import subprocess
import sys

import pytest

from netfolio.pipeline import forking

SERVER = """
import os, socket, sys, time
from netfolio.pipeline.forking import serve

def run(name):
    print(name, os.environ["WORD"], flush=True)
    if name == "dies":
        os.kill(os.getpid(), 9)
    if name == "waits":
        time.sleep(600)
    return 3 if name == "fails" else 0

listener = socket.create_server(sys.argv[1], family=socket.AF_UNIX)
print("ready", flush=True)
serve(listener, lambda name: None, run)
"""
CALLER = "import sys; from netfolio.pipeline.forking import hand_over; sys.exit(hand_over(sys.argv[1]))"
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@pytest.fixture
def start(tmp_path):
    command = [sys.executable, "-c", SERVER, "socket"]
    with subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE, **PIPES) as server:
        assert server.stdout.readline() == "ready\n"
        environment = os.environ | {forking.ADDRESS_VARIABLE: "socket", "WORD": "mine"}
        yield lambda name: subprocess.Popen(
            [sys.executable, "-c", CALLER, name], cwd=tmp_path, env=environment, **PIPES
        )
    assert server.returncode == 0


@pytest.mark.parametrize(("name", "status"), [("works", 0), ("fails", 3), ("dies", 1)])
def test_a_job_has_its_callers_streams_and_environment_and_gives_it_its_status(start, name, status):
    caller = start(name)
    out, error = caller.communicate(timeout=60)
    assert (out, caller.returncode) == (f"{name} mine\n", status)
    assert ("ended without a word" in error) == (name == "dies")


def test_a_job_ends_with_its_caller(start):
    caller = start("waits")
    assert caller.stdout.readline() == "waits mine\n"
    caller.kill()
    assert caller.communicate(timeout=60) == ("", "")  # the pipes close only once the fork is gone


def test_without_a_server_the_caller_runs_the_job_itself(monkeypatch, tmp_path):
    monkeypatch.setenv(forking.ADDRESS_VARIABLE, str(tmp_path / "nobody"))
    assert forking.hand_over("job") is None
