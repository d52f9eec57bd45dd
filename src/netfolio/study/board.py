"""The rules under which a study's contests are set side by side, and the quantities that follow from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from netfolio.errors import ConfigError
from netfolio.study.model import Quantity
from netfolio.study.standings import POOLED, Bootstrap

TABLE = "standings"  # in the key of a number of the standings, whose panel is its period


def setting_of_cost(cost_bp: float | None) -> str:
    """As it stands in such a key. None or NaN is the datasets' own costs, and no setting."""
    return "" if cost_bp is None or math.isnan(cost_bp) else f"cost_bp={cost_bp:.15g}"


def cost_of_setting(setting: str) -> float | None:
    try:
        return float(setting.removeprefix("cost_bp=")) if setting else None
    except ValueError:
        raise ConfigError(f"Write the setting {setting!r} as in cost_bp=50.") from None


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
