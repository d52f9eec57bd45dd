import numpy as np
import pytest

from netfolio.errors import ConfigError, DataError
from netfolio.estimators.momentum import momentum


def test_is_the_geometric_mean_without_the_latest_rows():
    returns = [[9.0, 9.0], [0.0, -1.001], [0.21, 0.5], [5.0, 5.0]]
    assert momentum(returns, window=3, skip=1) == pytest.approx([0.1, -1.0])
    assert momentum(returns, window=1, skip=0) == pytest.approx([5.0, 5.0])


def test_by_default_231_days_count():
    assert np.flatnonzero(momentum(np.eye(300))).tolist() == list(range(300 - 252, 300 - 21))


def test_bad_input_is_named():
    with pytest.raises(DataError, match="needs 252 returns, but there are 100"):
        momentum(np.zeros((100, 2)))
    with pytest.raises(ConfigError, match="cannot skip 12 of 12"):
        momentum(np.zeros((100, 2)), 12, 12)
