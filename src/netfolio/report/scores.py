"""``make scores``: the manual's scores, written from finished runs so that they cannot drift."""

import re
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from netfolio.errors import ConfigError, NetfolioError
from netfolio.files import write_text
from netfolio.scoring.claims import VERDICTS
from netfolio.scoring.run import Run, find_run
from netfolio.scoring.scorecard import (
    at_half_tolerance,
    by_chance,
    misses_words,
    near_p_values,
    score,
    unexplained,
)

MARKED = re.compile(r"(?<=<!-- make scores -->\n).*?(?=<!-- end of scores -->)", re.DOTALL)


def _table(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |\n" for row in (columns, *rows)]
    return "".join([lines[0], f"|{'---|' * len(columns)}\n", *lines[1:]])


def _verdicts(run: Run, papers: Sequence[str]) -> Counter[str]:
    claims = (claim for paper in papers for claim in run.studies[paper]["claims"])
    return Counter(claim["verdict"] for claim in claims if claim["verdict"] and not claim["stand_in"])


def estimates_row(run: Run, title: str, papers: Sequence[str]) -> list[object]:
    found = score(rows := run.of(*papers))
    shares = (f"{share(rows):.1%}" for share in (at_half_tolerance, by_chance))
    return [title, f"{found.total:,}", found.share("match"), *shares, unexplained(rows)]


def tables(run: Run, newest: Run | None) -> str:
    """``newest`` is the same run on the newest vintage."""
    scored = [paper for paper in run.papers if score(run.of(paper)).total]
    groups = [*((run.title(paper), [paper]) for paper in scored), ("All", scored)]
    estimates = [
        [
            *estimates_row(run, title, papers),
            score(newest.of(*papers)).share("match")
            if newest and {*papers} <= {*newest.papers}
            else "not run",
        ]
        for title, papers in groups
    ]
    tests = [
        [
            title,
            f"{near_p_values(run.of(*papers)):.1%}" if score(run.of(*papers), True).total else "–",
            *map(_verdicts(run, papers).__getitem__, VERDICTS),
        ]
        for title, papers in groups
    ]
    columns = [
        "Paper",
        "Estimates",
        "Match",
        "At half the tolerance",
        "By chance",
        "Unexplained misses",
        "Match on the newest vintage",
    ]
    verdicts = [verdict.replace("-", " ") for verdict in VERDICTS]
    headings = ["Paper", "P-values within 0.03", f"Claims {verdicts[0]}", *map(str.capitalize, verdicts[1:])]
    return f"{_table(columns, estimates)}\n{_table(headings, tests)}"


def headline(run: Run) -> str:
    found, claims = score(rows := run.of(*run.papers)), _verdicts(run, run.papers)
    return (
        f"Of {found.total:,} published estimates that can be checked without CRSP, {found.share('match')} "
        f"match, where {by_chance(rows):.0%} would by chance.\nThe others: {misses_words(rows)}.\n"
        f"Of {claims.total()} claims judged on original data, {claims['confirmed']} are confirmed.\n"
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
    rewrite(Path("docs/replication-notes.md"), tables(run, find_run(newest) if newest else None))
    rewrite(Path("README.md"), headline(run))


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except NetfolioError as error:
        sys.exit(f"error: {error}")
