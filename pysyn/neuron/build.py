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

_MOVES_VOLTAGE = ("PsDelta", "Ps_Delta_", "PsIafCell", "PsAdexCell", "PsIzhikevichCell")
_loaded: dict[str, str] = {}
"""The text of each mechanism that this module has loaded."""


class NameTakenError(InputError):
    """NEURON cannot unload a mechanism, so a second one of the same name needs another process."""


def import_neuron() -> Any:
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
    if left_out := [each.mechanism for each in shipped if installation.why_unsupported(each)]:
        warnings.warn(f"left out, since each needs NEURON 9: {', '.join(left_out)}", PysynWarning, stacklevel=3)
    return [each for each in shipped if each.mechanism not in left_out]


def user_jobs(paths: list[Path]) -> list[cache.Job]:
    return jobs([sources.from_file(path) for path in paths])


def sources_for(subject: Synapse | Junction, named: bool = False) -> list[ModText]:
    """Everything that `simulate` needs; with `named`, the mechanism that users call by name, if there is one."""
    needs_pool = isinstance(subject, Synapse) and subject.needs_calcium
    own = mechanism_for(subject, named=named).source
    return [own, *([sources.shipped(CalciumPool.mechanism)] if needs_pool else [])]


def jobs_for(subjects: Iterable[Synapse | Junction]) -> list[cache.Job]:
    return jobs(source for subject in subjects for source in sources_for(subject))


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
    if not import_neuron().nrn_load_dll(str(library)):
        raise BuildError(f"NEURON could not load {library}; delete its folder to build it again")


def load(*models: Model | str | os.PathLike[str], coreneuron: bool = False) -> None:
    """Load mechanisms, building them first if need be; with no argument, every shipped one.

    Name a mechanism, or give a pysyn model, synapse or preset, or the path of a .mod file of your own. For CoreNEURON,
    which takes a single library, make one call with `coreneuron=True` that names all that the model needs.
    """
    if coreneuron:
        in_coreneuron.clear()  # So that it does not decide which mechanisms are wanted.
    wanted = [] if models else [each for each in all_supported() if not (coreneuron and _moves_voltage(each))]
    for each in models:
        if not isinstance(each, Model) and str(each).endswith(".mod"):
            wanted.append(sources.from_file(Path(each)))
        elif isinstance(each, str) and each.startswith("Ps"):
            wanted.append(sources.shipped(each))
        else:
            subject = runnable(each if isinstance(each, Model) else str(each))
            wanted += [*sources_for(subject), *sources_for(subject, named=True)]
            wanted += [mechanism_for(subject, per_connection=True).source] if coreneuron else []
    (install_for_coreneuron if coreneuron else install)(wanted)


def _moves_voltage(source: ModText) -> bool:
    return source.mechanism.startswith(_MOVES_VOLTAGE)


def install_for_coreneuron(wanted: list[ModText]) -> None:
    if refused := [source.mechanism for source in wanted if _moves_voltage(source)]:
        raise UnsupportedError(f"{refused[0]} sets the voltage at an event, which CoreNEURON would ignore")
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
                (Path(scratch) / "mod" / f"{source.mechanism}.mod").write_text(source.text)
            program = shutil.which("nrnivmodl", path=beside_python) or "nrnivmodl"
            header = shutil.copy(sources.coreneuron_header(), scratch)
            job.run([program, "-coreneuron", "-incflags", f"-include {header}", "mod"], folder=Path(scratch))
            shutil.move(next(Path(scratch).glob("*/libcorenrnmech.*")), job.library)

    texts = (*(source.text for source in wanted), sources.coreneuron_header().read_text(), *installation.setting())
    return cache.Job("neuron", "coreneuron", texts, make)
