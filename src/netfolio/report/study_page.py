"""The page of a paper, a question or the user's own study."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netfolio.report.document import (
    Block,
    Claims,
    ClaimView,
    Definitions,
    FigureView,
    Heading,
    Page,
    Paragraph,
    counted,
    in_words,
    text_table,
)
from netfolio.report.names import stem
from netfolio.report.tables import STAR_LEVELS, Rows, number, stand_in_words, table_view
from netfolio.report.vintages import vintage_blocks
from netfolio.scoring.cells import CellRow
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import score
from netfolio.study.exhibits import Figure
from netfolio.study.study import Study


def _verdict(claim: Mapping[str, Any]) -> str:
    here, printed = claim["here"], claim["published"]
    words = (
        f"{'Holds' if here['holds'] else 'Fails'}{' on stand-in data' * claim['stand_in']}: "
        f"{here['passed']} of {counted(here['of'], 'check')}"
    )
    words += ", where all are needed" * (claim["needs"] == "all")
    return f"{words}." + (
        f" In the paper's own numbers, {printed['passed']} of {printed['of']}." if printed else ""
    )


def claim_views(claims: Sequence[Mapping[str, Any]], with_evidence: bool) -> list[ClaimView]:
    views = []
    for claim in claims:
        rows = [
            [
                check["label"] + " (stand-in)" * check["stand_in"],
                number(check["left"], check["digits"]),
                check["relation"],
                number(check["right"], check["digits"]),
                "yes" if check["passes"] else "no",
            ]
            for check in claim["evidence"]
        ]
        evidence = (
            text_table("", "", ["Check"], ["Value", "", "Against", "Passes"], rows) if with_evidence else None
        )
        views.append(ClaimView(claim["text"], claim["here"]["holds"], _verdict(claim), evidence))
    return views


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


def _gaps(study: Study, run: Run) -> Iterator[Block]:
    missed = [row for row in run.of(study.name) if row.verdict in ("close", "differs")]
    pairs = []
    for title, text in [
        *((gap.title, gap.text) for gap in study.gaps),
        ("", "No common cause was found for these."),
    ]:
        if rows := [row for row in missed if row.cause == title]:
            counts = Counter(row.verdict for row in rows)
            tally = " and ".join(
                f"{counts[v]} {word}"
                for v, word in (("close", "close"), ("differs", "differing"))
                if counts[v]
            )
            tables = sorted({row.key.table for row in rows})
            places = in_words([table.replace("text", "the prose") for table in tables])
            pairs.append(
                (
                    title or "The rest",
                    f"{text} ({tally}; Table{'s' * (len(tables) > 1)} {places}.)".replace("Table the", "the"),
                )
            )
    if pairs:
        yield from (Heading("Where it differs, and why", "gaps"), Definitions(pairs))


def _fallbacks(about: Mapping[str, Any]) -> Iterator[Block]:
    rules = dict.fromkeys(each["rule"] for each in about["fallbacks"])
    outcome = (
        "At these dates a declared rule took the place of the usual solution."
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
    ratios = [row for row in rows if row.key.metric == "net_sharpe" and not row.ruined]
    for dataset in dict.fromkeys(row.key.dataset for row in ratios):
        own, costs = [row for row in ratios if row.key.dataset == dataset], dict[str, list[str]]()
        for setting in dict.fromkeys(row.key.setting for row in own):
            best = max((row for row in own if row.key.setting == setting), key=lambda row: row.replicated)
            costs.setdefault(best.key.strategy, []).append(setting.removeprefix("cost_bp="))
        leaders = "; ".join(f"{name} at {in_words(at)} bp" for name, at in costs.items())
        yield Paragraph(f"On {dataset}, the highest net Sharpe ratio is that of {leaders}.")


def study_page(study: Study, run: Run) -> Page:
    about, rows = run.studies[study.name], run.by_key(study.name)
    reasons, stand_ins = run.stand_ins(study.name), run.stand_in_labels(study.name)
    blocks: list[Block] = [Paragraph(study.citation, "small")] if study.citation else []
    blocks += [Paragraph(text, "" if index else "lead") for index, text in enumerate(study.introduction)]
    if (found := score(list(rows.values()))).total:
        shares = (
            f"{found.share('match')} match, {found.share('close')} are close and {found.share('differs')} "
            "differ"
        )
        blocks.append(Paragraph(f"Of {counted(found.total, 'scored estimate')}, {shares}."))
    blocks += _stars(study, rows)
    if about["changes"]:
        blocks.append(
            Paragraph(
                f"This run departs from the paper: {about['changes']}. The numbers that this changes are "
                "not scored.",
                "notice",
            )
        )
    notices = [
        Paragraph(f"Stand-in for {in_words(labels)}. {reason}", "notice")
        for reason, labels in reasons.items()
    ]
    is_question = study.role == "question"
    blocks += [] if is_question else notices
    if about["claims"]:
        blocks += [
            Heading("Claims" if about["paper"] else "The answer", "claims"),
            Claims(claim_views(about["claims"], True)),
        ]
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
    blocks += _gaps(study, run)
    if is_question and notices:
        blocks += [Heading("Stand-ins", "stand-ins"), *notices]
    if study.notes:
        heading = Heading("Readings and departures" if about["paper"] else "Notes", "notes")
        blocks += [heading, Definitions([(note.title, note.text) for note in study.notes])]
    if study.contests or about["fallbacks"]:
        blocks += _fallbacks(about)
    return Page(study.name, study.title, blocks)


def menu_of(studies: Sequence[Study]) -> dict[str, str]:
    """Each page's short title: the first author and the year, where it has those."""
    menu = {"index": "Overview"}
    for study in studies:
        authors, _, year = study.title.rpartition(" (")
        menu[study.name] = f"{authors.replace(',', '').split()[0]} {year[:-1]}" if authors else study.title
    return menu | {"data": "Data"}
