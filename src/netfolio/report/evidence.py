"""Findings and causes in words. Every sentence here is made from what the run has shown."""

from collections import Counter
from collections.abc import Iterator, Sequence

from netfolio.prose import counted, joined
from netfolio.report.claims import Facts, claim_words, verdict_words
from netfolio.report.document import (
    Block,
    Definitions,
    FindingView,
    Heading,
    Paragraph,
    TableView,
    text_table,
)
from netfolio.scoring.causes import UNEXPLAINED
from netfolio.scoring.cells import CellRow
from netfolio.scoring.scorecard import misses_words
from netfolio.scoring.tolerances import MISSES
from netfolio.study.evidence import Gap

SKIPPED = {
    "config": "experiments: all runs them, as config/questions.yaml does",
    "vintages": "it needs a second vintage, and vintages under questions.ask, as in config/questions.yaml",
    "data": "their data is not at hand",
}
# To a probe, by its verdict: if it asks for a difference, and if it asks for none.
ANSWERS = {
    "confirmed": ("Yes", "No significant difference"),
    "suggestive": ("Perhaps, but not significantly", "Perhaps"),
    "mixed": ("In most cases, but not on average", "Perhaps"),
    "not-reproduced": ("In print, but not here", "In print, but not here"),
    "not-confirmed": ("Not here", "Not here"),
    "reversed": ("No, it does worse", "No, they differ"),
}
LARGEST_GROUPS = 5


def _fares(verdict: str) -> str:
    """A failure here may be one that the page calls not reproduced, so it is given no verdict."""
    return "does not hold" if verdict == "not-confirmed" else f"is {verdict_words(verdict)}"


def _consequence(finding: Facts) -> str:
    implied, stated = finding["implied"], finding["stated"]
    if finding["significant"]:
        first, second = finding["significant"]
        return f"At 5%, {first} of these differences are significant {implied}, and {second} {stated}."
    if not finding["judged"]:
        return "None of the claims judged here rests on those numbers."
    flips = [
        f"“{text}” {_fares(first)} {implied}, and {_fares(second)} {stated}."
        for text, first, second in finding["flips"]
    ]
    claims = counted(finding["judged"], "claim")
    return " ".join(flips) or f"No verdict changes, of the {claims} that it touches."


def finding_views(about: Facts, first_page: bool = False) -> Iterator[FindingView]:
    """The first page takes only those that are proved or mend many cells, and none of our own questions."""
    for finding in about["findings"]:
        is_strong = finding.get("first_page", True)
        if first_page and not is_strong:
            continue
        first, second = finding["matches"]
        evidence = (
            f"Of the {counted(finding['cells'], 'published number')} concerned, {first:,} match "
            f"{finding['implied']}, and {second:,} {finding['stated']}."
        )
        if "mended" in finding:
            evidence += f" That mends {finding['mended']:,} and breaks {finding['broken']:,}."
        standing = "proved" if finding["proved"] else "inferred"
        if not is_strong:
            standing = "a note, on few numbers"
        yield FindingView(finding["title"], standing, finding["text"], evidence, _consequence(finding))
    for probe in (probe for probe in about["probes"] if probe["verdict"] and not first_page):
        if_difference, if_none = ANSWERS[probe["verdict"]]
        answer = if_none if probe.get("no_difference") else if_difference
        standing = "tested on stand-ins" if probe["stand_in"] else "tested"
        yield FindingView(f"{probe['text']} {answer}", standing, probe["where"], claim_words(probe))


def _groups(rows: Sequence[CellRow]) -> str:
    counts = Counter(" on ".join(filter(None, (row.key.strategy, row.key.dataset))) for row in rows)
    named = [f"{name} ({count})" for name, count in counts.most_common(LARGEST_GROUPS)]
    rest = sum(count for _, count in counts.most_common()[LARGEST_GROUPS:])
    return joined([*named, f"{rest} elsewhere"] if rest else named)


def _experiments(performed: Sequence[Facts], missed: Sequence[CellRow]) -> TableView:
    causes = Counter(row.cause for row in missed)
    rows = []
    for tried in performed:
        counts = [tried["cells"], tried["mended"], "–" if tried["noise"] else tried["broken"]]
        rows.append([f"{tried['title']}. {tried['text']}", *map(str, counts), str(causes[tried["title"]])])
    caption = (
        "An experiment is a cause only if it mends more cells than it breaks, and then only of those that it "
        "is the first to mend. Noise mends a cell whose published value is within the range of its results."
    )
    header = ["Experiment", "Cells", "Mends", "Breaks", "Cause of"]
    return text_table("The experiments", caption, header, rows, prose=True)


def cause_blocks(about: Facts, rows: Sequence[CellRow], gaps: Sequence[Gap]) -> Iterator[Block]:
    missed = [row for row in rows if row.verdict in MISSES and not row.repeat]
    performed = [experiment for experiment in about["experiments"] if experiment["cells"]]
    guesses = [gap for gap in gaps if not missed or any(gap.covers(row.key) for row in missed)]
    if missed or performed or guesses:
        yield Heading("Where it differs, and why", "gaps")
    if missed:
        left = [row for row in missed if row.cause == UNEXPLAINED]
        where = f", in {_groups(left)}" if left else ""
        yield Paragraph(
            f"{counted(len(missed), 'missed number')}, p-values included: {misses_words(missed)}{where}."
        )
    if performed:
        yield _experiments(performed, missed)
    for why, remedy in SKIPPED.items():
        titles = [experiment["title"] for experiment in about["experiments"] if experiment["skipped"] == why]
        if missed and titles:
            yield Paragraph(f"Not run: {'; '.join(titles)} ({remedy}).", "small")
    if guesses:
        yield Definitions([(gap.title, f"Untested. {gap.text}") for gap in guesses])
