"""`pysyn doctor`."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..building import toolchain
from ..models import Exp2, PysynError, Synapse, TsodyksMarkram
from . import common

_COMPILER_HINT = (
    "install g++ 11 or newer (Debian: apt install g++; without root: conda install cxx-compiler), or set CXX"
)
_SIMULATORS = {"NEURON": "neuron", "NEST": "nest"}
_LAUNCH = "import sys; sys.path[:] = sys.argv[2:]; from pysyn.cli.doctor import try_model; try_model(sys.argv[1])"


class _Finding(NamedTuple):
    part: str
    state: str
    """ "ok", "absent" for what one can do without, or "PROBLEM"."""
    detail: str


def add_to(commands: Any) -> None:
    summary = "build and run a small model in each simulator, and say what is missing"
    commands.add_parser("doctor", help=summary).set_defaults(handler=_doctor)


def _doctor(_: argparse.Namespace) -> int:
    findings, rows = list(_findings()), common.table("Part", "State", "Detail")
    for finding in findings:
        rows.add_row(*finding)
    common.console().print(rows)
    return int(any(finding.state == "PROBLEM" for finding in findings))


def _findings() -> Iterator[_Finding]:
    from ..building.versions import versions

    installed = versions()
    compiler = installed["Compiler"]
    yield _Finding("C++ compiler", *(("ok", compiler) if compiler else ("PROBLEM", _no_compiler())))
    yield _cache()
    has_one = any(installed[label] for label in _SIMULATORS)
    for label, on in _SIMULATORS.items():
        if not installed[label]:
            yield _Finding(label, "absent" if has_one else "PROBLEM", f"to get it: {toolchain.INSTALL_HINTS[on]}")
        elif not compiler:
            yield _Finding(label, "ok", f"{installed[label]}; no model was tried, for want of a compiler")
        else:
            print(f"pysyn: building and running a small model in {label}", file=sys.stderr)
            failure = _failure(on)
            outcome = failure or "a depressing synapse was built, and gave the right conductance"
            yield _Finding(label, "PROBLEM" if failure else "ok", f"{installed[label]}; {outcome}")
    if installed["NEST"]:
        hint = f"only your own NESTML files need it: {toolchain.INSTALL_HINTS['pynestml']}"
        yield _Finding("NESTML", "ok" if installed["NESTML"] else "absent", installed["NESTML"] or hint)


def _no_compiler() -> str:
    named = f"CXX names {os.environ['CXX']!r}, which does not run; " if os.environ.get("CXX") else ""
    return f"{named}{_COMPILER_HINT}. Without one, only models that are in the cache run"


def _cache() -> _Finding:
    folder = toolchain.cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        advice = f"cannot write to {folder} ({error.strerror}); set PYSYN_CACHE to another folder"
        return _Finding("Cache", "PROBLEM", advice)
    return _Finding("Cache", "ok", str(folder))


def _failure(on: str) -> str | None:
    """It builds in an empty cache, since what is cached says nothing of the compiler and headers as they are now."""
    with tempfile.TemporaryDirectory(prefix="pysyn-doctor-") as empty:
        step = subprocess.run(
            [sys.executable, "-c", _LAUNCH, on, *map(os.path.abspath, sys.path)],
            env={**os.environ, "PYSYN_CACHE": empty}, capture_output=True, text=True, errors="replace", check=False,
        )  # fmt: skip
    if step.returncode == 0:
        return None
    last_line = (step.stderr.splitlines() or [f"exit status {step.returncode}"])[-1]
    return last_line.partition(" (full log: ")[0]


def try_model(on: str) -> None:
    """Exits with the cause, unless the simulator agrees with the reference."""
    from ..running.simulation import simulate

    # With a release model, NEST needs a synapse module as well as a cell.
    synapse = Synapse(Exp2(0.2, 1.7), release=TsodyksMarkram(0.5, 100))
    try:
        simulated, wanted = (
            simulate(synapse, [1, 3], on=back_end, t_stop=10, clamp=-65).g for back_end in (on, "reference")
        )
    except PysynError as error:
        sys.exit(str(error))
    if not abs(simulated - wanted).max() < 1e-9:
        sys.exit(
            f"the conductance is off by {abs(simulated - wanted).max():.3g} nS; is a flag such as -ffast-math set?"
        )
