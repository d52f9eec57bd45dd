"""A board's standings, as a finished run holds them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from netfolio.study.standings import POOLED

CSV_COLUMNS = [
    *("dataset", "period", "cost_bp", "strategy", "net_sharpe", "difference", "se", "p_value", "p_stepdown"),
    *("cer", "alpha", "turnover", "ruined", "data"),
]
FURTHER_COLUMNS = ["break_even_bp", "margin", "detectable", "p_set"]


def standings_frame(about: Mapping[str, Any]) -> pd.DataFrame:
    """Every row of a study's standings, with the kind of data that it rests on."""
    stand_ins = {dataset["label"] for dataset in about["datasets"] if dataset["stand_in"]}
    frame = pd.DataFrame(about["standings"])
    borrowed = frame["dataset"].isin(stand_ins | {POOLED} if stand_ins else ())
    frame["data"] = borrowed.map({True: "stand-in", False: "original"})
    return frame[CSV_COLUMNS + FURTHER_COLUMNS]
