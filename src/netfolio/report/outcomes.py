"""What the run found about a paper, in a few plain sentences: for its card, and for the top of its page."""

from collections.abc import Iterator, Sequence

from netfolio.prose import counted, joined
from netfolio.report.claims import Facts, verdict_words
from netfolio.report.document import Card
from netfolio.scoring.retests import stands
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import Score
from netfolio.scoring.tolerances import SCORED
from netfolio.study.exhibits import Link
from netfolio.study.study import Study

FARES = {
    "confirmed": "holds, and the effect is significant",
    "suggestive": "holds, but the effect is not significant",
    "mixed": "holds in most comparisons, but not on average",
    "not-confirmed": "does not hold as worded",
    "reversed": "does not hold, and the effect is significant the other way",
    "not-reproduced": "holds in print, but rests on numbers that we could not rebuild",
}


def _fares(claim: Facts) -> str:
    if claim["exact"] or claim.get("no_difference"):
        return f"is {verdict_words(claim['verdict'])}"
    return FARES[claim["verdict"]]


def claims_words(run: Run, papers: Sequence[str]) -> str:
    """Empty if no claim was judged on real data."""
    verdicts = run.verdicts(*papers)
    if not verdicts:
        return ""
    holding = sum(count for verdict, count in verdicts.items() if stands(verdict))
    tested = (
        "tested under this run's own settings" if any(run.studies[p]["changes"] for p in papers) else "tested"
    )
    verb = "holds" if holding == 1 else "hold"
    words = f"Of {counted(verdicts.total(), 'claim')} {tested}, {holding} {verb} as worded"
    return f"{words} ({verdicts['confirmed']} confirmed by a test or a formula)." if holding else f"{words}."


def later_words(run: Run, papers: Sequence[str]) -> str:
    """Empty if no claim that held was judged again on the years after its paper's sample."""
    later = [run.studies[paper].get("lasted") or {} for paper in papers]
    held, still = (sum(found.get(count, 0) for found in later) for count in ("held", "still_hold"))
    if not held:
        return ""
    verb = "holds" if still == 1 else "hold"
    claims = counted(held, "claim")
    return f"Of {claims} that held and could be tested again on later years, {still} still {verb}."


def _numbers(run: Run, paper: str) -> str:
    found, stand_ins = Score(run.of(paper)), run.stand_in_labels(paper)
    lacking = f"{joined(stand_ins)}, for which this run has only a stand-in"
    if not found.total:
        if stand_ins:
            return f"Its numbers cannot be checked: they need {lacking}."
        return "None of its numbers is checked, as none was computed on its own data and settings."
    words = f"Of {counted(found.total, 'published estimate')}, {found.share('match')} match ours"
    if found.as_written() < found.counts["match"] / found.total:
        words += f" ({found.as_written():.1%} if we follow its text where its tables disagree)"
    if all(dataset["stand_in"] for dataset in run.datasets(paper) if dataset["traded"]) and stand_ins:
        return f"{words}, but those follow from formulas. The others need {lacking}."
    return f"{words}."


def _main_claim(study: Study, run: Run) -> Iterator[str]:
    about = run.studies[study.name]
    texts = [claim.text for claim in study.claims if claim.main]
    for claim in (claim for claim in run.claims(study.name) if claim["text"] in texts):
        subject = "That"
        if claim["stand_in"]:
            subject = "On the stand-in, which is no test of the paper, that"
        elif about["changes"]:
            subject = "As run here, that"
        yield f"Its main claim: “{claim['text']}” {subject} {_fares(claim)}."
        for later in (about.get("lasted") or {}).get("claims", ()):
            if later["text"] == claim["text"]:
                yield f"On the years after its sample, it {_fares(later)}."


def found_words(study: Study, run: Run) -> str:
    sentences = [_numbers(run, study.name), claims_words(run, [study.name]), *_main_claim(study, run)]
    return " ".join(filter(None, sentences))


def paper_card(study: Study, run: Run) -> Card:
    counts = Score(run.of(study.name)).counts
    return Card(
        Link(study.title, f"{study.name}.html"),
        paragraphs=study.introduction[:2],
        found=found_words(study, run),
        shares={verdict: counts[verdict] for verdict in SCORED if counts[verdict]},
    )
