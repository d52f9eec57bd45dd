"""``make scores``: the manual's scores, written from finished runs so that they cannot drift."""

import math
import re
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from netfolio.errors import ConfigError, NetfolioError
from netfolio.files import write_text
from netfolio.scoring.claims import VERDICTS
from netfolio.scoring.run import Run, find_run
from netfolio.scoring.scorecard import Score, misses_words

MARKED = re.compile(r"(?<=<!-- make scores -->\n).*?(?=<!-- end of scores -->)", re.DOTALL)


def _table(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |\n" for row in (columns, *rows)]
    return "".join([lines[0], f"|{'---|' * len(columns)}\n", *lines[1:]])


def _as_written(found: Score) -> str:
    return "not run" if math.isnan(found.as_written()) else f"{found.as_written():.1%}"


def estimates_row(run: Run, title: str, papers: Sequence[str]) -> list[object]:
    found = Score(run.of(*papers))
    shares = [
        found.share("match"),
        _as_written(found),
        f"{found.at_half_tolerance():.1%}",
        f"{found.by_chance():.1%}",
    ]
    return [title, f"{found.total:,}", *shares, found.unexplained]


def tables(run: Run, newest: Run | None) -> str:
    """``newest`` is the same run on the newest vintage."""
    scored = [paper for paper in run.papers if Score(run.of(paper)).total]
    estimates, tests = [], []
    for title, papers in [*((run.title(paper), [paper]) for paper in scored), ("All", scored)]:
        later = "not run"
        if newest and set(papers) <= set(newest.papers):
            later = Score(newest.of(*papers)).share("match")
        estimates.append([*estimates_row(run, title, papers), later])
        p_values = Score(run.of(*papers), p_values=True)
        near = f"{p_values.near():.1%}" if p_values.total else "–"
        tests.append([title, near, *(run.verdicts(*papers)[verdict] for verdict in VERDICTS)])
    columns = [
        "Paper",
        "Estimates",
        "Match",
        "As written",
        "At half the tolerance",
        "By chance",
        "Unexplained misses",
    ]
    verdicts = [verdict.replace("-", " ") for verdict in VERDICTS]
    headings = ["Paper", "P-values within 0.03", f"Claims {verdicts[0]}", *map(str.capitalize, verdicts[1:])]
    return _table([*columns, "Match on the newest vintage"], estimates) + "\n" + _table(headings, tests)


def answer(run: Run) -> str:
    """The leaderboard's: its verdict in bold, and the sentences that qualify it."""
    board = run.studies.get("leaderboard", {})
    if not board.get("standard"):
        raise ConfigError("The run has no standard leaderboard, so it gives no answer. Run make.")
    verdict, *others, _ = board["answer"]  # the last says that it is the standard one
    return f"{_wrapped(f'**{verdict}**')}\n\n{_wrapped(' '.join(others))}\n"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 120, break_on_hyphens=False)


def headline(run: Run) -> str:
    found = Score(run.of(*run.papers))
    claims = run.verdicts(*run.papers)
    as_written = ""
    if not math.isnan(found.as_written()):
        as_written = (
            "Where a paper's tables contradict its text, that follows the tables; as written, "
            f"{_as_written(found)} match.\n"
        )
    return (
        f"Of {found.total:,} published estimates that can be checked without CRSP, {found.share('match')} "
        f"match, where {found.by_chance():.0%} would by chance.\nThe others: "
        f"{misses_words(found.rows)}.\n{as_written}Of {claims.total()} claims judged on original data, "
        f"{claims['confirmed']} are confirmed.\n"
    )


def rewrite(path: Path, text: str) -> None:
    before = path.read_text(encoding="utf-8")
    if not MARKED.search(before):
        raise ConfigError(
            f"{path} has lost its marks <!-- make scores --> and <!-- end of scores -->. Restore them."
        )
    write_text(path, MARKED.sub(lambda _: text, before))


def main(default: str = "default", newest: str = "") -> None:
    run = find_run(default)
    if run.lacks_data or any(run.studies[paper]["changes"] for paper in run.papers):
        raise ConfigError(
            f"{default} lacks the papers' data or changes their settings, so it gives no scores. Run make."
        )
    readme = f"{answer(run)}\n**Do the papers replicate?** {headline(run)}"
    rewrite(Path("docs/replication-notes.md"), tables(run, find_run(newest) if newest else None))
    rewrite(Path("README.md"), readme)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except NetfolioError as error:
        sys.exit(f"error: {error}")
