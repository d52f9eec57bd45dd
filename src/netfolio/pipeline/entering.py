"""``netfolio leaderboard`` and `netfolio.leaderboard`: one's own strategies beside the standard entrants."""

import json
import re
import subprocess
import sys
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from netfolio.errors import ConfigError, NetfolioError
from netfolio.files import write_text
from netfolio.pipeline.launch import snakemake_command

RUN_KEYS = ("data_dirs", "download_dir", "offline", "stand_ins", "seed", "pdf", "french_url", "archive_url")
CHATTER = re.compile(
    r"$|Using |Config file|Assuming |Building DAG|Provided |Rules claim"
    r"|Job stats|job +count|-+ +-+$|\w+ +\d+$"
)
STORED = '''"""A strategy that was entered from Python, as it was then."""

import pickle
import sys

sys.path += {path!r}
entrant = pickle.loads({content!r})
'''


@dataclass(frozen=True, eq=False, repr=False)
class Leaderboard:
    """What `leaderboard` found. A notebook shows the answer and the ranking.

    Attributes
    ----------
    answer : str
        Who beats 1/N, whether it lasted, and how your entrants did.
    ranking : DataFrame
        Annualised net Sharpe ratios at the headline cost: a row a strategy, the best first, and a column a
        dataset.
    table : DataFrame
        The rows and columns of ``leaderboard.csv``: every dataset, period, cost and strategy.
    page : Path
        The report's page. The LaTeX, figures and series are beside it.

    Examples
    --------
    >>> sorted(netfolio.Leaderboard.__annotations__)
    ['answer', 'page', 'ranking', 'table']
    """

    answer: str
    ranking: pd.DataFrame
    table: pd.DataFrame
    page: Path

    def __repr__(self) -> str:
        table = self.ranking.to_string(float_format="{:.3f}".format, na_rep="-")
        return f"{table}\n\n{textwrap.fill(self.answer, 110, break_on_hyphens=False)}\nPage: {self.page}"

    def _repr_html_(self) -> str:
        table = self.ranking.to_html(float_format="{:.3f}".format, na_rep="-")
        return f"<p>{escape(self.answer)}</p>{table}<p>Page: {escape(str(self.page))}</p>"


def _stored(label: str, entrant: Any, folder: Path) -> str:
    """A function or an estimator as a file that jobs can load, also if it was defined in a notebook."""
    import cloudpickle

    from netfolio.api.strategies import Spec
    from netfolio.usercode import is_installed
    from netfolio.values import digest

    if isinstance(entrant, Spec):
        raise ConfigError(
            f"Enter {entrant} as text, with its options in brackets, or call it from a function."
        )
    if not callable(entrant) and not hasattr(entrant, "fit"):
        raise ConfigError(f"{label} is neither a name, a function (window, held), nor an estimator with fit.")
    try:
        content = cloudpickle.dumps(entrant)
    except Exception as error:
        raise ConfigError(
            f"{label} cannot be sent to a job ({error}). Put it in a file, as file.py:function."
        ) from error
    path = [str(Path(folder).resolve()) for folder in sys.path if not is_installed(f"{folder}/")]
    file = folder / f"{re.sub(r'[^A-Za-z0-9]+', '_', label)[:40]}_{digest(label)[:4]}.py"
    write_text(file, STORED.format(path=path, content=content))
    return f"{file}:entrant"


def _items(entrants: tuple[Any, ...], folder: Path) -> list[Any]:
    """As a config lists them. A label names the entrant's file, so a second of that label is refused."""
    from netfolio.api.strategies import label_of

    items: list[Any] = []
    by_label: dict[str, Any] = {}
    for entrant in entrants:
        if isinstance(entrant, str):
            items.append(entrant)
            continue
        pairs = entrant.items() if isinstance(entrant, Mapping) else [(label_of(entrant), entrant)]
        for label, own in pairs:
            if by_label.setdefault(label, own) != own:
                raise ConfigError(
                    f"Two strategies are called {label}. Give them labels of their own in a dict."
                )
            items.append({"use": own if isinstance(own, str) else _stored(label, own, folder), "name": label})
    return items


