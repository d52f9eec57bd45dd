# The walk forward.


rule kernels:
    """Compile the kernels once, for all the jobs that use them."""
    output:
        "results/_cache/kernels/{job}.txt",
    log:
        "results/_cache/logs/kernels/{job}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=1000,
        runtime=15,
    params:
        title=title,
    message:
        "kernels: {params.title}"
    shell:
        "run_job {wildcards.job:q}"


rule weights:
    """Form the portfolios of one family of strategies at every date."""
    input:
        returns=made_by("dataset"),
        compiled=made_by("kernels"),
        own_code_and_data=its_files,
    output:
        "results/_cache/weights/{job}.parquet",
    log:
        "results/_cache/logs/weights/{job}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    threads: its_threads
    resources:
        slots=1,
        mem_mb=4000,
        runtime=120,
    params:
        title=title,
    message:
        "weights: {params.title}"
    shell:
        "NETFOLIO_THREADS={threads} run_job {wildcards.job:q}"
