"""The page of a paper, a question or the user's own study."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netfolio.data.french.coverage import GAP_NOTES
from netfolio.prose import counted, joined
from netfolio.report.board.page import board_blocks
from netfolio.report.board.results import Results
from netfolio.report.claims import claim_views, rule, untested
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
from netfolio.report.evidence import cause_blocks, finding_views
from netfolio.report.names import stem
from netfolio.report.outcomes import found_words
from netfolio.report.retests import lasted_blocks, robustness_blocks
from netfolio.report.stocks import draw_blocks, simulated_notice, without_repeat
from netfolio.report.strategies import strategy_blocks
from netfolio.report.tables import STAR_LEVELS, Rows, number, stand_in_words, table_view
from netfolio.report.vintages import vintage_blocks
from netfolio.scoring.cells import CellRow
from netfolio.scoring.grouping import grouped
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import Score
from netfolio.scoring.tolerances import LEVEL, SCORED
from netfolio.study.exhibits import Figure
from netfolio.study.study import Study


def figure_caption(figure: Figure, stand_ins: Sequence[str]) -> str:
    labels = [sample.label for quantity in figure.quantities() for sample in quantity.all_samples()]
    used = [label for label in labels if label in stand_ins]
    return f"{figure.caption} {stand_in_words(used)}".strip()


def _stars(study: Study, rows: Rows) -> Iterator[Block]:
    tests = {key: rows[cell.test.key].replicated for key, cell in study.cells.items() if cell.test}
    compared = [key for key in tests if rows[key].stars and rows[key].data == "original"]
    printed = {key for key in compared if rows[key].stars != "0"}
    here = {key for key in compared if tests[key] < max(STAR_LEVELS)}
    if compared:
        yield Paragraph(
            f"Stars, which mark significance, are not scored. Of {counted(len(compared), 'tested number')}, "
            f"the paper stars {len(printed)}, we star {len(here)}, and both star {len(printed & here)}."
        )


def _fallbacks(about: Mapping[str, Any]) -> Iterator[Block]:
    outcome = (
        "At these dates the usual solution did not exist or did not mean what it should, as each title says."
    )
    if not about["fallbacks"]:
        outcome = "No strategy needed a fallback."
    yield Heading("Fallbacks", "fallbacks")
    yield Paragraph(f"Every solve is checked for feasibility. {outcome}")
    for name, uses in grouped((use["rule"], use) for use in about["fallbacks"]).items():
        rows = [[use["dataset"], use["strategy"], f"{use['count']:,}", f"{use['of']:,}"] for use in uses]
        yield text_table(
            name[0].upper() + name[1:], "", ["Dataset", "Strategy", "Dates", "Of"], rows, labels=2
        )


def _winners(rows: Sequence[CellRow]) -> TableView:
    """Picking the best of many flatters it, so each is given with its stepdown test."""
    tests = {r.key._replace(metric="net_sharpe"): r.replicated for r in rows if r.key.metric == "p_stepdown"}
    sound = [row for row in rows if row.key.metric == "net_sharpe" and not row.ruined and not row.undefined]
    lines = []
    for (dataset, setting), own in grouped(
        ((row.key.dataset, row.key.setting), row) for row in sound
    ).items():
        best = max(own, key=lambda row: row.replicated)
        naive = next(row for row in own if row.key not in tests)
        p_value = number(tests[best.key], 3) if best.key in tests else "–"
        beating = sum(row.replicated > naive.replicated and tests.get(row.key, 1) <= LEVEL for row in own)
        ratios = (number(row.replicated, 2) for row in (best, naive))
        place = f"{dataset} (stand-in)" if best.data == "stand-in" else dataset
        cost = setting.removeprefix("cost_bp=")
        lines.append([place, cost, best.key.strategy, *ratios, p_value, str(beating)])
    caption = (
        "The highest net Sharpe ratio is picked with hindsight. Its p-value against 1/N allows for all the "
        "strategies tried, and so does the count of those that beat 1/N at 5%. Ruined portfolios are left "
        "out."
    )
    header = ["Dataset", "Cost, bp", "Highest", "Its ratio", "1/N", "Stepdown p", "Beat 1/N"]
    return text_table("The highest at each cost", caption, header, lines, labels=3)


def difference_blocks(differences: Sequence[str], unscored: bool) -> Iterator[Block]:
    if differences:
        text = f"This run differs from the default in {'; '.join(differences)}."
        if unscored:
            text += " Numbers under other settings than the paper's are not scored."
        yield Paragraph(text, "notice")


def score_words(rows: Sequence[CellRow]) -> str:
    found, tests = Score(rows), Score(rows, p_values=True)
    words = (
        f"Of {counted(found.total, 'scored estimate')}, {found.share('match')} match, "
        f"{found.share('close')} are close and {found.share('differs')} differ. At half the tolerance "
        f"{found.at_half_tolerance():.0%} would match"
    )
    if not math.isnan(found.by_chance()):
        words += f", and by chance {found.by_chance():.0%}"
    words += f". Unexplained misses: {found.unexplained:,}."
    if tests.total:
        words += f" Of {counted(tests.total, 'p-value')}, {tests.near():.0%} are within 0.03."
    return words


def _as_written(about: Mapping[str, Any], rows: Sequence[CellRow]) -> Iterator[str]:
    share = Score(rows).as_written()
    if about.get("as_written") and not math.isnan(share):
        yield f"{about['as_written']} Then {share:.1%} match."
    repeats = sum(row.repeat and row.verdict in SCORED for row in rows)
    if repeats:
        yield f"Numbers that the paper prints again ({repeats}) are scored once."


def _notices(run: Run, study: str) -> Iterator[Block]:
    for reason, labels in run.stand_ins(study).items():
        yield Paragraph(f"Stand-in for {joined(labels)}. {without_repeat(reason, run, study)}", "notice")
    for dataset in run.datasets(study):
        for note in dataset["notes"]:
            if note.startswith(GAP_NOTES):
                yield Paragraph(f"{dataset['label']}. {note}", "notice")


def _section(title: str, anchor: str, blocks: Sequence[Block]) -> list[Block]:
    """Nothing, if there is nothing to head."""
    return [Heading(title, anchor), *blocks] if blocks else []


def _opening(study: Study, run: Run) -> Iterator[Block]:
    """A paper's question, its idea and what we found. Further paragraphs qualify those."""
    if study.citation:
        yield Paragraph(study.citation, "small")
    for index, text in enumerate(study.introduction[:2]):
        yield Paragraph(text, "" if index or study.board else "lead")
    if study.role == "paper":
        yield Definitions([("What we found", found_words(study, run))])
    yield from map(Paragraph, study.introduction[2:])


