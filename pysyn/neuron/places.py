"""Checks the sources and targets that users name, and pairs them up."""

import numbers
from typing import Any

from ..models import InputError, ParameterError


def listed(given: Any) -> list[Any]:
    """One thing or many, as a list. Sections and segments can be iterated, but each is one thing."""
    from neuron import hoc, nrn

    if given is None or isinstance(given, nrn.Segment | nrn.Section | numbers.Integral | str):
        return [given]
    if isinstance(given, hoc.HocObject) and not given.hname().startswith(("SectionList", "List")):
        return [given]
    return list(given) if hasattr(given, "__iter__") else [given]


def segments(caller: str, name: str, given: Any, *, or_none: bool = False) -> list[Any]:
    """A section stands for its middle."""
    from neuron import nrn

    found = [each(0.5) if type(each) is nrn.Section else each for each in listed(given)]
    for each in found:
        if not (isinstance(each, nrn.Segment) or (or_none and each is None)):
            raise ParameterError(caller, name, each, "must be a segment or a section")
    return found


def spike_sources(name: str, given: Any) -> list[Any]:
    """Segments, point processes, gids as ints, or None."""
    from neuron import hoc, nrn

    found = []
    for each in listed(given):
        if isinstance(each, hoc.HocObject | nrn.Segment) or each is None:
            found.append(each)
        elif isinstance(each, nrn.Section):
            found.append(each(0.5))
        elif isinstance(each, numbers.Integral) and not isinstance(each, bool) and int(each) >= 0:
            found.append(int(each))
        else:
            raise ParameterError("connect", name, each, "must be a segment, section, point process, gid or None")
    return found


def matched(caller: str, **lists: list[Any]) -> list[list[Any]]:
    """The lists at one length; a list of one is repeated."""
    lengths = {len(each) for each in lists.values()} - {1}
    if len(lengths) > 1:
        sizes = " and ".join(f"{name} has {len(each)}" for name, each in lists.items())
        raise InputError(f"{caller}: {sizes}; give equally many, or one of them")
    count = lengths.pop() if lengths else 1
    return [each if len(each) == count else each * count for each in lists.values()]
