"""The pages that set runs side by side: a comparison and a sweep."""

from dataclasses import replace

import pandas as pd
import pytest

from netfolio.errors import ConfigError
from netfolio.pipeline.tasks import sweep
from netfolio.report.compare import compare_runs
from netfolio.report.sweep_page import Swept
from netfolio.scoring.run import write_run


def charged(run, cost_bp):
    setting = f"cost_bp={cost_bp}"
    rows = [replace(row, key=row.key._replace(setting=setting), declared=setting) for row in run.rows]
    return replace(
        run, config={"name": f"at{cost_bp}", "doe": {"cost_bp": cost_bp, "window": 120}}, rows=rows
    )


def test_a_comparison_matches_cells_across_costs_and_shows_what_moves(made, tmp_path, text_of):
    write_run(tmp_path / "a/cells.parquet", charged(made.run, 50))
    made.change(0, replicated=0.38)
    made.change(1, replicated=0.5, data="stand-in")
    made.change(2, replicated=0.3)
    made.about["claims"][0]["verdict"] = "suggestive"
    write_run(tmp_path / "b/cells.parquet", charged(made.run, 100))
    page = text_of(compare_runs([tmp_path / "a", tmp_path / "b"], tmp_path / "out.html").read_text())
    assert "| doe.cost_bp | at50 | 50 | at100 | 100" in page and "window" not in page
    assert "1 of the 1 shared claim changed verdict." in page
    assert "| MIN beats 1/N. | confirmed (1/1) | suggestive (1/1) | flips" in page
    assert "| sharpe (annual) | at100 | 3 | 2 | −0.060 | 1" in page
    assert (
        "MIN, cost_bp=50, sharpe | 0.60 | 0.50° | Table 1, 10Ind, 1/N, cost_bp=50, sharpe | 0.40 | 0.38"
        in page
    )
    assert "1 p-value across 5%" in page and "p_sharpe | 0.012 | 0.300" in page and "TAN" not in page


def test_runs_with_nothing_in_common_say_so_and_one_run_is_refused(made, tmp_path):
    write_run(tmp_path / "a/cells.parquet", made.run)
    other = replace(made.run, studies={"roe": made.about}, rows=[replace(made.run.rows[0], paper="roe")])
    write_run(tmp_path / "b/cells.parquet", other)
    page = compare_runs([tmp_path / "a", tmp_path / "b"], tmp_path / "out.html").read_text()
    assert "no cell in common" in page and "0 of the 0 shared claims" in page
    with pytest.raises(ConfigError, match="at least two"):
        compare_runs([tmp_path / "a"], tmp_path / "out.html")


def test_a_sweep_counts_verdicts_and_names_the_key_that_matters(made, tmp_path, text_of):
    claim = made.about["claims"][0]
    points = [Swept("doe", {"doe.cost": "0", "doe.window": "60"}, False, skipped="Too <short>.")]
    grid = [("0", "120", 0.3, "confirmed"), ("50", "60", 0.1, "suggestive"), ("50", "120", 0.1, "suggestive")]
    for at, (cost, window, effect, verdict) in enumerate(grid):
        claim |= {"verdict": verdict, "here": claim["here"] | {"effect": effect}, "no_difference": True}
        write_run(tmp_path / str(at), made.run)
        points.append(
            Swept("doe", {"doe.cost": cost, "doe.window": window}, at == 0, str(tmp_path / str(at)))
        )
    keys = ["doe.cost", "doe.window"]
    sweep.run(points, keys, titles={"doe": "Doe"}, fixed={"doe": ["draws: 9"]}, menu={}, folder=tmp_path)
    source = (tmp_path / "sweep.html").read_text()
    page = text_of(source)
    assert "3 in all, with 1 more skipped." in page and "In 3 settings some strategy is undefined" in page
    assert "| MIN beats 1/N. | 3 | 33% | 67% | 0% | 0% | 0% | 0% | cost (100%)" in page
    assert "1 setting skipped. Too <short>. | Setting | doe.cost: 0; doe.window: 60" in page
    assert "the default in draws: 9." in page and "A claim of no significant difference is judged" in page
    assert source.count("data:image/svg+xml") == 2
    assert pd.read_csv(tmp_path / "sweep-claims.csv")[[*keys, "effect"]].to_numpy().tolist() == [
        [0, 120, 0.3], [50, 60, 0.1], [50, 120, 0.1]
    ]  # fmt: skip
    assert len(pd.read_csv(tmp_path / "sweep.csv")) == 15
