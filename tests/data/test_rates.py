import numpy as np
import pandas as pd
import pytest

import netfolio
from netfolio.data.tables import rate_sources
from netfolio.data.tables.rates import judge_units, period_rates
from netfolio.errors import DataError

MONTHS = pd.date_range("2021-01-31", periods=24, freq="ME")
DAYS = pd.bdate_range("2020-12-01", "2022-12-31")
WOBBLE = 1 + 0.1 * np.sin(np.arange(24))


@pytest.mark.parametrize(
    ("values", "beside", "units"),
    [
        (0.003 * WOBBLE, "decimal", "decimal"),
        (0.3 * WOBBLE, "percent", "percent"),
        (4 * WOBBLE, "prices", "annual-percent"),
        (4 * WOBBLE, "decimal", "annual-percent"),
        (5.33 + 0 * WOBBLE, "prices", "annual-percent"),
        (np.cumprod(1 + 0.003 * WOBBLE), "prices", "prices"),
        (12 * np.cumprod(1 - 0.0004 * WOBBLE), "prices", "prices"),
        (91 + 0.1 * WOBBLE, "prices", "prices"),
        (4 * WOBBLE, "percent", None),
        (0.04 * WOBBLE, "decimal", None),
        (0.3 * WOBBLE, "prices", None),
        (-0.5 * WOBBLE, None, None),
        (400 * WOBBLE, None, None),
    ],
)
def test_units_are_inferred_only_where_one_reading_is_plausible(values, beside, units):
    if units:
        assert judge_units(pd.Series(values, MONTHS), beside, False, "f") == units
    else:
        with pytest.raises(DataError, match="--risk-free-units"):
            judge_units(pd.Series(values, MONTHS), beside, False, "f")


@pytest.mark.parametrize(("name", "units"), [("Yield (bp)", "annual-bp"), ("Annual yield", "annual-percent")])
def test_a_heading_can_settle_the_units(name, units):
    assert judge_units(pd.Series(np.linspace(3, 3.5, 24), MONTHS, name=name), "percent", False, "f") == units


def test_daily_returns_of_cash_compound_to_months_and_back():
    daily = pd.Series(np.linspace(1e-4, 2e-4, len(DAYS)), DAYS)
    monthly = ((1 + daily).resample("ME").prod() - 1)[MONTHS]
    for quotes, units in [(daily, "decimal"), (100 * daily, "percent"), ((1 + daily).cumprod(), "prices")]:
        for dates in (MONTHS, MONTHS - pd.offsets.MonthBegin()):
            np.testing.assert_allclose(period_rates(quotes, units, dates, 12, "f"), monthly)
    spread = period_rates(monthly, "decimal", DAYS[DAYS > "2021-03-31"], 252, "f")
    assert (1 + spread["2021-06"]).prod() - 1 == pytest.approx(monthly["2021-06-30"])


def test_a_yield_is_earned_only_after_it_is_known():
    yields = pd.Series(np.where(DAYS >= "2021-06-15", 6.0, 0.0), DAYS)
    assert period_rates(yields, "annual-percent", MONTHS, 12, "f").idxmax() == pd.Timestamp("2021-07-31")
    assert period_rates(yields, "annual-percent", DAYS, 252, "f").idxmax() == pd.Timestamp("2021-06-16")


@pytest.mark.parametrize("units", ["annual-percent", "percent"])
@pytest.mark.parametrize("kept", [DAYS < "2022-06", DAYS > "2021-06", DAYS.to_period("Q") != "2021Q3"])
def test_a_rate_that_does_not_cover_the_returns_is_refused(units, kept):
    with pytest.raises(DataError, match="returns from 2021-01-31 to 2022-12-31"):
        period_rates(pd.Series(0.01, DAYS[kept]), units, MONTHS, 12, "f")


