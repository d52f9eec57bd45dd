"""What a config's keys do to a dataset, and what a sample asks for."""

import numpy as np
import pandas as pd
import pytest

from netfolio.data.dataset import SIMULATED, Dataset
from netfolio.data.french.coverage import GAP_NOTES, without_gaps
from netfolio.data.french.names import FACTORS
from netfolio.data.source import Built, FrenchFile
from netfolio.data.tables.own_file import Selection
from netfolio.errors import DataError
from netfolio.paper import own_file
from netfolio.study import samples

DATES = pd.date_range("2001-01-31", periods=4, freq="ME", name="date")
RETURNS = pd.DataFrame(np.arange(12).reshape(4, 3) / 100, DATES, [*"ABC"])
RATE = pd.Series([0.001, 0.002, 0.004, 0.003], DATES)


def choose(raw=False, **keys):
    dataset = Dataset(RETURNS, 12, risk_free=RATE)
    return Built(
        build=lambda: dataset, start="", end=None, risk_free=not raw, adjustment=Selection(**keys)
    ).load({})


def test_columns_keep_their_order_and_an_end_is_the_last_month():
    found = choose(columns=["C", "B", "A"], drop=["B"], end="2001-02")
    assert found.returns.to_dict("list") == {"C": [0.02, 0.05], "A": [0.0, 0.03]}
    assert list(found.returns) == ["C", "A"] and found.risk_free.iloc[1] == 0.002
    assert found.costs is None and not found.provenance.stand_in
    assert choose(raw=True).risk_free is None and choose(simulated=True).provenance.stand_in == SIMULATED


@pytest.mark.parametrize(
    ("keys", "message"), [({"drop": ["D"]}, "no asset 'D'"), ({"drop": [*"ABC"]}, "leave no")]
)
def test_a_wrong_choice_is_refused(keys, message):
    with pytest.raises(DataError, match=message):
        choose(**keys)


def test_costs_go_by_name_or_are_flat(tmp_path):
    (file := tmp_path / "costs.csv").write_text("asset,cost\nC,0.003\nA,0.001\nB,0.002\n")
    found = choose(costs=str(file))
    assert found.costs.iloc[0].to_dict() == {"A": 0.001, "B": 0.002, "C": 0.003}
    assert list(found.costs.index) == [DATES[0]] and found.provenance.sources[0].name == "costs.csv"
    assert [choose(costs=flat).costs.to_numpy().tolist() for flat in (0.0, 0.01)] == [[[0] * 3], [[0.01] * 3]]


def test_a_late_start_is_kept_and_any_later_gap_is_not():
    n = np.nan
    table = {
        "whole": [1, 1, 1, 1],
        "late": [n, 1, 1, 1],
        "gap": [n, 1, n, 1],
        "ends": [1, 1, 1, n],
        "none": n,
    }
    found = without_gaps(Dataset(pd.DataFrame(table, DATES) / 100, 12))
    assert list(found.returns) == ["whole", "late"]
    assert found.provenance.notes == (f"{GAP_NOTES[0]}: gap, ends, none.", f"{GAP_NOTES[1]}: late.")


def test_a_users_rate_is_no_asset_and_stays_in_its_month(tmp_path):
    RETURNS.assign(Bills=RATE).to_csv(file := tmp_path / "mine.csv")
    found = own_file(file, columns=["B", "C"], units="decimal", risk_free="Bills").load({})
    np.testing.assert_allclose(found.returns, RETURNS[["B", "C"]])
    assert (
        list(found.risk_free) == list(RATE) and found.periods_per_year == 12 and not found.provenance.stand_in
    )


def files(source):
    return {
        (each.name, each.start, each.end, each.weighting)
        for each in source.needs().values()
        if isinstance(each, FrenchFile)
    }


def test_a_sample_passes_on_all_that_it_is_given():
    span, bills = ("1990-01", "1999-12"), (FACTORS, "1990-01", "1999-12", "value")
    stocks = samples.random_stocks(*span, 7, seed=3)
    assert (stocks.start, stocks.end) == span and stocks.draw.keywords == {"count": 7, "seed": 3}
    assert files(stocks) == {bills}
    equal = samples.french("30Ind", *span, "equal")
    assert files(equal) == {("30_Industry_Portfolios", *span, "equal"), bills}
    assert equal.weighting == "equal" and len(files(samples.french("30Ind", *span, risk_free=False))) == 1
    assert {name for name, *_ in files(samples.french("10Ind", *span, daily=True))} == {
        "10_Industry_Portfolios_daily",
        f"{FACTORS}_daily",
    }
    assert [samples.french("3FF", *span, total_market=on).total_market for on in (0, 1)] == [0, 1]
    assert [len(samples.french(name, *span).members) for name in ("8Int", "16Int")] == [7, 15]
    assert ("25_Portfolios_ME_Prior_12_2", *span, "equal") in files(
        samples.momentum_volatility(*span).without_crsp
    )
    raw = [samples.french(name, *span, risk_free=on) for name in ("6FF", "3FF") for on in (False, True)]
    assert [not source.risk_free for source in raw] == [True, False, True, False]
