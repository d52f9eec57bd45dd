"""Which of a sweep's keys moves a claim's effect most."""

from collections.abc import Sequence

import pandas as pd


def shares_explained(claim: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """The share of the effect's variance over the grid that each key accounts for alone, largest first."""
    known = claim[claim["effect"].abs() < float("inf")]
    spread = (known["effect"] - known["effect"].mean()).pow(2).sum()
    if spread <= 1e-18 * max(known["effect"].pow(2).sum(), 1e-6):
        return pd.Series(dtype=float)
    shares = {
        key: (known.groupby(key)["effect"].transform("mean") - known["effect"].mean()).pow(2).sum() / spread
        for key in keys
        if known[key].nunique() > 1
    }
    return pd.Series(shares, dtype=float).sort_values(ascending=False, kind="stable")
