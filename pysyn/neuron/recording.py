"""Finds the variable that a user wants to record: in a connection's NetCon, or in its point process."""

import warnings
from typing import Any

from ..models import InputError, PysynWarning, Synapse
from ..models.errors import brief, suggestion
from . import objects
from .mechanisms import Mechanism


def start(
    name: str,
    interval: float | None,
    synapse: Synapse | None,
    instances: list[Any],
    netcons: list[Any],
    mechanisms: list[Mechanism],
) -> list[Any]:
    """A recording Vector for each connection. `synapse` is None for a junction."""
    places: dict[str, int | str] = {}
    for instance, mechanism in zip(instances, mechanisms, strict=True):
        if mechanism.source.mechanism not in places:
            places[mechanism.source.mechanism] = _locate_or_refuse(name, synapse, instance, mechanism, bool(netcons))
    if any(isinstance(place, str) for place in places.values()) and len(set(instances)) < len(instances):
        warnings.warn(
            f"record: some of these connections share a point process, and each of them gets the {name} of them all; "
            "connect with share=False to record them one by one",
            PysynWarning,
            stacklevel=3,
        )
    timing = [] if interval is None else [interval]
    vectors = []
    for index, (instance, mechanism) in enumerate(zip(instances, mechanisms, strict=True)):
        place = places[mechanism.source.mechanism]
        reference = getattr(instance, f"_ref_{place}") if isinstance(place, str) else netcons[index]._ref_weight[place]
        if isinstance(place, str) and place.endswith("_now") and hasattr(instance, "shows_states"):
            instance.shows_states = 1  # Working these out costs time, so it is off until asked for.
        vectors.append(objects.factory().vector().record(instance, reference, *timing))
    return vectors


def _locate_or_refuse(
    name: str, synapse: Synapse | None, instance: Any, mechanism: Mechanism, has_netcon: bool
) -> int | str:
    place = _locate(name, instance, mechanism, has_netcon) if isinstance(name, str) else None
    if place is not None:
        return place
    offered = ["g", "i", "weight", "released"]
    for part in synapse.parts if synapse else ():
        offered += part._state_names()
    offered = [known for known in offered if _locate(known, instance, mechanism, has_netcon) is not None]
    raise InputError(f"record: these connections have no variable {brief(name)}; {suggestion(name, offered)}")


def _locate(name: str, instance: Any, mechanism: Mechanism, has_netcon: bool) -> int | str | None:
    """An index into the NetCon's weight vector, or an attribute of the point process."""

    def first_attribute(*names: str) -> str | None:
        valid = (name for name in names if name.isascii() and name.isidentifier())
        return next((name for name in valid if isinstance(getattr(instance, name, None), float)), None)

    slot = mechanism.renames.get(("release", name), name)
    if has_netcon and slot in mechanism.slots:
        # A kinetic receptor's slot has its state as of the connection's last event only.
        return first_attribute(f"{name}_now") or mechanism.slots[slot]
    return first_attribute(f"p_{name}_now", f"{name}_now", mechanism.attribute("receptor", name), name)
