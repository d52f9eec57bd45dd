"""A board's standings, as its page, tables and figures select from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from netfolio.prose import joined
from netfolio.scoring.run import Run
from netfolio.scoring.standings import standings_frame
from netfolio.scoring.tolerances import LEVEL
from netfolio.study.board import Board
from netfolio.study.standings import POOLED
from netfolio.study.subset import OWN

SET_LEVEL = 0.10  # of the model confidence set, as its authors choose it


@dataclass(frozen=True, eq=False)
class Results:
    """``about`` is the study's part of a `Run`."""

    name: str
    board: Board
    about: Mapping[str, Any]

    @classmethod
    def of(cls, name: str, board: Board, run: Run) -> "Results":
        return cls(name, board, run.studies[name])

    @cached_property
    def frame(self) -> pd.DataFrame:
        return standings_frame(self.about)

    def rows(self, dataset: str = "", period: str = "all", cost_bp: float | None = -1) -> pd.DataFrame:
        """By strategy, in the order of the ranking. By default, of the headline's dataset and cost."""
        rows = self.unranked(dataset, period, cost_bp).reindex(self.ranking)
        return rows.assign(ruined=rows["ruined"].eq(True))

    def unranked(self, dataset: str, period: str, cost_bp: float | None) -> pd.DataFrame:
        frame, cost_bp = self.frame, self.board.cost_bp if cost_bp == -1 else cost_bp
        charged = frame["cost_bp"].isna() if cost_bp is None else frame["cost_bp"] == cost_bp
        place = (frame["dataset"] == (dataset or self.board.headline)) & (frame["period"] == period)
        return frame[charged & place].set_index("strategy")

    @cached_property
    def ranking(self) -> list[str]:
        """The highest net Sharpe ratio first, and the ruined last."""
        rows = self.unranked("", "all", -1).assign(order=lambda table: -table["net_sharpe"].round(12))
        return list(rows.sort_values(["ruined", "order"], kind="stable").index)

    def rivals(self, dataset: str = "", period: str = "all") -> pd.DataFrame:
        return self.rows(dataset, period).drop(self.board.benchmark)

    def losers(self) -> pd.DataFrame:
        """The rivals that are significantly behind the benchmark, in the headline comparison."""
        rivals = self.rivals()
        return rivals[(rivals["difference"] < 0) & (rivals["p_stepdown"] <= LEVEL)]

    def winners(self, dataset: str = "", period: str = "all") -> pd.DataFrame:
        """Those that are ahead of the benchmark by more than the luck of so many tries would give."""
        rivals = self.rivals(dataset, period)
        return rivals[(rivals["difference"] > 0) & (rivals["p_stepdown"] <= LEVEL)]

    @cached_property
    def periods(self) -> list[str]:
        found = self.frame.loc[self.frame["dataset"] == self.board.headline, "period"]
        return list(dict.fromkeys(found))

    @property
    def is_split(self) -> bool:
        return {"before", "since"} <= set(self.periods)

    def earlier_leads(self) -> pd.DataFrame:
        """The leads ``before`` and ``since`` of those that were ahead before. The ruined have none."""
        leads = pd.DataFrame({when: self.rivals(period=when)["difference"] for when in ("before", "since")})
        return leads[leads["before"] > 0]

    @property
    def costs_bp(self) -> list[float]:
        return sorted(self.frame["cost_bp"].dropna().unique())

    @property
    def yours(self) -> list[str]:
        return [label for label, group in self.board.groups.items() if group == OWN]

    @property
    def datasets(self) -> Sequence[Mapping[str, Any]]:
        return self.about["datasets"]

    @property
    def stand_ins(self) -> list[str]:
        return [dataset["label"] for dataset in self.datasets if dataset["stand_in"]]

    @property
    def benchmark(self) -> str:
        """As it is called in a sentence."""
        return "1/N" if self.board.benchmark == "equal-weight" else self.board.benchmark

    @property
    def cost_words(self) -> str:
        cost_bp = self.board.cost_bp
        if cost_bp is None:
            return "after each dataset's own costs"
        return f"at a cost of {cost_bp:g} bp" if cost_bp else "before costs"

    def period_words(self, period: str) -> str:
        if period != "all":
            return f"{period} {str(self.board.split).removesuffix('-01')}"
        first = min(dataset["first"] for dataset in self.datasets)[:7]
        last = max(dataset["dates"][1] for dataset in self.datasets)[:7]
        if first.endswith("-01") and last.endswith("-12"):
            first, last = first[:4], last[:4]
        return f"from {first} to {last}"

    def dataset_words(self, dataset: str) -> str:
        """As a heading."""
        words = "Mean" if dataset == POOLED else dataset
        is_stand_in = bool(self.stand_ins) if dataset == POOLED else dataset in self.stand_ins
        return f"{words} (stand-in)" if is_stand_in else words

    def label(self, strategy: str) -> str:
        """As it stands in a table or a figure."""
        if strategy in self.yours:
            return f"{strategy} (own)"
        return f"{strategy} (all history)" if strategy in self.board.all_history else strategy

    @cached_property
    def departures(self) -> list[str] | None:
        """How it differs from the standard leaderboard; None if it is another study."""
        if self.board.departures is None:
            return None
        pinned = self.board.pinned or {}
        other = [own["label"] for own in self.datasets if own["content"] != pinned.get(own["label"])]
        if self.board.departures or not other:
            return list(self.board.departures)
        return [f"the data of {joined(other)}"]
