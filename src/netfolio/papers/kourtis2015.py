"""Kourtis (2015): a stability approach to mean-variance optimisation."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from netfolio.backtest.schedule import Schedule
from netfolio.recipe import Recipe, call, derive_seed
from netfolio.study import samples
from netfolio.study.exhibits import Cell, Key, Row, Table, settings_text
from netfolio.study.measures import (
    BASIS_POINT,
    EQUAL_WEIGHT,
    STARS,
    dataset_table,
    measure,
    strategy_table,
    tested,
)
from netfolio.study.model import Portfolio, Sample
from netfolio.study.pictures import standard_figures
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Draws,
    Listed,
    Month,
    NonNegative,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.study import Check, Claim, Contest, Gap, Note, Study

Dataset = Literal["3FF", "8Int", "10Ind", "25SBM", "50SP"]
TABLE_OF = dict(zip(get_args(Dataset), "34567", strict=True))
COUNTRIES = ("Austrlia", "Canada", "France", "Germany", "Italy", "Japan", "UK")
PANELS = {
    "A": (None, "Original"),
    "B": (1, "Stable, with the turnover of 1/N"),
    "C": (2, "Stable, trading only after a better month"),
}
METRICS = {
    "mean": "Mean",
    "variance": "Variance",
    "sharpe": "Sharpe",
    "turnover": "Turnover",
    "net_sharpe": "Net Sharpe",
}
DAYS_A_MONTH = 21


class Settings(Section):
    datasets: Listed[Dataset] = setting(get_args(Dataset), "The datasets to run.", min_length=1)
    start: Month = setting("1969-07", "The first month of French's factors and portfolios.")
    end: Month = setting("2012-09", "Their last month.")
    countries_start: Month = setting("1981-01", "The first month of 8Int.")
    countries_end: Month = setting("2011-12", "The last month of 8Int.")
    stocks_start: Month = setting("1981-01", "The first month of 50SP.")
    stocks_end: Month = setting("2012-12", "The last month of 50SP.")
    stock_count: Count = setting(50, "The number of stocks in 50SP.", ge=2)
    window: WindowLength = setting(120, "The months in each estimation window; 21 days each on daily data.")
    frequency: Literal["monthly", "daily"] = setting("monthly", "Of the returns and of trading.")
    cost_bp: BasisPoints = setting(100, "The cost of each unit traded.")
    risk_aversion: Positive = setting(3.0, "Of the three-fund rule 3F.")
    timing_exponent: NonNegative = setting(1.0, "VT weighs assets by this power of their inverse variance.")
    block: Count = setting(10, "The bootstrap's block length.")
    draws: Draws = setting(10_000, "Bootstrap draws for each p-value.")
    total_market: bool = reading(True, "3FF holds the market's total return, not its excess return.")
    norm_search: Literal["global", "local"] = reading(
        "global", "NC takes the best bound on a grid, or climbs to the nearest peak."
    )
    unreachable_target: Literal["cap", "least-short"] = reading(
        "cap", "If its target exceeds every mean, MVC lowers the target, or sells short as little as it can."
    )

    @model_validator(mode="after")
    def _daily_data_exists(self) -> Self:
        if self.frequency == "daily" and (
            monthly := [name for name in self.datasets if name in ("8Int", "50SP")]
        ):
            raise ValueError(f"there is no daily version of {' or '.join(monthly)}; take it out of datasets")
        return self


def _rules(s: Settings) -> dict[str, tuple[str, Recipe]]:
    target_mean = call("strategies.constrained:target_mean")
    return {
        "TP": ("Sample tangency portfolio", call("strategies.classic:tangency")),
        "MIN": ("Sample minimum variance", call("strategies.classic:min_variance")),
        "MV": ("Least variance at the higher of the means of 1/N and MIN", target_mean),
        "MVC": (
            "MV without short sales",
            target_mean.using(long_only=True, unreachable=s.unreachable_target),
        ),
        "LW": (
            "Minimum variance, covariance shrunk to the identity",
            call("strategies.classic:ledoit_wolf", target="identity"),
        ),
        "NC": (
            "Minimum variance with a bound on the 2-norm",
            call("strategies.classic:norm_constrained", search=s.norm_search),
        ),
        "3F": (
            "Tu and Zhou's mix of 1/N and the three-fund rule",
            call("strategies.tu_zhou:tu_zhou", risk_aversion=s.risk_aversion, fully_invested=True),
        ),
        "VT": ("Volatility timing", call("strategies.classic:volatility_timing", exponent=s.timing_exponent)),
        "ICV": (
            "Inverse covariance shrunk to the identity and one factor, tuned on held-out variance",
            call("strategies.inverse_shrinkage:least_variance_mix", targets="IF"),
        ),
        "ICR": (
            "The same, tuned on the last return",
            call("strategies.inverse_shrinkage:best_last_return", targets="IF"),
        ),
    }


def _samples(s: Settings, seed: int) -> dict[Sample, str]:
    daily = s.frequency == "daily"

    def source(name: str) -> tuple[Recipe, str]:
        if name == "3FF":
            return samples.three_factors(s.start, s.end, s.total_market, daily), "The market, SMB and HML"
        if name == "8Int":
            return samples.countries(
                COUNTRIES, s.countries_start, s.countries_end
            ), "8 national stock indices"
        if name == "50SP":
            draw = samples.monthly_stocks(
                "fixed_draw", s.stocks_start, s.stocks_end, count=s.stock_count, seed=seed
            )
            return draw, "Random stocks of the S&P 500"
        return samples.french(name, s.start, s.end, daily=daily), samples.FRENCH_FILES[name][1]

    schedule = Schedule(s.window * (DAYS_A_MONTH if daily else 1), excess=True)
    return {Sample(name, source(name)[0], schedule): source(name)[1] for name in s.datasets}


def declare(s: Settings, seed: int) -> Study:
    described, rules, cost = _samples(s, seed), _rules(s), s.cost_bp * BASIS_POINT

    def portfolio(sample: Sample, label: str, criterion: int | None = None) -> Portfolio:
        if label.endswith("_tcs"):
            rule = call(
                "strategies.constrained:target_mean_after_costs", cost=cost, long_only=label == "MVC_tcs"
            )
            return Portfolio(label, sample, rule, "costs")
        rule = EQUAL_WEIGHT if label == "1/N" else rules[label][1]
        if criterion is None:
            return Portfolio(label, sample, rule)
        stable = call("strategies.stable:stabilised", strategy=rule, criterion=criterion)
        return Portfolio(f"Stable {label} ({criterion})", sample, stable)

    def cell(sample: Sample, panel: str, label: str, metric: str, table: str = "") -> Cell:
        criterion = PANELS[panel][0] if panel and table != "8" else None
        held, net = portfolio(sample, label, criterion), metric == "net_sharpe"
        words = settings_text(
            criterion=criterion, cost_bp=s.cost_bp if net or label.endswith("_tcs") else None
        )
        key = Key(
            table or TABLE_OF[sample.label],
            "" if table == "text" else panel,
            sample.label,
            label,
            words,
            metric,
        )
        if metric == "turnover":
            return Cell(key, measure(metric, held, per="month"), "monthly", 4)
        estimate = Cell(key, measure(metric.removeprefix("net_"), held, cost if net else 0.0), "annual", 4)
        if label == "1/N" or "sharpe" not in metric or table == "text":
            return estimate
        shared = derive_seed(seed, sample.label)
        return tested(
            estimate, portfolio(sample, "1/N"), method="circular", block=s.block, draws=s.draws, seed=shared
        )

    def performance_table(sample: Sample) -> Table:
        rows: list[Row | str] = [Row(["1/N"], [cell(sample, "", "1/N", metric) for metric in METRICS])]
        for panel, (_, heading) in PANELS.items():
            rows.append(f"Panel {panel}. {heading}")
            rows += [
                Row([label], [cell(sample, panel, label, metric) for metric in METRICS]) for label in rules
            ]
        caption = (
            f"Annualised, of {s.frequency} excess returns out of sample; turnover is a month's. The net "
            f"Sharpe ratio is after costs of {s.cost_bp:g} bp. Sharpe ratios are tested against 1/N. {STARS}"
        )
        return Table(
            TABLE_OF[sample.label],
            f"Performance on {sample.label}",
            caption,
            ["Strategy"],
            [*METRICS.values()],
            rows,
        )

    inside: list[Row | str] = []
    for panel, metric, heading in (("A", "net_sharpe", "Net Sharpe ratio"), ("B", "turnover", "Turnover")):
        inside.append(f"Panel {panel}. {heading}")
        for label in ("1/N", "MV", "MVC", "MV_tcs", "MVC_tcs"):
            inside.append(Row([label], [cell(sample, panel, label, metric, "8") for sample in described]))
    caption = f"The _tcs portfolios must reach their target mean after costs of {s.cost_bp:g} bp. {STARS}"

    def claim(text: str, metric: str, panel: str, relation: Literal["<", ">"], other: str) -> Claim:
        """``other`` is a panel, or empty for 1/N."""
        checks = [
            Check(
                f"{x.label}, {k}",
                cell(x, panel, k, metric),
                relation,
                cell(x, other, k if other else "1/N", metric),
            )
            for x in described
            for k in rules
        ]
        return Claim(text, checks)

    groups = {"Original": None, "Stable (1)": 1, "Stable (2)": 2}
    contests = [
        Contest(
            portfolio(x, "1/N"),
            {name: [portfolio(x, k, c) for k in rules] for name, c in groups.items()},
            cost,
            ["Original"],
        )
        for x in described
    ]
    return Study(
        "kourtis2015",
        "Kourtis (2015)",
        [
            "Sample-based portfolios trade so much that costs wipe out what they gain over equal weights. "
            "Can they keep their efficiency and trade as little as 1/N?",
            "The paper penalises the distance from current holdings, which moves any strategy only part of "
            "the way to its target. The step is set so that turnover equals that of 1/N (criterion 1), or "
            "is taken only when the target beat the holdings in the last period (criterion 2).",
        ],
        "A. Kourtis, A Stability Approach to Mean-Variance Optimization. The Financial Review 50(3), "
        "301-330. Manuscript of January 2015.",
        [
            strategy_table(
                "1", {"1/N": "Equal weights"} | {label: text for label, (text, _) in rules.items()}
            ),
            dataset_table("2", described),
            *map(performance_table, described),
            Table(
                "8",
                "Costs inside the constraint",
                caption,
                ["Strategy"],
                [x.label for x in described],
                inside,
            ),
        ],
        standard_figures(contests, ["MV", "Stable MV (1)", "Stable MV (2)"]),
        [
            claim("After costs, the original strategies trail 1/N.", "net_sharpe", "A", "<", ""),
            claim("After costs, the stable strategies (criterion 1) beat 1/N.", "net_sharpe", "B", ">", ""),
            claim("After costs, the stable strategies (criterion 2) beat 1/N.", "net_sharpe", "C", ">", ""),
            claim(
                "Stabilising a strategy (criterion 1) raises its net Sharpe ratio.",
                "net_sharpe",
                "B",
                ">",
                "A",
            ),
        ],
        NOTES,
        GAPS,
        contests,
        [cell(x, "C", "ICR", "sharpe", "text") for x in described if x.label == "3FF"],
    )


NOTES = [
    Note(
        "The paper finds more significance",
        "Its Sharpe ratios are mostly reproduced, but many of its stars are not. The test here is the one "
        "that it cites, and agrees with Wolf's own program. One-sided, unstudentised and normal tests do "
        "not fit better, so the cause is unknown.",
    ),
    Note(
        "3FF holds the market's total return",
        "The paper speaks of excess returns, but Table 3 is reproduced only with the risk-free rate added "
        "back to the market factor. That flatters every Sharpe ratio in it. The setting total_market turns "
        "this off.",
    ),
    Note(
        "The stable step is not capped",
        "A stable portfolio starts at its first target and drifts. Its step may overshoot the target, as "
        "equation 23 allows: only so does Panel B trade exactly as much as 1/N.",
    ),
    Note(
        "Table 8 asks for at least the target",
        "In most months no trade reaches the target mean after costs, and the paper does not say what it "
        "then did. Here the portfolio is held, and those months are counted among the fallbacks.",
    ),
    Note(
        "Six cells have no published value",
        "They are illegible in the manuscript: ICR in Panel C of Tables 3 and 5.",
    ),
]
GAPS = [
    Gap(
        "Costs inside the constraint",
        "In most months no trade can reach the target after costs. Holding then, as here, gives the "
        "published Sharpe ratios but less turnover; the paper's solver probably returned some nearby point "
        "instead.",
        {"strategy": ".*_tcs"},
    ),
    Gap(
        "The factors themselves",
        "Even 1/N, which estimates nothing, earns more here than in print, so the paper's factor returns "
        "are not those of any vintage at hand. With three assets and little trading, that difference "
        "carries into every row.",
        {"dataset": "3FF"},
    ),
    Gap(
        "Tu and Zhou's rule",
        "The rule here equals an independent program's to nine digits, but takes larger positions than the "
        "paper's, as it does for Kourtis, Dotsis and Markellos. No variant that was tried gives the "
        "published numbers on all datasets, so the cause is unknown.",
        {"strategy": "3F"},
    ),
    Gap(
        "A target that no long-only portfolio reaches",
        "On 25SBM the target is often above every asset's mean. Here it is then lowered. Keeping it, and "
        "selling short as little as possible (unreachable_target: least-short), reproduces the published "
        "mean, variance and turnover. So the paper's MVC seems to break its own ban in those months.",
        {"strategy": "MVC"},
    ),
    Gap(
        "Extreme positions",
        "The tangency weights are divided by a sum that can be near zero, and NC and ICR trade several "
        "times their wealth each month. A few months then decide the result, and a small revision of the "
        "data changes it.",
        {"strategy": "TP|NC|ICR"},
    ),
    Gap(
        "The first portfolio",
        "A stable portfolio trades so little that its first weights, estimated from one window, shape its "
        "risk for decades. The original portfolio matches, and the paper does not say how the stable one "
        "starts.",
        {"strategy": "MV", "panel": "B|C"},
    ),
]
