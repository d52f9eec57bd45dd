# From weights to the table of all results.

CELLS = PLAN.of("cells")[0]


rule performance:
    """Keep the ledgers of a study's portfolios."""
    input:
        PLAN.lookup("performance", "inputs"),
    output:
        "results/_cache/performance/{job}.parquet",
    log:
        "results/_cache/logs/performance/{job}.log",
    priority: PLAN.lookup("performance", "weight")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=2000,
        runtime=30,
    params:
        stamp=PLAN.lookup("performance", "stamp"),
    message:
        "performance: {wildcards.job}"
    shell:
        "run_job performance {wildcards.job:q}"


rule inference:
    """Charge costs, take measures and run the tests."""
    input:
        PLAN.lookup("inference", "inputs"),
    output:
        "results/_cache/inference/{job}.parquet",
    log:
        "results/_cache/logs/inference/{job}.log",
    priority: PLAN.lookup("inference", "weight")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=2000,
        runtime=60,
    params:
        stamp=PLAN.lookup("inference", "stamp"),
    message:
        "inference: {wildcards.job}"
    shell:
        "run_job inference {wildcards.job:q}"


rule cells:
    """Set each number beside the published one, and judge the claims."""
    input:
        CELLS.inputs,
    output:
        CELLS.outputs,
    log:
        str(CELLS.log),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=1000,
        runtime=10,
    params:
        stamp=CELLS.stamp,
        job=CELLS.name,
    message:
        "cells: {params.job}"
    shell:
        "run_job cells {params.job:q}"
