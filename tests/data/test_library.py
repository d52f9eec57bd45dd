"""Datasets from small files in French's layout, against the numbers written in them."""

import hashlib

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.data.dataset import Dataset, InputFile, Provenance
from netfolio.data.french import loading
from netfolio.data.french.datasets import Countries, Portfolios, Sp500, StyleFactors, ThreeFactors
from netfolio.data.french.names import COUNTRIES, FACTORS
from netfolio.data.source import Located
from netfolio.data.stocks.draws import StockDraw
from netfolio.errors import DataError

MONTHS = ["200011", "200012", "200101", "200102", "200103", "200104"]
DAYS = ["20010129", "20010130", "20010131", "20010201", "20010202", "20010205"]
FACTOR_TABLE = {
    "Market": [9, 8, 1.5, -2.5, 4, 7],
    "Size": [6, 5, 0.7, 1.1, -3, 2],
    "Value": [3, 4, -0.9, 2.3, 5, 1],
    "Bills": [0.9, 0.8, 0.1, 0.3, 0.6, 0.7],
}
SPAN = "2001-01", "2001-03"
DATED = {"start": "2001-01", "end": "2001-03"}
DATES = pd.to_datetime(["2001-01-31", "2001-02-28", "2001-03-31"])
RATES, MARKET = [0.001, 0.003, 0.006], [0.016, -0.022, 0.046]


def table(columns, dates=MONTHS):
    return pd.DataFrame(columns, dates).to_csv(float_format="%.2f")


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        path = tmp_path / f"{name}.csv"
        path.write_text(f"This file was created using the 200512 CRSP database.\n\n{text}")
        return Located(name, str(path))

    return save


@pytest.fixture
def factors(saved):
    return saved(FACTORS, table(FACTOR_TABLE))


@pytest.fixture
def industries(saved):
    value, equal = table({"Food": [1, 2, 3, 4, 5, 6]}), table({"Food": [9, 8, -7, 6, -5, 4]})
    title = "  Average {} Weighted Returns -- Monthly\n"
    return saved("Industries", f"{title.format('Value')}{value}\n{title.format('Equal')}{equal}")


def names(dataset):
    return [source.name for source in dataset.provenance.sources]


@pytest.mark.parametrize(
    ("weighting", "expected"), [("value", [0.03, 0.04, 0.05]), ("equal", [-0.07, 0.06, -0.05])]
)
def test_portfolios_carry_the_bill_rate_of_the_same_month(industries, factors, weighting, expected):
    found = Portfolios(file="", weighting=weighting, **DATED).load(
        {"returns": industries, "factors": factors}
    )
    assert list(found.returns.index) == list(found.risk_free.index) == list(DATES)
    assert_allclose(found.returns["Food"], expected)
    assert_allclose(found.risk_free, RATES)
    assert (found.periods_per_year, found.provenance.stand_in) == (12, "")
    assert names(found) == ["Industries.csv", f"{FACTORS}.csv"]


def test_without_factors_or_an_end_portfolios_have_no_rate_and_run_on(industries):
    found = Portfolios(file="", start="2001-03", end=None, risk_free=False).load({"returns": industries})
    assert found.risk_free is None
    assert_allclose(found.returns["Food"], [0.05, 0.06])


def test_a_file_is_recorded_with_its_vintage_and_checksum(industries, tmp_path):
    checksum = hashlib.sha256((tmp_path / "Industries.csv").read_bytes()).hexdigest()
    frame, provenance = loading.load(industries, "2000-11", "2001-04")
    assert provenance == Provenance((InputFile("Industries.csv", "200512", checksum),))
    assert_allclose(frame["Food"], [0.01, 0.02, 0.03, 0.04, 0.05, 0.06])


@pytest.mark.parametrize(
    ("start", "end"), [("2000-10", "2001-04"), ("2000-11", "2001-05"), ("2001-05", None)]
)
def test_a_sample_one_month_beyond_the_file_is_refused(industries, start, end):
    with pytest.raises(DataError, match=f"runs from 2000-11 to 2001-04, but the sample runs from {start}"):
        loading.load(industries, start, end)


@pytest.mark.parametrize("columns", [{"A": 1.0, "B": 2.0, "C": 3.0}, FACTOR_TABLE | {"Extra": 1.0}])
def test_a_factor_file_needs_exactly_four_columns(saved, columns):
    with pytest.raises(DataError, match="has the columns"):
        loading.load_factors(saved(FACTORS, table(columns)), *SPAN)


def test_a_daily_file_has_252_periods_and_the_rate_of_each_day(saved):
    factors = saved(f"{FACTORS}_daily", table(FACTOR_TABLE, DAYS))
    file = saved("Industries_Daily", table({"Food": [1, 2, 3, 4, 5, 6]}, DAYS))
    daily, files = {"start": "2001-02", "end": None, "periods_per_year": 252}, {"factors": factors}
    found = Portfolios(file="", **daily).load(files | {"returns": file})
    assert_allclose(found.risk_free, [0.003, 0.006, 0.007])
    assert found.periods_per_year == 252
    assert ThreeFactors(**daily).load(files).periods_per_year == 252


