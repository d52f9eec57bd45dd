"""Settings and fixtures for all tests."""

import os
from pathlib import Path

os.environ["NETFOLIO_OFFLINE"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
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
