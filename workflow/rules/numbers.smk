# From weights to every number of a study.


rule performance:
    """Keep the ledgers of a study's portfolios."""
    input:
        returns=made_by("dataset"),
        weights=made_by("weights"),
    output:
        "results/_cache/performance/{job}.parquet",
    log:
        "results/_cache/logs/performance/{job}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=2000,
        runtime=30,
    params:
        title=title,
    message:
        "performance: {params.title}"
    shell:
        "run_job {wildcards.job:q}"


rule inference:
    """Charge costs, take measures and run the tests."""
    input:
        returns=made_by("dataset"),
        weights=made_by("weights"),
        ledgers=made_by("performance"),
    output:
        "results/_cache/inference/{job}.parquet",
    log:
        "results/_cache/logs/inference/{job}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=2000,
        runtime=60,
    params:
        title=title,
    message:
        "inference: {params.title}"
    shell:
        "run_job {wildcards.job:q}"
