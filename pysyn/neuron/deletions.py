"""Tells the transfer of voltages that a segment is being freed. Only junctions and graded synapses need this.

NEURON goes on reading a transferred voltage after its segment is gone, in any call that sets the model up. So the
transfer must be cleared at that very moment, and cannot wait for `finitialize`.

NEURON has no callback for this, and a section takes no weak reference. But NEURON does drop a threshold detector, and
the function that it calls, together with the variable that it watches. Ours watches `i_cap`, and never fires. On `cm`,
the first of its array, it would hide the detector of the segment before it from NEURON 8.2.
"""

import functools
import os
import platform
import weakref
from typing import Any

from . import hooks, objects
from .build import import_neuron

_watched: dict[int, Any] = {}
"""The SectionRef of each watched segment, by the segment's hash."""


def when_freed(segment: Any, action: hooks.Action) -> None:
    """Call `action` in the midst of the call that frees this inner segment. It must not make or free anything.

    This is an early warning, which `can_watch` may rule out. So look for deleted sections at initialisation too.
    """
    hooks.at_initialisation(hooks.Stage.AFTER_SET_UP, _stop_watching_for_coreneuron)
    key = hash(segment)
    if key in _watched or not can_watch():
        return
    _watched[key] = objects.section_ref(segment.sec)

    def never_called() -> None:
        pass

    weakref.finalize(never_called, _notify, key, action).atexit = False
    netcon = objects.factory().from_capacitance(segment.x, None, sec=segment.sec)
    netcon.threshold = 1e300
    netcon.record(_empty_vector())  # A detector that records outlives its NetCon.
    netcon.record(never_called)


def can_watch() -> bool:
    """CoreNEURON refuses a detector on anything but a voltage, so there are none wherever it could run the model."""
    from neuron import coreneuron

    library = os.path.join(platform.machine(), "libcorenrnmech")
    is_built = "CORENEURONLIB" in os.environ or any(os.path.exists(library + end) for end in (".so", ".dylib", ".a"))
    return not (is_built or coreneuron.enable)


def _stop_watching_for_coreneuron() -> None:
    if not _watched or can_watch():
        return
    references = dict(_watched)
    _watched.clear()
    for key, reference in references.items():
        for segment in reference.sec:
            if hash(segment) == key:
                netcon = objects.factory().from_capacitance(segment.x, None, sec=segment.sec)
                netcon.record("")
                netcon.record()
    import_neuron().Section()  # Only after a change of the model does NEURON make its list of detectors anew.


def _notify(key: int, action: hooks.Action) -> None:
    if _watched.pop(key, None) is not None:
        action()


@functools.cache
def _empty_vector() -> Any:
    return import_neuron().Vector()
