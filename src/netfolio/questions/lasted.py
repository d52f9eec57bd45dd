"""Did it last? The papers' strategies on the years since their samples ended."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from netfolio.data.french.datasets import FrenchData
from netfolio.questions.layout import basis_words, contest_table
from netfolio.questions.settings import QuestionSettings
from netfolio.study import statistics
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Point, Row, Table
from netfolio.study.measures import STARS, tested
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.samples import months_later
from netfolio.study.study import Check, Claim, Contest, Note, Study
from netfolio.values import derive_seed

PRECISION = (
    ("Months", "months", 0),
    ("Least standard error", "se_min", 2),
    ("Median standard error", "se_median", 2),
    ("Greatest standard error", "se_max", 2),
)


def _end(sample: Sample) -> str:
    """Empty unless the sample is of French's files and stops before they do."""
    return (isinstance(sample.source, FrenchData) and sample.source.end) or ""


def _since(portfolio: Portfolio) -> Portfolio:
    sample: Sample = portfolio.sample
    first = months_later(_end(sample), 1)
    assert isinstance(sample.source, FrenchData)
    newest = replace(sample.source, vintage="newest", end=None)
    later = Sample(
        f"{sample.label} since {first}", newest, replace(sample.schedule, first=first), sample.timing
    )
    return replace(portfolio, sample=later)


def _exhibits(
    paper: Study, contests: Sequence[Contest], settings: QuestionSettings, seed: int
) -> tuple[Table, Panel, Claim]:
    def cells(contest: Contest, position: int) -> tuple[Cell, Cell]:
        rival, gap = contest.rivals[position], statistics.sharpe_gap
        key = Key(paper.name, "", contest.sample.label, rival.label, "period=paper", "sharpe_gap")
        then = Cell(
            key, Quantity(gap, (rival, contest.benchmark), cost=contest.cost), unit="annual", digits=2
        )
        quantity = Quantity(gap, (_since(rival), _since(contest.benchmark)), cost=contest.cost)
        since = Cell(key._replace(setting="period=since"), quantity, unit="annual", digits=2)
        shared = derive_seed(seed, "lasted", contest.sample.label)
        return then, tested(
            since,
            quantity.portfolios[1],
            method="circular",
            block=settings.block,
            draws=settings.draws,
            seed=shared,
        )

    def precision(contest: Contest, name: str, period: str, digits: int) -> Cell:
        members = (contest.benchmark, *contest.rivals)
        members = tuple(map(_since, members)) if period == "since" else members
        quantity = Quantity(statistics.precision, members, cost=contest.cost, pick=name)
        key = Key(paper.name, "", contest.sample.label, "", f"period={period}", name)
        return Cell(key, quantity, "annual" if digits else "count", digits)

    footer: list[Row | str] = ["What the samples can show"]
    for heading, name, digits in PRECISION:
        columns = product(contests, ("paper", "since"))
        footer.append(
            Row([heading], [precision(contest, name, period, digits) for contest, period in columns])
        )
    caption = (
        f"Annualised Sharpe ratio less that of 1/N, {basis_words(contests[0])}, in the paper's sample and "
        f"since. {STARS} Standard errors are those of the leads, which differ from one strategy to another."
    )
    pairs = [(contest, cells(contest, at)) for contest in contests for at in range(len(contest.rivals))]
    points = [Point(contest.sample.label, then.quantity, since.quantity) for contest, (then, since) in pairs]
    baselines = {p.label for group in contests[0].baselines for p in contests[0].groups.get(group, ())}
    proposed = [since for _, (_, since) in pairs if since.key.strategy not in baselines]
    checks = [Check(f"{cell.key.dataset}, {cell.key.strategy}", cell, ">", 0.0) for cell in proposed]
    return (
        contest_table(f"of-{paper.name}", paper.title, caption, contests, ["Then", "Since"], cells, footer),
        Panel(
            paper.title, "points", points, "Lead in the paper's sample", "Lead since", reference="diagonal"
        ),
        Claim(
            f"Most strategies proposed by {paper.title} have led 1/N since.",
            checks,
            where=f"Sharpe ratios {basis_words(contests[0])}",
        ),
    )


def declare(papers: Sequence[Study], settings: QuestionSettings, seed: int) -> Study:
    french = [(paper, [contest for contest in paper.contests if _end(contest.sample)]) for paper in papers]
    parts = [_exhibits(paper, contests, settings, seed) for paper, contests in french if contests]
    caption = (
        "A mark is a strategy on a dataset: its Sharpe ratio less that of 1/N. Below the diagonal, the lead "
        "has shrunk."
    )
    panels = [panel for _, panel, _ in parts]
    return Study(
        "lasted",
        "Did it last?",
        [
            "The papers' samples ended years ago. Here their strategies run on, with the same settings, "
            "from the month after each sample's end to the end of the newest French file at hand.",
            "A short sample proves little. Compare each lead with the standard errors at the foot of its "
            "table: a real lead of less than two of them will more often than not be missed by a 5% test, so "
            "no star is not evidence that it has gone.",
        ],
        tables=[table for table, _, _ in parts],
        figures=[Figure("leads", "The lead over 1/N, then and since", caption, panels, 2)] if panels else [],
        role="question",
        claims=[claim for _, _, claim in parts],
        notes=[
            Note(
                "A fresh start",
                "Each portfolio starts anew in the first month, free of cost, from the history up to then.",
            ),
            Note("Single stocks are left out", "Only samples made of French's files are continued."),
        ],
    )
