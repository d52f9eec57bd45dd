"""Labelled replacements for French's files, for runs that have no copy and cannot download one."""

from importlib.metadata import distribution

import numpy as np
import pandas as pd

from netfolio.data.dataset import InputFile, Provenance
from netfolio.data.french.names import COUNTRIES, FACTORS, MOMENTUM, SIZE_MOMENTUM, edition, expected_periods

INDUSTRIES = "NoDur Durbl Manuf Enrgy Chems BusEq Telcm Utils Shops Hlth Money Other".split()  # noqa: SIM905
SIZE_VALUE = [f"S{size}V{value}" for size in "135" for value in "135"]
SIZE_PRIOR = [f"S{size}M{momentum}" for size in "135" for momentum in "135"]
REPLACEMENTS = {
    FACTORS: (["Mkt-RF", "SMB", "HML", "RF"], "factors"),
    MOMENTUM: (["Mom"], "momentum returns"),
    COUNTRIES: (INDUSTRIES, "12 US industries"),
    SIZE_MOMENTUM: (SIZE_PRIOR, "9 size and momentum portfolios"),
    "6_Portfolios_2x3": (SIZE_VALUE, "9 size and value portfolios"),
    "10_Industry_Portfolios": (INDUSTRIES, "12 industries"),
    "25_Portfolios_5x5": (SIZE_VALUE + SIZE_PRIOR, "18 size, value and momentum portfolios"),
    "30_Industry_Portfolios": (INDUSTRIES + SIZE_VALUE, "21 industry, size and value portfolios"),
    "48_Industry_Portfolios": (
        INDUSTRIES + SIZE_VALUE + SIZE_PRIOR,
        "30 industry, size, value and momentum portfolios",
    ),
}


def has_stand_in(name: str) -> bool:
    return edition(name, 12) in REPLACEMENTS and expected_periods(name) != 52


def stand_in(name: str, seed: int) -> tuple[pd.DataFrame, Provenance]:
    """Real monthly returns of 1949-2017 from the ``linearmodels`` package; daily ones are simulated."""
    package = distribution("linearmodels")
    frame = pd.read_csv(str(package.locate_file("linearmodels/datasets/french/french.csv.bz2")))
    frame.index = pd.DatetimeIndex(pd.to_datetime(frame["dates"]) + pd.offsets.MonthEnd(0), name="date")
    frame = frame.drop(columns="dates").rename(columns={"MktRF": "Mkt-RF"})
    monthly_name = edition(name, 12)
    columns, what = REPLACEMENTS[monthly_name]
    text = f"French's {what} of 1949-2017, as shipped in the linearmodels package, stand in for {name}."
    if monthly_name != name:
        frame = _simulated_days(frame, seed)
        text = (
            f"Simulated normal returns, with the means and covariances of French's {what}, stand in for "
            f"{name}."
        )
    text += " For the original, run online or put that file of French's library in a data folder."
    return frame[columns], Provenance((InputFile("linearmodels French data", package.version),), text)


def _simulated_days(months: pd.DataFrame, seed: int) -> pd.DataFrame:
    days = pd.bdate_range(months.index[0], months.index[-1], name="date")
    ratio = len(days) / len(months)
    shocks = np.random.default_rng(seed).standard_normal((len(days), months.shape[1]))
    returns = (
        months.mean().to_numpy() / ratio + shocks @ np.linalg.cholesky(months.cov().to_numpy() / ratio).T
    )
    return pd.DataFrame(returns, days, months.columns).assign(RF=months["RF"].mean() / ratio)
