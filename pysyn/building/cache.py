"""Builds things once, in parallel, into the user's cache."""

import functools
import hashlib
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..models.errors import BuildError
from .progress import progress
from .toolchain import cache_folder, compiler, fingerprint

_DONE = "complete"
_LOG = "build.log"
_SECONDS_PER_MODEL = {"neuron": 2, "nest": 2}
_SECONDS_FOR_FIRST_BUILD = {"neuron": 0, "nest": 25}
"""In NEST, the code that all models share is compiled with the first of them."""


@dataclass(frozen=True)
class Job:
    """One library to build. `inputs` is all that decides the outcome but the compiler: sources, versions, flags."""

    simulator: str
    name: str
    inputs: tuple[str, ...]
    make: Callable[["Job"], None]
    """Fills `folder`, which exists and is empty, by calling `run`."""

    @functools.cached_property
    def key(self) -> str:
        return _digest(self.inputs)

    @functools.cached_property
    def folder(self) -> Path:
        """Each compiler has its own. With none, as on a cluster's compute node, the latest finished build serves."""
        stem = cache_folder() / self.simulator / f"{self.name}-{self.key}"
        try:
            program, *flags = compiler()
        except BuildError:
            finished = stem.parent.glob(f"{stem.name}-*/{_DONE}")
            return max(finished, key=os.path.getmtime, default=stem / _DONE).parent
        return Path(f"{stem}-{_digest((Path(program).name, fingerprint(program), *flags))[:8]}")

    @property
    def library(self) -> Path:
        # The key is in the name because a process never loads two libraries of one name.
        return self.folder / f"{self.name}_{self.key}.so"

    @property
    def is_built(self) -> bool:
        return (self.folder / _DONE).exists() and self.library.exists()

    def run(
        self, command: Sequence[str | Path], environment: Mapping[str, str] | None = None, folder: Path | None = None
    ) -> None:
        """Run one build step, by default in the job's folder, with its output in the log."""
        log = self.folder / _LOG
        words = [str(word) for word in command]
        step = subprocess.run(
            words, cwd=folder or self.folder, env={**os.environ, **(environment or {})}, check=False,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
        )  # fmt: skip
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"$ {shlex.join(words)}\n{step.stdout}\n")
        if step.returncode:
            cause = _cause(step.stdout) or f"{Path(words[0]).name} ended with status {step.returncode}"
            raise BuildError(f"{self.name} did not build: {cause} (full log: {log})")


def _digest(texts: Sequence[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode(errors="surrogateescape")).hexdigest()[:16]


def build(jobs: Sequence[Job]) -> None:
    """Make sure that every job is built, showing progress on standard error."""
    missing = list({job.folder: job for job in jobs if not job.is_built}.values())
    if not missing:
        return
    try:
        compiler()
    except BuildError as error:
        raise BuildError(f"{missing[0].name} is not in the cache {cache_folder()}, and {error}") from None
    from concurrent.futures import ThreadPoolExecutor, as_completed

    workers = min(_usable_cores(), 8)
    subject = missing[0].name if len(missing) == 1 else f"{len(missing)} models"
    announcement = f"compiling {subject}, once, into {cache_folder()}; this takes {_rough_time(missing, workers)}"
    with progress(announcement, "compiling", len(missing)) as step_done:
        pool = ThreadPoolExecutor(workers)
        try:
            running = {pool.submit(_build_one, job): job for job in missing}
            for future in as_completed(running):
                future.result()
                step_done(f"compiled {running[future].name}")
        finally:
            pool.shutdown(cancel_futures=True)


def _rough_time(jobs: Sequence[Job], workers: int) -> str:
    simulators = {job.simulator for job in jobs}
    first_builds = [name for name in simulators if not any((cache_folder() / name).glob(f"*/{_DONE}"))]
    seconds = sum(_SECONDS_PER_MODEL[job.simulator] for job in jobs) / min(workers, len(jobs))
    seconds += max((_SECONDS_FOR_FIRST_BUILD[name] for name in first_builds), default=0)
    if seconds < 10:
        return "a few seconds"
    if seconds < 55:
        return f"roughly {round(seconds, -1):.0f} seconds"
    return "roughly a minute" if seconds < 90 else f"roughly {seconds / 60:.0f} minutes"


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _build_one(job: Job) -> None:
    from filelock import FileLock

    try:
        job.folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{job.folder}.lock"):
            if job.is_built:
                return
            shutil.rmtree(job.folder, ignore_errors=True)  # What an interrupted build left.
            job.folder.mkdir(exist_ok=True)
            job.make(job)
            (job.folder / _DONE).touch()
    except OSError as error:
        raise BuildError(
            f"{job.name} did not build in {job.folder.parent}: {error}; PYSYN_CACHE moves the cache"
        ) from None


def _cause(output: str) -> str:
    lines = [" ".join(line.split()) for line in output.splitlines() if line.strip()]
    errors = (k for k, line in enumerate(lines) if re.search(r"\berror\b|illegal|at line \d+", line, re.IGNORECASE))
    cause = ""
    for line in lines[next(errors, -1) :]:
        cause = f"{cause} {line}".lstrip()
        if not line.endswith(":"):  # NEURON's translator gives the place only after several such lines.
            break
    return cause[:400]
