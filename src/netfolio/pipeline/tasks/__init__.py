"""One module a stage, so that a stage reruns only when code that it uses has changed."""

TITLE_VARIABLE = "NETFOLIO_JOB"  # holds the job's title, which is no part of its digest
