import pytest

from netfolio.estimators.estimation_risk import mean_variance_cost, min_variance_cost, variance_increase
from netfolio.papers import bundled, load_paper, published_file
from netfolio.scoring.cells import read_published


@pytest.mark.parametrize("name", bundled())
def test_every_published_number_has_a_cell_in_its_unit(name):
    paper = load_paper(name)
    cells = paper.declare(paper.Settings(), 0).cells
    published = {key: row["unit"] for key, row in read_published(published_file(name)).items()}
    assert published and {key: cells[key].unit for key in published} == published


def analytic(table, strategy):
    for key, row in read_published(published_file("kourtis2012")).items():
        if (key.table, key.strategy) == (table, strategy):
            yield (
                {k: float(v) for k, v in (pair.split("=") for pair in key.setting.split(";"))},
                float(row["value"]),
            )


def test_the_formulas_give_the_printed_tables():
    wrong = [
        printed
        for s, printed in analytic("1", "GMV")
        if abs(100 * variance_increase(s["N"], s["T"]) - printed) > 0.005
    ]
    assert wrong == [11.22]
    for s, printed in analytic("2", "MEAN"):
        assert 100 * mean_variance_cost(s["N"], s["T"], s["sr"]) == pytest.approx(printed, abs=0.005)


def test_the_misprints_follow_from_one_transformation():
    """The proof that docs/replication-notes.md describes. Headings are (mean in percent, risk aversion)."""

    def cost(s, t, mean, gamma, quartered):
        share = min_variance_cost(s["N"], t, s["sr"], mean / 1200, gamma)
        return 1 - (1 - share) / 4 if quartered else share

    second, third = list(analytic("2", "GMV")), list(analytic("3", "MEAN"))
    assert (len(second), len(third)) == (88, 32)
    for s, printed in second:
        gamma = {5: 1, 10: 3}[s["mu_pct"]]
        assert 100 * cost(s, s["T"], 5, gamma, s["gamma"] == 1) == pytest.approx(printed, abs=0.005)
    for s, printed in third:
        mean, gamma = {1: 5, 3: 10}[s["gamma"]], {5: 1, 10: 3}[s["mu_pct"]]
        ahead = [
            mean_variance_cost(s["N"], t, s["sr"]) < cost(s, t, mean, gamma, True)
            for t in (printed - 1, printed)
        ]
        assert ahead == [False, True]
