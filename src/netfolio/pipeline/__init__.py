"""From a config to a plan of jobs, and the work of each job."""
