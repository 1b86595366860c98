"""A source of spikes at given times, which NEURON does not have built in."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..models import ParameterError, rules
from ..models.quantities import in_unit
from ..models.weights import Array
from . import build, hooks, objects
from .mechanisms import shipped


class _Schedule(NamedTuple):
    netcon: Any
    """Its target is the source, which it does not keep alive."""
    origin: Any
    """It never fires. It is there because BBSaveState saves only the events of a NetCon with a source of its own."""
    times: Array


_schedules: list[_Schedule] = []


def spike_source(times: ArrayLike) -> Any:
    """A point process that fires at these `times` (ms), in every run. Pass it to `connect`, or to a NetCon.

    The times may come in any order, and one that is given twice fires twice. The source lives as long as you hold it,
    or as long as something that `connect` made listens to it.

    Args:
        times: The spike times, in ms.
    """
    checked = _checked(times)
    build.install([shipped(build.SPIKE_SOURCE)])
    kind = getattr(build.import_neuron(), build.SPIKE_SOURCE)
    source, origin = kind(), kind()
    netcon = objects.netcon(origin, source, delay=1e9)
    _schedules.append(_Schedule(netcon, origin, checked))
    hooks.at_initialisation(hooks.Stage.AFTER_SET_UP, _forget_deleted)
    hooks.at_initialisation(hooks.Stage.AFTER_INITIAL, _queue_all)
    hooks.if_run_goes_on(lambda: _queue(netcon, checked))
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
    _schedules[:] = [schedule for schedule in _schedules if schedule.netcon.valid()]


def _queue_all() -> None:
    for schedule in _schedules:
        _queue(schedule.netcon, schedule.times)


def _queue(netcon: Any, times: Array) -> None:
    """Put the spikes that are still to come into NEURON's queue, where `SaveState` and CoreNEURON find them too."""
    if netcon.valid():
        for time in times[times >= build.import_neuron().t].tolist():
            netcon.event(time)
