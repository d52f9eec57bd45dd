"""``netfolio run``: the workflow, from any folder."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from netfolio.usercode import PACKAGE


def workflow_root() -> Path:
    """The folder with the Snakefile: inside an installed package, or at the top of a checkout."""
    return PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]


def _shipped(argument: str) -> str:
    """A shipped config or profile may be named as in a checkout, unless this folder has its own."""
    option, equals, value = argument.partition("=") if argument.startswith("--") else ("", "", argument)
    if (
        value.startswith(("config/", "profiles/"))
        and not Path(value).exists()
        and (workflow_root() / value).exists()
    ):
        return f"{option}{equals}{workflow_root() / value}"
    return argument


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    root = workflow_root()
    options = [f"--snakefile={root / 'Snakefile'}", f"--workflow-profile={root / 'profiles/default'}"]
    return [sys.executable, "-m", "snakemake", *options, *map(_shipped, arguments)]


def run(arguments: Sequence[str]) -> NoReturn:
    """Snakemake takes this process over, so signals reach it."""
    os.execv(sys.executable, snakemake_command(arguments))
