"""The kind of dataset that is drawn from the panel of single stocks."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import ClassVar

from netfolio.data.dataset import Dataset
from netfolio.data.french.datasets import WithBills
from netfolio.data.french.loading import total_market
from netfolio.data.source import DataSource, Files, Need, StockPanel
from netfolio.data.stocks.datasets import fixed_draw
from netfolio.data.stocks.settings import CrspRules
from netfolio.values import derive_seed


@dataclass(frozen=True, kw_only=True)
class StockDraw(WithBills):
    """``draw`` is a function of `netfolio.data.stocks.datasets`, with its options.

    ``without_crsp`` takes its place where the stocks do not come from CRSP. ``rules`` say how the paper
    cleans CRSP.
    """

    draw: Callable[..., Dataset]
    without_crsp: DataSource | None = None
    rules: CrspRules = field(default_factory=CrspRules)
    description: str = "Random stocks of the S&P 500"

    stocks: ClassVar[bool] = True

    @property
    def panel(self) -> StockPanel:
        return StockPanel("monthly" if self.periods_per_year == 12 else "daily", self.rules)

    @property
    def function(self) -> Callable[..., Dataset]:
        """``draw`` without its options."""
        return getattr(self.draw, "func", self.draw)

    @property
    def is_unpublished(self) -> bool:
        """Whether it stands for one draw of stocks that the paper does not name."""
        return self.function is fixed_draw

    def redrawn(self, number: int) -> "StockDraw":
        """Another draw by the same rules."""
        seed = getattr(self.draw, "keywords", {}).get("seed")
        return replace(self, draw=partial(self.draw, seed=derive_seed(seed or 0, "stocks", number)))

    def needs(self) -> dict[str, Need]:
        return {"panel": self.panel} | super().needs()

    def read(self, files: Files) -> Dataset:
        options = {}
        # The market's return fills gaps in daily histories, unless it is itself only simulated.
        if self.panel.frequency == "daily" and files["factors"].path:
            options["market"], _ = total_market(files["factors"], self.start, None)
        dataset = self.draw(panel=Path(files["panel"].path), start=self.start, end=self.end, **options)
        return self.with_rate(dataset, files)
