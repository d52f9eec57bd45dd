"""The papers' datasets, against plain pandas on the same stocks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from netfolio.data.stocks.datasets import fixed_draw, largest_stocks, momentum_volatility, yearly_draw
from netfolio.data.stocks.history import History
from netfolio.data.stocks.panel_file import FIELDS, write_panel
from netfolio.data.stocks.shortfalls import UNPUBLISHED_DRAW
from netfolio.data.stocks.simulator import simulate
from netfolio.errors import DataError

START, END = "2000-01", "2005-12"
DAILY = {"start": START, "end": END, "first": "2001-06-01", "size": 20, "history": 300}


@pytest.fixture(scope="module")
def stocks():
    return [firm.history() for firm in simulate(70, START, END, 1)]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Store histories as the panel of a real CRSP export."""

    def panel(histories, **changes):
        header = {"kind": "crsp", "frequency": "daily", "by_volume": False, "stand_in": "", "notes": []}
        header |= {"sources": [{"name": "dsf.csv"}], "cleaning": {"repeated rows dropped": 1234}}
        path = tmp_path_factory.mktemp("panel") / "panel.parquet"
        write_panel(path, histories, header | changes)
        return path

    return panel


@pytest.fixture(scope="module")
def panel(stocks, store):
    return store(stocks)


@pytest.fixture(scope="module")
def wide(stocks, rows_of):
    return rows_of(stocks).pivot(index="dates", columns="stock")


@pytest.fixture(scope="module")
def monthly(wide):
    daily = wide["returns"]
    returns = (1 + daily).resample("ME").prod(min_count=1) - 1
    return returns.where(wide["size"].notna().resample("ME").last().shift(fill_value=False))


def test_the_fixed_draw_is_seeded_and_compounds_whole_months(panel, monthly):
    first, again, other = (fixed_draw(panel, "2000-02", END, 25, seed).returns for seed in (0, 0, 1))
    assert first.shape == (71, 25)
    assert first.notna().all(axis=None)
    assert_allclose(first, monthly.loc[first.index, first.columns], atol=1e-14)
    assert list(first) == list(again) != list(other)


def test_the_fixed_draw_takes_the_largest(panel, wide, monthly, monkeypatch):
    monkeypatch.setattr("netfolio.data.stocks.datasets.INDEX_MEMBERS", 5)
    largest = wide["size"].iloc[-1][monthly.iloc[1:].notna().all()].nlargest(5).index
    assert set(fixed_draw(panel, "2000-02", END, 5, 0).returns) == set(largest)


def test_the_yearly_draw_needs_the_window_and_the_year_ahead(panel, monthly):
    dataset = yearly_draw(panel, "2000-04", "2005-03", 25, 24, 0)
    assert dataset.universe.index.astype(str).tolist() == ["2002-04-30", "2003-04-30", "2004-04-30"]
    assert not dataset.universe.duplicated().any()
    for april, members in dataset.universe.iterrows():
        row = dataset.returns.index.get_loc(april)
        needed = dataset.returns.iloc[row - 24 : row + 12].loc[:, members]
        assert needed.dropna().shape == (36, 25)
        assert_allclose(needed, monthly.loc[needed.index, needed.columns], atol=1e-14)


def test_momentum_volatility_follows_footnote_13(panel, wide, monthly):
    dataset = momentum_volatility(panel, "2001-02", END)
    priced = wide["size"].notna().resample("ME").last()

    def groups(values, count):
        return (values.rank(method="first") - 1) * count // len(values)

    for now in range(13, len(monthly), 3):
        past = monthly.iloc[now - 12 : now - 1].loc[:, priced.iloc[now - 13] & priced.iloc[now - 1]]
        deciles = groups(past.abs().mean(), 10)
        thirds = (1 + past).prod().groupby(deciles).transform(groups, 3)
        expected = monthly.iloc[now][past.columns].groupby([deciles, thirds]).mean()
        assert_allclose(dataset.returns.loc[monthly.index[now]], expected, atol=1e-14)
    assert list(dataset.returns)[2:4] == ["V01-M3", "V02-M1"]


def test_a_month_without_a_price_is_excused_but_a_month_off_the_exchange_is_not(store):
    months = pd.date_range("2000-01", periods=14, freq="ME").to_numpy("datetime64[D]")

    def stock(number, last=0.0, kept=slice(None), priced=True):
        priced = np.full(14, True) if priced is True else priced
        returns = np.where(priced, np.append(np.full(13, number / 1000), last), np.nan)
        columns = months, returns, priced, np.ones(14), np.ones(14)
        return History(str(number), *(column[kept] for column in columns))

    gap, calm = np.arange(14) != 5, [stock(number) for number in range(30)]
    for extra, counted in ((stock(99, 1.0, priced=gap), True), (stock(99, 1.0, kept=gap), False)):
        path = store([*calm, extra], frequency="monthly")
        assert momentum_volatility(path, "2001-02", "2001-02").returns.any(axis=None) == counted


