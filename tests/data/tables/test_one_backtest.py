"""One panel in random layouts, calendars and units gives one backtest."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netfolio

NAMES = ["Alder", "Birch", "Cedar"]
DAYS = pd.bdate_range("2019-12-31", "2022-06-30")
RATES = {"annual-percent": 1, "annual-decimal": 0.01, "annual-bp": 100}


def panel(seed, holidays, late, delisted):
    random = np.random.default_rng(seed)
    prices = pd.DataFrame(
        [30, 80, 200] * np.exp(random.normal(0, 0.012, (len(DAYS), 3)).cumsum(axis=0)), DAYS, NAMES
    )
    closed = (random.random(prices.shape) < 0.04 * holidays) & (DAYS.day < 26)[:, None]
    closed[:, 0] &= ~closed[:, 1]
    closed[:3] = False
    prices.iloc[: 90 * late, 1] = np.nan
    prices.iloc[len(DAYS) - 70 * delisted :, 2] = np.nan
    return prices.mask(closed).round(6), pd.Series(
        3 + random.normal(0, 0.04, len(DAYS)).cumsum(), DAYS
    ).round(3)


def write(prices, layout, folder):
    prices, path = prices.rename_axis("Date"), folder / "prices.csv"
    if layout == "long":
        prices.stack().dropna().rename_axis(["Date", "Ticker"]).rename("Close").to_csv(path)
    elif layout == "across":
        prices.set_axis(prices.index.astype(str)).T.to_csv(path)
    elif layout == "pairs":
        pd.concat([prices[name].dropna().reset_index() for name in prices], axis=1).to_csv(path, index=False)
    elif layout == "stacked":
        pd.concat({"Volume": prices * 0 + 1000, "Close": prices, "High": prices + 1}, axis=1).to_csv(path)
    elif layout == "folder":
        (path := folder / "prices").mkdir()
        for name in prices:
            prices[name].dropna().rename("Close").to_csv(path / f"{name}.csv")
    elif layout == "parquet":
        prices.to_parquet(path := folder / "prices.parquet")
    elif layout == "frame":
        return prices
    else:
        prices[:: -1 if layout == "backwards" else 1].to_csv(path, sep=";", decimal=",")
    return path


@settings(max_examples=40)
@given(
    seed=st.integers(0, 1000),
    layout=st.sampled_from(
        ["wide", "backwards", "long", "across", "pairs", "stacked", "folder", "parquet", "frame"]
    ),
    zone=st.sampled_from([None, "Europe/Berlin", "Asia/Tokyo", "America/New_York"]),
    scale=st.sampled_from([1, 100]),
    units=st.sampled_from([*RATES]),
    flags=st.tuples(*[st.booleans()] * 5),
)
@pytest.mark.slow
def test_any_layout_calendar_and_unit(seed, layout, zone, scale, units, flags):
    holidays, late, delisted, weekends, monthly = flags
    prices, yields = panel(seed, holidays, late, delisted)
    prices["Alder"] = prices["Alder"].ffill() if weekends else prices["Alder"]
    clean = prices.ffill().where(prices.bfill().notna())
    clean, written = clean[prices.notna().any(axis=1)], scale * prices
    if weekends:
        written = written.reindex(pd.date_range(DAYS[0], DAYS[-1]))
        written["Alder"] = written["Alder"].mask(written.index.day_of_week > 4, scale * 31.0)
        clean = clean[prices[NAMES[1:]].notna().any(axis=1)[clean.index]]
    written = written.tz_localize(zone).tz_convert("UTC") if zone else written
    clean, rates = (
        (clean.resample("ME").last(), yields.resample("ME").last())
        if monthly
        else (clean, yields[clean.index])
    )
    accounts = {"window": 12 if monthly else 60, "cost": 0.002, "rebalance": "quarterly"}
    strategies = ["equal-weight", "min-variance"]
    expected = netfolio.run_backtest(
        clean.pct_change()[1:],
        strategies,
        risk_free=rates.shift()[1:] / (1200 if monthly else 25_200),
        max_gap=0,
        **accounts,
    )
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (RATES[units] * yields).to_csv(rate := Path(folder) / "rate.csv")
        source = write(written, layout, Path(folder))
        options = {"resample": "monthly"} if monthly else {}
        table = netfolio.read_returns(source, risk_free=rate, risk_free_units=units, **options)
    found = netfolio.run_backtest(table, strategies, risk_free=table.attrs["risk_free"], **accounts)
    pd.testing.assert_frame_equal(found.summary, expected.summary, rtol=1e-7)


@settings(max_examples=10)
@given(
    seed=st.integers(0, 1000),
    scale=st.sampled_from([1, 100]),
    calendar=st.sampled_from(["weekly", "monthly", "quarterly"]),
)
def test_returns_with_holidays_resample_as_their_prices_do(seed, scale, calendar):
    prices = panel(seed, True, False, False)[0]
    returns = pd.DataFrame({name: prices[name].dropna().pct_change() for name in prices})[1:]
    with warnings.catch_warnings(action="ignore"):
        expected = netfolio.read_returns(prices, resample=calendar)
        found = netfolio.read_returns(scale * returns, resample=calendar)
    pd.testing.assert_frame_equal(found, expected, atol=1e-10, check_freq=False)
    with pytest.warns(UserWarning, match="taken for holidays"):
        result = netfolio.run_backtest(returns, "equal-weight", window=3, resample=calendar)
    np.testing.assert_allclose(result.gross_returns.iloc[:, 0], expected.mean(axis=1)[-len(result.returns) :])
