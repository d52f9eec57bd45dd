import io
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from netfolio.cli.main import main

FILES = Path(__file__).with_name("files")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs netfolio in an empty folder. The files beside this one go by their names."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        words = [
            str(FILES / word) if word != "." and (FILES / word).exists() else word for word in line.split()
        ]
        found, (out, err) = main(words), capsys.readouterr()
        assert found == status, err
        is_csv = out and (words[0] == "read" or "--csv" in words)
        return SimpleNamespace(
            out=out, err=err, table=pd.read_csv(io.StringIO(out), index_col=0) if is_csv else None
        )

    return run


@pytest.fixture
def sample():
    return lambda name: pd.read_csv(FILES / name, index_col=0, parse_dates=True)
