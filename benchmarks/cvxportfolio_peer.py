"""``walk-forward-costs`` in cvxportfolio, in its own environment. Prints seconds, then returns."""

import sys
import time

import cvxportfolio as cvx
import numpy as np
import pandas as pd


def main(path: str, window: int, cost: float, variance_weight: float) -> None:
    returns = pd.DataFrame(np.load(path)).rename(columns=str)
    returns.index = pd.date_range("1970-01-01", periods=len(returns), freq="MS")
    start, dates = time.perf_counter(), returns.index[window:]
    covariances = pd.concat({date: returns.iloc[row : row + window].cov() for row, date in enumerate(dates)})
    costs = pd.Series(cost, dates).mask(dates == dates[0], 0)  # the first portfolio is free
    policy = cvx.SinglePeriodOptimization(
        -variance_weight * cvx.FullCovariance(covariances) - cvx.TransactionCost(a=costs, b=None),
        [cvx.LongOnly(), cvx.NoCash()],
        include_cash_return=False,
        solver="CLARABEL",
        tol_gap_abs=1e-11,
        tol_gap_rel=1e-11,
    )
    data = cvx.UserProvidedMarketData(
        returns=returns.assign(cash=0.0), cash_key="cash", min_history=pd.Timedelta(0)
    )
    weights = cvx.MarketSimulator(market_data=data).backtest(policy, start_time=dates[0]).w_plus
    seconds = time.perf_counter() - start
    print(seconds, *(weights[returns.columns] * returns).dropna().sum(axis=1))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4]))
