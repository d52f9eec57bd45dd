"""Claims, findings and causes in words. Every sentence here is made from what the run has shown."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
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
LARGEST_GROUPS = 5


def verdict_words(verdict: str) -> str:
    return verdict.replace("-", " ")


def _effect(claim: Facts) -> str:
    if math.isnan(effect := claim["here"]["effect"]):
        return ""
    digits = claim["digits"] + 1 if claim["digits"] <= 2 else claim["digits"]
    metric = METRICS.get(
        claim["metric"], "p-value" if claim["unit"] == "probability" else claim["metric"].replace("_", " ")
    )
    words = f" Effect {number(effect, digits, True)} ({metric}{UNITS.get(claim['unit'], '')})"
    if not math.isnan(claim["p_value"]):
        low, high, p = *(number(claim[end], digits, True) for end in ("low", "high")), claim["p_value"]
        words += f", 95% interval {low} to {high}, p {'< 0.001' if p < 0.001 else f'= {p:.3f}'}"
    if (printed := claim["published"]) and not math.isnan(printed["effect"]):
        words += f"; in print {number(printed['effect'], digits, True)}"
    untested = (
        " It follows from formulas or bounds, so it is not tested."
        if claim["exact"]
        else " No test is available for it."
    )
    return f"{words}.{untested * math.isnan(claim['p_value'])}"


def claim_words(claim: Facts) -> str:
    here, printed = claim["here"], claim["published"]
    words = (
        f"True in {here['passed']:,} of {counted(here['of'], 'comparison')}; it needs "
        f"{NEEDS[claim['needs']]}."
    )
    words += f" In print, {printed['passed']:,} of {printed['of']:,}." if printed else ""
    words += (
        " Significant on their own: {} for it, {} against.".format(*claim["singly"])
        if claim["singly"]
        else ""
    )
    words += _effect(claim)
    words += " It holds by count, but the mean difference is against it." * (
        here["holds"] and here["effect"] < 0
    )
    words += f" Left out of the effect, as a portfolio is ruined: {claim['ruined']}." * bool(claim["ruined"])
    words += f" Left out, as undefined: {claim['undefined']}." if claim.get("undefined") else ""
    words += f" Left out, as stand-ins: {claim['left_out']}." if claim.get("left_out") else ""
    data = f"{'Stand-ins for ' * claim['stand_in']}{joined(claim['datasets'])}"
    return words + f" Data: {data}." * bool(claim["datasets"])


def _comparisons(claim: Facts) -> TableView:
    digits = claim["digits"]
    rows = [
        [
            each["label"] + " (stand-in)" * each["stand_in"] + " (ruined)" * each["ruined"],
            number(each["left"], digits),
            each["relation"].replace("<=", "≤"),
            number(each["right"], digits),
            "yes" if each["passes"] else "no",
            *([number(value, digits) for value in each["printed"]] if each["printed"] else ["", ""]),
        ]
        for each in claim["evidence"]
    ]
    columns = ["Value", "", "Against", "True", "In print", "Against"][
        : 6 if any(row[-1] for row in rows) else 4
    ]
    return text_table("", "", ["Comparison"], columns, [row[: len(columns) + 1] for row in rows])


def claim_views(about: Facts, with_evidence: bool) -> list[ClaimView]:
    changed = bool(about["changes"])
    return [
        ClaimView(
            text=claim["text"],
            where=claim["where"],
            verdict=claim["verdict"],
            label=verdict_words(claim["verdict"])
            + " on stand-ins" * claim["stand_in"]
            + " as run here" * changed,
            words=claim_words(claim) + f" {AS_RUN}" * changed,
            evidence=_comparisons(claim) if with_evidence and claim["evidence"] else None,
        )
        for claim in about["claims"]
        if claim["verdict"]
    ]


def untested(claims: Sequence[Facts]) -> Iterator[Block]:
    if texts := [
        f"{each['text']} ({each['where']})".removesuffix(" ()") for each in claims if not each["verdict"]
    ]:
        yield Paragraph(
            f"Untested, as they cannot be measured or this run lacks their cells: {' '.join(texts)}", "small"
        )


def _consequence(finding: Facts) -> str:
    implied, stated = finding["implied"], finding["stated"]
    if significant := finding["significant"]:
        return (
            f"At 5%, {significant[0]} of these differences are significant {implied}, and {significant[1]} "
            f"{stated}."
        )
    if not finding["judged"]:
        return "None of the claims judged here rests on those numbers."
    flips = [
        f"“{text}” is {verdict_words(first)} {implied}, and {verdict_words(second)} {stated}."
        for text, first, second in finding["flips"]
    ]
    return (
        " ".join(flips)
        or f"No verdict changes, of the {counted(finding['judged'], 'claim')} that it touches."
    )


def finding_views(about: Facts) -> list[FindingView]:
    views = [
        FindingView(
            title=each["title"],
            standing="proved" if each["proved"] else "inferred",
            text=each["text"],
            evidence=(
                f"Of the {counted(each['cells'], 'published number')} concerned, {each['matches'][0]:,} "
                f"match {each['implied']}, and {each['matches'][1]:,} {each['stated']}."
            ),
            consequence=_consequence(each),
        )
        for each in about["findings"]
    ]
    answers = {
        "confirmed": "Yes",
        "suggestive": "Perhaps, but not significantly",
        "not-confirmed": "Not here",
        "reversed": "No, it does worse",
    }
    return views + [
        FindingView(
            f"{each['text']} {answers[each['verdict']]}",
            "tested" + " on stand-ins" * each["stand_in"],
            each["where"],
            claim_words(each),
        )
        for each in about["probes"]
        if each["verdict"]
    ]


def _groups(rows: Sequence[CellRow]) -> str:
    counts = Counter(
        " on ".join(filter(None, (row.key.strategy, row.key.dataset))) for row in rows
    ).most_common()
    named = [f"{name} ({count})" for name, count in counts[:LARGEST_GROUPS]]
    rest = sum(count for _, count in counts[LARGEST_GROUPS:])
    return joined(named + [f"{rest} elsewhere"] * bool(rest))


def cause_blocks(about: Facts, rows: Sequence[CellRow], gaps: Sequence[Gap]) -> Iterator[Block]:
    missed = [row for row in rows if row.verdict in MISSES]
    performed = [each for each in about["experiments"] if each["cells"]]
    guesses = [
        (gap.title, f"Untested. {gap.text}")
        for gap in gaps
        if not missed or any(gap.covers(row.key) for row in missed)
    ]
    if missed or performed or guesses:
        yield Heading("Where it differs, and why", "gaps")
    if missed:
        left = [row for row in missed if row.cause == UNEXPLAINED]
        where = f", in {_groups(left)}" * bool(left)
        yield Paragraph(
            f"{counted(len(missed), 'missed number')}, p-values included: "
            f"{misses_words(missed, True)}{where}."
        )
    if performed:
        lines = [
            [
                f"{each['title']}. {each['text']}",
                *map(
                    str,
                    (
                        each["cells"],
                        each["mended"],
                        "–" if each["noise"] else each["broken"],
                        sum(row.cause == each["title"] for row in missed),
                    ),
                ),
            ]
            for each in performed
        ]
        caption = (
            "An experiment is a cause only if it mends more cells than it breaks, and then only of those "
            "that it is the first to mend. Noise mends a cell whose published value is within the range of "
            "its results."
        )
        yield text_table(
            "The experiments",
            caption,
            ["Experiment"],
            ["Cells", "Mends", "Breaks", "Cause of"],
            lines,
            prose=True,
        )
    for why, remedy in SKIPPED.items() if missed else ():
        if titles := [each["title"] for each in about["experiments"] if each["skipped"] == why]:
            yield Paragraph(f"Not run: {'; '.join(titles)} ({remedy}).", "small")
    if guesses:
        yield Definitions(guesses)
