"""Claims in words. Every sentence here is made from what the run has shown."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from netfolio.prose import counted, joined
from netfolio.report.document import Block, ClaimView, Paragraph, TableView, text_table
from netfolio.report.tables import number
from netfolio.scoring.effects import LEAST_TURNOVER, LOG_RATIO, PERCENT, SHARPE
from netfolio.scoring.tolerances import ROUNDING

Facts = Mapping[str, Any]
RULE = (
    "A claim is confirmed if it holds as worded and its effect is significant at 5%, and suggestive if it "
    "holds without that. It is mixed if it holds by count but its effect points the other way, not confirmed "
    "if it does not hold as worded, and reversed if the effect is significant the other way. Not reproduced "
    "means that it holds in print and fails here only in numbers that we could not rebuild, which refutes "
    "nothing. The effect is the mean difference over its comparisons, with datasets weighted equally, and is "
    "positive where it favours the claim. A claim must hold against each benchmark that it names. An "
    "identity or a bound needs no test."
)
NO_DIFFERENCE_RULE = (
    "A claim of no significant difference is judged the other way round: it is confirmed if it holds as "
    "worded and its mean difference is not significant, and reversed if that is significant."
)
AS_RUN = "Only this run's datasets, strategies and settings count, which may be just part of the claim."
ON_STAND_INS = "This is about the stand-in, not the paper, and is in no count."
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
# What follows the name of the metric, and the decimals of an effect.
UNITS = {SHARPE: (" a year", 3), PERCENT: (", % a year", 2), LOG_RATIO: (", log ratio in %", 1)}
MOST_EXCEPTIONS = 6


def verdict_words(verdict: str) -> str:
    return verdict.replace("-", " ")


def rule(claims: Sequence[Facts]) -> Paragraph:
    """How these claims were judged."""
    no_difference = any(claim.get("no_difference") for claim in claims)
    return Paragraph(f"{RULE} {NO_DIFFERENCE_RULE}" if no_difference else RULE, "small")


def effect_number(claim: Facts, value: float) -> str:
    usual = claim["digits"] + 1 if claim["digits"] <= 2 else claim["digits"]
    _, digits = UNITS.get(claim.get("effect_unit", ""), ("", usual))
    return number(value, digits, signed=True)


def measured(claim: Facts) -> str:
    """The metric and the unit of its effect."""
    metric = "p-value" if claim["unit"] == "probability" else claim["metric"].replace("_", " ")
    unit = claim.get("effect_unit", "")
    plain = f", {unit}" if unit not in ("", metric) else ""
    return METRICS.get(claim["metric"], metric) + UNITS.get(unit, (plain, 0))[0]


def p_words(p_value: float) -> str:
    if math.isnan(p_value):
        return "–"
    return "< 0.001" if p_value < 0.001 else f"{p_value:.3f}"


def count_words(tally: Facts) -> str:
    return f"{tally['passed']:,} of {tally['of']:,}"


def _effect(claim: Facts) -> str:
    signed = partial(effect_number, claim)
    noun = "Mean difference" if claim.get("no_difference") else "Effect"
    if claim.get("strongest"):
        noun += f" against {claim['strongest']}, the hardest to beat,"
    words = f"{noun} {signed(claim['here']['effect'])} ({measured(claim)})"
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
        if claim["here"]["effect"] < -ROUNDING:
            yield "It holds by count, but the mean difference is against it."
    elif claim["verdict"] == "reversed":
        yield "It holds by count, but the mean difference is significant."
    elif claim["verdict"] == "confirmed":
        yield "That is no proof of equality: any mean difference within the interval fits the data."
    else:
        yield "A difference that is not significant is no proof of equality."


def _count(claim: Facts) -> str:
    here, level = claim["here"], claim.get("significant_at")
    opening = f"True and significant at {level:.0%}" if level else "True"
    needs = NEEDS[claim["needs"]]
    if claim.get("benchmarks"):
        needs += f", against each of {len(claim['benchmarks'])}"
    return f"{opening} in {here['passed']:,} of {counted(here['of'], 'comparison')}; it needs {needs}."


def _where(claim: Facts, names: Sequence[str]) -> str:
    """The words after "it fails"."""
    if claim["needs"] == "all":
        rest = len(names) - MOST_EXCEPTIONS
        more = f"; and {rest} more" if rest > 0 else ""
        return f"for {'; '.join(names[:MOST_EXCEPTIONS])}{more}"
    by_benchmark = claim["benchmarks"] and claim["needs"] != "all-in-most"
    return f"against {joined(names)}" if by_benchmark else f"in {joined(names)}"


def _failures(claim: Facts) -> Iterator[str]:
    if not claim.get("exceptions"):
        return
    yield f"It fails {_where(claim, claim['exceptions'])}."
    if claim["needs"] == "most" and 2 * claim["here"]["passed"] > claim["here"]["of"]:
        yield "It would hold with all the benchmarks counted together."


def _apart_from_print(claim: Facts) -> Iterator[str]:
    """Where our numbers and the paper's disagree, neither side gets the benefit unsaid."""
    here, printed = claim["here"]["holds"], claim["published"]["holds"]
    ours = set(claim.get("exceptions", ()))
    if here and not printed and claim.get("left_out"):
        yield "So the verdict covers only the data that we could rebuild."
    if not here and (printed or ours) and ours.isdisjoint(claim.get("exceptions_in_print", ())):
        yield "Where it fails here it does not fail in print, so that failure may be ours."


