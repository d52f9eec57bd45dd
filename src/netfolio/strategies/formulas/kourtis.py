"""The strategies of the two Kourtis papers. Each function takes the options of the one that it explains."""

from collections.abc import Iterator
from typing import Any

from netfolio.strategies.formulas.explanation import (
    MINIMUM,
    ONE_OVER_N,
    VARIANCE,
    Explanation,
    in_proportion,
    short_sales,
    source,
    subject_to,
)

LEAST_VARIANCE = rf"\min_w \; {VARIANCE}"
TARGET = r"The target $\mu_0$ is the higher of the estimated means of 1/N and of minimum variance."
THREE_FUNDS = r"\frac{c_3}{\gamma} \Sigma^{-1} (\eta \mu + (1 - \eta) \mu_g \mathbf{1})"
THREE_FUND_SYMBOLS = (
    r"$c_3 = \frac{(T-N-1)(T-N-4)}{T(T-2)}$ and $\eta = \frac{\psi^2}{\psi^2 + N/T}$, where $\psi^2$ is the "
    "squared slope of the efficient frontier's asymptote, corrected for bias."
)
# The funds that join minimum variance, in words and as formulas.
FUNDS = {
    "I": ("the identity", "1/N", [ONE_OVER_N]),
    "F": ("one factor", "the one-factor portfolio", ["w_F"]),
    "IF": ("the identity and one factor", "1/N and the one-factor portfolio", [ONE_OVER_N, "w_F"]),
}
ONE_FACTOR = "$w_F$ is minimum variance under a one-factor model, whose factor is the mean of the assets."


def equal_weight(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Equal weights",
        intuition="It estimates nothing, so it makes no estimation error, and it trades only to undo drift.",
        formulas=(r"w_i = \frac{1}{N}",),
        source=source(demiguel2009naive=""),
    )


def min_variance(pseudo_inverse: bool, **_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Minimum variance",
        intuition="Means are far harder to estimate than covariances, so it ignores them and minimises risk.",
        formulas=(in_proportion(r"\Sigma^{-1} \mathbf{1}"),),
        where=_pseudo_inverse(pseudo_inverse),
        source=source(markowitz1952="", kourtis2015="eq. 4"),
    )


def _pseudo_inverse(used: bool) -> str:
    return r"Where $N \ge T$, the inverse is Moore and Penrose's." if used else ""


def min_variance_long(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Minimum variance, no short sales",
        intuition="The ban removes the extreme positions that estimation error causes, as shrinkage would.",
        formulas=(LEAST_VARIANCE, subject_to(long_only=True)),
        source=source(jagannathan2003=""),
    )


def tangency(**_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Tangency portfolio",
        intuition=(
            "It would have the highest Sharpe ratio if the estimates were right. The denominator can come "
            "near zero, and the weights then explode."
        ),
        formulas=(in_proportion(r"\Sigma^{-1} \mu"),),
        source=source(markowitz1952="", kourtis2015="eq. 5"),
    )


def mean_variance_with_cash(risk_aversion: float, pseudo_inverse: bool, **_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Mean-variance, the rest in cash",
        intuition="The textbook optimum, with estimates put in as if they were the truth.",
        formulas=(r"w = \frac{1}{\gamma} \Sigma^{-1} \mu",),
        where=f"The rest of wealth earns the risk-free rate. {_pseudo_inverse(pseudo_inverse)}".strip(),
        source=source(markowitz1952="", kourtis2012="eq. 6"),
        values={r"\gamma": risk_aversion},
    )


def volatility_timing(exponent: float, **_: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Volatility timing",
        intuition="It holds more of the calmer assets. With no correlations and no means, it trades little.",
        formulas=(r"w_i = \frac{(1 / \Sigma_{ii})^\eta}{\sum_j (1 / \Sigma_{jj})^\eta}",),
        where=r"The exponent $\eta$ sets how strongly the weights respond.",
        source=source(kirby2012timing="", kourtis2015="section 3.8"),
        values={r"\eta": exponent},
    )


def ledoit_wolf(target: str, **_: Any) -> Iterator[Explanation]:
    if target == "identity":
        name, key, meaning = "the identity", "ledoit2004", "the identity times the average variance"
    else:
        name, key = "one factor", "ledoit2003"
        meaning = "the covariance matrix of a one-factor model, whose factor is the mean of the assets"
    yield Explanation(
        title=f"Minimum variance, covariance shrunk to {name}",
        intuition="Pulling a noisy covariance matrix towards a simple one adds some bias and removes noise.",
        formulas=(in_proportion(r"S^{-1} \mathbf{1}"), r"S = (1 - \delta) \Sigma + \delta F"),
        where=rf"$F$ is {meaning}. The intensity $\delta$ minimises the expected squared error of $S$.",
        source=source(**{key: ""}),
    )


def norm_constrained(search: str, **_: Any) -> Iterator[Explanation]:
    best = "highest value" if search == "global" else "nearest peak"
    yield Explanation(
        title="Minimum variance with a bound on the 2-norm",
        intuition=(
            "Bounding the size of the weights moves minimum variance towards 1/N. The bound that did best "
            "last period is used, which bets on momentum."
        ),
        formulas=(LEAST_VARIANCE, subject_to(r"w^\top w \le \delta")),
        where=rf"The bound $\delta$ gives the {best} of $w^\top r_T$ on a grid.",
        source=source(demiguel2009norms="", kourtis2015="section 3.6"),
    )


