"""The stage ``inference``: every number of a study, measures and tests alike."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from netfolio.storage import write_frame
from netfolio.study.evaluate import Evaluator
from netfolio.study.model import Quantity


def run(files: Mapping[str, str], ledgers: str, quantities: Sequence[Quantity], path: Path) -> None:
    """``ruined`` marks the numbers of a portfolio that lost all its wealth."""
    evaluate = Evaluator(files, ledgers)
    # Tests on one sample share their bootstrap draws, of which only the latest are kept in memory.
    ordered = sorted(quantities, key=lambda q: ([sample.key for sample in q.all_samples()][:1], q.key))
    rows = [
        (
            q.key,
            float(evaluate(q)),
            len(q.portfolios) == 1 and evaluate.record(q.portfolios[0], q.cost).ruined,
        )
        for q in ordered
    ]
    write_frame(path, pd.DataFrame(rows, columns=["quantity", "value", "ruined"]))
