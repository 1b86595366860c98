"""Builds mod files into the cache, one library each, and loads them."""

import functools
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..building import cache, toolchain
from ..generating.nmodl import sources
from ..generating.nmodl.sources import ModText
from ..models import BuildError, CalciumPool, InputError, PysynWarning, Synapse, UnsupportedError
from ..models.base import Model
from ..models.junctions import Junction
from ..models.lookup import runnable
from . import installation
from .mechanisms import in_coreneuron, mechanism_for

SPIKE_SOURCE = "PsSpikeSource"
_MOVES_VOLTAGE = ("PsDelta", "Ps_Delta_", "PsIafCell", "PsAdexCell", "PsAdexClopathCell", "PsIzhikevichCell")
_loaded: dict[str, str] = {}
"""The text of each mechanism that this module has loaded."""


class NameTakenError(InputError):
    """NEURON cannot unload a mechanism, so a second one of the same name needs another process."""


def import_neuron() -> Any:
    if "neuron" not in sys.modules:
        toolchain.require_package("neuron")
    from neuron import h

    return h


def jobs(wanted: Iterable[ModText]) -> list[cache.Job]:
    def job_for(source: ModText) -> cache.Job:
        installation.require_support(source)
        make = functools.partial(installation.compile_mechanism, source)
        return cache.Job("neuron", source.mechanism, (source.text, *setting), make)

    setting = installation.setting()
    return [job_for(source) for source in wanted]


def all_jobs() -> list[cache.Job]:
    return jobs(all_supported())


def all_supported() -> list[ModText]:
    """The shipped mechanisms, without those that the installed NEURON cannot build."""
    shipped = sources.all_shipped()
    if left_out := [source.mechanism for source in shipped if installation.why_unsupported(source)]:
        warnings.warn(f"left out, since each needs NEURON 9: {', '.join(left_out)}", PysynWarning, stacklevel=3)
    return [source for source in shipped if source.mechanism not in left_out]


def user_jobs(paths: list[Path]) -> list[cache.Job]:
    return jobs([sources.from_file(path) for path in paths])


def sources_for(subject: Synapse | Junction, named: bool = False) -> list[ModText]:
    """Everything that `simulate` needs; with `named`, the mechanism that users call by name, if there is one."""
    needs_pool = isinstance(subject, Synapse) and subject.needs_calcium
    wanted = [mechanism_for(subject, named=named).source]
    if needs_pool:
        wanted.append(sources.shipped(CalciumPool.mechanism))
    return wanted


def jobs_for(subjects: Iterable[Synapse | Junction]) -> list[cache.Job]:
    """What `simulate` needs."""
    return jobs(source for subject in subjects for source in sources_for(subject))


def jobs_for_connect(subjects: Iterable[Synapse | Junction]) -> list[cache.Job]:
    """What `connect` needs besides, if it is given no `share`."""
    return jobs(source for subject in subjects for source in sources_for(subject, named=True))


def install(wanted: Iterable[ModText]) -> None:
    """Load what NEURON does not have yet. A compiled copy that it loaded by itself is left in place."""
    h = import_neuron()
    missing = {}
    for source in wanted:
        if _loaded.get(source.mechanism, source.text) != source.text:
            raise NameTakenError(f"NEURON already has another mechanism named {source.mechanism}; rename this one")
        if source.mechanism not in _loaded and not h.name_declared(source.mechanism):
            missing[source.mechanism] = source
    if not missing:
        return
    needed = jobs(missing.values())
    cache.build(needed)
    for job in needed:
        _load_library(job.library)
        _loaded[job.name] = missing[job.name].text


def loaded_count() -> int:
    return len(_loaded)


def _load_library(library: Path) -> None:
    # As a str, NEURON takes only ASCII.
    if not import_neuron().nrn_load_dll(os.fsencode(library)):
        raise BuildError(f"NEURON could not load {library}; delete its folder to build it again")


def load(*models: Model | str | os.PathLike[str], coreneuron: bool = False) -> None:
    """Load mechanisms, building them first if need be; with no argument, every shipped one.

    Args:
        *models: Each is a mechanism's name, a pysyn model, synapse or preset, or the path of a .mod file of your own.
        coreneuron: Build them for CoreNEURON too. It takes a single library, so name all that the model needs at once.
    """
    if coreneuron:
        in_coreneuron.clear()  # So that it does not decide which mechanisms are wanted.
    wanted = [source for model in models for source in _sources_to_load(model, coreneuron)]
    if not models:
        wanted = [source for source in all_supported() if not (coreneuron and _why_not_in_coreneuron(source))]
    if coreneuron:
        install_for_coreneuron([*wanted, sources.shipped(SPIKE_SOURCE)])
    else:
        install(wanted)


def _sources_to_load(model: Model | str | os.PathLike[str], coreneuron: bool) -> list[ModText]:
    if not isinstance(model, Model) and str(model).endswith(".mod"):
        return [sources.from_file(Path(model))]
    if isinstance(model, str) and model.startswith("Ps"):
        return [sources.shipped(model)]
    subject = runnable(model if isinstance(model, Model) else str(model))
    wanted = [*sources_for(subject), *sources_for(subject, named=True)]
    if coreneuron:
        wanted.append(mechanism_for(subject, per_connection=True).source)
    return wanted


def _why_not_in_coreneuron(source: ModText) -> str | None:
    if source.mechanism.startswith(_MOVES_VOLTAGE):
        return f"{source.mechanism} sets the voltage at an event, which CoreNEURON would ignore"
    if "ignore_zero_lag" in source.parameters or "own_ignore_zero_lag" in source.connection_states:
        return f"{source.mechanism} has ignore_zero_lag, with which CoreNEURON would deliver each spike a step late"
    return None


def install_for_coreneuron(wanted: list[ModText]) -> None:
    for source in wanted:
        if reason := _why_not_in_coreneuron(source):
            raise UnsupportedError(reason)
    install(wanted)
    job = _coreneuron_job(sorted(set(wanted)))
    cache.build([job])
    os.environ["CORENEURONLIB"] = str(job.library)
    in_coreneuron.update(source.mechanism for source in wanted)


def _coreneuron_job(wanted: list[ModText]) -> cache.Job:
    if installation.is_neuron_8():
        raise UnsupportedError("CoreNEURON with pysyn's mechanisms needs NEURON 9")

    def make(job: cache.Job) -> None:
        beside_python = os.pathsep.join([str(Path(sys.executable).parent), str(installation.home() / "bin")])
        # nrnivmodl works through make, which a space in the cache's path would break.
        with tempfile.TemporaryDirectory() as scratch:
            (Path(scratch) / "mod").mkdir()
            for source in wanted:
                (Path(scratch) / "mod" / f"{source.mechanism}.mod").write_text(source.text, encoding="utf-8")
            program = shutil.which("nrnivmodl", path=beside_python) or "nrnivmodl"
            header = shutil.copy(sources.coreneuron_header(), scratch)
            job.run([program, "-coreneuron", "-incflags", f"-include {header}", "mod"], folder=Path(scratch))
            shutil.move(next(Path(scratch).glob("*/libcorenrnmech.*")), job.library)

    texts = (*(source.text for source in wanted), sources.coreneuron_header().read_text(), *installation.setting())
    return cache.Job("neuron", "coreneuron", texts, make)
