import numpy as np
import pandas as pd
import pytest

from netfolio.errors import StrategyError
from netfolio.strategies.shadow import Shadows
from netfolio.strategies.window import Window

DATES = pd.bdate_range("2020-01-01", periods=3)


def window(returns, assets, end, holding_periods=1):
    returns = np.array([returns])
    return Window(
        returns,
        None,
        pd.Index(assets),
        lambda: DATES[: end + 1],
        1 + returns[0],
        holding_periods=holding_periods,
    )


@pytest.fixture
def shadows():
    return Shadows(DATES[0], pd.Index(["A", "B"]), np.array([[0.5, 0.5]]), np.array([0.01, 0.02]))


def test_a_leaver_earns_the_mean_return_and_is_sold_at_its_last_cost(shadows):
    second = window([0.1, -0.3], ["B", "C"], 1)
    assert shadows.precede(second)
    assert shadows.hold(second)[0] == pytest.approx([0.55, 0])
    shadows.trade(np.array([[0.5, 0.5]]), np.array([0.02, 0.04]))
    assert not shadows.precede(second)
    shadows.hold(window([0.0, 0.0], ["B", "C"], 2))
    assert np.ravel(shadows.returns) == pytest.approx([0, -(0.45 * 0.01 + 0.05 * 0.02 + 0.5 * 0.04)])


def test_a_window_shorter_than_the_holding_period_is_refused(shadows):
    with pytest.raises(StrategyError, match="at least one holding period, 2 rows"):
        shadows.hold(window([0.0, 0.0], ["A", "B"], 2, holding_periods=2))
