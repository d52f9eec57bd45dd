"""``python -m benchmarks [CASE ...]``: each hot path beside its peer on one thread, and whole runs."""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path

from netfolio.files import write_text
from netfolio.pipeline.worker import THREAD_LIMITS

CASES = {
    "solve-1000": "large_scale:solve",
    "garch-1000": "large_scale:garch",
    "walk-forward": "walk_forward:without_costs",
    "walk-forward-costs": "walk_forward:with_costs",
    "cross-validation": "cross_validation:against_cvxpy",
    "bootstrap": "bootstrap:sharpe",
    "bootstrap-variance": "bootstrap:variance",
    "bootstrap-cer": "bootstrap:cer",
    "leaderboard": "leaderboard:measure",
    "plan-sweep": "planning:sweep",
    "umve-tuning": "umve_tuning:measure",
    "ledoit-wolf-full": "whole_runs:ledoit_wolf_full",
    "default-run": "whole_runs:default_run",
    "idle-run": "whole_runs:idle_run",
    "entering": "whole_runs:entering",
}
ON_REQUEST = {
    "cross-validation-daqp": "cross_validation:against_daqp",
    "no-data-run": "whole_runs:no_data_run",
    "umve-long-25": "umve_tuning:long_only",
}
RESULTS = Path("results/benchmarks.csv")


def main() -> int:
    """Rows of cases that are not run again stay in the file. Fails if any answers disagree."""
    known = CASES | ON_REQUEST
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("cases", nargs="*", help=f"from {', '.join(known)}")
    cases = parser.parse_args().cases or list(CASES)
    if unknown := set(cases) - set(known):
        parser.error(f"there is no case {min(unknown)}")
    os.environ.update(dict.fromkeys((*THREAD_LIMITS, "RAYON_NUM_THREADS"), "1"))
    earlier = RESULTS.read_text().splitlines()[1:] if RESULTS.exists() else []
    rows, agreed = {row.partition(",")[0]: row for row in earlier}, True
    for case in cases:
        module, function = known[case].split(":")
        found = getattr(import_module(f"benchmarks.{module}"), function)()
        peer = found.peer + " on stand-in data" * import_module("benchmarks.inputs").used_stand_ins()
        ratio, agrees = found.peer_seconds / found.seconds, found.max_gap <= found.allowed_gap
        rows[case] = (
            f"{case},{peer},{found.peer_seconds:.4g},{found.seconds:.4g},{ratio:.2f},{found.max_gap:.2g}"
        )
        print(rows[case] + f"  DISAGREES: the gap may be {found.allowed_gap:g}" * (not agrees), flush=True)
        write_text(RESULTS, "\n".join(["case,peer,peer_seconds,seconds,ratio,max_gap", *rows.values(), ""]))
        agreed &= agrees
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
