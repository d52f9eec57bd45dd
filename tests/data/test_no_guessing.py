"""What a dataset is comes from its files, never from its name."""

import shutil

import numpy as np
import pandas as pd
import pytest

from netfolio.data.french.names import COUNTRIES, FACTORS
from netfolio.errors import ConfigError, DataError
from netfolio.pipeline.planning import make_plan

WEEKS = pd.date_range("1969-06-06", periods=200, freq="W-FRI")
OWN = {"strategies": ["min-variance"], "window": 24, "draws": 19}


def in_percent(folder, name, frame, spelling="%Y%m%d"):
    (folder / "data").mkdir(exist_ok=True)
    text = (100 * frame).set_axis(frame.index.strftime(spelling)).to_csv(float_format="%.4f")
    (folder / "data" / f"{name}.csv").write_text(f"Created using the 202412 CRSP database.\n\n{text}")


def value(run, metric):
    return run.cells.query(f"strategy == 'equal-weight' and metric == '{metric}'")["replicated"].item()


@pytest.fixture
def weekly(tmp_path, simulated):
    factors = simulated(200).round(5).set_axis(WEEKS).set_axis(["Mkt-RF", "SMB", "HML", "RF"], axis=1)
    factors["RF"] = 0.001
    in_percent(tmp_path, f"{FACTORS}_weekly", factors)
    return factors


@pytest.mark.parametrize("name", [f"{FACTORS}_weekly", "Some_Portfolios", "Some_Portfolios_daily"])
def test_a_weekly_file_has_52_periods_and_the_weekly_rate(computed, tmp_path, weekly, name):
    assets = weekly.drop(columns="RF")
    if name.startswith("Some"):
        in_percent(tmp_path, name, (assets + 0.001).set_axis(["A", "B", "C"], axis=1))
    run = computed(own=OWN | {"datasets": [name]})
    excess = assets.loc["1969-07":].iloc[24:].mean(axis=1)
    assert value(run, "sharpe") == pytest.approx(52**0.5 * excess.mean() / excess.std())


def test_a_monthly_paper_refuses_a_weekly_file(computed, weekly):
    with pytest.raises(ConfigError, match="52 returns a year"):
        dataset = {"path": f"{FACTORS}_weekly", "start": "1970-01", "end": "1972-12"}
        computed(papers=["kourtis2015"], kourtis2015={"datasets": [dataset]})


@pytest.mark.parametrize(
    ("name", "headings", "excess"), [("Odd_Returns", ["SMB", "WML"], True), ("By_Factor", ["A", "B"], False)]
)
def test_factors_are_told_by_their_headings(computed, tmp_path, simulated, name, headings, excess):
    returns = simulated(assets=2).round(5).set_axis(headings, axis=1)
    in_percent(tmp_path, name, returns, "%Y%m")
    in_percent(tmp_path, FACTORS, simulated().assign(D=0.004), "%Y%m")
    run = computed(own=OWN | {"datasets": [name], "start": "2000-01"})
    earned = returns.iloc[24:].mean(axis=1).mean() - (0 if excess else 0.004)
    assert value(run, "mean") == pytest.approx(1200 * earned)


def test_a_folder_with_an_underscore_is_the_users(computed, tmp_path, simulated):
    (tmp_path / "my_prices").mkdir()
    returns = simulated()
    for asset, prices in (100 * (1 + returns).cumprod()).items():
        prices.rename("Close").to_csv(tmp_path / "my_prices" / f"{asset}.csv")
    run = computed(own=OWN | {"datasets": ["my_prices"]})
    gross = run.returns("own", "my_prices", "equal-weight")["gross"]
    np.testing.assert_allclose(gross, returns.iloc[25:].mean(axis=1))


def test_a_name_that_is_nowhere_says_both_places(computed):
    with pytest.raises(DataError, match=r"my_prices is no file or folder here.*French's library"):
        computed(own=OWN | {"datasets": ["my_prices"]})


@pytest.mark.slow
def test_countries_without_dividends_are_a_stand_in_under_any_name(computed, tmp_path, shared):
    shutil.copytree(shared / f"french/201412/{COUNTRIES}_Wout_Div", tmp_path / "data" / COUNTRIES)
    shutil.copy(shared / f"french/201509/{FACTORS}.CSV", tmp_path / "data")
    own = OWN | {"datasets": [{"path": "8Int", "start": "2000-01", "end": "2008-12"}]}
    assert set(computed(own=own).cells.query("paper == 'own'")["data"]) == {"stand-in"}
    with pytest.raises(DataError, match="stand_ins is false"):
        make_plan({"own": own, "papers": [], "data_dirs": ["data"], "stand_ins": False})
    shutil.copy(shared / f"french/202412/{COUNTRIES}.zip", tmp_path / f"data/{COUNTRIES}_Wout_Div.zip")
    assert set(computed(own=own).cells.query("paper == 'own'")["data"]) == {"original"}