def test_a_day_that_the_factors_lack_takes_the_rate_before_it(saved):
    days = pd.bdate_range("2001-01-02", "2001-02-28")
    rates = {"Market": 1, "Size": 1, "Value": 1, "Bills": days.day / 100}
    factors = saved(f"{FACTORS}_daily", table(rates, days.strftime("%Y%m%d")))
    stocks = pd.DataFrame({"A": 0.0}, pd.to_datetime(["2001-01-30", "2001-02-04", "2001-02-05"]))
    assert_allclose(loading.with_risk_free(Dataset(stocks, 252), factors).risk_free, [0.003, 0.0002, 0.0005])


@pytest.mark.parametrize(("total", "market"), [(False, MARKET), (True, [0.017, -0.019, 0.052])])
def test_the_three_factors_become_assets_by_adding_the_bill_rate(factors, total, market):
    found = ThreeFactors(total_market=total, **DATED).load({"factors": factors})
    assert list(found.returns) == ["Market", "SMB", "HML"] and names(found) == [f"{FACTORS}.csv"]
    assert_allclose(found.returns.T, [market, [0.008, 0.014, -0.024], [-0.008, 0.026, 0.056]])
    assert_allclose(found.risk_free, RATES)


def test_style_factors_stay_in_excess_and_need_momentum_in_each_month(saved, factors):
    with pytest.raises(DataError, match="lacks a value for 2001-02-28"):
        momentum = saved("Momentum", table({"Mom": [5, 1, -99.99, 3, 8]}, MONTHS[1:]))
        StyleFactors(**DATED).load({"factors": factors, "returns": momentum})
    momentum = saved("Momentum", table({"Mom": [5, 1.2, 0.8, -3.4, 8]}, MONTHS[1:]))
    found = StyleFactors(**DATED).load({"factors": factors, "returns": momentum})
    assert list(found.returns) == ["Mkt-RF", "SMB", "HML", "MOM"]
    assert_allclose(
        found.returns,
        [[0.015, 0.007, -0.009, 0.012], [-0.025, 0.011, 0.023, 0.008], [0.04, -0.03, 0.05, -0.034]],
    )
    assert (found.periods_per_year, names(found)) == (12, [f"{FACTORS}.csv", "Momentum.csv"])


def countries(file, factors, members):
    return Countries(members=members, **DATED).load({"returns": file, "factors": factors})


def write_countries(folder, japan=3):
    folder.mkdir(exist_ok=True)
    for name, shift in (("France", 1), ("Japan", japan), ("Spain", 7)):
        (folder / f"{name}.Dat").write_text(table({"Mkt": [shift + row for row in range(6)]}))
    return Located(COUNTRIES, str(folder))


def test_the_countries_asked_for_are_joined_by_the_total_us_return(tmp_path, factors):
    folder = write_countries(tmp_path / "countries")
    found = countries(folder, factors, ["Spain", "France"])
    assert list(found.returns) == ["Spain", "France", "USA"]
    assert_allclose(found.returns.T, [[0.09, 0.10, 0.11], [0.03, 0.04, 0.05], MARKET])
    assert_allclose(found.risk_free, RATES)
    assert (found.periods_per_year, found.provenance.stand_in) == (12, "")
    with pytest.raises(DataError, match="no file for Peru"):
        countries(folder, factors, ["Spain", "Peru"])


def test_the_checksum_of_a_folder_follows_every_file_in_it(tmp_path):
    sums = [
        loading.load(write_countries(tmp_path / "countries", japan), *SPAN)[1].sources[0].sha256
        for japan in (3, 4, 3)
    ]
    assert sums[0] == sums[2] != sums[1]


def test_countries_without_dividends_are_a_stand_in(tmp_path):
    _, provenance = loading.load(write_countries(tmp_path / "Countries_Wout_Div"), *SPAN)
    assert "without dividends" in provenance.stand_in


def test_a_stand_in_is_labelled_and_cut_to_the_sample(factors):
    found = countries(Located(COUNTRIES), factors, ["Spain"])
    assert list(found.returns.index) == list(DATES)
    assert "12 US industries" in found.provenance.stand_in and "USA" not in found.returns


def test_the_total_market_return_stands_in_for_a_missing_index(factors):
    found = Sp500(**DATED).load({"index": Located("index"), "factors": factors})
    assert_allclose(found.returns["S&P 500"], MARKET)
    assert_allclose(found.risk_free, RATES)
    assert found.periods_per_year == 12 and "stands in for the S&P 500" in found.provenance.stand_in


def drawn(draw, factors, periods=12):
    source = StockDraw(draw=draw, periods_per_year=periods, **DATED)
    return source.load({"panel": Located("panel", "panel"), "factors": factors})


def stocks(**_):
    return Dataset(pd.DataFrame({"A": [0.1, 0.2, 0.3]}, DATES), 12, Provenance((InputFile("stocks"),)))


def test_stocks_are_given_the_bill_rate_of_their_own_months(factors):
    found = drawn(stocks, factors)
    assert_allclose(found.risk_free, RATES)
    assert list(found.returns["A"]) == [0.1, 0.2, 0.3] and names(found) == ["stocks", f"{FACTORS}.csv"]


def test_only_a_real_total_market_return_is_offered_to_fill_gaps(factors):
    offered = []

    def build(market=None, **_):
        offered.append(market)
        return stocks()

    assert_allclose(drawn(build, factors, 252).risk_free, RATES)
    assert_allclose(offered[0], [*MARKET, 0.077])
    assert offered[0].index[0] == DATES[0]
    assert drawn(build, Located(FACTORS), 252).provenance.stand_in
    assert offered[1] is None