@pytest.mark.parametrize("threads", ["1", "2"])
def test_the_universe_and_its_costs_equal_plain_pandas(panel, wide, threads, monkeypatch):
    monkeypatch.setenv("NETFOLIO_THREADS", threads)
    dataset = largest_stocks(panel, **DAILY)
    assert str(dataset.universe.index[0].date()) == "2001-06-01"
    assert set(np.diff(dataset.returns.index.get_indexer(dataset.universe.index))) == {21}
    for day, members in dataset.universe.iterrows():
        row = wide.index.get_loc(day)
        eligible = wide["returns"].iloc[row - 300 : row + 21].notna().all()
        largest = wide["size"].iloc[row - 21 : row].mean()[eligible].nlargest(20).index
        assert set(members.index[members]) == set(largest)
        volatility = wide["variance"].iloc[row - 252 : row][largest].mean() ** 0.5
        assert_allclose(dataset.costs.loc[day, largest], np.exp(-4.137 + 0.777 * np.log(volatility)) / 2)
    assert dataset.costs.gt(0).all(axis=None)
    assert dataset.industries.index.equals(dataset.returns.columns)


def giant(stocks, **blanks):
    """The largest stock of all, with other returns than any, and with some rows blanked."""
    model = max(stocks, key=lambda stock: len(stock.dates))
    columns = {"returns": np.random.default_rng(0).normal(0, 0.01, len(model.dates))}
    columns |= {"size": np.full(len(model.dates), 1e15), "variance": model.variance.copy()}
    for name, rows in blanks.items():
        columns[name][rows] = np.nan
    return replace(model, name="giant", **columns)


# The first portfolio earns row 356 first, so its history is rows 56 to 355.
@pytest.mark.parametrize(
    ("blanks", "eligible"),
    [
        ({"returns": [376]}, False),
        ({"returns": [377]}, True),
        ({"returns": slice(57)}, False),
        ({"returns": slice(56)}, True),
        ({"returns": slice(100, 108)}, False),
        ({"returns": slice(100, 107)}, True),
        ({"variance": slice(104, 117)}, False),
        ({"variance": slice(103, 116)}, True),
    ],
)
def test_each_rule_at_its_boundary(stocks, store, blanks, eligible):
    dataset = largest_stocks(store([*stocks[:5], giant(stocks, **blanks)]), **DAILY)
    assert dataset.universe.index[0] == dataset.returns.index[356]
    assert dataset.universe["giant"].iloc[0] == eligible


def test_gaps_in_a_history_take_the_markets_return(stocks, store, wide):
    market = pd.Series(0.123, wide.index)
    dataset = largest_stocks(store([*stocks[:5], giant(stocks, returns=[100])]), **DAILY, market=market)
    assert dataset.returns["giant"].iloc[100] == 0.123
    assert "1 with the market's return" in dataset.provenance.notes[-1]


def test_the_smaller_of_two_share_classes_is_left_out(stocks, store):
    large = giant(stocks)
    small = replace(large, name="twin", size=large.size / 2)
    names = set(largest_stocks(store([small, *stocks[:5], large]), **DAILY).returns)
    assert names & {"giant", "twin"} == {"giant"}


BUILDERS = {
    "fixed": lambda path, end=END: fixed_draw(path, "2000-02", end, 10, 0),
    "yearly": lambda path, end=END: yearly_draw(path, "2000-04", end, 10, 12, 0),
    "sorted": lambda path, end=END: momentum_volatility(path, "2001-02", end),
    "largest": lambda path, end=END: largest_stocks(path, **DAILY | {"end": end}),
}


def members_only(dataset, name, last):
    """What a strategy is given up to ``last``, for the stocks that have been members by then."""
    frame = getattr(dataset, name).loc[:last]
    return frame if dataset.universe is None else frame.loc[:, dataset.universe.loc[:last].any()]


@pytest.mark.parametrize("name", ["yearly", "sorted", "largest"])
def test_later_values_change_nothing_earlier(stocks, store, panel, name):
    """The change starts on a selection day, whose universe and costs must not use that day's values."""
    before = BUILDERS[name](panel)
    cut = pd.Timestamp("2003-04-01") if name != "largest" else before.universe.index[20]
    random = np.random.default_rng(0)

    def changed(stock):
        noise = np.where(stock.dates >= cut, random.lognormal(0, 1, len(stock.dates)), 1)
        return replace(
            stock,
            returns=stock.returns * noise / noise.clip(1),
            size=stock.size * noise**9,
            variance=stock.variance * noise,
        )

    after = BUILDERS[name](store([changed(stock) for stock in stocks]))
    eve, selection = cut - pd.Timedelta(days=1), cut + pd.offsets.MonthEnd(0) if name == "yearly" else cut
    for part, last in (("returns", eve), ("universe", selection), ("costs", selection)):
        if getattr(before, part) is not None:
            assert_frame_equal(
                *(members_only(each, part, last) for each in (before, after)), check_exact=True
            )
    assert not before.returns.equals(after.returns)


