"""First downloads, from a mirror on loopback."""

import os
import signal

import numpy as np
import pandas as pd
import yaml

from netfolio.data.stocks import public

OWN = {"datasets": ["10Ind"], "start": "2000-01", "strategies": ["ledoit-wolf"], "draws": 99}
CELLS = "results/default/cells/own.parquet"


def test_a_failed_download_is_told_before_the_jobs_and_gives_way_to_a_later_one(
    project, mirror, zipped, simulated, french_text
):
    run = project(papers=[], own=OWN)
    run.go_online(mirror)
    refusal = run.run("--config", "stand_ins=false", fails=True)
    assert "stand_ins is false" in refusal and "404" in refusal and mirror.url in refusal
    output = run.run(CELLS)
    assert output.index("404") < output.index("Job 1 of")
    assert set(pd.read_parquet(run.folder / CELLS)["data"]) == {"stand-in"}
    for name in ("10_Industry_Portfolios", "F-F_Research_Data_Factors"):  # four columns serve as factors too
        mirror.files[f"/french/ftp/{name}_CSV.zip"] = zipped(french_text(simulated()))
    mirror.faults.append("half")
    run.run("fetch")
    asked = len(mirror.paths)
    run.run()
    assert set(run.cells.query("paper == 'own'")["data"]) == {"original"} and len(mirror.paths) == asked
    assert "10Ind: 2000-01 to 2007-12, tested from 2005-01." in (run.report / "own.html").read_text()


def bars(seed):
    random, days = np.random.default_rng(seed), pd.bdate_range("1995-01-02", "2000-12-29")
    close = 50 * np.exp(random.normal(0.0003, 0.015, len(days)).cumsum())
    columns = {
        "Open": close * 0.999,
        "High": close * 1.01,
        "Low": close * 0.99,
        "Close": close,
        "Adj Close": close,
    }
    return pd.DataFrame(columns, days.rename("Date")).assign(Volume=1000 * (seed + 1)).to_csv().encode()


def test_real_stocks_run_to_a_report_after_a_kill_half_way(project, mirror, root):
    config = yaml.safe_load((root / "config/real-stocks.yaml").read_text())
    tickers = [f"T{number}" for number in range(20)]
    for number, ticker in enumerate(tickers):
        mirror.files[f"/archive/{public.REPOSITORY}/{public.COMMIT}/{ticker}.csv"] = bars(number)
    config["stocks"]["tickers"] = tickers
    small = {"end": "2000-12", "estimators": ["NL"], "penalties": [0]}
    run = project(**config | {"papers": ["ledoit2024"], "ledoit2024": small})
    run.go_online(mirror)
    mirror.faults.extend([None] * 10 + [5.0] * 6)
    with run.start() as process:
        assert any("Yahoo" in line for line in process.stdout)
        assert any("8 of 20 tickers done" in line for line in process.stdout)
        os.killpg(process.pid, signal.SIGKILL)
    kept = len(list(run.folder.glob("data/downloads/stocks/*.csv")))
    mirror.faults.clear()
    assert 8 <= kept < 20 and f"bars of {20 - kept} tickers" in run.run()
    assert "survivors" in (run.report / "ledoit2024.html").read_text()
