# The walk forward.


rule kernels:
    """Compile the kernels once, for all the jobs that use them."""
    output:
        "results/_cache/kernels/{job}.txt",
    log:
        "results/_cache/logs/kernels/{job}.log",
    priority: PLAN.lookup("kernels", "weight")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=1000,
        runtime=15,
    params:
        stamp=PLAN.lookup("kernels", "stamp"),
    message:
        "kernels: {wildcards.job}"
    shell:
        "run_job kernels {wildcards.job:q}"


rule weights:
    """Form the portfolios of one family of strategies at every date."""
    input:
        PLAN.lookup("weights", "inputs"),
    output:
        "results/_cache/weights/{job}.parquet",
    log:
        "results/_cache/logs/weights/{job}.log",
    priority: PLAN.lookup("weights", "weight")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=4000,
        runtime=120,
    params:
        stamp=PLAN.lookup("weights", "stamp"),
    message:
        "weights: {wildcards.job}"
    shell:
        "run_job weights {wildcards.job:q}"
