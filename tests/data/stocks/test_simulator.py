"""The simulated market."""

import numpy as np
import pandas as pd

from netfolio.data.stocks.simulator import simulate, trading_days


def test_the_seed_decides_the_market(rows_of):
    first, again, other = (
        rows_of(firm.history() for firm in simulate(3, "2000-01", "2000-03", seed)) for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first["returns"].equals(other["returns"])


def test_a_listing_follows_each_delisting(firms, rows_of):
    rows = rows_of(firm.history() for firm in firms)
    assert set(rows.groupby("dates").size()) == {40}
    assert rows["variance"].notna().equals(rows["priced"])
    assert (~rows["priced"]).sum() == sum(firm.delisting_code is not None for firm in firms)


def test_returns_share_factors_and_their_volatility_clusters(firms):
    returns = pd.DataFrame(
        [pd.Series(firm.rows["return"]) for firm in firms if firm.delisting_code is None]
    ).T.dropna(axis=1, thresh=1000)
    correlations = returns.corr().to_numpy()[np.triu_indices(returns.shape[1], 1)]
    assert 0.1 < correlations.mean() < 0.4
    assert returns.abs().apply(pd.Series.autocorr).mean() > 0.02


def test_the_calendar_is_the_exchanges(shared):
    real = pd.read_parquet(
        shared / "stocks" / "daily_1980_2020_part3.parquet",
        filters=[("ticker", "==", "MSFT")],
        columns=["date"],
    )["date"].to_numpy("datetime64[D]")
    real = real[(real >= np.datetime64("1995-01")) & (real < np.datetime64("2020-12"))]
    assert np.array_equal(trading_days("1995-01", "2020-11"), real)
