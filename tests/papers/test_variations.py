"""The papers on other datasets, with fewer strategies, and with a user's own."""

from html import unescape

import numpy as np
import pandas as pd
import pytest

from netfolio import run_backtest
from netfolio.data.french.reader import read_french
from netfolio.errors import ConfigError
from netfolio.papers import PAPERS
from netfolio.pipeline.planning import make_plan

PAGES = ("figures", "tables", "page", "report")
SHORT = {"datasets": ["10Ind"], "start": "1990-01", "end": "2002-12", "draws": 19}
ON_A_FILE = {
    "kourtis2012": {"window": 60, "draws": 19},
    "kourtis2015": {"window": 60, "draws": 19},
    "olivares2018": {"window": 60, "draws": 19},
    "kirby2012": {"holdout": 90, "initialisation": 60, "benchmark_window": 60, "effort": 0.02}
    | {"tuning_costs_bp": [50], "prose_risk_aversions": []},
    "ledoit2024": {"history": 260, "static_window": 130, "penalties": [0], "first_day": "2001-03-01"},
}
RULE = "import numpy as np\n\ndef first(window, held):\n    return np.eye(window.returns.shape[1])[0]\n"


def run(computed, paper, stages=(), data_dirs=(), **settings):
    return computed(
        papers=[paper], stages=stages, experiments="none", data_dirs=[*data_dirs], **{paper: settings}
    )


def value(cells, **key):
    (found,) = cells.loc[(cells[list(key)] == list(key.values())).all(axis=1), "replicated"].unique()
    return found


@pytest.mark.slow
def test_kourtis_2015_runs_two_strategies_on_files_that_it_never_used(computed, shared):
    names = ["25_Portfolios_ME_VAR_5x5", "48Ind"]
    settings = {"datasets": names, "strategies": ["LW", "VT"], "window": 36, "draws": 19}
    cells = run(computed, "kourtis2015", PAGES, [str(shared / "french")], **settings).cells
    cells = cells[cells["dataset"].isin(names) & (cells["paper"] == "kourtis2015") & (cells["table"] != "2")]
    assert set(cells["strategy"]) - {""} == {"1/N", "LW", "VT"} and set(cells["verdict"]) == {"unpublished"}
    returns = read_french(shared / "french/201509/25_Portfolios_ME_VAR_5x5.csv").loc["1972-07":"2012-09"]
    rate = read_french(shared / "french/201509/F-F_Research_Data_Factors.CSV")["RF"]
    excess = (returns.mean(axis=1) - rate).dropna()
    found = value(cells, dataset=names[0], strategy="1/N", metric="sharpe")
    assert found == pytest.approx(12**0.5 * excess.mean() / excess.std(), rel=2e-3)


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.slow
def test_each_paper_runs_on_a_users_file_with_a_users_strategy(paper, computed, simulated, tmp_path):
    returns = simulated(400 if paper == "ledoit2024" else 130)
    if paper == "ledoit2024":
        returns = (returns / 5).set_axis(pd.bdate_range("2000-01-03", periods=400, name="date"))
    returns.assign(Bills=0.0001).to_csv("mine.csv")
    (tmp_path / "rule.py").write_text(RULE)
    given = {
        "datasets": [{"path": "mine.csv", "name": "R&D <1>", "risk_free": "Bills"}],
        "strategies": ["all", {"use": "rule.py:first", "name": "First"}],
    }
    finished = run(computed, paper, PAGES, **ON_A_FILE[paper] | given)
    cells = finished.cells.query("dataset == 'R&D <1>'")
    assert cells["replicated"].notna().sum() > 30 and set(cells["verdict"]) == {"unpublished"}
    assert cells["strategy"].str.contains("First").any() and len(finished.claims)
    assert (finished.weights(paper, "R&D <1>", "First")["A"] == 1).all()
    page = (tmp_path / f"reports/default/{paper}.html").read_text()
    assert "R&amp;D &lt;1&gt;" in page and "R&D <1>" not in page


@pytest.mark.slow
def test_an_undefined_strategy_leaves_a_cell_that_says_why(computed, tmp_path):
    settings = SHORT | {"datasets": ["25SBM"], "window": 12, "strategies": ["MIN", "LW"]}
    cells = run(computed, "kourtis2015", PAGES, **settings).cells.query(
        "dataset == '25SBM' and table == '6' and verdict != 'not-run'"
    )
    known = cells["replicated"].notna().groupby(cells["strategy"]).all()
    assert known["LW"] and known["1/N"] and cells.query("strategy == 'MIN'")["replicated"].isna().all()
    assert (
        "N=18 assets over T=12 periods is singular"
        in (tmp_path / "reports/default/kourtis2015.html").read_text()
    )


