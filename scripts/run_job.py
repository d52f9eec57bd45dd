"""What every rule runs: ``run_job.py STAGE JOB``."""

import sys

from netfolio.pipeline.worker import run_job

sys.exit(run_job(*sys.argv[1:]))
