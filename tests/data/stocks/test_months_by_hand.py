"""Monthly matrices and the datasets drawn from them, on panels small enough to follow by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.data.stocks.datasets import fixed_draw, momentum_volatility, yearly_draw
from netfolio.data.stocks.history import History
from netfolio.data.stocks.monthly import longest_run, read_months, whole_months
from netfolio.data.stocks.panel_file import open_panel, write_panel
from netfolio.data.stocks.shortfalls import UNPUBLISHED_DRAW
from netfolio.errors import DataError

NAN = np.nan
MONTHS = pd.date_range("2000-01-31", periods=48, freq="ME")


@pytest.fixture
def store(tmp_path):
    def write(stocks, frequency="monthly", stand_in=""):
        header = {"kind": "crsp", "frequency": frequency, "by_volume": False, "stand_in": stand_in}
        header |= {"sources": [{"name": "test"}], "notes": ["Cleaned."], "cleaning": {}}
        write_panel(tmp_path / "panel.parquet", stocks, header)
        return tmp_path / "panel.parquet"

    return write


def stock(name, dates, returns, size=1.0, priced=True):
    count = len(dates)
    days, returns = np.array(dates, "datetime64[D]"), np.full(count, returns, float)
    return History(name, days, returns, np.full(count, priced), np.full(count, size, float), np.zeros(count))


def monthly(number, size=1.0, gaps=(), months=48):
    """Stock 7 earns 0.0712 in row 12."""
    returns = number / 100 + np.arange(months) / 10_000
    returns[list(gaps)] = NAN
    return stock(f"S{number:03}", MONTHS[:months], returns, size)


def test_days_compound_into_the_months_that_a_stock_began(store):
    days = ["2000-12-29", "2001-01-02", "2001-01-31", "2001-02-01", "2001-02-28", "2001-03-01"]
    stocks = [
        stock("whole", days, [0.9, 0.1, 0.2, -0.5, 0.3, 0.7], [1, 2, 3, 4, 5, 6]),
        stock("listed late", days[2:], [0.4, 0.1, 0.1, 0.7]),
        stock("listed on the first day", days[1:], [NAN, 0.4, 0.2, NAN, 0.7]),
        stock("earning from the first day", days[3:], [0.2, 0.5, 0.7]),
        stock("delisted", days[:4], [0.9, NAN, 0.2, -0.3], priced=[True, True, True, False]),
        stock("silent", days, [0.9, NAN, NAN, NAN, 0.3, 0.7], priced=[True, True, False, False, True, True]),
    ]
    found = read_months(
        open_panel(store(stocks, "daily")), np.datetime64("2001-01"), np.datetime64("2001-03")
    )
    expected = [[0.32, NAN, NAN, NAN, 0.2, NAN], [-0.35, 0.21, 0.2, 0.8, -0.3, NAN], [NAN] * 6]
    assert_allclose(found.returns, expected)
    assert list(found.size[:, 0]) == [3, 5, 6]
    assert found.listed[:, 3:5].T.tolist() == [[False, True, True], [True, True, False]]
    assert found.priced[:, 4:].T.tolist() == [[True, False, False], [False, True, True]]
    assert found.dates.name == "date"
    assert [f"{date:%F}" for date in found.dates] == ["2001-01-31", "2001-02-28", "2001-03-31"]


@pytest.mark.parametrize(
    ("frequency", "days", "months"),
    [
        ("daily", ["2001-01-05", "2001-04-26"], ["2001-01", "2001-04"]),
        ("daily", ["2001-01-06", "2001-04-25"], ["2001-02", "2001-03"]),
        ("monthly", ["2001-01-31", "2001-04-25"], ["2001-01", "2001-04"]),
    ],
)
def test_a_whole_month_may_lack_four_days_at_either_end(store, frequency, days, months):
    assert list(map(str, whole_months(open_panel(store([stock("A", days, 0.1)], frequency))))) == months


def test_a_month_that_the_panel_joins_halfway_has_no_return(store):
    panel = open_panel(store([stock("A", ["2001-01-16", "2001-02-01", "2001-02-28"], 0.1)], "daily"))
    found = read_months(panel, np.datetime64("2001-01"), np.datetime64("2001-02"))
    assert_allclose(found.returns, [[NAN], [0.21]])


@pytest.mark.parametrize(
    ("flags", "run"), [("1000110", (4, 6)), ("0110110", (1, 3)), ("110111", (3, 6)), ("000", (0, 0))]
)
def test_the_longest_run_is_the_earliest_of_equals(flags, run):
    assert longest_run(np.array([flag == "1" for flag in flags])) == slice(*run)


def test_the_fixed_draw_takes_complete_stocks_that_have_a_size_in_the_last_month(store):
    last_only = [NAN] * 25 + [1] + [NAN] * 22
    stocks = [monthly(1, gaps=[9]), monthly(2, last_only), monthly(3, [1] * 25 + [NAN] + [1] * 22)]
    panel = store([*stocks, monthly(4, 2, gaps=[1, 26])])
    found = fixed_draw(panel, "2000-03", "2002-02", 2, 0)
    assert list(found.returns) == ["S002", "S004"] and list(found.returns.index) == list(MONTHS[2:26])
    assert_allclose(found.returns.iloc[[0, -1]], [[0.0202, 0.0402], [0.0225, 0.0425]])
    assert (found.periods_per_year, found.provenance.stand_in) == (12, UNPUBLISHED_DRAW)
    assert found.provenance.notes[0] == "Cleaned." and "market value in 2002-02" in found.provenance.notes[1]
    with pytest.raises(DataError, match="it has 2"):
        fixed_draw(panel, "2000-03", "2002-02", 3, 0)
    with pytest.raises(DataError, match="at least 24 months"):
        fixed_draw(panel, "2000-04", "2002-02", 2, 0)


def test_the_fixed_draw_is_from_the_500_largest_and_beyond_only_to_fill_it(store):
    panel = store([monthly(i, i + 1, [5] if 4 < i < 500 else [], 24) for i in range(503)])

    def drawn(count, seed=0):
        return [int(name[1:]) for name in fixed_draw(panel, "2000-01", "2001-12", count, seed).returns]

    assert drawn(6) == [2, 3, 4, 500, 501, 502]
    for seed in (1, 2):
        assert drawn(3, seed) == sorted(np.random.default_rng(seed).choice([3, 4, 500, 501, 502], 3, False))


def test_a_draw_from_fewer_months_or_other_data_is_a_stand_in(store):
    panel = store([monthly(1, gaps=[2]), monthly(2)], stand_in="Made up.")
    found = fixed_draw(panel, "2000-01", "2004-06", 2, 0)
    assert list(found.returns.index) == list(MONTHS[3:])
    assert found.provenance.stand_in.startswith(
        "Made up. The stock data supports 2000-04 to 2003-12 only, not 2000-01 to 2004-06. For a nearer"
    )


@pytest.mark.parametrize(("gap", "pools"), [(9, "3 to 3"), (10, "2 to 3"), (26, "2 to 2"), (27, "2 to 3")])
def test_an_april_needs_the_window_before_it_and_twelve_months_from_it(store, gap, pools):
    panel = store([monthly(1), monthly(2), monthly(3, gaps=[gap])])
    found = yearly_draw(panel, "2000-01", "2002-06", 2, 5, 0)
    assert list(found.universe.index) == list(MONTHS[[15, 27]])
    assert f"from the {pools} that" in found.provenance.notes[1]


def test_each_april_has_a_draw_of_its_own(store):
    found = yearly_draw(store([monthly(i) for i in range(9)]), "2000-01", "2002-08", 2, 3, 5)
    draws = [sorted(np.random.default_rng([5, year]).choice(9, 2, False)) for year in (2000, 2001, 2002)]
    assert [[int(name[1:]) for name in row.index[row]] for _, row in found.universe.iterrows()] == draws
    assert list(found.universe.index) == list(MONTHS[[3, 15, 27]])
    assert list(found.returns.index) == list(MONTHS[:32])
    assert_allclose(found.returns.iloc[12], [i / 100 + 0.0012 for i in sorted(set(np.ravel(draws)))])
    assert (found.periods_per_year, found.provenance.stand_in) == (12, "")


def test_years_with_too_few_stocks_are_cut_from_both_ends(store):
    # Every month has two returns, but only in 2001 and 2002 do the same two stocks have them all.
    panel = store([monthly(1), monthly(2, gaps=[5, 42]), monthly(3, gaps=[6, 20, 43])])
    found = yearly_draw(panel, "2000-01", "2003-12", 2, 2, 0)
    assert list(found.returns.index) == list(MONTHS[13:39]) and list(found.returns) == ["S001", "S002"]
    assert "supports 2001-02 to 2003-03 only" in found.provenance.stand_in
    with pytest.raises(DataError, match="2 stocks with returns for 45 months"):
        yearly_draw(panel, "2000-01", "2003-12", 2, 45, 0)


def market_of(count):
    returns = np.random.default_rng(count).normal(0, 0.15, (count, 15))
    return [stock(f"S{i:03}", MONTHS[:15], row) for i, row in enumerate(returns)]


def sorted_by_hand(stocks, now):
    """The thirty portfolios' returns in row ``now``, for a multiple of thirty stocks."""

    def past(each):
        return [value for value in each.returns[now - 12 : now - 1] if not np.isnan(value)]

    calm_first = sorted(stocks, key=lambda each: np.mean(np.abs(past(each))))
    means, size = [], len(stocks) // 30
    for decile in range(10):
        tenth = calm_first[3 * size * decile : 3 * size * (decile + 1)]
        tenth.sort(key=lambda each: np.prod([1 + value for value in past(each)]))
        means += [
            np.nanmean([each.returns[now] for each in tenth[at : at + size]]) for at in (0, size, 2 * size)
        ]
    return means


