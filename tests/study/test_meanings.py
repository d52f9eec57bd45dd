"""A cell's unit and its test mean what they say, on an author's own file."""

import pandas as pd
import pytest

import netfolio
from netfolio import paper
from netfolio.errors import ConfigError
from netfolio.paper import Cell, Key, Portfolio, Sample, Schedule, measure

PAPER = """
from pathlib import Path
from netfolio.paper import *

class Settings(Section):
    pass

def declare(settings, seed):
    source = own_file(Path(__file__).with_name("mine.csv"), units="percent", risk_free="D")
    sample = Sample("Mine", source, Schedule(24, excess=True))
    naive, least = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)

    def cell(name, function, unit, **options):
        return Cell(Key("1", "", "Mine", "MIN", unit, name), measure(function, least, **options), unit, 4)

    units = ("monthly", "annual_pct")
    cells = [cell(f.__name__, f, unit) for f in (mean, sharpe, turnover) for unit in units]
    cells += [tested(cell(f.__name__, f, "annual"), naive, method="hac") for f in (mean, variance, sharpe)]
    cells.append(tested(cell("cer", cer, "annual", risk_aversion=10), naive, method="hac"))
    cells.append(tested(cell("total", variance, "annual", excess=False), naive, method="hac"))
    return Study("mine", "Mine", [], tables=[Table("1", "", "", [""], [""], [Row([""], [c]) for c in cells])])
"""


@pytest.fixture
def mine(computed, tmp_path, simulated):
    returns = simulated()
    returns["D"] = 0.002 + returns["D"].abs() / 20
    (tmp_path / "paper").mkdir()
    (100 * returns).to_csv(tmp_path / "paper/mine.csv")
    (tmp_path / "paper/mine.py").write_text(PAPER)
    cells = computed(papers=["paper/mine.py"]).cells.query("paper == 'mine'")
    result = netfolio.run_backtest(returns, ["min-variance", "equal-weight"], window=24, risk_free="D")
    return cells.set_index(["metric", "setting"])["replicated"], result, returns["D"][24:]


def test_the_unit_sets_the_span(mine):
    cells, result, rate = mine
    excess, trades = result.returns["min-variance"] - rate, result.turnover["min-variance"].mean()
    monthly = pd.Series({"mean": excess.mean(), "sharpe": excess.mean() / excess.std(), "turnover": trades})
    for metric, a_year in (("mean", 12), ("sharpe", 12**0.5), ("turnover", 12)):
        assert cells[metric, "monthly"] == pytest.approx(monthly[metric])
        assert cells[metric, "annual_pct"] == pytest.approx(100 * a_year * monthly[metric])


def test_stars_test_what_the_cell_holds(mine):
    cells, result, rate = mine
    for metric, statistic, risk_aversion, less in (
        ("sharpe", "sharpe", 3, rate),
        ("variance", "variance", 3, rate),
        ("total", "variance", 3, 0),
        ("mean", "cer", 0, rate),
        ("cer", "cer", 10, rate),
    ):
        pair = (result.returns[name] - less for name in result.returns)
        expected = netfolio.compare_performance(*pair, statistic, "hac", risk_aversion=risk_aversion)
        assert cells[f"p_{metric}", "annual"] == pytest.approx(expected.p_value), metric


HELD = Portfolio("MIN", Sample("", paper.french("10Ind", "1970-01", None), Schedule(60)), paper.min_variance)


def cell(function, unit="annual", factor=1.0, **options):
    return Cell(Key("1", "", "", "", "", "x"), measure(function, HELD, **options), unit, 2, factor=factor)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: cell(paper.mean, "annual", per="month"), "per='month'"),
        (lambda: cell(paper.sharpe, "daily"), "annual or monthly"),
        (lambda: cell(paper.mean, "percent"), "end the unit in pct"),
        (lambda: paper.tested(cell(paper.turnover), HELD, method="hac"), "no test of x"),
        (lambda: paper.tested(cell(len), HELD, method="hac"), "say with of="),
        (lambda: paper.tested(cell(paper.variance), HELD, method="hac", of="sharpe"), "cannot be of="),
        (lambda: paper.tested(cell(paper.variance), HELD, method="gmm"), "one of sharpe"),
        (lambda: paper.tested(cell(paper.sharpe), HELD, method="t"), "method must be"),
        (lambda: paper.tested(cell(paper.mean), HELD, method="hac", risk_aversion=3), "aversion of 0"),
        (lambda: paper.Check("", cell(paper.mean), ">", cell(paper.mean, "monthly")), "two units"),
        (lambda: measure(paper.mean, HELD, 50), "50 bp is 0.005"),
        (lambda: paper.own_file("absent.csv"), "no file absent.csv"),
        (lambda: paper.own_file(__file__, unit="prices"), "Did you mean units"),
        (lambda: paper.own_file(__file__, units="furlongs"), "units: Input should be"),
    ],
)
def test_what_cannot_be_meant_is_refused(make, words):
    with pytest.raises(ConfigError, match=words):
        make()


def test_an_authors_own_factor_is_not_applied_twice():
    assert cell(paper.mean, "monthly", factor=1 / 12).quantity == measure(paper.mean, HELD)
