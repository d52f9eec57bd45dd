"""The daily universe on a few stocks whose numbers can be followed by hand."""

from dataclasses import replace
from math import exp

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from netfolio.data.stocks.datasets import largest_stocks
from netfolio.data.stocks.history import History
from netfolio.data.stocks.panel_file import write_panel
from netfolio.data.stocks.universe import Rules, screen, select, survivors
from netfolio.errors import ConfigError, DataError

NAN = np.nan
DATES = pd.bdate_range("2001-01-01", "2001-01-31")
DAYS = DATES.to_numpy().astype("datetime64[D]")
RULES = Rules(history=8, step=3, max_missing=0.25, max_correlation=0.9, min_bars=3, bar_days=4, size_days=2)
HEADER = {"kind": "crsp", "frequency": "daily", "by_volume": False, "stand_in": ""}
HEADER |= {"sources": [{"name": "test"}], "notes": [], "cleaning": {}}


def stock(name, size=1.0, variance=1e-4, like=None, rows=slice(None), industries=(), **blanks):
    """Twenty-three days of returns of its own, or ``like`` another's. ``no_size=[3]`` blanks a day's size."""
    columns = {"returns": np.random.default_rng(ord(like or name)).normal(0, 0.02, 23)}
    columns |= {"size": np.full(23, size, float), "variance": np.full(23, variance, float)}
    for column, days in blanks.items():
        columns[column.removeprefix("no_")][days] = NAN
    columns |= {"dates": DAYS, "priced": np.ones(23, bool)}
    return History(name, industries=industries, **{key: values[rows] for key, values in columns.items()})


def changing(before, day, after):
    return [before] * day + [after] * (23 - day)


@pytest.fixture
def largest(tmp_path):
    """By default two stocks, chosen before rows 10, 14 and 18."""

    def build(stocks, header=(), start="2001-01", end="2001-01", **options):
        write_panel(tmp_path / "panel.parquet", stocks, HEADER | dict(header))
        defaults = vars(RULES) | {"first": "2001-01-15", "size": 2, "step": 4}
        return largest_stocks(tmp_path / "panel.parquet", start, end, **defaults | options)

    return build


def members(dataset):
    return ["".join(row.index[row]) for _, row in dataset.universe.iterrows()]


def test_size_and_volatility_come_from_the_days_before_the_date():
    squares = np.arange(23.0) ** 2
    found = screen(
        [stock("A", squares, squares, no_size=[14], no_variance=[12])], DAYS, np.array([10, 15]), RULES
    )
    assert_allclose(found.last_size, [[81, 169]])
    assert_allclose(found.mean_size, [[(64 + 81) / 2, 169]])
    assert_allclose(found.volatility**2, [[(36 + 49 + 64 + 81) / 4, (121 + 169 + 196) / 3]])


def test_a_span_longer_than_the_data_takes_the_days_there_are():
    found = screen([stock("A", np.arange(23.0))], DAYS, np.array([10]), replace(RULES, size_days=15))
    assert_allclose(found.mean_size, [[4.5]])


@pytest.mark.parametrize(
    ("flaw", "eligible"),
    [
        ({"no_returns": [10]}, False),
        ({"no_returns": [12]}, False),
        ({"no_returns": [13]}, True),
        ({"rows": slice(2, None)}, True),
        ({"rows": slice(3, None)}, False),
        ({"no_returns": [0, 1, 2]}, False),
        ({"no_returns": [1, 5, 9]}, True),
        ({"no_returns": [2, 5, 9]}, False),
        ({"no_variance": [5, 6, 10]}, True),
        ({"no_variance": [6, 9]}, False),
        ({"no_size": [9]}, True),
        ({"no_size": [8, 9]}, False),
        ({"size": 0.0}, False),
    ],
)
def test_each_criterion_turns_on_one_day(flaw, eligible):
    assert list(screen([stock("A", **flaw)], DAYS, np.array([10]), RULES).names) == ["A"] * eligible


def test_the_panels_mean_counts_every_stock_that_has_a_return_that_day():
    a, b = stock("A", no_returns=[4]), stock("B", size=0.0, no_returns=[3, 4])
    found = screen([a, b], DAYS[2:22], np.array([10]), RULES)
    assert found.mean_return[:3] == approx([(a.returns[2] + b.returns[2]) / 2, a.returns[3], 0])
    assert found.mean_return[-1] == approx((a.returns[21] + b.returns[21]) / 2)


def at_angles(*degrees):
    """Series with unequal means and risks whose correlations are the cosines of the angles between them."""
    x, y = np.array([1, -1, 1, -1]), np.array([1, 1, -1, -1])
    return np.array(
        [(i + 1) * (np.cos(a) * x + np.sin(a) * y) + i * i for i, a in enumerate(np.radians(degrees))]
    )


