"""Verdicts, effects and intervals, against hand arithmetic and resampled returns."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from netfolio import run_backtest
from netfolio.backtest import performance
from netfolio.inference.pooled import pooled_test
from netfolio.paper import Cell, Check, Claim, Key, Portfolio, Quantity, Sample, equal_weight, measure
from netfolio.recipe import call
from netfolio.scoring.cells import CellRow
from netfolio.scoring.claims import Compared, Judge, holds, verdict_of
from netfolio.study.influence import contributions

DATES = pd.date_range("2000-01-31", periods=122, freq="ME")
NOISE = np.random.default_rng(0).normal(0, 0.01, (2, 120))
NOISE -= NOISE.mean(axis=1, keepdims=True)


def record_of(returns, dates=DATES):
    frame = pd.DataFrame({"A": np.append([0, 0], returns)}, dates[: len(returns) + 2])
    return run_backtest(frame, "equal-weight", window=2).records["equal-weight"]


def ruin(record):
    vars(record)["ruin"] = len(record.returns) - 1


class Bench:
    """Cells of annual means, each from the returns that it is given."""

    def __init__(self):
        self.rows, self.values, self.records = {}, {}, {}

    def cell(self, dataset, returns, published="", data="original", function=performance.mean, dates=DATES):
        portfolio = Portfolio(str(len(self.rows)), Sample(dataset, float, None), equal_weight)
        cell = Cell(
            Key("1", "", dataset, portfolio.label, "", "mean"), measure(function, portfolio), "annual_pct", 2
        )
        self.records[portfolio] = record = record_of(returns, dates)
        self.values[cell.quantity.key] = function(record)
        self.rows[cell.key] = CellRow(
            "p",
            cell.key,
            cell.unit,
            published,
            data=data,
            verdict="close" if published else "",
            tolerance=1.0,
        )
        return cell

    def check(self, dataset, lead, noise=NOISE[0], relation=">", printed=("", ""), **more):
        left = self.cell(dataset, NOISE[1] + noise + lead / 1200, printed[0], **more)
        return Check("", left, relation, self.cell(dataset, NOISE[1], printed[1], **more))

    def judge(self, *checks, **options):
        return Judge(self.rows, self.values, lambda p, _: self.records[p])(Claim("", checks, **options))


@pytest.mark.parametrize(
    ("as_worded", "effect", "p_value", "verdict"),
    [
        (True, 1, 0.049, "confirmed"),
        (True, 1, 0.05, "suggestive"),
        (True, -1, 0.2, "mixed"),
        (True, 1, np.nan, "suggestive"),
        (False, 1, 0.001, "not-confirmed"),
        (False, -1, 0.06, "not-confirmed"),
        (True, -1, 0.01, "reversed"),
        (False, -1, 0.01, "reversed"),
    ],
)
def test_the_verdicts_of_a_count_and_a_test(as_worded, effect, p_value, verdict):
    assert verdict_of(as_worded, effect, p_value) == verdict


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (["++", "+-"], {"most"}),
        (["+-", "-+"], set()),
        (["++-", "+"], {"most", "most-in-each"}),
        (["+", "+", "---"], {"all-in-most"}),
        (["++", "+"], {"all", "most", "most-in-each", "all-in-most"}),
    ],
)
def test_each_strength(pattern, expected):
    def compared(dataset, sign):
        return Compared(
            Check("", Cell(Key("", "", dataset, "", "", ""), Quantity(float), "", 0), ">", 0.0),
            float(f"{sign}1"),
            0.0,
        )

    found = [compared(str(at), sign) for at, signs in enumerate(pattern) for sign in signs]
    assert {
        needs for needs in ("all", "most", "most-in-each", "all-in-most") if holds(needs, found)
    } == expected


def test_datasets_count_equally_and_the_papers_numbers_are_judged_alike():
    b = Bench()
    printed = [("9", "1"), ("2", "4"), ("5", "4")]
    found = b.judge(
        *(b.check(x, lead, printed=p) for x, lead, p in zip("aab", (10, -2, 6), printed, strict=True))
    )
    assert found["here"] == {"holds": True, "passed": 2, "of": 3, "effect": pytest.approx(5)}
    assert found["published"] == {"holds": True, "passed": 2, "of": 3, "effect": pytest.approx(2)}
    assert found["verdict"] == "confirmed" and found["low"] + found["high"] == pytest.approx(10)
    # All three share one noise, so pooling them gains nothing: 1.96 x 12 / sqrt(120) points, about.
    assert found["high"] - 5 == pytest.approx(2.15, rel=0.2)


def test_noise_that_cancels_within_a_month_is_no_noise():
    b = Bench()
    assert b.judge(b.check("a", 0.5), b.check("b", 0.5))["verdict"] == "suggestive"
    assert b.judge(b.check("a", 0.5), b.check("b", 0.5, -NOISE[0]))["verdict"] == "confirmed"
    later = b.check("b", 0.5, -NOISE[0], dates=DATES.shift(130, "ME"))
    assert b.judge(b.check("a", 0.5), later)["verdict"] == "suggestive"


def test_a_claim_of_less_has_its_effect_turned_and_can_be_reversed():
    b = Bench()
    found = b.judge(b.check("a", 6, relation="<"))
    assert (found["verdict"], found["here"]["effect"]) == ("reversed", pytest.approx(-6)) and found[
        "high"
    ] < 0
    mixed = b.judge(b.check("a", 1), b.check("a", -1, relation="<"))
    assert mixed["low"] == pytest.approx(1) == mixed["high"]


def test_equals_are_not_above_each_other_but_meet_a_bound():
    b = Bench()
    assert b.judge(b.check("a", 1e-13, 0))["verdict"] == "not-confirmed"
    bound = b.judge(b.check("a", 1e-13, 0, "<="), exact=True)
    assert bound["verdict"] == "confirmed" and np.isnan(bound["p_value"])


def test_stand_ins_enter_only_where_there_is_nothing_else():
    b = Bench()
    fake = b.check("b", 9, data="stand-in")
    mixed, alone = b.judge(b.check("a", -1), fake), b.judge(fake)
    assert (mixed["verdict"], mixed["stand_in"], mixed["datasets"]) == ("not-confirmed", False, ["a"])
    assert (alone["verdict"], alone["stand_in"]) == ("confirmed", True)
    real, noisy = b.check("a", 1), b.check("b", 9, 5 * NOISE[0], data="stand-in")
    assert b.judge(real, noisy)["high"] == b.judge(real)["high"]


def test_a_ruined_portfolio_counts_as_a_comparison_but_is_not_pooled():
    b = Bench()
    ruined = b.check("a", 0, np.where(np.arange(120) == 119, -0.9, 0))
    ruin(b.records[ruined.left.quantity.portfolios[0]])
    found = b.judge(b.check("a", 6), ruined, needs="all")
    assert (
        found["here"] == {"holds": False, "passed": 1, "of": 2, "effect": pytest.approx(6)}
        and found["ruined"] == 1
    )


def test_a_measure_with_no_known_error_is_at_best_suggestive_and_no_checks_give_no_verdict():
    b = Bench()
    found = b.judge(Check("", b.cell("a", NOISE[0], function=performance.kurtosis), ">", 0.0))
    assert found["verdict"] == "suggestive" and np.isnan(found["p_value"]) and b.judge()["verdict"] == ""


@pytest.mark.parametrize(
    "function",
    [
        performance.mean,
        partial(performance.variance, per="month"),
        performance.volatility,
        call("backtest.performance:sharpe"),
        partial(performance.cer, risk_aversion=30),
    ],
)
def test_a_months_contribution_is_what_leaving_it_out_takes_away(function):
    returns = 0.01 + np.random.default_rng(1).gamma(4, 0.01, 120) - 0.04
    found = contributions(function, record_of(returns)).to_numpy()
    left_out = [
        function(record_of(returns)) - function(record_of(np.delete(returns, at))) for at in range(0, 120, 8)
    ]
    np.testing.assert_allclose(found[::8], left_out, atol=0.06 * np.abs(found).max())


def test_turnover_contributes_at_its_trades_and_days_are_summed_into_months():
    days = pd.DataFrame(
        np.random.default_rng(0).normal(0, 0.01, (70, 2)), pd.bdate_range("2001-01-01", periods=70)
    )
    record = run_backtest(days, "equal-weight", window=5, step=5).records["equal-weight"]
    trades = 12 * 2.1 * record.ledger["turnover"].dropna()
    expected = ((trades - trades.mean()) / len(trades)).groupby(trades.index.month).sum()
    np.testing.assert_allclose(
        contributions(partial(performance.turnover, per="year", half=True), record), expected
    )


def test_the_pooled_test_holds_its_size_and_agrees_with_its_interval():
    errors = np.random.default_rng(0).standard_t(5, (400, 241))
    errors = (errors[:, 1:] + 0.3 * errors[:, :-1]) / 240
    tests = [pooled_test(row.sum(), row - row.mean(), seed=0, draws=499) for row in errors]
    assert 0.025 <= np.mean([test.p_value < 0.05 for test in tests]) <= 0.08
    assert all((test.p_value < 0.05) == (test.low > 0 or test.high < 0) for test in tests)


def test_the_lead_of_a_ruined_portfolio_over_another_is_not_pooled_either():
    b = Bench()
    sound, ruined = b.check("a", 6), b.check("a", -60)
    pair = tuple(cell.quantity.portfolios[0] for cell in ruined.cells)
    gap = replace(ruined.left, quantity=Quantity(float, pair))
    b.values[gap.quantity.key] = -0.6
    ruin(b.records[pair[1]])
    found = b.judge(sound, Check("", gap, ">", 0.0))
    assert (found["ruined"], found["here"]["effect"]) == (1, pytest.approx(6))


def test_comparisons_that_are_significant_on_their_own_are_counted_by_their_side():
    b = Bench()

    def starred(lead, p_value):
        check = b.check("a", lead)
        test = Quantity(float, tuple(cell.quantity.portfolios[0] for cell in check.cells))
        b.values[test.key] = p_value
        return replace(check, left=replace(check.left, test=Cell(check.left.key, test, "probability", 3)))

    checks = [starred(*each) for each in [(1, 0.01), (1, 0.04), (-1, 0.01), (-1, 0.05), (-1, 0.5)]]
    assert b.judge(*checks)["singly"] == [2, 1] and b.judge(*checks, b.check("a", 1))["singly"] is None


def test_what_is_left_out_of_a_claim_is_counted():
    b = Bench()
    undefined = b.check("a", -9)
    b.values[undefined.right.quantity.key] = np.nan
    found = b.judge(b.check("a", 6), undefined, *(b.check("b", -9, data="stand-in") for _ in range(2)))
    assert (found["undefined"], found["left_out"], found["here"]["of"]) == (1, 2, 1)
    assert [each["stand_in"] for each in found["evidence"]] == [False, True, True]
