"""No input shortens a sample without a word."""

import numpy as np
import pandas as pd
import pytest

from netfolio.data.dataset import Dataset
from netfolio.data.french import loading
from netfolio.data.french.datasets import Countries, Portfolios, SizeMomentum, Sp500, StyleFactors
from netfolio.data.french.names import COUNTRIES, FACTORS, MOMENTUM, SIZE_MOMENTUM
from netfolio.data.source import Located
from netfolio.data.stocks.draws import StockDraw
from netfolio.errors import DataError

START, END = "2000-01", "2007-12"


@pytest.fixture
def filed(tmp_path, french_text):
    def write(name, returns):
        (path := tmp_path / f"{name}.csv").write_text(french_text(returns))
        return Located(name, str(path))

    return write


@pytest.fixture
def builders(filed, simulated, tmp_path, french_text):
    """Each builder on returns of 2000-2007, as a function of the factors and the end."""
    (folder := tmp_path / COUNTRIES).mkdir()
    (folder / "UK.Dat").write_text(french_text(simulated().rename(columns={"A": "Mkt"})))
    index = simulated()["A"].rename("vwretd")
    index.to_csv(tmp_path / "msp500.csv")
    file, sized = filed("file", simulated()), filed(SIZE_MOMENTUM, simulated(assets=25))
    world, market = Located(COUNTRIES, str(folder)), Located("S&P 500", str(tmp_path / "msp500.csv"))

    def stocks(**_):
        return Dataset(simulated(), 12)

    def builder(kind, returns=None, **options):
        files = {"returns": returns, "index": market, "panel": Located("panel", "panel")}
        return lambda factors, end: kind(start=START, end=end, **options).load(files | {"factors": factors})

    return [
        builder(Portfolios, file, file="file"),
        builder(SizeMomentum, sized),
        builder(StyleFactors, file),
        builder(Countries, world, members=["UK"]),
        builder(Sp500),
        builder(StockDraw, draw=stocks),
        builder(StockDraw, draw=stocks, periods_per_year=252),
    ]


def test_short_factors_are_an_error_unless_the_end_is_open(builders, filed, simulated):
    factors = filed(FACTORS, simulated(60))
    for build in builders:
        with pytest.raises(DataError, match=r"Factors.csv.*2004-12.*2007-12"):
            build(factors, END)
        dataset = build(factors, None)
        assert (
            len(dataset.returns) == 60
            and "2007-12 are cut to 2000-01 to 2004-12" in dataset.provenance.notes[0]
        )


def test_factors_with_a_gap_are_an_error(builders, filed, simulated):
    blank = simulated()
    blank.iloc[30, 3] = -0.9999
    for returns in (simulated().drop(pd.Timestamp("2002-07-31")), blank):
        factors = filed(FACTORS, returns)
        for build in builders:
            with pytest.raises(DataError, match=r"Factors.csv has a gap.*2002-07"):
                build(factors, END)


def test_short_momentum_is_an_error_unless_the_end_is_open(filed, simulated):
    files = {"factors": filed(FACTORS, simulated()), "returns": filed(MOMENTUM, simulated(60, 1))}
    with pytest.raises(DataError, match=r"2004-12.*2007-12"):
        StyleFactors(start=START, end=END).load(files)
    assert MOMENTUM in StyleFactors(start=START, end=None).load(files).provenance.notes[0]


def test_a_year_as_the_end_means_its_december(filed, simulated):
    with pytest.raises(DataError, match="2007-06"):
        loading.load(filed("file", simulated(90)), START, "2007")


def test_a_month_has_its_own_rate_whatever_its_last_trading_day(filed, simulated):
    returns = simulated().set_axis(pd.date_range(START, periods=96, freq="BME"))
    dataset = loading.with_risk_free(Dataset(returns, 12), filed(FACTORS, simulated()))
    np.testing.assert_allclose(dataset.risk_free, simulated()["D"], atol=1e-4)


def test_a_daily_rate_bridges_a_holiday_but_not_a_gap_or_an_early_end(tmp_path, simulated):
    returns = simulated(65).set_axis(pd.bdate_range("2000-01-03", "2000-03-31"))

    def attach(days):
        (100 * returns.drop(days)).to_csv(tmp_path / "daily.csv", date_format="%Y%m%d", float_format="%.2f")
        factors = Located(f"{FACTORS}_daily", str(tmp_path / "daily.csv"))
        return loading.with_risk_free(Dataset(returns, 252), factors).risk_free

    rate = attach(returns.index[[10]])
    assert len(rate) == 65 and rate.iloc[10] == rate.iloc[9]
    with pytest.raises(DataError, match=r"gap.*2000-01-2"):
        attach(returns.index[10:20])
    with pytest.raises(DataError, match=r"2000-03-17.*2000-03"):
        attach(returns.index[-10:])


def test_size_and_momentum_are_equal_weighted_named_and_labelled(filed, simulated):
    returns = simulated(assets=25).round(4)
    dataset = SizeMomentum(start=START, end=END).load({"returns": filed(SIZE_MOMENTUM, returns)})
    np.testing.assert_allclose(dataset.returns["S2-M1"], -returns["F"])
    assert "not sorted on volatility" in dataset.provenance.stand_in
    lesser = SizeMomentum(start="1946-01", end=END).load({"returns": Located(SIZE_MOMENTUM)})
    assert list(lesser.returns)[:4] == ["S1-M1", "S1-M3", "S1-M5", "S3-M1"]
    assert "linearmodels" in lesser.provenance.stand_in and "1949-01" in lesser.provenance.notes[0]


def test_the_real_size_and_momentum_portfolios(shared):
    file = Located(SIZE_MOMENTUM, str(shared / f"french/201507/{SIZE_MOMENTUM}.CSV"))
    factors = Located(FACTORS, str(shared / f"french/201011/{FACTORS}.zip"))
    dataset = SizeMomentum(start="1946-01", end="2009-12").load({"returns": file, "factors": factors})
    excess = (dataset.returns.mean(axis=1) - dataset.risk_free)["1976":]
    assert dataset.returns.notna().to_numpy().sum() == 768 * 25
    assert 12**0.5 * excess.mean() / excess.std() == pytest.approx(0.54, abs=0.01)


@pytest.mark.parametrize(("name", "words"), [("Unknown", "no stand-in"), (FACTORS, "2017-03.*2020-01")])
def test_a_stand_in_that_cannot_serve_is_an_error(name, words):
    with pytest.raises(DataError, match=words):
        loading.load(Located(name), "2020-01", None)
