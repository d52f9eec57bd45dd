"""One line a job on the terminal. Snakemake's log file keeps all that it says, and so does ``--verbose``."""

import logging
import sys

UNSAID_EVENTS = ("job_started", "job_finished", "progress", "workflow_started", "resources_info")
UNSAID_WORDS = ("Select jobs to execute", "Execute ", "Activating conda environment", "Job stats")


class Progress(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self._started, self._total = 0, 0

    def filter(self, record: logging.LogRecord) -> bool:
        facts = vars(record)
        event = str(getattr(facts.get("event"), "value", ""))
        self._total = facts.get("stats", {}).get("total", self._total)
        if event == "job_info":
            self._started += 1
            words = " ".join((facts["rule_msg"] or facts["rule_name"]).split())
            print(f"Job {self._started} of {self._total}: {words}", file=sys.stderr, flush=True)
            return False
        return event not in UNSAID_EVENTS and not str(record.msg).startswith(UNSAID_WORDS)


def condense(logger: logging.Logger) -> None:
    for handler in logger.handlers:
        if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler):
            handler.addFilter(Progress())
