"""The datasets that papers and configs name, each defined once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from netfolio.data.dataset import Dataset
from netfolio.data.french.datasets import (
    Countries,
    Portfolios,
    SizeMomentum,
    Sp500,
    StyleFactors,
    ThreeFactors,
    UnseenFile,
)
from netfolio.data.french.names import edition
from netfolio.data.source import DataSource, Weighting
from netfolio.data.stocks import datasets as stocks
from netfolio.data.stocks.draws import StockDraw
from netfolio.data.stocks.settings import CrspRules
from netfolio.errors import ConfigError, suggestion

SEVEN = ("Austrlia", "Canada", "France", "Germany", "Italy", "Japan", "UK")
FIFTEEN = tuple(
    sorted((*SEVEN, "Belgium", "HongKong", "Nethrlnd", "Norway", "Singapor", "Spain", "Sweden", "Swtzrlnd"))
)
COMMON_STOCK, EVERY_SECURITY = CrspRules(), CrspRules(share_codes=())
BY_VALUE = "portfolios by size and book-to-market ratio"
# Each takes the keywords ``start``, ``end`` and ``risk_free``.
DATASETS: dict[str, Callable[..., DataSource]] = {
    "3FF": partial(ThreeFactors, description="The market, SMB and HML"),
    "6FF": partial(Portfolios, file="6_Portfolios_2x3", description=f"6 {BY_VALUE}"),
    "8Int": partial(Countries, members=SEVEN, description="8 national stock indices"),
    "10Ind": partial(Portfolios, file="10_Industry_Portfolios", description="10 industry portfolios"),
    "16Int": partial(Countries, members=FIFTEEN, description="16 national stock indices"),
    "25FF": partial(Portfolios, file="25_Portfolios_5x5", description=f"25 {BY_VALUE}"),
    "25SBM": partial(Portfolios, file="25_Portfolios_5x5", description=f"25 {BY_VALUE}"),
    "30Ind": partial(Portfolios, file="30_Industry_Portfolios", description="30 industry portfolios"),
    "48Ind": partial(Portfolios, file="48_Industry_Portfolios", description="48 industry portfolios"),
}


def french(
    label: str,
    start: str,
    end: str | None,
    weighting: Weighting = "value",
    daily: bool = False,
    risk_free: bool = True,
    total_market: bool = False,
) -> DataSource:
    """Returns from Kenneth French's data library, as the source of a `Sample`.

    The run finds or downloads the files. The returns are total ones, in decimals.

    Parameters
    ----------
    label : str
        ``3FF``, ``6FF``, ``8Int``, ``10Ind``, ``16Int``, ``25FF``, ``30Ind`` or ``48Ind``; or any file of
        the library by its name, such as ``49_Industry_Portfolios``, at the frequency of its dates.
    start, end : str
        The first and last month, as YYYY-MM. An end of None is that of the newest file.
    weighting : "value" or "equal"
        The section of a file of portfolios.
    daily : bool
        Take the file's daily edition.
    risk_free : bool
        Attach his one-month bill rate. Without it, Sharpe ratios are those of total returns.
    total_market : bool
        For ``3FF``, the only dataset with the market as an asset: take its total return for its excess
        return, as the tables of Kourtis (2015) imply.

    Returns
    -------
    DataSource
        A frozen value; `dataclasses.replace` gives another ``end`` or ``vintage``.

    Examples
    --------
    >>> from netfolio.paper import french
    >>> source = french("10Ind", "1963-07", "2008-12", daily=True)
    >>> source.file, source.periods_per_year
    ('10_Industry_Portfolios_daily', 252)
    """
    if label in DATASETS:
        source = DATASETS[label](start=start, end=end, risk_free=risk_free)
    elif "_" in label:  # as all of his names have
        source = UnseenFile(
            file=label,
            start=start,
            end=end,
            periods_per_year=0,
            risk_free=risk_free,
            description=f"French's {label}",
        )
    else:
        raise ConfigError(
            f"There is no dataset {label}.{suggestion(label, DATASETS)} Choose from {', '.join(DATASETS)}."
        )
    if isinstance(source, ThreeFactors):
        source = replace(source, total_market=total_market)
    if weighting != "value":
        if not isinstance(source, Portfolios):
            raise ConfigError(f"{label} cannot be had {weighting}-weighted. Choose weighting: value.")
        source = replace(source, weighting=weighting)
    if daily:
        if not isinstance(source, Portfolios | ThreeFactors):
            raise ConfigError(f"{label} cannot be had daily. Choose another dataset.")
        source = replace(source, file=edition(source.file, 252), periods_per_year=252)
    return source


def style_factors(start: str, end: str | None) -> DataSource:
    return StyleFactors(start=start, end=end)


def countries(members: Sequence[str], start: str, end: str | None) -> DataSource:
    return Countries(members=tuple(members), start=start, end=end, description="National stock indices")


def sp500(start: str, end: str | None) -> DataSource:
    return Sp500(start=start, end=end)


def monthly_stocks(
    draw: Callable[..., Dataset] | str,
    start: str,
    end: str,
    risk_free: bool = True,
    rules: CrspRules = COMMON_STOCK,
    **options: Any,
) -> DataSource:
    """``draw`` is a function of `netfolio.data.stocks.datasets`, or the name of one."""
    function = getattr(stocks, draw) if isinstance(draw, str) else draw
    return StockDraw(
        draw=partial(function, **options), start=start, end=end, risk_free=risk_free, rules=rules
    )


def random_stocks(start: str, end: str, count: int, seed: int) -> DataSource:
    """Large stocks that have every monthly return, drawn at random: 50SP and 100SP of the Kourtis papers.

    They come from CRSP if the run has it, and else from a labelled stand-in. They have French's bill rate.

    Parameters
    ----------
    start, end : str
        The first and last month, as YYYY-MM.
    count : int
        How many to draw from the 500 largest in the last month.
    seed : int
        The seed of the draw.

    Examples
    --------
    >>> from netfolio.paper import random_stocks
    >>> random_stocks("1980-01", "2009-12", count=50, seed=0).needs()["panel"]
    StockPanel(frequency='monthly')
    """
    return monthly_stocks(stocks.fixed_draw, start, end, count=count, seed=seed)


def momentum_volatility(start: str, end: str) -> DataSource:
    """30MomVol. Survivors' bars would flatter its sorts, so without CRSP French's portfolios stand in."""
    stand_in = SizeMomentum(start=start, end=end)
    rules = CrspRules(imputes=False)  # the paper mentions no imputed return
    return StockDraw(
        draw=stocks.momentum_volatility, start=start, end=end, without_crsp=stand_in, rules=rules
    )


def largest_stocks(
    start: str, end: str, draw: Callable[..., Dataset] = stocks.largest_stocks, **options: Any
) -> DataSource:
    """Ledoit and Wolf's universe. They filter on the exchange alone."""
    return StockDraw(
        draw=partial(draw, **options), start=start, end=end, periods_per_year=252, rules=EVERY_SECURITY
    )


def months_later(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year}-{index + 1:02}"
