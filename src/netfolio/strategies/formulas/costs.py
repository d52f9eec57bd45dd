"""The strategies that plan for costs. Each function takes the options of the one that it explains."""

from collections.abc import Iterator, Sequence
from typing import Any

from netfolio.prose import joined
from netfolio.strategies.formulas.estimates import DCC_NL, QIS
from netfolio.strategies.formulas.explanation import VARIANCE, Explanation, short_sales, source, subject_to

STEPS = {
    "proportional": r"\min_w \; f(w) \quad \text{subject also to} \quad \|w - w_0\|_1 \le \tau",
    "quadratic": r"w = w_0 + \min \left( 1, \frac{\tau}{\|w^* - w_0\|_1} \right) (w^* - w_0)",
}
PENALTIES = {
    "proportional": "A proportional penalty leaves most weights untouched, as the lasso does.",
    "quadratic": "A quadratic penalty moves every weight part of the way, as ridge regression does.",
}
CRITERIA = {
    "variance": "has the least variance after costs in {}-fold cross-validation",
    "sharpe": "has the highest Sharpe ratio after costs in {}-fold cross-validation",
    "gcv": "has the least variance by generalised cross-validation",
}
MOMENTUM = (
    "Momentum $m$ is the geometric mean return of the last {momentum_window} periods, without the latest "
    "{momentum_skip}."
)


def ignoring_costs(risk_aversion: float | None, long_only: bool, **_: Any) -> Iterator[Explanation]:
    """The objective of Olivares-Nadal and DeMiguel (2018), on which their other policies build."""
    title, objective = "Least variance", VARIANCE
    intuition = "It needs no estimate of the means, which are the noisiest input."
    values = {}
    if risk_aversion is not None:
        title, objective = "Best mean-variance utility", rf"\frac{{\gamma}}{{2}} {VARIANCE} - \mu^\top w"
        intuition = "It weighs risk against the estimated means, and so inherits their errors."
        values = {r"\gamma": risk_aversion}
    yield Explanation(
        title=short_sales(title, long_only),
        intuition=intuition,
        formulas=(rf"\min_w \; f(w) = {objective}", subject_to(long_only=long_only)),
        source=source(markowitz1952="", olivares2018="problem (1)"),
        values=values,
    )


def nominal_costs(variance_weight: float, **options: Any) -> Iterator[Explanation]:
    yield from ignoring_costs(**options)
    where = "$f$ is the objective that ignores costs, and the constraints are the same."
    title, objective, values = "Nominal costs", "f(w)", {}
    if options["risk_aversion"] is None and variance_weight != 1:
        title += ", with least variance"
        objective, values = r"v \, f(w)", {"v": variance_weight}
        where += " $v$ weighs the variance against the cost."
    yield Explanation(
        title=title,
        intuition="The cost that will be charged enters the objective, so a trade must be worth its cost.",
        formulas=(rf"\min_w \; {objective} + c \, \|w - w_0\|_1",),
        where=where,
        source=source(olivares2018="section 3.1"),
        values=values,
        modifies=True,
    )


def _turnover_limit(cost_types: Sequence[str], turnovers: Sequence[float]) -> str:
    """The start of a sentence that ends with how the limit is chosen."""
    symbols = "$f$ is the objective that ignores costs"
    if "quadratic" in cost_types:
        symbols += ", and $w^*$ its minimum"
    limits = joined(f"{100 * limit:g}%" for limit in turnovers)
    return rf"{symbols}. The penalty is stated as a limit $\tau$ on turnover: of {limits}, the one that"


def calibrated(
    cost_types: Sequence[str], turnovers: Sequence[float], criterion: str, folds: int, **options: Any
) -> Iterator[Explanation]:
    yield from ignoring_costs(**options)
    title, effect = f"Calibrated {cost_types[0]} penalty", PENALTIES[cost_types[0]]
    if len(cost_types) > 1:
        title, effect = "Calibrated type of penalty", "The data also choose between its two forms."
    yield Explanation(
        title=title,
        intuition=f"A penalty on trading also damps estimation error, so the data choose its size. {effect}",
        formulas=tuple(STEPS[kind] for kind in cost_types),
        where=f"{_turnover_limit(cost_types, turnovers)} {CRITERIA[criterion].format(folds)}.",
        source=source(olivares2018="footnote 4" if len(cost_types) > 1 else "section 3.1"),
        modifies=True,
    )


def random_limit(cost_type: str, turnovers: Sequence[float], **options: Any) -> Iterator[Explanation]:
    yield from ignoring_costs(**options)
    yield Explanation(
        title=f"Random {cost_type} penalty",
        intuition="Our control: if a random limit on turnover does as well, cross-validation adds nothing.",
        formulas=(STEPS[cost_type],),
        where=f"{_turnover_limit([cost_type], turnovers)} is drawn at random at each date.",
        source=f"Ours, after {source(olivares2018='section 3.1')}",
        modifies=True,
    )


