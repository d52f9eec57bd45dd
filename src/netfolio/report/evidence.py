"""Claims, findings and causes in words. Every sentence here is made from what the run has shown."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from netfolio.prose import counted, joined
from netfolio.report.document import (
    Block,
    ClaimView,
    Definitions,
    FindingView,
    Heading,
    Paragraph,
    TableView,
    text_table,
)
from netfolio.report.tables import number
from netfolio.scoring.causes import UNEXPLAINED
from netfolio.scoring.cells import CellRow
from netfolio.scoring.scorecard import misses_words
from netfolio.scoring.tolerances import MISSES
from netfolio.study.evidence import Gap

Facts = Mapping[str, Any]
RULE = (
    "A claim is confirmed if it holds as worded and its effect is significant at 5%, and suggestive if it "
    "holds without that. It is reversed if the effect is significant the other way. The effect is the mean "
    "difference over its comparisons, with datasets weighted equally, and is positive where it favours the "
    "claim. An identity or a bound needs no test."
)
NO_DIFFERENCE_RULE = (
    "A claim of no significant difference is judged the other way round: it is confirmed if it holds as "
    "worded and its mean difference is not significant, and reversed if that is significant."
)
AS_RUN = "Only this run's datasets, strategies and settings count, which may be just part of the claim."
NEEDS = {
    "all": "all",
    "most": "most",
    "most-in-each": "most in each dataset",
    "all-in-most": "all of a dataset's, in most datasets",
}
METRICS = {
    "sharpe": "Sharpe ratio",
    "net_sharpe": "net Sharpe ratio",
    "sharpe_gap": "Sharpe ratio",
    "cer": "certainty equivalent",
}
UNITS = {
    "annual": " a year",
    "monthly": " a month",
    "annual_pct": ", % a year",
    "monthly_pct": " a month, × 100",
    "pct": ", %",
}
SKIPPED = {
    "config": "experiments: all runs them, as config/questions.yaml does",
    "vintages": "it needs a second vintage, and vintages under questions.ask, as in config/questions.yaml",
    "data": "their data is not at hand",
}
# To a probe, by its verdict: if it asks for a difference, and if it asks for none.
ANSWERS = {
    "confirmed": ("Yes", "No significant difference"),
    "suggestive": ("Perhaps, but not significantly", "Perhaps"),
    "not-confirmed": ("Not here", "Not here"),
    "reversed": ("No, it does worse", "No, they differ"),
}
LARGEST_GROUPS = 5


def verdict_words(verdict: str) -> str:
    return verdict.replace("-", " ")


def rule(claims: Sequence[Facts]) -> Paragraph:
    """How these claims were judged."""
    no_difference = any(claim.get("no_difference") for claim in claims)
    return Paragraph(f"{RULE} {NO_DIFFERENCE_RULE}" if no_difference else RULE, "small")


def _effect(claim: Facts) -> str:
    digits = claim["digits"] + 1 if claim["digits"] <= 2 else claim["digits"]
    signed = partial(number, digits=digits, signed=True)
    metric = "p-value" if claim["unit"] == "probability" else claim["metric"].replace("_", " ")
    measured = METRICS.get(claim["metric"], metric) + UNITS.get(claim["unit"], "")
    noun = "Mean difference" if claim.get("no_difference") else "Effect"
    words = f"{noun} {signed(claim['here']['effect'])} ({measured})"
    tested = not math.isnan(claim["p_value"])
    if tested:
        p_value = "< 0.001" if claim["p_value"] < 0.001 else f"= {claim['p_value']:.3f}"
        words += f", 95% interval {signed(claim['low'])} to {signed(claim['high'])}, p {p_value}"
    if claim["published"] and not math.isnan(claim["published"]["effect"]):
        words += f"; in print {signed(claim['published']['effect'])}"
    if tested:
        return f"{words}."
    if claim["exact"]:
        return f"{words}. It follows from formulas or bounds, so it is not tested."
    return f"{words}. No test is available for it."


def _caveat(claim: Facts) -> Iterator[str]:
    """Where the count alone would mislead."""
    if not claim.get("no_difference"):
        if claim["here"]["effect"] < 0:
            yield "It holds by count, but the mean difference is against it."
    elif claim["verdict"] == "reversed":
        yield "It holds by count, but the mean difference is significant."
    elif claim["verdict"] == "confirmed":
        yield "That is no proof of equality: any mean difference within the interval fits the data."
    else:
        yield "A difference that is not significant is no proof of equality."


def _grounds(claim: Facts) -> Iterator[str]:
    here, printed = claim["here"], claim["published"]
    comparisons = counted(here["of"], "comparison")
    yield f"True in {here['passed']:,} of {comparisons}; it needs {NEEDS[claim['needs']]}."
    if printed:
        yield f"In print, {printed['passed']:,} of {printed['of']:,}."
    if claim["singly"]:
        yield "Significant on their own: {} for it, {} against.".format(*claim["singly"])
    if not math.isnan(here["effect"]):
        yield _effect(claim)
    if here["holds"]:
        yield from _caveat(claim)
    if claim["ruined"]:
        yield f"Left out of the effect, as a portfolio is ruined: {claim['ruined']}."
    if claim.get("undefined"):
        yield f"Left out, as undefined: {claim['undefined']}."
    if claim.get("left_out"):
        yield f"Left out, as stand-ins: {claim['left_out']}."
    if claim["datasets"]:
        data = "Data: Stand-ins for" if claim["stand_in"] else "Data:"
        yield f"{data} {joined(claim['datasets'])}."


def claim_words(claim: Facts) -> str:
    return " ".join(_grounds(claim))


def _comparisons(claim: Facts) -> TableView:
    shown = partial(number, digits=claim["digits"])
    header = ["Comparison", "Value", "", "Against", "True"]
    if any(check["printed"] for check in claim["evidence"]):
        header += ["In print", "Against"]
    rows = []
    for check in claim["evidence"]:
        label = check["label"]
        if check["stand_in"]:
            label += " (stand-in)"
        if check["ruined"]:
            label += " (ruined)"
        relation = check["relation"].replace("<=", "≤")
        if relation == "~":
            relation = f"p = {check['p_value']:.3f}"
        row = [
            label,
            shown(check["left"]),
            relation,
            shown(check["right"]),
            "yes" if check["passes"] else "no",
        ]
        row += map(shown, check["printed"]) if check["printed"] else ["", ""]
        rows.append(row[: len(header)])
    return text_table("", "", header, rows)


def claim_views(about: Facts, with_evidence: bool) -> list[ClaimView]:
    views = []
    for claim in (claim for claim in about["claims"] if claim["verdict"]):
        label, words = verdict_words(claim["verdict"]), claim_words(claim)
        if claim["stand_in"]:
            label += " on stand-ins"
        if about["changes"]:
            label += " as run here"
            words += f" {AS_RUN}"
        table = _comparisons(claim) if with_evidence and claim["evidence"] else None
        views.append(ClaimView(claim["text"], claim["where"], claim["verdict"], label, words, evidence=table))
    return views


def untested(claims: Sequence[Facts]) -> Iterator[Block]:
    texts = " ".join(f"{c['text']} ({c['where']})".removesuffix(" ()") for c in claims if not c["verdict"])
    if texts:
        yield Paragraph(
            f"Untested, as they cannot be measured or this run lacks their cells: {texts}", "small"
        )


def _consequence(finding: Facts) -> str:
    implied, stated = finding["implied"], finding["stated"]
    if finding["significant"]:
        first, second = finding["significant"]
        return f"At 5%, {first} of these differences are significant {implied}, and {second} {stated}."
    if not finding["judged"]:
        return "None of the claims judged here rests on those numbers."
    flips = [
        f"“{text}” is {verdict_words(first)} {implied}, and {verdict_words(second)} {stated}."
        for text, first, second in finding["flips"]
    ]
    claims = counted(finding["judged"], "claim")
    return " ".join(flips) or f"No verdict changes, of the {claims} that it touches."


def finding_views(about: Facts) -> Iterator[FindingView]:
    for finding in about["findings"]:
        first, second = finding["matches"]
        evidence = (
            f"Of the {counted(finding['cells'], 'published number')} concerned, {first:,} match "
            f"{finding['implied']}, and {second:,} {finding['stated']}."
        )
        standing = "proved" if finding["proved"] else "inferred"
        yield FindingView(finding["title"], standing, finding["text"], evidence, _consequence(finding))
    for probe in (probe for probe in about["probes"] if probe["verdict"]):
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
    missed = [row for row in rows if row.verdict in MISSES]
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
