"""Kirby and Ostdiek (2012): unconditionally mean-variance efficient portfolios, tuned after costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal, get_args

from netfolio.backtest.schedule import Schedule
from netfolio.recipe import call, digest
from netfolio.study import samples
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Row, Table, settings_text
from netfolio.study.measures import BASIS_POINT, EQUAL_WEIGHT, measure, p_value
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.pictures import trade_off_figure, wealth_figure
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Listed,
    Month,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.study import Check, Claim, Contest, Gap, Note, Study

Dataset = Literal["10Ind", "25SBM", "30MomVol"]
TABLE_OF = dict(zip(get_args(Dataset), "123", strict=True))
LONG_PANEL_OF = dict(zip(get_args(Dataset), "ABC", strict=True))
BENCHMARKS = {"SP500": ("S&P 500", "sp500"), "1/N": ("1/N", "1n"), "GMV": ("GMV", "gmv")}
MOMENTS = {"mean": "Mean", "volatility": "Vol.", "net_sharpe": "Sharpe", "cer": "CER"}
LOADINGS = {"alpha": "Alpha", "beta_mkt": "Market", "beta_smb": "SMB", "beta_hml": "HML", "beta_mom": "MOM"}
# Each tuned parameter's heading, unit, digits and factor.
PARAMETERS = {
    "phi_mean": ("Smoothing of means", "coefficient", 3, 1),
    "phi_second_moment": ("Smoothing of second moments", "coefficient", 3, 1),
    "psi": ("Effective risk aversion ψ", "coefficient", 1, 1),
    "delta": ("No-trade distance δ, bp a year", "annual_bp", 1, 12),
    "rho": ("Shrinkage ρ, %", "pct", 0, 1),
}


class Settings(Section):
    datasets: Listed[Dataset] = setting(get_args(Dataset), "The datasets to run.", min_length=1)
    start: Month = setting("1946-01", "The first month of the data.")
    end: Month = setting("2009-12", "The last month.")
    holdout: WindowLength = setting(360, "The months before the first portfolio.")
    initialisation: WindowLength = setting(120, "Of those, the months that only start the moments.")
    benchmark_window: WindowLength = setting(120, "The months from which GMV is estimated.")
    weighting: Literal["equal", "value"] = setting("equal", "Of the stocks within French's portfolios.")
    risk_aversion: Positive = setting(15.0, "In the tuning objective and the certainty equivalent.")
    costs_bp: Listed[BasisPoints] = setting((5, 50), "The costs charged.", min_length=1, max_length=2)
    tuning_costs_bp: Listed[BasisPoints] = setting((5, 50), "The costs assumed in tuning.", min_length=1)
    smoothing: Literal["tuned", "fitted"] = setting(
        "tuned", "Tune the smoothing constants, or fit them by eqs. 13-14."
    )
    long_only: bool = setting(True, "Run the long-only portfolios of Tables 4 and 5.")
    prose_risk_aversions: Listed[Positive] = setting(
        (5,), "Other risk aversions, run on 10Ind as in the paper's prose."
    )
    prose_weightings: Listed[Literal["equal", "value"]] = setting(
        ("value",), "Other weightings, run on 25SBM as in its prose."
    )
    lags: Count = setting(5, "The lags of the Newey-West errors.", ge=0)
    bear_market_fall: Positive = setting(0.1, "The fall of the index that the figures shade.", lt=1)
    market_factor: Literal["french", "index"] = reading(
        "french", "Table 5's market is French's factor, or the S&P 500 as its caption says."
    )
    effort: Positive = reading(1.0, "Scales the number of trials in each month's search.", le=100)


@dataclass(frozen=True)
class _Variant:
    """One row of a table. The default is the case that the paper looks at closely."""

    tuning_cost_bp: float
    partial: bool = True
    shrinkage: bool = True
    long_only: bool = False

    @property
    def strategy(self) -> str:
        return "UMVE_long" if self.long_only else "UMVE"

    @property
    def words(self) -> str:
        shrinkage, adjust = "yes" if self.shrinkage else "no", "partial" if self.partial else "full"
        return settings_text(shrinkage=shrinkage, tuning_cost_bp=self.tuning_cost_bp, adjust=adjust)

    @property
    def heading(self) -> str:
        return f"c = {self.tuning_cost_bp:g} bp, δ {'≥' if self.partial else '='} 0"


class _Design:
    """The samples, portfolios and cells under one set of settings."""

    def __init__(self, s: Settings) -> None:
        self.s, self.focus, self.cost_bp = s, _Variant(max(s.tuning_costs_bp)), max(s.costs_bp)
        # Stand-ins that start later keep the paper's first date if they have this much history by then.
        window = min(s.holdout, max(s.benchmark_window, s.initialisation + s.initialisation // 2))
        self.schedule = Schedule(window, first=samples.months_later(s.start, s.holdout))
        self.index = Sample("S&P 500", samples.sp500(s.start, s.end), self.schedule)

    def sample(self, name: str) -> Sample:
        s = self.s
        if name == "30MomVol":
            return Sample(name, samples.monthly_stocks("momentum_volatility", s.start, s.end), self.schedule)
        label = name if s.weighting == "equal" else f"{name}, value-weighted"
        return Sample(label, samples.french(name, s.start, s.end, s.weighting), self.schedule)

    def variants(self, shrinkage: bool, long_only: bool = False) -> list[_Variant]:
        return [
            _Variant(c, partial, shrinkage, long_only)
            for c in self.s.tuning_costs_bp
            for partial in (False, True)
        ]

    def portfolio(self, name: str, which: _Variant | str, long_only: bool = False) -> Portfolio:
        s = self.s
        if which in ("SP500", "1/N"):
            return Portfolio(
                BENCHMARKS[str(which)][0], self.index if which == "SP500" else self.sample(name), EQUAL_WEIGHT
            )
        if isinstance(which, str):
            rule = call(
                "strategies.constrained:min_variance_long" if long_only else "strategies.classic:min_variance"
            )
            recent = call("strategies.recent:on_last", strategy=rule, rows=s.benchmark_window)
            return Portfolio("Long-only GMV" if long_only else "GMV", self.sample(name), recent)
        rule = call(
            "strategies.umve.strategy:Umve",
            cost=which.tuning_cost_bp * BASIS_POINT,
            **{option: getattr(which, option) for option in ("partial", "shrinkage", "long_only")},
            **{
                option: getattr(s, option)
                for option in ("risk_aversion", "initialisation", "smoothing", "effort")
            },
        )
        kind = "Long-only UMVE" if which.long_only else "UMVE" if which.shrinkage else "Unshrunk UMVE"
        label = f"{kind}, {which.heading}"
        return Portfolio(label, self.sample(name), rule, family=f"umve-{digest(rule)[:6]}")

    def cell(self, name: str, which: _Variant | str, metric: str, cost_bp: float | None) -> Cell:
        """A cell of Tables 1-4."""
        held, cost = self.portfolio(name, which), (cost_bp or 0) * BASIS_POINT
        long_only = isinstance(which, _Variant) and which.long_only
        if isinstance(which, str):
            key = Key(TABLE_OF[name], "", name, which, settings_text(cost_bp=cost_bp), metric)
        else:
            place = (
                ("4", LONG_PANEL_OF[name]) if long_only else (TABLE_OF[name], "B" if which.shrinkage else "A")
            )
            key = Key(*place, name, which.strategy, settings_text(which.words, cost_bp=cost_bp), metric)
        if metric == "turnover":
            return Cell(key, measure(metric, held, per="year", half=True), "annual_pct", 0)
        if metric == "net_sharpe":
            return Cell(key, measure("sharpe", held, cost), "annual", 2)
        if metric in MOMENTS:
            options = {"risk_aversion": self.s.risk_aversion} if metric == "cer" else {}
            return Cell(key, measure(metric, held, cost, excess=False, **options), "annual_pct", 2)
        other = next(other for other, (_, short) in BENCHMARKS.items() if metric.endswith(short))
        test = p_value(held, self.portfolio(name, other, long_only), cost, method="gmm", lags=self.s.lags)
        return Cell(key, test, "probability", 3)

    def row(self, name: str, which: _Variant | str) -> Row:
        entries: list[Cell | None] = [self.cell(name, which, "turnover", None)]
        for cost_bp in self.s.costs_bp:
            entries += [self.cell(name, which, metric, cost_bp) for metric in MOMENTS]
            entries += [
                None if other == which else self.cell(name, which, f"p_sharpe_vs_{short}", cost_bp)
                for other, (_, short) in BENCHMARKS.items()
            ]
        return Row([BENCHMARKS[which][0] if isinstance(which, str) else which.heading], entries)

    def table(self, number: str, title: str, rows: list[Row | str]) -> Table:
        caption = (
            "Annualised, in percent but for the Sharpe ratio. Turnover is half the sum of absolute trades. "
            "c is the cost assumed in tuning, δ the no-trade distance, and CER the certainty equivalent at "
            f"risk aversion {self.s.risk_aversion:g}. The p-values are one-sided, for a higher Sharpe ratio "
            "than the index, 1/N and GMV."
        )
        columns = [*MOMENTS.values(), "p S&P", "p 1/N", "p GMV"]
        groups = [("", 1), *((f"After costs of {cost:g} bp", len(columns)) for cost in self.s.costs_bp)]
        return Table(number, title, caption, [""], ["Turn.", *columns * len(self.s.costs_bp)], rows, groups)


def _performance_tables(d: _Design) -> Iterator[Table]:
    for name in d.s.datasets:
        rows: list[Row | str] = [d.row(name, benchmark) for benchmark in BENCHMARKS]
        for heading, shrinkage in (("Panel A. No shrinkage", False), ("Panel B. With shrinkage", True)):
            rows += [heading, *(d.row(name, variant) for variant in d.variants(shrinkage))]
        yield d.table(TABLE_OF[name], f"UMVE portfolios on {name}", rows)
    if d.s.long_only:
        rows = []
        for name in d.s.datasets:
            rows += [
                f"Panel {LONG_PANEL_OF[name]}. {name}",
                *(d.row(name, v) for v in d.variants(True, True)),
            ]
        yield d.table("4", "Long-only UMVE portfolios", rows)


def _regression_table(d: _Design) -> Table:
    styles = Sample("Four factors", samples.style_factors(d.s.start, d.s.end), d.schedule)
    fit = call("study.statistics:four_factor_fit", lags=d.s.lags)

    def cell(panel: str, name: str, variant: _Variant, metric: str) -> Cell:
        key = Key("5", panel, name, variant.strategy, settings_text(variant.words, cost_bp=d.cost_bp), metric)
        quantity = Quantity(
            fit,
            (d.portfolio(name, variant),),
            (styles, d.index) if d.s.market_factor == "index" else (styles,),
            d.cost_bp * BASIS_POINT,
            metric,
        )
        return Cell(
            key,
            quantity,
            "annual_pct" if "alpha" in metric else "fraction" if metric == "r_squared" else "coefficient",
            2,
        )

    rows: list[Row | str] = []
    for panel, heading in [("A", "With short sales"), ("B", "Long only")][: 1 + d.s.long_only]:
        rows.append(f"Panel {panel}. {heading}")
        for name, variant in product(d.s.datasets, [replace(d.focus, long_only=panel == "B")]):
            rows.append(
                Row([name], [cell(panel, name, variant, metric) for metric in (*LOADINGS, "r_squared")])
            )
            rows.append(
                Row(
                    [""],
                    [*(cell(panel, name, variant, f"se_{metric}") for metric in LOADINGS), None],
                    minor=True,
                )
            )
    caption = (
        f"Excess returns of the portfolio with shrinkage and {d.focus.heading}, after costs of "
        f"{d.cost_bp:g} bp. Alpha is in percent a year. Newey-West standard errors are in brackets."
    )
    return Table("5", "Four-factor regressions", caption, ["Dataset"], [*LOADINGS.values(), "R²"], rows)


def _range_table(d: _Design) -> Table:
    def parameter(name: str, metric: str, unit: str, digits: int, factor: float) -> Cell:
        quantity = replace(measure("chosen_range", d.portfolio(name, d.focus)), pick=metric)
        return Cell(
            Key("text", "", name, "UMVE", d.focus.words, metric), quantity, unit, digits, factor=factor
        )

    def asset(name: str, metric: str) -> Cell:
        quantity = Quantity(call("study.statistics:asset_ranges"), samples=(d.sample(name),), pick=metric)
        return Cell(Key("text", "", name, "", "", metric), quantity, "annual_pct", 1)

    ends = list(product(d.s.datasets, ("min", "max")))
    rows = [
        Row([f"Assets' {moment}, % a year"], [asset(name, f"asset_{moment}_{end}") for name, end in ends])
        for moment in ("mean", "volatility")
    ] + [
        Row([heading], [parameter(name, f"{metric}_{end}", unit, digits, factor) for name, end in ends])
        for metric, (heading, unit, digits, factor) in PARAMETERS.items()
    ]
    caption = (
        "The paper gives these in its prose. The parameters are those of the portfolio with shrinkage and "
        f"{d.focus.heading}."
    )
    groups = [(name, 2) for name in d.s.datasets]
    return Table(
        "ranges",
        "Ranges of the assets and the tuned parameters",
        caption,
        [""],
        ["Least", "Most"] * len(groups),
        rows,
        groups,
    )


def _prose_tables(s: Settings) -> Iterator[Table]:
    cases: list[tuple[str, str, str, dict[str, Any]]] = [
        *(
            ("10Ind", f"risk aversion {g:g}", settings_text(gamma=g), {"risk_aversion": g})
            for g in s.prose_risk_aversions
        ),
        *(
            ("25SBM", f"{w}-weighted", settings_text(weighting=w), {"weighting": w})
            for w in s.prose_weightings
        ),
    ]
    rows = []
    for name, heading, words, change in (case for case in cases if case[0] in s.datasets):
        d, cells = _Design(s.model_copy(update=change)), []
        for metric in ("turnover", *MOMENTS):
            cost_bp = None if metric == "turnover" else d.cost_bp
            key = Key("text", "", name, "UMVE", settings_text(d.focus.words, words, cost_bp=cost_bp), metric)
            cells.append(replace(d.cell(name, d.focus, metric, cost_bp), key=key))
        rows.append(Row([f"{name}, {heading}"], cells))
    if rows:
        caption = (
            f"The portfolio with shrinkage and {d.focus.heading}, after costs of {d.cost_bp:g} bp. Units "
            "are those of Table 1."
        )
        yield Table(
            "prose",
            "Checks that the paper reports in its prose",
            caption,
            [""],
            ["Turnover", *MOMENTS.values()],
            rows,
        )


def _figures(d: _Design) -> Iterator[Figure]:
    bears = Quantity(call("study.series:bear_markets", fall=d.s.bear_market_fall), samples=(d.index,))

    def lines(name: str, title: str, function: str, y_label: str = "", **options: Any) -> Panel:
        data = Quantity(call(f"study.series:{function}", **options), (d.portfolio(name, d.focus),))
        return Panel(f"{name}: {title}", "lines", data, y_label=y_label, shading=bears)

    moments = [
        Panel(
            f"{name}: {moment}",
            "bars",
            Quantity(call("study.series:asset_moment", moment=moment), samples=(d.sample(name),)),
            y_label="% a year",
        )
        for name, moment in product(d.s.datasets, ("mean", "volatility"))
    ]
    yield Figure(
        "1", "Reward and risk of the assets", "Over the months in which portfolios are held.", moments, 2
    )
    caption = (
        f"The portfolio with shrinkage and {d.focus.heading}. Bear markets, in which the index fell by "
        f"{d.s.bear_market_fall:.0%} or more, are shaded."
    )
    smoothing = {"Means": ("phi_mean", 1), "Second moments": ("phi_second_moment", 1)}
    others = {"ψ": ("psi", 1), "δ, bp a year": ("delta", 12 / BASIS_POINT), "ρ, %": ("rho", 100)}
    tuned = [
        lines(name, title, "chosen", scaled=scaled)
        for name in d.s.datasets
        for title, scaled in (("smoothing constants", smoothing), ("other parameters", others))
    ]
    yield Figure("2", "The tuned parameters", caption, tuned, 2)
    yield Figure(
        "3",
        "The weights",
        caption,
        [lines(name, "extreme weights", "weight_extremes", "%") for name in d.s.datasets],
    )
    if "30MomVol" in d.s.datasets:
        sorts = [
            lines("30MomVol", "by momentum, M1 lowest", "grouped_weights", "%", part=1),
            replace(
                lines("30MomVol", "by volatility, V01 lowest", "grouped_weights", "Weight, %", part=0),
                kind="heatmap",
                shading=None,
            ),
        ]
        yield Figure("4", "Weights by momentum and by volatility", caption, sorts)


def declare(s: Settings, seed: int) -> Study:
    d, cost = _Design(s), max(s.costs_bp) * BASIS_POINT

    def claim(
        text: str, metric: str, which: _Variant, relation: Literal["<", ">"], other: _Variant | str | float
    ) -> Claim:
        def side(name: str, of: _Variant | str) -> Cell:
            return d.cell(name, of, metric, None if metric == "turnover" else d.cost_bp)

        return Claim(
            text,
            [
                Check(x, side(x, which), relation, other if isinstance(other, float) else side(x, other))
                for x in s.datasets
            ],
            "all",
        )

    claims = [
        claim(
            "After costs, the UMVE portfolio has a higher Sharpe ratio than 1/N.",
            "net_sharpe",
            d.focus,
            ">",
            "1/N",
        ),
        claim("That lead is significant at 5%.", "p_sharpe_vs_1n", d.focus, "<", 0.05),
        claim("After costs, it has a higher certainty equivalent than GMV.", "cer", d.focus, ">", "GMV"),
    ]
    if len(s.tuning_costs_bp) > 1:
        claims.append(
            claim(
                "Tuning with the higher cost cuts turnover.",
                "turnover",
                d.focus,
                "<",
                _Variant(min(s.tuning_costs_bp)),
            )
        )
    groups = {"No shrinkage": d.variants(False), "With shrinkage": d.variants(True)}
    groups |= {"Long only": d.variants(True, True)} if s.long_only else {}
    contests = [
        Contest(
            d.portfolio(name, "1/N"),
            {"GMV": [d.portfolio(name, "GMV")]}
            | {group: [d.portfolio(name, v) for v in members] for group, members in groups.items()},
            cost,
            ["GMV"],
        )
        for name in s.datasets
    ]
    followed = [d.portfolio(s.datasets[0], which) for which in ("1/N", "GMV", d.focus)]
    return Study(
        "kirby2012",
        "Kirby and Ostdiek (2012)",
        [
            "Mean-variance portfolios built from sample moments usually lose to 1/N once costs are paid. Is "
            "the fault in the theory, or in how its inputs are tuned?",
            "The paper forecasts means and second moments by exponential smoothing, and forms the "
            "unconditionally mean-variance efficient (UMVE) portfolio. Each month it picks the smoothing, "
            "shrinkage, risk aversion and no-trade region that would have served the investor best so far, "
            "after costs.",
        ],
        "C. Kirby and B. Ostdiek, Optimizing the Performance of Sample Mean-Variance Efficient Portfolios. "
        "Working paper, July 2012.",
        [*_performance_tables(d), _regression_table(d), _range_table(d), *_prose_tables(s)],
        [*_figures(d), wealth_figure(followed, cost), trade_off_figure(contests)],
        claims,
        NOTES,
        GAPS,
        contests,
    )


NOTES = [
    Note(
        "The live portfolio keeps its own holdings",
        "Under partial adjustment it moves from its own drifted weights, not from those of the path on "
        "which the month's parameters were tuned. With shrinkage, the no-trade distance is measured in the "
        "shrunk second moments.",
    ),
    Note(
        "The search is ours",
        "The paper does not describe its optimiser. Here each month refines a pool of random "
        "candidates, all proposed from data up to that month. The objective has many local peaks of nearly "
        "equal height.",
    ),
    Note(
        "Table 5 uses French's market factor",
        "Its caption names the S&P 500, but with that index every SMB loading comes out too high. With "
        "French's market factor the table is reproduced. The setting market_factor restores the caption's "
        "choice.",
    ),
    Note("Table 4 tests against long-only GMV", "The benchmark bears the same constraint as the portfolios."),
    Note(
        "A shorter stand-in starts later",
        "The S&P 500's row still covers the paper's dates. Tests use the dates that both series have.",
    ),
    Note(
        "Returns",
        "Means, volatilities and certainty equivalents are of total returns; Sharpe ratios and regressions, "
        "of excess returns.",
    ),
]
GAPS = [
    Gap(
        "Long-only portfolios: several peaks",
        "Without short sales the objective has distant peaks of almost the same height, and the best one "
        "changes from month to month. The search here is checked against an independent multi-start "
        "optimiser; one that stays near last month's peak would trade differently.",
        {"strategy": "UMVE_long"},
    ),
    Gap(
        "A flat objective",
        "The no-trade distance and the effective risk aversion can move far for a tiny change in the "
        "objective. So their extremes, and turnover under partial adjustment, depend on where an optimiser "
        "stops.",
        {"strategy": "UMVE", "metric": "turnover|(psi|delta|rho|phi).*"},
    ),
]
