"""Invented files in the forms that users bring. The right results are from plain pandas."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlwt

import netfolio

EQUAL = "backtest --strategy equal-weight --csv"


@pytest.mark.parametrize(
    ("words", "sharpe", "said"),
    [
        ("holidays-never-held.csv --window 10", -3.653, "carried over 8 holidays.*held 3 of 3"),
        ("stocks-with-coin.csv --window 10", -4.634, "252 periods.*weekends"),
        ("delisted.csv --window 12", 1.412, "Delisted: 'Cedar' on 2022-07-31.*last price"),
        ("yield-beside-prices.csv --window 12 --risk-free Bill", 0.503, "yield in percent a year"),
        ("stooq-polish.csv --window 10", -2.667, "prices are 'Zamkniecie'"),
        ("bloomberg-bars.csv --window 10", -2.667, "prices are 'PX_LAST'"),
    ],
)
def test_sharpe_ratios(command, words, sharpe, said):
    result = command(f"{EQUAL} {words}")
    assert result.table["sharpe"].item() == pytest.approx(sharpe, abs=5e-4)
    assert re.search(said, result.err, re.DOTALL)


@pytest.mark.parametrize(
    ("name", "assets", "rows", "date", "first"),
    [
        ("utc-daily.csv", "Alder,Birch,Cedar", 30, "2023-01-03", [-0.001389, 0.016408]),
        ("yahoo-live-row.csv", "Alder,Birch,Cedar", 24, "2021-02-01", [-0.030647]),
        ("yf-multi.parquet", "ALDR,BRCH", 30, "2023-01-03", [-0.001389, 0.016408]),
        ("yf-multi.xlsx", "ALDR,BRCH", 30, "2023-01-03", [-0.001389, 0.016408]),
        ("yf-groupby-ticker.csv", "ALDR,BRCH", 30, "2023-01-03", [-0.001389, 0.016408]),
        ("penny-coin.csv", "Adj Close", 30, "2023-01-03", [-0.001389]),
        ("bdh.csv", "ALDR US Equity,BRCH US Equity,CEDR US Equity", 24, "2021-02-28", [-0.030647]),
        (
            "datastream.csv",
            "{0}{3},{1}{3},{2}{3}".format("ALDER", "BIRCH", "CEDAR", " - TOT RETURN IND"),
            24,
            "2021-02-28",
            [-0.030647],
        ),
        ("paired-dates.csv", "ALDR US Equity,BRCH US Equity", 24, "2021-02-28", [-0.030647, np.nan]),
        ("crsp.csv", "90001,90002", 24, "2021-02-28", [-0.0306, np.nan]),
        ("folder", "Alder,Birch", 24, "2021-02-28", [-0.030647]),
        ("dates-across.csv", "Alder,Birch,Cedar", 24, "2021-02-28", [-0.030647]),
        ("year-month.csv", "Alder,Birch,Cedar", 24, "2021-02-28", [-0.0306]),
        ("mixed-tabs-header.txt", "Alder,Birch,Cedar", 24, "2021-02-28", [-0.0306]),
    ],
)
def test_first_returns(command, name, assets, rows, date, first):
    table = command(f"read {name}").table
    assert (",".join(table), len(table), table.index[0]) == (assets, rows, date)
    np.testing.assert_allclose(table.iloc[0, : len(first)], first, atol=1e-6)


def test_padding_does_not_hide_the_separator(command):
    table = command("read french-realigned.csv").table
    assert table.shape == (6, 25) and table.iloc[0, 0] == 0.021058


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%d-%b-%y", "serial"])
def test_each_series_keeps_its_own_dates(command, sample, spelling):
    pairs = []
    for series in (sample("base-monthly.csv")["Alder"][:20], sample("base-monthly.csv")["Birch"][3:]):
        days = (
            (series.index - pd.Timestamp("1899-12-30")).days
            if spelling == "serial"
            else series.index.strftime(spelling)
        )
        pairs.append(pd.DataFrame({"Date": days.astype(str), series.name: series.to_numpy()}))
    pd.concat(pairs, axis=1).to_csv("pairs.csv", index=False)
    table = command("read pairs.csv").table
    assert table["Birch"].first_valid_index() == "2021-05-31" and table["Birch"].count() == 21
    assert table["Birch"]["2021-05-31"] == pytest.approx(-0.032269, abs=1e-6)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_older_and_open_workbooks(command, sample, kind):
    prices = sample("base-monthly.csv")
    if kind == "ods":
        prices.to_excel("book.ods", startrow=3, startcol=1)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("History Index")
        for row, cells in enumerate([["Currency :", "USD"], [], ["Date", *prices], *prices.itertuples()]):
            for column, cell in enumerate(cells):
                sheet.write(
                    row,
                    column,
                    cell,
                    xlwt.easyxf(num_format_str="MMM DD, YYYY" if row > 2 and not column else "General"),
                )
        book.save("book.xls")
    assert command(f"read book.{kind}").out == command("read base-monthly.csv").out


def test_a_live_row_is_left_out_whatever_the_frequency_that_is_stated(command):
    result = command("read yahoo-live-row.csv --frequency monthly")
    assert len(result.table) == 24 and "2023-01-17, is of an unfinished period" in result.err


def test_daily_prices_trade_at_month_ends(command, sample):
    command(f"{EQUAL} base-daily.csv --window 10 --rebalance monthly --weights w.csv")
    assert list(pd.read_csv("w.csv")["date"]) == ["2023-02-01"]
    weekly = sample("base-daily.csv")[:-1].resample("W-FRI").last().pct_change()[1:]
    np.testing.assert_allclose(command("read base-daily.csv --resample weekly").table, weekly)


def test_a_delisted_holding_earns_the_stated_return_and_is_sold_at_a_cost(sample):
    returns = sample("delisted.csv").pct_change()[1:]
    result = netfolio.run_backtest(returns, "equal-weight", window=12, delisting_return=-0.3)
    earned = returns.loc["2022-07-31"].fillna(-0.3)
    drifted = (1 + earned) / (1 + earned).sum()
    assert result.gross_returns.loc["2022-07-31"].item() == pytest.approx(earned.mean())
    assert result.turnover.loc["2022-08-31"].item() == pytest.approx((drifted - [0.5, 0.5, 0]).abs().sum())


def test_a_yield_beside_percent_is_asked_about(command, sample):
    words, table = (
        f"{EQUAL} yield-beside-percent.csv --window 12 --risk-free Bill",
        sample("yield-beside-percent.csv"),
    )
    assert "--risk-free-units annual-percent" in command(words, 1).err
    excess = (table.iloc[:, :3].mean(axis=1) - table["Bill"].shift() / 12)[12:]
    sharpe = command(f"{words} --risk-free-units annual-percent").table["sharpe"].item()
    assert sharpe == pytest.approx(excess.mean() / excess.std() * 12**0.5)


@pytest.mark.parametrize("cut", ["", "--start 2021-03"])
def test_a_yield_may_be_zero(command, sample, cut):
    table = command(f"read yield-zero.csv --risk-free Bill {cut}").table
    np.testing.assert_allclose(
        table["Bill"], (sample("yield-zero.csv")["Bill"].shift() / 1200)[-len(table) :]
    )
    assert len(table) == 24 - bool(cut)


def test_the_api_catches_other_units(sample):
    prices = sample("base-monthly.csv")
    returns = prices.pct_change()[1:]
    with pytest.warns(UserWarning, match="36% a year.*annual-decimal"):
        netfolio.run_backtest(returns, "equal-weight", window=12, risk_free=0.03)
    with pytest.warns(UserWarning, match="in percent"):
        netfolio.run_backtest(
            100 * returns.abs().clip(upper=0.009) * np.sign(returns - 0.01), "equal-weight", window=12
        )
    for wrong in (prices, 1 + returns, sample("penny-coin.csv"), returns.assign(Alder=prices["Alder"])):
        with pytest.raises(netfolio.DataError, match="prices"):
            netfolio.run_backtest(wrong, "equal-weight", window=12)


def test_a_change_of_unit_is_named(command):
    assert re.search(
        r"row \d+ \(2023-..-..\), column 'Birch' is -99", command("read pence-to-pounds.csv").err
    )


@pytest.mark.parametrize(("name", "target"), [("thousands", 22_666.67), ("broker", 333.33)])
def test_holdings(command, name, target):
    words = (
        f"rebalance base-monthly.csv --holdings holdings-{name}.csv --strategy equal-weight --window 12 --csv"
    )
    np.testing.assert_allclose(command(words).table["target"], target, atol=0.01)


@pytest.mark.parametrize(
    ("role", "text", "advice"),
    [
        ("holdings", "asset\tvalue\nAlder\t42,000\nBirch\t11,000\n", "--holdings-decimal ."),
        ("holdings", "Name,Mine,Yours\nAlder,1,2\nBirch,3,5\n", "--holdings-value-column Mine"),
        ("costs", "Name,Buy,Sell\nAlder,10,20\nBirch,30,50\nCedar,5,5\n", "--costs-value-column Buy"),
        (
            "risk-free",
            "Date,Short,Long\n"
            + "".join(f"{m},4.1,5.2\n" for m in pd.period_range("2021-01", "2023-01", freq="M")),
            "--risk-free-value-column Long",
        ),
    ],
)
def test_the_option_that_an_error_advises_works(command, role, text, advice):
    Path("side.csv").write_text(text)
    words = f"rebalance base-monthly.csv --window 12 --holdings hold.csv --{role} side.csv"
    assert advice.split()[0] in command(words, 1).err
    assert "Turnover" in command(f"{words} {advice}").out


def test_details_of_an_account_may_stand_above_the_holdings(command):
    Path("h.csv").write_text(
        "Exported:,2025-08-19\nAccount:,X1\nSymbol,Stück,Kurs,Wert\nAlder,10,50,500\nBirch,5,80,400\n"
    )
    table = command("rebalance base-monthly.csv --holdings h.csv --window 12 --csv").table
    assert list(table["held"]) == [500, 400, 0]


def test_bars_in_the_reverse_order(command, sample):
    sample("stooq-polish.csv").iloc[:, ::-1].to_csv("t.csv")
    assert list(command("read t.csv").table) == ["Zamkniecie"]


def test_a_tangency_portfolio_that_is_upside_down_is_flagged(command):
    result = command("backtest negative-means.csv --strategy tangency --window 12 --weights w.csv")
    np.testing.assert_allclose(pd.read_csv("w.csv", index_col=0), [[1 / 3, 2 / 3]] * 4)
    assert "at 4 of 4 dates" in result.err and "lowest Sharpe ratio" in result.err


@pytest.mark.parametrize(
    ("strategy", "status"), [("ledoit-wolf-factor", 1), ("min-variance-long", 0), ("umve-long", 0)]
)
def test_a_stale_price_is_named(command, strategy, status):
    last = command(f"backtest stale-price.csv --window 12 --strategy {strategy}", status).err.splitlines()[-1]
    assert "Alder" in last and "constant" in last.lower()


def test_an_asset_that_was_never_held_is_named(command, sample):
    prices = sample("base-monthly.csv")
    prices.assign(Cedar=prices["Cedar"][15:]).to_csv("late.csv")
    result = command("backtest late.csv --window 12 --strategy equal-weight")
    assert "held 2 of 3 assets, and never 'Cedar'" in result.out and "for want of 12 returns" in result.err


@pytest.mark.parametrize(
    ("text", "held", "wealth"),
    [
        ("Symbol,Side,Market Value\nAlder,Long,5000\nBirch,Short,3000", [5000, -3000, 0], 2000),
        ("Symbol,Quantity,Price\nAlder,100,50.25\nBirch,25,120", [5025, 3000, 0], 8025),
        ("Account,Symbol,Value\nA,Alder,2500\nB,Alder,2500\nA,Birch,30", [5000, 30, 0], 5030),
        (
            "Symbol,Qty,Mkt Val (Market Value),Cost Basis\nAlder,1,$50,$40\nCash & Cash "
            "Investments,--,$10,--\nAccount Total,--,$60,--",
            [50, 0, 0],
            60,
        ),
    ],
)
def test_brokers_tables(command, text, held, wealth):
    Path("h.csv").write_text(text)
    table = command("rebalance base-monthly.csv --holdings h.csv --window 12 --csv").table
    assert list(table["held"]) == held and table["target"].sum() == pytest.approx(wealth)


@pytest.mark.parametrize(
    ("role", "text", "message"),
    [
        ("holdings", "Symbol,No. of shares held\nAlder,100\nBirch,25", "counts shares"),
        ("holdings", "Symbol,Value\nAlder,$5000\nBirch,¥300000", "one currency"),
        ("holdings", "Symbol,Value,Currency\nAlder,5000,USD\nBirch,300000,JPY", "'JPY', 'USD'"),
        ("costs", "Symbol,Commission per share\nAlder,0.005\nBirch,0.005\nCedar,0.005", "not money"),
    ],
)
def test_amounts_that_cannot_be_added_are_refused(command, role, text, message):
    Path("side.csv").write_text(text, encoding="utf-8")
    assert (
        message
        in command(f"rebalance base-monthly.csv --window 12 --holdings hold.csv --{role} side.csv", 1).err
    )


@pytest.mark.parametrize("units", ["gross", "cumulative", "cumulative-percent"])
def test_returns_in_disguise_are_asked_about(command, simulated, units):
    returns = simulated(60)
    grown = (1 + returns).cumprod() - 1
    {"gross": 1 + returns, "cumulative": grown, "cumulative-percent": 100 * grown}[units].to_csv("t.csv")
    assert units.split("-")[0] in command("read t.csv", 1).err
    np.testing.assert_allclose(command(f"read t.csv --units {units}").table[-59:], returns[1:])


def test_evenings_in_utc_and_a_column_of_years(command, sample):
    prices = sample("base-daily.csv")
    evenings = (prices.index + pd.Timedelta(hours=20)).tz_localize("America/New_York").tz_convert("UTC")
    prices.assign(Year=2023).set_axis(evenings).to_csv("t.csv")
    assert command("read t.csv").out == command("read base-daily.csv").out


def test_prices_filled_over_weekends_are_warned_of(command, sample):
    sample("stocks-with-coin.csv").ffill().to_csv("t.csv")
    assert "'Alder', 'Birch' never move at weekends" in command("read t.csv").err


def test_the_empty_first_row_of_pct_change_does_no_harm(sample):
    returns = sample("base-monthly.csv").pct_change()
    first, second = (
        netfolio.run_backtest(each, "equal-weight", window=12).summary for each in (returns, returns[1:])
    )
    assert first.equals(second)
