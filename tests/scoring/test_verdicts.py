"""Each verdict from planted returns; the units of effects; and the qualifiers of a claim."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from netfolio import run_backtest
from netfolio.backtest import performance
from netfolio.errors import ConfigError
from netfolio.paper import Cell, Check, Claim, Key, Portfolio, Quantity, Sample, equal_weight, measure
from netfolio.report.claims import claim_words
from netfolio.report.retests import robustness_blocks
from netfolio.scoring.cells import CellRow
from netfolio.scoring.claims import VERDICTS, Judge, claims_frame
from netfolio.study.statistics import sharpe_gap

DATES = pd.date_range("2000-01-31", periods=122, freq="ME")
NOISE = np.random.default_rng(0).normal(0, 0.01, (2, 120))
NOISE -= NOISE.mean(axis=1, keepdims=True)


class Planted:
    """Leads are in points a year. Their standard error is about 1.1, and the tolerance of a cell is 1."""

    def __init__(self):
        self.rows, self.values, self.records, self.cells = {}, {}, {}, {}

    def add(self, cell, value, printed="", stars=""):
        self.values[cell.quantity.key], self.cells[cell.key] = value, cell
        verdict = "match" if printed else "unpublished"
        self.rows[cell.key] = CellRow(
            "p", cell.key, cell.unit, printed, data="original", verdict=verdict, stars=stars, tolerance=1.0
        )
        return cell

    def cell(self, returns, printed="", function=performance.mean, unit="annual_pct", stars=""):
        portfolio = Portfolio(str(len(self.rows)), Sample("a", float, None), equal_weight)
        cell = Cell(Key("1", "", "a", portfolio.label, "", "x"), measure(function, portfolio), unit, 2)
        frame = pd.DataFrame({"A": np.append([0, 0], returns)}, DATES)
        self.records[portfolio] = run_backtest(frame, "equal-weight", window=2).records["equal-weight"]
        return self.add(cell, cell.quantity.function(self.records[portfolio]), printed, stars)

    def check(self, lead, printed=None, benchmark="", p_value=None, stars=""):
        left = self.cell(
            NOISE[1] + NOISE[0] + lead / 1200, "" if printed is None else str(printed), stars=stars
        )
        right = self.cell(NOISE[1], "" if printed is None else "0")
        if p_value is not None:
            pair = (*left.quantity.portfolios, *right.quantity.portfolios)
            test = Cell(left.key._replace(metric="p_x"), Quantity(float, pair), "probability", 3)
            left = replace(left, test=self.add(test, p_value))
        return Check(f"lead {lead}", left, ">", right, benchmark)

    def judge(self, *checks, cost_of=None, **options):
        def record(portfolio, cost):
            return replace(self.records[portfolio], cost=cost)

        judge = Judge(self.rows, self.values, record, cells=self.cells, cost_of=cost_of)
        return judge(Claim("It leads.", checks, where="abstract", **options))


PLANTS = {
    "confirmed": [(6, 6), (5, 5), (-1, -1)],
    "suggestive": [(1, 1), (1, 1), (-1, -1)],
    "mixed": [(0.5, 0.5), (0.5, 0.5), (-3, -3)],
    "not-confirmed": [(1, 1), (-0.5, -0.5), (-0.5, -0.5)],
    "reversed": [(1, 1), (-8, -8), (-8, -8)],
    "not-reproduced": [(1, 1), (-8, 2), (-8, -8)],
}


@pytest.mark.parametrize("verdict", VERDICTS)
def test_each_verdict_is_reached_from_planted_returns(verdict):
    planted = Planted()
    found = planted.judge(*(planted.check(*pair) for pair in PLANTS[verdict]))
    assert found["verdict"] == verdict
    assert found["here"]["effect"] == pytest.approx(np.mean([lead for lead, _ in PLANTS[verdict]]))


def test_a_claim_that_fails_on_numbers_that_match_is_not_excused():
    planted = Planted()
    found = planted.judge(planted.check(4, 4), planted.check(-0.3, 0.3), needs="all")
    assert (found["verdict"], found["exceptions"]) == ("not-confirmed", ["lead -0.3"])
    assert found["published"]["holds"]


def test_a_failure_is_called_possibly_ours_only_where_the_paper_does_not_share_it():
    planted = Planted()

    def words(*plants):
        return claim_words(planted.judge(*(planted.check(*pair) for pair in plants), needs="all"))

    assert "may be ours" in words((4, 4), (-0.3, 0.3))
    assert "may be ours" in words((0.2, -0.2), (-0.3, 0.3))
    assert "may be ours" not in words((4, 4), (-0.3, -0.3))
    assert "may be ours" not in words((4, 4), (0.3, 0.3))


def test_a_claim_that_fails_in_print_on_data_that_we_lack_says_what_its_verdict_covers():
    planted = Planted()
    rebuilt, lacking = planted.check(6, 6), planted.check(6, -1)
    key = lacking.left.key
    planted.rows[key] = replace(planted.rows[key], data="stand-in")
    found = planted.judge(rebuilt, lacking, needs="all")
    assert found["verdict"] == "confirmed" and "only the data that we could rebuild" in claim_words(found)
    assert "could rebuild" not in claim_words(planted.judge(rebuilt, needs="all"))


def test_a_robustness_check_is_not_borne_out_by_claims_that_never_held():
    planted = Planted()
    failed = planted.judge(planted.check(-1))
    check = {"title": "A", "where": "B", "text": "C", "datasets": [], "lacking": []}
    check |= dict.fromkeys(("held", "still_hold", "still_confirmed", "still_ahead", "reversed"), 0)
    check["claims"] = [failed | {"then": {"verdict": failed["verdict"], **failed["here"]}}]
    page = repr(list(robustness_blocks({"robustness": [check]})))
    assert "none to bear out" in page and "Borne out" not in page


def test_the_new_columns_of_claims_csv():
    planted = Planted()
    plants = ([(6, 6), (5, 5), (-1, -1)], [(6, -1)], [(6, None)])
    claims = [planted.judge(*(planted.check(*pair) for pair in plant)) for plant in plants]
    frame = claims_frame({"p": {"claims": claims}})
    assert list(frame.columns[8:]) == ["in_print", "holding", "comparisons", "unit", "where"]
    assert frame.iloc[0, 8:].tolist() == ["yes", 2, 3, "% a year", "abstract"]
    assert frame["in_print"].tolist() == ["yes", "no", ""]


def test_numbers_that_are_printed_alike_decide_nothing():
    planted = Planted()
    found = planted.judge(planted.check(6, 6), planted.check(0.1, 0), needs="all")
    assert (found["published"]["holds"], found["published"]["of"], found["ties"]) == (True, 1, 1)


def test_weak_benchmarks_do_not_outvote_a_strong_one():
    planted = Planted()
    weak = [planted.check(9, benchmark=name) for name in "ab"]
    lost = planted.judge(*weak, planted.check(-1, benchmark="c"))
    assert (lost["verdict"], lost["exceptions"], lost["here"]["passed"]) == (
        "not-confirmed",
        ["c"],
        2,
    )
    narrow = planted.judge(*weak, planted.check(0.5, benchmark="c"))
    assert (narrow["verdict"], narrow["strongest"]) == ("suggestive", "c")
    assert narrow["here"]["effect"] == pytest.approx(0.5) and narrow["low"] < 0


def test_significantly_counts_only_significant_comparisons_and_reads_printed_stars():
    planted = Planted()
    checks = [planted.check(6, 6, p_value=p, stars=s) for p, s in ((0.01, "3"), (0.07, "2"), (0.5, "1"))]
    found = planted.judge(*checks, significant_at=0.05)
    assert (found["verdict"], found["here"]["passed"], found["published"]["passed"]) == (
        "not-confirmed",
        1,
        2,
    )
    assert planted.judge(*checks, significant_at=0.1)["verdict"] == "confirmed"
    with pytest.raises(ConfigError, match="needs a p-value"):
        Claim("", [planted.check(6)], significant_at=0.05)


def test_a_standard_error_serves_as_the_test():
    planted = Planted()
    alpha = planted.cell(NOISE[0] + 4 / 1200, "4")
    error = Cell(alpha.key._replace(metric="se_x"), Quantity(float), "annual_pct", 2)
    check = Check("", alpha, ">", 0.0, tested_by=planted.add(error, 0.02, "2.1"))
    found = planted.judge(check, significant_at=0.05)
    assert found["evidence"][0]["p_value"] == pytest.approx(0.0455, abs=1e-4)
    assert found["here"]["holds"] and not found["published"]["holds"]


@pytest.mark.parametrize(
    ("function", "unit", "expected", "named"),
    [
        (performance.mean, "monthly", 12.0, "% a year"),
        (partial(performance.cer, risk_aversion=0), "monthly_pct", 12.0, "% a year"),
        (
            performance.sharpe,
            "monthly_pct",
            12**0.5 * 0.01 / (2 * NOISE[0].std(ddof=1)),
            "Sharpe ratio a year",
        ),
        (performance.variance, "monthly_pct", 100 * np.log(4), "log ratio, %"),
    ],
)
def test_effects_are_in_units_a_year_or_log_ratios(function, unit, expected, named):
    planted = Planted()
    left, right = (planted.cell(x, function=function, unit=unit) for x in (2 * NOISE[0] + 0.01, NOISE[0]))
    found = planted.judge(Check("", left, ">", right))
    assert (found["here"]["effect"], found["effect_unit"]) == (pytest.approx(expected), named)


def test_the_interval_of_a_log_ratio_of_variances_has_the_textbook_width():
    """For independent normal returns, each logarithm has a variance of 2 / T."""
    planted = Planted()
    left, right = (planted.cell(x, function=performance.variance) for x in (5 * NOISE[0], NOISE[1]))
    found = planted.judge(Check("", left, ">", right))
    assert found["high"] - found["here"]["effect"] == pytest.approx(196 * (4 / 120) ** 0.5, rel=0.25)


def test_a_portfolio_that_is_ruined_only_after_costs_is_not_pooled_before_them():
    planted = Planted()
    sound, wild = planted.check(6), planted.check(12)
    ledger = planted.records[wild.left.quantity.portfolios[0]].ledger
    ledger.loc[ledger.index[5], "turnover"] = 200.0
    assert planted.judge(sound, wild)["here"]["effect"] == pytest.approx(9)
    found = planted.judge(sound, wild, cost_of=lambda _: 0.01)
    assert (found["here"]["effect"], found["here"]["of"], found["ruined"]) == (pytest.approx(6), 2, 1)


def test_a_gap_is_counted_in_print_from_its_two_printed_sharpe_ratios():
    planted = Planted()
    pair = [
        planted.cell(NOISE[at], text, performance.sharpe, "annual") for at, text in enumerate(("0.9", "0.5"))
    ]
    quantity = Quantity(sharpe_gap, tuple(cell.quantity.portfolios[0] for cell in pair))
    gap = planted.add(Cell(Key("2", "", "a", "", "", "sharpe_gap"), quantity, "annual", 2), 0.1)
    assert planted.judge(Check("", gap, ">", 0.0))["published"]["effect"] == pytest.approx(0.4)


def test_what_stands_beside_a_claim_is_judged_but_leaves_its_verdict_alone():
    planted = Planted()
    found = planted.judge(planted.check(6), beside=[Claim("After costs", [planted.check(-6)])])
    assert (found["verdict"], found["beside"][0]["verdict"]) == ("confirmed", "reversed")


def test_a_portfolio_that_never_trades_favours_a_claim_of_less_turnover():
    planted = Planted()
    left, right = (planted.cell(NOISE[0], function=performance.turnover, unit="monthly") for _ in range(2))
    planted.values |= {left.quantity.key: 0.0, right.quantity.key: 0.01}
    found = planted.judge(Check("", left, "<", right), exact=True)
    assert (found["here"]["effect"], found["floored"]) == (pytest.approx(100 * np.log(100)), 1)
