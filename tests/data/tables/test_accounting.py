"""Every column is used or named, and one that could change the result makes the reader ask.

The files in ``reported`` have invented values in the forms of public bug reports. Results are from pandas.
"""

import gzip
import re
import warnings
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import netfolio
from netfolio.data.formats import limits
from netfolio.data.tables.asset_values import read_asset_values
from netfolio.data.tables.read import read_table
from netfolio.errors import DataError

FILES = Path(__file__).with_name("files")
EQUAL = "backtest --window 12 --strategy equal-weight --csv"
TRADE = "rebalance reported/prices.csv --window 12 --strategy equal-weight --csv --holdings"


@pytest.fixture
def reported(sample):
    return lambda name: sample(f"reported/{name}.csv")


def long_form(**fields):
    return pd.DataFrame({name: wide.stack() for name, wide in fields.items()}).rename_axis(["Date", "Papier"])


def layouts(**fields):
    """The same fields of each asset, long, under two header rows, and under joined names."""
    stacked = pd.concat(fields, axis=1)
    joined = stacked.set_axis([f"{asset}.{field}" for field, asset in stacked], axis=1)
    return long_form(**fields), stacked, stacked.swaplevel(axis=1), joined


@pytest.mark.parametrize(
    ("words", "sharpe"),
    [
        ("excess.csv --risk-free RF --units excess", 1.117),
        ("excess.csv --risk-free RF --units excess-percent", 1.117),
        ("log.csv --units log", -0.860),
        ("adjusted.csv", 0.287),
        ("adjusted-nav.csv", 0.287),
        ("negative-yield.csv --risk-free Euribor --risk-free-units annual-percent", 1.178),
    ],
)
def test_sharpe_ratios(command, words, sharpe):
    assert command(f"{EQUAL} reported/{words}").table["sharpe"].item() == pytest.approx(sharpe, abs=5e-4)


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("excess.csv --risk-free RF", 1, "--units excess"),
        ("excess.csv --risk-free RF --units percent", 1, "--units excess"),
        ("excess.csv --risk-free RF --columns SMB", 1, "--units excess"),
        ("excess.csv", 0, "warning: 'RF' is treated as an asset.*--risk-free.*--units excess"),
        ("log.csv", 1, "--units log"),
        ("log.csv --units decimal", 0, "warning: 'log_return'.*--units log"),
        ("dividends.csv", 0, "warning: .*'dividend'"),
        ("split.csv", 0, r"warning: The return at row \d+ \(2023-..-..\), column 'Ash' is -33.9%"),
        ("spacing.csv", 1, "104 rows a year.*--resample"),
        ("spacing.csv --resample weekly", 0, "compounded to weekly"),
        ("intraday.csv", 1, "intraday: '2023-01-02 10:00:00'"),
        ("negative-yield.csv --risk-free Euribor", 1, "-0.54% a year with --risk-free-units annual-percent"),
        ("yield-alone.csv", 0, "warning: 'DTB3' may be a rate"),
        ("gbk.csv", 1, "--encoding"),
    ],
)
def test_questions_and_warnings(command, words, status, said):
    assert re.search(said, command(f"read reported/{words}", status).err)


@pytest.mark.parametrize(
    ("name", "rows", "first"),
    [
        ("stamp.csv", 80, "2023-01-03"),
        ("epoch1904.xlsx", 36, "2020-02-29"),
        ("year-dot-month.xlsx", 36, "2020-02-29"),
        ("years-across.xlsx", 23, "2001-12-31"),
    ],
)
def test_dates(command, name, rows, first):
    table = command(f"read reported/{name}").table
    assert (len(table), table.index[0], list(table)) == (rows, first, ["Ash", "Elm", "Oak"])
    if name != "stamp.csv":
        assert table["Ash"].iloc[0] == pytest.approx(-0.036604, abs=1e-5)


@pytest.mark.parametrize("spelling", ["%b-%y", "%d/%m/%y"])
@pytest.mark.parametrize(("ahead", "century"), [(-3, 0), (-1, 100), (1, 100)])
def test_no_date_is_inferred_into_the_future(reported, tmp_path, spelling, ahead, century):
    year = date.today().year + ahead - century
    dates = pd.date_range(f"{year}-01-31", periods=36, freq="ME")
    reported("returns").set_axis(dates.strftime(spelling)).to_csv(tmp_path / "t.csv")
    assert read_table(tmp_path / "t.csv").returns.index.equals(dates)


