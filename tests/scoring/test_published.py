"""A paper's file of published numbers."""

import pytest

from netfolio.errors import DataError
from netfolio.scoring.cells import read_published
from netfolio.study.exhibits import Key


def test_two_values_for_one_cell_are_refused(tmp_path):
    path = tmp_path / "published.csv"
    header, place = ",".join(Key._fields), "1,,10Ind,MIN,,sharpe"
    path.write_text(f"{header},unit,value\n{place},annual,0.51\n{place},annual,0.87\n")
    with pytest.raises(DataError, match="line 3: an earlier row has the key"):
        read_published(path)
