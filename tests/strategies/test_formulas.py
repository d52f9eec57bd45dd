"""Every strategy is explained, in LaTeX that both the browser and pdflatex can set."""

import re
import shutil
import subprocess
from functools import partial
from xml.etree import ElementTree

import pytest

from netfolio.catalogue import CATALOGUE, rule_for, sources_of
from netfolio.paper import Portfolio, Sample, Schedule, french, min_variance, stabilised, tangency
from netfolio.papers import PAPERS
from netfolio.pipeline.code import source_files
from netfolio.recipe import call
from netfolio.references import cite
from netfolio.report import render
from netfolio.report.document import Page
from netfolio.report.mathematics import mathml
from netfolio.report.strategies import formulas_of
from netfolio.strategies.formulas import explain, notation

SAMPLE = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
VARIATIONS = {"kourtis2015": {"riskless": True}, "olivares2018": {"choose_cost_type": True}}


@pytest.fixture(scope="module")
def everything():
    """The papers' portfolios, the catalogue's, and one with each estimator."""
    portfolios = [Portfolio(name, SAMPLE, entry.rule) for name, entry in CATALOGUE.items()]
    for name, paper in PAPERS.items():
        for settings in ({}, VARIATIONS.get(name, {})):
            portfolios += paper.declare(paper.Settings(**settings), 0).portfolios
    for covariance, mean in [("ledoit-wolf", "equal"), ("ledoit-wolf-factor", "bayes-stein")]:
        rule = rule_for("tangency", 0, covariance=covariance, mean=mean, min_weight=0, max_weight=0.2)
        portfolios.append(Portfolio(covariance, SAMPLE, rule))
    return formulas_of(portfolios)


def titles(rule):
    return [part.title for part in explain(rule)]


def test_every_strategy_has_a_formula_an_intuition_and_a_source(everything):
    bare = {part.title for part in everything.parts if not (part.formulas and part.source)}
    assert bare == {"An index", "A rolling window", "Equal means", "Bounds on the weights"}
    assert all(part.intuition.endswith(".") and "$" not in part.intuition for part in everything.parts)


@pytest.mark.parametrize("name", CATALOGUE)
def test_an_explanation_cites_the_origin_that_the_bibliography_gives(name):
    cited = " ".join(part.source for part in explain(CATALOGUE[name].rule))
    origins = [key for key in sources_of(name) if key not in PAPERS] or sources_of(name)
    if name.startswith("min-variance-long-"):
        origins = ["olivares2018"]
    assert all(cite(key) in cited for key in origins)


def test_the_converter_knows_every_command(everything):
    texts = [everything.notation, *(part.where for part in everything.parts)]
    assert all(text.count("$") % 2 == 0 and "\\" not in "".join(text.split("$")[::2]) for text in texts)
    inline = [piece for text in texts for piece in text.split("$")[1::2]]
    for formula in [*inline, *(line for part in everything.parts for line in part.formulas)]:
        assert "\\" not in "".join(ElementTree.fromstring(mathml(formula)).itertext()), formula


@pytest.mark.slow
def test_pdflatex_sets_every_formula_within_the_page(everything, need, tmp_path):
    need(shutil.which("pdflatex"), "pdflatex is absent")
    (tmp_path / "all.tex").write_text(render.report_tex([Page("all", "All", [everything])], "all"), "utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "all"], cwd=tmp_path, capture_output=True, input=b"")
    assert done.returncode == 0 and b"Overfull \\hbox" not in done.stdout, done.stdout.decode()[-2000:]


def test_an_explanation_follows_the_options():
    rule = rule_for("stable2-mean-variance-long", 0, risk_aversion=7, covariance="qis", max_weight=0.2)
    objective, estimator, bounds, stable = explain(rule)
    assert objective.values == {r"\gamma": 7} and r"w \ge 0" in objective.formulas[1]
    assert "QIS" in estimator.title and bounds.formulas == (r"|w_i| \le 0.2",)
    assert stable.title == "Stable version (2)"
    assert titles(call("strategies.classic:tangency")) == titles(tangency) == ["Tangency portfolio"]


def test_the_notation_has_only_the_symbols_in_use():
    symbols = re.findall(r"\$(.*?)\$", notation(explain(min_variance)))
    assert symbols == ["w", r"\Sigma", r"\mathbf{1}"]


def test_a_page_explains_a_part_once_with_its_labels_and_values():
    rules = {
        "TP": tangency,
        "Stable TP": partial(stabilised, strategy=tangency),
        "Bold": rule_for("kan-zhou", 0, risk_aversion=1),
        "Shy": rule_for("kan-zhou", 0, risk_aversion=10),
    }
    parts = formulas_of([Portfolio(label, SAMPLE, rule) for label, rule in rules.items()]).parts
    assert [part.labels for part in parts] == ["TP; and variants", "Bold; Shy", "Stable TP"]
    assert parts[1].where.endswith(r"Here $\gamma$ = 1 and 10.")


def test_a_users_docstring_stays_text():
    def rule(window, held):
        r"""Costs $\input{x}$ <i>little</i>."""

    page = Page("own", "Own", [formulas_of([Portfolio("Mine", SAMPLE, rule)])])
    assert r"Costs $\input{x}$ &lt;i&gt;little" in render.html(page)
    assert r"Costs \$\textbackslash{}input" in render.report_tex([page], "own")


def test_no_backtest_depends_on_the_wording():
    files, _ = source_files(entry.rule for entry in CATALOGUE.values())
    assert files and not [file for file in files if "formulas" in file]
