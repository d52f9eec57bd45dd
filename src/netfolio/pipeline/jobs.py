"""The plan: every job of a run, as the rules and the workers see it."""

import io
import pickle
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

from netfolio.files import atomic
from netfolio.usercode import FILE_MODULE, address_of, load_attribute

CACHE = "results/_cache"
STATE = Path(".snakemake/netfolio")
PLAN_FILE = STATE / "plan.pickle"
JOBS = STATE / "jobs"


@dataclass(frozen=True, kw_only=True)
class Job:
    """``digest`` covers the job's settings, its code and the bytes of its inputs.

    ``inputs`` gives the stage that makes each, or ``files`` for those that no job makes. ``sources`` holds
    the checksums of those and of the code. A ``watched`` job runs code of the user's own, and lists in its
    ``receipt`` all that it read. ``priority`` ranks the longest jobs first, and
    ``threads`` is the most that it can use.
    """

    stage: str
    name: str
    title: str
    task: Any
    digest: str
    outputs: tuple[str, ...]
    inputs: Mapping[str, str]
    sources: Mapping[str, str]
    receipt: str
    watched: bool = False
    priority: int = 0
    threads: int = 1

    @property
    def cached(self) -> bool:
        """Whether its one output is named by the digest. Otherwise the receipt says what made the outputs."""
        return self.outputs[0].startswith(f"{CACHE}/")

    @property
    def log(self) -> str:
        return f"{CACHE}/logs/{self.stage}/{self.name}.log"

    @property
    def stamp(self) -> str:
        """An input that is newer than the outputs just when the receipt is out of date."""
        return str(STATE / "stamps" / self.name)

    def packed(self) -> "Job":
        return self if isinstance(self.task, bytes) else replace(self, task=_pickled(self.task))

    def made_by(self, *stages: str) -> list[str]:
        return [path for path, stage in self.inputs.items() if stage in stages]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """``kept`` are receipts that lead to cached files' names. ``lacking`` says what could not be had."""

    name: str
    studies: tuple[str, ...]
    jobs: dict[str, Job]
    kept: tuple[str, ...] = ()
    lacking: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()

    def job(self, stage: str, study: str = "") -> Job | None:
        """The job of a stage for one study, or for the whole run."""
        return self.jobs.get(job_name(self.name, stage, study))

    def outputs(self, study: str | None = None) -> list[str]:
        """What people open, of one study or of the whole run."""
        jobs = [job for job in self.jobs.values() if not job.cached]
        return [
            path for job in jobs if study is None or job is self.job(job.stage, study) for path in job.outputs
        ]

    @property
    def files(self) -> set[str]:
        """All that the run writes or needs under results/ and reports/."""
        return {
            *self.kept,
            *(path for job in self.jobs.values() for path in (*job.outputs, job.log, job.receipt)),
        }

    def after(self, job: Job) -> list[Job]:
        """The jobs that rest on what a job writes for people to open."""
        later, written = [], set(job.outputs)
        for other in self.jobs.values():  # each is entered after those that it needs
            if not other.cached and not written.isdisjoint(other.inputs):
                later.append(other)
                written.update(other.outputs)
        return later

    @cached_property
    def titles(self) -> dict[str, str]:
        return {path: job.title for job in self.jobs.values() for path in job.outputs}

    def packed(self) -> "Plan":
        """With its tasks pickled, so that it can be read without importing what they call."""
        return replace(self, jobs={name: job.packed() for name, job in self.jobs.items()})

    def save(self) -> None:
        """Each job has a file of its own, so that a worker's memory does not grow with the plan."""
        shutil.rmtree(JOBS, ignore_errors=True)
        for job in self.jobs.values():
            _write(JOBS / job.name, job.packed())
        outlines = {name: replace(job, task=None, sources={}) for name, job in self.jobs.items()}
        _write(PLAN_FILE, replace(self, jobs=outlines))


def _write(path: Path, value: object) -> None:
    with atomic(path) as partial:
        partial.write_bytes(pickle.dumps(value))


def job_name(run: str, stage: str, study: str) -> str:
    return f"{run}-{stage}-{study}".rstrip("-")


def _path(text: str) -> Path:
    return Path(text)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Path):  # its class has moved between versions of Python
            return _path, (str(value),)
        if isinstance(value, FunctionType | type) and value.__module__.startswith(FILE_MODULE):
            return load_attribute, address_of(value)
        return NotImplemented


def _pickled(task: Callable[..., None]) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(task)
    return stream.getvalue()


def load_job(name: str) -> Job:
    """A job of the run that is under way, with its task still pickled."""
    return pickle.loads((JOBS / name).read_bytes())


def load_plan() -> Plan:
    """The plan of the run that is under way in this folder."""
    return pickle.loads(PLAN_FILE.read_bytes())
