"""Receptors as parts of one system of ODEs."""

from typing import Any, NamedTuple

import numpy as np

from ..models import Delta, GabaB, Markov, TwoState
from ..models.receptor import Receptor
from .calcium import calcium_current
from .common import Array, speed
from .transmitters import concentration
from .waveforms import Superposition, magnesium_block


class Events(NamedTuple):
    """What reaches a receptor, in time order."""

    times: Array
    released: Array
    connections: Any
    size: int
    """The number of connections."""
    first_weight: float


class Dynamics:
    """`anchor` is a time in the same smooth stretch as `t`; it decides which side of a jump is meant."""

    start: Array = np.empty(0)

    def __init__(self, model: Any, events: Events, v: float) -> None:
        self.model, self.events, self.jumps = model, events, events.times

    def deliver(self, k: int, weight: float) -> float:
        """Gives event k its weight, and returns the jump of the voltage. Events must come in order."""
        raise NotImplementedError

    def slope(self, t: float, anchor: float, y: Array, v: float) -> Any:
        return ()

    def observe(self, t: Any, anchor: Any, y: Array, v: Any, ca: Any) -> dict[str, Any]:
        """ "g", "i", "i_ca" and the model's "states" by name. With many times, `y` has a column for each."""
        return {"g": 0 * t, "i": 0 * t, "i_ca": 0 * t, "states": {}}


def dynamics(receptor: Receptor, events: Events, v: float) -> Dynamics:
    return _DYNAMICS.get(type(receptor), _Waveforms)(receptor, events, v)


def _unblocked(model: Receptor, v: Any) -> Any:
    block = model.mg_block
    return magnesium_block(v, block.mg, block.gamma, block.k_mg) if block else 1.0


class _Delta(Dynamics):
    def deliver(self, k: int, weight: float) -> float:
        return float(weight * self.events.released[k])


class _Waveforms(Dynamics):
    """Closed forms, with no ODE of their own."""

    def __init__(self, model: Any, events: Events, v: float) -> None:
        super().__init__(model, events, v)
        self.parts = [
            (name, waveform, scale, Superposition(waveform, events.times))
            for name, (waveform, scale) in model.components.items()
        ]

    def deliver(self, k: int, weight: float) -> float:
        for _, _, scale, summed in self.parts:
            summed.deliver(k, scale * weight * self.events.released[k])
        return 0.0

    def observe(self, t: Any, anchor: Any, y: Array, v: Any, ca: Any) -> dict[str, Any]:
        observed = super().observe(t, anchor, y, v, ca)
        for name, model, _, summed in self.parts:
            value = summed.at(t, anchor)
            if model.is_current:
                observed["i"] = -value
                continue
            observed["states"][f"g_{name}"] = g = value * _unblocked(model, v)
            observed["g"] = observed["g"] + g
            observed["i"] = observed["i"] + g * (v - model.e_rev)
            if model.calcium_share:
                observed["i_ca"] = observed["states"]["i_ca"] = calcium_current(model, g, v, ca)
        return observed


class _Kinetics(Dynamics):
    """One copy of a receptor's equations for each connection."""

    def __init__(self, model: Any, events: Events, v: float) -> None:
        super().__init__(model, events, v)
        self.names, self.transmitters, self.accepted = model._state_names(), [], []
        if model.pooled:
            events_by_cleft = [np.arange(len(events.times))]
        else:
            events_by_cleft = [np.flatnonzero(events.connections == index) for index in range(events.size)]
        for indices in events_by_cleft:
            cleft = concentration(model.transmitter, events.times[indices], events.released[indices])
            self.transmitters.append(cleft)
            self.accepted.append(np.append(-1, indices[cleft.accepted]))
        self.jumps = np.concatenate([events.times, *(transmitter.jumps for transmitter in self.transmitters)])
        self.start = np.repeat(self.rest(v), len(self.transmitters))
        # The last entry holds before a connection's first release, for a scheme that conducts at rest.
        self.weights = np.full(len(events.times) + 1, events.first_weight)

    def deliver(self, k: int, weight: float) -> float:
        self.weights[k] = weight
        return 0.0

    def rest(self, v: float) -> Array:
        return np.zeros(len(self.names))

    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        raise NotImplementedError

    def conducting(self, state: Array) -> Any:
        raise NotImplementedError

    def slope(self, t: float, anchor: float, y: Array, v: float) -> Any:
        transmitter = np.array([cleft.at(t, anchor) for cleft in self.transmitters])
        return np.ravel(self.rates(y.reshape(len(self.names), -1), transmitter, v))

    def observe(self, t: Any, anchor: Any, y: Array, v: Any, ca: Any) -> dict[str, Any]:
        state = y.reshape(len(self.names), len(self.transmitters), *y.shape[1:])
        latest = [
            accepted[cleft.times.searchsorted(anchor, side="right")]
            for accepted, cleft in zip(self.accepted, self.transmitters, strict=True)
        ]
        g = (self.weights[latest] * self.conducting(state)).sum(axis=0) * _unblocked(self.model, v)
        states = dict(zip(self.names, state.mean(axis=1), strict=True))
        return {"g": g, "i": g * (v - self.model.e_rev), "i_ca": 0 * t, "states": states}


