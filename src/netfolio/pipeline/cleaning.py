"""Which files each run uses, and the removal of those that none does."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from netfolio.errors import DataError
from netfolio.files import write_text
from netfolio.pipeline.jobs import CACHE, Job, Plan
from netfolio.pipeline.locking import lock

LISTING = "files.txt"
OUT_OF_DATE = """\
<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Out of date</title>
<h1>This page is out of date</h1>
<p>Results that it rests on have been rebuilt under other settings, data or code. To rebuild it, run
<code>snakemake</code> with the same config and no target.</p>
</html>
"""


def _listed(path: Path) -> set[str]:
    return set(path.read_text(encoding="utf-8").splitlines()) if path.is_file() else set()


def _write(plan: Plan, files: set[str]) -> None:
    write_text(Path("results", plan.name, LISTING), "".join(f"{name}\n" for name in sorted(files)))


def record(plan: Plan) -> None:
    """Before the jobs: until this run is whole, what the last one of its name wrote stays listed."""
    folder = Path("results", plan.name)
    earlier = _listed(folder / LISTING)
    listing = folder / "report-files.txt"  # of format 1
    if listing.is_file():
        weights = folder.glob(f"weights/*-{'[0-9a-f]' * 12}.parquet")
        earlier |= {*_listed(listing), *map(str, (listing, *weights)), f"reports/{plan.name}/report.pdf"}
    last = plan.job("report")
    if last and earlier != plan.files:
        Path(last.receipt).unlink(missing_ok=True)  # so that a run which stops short is finished later
    _write(plan, {name for name in earlier if not name.startswith(f"{CACHE}/")} | plan.files)


def remove_outdated(plan: Plan) -> None:
    """After the overview: remove what an earlier run of this name wrote and this one does not."""
    folders = [Path(top, plan.name).resolve() for top in ("results", "reports")]
    for path in map(Path, _listed(Path("results", plan.name, LISTING)) - plan.files):
        if any(map(path.resolve().is_relative_to, folders)) and path.is_file():
            path.unlink()
    _write(plan, plan.files)


def withdraw_after(job: Job, plan: Plan) -> None:
    """A job is about to write other results. What rests on its old ones would contradict them."""
    for later in plan.after(job):
        Path(later.receipt).unlink(missing_ok=True)
        for path in filter(Path.is_file, map(Path, later.outputs)):
            if path.suffix == ".html":
                write_text(path, OUT_OF_DATE)
            else:
                path.unlink(missing_ok=True)


def clean(dry_run: bool) -> Iterator[str]:
    """``netfolio clean``. Downloads, results and reports are never touched."""
    if not Path(CACHE).is_dir():
        yield f"There is no {CACHE} in this folder, so there is nothing to clean."
        return
    with lock("netfolio clean"):
        used = {name for listing in Path("results").glob(f"*/{LISTING}") for name in _listed(listing)}
        found = sorted(Path(CACHE).rglob("*"))
        unused = [path for path in found if not path.is_dir() and path.as_posix() not in used]
        megabytes = sum(path.lstat().st_size for path in unused) / 1e6
        if dry_run:
            yield from map(str, unused)
        else:
            try:
                for path in unused:
                    path.unlink()
            except OSError as error:
                raise DataError(
                    f"Could not remove {path}: {error.strerror}. Check its permissions."
                ) from error
            for folder in reversed(found):
                with suppress(OSError):
                    folder.rmdir()
    verb = "Would remove" if dry_run else "Removed"
    yield f"{verb} {len(unused):,} cached files that no run uses ({megabytes:,.1f} MB)."
