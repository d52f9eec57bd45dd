# Each paper, question or own study has its own chain, from its numbers to its page.

for study in PLAN.studies:
    if job := PLAN.job("cells", study):

        rule:
            """Set each number beside the published one, judge the claims, and hand out the portfolios."""
            name:
                f"cells_{study}"
            input:
                numbers=job.made_by("inference"),
                records=job.made_by("dataset", "weights", "performance"),
                published=files(job),
                stamp=job.stamp,
            output:
                cells=f"{RESULTS}/cells/{study}.parquet",
                returns=f"{RESULTS}/returns/{study}.parquet",
                weights=job.outputs[2:],
            log:
                job.log,
            conda:
                ENVIRONMENT
            threads: 1
            resources:
                slots=1,
                mem_mb=2000,
                runtime=10,
            params:
                title=title,
                job=job.name,
            message:
                "cells: {params.title}"
            shell:
                "run_job {params.job:q}"

    if job := PLAN.job("tables", study):

        rule:
            """Write reports/<name>/tables/<study>-<number>.tex and .csv."""
            name:
                f"tables_{study}"
            input:
                cells=f"{RESULTS}/cells/{study}.parquet",
                stamp=job.stamp,
            output:
                job.outputs,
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
                "tables: {params.title}"
            shell:
                "run_job {params.job:q}"

    if job := PLAN.job("figures", study):

        rule:
            """Draw reports/<name>/figures/<study>-<number>.svg and .pdf."""
            name:
                f"figures_{study}"
            input:
                numbers=job.made_by("inference"),
                records=job.made_by("dataset", "weights", "performance"),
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

    if job := PLAN.job("page", study):

        rule:
            """Write the study's page."""
            name:
                f"page_{study}"
            input:
                cells=job.made_by("cells"),
                tables=job.made_by("tables"),
                figures=job.made_by("figures"),
                stamp=job.stamp,
            output:
                f"{REPORT}/{study}.html",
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
                "page: {params.title}"
            shell:
                "run_job {params.job:q}"

    if study not in (
        "all",
        "fetch",
        "panel",
        "dataset",
        "kernels",
        "weights",
        "performance",
        "inference",
        "cells",
        "pages",
        "point",
    ):

        rule:
            """All of one study, as in `snakemake kourtis2015`."""
            name:
                study
            input:
                PLAN.outputs(study),
            message:
                f"all of {study}"
