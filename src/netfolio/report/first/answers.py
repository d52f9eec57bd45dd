"""The three answers. Every word that judges is chosen by the run's numbers."""

import math
from collections.abc import Iterator

from netfolio.prose import counted, joined
from netfolio.report import names
from netfolio.report.board import words
from netfolio.report.board.results import Results
from netfolio.report.document import Block, Card, Cards, FigureView, Paragraph
from netfolio.report.outcomes import claims_words, later_words
from netfolio.report.tables import number, stand_in_words
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import Score, sharpe_pairs
from netfolio.study.exhibits import Link

NO_DATA = (
    "No real data of the papers: every dataset is a stand-in, so this run replicates no empirical result."
)
# The least share of estimates that must match for each answer.
REPLICATES = {0.95: "Yes, closely.", 0.75: "Mostly.", 0.5: "In part.", 0: "Most numbers differ here."}


def replication_view(run: Run) -> FigureView:
    pairs = sharpe_pairs(run.of(*run.papers))
    positive = int((pairs[:, 0] > 0).sum())
    which = f"{positive:,} Sharpe ratios"
    if positive < len(pairs):
        which = f"The {positive:,} of {len(pairs):,} published Sharpe ratios that are positive"
    caption = f"{which}. On the line, ours equals the paper's."
    return FigureView("Our Sharpe ratios against the published ones", caption, names.REPLICATION_FIGURE)


def lead_view(results: Results) -> FigureView:
    sentences = ["A line is one strategy's 95% interval; a colour allows for all that were tried."]
    if results.rivals()["ruined"].any():
        sentences.append("The ruined are not drawn.")
    if results.yours:
        sentences.append("Yours are shaded.")
    caption = " ".join([*sentences, stand_in_words(results.stand_ins)])
    return FigureView(f"Each strategy's lead over {results.benchmark}", caption.strip(), names.LEAD_FIGURE)


def lasted_view(results: Results) -> FigureView:
    caption = (
        "A line for each strategy that was ahead, unless ruined. Leads picked with hindsight tend to "
        f"shrink. {stand_in_words(results.stand_ins)}"
    )
    return FigureView("The same leads in the later years", caption.strip(), names.LASTED_FIGURE)


def _unchecked(run: Run) -> Iterator[str]:
    titles = [run.title(paper) for paper in run.papers if not Score(run.of(paper)).total]
    if titles:
        yield f"{joined(titles)} cannot be checked with this run's data and settings."


def _replication(run: Run) -> Card:
    question = "Does this paper replicate?" if len(run.papers) == 1 else "Do these papers replicate?"
    found, link = Score(run.of(*run.papers)), Link("Paper by paper", "#papers")
    if len(run.papers) == 1:
        link = Link("Every number", f"{run.papers[0]}.html")
    if run.lacks_data:
        text = "The papers' data are not at hand, so stand-ins ran in their place."
        return Card(question, "This run cannot say.", [text], link=Link("What it needs", "data.html"))
    if not found.total:
        text = "No published number was computed here on its paper's own data and settings."
        return Card(question, "This run cannot say.", [f"{text} {claims_words(run, run.papers)}"], link=link)
    share = found.counts["match"] / found.total
    estimates = counted(found.total, "published estimate")
    sentences = [f"Of {estimates}, {found.share('match')} match ours within a preset tolerance."]
    if found.as_written() < share:
        sentences.append(
            "Where a paper's tables and text disagree we follow the tables; by the text as written, "
            f"{found.as_written():.1%} match."
        )
    sentences += [claims_words(run, run.papers), *_unchecked(run)]
    has_picture = (sharpe_pairs(found.rows)[:, 0] > 0).any()
    return Card(
        question,
        next(answer for least, answer in REPLICATES.items() if share >= least),
        [" ".join(filter(None, sentences))],
        figure=replication_view(run) if has_picture else None,
        link=link,
    )


def _beats(results: Results) -> str:
    rivals, winners = results.rivals(), results.winners()
    if rivals["p_stepdown"].isna().all() and not rivals["ruined"].all():
        return "It cannot be tested."
    if len(winners) == len(rivals):
        return "Yes."
    if winners.empty:
        return "Not by more than luck." if (rivals["difference"] > 0).any() else "No."
    if 2 * len(winners) > len(rivals):
        return "Most strategies do."
    return "Some strategies do." if 4 * len(winners) > len(rivals) else "Rarely by more than luck."


