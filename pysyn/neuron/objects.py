"""Makes NEURON's own objects.

NEURON 9.0 leaks about 100 bytes for each NetCon, Vector and the like that is made from Python, but none for one that
is made in hoc. A sweep over a large model would add that up, so these go through a small hoc class.
"""

import functools
from typing import Any

from .build import import_neuron

_FACTORY = """
begintemplate PsFactory
public weighted, from_object, from_voltage, from_capacitance, section_ref, vector, point_process_kinds, gid_in
obfunc weighted() {
    $o1.weight = $2
    $o1.delay = $3
    return $o1
}
obfunc from_object() { return weighted(new NetCon($o1, $o2), $3, $4) }
obfunc from_voltage() { return weighted(new NetCon(&v($1), $o2), $3, $4) }
obfunc from_capacitance() { return new NetCon(&i_cap($1), $o2) }
obfunc section_ref() { return new SectionRef() }
obfunc vector() { return new Vector() }
obfunc point_process_kinds() { return new MechanismType(1) }
func gid_in() { local x, gid  localobj probe, nothing
    gid = -1
    for (x) if (gid < 0) {
        probe = new NetCon(&v(x), nothing)
        gid = probe.srcgid()
    }
    return gid
}
endtemplate PsFactory
"""


@functools.cache
def factory() -> Any:
    h = import_neuron()
    if not h.name_declared("PsFactory"):
        h(_FACTORY)
    return h.PsFactory()


@functools.cache
def solver() -> Any:
    return import_neuron().CVode()


@functools.cache
def context() -> Any:
    return import_neuron().ParallelContext()


@functools.cache
def instances_of(mechanism: str) -> Any:
    """A List that follows the class's objects as they come and go, and holds none of them."""
    return import_neuron().List(mechanism)


def netcon(origin: Any, target: Any, weight: float = 0, delay: float = 1) -> Any:
    """From a segment, a gid, a point process or None. It joins the source's detector, and leaves its threshold."""
    if type(origin) is int:
        return _method("weighted")(context().gid_connect(origin, target), weight, delay)
    if type(origin).__name__ == "Segment":
        return _method("from_voltage")(origin.x, target, weight, delay, sec=origin.sec)
    return _method("from_object")(origin, target, weight, delay)


@functools.cache
def _method(name: str) -> Any:
    """Looking it up each time would take a third of the time of making a NetCon."""
    return getattr(factory(), name)


def class_name(thing: Any) -> str:
    """Of one of NEURON's objects, such as "NetStim"."""
    return str(thing.hname().partition("[")[0])


@functools.cache
def is_artificial(mechanism: str) -> bool:
    """Whether its instances need no section, as a NetStim's."""
    kinds = factory().point_process_kinds()
    kinds.select(mechanism)
    return bool(kinds.is_artificial(kinds.selected()))


def section_ref(section: Any) -> Any:
    """Unlike the section itself, this does not keep it alive."""
    return factory().section_ref(sec=section)
