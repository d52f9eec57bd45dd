"""From a dataset as a config or a paper names it to its source."""

import os
import warnings
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from netfolio.data.french.datasets import FrenchData, UnseenFile
from netfolio.data.source import DataSource
from netfolio.data.tables.inputs import Sides, UserData, read_inputs
from netfolio.data.tables.options import ReadOptions, options_from
from netfolio.data.tables.own_file import OwnFile, Selection
from netfolio.errors import ConfigError, DataError, suggestion
from netfolio.study import samples
from netfolio.study.config_items import OwnDataset, PaperDataset
from netfolio.study.settings import Section

KEYS = (
    "(In a config or a paper, --date-order is the dataset's key date_order, and --costs-decimal is "
    "costs_options: {decimal: ...}.)"
)


def _expanded(path: str | None) -> str | None:
    return str(Path(path).expanduser()) if path else None


def from_library(
    item: OwnDataset, start: str, end: str | None, flat_cost: float | None = None, **options: Any
) -> DataSource:
    """``options`` are those of `samples.french`. The item's own dates and weighting come first."""
    if "weighting" in item.stated:
        options["weighting"] = item.weighting
    source = samples.french(item.path, item.start or start, item.end or end, **options)
    selection = Selection(
        columns=item.columns,
        drop=item.drop,
        costs=_expanded(item.costs) or flat_cost,
        costs_options=options_from(item.costs_options),
        simulated=item.simulated,
    )
    if isinstance(source, FrenchData) and (item.columns or item.drop):
        source = replace(source, description=f"Part of French's {source.file}")
    return source if selection == Selection() else replace(source, adjustment=selection)


def from_file(
    item: OwnDataset, start: str | None = None, end: str | None = None, flat_cost: float | None = None
) -> tuple[OwnFile, UserData]:
    """The source, and what its files hold. They are read now, so that their faults show before any job."""
    path = Path(item.path).expanduser()
    if not path.exists() and not path.suffix:
        raise ConfigError(
            f"There is no dataset or file called {item.path}.{suggestion(item.path, samples.DATASETS)} "
            f"Name one of {', '.join(samples.DATASETS)}, a file of French's library such as "
            "49_Industry_Portfolios, or a file of your own."
        )
    options = ReadOptions(**{option.name: getattr(item, option.name) for option in fields(ReadOptions)})
    options = replace(options, start=item.start or start, end=item.end or end)
    sides = Sides(
        risk_free=item.risk_free,
        risk_free_units=item.risk_free_units,
        risk_free_options=options_from(item.risk_free_options),
        costs=_expanded(item.costs),
        costs_options=options_from(item.costs_options),
    )
    try:
        inputs = read_inputs(str(path), options, sides, fetch=False)
    except (DataError, ConfigError) as error:
        raise type(error)(f"{error} {KEYS}") from error
    first, last = inputs.returns.index[[0, -1]].strftime("%Y-%m")
    source = OwnFile(
        path=str(path),
        options=options,
        sides=sides,
        rate_is=inputs.rate_is,
        delisting_return=item.delisting_return or 0.0,
        adjustment=Selection(costs=None if item.costs else flat_cost, simulated=item.simulated),
        start=first,
        end=last,
        periods_per_year=inputs.periods_per_year,
        risk_free=bool(item.risk_free),
        rows=len(inputs.returns),
    )
    return source, inputs


def own_file(path: str | os.PathLike[str], **options: Any) -> DataSource:
    """Your own returns or prices, as the source of a `Sample`.

    The file is read at once, so that a fault shows before any job. A change to it is computed again.

    Parameters
    ----------
    path : str or Path
        A file, or a folder with a file for each asset, from the folder in which you run. For one beside
        your paper, write ``Path(__file__).with_name("returns.csv")``.
    risk_free : str, optional
        A column, a file of its own, or ``"french"``. Without it, Sharpe ratios are those of total returns.
    costs : str, optional
        A file with a cost for each asset. A `measure` with ``cost=None`` charges those.
    simulated : bool
        Label the data as simulated wherever it shows. It is then not scored.
    **options
        Any other key of a dataset under ``own`` (docs/your-own.md), such as ``units="prices"``,
        ``resample="monthly"``, ``start="1990-01"`` or ``delisting_return=-0.3``.

    Returns
    -------
    DataSource
        It states the ``start``, ``end``, ``rows`` and ``periods_per_year`` that were found.

    Examples
    --------
    >>> from netfolio.paper import own_file
    >>> returns.to_csv(folder / "mine.csv")
    >>> source = own_file(folder / "mine.csv", start="2001")
    >>> source.start, source.end, source.periods_per_year, source.risk_free
    ('2001-01', '2009-12', 12, False)
    """
    known = OwnDataset.model_fields.keys() - {"path", "name"}
    for name, value in options.items():
        if name not in known:
            raise ConfigError(f"own_file has no option {name}.{suggestion(name, known)}")
        if isinstance(value, os.PathLike):
            options[name] = os.fspath(value)
    if not Path(path).expanduser().exists():
        raise ConfigError(f"There is no file {path}. Give its path from the folder in which you run.")
    try:
        item = OwnDataset(path=os.path.join(".", Path(path).expanduser()), **options)  # noqa: PTH118
    except ValidationError as error:
        fault = error.errors()[0]
        raise ConfigError(f"own_file({path}): {' '.join(map(str, fault['loc']))}: {fault['msg']}.") from None
    source, inputs = from_file(item)
    for sentence in inputs.notes.warnings:
        warnings.warn(f"{path}: {sentence}", stacklevel=2)
    return source


def for_paper(
    item: PaperDataset,
    settings: Section,
    *,
    dates: tuple[str, str] | None = None,
    risk_free: bool = True,
    daily: bool = False,
    flat_cost: float | None = None,
    **options: Any,
) -> DataSource:
    """A user's file keeps its own dates, unless the paper's ``start`` or ``end`` has been changed."""
    if item.costs and flat_cost is None:
        raise ConfigError(
            f"{item.label} has costs, but this paper charges all assets alike. Take the key out, or use own."
        )
    wanted = 252 if daily else 12
    span = vars(settings) if item.is_french else settings.changes()
    start, end = dates if dates and item.is_french else (span.get("start"), span.get("end"))
    if end == "newest":
        end = None
    if item.is_french:
        source = from_library(item, str(start), end, flat_cost, risk_free=risk_free, daily=daily, **options)
    else:
        source, _ = from_file(item, start, end, flat_cost)
        source = replace(source, risk_free=risk_free and source.risk_free)
    if isinstance(source, UnseenFile):
        return replace(source, periods_per_year=wanted)
    if source.periods_per_year != wanted:
        raise ConfigError(
            f"{item.path} has {source.periods_per_year} returns a year, but this paper needs "
            f"{'daily' if daily else 'monthly'} ones. Choose another dataset."
        )
    return source


def is_stocks(item: PaperDataset, name: str) -> bool:
    """Whether the item is the paper's dataset of single stocks, which only the paper's settings shape."""
    idle = sorted(item.stated.keys() - {"path"})
    if item.path == name and idle:
        raise ConfigError(
            f"{idle[0]} does not apply to {name}, which the paper's own settings define. Take it out."
        )
    return item.path == name
