# Rebuild the papers: snakemake --cores 8. The workflow is in workflow/, and docs/architecture.md explains it.

workflow.include("workflow/Snakefile", overwrite_default_target=True)
