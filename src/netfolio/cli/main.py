"""The arguments of ``netfolio``. Commands are imported only when run, so that ``--help`` answers at once."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import get_args

from netfolio import __version__
from netfolio.data.formats.notes import FILE_OPTIONS
from netfolio.data.tables.options import CHOICES, Calendar, RateUnits, ReadOptions
from netfolio.errors import NetfolioError

STRATEGY_HELP = (
    "a name from `netfolio strategies`, or file.py:function, with any options as 'name(option=value)'"
)


def _add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="returns or prices as CSV, TSV, Excel or Parquet, or a folder of such files",
    )
    group = parser.add_argument_group("reading the file", "Whatever you leave out is inferred, and reported.")
    for option in fields(ReadOptions):
        flag, text = f"--{option.name.replace('_', '-')}", option.metadata["description"]
        if option.default == ():
            group.add_argument(flag, nargs="+", action="extend", metavar="NAME", help=text)
        else:
            group.add_argument(
                flag,
                choices=CHOICES.get(option.name),
                metavar="MARK" if option.name == "decimal" else None,
                help=text,
            )


def _add_side_file(parser: argparse.ArgumentParser, role: str) -> None:
    """Each of these is explained by the error that asks for it."""
    for name in FILE_OPTIONS[: -1 if role == "risk-free" else None]:
        parser.add_argument(
            f"--{role}-{name.replace('_', '-')}", choices=CHOICES.get(name), help=argparse.SUPPRESS
        )


def _add_rate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--risk-free",
        metavar="RATE",
        help="a column of FILE, a file of its own, or french for Kenneth French's",
    )
    parser.add_argument(
        "--risk-free-units",
        choices=get_args(RateUnits),
        help="a yield a year, a period's return, or the value of a cash account (default: inferred)",
    )
    _add_side_file(parser, "risk-free")


def _add_accounts(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "To say how another file is written, put its role before the option, as in --holdings-decimal, "
        "--costs-value-column or --risk-free-date-order."
    )
    parser.add_argument(
        "--window",
        type=int,
        help="the rows from which each portfolio is formed (default: 120; 252 on daily data)",
    )
    parser.add_argument("--step", type=int, default=1, help="the rows between trades (default: 1)")
    parser.add_argument(
        "--rebalance", choices=get_args(Calendar), help="trade at the end of each such period"
    )
    parser.add_argument("--expanding", action="store_true", help="use all past rows, and at least --window")
    costs = parser.add_mutually_exclusive_group()
    costs.add_argument(
        "--cost-bp",
        type=float,
        default=0.0,
        help="the cost of each unit traded, in basis points (default: 0)",
    )
    costs.add_argument("--costs", metavar="COSTS.csv", help="a file with a cost for each asset")
    _add_side_file(parser, "costs")
    _add_rate(parser)
    parser.add_argument("--csv", action="store_true", help="print CSV in place of a table")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="netfolio", description="Portfolio choice under trading costs and estimation error."
    )
    parser.add_argument("--version", action="version", version=f"netfolio {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        added.set_defaults(command=name)
        return added

    run = command("run", "rebuild the papers in this folder, under results/ and reports/")
    run.add_argument(
        "options",
        nargs="*",
        metavar="OPTION",
        help=(
            "passed to Snakemake, such as --cores 8, -n, --configfile config/quick.yaml or --config "
            "papers=kourtis2015"
        ),
    )
    read = command("read", "print a file's returns as they are understood, as CSV in decimals")
    _add_rate(read)
    _add_file(read)
    command("strategies", "list the strategies").add_argument(
        "name", nargs="?", help="show this one's options"
    )

    backtest = command("backtest", "walk strategies forward over a file, and pay for their trades")
    backtest.add_argument(
        "--strategy",
        action="append",
        help=f"{STRATEGY_HELP}; repeat it, or separate names by commas (default: equal-weight,min-variance)",
    )
    backtest.add_argument(
        "--benchmark",
        help=(
            "test net Sharpe ratios against this strategy (default in a table of several: equal-weight if "
            "listed, else the first)"
        ),
    )
    _add_accounts(backtest)
    backtest.add_argument(
        "--delisting-return",
        type=float,
        default=0.0,
        metavar="R",
        help="what an asset earns after its last quote, in decimals (default: 0, a sale at the last price)",
    )
    backtest.add_argument("--weights", metavar="OUT.csv", help="write the weights after each trade")
    backtest.add_argument("--html", metavar="OUT.html", help="write a report with figures, in one file")
    backtest.add_argument("--draws", type=int, default=4999, help="bootstrap draws (default: 4999)")
    backtest.add_argument(
        "--block",
        type=int,
        help="the bootstrap's block length (default: the cube root of the number of returns)",
    )
    backtest.add_argument("--seed", type=int, default=0, help="the bootstrap's seed (default: 0)")
    _add_file(backtest)

    rebalance = command("rebalance", "print the next trades and their cost")
    rebalance.add_argument(
        "--holdings",
        required=True,
        metavar="H.csv",
        help="what is held of each asset now, in money or as weights",
    )
    rebalance.add_argument(
        "--strategy", default="min-variance", help=f"{STRATEGY_HELP} (default: min-variance)"
    )
    rebalance.add_argument(
        "--cash", type=float, default=0.0, help="further wealth to invest, in the unit of the holdings"
    )
    _add_side_file(rebalance, "holdings")
    _add_accounts(rebalance)
    _add_file(rebalance)

    compare = command("compare", "compare finished runs on one page")
    compare.add_argument(
        "runs",
        nargs="+",
        metavar="RUN",
        help="a run's name, or its folder under results/; the first is the base",
    )
    compare.add_argument(
        "--out", default="reports/compare.html", help="the page to write (default: %(default)s)"
    )
    command("clean", "remove the cached files that no run in this folder uses").add_argument(
        "--dry-run", "-n", action="store_true", help="list them, and remove nothing"
    )
    return parser


def _carry_out(parsed: argparse.Namespace) -> None:
    if parsed.command == "strategies":
        from netfolio.cli.listing import strategies

        strategies(parsed)
    elif parsed.command == "compare":
        from netfolio.report.compare import compare_runs

        print(f"Comparison: {compare_runs(parsed.runs, Path(parsed.out))}")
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
