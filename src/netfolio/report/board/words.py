"""What a board found and how, in sentences that are computed from it."""

from collections.abc import Callable, Iterator

import pandas as pd

from netfolio import __version__, references
from netfolio.prose import counted, joined
from netfolio.report.board.results import SET_LEVEL, Results
from netfolio.report.tables import number
from netfolio.scoring.tolerances import LEVEL
from netfolio.study.standings import POOLED
from netfolio.study.study import Study

NAMED = 5  # at most so many strategies are named in a sentence


def _count(count: int) -> str:
    return str(count) if count else "none"


def _lead(rows: pd.DataFrame) -> str:
    """The range of some strategies' leads."""
    low, high = (number(value, 2) for value in (rows["difference"].min(), rows["difference"].max()))
    return low if low == high else f"{low} to {high}"


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def verdict(results: Results) -> str:
    """The answer in one sentence."""
    rivals, winners, board = results.rivals(), results.winners(), results.board
    where = (
        f"on average over {len(board.datasets)} datasets"
        if board.headline == POOLED
        else f"on {board.headline}"
    )
    opening = f"{results.cost_words.capitalize()}, {where} {results.period_words('all')},"
    if results.stand_ins:
        opening = f"On stand-in data, {opening[0].lower()}{opening[1:]}"
    if results.rows().loc[board.benchmark, "ruined"]:
        return f"{opening} {results.benchmark} lost all its wealth, so nothing can be tested against it."
    if len(rivals) == 1:
        outcome = "beats" if len(winners) else "does not beat"
        (name,), row = rivals.index, rivals.iloc[0]
        if pd.isna(row["p_value"]):
            return f"{opening} {name} cannot be tested against {results.benchmark}: see the tables."
        return (
            f"{opening} {name} {outcome} {results.benchmark} significantly: its Sharpe ratio differs by "
            f"{number(row['difference'], 2, signed=True)} a year ({_p(row['p_value'])})."
        )
    field = f"of {len(rivals)} strategies"
    if winners.empty:
        return f"{opening} none {field} beats {results.benchmark} by more than luck would allow."
    verb, certainty = "beats", _p(winners["p_stepdown"].max())
    if len(winners) > 1:
        verb, certainty = "beat", f"each {certainty.replace('=', '≤')}"
    return (
        f"{opening} {len(winners)} {field} {verb} {results.benchmark} by more than luck would allow: "
        f"{joined(winners.index, NAMED)}, by {_lead(winners)} in annual Sharpe ratio ({certainty})."
    )


def the_field(results: Results) -> str:
    rivals = results.rivals()
    words = (
        f"Ahead of {results.benchmark} at all: {_count((rivals['difference'] > 0).sum())}. "
        f"Significantly behind it: {_count(len(results.losers()))}."
    )
    ruined = rivals.index[rivals["ruined"]]
    if len(ruined):
        place = " on some dataset" if results.board.headline == POOLED else ""
        words += f" Ruined{place}, and ranked last: {joined(ruined, NAMED)}."
    return words


def where(results: Results) -> str:
    """Empty for a single dataset."""
    if results.board.headline != POOLED:
        return ""
    clauses, without = [], []
    for dataset in results.board.datasets:
        winners = results.winners(dataset)
        if len(winners):
            clauses.append(f"{len(winners)} on {dataset}, by {_lead(winners)}")
        else:
            without.append(dataset)
    if without:
        clauses.append(f"none on {joined(without)}")
    return f"Significant winners, dataset by dataset: {'; '.join(clauses)}."


def lost_words(results: Results) -> str:
    return "lost everything on some dataset" if results.board.headline == POOLED else "lost everything"


