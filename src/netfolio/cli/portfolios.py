"""The commands that work on a user's file. Results go to standard output, and remarks to standard error."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from netfolio.backtest.schedule import Schedule
from netfolio.data.formats.cells import CURRENCY_CODE
from netfolio.data.formats.csv_export import csv_text
from netfolio.data.formats.notes import FILE_OPTIONS
from netfolio.data.tables.asset_values import is_cash, read_asset_values
from netfolio.data.tables.frames import Prepared, prepare
from netfolio.data.tables.inputs import Sides, UserData, read_inputs
from netfolio.data.tables.options import ReadOptions, options_from
from netfolio.errors import ConfigError, DataError
from netfolio.files import write_text
from netfolio.options import in_basis_points
from netfolio.prose import listed
from netfolio.usercode import output_to_stderr

if TYPE_CHECKING:
    from netfolio.api.results import Backtest

DIGITS = "%.12g"
STRATEGY = re.compile(r"(?:\((?:[^()]|\([^()]*\))*\)|[^,])+")  # commas within brackets part its options


def _tell(kind: str, sentences: Iterable[str]) -> None:
    """Notes share a line; each warning has its own."""
    distinct = list(dict.fromkeys(sentences))
    for line in [" ".join(distinct)] if kind == "note" and distinct else distinct:
        print(f"{kind}: {line}", file=sys.stderr)


def _side_options(arguments: Namespace, role: str) -> ReadOptions:
    names = (name for name in FILE_OPTIONS if f"{role}_{name}" != "risk_free_units")
    return options_from({name: getattr(arguments, f"{role}_{name}", None) for name in names})


def _inputs(arguments: Namespace) -> UserData:
    sides = Sides(
        risk_free=arguments.risk_free,
        risk_free_units=arguments.risk_free_units,
        risk_free_options=_side_options(arguments, "risk_free"),
        costs=getattr(arguments, "costs", None),
        costs_options=_side_options(arguments, "costs"),
    )
    options = options_from({option.name: getattr(arguments, option.name) for option in fields(ReadOptions)})
    inputs = read_inputs(arguments.file, options, sides)
    _tell("note", inputs.notes.inferred)
    _tell("warning", inputs.notes.warnings)
    return inputs


def _prepared(arguments: Namespace) -> tuple[UserData, Prepared, Schedule]:
    """What a backtest and a rebalancing share."""
    from netfolio.api.backtesting import checked_schedule

    if not 0 <= arguments.cost_bp < 10_000:
        raise ConfigError(f"--cost-bp must be from 0 to below 10000, not {arguments.cost_bp:g}.")
    try:
        in_basis_points(arguments.cost_bp)
    except ValueError as error:
        raise ConfigError(f"--cost-bp {error}.") from None
    inputs = _inputs(arguments)
    cost = arguments.cost_bp / 10_000 if inputs.costs is None else inputs.costs
    loss = getattr(arguments, "delisting_return", 0.0)
    periods = inputs.periods_per_year
    ready = prepare(inputs.returns, cost, inputs.risk_free, periods, delisting_return=loss, vetted=True)
    usual = 252 if periods > 200 else 120
    window = usual if arguments.window is None else arguments.window
    schedule = checked_schedule(ready, window, arguments.step, arguments.rebalance, arguments.expanding)
    return inputs, ready, schedule


def _printable(table: pd.DataFrame) -> str:
    """Names lose their control characters, which a terminal would obey."""
    shown = table.rename(index=lambda name: re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(name)))
    return shown.rename_axis(None).to_string()


def _tell_of_former_names(specs: Iterable[str]) -> None:
    from netfolio.catalogue import FORMER_NAMES

    names = (re.sub(r"^stable2?-|\(.*", "", spec) for spec in specs)
    advice = "For weights in proportion to inverse variances, use volatility-timing."
    former = [name for name in names if name in FORMER_NAMES]
    renamed = [f"{name} is now called {FORMER_NAMES[name]}." for name in former]
    _tell("note", renamed + [advice for name in former if "variance" in name])


def read(arguments: Namespace) -> None:
    inputs = _inputs(arguments)
    table = pd.concat([inputs.returns, inputs.risk_free], axis=1)
    sys.stdout.write(csv_text(table[:0]))
    line = f",{DIGITS}" * table.shape[1] + "\n"  # pandas would take minutes and gigabytes for a large table
    for date, row in zip(table.index, table.to_numpy(), strict=True):
        sys.stdout.write(f"{date:%Y-%m-%d}{(line % tuple(row.tolist())).replace('nan', '')}")


def _check_outputs(arguments: Namespace) -> None:
    taken = {Path(name).resolve() for name in (arguments.file, arguments.costs, arguments.risk_free) if name}
    for name in filter(None, (arguments.weights, arguments.html)):
        if Path(name).resolve() in taken or Path(name).is_dir():
            raise ConfigError(f"{name} is a folder, or another file of this command. Write to a new file.")
        taken.add(Path(name).resolve())


def _write_html(arguments: Namespace, result: "Backtest", caption: str, notes: list[str]) -> None:
    from netfolio.report.backtest_page import write_backtest_page
    from netfolio.report.document import text_table

    table = result.formatted()
    rows = [list(row) for row in table.itertuples()]
    summary = text_table("Performance", caption, ["Strategy", *table], rows)
    write_backtest_page(Path(arguments.html), Path(arguments.file).name, result.records, summary, notes)


def _caption(arguments: Namespace, dates: pd.Index, schedule: Schedule) -> str:
    rate = f"in excess of {arguments.risk_free}" if arguments.risk_free else "with no risk-free rate"
    window = f"{schedule.window} and more" if schedule.expanding else schedule.window
    trades = f"; {arguments.rebalance} trades" if arguments.rebalance else ""
    flat = f"costs of {arguments.cost_bp:g} bp"
    cost = f"the costs in {Path(arguments.costs).name}" if arguments.costs else flat
    return (
        f"{len(dates):,} returns from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, annualised, {rate}; "
        f"window {window}{trades}.\n"
        f"The net Sharpe ratio and the drawdown are after {cost}. Turnover is that of one trade."
    )


def backtest(arguments: Namespace) -> None:
    from tqdm import tqdm

    from netfolio.api import backtesting
    from netfolio.study.standings import Bootstrap

    _check_outputs(arguments)
    texts = arguments.strategy or ["equal-weight,min-variance"]
    names = [name.strip() for text in texts for name in STRATEGY.findall(text)]
    _tell_of_former_names(names)
    benchmark = arguments.benchmark
    if benchmark is None and len(set(names)) > 1 and not arguments.csv:
        benchmark = "equal-weight" if "equal-weight" in names else names[0]
    if not 19 <= arguments.draws <= 1_000_000:
        raise ConfigError(f"--draws must be from 19 to 1000000, not {arguments.draws}.")
    inputs, ready, schedule = _prepared(arguments)
    progress = partial(tqdm, desc="Walking forward", unit=" dates", leave=False, delay=0.5, disable=None)
    test = Bootstrap(arguments.block, arguments.draws, arguments.seed)
    try:
        with output_to_stderr():
            result = backtesting.backtest(ready, schedule, names, benchmark, test, progress)
    except DataError as error:
        raise DataError(f"{arguments.file}: {error}") from error
    _tell("warning", result.warnings)

    caption = _caption(arguments, result.returns.index, schedule)
    if benchmark:
        caption += f"\nP-values compare net Sharpe ratios with {benchmark}."
    if arguments.weights:
        weights = pd.concat(result.weights, names=["strategy"])
        if len(result.weights) == 1:
            weights = weights.droplevel("strategy")
        write_text(Path(arguments.weights), csv_text(weights, float_format=DIGITS))
    if arguments.html:
        notes = [*result.notes, *result.warnings, *inputs.notes.warnings, *inputs.notes.inferred]
        _write_html(arguments, result, caption, notes)
    if arguments.csv:
        _tell("note", result.notes)
        sys.stdout.write(csv_text(result.summary, float_format=DIGITS))
    else:
        print(_printable(result.formatted()), "", caption, *result.notes, sep="\n")


def rebalance(arguments: Namespace) -> None:
    from netfolio.api import trading
    from netfolio.data.validation import by_asset

    inputs, ready, schedule = _prepared(arguments)
    assets = inputs.returns.columns
    held = read_asset_values(arguments.holdings, "holdings", _side_options(arguments, "holdings"), assets)
    _tell("note", held.attrs["inferred"])
    _tell("warning", held.attrs["warnings"])
    cash = held[[name for name in held.index if is_cash(name) and name not in assets]]
    if len(set(CURRENCY_CODE.findall(" ".join(cash.index).upper()))) > 1:
        raise DataError(f"{arguments.holdings}: {listed(cash.index)} differ in currency. Convert them.")
    if len(cash):
        _tell("note", [f"{listed(cash.index)} counts as --cash."])
    held = by_asset(held.drop(cash.index), assets, arguments.holdings, absent=0.0)
    _tell_of_former_names([arguments.strategy])
    with output_to_stderr():
        trades = trading.next_trades(ready, schedule, arguments.strategy, held, arguments.cash + cash.sum())
    _tell("warning", trades.warnings)
    if arguments.csv:
        sys.stdout.write(csv_text(trades.table, float_format=DIGITS))
        return
    fine = "{:.6f}" if trades.wealth < 10 else "{:.4f}"
    money = ("{:,.2f}" if trades.wealth > 1000 else fine).format
    table = trades.table.map(money).assign(weight=trades.table["weight"].map("{:.2%}".format))
    rows = "returns" if schedule.expanding else f"{schedule.window} returns"
    print(_printable(table.rename(columns=str.capitalize)), end="\n\n")
    print(f"{arguments.strategy}, on the {rows} up to {trades.date.date()}. A positive trade is a purchase.")
    share = f"{trades.cost / trades.wealth * 10_000:.2f} bp of wealth"
    print(f"Turnover {trades.turnover:.2%}; cost {money(trades.cost)}, or {share}.")
