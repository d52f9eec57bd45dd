"""Claims can fail, and bugs are not explained away."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from netfolio.papers import PAPERS
from netfolio.strategies import classic, constrained, data_driven, inverse_shrinkage
from netfolio.study.exhibits import Cell

SHORT = {"datasets": ["10Ind"], "start": "1985-01", "end": "1999-12"}
SMALL = {
    "kourtis2012": SHORT | {"draws": 19},
    "kourtis2015": SHORT | {"draws": 19},
    "olivares2018": SHORT | {"draws": 19},
    "kirby2012": SHORT
    | {"holdout": 150, "tuning_costs_bp": [50], "effort": 0.02, "prose_risk_aversions": []},
    "ledoit2024": {"stand_in_size": 8, "end": "2001-12", "penalties": [0]},
}
STOCKS = {
    "source": "simulated",
    "simulated_stocks": 15,
    "simulated_start": "1994-12",
    "simulated_end": "2001-12",
}


@pytest.mark.parametrize("name", PAPERS)
@pytest.mark.slow
def test_with_the_method_replaced_by_its_benchmark_no_claim_of_superiority_is_confirmed(
    name, computed, monkeypatch
):
    def as_benchmark(number, check):
        """The benchmark's rule under another label, so that it is walked forward and charged anew."""
        twins = tuple(
            replace(p, label=f"twin of {p.label}", family="twins") for p in check.right.quantity.portfolios
        )
        twin = replace(
            check.left.at(table=f"twin {number}"),
            quantity=replace(check.right.quantity, portfolios=twins),
            test=None,
        )
        return replace(check, left=twin, tested_by=check.test)

    def declare(settings, seed, real=PAPERS[name].declare):
        study, numbers = real(settings, seed), iter(range(10_000))
        claims = [
            replace(claim, checks=[as_benchmark(next(numbers), check) for check in claim.checks])
            for claim in study.claims
            if claim.checks and all(isinstance(c.right, Cell) and c.relation != "<=" for c in claim.checks)
        ]
        return replace(study, claims=claims, tables=[], figures=[], contests=[], extra_cells=[], probes=[])

    monkeypatch.setattr(PAPERS[name], "declare", declare)
    claims = computed(papers=[name], stocks=STOCKS, experiments="none", **{name: SMALL[name]}).claims
    assert len(claims) >= 5 and set(claims["verdict"]) == {"not-confirmed"}


def wrapped(module, name, change):
    real = getattr(module, name)
    return module, name, lambda *given, **options: change(real(*given, **options))


BUGS = {
    "kourtis2012": [
        wrapped(
            classic, "linear_shrinkage", lambda found: (found[0] + 2 * np.diag(found[0].diagonal()), found[1])
        ),
        wrapped(inverse_shrinkage, "one_factor_weights", lambda found: (found[0][::-1], found[1])),
    ],
    "kourtis2015": [
        wrapped(constrained, "_target_mean", lambda target: 0.9 * target),
        wrapped(classic, "normalised", lambda weights: np.roll(weights, 1, axis=-1)),
    ],
    "olivares2018": [wrapped(data_driven, "_objective", lambda terms: (terms[0], -terms[1]))],
}


@pytest.mark.slow
def test_the_misses_that_planted_bugs_cause_are_unexplained(computed, shared, monkeypatch, tmp_path):
    def cells(name, state):
        (tmp_path / name / state).mkdir(parents=True)
        monkeypatch.chdir(tmp_path / name / state)
        config = {"datasets": ["10Ind", "3FF" if name == "kourtis2015" else "6FF"]}
        return computed(papers=[name], data_dirs=[str(shared / "french")], **{name: config}).cells

    causes = []
    for name, bugs in BUGS.items():
        sound = cells(name, "sound")
        with pytest.MonkeyPatch.context() as patch:
            for bug in bugs:
                patch.setattr(*bug)
            faulty = cells(name, "faulty")
        caused = faulty[(sound["verdict"] == "match") & faulty["verdict"].isin(["close", "differs"])]
        assert len(caused) >= 20
        causes += list(caused["cause"])
    assert causes.count("unexplained") >= 0.9 * len(causes), Counter(causes)
