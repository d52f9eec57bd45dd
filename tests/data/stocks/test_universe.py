"""The shortcut for the correlation rule, against the paper's own procedure."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from netfolio.data.stocks.universe import select


def plain_selection(returns, mean_size, last_size, count, limit):
    left = list(range(len(returns)))
    while (correlation := np.triu(np.atleast_2d(np.corrcoef(returns[left])), 1)).max() > limit:
        pair = np.unravel_index(correlation.argmax(), correlation.shape)
        left.remove(min((left[at] for at in pair), key=last_size.__getitem__))
    return sorted(left, key=lambda stock: -mean_size[stock])[:count]


@given(st.integers(0, 2**32), st.integers(1, 30), st.integers(2, 40))
def test_selection_equals_correlating_the_whole_market(seed, count, clusters):
    random = np.random.default_rng(seed)
    returns = random.normal(size=(clusters, 30))[random.integers(clusters, size=70)]
    returns += random.normal(0, 0.22, returns.shape)
    mean_size = random.lognormal(size=70)
    last_size = mean_size * random.lognormal(0, 0.5, 70)
    chosen = select(returns, np.zeros(30), np.arange(70), mean_size, last_size, count, 0.95)
    assert chosen.tolist() == plain_selection(returns, mean_size, last_size, count, 0.95)
