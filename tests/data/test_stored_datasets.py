"""A dataset comes back from its file with every number at its own date and asset."""

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal

from netfolio.data.dataset import Dataset, InputFile, Provenance
from netfolio.data.dataset_file import read_dataset, read_provenance, write_dataset

DATES = pd.date_range("2001-01-31", periods=4, freq="ME")
# The names clash with the file's own columns, and are not in alphabetical order.
RETURNS = pd.DataFrame({"part": [0.1, np.nan, -0.3], "date": [0.04, 0.05, 1 / 3]}, DATES[1:])
PROVENANCE = Provenance(
    (InputFile("b.csv", "200512", "abc"), InputFile("a.csv")), "Stands in.", ("One.", "Two.")
)


def test_every_part_is_stored_by_date_and_name_whatever_its_order(tmp_path):
    dataset = Dataset(
        RETURNS,
        52,
        PROVENANCE,
        risk_free=pd.Series([0.9, 0.001, 0.002, 0.004], DATES),
        universe=pd.DataFrame({"date": [True, True], "part": [False, True]}, DATES[2:]),
        costs=pd.DataFrame({"date": [0.01], "part": [0.02]}, DATES[1:2]),
        industries=pd.Series({"date": "Fruit", "other": "None", "part": "Cars"}),
    )
    write_dataset(tmp_path / "d.parquet", dataset)
    found = read_dataset(tmp_path / "d.parquet")
    assert list(found.returns) == ["part", "date"] and list(found.returns.index) == list(DATES[1:])
    assert_array_equal(found.returns, [[0.1, 0.04], [np.nan, 0.05], [-0.3, 1 / 3]])
    assert found.risk_free.to_dict() == {DATES[1]: 0.001, DATES[2]: 0.002, DATES[3]: 0.004}
    assert found.universe["part"].to_dict() == {DATES[2]: False, DATES[3]: True}
    assert list(found.universe.dtypes) == [bool, bool]
    assert found.costs.to_dict("index") == {DATES[1]: {"part": 0.02, "date": 0.01}}
    assert found.industries.to_dict() == {"part": "Cars", "date": "Fruit"}
    assert (found.periods_per_year, found.provenance) == (52, PROVENANCE)


def test_parts_that_a_dataset_lacks_stay_absent(tmp_path):
    write_dataset(tmp_path / "d.parquet", Dataset(RETURNS, 12))
    found = read_dataset(tmp_path / "d.parquet")
    assert (found.risk_free, found.universe, found.costs, found.industries) == (None,) * 4


def test_the_header_alone_gives_the_provenance_and_the_span(tmp_path):
    write_dataset(tmp_path / "d.parquet", Dataset(RETURNS, 12, PROVENANCE))
    provenance, header = read_provenance(tmp_path / "d.parquet")
    assert (provenance, header["dates"]) == (PROVENANCE, ["2001-02-28", "2001-04-30"])
