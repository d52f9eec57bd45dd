"""The Python that recomputes a number: from the report's series where it can, else from the data.

In these texts ``$word`` is filled in by the page, from the values of a trace's parts. ``$report`` is the
line that says where the report's folder now is.
"""

import ast
from collections.abc import Mapping
from functools import partial
from typing import Any

from netfolio.report.series import Stored
from netfolio.report.trace.statistics import BOOTSTRAPS, own_name
from netfolio.study.exhibits import Key
from netfolio.study.model import Portfolio
from netfolio.study.standings import RISK_AVERSION

PANDAS = "import pandas as pd\n\n$report\n"
FROM_DATA = """\
import netfolio

$report
# Forms the portfolios again from the data, which may take minutes.
value = {scale}netfolio.recompute(
    report, {study}, {place}
)"""
TEST = """\
import pandas as pd
from netfolio.inference.differences import Measure
from netfolio.inference.methods import compare

$report
$rows
$net
ours = {returns}

$rival_rows
$rival_net
theirs = {returns}
pair = pd.concat([ours, theirs], axis=1, join="inner").values
value = compare(
    pair[:, :1], pair[:, 1], Measure({of!r}, {risk_aversion:g}),
    {options},
)[0].p_value"""
GAP = """\
$rows
$net
ours = net - rows.risk_free

$rival_rows
$rival_net
theirs = net - rows.risk_free
lead = ours.mean() / ours.std() - theirs.mean() / theirs.std()
value = {periods} ** 0.5 * lead"""
# Of the returns r, with k periods in the span that is asked for.
MOMENTS = {
    "mean": "{k} * r.mean()",
    "variance": "{k} * r.var()",
    "volatility": "{k} ** 0.5 * r.std()",
    "sharpe": "{k} ** 0.5 * r.mean() / r.std()",
    "cer": "{k} * (r.mean() - {risk_aversion!r} / 2 * r.var())",
}
ON_BOARD = """\
def measure(file, k, strategy):  # k periods make a year
    file = f"{{report}}/series/{{file}}"
    rows = pd.read_csv(file, index_col="date",
                       converters={{"strategy": str}})
    rows = rows[rows.strategy == strategy]
{body}

files = $files
values = [{each}
          for file, k in files.items()]
value = {scale}sum(values) / len(values)"""


def times(scale: float) -> str:
    return "" if scale == 1 else f"{scale:.15g} * "


def rows_lines(stored: Stored) -> str:
    return (
        f'file = f"{{report}}/series/{stored.file}"\n'
        f'rows = pd.read_csv(file, index_col="date",\n'
        f'                   converters={{"{stored.column}": str}})\n'
        f"rows = rows[rows.{stored.column} == {stored.name!r}]"
    )


def charged(cost: float, timing: str = "at-trade") -> str:
    """The lines that charge a flat cost."""
    if cost == 0:
        return "net = rows.gross"
    turnover = "rows.turnover.shift(-1)" if timing == "at-trade" else "rows.turnover"
    return f"paid = {cost:.15g} * {turnover}.fillna(0)\nnet = (1 + rows.gross) * (1 - paid) - 1"


def net_lines(portfolio: Portfolio, stored: Stored, cost: float | None) -> str:
    """Nothing, if the file does not hold enough to charge that cost."""
    if cost == 0 or (cost is not None and portfolio.sample.timing != "spread"):
        return charged(cost, portfolio.sample.timing)
    return "net = rows.net" if (stored.key, stored.cost) == (portfolio.key, cost) else ""


def _test(options: Mapping[str, Any]) -> str:
    method = options["method"]
    used = {"block": 5, "draws": 1000, "seed": 0} if method in BOOTSTRAPS else {}
    if method == "gmm":
        used = {"lags": 5}
    return TEST.format(
        returns="net - rows.risk_free" if options.get("excess", True) else "net",
        of=options.get("of", "sharpe"),
        risk_aversion=options.get("risk_aversion", 3.0),
        options=", ".join(
            [repr(method), *(f"{name}={options.get(name, usual)}" for name, usual in used.items())]
        ),
    )


def from_series(measure: partial, portfolio: Portfolio, scale: float) -> str:
    """Nothing, for a measure that needs more than returns and turnover."""
    name, options, factor = own_name(measure.func), measure.keywords, times(scale)
    year = portfolio.sample.source.periods_per_year
    periods = year / 12 if options.get("per") == "month" else year
    if name in MOMENTS:
        returns = "net - rows.risk_free" if options.get("excess", True) else "net"
        formula = MOMENTS[name].format(k=f"{periods:.15g}", **options)
        return f"{PANDAS}$rows\n$net\nr = {returns}\nvalue = {factor}{formula}"
    if name == "turnover":
        trades = periods / portfolio.sample.schedule.step if options.get("per") else 1
        half = " / 2" if options.get("half") else ""
        return f"{PANDAS}$rows\nvalue = {factor}{times(trades)}rows.turnover.mean(){half}"
    if name == "kurtosis":
        return (
            f"{PANDAS}$rows\n$net\nd = net - net.mean()\nvalue = {factor}(d**4).mean() / (d**2).mean() ** 2"
        )
    if name == "value_at_risk":
        quantile = f'np.quantile(net, {options["level"]!r}, method="hazen")'
        return f"import numpy as np\n{PANDAS}$rows\n$net\nvalue = {factor}{quantile}"
    if name == "sharpe_gap" and scale == 1:
        return PANDAS + GAP.format(periods=year)
    return _test(options) if name == "p_value" and scale == 1 else ""


def from_formula(measure: partial, pick: str, scale: float) -> str:
    """For a function of netfolio's that needs no data. Nothing, if its arguments cannot be written out."""
    name = own_name(measure.func)
    try:
        ast.literal_eval(repr(measure.keywords))
    except (SyntaxError, ValueError):
        return ""
    if not name or measure.args or "$" in repr(measure.keywords) + pick:
        return ""
    arguments = ", ".join(f"{key}={value!r}" for key, value in measure.keywords.items())
    picked = f"[{pick!r}]" if pick else ""
    return (
        f"from {measure.func.__module__} import {name}\n\nvalue = {times(scale)}{name}({arguments}){picked}"
    )


def place_words(key: Key) -> str:
    """The arguments by which `netfolio.recompute` finds a cell."""
    return ",\n    ".join(f"{name}={value!r}" for name, value in key._asdict().items() if value)


def from_data(study: str, place: str = "$place", scale: float = 1) -> str:
    return FROM_DATA.format(scale=times(scale), study=repr(study), place=place)


def on_board(column: str, scale: float) -> str:
    """Nothing, for a column of the standings that needs more than returns and turnover."""
    returns = "    $net\n    r = (net - rows.risk_free)$dates\n    return "
    bodies = {
        "net_sharpe": returns + MOMENTS["sharpe"].format(k="k"),
        "difference": returns + MOMENTS["sharpe"].format(k="k"),
        "cer": returns + MOMENTS["cer"].format(k="k", risk_aversion=RISK_AVERSION),
        "turnover": "    return k / 12 / $step * rows.turnover.shift(-1)$dates.mean()",
    }
    if column not in bodies:
        return ""
    each = "measure(file, k, $strategy)"
    if column == "difference":
        each += "\n          - measure(file, k, $benchmark)"
    return PANDAS + ON_BOARD.format(body=bodies[column], each=each, scale=times(scale))
