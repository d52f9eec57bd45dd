"""The parts of a paper's page on the years after its sample, and on its robustness checks."""

import math
from collections.abc import Iterator

from netfolio.prose import counted, joined
from netfolio.report.claims import Facts, count_words, effect_number, measured, p_words, verdict_words
from netfolio.report.document import Block, Definitions, Heading, Paragraph, TableView, text_table
from netfolio.scoring.retests import stands

OTHER_SETTINGS = "Not run, as this run's settings or datasets are not the paper's."
NO_DATA = "Not run, as its data is not at hand."
LATER_SKIPPED = {"config": "Not run, as the config has experiments: none.", "settings": OTHER_SETTINGS}
CHECK_SKIPPED = {
    "config": "Not run here; experiments: all runs it, as config/questions.yaml does.",
    "settings": OTHER_SETTINGS,
    "unbuilt": "Not tested: we have not built this variant.",
}
LATER_METHOD = (
    "The authors claimed nothing about these years, so no count of verdicts includes them. Each portfolio "
    "starts afresh in the month after the paper's sample, with the same settings. The samples are short: a "
    "claim that is no longer significant may still be true, so read the intervals."
)


def outcome_words(found: Facts) -> str:
    """How many of the claims that hold in the paper's own setting survive."""
    return (
        f"Claims that held in the paper's own setting and could be judged again: {found['held']}. Still true "
        f"as worded: {found['still_hold']}, of which confirmed: {found['still_confirmed']}. The effect has "
        f"the claimed sign in {found['still_ahead']}, and is significantly reversed in {found['reversed']}."
    )


def _shortfall(claim: Facts) -> str:
    words = f"true in {count_words(claim['here'])}"
    if claim["verdict"] == "reversed":
        return f"{words}; the effect is significantly against it"
    if claim["needs"] == "all" and len(claim["exceptions"]) == 1:
        return f"{words}: all but {claim['exceptions'][0]}"
    return words


def _changes(found: Facts) -> Iterator[str]:
    lost = [
        claim
        for claim in found["claims"]
        if stands(claim["then"]["verdict"]) and not stands(claim["verdict"])
    ]
    if lost:
        texts = (f"“{claim['text'].rstrip('.')}” ({_shortfall(claim)})" for claim in lost)
        yield f"No longer true: {'; '.join(texts)}."


def _data_words(found: Facts) -> Iterator[str]:
    yield f"Data: {'; '.join(dict.fromkeys(dataset['label'] for dataset in found['datasets']))}."
    if found["lacking"]:
        yield f"Left out, for want of the original data: {joined(found['lacking'])}."


def _vintage_words(found: Facts) -> str:
    vintages = {source["vintage"] for dataset in found["datasets"] for source in dataset["sources"]}
    months = [f"{vintage[:4]}-{vintage[4:6]}" for vintage in sorted(vintages) if vintage.isdigit()]
    return f"French's files are of vintage {joined(months)}." if months else ""


def _table(title: str, caption: str, found: Facts, headings: tuple[str, str]) -> TableView:
    rows = []
    for claim in found["claims"]:
        then, now = claim["then"], claim["here"]
        interval = "–"
        if not math.isnan(claim["p_value"]):
            interval = f"{effect_number(claim, claim['low'])} to {effect_number(claim, claim['high'])}"
        rows.append(
            [
                f"{claim['text']} Effect in {measured(claim)}.",
                *(verdict_words(then["verdict"]), count_words(then), effect_number(claim, then["effect"])),
                *(verdict_words(claim["verdict"]), count_words(now), effect_number(claim, now["effect"])),
                interval,
                p_words(claim["p_value"]),
            ]
        )
    header = ["Claim", headings[0], "True", "Effect", headings[1], "True", "Effect", "95% interval", "p"]
    caption += " Where a claim holds against each of several benchmarks, its effect is against the hardest."
    return text_table(title, caption, header, rows, prose=True)


def lasted_blocks(about: Facts) -> Iterator[Block]:
    found = about.get("lasted")
    if not found:
        return
    yield Heading("Did it last?", "lasted")
    if not found["claims"]:
        yield Paragraph(LATER_SKIPPED.get(found["skipped"], NO_DATA), "small")
        return
    sentences = [outcome_words(found)]
    if found["slow"]:
        sentences.append(
            f"Both periods leave out {counted(found['slow'], 'portfolio')} that are slow to compute; "
            "experiments: all runs them."
        )
    yield Paragraph(" ".join(sentences))
    caption = " ".join([LATER_METHOD, *_data_words(found), _vintage_words(found)])
    yield _table("The paper's claims on the years after its sample", caption, found, ("Then", "Since"))


def _answer(found: Facts) -> str:
    if not found["claims"]:
        return CHECK_SKIPPED.get(found["skipped"], NO_DATA)
    if not found["held"]:
        return "No claim that it bears on held in the paper's own setting, so there is none to bear out."
    standing = "Borne out." if found["still_hold"] == found["held"] else "Not wholly borne out."
    return " ".join([standing, outcome_words(found), *_changes(found)])


def robustness_blocks(about: Facts) -> Iterator[Block]:
    checks = about.get("robustness")
    if not checks:
        return
    yield Heading("Checks that the paper reports only in words", "robustness")
    yield Definitions([(f"{c['title']} ({c['where']})", f"{c['text']} {_answer(c)}") for c in checks])
    for check in (check for check in checks if check["claims"]):
        caption = " ".join(["Only the claims that the change bears on.", *_data_words(check)])
        yield _table(check["title"], caption, check, ("As published", "Changed"))
