# The plan of the run, how the rules look their jobs up in it, and what happens around them.

import shlex
import traceback

from snakemake.settings.types import DeploymentMethod
from snakemake.sourcecache import LocalSourceFile

from netfolio.errors import NetfolioError
from netfolio.pipeline.console import condense
from netfolio.pipeline.jobs import load_plan
from netfolio.pipeline.hooks import Session, check_targets, prepare, require_fetched, usable_cores
from netfolio.usercode import PACKAGE

# The options with which Snakemake reads the rules, but runs no job.
WITHOUT_JOBS = (
    *("lint", "list_rules", "list_target_rules", "print_compilation", "containerize", "export_cwl"),
    *("dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "unlock"),
    *("list_changes", "list_input_changes", "list_params_changes", "list_untracked", "list_conda_envs"),
    *("cleanup_metadata", "cleanup_shadow", "conda_cleanup_envs", "conda_create_envs_only"),
    *("container_cleanup_images", "delete_all_output", "delete_temp_output"),
)


def runs_no_job():
    """Snakemake tells a workflow its purpose only after reading it, so look at its parsed options."""
    for frame, _ in traceback.walk_stack(None):
        if frame.f_code.co_name == "args_to_api":
            options = vars(frame.f_locals["args"])
            only_reports = options.get("reporter") and not options.get("report_after_run")
            return bool(only_reports) or any(options.get(name) for name in WITHOUT_JOBS)
    return False


ENVIRONMENT = "../../envs/environment.yaml"
IN_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
DRY_RUN = workflow.output_settings.dryrun or runs_no_job()  # and so no login and no download
# A shell function, so that the rules' commands do not change when the folder is moved.
RUN_JOB = shlex.join(["python" if IN_CONDA else sys.executable, "-P", str(PACKAGE / "pipeline/run_job.py")])
# Large matrices are quicker to walk through on huge pages. glibc reads this only as a process starts.
HUGE_PAGES = 'export GLIBC_TUNABLES="${GLIBC_TUNABLES:-glibc.malloc.hugetlb=1}"'
shell.prefix('set -euo pipefail; run_job() {{ {HUGE_PAGES}; exec {RUN_JOB} "$@"; }}; ')


def plainly(action, *arguments, **options):
    """Show netfolio's own errors without a traceback."""
    try:
        return action(*arguments, **options)
    except NetfolioError as error:
        sys.exit(f"error: {error}")


def plan_run():
    # On a cluster each job parses this file again, and must not plan differently.
    if not workflow.is_main_process:
        return load_plan()
    if workflow.resource_settings.nodes in (None, 1) and "slots" not in workflow.global_resources:
        # More jobs than real cores would only slow the longest ones and multiply the memory.
        workflow.register_resource("slots", usable_cores())
    if not DRY_RUN and not workflow.output_settings.verbose:
        condense(logger)
    pins = Path(workflow.source_path(ENVIRONMENT)).read_text() if IN_CONDA else ""
    stated = workflow.config_settings.configfiles
    return plainly(prepare, config, files=stated, environment=pins, dry_run=DRY_RUN)


def build_dag(usual=workflow._build_dag):
    """Snakemake tells the targets only after it has read the rules, and has no public hook there."""
    plainly(check_targets, PLAN, workflow.dag_settings.targets, [rule.name for rule in workflow.rules])
    usual()


def made_by(stage):
    """The inputs of a cached file that a stage makes."""
    # Snakemake also asks about files that match a rule's pattern but are in no plan.
    return lambda wildcards: PLAN.jobs[wildcards.job].made_by(stage) if wildcards.job in PLAN.jobs else []


def files(job):
    """The inputs that no job makes. Their bytes are in the job's digest, so their times do not matter."""
    # Snakemake would take braces for a wildcard, and a dry run has downloaded nothing.
    return [ancient(path) for path in job.made_by("files") if "{" not in path and Path(path).exists()]


def fetched(wildcards):
    if not DRY_RUN:
        plainly(require_fetched, PLAN)
    return [path for job in PLAN.jobs.values() if job.stage in ("panel", "dataset") for path in files(job)]


def its_files(wildcards):
    return files(PLAN.jobs[wildcards.job]) if wildcards.job in PLAN.jobs else []


def longest_first(wildcards):
    return PLAN.jobs[wildcards.job].priority


def its_threads(wildcards):
    wanted = PLAN.jobs[wildcards.job].threads if wildcards.job in PLAN.jobs else 1
    return min(wanted, usable_cores()) if workflow.resource_settings.nodes in (None, 1) else wanted


def title(wildcards, output):
    """Since it takes ``output``, Snakemake does not rerun a job whose title alone has changed."""
    return PLAN.titles[output[0]]


def with_captions(outputs):
    """Flag each SVG for `snakemake --report`. `add_captions` completes the flags."""
    flagged = list(outputs)
    for index, path in enumerate(map(Path, outputs)):
        if path.suffix == ".svg":
            flagged[index] = report(str(path), category=path.stem.split("-")[0])
    return flagged


def add_captions():
    """Give each SVG the caption that its job writes.

    Snakemake would look for a caption given to `report` beside the rule, which in a module may be in git.
    """
    for output in (output for each in workflow.rules for output in each.output):
        path = Path(output)
        if path.suffix == ".svg" and path.is_relative_to(REPORT) and "report" in output.flags:
            caption = LocalSourceFile(str(Path(RESULTS, "captions", f"{path.stem}.rst").resolve()))
            output.flags["report"] = output.flags["report"]._replace(caption=caption)


PLAN = plan_run()
RESULTS, REPORT = f"results/{PLAN.name}", f"reports/{PLAN.name}"
SESSION = Session(PLAN)
if workflow.modifier.is_main_snakefile() and workflow.is_main_process:
    workflow._build_dag = build_dag
if not workflow.modifier.is_main_snakefile() and workflow.is_main_process and not DRY_RUN:
    plainly(SESSION.start)  # a module's handlers are never called


wildcard_constraints:
    job="[^/]+",


onstart:
    plainly(SESSION.start)
    if workflow.local_exec:
        # Its timers multiply with every finished job, until polling takes half a core.
        workflow.scheduler.job_rate_limiter = None
        if not IN_CONDA:
            SESSION.start_forking()


onsuccess:
    SESSION.succeeded()


onerror:
    SESSION.failed()