class _TwoState(_Kinetics):
    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        return speed(self.model.temperature) * (self.model.alpha * transmitter * (1 - state) - self.model.beta * state)

    def conducting(self, state: Array) -> Any:
        return state[0]


class _GabaB(_Kinetics):
    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        model, (bound, protein) = self.model, state
        slopes = [model.k1 * transmitter * (1 - bound) - model.k2 * bound, model.k3 * bound - model.k4 * protein]
        return speed(model.temperature) * np.array(slopes)

    def conducting(self, state: Array) -> Any:
        bound = np.maximum(state[1], 0) ** self.model.n
        return bound / (bound + self.model.kd)


class _Markov(_Kinetics):
    def __init__(self, receptor: Markov, events: Events, v: float) -> None:
        scheme, steps = receptor.table, receptor.table.transitions
        self.sources = np.array([scheme.states.index(step.source) for step in steps])
        identity = np.eye(len(scheme.states))
        self.moves = identity[:, [scheme.states.index(step.target) for step in steps]] - identity[:, self.sources]
        self.base = np.array([step.rate * speed(receptor.temperature, step.q10) for step in steps])
        self.base *= [receptor.mg if step.ligand == "Mg" else 1 for step in steps]
        self.binds = np.array([step.ligand == "T" for step in steps])
        self.slopes, self.v_refs = np.array([(step.voltage_slope, step.v_ref) for step in steps]).T
        self.open = [scheme.states.index(state) for state in scheme.conducting]
        super().__init__(receptor, events, v)

    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        constants = self.base * np.exp(self.slopes * (v - self.v_refs))
        return self.moves @ (constants[:, None] * np.where(self.binds[:, None], transmitter, 1) * state[self.sources])

    def rest(self, v: float) -> Array:
        """The limit from the first state, by repeated implicit steps of great length, solved without subtraction."""
        size = len(self.names)
        flow = self.rates(np.eye(size), np.zeros(size), v)
        np.fill_diagonal(flow, 0)
        occupancy = np.eye(size)[0]
        for _ in range(3):
            occupancy = _implicit_step(flow * 1e20, occupancy)
        return occupancy

    def conducting(self, state: Array) -> Any:
        return state[self.open].sum(axis=0)


def _implicit_step(flow: Array, occupancy: Array) -> Array:
    """Solve (1 - Q) x = occupancy by state reduction (Grassmann, Taksar & Heyman), which stays accurate when stiff."""
    flow, source, size = flow.copy(), occupancy.copy(), len(occupancy)
    kept, pivots = np.ones(size), np.empty(size)
    for k in range(size):
        rest = slice(k + 1, size)
        pivots[k] = kept[k] + flow[rest, k].sum()
        kept[rest] += kept[k] * flow[k, rest] / pivots[k]
        source[rest] += source[k] * flow[rest, k] / pivots[k]
        flow[rest, rest] += np.outer(flow[rest, k], flow[k, rest]) / pivots[k]
    solution = np.zeros(size)
    for k in reversed(range(size)):
        solution[k] = (source[k] + flow[k, k + 1 :] @ solution[k + 1 :]) / pivots[k]
    return solution


_DYNAMICS: dict[type, type[Dynamics]] = {TwoState: _TwoState, GabaB: _GabaB, Markov: _Markov, Delta: _Delta}
