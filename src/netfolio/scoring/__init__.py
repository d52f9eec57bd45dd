"""Setting a run beside the papers: tolerances, verdicts, claims and causes. Nothing here draws."""