@pytest.mark.parametrize("time", [" 23:00", " 22:00:00", "T23:00:00Z", " 16:00"])
@pytest.mark.parametrize("frequency", ["B", "W-FRI", "BME"])
def test_a_closing_time_stays_on_its_day(reported, tmp_path, time, frequency):
    dates = pd.date_range("2021-01-01", periods=36, freq=frequency)
    reported("returns").set_axis(dates.strftime(f"%Y-%m-%d{time}")).to_csv(tmp_path / "t.csv")
    assert read_table(tmp_path / "t.csv").returns.index.equals(dates)


def test_other_forms_of_dates(command, reported):
    prices, expected = reported("prices"), command("read reported/prices.csv").out
    prices.set_axis([float(f"{day:%Y.%m}") for day in prices.index]).to_csv("t.csv", sep=";", decimal=",")
    assert command("read t.csv").out == expected
    serials = (prices.index - pd.Timestamp("1899-12-30")).days
    prices.set_axis(serials).T.assign(Currency="USD").to_csv("t.csv")
    result = command("read t.csv")
    assert result.out == expected and "'Currency'" in result.err
    book = xlwt.Workbook()
    book.dates_1904 = 1
    sheet = book.add_sheet("Prices")
    for row, cells in enumerate([["Date", *prices], *prices.set_axis(serials - 1462).itertuples()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save("t.xls")
    assert command("read t.xls").out == expected


@pytest.mark.parametrize("days", ["Mon Wed Fri", "Tue Wed Thu", "Mon Thu"])
def test_a_spacing_that_is_not_daily_is_asked_about(reported, days):
    returns = reported("returns").set_axis(pd.bdate_range("2021-01-04", periods=36, freq="C", weekmask=days))
    with pytest.raises(DataError, match="--resample"):
        netfolio.read_returns(returns)
    with pytest.raises(DataError, match="periods_per_year"):
        netfolio.run_backtest(returns, "equal-weight", window=12)


def test_a_stated_frequency_does_not_hide_the_spacing(command, reported):
    reported("returns").set_axis(pd.date_range("2020", periods=36, freq="2W")).to_csv("t.csv")
    assert "26 rows a year, which would be annualised as 52" in command("read t.csv --frequency weekly").err


def test_a_lone_yield_is_warned_of_under_any_name(command, reported):
    for sign in ("", "%"):
        (reported("yield-alone").astype(str) + sign).set_axis(["Geld"], axis=1).to_csv("t.csv")
        assert "warning: 'Geld' may be a rate" in command("read t.csv").err


def test_intraday_rows_in_other_forms(command, reported):
    prices = reported("intraday")
    split = prices.assign(Uhrzeit=prices.index.strftime("%H:%M")).set_axis(prices.index.date)
    for table in (split, prices.set_axis(prices.index.as_unit("s").asi8), long_form(close=prices)):
        table.to_csv("t.csv")
        assert "intraday" in command("read t.csv", 1).err
    with pytest.raises(DataError, match="intraday"):
        netfolio.run_backtest(prices.pct_change(), "equal-weight", window=12)


def test_prices_of_zero(command, reported):
    prices = reported("zero-price")
    result = command("read reported/zero-price.csv")
    np.testing.assert_allclose(result.table, prices.replace(0, np.nan).pct_change()[1:])
    assert "column 'Oak'" in result.err
    prices.iloc[-3:, 0] = 0
    prices.to_csv("t.csv")
    assert "--units prices" in command("read t.csv", 1).err
    assert command("read t.csv --units prices").table["Ash"].count() == 33


@pytest.mark.parametrize("scale", [1, 100])
def test_log_and_excess_returns_in_either_scale(reported, scale):
    returns = reported("returns")
    found = netfolio.read_returns(scale * np.log1p(returns), units="log")
    np.testing.assert_allclose(found, returns, atol=1e-12)
    excess = scale * (returns - 0.004).assign(Cash=0.004)
    found = netfolio.read_returns(excess, units="excess", risk_free="Cash")
    np.testing.assert_allclose(found, returns.assign(Cash=0.004), atol=1e-12)
    found = netfolio.read_returns(excess, units="excess", risk_free="Cash", resample="quarterly")
    np.testing.assert_allclose(found, (1 + returns.assign(Cash=0.004)).resample("QE").prod()[1:-1] - 1)


@pytest.mark.parametrize("name", ["logret", "Log-Rendite", "ln_return", "Ash log returns", "ret_log"])
def test_headings_of_log_returns(reported, name):
    with pytest.raises(DataError, match="--units log"):
        netfolio.read_returns(reported("returns").rename(columns={"Ash": name}))


@pytest.mark.parametrize("name", ["Mkt-RF", "mktrf", "Mkt.RF", "MKT_RF", "Rm - Rf", "Excess return", "exret"])
def test_headings_of_excess_returns(reported, name):
    with pytest.raises(DataError, match="--units excess"):
        netfolio.read_returns(
            reported("returns").rename(columns={"Ash": name}).assign(RF=0.004), risk_free="RF"
        )


def test_frenchs_factors(command, shared):
    path = shared / "french/200710/F-F_Research_Data_Factors.txt"
    words = f"backtest {path} --strategy equal-weight --csv --risk-free RF"
    assert "--units excess" in command(words, 1).err
    assert command(f"{words} --units excess").table["sharpe"].item() == pytest.approx(0.671, abs=5e-4)


def test_excess_returns_in_a_frame(reported):
    factors = reported("excess").set_axis(reported("returns").index) / 100
    with pytest.raises(DataError, match="units='excess'"):
        netfolio.run_backtest(factors, "equal-weight", window=12, risk_free="RF")
    total = netfolio.read_returns(factors, units="excess", risk_free="RF")
    result = netfolio.run_backtest(total, "equal-weight", window=12, risk_free="RF")
    assert result.summary["sharpe"].item() == pytest.approx(1.117, abs=5e-4)


@pytest.mark.parametrize("rate", ["RF", "french"])
def test_excess_returns_in_a_config(computed, reported, french_text, tmp_path, rate):
    factors = reported("excess").set_axis(reported("returns").index) / 100
    (tmp_path / "data").mkdir()
    (tmp_path / "data/F-F_Research_Data_Factors.csv").write_text(french_text(factors, "202301"))
    factors.iloc[:, : 4 if rate == "RF" else 3].to_csv("r.csv")
    dataset = {"path": "r.csv", "risk_free": rate, "units": "excess"}
    cells = computed(
        own={"datasets": [dataset], "strategies": ["ledoit-wolf"], "window": 12, "draws": 19}
    ).cells
    sharpe = cells.query("strategy == 'equal-weight' and metric == 'sharpe'")["replicated"]
    assert sharpe.item() == pytest.approx(1.117, abs=5e-4)


def test_a_negative_yield_is_asked_about_under_any_name(command, reported):
    reported("negative-yield").rename(columns={"Euribor": "Geld"}).to_csv("t.csv")
    assert "-0.54% a year" in command("read t.csv --risk-free Geld", 1).err


@pytest.mark.parametrize("factor", [0.97, 0.5, 10])
@pytest.mark.parametrize("names", [("Close", "Bereinigt"), ("Kurs", "Bereinigt"), ("Close", "Adjusted")])
def test_an_adjusted_price_shows_in_its_values(command, reported, factor, names):
    """``factor`` is what a dividend, a split or a reverse split does to the raw price."""
    adjusted = reported("prices")
    raw = adjusted.copy()
    raw.iloc[:20, 1:] /= factor
    for order in (1, -1):
        fields = dict(list(zip(names, (raw.round(2), adjusted), strict=True))[::order])
        for table in layouts(**fields):
            table.to_csv("t.csv")
            np.testing.assert_allclose(command("read t.csv").table, adjusted.pct_change()[1:], atol=1e-10)
        pd.DataFrame({name: field["Elm"] for name, field in fields.items()}).to_csv("t.csv")
        assert list(command("read t.csv").table) == [names[1]]


def test_totals_and_misspelt_assets_are_warned_of(command, reported):
    prices = reported("prices")
    prices.assign(Summe=prices.sum(axis=1)).to_csv("t.csv")
    assert "warning: 'Summe' is the sum" in command("read t.csv").err
    Path("t.csv").write_text(long_form(close=prices).to_csv().replace("Ash", "ASH.", 9))
    assert "warning: 'ASH.', 'Ash' are spelt almost alike" in command("read t.csv").err


def test_one_asset_twice_among_others_is_asked_about(command, reported):
    prices = reported("prices")
    prices.assign(Esche=prices["Ash"] * np.where(np.arange(37) < 20, 0.97, 1)).to_csv("t.csv")
    assert "'Esche' is 'Ash' adjusted" in command("read t.csv", 1).err
    assert list(command("read t.csv --drop Ash").table) == ["Elm", "Oak", "Esche"]


@pytest.mark.parametrize("kind", ["ratio", "factor", "price", "currency"])
def test_what_could_change_a_price_is_asked_about(command, reported, kind):
    prices, rows = reported("prices"), np.arange(37)[:, None]
    other = {
        "ratio": 0 * prices + np.where(rows == 20, 2, 0),
        "factor": 0 * prices + np.where(rows < 20, 2, 1),
        "price": prices * np.exp(np.random.default_rng(0).normal(0, 0.02, (37, 1)).cumsum(axis=0)),
        "currency": pd.DataFrame(np.where(rows < 20, ["EUR"] * 3, "USD"), prices.index, prices.columns),
    }[kind]
    close = prices * np.where(rows < 20, 2, 1) if kind in ("ratio", "factor") else prices
    for table in layouts(Close=close, Extra=other)[: 1 if kind == "currency" else 3]:
        table.to_csv("t.csv")
        advice = "--drop Extra" if kind == "currency" else "--value-column Close"
        assert re.search(f"'Extra'.*{advice.split()[0]}", command("read t.csv", 1).err)
        np.testing.assert_allclose(command(f"read t.csv {advice}").table, close.pct_change()[1:], atol=1e-10)


@pytest.mark.parametrize("none", [0, np.nan])
def test_dividends_are_warned_of_in_any_layout(command, reported, none):
    prices = reported("prices")
    paid = 0 * prices + np.where(np.arange(37)[:, None] % 3 == 2, 2, none)
    single = pd.DataFrame({"Close": prices["Ash"], "Ausschüttung": paid["Ash"]})
    for table in (*layouts(Close=prices, Ausschüttung=paid), single):
        table.to_csv("t.csv")
        result = command("read t.csv")
        assert "warning: If 'Ausschüttung' has dividends" in result.err
        np.testing.assert_allclose(result.table.iloc[:, 0], prices["Ash"].pct_change()[1:], atol=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_what_only_follows_a_volatile_price_raises_no_doubt(seed):
    random = np.random.default_rng(seed)
    dates = pd.date_range("2010-01-31", periods=60, freq="ME")
    close = pd.DataFrame(50 * np.exp(random.normal(0, 0.1, (60, 8)).cumsum(axis=0)), dates).add_prefix("A")
    issued = np.cumprod(1 + 0.01 * (random.random((60, 8)) < 0.1), axis=0)
    mean = close * np.exp(random.normal(0, 0.03, (60, 8)))
    table = long_form(close=close, bid=close - 0.01, mean=mean, size=5000 * issued * close)
    np.testing.assert_allclose(read_table(table).returns, close.pct_change()[1:])


def test_frames_that_are_not_returns_of_assets(reported):
    bars = pd.read_csv(FILES / "reported/bars-returns.csv", header=[0, 1], index_col=0, parse_dates=True)
    changes = bars.pct_change()
    for frame in (
        changes,
        changes.set_axis(map("_".join, changes), axis=1),
        changes.xs("Ash", axis=1, level=1),
    ):
        with pytest.raises(DataError, match="fields such as 'close'"):
            netfolio.run_backtest(frame, "equal-weight", window=12)
    with pytest.warns(UserWarning, match="like volumes"):
        netfolio.run_backtest(changes.set_axis(range(15), axis=1), "equal-weight", window=12)
    with pytest.warns(UserWarning, match="'Ash' returns -33.9% on 2023"):
        netfolio.run_backtest(reported("split").pct_change(), "equal-weight", window=12)


@pytest.mark.parametrize("name", ["qis_covariance", "shrunk_covariance", "dcc_nl_covariance"])
@pytest.mark.parametrize("scale", [1, 0.0001])
def test_covariances_refuse_prices(reported, name, scale):
    with pytest.raises(DataError, match="prices"):
        getattr(netfolio, name)(scale * reported("prices"))


def test_a_few_gains_in_percent_are_no_prices():
    returns = pd.DataFrame({"A": [1.2, 4.0, 2.1], "B": [-3.0, 1.0, 0.5]})
    assert netfolio.shrunk_covariance(returns).shape == (2, 2)


def test_holdings_that_are_understood(command):
    assert command(f"{TRADE} reported/multiplier.csv").table["trade"]["Ash"] == pytest.approx(-5000 / 3)
    table = command(f"{TRADE} reported/total.csv".replace("prices", "total-prices")).table
    assert table["held"]["TOTAL"] == 100 and np.allclose(table["target"], 1000 / 3)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("ledger", "list of trades"),
        ("snapshots", "'Date'.*several dates"),
        ("pence", "'GBP', 'GBp'"),
        ("cash-in-name", "names 'Overcash Ltd', but the assets are"),
    ],
)
def test_reported_holdings_are_refused(command, name, said):
    assert re.search(said, command(f"{TRADE} reported/{name}.csv", 1).err)


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Quantity,Price,Extra|Ash,1,100,50|Elm,20,100,1",
        "Symbol,Quantity,Price,Extra|Ash,1,100,50|Elm,20,100,50",
        "Symbol,Value,Extra|Ash,100,1|Elm,200,1.08",
        "Symbol,Market Value,Extra|Ash,100,1|Elm,200,-1",
        "Symbol,Market Value,Extra|Ash,100,2022|Ash,200,2023",
        "Symbol,Value,Extra|Ash,100,Kauf|Elm,200,Verkauf",
        "Symbol,Value,Extra|Ash,100,lang|Elm,200,kurz",
        "Symbol,Value,Extra|Ash,100,pitkä|Elm,200,lyhyt|Oak,50,pitkä",
        "Symbol,Value,Extra|Ash,100,B|Ash,50,S",
        "Symbol,Value,Extra|Ash,100,|Elm,200,x",
        "Symbol,Value,Extra|Ash,100,31.12.2022|Elm,200,31.01.2023",
        "Symbol,Value,Extra|Ash,100,shares|Elm,200,shares",
    ],
)
def test_a_column_that_could_change_holdings_is_asked_about(command, text):
    Path("h.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    assert re.search("'Extra' .*--holdings-drop", command(f"{TRADE} h.csv", 1).err)
    assert "left out: 'Extra'" in command(f"{TRADE} h.csv --holdings-drop Extra").err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Symbol,Quantity,Price|Ash,30,100|Ash,-20,110", "list of trades"),
        ("Symbol,Quantity,Price,Type|Ash,30,100,B|Elm,20,110,S", "'Type' may tell sides apart"),
        ("Symbol,Amount,Price|Ash,30,100|Elm,20,110", "counts shares"),
        ("Symbol,Quantity,Value|Ash,30,3000|Elm,-20,2000", "short"),
        ("Symbol,Quantity,Price|Ash,30,$100|Elm,20,€110", "one currency"),
        ("Symbol,Value,Valuta|Ash,30,gbp|Elm,20,gbx", "'GBP', 'GBX'"),
        ("Symbol,Value|Ash,30|Cash USD,20|Cash JPY,2000", "currency"),
        ("Symbol,Value|Ash,30|Cash Converters,20", "'Cash Converters', but"),
        ("Symbol,Value|Ash,30|Elm,20|Total,80", "'Total', but"),
    ],
)
def test_other_holdings_that_are_refused(command, text, said):
    Path("h.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    assert said in command(f"{TRADE} h.csv", 1).err


@pytest.mark.parametrize(
    ("text", "held"),
    [
        (
            "Symbol,Date acquired,Term,Value|Ash,2020-01,Long,10|Ash,2022-05,Short,20|Elm,2020-01,Long,5",
            [30, 5, 0],
        ),
        (
            "Symbol,Quantity,Price,Cost basis,Sector|Ash,1,10,7,Tech|Elm,2,10,25,Tech|Oak,3,10,9,Oil",
            [10, 20, 30],
        ),
        ("Date,Symbol,L/S,Value|2023-01-31,Ash,L,50|2023-01-31,Elm,S,20", [50, -20, 0]),
        (",Symbol,Name,Value|0,Ash,Best Buy,50|1,Elm,Elm plc,20|2,Cash (USD),,5|3,Total,,75", [50, 20, 0]),
    ],
)
def test_harmless_columns_of_holdings(command, text, held):
    Path("h.csv").write_text(text.replace("|", "\n"))
    assert list(command(f"{TRADE} h.csv").table["held"]) == held


def test_an_asset_that_may_be_the_total_is_asked_about(command):
    Path("h.csv").write_text("asset,value\nElm,600\nOak,300\nTOTAL,900\n")
    assert "may be the sum" in command(f"{TRADE} h.csv".replace("prices", "total-prices"), 1).err


@pytest.mark.parametrize("cells", [("50", "0", "0"), ("%", "%", "%"), ("bp", "%", "bp"), ("USD",) * 3])
def test_a_column_that_could_change_costs_is_asked_about(command, cells):
    Path("c.csv").write_text("asset,cost,Extra\nAsh,0.01,{}\nElm,0.02,{}\nOak,0.01,{}\n".format(*cells))
    words = f"{EQUAL} reported/prices.csv --costs c.csv"
    assert re.search("'Extra' .*--costs-drop", command(words, 1).err)
    assert "left out: 'Extra'" in command(f"{words} --costs-drop Extra").err


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_too_many_rows_are_refused_before_any_is_parsed(tmp_path, monkeypatch, packed):
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    (tmp_path / "t.csv").write_bytes(packed(b"no date here\n" * 1001))
    with pytest.raises(DataError, match="more than 1,000 rows"):
        read_table(tmp_path / "t.csv")


READABLE = {
    "returns": "reported/returns.csv reported/prices.csv reported/dividends.csv reported/adjusted.csv "
    "reported/adjusted-nav.csv crsp.csv stooq-polish.csv bloomberg-bars.csv year-month.csv dates-across.csv",
    "holdings": "hold.csv holdings-broker.csv holdings-thousands.csv reported/multiplier.csv",
    "costs": "../../../../examples/costs.csv",
}
CELLS = {
    "words": lambda random, rows: random.choice(["alpha", "beta", "gamma"], rows),
    "codes": lambda random, rows: [f"K{number}" for number in random.permutation(rows)],
    "one word": lambda random, rows: ["alpha"] * rows,
    "one number": lambda random, rows: [random.choice([1, 7, 0.5])] * rows,
    "whole numbers": lambda random, rows: random.integers(1, 10**6, rows),
    "flags": lambda random, rows: random.integers(0, 2, rows),
    "rare": lambda random, rows: np.where(random.random(rows) < 0.2, "1.5", ""),
    "noise": lambda random, rows: random.normal(0, 0.04, rows).round(4),
    "walk": lambda random, rows: (60 * np.exp(random.normal(0, 0.03, rows).cumsum())).round(2),
    "nothing": lambda random, rows: [""] * rows,
}


def outcome(path, kind):
    if kind != "returns":
        values = read_asset_values(path, kind)
        return values.to_frame().T, values.attrs["inferred"] + values.attrs["warnings"]
    table = read_table(path)
    return table.returns, table.inferred + table.warnings


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    file=st.sampled_from([(kind, name) for kind, names in READABLE.items() for name in names.split()]),
    cells=st.sampled_from(list(CELLS)),
    heading=st.sampled_from(["Zorp", "x_17", "Faktor 2", "列"]),
    separator=st.sampled_from(",;\t"),
    seed=st.integers(0, 1000),
)
@pytest.mark.slow
def test_an_unknown_column_is_named_and_changes_nothing(
    tmp_path_factory, file, cells, heading, separator, seed
):
    """In a wide table a column of numbers is one more asset: it shows under its name, beside the others."""
    kind, name = file
    random, path = np.random.default_rng(seed), tmp_path_factory.getbasetemp() / "unknown.csv"
    table = pd.read_csv(FILES / name, dtype=str, keep_default_na=False)
    separator = "," if "thousands" in name else separator  # elsewhere 42,000 is in doubt
    table.to_csv(path, index=False, sep=separator)
    expected = outcome(path, kind)[0]
    table.insert(random.integers(0, table.shape[1] + 1), heading, CELLS[cells](random, len(table)))
    table.to_csv(path, index=False, sep=separator)
    try:
        with warnings.catch_warnings(action="error"):
            found, sentences = outcome(path, kind)
    except DataError:
        return
    assert heading in found or repr(heading) in " ".join(sentences)
    others = found.drop(columns=heading, errors="ignore").dropna(how="all")
    pd.testing.assert_frame_equal(others, expected, check_freq=False)
