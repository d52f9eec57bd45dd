"""What every rule runs: ``run_job.py STAGE JOB``."""

from netfolio.pipeline.worker import main

main()
