"""The stage ``inference``: every number of a study, measures and tests alike."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from netfolio.errors import DamageError, DataError, StrategyError
from netfolio.storage import write_frame
from netfolio.study.evaluate import Evaluator
from netfolio.study.model import Quantity


def _by_what_they_share(q: Quantity) -> tuple:
    """A sample's bootstrap draws and a reference's holdings, of which only the latest are kept in memory."""
    return [sample.key for sample in q.all_samples()][:1], [other.key for other in q.portfolios[1:]], q.key


def run(
    files: Mapping[str, str],
    ledgers: str,
    quantities: Sequence[Quantity],
    path: Path,
    tolerant: bool,
    standings: Mapping[str, Quantity] | None = None,
) -> None:
    """``ruined`` marks the numbers of a portfolio that lost it all; ``undefined`` says why one is absent.

    A board's ``standings``, by dataset, go into the file's header.
    """
    evaluate, rows = Evaluator(files, ledgers), []
    evaluate.test_together(quantities)
    for q in sorted(quantities, key=_by_what_they_share):
        try:
            value = float(evaluate(q))
        except (StrategyError, DataError) as error:
            if not tolerant or isinstance(error, DamageError):
                raise
            rows.append((q.key, math.nan, False, str(error)))
        else:
            record = evaluate.record(q.portfolios[0], q.cost) if len(q.portfolios) == 1 else None
            ruined = record is not None and record.ruined and (math.isnan(value) or not record.stopped)
            rows.append((q.key, value, ruined, ""))
    header = {}
    if standings:
        frames = [evaluate(quantity).frame.assign(dataset=label) for label, quantity in standings.items()]
        header["standings"] = pd.concat(frames).to_dict("list")
    write_frame(path, pd.DataFrame(rows, columns=["quantity", "value", "ruined", "undefined"]), header)
