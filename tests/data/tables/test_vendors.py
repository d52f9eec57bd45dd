"""Invented prices under the headers that vendors and libraries really write."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from netfolio.data.tables import grid
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.read import read_table
from netfolio.errors import DataError

DAYS = pd.bdate_range("2023-01-02", periods=60)


def bars(seed):
    """With one dividend, which only the adjusted close earns."""
    random = np.random.default_rng(seed)
    close = (40 + 30 * seed) * np.exp(np.cumsum(random.normal(0, 0.015, len(DAYS))))
    before = np.append(close[0], close[:-1])
    start = before * np.exp(random.normal(0, 0.004, len(DAYS)))
    high, low = (
        end(start, close) * np.exp(sign * random.uniform(0, 0.01, len(DAYS)))
        for end, sign in ((np.maximum, 1), (np.minimum, -1))
    )
    adjusted = close * np.where(np.arange(len(DAYS)) < 30, 0.98, 1)
    prices = pd.DataFrame(
        {"o": start, "h": high, "l": low, "c": close, "a": adjusted, "p": before}, DAYS
    ).round(4)
    return prices.assign(
        v=random.integers(10**5, 10**6, len(DAYS)),
        g=100 * (close / before - 1),
        n=seed,
        d=DAYS,
        u=DAYS.as_unit("ms").asi8,
    )


def lines(pattern, seeds=(0,)):
    return [pattern.format(**row) for seed in seeds for row in bars(seed).to_dict("records")]


def assert_returns(path, column, seeds=(0,), **options):
    expected = np.column_stack([bars(seed)[column].pct_change()[1:] for seed in seeds])
    table = read_table(path, ReadOptions(**options)).returns
    np.testing.assert_allclose(table, expected, atol=1e-9)
    assert table.index.equals(DAYS[1:])


# The header, a row, the column that is right, and the number of assets.
LAYOUTS = {
    "Stooq, bulk": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>",
        "X{n}.US,D,{d:%Y%m%d},000000,{o},{h},{l},{c},{v},0",
        "c",
        2,
    ),
    "Nasdaq": ("Date,Close/Last,Volume,Open,High,Low", "{d:%m/%d/%Y},${c},{v},${o},${h},${l}", "c", 1),
    "Alpha Vantage": (
        "timestamp,open,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient",
        "{d:%F},{o},{h},{l},{c},{a},{v},0.0000,1.0000",
        "a",
        1,
    ),
    "Tiingo": (
        "date,close,high,low,open,volume,adjClose,adjHigh,adjLow,adjOpen,adjVolume,divCash,splitFactor",
        "{d:%F}T00:00:00.000Z,{c},{h},{l},{o},{v},{a},{h},{l},{o},{v},0,1",
        "a",
        1,
    ),
    "CoinGecko": (
        "snapped_at,price,market_cap,total_volume",
        "{d:%F} 00:00:00 UTC,{c},{v}000.5,{v}.25",
        "c",
        1,
    ),
    "NSE": (
        "Date,Symbol,Series,Prev Close,Open,High,Low,Last,Close,VWAP,Volume,Turnover,Trades",
        "{d:%F},X{n},EQ,{p},{o},{h},{l},{o},{c},{o},{v},{v}00.0,",
        "c",
        2,
    ),
    "Binance": (
        "open_time,open,high,low,close,volume,close_time,quote_volume,count",
        "{u}000,{o},{h},{l},{c},{v}.5,{u},{v}.1,{v}",
        "c",
        1,
    ),
    "NetEase": (
        "日期,股票代码,名称,收盘价,最高价,最低价,开盘价,前收盘,涨跌幅,成交量",
        "{d:%F},'60000{n},银行{n},{c},{h},{l},{o},{p},{g:.4f},{v}",
        "c",
        2,
    ),
    "NetEase, one stock": (
        "日期,股票代码,名称,收盘价,最高价,最低价,开盘价,前收盘,涨跌幅,成交量",
        "{d:%F},'60000{n},银行,{c},{h},{l},{o},{p},{g:.4f},{v}",
        "c",
        1,
    ),
    "Ariva": ("Datum;Erster;Hoch;Tief;Schlusskurs;Stuecke;Volumen", "{d:%F};{o};{h};{l};{c};;", "c", 1),
    "Tushare": (
        "ts_code,trade_date,open,high,low,close,pre_close,pct_chg,vol",
        "00000{n}.SZ,{d:%Y%m%d},{o},{h},{l},{c},{p},{g:.4f},{v}",
        "c",
        2,
    ),
    "Quandl": (
        "Date,Open,High,Low,Close,Volume,Ex-Dividend,Split Ratio,Adj. Open,Adj. Close",
        "{d:%F},{o},{h},{l},{c},{v}.0,0.0,1.0,{o},{a}",
        "a",
        1,
    ),
    "Netfonds": (
        "quote_date;paper;exch;open;high;low;close;volume;value",
        "{d:%Y%m%d};X{n};Oslo;{o};{h};{l};{c};{v};{v}0",
        "c",
        2,
    ),
    "no open": ("Datum,Hoch,Tief,Schluss", "{d:%F},{h},{l},{c}", "c", 1),
    "no header": ("", "ABC{n},{d:%F},{o},{h},{l},{c},{v}.0,{a},{v}.0", "a", 2),
    "French words": (
        "Date,Ouverture,Plus haut,Plus bas,Clôture,Clôture ajustée,Quantité",
        "{d:%d/%m/%Y},{o},{h},{l},{c},{a},{v}",
        "a",
        1,
    ),
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("vendor", LAYOUTS)
def test_layouts(tmp_path, vendor, order):
    header, pattern, column, count = LAYOUTS[vendor]
    seeds = range(count)
    text = "\n".join([header, *lines(pattern, seeds)[::order]])
    (tmp_path / "t.csv").write_text(text.replace(".", ",") if vendor == "Ariva" else text, encoding="utf-8")
    assert_returns(tmp_path / "t.csv", column, seeds[::order])


@pytest.mark.parametrize("naming", ["{asset}.{field}", "{field}_{asset}", "{asset} US Equity {field}"])
@pytest.mark.parametrize(
    "fields", ["Open High Low Close Volume Adjusted", "Apertura Massimo Minimo Chiusura Scambi Rettificata"]
)
def test_names_that_join_asset_and_field(tmp_path, naming, fields):
    columns = {
        naming.format(asset=f"X{seed}", field=field): bars(seed)[letter]
        for seed in (0, 1)
        for field, letter in zip(fields.split(), "ohlcva", strict=True)
    }
    pd.DataFrame(columns).to_csv(tmp_path / "t.csv")
    assert_returns(tmp_path / "t.csv", "a", (0, 1))
    assert_returns(tmp_path / "t.csv", "o", (0, 1), value_column=fields.split()[0])


def test_a_volume_beside_a_foreign_close_is_not_an_asset(tmp_path):
    (tmp_path / "t.csv").write_text("\n".join(["Datum,Kurs,Umsatz", *lines("{d:%F},{c},{v}")]))
    with pytest.raises(DataError, match=r"--drop|--units"):
        read_table(tmp_path / "t.csv")
    assert_returns(tmp_path / "t.csv", "c", drop="Umsatz")


@pytest.mark.parametrize("seed", range(10, 25))
def test_indices_that_start_together_are_not_bars(seed):
    random = np.random.default_rng(seed)
    moves = random.normal(0, 0.01, (30, 1)) + random.normal(0, 0.003, (30, 5)) + 0.001 * np.arange(5)
    assert (
        read_table(pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), DAYS[:30], [*"ABCDE"])).returns.shape[1]
        == 5
    )


def test_a_fact_sheet_has_a_row_a_year(tmp_path, simulated):
    returns = simulated(33, 1).round(4)["A"]
    table = (
        (100 * returns)
        .groupby([returns.index.year, returns.index.strftime("%b")], sort=False)
        .first()
        .unstack(sort=False)
    )
    table.assign(YTD=table.sum(axis=1)).rename_axis("Year").to_csv(tmp_path / "t.csv")
    found = read_table(tmp_path / "t.csv").returns
    np.testing.assert_allclose(found["value"], returns, atol=1e-12)
    assert found.index.equals(returns.index)


def test_the_federal_reserves_download_serves_as_the_rate(command, sample):
    yields = pd.Series(np.linspace(1, 5, 560).round(2), pd.bdate_range("2020-12-15", periods=560))
    header = (
        "Series Description,Bills\nUnit:,Percent:_Per_Year\nMultiplier:,1\nCurrency:,NA\nTime "
        "Period,RIFLGFCM03_N.B\n"
    )
    Path("h15.csv").write_text(
        header + yields.astype(object).mask(yields.index.day == 4, "ND").to_csv(header=False)
    )
    expected = yields.resample("ME").last().shift()["2021-02":"2023-01"] / 1200
    np.testing.assert_allclose(
        command("read base-monthly.csv --risk-free h15.csv").table.iloc[:, -1], expected
    )


@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"float_format": "%.4f%%"}])
def test_a_table_that_is_read_in_batches_equals_one_read_at_once(tmp_path, monkeypatch, simulated, style):
    returns = simulated(90, 60).round(5).rename(columns=lambda name: f"X{ord(name)}")
    returns.iloc[:50, 7] = np.nan
    returns.assign(Note="ok").to_csv(tmp_path / "t.csv", **style)
    whole = read_table(tmp_path / "t.csv")
    monkeypatch.setattr(grid, "CELLS_A_BATCH", 1000)
    parts = read_table(tmp_path / "t.csv")
    pd.testing.assert_frame_equal(parts.returns, whole.returns, check_exact=True)
    assert parts.warnings == whole.warnings
    damaged = returns.astype(object)
    damaged.iloc[70, 3] = "oops"
    damaged.to_csv(tmp_path / "t.csv")
    with pytest.raises(DataError, match="row 72, column 'X68': 'oops'"):
        read_table(tmp_path / "t.csv")
    assert read_table(tmp_path / "t.csv", ReadOptions(drop="X68")).returns.shape == (90, 59)
