"""The arguments of ``netfolio``. Commands are imported only when run, so that ``--help`` answers at once."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from netfolio import __version__
from netfolio.cli import entering
from netfolio.data.formats.notes import FILE_OPTIONS
from netfolio.data.tables.options import CHOICES, Calendar, RateUnits, ReadOptions
from netfolio.errors import NetfolioError

STRATEGY = "a name from `netfolio strategies`, or file.py:function, with any options as 'name(option=value)'"


def _add_file(parser: argparse.ArgumentParser) -> None:
    formats = "returns or prices as CSV, TSV, Excel or Parquet, or a folder of such files"
    parser.add_argument("file", metavar="FILE", help=formats)
    group = parser.add_argument_group("reading the file", "Whatever you leave out is inferred, and reported.")
    for option in fields(ReadOptions):
        flag, text = f"--{option.name.replace('_', '-')}", option.metadata["description"]
        if option.default == ():
            group.add_argument(flag, nargs="+", action="extend", metavar="NAME", help=text)
        else:
            metavar = "MARK" if option.name == "decimal" else None
            group.add_argument(flag, choices=CHOICES.get(option.name), metavar=metavar, help=text)


def _add_side_file(parser: argparse.ArgumentParser, role: str) -> None:
    """Each of these is explained by the error that asks for it. A rate has units of its own."""
    for name in FILE_OPTIONS:
        flag = f"--{role}-{name.replace('_', '-')}"
        if flag != "--risk-free-units":
            several: dict[str, Any] = {"nargs": "+", "action": "extend"} if name == "drop" else {}
            parser.add_argument(flag, choices=CHOICES.get(name), help=argparse.SUPPRESS, **several)


def _add_rate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--risk-free", metavar="RATE", help="a column of FILE, a file of its own, or french for French's")
    units = "a yield a year, a period's return, or the value of a cash account (default: inferred)"
    add("--risk-free-units", choices=get_args(RateUnits), help=units)
    _add_side_file(parser, "risk-free")


def _add_accounts(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "To say how another file is written, put its role before the option, as in --holdings-decimal, "
        "--costs-value-column or --risk-free-date-order."
    )
    add = parser.add_argument
    add("--window", type=int, help="the rows that form each portfolio (default: 120; 252 on daily data)")
    add("--step", type=int, default=1, help="the rows between trades (default: 1)")
    add("--rebalance", choices=get_args(Calendar), help="trade at the end of each such period")
    add("--expanding", action="store_true", help="use all past rows, and at least --window")
    add("--csv", action="store_true", help="print CSV in place of a table")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--cost-bp", type=float, default=0.0, help="the cost of a unit traded, in basis points (default: 0)")
    add("--costs", metavar="COSTS.csv", help="a file with a cost for each asset")
    _add_side_file(parser, "costs")
    _add_rate(parser)
    _add_file(parser)


def _add_backtest(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    several = "repeat it, or separate names by commas (default: equal-weight,min-variance)"
    add("--strategy", action="append", help=f"{STRATEGY}; {several}")
    default = "default in a table of several: equal-weight if listed, else the first"
    add("--benchmark", help=f"test net Sharpe ratios against this strategy ({default})")
    _add_accounts(parser)
    delisting = "what an asset earns after its last quote, in decimals (default: 0, a sale at the last price)"
    add("--delisting-return", type=float, default=0.0, metavar="R", help=delisting)
    add("--weights", metavar="OUT.csv", help="write the weights after each trade")
    add("--html", metavar="OUT.html", help="write a report with figures, in one file")
    add("--draws", type=int, default=4999, help="bootstrap draws (default: 4999)")
    add("--block", type=int, help="the bootstrap's block length (default: the cube root of the periods)")
    add("--seed", type=int, default=0, help="the bootstrap's seed (default: 0)")


def _add_rebalance(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--holdings", required=True, metavar="H.csv", help="what is held of each asset, in money or weights")
    add("--strategy", default="min-variance", help=f"{STRATEGY} (default: min-variance)")
    add("--cash", type=float, default=0.0, help="further wealth to invest, in the unit of the holdings")
    _add_side_file(parser, "holdings")
    _add_accounts(parser)


def build_parser() -> argparse.ArgumentParser:
    about = "Portfolio choice under trading costs and estimation error."
    parser = argparse.ArgumentParser(prog="netfolio", description=about)
    parser.add_argument("--version", action="version", version=f"netfolio {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sentence = f"{summary[0].upper()}{summary[1:]}."
        added = commands.add_parser(name, help=summary, description=sentence, allow_abbrev=False)
        added.set_defaults(command=name)
        return added

    add = command("run", "rebuild the papers in this folder, under results/ and reports/").add_argument
    examples = "--cores 8, -n, --configfile config/quick.yaml or --config papers=kourtis2015"
    add("options", nargs="*", metavar="OPTION", help=f"passed to Snakemake, such as {examples}")

    read = command("read", "print a file's returns as they are understood, as CSV in decimals")
    _add_rate(read)
    _add_file(read)

    add = command("strategies", "list the strategies").add_argument
    add("name", nargs="?", help="a name, or a paper's label: show its formula, source and options")

    _add_backtest(command("backtest", "walk strategies forward over a file, and pay for their trades"))
    _add_rebalance(command("rebalance", "print the next trades and their cost"))

    entering.add_arguments(
        command("leaderboard", "enter strategies beside the standard ones, on French's data")
    )
    add = command("compare", "compare finished runs on one page").add_argument
    add("runs", nargs="+", metavar="RUN", help="a run's name or folder under results/; the first is the base")
    add("--out", default="reports/compare.html", help="the page to write (default: %(default)s)")

    add = command("check-crsp", "say what a CRSP export holds, and which exhibits it can serve").add_argument
    add("files", nargs="*", metavar="FILE", help="files or folders (default: the data folders)")
    add("--all", action="store_true", help="read every row, where a large export is otherwise sampled")

    add = command("clean", "remove the cached files that no run in this folder uses").add_argument
    add("--dry-run", "-n", action="store_true", help="list them, and remove nothing")
    return parser


def _carry_out(parsed: argparse.Namespace) -> None:
    if parsed.command == "strategies":
        from netfolio.cli.listing import strategies

        strategies(parsed)
    elif parsed.command == "leaderboard":
        entering.leaderboard(parsed)
    elif parsed.command == "compare":
        from netfolio.report.compare import compare_runs

        print(f"Comparison: {compare_runs(parsed.runs, Path(parsed.out))}")
    elif parsed.command == "check-crsp":
        from netfolio.cli.check_crsp import check_crsp

        check_crsp(parsed.files, parsed.all)
    elif parsed.command == "clean":
        from netfolio.pipeline.cleaning import clean

        print(*clean(parsed.dry_run), sep="\n")
    else:
        from netfolio.cli.portfolios import backtest, read, rebalance

        {"read": read, "backtest": backtest, "rebalance": rebalance}[parsed.command](parsed)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        from netfolio.pipeline.launch import run

        run(words[1:])
    parsed = build_parser().parse_args(words or ["--help"])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # CSV, whatever the locale
    try:
        _carry_out(parsed)
        sys.stdout.flush()
    except NetfolioError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print("error: there is not enough memory. Use fewer assets or dates, or --resample.", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