@pytest.mark.parametrize(
    ("degrees", "kept"),
    [
        ((0, 25, 90), [True, False, True]),
        ((0, 27, 180), [True, True, True]),
        ((0, 10, 30), [True, False, True]),
        ((0, 20, 30), [True, False, False]),
    ],
)
def test_the_closest_pair_loses_its_smaller_stock_first(degrees, kept):
    assert list(survivors(at_angles(*degrees), 0.9)) == kept


def test_stocks_are_ranked_by_mean_size_but_twins_are_parted_by_their_last():
    mean_size, last_size = np.array([5.0, 9, 7, 1, 99]), np.array([8.0, 6, 2, 3, 99])
    found = select(at_angles(0, 5, 60, 120, 60), np.zeros(4), np.arange(4), mean_size, last_size, 2, 0.9)
    assert list(found) == [2, 0]


def test_the_search_goes_on_past_any_number_of_twins():
    sizes = np.arange(62.0, 0, -1)
    found = select(at_angles(*[0] * 60, 60, 120), np.zeros(4), np.arange(62), sizes, sizes, 2, 0.9)
    assert list(found) == [0, 60]


def test_a_gap_is_filled_before_stocks_are_correlated():
    window, sizes = np.array([[1, 2, 9, 3], [1, 2, NAN, 3]]), np.array([2.0, 1])
    for filler, expected in (([0, 0, 9, 0], [0]), ([0, 0, -9, 0], [0, 1])):
        assert list(select(window, np.array(filler, float), np.arange(2), sizes, sizes, 2, 0.9)) == expected


def test_a_stock_that_grows_on_the_day_of_a_choice_joins_at_the_next(largest):
    stocks = [stock("A", 5), stock("B", 3), stock("C", changing(1, 14, 100)), stock("D", 2)]
    found = largest(stocks)
    assert members(found) == ["AB", "AB", "AC"]
    assert list(found.universe.index) == list(DATES[[10, 14, 18]])
    assert list(found.returns.index) == list(DATES[:22])
    assert_allclose(found.returns.T, [each.returns[:22] for each in stocks[:3]])
    assert (found.periods_per_year, found.provenance.stand_in, found.industries) == (252, "", None)


def test_of_two_twins_the_larger_on_the_day_before_stays(largest):
    twin = stock("B", [1] * 13 + [6] + [1] * 4 + [6] * 5, like="A")
    assert members(largest([stock("A", 5), twin, stock("C", 2)])) == ["AC", "BC", "AC"]
    assert members(largest([stock("A", 5), twin, stock("C", 0.5)], max_correlation=1.1)) == ["AB"] * 3


def test_costs_follow_the_volatility_before_each_date_and_are_never_missing(largest):
    stocks = [
        stock("A", 5, changing(0.01**2, 10, 0.03**2)),
        stock("B", 4, 0.02**2, rows=slice(14)),
        stock("C", 3, 0.05**2, no_variance=slice(10)),
        stock("D", changing(1, 16, 9), 0.07**2),
    ]
    found = largest(stocks, spread_intercept=-1, spread_slope=2, spread_share=0.3)
    assert members(found) == ["AB", "AC", "AD"]
    # B keeps its last cost, and before its first bar C takes that of the dearest member.
    volatilities = np.array([[1, 2, 2, 7], [3, 2, 5, 7], [3, 2, 5, 7]]) / 100
    assert_allclose(found.costs, 0.3 * exp(-1) * volatilities**2)


def test_only_gaps_in_a_members_window_are_filled_by_the_market_or_else_the_mean(largest):
    stocks = [stock("A", 5, no_returns=[1, 2, 9]), stock("B", 3), stock("C", 1)]
    market = pd.Series(np.arange(23) / 1000, DATES).drop(DATES[9])
    found = largest(stocks, market=market)
    mean = (stocks[1].returns[9] + stocks[2].returns[9]) / 2
    assert_allclose(found.returns["A"].iloc[[1, 2, 9]], [NAN, 0.002, mean])
    assert found.provenance.notes[1].startswith("2 missing returns in members' histories were filled: 1 with")


def test_an_industry_is_that_of_the_day_on_which_a_stock_joins(largest):
    spells = (("2000-01-01", "Old"), ("2001-01-25", "New"), ("2001-01-26", "Later"))
    stocks = [
        stock("A", 5, industries=spells),
        stock("B", 3),
        stock("C", changing(1, 14, 9), industries=spells),
    ]
    assert largest(stocks).industries.to_dict() == {"A": "Old", "B": "Unknown", "C": "New"}


@pytest.mark.parametrize(("kind", "expected"), [("crsp", "ABC"), ("bars", "AB")])
def test_only_other_data_than_crsp_is_held_to_the_smaller_universe(largest, kind, expected):
    stocks = [stock(name, 9 - at) for at, name in enumerate("ABCD")]
    found = largest(stocks, {"kind": kind}, size=3, stand_in_size=2)
    assert members(found) == [expected] * 3
    assert ("The universe has 2 stocks, not 3." in found.provenance.stand_in) == (kind == "bars")