def target_mean(long_only: bool, unreachable: str, **_: Any) -> Iterator[Explanation]:
    where = TARGET
    if long_only and unreachable == "cap":
        where += " It is capped at the highest mean of an asset."
    elif long_only:
        where += " If it is above every asset's mean, the ban is broken by as little as possible."
    yield Explanation(
        title=short_sales("Least variance at a target mean", long_only),
        intuition="A modest target keeps it near minimum variance, where errors in the means matter less.",
        formulas=(LEAST_VARIANCE, subject_to(r"\mu^\top w = \mu_0", long_only=long_only)),
        where=where,
        source=source(markowitz1952="", kourtis2015="eqs. 1-3"),
    )


def target_mean_with_cash(long_only: bool, **_: Any) -> Iterator[Explanation]:
    signs = r", \quad w \ge 0" if long_only else ""
    yield Explanation(
        title=short_sales("Least variance at a target mean, the rest in cash", long_only),
        intuition="With cash at hand, this is the portfolio of highest Sharpe ratio, scaled to the target.",
        formulas=(LEAST_VARIANCE, rf"\text{{subject to}} \quad \mu^\top w \ge \mu_0{signs}"),
        where=f"{TARGET} If no portfolio reaches it, only cash is held.",
        source=source(kourtis2015="footnote 3"),
    )


def target_mean_after_costs(long_only: bool, **_: Any) -> Iterator[Explanation]:
    floor = r"\mu^\top w - c \, \|w - w_0\|_1 \ge \mu_0"
    yield Explanation(
        title=short_sales("Least variance at a target mean after costs", long_only),
        intuition="The target must be met after paying for the trade, so large trades rule themselves out.",
        formulas=(LEAST_VARIANCE, subject_to(floor, long_only=long_only)),
        where=f"{TARGET} The paper prints an equality. If no trade reaches the target, it holds.",
        source=source(markowitz1952="", kourtis2015="eq. 13"),
    )


def tu_zhou(risk_aversion: float, fully_invested: bool, **_: Any) -> Iterator[Explanation]:
    title, rest = "1/N mixed with the three-fund rule", "The weights are then divided by their sum."
    if not fully_invested:
        title, rest = f"{title}, the rest in cash", "The rest of wealth earns the risk-free rate."
    yield Explanation(
        title=title,
        intuition="1/N is biased and has no noise; an optimised rule is the reverse. A mix can beat both.",
        formulas=(rf"w = (1 - \delta) {ONE_OVER_N} + \delta w_K", f"w_K = {THREE_FUNDS}"),
        where=(
            rf"The share $\delta$, from 0 to 1, maximises estimated utility. {THREE_FUND_SYMBOLS} " + rest
        ),
        source=source(tu2011="", kan2007=""),
        values={r"\gamma": risk_aversion},
    )


def _base_fund(targets: str, long_only: bool) -> str:
    sentences = [ONE_FACTOR] if "F" in targets else []
    if long_only:
        sentences.append(f"Here ${MINIMUM}$ sells nothing short.")
    return " ".join(sentences)


def least_variance_mix(targets: str, long_only: bool, **_: Any) -> Iterator[Explanation]:
    name, others, funds = FUNDS[targets]
    mix = " + ".join(f"d_{place} {fund}" for place, fund in enumerate([MINIMUM, *funds], start=1))
    shares = "lie from 0 to 1, sum to one" if long_only else "sum to one"
    yield Explanation(
        title=short_sales(f"Inverse covariance shrunk to {name}, tuned on variance", long_only),
        intuition=(
            f"Shrinking the inverse is the same as mixing minimum variance with {others}. The mix is the one "
            "that varies least on returns that it was not fitted to."
        ),
        formulas=(f"w = {mix}", r"\min_d \; \mathrm{Var}_t (w_{(t)}^\top r_t)"),
        where=(
            f"The shares $d$ {shares}, and $w_{{(t)}}$ is the mix estimated without the returns $r_t$ of "
            f"period $t$. {_base_fund(targets, long_only)}"
        ).strip(),
        source=source(kourtis2012="eqs. 18-23"),
    )


def best_last_return(targets: str, long_only: bool, **_: Any) -> Iterator[Explanation]:
    name, others, funds = FUNDS[targets]
    choices = r", \; ".join([MINIMUM, *funds])
    yield Explanation(
        title=short_sales(f"Inverse covariance shrunk to {name}, tuned on the last return", long_only),
        intuition=(
            f"Shrinking the inverse is the same as mixing minimum variance with {others}. It holds whichever "
            "did best last period, which bets on momentum and trades a great deal."
        ),
        formulas=(rf"\max_w \; w^\top r_T, \quad w \in \{{ {choices} \}}",),
        where=_base_fund(targets, long_only),
        source=source(kourtis2012="eqs. 24-28"),
    )


def stabilised(criterion: int, **_: Any) -> Iterator[Explanation]:
    intuition = "It moves towards the strategy's portfolio, but trades only as much as 1/N does."
    where = (
        r"$w^*$ is the strategy's own portfolio, and $\tau$ the turnover of 1/N at this date. The step is "
        "not capped at one."
    )
    if criterion == 2:
        intuition = "It trades as much as 1/N does, and only if the strategy has just beaten the holdings."
        where += r" There is no trade unless $(w^* - w_0)^\top r_T > 0$."
    yield Explanation(
        title=f"Stable version ({criterion})",
        intuition=intuition,
        formulas=(r"w = w_0 + \frac{\tau}{\|w^* - w_0\|_1} (w^* - w_0)",),
        where=where,
        source=source(kourtis2015="eqs. 21-23" if criterion == 1 else "section 4.2"),
        modifies=True,
    )