def umve(
    risk_aversion: float, long_only: bool, shrinkage: bool, partial: bool, smoothing: str, **_: Any
) -> Iterator[Explanation]:
    tuned = r"$\psi$ and both rates of decay are"
    if smoothing == "fitted":
        tuned = r"The rates of decay are those that forecast best, and $\psi$ is"
    yield Explanation(
        title=short_sales("Unconditionally mean-variance efficient (UMVE)", long_only),
        intuition=(
            "It follows recent means and risks. Its parameters are those that would have served the investor "
            "best so far, after costs, and not those that forecast best."
        ),
        formulas=(
            r"\max_w \; m^\top w - \frac{\psi}{2} w^\top \Omega w",
            subject_to(long_only=long_only),
        ),
        where=(
            rf"$m$ and $\Omega$ are exponentially weighted means and second moments of all past returns. "
            rf"{tuned} chosen at each date to maximise $\bar{{r}} - \frac{{\gamma}}{{2}} s^2$, from "
            "the mean and variance of the strategy's own past returns after an assumed cost $c$."
        ),
        source=source(kirby2012="eqs. 11-12, 25 and 37" if long_only else "eqs. 10-12 and 25"),
        values={r"\gamma": risk_aversion},
    )
    if shrinkage:
        yield Explanation(
            title="UMVE's shrinkage",
            intuition="Each estimate is pulled towards the average over all assets, which is less noisy.",
            formulas=(
                r"m \leftarrow (1 - \rho) m + \rho \bar{m}",
                r"\Omega \leftarrow (1 - \rho) \Omega + \rho \bar{\Omega}",
            ),
            where=(
                r"$\bar{m}$ and $\bar{\Omega}$ give every asset the same first and second moments. "
                r"$\rho$ is tuned with the other parameters."
            ),
            source=source(kirby2012="eqs. 29-30"),
            modifies=True,
        )
    if partial:
        yield Explanation(
            title="UMVE's no-trade region",
            intuition="Near the target it does not trade. Farther away, it trades only to the region's edge.",
            formulas=(
                r"w = w^* + \min \left( 1, \sqrt{\delta / d} \right) (w_0 - w^*)",
                r"d = (w_0 - w^*)^\top \Omega (w_0 - w^*)",
            ),
            where=(
                r"$w^*$ is the target. The size $\delta$ of the region is tuned with the other parameters; "
                r"$\delta = 0$ trades all the way."
            ),
            source=source(kirby2012="eqs. 34-35"),
            modifies=True,
        )


def top_momentum(top_share: float, **options: Any) -> Iterator[Explanation]:
    yield Explanation(
        title="Equal weights on the highest momentum",
        intuition="It uses the same signal as the Markowitz portfolios, with no covariance matrix.",
        formulas=(r"w_i = \frac{1}{K} \quad \text{for the } K \text{ highest } m_i, \text{ else } 0",),
        where=f"$K$ is {100 * top_share:g}% of $N$. {MOMENTUM.format(**options)}",
        source=source(ledoit2024="section 4.2"),
    )


def penalised(
    estimator: str, markowitz: bool, max_gross: float | None, penalty: float, **options: Any
) -> Iterator[Explanation]:
    title, goal, limits = "Global minimum variance (GMV)", "It seeks the least risk", []
    where = [r"$c_i$ is asset $i$'s own cost, and $\lambda = 0$ ignores costs."]
    values = {r"\lambda": penalty}
    if options["units"] == "period-percent":
        where.append("The variance is a holding period's, in percent squared, and costs are in percent.")
    if markowitz:
        title, goal = "Markowitz with momentum (Marko)", "It seeks the least risk at a high momentum"
        limits.append(r"m^\top w \ge b")
        where.append(MOMENTUM.format(**options))
        where.append(f"$b$ is that of equal weights on the top {100 * options['top_share']:g}%.")
    if max_gross is not None:
        title += f", {50 * (max_gross + 1):g}-{50 * (max_gross - 1):g}"
        limits.append(r"\|w\|_1 \le \kappa")
        where.append(rf"$\kappa$ limits short positions to {50 * (max_gross - 1):g}% of wealth.")
        values[r"\kappa"] = max_gross
    if options["industry_band"] is not None:
        where.append(
            f"Each industry's weight is within {options['industry_band']:g} of its share of the assets."
        )
    if options["beta_range"] is not None:
        where.append("The beta against 1/N is from {:g} to {:g}.".format(*options["beta_range"]))
    yield Explanation(
        title=title,
        intuition=f"{goal}, and a penalty steers its trades away from the assets that cost most to trade.",
        formulas=(rf"\min_w \; {VARIANCE} + \lambda \sum_i c_i \, |w_i - w_{{0,i}}|", subject_to(*limits)),
        where=" ".join(where),
        source=source(markowitz1952="", ledoit2024="eqs. 2.9-2.12"),
        values=values,
    )
    yield QIS if estimator == "nl" else DCC_NL


def rolling_penalty(
    penalties: Sequence[float], evaluation_periods: int, refit_periods: int, **_: Any
) -> Iterator[Explanation]:
    grid = joined(f"{penalty:g}" for penalty in penalties)
    yield Explanation(
        title="Rolling penalty",
        intuition="It uses the penalty that has lately done best, so that none is picked with hindsight.",
        formulas=(r"\max_\lambda \; \mathrm{SR}(\lambda)",),
        where=(
            rf"$\mathrm{{SR}}(\lambda)$ is the Sharpe ratio after costs, over the last {evaluation_periods} "
            rf"holding periods, at the penalty $\lambda$, which runs over {grid}. The choice is made every "
            f"{refit_periods} holding periods; until the first, the fixed penalty applies."
        ),
        source=source(ledoit2024="Remark 4.2"),
        modifies=True,
    )
