"""Compares runs sample by sample."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..models import Cell, Markov, Synapse
from ..running.protocol import PairProtocol, Protocol
from ..running.result import Array, Result
from . import bounds
from .outcome import SIMULATORS, Check, Panel

Quantity = tuple[str, Callable[[Result], Any], float]
"""A name, how to take it from a result, and its bound."""


def relative_error(values: Any, reference: Any) -> float:
    peak = np.max(np.abs(reference), initial=0)
    return float(np.max(np.abs(np.subtract(values, reference)), initial=0) / (peak or 1))


def _membrane_bound(on: str, dt: float, cell: Cell, i: Array, v: Array) -> float:
    return bounds.first_order(cell, dt, i, v) if on == "neuron_plain" else bounds.membrane(on, dt)


def _synapse_quantities(protocol: Protocol, on: str, reference: Result) -> Iterator[Quantity]:
    synapse, dt, is_free = protocol.synapse, protocol.dt, protocol.clamp is None
    receptor = synapse.receptor
    if is_free:
        bound = _membrane_bound(on, dt, protocol.cell, reference.i, reference.v)
        bound = bounds.weights(synapse, dt) if on == "nest" and receptor.is_current else bound
        yield "v", lambda result: result.v - protocol.cell.e_leak, bound
    if on not in SIMULATORS:  # NEURON's other ways of stepping differ in the voltage alone.
        return
    # On a free membrane, whatever depends on the voltage is driven by it.
    receptor_bound = bounds.driven(dt) if is_free and receptor.depends_on_voltage else bounds.conductance(synapse, dt)
    if not receptor.is_signed:
        yield "g", lambda result: result.g, receptor_bound
    if receptor.is_current or not is_free:
        yield "i", lambda result: result.i, receptor_bound
    # A scheme has states that are almost never occupied, so its states are compared together.
    occupancies = receptor.table.states if isinstance(receptor, Markov) else ()
    if occupancies:
        yield "occupancies", lambda result: [result[protocol.trace_key(name)] for name in occupancies], receptor_bound
    for name in protocol.trace_names[len(occupancies) :]:
        key = protocol.trace_key(name)
        yield key, _state(key), bounds.driven(dt) if name in ("ca", "i_ca") else receptor_bound
    yield from _spike_quantities(synapse, dt)


def _spike_quantities(synapse: Synapse, dt: float) -> Iterator[Quantity]:
    if synapse.release and not synapse.release.is_random:
        yield "released", lambda result: result.released, bounds.EXACT
        for name in synapse.release.recorded:
            yield name, _state(name), bounds.EXACT
    if synapse.plasticity:
        yield (
            "weights",
            lambda result: np.append(result["w"], np.asarray(result.final_weight)),
            bounds.weights(synapse, dt),
        )


def _pair_quantities(protocol: PairProtocol, on: str, reference: Result) -> Iterator[Quantity]:
    rest, dt = np.array([[cell.e_leak] for cell in protocol.cells]), protocol.dt
    if isinstance(protocol.link, Synapse):
        bound = _membrane_bound(on, dt, protocol.cells[1], reference.i, reference.v[1])
        yield "v", lambda result: (result.v - rest)[1], bound
        if on != "neuron_plain":
            yield "g", lambda result: result.g, bounds.driven(dt)
        return
    for index in range(2):
        yield f"v{index + 1}", lambda result, k=index: (result.v - rest)[k], bounds.junction(on, dt)  # type: ignore[misc]
    if all(protocol.t[-1] * cell.g_leak > 20 * cell.c_m for cell in protocol.cells):
        yield "steady state", lambda result: (result.v - rest)[:, -1], bounds.STEADY_STATE


def _state(name: str) -> Callable[[Result], Array]:
    return lambda result: result[name]


def quantities(protocol: Protocol | PairProtocol, on: str, reference: Result) -> list[Quantity]:
    if isinstance(protocol, Protocol):
        return list(_synapse_quantities(protocol, on, reference))
    return list(_pair_quantities(protocol, on, reference))


def against_reference(protocol: Protocol | PairProtocol, on: str, result: Result, reference: Result) -> list[Check]:
    return [
        Check(on, "reference", name, relative_error(take(result), take(reference)), bound)
        for name, take, bound in quantities(protocol, on, reference)
    ]


def against_each_other(protocol: Protocol | PairProtocol, neuron: Result, nest: Result) -> list[Check]:
    both = zip(quantities(protocol, "neuron", neuron), quantities(protocol, "nest", nest), strict=True)
    return [
        Check("neuron", "nest", name, relative_error(take(neuron), take(nest)), one + other)
        for (name, take, one), (_, _, other) in both
    ]


def panel(protocol: Protocol | PairProtocol, results: dict[str, Result]) -> Panel:
    def curves(take: Callable[[Result], Any]) -> dict[str, Array]:
        return {on: take(result) for on, result in results.items()}

    if isinstance(protocol, PairProtocol):
        return Panel(protocol.t, "t (ms)", "v of cell 2 (mV)", curves(lambda result: result.v[1]))
    if protocol.clamp is None:
        return Panel(protocol.t, "t (ms)", "v (mV)", curves(lambda result: result.v))
    if protocol.synapse.plasticity and len(protocol.trains) == 1 and len(protocol.trains[0]) > 1:
        times = protocol.trains[0] * protocol.dt
        return Panel(times, "presynaptic spike time (ms)", "weight", curves(lambda result: result["w"][0]))
    return Panel(protocol.t, "t (ms)", "i (pA)", curves(lambda result: result.i))
