"""What a paper's page says of its single stocks: how to get real ones, and the range over draws."""

from collections.abc import Iterator

from netfolio.data.stocks.shortfalls import REAL_STOCKS
from netfolio.prose import joined
from netfolio.report.document import Block, Heading, Paragraph, text_table
from netfolio.report.tables import number
from netfolio.scoring.run import Run
from netfolio.study.exhibits import Key

HEADER = ["Table", "Strategy", "Measure", "Published", "This draw", "Lowest", "Highest", "Within"]


def _all_simulated(run: Run, study: str) -> bool:
    traded = [dataset for dataset in run.datasets(study) if dataset["traded"]]
    return bool(traded) and all(REAL_STOCKS in dataset["stand_in"] for dataset in traded)


def simulated_notice(run: Run, study: str) -> Iterator[Block]:
    """For the top of a page on which every portfolio holds simulated stocks."""
    if _all_simulated(run, study):
        yield Paragraph(f"The stocks on this page are simulated. {REAL_STOCKS}", "notice")


def without_repeat(reason: str, run: Run, study: str) -> str:
    """The reason for a stand-in, less what `simulated_notice` has said."""
    return reason.replace(f" {REAL_STOCKS}", "") if _all_simulated(run, study) else reason


def draw_blocks(run: Run, study: str) -> Iterator[Block]:
    """The published numbers that rest on an unpublished draw, each beside the range over our draws."""
    rows = run.by_key(study)
    pairs = [(rows[Key(*found["key"])], found) for found in run.studies[study].get("draws", ())]
    pairs = [(row, found) for row, found in pairs if row.published]
    if not pairs:
        return
    lines, inside = [], 0
    for row, found in pairs:
        within = round(found["low"], row.digits) <= float(row.published) <= round(found["high"], row.digits)
        inside += within
        key = row.key
        place = ", ".join(filter(None, (key.table, key.panel)))
        measure = ", ".join(filter(None, (key.metric.replace("_", " "), key.setting)))
        values = [float(row.published), row.replicated, found["low"], found["high"]]
        numbers = [number(value, row.digits) for value in values]
        lines.append([place, key.strategy, measure, *numbers, "yes" if within else "no"])
    datasets = joined(dict.fromkeys(row.key.dataset for row, _ in pairs))
    draws = max(found["draws"] for _, found in pairs)
    yield Heading("The range over draws of stocks", "draws")
    yield Paragraph(
        f"The paper does not name the stocks of {datasets}, so these numbers are not scored. {inside} of its "
        f"{len(pairs)} lie within the range over {draws} draws of ours. Had the paper drawn from the same "
        f"stocks as we do, {(draws - 1) / (draws + 1):.0%} would on average."
    )
    caption = "Every draw is a stand-in for the paper's. stocks.draws sets the number of further draws."
    yield text_table(f"{datasets} over {draws} draws", caption, HEADER, lines, labels=3)
