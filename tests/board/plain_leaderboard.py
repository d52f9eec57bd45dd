"""The leaderboard's point estimates in plain NumPy, written from its rules and not from our code.

A rule maps a window of excess returns (months by assets) to weights; what they leave is cash.
"""

import zipfile
from itertools import takewhile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

DATASETS = {
    "6FF": "6_Portfolios_2x3.CSV",
    "10Ind": "10_Industry_Portfolios.CSV",
    "25FF": "25_Portfolios_5x5.CSV",
    "48Ind": "48_Industry_Portfolios.CSV",
}
PERIODS = {"all": (198001, 202412), "before": (198001, 201312), "since": (201401, 202412)}
COSTS_BP = (0, 10, 25, 50, 100)
WINDOW = 120
RISK_AVERSION = 3
MISSING_CODES = [-99.99, -999, -9999]
KEYS = ["dataset", "period", "cost_bp", "strategy"]
MEASURES = ["net_sharpe", "cer", "alpha", "turnover"]


# French's files


def first_table(text):
    """The first monthly table in the text, in decimals, indexed by YYYYMM."""
    lines = text.splitlines()
    header = next(i for i, line in enumerate(lines) if line.startswith(","))
    names = [name.strip() for name in lines[header].split(",")[1:]]
    cells = np.loadtxt(takewhile(str.strip, lines[header + 1 :]), delimiter=",")
    table = pd.DataFrame(cells[:, 1:], index=cells[:, 0].astype(int), columns=names)
    return table.mask(table.isin(MISSING_CODES)) / 100


def read_portfolios(path):
    text = path.read_text(encoding="latin-1")
    return first_table(text[text.index("Value Weighted Returns -- Monthly") :])


def read_factors(folder):
    with zipfile.ZipFile(folder / "F-F_Research_Data_Factors_CSV.zip") as archive:
        return first_table(archive.read("F-F_Research_Data_Factors.CSV").decode("latin-1"))


# The rules


def covariance(window):
    """The sample covariance, with the number of months as divisor."""
    return np.cov(window, rowvar=False, bias=True)


def normalised(weights):
    return weights / weights.sum()


def equal_weight(window):
    return normalised(np.ones(window.shape[1]))


def min_variance(window):
    return normalised(np.linalg.solve(covariance(window), np.ones(window.shape[1])))


def tangency(window):
    """Divided by the signed sum, so the position flips when that sum is negative."""
    return normalised(np.linalg.solve(covariance(window), window.mean(axis=0)))


def volatility_timing(window):
    return normalised(1 / window.var(axis=0))


def risk_parity(window):
    """Minimise N y'Sy/2 - sum(log y). It is self-concordant, so damped Newton steps keep y positive."""
    n = window.shape[1]
    quadratic = n * covariance(window)
    y = np.full(n, np.sqrt(n / quadratic.sum()))
    for _ in range(200):
        gradient = quadratic @ y - 1 / y
        step = np.linalg.solve(quadratic + np.diag(1 / y**2), gradient)
        decrement = np.sqrt(gradient @ step)
        y -= step / (1 + decrement)
        if decrement < 1e-10:
            return normalised(y)
    raise RuntimeError("risk parity did not converge")


def cluster_variance(cov, members):
    """The variance of the inverse-variance portfolio of some assets."""
    block = cov[np.ix_(members, members)]
    weights = normalised(1 / np.diag(block))
    return weights @ block @ weights


