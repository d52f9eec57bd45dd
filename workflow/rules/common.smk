# The checked config, the plan made from it, and what happens before and after the jobs.

import re
import shlex
import sys

from netfolio.errors import NetfolioError
from netfolio.pipeline.jobs import load_plan
from netfolio.pipeline.session import Session, discard_damaged, usable_cores

# A shell function, so that the rules' commands, and with them the cache, survive a move of the folder.
RUN_JOB = shlex.join([sys.executable, str(Path(workflow.basedir, "scripts", "run_job.py"))])
shell.prefix('set -euo pipefail; run_job() {{ exec {RUN_JOB} "$@"; }}; ')
ENVIRONMENT = str(Path(workflow.basedir, "envs/environment.yaml"))


def plainly(action, *arguments):
    """Show netfolio's own errors without a traceback."""
    try:
        return action(*arguments)
    except NetfolioError as error:
        sys.exit(f"error: {error}")


def plan_run():
    # On a cluster each job parses this file again, and must not plan differently.
    if not workflow.is_main_process:
        return load_plan()
    from netfolio.pipeline.planning import make_plan

    plan = plainly(make_plan, config)
    discard_damaged(plan)
    if workflow.resource_settings.nodes in (None, 1) and "slots" not in workflow.global_resources:
        # More jobs than real cores would only slow the longest ones and multiply the memory.
        workflow.register_resource("slots", usable_cores())
    return plan


def with_captions(outputs):
    """Flag each SVG for `snakemake --report`, with the caption that its job writes."""
    folder = Path("results", PLAN.name, "captions").resolve()
    flagged = list(outputs)
    for index, path in enumerate(map(Path, outputs)):
        if path.suffix == ".svg":
            caption, study = str(folder / f"{path.stem}.rst"), path.stem.split("-")[0]
            flagged[index] = report(str(path), caption=caption, category=study)
    return flagged


PLAN = plan_run()
SESSION = Session(PLAN)


wildcard_constraints:
    job="[^/]+",


onstart:
    plainly(SESSION.start)


onsuccess:
    SESSION.succeeded()


onerror:
    SESSION.failed()
