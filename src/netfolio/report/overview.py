"""The first page, and the summary that ends a run."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator

import numpy as np

from netfolio.report.document import (
    Block,
    Claims,
    Definitions,
    FigureView,
    Heading,
    Page,
    Paragraph,
    TableView,
    counted,
    in_words,
    text_table,
)
from netfolio.report.names import SCORE_FIGURE
from netfolio.report.study_page import claim_views
from netfolio.report.tables import number
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import fit, rank_correlations, score, sharpe_pairs
from netfolio.scoring.tolerances import UNSCORED
from netfolio.study.exhibits import Link

SCORE_COLUMNS = ["Scored", "Match", "Close", "Differs"]
CLAIM_RULE = (
    "A check compares two numbers, with no test of significance unless the claim says so. A claim holds if "
    "most of its checks pass, or all where it says so. Each page lists its checks."
)
NO_DATA = (
    "No real data of the papers: every dataset is a stand-in, so this run replicates no empirical result."
)
TOLERANCES = [
    ["Sharpe ratio", "0.05 a year, or 0.0144 a month"],
    [
        "Mean, certainty equivalent, alpha",
        "1 percentage point a year, or 5% of the published value if that is more",
    ],
    ["Variance; volatility", "5%; 2.5% of the published value"],
    ["Turnover", "10% of the published value, or 0.002 a month if that is more"],
    ["Factor loading, its error, R²", "0.05"],
    ["p-value", "The same side of 5%, or else within 0.03"],
    ["Analytic tables", "The printed digits"],
    ["Anything else", "10% of the published value"],
]


def link(run: Run, study: str) -> Link:
    return Link(run.title(study), f"{study}.html")


def _lead(run: Run) -> str:
    estimates = score(run.of(*run.papers))
    rebuilt = (
        f"This run rebuilds {counted(len(run.papers), 'paper')} on portfolio choice under trading costs and "
        "estimation error."
    )
    if run.lacks_data:
        formulas = f" Only {estimates.total:,} numbers that follow from formulas are scored."
        return f"{NO_DATA}{formulas * bool(estimates.total)} {rebuilt}"
    if not estimates.total:
        return f"{rebuilt} No number is scored, since none was computed on the paper's own data and settings."
    return (
        f"{rebuilt} Of the {estimates.total:,} published estimates that it can check, "
        f"{estimates.share('match')} match, {estimates.share('close')} are close and "
        f"{estimates.share('differs')} differ."
    )


def _glance(run: Run) -> TableView:
    def facts(*papers: str) -> list[str]:
        datasets = [
            dataset for paper in papers for dataset in run.studies[paper]["datasets"] if dataset["traded"]
        ]
        claims = [claim for paper in papers for claim in run.studies[paper]["claims"]]
        original, held = (
            sum(not dataset["stand_in"] for dataset in datasets),
            sum(claim["here"]["holds"] for claim in claims),
        )
        mark = "°" * any(claim["stand_in"] for claim in claims)
        return [
            *score(run.of(*papers)).columns(),
            f"{original} of {len(datasets)}",
            f"{held} of {len(claims)}{mark}",
        ]

    rows: list[list[str | Link]] = [[link(run, paper), *facts(paper)] for paper in run.papers]
    rows += [["All", *facts(*run.papers)]] * (len(rows) > 1 and not run.lacks_data)
    caption = "Estimates only; p-values are scored below." + " ° Some were judged on stand-in data." * (
        "°" in str(rows[-1][-1])
    )
    return text_table(
        "Scorecard", caption, ["Paper"], [*SCORE_COLUMNS, "Original datasets", "Claims that hold"], rows
    )


def _data_words(run: Run) -> Iterator[Block]:
    datasets = [dataset for study in run.studies.values() for dataset in study["datasets"]]
    vintages = sorted({s["vintage"] for d in datasets for s in d["sources"] if s["vintage"].isdigit()})
    months = [f"{vintage[:4]}-{vintage[4:6]}" for vintage in vintages]
    labels = list(
        dict.fromkeys(
            d["label"]
            for name in run.papers or run.studies
            for d in run.studies[name]["datasets"]
            if d["stand_in"]
        )
    )
    sentences = [f"Kenneth French's files are of vintage {in_words(months)}."] * bool(months)
    sentences += [f"Stand-ins, which are not scored, replace {in_words(labels)}; each page says why."] * bool(
        labels
    )
    sentences += [
        f"{run.title(name)} runs with {study['changes']}."
        for name, study in run.studies.items()
        if study["changes"]
    ]
    if sentences:
        yield Paragraph(" ".join(sentences), "notice")


def sharpe_caption(run: Run) -> str:
    pairs = sharpe_pairs(run.of(*run.papers))
    if not len(pairs):
        return "No Sharpe ratio is scored in this run."
    worst = np.abs(pairs[:, 1] - pairs[:, 0]).argmax()
    whole, rest = (
        "{} and R² is {}".format(*(number(x, 3) for x in fit(each)))
        for each in (pairs, np.delete(pairs, worst, 0))
    )
    return (
        f"All {len(pairs):,} scored Sharpe ratios, annualised; the line is equality. The fitted slope is "
        f"{whole}. Without the largest gap ({number(pairs[worst, 1], 2)} against a published "
        f"{number(pairs[worst, 0], 2)}), the slope is {rest}."
    )


def _details(run: Run) -> Iterator[Block]:
    groups: list[tuple[str | Link, list[str]]] = [(link(run, paper), [paper]) for paper in run.papers]
    groups += [("All", run.papers)] * (len(groups) > 1)
    yield Heading("How closely it matches", "match")
    yield FigureView("Replicated against published Sharpe ratios", sharpe_caption(run), SCORE_FIGURE)
    rows: list = [
        [
            label,
            *(number(value, 3) for value in fit(sharpe_pairs(run.of(*papers)))),
            *score(run.of(*papers), True).columns(),
        ]
        for label, papers in groups
    ]
    yield text_table(
        "Sharpe ratios and p-values",
        "The fit of replicated to published Sharpe ratios, then the score of the p-values.",
        ["Paper"],
        ["Slope", "R²", "P-values scored", *SCORE_COLUMNS[1:]],
        rows,
    )
    rows = [
        [link(run, paper), dataset, str(count), number(value, 3)]
        for paper in run.papers
        for dataset, count, value in rank_correlations(run.of(paper))
    ]
    if rows:
        caption = (
            "Spearman's correlation between published and replicated Sharpe ratios, after costs where the "
            "paper gives those."
        )
        yield text_table(
            "Are the strategies ranked alike?",
            caption,
            ["Paper", "Dataset"],
            ["Ratios", "Rank correlation"],
            rows,
        )
    rows = []
    for label, papers in groups:
        counts = Counter(row.verdict for row in run.of(*papers) if row.published)
        rows.append([label, f"{counts.total():,}", *(f"{counts[verdict]:,}" for verdict in UNSCORED)])
    caption = " ".join(f"{verdict.capitalize()}: {why}." for verdict, why in UNSCORED.items())
    yield text_table(
        "Published numbers that are not scored",
        caption,
        ["Paper"],
        ["Published", *map(str.capitalize, UNSCORED)],
        rows,
    )
    caption = (
        "A number matches within the tolerance, is close within three times it, and otherwise differs. No "
        "tolerance is below half a unit of the last printed digit. They were fixed in advance. A later "
        "vintage of a French file counts as the original."
    )
    yield text_table("The tolerances", caption, ["Metric", "Tolerance"], [], TOLERANCES, prose=True)


def overview_page(run: Run) -> Page:
    blocks: list[Block] = [Paragraph(_lead(run), "lead"), _glance(run)] if run.papers else []
    blocks += _data_words(run)
    if claims := [
        Claims(views, link(run, name))
        for name in run.studies
        if (views := claim_views(run.studies[name]["claims"], False))
    ]:
        blocks += [Heading("Which claims hold", "claims"), Paragraph(CLAIM_RULE, "small"), *claims]
    if others := [name for name in run.studies if name not in run.papers]:
        contents = [
            (link(run, name), f"{counted(len(run.of(name)), 'number')} that no paper printed.")
            for name in others
        ]
        blocks += [Heading("Beyond the papers", "beyond"), Definitions(contents)]
    if run.papers:
        blocks += _details(run)
    return Page("index", "Portfolio choice after costs, rebuilt", blocks)


def _stand_in_lines(run: Run) -> Iterator[str]:
    """No sentence is said twice, so that a run with no data at all stays readable."""
    said: set[str] = set()
    for reason, labels in run.stand_ins(*run.studies).items():
        fresh = [sentence for sentence in re.split(r"(?<=\.) ", reason) if sentence not in said]
        said.update(fresh)
        text = f"Stand-in for {in_words(labels)}: {' '.join(fresh) or 'as above.'}"
        yield textwrap.fill(text, 110, subsequent_indent="  ", break_on_hyphens=False)


def summary_text(run: Run) -> str:
    lines = [f"netfolio, run {run.name}"]
    if run.lacks_data:
        return "\n".join([NO_DATA, *_stand_in_lines(run), f"Report: reports/{run.name}/index.html", ""])
    width = max(len(run.title(name)) for name in run.studies)
    for label, papers in [
        *((run.title(paper), [paper]) for paper in run.papers),
        *[("All", run.papers)] * (len(run.papers) > 1),
    ]:
        found = score(run.of(*papers))
        words = (
            f"{found.share('match')} match, {found.share('close')} close, {found.share('differs')} differ, "
            f"of {found.total:,} estimates"
        )
        lines.append(
            f"  {label:<{width}}  "
            f"{words if found.total else 'nothing scored: other data or settings than in the paper'}"
        )
    return "\n".join([*_stand_in_lines(run), *lines, f"Report: reports/{run.name}/index.html", ""])
