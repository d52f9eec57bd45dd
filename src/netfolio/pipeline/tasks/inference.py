"""The stage ``inference``: every number of a study, measures and tests alike."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from netfolio.errors import DamageError, DataError, StrategyError
from netfolio.storage import write_frame
from netfolio.study.evaluate import Evaluator
from netfolio.study.model import Quantity


def run(
    files: Mapping[str, str], ledgers: str, quantities: Sequence[Quantity], path: Path, tolerant: bool
) -> None:
    """``ruined`` marks the numbers of a portfolio that lost it all; ``undefined`` says why one is absent."""
    evaluate, rows = Evaluator(files, ledgers), []
    evaluate.test_together(quantities)
    # Tests on one sample share their bootstrap draws, of which only the latest are kept in memory.
    for q in sorted(quantities, key=lambda q: ([sample.key for sample in q.all_samples()][:1], q.key)):
        try:
            value = float(evaluate(q))
        except (StrategyError, DataError) as error:
            if not tolerant or isinstance(error, DamageError):
                raise
            rows.append((q.key, math.nan, False, str(error)))
        else:
            rows.append(
                (q.key, value, len(q.portfolios) == 1 and evaluate.record(q.portfolios[0], q.cost).ruined, "")
            )
    write_frame(path, pd.DataFrame(rows, columns=["quantity", "value", "ruined", "undefined"]))