def test_stocks_are_sorted_by_volatility_then_momentum_skipping_the_last_month(store):
    stocks = market_of(60)
    stocks[7].returns[14] = NAN
    found = momentum_volatility(store(stocks), "2001-02", "2001-03")
    assert list(found.returns.index) == list(MONTHS[13:15])
    assert list(found.returns.columns[[0, 1, 3, 29]]) == ["V01-M1", "V01-M2", "V02-M1", "V10-M3"]
    assert_allclose(found.returns, [sorted_by_hand(stocks, 13), sorted_by_hand(stocks, 14)])
    assert (found.periods_per_year, found.provenance.stand_in) == (12, "")


@pytest.mark.parametrize(
    ("row", "lacks", "sorted_"),
    [
        (0, ["priced"], False),
        (0, ["returns"], True),
        (1, ["returns"], False),
        (1, ["returns", "priced"], True),
        (11, ["returns", "priced"], False),
        (12, ["returns"], True),
        (12, ["priced"], False),
        (12, ["size"], False),
        (11, ["size"], True),
        (13, ["size", "priced"], True),
    ],
)
def test_each_filter_of_the_sort_looks_at_its_own_month(store, row, lacks, sorted_):
    stocks = market_of(30 if sorted_ else 31)
    for column in lacks:
        getattr(stocks[0], column)[row] = False if column == "priced" else NAN
    found = momentum_volatility(store(stocks), "2001-02", "2001-02")
    assert_allclose(found.returns, [sorted_by_hand(stocks[-30:], 13)])


