"""A small paper and its finished run, both made by hand. Nothing is computed."""

import html
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from netfolio import paper as p
from netfolio.scoring.cells import CellRow
from netfolio.scoring.run import Run

SAMPLE = p.Sample("10Ind", p.french("10Ind", "1963-07", "2008-12"), p.Schedule(120))
NAIVE = p.Portfolio("1/N", SAMPLE, p.equal_weight)
DATASET = {
    "key": SAMPLE.key,
    "label": "10Ind",
    "traded": True,
    "assets": 10,
    "dates": ["1963-07-31", "2008-12-31"],
    "first": "1973-07-31",
    "risk_free": True,
    "sources": [{"name": "10_Industry_Portfolios", "vintage": "201309", "sha256": "0123456789abcdef" * 4}],
    "stand_in": "",
    "notes": [],
}
CLAIM = {
    "text": "MIN beats 1/N.",
    "where": "abstract",
    "needs": "most",
    "exact": False,
    "verdict": "confirmed",
    "low": 0.05,
    "high": 0.35,
    "p_value": 0.012,
    "here": {"holds": True, "passed": 1, "of": 1, "effect": 0.2},
    "published": {"holds": True, "passed": 1, "of": 1, "effect": 0.28},
    "metric": "sharpe",
    "unit": "annual",
    "effect_unit": "Sharpe ratio a year",
    "digits": 2,
    "stand_in": False,
    "datasets": ["10Ind"],
    "ruined": 0,
    "singly": None,
    "evidence": [
        {"label": "10Ind", "left": 0.6, "relation": ">", "right": 0.4, "passes": True}
        | {"printed": [0.7, 0.42], "stand_in": False, "ruined": False}
    ],
}


def ratio(label):
    key = p.Key("1", "", "10Ind", label, "", "sharpe")
    return p.Cell(
        key, p.measure(p.sharpe, p.Portfolio(label, SAMPLE, p.equal_weight)), unit="annual", digits=2
    )


def row_of(cell, value, **more):
    usual = {"data": "original", "verdict": "unpublished", "digits": cell.digits, "tolerance": 0.05}
    return CellRow("doe", cell.key, cell.unit, replicated=value, declared=cell.key.setting, **usual | more)


@pytest.fixture
def made():
    """1/N matches; MIN is close and has two stars; TAN differs and is ruined; NC is undefined."""
    naive, least, tangent, bounded = map(ratio, ["1/N", "MIN", "TAN", "NC"])
    least = p.tested(least, NAIVE, method="hac")
    body = [p.Row([cell.key.strategy], [cell]) for cell in (naive, least, tangent, bounded)]
    table = p.Table(
        "1", "Ratios", "Annual.", stub=["Rule"], columns=["Sharpe"], rows=["Panel A", *body], best=[0]
    )
    study = p.Study(
        name="doe",
        title="Doe and Roe (2030)",
        introduction=["The lead."],
        tables=[table],
        figures=[p.wealth_figure([NAIVE], 0.005)],
        notes=[p.Note("Costs", "The first trade is free.")],
    )
    rows = [
        row_of(naive, 0.4, published="0.42", verdict="match"),
        row_of(least, 0.6, published="0.700", verdict="close", stars="3", cause="unexplained", move=1.5),
        row_of(least.test, 0.012),
        row_of(tangent, -0.1, published="0.20", verdict="differs", ruined=True, cause="ruin"),
        row_of(bounded, np.nan, undefined="Strategy NC, with data up to 1980-01: no solution."),
    ]
    about = {
        "title": study.title,
        "paper": True,
        "changes": "",
        "differences": [],
        "datasets": [dict(DATASET)],
    }
    about |= {"claims": [dict(CLAIM)], "probes": [], "findings": [], "experiments": [], "fallbacks": []}
    run = Run({"name": "mine", "seed": 7, "sweep": {}}, {"doe": about}, rows)

    def change(at, **fields):
        rows[at] = replace(rows[at], **fields)

    return SimpleNamespace(study=study, table=table, run=run, about=about, change=change)


@pytest.fixture(scope="session")
def text_of():
    """What a reader sees of a page, with a bar before each cell of a table."""

    def text(source):
        body = re.sub(r"<t[dh]\b[^>]*>", " | ", source.partition("<main>")[2])
        return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())

    return text
