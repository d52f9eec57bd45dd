"""A board's page: the answer, its picture, the tables behind it, and what a chapter needs."""

from collections.abc import Iterator

from netfolio import references
from netfolio.prose import joined
from netfolio.report.board import words
from netfolio.report.board.results import Results
from netfolio.report.board.tables import tables_of
from netfolio.report.document import Block, Definitions, FigureView, Heading, Paragraph, TextRow, text_table
from netfolio.report.names import board_figures, board_files
from netfolio.report.strategies import strategy_blocks
from netfolio.report.tables import stand_in_words
from netfolio.study.exhibits import Link
from netfolio.study.study import Study


def figure_views(results: Results) -> dict[str, FigureView]:
    """By the kind of figure."""
    datasets = results.board.datasets
    scope = f"averaged over {joined(datasets)}" if len(datasets) > 1 else f"on {datasets[0]}"
    intervals = (
        "Lines are 95% intervals for one strategy alone; a filled mark stays significant at 5% when all are "
        "tested together. An arrowhead lies beyond the scale."
    )
    faint = "A line ends where its portfolio is ruined, and may leave the scale below."
    texts = {
        "answer": (
            f"The lead over {results.benchmark}",
            f"{results.cost_words.capitalize()}, {scope}, in the order of the first panel. {intervals}",
        ),
        "differences": (
            "The lead on each dataset",
            f"{results.cost_words.capitalize()}, {results.period_words('all')}. {intervals}",
        ),
        "against-cost": (
            "Net Sharpe ratio against cost",
            f"Every strategy, {results.period_words('all')}. {faint}",
        ),
        "growth": (
            "What one unit grew to",
            f"Every strategy, {results.cost_words}, in total returns. {faint}",
        ),
    }
    return {
        kind: FigureView(
            texts[kind][0], f"{texts[kind][1]} {stand_in_words(results.stand_ins)}".strip(), stem
        )
        for kind, stem in board_figures(results.name, results.board).items()
    }


def answer_blocks(results: Results) -> Iterator[Block]:
    """What the overview shows too."""
    yield Paragraph(" ".join(filter(None, [words.verdict(results), words.lasted(results)])), "lead")
    for sentence in words.yours(results):
        yield Paragraph(sentence, "lead")
    if results.departures:
        yield Paragraph(words.standing(results), "notice")
    yield figure_views(results)["answer"]


def _entrants(results: Results) -> Block:
    rows: list[TextRow] = []
    for group in dict.fromkeys(results.board.groups.values()):
        rows.append(group)
        for label in (label for label, own in results.board.groups.items() if own == group):
            source = "; ".join(
                references.cite(key).replace(" (n.d.)", "") for key in results.board.sources[label]
            )
            code = results.about["code"].get(label)
            if code:
                source = f"Your code, {joined(code['names'])}, with digest {code['digest']}. {source}"
            rows.append([label, f"{results.board.summaries[label]} {source}".strip()])
    return text_table(
        "The entrants", "", ["Strategy", "What it is, and its source"], rows, labels=2, prose=True
    )


def board_blocks(results: Results, study: Study) -> Iterator[Block]:
    tables = {table.view.stem.removeprefix(f"{results.name}-"): table.view for table in tables_of(results)}
    figures = figure_views(results)
    yield from answer_blocks(results)
    yield Paragraph(" ".join(filter(None, [words.the_field(results), words.where(results)])))
    yield Paragraph(" ".join(filter(None, [words.the_best(results), words.power(results)])))
    if words.caution(results):
        yield Paragraph(words.caution(results), "notice")
    yield Heading("The ranking", "ranking")
    yield tables.pop("ranking")
    if "differences" in figures:
        yield figures["differences"]
    if "periods" in tables:
        yield Heading("Did it last?", "lasted")
        yield from (tables.pop(name) for name in ("periods", "ranking-before", "ranking-since"))
    yield Heading("Costs and wealth", "costs")
    yield from (tables.pop("by-cost"), figures["against-cost"], figures["growth"])
    yield Heading("Every test", "tests")
    yield from tables.values()
    yield Heading("Method", "method")
    if results.departures == []:
        yield Paragraph(words.standing(results))
    yield Paragraph(words.methods(results, study))
    yield _entrants(results)
    yield from strategy_blocks(study.portfolios)
    yield Heading("For your own chapter", "chapter")
    yield Definitions([(Link(name, name), text) for name, text in board_files(results.name).items()])
