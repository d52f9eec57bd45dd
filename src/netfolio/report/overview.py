"""The first page, and the summary that ends a run."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netfolio.prose import counted, joined
from netfolio.report.document import (
    Block,
    Claims,
    Definitions,
    FigureView,
    Findings,
    Heading,
    Page,
    Paragraph,
    TableView,
    text_table,
)
from netfolio.report.evidence import RULE, claim_views, finding_views, verdict_words
from netfolio.report.names import SCORE_FIGURE
from netfolio.report.study_page import difference_blocks
from netfolio.report.tables import number
from netfolio.scoring.claims import VERDICTS
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import (
    at_half_tolerance,
    by_chance,
    fit,
    misses_words,
    near_p_values,
    rank_correlations,
    score,
    sharpe_pairs,
    unexplained,
)
from netfolio.scoring.tolerances import UNSCORED
from netfolio.study.exhibits import Link

SCORE_COLUMNS = ["Scored", "Match", "Close", "Differs"]
NO_DATA = (
    "No real data of the papers: every dataset is a stand-in, so this run replicates no empirical result."
)
IN_SAMPLE = (
    "The share that matches is not out of sample. Where a paper is silent, or its tables contradict its "
    "text, the default is the reading that fits its tables."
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


def _changed(run: Run) -> list[str]:
    return [run.title(paper) for paper in run.papers if run.studies[paper]["changes"]]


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
    rows, verdicts = run.of(*run.papers), _verdicts(run, *run.papers)
    tallies = [f"{verdicts[each]} {verdict_words(each)}" for each in VERDICTS]
    basis = "real data, under this run's own settings" if _changed(run) else "original data"
    claims = f" Of the {counted(verdicts.total(), 'claim')} judged on {basis}: {joined(tallies)}."
    misses = f" The others: {misses_words(rows)}." * (estimates.total > estimates.counts["match"])
    return (
        f"{rebuilt} Of the {counted(estimates.total, 'published estimate')} that it can check, "
        f"{estimates.share('match')} match.{misses}{claims * bool(verdicts)}"
    )


def _verdicts(run: Run, *papers: str, stand_in: bool = False) -> Counter[str]:
    claims = (claim for paper in papers for claim in run.studies[paper]["claims"] if claim["verdict"])
    return Counter(claim["verdict"] for claim in claims if claim["stand_in"] == stand_in)


def _groups(run: Run) -> list[tuple[str | Link, list[str]]]:
    each: list[tuple[str | Link, list[str]]] = [(link(run, paper), [paper]) for paper in run.papers]
    return each + [("All", run.papers)] * (len(each) > 1 and not run.lacks_data)


def _glance(run: Run) -> TableView:
    def facts(*papers: str) -> list[str]:
        real, other = (_verdicts(run, *papers, stand_in=flag) for flag in (False, True))
        counts = [
            " + ".join([str(real[v])] * bool(real[v]) + [f"{other[v]}°"] * bool(other[v])) or "0"
            for v in VERDICTS
        ]
        found = score(rows := run.of(*papers))
        return [
            f"{found.total:,}",
            found.share("match"),
            str(unexplained(rows)) if found.total else "–",
            *counts,
        ]

    marked = bool(_verdicts(run, *run.papers, stand_in=True))
    caption = "Estimates, then the papers' own claims." + " ° Judged on stand-in data." * marked
    if changed := _changed(run):
        caption += f" For {joined(changed)}, the datasets, strategies or settings are not all the paper's."
    columns = ["Scored", "Match", "Unexplained", *(verdict_words(each).capitalize() for each in VERDICTS)]
    return text_table(
        "Scorecard", caption, ["Paper"], columns, [[label, *facts(*papers)] for label, papers in _groups(run)]
    )


def _share(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:.1%}"


def _worth(run: Run) -> Iterator[Block]:
    groups = [(label, run.of(*papers)) for label, papers in _groups(run)]
    chance = (
        "By chance is the share that would match with another strategy's number, in the same dataset and "
        "metric."
    )
    rows = [
        [label, *score(own).columns(), _share(at_half_tolerance(own)), _share(by_chance(own))]
        for label, own in groups
    ]
    yield text_table(
        "Estimates", chance, ["Paper"], [*SCORE_COLUMNS, "At half the tolerance", "By chance"], rows
    )
    rows = [
        [
            label,
            f"{found.total:,}",
            _share(near_p_values(own)),
            found.share("match"),
            _share(by_chance(own, True)),
            str(unexplained(own, True)),
        ]
        for label, own in groups
        if (found := score(own, True)).total
    ]
    if rows:
        caption = "A p-value also matches if it is on the same side of 5%, which chance alone often achieves."
        yield text_table(
            "P-values",
            caption,
            ["Paper"],
            ["Scored", "Within 0.03", "Match", "By chance", "Unexplained"],
            rows,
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
    sentences = [f"Kenneth French's files are of vintage {joined(months)}."] * bool(months)
    sentences += [f"Stand-ins, which are not scored, replace {joined(labels)}; each page says why."] * bool(
        labels
    )
    if sentences:
        yield Paragraph(" ".join(sentences), "notice")
    differences = dict.fromkeys(each for study in run.studies.values() for each in study["differences"])
    yield from difference_blocks(list(differences), any(study["changes"] for study in run.studies.values()))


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
    groups = _groups(run)
    yield Heading("How closely it matches", "match")
    yield from _worth(run)
    yield FigureView("Replicated against published Sharpe ratios", sharpe_caption(run), SCORE_FIGURE)
    rows: list = [
        [label, *(number(value, 3) for value in fit(sharpe_pairs(run.of(*papers))))]
        for label, papers in groups
    ]
    yield text_table("The fit of replicated to published Sharpe ratios", "", ["Paper"], ["Slope", "R²"], rows)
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
    blocks: list[Block] = [Paragraph(_lead(run), "lead")] if run.papers else []
    if score(run.of(*run.papers)).total and not run.lacks_data:
        blocks.append(Paragraph(IN_SAMPLE, "small"))
    if findings := [
        replace(each, paper=link(run, paper))
        for paper in run.papers
        for each in finding_views(run.studies[paper])
    ]:
        blocks += [Heading("What we found", "findings"), Findings(findings, folded=True)]
    blocks += [_glance(run)] if run.papers else []
    blocks += _data_words(run)
    if claims := [
        Claims(views, link(run, name))
        for name in run.studies
        if (views := claim_views(run.studies[name], False))
    ]:
        blocks += [Heading("Which claims hold", "claims"), Paragraph(RULE, "small"), *claims]
    if others := [name for name in run.studies if name not in run.papers]:
        contents = [
            (link(run, name), f"{counted(len(run.of(name)), 'number')} that no paper printed.")
            for name in others
        ]
        blocks += [Heading("Beyond the papers", "beyond"), Definitions(contents)]
    if run.papers:
        blocks += _details(run)
    return Page("index", "Portfolio choice after costs, rebuilt", blocks)


def stand_in_lines(run: Run) -> Iterator[str]:
    """No sentence is said twice, so that a run with no data at all stays readable."""
    said: set[str] = set()
    for reason, labels in run.stand_ins(*run.studies).items():
        fresh = [sentence for sentence in re.split(r"(?<=\.) ", reason) if sentence not in said]
        said.update(fresh)
        text = f"Stand-in for {joined(labels)}: {' '.join(fresh) or 'as above.'}"
        yield textwrap.fill(text, 110, subsequent_indent="  ", break_on_hyphens=False)


def summary_text(run: Run) -> str:
    lines = [f"netfolio, run {run.name}"]
    if run.lacks_data:
        return "\n".join([NO_DATA, *stand_in_lines(run), *_closing(run), ""])
    width = max(len(run.title(name)) for name in run.studies)
    for label, papers in [
        *((run.title(paper), [paper]) for paper in run.papers),
        *[("All", run.papers)] * (len(run.papers) > 1),
    ]:
        found = score(run.of(*papers))
        words = (
            f"{found.share('match')} match, {found.share('close')} close, {found.share('differs')} differ, "
            f"of {counted(found.total, 'estimate')}; {unexplained(run.of(*papers))} unexplained"
        )
        lines.append(
            f"  {label:<{width}}  "
            f"{words if found.total else 'nothing scored: other data or settings than in the paper'}"
        )
    return "\n".join([*stand_in_lines(run), *lines, *_closing(run), ""])


def _closing(run: Run) -> Iterator[str]:
    if count := sum(bool(row.undefined) for row in run.rows):
        yield f"{count:,} numbers are undefined under these settings; their tables say why."
    yield f"Report: reports/{run.name}/index.html"
    if run.config["sweep"]:
        yield f"Sweep: reports/{run.name}/sweep.html"