def _in_print(claim: Facts) -> Iterator[str]:
    printed = claim["published"]
    if printed:
        outcome = "it holds" if printed["holds"] else "it does not hold"
        outcome += " on the paper's own numbers"
        if claim.get("exceptions_in_print"):
            outcome = f"on the paper's own numbers it fails {_where(claim, claim['exceptions_in_print'])}"
        ties = f", besides {counted(claim['ties'], 'tie')}" if claim.get("ties") else ""
        yield f"In print, {count_words(printed)}{ties}: {outcome}."
    if claim["verdict"] == "not-reproduced":
        yield "It would hold with the printed numbers in place of those that we miss, so it is not refuted."
    elif printed and not claim["stand_in"]:
        yield from _apart_from_print(claim)


def _grounds(claim: Facts) -> Iterator[str]:
    here = claim["here"]
    yield _count(claim)
    yield from _failures(claim)
    yield from _in_print(claim)
    if claim["singly"] and not claim.get("significant_at"):
        yield "Significant on their own: {} for it, {} against.".format(*claim["singly"])
    # The distance of a numerical check from its bound says nothing.
    is_check = claim["exact"] and not claim.get("published") and claim["metric"].startswith("gap")
    if not math.isnan(here["effect"]) and not is_check:
        yield _effect(claim)
    if here["holds"]:
        yield from _caveat(claim)
    if claim["ruined"]:
        yield f"Left out of the effect, as a portfolio is ruined: {claim['ruined']}."
    if claim.get("floored"):
        yield f"With a turnover raised to {LEAST_TURNOVER:.2%} a month, for its ratio: {claim['floored']}."
    if claim.get("undefined"):
        yield f"Left out, as undefined: {claim['undefined']}."
    if claim.get("left_out"):
        yield f"Left out, as stand-ins: {claim['left_out']}."
    if claim["datasets"]:
        data = "Data: Stand-ins for" if claim["stand_in"] else "Data:"
        yield f"{data} {joined(claim['datasets'])}."


def claim_words(claim: Facts) -> str:
    return " ".join(_grounds(claim))


def _beside(other: Facts) -> str:
    parts = [f"{other['text']}: true in {count_words(other['here'])}."]
    if len(other["exceptions"]) <= MOST_EXCEPTIONS and other["here"]["passed"]:
        parts += _failures(other)
    if not math.isnan(other["here"]["effect"]):
        parts.append(_effect(other))
    return " ".join(parts)


def _benchmarks(claim: Facts) -> TableView:
    rows = []
    for one in claim["benchmarks"]:
        singly = "{} for, {} against".format(*one["singly"]) if one["singly"] else "–"
        effect = effect_number(claim, one["here"]["effect"])
        rows.append([one["name"], count_words(one["here"]), singly, effect, p_words(one["p_value"])])
    return text_table("", "", ["Against", "True", "Significant on their own", "Effect", "p"], rows)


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
        elif claim.get("significant_at"):
            relation += f", p = {check['p_value']:.3f}"
        row = [label, shown(check["left"]), relation, shown(check["right"])]
        row.append("yes" if check["passes"] else "no")
        row += map(shown, check["printed"]) if check["printed"] else ["", ""]
        rows.append(row[: len(header)])
    return text_table("", "", header, rows)


def claim_views(about: Facts, with_evidence: bool) -> list[ClaimView]:
    """A verdict on stand-ins gets no colour."""
    views = []
    for claim in (claim for claim in about["claims"] if claim["verdict"]):
        look, label, words = claim["verdict"], verdict_words(claim["verdict"]), claim_words(claim)
        if claim["stand_in"]:
            look = "uncounted"
            label += " on stand-ins"
            words += f" {ON_STAND_INS}"
        if about["changes"]:
            label += " as run here"
            words += f" {AS_RUN}"
        beside = [*filter(None, [claim.get("note")]), *map(_beside, claim.get("beside", ()))]
        detailed = with_evidence and claim["evidence"]
        view = ClaimView(
            claim["text"],
            claim["where"],
            look,
            label,
            words,
            evidence=_comparisons(claim) if detailed else None,
            benchmarks=_benchmarks(claim) if detailed and claim.get("benchmarks") else None,
            beside=beside,
        )
        views.append(view)
    return views


def untested(claims: Sequence[Facts]) -> Iterator[Block]:
    texts = " ".join(f"{c['text']} ({c['where']})".removesuffix(" ()") for c in claims if not c["verdict"])
    if texts:
        yield Paragraph(
            f"Untested, as they cannot be measured or this run lacks their cells: {texts}", "small"
        )