@pytest.mark.parametrize(
    ("rows", "options", "first", "last"),
    [
        (slice(None), {"first": "2001-01-10"}, "11", "26"),
        (slice(None), {"end": "2001-02"}, "15", "30"),
        (slice(18), {}, "15", "24"),
        (slice(3, None), {}, "19", "30"),
    ],
)
def test_a_sample_that_the_data_cuts_short_says_so(largest, rows, options, first, last):
    found = largest([stock("A", 5), stock("B", 3, rows=rows)], **options)
    assert f"portfolios from 2001-01-{first} to 2001-01-{last} only" in found.provenance.stand_in


def test_the_last_period_may_end_on_the_last_day(largest):
    found = largest([stock("A", 5), stock("B", 3)], first="2001-01-16")
    assert list(found.universe.index) == list(DATES[[11, 15, 19]]) and len(found.returns) == 23


def test_days_outside_the_sample_are_left_out(largest):
    shifted = [replace(stock(name), dates=np.datetime64("2000-12-29") + 2 * np.arange(23)) for name in "AB"]
    found = largest(shifted, first="2001-01-18", step=2)
    assert [f"{day:%F}" for day in found.returns.index[[0, -1]]] == ["2001-01-02", "2001-01-28"]


@pytest.mark.parametrize(
    ("rows", "options", "error"),
    [
        (slice(14), {}, DataError),
        (slice(None), {"history": 4, "first": "2001-01-01", "bar_days": 30, "min_bars": 25}, DataError),
        (slice(None), {"first": "2001-01-23"}, DataError),
        (slice(None), {"header": {"frequency": "monthly"}}, DataError),
        (slice(None), {"min_bars": 5}, ConfigError),
        (slice(None), {"min_bars": 0}, ConfigError),
        (slice(None), {"start": "2001-02"}, ConfigError),
    ],
)
def test_too_little_data_and_impossible_rules_are_refused(largest, rows, options, error):
    with pytest.raises(error):
        largest([stock("A", 5), stock("B", 3, rows=rows)], **options)


def test_a_date_without_an_eligible_stock_ends_the_sample(largest):
    found = largest([stock("A", 5, no_returns=[20]), stock("B", 3, no_returns=[21])])
    assert members(found) == ["AB", "AB"] and len(found.returns) == 18


def test_one_large_day_does_not_outrank_a_larger_mean(largest):
    stocks = [stock("A", 9), stock("B", 4), stock("C", [1] * 13 + [6] + [1] * 9)]
    assert members(largest(stocks, min_bars=1)) == ["AB"] * 3


def test_a_universe_that_shrinks_gives_its_least_and_greatest_size(largest):
    found = largest([stock("A", 5), stock("B", 3), stock("C", 1, rows=slice(18))], size=3)
    assert "The universe has 2 to 3 stocks, not always 3." in found.provenance.stand_in


def test_a_correlation_at_the_limit_is_allowed_and_a_constant_has_none():
    assert list(survivors(np.vstack([at_angles(0), 2 * at_angles(0), np.ones(4)]), 1.0)) == [True] * 3


@pytest.mark.parametrize(("first", "original"), [("2001-01-15", True), ("2001-01-14", False)])
def test_the_market_may_be_closed_for_a_week_from_the_first_day(largest, first, original):
    stocks = [stock(name, rows=np.r_[:10, 15:23]) for name in "AB"]
    assert (largest(stocks, first=first).provenance.stand_in == "") == original


def test_the_default_rules_are_those_of_ledoit_and_wolf(tmp_path):
    days = pd.bdate_range("1995-01-02", periods=1302).to_numpy().astype("datetime64[D]")
    random, stocks = np.random.default_rng(0), []
    for i in range(204):
        returns, size, variance = random.normal(0, 0.02, 1302), np.full(1302, 300.0 - i), np.full(1302, 1e-4)
        stocks.append(History(f"S{i:03}", days, returns, np.ones(1302, bool), size, variance))
    # At the first date, stocks 0 and 2 just meet the rules on bars and gaps, and 1 and 3 just miss them.
    stocks[0].variance[1009:1021] = stocks[1].variance[1008:1021] = NAN
    stocks[2].returns[100:131] = stocks[3].returns[100:132] = NAN
    write_panel(tmp_path / "panel.parquet", stocks, HEADER | {"kind": "bars"})
    found = largest_stocks(tmp_path / "panel.parquet", first="1995-01-02")
    assert list(found.universe.index) == list(days[[1260, 1281]])
    chosen = found.universe.columns[found.universe.iloc[0]]
    assert list(chosen) == [f"S{i:03}" for i in range(204) if i not in (1, 3)]
    assert (
        "202 to 203 stocks, not 1,000" in found.provenance.stand_in
        and "over 21 days" in found.provenance.notes[0]
    )
