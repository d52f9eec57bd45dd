"""The plan: every job of a run, as the rules and the workers see it."""

import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netfolio.files import atomic
from netfolio.recipe import Recipe

CACHE = "results/_cache"
STATE = Path(".snakemake/netfolio")
PLAN_FILE = STATE / "plan.pickle"


@dataclass(frozen=True)
class Job:
    """``stamp`` changes whenever the job must run again: with its code, its settings or its raw inputs.

    ``weight`` ranks the longest jobs first.
    """

    stage: str
    name: str
    title: str
    outputs: tuple[str, ...]
    inputs: tuple[str, ...]
    stamp: str
    task: bytes
    weight: int = 0

    def recipe(self) -> Recipe:
        """Kept pickled, since a worker needs only its own and some hold whole studies."""
        return pickle.loads(self.task)

    @property
    def log(self) -> Path:
        return Path(CACHE, "logs", self.stage, f"{self.name}.log")


@dataclass(frozen=True)
class Plan:
    name: str
    download_dir: str
    jobs: dict[tuple[str, str], Job]
    warnings: tuple[str, ...] = ()

    def of(self, stage: str) -> list[Job]:
        return [job for job in self.jobs.values() if job.stage == stage]

    @property
    def targets(self) -> list[str]:
        return [job.outputs[0] for stage in ("report", "pdf") for job in self.of(stage)]

    def lookup(self, stage: str, attribute: str) -> Any:
        """A function from a rule's wildcards to an attribute of its job."""

        def value(wildcards: Any) -> Any:
            job = self.jobs.get((stage, wildcards.job))
            # Snakemake also asks about files that match a rule's pattern but are in no plan.
            return [] if job is None else getattr(job, attribute)

        return value

    def save(self) -> None:
        with atomic(PLAN_FILE) as partial:
            partial.write_bytes(pickle.dumps(self))


def load_plan() -> Plan:
    """The plan of the run that is under way in this folder."""
    return pickle.loads(PLAN_FILE.read_bytes())