def _qualified(answer: str, results: Results) -> str:
    return f"On stand-in data: {answer[0].lower()}{answer[1:]}" if results.stand_ins else answer


def _optimising(results: Results) -> Card:
    rivals, sentences = results.rivals(), [words.verdict(results)]
    if len(rivals) > 1 and rivals["difference"].notna().any():
        ahead = (rivals["difference"] > 0).sum()
        sentences.append(f"Ahead at all: {ahead}. Significantly behind: {len(results.losers())}.")
    if len(rivals) > 1 and rivals["ruined"].any():
        sentences.append(f"{words.lost_words(results).capitalize()}: {rivals['ruined'].sum()}.")
    detectable = rivals["detectable"].median()
    if not math.isnan(detectable):
        sentences.append(f"For the median strategy, a lead below {number(detectable, 2)} may well go unseen.")
    subject = "Does optimising" if results.departures is not None else "Do your strategies"
    costs = "before costs" if results.board.cost_bp == 0 else "after costs"
    return Card(
        f"{subject} beat {results.benchmark} {costs}?",
        _qualified(_beats(results), results),
        [" ".join(sentences)],
        figure=lead_view(results) if rivals["difference"].notna().any() else None,
        link=Link("The ranking", f"{results.name}.html"),
    )


def _lasted(results: Results) -> str:
    leads = results.earlier_leads()
    if leads.empty:
        return "There was no lead to last."
    then, now = leads.dropna().mean()
    all_ruined = results.rivals(period="since").loc[leads.index, "ruined"].all()
    if math.isnan(now) and not all_ruined:
        return "It cannot be measured."
    if all_ruined or now <= 0:
        return "No, the lead is gone."
    if now < then:
        return "The lead shrank."
    return "Not for every strategy." if leads["since"].isna().any() else "The lead held."


def _lasting(run: Run, results: Results | None) -> Iterator[Card]:
    of_papers = later_words(run, run.papers)
    if results is not None and results.is_split:
        yield Card(
            "Did it last?",
            _qualified(_lasted(results), results),
            [f"{words.lasted(results)} {of_papers}".strip()],
            figure=lasted_view(results) if len(results.earlier_leads().dropna()) else None,
            link=Link("Before and since", f"{results.name}.html#lasted"),
        )
    elif of_papers:
        later = [run.studies[paper].get("lasted") or {} for paper in run.papers]
        held, still = (sum(found.get(count, 0) for found in later) for count in ("held", "still_hold"))
        answer = "Most claims did." if 2 * still > held else "Half of the claims or more did not."
        caution = "The authors claimed nothing about those years, and they are few for a test."
        link = Link("Claim by claim", "#lasted")
        yield Card("Did it last?", "Yes." if still == held else answer, [f"{of_papers} {caution}"], link=link)


def _scope(run: Run, results: Results | None) -> str:
    clauses = []
    if run.papers:
        clauses.append(
            f"rebuilt {counted(len(run.papers), 'paper')} on choosing portfolios when trading is costly"
        )
    if results is not None:
        count = len(results.rivals())
        field = "one strategy" if count == 1 else f"{count} strategies"
        benchmark = "equal weights (1/N)" if results.benchmark == "1/N" else results.benchmark
        clauses.append(f"tested {field} against {benchmark}")
    return f"We {', and '.join(clauses)}."


def first_screen(run: Run, results: Results | None) -> Iterator[Block]:
    """Each question that this run can answer. ``results`` is the board that answers the last two."""
    cards = [_replication(run)] if run.papers else []
    if results is not None:
        cards.append(_optimising(results))
    cards += _lasting(run, results)
    if not cards:
        return
    yield Paragraph(NO_DATA if run.lacks_data else _scope(run, results), "lead")
    if results is not None:
        yield from (Paragraph(sentence, "lead") for sentence in words.yours(results))
    yield Cards(cards, "answers")
    if results is not None and results.departures:
        yield Paragraph(words.standing(results), "notice")