def bisected(cov, members):
    """Weights in the order of `members`. Of an odd list, the first half is the shorter."""
    if len(members) == 1:
        return np.ones(1)
    halves = np.split(members, [len(members) // 2])
    shares = normalised(1 / np.array([cluster_variance(cov, half) for half in halves]))
    return np.concatenate([shares[0] * bisected(cov, halves[0]), shares[1] * bisected(cov, halves[1])])


def hrp(window):
    """Single linkage on the distance itself (not on distances between its columns), in SciPy's order."""
    correlations = squareform(np.corrcoef(window, rowvar=False), checks=False)
    order = hierarchy.leaves_list(hierarchy.linkage(np.sqrt((1 - correlations) / 2), "single"))
    weights = np.empty(len(order))
    weights[order] = bisected(covariance(window), order)
    return weights


def bayes_stein(window):
    m, n = window.shape
    mu = window.mean(axis=0)
    cov = covariance(window) * m / (m - n - 2)
    inverse = np.linalg.inv(cov)
    mu_g = min_variance(window) @ mu
    q = (mu - mu_g) @ inverse @ (mu - mu_g)
    phi = (n + 2) / (n + 2 + m * q)
    lam = (n + 2) / q
    predictive = cov * (1 + 1 / (m + lam)) + lam / (m * (m + 1 + lam)) / inverse.sum()
    weights = np.linalg.solve(predictive, (1 - phi) * mu + phi * mu_g)
    return weights / abs(weights.sum())


def adjusted_square(s, d, m):
    """Kan and Zhou's adjustment of a squared Sharpe ratio s, with d degrees of freedom and m months."""
    a, b = d / 2, (m - d) / 2
    incomplete_beta = special.betainc(a, b, s / (1 + s)) * special.beta(a, b)
    return ((m - d - 2) * s - d) / m + 2 * s**a * (1 + s) ** (-(m - 2) / 2) / (m * incomplete_beta)


def kan_zhou(window):
    m, n = window.shape
    mu = window.mean(axis=0)
    inverse = np.linalg.inv(covariance(window))
    mu_g = min_variance(window) @ mu
    psi2 = adjusted_square((mu - mu_g) @ inverse @ (mu - mu_g), n - 1, m)
    eta = psi2 / (psi2 + n / m)
    c1 = (m - 2) * (m - n - 2) / ((m - n - 1) * (m - n - 4))
    return (m - n - 2) / m * inverse @ (eta * mu + (1 - eta) * mu_g) / (RISK_AVERSION * c1)


def min_variance_floor(window):
    """An exact solution, by non-negative least squares.

    The feasible portfolios are the mixtures of N corners, each with 1/(2N) everywhere and 1/2 more in one
    asset. If |Az|^2 is the variance of the mixture z, the y >= 0 that minimises |Ay|^2 + (sum(y) - 1)^2 is
    a multiple of the best z.
    """
    n = window.shape[1]
    corners = 1 / (2 * n) + np.eye(n) / 2
    root = np.linalg.cholesky(covariance(window)).T @ corners
    y, _ = optimize.nnls(np.vstack([root, np.ones(n)]), np.append(np.zeros(n), 1))
    return corners @ normalised(y)


def equal_min_variance(window):
    m, n = window.shape
    cov = covariance(window)
    direction = np.linalg.solve(cov, np.ones(n))
    v, a, r = cov.sum(), direction.sum(), m - n - 2
    k = m**2 * (m - 2) / ((m - n - 1) * r * (m - n - 4))
    d = (r * v * a - n**2 * m) / (n**2 * r * k * a - 2 * m * n**2 * a + r * a**2 * v)
    return (1 - d * a) / n + d * direction


RULES = {
    "equal-weight": equal_weight,
    "min-variance": min_variance,
    "tangency": tangency,
    "volatility-timing": volatility_timing,
    "risk-parity": risk_parity,
    "hrp": hrp,
    "bayes-stein": bayes_stein,
    "kan-zhou": kan_zhou,
    "min-variance-floor": min_variance_floor,
    "equal-min-variance": equal_min_variance,
}


# The accounts


def rolling_weights(rule, returns, factors):
    """The weights held in each test month, from the WINDOW months before it."""
    excess = returns.sub(factors["RF"], axis=0)
    first, last = (excess.index.get_loc(month) for month in PERIODS["all"])
    values = excess.to_numpy()
    if not np.isfinite(values[first - WINDOW : last + 1]).all():
        raise ValueError("a return is missing")
    weights = [rule(values[t - WINDOW : t]) for t in range(first, last + 1)]
    return pd.DataFrame(weights, index=excess.index[first : last + 1], columns=excess.columns)


def ledger(weights, returns, factors):
    """Each month's gross total return, and the turnover of the trade that ends it, beside the factors.

    Cash is not counted in turnover. The last month has no trade: its turnover is missing.
    """
    returns, factors = returns.loc[weights.index], factors.loc[weights.index]
    gross = (weights * returns).sum(axis=1) + (1 - weights.sum(axis=1)) * factors["RF"]
    drifted = (weights * (1 + returns)).div(1 + gross, axis=0)
    turnover = (weights.shift(-1) - drifted).abs().sum(axis=1, skipna=False)
    return factors.assign(gross=gross, turnover=turnover)


def ledgers(returns, factors):
    """The ledger of every entrant on one dataset."""
    tested = factors.loc[slice(*PERIODS["all"])]
    books = {"market": tested.assign(gross=tested["Mkt-RF"] + tested["RF"], turnover=0.0)}
    for name, rule in RULES.items():
        books[name] = ledger(rolling_weights(rule, returns, factors), returns, factors)
    return books


def performance(excess, market):
    """The Sharpe ratio, the certainty equivalent and the alpha, all for a year."""
    beta = excess.cov(market) / market.var(ddof=1)
    return {
        "net_sharpe": np.sqrt(12) * excess.mean() / excess.std(ddof=1),
        "cer": 12 * (excess.mean() - RISK_AVERSION / 2 * excess.var(ddof=1)),
        "alpha": 12 * (excess.mean() - beta * market.mean()),
    }


def score(book, period, cost_bp):
    """One row. A portfolio ruined in the period, or before it, has no figures."""
    first, last = PERIODS[period]
    growth = 1 + book["gross"]
    kept = 1 - cost_bp / 10_000 * book["turnover"].fillna(0)
    if ((growth <= 0) | (kept <= 0)).loc[:last].any():
        return dict.fromkeys(MEASURES, np.nan) | {"ruined": True}
    excess = (growth * kept - 1 - book["RF"]).loc[first:last]
    months = book.loc[first:last]
    return performance(excess, months["Mkt-RF"]) | {"turnover": months["turnover"].mean(), "ruined": False}


def pooled(table):
    """The mean of each figure over the datasets; ruined if any of them is."""
    groups = table.groupby(KEYS[1:], sort=False)
    means, ruined = groups[MEASURES].mean(), groups["ruined"].any()
    means.loc[ruined] = np.nan
    return means.assign(dataset="pooled", ruined=ruined).reset_index()


def net_sharpe_ratios(folder):
    """A row for each dataset, period, cost and entrant, from a folder of French's files."""
    folder = Path(folder)
    factors = read_factors(folder)
    table = pd.DataFrame(
        dict(zip(KEYS, (dataset, period, cost_bp, strategy), strict=True)) | score(book, period, cost_bp)
        for dataset, file in DATASETS.items()
        for strategy, book in ledgers(read_portfolios(folder / file), factors).items()
        for period in PERIODS
        for cost_bp in COSTS_BP
    )
    return pd.concat([table, pooled(table)], ignore_index=True)
