# What people read.

REPORT = PLAN.of("report")[0]

for drawing in PLAN.of("figures"):

    rule:
        name:
            "figures_" + drawing.name.rpartition("-")[2]
        input:
            drawing.inputs,
        output:
            with_captions(drawing.outputs),
        log:
            str(drawing.log),
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=2000,
            runtime=15,
        params:
            stamp=drawing.stamp,
            job=drawing.name,
        message:
            "figures: {params.job}"
        shell:
            "run_job figures {params.job:q}"


rule pages:
    """Write the pages, the tables, cells.csv and the manifest."""
    input:
        REPORT.inputs,
    output:
        report(REPORT.outputs[0], caption="../report/summary.rst", category="overview"),
        report(REPORT.outputs[1], caption="../report/cells.rst", category="overview"),
        REPORT.outputs[2:],
    log:
        str(REPORT.log),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        slots=1,
        mem_mb=1000,
        runtime=10,
    params:
        stamp=REPORT.stamp,
        job=REPORT.name,
    message:
        "report: {params.job}"
    shell:
        "run_job report {params.job:q}"


for compiling in PLAN.of("pdf"):

    rule pdf:
        """Compile report.tex."""
        input:
            compiling.inputs,
        output:
            compiling.outputs,
        log:
            str(compiling.log),
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            slots=1,
            mem_mb=1000,
            runtime=10,
        params:
            stamp=compiling.stamp,
            job=compiling.name,
        message:
            "pdf: {params.job}"
        shell:
            "run_job pdf {params.job:q}"
