"""What the Snakemake rules run: the plan of jobs, and the tasks behind them."""