@pytest.mark.parametrize("name", ["yearly", "sorted", "largest"])
def test_later_listings_and_delistings_change_nothing_earlier(stocks, store, panel, name):
    """The papers' own rules look one holding period ahead, so the data is cut at the end of one."""
    cut = np.datetime64("2004-03-31")
    shortened = [
        replace(stock, **{field: getattr(stock, field)[stock.dates <= cut] for field in FIELDS})
        for stock in stocks
        if stock.dates[0] <= cut
    ]
    full, short = BUILDERS[name](panel), BUILDERS[name](store(shortened))
    for part in ("returns", "universe", "costs"):
        if (expected := getattr(short, part)) is not None:
            assert_frame_equal(members_only(full, part, short.returns.index[-1]), expected, check_exact=True)


@pytest.mark.parametrize("name", BUILDERS)
def test_only_crsp_over_the_whole_sample_is_original(stocks, store, panel, name):
    original = BUILDERS[name](panel).provenance
    assert original.stand_in == (UNPUBLISHED_DRAW if name == "fixed" else "")
    goal = "For a nearer stand-in" if name == "fixed" else "For the original"
    assert "1,234 repeated rows dropped" in original.notes[0]
    short = BUILDERS[name](panel, "2009-12").provenance.stand_in
    assert all(words in short for words in ("only, not", "2009-12", goal))
    other = BUILDERS[name](store(stocks, kind="bars", stand_in="Survivors.")).provenance.stand_in
    assert other.startswith(f"Survivors. {goal}, put a CRSP export")


def test_a_smaller_universe_says_so(stocks, store):
    dataset = largest_stocks(store(stocks, kind="bars"), **DAILY, stand_in_size=8)
    assert set(dataset.universe.sum(axis=1)) == {8}
    assert "The universe has 8 stocks, not 20." in dataset.provenance.stand_in


@pytest.mark.parametrize(
    "builder",
    [
        lambda path: fixed_draw(path, "1981-01", "1990-12", 10, 0),
        lambda path: yearly_draw(path, "1981-01", "1990-12", 10, 12, 0),
        lambda path: momentum_volatility(path, "1981-01", "1990-12"),
        lambda path: largest_stocks(path, "1981-01", "1990-12", "1987-01-02"),
    ],
)
def test_data_from_other_years_is_an_error_with_both_spans(panel, builder):
    with pytest.raises(DataError, match=r"dsf\.csv.*2000-01-03 to 2005-12-30.*1981-01 to 1990-12"):
        builder(panel)


@pytest.mark.parametrize(
    ("by_volume", "days", "held"), [(True, 252, False), (True, 21, True), (False, 252, True)]
)
def test_dollar_volume_is_averaged_over_a_year(stocks, store, by_volume, days, held):
    """A month at 10 beats a steady 2, but over a year it averages (21 x 10 + 231) / 252 = 1.75."""
    steady = [replace(stock, size=np.full(len(stock.dates), 2.0)) for stock in stocks[:5]]
    size = np.ones(len(giant(stocks).dates))
    size[335:356] = 10
    path = store([*steady, replace(giant(stocks), size=size)], kind="bars", by_volume=by_volume)
    dataset = largest_stocks(path, **DAILY, stand_in_size=2, stand_in_size_days=days)
    assert ("giant" in dataset.universe and dataset.universe["giant"].iloc[0]) == held
    assert f"over {21 if held else 252} days" in dataset.provenance.notes[-2]


def test_a_few_tickers_give_a_smaller_draw_that_says_so(stocks, store):
    whole = [stock for stock in stocks if len(stock.dates) == len(giant(stocks).dates)][:12]
    bars = store(whole, kind="public")
    fixed, yearly = fixed_draw(bars, "2000-02", END, 50, 0), yearly_draw(bars, "2000-04", END, 25, 12, 0)
    assert (fixed.returns.shape, set(yearly.universe.sum(axis=1))) == ((71, 12), {12})
    assert "12 stocks only, not 50" in fixed.provenance.stand_in
    assert "12 stocks only, not 25" in yearly.provenance.stand_in
    for path in (store(whole), store(whole[:9], kind="public")):
        with pytest.raises(DataError, match="needs 50 stocks"):
            fixed_draw(path, "2000-02", END, 50, 0)
