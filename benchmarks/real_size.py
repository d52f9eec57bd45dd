"""``python -m benchmarks.real_size``: from a simulated export of CRSP's size to Ledoit and Wolf's page.

It uses no data folder. The stand-in for French's bill rate ends in March 2017, so the universe is chosen on
all 275 dates, and portfolios on the first 207.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

from netfolio.data.stocks.export import write_crsp
from netfolio.data.stocks.simulator import simulate
from netfolio.files import write_text

STOCKS = 7_850  # at a time; over the paper's 7,050 days, that is 55 million rows
LIMIT_MEGABYTES = 4_000
RESULTS = Path("results/real-size.csv")


def _command(step: str, arguments: list[str], folder: Path) -> str:
    """The wall and CPU seconds of a netfolio command, with all its jobs."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    environment = os.environ | {"NETFOLIO_OFFLINE": "1"}
    subprocess.run([sys.executable, "-m", "netfolio", *arguments], cwd=folder, env=environment, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return f"{step},{time.perf_counter() - start:.0f},{cpu:.0f},"


def _jobs(folder: Path) -> list[tuple[str, float, float]]:
    """The name, seconds and peak megabytes of each job, from its log."""
    found = []
    for log in sorted(folder.glob("results/**/*.log")):
        measured = re.search(r"seconds: (\S+)\nmegabytes: (\S+)", log.read_text(encoding="utf-8"))
        if measured:
            found.append((f"{log.parent.name}/{log.stem}", float(measured[1]), float(measured[2])))
    return found


def measure(export: Path, folder: Path, cores: int) -> bool:
    """Whether the page was built with every job under the limit."""
    config = {"name": "real-size", "papers": ["ledoit2024"], "stocks": {"files": [str(export)]}}
    write_text(folder / "run.yaml", yaml.safe_dump(config))
    run = ["run", f"--cores={cores}", "reports/real-size/ledoit2024.html", "--configfile", "run.yaml"]
    rows = [_command("file to page", run, folder), _command("check", ["check-crsp", str(export)], folder)]
    jobs = _jobs(folder)
    rows += [f"{name},{seconds:.0f},,{megabytes:.0f}" for name, seconds, megabytes in jobs]
    table = "\n".join(["step,seconds,cpu_seconds,megabytes", *rows, ""])
    write_text(RESULTS, table)
    print(table, end="")
    return max(megabytes for *_, megabytes in jobs) < LIMIT_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.real_size", description=__doc__)
    parser.add_argument("--export", type=Path, help="keep the export under this name, or use it if it exists")
    parser.add_argument("--cores", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        export = (arguments.export or Path(scratch, "simulated-dsf.csv")).resolve()
        if not export.exists():
            rows = write_crsp(simulate(STOCKS, "1995-01", "2022-12", 0), export, "ciz")
            print(f"{rows:,} simulated rows, {export.stat().st_size / 1e9:.1f} GB", flush=True)
        return 0 if measure(export, Path(scratch), arguments.cores) else 1


if __name__ == "__main__":
    sys.exit(main())
