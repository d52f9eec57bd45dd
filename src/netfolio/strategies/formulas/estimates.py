"""The parts that any strategy may be given: another covariance matrix or mean, and bounds on weights."""

from collections.abc import Iterator
from typing import Any

from netfolio.strategies.estimates import NAMED
from netfolio.strategies.formulas.explanation import Explanation, source

QIS = Explanation(
    title="Nonlinear shrinkage (NL, or QIS)",
    intuition=(
        "With many assets the sample's small eigenvalues are too small and its large ones too large. Each is "
        "corrected by its own amount."
    ),
    formulas=(r"\Sigma = U \, \mathrm{diag}(d_1, \ldots, d_N) \, U^\top",),
    where=(
        "$U$ holds the eigenvectors of the sample covariance matrix, and $d_i$ its eigenvalues after "
        "quadratic-inverse shrinkage."
    ),
    source=source(ledoit2022=""),
    modifies=True,
)
DCC_NL = Explanation(
    title="Dynamic conditional correlation with nonlinear shrinkage (DCC-NL)",
    intuition="Volatilities and correlations follow recent returns. That tracks risk, and trades more.",
    formulas=(r"\Sigma = D R D", r"Q_{t+1} = (1 - a - b) C + a \, s_t s_t^\top + b \, Q_t"),
    where=(
        "$D$ holds each asset's GARCH(1,1) volatility, and $s_t$ the returns divided by it. $R$ is $Q$ "
        "scaled to a unit diagonal. $C$ is the long-run correlation matrix after nonlinear shrinkage, and "
        "$a$ and $b$ are fitted by composite likelihood."
    ),
    source=source(engle2019="", ledoit2022=""),
    modifies=True,
)
BAYES_STEIN_MEAN = r"(1 - \phi) \mu + \phi \mu_g \mathbf{1}"
BAYES_STEIN_SYMBOLS = (
    r"$\phi = \frac{N + 2}{N + 2 + T d}$, where $d$ is the squared Mahalanobis distance of the sample means "
    r"from $\mu_g$."
)


def _linear(name: str, target: str, key: str) -> Explanation:
    return Explanation(
        title=f"Covariance shrunk to {name}",
        intuition="Pulling a noisy covariance matrix towards a simple one adds some bias and removes noise.",
        formulas=(r"\Sigma \leftarrow (1 - \delta) \Sigma + \delta F",),
        where=rf"$F$ is {target}. The intensity $\delta$ minimises the expected squared error.",
        source=source(**{key: ""}),
        modifies=True,
    )


ESTIMATORS = {
    "ledoit-wolf": _linear("the identity", "the identity times the average variance", "ledoit2004"),
    "ledoit-wolf-factor": _linear("one factor", "the covariance matrix of a one-factor model", "ledoit2003"),
    "qis": QIS,
    "dcc-nl": DCC_NL,
    "bayes-stein": Explanation(
        title="Bayes-Stein means",
        intuition="The closer the means are to each other, the more they are pulled to one common value.",
        formulas=(rf"\mu \leftarrow {BAYES_STEIN_MEAN}",),
        where=BAYES_STEIN_SYMBOLS,
        source=source(jorion1986=""),
        modifies=True,
    ),
    "equal": Explanation(
        title="Equal means",
        intuition="Every asset is given the average mean, so that only risk tells them apart.",
        formulas=(r"\mu \leftarrow \frac{\mathbf{1}^\top \mu}{N} \mathbf{1}",),
        modifies=True,
    ),
}


def replaced_parts(options: dict[str, Any]) -> Iterator[Explanation]:
    """What the options ``covariance``, ``mean``, ``min_weight`` and ``max_weight`` change."""
    for part, estimators in NAMED.items():
        if options.get(part) is not None:
            # Compared as text, since a partial that was sent to a job is a copy.
            names = [name for name, known in estimators.items() if repr(known) == repr(options[part])]
            intuition = f"The {part} is the user's own estimate, not the sample's."
            own = Explanation(title=f"Another {part}", intuition=intuition, modifies=True)
            yield ESTIMATORS[names[0]] if names else own
    bounds = []
    if options.get("min_weight") is not None:
        bounds.append(rf"w_i \ge {options['min_weight']:g}")
    if options.get("max_weight") is not None:
        bounds.append(rf"|w_i| \le {options['max_weight']:g}")
    if bounds:
        yield Explanation(
            title="Bounds on the weights",
            intuition="It pursues the same goal within these bounds, so a solver replaces any closed form.",
            formulas=(r", \quad ".join(bounds),),
            modifies=True,
        )
