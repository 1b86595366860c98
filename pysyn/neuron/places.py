"""Checks the sources and targets that users name, and pairs them up."""

import numbers
import warnings
from typing import Any

from ..models import InputError, ParameterError, PysynWarning
from . import hooks, objects
from .cells import PointCell, mechanism_on

_FOR_SPIKE_TIMES = "to play spike times in, pass pysyn.neuron.spike_source(times)"
_unknown_gids: dict[str, int] = {}
"""By the argument of `connect` that held them, until the next `finitialize`."""


def as_list(given: Any) -> list[Any]:
    """One thing or many, nested to any depth, as a list. A section can be iterated, but is one thing."""
    from neuron import nrn

    things: list[Any] = []
    _collect([given], (nrn.Segment, nrn.Section, PointCell, numbers.Number, str, bytes, type(None)), things)
    return things


def _collect(items: Any, single_types: tuple[type, ...], things: list[Any]) -> None:
    for item in items:
        # Here and below, isinstance would take thirty times as long: it asks NEURON's objects for their class by name.
        if issubclass(type(item), single_types) or _is_point_process(item):
            things.append(item)
            continue
        try:
            inner_items = iter(item)
        except TypeError:
            things.append(item)
        else:
            _collect(inner_items, single_types, things)


def segments(caller: str, name: str, given: Any, *, or_none: bool = False) -> list[Any]:
    """A section or a point cell stands for its middle."""
    from neuron import nrn

    places = _with_middles(caller, name, given)
    for place in places:
        if not (isinstance(place, nrn.Segment) or (or_none and place is None)):
            raise ParameterError(caller, name, place, "must be a segment, a section or a cell from create")
    return places


def spike_sources(name: str, given: Any) -> list[Any]:
    """Segments, point processes, gids as ints, or None."""
    from neuron import nrn

    origins = []
    for origin in _with_middles("connect", name, given):
        if issubclass(type(origin), nrn.Segment):
            origins.append(spikes_of(origin))
        elif origin is None or _is_point_process(origin):
            origins.append(origin)
        else:
            origins.append(_as_gid(name, origin))
    _note_unknown_gid(name, origins)
    return origins


def _as_gid(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        rule = "must be a segment, a section, a cell from create, a point process that sends spikes, a gid or None"
        raise ParameterError("connect", name, value, rule)
    if not (0 <= float(value) < 2**31 and value % 1 == 0):
        raise ParameterError("connect", name, value, f"is a number, but not a gid; {_FOR_SPIKE_TIMES}")
    return int(float(value))


def _note_unknown_gid(name: str, origins: list[Any]) -> None:
    """On a single rank, no cell can take a gid once it has been connected from. Only a PatternStim could feed it."""
    context = objects.context()
    if context.nhost() > 1 or len(objects.instances_of("PatternStim")):
        return
    for origin in origins:
        if type(origin) is int and not context.gid_exists(origin):
            _unknown_gids.setdefault(name, origin)
            hooks.at_initialisation(hooks.Stage.AFTER_INITIAL, _warn_of_unknown_gids)
            return


def _warn_of_unknown_gids() -> None:
    """This waits for `finitialize`, since the PatternStim may be made after the connections."""
    while _unknown_gids:
        name, gid = _unknown_gids.popitem()
        if not len(objects.instances_of("PatternStim")):
            message = f"connect: {name} = {gid} is taken as a gid, but no cell has it, so it sends no spikes"
            warnings.warn(f"{message}; {_FOR_SPIKE_TIMES}", PysynWarning, stacklevel=1)


def spikes_of(segment: Any) -> Any:
    """A point cell's voltage has no peak to detect, so its spikes come from its mechanism."""
    mechanism = mechanism_on(segment.sec)
    return segment if mechanism is None else mechanism


def root_of(section: Any) -> Any:
    return objects.section_ref(section).root


def matched(caller: str, **lists: list[Any]) -> list[list[Any]]:
    """The lists at one length; a list of one is repeated."""
    lengths = {len(items) for items in lists.values()} - {1}
    if len(lengths) > 1:
        sizes = " and ".join(f"{name} has {len(items)}" for name, items in lists.items())
        raise InputError(f"{caller}: {sizes}; give equally many, or one of them")
    count = lengths.pop() if lengths else 1
    return [items if len(items) == count else items * count for items in lists.values()]


def _with_middles(caller: str, name: str, given: Any) -> list[Any]:
    """As a list, with each section and point cell replaced by the segment at its middle."""
    from neuron import nrn

    try:
        things = as_list(given)
        for index, thing in enumerate(things):
            if issubclass(type(thing), nrn.Segment):
                _ = thing.sec.nseg  # This fails on a deleted section.
            elif issubclass(type(thing), nrn.Section):
                things[index] = thing(0.5)
            elif issubclass(type(thing), PointCell):
                things[index] = thing.section(0.5)
    except ReferenceError:
        raise InputError(f"{caller}: {name} holds a section that has been deleted") from None
    return things


def _is_point_process(thing: Any) -> bool:
    return hasattr(thing, "has_loc")
