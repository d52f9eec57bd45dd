"""Kourtis, Dotsis and Markellos (2012): shrinking the inverse covariance matrix."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, Literal, get_args

from netfolio.backtest.schedule import Schedule
from netfolio.recipe import Recipe, call, derive_seed
from netfolio.study import samples
from netfolio.study.exhibits import Cell, Key, Row, Table, settings_text
from netfolio.study.measures import BASIS_POINT, EQUAL_WEIGHT, dataset_table, measure, strategy_table, tested
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.pictures import standard_figures
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Draws,
    Listed,
    Month,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.study import Check, Claim, Contest, Gap, Note, Study

Dataset = Literal["6FF", "10Ind", "16Int", "25FF", "30Ind", "100SP"]
COUNTRIES = (
    *("Austrlia", "Belgium", "Canada", "France", "Germany", "HongKong", "Italy", "Japan"),
    *("Nethrlnd", "Norway", "Singapor", "Spain", "Sweden", "Swtzrlnd", "UK"),
)
PANELS = {"A": "Panel A. Benchmarks", "B": "Panel B. Shrinking the inverse"}


class Settings(Section):
    datasets: Listed[Dataset] = setting(get_args(Dataset), "The datasets to run.", min_length=1)
    start: Month = setting("1963-07", "The first month of French's portfolios.")
    end: Month = setting("2008-12", "The last month of French's portfolios and, if changed, of 16Int.")
    countries_start: Month = setting("1977-01", "The first month of 16Int.")
    stocks_start: Month = setting("1981-01", "The first month of 100SP.")
    stocks_end: Month = setting("2009-09", "The last month of 100SP.")
    stock_count: Count = setting(100, "The number of stocks in 100SP.", ge=2)
    window: WindowLength = setting(60, "The months in each estimation window.")
    risk_aversion: Positive = setting(3.0, "Of MEAN, TZ4 and the certainty equivalent.")
    block: Count = setting(5, "The bootstrap's block length, or its mean.")
    draws: Draws = setting(1000, "Bootstrap draws for each p-value.")
    figure_cost_bp: BasisPoints = setting(
        50, "The cost charged in the figures; the paper's tables charge none."
    )
    analytic_assets: Listed[Count] = setting((10, 25, 50, 100), "Tables 1-3: numbers of assets.")
    analytic_lengths: Listed[Count] = setting((60, 120, 240, 480, 960, 24000), "Table 1: sample sizes.")
    cost_lengths: Listed[Count] = setting((60, 120, 240), "Table 2: sample sizes.")
    analytic_sharpe_ratios: Listed[Positive] = setting(
        (0.2, 0.4), "Tables 2-3: the best monthly Sharpe ratio."
    )
    analytic_means_pct: Listed[Positive] = setting((5, 10), "Tables 2-3: the assets' common mean, % a year.")
    analytic_risk_aversions: Listed[Positive] = setting((1, 3), "Tables 2-3: risk aversions.")
    norm_search: Literal["global", "local"] = reading(
        "global", "MV_2norm takes the best bound on a grid, or climbs to the nearest peak."
    )
    countries_end: Literal["2007-12", "2008-12"] = reading(
        "2007-12", "The last month of 16Int in the paper's own sample: as its tables imply, or as printed."
    )


def _rules(s: Settings) -> Iterator[tuple[str, str, str, Recipe]]:
    """Panel, label, description and rule."""
    with_cash: dict[str, Any] = {"risk_aversion": s.risk_aversion, "pseudo_inverse": True}
    for label, text, rule in (
        (
            "MEAN",
            "Sample mean-variance, the rest in cash",
            call("strategies.classic:mean_variance_with_cash", **with_cash),
        ),
        ("GMV", "Sample minimum variance", call("strategies.classic:min_variance", pseudo_inverse=True)),
        ("1/N", "Equal weights", EQUAL_WEIGHT),
        (
            "LW_id",
            "Minimum variance, covariance shrunk to the identity",
            call("strategies.classic:ledoit_wolf", target="identity"),
        ),
        (
            "LW_1f",
            "Minimum variance, covariance shrunk to one factor",
            call("strategies.classic:ledoit_wolf", target="market"),
        ),
        ("MV_cons", "Minimum variance without short sales", call("strategies.constrained:min_variance_long")),
        (
            "MV_2norm",
            "Minimum variance with a bound on the 2-norm",
            call("strategies.classic:norm_constrained", search=s.norm_search),
        ),
        (
            "TZ4",
            "Tu and Zhou's mix of 1/N and the three-fund rule",
            call("strategies.tu_zhou:tu_zhou", **with_cash),
        ),
    ):
        yield "A", label, text, rule
    criteria = {
        "ICVAR": ("least_variance_mix", "held-out variance"),
        "ICRET": ("best_last_return", "the last return"),
    }
    towards = {"I": "the identity", "F": "one factor", "IF": "both targets"}
    for name, targets, long_only in [*product(criteria, towards, [False]), *product(criteria, "I", [True])]:
        function, criterion = criteria[name]
        rule = call(f"strategies.inverse_shrinkage:{function}", targets=targets, long_only=long_only)
        text = f"Inverse covariance shrunk to {towards[targets]}, tuned on {criterion}"
        yield "B", f"{name}_{targets}{'_cons' * long_only}", text + ", no short sales" * long_only, rule


def _samples(s: Settings, seed: int) -> dict[Sample, str]:
    def source(name: str) -> tuple[Recipe, str]:
        if name == "16Int":
            end = s.end if "end" in s.changes() else s.countries_end
            return samples.countries(COUNTRIES, s.countries_start, end), "16 national stock indices"
        if name == "100SP":
            draw = samples.monthly_stocks(
                "fixed_draw", s.stocks_start, s.stocks_end, count=s.stock_count, seed=seed
            )
            return draw, "Random stocks of the S&P 500"
        return samples.french(name, s.start, s.end), samples.FRENCH_FILES[name][1]

    schedule = Schedule(s.window, excess=True)
    return {Sample(name, source(name)[0], schedule): source(name)[1] for name in s.datasets}


def _formula(name: str, **options: float) -> Quantity:
    return Quantity(call(f"estimators.estimation_risk:{name}", **options))


def _variance_table(s: Settings) -> Table:
    def cell(n: int, t: int) -> Cell | None:
        key = Key("1", "", "", "GMV", settings_text(N=n, T=t), "variance_increase")
        return Cell(key, _formula("variance_increase", n=n, t=t), "pct", 2) if t > n + 1 else None

    rows = [Row([str(n)], [cell(n, t) for t in s.analytic_lengths]) for n in s.analytic_assets]
    caption = (
        "The expected rise in the variance of the sample minimum-variance portfolio, in percent (eq. 10)."
    )
    columns = [f"T = {t}" for t in s.analytic_lengths]
    return Table("1", "Estimation error and variance", caption, ["N"], columns, rows)


def _cost_tables(s: Settings) -> list[Table]:
    """Tables 2 and 3."""
    investors = list(product(s.analytic_means_pct, s.analytic_risk_aversions))
    headings = [f"γ = {gamma:g}" for _, gamma in investors]
    groups = [(f"μ = {mu:g}%", len(s.analytic_risk_aversions)) for mu in s.analytic_means_pct]

    def cells(key: Key, formula: str, unit: str, digits: int, **options: float) -> list[Cell]:
        return [
            Cell(
                key._replace(setting=settings_text(key.setting, mu_pct=mu, gamma=gamma)),
                _formula(formula, mean=mu / 1200, risk_aversion=gamma, **options),
                unit,
                digits,
                misprint=True,
            )
            for mu, gamma in investors
        ]

    costs: list[Row | str] = []
    lengths: list[Row | str] = []
    for index, sharpe in enumerate(s.analytic_sharpe_ratios):
        panel = chr(ord("A") + index)
        costs.append(f"Panel {panel}. Best Sharpe ratio {sharpe:g}")
        lengths.append(f"Best Sharpe ratio {sharpe:g}")
        for n, t in product(s.analytic_assets, s.cost_lengths):
            if t > n + 4:
                key = Key("2", panel, "", "GMV", settings_text(N=n, T=t, sr=sharpe), "opportunity_cost")
                mean = Cell(
                    key._replace(strategy="MEAN"),
                    _formula("mean_variance_cost", n=n, t=t, sharpe=sharpe),
                    "pct",
                    2,
                )
                costs.append(
                    Row(
                        [str(n), str(t)],
                        [*cells(key, "min_variance_cost", "pct", 2, n=n, t=t, sharpe=sharpe), mean],
                    )
                )
        for n in s.analytic_assets:
            key = Key("3", "", "", "MEAN", settings_text(N=n, sr=sharpe), "required_observations")
            lengths.append(Row([str(n)], cells(key, "required_observations", "count", 0, n=n, sharpe=sharpe)))
    return [
        Table(
            "2",
            "The opportunity cost of estimation error",
            "Expected utility lost, in percent of the best attainable, by sample minimum variance (eq. 13) "
            "and by sample mean-variance (eq. 12). All assets have the annual mean μ.",
            ["N", "T"],
            [*headings, "MEAN"],
            costs,
            [*((f"GMV, {text}", span) for text, span in groups), ("", 1)],
        ),
        Table(
            "3",
            "The sample that mean-variance needs",
            "The fewest months on which sample mean-variance costs less than sample minimum variance.",
            ["N"],
            headings,
            lengths,
            groups,
        ),
    ]


def declare(s: Settings, seed: int) -> Study:
    described, rules = _samples(s, seed), list(_rules(s))
    portfolios = {(x, label): Portfolio(label, x, rule) for x in described for _, label, _, rule in rules}
    panel_of = {label: panel for panel, label, _, _ in rules}
    measures: dict[str, tuple[str, str, dict[str, Any], str]] = {
        "variance": ("6", "Variance", {}, "GMV"),
        "sharpe": ("7", "Sharpe ratio", {}, "1/N"),
        "cer": ("8", "Certainty-equivalent return", {"risk_aversion": s.risk_aversion}, "1/N"),
        "turnover": ("9", "Turnover", {}, ""),
    }

    def cell(metric: str, sample: Sample, label: str) -> Cell:
        number, _, options, against = measures[metric]
        key = Key(number, panel_of[label], sample.label, label, "", metric)
        quantity = measure(metric, portfolios[sample, label], per="month", **options)
        if not against:
            return Cell(key, quantity, "monthly", 4)
        method = "circular" if metric == "sharpe" else "stationary"
        draws: dict[str, Any] = {"block": s.block, "draws": s.draws, "seed": derive_seed(seed, sample.label)}
        estimate = Cell(key, quantity, "monthly_pct", 4)
        return tested(estimate, portfolios[sample, against], method=method, of=metric, **draws, **options)

    def table(metric: str) -> Table:
        number, title, _, against = measures[metric]
        rows: list[Row | str] = []
        for panel, heading in PANELS.items():
            rows.append(heading)
            for label in (label for label in panel_of if panel_of[label] == panel):
                cells = [cell(metric, sample, label) for sample in described]
                rows.append(Row([label], [replace(each, test=None) for each in cells]))
                if against:
                    rows.append(Row([""], [c.test and replace(c.test, digits=2) for c in cells], minor=True))
        caption = "The mean sum of absolute trades a month."
        if against:
            caption = (
                "Of monthly excess returns out of sample, times 100, before costs. In brackets, the "
                f"bootstrap p-value of the difference from {against}."
            )
        return Table(number, title, caption, ["Strategy"], [x.label for x in described], rows)

    def claim(text: str, metric: str, label: str, relation: Literal["<", ">"], other: str) -> Claim:
        return Claim(
            text,
            [Check(x.label, cell(metric, x, label), relation, cell(metric, x, other)) for x in described],
        )

    contests = [
        Contest(
            portfolios[x, "1/N"],
            {
                heading.partition(". ")[2]: [
                    portfolios[x, k] for k in panel_of if panel_of[k] == panel and k != "1/N"
                ]
                for panel, heading in PANELS.items()
            },
            0.0,
            ["Benchmarks"],
        )
        for x in described
    ]
    return Study(
        "kourtis2012",
        "Kourtis, Dotsis and Markellos (2012)",
        [
            "Optimal weights depend on the inverse of the covariance matrix, and inverting a noisy estimate "
            "magnifies its errors. Does it pay to shrink the inverse itself?",
            "The paper first prices estimation error under normal returns. It then blends the sample "
            "inverse with the identity, with a one-factor inverse, or with both. The blend is chosen each "
            "month by leave-one-out variance (ICVAR) or by the last return (ICRET), and tested on a rolling "
            "window.",
        ],
        "A. Kourtis, G. Dotsis and R. N. Markellos, Parameter Uncertainty in Portfolio Selection: Shrinking "
        "the Inverse Covariance Matrix. Journal of Banking and Finance 36, 2522-2531. Manuscript of "
        "September 2011.",
        [
            _variance_table(s),
            *_cost_tables(s),
            strategy_table("4", {label: text for _, label, text, _ in rules}),
            dataset_table("5", described),
            *map(table, measures),
        ],
        standard_figures(
            [replace(c, cost=s.figure_cost_bp * BASIS_POINT) for c in contests],
            ["GMV", "ICVAR_IF", "ICRET_IF"],
        ),
        [
            claim(
                "Shrinking the inverse (ICVAR_IF) gives a lower variance than GMV.",
                "variance",
                "ICVAR_IF",
                "<",
                "GMV",
            ),
            claim("ICVAR_IF has a lower variance than 1/N.", "variance", "ICVAR_IF", "<", "1/N"),
            claim(
                "Tuning on the last return (ICRET_IF) gives a higher Sharpe ratio than 1/N.",
                "sharpe",
                "ICRET_IF",
                ">",
                "1/N",
            ),
            claim(
                "Sample mean-variance has a lower certainty equivalent than GMV.", "cer", "MEAN", "<", "GMV"
            ),
        ],
        NOTES,
        GAPS,
        contests,
    )


NOTES = [
    Note(
        "The one factor is the mean of the assets",
        "The target F and LW_1f use the equal-weighted mean of each dataset's own assets, not the market "
        "factor. That is what Ledoit and Wolf's program does, and it reproduces the tables.",
    ),
    Note(
        "Coefficients are not clipped",
        "The ICVAR mix may go short in a fund. Only the version without short sales is held between its two "
        "funds.",
    ),
    Note(
        "MEAN and TZ4 hold cash",
        "Their weights are not scaled to sum to one; the rest of wealth earns the risk-free rate.",
    ),
    Note(
        "More assets than months",
        "On 100SP the Moore-Penrose inverse replaces the inverse, as in the paper. Tu and Zhou's constants "
        "are then undefined and the paper does not say what it did; here they use the largest number of "
        "assets that the window allows.",
    ),
    Note(
        "Tables 2 and 3 contradict their formulas",
        "The printed GMV costs and sample sizes do not follow from equations 12 and 13 at the printed "
        "headings. The formulas' values are shown, and the printed ones are marked as misprints. The "
        "replication notes give the transformation that yields every one of them.",
    ),
    Note(
        "16Int ends a year before its printed date",
        "Table 5 gives December 2008, but the paper's numbers fit a sample that ends in December 2007. The "
        "reading countries_end chooses between them.",
    ),
    Note("Table 5 swaps two descriptions", "Those of 6FF and 10Ind. Here each stands beside its own label."),
]
GAPS = [
    Gap(
        "A slip in rounding",
        "The formula's value is rounded up in print, where it should be rounded down.",
        {"table": "1"},
    ),
    Gap(
        "Tu and Zhou's rule",
        "The rule here equals an independent program's to nine digits. The published Sharpe ratios are "
        "near, but come with smaller positions. No variant that was tried (other divisors, no clipping, "
        "unadjusted Sharpe ratios, the two-fund rule) gives them on all datasets, so the cause is unknown.",
        {"strategy": "TZ4"},
    ),
    Gap(
        "Ruin",
        "Sample mean-variance is levered so far that it loses nearly all its wealth, or more, in some "
        "months. Drifted weights are divided by what is left, so its turnover and its tails turn on the "
        "last digits of a few returns.",
        {"strategy": "MEAN"},
    ),
    Gap(
        "Smaller p-values in print",
        "The estimates match, and so do the p-values of the Sharpe ratios. But those of variances and "
        "certainty equivalents imply test statistics that are larger than ours by a fairly steady factor, "
        "as if the paper's stationary bootstrap spread too little. Two are near zero for variances that "
        "hardly differ.",
        {"metric": "p_variance|p_cer"},
    ),
    Gap(
        "The search for the 2-norm bound",
        "The last return has several peaks over the bound. Taking the highest trades more than the paper "
        "does; climbing to the nearest (norm_search: local) reproduces its turnover.",
        {"strategy": "MV_2norm"},
    ),
    Gap(
        "Close choices",
        "ICRET switches all its wealth on the last return, so a revised return can reverse a month's choice.",
        {"strategy": "ICRET.*"},
    ),
]
