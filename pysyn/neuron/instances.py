"""Makes point processes with their attributes set."""

from collections.abc import Callable
from typing import Any

from . import build
from .sources import Source


def maker(source: Source, attributes: dict[str, Any]) -> Callable[[Any], Any]:
    """A function that puts one instance on a segment. The mechanism must be loaded."""
    attributes = source.defaults | attributes
    kind = getattr(build.import_neuron(), source.mechanism)
    arrays = [(name, value) for name, value in attributes.items() if isinstance(value, tuple)]
    scalars = [(name, float(value)) for name, value in attributes.items() if not isinstance(value, tuple)]
    is_first = True

    def make(segment: Any) -> Any:
        nonlocal is_first
        instance = kind(segment)
        if is_first:
            # Setting an attribute is most of the cost, so skip those that are at their defaults.
            scalars[:] = [(name, value) for name, value in scalars if getattr(instance, name) != value]
            is_first = False
        for name, value in scalars:
            setattr(instance, name, value)
        for name, values in arrays:
            for index, entry in enumerate(values):
                getattr(instance, name)[index] = entry
        return instance

    return make
