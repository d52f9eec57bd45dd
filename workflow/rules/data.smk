# From files, downloads and stand-ins to datasets.


if PLAN.of("fetch"):

    rule fetch:
        """Download a file of French's library that no data folder has."""
        output:
            str(Path(PLAN.download_dir, "{job}")),
        log:
            "results/_cache/logs/fetch/{job}.log",
        wildcard_constraints:
            job="|".join(re.escape(job.name) for job in PLAN.of("fetch")),
        priority: PLAN.lookup("fetch", "weight")
        localrule: True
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
            "run_job fetch {wildcards.job:q}"


rule panel:
    """Clean single stocks from CRSP, WRDS, daily bars or the simulator."""
    input:
        PLAN.lookup("panel", "inputs"),
    output:
        "results/_cache/panel/{job}.parquet",
    log:
        "results/_cache/logs/panel/{job}.log",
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
        "run_job panel {wildcards.job:q}"


rule dataset:
    """Cut one sample of returns, with its provenance."""
    input:
        PLAN.lookup("dataset", "inputs"),
    output:
        "results/_cache/dataset/{job}.parquet",
    log:
        "results/_cache/logs/dataset/{job}.log",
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
        "run_job dataset {wildcards.job:q}"
