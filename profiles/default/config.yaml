# Snakemake applies this to every run.
cores: all
# The longest job first; the default scheduler starts a solver for each choice.
scheduler: greedy
# A killed run resumes by itself. netfolio holds a lock of its own, which ends with the process.
rerun-incomplete: true
nolock: true
# The reasons of the last jobs would list every table and figure.
quiet: [reason]
