"""Turns `connect`'s per-connection values into the mechanism and the settings of each connection."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..generating.nmodl import recipes
from ..models import ParameterError, Synapse, variation
from ..models.weights import Array, limits, within, within_each
from . import build, instances
from .mechanisms import Mechanism, Values, mechanism_for

_OWN_ARGUMENTS = (
    "weight", "delay", "post_source", "modulator", "modulator_delay", "seed", "stream", "threshold", "post_threshold",
    "share", "step_mean",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Variant:
    """What the connections with equal parameters have in common."""

    synapse: Synapse
    mechanism: Mechanism
    slots: dict[int, float]
    make: Callable[[Any], Any]
    """Puts an instance on a segment. Variants that differ only in their slots have the same one."""
    dendritic_fraction: float


def column(name: str, given: Any, default: float, count: int, low: float = -np.inf) -> Array:
    """A value for each connection, from a number, an array, an iterator or a function of the count."""
    values = default if given is None else given(count) if callable(given) else given
    return within(name, list(values) if isinstance(values, Iterator) else values, low, np.inf, count)


def variants_of(
    synapse: Synapse, parameters: Mapping[str, Any], weights: Array, *, share: bool | None
) -> list[Variant]:
    """The checked variant of each connection."""
    meant = variation.resolve(synapse, parameters, _OWN_ARGUMENTS)
    is_pooled = getattr(synapse.receptor, "pooled", False)
    for name, parameter in meant.items():
        if parameters[name] is None:
            raise ParameterError("connect", name, None, "must be a number or an array of numbers")
        if is_pooled and parameter.role == "receptor":
            raise ParameterError("connect", name, parameters[name], "cannot differ within a pooled receptor")
    if is_pooled and share is False:
        raise ParameterError("connect", "share", share, "would split a pooled receptor; leave out pooled=True")
    columns = [column(name, given, 0, len(weights)).tolist() for name, given in parameters.items()]
    rows = list(zip(*columns, strict=True)) if columns else [()] * len(weights)
    known: dict[tuple[float, ...], Variant] = {}
    workshop = _Workshop(per_connection=bool(share) or is_pooled)
    for row, weight in zip(rows, weights.tolist(), strict=True):
        if row not in known:
            values = dict(zip(meant.values(), row, strict=True))
            known[row] = workshop.variant(variation.varied(synapse, values, weight=weight) if row else synapse)
    bounds = {row: limits(each.synapse) for row, each in known.items()}
    within_each("weight", weights, *np.reshape([bounds[row] for row in rows], (-1, 2)).T)
    return [known[row] for row in rows]


@dataclass
class _Workshop:
    """Finding a mechanism and setting all its attributes is slow, so variants start from the first of their kind."""

    per_connection: bool
    firsts: dict[Any, tuple[Mechanism, dict[str, Any], Callable[[Any], Any]]] = field(default_factory=dict)
    makers: dict[Any, Callable[[Any], Any]] = field(default_factory=dict)

    def variant(self, synapse: Synapse) -> Variant:
        kind = recipes.lean(synapse, self.per_connection), synapse.is_random
        if kind not in self.firsts:
            mechanism = mechanism_for(synapse, self.per_connection)
            build.install([mechanism.source])
            usual = mechanism.values(synapse).attributes
            self.firsts[kind] = mechanism, usual, instances.maker(mechanism.source, usual)
        mechanism, usual, make = self.firsts[kind]
        attributes, slots = mechanism.values(synapse)
        own = {name: value for name, value in attributes.items() if usual.get(name) != value}

        def make_own(segment: Any) -> Any:
            instance = make(segment)
            apply(Values(own, {}), instance, None)
            return instance

        maker = self.makers.setdefault((kind, *own.items()), make_own if own else make)
        return Variant(synapse, mechanism, slots, maker, getattr(synapse.plasticity, "dendritic_fraction", 0.0))


def apply(values: Values, instance: Any, netcon: Any) -> None:
    for name, value in values.attributes.items():
        setattr(instance, name, value)
    for index, value in values.slots.items():
        netcon.weight[index] = value
