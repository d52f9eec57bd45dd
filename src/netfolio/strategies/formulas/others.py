"""The rivals from outside the five papers. Each function takes the options of the one that it explains."""

from collections.abc import Iterator
from typing import Any

from netfolio.strategies.formulas.estimates import BAYES_STEIN_MEAN, BAYES_STEIN_SYMBOLS
from netfolio.strategies.formulas.explanation import MINIMUM, ONE_OVER_N, Explanation, source, subject_to
from netfolio.strategies.formulas.kourtis import LEAST_VARIANCE, THREE_FUND_SYMBOLS, THREE_FUNDS


def held_market(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="The market",
        intuition="Value weights move with prices, so it needs no estimate, and is charged for no trade.",
        formulas=(r"w_i = \frac{V_i}{\sum_j V_j}",),
        where="$V_i$ is a stock's market value. It is French's US market, whatever the dataset.",
        source=source(french=""),
    )


def risk_parity(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Risk parity",
        intuition="Every asset adds the same amount to the variance: 1/N in risk, and not in money.",
        formulas=(
            r"w_i (\Sigma w)_i = w_j (\Sigma w)_j \quad \text{for all } i, j",
            subject_to(long_only=True),
        ),
        source=source(maillard2010=""),
    )


def hierarchical_risk_parity(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Hierarchical risk parity",
        intuition="It puts similar assets side by side and splits wealth from the top, inverting no matrix.",
        formulas=(r"\text{share of } A = \frac{V_B}{V_A + V_B}",),
        where=(
            r"The assets are ordered by single linkage on the distance $\sqrt{(1 - \rho_{ij}) / 2}$, where "
            r"$\rho_{ij}$ is a correlation. The list is cut into halves $A$ and $B$, again and again. $V$ is "
            "the variance of a half under inverse-variance weights."
        ),
        source=source(lopezdeprado2016=""),
    )


def bayes_stein(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Bayes-Stein tangency portfolio",
        intuition="Extreme sample means are partly luck, so all are pulled towards one common mean.",
        formulas=(r"w = \frac{S^{-1} m}{|\mathbf{1}^\top S^{-1} m|}", f"m = {BAYES_STEIN_MEAN}"),
        where=f"{BAYES_STEIN_SYMBOLS} The covariance matrix $S$ includes the uncertainty of the means.",
        source=source(jorion1986="", demiguel2009naive=""),
    )


def kan_zhou(risk_aversion: float, **_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="The three-fund rule",
        intuition="Holding minimum variance beside the tangency portfolio and cash diversifies their errors.",
        formulas=(f"w = {THREE_FUNDS}",),
        where=f"{THREE_FUND_SYMBOLS} The rest of wealth earns the risk-free rate.",
        source=source(kan2007=""),
        values={r"\gamma": risk_aversion},
    )


def min_variance_floor(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Minimum variance with a floor",
        intuition="Half of wealth stays in 1/N, and only the other half is optimised.",
        formulas=(LEAST_VARIANCE, subject_to(r"w_i \ge \frac{1}{2N}")),
        source=source(demiguel2009naive=""),
    )


def equal_min_variance(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="1/N mixed with minimum variance",
        intuition="The shorter the window and the more assets there are, the more it leans on 1/N.",
        formulas=(rf"w = (1 - d) {ONE_OVER_N} + d \, {MINIMUM}",),
        where="The share $d$ minimises the expected variance out of sample, if returns are normal.",
        source=source(demiguel2009naive=""),
    )
