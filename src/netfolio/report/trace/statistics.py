"""What each statistic is, in words and as a formula."""

import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from markupsafe import Markup

from netfolio.report.mathematics import inline_html, mathml
from netfolio.report.trace.parts import Fact
from netfolio.study.standings import RISK_AVERSION


class Statistic(NamedTuple):
    """``words`` has LaTeX between dollar signs."""

    name: str
    words: str
    formula: str = ""


RETURNS = (
    "$r$ is the return after any cost, less any risk-free rate, and $k$ the number of periods in a SPAN."
)
RATIO = r"\mathrm{SR}"
# By the name of the function, or of the column of a board's standings.
STATISTICS = {
    "mean": Statistic("Mean return", RETURNS, r"k \, \mathrm{mean}(r)"),
    "variance": Statistic("Variance", RETURNS, r"k \, \mathrm{var}(r)"),
    "volatility": Statistic("Volatility", RETURNS, r"\sqrt{k \, \mathrm{var}(r)}"),
    "sharpe": Statistic(
        "Sharpe ratio", RETURNS, RATIO + r" = \sqrt{k} \, \frac{\mathrm{mean}(r)}{\mathrm{sd}(r)}"
    ),
    "cer": Statistic(
        "Certainty equivalent", RETURNS, r"k \, \mathrm{mean}(r) - \frac{\gamma}{2} \, k \, \mathrm{var}(r)"
    ),
    "turnover": Statistic(
        "Turnover",
        "The trades of a SPAN, as a share of wealth. $w_0$ holds the weights as returns have moved them, and "
        "$k$ counts the rebalancings in that time.",
        r"k \, \mathrm{mean}(\|w - w_0\|_1)",
    ),
    "gross_exposure": Statistic("Leverage", "The sum of absolute weights.", r"\mathrm{mean}(\|w\|_1)"),
    "value_at_risk": Statistic(
        "Value at risk",
        "A low quantile $q$ of the total return $r$ after any cost.",
        r"\Pr(r \le q) = \text{level}",
    ),
    "kurtosis": Statistic(
        "Kurtosis",
        "$d$ is the return after any cost, less its mean. A normal distribution has 3.",
        r"\frac{\mathrm{mean}(d^4)}{\mathrm{mean}(d^2)^2}",
    ),
    "sharpe_gap": Statistic(
        "Lead in Sharpe ratio",
        "The annualised Sharpe ratio after any cost, less that of the benchmark $b$.",
        f"{RATIO} - {RATIO}_b",
    ),
    "break_even_cost": Statistic(
        "Break-even cost",
        "The lowest cost $c$ at which the benchmark $b$ has as high a Sharpe ratio.",
        rf"\min c \quad \text{{such that}} \quad {RATIO}(c) \le {RATIO}_b(c)",
    ),
    "p_value": Statistic(
        "p-value",
        r"The chance of so large a difference $\hat\Delta$ from the benchmark, if there were none.",
        r"\Pr(|\Delta| \ge |\hat\Delta|)",
    ),
    "se": Statistic("Standard error", "That of the lead in annualised Sharpe ratio over the benchmark."),
    "p_stepdown": Statistic(
        "Stepdown p-value",
        "It allows for all the strategies that were tried (Romano and Wolf, 2005). $t$ is the lead over its "
        "standard error, and $j$ runs over the bootstrap's values for this strategy and those with a "
        "smaller $|t|$.",
        r"\Pr(\max_j |t_j| \ge |t|)",
    ),
    "alpha": Statistic(
        "Alpha",
        "The intercept a year, in a regression of the excess return $r$ after costs on the market's, $m$.",
        r"r_t = \alpha + \beta m_t + \varepsilon_t",
    ),
    "four_factor_fit": Statistic(
        "Four-factor regression",
        "Of the excess return $r$ on the market, size, value and momentum factors $f$, with alpha a year.",
        r"r_t = \alpha + \beta^\top f_t + \varepsilon_t",
    ),
    "many_sharpe_ratios": Statistic(
        "Tests of many Sharpe ratios",
        "Each against the benchmark, singly and by Romano and Wolf's stepdown, and the model confidence set.",
    ),
    "standings": Statistic(
        "Leaderboard", "The lead in Sharpe ratio over the benchmark, or its stepdown test."
    ),
    "extent": Statistic(
        "Extent of the data", "The number of assets, or the date of the first or last return."
    ),
    "asset_ranges": Statistic("Range over assets", "The least or greatest annualised mean or volatility."),
    "moved": Statistic("Move", "The number under the next seed, less that under this run's."),
}
STATISTICS |= {
    "net_sharpe": STATISTICS["sharpe"],
    "difference": STATISTICS["sharpe_gap"],
    "break_even_bp": STATISTICS["break_even_cost"],
}
ONE_SIDED = Statistic(
    "p-value",
    r"The chance of so large a lead $\hat\Delta$ in Sharpe ratio over the benchmark, if there were none.",
    r"\Pr(\Delta \ge \hat\Delta)",
)
METHODS = {
    "circular": "A studentised circular block bootstrap",
    "stationary": "A stationary bootstrap",
    "slipped": "A stationary bootstrap with an indexing error",
    "prewhitened": "A normal approximation with a prewhitened HAC error",
    "hac": "A normal approximation with a HAC error",
    "gmm": "A one-sided GMM test",
}
BOOTSTRAPS = ("circular", "stationary", "slipped")
BOARD_OPTIONS: dict[str, dict[str, Any]] = {
    "cer": {"risk_aversion": RISK_AVERSION},
    "turnover": {"per": "month"},
}


def own_name(function: Any) -> str:
    """That of a function of netfolio's, else nothing: a user's may be called as one of ours is."""
    return function.__name__ if str(getattr(function, "__module__", "")).startswith("netfolio.") else ""


def test_words(options: Mapping[str, Any]) -> str:
    words = METHODS[options["method"]]
    if options["method"] in BOOTSTRAPS:
        words += f", with {options.get('draws', 1000):,} draws and blocks of {options.get('block', 5)}"
    return words


def described(name: str, options: Mapping[str, Any]) -> tuple[str, Fact]:
    """The title and the definition of one of `STATISTICS`."""
    statistic = ONE_SIDED if options.get("method") == "gmm" else STATISTICS[name]
    words = statistic.words.replace(
        "SPAN", options.get("per") or ("rebalancing" if name == "turnover" else "year")
    )
    if options.get("excess") is False:
        words = words.replace("return after any cost, less any risk-free rate", "total return after any cost")
    if name == "cer":
        words += rf" The risk aversion $\gamma$ is {options['risk_aversion']:g}."
    if options.get("half"):
        words += " It is halved, to count purchases only."
    if name == "value_at_risk":
        words += f" The level is {options['level']:.0%}."
    if "method" in options:
        words += f" {test_words(options)}."
    markup = mathml(statistic.formula) if statistic.formula else Markup()
    return statistic.name, Fact("Statistic", "", markup=markup + inline_html(words))


def definition(measure: partial, metric: str) -> tuple[str, Fact]:
    """The title and the definition of any measure. One that is not listed here speaks by its docstring."""
    if own_name(measure.func) in STATISTICS:
        return described(own_name(measure.func), measure.keywords)
    documented = inspect.isfunction(measure.func) and inspect.getdoc(measure.func)
    summary = " ".join((documented or "As the study's code defines it.").partition("\n\n")[0].split())
    return metric.replace("_", " ").capitalize(), Fact("Statistic", summary.replace("`", ""))
