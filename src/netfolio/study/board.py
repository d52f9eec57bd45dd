"""The rules under which a study's contests are set side by side, and the quantities that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from netfolio.study.model import Quantity
from netfolio.study.standings import POOLED, Bootstrap


@dataclass(frozen=True, kw_only=True)
class Board:
    """What the page of a leaderboard needs to know, beside its numbers.

    ``standings`` has a quantity for each dataset, and for their mean if there are several. ``cost_bp`` is the
    headline cost, or None for the datasets' own. ``groups`` says whose each strategy is, the benchmark first,
    ``summaries`` what it does, and ``sources`` its keys in `netfolio.references`. Those in ``all_history``
    tune on all history. ``pinned`` has the digests of the standard data. ``departures`` is None unless it is
    the leaderboard.
    """

    standings: Mapping[str, Quantity]
    cost_bp: float | None
    planning_bp: float
    split: str | None
    bootstrap: Bootstrap
    groups: Mapping[str, str]
    summaries: Mapping[str, str]
    sources: Mapping[str, Sequence[str]]
    all_history: Sequence[str] = ()
    departures: Sequence[str] | None = None
    pinned: Mapping[str, str] | None = None

    @property
    def benchmark(self) -> str:
        return next(iter(self.groups))

    @property
    def headline(self) -> str:
        """The dataset that ranks the strategies."""
        return POOLED if POOLED in self.standings else next(iter(self.standings))

    @property
    def datasets(self) -> list[str]:
        return [label for label in self.standings if label != POOLED]