def lasted(results: Results) -> str:
    """Strategies are picked by the earlier period alone, so that the later one is a fair test of them."""
    if not results.is_split:
        return ""
    leads, since = results.earlier_leads(), results.rivals(period="since")
    earlier, later = results.period_words("before"), results.period_words("since")
    winners = results.winners(period="since")
    closing = f"Of all {len(since)}, {_count(len(winners))} led significantly {later}"
    closing += f": {joined(winners.index, NAMED)}." if len(winners) else "."
    if len(since) == 1:
        closing = f"Its lead {later} is significant." if len(winners) else ""
    if leads.empty:
        return f"No strategy was ahead of {results.benchmark} {earlier}. {closing}".strip()
    words = (
        f"Of the {len(leads)} ahead of {results.benchmark} {earlier}, "
        f"{_count((leads['since'] > 0).sum())} stayed ahead {later}"
    )
    compared = leads.dropna()
    lacking = leads.index.drop(compared.index)
    whose = ", and their mean lead"
    if len(lacking):
        fate = lost_words(results) if since.loc[lacking, "ruined"].all() else "cannot be compared"
        words += f" and {len(lacking)} {fate}"
        whose = f". The mean lead of the {len(compared)} that can be compared"
    if len(compared):
        then, now = (number(mean, 2, signed=True) for mean in compared.mean())
        words += f"{whose} went from {then} to {now}"
    return f"{words}. {closing}".strip()


def power(results: Results) -> str:
    sizes = {period: results.rivals(period=period)["detectable"].median() for period in results.periods}
    if pd.isna(sizes["all"]):
        return ""
    words = (
        "For the median strategy, the test would detect a lead four times in five only if it were "
        f"{number(sizes['all'], 2)} or more"
    )
    if pd.notna(sizes.get("since")):
        words += f", and {number(sizes['since'], 2)} {results.period_words('since')}"
    return f"{words}. A smaller lead may be real and go unseen."


def the_best(results: Results) -> str:
    rows = results.rows()
    kept = rows.index[rows["p_set"] > SET_LEVEL]
    if kept.empty:
        return ""
    others = kept.drop(rows.index[0], errors="ignore")
    words = f"A rank is an estimate. {rows.index[0]} ranks first"
    if others.empty:
        return f"{words}, and is alone in the {1 - SET_LEVEL:.0%} model confidence set."
    among = "among them" if results.board.benchmark in others else "not among them"
    words += f", but {counted(len(others), 'other')} cannot be told from the best"
    words += f" (they are in the {1 - SET_LEVEL:.0%} model confidence set)"
    return (
        f"{words}."
        if rows.index[0] == results.board.benchmark
        else f"{words}; {results.benchmark} is {among}."
    )


def yours(results: Results, whose: str = "Your") -> Iterator[str]:
    rows = results.rows()
    for label in (label for label in results.yours if label != results.board.benchmark):
        row = rows.loc[label]
        if row["ruined"]:
            yield f"{whose} {label} lost all its wealth {results.cost_words}, and ranks last."
        elif pd.isna(row["p_stepdown"]):
            yield f"{whose} {label} bears no risk, or has too few returns, and is not tested."
        else:
            outcome = "is not significant"
            if row["p_stepdown"] <= LEVEL:
                outcome = f"is significantly {'better' if row['difference'] > 0 else 'worse'}"
            yield (
                f"{whose} {label} ranks {results.ranking.index(label) + 1} of {len(rows)}, with a net Sharpe "
                f"ratio of {number(row['net_sharpe'], 3)}. Against {results.benchmark} that is "
                f"{number(row['difference'], 3, signed=True)} (standard error {number(row['se'], 3)}), which "
                f"{outcome} once all the entrants are allowed for ({_p(row['p_stepdown'])})."
            )


def caution(results: Results) -> str:
    if not results.yours:
        return ""
    later = "No"
    if results.departures == []:
        later = f"The years {results.period_words('since')} are out of sample for the papers, but no"
    return (
        f"{later} year is out of sample for a strategy that is written today. The p-values allow for the "
        "entrants shown, and not for variants that were tried and dropped."
    )


def answer(results: Results) -> list[str]:
    """The verdict, and the sentences that qualify it."""
    return list(filter(None, [verdict(results), lasted(results), where(results), power(results)]))


