"""Reading a finished run of the workflow."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.backtest.weights_file import read_holdings
from netfolio.errors import ConfigError, DataError, suggestion
from netfolio.scoring.cells import CSV_COLUMNS, to_frame
from netfolio.scoring.claims import claims_frame
from netfolio.scoring.run import find_run, run_folder
from netfolio.storage import read_frame, read_header


class FinishedRun:
    """The stored results of a run of the workflow, as `load_run` returns them.

    A ``paper`` is a study's name, such as ``"kourtis2015"`` or ``"own"``. `weights` and `returns` give the
    series of one portfolio.

    Parameters
    ----------
    name : str or Path
        As for `load_run`.

    Attributes
    ----------
    config : dict
        Every key, as the run used it.
    cells : DataFrame
        The rows and columns of ``cells.csv``, unrounded. Each number is in its row's ``unit``.
    claims : DataFrame
        The rows and columns of ``claims.csv``.
    portfolios : DataFrame
        The ``paper``, ``dataset`` and ``strategy`` of each portfolio, and the ``file`` of its weights.

    Examples
    --------
    >>> run = netfolio.load_run(stored_run)
    >>> run.portfolios.query("paper == 'own'")["strategy"].tolist()
    ['equal-weight', 'ledoit-wolf']
    >>> run.cells.loc[0, ["paper", "metric"]].to_dict()
    {'paper': 'kourtis2015', 'metric': 'n_assets'}
    >>> run.claims.loc[0, "verdict"]
    'suggestive'
    """

    def __init__(self, name: str | Path) -> None:
        self._folder, self._run = run_folder(name).resolve(), find_run(name)
        self.config = self._run.config

    def __repr__(self) -> str:
        return f"<netfolio run {self._run.name}: {', '.join(self._run.studies)}>"

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The rows and columns of ``cells.csv``, unrounded."""
        frame = to_frame(self._run.computed_first)[CSV_COLUMNS]
        return frame.assign(published=pd.to_numeric(frame["published"]))

    @cached_property
    def claims(self) -> pd.DataFrame:
        """The rows and columns of ``claims.csv``."""
        return claims_frame(self._run.studies)

    @cached_property
    def portfolios(self) -> pd.DataFrame:
        """The ``paper``, ``dataset`` and ``strategy`` of each portfolio, and the ``file`` of its weights."""
        rows = [{"paper": paper, **entry} for paper in self._run.studies for entry in self._of(paper)]
        return pd.DataFrame(rows, columns=["paper", "dataset", "strategy", "file"])

    def weights(self, paper: str, dataset: str, strategy: str) -> pd.DataFrame:
        """One portfolio's weights just after each trade.

        Parameters
        ----------
        paper, dataset, strategy : str
            A row of `portfolios`.

        Returns
        -------
        DataFrame
            Shares of wealth in decimals, with a column an asset. A row is dated by the first return that its
            weights earn.

        Examples
        --------
        >>> weights = netfolio.load_run(stored_run).weights("kourtis2015", "8Int", "MIN")
        >>> np.allclose(weights.sum(axis=1), 1)
        True
        """
        return read_holdings(self._folder / self._find(paper, dataset, strategy)["file"], strategy).weights

    def returns(self, paper: str, dataset: str, strategy: str) -> pd.DataFrame:
        """One portfolio's returns out of sample.

        Parameters
        ----------
        paper, dataset, strategy : str
            A row of `portfolios`.

        Returns
        -------
        DataFrame
            By date, in decimals: the period's total return, ``gross`` and ``net`` of the study's cost, the
            ``risk_free`` rate, and the ``turnover`` of the trade which began the period. ``attrs["cost"]`` is
            the cost of each unit traded, or None where each asset has its own.

        Examples
        --------
        >>> earned = netfolio.load_run(stored_run).returns("kourtis2015", "8Int", "1/N")
        >>> earned.columns.tolist(), earned.attrs["cost"]
        (['gross', 'net', 'risk_free', 'turnover'], 0.01)
        """
        found = self._find(paper, dataset, strategy)
        if "key" not in found:
            raise DataError(f"{self._folder} is of format version 1, which kept no returns. Run it again.")
        frame = read_frame(self._folder / "returns" / f"{paper}.parquet")[0]
        frame = frame[frame["portfolio"] == found["key"]].set_index("date")
        frame = frame[["gross", "net", "risk_free", "turnover"]]
        if frame.empty:
            self.weights(paper, dataset, strategy)  # which says why it is undefined
        frame.attrs["cost"] = found["cost"]
        return frame

    def _of(self, paper: str) -> list[dict[str, Any]]:
        study = self._run.studies[paper]
        return study["portfolios"] if "portfolios" in study else list(self._of_format_1(paper))

    def _of_format_1(self, paper: str) -> Iterator[dict[str, Any]]:
        """Its files were named by dataset alone. Their dates and options tell the papers' apart."""
        gamma = f"('risk_aversion', {self.config.get(paper, {}).get('risk_aversion')})"
        for data in self._run.studies[paper]["datasets"]:
            stem = re.sub(r"[^a-z0-9]+", "-", data["label"].lower()).strip("-")
            found: dict[str, list[tuple[bool, Path]]] = {}
            for path in sorted(self._folder.glob(f"weights/{stem}*.parquet")):
                header, family = read_header(path), path.stem.removeprefix(stem)
                before, last, end = pd.DatetimeIndex([*header["dates"][-2:], data["dates"][1]])
                same = len(header["assets"]) == data["assets"] and last <= end < last + (last - before) * 1.5
                if same and not family.startswith(("-value-weighted", "-since")):
                    for label, rule in header["strategies"].items():
                        found.setdefault(label, []).append((gamma in rule, path))
            for label, files in found.items():
                for path in [path for own, path in files if own] or [path for _, path in files]:
                    yield {"dataset": data["label"], "strategy": label, "file": f"weights/{path.name}"}

    def _find(self, paper: str, dataset: str, strategy: str) -> dict[str, Any]:
        _require(paper, list(self._run.studies), f"The run {self._run.name} has no paper")
        found = _having(self._of(paper), "dataset", dataset, owner=paper)
        found = _having(found, "strategy", strategy, owner=f"{paper} on {dataset}")
        if len(found) > 1:
            files = ", ".join(entry["file"] for entry in found)
            raise ConfigError(f"{paper} has several portfolios {strategy} on {dataset}. Read one of {files}.")
        return found[0]


def _having(entries: list[dict[str, Any]], field: str, wanted: str, owner: str) -> list[dict[str, Any]]:
    _require(wanted, [entry[field] for entry in entries], f"{owner} has no {field}")
    return [entry for entry in entries if entry[field] == wanted]


def _require(wanted: str, known: list[str], complaint: str) -> None:
    if wanted not in known:
        choices = "; ".join(dict.fromkeys(known)) or "none"
        raise ConfigError(f"{complaint} {wanted!r}.{suggestion(str(wanted), known)} It has: {choices}.")


def load_run(name: str | Path = "default") -> FinishedRun:
    """Open the results of a finished run of the workflow.

    Parameters
    ----------
    name : str or Path
        The name of a run under ``results`` in the current folder, or the path of its folder.

    Returns
    -------
    FinishedRun
        It has ``cells``, ``claims`` and ``portfolios`` as tables, and ``weights`` and ``returns`` for a
        paper, a dataset and a strategy's label there.

    Examples
    --------
    >>> run = netfolio.load_run(stored_run)
    >>> run
    <netfolio run old: kourtis2015, own>
    >>> run.weights("kourtis2015", "8Int", "MIN").index[0].year
    2008
    """
    return FinishedRun(name)
