"""`pysyn fit`: from files to a fit, and from the fit to its files."""

import dataclasses
import math
from argparse import Namespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Fit, WaveformFit, fit_quantal, fit_train, fit_waveform
from ..analysis.inputs import DEFAULT_RECEPTOR, listed
from ..models import InputError, Synapse
from ..models.files import require_writable, write_atomically
from ..models.lookup import runnable
from ..readers import read_amplitudes, read_sweeps, read_train
from ..readers.sweeps import holds_sweeps
from . import outputs
from .common import reading_notes

_Train = tuple[NDArray[Any], NDArray[Any], str]
"""Stimulus times, amplitudes and their unit."""


def run(arguments: Namespace) -> int:
    _check_outputs(arguments)
    with reading_notes() as notes:
        fit = {"waveform": _waveform, "train": _train, "quantal": _quantal}[arguments.kind](arguments)
    picture = outputs.picture(fit, arguments.plot) if arguments.plot else b""
    print(*notes, "", fit, sep="\n")
    if arguments.out:
        fit.synapse.save(arguments.out)
    if arguments.plot:
        write_atomically(arguments.plot, picture)
    return 0


def _check_outputs(arguments: Namespace) -> None:
    """Before the fit, so that a slip costs no time, and never a recording."""
    outputs.check_file_name(arguments.out, ".json")
    outputs.check_plot_name(arguments.plot)
    inputs = [*arguments.files, *arguments.predict] if arguments.kind == "train" else [arguments.file]
    require_writable([arguments.out, arguments.plot], inputs)


def _choices(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("unit", "column", "sweeps", "sheet")}


def _waveform(arguments: Namespace) -> Fit:
    if len(arguments.stimuli) > 1:
        raise InputError("give --stimuli once, with commas between the times")
    return _fit_sweeps(arguments, arguments.file, arguments.stimuli[0] if arguments.stimuli else None)


def _fit_sweeps(arguments: Namespace, path: str, stimuli: list[float] | None) -> WaveformFit:
    t, sweeps = read_sweeps(path, time_unit=arguments.time_unit, channel=arguments.channel, **_choices(arguments))
    try:
        return fit_waveform(
            t, sweeps, model=arguments.shape or "Exp2", decays=arguments.decays, stimuli=stimuli,
            blank=arguments.blank, window=arguments.window, holding=arguments.holding, e_rev=arguments.e_rev,
            baseline=arguments.baseline, lowpass=arguments.lowpass,
        )  # fmt: skip
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _train(arguments: Namespace) -> Fit:
    paths, fitted = [*arguments.files, *arguments.predict], len(arguments.files)
    if len(arguments.stimuli) not in (0, 1, len(paths)):
        raise InputError(f"give --stimuli once, or once for each of the {len(paths)} files")
    given = [arguments.stimuli[k % len(arguments.stimuli)] if arguments.stimuli else None for k in range(len(paths))]
    # Where the stimuli are given, a column of times can only be that of the samples.
    slowest = math.inf if arguments.stimuli else 1.0
    raw = [
        path
        for path in paths
        if holds_sweeps(path, time_unit=arguments.time_unit, sheet=arguments.sheet, slowest=slowest)
    ]
    if raw == paths:
        tables, synapse, notes = _trains_from_sweeps(arguments, paths, given)
    else:
        tables, synapse, notes = _trains_from_tables(arguments, paths, given, raw), _base_synapse(arguments), []
    stimuli, amplitudes, units = zip(*tables, strict=True)
    if len(set(units)) > 1:
        listing = ", ".join(f"{path} ({unit or 'none'})" for path, unit in zip(paths, units, strict=True))
        raise InputError(f"the protocols must share one scale, but their units differ: {listing}")
    if arguments.zero_is_missing:
        amplitudes = tuple(np.where(table == 0, np.nan, table) for table in amplitudes)
    fit = fit_train(
        stimuli[:fitted], amplitudes[:fitted], model=arguments.model, fixed=dict(arguments.fix), synapse=synapse,
        unit=units[0], holding=arguments.holding,
    )  # fmt: skip
    for times, table in zip(stimuli[fitted:], amplitudes[fitted:], strict=True):
        fit = fit.compare(times, table)
    sources = [
        f"Protocol {k} is {path}, with stimuli at {listed(times)} ms."
        for k, (path, times) in enumerate(zip(paths, stimuli, strict=True), 1)
    ]
    return dataclasses.replace(fit, notes=(*fit.notes, *sources, *notes))


def _trains_from_sweeps(
    arguments: Namespace, paths: list[str], stimuli: list[list[float] | None]
) -> tuple[list[_Train], Synapse | None, list[str]]:
    """Also the synapse that the first file's waveform gives, and the report of that fit."""
    if arguments.synapse or arguments.zero_is_missing:
        raise InputError("--synapse and --zero-is-missing are for tables of amplitudes, not for sweeps")
    shapes = [_fit_sweeps(arguments, path, times) for path, times in zip(paths, stimuli, strict=True)]
    if all(len(shape.stimuli) < 2 for shape in shapes[: len(arguments.files)]):
        raise InputError(f"{paths[0]}: found no train of stimulus artefacts; give the times with --stimuli")
    notes = ["", f"Receptor and delay, from {paths[0]}; its weight is that of the first response:", str(shapes[0])]
    return [(shape.stimuli, shape.amplitudes, "pA") for shape in shapes], shapes[0].synapse, notes


def _trains_from_tables(
    arguments: Namespace, paths: list[str], stimuli: list[list[float] | None], raw: list[str]
) -> list[_Train]:
    trains = [
        read_train(path, time_unit=arguments.time_unit, stimuli=times, **_choices(arguments))
        for path, times in zip(paths, stimuli, strict=True)
        if path not in raw
    ]
    if raw:
        raise InputError(f"{raw[0]} holds sweeps, but other files hold amplitudes; give files of one kind")
    for_sweeps = (
        arguments.shape,
        arguments.decays,
        arguments.blank,
        arguments.window,
        arguments.channel,
        arguments.baseline,
        arguments.lowpass,
    )
    if any(option is not None for option in for_sweeps):
        raise InputError(f"{paths[0]} holds amplitudes; of the options for sweeps, only --stimuli applies")
    return trains


def _quantal(arguments: Namespace) -> Fit:
    amplitudes, counts, unit = read_amplitudes(arguments.file, histogram=arguments.histogram, **_choices(arguments))
    return fit_quantal(
        amplitudes, counts, model=arguments.model, q=arguments.q, failures=arguments.failures,
        synapse=_base_synapse(arguments), unit=unit, holding=arguments.holding,
    )  # fmt: skip


def _base_synapse(arguments: Namespace) -> Synapse | None:
    """The synapse that gives a fit to amplitudes its receptor."""
    if arguments.synapse:
        if arguments.e_rev is not None:
            raise InputError("--synapse brings its own reversal potential; leave out --e-rev")
        synapse = runnable(arguments.synapse)
        if not isinstance(synapse, Synapse):
            raise InputError(f"--synapse {arguments.synapse} is a junction, not a synapse")
        return synapse
    if arguments.holding is not None and arguments.e_rev is None:
        raise InputError("a conductance needs --e-rev or --synapse as well as --holding")
    return None if arguments.e_rev is None else Synapse(DEFAULT_RECEPTOR.replace(e_rev=arguments.e_rev))
