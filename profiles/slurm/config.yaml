# snakemake --profile profiles/slurm
# Each rule declares its threads, memory and run time. The folder must be shared with the nodes.
executor: slurm
jobs: 64
latency-wait: 30
# Where the cluster needs them:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
