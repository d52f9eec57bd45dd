"""Numbers from several records or a whole market, against plain arithmetic."""

from statistics import fmean, stdev

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.inference.bootstrap import circular_blocks
from netfolio.inference.differences import Measure
from netfolio.inference.hac import gmm_sharpe_test, hac_test
from netfolio.inference.methods import compare
from netfolio.inference.multiple import confidence_set_p_values, sharpe_tests
from netfolio.study import statistics
from netfolio.study.standings import break_even_cost

DATES = pd.date_range("2001-03-31", periods=40, freq="ME")
RATES = pd.Series([0.001 * (row * row % 17) for row in range(40)], DATES)
BETTER = np.array([3, -1, 4, 1, -5, 9, 2, 6, -2, 3, 5, 8, -3, 2]) / 100
WORSE = np.array([2, -7, 1, 8, -2, 8, 1, -4, -5, 9, 0, 4, -6, 3]) / 100


def market(returns, window=1, year=12, **parts):
    frame = pd.DataFrame(returns)
    return Market(Dataset(frame.set_axis(DATES[: len(frame)]), year, **parts), Schedule(window))


def record(excess, year=12, turnover=0.0, end=40):
    """A record with these excess returns before costs, in the months up to row ``end``."""
    rates = RATES.iloc[end - len(excess) : end]
    ledger = pd.DataFrame({"gross": rates + excess, "exposure": 1.0, "turnover": turnover, "cost": np.nan})
    return Performance(market(np.zeros(end), year=year, risk_free=RATES), ledger, None, 0.0)


def sharpe(values):
    return fmean(values) / stdev(values)


def test_the_one_sided_p_value_is_small_when_the_record_beats_the_benchmark():
    ahead = statistics.p_value(record(BETTER), record(WORSE), "gmm", lags=2)
    assert ahead == approx(gmm_sharpe_test(BETTER, WORSE, 2).p_value) and ahead < 0.2
    assert statistics.p_value(record(WORSE), record(BETTER), "gmm", lags=2) == approx(1 - ahead)
    by_default = statistics.p_value(record(BETTER), record(WORSE), "gmm")
    assert by_default == approx(gmm_sharpe_test(BETTER, WORSE, 5).p_value)


@pytest.mark.parametrize("method", ["circular", "stationary", "prewhitened", "hac"])
def test_every_option_of_a_two_sided_p_value_reaches_the_test(method):
    pair = record(BETTER), record(WORSE), method
    found = statistics.p_value(*pair, of="cer", risk_aversion=20, block=2, draws=499, seed=7)
    assert found == approx(
        compare(BETTER[:, None], WORSE, Measure("cer", 20), method, block=2, draws=499, seed=7)[0].p_value
    )
    for options, measure in (({}, Measure("sharpe")), ({"of": "cer"}, Measure("cer", 3))):
        expected = compare(BETTER[:, None], WORSE, measure, method, block=5)[0].p_value
        assert statistics.p_value(*pair, **options) == approx(expected)


@pytest.mark.parametrize(("start", "end", "rival", "base"), [(2, 40, 2, 14), (0, 38, 0, 12)])
def test_records_are_compared_on_the_dates_that_both_have(start, end, rival, base):
    found = statistics.p_value(record(BETTER, end=end), record(WORSE[start:]), "gmm")
    shared = BETTER[2:], WORSE[rival:base]
    assert found == approx(gmm_sharpe_test(*shared, 5).p_value)


def test_the_gap_is_the_records_annual_sharpe_ratio_less_the_benchmarks():
    gap = statistics.sharpe_gap(record([0.01, 0.03, 0.05], 4), record([-0.02, 0.01, 0.04], 4))
    assert gap == approx(2 * (3 / 2 - 1 / 3))


def test_the_errors_of_the_leads_are_annualised_and_ranked():
    rivals = [BETTER, BETTER[::-1], WORSE + BETTER / 10]
    errors = sorted(hac_test(rival, WORSE, Measure("sharpe")).standard_error for rival in rivals)
    found = statistics.precision(record(WORSE, 4), *(record(rival, 4) for rival in rivals))
    assert found == approx(
        {"months": 42, "se_min": 2 * errors[0], "se_median": 2 * errors[1], "se_max": 2 * errors[2]}
    )


def test_many_ratios_are_named_by_position_and_counted_at_the_level():
    noise = np.random.default_rng(3).normal(0, 0.02, (36, 7))
    returns = 2 * noise[:, :1] + noise + [0.0, 0.02, -0.03, 0.009, 0.004, 0.03, 0.014]
    resamples = circular_blocks(36, 3, 99, 4)
    tests = sharpe_tests(returns[:, 1:], returns[:, 0], resamples)
    single, joint = dict(enumerate(tests.p_value, 1)), dict(enumerate(tests.adjusted_p_value, 1))
    kept = dict(enumerate(confidence_set_p_values(returns, resamples)))
    ahead = [i for i in range(1, 7) if sharpe(returns[:, i]) > sharpe(returns[:, 0])]
    assert 3 < len(ahead) < 6
    records = [record(column) for column in returns.T]
    # Each p-value serves as a level, so that every count is also taken at its boundary.
    for level in {0.001, *single.values(), *joint.values(), *kept.values()}:
        assert statistics.many_sharpe_ratios(*records, block=3, draws=99, seed=4, level=level) == approx(
            {
                **{f"single_{i}": p for i, p in single.items()},
                **{f"stepdown_{i}": p for i, p in joint.items()},
                **{f"set_{i}": p for i, p in kept.items()},
                "strategies": 6,
                "ahead": len(ahead),
                "ahead_singly": sum(single[i] <= level for i in ahead),
                "ahead_jointly": sum(joint[i] <= level for i in ahead),
                "in_set": sum(kept[i] > level for i in range(1, 7)),
            }
        )


