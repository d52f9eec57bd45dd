# What waits for all the studies.


if job := PLAN.job("cells"):

    rule cells:
        """Gather the cells of all studies in one table."""
        input:
            studies=job.made_by("cells"),
            stamp=job.stamp,
        output:
            f"{RESULTS}/cells.parquet",
        log:
            job.log,
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=1000,
            runtime=10,
        params:
            title=title,
            job=job.name,
        message:
            "cells: {params.title}"
        shell:
            "run_job {params.job:q}"


if job := PLAN.job("figures"):

    rule figures_overview:
        """Draw the figures that rest on the scored cells."""
        input:
            cells=f"{RESULTS}/cells.parquet",
            stamp=job.stamp,
        output:
            with_captions(job.outputs),
        log:
            job.log,
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=2000,
            runtime=15,
        params:
            title=title,
            job=job.name,
        message:
            "figures: {params.title}"
        shell:
            "run_job {params.job:q}"


if job := PLAN.job("report"):

    rule pages:
        """Write the overview, the data page, cells.csv, the manifest and report.tex."""
        input:
            cells=f"{RESULTS}/cells.parquet",
            exhibits=job.made_by("tables", "figures", "page"),
            stamp=job.stamp,
        output:
            pages=[f"{REPORT}/index.html", f"{REPORT}/data.html"],
            cells=report(f"{REPORT}/cells.csv", caption="../report/cells.rst", category="overview"),
            summary=report(f"{REPORT}/summary.txt", caption="../report/summary.rst", category="overview"),
            claims=f"{REPORT}/claims.csv",
            manifest=f"{REPORT}/manifest.json",
            dictionary=[f"{REPORT}/series/README.md", f"{REPORT}/series/index.csv"],
            latex=f"{REPORT}/report.tex",
        log:
            job.log,
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=1000,
            runtime=10,
        params:
            title=title,
            job=job.name,
        message:
            "report: {params.title}"
        shell:
            "run_job {params.job:q}"


if job := PLAN.job("pdf"):

    rule pdf:
        """Compile the report, where pdflatex is installed."""
        input:
            latex=f"{REPORT}/report.tex",
            stamp=job.stamp,
        output:
            f"{REPORT}/report.pdf",
        log:
            job.log,
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=1000,
            runtime=10,
        params:
            title=title,
            job=job.name,
        message:
            "pdf: {params.title}"
        shell:
            "run_job {params.job:q}"
