"""The page of a paper, a question or the user's own study."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netfolio.data.french.coverage import GAP_NOTES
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
    text_table,
)
from netfolio.report.evidence import RULE, cause_blocks, claim_views, finding_views, untested
from netfolio.report.names import stem
from netfolio.report.tables import STAR_LEVELS, Rows, number, stand_in_words, table_view
from netfolio.report.vintages import vintage_blocks
from netfolio.scoring.cells import CellRow
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import at_half_tolerance, by_chance, near_p_values, score, unexplained
from netfolio.scoring.tolerances import LEVEL
from netfolio.study.exhibits import Figure
from netfolio.study.study import Study


def figure_caption(figure: Figure, stand_ins: Sequence[str]) -> str:
    used = [
        sample.label
        for quantity in figure.quantities()
        for sample in quantity.all_samples()
        if sample.label in stand_ins
    ]
    return f"{figure.caption} {stand_in_words(used)}".strip()


def _stars(study: Study, rows: Rows) -> Iterator[Block]:
    tested = [(rows[key], rows[cell.test.key]) for key, cell in study.cells.items() if cell.test]
    pairs = [
        (row.stars != "0", test.replicated < max(STAR_LEVELS))
        for row, test in tested
        if row.stars and row.data == "original"
    ]
    if pairs:
        printed, here, both = (sum(flags) for flags in (*zip(*pairs, strict=True), map(all, pairs)))
        yield Paragraph(
            f"Stars are not scored. Of {len(pairs)} tested numbers, {printed} have stars in the paper, "
            f"{here} here, and {both} in both."
        )


def _fallbacks(about: Mapping[str, Any]) -> Iterator[Block]:
    rules = dict.fromkeys(each["rule"] for each in about["fallbacks"])
    outcome = (
        "At these dates the usual solution did not exist or did not mean what it should, as each title says."
        if rules
        else "No strategy needed a fallback."
    )
    yield from (
        Heading("Fallbacks", "fallbacks"),
        Paragraph(f"Every solve is checked for feasibility. {outcome}"),
    )
    for rule in rules:
        rows = [
            [f["dataset"], f["strategy"], f"{f['count']:,}", f"{f['of']:,}"]
            for f in about["fallbacks"]
            if f["rule"] == rule
        ]
        yield text_table(rule[0].upper() + rule[1:], "", ["Dataset", "Strategy"], ["Dates", "Of"], rows)


def _winners(rows: Sequence[CellRow]) -> Iterator[Block]:
    """Picking the best of many flatters it, so each is given with its stepdown test."""
    tests = {
        row.key._replace(metric="net_sharpe"): row.replicated
        for row in rows
        if row.key.metric == "p_stepdown"
    }
    places: dict[tuple[str, str], list[CellRow]] = {}
    for row in (
        row for row in rows if row.key.metric == "net_sharpe" and not row.ruined and not row.undefined
    ):
        places.setdefault((row.key.dataset, row.key.setting), []).append(row)
    lines = []
    for (dataset, setting), own in places.items():
        best, naive = (
            max(own, key=lambda row: row.replicated),
            next(row for row in own if row.key not in tests),
        )
        p_value = number(tests[best.key], 3) if best.key in tests else "–"
        beating = sum(row.replicated > naive.replicated and tests.get(row.key, 1) <= LEVEL for row in own)
        ratios = (number(row.replicated, 2) for row in (best, naive))
        place = dataset + " (stand-in)" * (best.data == "stand-in")
        lines.append(
            [place, setting.removeprefix("cost_bp="), best.key.strategy, *ratios, p_value, str(beating)]
        )
    caption = (
        "The highest net Sharpe ratio is picked with hindsight. Its p-value against 1/N allows for all the "
        "strategies tried, and so does the count of those that beat 1/N at 5%. Ruined portfolios are left "
        "out."
    )
    columns = ["Its ratio", "1/N", "Stepdown p", "Beat 1/N"]
    yield text_table("The highest at each cost", caption, ["Dataset", "Cost, bp", "Highest"], columns, lines)


def difference_blocks(differences: Sequence[str], unscored: bool) -> Iterator[Block]:
    if differences:
        text = f"This run differs from the default in {'; '.join(differences)}."
        yield Paragraph(
            text + " Numbers under other settings than the paper's are not scored." * unscored, "notice"
        )


def score_words(rows: Sequence[CellRow]) -> str:
    found, tests, chance = score(rows), score(rows, True), by_chance(rows)
    words = (
        f"Of {counted(found.total, 'scored estimate')}, {found.share('match')} match, "
        f"{found.share('close')} are close and {found.share('differs')} differ. At half the tolerance "
        f"{at_half_tolerance(rows):.0%} would match"
    )
    words += "." if math.isnan(chance) else f", and by chance {chance:.0%}."
    words += f" Unexplained misses: {unexplained(rows):,}."
    return (
        words
        + f" Of {counted(tests.total, 'p-value')}, {near_p_values(rows):.0%} are within 0.03."
        * bool(tests.total)
    )


def study_page(study: Study, run: Run) -> Page:
    about, rows = run.studies[study.name], run.by_key(study.name)
    reasons, stand_ins = run.stand_ins(study.name), run.stand_in_labels(study.name)
    blocks: list[Block] = [Paragraph(study.citation, "small")] if study.citation else []
    blocks += [Paragraph(text, "" if index else "lead") for index, text in enumerate(study.introduction)]
    if score(own := list(rows.values())).total:
        blocks.append(Paragraph(score_words(own)))
    blocks += _stars(study, rows)
    blocks += difference_blocks(about["differences"], bool(about["changes"]))
    notices = [
        Paragraph(f"Stand-in for {joined(labels)}. {reason}", "notice") for reason, labels in reasons.items()
    ]
    notices += [
        Paragraph(f"{each['label']}. {note}", "notice")
        for each in about["datasets"]
        for note in each["notes"]
        if note.startswith(GAP_NOTES)
    ]
    is_question = study.role == "question"
    blocks += [] if is_question else notices
    if findings := finding_views(about):
        blocks += [Heading("What we found", "findings"), Findings(findings)]
    if about["claims"]:
        blocks += [Heading("The answer" if is_question else "Claims", "claims"), Paragraph(RULE, "small")]
        blocks += [Claims(views)] if (views := claim_views(about, True)) else []
        blocks += untested(about["claims"])
    blocks += cause_blocks(about, own, study.gaps)
    if study.names_winners:
        blocks += _winners(list(rows.values()))
    if study.reruns:
        blocks += vintage_blocks(run, study.name)
    tables: list[Block] = [table_view(study.name, table, run) for table in study.tables]
    figures: list[Block] = [
        FigureView(f.name, figure_caption(f, stand_ins), stem(study.name, f.number)) for f in study.figures
    ]
    for title, exhibits in [("Tables", tables), ("Figures", figures)][:: -1 if is_question else 1]:
        blocks += [Heading(title, title.lower()), *exhibits] if exhibits else []
    if is_question and notices:
        blocks += [Heading("The data", "stand-ins"), *notices]
    if study.notes:
        heading = Heading("Readings and departures" if about["paper"] else "Notes", "notes")
        blocks += [heading, Definitions([(note.title, note.text) for note in study.notes])]
    if study.contests or about["fallbacks"]:
        blocks += _fallbacks(about)
    return Page(study.name, study.title, blocks)


def menu_of(studies: Sequence[Study], sweep: bool) -> dict[str, str]:
    """Each page's short title: the first author and the year, where it has those."""
    menu = {"index": "Overview"}
    for study in studies:
        authors, _, year = study.title.rpartition(" (")
        menu[study.name] = f"{authors.replace(',', '').split()[0]} {year[:-1]}" if authors else study.title
    return menu | ({"sweep": "Sweep"} if sweep else {}) | {"data": "Data"}
