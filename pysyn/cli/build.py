"""`pysyn build`."""

import argparse
import importlib
from pathlib import Path
from typing import Any

from ..building import cache, toolchain
from ..models import InputError
from ..models.lookup import runnable
from . import common

_SUFFIXES = {".mod": "neuron", ".nestml": "nest"}


def add_to(commands: Any) -> None:
    parser = commands.add_parser("build", help="compile models, or your own .mod and .nestml files, into the cache")
    parser.add_argument(
        "sources", nargs="*", metavar="FILE", help=f"a .mod or .nestml file, or {common.MODEL_HELP}; default: all"
    )
    common.add_simulator_option(parser)
    parser.set_defaults(handler=_build)


def _build(arguments: argparse.Namespace) -> int:
    files = [Path(name) for name in arguments.sources if Path(name).suffix in _SUFFIXES]
    subjects = [runnable(name) for name in arguments.sources if Path(name) not in files]
    for path in files:
        if _SUFFIXES[path.suffix] not in common.simulators(arguments):
            raise InputError(f"{path} is not for {arguments.on}")
    jobs = _jobs(files, subjects, common.simulators(arguments))
    cache.build(jobs)
    for library in dict.fromkeys(job.library for job in jobs):
        print(library)
    return 0


def _jobs(files: list[Path], subjects: list[Any], simulators: tuple[str, ...]) -> list[cache.Job]:
    # With none installed, the attempt says how to get one.
    installed = [on for on in simulators if toolchain.package_folder(on)] or simulators
    jobs: list[cache.Job] = []
    for on in sorted(simulators):
        back_end = importlib.import_module(f"pysyn.{on}.build")
        if users_files := [path for path in files if _SUFFIXES[path.suffix] == on]:
            jobs += back_end.user_jobs(users_files)
        if on in installed and subjects:
            jobs += back_end.jobs_for(subjects)
            if on == "neuron":
                jobs += back_end.jobs_for_connect(subjects)
        elif on in installed and not files:
            jobs += back_end.all_jobs()
    return jobs