def leaderboard(
    *entrants: Any, name: str = "leaderboard", cores: int | None = None, **settings: Any
) -> Leaderboard:
    """Enter strategies beside the standard ones, in the working folder: docs/leaderboard.md.

    The first call in a folder fetches the data and computes the standard entrants. Later ones reuse those.

    Parameters
    ----------
    *entrants
        Each is a function ``(window, held) -> weights``; an estimator with ``fit`` and ``weights_``, such as
        skfolio's; a name from `list_strategies`; ``"file.py:function"``; or a dict of those by label.
    name : str
        The run, which is written to ``reports/<name>`` and ``results/<name>``.
    cores : int, optional
        By default, all.
    **settings
        Keys of the config's ``leaderboard`` section, such as ``window=60`` or ``datasets=["10Ind"]``, after
        which it is not the standard leaderboard; and ``data_dirs``, ``offline``, ``seed`` or ``pdf``.

    Returns
    -------
    Leaderboard

    Examples
    --------
    >>> def calm(window, held):
    ...     inverse = 1 / window.returns.std(axis=0)
    ...     return inverse / inverse.sum()
    >>> with contextlib.chdir(folder):
    ...     board = netfolio.leaderboard(calm, datasets=["10Ind"], strategies=["hrp"])
    >>> sorted(board.ranking.index), board.page.name
    (['calm', 'equal-weight', 'hrp'], 'leaderboard.html')
    """
    from netfolio.config.model import parse_config

    config: dict[str, Any] = {"name": name, "papers": [], "pdf": False}
    config |= {key: settings.pop(key) for key in RUN_KEYS if key in settings}
    parse_config(config | {"leaderboard": settings})  # before anything is written under that name
    others = settings.get("strategies", "standard")
    others = [others] if isinstance(others, str) else list(others)
    added = [item for item in _items(entrants, Path("results", name, "entrants")) if item not in others]
    config["leaderboard"] = settings | {"strategies": others + added}
    if not parse_config(config).boards:
        raise ConfigError("datasets is empty, so there is no leaderboard. Name at least one.")
    file = Path("results", name, "config.yaml")
    write_text(file, yaml.safe_dump(json.loads(json.dumps(config, default=str)), sort_keys=False))
    _run(["--cores", str(cores or "all"), "--quiet", "host", "reason", "--configfile", str(file)])
    return _read(name)


def _run(arguments: list[str]) -> None:
    """What Snakemake says passes through Python's own stream, which is the one that a notebook shows."""
    errors: list[str] = []
    shown = True  # until the summary, which the caller gets in another form
    with subprocess.Popen(
        snakemake_command(arguments), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        for line in process.stdout or ():
            if line.startswith("error: "):
                errors.append(line.removeprefix("error: ").strip())
            elif errors and re.match(r"  \S", line):  # the lines of an error of several
                errors[-1] += f"\n{line.rstrip()}"
            shown = shown and not errors and not line.startswith("netfolio, run")
            if shown and not CHATTER.match(line):
                print(line, end="", file=sys.stderr)
    if process.returncode:
        raise NetfolioError(errors[0] if errors else "The run failed. Its messages above say why.")


def _read(name: str) -> Leaderboard:
    from netfolio.scoring.run import find_run
    from netfolio.scoring.standings import CSV_COLUMNS, standings_frame

    about = find_run(name).studies["leaderboard"]
    table = standings_frame(about)[CSV_COLUMNS]
    headline = table[(table["period"] == "all") & (table["cost_bp"] == table["cost_bp"].iloc[0])]
    ranking = headline.pivot_table("net_sharpe", "strategy", "dataset", sort=False, dropna=False)
    ranking = ranking.rename_axis(index=None, columns=None)
    ranking = ranking.sort_values(ranking.columns[-1], ascending=False, kind="stable")
    return Leaderboard(" ".join(about["answer"]), ranking, table, Path("reports", name, "leaderboard.html"))