def standing(results: Results) -> str:
    """Empty for a study that is not the leaderboard."""
    if results.departures is None:
        return ""
    if results.departures:
        return f"This is not the standard leaderboard: it differs in {joined(results.departures)}."
    further = ", with further entrants beside the standard ones" if results.yours else ""
    return f"This is the standard leaderboard{further}. Its rules were fixed before any result was seen."


def _data(results: Results, study: Study) -> str:
    clauses = []
    for sample, dataset in zip(study.samples, results.datasets, strict=True):
        kind = (
            "a stand-in"
            if dataset["stand_in"]
            else sample.source.description.replace("Your file", "own data")
        )
        unit = {252: "daily", 365: "daily", 52: "weekly", 12: "monthly", 4: "quarterly", 1: "annual"}
        clauses.append(
            f"{sample.label} ({kind}; {counted(dataset['assets'], 'asset')}, "
            f"{unit[dataset['periods_per_year']]}, tested from {dataset['first'][:7]} to "
            f"{dataset['dates'][1][:7]})"
        )
    return joined(clauses)


def uses_french(results: Results) -> list[str]:
    """The vintages of French's files that it read."""
    sources = (source for dataset in results.datasets for source in dataset["sources"])
    return sorted({source["vintage"] for source in sources if source["vintage"].isdigit()})


def methods(results: Results, study: Study, cite: Callable[[str], str] = references.cite) -> str:
    """A paragraph for a thesis. ``cite`` turns a key of the bibliography into its place in a sentence."""
    board, schedule = results.board, study.contests[0].sample.schedule
    field = "one strategy" if len(board.groups) == 2 else f"{len(board.groups) - 1} strategies"
    sentences = [f"We compare {field} with {results.benchmark} on {_data(results, study)}."]
    vintages = uses_french(results)
    if vintages:
        months = [f"{vintage[:4]}-{vintage[4:]}" for vintage in vintages]
        sentences.append(f"Data from Kenneth French's library are as he released them for {joined(months)}.")
    without = [dataset["label"] for dataset in results.datasets if not dataset["risk_free"]]
    if len(without) == len(results.datasets):
        sentences.append("No risk-free rate is subtracted.")
    else:
        exceptions = f", except for {joined(without)}, where there is none" if without else ""
        sentences.append(f"Returns are in excess of the risk-free rate{exceptions}.")
    window = (
        f"all past returns, at least {schedule.window}"
        if schedule.expanding
        else f"the last {schedule.window} returns"
    )
    held = "traded in every period" if schedule.step == 1 else f"held for {schedule.step} periods"
    if schedule.calendar:
        held = f"traded {schedule.calendar}"
    sentences.append(f"Each portfolio is formed from {window}, and {held}.")
    if board.all_history:
        sentences.append(f"All earlier returns serve to tune {joined(board.all_history)}.")
    planned = f"{board.planning_bp:g} bp" if board.cost_bp is not None else "the mean cost of the assets"
    block = (
        f"of {board.bootstrap.block} returns"
        if board.bootstrap.block
        else "as long as the cube root of the sample"
    )
    sentences += [
        "Weights drift between trades. The first portfolio is free; every later trade pays a proportional "
        f"cost in the period that ends with it. Strategies that look at costs plan with {planned}.",
        "A portfolio that loses all its wealth is ruined from then on, ranks last and is not tested.",
        "Differences in annualised net Sharpe ratios are tested two-sided with the studentised circular "
        f"block bootstrap of {cite(references.SHARPE_TEST)}, on {board.bootstrap.draws:,} draws of blocks "
        f"{block}.",
        f"The stepdown of {cite(references.STEPDOWN)} allows for the number of strategies, and the model "
        f"confidence set of {cite(references.CONFIDENCE_SET)} holds those that may be the best.",
    ]
    if board.headline == POOLED:
        sentences.append(
            "The mean over datasets is tested by the delta method, on blocks of calendar months that are "
            "drawn for all datasets at once."
        )
    sentences.append(f"All results were computed with netfolio {__version__}.")
    return " ".join(sentences)