@pytest.mark.slow
def test_a_subset_gives_the_numbers_of_the_whole(computed):
    whole, part = (
        run(computed, "kourtis2012", **SHORT, strategies=each).cells for each in (["all"], ["LW_id"])
    )
    key = ["table", "panel", "dataset", "strategy", "setting", "metric"]
    both = part[part["replicated"].notna() & (part["dataset"] == "10Ind") & (part["strategy"] != "")].merge(
        whole, on=key
    )
    assert set(both["strategy"]) == {"1/N", "GMV", "LW_id"} and list(both["replicated_x"]) == list(
        both["replicated_y"]
    )


@pytest.mark.slow
def test_the_keys_of_a_french_dataset_are_honoured(computed, tmp_path):
    def own(**keys):
        dataset = {"path": "10Ind", "start": "1990-01", "end": "2002-12"} | keys
        return computed(
            own={"datasets": [dataset], "strategies": ["min-variance"], "cost_bp": 0, "draws": 19}
        )

    free = own()
    names = list(free.weights("own", "10Ind", "min-variance"))
    assert list(own(drop=names[:3]).weights("own", "10Ind", "min-variance")) == names[3:]
    pd.DataFrame({"asset": names, "cost": 0.01}).to_csv("costs.csv", index=False)
    flat = computed(
        own={
            "datasets": [{"path": "10Ind", "start": "1990-01", "end": "2002-12"}],
            "strategies": ["min-variance"],
            "cost_bp": 100,
            "draws": 19,
        }
    )
    charged = own(costs="costs.csv").cells["replicated"]
    np.testing.assert_allclose(charged, flat.cells["replicated"])
    assert not np.allclose(charged, free.cells["replicated"], equal_nan=True)


@pytest.mark.parametrize(
    ("paper", "settings", "message"),
    [
        ("kourtis2015", {"datasets": [{"path": "10Ind", "risk_free": "RF"}]}, "risk_free does not apply"),
        ("kourtis2015", {"datasets": [{"path": "10Ind", "costs": "c.csv"}]}, "charges all assets alike"),
        ("kourtis2015", {"datasets": [{"path": "50SP", "drop": ["A"]}]}, "drop does not apply to 50SP"),
        ("kourtis2015", {"datasets": ["10ind"]}, "Did you mean 10Ind"),
        ("kourtis2015", {"strategies": ["LWW"]}, "Did you mean LW"),
        ("kourtis2015", SHORT | {"block": 100}, "a block of 100 is too long"),
        ("kourtis2015", SHORT | {"window": 200}, "Use a shorter window"),
        ("kourtis2015", {"end": "2012-13"}, "end"),
        ("ledoit2024", {"first_day": "2001-02-30"}, "first_day"),
        ("kirby2012", {"datasets": ["10_Industry_Portfolios_daily"]}, "needs monthly"),
    ],
)
def test_what_cannot_work_is_refused_before_any_job(paper, settings, message):
    with pytest.raises(ConfigError, match=message):
        make_plan({"data_dirs": [], "papers": [paper], paper: settings})


@pytest.mark.slow
def test_a_verdict_under_other_settings_says_so_and_a_claim_about_costs_needs_some(computed, tmp_path):
    datasets = [{"path": "3FF", "drop": ["HML"]}, {"path": "6FF", "name": "8Int"}]
    settings = SHORT | {"datasets": datasets, "strategies": ["VT"], "cost_bp": 0}
    claims = run(computed, "kourtis2015", PAGES, **settings).claims["claim"]
    page = unescape((tmp_path / "reports/default/kourtis2015.html").read_text())
    assert len(claims) == 7 == page.count("as run here") and not claims.str.contains("After costs|net").any()
    assert "Part of French's F-F_Research_Data_Factors" in page and "6 portfolios by size" in page
    assert "national" not in page and "_tcs portfolios" not in page


def test_the_stable_version_of_a_rule_that_holds_cash_trades_as_much_as_equal_weights(simulated, tmp_path):
    (tmp_path / "half.py").write_text("def rule(window, held):\n    return dict(D=0.05, B=0.1, A=0.3)\n")
    turnover = run_backtest(
        simulated(), ["equal-weight", f"stable-{tmp_path}/half.py:rule"], window=60
    ).turnover
    np.testing.assert_allclose(*turnover.T.to_numpy())
