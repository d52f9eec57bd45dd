"""Claims that two portfolios are not significantly different, on returns with a planted difference."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from netfolio import paper as p
from netfolio import run_backtest
from netfolio.backtest import performance
from netfolio.errors import ConfigError
from netfolio.report.claims import claim_views, rule
from netfolio.report.evidence import finding_views
from netfolio.scoring.cells import CellRow
from netfolio.scoring.claims import Judge

DATES = pd.date_range("2000-01-31", periods=242, freq="ME")
NOISE = np.random.default_rng(0).normal(0, 0.01, (8, 240))
NOISE -= NOISE.mean(axis=1, keepdims=True)
MARKET = 0.005 + 4 * NOISE[-1]


def ratio(label, dataset="a", cost=0.0, function=p.sharpe):
    sample = p.Sample(dataset, p.french("10Ind", "1963-07", "2008-12"), p.Schedule(2))
    quantity = p.measure(function, p.Portfolio(label, sample, p.equal_weight), cost)
    return p.Cell(p.Key("1", "", dataset, label, "", "sharpe"), quantity, unit="annual", digits=2)


def alike(dataset="a"):
    naive = ratio("1/N", dataset)
    return p.Check(
        dataset, p.tested(ratio("MIN", dataset), *naive.quantity.portfolios, method="hac"), "~", naive
    )


def judge_of(*leads):
    """On each dataset the rival earns the market, its own noise, and a lead in percent a year."""
    rows, values, records = {}, {}, {}
    checks = [alike(str(at)) for at in range(len(leads))]
    for check, lead, noise in zip(checks, leads, NOISE, strict=False):
        for cell, returns in zip(check.cells, (MARKET + noise + lead / 1200, MARKET), strict=True):
            frame = pd.DataFrame({"A": np.append([0, 0], returns)}, DATES)
            result = run_backtest(frame, "equal-weight", window=2)
            records[cell.quantity.portfolios[0]] = result.records["equal-weight"]
        for cell in (*check.cells, check.test):
            values[cell.quantity.key] = cell.quantity.function(*map(records.get, cell.quantity.portfolios))
            rows[cell.key] = CellRow("p", cell.key, cell.unit, data="original")
    return Judge(rows, values, lambda portfolio, _: records[portfolio]), checks


def judged(*leads, needs="most"):
    judge, checks = judge_of(*leads)
    return judge(p.Claim("They are alike.", checks, needs))


def view_of(claim):
    return claim_views({"claims": [claim], "changes": ""}, with_evidence=True)[0]


def test_no_planted_difference_is_confirmed_with_its_interval_and_a_warning():
    claim = judged(0, 0, 0, needs="all")
    assert (claim["verdict"], claim["here"]["passed"], claim["singly"]) == ("confirmed", 3, None)
    assert claim["low"] < 0 < claim["high"]
    view = view_of(claim)
    assert f"95% interval −{-claim['low']:.3f} to +{claim['high']:.3f}" in view.words
    assert (
        "Mean difference" in view.words
        and "no proof of equality" in view.words
        and "against" not in view.words
    )
    assert view.evidence.lines[0].entries[1].text == f"p = {claim['evidence'][0]['p_value']:.3f}"
    assert "judged the other way round" in rule([claim]).text
    (answer,) = finding_views({"findings": [], "probes": [claim]})
    assert answer.title == "They are alike. No significant difference"


@pytest.mark.parametrize("lead", [6, -6])
def test_a_planted_difference_of_either_sign_reverses_it(lead):
    claim = judged(lead, lead)
    assert (claim["verdict"], claim["here"]["passed"]) == ("reversed", 0)
    # The lead over the market's volatility of about 14% a year.
    assert claim["here"]["effect"] == pytest.approx(lead / 14, rel=0.15)
    assert (claim["low"] > 0) if lead > 0 else (claim["high"] < 0)
    assert "equality" not in view_of(claim).words


def test_differences_that_cancel_in_the_mean_still_fail_the_count():
    claim = judged(6, -6, 0)
    assert (claim["verdict"], claim["here"]["passed"]) == ("not-confirmed", 1) and claim["p_value"] > 0.05


def test_small_differences_that_add_up_hold_by_count_and_are_reversed():
    claim = judged(*[1.2] * 7)
    assert claim["here"]["holds"] and claim["verdict"] == "reversed"
    assert "It holds by count, but the mean difference is significant." in view_of(claim).words


def test_without_a_pooled_test_it_is_only_suggestive():
    judge, (check,) = judge_of(0)
    other = replace(check.right.quantity, function=performance.kurtosis)
    judge = replace(judge, values=judge.values | {other.key: 0.4}, instead={check.right.key: other})
    claim = judge(p.Claim("", [check]))
    assert claim["verdict"] == "suggestive" and "no proof of equality" in view_of(claim).words


def test_the_p_value_must_be_above_5_percent_and_an_undefined_one_is_left_out():
    judge, checks = judge_of(0, 0, 0)
    judge.values |= {c.test.quantity.key: x for c, x in zip(checks, (0.05, 0.051, np.nan), strict=True)}
    claim = judge(p.Claim("", checks))
    assert [check["passes"] for check in claim["evidence"]] == [False, True] and claim["undefined"] == 1


def test_in_print_it_is_judged_by_the_printed_p_value():
    judge, (check,) = judge_of(0)
    for cell, printed, expected in [
        (check.left, "0.5", None),
        (check.right, "0.4", None),
        (check.test, "0.01", 0),
    ]:
        judge.rows[cell.key] = replace(judge.rows[cell.key], published=printed)
        found = judge(p.Claim("", [check]))["published"]
        assert (found and found["passed"]) == expected


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"left": ratio("MIN")}, "needs a p-value"),
        ({"right": ratio("VT")}, "tested against"),
        ({"right": ratio("1/N", cost=0.005)}, "same cost"),
        ({"right": 0.0}, "tested against"),
        ({"relation": ">="}, "must be <, >, <= or ~"),
    ],
)
def test_a_check_whose_test_is_not_of_its_comparison_is_refused(changes, message):
    with pytest.raises(ConfigError, match=message):
        replace(alike(), **changes)


def test_it_goes_with_no_other_relation_and_is_never_exact():
    with pytest.raises(ConfigError, match="Split the claim"):
        p.Claim("", [alike(), replace(alike(), relation=">")])
    with pytest.raises(ConfigError, match="exact"):
        p.Claim("", [alike()], exact=True)


PAPER = """
from netfolio.paper import *

class Settings(Section):
    pass

def declare(settings, seed):
    sample = Sample("10Ind", french("10Ind", "1990-01", "2008-12"), Schedule(120, excess=True))
    naive, timing = Portfolio("1/N", sample, equal_weight), Portfolio("VT", sample, volatility_timing)
    left, right = (
        Cell(Key("1", "", "10Ind", x.label, "", "sharpe"), measure(sharpe, x), "annual", 2)
        for x in (timing, naive)
    )
    claim = Claim("VT is like 1/N.", [Check("10Ind", tested(left, naive, method="hac"), "~", right)])
    return Study(name="alike", title="Alike", introduction=[], claims=[claim])
"""


def test_a_papers_claim_is_judged_by_the_p_value_of_its_cell(computed, tmp_path):
    (tmp_path / "alike.py").write_text(PAPER)
    run = computed(papers=["alike.py"], stages=["page"])
    timing, p_value, naive = run.cells.query("paper == 'alike'")["replicated"]
    assert p_value < 0.05
    assert list(run.claims["effect"]) == pytest.approx([timing - naive])
    page = (tmp_path / "reports/default/alike.html").read_text()
    assert "True in 0 of 1 comparison" in page and f"p = {p_value:.3f}" in page and "other way round" in page
