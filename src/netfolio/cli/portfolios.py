"""The commands that work on a user's file. Results go to standard output, and remarks to standard error."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from netfolio.data.own import Inputs, read_inputs
from netfolio.data.tables.export import csv_text
from netfolio.data.tables.notes import listed
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.read import read_asset_values, read_table
from netfolio.errors import ConfigError, DataError
from netfolio.files import write_text

if TYPE_CHECKING:
    from netfolio.api.backtesting import Backtest

HEADINGS = {
    "mean": "Mean",
    "volatility": "Volatility",
    "sharpe": "Sharpe",
    "net_sharpe": "Net Sharpe",
    "turnover": "Turnover",
    "p_value": "p-value",
}
FORMATS = {"mean": ".2%", "volatility": ".2%", "turnover": ".2%"}
DIGITS = "%.12g"


def _tell(kind: str, sentences: Iterable[str]) -> None:
    """Notes share a line; each warning has its own."""
    distinct = list(dict.fromkeys(sentences))
    for line in [" ".join(distinct)] if kind == "note" and distinct else distinct:
        print(f"{kind}: {line}", file=sys.stderr)


def _options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**{option.name: getattr(arguments, option.name) for option in fields(ReadOptions)})


def _inputs(arguments: Namespace) -> tuple[Inputs, dict[str, Any]]:
    """The files, and the keywords that a backtest and a rebalancing share."""
    if not 0 <= arguments.cost_bp < 10_000:
        raise ConfigError(f"--cost-bp must be from 0 to below 10000, not {arguments.cost_bp:g}.")
    inputs = read_inputs(arguments.file, _options(arguments), arguments.risk_free, arguments.costs)
    _tell("note", inputs.inferred)
    _tell("warning", inputs.warnings)
    usual = 252 if inputs.periods_per_year > 200 else 120
    return inputs, {
        "window": usual if arguments.window is None else arguments.window,
        "step": arguments.step,
        "cost": arguments.cost_bp / 10_000 if inputs.costs is None else inputs.costs,
        "risk_free": inputs.risk_free,
        "periods_per_year": inputs.periods_per_year,
    }


def _printable(table: pd.DataFrame) -> str:
    """Names lose their control characters, which a terminal would obey."""
    return (
        table.rename(index=lambda name: re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(name)))
        .rename_axis(None)
        .to_string()
    )


def read(arguments: Namespace) -> None:
    table = read_table(arguments.file, _options(arguments))
    _tell("note", table.inferred)
    _tell("warning", table.warnings)
    sys.stdout.write(csv_text(table.returns, float_format=DIGITS))


def _check_outputs(arguments: Namespace) -> None:
    taken = {Path(name).resolve() for name in (arguments.file, arguments.costs) if name}
    for name in filter(None, (arguments.weights, arguments.html)):
        if Path(name).resolve() in taken or Path(name).is_dir():
            raise ConfigError(f"{name} is a folder, or another file of this command. Write to a new file.")
        taken.add(Path(name).resolve())


def _write_html(
    arguments: Namespace, result: "Backtest", table: pd.DataFrame, caption: str, notes: list[str]
) -> None:
    from netfolio.report.backtest_page import write_backtest_page
    from netfolio.report.document import text_table

    summary = text_table(
        "Performance", caption, ["Strategy"], list(table), [list(row) for row in table.itertuples()]
    )
    write_backtest_page(Path(arguments.html), Path(arguments.file).name, result.records, summary, notes)


def backtest(arguments: Namespace) -> None:
    from tqdm import tqdm

    from netfolio.api.backtesting import run_backtest

    _check_outputs(arguments)
    # Commas within brackets belong to a strategy's options.
    texts = arguments.strategy or ["equal-weight,min-variance"]
    names = [
        name.strip() for text in texts for name in re.findall(r"(?:\((?:[^()]|\([^()]*\))*\)|[^,])+", text)
    ]
    benchmark = arguments.benchmark
    if benchmark is None and len(set(names)) > 1 and not arguments.csv:
        benchmark = "equal-weight" if "equal-weight" in names else names[0]
    inputs, accounts = _inputs(arguments)
    progress = partial(tqdm, desc="Walking forward", unit=" dates", leave=False, delay=0.5, disable=None)
    tests = {name: getattr(arguments, name) for name in ("draws", "block", "seed")}
    try:
        result = run_backtest(
            inputs.returns, names, benchmark=benchmark, progress=progress, **accounts, **tests
        )
    except DataError as error:
        raise DataError(f"{arguments.file}: {error}") from error
    _tell("warning", result.warnings)

    dates, cost = (
        result.returns.index,
        f"the costs in {Path(arguments.costs).name}"
        if arguments.costs
        else f"costs of {arguments.cost_bp:g} bp",
    )
    caption = (
        f"{len(dates):,} returns from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, annualised, "
        f"{'in excess of ' + arguments.risk_free if arguments.risk_free else 'with no risk-free rate'}; "
        f"window {accounts['window']}.\n"
        f"The net Sharpe ratio is after {cost}. Turnover is that of one trade."
    ) + (f"\nP-values compare net Sharpe ratios with {benchmark}." if benchmark else "")
    columns = {
        HEADINGS[name]: [
            "" if pd.isna(value) else format(value, FORMATS.get(name, ".3f")) for value in values
        ]
        for name, values in result.summary.items()
    }
    table = pd.DataFrame(columns, result.summary.index)
    if arguments.weights:
        several = len(result.weights) > 1
        weights = (
            pd.concat(result.weights, names=["strategy"]) if several else next(iter(result.weights.values()))
        )
        write_text(Path(arguments.weights), csv_text(weights, float_format=DIGITS))
    if arguments.html:
        _write_html(arguments, result, table, caption, [*result.warnings, *inputs.warnings, *inputs.inferred])
    sys.stdout.write(
        csv_text(result.summary, float_format=DIGITS)
        if arguments.csv
        else f"{_printable(table)}\n\n{caption}\n"
    )


def rebalance(arguments: Namespace) -> None:
    from netfolio.api import trading
    from netfolio.data.given import by_asset

    inputs, accounts = _inputs(arguments)
    held = read_asset_values(arguments.holdings, "holdings")
    _tell("note", held.attrs["inferred"])
    _tell("warning", held.attrs["warnings"])
    held = by_asset(held, inputs.returns.columns, arguments.holdings, absent=0.0)
    trades = trading.rebalance(inputs.returns, arguments.strategy, held, cash=arguments.cash, **accounts)
    if trades.excluded:
        _tell(
            "warning",
            [
                "These have no full window of returns, so the target holds none of them: "
                f"{listed(trades.excluded)}."
            ],
        )
    _tell("warning", [f"A fallback applied: {trades.fallback}."] * bool(trades.fallback))
    if arguments.csv:
        sys.stdout.write(csv_text(trades.table, float_format=DIGITS))
        return
    money = "{:,.2f}" if trades.wealth > 1000 else "{:.6f}" if trades.wealth < 10 else "{:.4f}"
    table = trades.table.map(money.format).assign(weight=trades.table["weight"].map("{:.2%}".format))
    print(
        f"{_printable(table.rename(columns=str.capitalize))}\n\n"
        f"{arguments.strategy}, on the {accounts['window']} returns up to {trades.date:%Y-%m-%d}. A "
        "positive trade is a purchase.\n"
        f"Turnover {trades.turnover:.2%}; cost {money.format(trades.cost)}, or "
        f"{trades.cost / trades.wealth * 10_000:.2f} bp of wealth."
    )
