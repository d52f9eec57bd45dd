"""The stage ``pdf``."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from netfolio.errors import NetfolioError
from netfolio.files import atomic


def compile_tex(folder: Path, scratch: Path) -> str:
    """Compile ``report.tex`` into ``scratch``, twice for the table of contents, and return TeX's log."""
    options = [
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        f"-output-directory={scratch.resolve()}",
    ]
    for draft in (["-draftmode"], []):
        done = subprocess.run(
            ["pdflatex", *options, *draft, "report.tex"],
            cwd=folder,
            env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode:
            cause = next(
                (line for line in done.stdout.splitlines() if line.startswith("!")), done.stdout[-200:]
            )
            raise NetfolioError(
                f"pdflatex could not compile {folder / 'report.tex'}: {cause} The HTML report is complete. "
                "Install the TeX packages that docs/replication-package.md lists, or set pdf: false."
            )
    return done.stdout


def run(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        compile_tex(folder, Path(scratch))
        with atomic(folder / "report.pdf") as partial:
            shutil.copyfile(Path(scratch, "report.pdf"), partial)