def test_a_panel_without_sizes_is_sorted_all_the_same_but_one_of_29_stocks_is_not(store):
    stocks = [replace(each, size=np.full(15, NAN)) for each in market_of(30)]
    found = momentum_volatility(store(stocks), "2001-02", "2001-02")
    assert_allclose(found.returns, [sorted_by_hand(stocks, 13)])
    with pytest.raises(DataError, match="each of 30 portfolios"):
        momentum_volatility(store(stocks[1:]), "2001-02", "2001-02")


def test_a_month_with_an_empty_portfolio_is_left_out(store):
    stocks = market_of(30)
    marked = [replace(each, returns=np.append(each.returns[:14], i)) for i, each in enumerate(stocks)]
    stocks[round(sorted_by_hand(marked, 14)[-1])].returns[14] = NAN
    with pytest.raises(DataError, match="each of 30 portfolios"):
        momentum_volatility(store(stocks), "2001-02", "2001-03")


def test_no_stock_is_drawn_twice_in_one_april(store):
    found = yearly_draw(store([monthly(i) for i in range(9)]), "2000-01", "2002-08", 8, 3, 0)
    assert list(found.universe.sum(axis=1)) == [8, 8, 8]


def test_a_price_two_months_before_does_not_begin_a_month(store):
    days = ["2000-11-30", "2000-12-29", "2001-01-02", "2001-01-31"]
    stocks = [stock("A", days, 0.1), stock("B", days[::3], 0.1), stock("C", days[1::2], 0.1)]
    found = read_months(open_panel(store(stocks, "daily")), *[np.datetime64("2001-01")] * 2)
    assert_allclose(found.returns, [[0.21, NAN, 0.1]])
