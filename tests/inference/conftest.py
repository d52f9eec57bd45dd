import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def funds(shared):
    """The two pairs of funds of Ledoit and Wolf (2008), in decimals."""
    return {
        name: pd.read_csv(shared / "known" / f"lw2008_ret_{name}.csv").to_numpy().T / 100
        for name in ("agg", "hedge")
    }


@pytest.fixture(scope="session")
def simulate():
    """Simulated returns with equal Sharpe ratios: correlated, autocorrelated and heavy-tailed."""

    def returns(seed, n_periods=120, n_series=2):
        shocks = np.random.default_rng(seed).standard_t(6, (n_periods + 1, n_series + 1))
        shocks = shocks[:, :1] + shocks[:, 1:]
        return 0.008 + 0.025 * (shocks[1:] + 0.3 * shocks[:-1])

    return returns