def _blocks(study: Study, run: Run) -> Iterator[Block]:
    about = run.studies[study.name]
    rows = run.by_key(study.name)
    own = list(rows.values())
    is_question = study.role == "question"
    yield from simulated_notice(run, study.name)
    if study.board:
        yield from board_blocks(Results.of(study.name, study.board, run), study)
    yield from _opening(study, run)
    yield from difference_blocks(about["differences"], bool(about["changes"]))
    if not is_question:
        yield from _notices(run, study.name)
    if not is_question and not study.board:
        yield from strategy_blocks(study.portfolios)
    findings = list(finding_views(about))
    if findings:
        yield from _section("What else the rebuild shows", "findings", [Findings(findings)])
    if about["claims"]:
        yield from _section("The answer" if is_question else "Claims", "claims", [rule(about["claims"])])
    if run.claims(study.name):
        yield Claims(claim_views(about, with_evidence=True))
    yield from untested(about["claims"])
    yield from lasted_blocks(about)
    yield from robustness_blocks(about)
    if Score(own).total:
        yield Heading("How closely it matches", "match")
        yield Paragraph(" ".join([score_words(own), *_as_written(about, own)]))
    yield from _stars(study, rows)
    yield from cause_blocks(about, own, study.gaps)
    yield from draw_blocks(run, study.name)
    if study.names_winners:
        yield _winners(own)
    if study.reruns:
        yield from vintage_blocks(run, study.name)
    stand_ins = run.stand_in_labels(study.name)
    views = [
        FigureView(f.name, figure_caption(f, stand_ins), stem(study.name, f.number)) for f in study.figures
    ]
    figures = _section("Figures", "figures", views)
    tables = _section("Tables", "tables", [table_view(study.name, table, run) for table in study.tables])
    if is_question:
        yield from figures + tables + _section("The data", "stand-ins", list(_notices(run, study.name)))
    else:
        yield from tables + figures
    if study.notes:
        yield Heading("Readings and departures" if about["paper"] else "Notes", "notes")
        yield Definitions([(note.title, note.text) for note in study.notes])
    if study.contests or about["fallbacks"]:
        yield from _fallbacks(about)


def study_page(study: Study, run: Run) -> Page:
    return Page(study.name, study.title, list(_blocks(study, run)))


def menu_of(studies: Sequence[Study], sweep: bool) -> dict[str, str]:
    """Each page's short title: the first author and the year, where it has those."""
    menu = {"index": "Overview"}
    for study in studies:
        authors, _, year = study.title.removesuffix(")").rpartition(" (")
        menu[study.name] = authors.replace(",", "").split()[0] + f" {year}" if authors else study.title
    if sweep:
        menu["sweep"] = "Sweep"
    return menu | {"data": "Data"}
