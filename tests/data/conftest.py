"""Locators that know no other address than the mirror's."""

import pytest

from netfolio.data.download import Patience
from netfolio.data.french.locate import Locator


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
