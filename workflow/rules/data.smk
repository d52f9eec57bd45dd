"""From files, downloads and stand-ins to datasets."""


if PLAN.of("fetch"):

    rule fetch:
        """Download a file of French's library that no data folder has."""
        output:
            PLAN.download_dir + "/{job}",
        log:
            CACHE + "/logs/fetch/{job}.log",
        wildcard_constraints:
            job="|".join(re.escape(job.name) for job in PLAN.of("fetch")),
        localrule: True
        priority: PLAN.lookup("fetch", "weight")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=1000,
            runtime=30,
        message:
            "fetch: {wildcards.job}"
        shell:
            "{PYTHON:q} {RUN_JOB:q} fetch {wildcards.job:q}"


rule panel:
    """Clean single stocks from CRSP, WRDS, daily bars or the simulator."""
    input:
        PLAN.lookup("panel", "inputs"),
    output:
        CACHE + "/panel/{job}.parquet",
    log:
        CACHE + "/logs/panel/{job}.log",
    priority: PLAN.lookup("panel", "weight")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=4000,
        runtime=240,
    params:
        stamp=PLAN.lookup("panel", "stamp"),
    message:
        "panel: {wildcards.job}"
    shell:
        "{PYTHON:q} {RUN_JOB:q} panel {wildcards.job:q}"


rule dataset:
    """Cut one sample of returns, with its provenance."""
    input:
        PLAN.lookup("dataset", "inputs"),
    output:
        CACHE + "/dataset/{job}.parquet",
    log:
        CACHE + "/logs/dataset/{job}.log",
    priority: PLAN.lookup("dataset", "weight")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=4000,
        runtime=30,
    params:
        stamp=PLAN.lookup("dataset", "stamp"),
    message:
        "dataset: {wildcards.job}"
    shell:
        "{PYTHON:q} {RUN_JOB:q} dataset {wildcards.job:q}"
