"""The registry in which a run's jobs are entered, each under the digest of all that determines its result."""

import re
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from netfolio.pipeline.checksums import Checksums
from netfolio.pipeline.code import source_files
from netfolio.pipeline.jobs import CACHE, Job, job_name
from netfolio.pipeline.receipts import LIBRARIES, changed_since, read_receipt, receipt_of
from netfolio.values import digest, substituted

Task = Callable[..., None]


def slug(*words: str) -> str:
    """Words that are safe in a file's name, in a shell and as a Snakemake target."""
    return "-".join(re.sub(r"[^A-Za-z0-9]+", "-", word).strip("-")[:48] or "x" for word in words)


class Registry:
    """``environment`` tells apart the libraries with which jobs run, if they are not this process's."""

    def __init__(self, run: str, environment: str = "") -> None:
        self.run, self.checksums = run, Checksums()
        self.jobs: dict[str, Job] = {}
        self.kept: list[str] = []
        self._makers: dict[str, Job] = {}
        self._names: dict[str, str] = {}
        self._libraries = environment or [version(name) for name in LIBRARIES]

    def _facts(
        self, task: Task, inputs: Iterable[str], code: Iterable[object], movable: bool = False
    ) -> dict[str, Any]:
        """``code`` holds the functions that the task calls, beyond those that its own module imports."""
        own, others = source_files([getattr(task, "func", task), *code])
        makers = {path: self._makers.get(path) for path in sorted({*inputs, *others})}
        sources = {
            path: self.checksums[path] for path in (*own, *(p for p, job in makers.items() if not job))
        }
        upstream = [job.digest for job in makers.values() if job and job.stage != "kernels"]
        described, contents = task, list(sources.values())
        if movable:
            by_content = {path: (Path(path).name, sources[path]) for path in inputs if path in sources}
            described = substituted(
                task, lambda part: by_content.get(part, part) if type(part) is str else part
            )
            contents = sorted(contents)
        return {
            "task": task,
            "digest": digest(described, contents, upstream, self._libraries),
            "inputs": {path: job.stage if job else "files" for path, job in makers.items()},
            "sources": sources,
            "watched": bool(others),
        }

    def _enter(self, job: Job) -> Job:
        self._makers |= dict.fromkeys(job.outputs, job)
        return self.jobs.setdefault(job.name, job)

    def cached(
        self,
        stage: str,
        task: Task,
        *,
        words: Sequence[str],
        title: str,
        inputs: Iterable[str] = (),
        code: Iterable[object] = (),
        priority: int = 0,
        suffix: str = "parquet",
        threads: int = 1,
        movable: bool = False,
    ) -> str:
        """Enter a task that writes one file to its argument ``path``, and return the name of that file.

        A ``movable`` task names each of its inputs, and its result does not depend on their folders.
        """
        facts = self._facts(task, list(inputs), code, movable)
        while True:
            receipt = receipt_of(facts["digest"])
            changed = facts["watched"] and changed_since(read_receipt(receipt)["read"], self.checksums)
            if not changed:
                break
            # The file of that name was made from other bytes, so this one needs another name.
            self.kept.append(receipt)
            facts["digest"] = digest(facts["digest"], changed)
        name = self._names.setdefault(facts["digest"], f"{slug(*words)}-{facts['digest']}")
        outputs = (f"{CACHE}/{stage}/{name}.{suffix}",)
        facts |= {"receipt": receipt, "priority": priority, "threads": threads}
        self._enter(Job(stage=stage, name=name, title=title, outputs=outputs, **facts))
        return outputs[0]

    def named(
        self,
        stage: str,
        task: Task,
        *,
        study: str = "",
        title: str,
        outputs: Sequence[str | Path],
        inputs: Iterable[str],
        code: Iterable[object] = (),
    ) -> tuple[str, ...]:
        """Enter a task that writes files for people to open, and return their names."""
        name, paths = job_name(self.run, stage, study), tuple(map(str, outputs))
        if paths:
            receipt, facts = f"results/{self.run}/.receipts/{name}.json", self._facts(task, inputs, code)
            self._enter(Job(stage=stage, name=name, title=title, outputs=paths, receipt=receipt, **facts))
        return paths
