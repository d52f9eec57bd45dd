"""When a replicated number counts as a match. The tolerances were fixed before any result was computed."""

import math

from netfolio.study.exhibits import unit_scale

SCORED = ("match", "close", "differs")
MISSES = SCORED[1:]
UNSCORED = {
    "stand-in": "computed on other data than the paper's",
    "misprint": "the paper contradicts its own formula",
    "descriptive": "a date or a count of assets",
    "not-run": "left out by this config, or run under other settings",
}
UNPUBLISHED = "unpublished"
ANALYTIC = ("variance_increase", "opportunity_cost", "required_observations")
DESCRIPTIVE = ("n_assets", "start_month", "start_year", "end_month", "end_year")
LEVEL = 0.05
CLOSE = 3
ROUNDING = 1e-9  # so that a gap of exactly the tolerance is within it


def printed_digits(printed: str) -> int:
    return len(printed.partition(".")[2])


def tolerance(metric: str, unit: str, value: float, digits: int) -> float:
    """In the unit of ``value``, which is printed to ``digits`` decimals."""
    scale = unit_scale(unit)
    size = abs(value)
    monthly = unit.startswith("monthly")
    kind = metric.removeprefix("asset_").removesuffix("_min").removesuffix("_max")
    if metric in ANALYTIC:
        allowed = 0.0
    elif unit == "probability":
        allowed = 0.03
    elif kind in ("sharpe", "net_sharpe"):
        allowed = (0.0144 if monthly else 0.05) * scale
    elif kind in ("mean", "cer", "alpha"):
        allowed = max(0.01 / (12 if monthly else 1) * scale, 0.05 * size)
    elif kind in ("variance", "volatility"):
        allowed = (0.05 if kind == "variance" else 0.025) * size
    elif kind == "turnover":
        allowed = max(0.1 * size, 0.002 * (1 if monthly else 12) * scale)
    elif kind.startswith(("beta_", "se_beta_")) or kind == "r_squared":
        allowed = 0.05
    else:
        allowed = 0.1 * size
    return max(allowed, 0.5 * 10**-digits)


def distance(unit: str, value: float, reference: float, allowed: float) -> float:
    """The gap in tolerances. Two p-values on the same side of 5% are at most one apart."""
    gap = abs(value - reference) / allowed if math.isfinite(value) else math.inf
    same_side = unit == "probability" and math.isfinite(value) and (value < LEVEL) == (reference < LEVEL)
    return min(gap, 1.0) if same_side else gap


def grade(gap: float) -> str:
    if gap <= 1 + ROUNDING:
        return "match"
    return "close" if gap <= CLOSE + ROUNDING else "differs"
