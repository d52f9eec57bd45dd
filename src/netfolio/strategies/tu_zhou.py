"""Tu and Zhou's (2011) combination of 1/N with Kan and Zhou's (2007) three-fund rule."""

import numpy as np

from netfolio.errors import StrategyError
from netfolio.options import Positive
from netfolio.strategies.classic import equal_weight, normalised
from netfolio.strategies.precision import precision
from netfolio.strategies.window import Decision, Window, ignores_holdings

REVERSED = "the risky weights sum to less than zero, so rescaling them reverses every position"


def adjusted_square(estimate: float, dimension: int, n_periods: int) -> float:
    """Kan and Zhou's nearly unbiased, always positive, estimate of a squared Sharpe ratio."""
    from scipy.special import betainc, betaln

    a, b = dimension / 2, (n_periods - dimension) / 2
    log_integral = np.log(betainc(a, b, estimate / (1 + estimate))) + betaln(a, b)
    correction = np.exp(a * np.log(estimate) - (n_periods - 2) / 2 * np.log1p(estimate) - log_integral)
    return float(((n_periods - dimension - 2) * estimate - dimension + 2 * correction) / n_periods)


@ignores_holdings
def tu_zhou(
    window: Window,
    fully_invested: bool = False,
    unadjusted: bool = False,
    *,
    risk_aversion: Positive,
    pseudo_inverse: bool = False,
) -> Decision:
    """Tu and Zhou's (2011) four-fund rule: 3F in Kourtis (2015), and TZ4 in Kourtis et al. (2012).

    The rest of wealth earns the risk-free rate, unless ``fully_invested`` rescales the weights.

    The rule needs T > N + 4. With ``pseudo_inverse`` a shorter window is allowed, and N is capped at
    T - 5 in the rule's constants: the paper that does this does not say how.

    ``unadjusted`` is an experiment, and not Tu and Zhou's rule: the mixing weight takes eta from the raw
    psi squared, and uses the maximum-likelihood inverse.
    """
    t, gamma = window.n_periods, risk_aversion
    n = min(window.n_assets, t - 5)
    if n < 2 or (n < window.n_assets and not pseudo_inverse):
        raise StrategyError(
            f"it needs 2 or more assets and T > N + 4, but N={window.n_assets} and T={t}. "
            "Use a longer window."
        )
    mean, naive = window.mean, equal_weight(window)
    inverse = precision(window, pseudo_inverse)
    unbiased = (t - n - 2) / t * inverse
    c1 = (t - 2) * (t - n - 2) / ((t - n - 1) * (t - n - 4))
    grand_mean = inverse.sum(axis=0) @ mean / inverse.sum()
    theta2 = adjusted_square(float(mean @ inverse @ mean), n, t)
    raw_psi2 = (mean - grand_mean) @ inverse @ (mean - grand_mean)
    psi2 = adjusted_square(raw_psi2, n - 1, t)
    eta = psi2 / (psi2 + n / t)
    blend = eta * mean + (1 - eta) * grand_mean
    kan_zhou = unbiased @ blend / (gamma * c1)
    if unadjusted:
        eta = raw_psi2 / (raw_psi2 + n / t)
        blend = eta * mean + (1 - eta) * grand_mean
        unbiased = inverse

    pi1 = naive @ window.covariance @ naive - 2 * naive @ mean / gamma + theta2 / gamma**2
    overlap = (naive @ blend - mean @ unbiased @ blend / gamma) / (gamma * c1)
    pi13 = theta2 / gamma**2 - naive @ mean / gamma + overlap
    pi3 = theta2 / gamma**2 - (theta2 - eta * n / t) / (gamma**2 * c1)
    share = float(np.clip((pi1 - pi13) / (pi1 - 2 * pi13 + pi3), 0, 1))
    weights = (1 - share) * naive + share * kan_zhou
    if not fully_invested:
        return Decision(weights, {"three_fund_share": share})
    return Decision(normalised(weights), {"three_fund_share": share}, REVERSED if weights.sum() < 0 else "")
