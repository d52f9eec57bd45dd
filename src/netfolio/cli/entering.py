"""``netfolio leaderboard``."""

from argparse import ArgumentParser, Namespace
from typing import Any

OPTIONS: dict[str, dict[str, Any]] = {
    "datasets": {"nargs": "+", "metavar": "NAME", "help": "monthly datasets (default: 6FF 10Ind 25FF 48Ind)"},
    "strategies": {"nargs": "+", "metavar": "NAME", "help": "the other entrants (default: standard)"},
    "window": {"type": int, "help": "the months in each estimation window (default: 120)"},
    "test_start": {"metavar": "YYYY-MM", "help": "the month of the first return earned (default: 1980-01)"},
    "end": {"metavar": "YYYY-MM", "help": "the last month, or newest (default: 2024-12)"},
    "split": {"metavar": "YYYY-MM", "help": "opens the later subperiod, or null (default: 2014-01)"},
    "cost_bp": {"type": float, "help": "the headline cost, in basis points (default: 50)"},
    "costs_bp": {
        "nargs": "+",
        "type": float,
        "metavar": "BP",
        "help": "the others (default: 0 10 25 50 100)",
    },
    "vintage": {"help": "of French's files: YYYYMM or newest (default: 202412)"},
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "entrants",
        nargs="*",
        metavar="STRATEGY",
        help="file.py:name of a function or an estimator, or a name from `netfolio strategies`",
    )
    parser.add_argument("--name", default="leaderboard", help="the run's folder under reports/ and results/")
    parser.add_argument("--cores", type=int, help="(default: all)")
    parser.add_argument(
        "--data-dirs", nargs="+", metavar="DIR", help="folders that hold French's files already"
    )
    parser.add_argument("--pdf", action="store_true", default=None, help="also compile report.pdf")
    rules = parser.add_argument_group("the rules", "With any of these changed, it is not the standard one.")
    for name, options in OPTIONS.items():
        rules.add_argument(f"--{name.replace('_', '-')}", **options)


def leaderboard(arguments: Namespace) -> None:
    from netfolio.pipeline import entering

    stated = {name: getattr(arguments, name) for name in (*OPTIONS, "data_dirs", "pdf")}
    settings = {name: value for name, value in stated.items() if value is not None}
    print(entering.leaderboard(*arguments.entrants, name=arguments.name, cores=arguments.cores, **settings))
