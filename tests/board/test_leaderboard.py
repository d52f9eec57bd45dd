"""The leaderboard and a user's own board, against a plain program and against hand arithmetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import InverseVolatility

from netfolio.errors import ConfigError, NetfolioError
from netfolio.pipeline import entering
from netfolio.pipeline.planning import make_plan
from netfolio.scoring.run import find_run
from netfolio.scoring.standings import standings_frame
from tests.board import plain_leaderboard as plain

RULES = """
import numpy as np
from skfolio.optimization import InverseVolatility

estimator = InverseVolatility()


def my_minimum(window, held):
    direction = np.linalg.solve(np.cov(window.returns, rowvar=False), np.ones(len(window.assets)))
    return direction / direction.sum()


def dice(window, held, seed=0):
    return np.random.default_rng([seed, len(window.history)]).dirichlet(np.ones(len(window.assets)))


def third(window, held):
    return np.eye(len(window.assets))[2]


def reckless(window, held):
    return 200 * np.eye(len(window.assets))[0]
"""
SMALL = {"datasets": ["10Ind"], "window": 24, "test_start": "2003-01", "end": "2009-12", "split": "2007-01"}


def standings(_, study="leaderboard"):
    """Of the run that was just made."""
    return standings_frame(find_run("default").studies[study]).set_index(plain.KEYS).sort_index()


def sharpe(excess):
    return excess.mean() / excess.std(ddof=1) * 12**0.5


@pytest.fixture
def market(computed, simulated, french_text):
    """Four assets, 2000-2009, of which the third is far the best. Bills earn nothing."""
    returns = (simulated(120, 4) + np.array([0, 0, 0.04, 0])).round(4)
    factors = simulated(120, 4, seed=1).round(4).assign(D=0.0)
    factors.columns = ["Mkt-RF", "SMB", "HML", "RF"]
    Path("data").mkdir()
    for name, table in (("10_Industry_Portfolios", returns), ("F-F_Research_Data_Factors", factors)):
        Path("data", f"{name}.csv").write_text(french_text(table, "201001"))
    Path("rules.py").write_text(RULES)
    returns.to_csv("funds.csv")
    return returns


@pytest.fixture
def board(computed, market):
    def run(*strategies, stages=(), config=None, **settings):
        dataset = {"path": "10Ind", "start": "2000-01"}
        section = SMALL | {"datasets": [dataset], "vintage": "201001", "strategies": list(strategies)}
        return computed(leaderboard=section | settings, stages=stages, **config or {})

    return run


@pytest.mark.slow
def test_a_plain_program_gives_the_same_figures_in_every_dataset_period_and_cost(computed, shared):
    section = {"strategies": ["market", *plain.RULES]}
    ours = standings(computed(data_dirs=[str(shared)], leaderboard=section))
    theirs = plain.net_sharpe_ratios(shared / "french/202412").set_index(plain.KEYS).loc[ours.index]
    assert len(ours) == 11 * 5 * 3 * 5 and 0 < theirs["ruined"].sum() < len(theirs) / 3
    assert list(ours["ruined"]) == list(theirs["ruined"])
    np.testing.assert_allclose(ours[plain.MEASURES], theirs[plain.MEASURES].astype(float), rtol=0, atol=1e-8)


def test_a_copy_of_minimum_variance_gets_its_twins_numbers_and_is_marked_as_the_users(board):
    run = board("min-variance", "rules.py:my_minimum", stages=["tables"])
    table = standings(run).drop(columns="data").astype(float)
    twin, mine = (table.xs(name, level="strategy") for name in ("min-variance", "my_minimum"))
    np.testing.assert_allclose(mine, twin, rtol=0, atol=1e-7)
    ranking = Path("reports/default/tables/leaderboard-ranking.tex").read_text().splitlines()
    marked = {"minimum" in line for line in ranking if "(own)" in line and "&" in line}
    assert marked == {True}


def test_random_weights_are_no_winner_and_a_true_lead_is(board):
    dice = [f"rules.py:dice(seed={seed})" for seed in range(6)]
    run = board(*dice, "rules.py:third", cost_bp=0, costs_bp=[50])
    table = standings(run).loc["10Ind", "all"]
    winners = table[(table["difference"] > 0) & (table["p_stepdown"] <= 0.05)]
    assert list(winners.index) == [(0, "third"), (50, "third")]
    assert "1 of 7 strategies beats 1/N" in find_run("default").studies["leaderboard"]["answer"][0]


def test_a_skfolio_estimator_enters_as_it_is(board, market):
    theirs = cross_val_predict(InverseVolatility(), market, cv=WalkForward(train_size=24, test_size=1))
    ours = standings(board("rules.py:estimator")).loc[("10Ind", "all", 0, "estimator")]
    assert ours["net_sharpe"] == pytest.approx(sharpe(theirs.returns[12:]), abs=1e-10)


@pytest.mark.parametrize("window", [12, 36])
def test_the_periods_do_not_move_with_the_window(board, market, window):
    table = standings(board("rules.py:third", window=window)).xs((0, "third"), level=[2, 3])
    expected = [sharpe(market["C"][months]) for months in (slice(36, 120), slice(36, 84), slice(84, 120))]
    assert list(table["net_sharpe"]) == pytest.approx(expected)


def test_a_window_that_does_not_fit_before_the_test_is_refused(board):
    with pytest.raises(NetfolioError, match="2003-01"):
        board("min-variance", window=37)


def test_a_ruined_entrant_ranks_last_and_blunts_no_test(board):
    without = standings(board("rules.py:third", "hrp"))
    table = standings(board("rules.py:third", "hrp", "rules.py:reckless", stages=["tables"]))
    assert table.loc[("10Ind", "all", 50, "reckless"), "ruined"]
    pd.testing.assert_series_equal(table.loc[without.index, "p_stepdown"], without["p_stepdown"])
    ranking = pd.read_csv("reports/default/tables/leaderboard-ranking.csv")
    assert ranking["strategy"].iloc[-1] == "reckless"


def test_changed_rules_are_not_called_the_standard_leaderboard(board):
    board("hrp")
    about = find_run("default").studies["leaderboard"]
    assert not about["standard"]
    assert all(word in about["answer"][-1] for word in ("not the standard", "window", "strategies"))


def test_own_takes_test_dates_and_a_split(computed, market):
    dates = {"test_start": "2004-07", "split": "2006-01", "end": "2008-06"}
    own = {"datasets": ["funds.csv"], "strategies": ["rules.py:third"], "window": 20, "draws": 99}
    table = standings(computed(own=own | dates), "own").xs((0, "third"), level=[2, 3])
    spans = (("2004-07", "2008-06"), ("2004-07", "2005-12"), ("2006-01", "2008-06"))
    assert list(table["net_sharpe"]) == pytest.approx([sharpe(market["C"][slice(*span)]) for span in spans])


@pytest.mark.parametrize(
    "dates", [{"test_start": "2025-01"}, {"split": "1980-01"}, {"split": "2025-01"}, {"end": "2013-12"}]
)
def test_dates_out_of_order_are_refused(computed, dates):
    with pytest.raises(ConfigError, match="after"):
        computed(leaderboard=dates)


def test_a_sweep_of_windows_shares_one_test_period(computed, market):
    own = {"datasets": ["funds.csv"], "strategies": ["rules.py:third"], "window": 12, "draws": 99}
    computed(own=own, sweep={"own.window": [12, 48]}, stages=["sweep"])
    cells = pd.read_csv("reports/default/sweep.csv").query(
        "metric == 'sharpe' and strategy != 'equal-weight'"
    )
    assert list(cells["own.window"]) == [12, 48]
    assert list(cells["replicated"]) == pytest.approx([sharpe(market["C"][48:])] * 2)
    claims = pd.read_csv("reports/default/sweep-claims.csv")
    assert set(claims["verdict"]) == {"confirmed"}


def test_a_sweep_and_the_questions_take_in_the_leaderboard(board):
    config = {
        "sweep": {"leaderboard.window": [12, 36]},
        "questions": {"ask": ["luck", "lasted"], "draws": 199},
    }
    run = board("rules.py:third", "rules.py:dice", config=config, stages=["sweep"])
    claims = pd.read_csv("reports/default/sweep-claims.csv").set_index("claim")["verdict"]
    assert list(claims.filter(like="third")) == ["confirmed"] * 2
    assert "confirmed" not in list(claims.filter(like="dice")) != []
    asked = run.cells[run.cells["strategy"] == "third"]
    assert {"luck", "lasted"} <= set(asked["paper"])


def test_without_its_data_it_is_left_out_aloud_unless_it_was_asked_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = {"data_dirs": [], "stand_ins": False, "papers": []}
    with pytest.raises(NetfolioError, match="6_Portfolios"):
        make_plan(config | {"leaderboard": {"strategies": ["hrp"]}})


def test_two_entrants_of_one_label_are_refused_rather_than_one_lost(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(entering, "_run", lambda arguments: pytest.fail("It ran with one of the two."))
    with pytest.raises(ConfigError, match="Two strategies are called InverseVolatility"):
        entering.leaderboard(InverseVolatility(), InverseVolatility(portfolio_params={"name": "other"}))
