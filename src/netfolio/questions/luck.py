"""Is it luck? The papers' comparisons with 1/N, allowing for how many there are."""

from collections.abc import Sequence
from functools import partial

from netfolio.questions.layout import basis_words, contest_table
from netfolio.questions.settings import QuestionSettings
from netfolio.study import statistics
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Point, Row, Table
from netfolio.study.model import Quantity
from netfolio.study.study import Check, Claim, Contest, Study
from netfolio.values import derive_seed

COUNTS = {
    "strategies": "Strategies",
    "ahead": "At all",
    "ahead_singly": "Singly",
    "ahead_jointly": "Jointly",
    "in_set": "In the set",
}
TESTS = {"single": "Single", "stepdown": "Stepdown", "set": "Set"}


def joint_test(
    contest: Contest, pick: str, block: int | None, draws: int, seed: int, level: float
) -> Quantity:
    shared = derive_seed(seed, "luck", contest.sample.label)
    function = partial(statistics.many_sharpe_ratios, block=block, draws=draws, seed=shared, level=level)
    return Quantity(function, (contest.benchmark, *contest.rivals), cost=contest.cost, pick=pick)


def declare(papers: Sequence[Study], settings: QuestionSettings, seed: int) -> Study:
    test = partial(joint_test, block=settings.block, draws=settings.draws, seed=seed, level=settings.level)

    def count(paper: Study, contest: Contest, name: str) -> Cell:
        key = Key(paper.name, "", contest.sample.label, "", "", name)
        return Cell(key, test(contest, name), unit="count", digits=0)

    def p_values(paper: Study, contest: Contest, position: int) -> list[Cell]:
        """Position -1 is the benchmark, which only the confidence set judges."""
        label = [contest.benchmark, *contest.rivals][position + 1].label
        cells = []
        for name in TESTS if position >= 0 else ["set"]:
            key = Key(paper.name, "", contest.sample.label, label, "", f"p_{name}")
            cells.append(Cell(key, test(contest, f"{name}_{position + 1}"), unit="probability", digits=3))
        return cells

    benchmarks = {contest.benchmark.label for paper in papers for contest in paper.contests}
    naive = "1/N" if benchmarks <= {"1/N", "EW", "equal-weight"} else "the benchmark"
    rows: list[Row | str] = []
    tables, panels, claims = [], [], []
    for paper in (paper for paper in papers if paper.contests):
        contests = paper.contests
        rows.append(f"{paper.title}: {basis_words(contests[0])}")
        rows += [
            Row([c.sample.label], [*(count(paper, c, name) for name in COUNTS), *p_values(paper, c, -1)])
            for c in contests
        ]
        caption = (
            f"P-values for Sharpe ratios {basis_words(contests[0])}. Single and stepdown tests are "
            f"two-sided, against {naive}, so a small value can also mean a worse strategy. A strategy stays "
            "in the confidence set while its value is large."
        )
        cells = partial(p_values, paper)
        tables.append(
            contest_table(f"of-{paper.name}", paper.title, caption, contests, [*TESTS.values()], cells)
        )
        points = [
            Point(c.sample.label, test(c, f"single_{at}"), test(c, f"stepdown_{at}"))
            for c in contests
            for at in range(1, len(c.rivals) + 1)
        ]
        panels.append(
            Panel(
                paper.title,
                "points",
                points,
                "Single p-value",
                "Stepdown p-value",
                "xy",
                reference=settings.level,
            )
        )
        checks = [Check(c.sample.label, count(paper, c, "ahead_jointly"), ">", 0.0) for c in contests]
        text = (
            f"In most datasets of {paper.title}, some strategy beats {naive} after allowing for the number "
            "of tests."
        )
        claims.append(Claim(text, checks, where=f"Sharpe ratios {basis_words(contests[0])}", exact=True))
    caption = (
        f"How many strategies have a higher Sharpe ratio than {naive}: at all, significantly at "
        f"{settings.level:.0%} one at a time, and after the stepdown. Then how many are in the nominal "
        f"{1 - settings.level:.0%} confidence set, and the p-value of {naive} for that set."
    )
    groups = [("", 1), (f"Ahead of {naive}", 3), ("Confidence set", 2)]
    columns = [*COUNTS.values(), f"p of {naive}"]
    summary = Table("summary", "How many leads survive", caption, ["Dataset"], columns, rows, groups)
    caption = (
        "A mark is a strategy on a dataset. Those under the line stay significant when all are tested "
        "together."
    )
    return Study(
        "luck",
        "Is it luck?",
        [
            "Test thirty strategies at 5%, and one or two will pass by chance. The papers test one pair at "
            "a time.",
            "Romano and Wolf's stepdown p-values aim to bound the chance of any false discovery among a "
            "paper's strategies on one dataset. The model confidence set of Hansen, Lunde and Nason keeps "
            "all those that may be the best. Both use the same circular block bootstrap draws. Neither "
            "allows for strategies that were tried and never published. In short samples the set leaves "
            "the best out more often than its level says: docs/replication-notes.md gives the simulations.",
        ],
        tables=[summary, *tables] if rows else [],
        figures=[Figure("p-values", "P-values, singly and jointly", caption, panels, 2)] if panels else [],
        claims=claims,
        role="question",
    )