def test_frenchs_rate_in_the_api_and_in_the_workflow(computed, simulated, french_text, tmp_path):
    returns = simulated(48)
    with pytest.raises(DataError, match="F-F_Research_Data_Factors is not in the folder"):
        netfolio.run_backtest(returns, "equal-weight", window=12, risk_free="french")
    factors = simulated(60, seed=1).set_axis(["Mkt-RF", "SMB", "HML", "RF"], axis=1).assign(RF=0.003)
    (tmp_path / "data").mkdir()
    (tmp_path / "data/F-F_Research_Data_Factors.csv").write_text(french_text(factors))
    expected = netfolio.run_backtest(returns, "equal-weight", window=12, risk_free=0.003).summary
    pd.testing.assert_frame_equal(
        netfolio.run_backtest(returns, "equal-weight", window=12, risk_free="french").summary, expected
    )
    returns.to_csv("r.csv")
    own = {
        "datasets": [{"path": "r.csv", "risk_free": "french"}],
        "strategies": ["ledoit-wolf"],
        "window": 12,
        "draws": 19,
    }
    sharpe = computed(own=own).cells.query("strategy == 'equal-weight' and metric == 'sharpe'")["replicated"]
    assert sharpe.item() == pytest.approx(expected["sharpe"].item())


def test_frenchs_rate_is_downloaded_once_and_again_when_the_returns_outrun_it(
    mirror, zipped, simulated, french_text, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NETFOLIO_OFFLINE", "0")
    monkeypatch.setattr(rate_sources, "FRENCH_URL", mirror.url)
    monkeypatch.setattr(rate_sources, "ARCHIVE_URL", "")
    returns, address = simulated(60), "/ftp/F-F_Research_Data_Factors_CSV.zip"

    def publish(months, rate):
        factors = simulated(60, seed=1).set_axis(["Mkt-RF", "SMB", "HML", "RF"], axis=1)[:months]
        mirror.files[address] = zipped(french_text(factors.assign(RF=rate), f"{factors.index[-1]:%Y%m}"))

    def summary(months, rate):
        return netfolio.run_backtest(returns[:months], "equal-weight", window=12, risk_free=rate).summary

    publish(48, 0.003)
    for months in (40, 48):
        pd.testing.assert_frame_equal(summary(months, "french"), summary(months, 0.003))
    assert mirror.paths == [address]
    with pytest.raises(DataError, match=f"missing on {returns.index[48]:%Y-%m-%d}"):
        summary(60, "french")
    publish(60, 0.002)
    with pytest.warns(UserWarning, match="Refreshed F-F_Research_Data_Factors"):
        pd.testing.assert_frame_equal(summary(60, "french"), summary(60, 0.002))


@pytest.mark.slow
def test_the_workflow_takes_the_options_of_the_api(computed, simulated, tmp_path):
    prices = 100 * (1 + simulated(len(DAYS)) / 5).cumprod().set_axis(DAYS)
    prices.iloc[5::17, 0] = prices.iloc[400:, 1] = prices.iloc[:-20, 2] = np.nan
    (tmp_path / "prices").mkdir()
    for name in prices:
        prices[name].dropna().to_csv(f"prices/{name}.csv")
    pd.Series(0.04, DAYS).rename("Bill").to_csv("rate.csv", sep=";", decimal=",")
    reading = {"resample": "weekly", "risk_free_units": "annual-decimal"}
    keys = {"window": 20, "rebalance": "monthly", "expanding": True, "delisting_return": -0.3}
    rule = "min-variance(covariance=OAS, max_weight=0.6)"
    dataset = {"path": "prices", "risk_free": "rate.csv", "risk_free_options": {"decimal": ","}}
    run = computed(
        own={"datasets": [dataset], "strategies": [rule], "draws": 19} | reading | keys,
        stages=["tables", "figures", "page"],
    )
    with pytest.warns(UserWarning):
        table = netfolio.read_returns("prices", risk_free="rate.csv", **reading)
    expected = netfolio.run_backtest(
        table, rule, risk_free=table.attrs["risk_free"], cost=0.005, **keys
    ).table.iloc[0]
    found = run.cells.query("strategy == @rule and table == 'performance-1'").set_index("metric")[
        "replicated"
    ]
    names = ["sharpe", "net_sharpe", "turnover", "max_drawdown", "assets_held"]
    np.testing.assert_allclose(found[names].astype(float), expected[names])
    page = (tmp_path / "reports/default/own.html").read_text()
    assert "Never held" in page and "Delisted" in page
