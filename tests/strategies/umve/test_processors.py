"""The search takes one path for one seed, whatever the processor."""

import os
import platform
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from netfolio import run_backtest

OLDER = {
    "NUMBA_CPU_NAME": "sandybridge",
    "NUMBA_CPU_FEATURES": "+avx",
    "OPENBLAS_CORETYPE": "Sandybridge",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 AVX2 FMA3",
}
STRATEGIES = ["umve", "umve-long", "umve-full(smoothing=fitted)"]
SCRIPT = f"""
import pandas as pd, netfolio
result = netfolio.run_backtest(pd.read_pickle("returns"), {STRATEGIES}, window=80, cost=0.005)
pd.to_pickle((result.chosen, result.returns), "result")
"""


@pytest.mark.slow
def test_built_for_an_older_processor_it_chooses_the_very_same_parameters(simulated, tmp_path):
    returns = simulated(120, 7)
    returns.to_pickle(tmp_path / "returns")
    older = OLDER if platform.machine() == "x86_64" else {"NUMBA_CPU_NAME": "generic"}
    environment = os.environ | older | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, check=True)
    chosen, earned = pd.read_pickle(tmp_path / "result")
    here = run_backtest(returns, STRATEGIES, window=80, cost=0.005)
    for name in STRATEGIES:
        pd.testing.assert_frame_equal(here.chosen[name], chosen[name], check_exact=True)
    np.testing.assert_allclose(here.returns, earned, rtol=0, atol=1e-9)


def test_another_seed_takes_another_path_to_nearly_the_same_height(simulated):
    """On a history as long as the paper's. A short one has narrow peaks, which a seed may miss."""
    first, second = run_backtest(
        simulated(364), ["umve", "umve(seed=1)"], window=360, cost=0.005
    ).chosen.values()
    assert not first["psi"].equals(second["psi"])
    np.testing.assert_allclose(12 * first["objective"], 12 * second["objective"], atol=1e-3)
