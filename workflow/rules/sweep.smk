# A grid of settings, on the same datasets and weights as any other run.


rule point:
    """Keep the accounts, take the measures and judge the claims of one study under one setting."""
    input:
        returns=made_by("dataset"),
        weights=made_by("weights"),
        published=its_files,
    output:
        "results/_cache/point/{job}.parquet",
    log:
        "results/_cache/logs/point/{job}.log",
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
        "point: {params.title}"
    shell:
        "run_job {wildcards.job:q}"


if job := PLAN.job("sweep"):

    rule sweep:
        """Gather all settings on one page and in two tables."""
        input:
            settings=job.made_by("point"),
            stamp=job.stamp,
        output:
            page=f"{REPORT}/sweep.html",
            cells=f"{REPORT}/sweep.csv",
            claims=f"{REPORT}/sweep-claims.csv",
        log:
            job.log,
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=2000,
            runtime=30,
        params:
            title=title,
            job=job.name,
        message:
            "sweep: {params.title}"
        shell:
            "run_job {params.job:q}"
