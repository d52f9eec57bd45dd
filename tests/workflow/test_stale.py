"""No page outlives the results that it shows."""

import pytest

OWN = {"datasets": ["10Ind"], "strategies": ["volatility-timing"], "draws": 19}


@pytest.mark.slow
def test_damaged_or_outdated_files_are_rebuilt_or_withdrawn(project):
    run = project(papers=[], own=OWN)
    run.run()
    page, table, overview = (run.report / name for name in ("own.html", "cells.csv", "index.html"))
    before = {path: path.read_bytes() for path in (page, table, overview)}
    page.write_bytes(b"")
    table.write_bytes(before[table].replace(b"0.", b"1."))
    assert "Changed since it was written" in run.run()
    assert before == {path: path.read_bytes() for path in before}

    assert "Out of date until" in run.run("own", "--config", "own={cost_bp: 10}")
    assert "10 bp" in page.read_text() and "out of date" in overview.read_text() and not table.exists()
    run.run()
    assert before == {path: path.read_bytes() for path in before}

    assert "Add kirby2012 to papers" in run.run("--cores=1", "kirby2012", fails=True)
    assert "could not be had" in run.run("--cores=1", "fetch", fails=True)
    (run.folder / "run.yaml").write_text("seed: 1\nseed: 2\n")
    assert "seed is given twice" in run.run(fails=True)
