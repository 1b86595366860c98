"""Reading, changing and saving the weights of what `connect` returned."""

import functools
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..models import ParameterError, Synapse, weight_file
from ..models.weights import Array, limits, normalised, sample_offsets, within, within_each
from . import hooks, names, objects, places
from .build import import_neuron
from .connections import Connections
from .junctions import Linked

_BOUNDS = ("w_min", "w_max")


def per_neuron_unit(synapse: Synapse) -> int:
    """NEURON's weights are in uS and nA, but mV stay mV."""
    return 1 if synapse.receptor.weight_unit == "mV" else 1000


def get_weights(connections: Connections) -> Array:
    """The present weights, in nS (or pA, or mV). Reading them does not change the run.

    Args:
        connections: What `connect` returned.
    """
    scale = per_neuron_unit(_synapse_of(connections))
    if not connections.netcons:
        return scale * np.array([synapse.weight for synapse in connections.synapses], dtype=float)
    return scale * np.array([netcon.weight[0] for netcon in connections.netcons])


def set_weights(connections: Connections, weights: ArrayLike) -> None:
    """Set one weight for all, or one for each connection, in nS (or pA, or mV).

    Args:
        connections: What `connect` returned.
        weights: One number, or one for each connection. Each must lie within the bounds of its rule.
    """
    synapse = _synapse_of(connections)
    given = within("weights", weights, -np.inf, np.inf, len(connections), "set_weights")
    low, high = _limits(connections)
    checked = within_each("weights", given, low, high, "set_weights")
    for index, weight in enumerate((checked / per_neuron_unit(synapse)).tolist()):
        if connections.netcons:
            connections.netcons[index].weight[0] = weight
        else:
            connections.synapses[index].weight = weight
    if not connections.netcons:
        hooks.restart_solver()


def normalise_weights(connections: Connections, total: float) -> None:
    """Scale the weights onto each cell so that they sum to `total`, within the rule's bounds.

    Args:
        connections: What `connect` returned.
        total: The sum of these weights onto each cell, in nS (or pA, or mV).
    """
    weights = get_weights(connections)
    cells = [places.root_of(synapse.get_segment().sec) for synapse in connections.synapses]
    set_weights(connections, normalised(weights, cells, total, *_limits(connections)))


def record_weights(connections: Connections, duration: float, interval: float) -> tuple[Array, Array]:
    """Run on for `duration` ms. Returns the times, and the weights then as times x connections.

    Args:
        connections: What `connect` returned.
        duration: How long to run on, in ms. It must be a whole number of intervals.
        interval: The time between samples, in ms.
    """
    h = import_neuron()
    context, start = objects.context(), h.t
    context.set_maxstep(10)
    times = start + sample_offsets(duration, interval, h.dt)
    weights = [get_weights(connections)]
    for time in times[1:]:
        context.psolve(time)
        weights.append(get_weights(connections))
    return times, np.array(weights)


def save_weights(connections: Connections, path: str | os.PathLike[str]) -> None:
    """Write each weight with its source, target and kind of receptor. Under MPI, give each rank its own file.

    Args:
        connections: What `connect` returned.
        path: The JSON file to write.
    """
    unit = _synapse_of(connections).receptor.weight_unit
    weight_file.write(path, _keys(connections), get_weights(connections), unit)


def load_weights(connections: Connections, path: str | os.PathLike[str]) -> None:
    """Put the weights of `save_weights` back on the same connections, in whatever order these were made.

    Args:
        connections: What `connect` returned.
        path: A file from `save_weights`. It must hold these connections and no others.
    """
    synapse = _synapse_of(connections)
    keys_of_version_1 = functools.partial(_keys, connections, is_version_1=True)
    weights = weight_file.read(path, _keys(connections), synapse.receptor.weight_unit, keys_of_version_1)
    try:
        set_weights(connections, weights)
    except ParameterError as error:
        rule = f"{error.rule} on these connections; it comes from {path}"
        raise ParameterError("load_weights", "weight", error.value, rule) from None


def _limits(connections: Connections) -> Array:
    """Each connection's lowest and highest weight, as NEURON has them now."""
    synapse = _synapse_of(connections)
    if not synapse.plasticity:
        return np.broadcast_to(np.array(limits(synapse))[:, None], (2, len(connections)))
    bounds = []
    for instance, netcon in zip(connections.synapses, connections.netcons, strict=True):
        slots = connections._mechanism_of(instance).slots
        is_shared = "own_w_max" in slots
        bounds.append(
            [netcon.weight[slots[f"own_{name}"]] if is_shared else getattr(instance, name) for name in _BOUNDS]
        )
    return per_neuron_unit(synapse) * np.reshape(bounds, (-1, 2)).T


def _keys(connections: Connections, *, is_version_1: bool = False) -> list[weight_file.Key]:
    names.free_dropped_cells()
    receptor = type(_synapse_of(connections).receptor).__name__
    if isinstance(connections, Linked):
        origins = [link.origin and link.origin.get_segment() for link in connections._links if link.instance]
    else:
        origins = [_origin(netcon) for netcon in connections.netcons]
    targets = [instance.get_segment() for instance in connections.synapses]
    sections = {end.sec for end in (*origins, *targets) if type(end).__name__ == "Segment"}
    if is_version_1:
        section_names = names.SectionNames().for_file_of_version_1(sections)
    else:
        section_names = names.SectionNames().for_file(sections)
    artificial_cells = names.renumbered(origin for origin in origins if hasattr(origin, "has_loc"))

    def name_of(end: Any) -> int | str:
        if end is None:
            return ""
        if isinstance(end, int):
            return end
        return artificial_cells[end.hname()] if hasattr(end, "has_loc") else f"{section_names[end.sec]}({end.x!r})"

    return [(name_of(origin), name_of(target), receptor) for origin, target in zip(origins, targets, strict=True)]


def _origin(netcon: Any) -> Any:
    """A gid if the source has one, or else its segment, or else the artificial cell."""
    if netcon.srcgid() >= 0:
        return int(netcon.srcgid())
    source = netcon.pre()
    if source is None:
        return netcon.preseg()
    return source.get_segment() if source.has_loc() else source


def _synapse_of(connections: Connections) -> Synapse:
    if not isinstance(connections, Connections) or connections._synapse is None:
        raise ParameterError(
            "weights", "connections", connections, "must be the result of one call of pysyn.neuron.connect"
        )
    if connections._synapse.receptor.driven_by == "noise":
        raise ParameterError("weights", "connections", connections, "have no weight: they take no spikes")
    connections._update()
    return connections._synapse
