"""The stage ``performance``: the ledgers of a study's portfolios, from which any cost can be charged."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from netfolio.backtest.accounts import ledger_of
from netfolio.backtest.weights_file import read_holdings
from netfolio.errors import UndefinedError
from netfolio.storage import write_frame
from netfolio.study.evaluate import Evaluator
from netfolio.study.model import Portfolio


def run(files: Mapping[str, str], portfolios: Sequence[Portfolio], path: Path) -> None:
    evaluator, ledgers = Evaluator(files), []
    for portfolio in portfolios:
        try:
            weights = read_holdings(Path(files[portfolio.key]), portfolio.label).weights.to_numpy()
        except UndefinedError:
            continue
        ledger = (
            ledger_of(evaluator.market(portfolio.sample), portfolio.rule, weights)
            .rename_axis("date")
            .reset_index()
        )
        ledgers.append(
            ledger.assign(portfolio=portfolio.key, dataset=portfolio.sample.label, strategy=portfolio.label)
        )
    write_frame(path, pd.concat(ledgers) if ledgers else pd.DataFrame(columns=["portfolio", "date"]))
