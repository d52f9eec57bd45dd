"""The first page, and the summary that ends a run."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from netfolio.arrays import Array
from netfolio.prose import counted, joined
from netfolio.report.board.page import answer_blocks, figure_views
from netfolio.report.board.results import Results
from netfolio.report.claims import claim_views, rule, verdict_words
from netfolio.report.document import (
    Block,
    Cards,
    Claims,
    Definitions,
    FigureView,
    Findings,
    Heading,
    Page,
    Paragraph,
    TableView,
    TextRow,
    text_table,
)
from netfolio.report.evidence import finding_views
from netfolio.report.first.answers import NO_DATA, first_screen
from netfolio.report.glossary import glossary_blocks
from netfolio.report.names import SCORE_FIGURE
from netfolio.report.outcomes import paper_card
from netfolio.report.study_page import difference_blocks
from netfolio.report.tables import number
from netfolio.scoring.claims import VERDICTS
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import Score, fit, misses_words, rank_correlations, sharpe_pairs
from netfolio.scoring.tolerances import SCORED, UNSCORED
from netfolio.study.exhibits import Link
from netfolio.study.study import Study

IN_SAMPLE = (
    "The share that matches is not out of sample. Where a paper is silent, or its tables contradict its "
    "text, the default is the reading that fits its tables."
)
INFERRED = (
    "Those marked as inferred rest only on what fits the printed numbers. We have not seen the authors' "
    "code, and the versions that we read may have been corrected since."
)
NOT_SCORED = UNSCORED | {"repeat": "the paper prints it twice, and it is scored once"}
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


def _lead(run: Run) -> Iterator[str]:
    found = Score(run.of(*run.papers))
    papers = counted(len(run.papers), "paper")
    if run.lacks_data and found.total:
        yield f"Only the numbers that follow from formulas are scored: {found.total:,}."
    yield f"This run rebuilds {papers} on portfolio choice under trading costs and estimation error."
    if run.lacks_data:
        return
    if not found.total:
        yield "No number is scored, since none was computed on the paper's own data and settings."
        return
    estimates = counted(found.total, "published estimate")
    yield f"Of the {estimates} that it can check, {found.share('match')} match."
    if found.total > found.counts["match"]:
        yield f"The others: {misses_words(found.rows)}."
    if found.as_written() < found.counts["match"] / found.total:
        yield (
            "That follows the papers' tables where they contradict their text; with the text followed as "
            f"written, {found.as_written():.1%} match."
        )
    verdicts = run.verdicts(*run.papers)
    if verdicts:
        tallies = joined(f"{verdicts[verdict]} {verdict_words(verdict)}" for verdict in VERDICTS)
        basis = "real data, under this run's own settings" if _changed(run) else "original data"
        yield f"Of the {counted(verdicts.total(), 'claim')} judged on {basis}: {tallies}."


def _groups(run: Run) -> Iterator[tuple[str | Link, list[str]]]:
    """The rows of the scorecard: a label, and the papers that it counts."""
    for paper in run.papers:
        yield link(run, paper), [paper]
    if len(run.papers) > 1 and not run.lacks_data:
        yield "All", run.papers


def _glance(run: Run) -> TableView:
    rows: list[TextRow] = []
    for label, papers in _groups(run):
        found = Score(run.of(*papers))
        original = run.verdicts(*papers)
        counts = [str(original[verdict]) if original else "–" for verdict in VERDICTS]
        unexplained = str(found.unexplained) if found.total else "–"
        rows.append(
            [
                label,
                f"{found.total:,}",
                found.share("match"),
                _share(found.as_written()),
                unexplained,
                *counts,
            ]
        )
    caption = (
        "Estimates, then the papers' own claims. As written is the share that matches once every reading "
        "that contradicts a paper's text is set back to the text."
    )
    if run.verdicts(*run.papers, stand_in=True):
        caption += " Claims that only stand-in data can judge are not counted."
    if _changed(run):
        caption += (
            f" For {joined(_changed(run))}, the datasets, strategies or settings are not all the paper's."
        )
    verdicts = [verdict_words(verdict).capitalize() for verdict in VERDICTS]
    return text_table(
        "Scorecard", caption, ["Paper", "Scored", "Match", "As written", "Unexplained", *verdicts], rows
    )


def _lasted(run: Run) -> Iterator[Block]:
    rows: list[TextRow] = []
    for paper in run.papers:
        found = run.studies[paper].get("lasted")
        if found and found["claims"]:
            counts = (str(found[name]) for name in ("held", "still_hold", "still_confirmed", "still_ahead"))
            rows.append([Link(run.title(paper), f"{paper}.html#lasted"), *counts])
    if rows:
        caption = (
            "Each paper's own claims on the years after its sample, which are few for a test. A claim "
            "of all fails on one exception, so the last column counts the effects that keep their sign."
        )
        yield Heading("The claims in later years", "lasted")
        yield text_table(
            "Did it last?",
            caption,
            ["Paper", "Held then", "Hold since", "Confirmed since", "Same sign"],
            rows,
        )


def _share(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:.1%}"


def _worth(run: Run) -> Iterator[Block]:
    estimates: list[TextRow] = []
    p_values: list[TextRow] = []
    for label, papers in _groups(run):
        found = Score(run.of(*papers))
        estimates.append(
            [label, *found.columns(), _share(found.at_half_tolerance()), _share(found.by_chance())]
        )
        tests = Score(run.of(*papers), p_values=True)
        if tests.total:
            shares = [_share(tests.near()), tests.share("match"), _share(tests.by_chance())]
            p_values.append([label, f"{tests.total:,}", *shares, str(tests.unexplained)])
    caption = (
        "By chance is the share that would match with another strategy's number, in the same dataset and "
        "metric."
    )
    header = ["Paper", "Scored", "Match", "Close", "Differs", "At half the tolerance", "By chance"]
    yield text_table("Estimates", caption, header, estimates)
    if p_values:
        caption = "A p-value also matches if it is on the same side of 5%, which chance alone often achieves."
        header = ["Paper", "Scored", "Within 0.03", "Match", "By chance", "Unexplained"]
        yield text_table("P-values", caption, header, p_values)


def _data_words(run: Run) -> Iterator[Block]:
    vintages = {source["vintage"] for dataset in run.datasets(*run.studies) for source in dataset["sources"]}
    months = [f"{vintage[:4]}-{vintage[4:6]}" for vintage in sorted(vintages) if vintage.isdigit()]
    labels = run.stand_in_labels(*(run.papers or run.studies))
    sentences = [f"Kenneth French's files are of vintage {joined(months)}."] if months else []
    if labels:
        sentences.append(f"Stand-ins, which are not scored, replace {joined(labels)}; each page says why.")
    if sentences:
        yield Paragraph(" ".join(sentences), "notice")
    differences = dict.fromkeys(text for study in run.studies.values() for text in study["differences"])
    yield from difference_blocks(list(differences), any(study["changes"] for study in run.studies.values()))


def _fit(pairs: Array) -> list[str]:
    return [number(value, 3) for value in fit(pairs)]


def sharpe_caption(run: Run) -> str:
    pairs = sharpe_pairs(run.of(*run.papers))
    if not len(pairs):
        return "No Sharpe ratio is scored in this run."
    worst = np.abs(pairs[:, 1] - pairs[:, 0]).argmax()
    whole, rest = (" and R² is ".join(_fit(kept)) for kept in (pairs, np.delete(pairs, worst, 0)))
    return (
        f"All {len(pairs):,} scored Sharpe ratios, annualised; the line is equality. The fitted slope is "
        f"{whole}. Without the largest gap ({number(pairs[worst, 1], 2)} against a published "
        f"{number(pairs[worst, 0], 2)}), the slope is {rest}."
    )


def _details(run: Run) -> Iterator[Block]:
    yield Heading("How closely it matches", "match")
    yield from _worth(run)
    yield FigureView("Replicated against published Sharpe ratios", sharpe_caption(run), SCORE_FIGURE)
    rows: list[TextRow] = [[label, *_fit(sharpe_pairs(run.of(*papers)))] for label, papers in _groups(run)]
    yield text_table("The fit of replicated to published Sharpe ratios", "", ["Paper", "Slope", "R²"], rows)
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
        header = ["Paper", "Dataset", "Ratios", "Rank correlation"]
        yield text_table("Are the strategies ranked alike?", caption, header, rows, labels=2)
    rows = []
    for label, papers in _groups(run):
        printed = [row for row in run.of(*papers) if row.published]
        counts = Counter("repeat" if row.repeat and row.verdict in SCORED else row.verdict for row in printed)
        rows.append([label, f"{counts.total():,}", *(f"{counts[reason]:,}" for reason in NOT_SCORED)])
    caption = " ".join(f"{reason.capitalize()}: {why}." for reason, why in NOT_SCORED.items())
    header = ["Paper", "Published", *map(str.capitalize, NOT_SCORED)]
    yield text_table("Published numbers that are not scored", caption, header, rows)
    caption = (
        "A number matches within the tolerance, is close within three times it, and otherwise differs. No "
        "tolerance is below half a unit of the last printed digit. They were fixed in advance. A later "
        "vintage of a French file counts as the original."
    )
    yield text_table("The tolerances", caption, ["Metric", "Tolerance"], TOLERANCES, labels=2, prose=True)


def _ranking(run: Run, results: Results, answered: bool) -> Iterator[Block]:
    """The first screen has ``answered`` for one board, which leaves only its full picture to show."""
    yield Heading(run.title(results.name), results.name)
    if answered:
        yield figure_views(results)["answer"]
    else:
        yield from answer_blocks(results)


def _findings(run: Run) -> Iterator[Block]:
    findings = [
        replace(view, paper=link(run, p))
        for p in run.papers
        for view in finding_views(run.studies[p], first_page=True)
    ]
    if findings:
        yield Heading("Where tables and text seem to disagree", "findings")
        yield Paragraph(INFERRED, "small")
        yield Findings(findings, folded=True)


def _overview(run: Run, boards: Sequence[Results], studies: Sequence[Study]) -> Iterator[Block]:
    yield from first_screen(run, next(iter(boards), None))
    cards = [paper_card(study, run) for study in studies if study.name in run.papers]
    if cards:
        yield Heading("The paper" if len(cards) == 1 else "The papers", "papers")
        yield Cards(cards, "papers")
    for results in boards:
        yield from _ranking(run, results, answered=results is boards[0])
    yield from _findings(run)
    if run.papers:
        yield Heading("The score in full", "score")
        yield Paragraph(" ".join(_lead(run)))
        if Score(run.of(*run.papers)).total and not run.lacks_data:
            yield Paragraph(IN_SAMPLE, "small")
        yield _glance(run)
    yield from _data_words(run)
    yield from _lasted(run)
    if run.claims(*run.studies):
        yield Heading("Which claims hold", "claims")
        yield rule(run.claims(*run.studies))
    for name in filter(run.claims, run.studies):
        yield Claims(claim_views(run.studies[name], with_evidence=False), link(run, name))
    shown = {*run.papers, *(results.name for results in boards)}
    others = {name: counted(len(run.of(name)), "number") for name in run.studies if name not in shown}
    if others:
        yield Heading("Beyond the papers", "beyond")
        yield Definitions(
            [(link(run, name), f"{count} that no paper printed.") for name, count in others.items()]
        )
    if run.papers:
        yield from _details(run)
    yield from glossary_blocks()


def overview_page(run: Run, boards: Sequence[Results] = (), studies: Sequence[Study] = ()) -> Page:
    return Page("index", "Portfolio choice after costs, rebuilt", list(_overview(run, boards, studies)))


def stand_in_lines(run: Run) -> Iterator[str]:
    """No sentence is said twice, so that a run with no data at all stays readable."""
    said: set[str] = set()
    for reason, labels in run.stand_ins(*run.studies).items():
        fresh = [sentence for sentence in re.split(r"(?<=\.) ", reason) if sentence not in said]
        said.update(fresh)
        text = f"Stand-in for {joined(labels)}: " + (" ".join(fresh) or "as above.")
        yield textwrap.fill(text, 110, subsequent_indent="  ", break_on_hyphens=False)


def _scores(run: Run) -> Iterator[str]:
    yield f"netfolio, run {run.name}"
    width = max(len(run.title(name)) for name in run.studies)
    for label, papers in _groups(run):
        found = Score(run.of(*papers))
        words = (
            f"{found.share('match')} match, {found.share('close')} close, {found.share('differs')} differ, "
            f"of {counted(found.total, 'estimate')}; {found.unexplained} unexplained"
        )
        if not found.total:
            words = "nothing scored: other data or settings than in the paper"
        title = label.text if isinstance(label, Link) else label
        yield f"  {title:<{width}}  {words}"


def summary_text(run: Run) -> str:
    lines = [NO_DATA, *stand_in_lines(run)] if run.lacks_data else [*stand_in_lines(run), *_scores(run)]
    for name in (name for name in ("leaderboard", "own") if name in run.studies):
        lines.append(
            textwrap.fill(" ".join(run.studies[name].get("answer", ())), 110, break_on_hyphens=False)
        )
    undefined = sum(bool(row.undefined) for row in run.rows)
    if undefined:
        lines.append(f"Undefined under these settings: {counted(undefined, 'number')}. The tables say why.")
    lines.append(f"Report: reports/{run.name}/index.html")
    if run.config["sweep"]:
        lines.append(f"Sweep: reports/{run.name}/sweep.html")
    return "\n".join(lines) + "\n"
