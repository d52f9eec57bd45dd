# From files, downloads and stand-ins to datasets.


rule fetch:
    """Only download what is missing. That is done before any job, since digests cover the inputs' bytes."""
    input:
        fetched,
    localrule: True
    message:
        "the inputs"


rule panel:
    """Clean single stocks from CRSP, WRDS, daily bars or the simulator."""
    input:
        stocks=its_files,
    output:
        "results/_cache/panel/{job}.parquet",
    log:
        "results/_cache/logs/panel/{job}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    threads: its_threads
    resources:
        slots=1,
        mem_mb=4000,
        runtime=240,
    params:
        title=title,
    message:
        "panel: {params.title}"
    shell:
        "NETFOLIO_THREADS={threads} run_job {wildcards.job:q}"


rule dataset:
    """Cut one sample of returns, with its provenance."""
    input:
        returns=its_files,
        stocks=made_by("panel"),
    output:
        "results/_cache/dataset/{job}.parquet",
    log:
        "results/_cache/logs/dataset/{job}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    threads: its_threads
    resources:
        slots=1,
        mem_mb=4000,
        runtime=30,
    params:
        title=title,
    message:
        "dataset: {params.title}"
    shell:
        "NETFOLIO_THREADS={threads} run_job {wildcards.job:q}"
