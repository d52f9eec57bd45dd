"""That each paper's cells measure what their keys say, against its portfolios' stored returns."""

import numpy as np
import pytest

QUICK = {"datasets": ["10Ind"], "start": "1990-01", "end": "1996-12", "window": 60, "draws": 19}


def cells_of(run, paper, **key):
    rows = run.cells.query("paper == @paper and replicated.notna()")
    for name, wanted in key.items():
        rows = rows[rows[name].str.contains(wanted)]
    return dict(zip(rows["metric"], rows["replicated"], strict=True))


def test_kourtis2012(computed):
    run = computed(papers=["kourtis2012"], kourtis2012=QUICK | {"risk_aversion": 4})
    found, record = (
        cells_of(run, "kourtis2012", strategy="^LW_id$"),
        run.returns("kourtis2012", "10Ind", "LW_id"),
    )
    excess = record["gross"] - record["risk_free"]
    expected = [
        100 * excess.var(),
        100 * excess.mean() / excess.std(),
        100 * (excess.mean() - 2 * excess.var()),
        record["turnover"].mean(),
    ]
    assert [found[name] for name in ("variance", "sharpe", "cer", "turnover")] == pytest.approx(expected)
    assert cells_of(run, "kourtis2012", strategy="^GMV$", table="6")["p_variance"] == 1
    assert cells_of(run, "kourtis2012", strategy="1/N")["p_cer"] == 1


def test_kourtis2015(computed):
    run = computed(papers=["kourtis2015"], kourtis2015=QUICK | {"cost_bp": 70})
    found = cells_of(run, "kourtis2015", table="5", panel="C", strategy="^LW$")
    record = run.returns("kourtis2015", "10Ind", "Stable LW (2)")
    gross, net = (record[name] - record["risk_free"] for name in ("gross", "net"))
    expected = [12 * gross.mean(), 12 * gross.var(), 12**0.5 * net.mean() / net.std()]
    assert [found[name] for name in ("mean", "variance", "net_sharpe")] == pytest.approx(expected)
    assert record.attrs["cost"] == pytest.approx(0.007)
    np.testing.assert_allclose(
        1 + record["net"], (1 + record["gross"]) * (1 - 0.007 * record["turnover"].fillna(0))
    )
    stars = cells_of(run, "kourtis2015", table="5", panel="A", strategy="^ICR$")
    assert stars["p_net_sharpe"] < stars["p_sharpe"]
    naive = cells_of(run, "kourtis2015", table="5", strategy="1/N")["turnover"]
    assert cells_of(run, "kourtis2015", table="5", panel="B", strategy="^TP$")["turnover"] == pytest.approx(
        naive
    )
    assert found["turnover"] < naive


def test_the_market_of_3ff_gains_the_bill_rate_by_its_reading(computed):
    def naive(total):
        run = computed(
            papers=["kourtis2015"], kourtis2015=QUICK | {"datasets": ["3FF"], "total_market": total}
        )
        return run.returns("kourtis2015", "3FF", "1/N")

    total, excess = naive(True), naive(False)
    np.testing.assert_allclose(total["gross"] - excess["gross"], total["risk_free"] / 3)


def test_olivares2018(computed):
    run = computed(papers=["olivares2018"], olivares2018=QUICK | {"cost_bp": 70})
    found = cells_of(run, "olivares2018", panel="A", strategy="^MEANVAR_cons$")
    record = run.returns("olivares2018", "10Ind", "MEANVAR_cons (A)")
    net = record["net"]
    assert not record["risk_free"].any() and (record["gross"] - net).mean() > 0.005 * found["turnover"]
    expected = [net.mean() / net.std(), net.mean(), net.var(), net.min()]
    assert [found[name] for name in ("net_sharpe", "mean", "variance", "var_1pct")] == pytest.approx(expected)
    assert run.weights("olivares2018", "10Ind", "MEANVAR_cons (A)").min().min() > -1e-9
    assert run.returns("olivares2018", "10Ind", "MEANVAR (C)")["turnover"].max() <= 0.1 + 1e-9


def test_kirby2012(computed):
    lengths = {"holdout": 60, "initialisation": 24, "benchmark_window": 48, "effort": 0.02}
    fewer = {"datasets": ["10Ind"], "long_only": False, "tuning_costs_bp": [50], "prose_risk_aversions": []}
    run = computed(papers=["kirby2012"], kirby2012={"start": "1990-01", "end": "1996-12"} | lengths | fewer)
    found = cells_of(run, "kirby2012", table="1", panel="B", setting="adjust=full(?:;cost_bp=50|;[^c]|$)")
    record = run.returns("kirby2012", "10Ind", "UMVE, c = 50 bp, δ = 0")
    net, excess = record["net"], record["net"] - record["risk_free"]
    expected = [
        600 * record["turnover"].mean(),
        1200 * net.mean(),
        1200 * (net.mean() - 7.5 * net.var()),
        12**0.5 * excess.mean() / excess.std(),
    ]
    assert [found[name] for name in ("turnover", "mean", "cer", "net_sharpe")] == pytest.approx(expected)
    naive = cells_of(run, "kirby2012", strategy="1/N", setting="cost_bp=50")["net_sharpe"]
    assert len(net) == 24 and np.sign(0.5 - found["p_sharpe_vs_1n"]) == np.sign(found["net_sharpe"] - naive)
