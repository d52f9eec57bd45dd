"""The table that sets a paper's strategies against its datasets."""

from collections.abc import Callable, Sequence

from netfolio.study.exhibits import Cell, Row, Table
from netfolio.study.pictures import cost_words
from netfolio.study.study import Contest


def contest_table(
    number: str,
    title: str,
    caption: str,
    contests: Sequence[Contest],
    columns: Sequence[str],
    cells: Callable[[Contest, int], Sequence[Cell]],
    footer: Sequence[Row | str] = (),
) -> Table:
    """``cells`` gives one dataset's ``columns`` for the rival at a position."""
    rows: list[Row | str] = []
    position = 0
    for group, members in contests[0].groups.items():
        if len(members) > 1:
            rows.append(group)
        for member in members:
            rows.append(
                Row([member.label], [cell for contest in contests for cell in cells(contest, position)])
            )
            position += 1
    groups = [(contest.sample.label, len(columns)) for contest in contests]
    return Table(number, title, caption, ["Strategy"], [*columns] * len(contests), [*rows, *footer], groups)


def basis_words(contest: Contest) -> str:
    """Which returns a paper's Sharpe ratios are of, and after which cost."""
    kind = "excess returns" if contest.sample.source.risk_free else "total returns"
    return f"of {kind}, {cost_words(contest.cost)}"
