"""A source of spikes at given times, which NEURON does not have built in."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..generating.nmodl import sources
from ..models import ParameterError, rules
from ..models.quantities import in_unit
from ..models.weights import Array
from . import build, hooks, objects

_FIRE = 1  # The flag of the events at which PsSpikeSource fires.
_schedules: list[tuple[Any, Array]] = []
"""For each source, the NetCon through which it gets its times, and those times. A NetCon keeps neither end alive."""


def spike_source(times: ArrayLike) -> Any:
    """A point process that fires at these `times` (ms), in every run. Pass it to `connect`, or to a NetCon.

    The times may come in any order, and one that is given twice fires twice. The source lives as long as you hold it,
    or as long as something that `connect` made listens to it.

    Args:
        times: The spike times, in ms.
    """
    checked = _checked(times)
    build.install([sources.shipped(build.SPIKE_SOURCE)])
    source = getattr(build.import_neuron(), build.SPIKE_SOURCE)()
    # BBSaveState fails on an event whose NetCon has no source, so this one leads from the source to itself.
    netcon = objects.netcon(source, source, delay=1e9)
    netcon.active(False)
    _schedules.append((netcon, checked))
    hooks.at_initialisation(hooks.Stage.AFTER_SET_UP, _forget_deleted)
    hooks.at_initialisation(hooks.Stage.AFTER_INITIAL, _schedule_all)
    hooks.if_run_goes_on(lambda: _schedule(netcon, checked))
    return source


def _checked(times: ArrayLike) -> Array:
    in_ms = in_unit("spike_source", "times", times, "ms")
    try:
        array = np.array(in_ms, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        array = None
    if array is None or array.ndim != 1:
        raise ParameterError(
            "spike_source", "times", times, "must be one list of numbers; make a source for each train"
        )
    if array.size:
        for extreme in (array.min(), array.max()):
            rules.checked("spike_source", "times", extreme, rules.non_negative)
    return np.sort(array)


def _forget_deleted() -> None:
    _schedules[:] = [(netcon, times) for netcon, times in _schedules if netcon.valid()]


def _schedule_all() -> None:
    for netcon, times in _schedules:
        _schedule(netcon, times)


def _schedule(netcon: Any, times: Array) -> None:
    """Put the spikes that are still to come into NEURON's queue, where `SaveState` and CoreNEURON find them too."""
    if netcon.valid():
        netcon.active(True)
        for time in times[times >= build.import_neuron().t].tolist():
            netcon.event(time, _FIRE)
        netcon.active(False)