def test_a_copy_of_the_benchmark_is_not_ahead_of_it():
    found = statistics.many_sharpe_ratios(record(WORSE), record(WORSE), block=2, draws=9, seed=0, level=0.05)
    assert (found["ahead"], found["in_set"]) == (0, 1)


def test_gains_are_relative_and_taken_pair_by_pair():
    records = [record([mean - 0.01, mean, mean + 0.01]) for mean in (0.05, 0.04, 0.06, 0.02, 0.03, 0.05)]
    assert statistics.gain_range(*records) == approx({"min": -0.4, "max": 2.0})


def test_the_break_even_cost_is_where_the_net_sharpe_ratios_meet():
    def net(excess, turnover, cost):
        rates = list(RATES.iloc[-14:])
        kept = [1 - cost * turnover] * 13 + [1]
        return sharpe([(1 + e + r) * k - 1 - r for e, r, k in zip(excess, rates, kept, strict=True)])

    busy, calm = record(BETTER, turnover=0.9), record(WORSE, turnover=0.2)
    cost = break_even_cost(busy, calm, 0.05)
    assert 0.01 < cost < 0.04 and net(BETTER, 0.9, cost) == approx(net(WORSE, 0.2, cost))
    assert break_even_cost(busy, calm, 1.001 * cost) == approx(cost)
    assert break_even_cost(busy, calm, 120 * cost) == approx(cost)
    assert break_even_cost(busy, calm, 0.999 * cost) == np.inf
    assert break_even_cost(calm, busy, 0.05) == 0
    assert break_even_cost(calm, calm, 0.05) == 0


@pytest.mark.parametrize("with_index", [False, True])
def test_the_four_factor_fit_is_least_squares_on_the_shared_dates(with_index):
    random = np.random.default_rng(0)
    factors, index = random.normal(0, 0.04, (37, 4)), random.normal(0.01, 0.04, 39)
    excess = random.normal(0.005, 0.01, 20)
    excess[:17] += factors[20:] @ [1.1, -0.4, 0.3, 0.7]
    design, target = np.column_stack([np.ones(17), factors[20:]]), excess[:17]
    if with_index:
        design[:, 1] = index[20:37] - RATES.to_numpy()[20:37]
    solver = np.linalg.pinv(design)
    residuals = target - design @ solver @ target
    kernel = np.array([[max(1 - abs(s - t) / 3, 0) for s in range(17)] for t in range(17)])
    expected = {"r_squared": 1 - sum(residuals**2) / sum((target - fmean(target)) ** 2)}
    for name, row in zip(["alpha", "beta_mkt", "beta_smb", "beta_hml", "beta_mom"], solver, strict=True):
        scale, scores = 12 if name == "alpha" else 1, row * residuals
        expected |= {name: scale * row @ target, f"se_{name}": scale * (scores @ kernel @ scores) ** 0.5}
    replacement = market(index, risk_free=RATES) if with_index else None
    found = statistics.four_factor_fit(record(excess), market(factors), replacement, lags=2)
    assert found == approx(expected)


def test_the_extent_is_that_of_the_whole_dataset():
    found = statistics.extent(market(np.zeros((15, 2)), window=4))
    assert found == {"n_assets": 2, "start_month": 3, "start_year": 2001, "end_month": 5, "end_year": 2002}


def test_the_moments_of_assets_leave_out_the_first_window():
    returns = {"A": [0.9, -0.8, 0.01, 0.03, 0.05], "B": [0.7, 0.6, 0.09, -0.06, -0.06]}
    quarterly = market(returns, window=2, year=4, risk_free=RATES)
    moments = statistics.asset_moments(quarterly)
    assert moments["mean"].to_dict() == approx({"A": 0.12, "B": -0.04})
    assert moments["volatility"].to_dict() == approx({"A": 0.04, "B": 0.03**0.5})
    assert statistics.asset_ranges(quarterly) == approx(
        {
            "asset_mean_min": -0.04,
            "asset_mean_max": 0.12,
            "asset_volatility_min": 0.04,
            "asset_volatility_max": 0.03**0.5,
        }
    )


def test_the_cost_quantile_is_of_members_on_the_dates_of_the_sample():
    costs = pd.DataFrame([[1, 5, 90], [70, 2, 10], [3, 20, 11], [50, 60, 80]], DATES[1:5]) / 1000
    members = pd.DataFrame([[1, 1, 0], [0, 1, 1], [1, 1, 1], [1, 1, 1]], DATES[1:5]).astype(bool)
    found = statistics.cost_quantile(market(np.zeros((4, 3)), costs=costs, universe=members), 0.25)
    assert found == approx((0.002 + 0.004 + 0.007) / 3)


def test_the_equivalent_forms_trade_from_equal_weights_on_the_last_window():
    spread = list(BETTER[4:] - WORSE[4:])
    variance = fmean(gap**2 for gap in spread) - fmean(spread) ** 2
    covariance = (
        fmean(spread * (BETTER[4:] + WORSE[4:]) / 2) - fmean(spread) * fmean(BETTER[4:] + WORSE[4:]) / 2
    )
    # Moving x from the second asset to the first costs 2 * 0.01 * x^2, so the best x is a ratio.
    moved = (fmean(spread) - 5 * covariance) / (5 * variance + 4 * 0.01)
    found = statistics.equivalent_forms(market({"A": BETTER, "B": WORSE}, window=10), 2, 0.01, 5)
    assert found["trade"] == approx(2 * abs(moved), rel=1e-4)
