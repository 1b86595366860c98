"""Receptors as parts of one system of ODEs."""

from typing import Any

import numpy as np

from ..models import NMDA, AmpaNmda, Decay, Exp, GabaB, Markov, Pulse, TwoState
from .common import Array, speed
from .waveforms import Superposition, magnesium_block


class Dynamics:
    """`anchor` is a time in the same smooth stretch as `t`; it decides which side of a jump is meant."""

    start: Array = np.empty(0)
    jumps: Array

    def slope(self, t: float, anchor: float, y: Array, v: float) -> Any:
        return ()

    def observe(self, t: Any, anchor: Any, y: Array, v: Any) -> dict[str, Any]:
        """ "g", "i" and the model's states. With many times, `y` has a column for each."""
        raise NotImplementedError


class Waveforms(Dynamics):
    """Closed forms, with no ODE of their own."""

    def __init__(self, receptor: Any, times: Array) -> None:
        self.jumps = times
        parts: dict[str, tuple[Any, float]]
        if isinstance(receptor, AmpaNmda):
            parts = {"g_ampa": (receptor.ampa, 1.0), "g_nmda": (receptor.nmda, receptor.nmda_ratio)}
        else:
            parts = {"g_nmda" if isinstance(receptor, NMDA) else "g_plain": (receptor, 1.0)}
        self.parts = [(name, model, scale, Superposition(model, times)) for name, (model, scale) in parts.items()]

    def deliver(self, k: int, amplitude: float) -> None:
        for _, _, scale, events in self.parts:
            events.deliver(k, scale * amplitude)

    def observe(self, t: Any, anchor: Any, y: Array, v: Any) -> dict[str, Any]:
        seen: dict[str, Any] = {"g": 0 * t, "i": 0 * t}
        for name, model, _, events in self.parts:
            value = events.at(t, anchor)
            if model.is_current:
                seen["i"] = -value
                continue
            seen[name] = value * magnesium_block(v, model.mg, model.gamma, model.k_mg) if name == "g_nmda" else value
            seen["g"] = seen["g"] + seen[name]
            seen["i"] = seen["i"] + seen[name] * (v - model.e_rev)
        return seen


class Transmitter:
    def __init__(self, model: Pulse | Decay, times: Array) -> None:
        self.model, self.times = model, times
        self.jumps = np.append(times, times + model.duration) if isinstance(model, Pulse) else times
        self.decays = []
        if isinstance(model, Decay):
            for tau, share in ((model.tau, 1 - model.slow_fraction), (model.tau_slow, model.slow_fraction)):
                if tau:
                    self.decays.append(Superposition(Exp(tau), times))
                    for k in range(len(times)):
                        self.decays[-1].deliver(k, share * model.amplitude)

    def at(self, t: float, anchor: float) -> float:
        if isinstance(self.model, Decay):
            return float(sum(decay.at(t, anchor) for decay in self.decays))
        k = np.searchsorted(self.times, anchor, side="right")
        return self.model.amplitude if k and anchor < self.times[k - 1] + self.model.duration else 0.0


class Kinetics(Dynamics):
    """One copy of a receptor's equations for each connection."""

    def __init__(self, receptor: Any, trains: list[Array], weight: float, v: float) -> None:
        self.model, self.weight, self.names = receptor, weight, receptor._state_names()
        self.transmitters = [Transmitter(receptor.transmitter, train) for train in trains]
        self.jumps = np.concatenate([transmitter.jumps for transmitter in self.transmitters])
        self.start = np.repeat(self.rest(v), len(trains))

    def rest(self, v: float) -> Array:
        return np.zeros(len(self.names))

    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        raise NotImplementedError

    def conducting(self, state: Array, v: Any) -> Any:
        raise NotImplementedError

    def slope(self, t: float, anchor: float, y: Array, v: float) -> Any:
        transmitter = np.array([each.at(t, anchor) for each in self.transmitters])
        return np.ravel(self.rates(y.reshape(len(self.names), -1), transmitter, v))

    def observe(self, t: Any, anchor: Any, y: Array, v: Any) -> dict[str, Any]:
        state = y.reshape(len(self.names), len(self.transmitters), *y.shape[1:])
        g = self.weight * self.conducting(state, v).sum(axis=0)
        # A scheme's states may have any name, "g" too, so they travel apart.
        return {"g": g, "i": g * (v - self.model.e_rev), "states": state.mean(axis=1)}


class _TwoState(Kinetics):
    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        return speed(self.model.temperature) * (self.model.alpha * transmitter * (1 - state) - self.model.beta * state)

    def conducting(self, state: Array, v: Any) -> Any:
        return state[0] * magnesium_block(v, self.model.mg)


class _GabaB(Kinetics):
    def rates(self, state: Array, transmitter: Array, v: float) -> Any:
        model, (bound, protein) = self.model, state
        slopes = [model.k1 * transmitter * (1 - bound) - model.k2 * bound, model.k3 * bound - model.k4 * protein]
        return speed(model.temperature) * np.array(slopes)

    def conducting(self, state: Array, v: Any) -> Any:
        bound = np.maximum(state[1], 0) ** self.model.n
        return bound / (bound + self.model.kd)


class _Markov(Kinetics):
    def __init__(self, receptor: Markov, trains: list[Array], weight: float, v: float) -> None:
        scheme, steps = receptor.table, receptor.table.transitions
        self.sources = np.array([scheme.states.index(step.source) for step in steps])
        identity = np.eye(len(scheme.states))
        self.moves = identity[:, [scheme.states.index(step.target) for step in steps]] - identity[:, self.sources]
        self.base = np.array([step.rate * speed(receptor.temperature, step.q10) for step in steps])
        self.base *= [receptor.mg if step.ligand == "Mg" else 1 for step in steps]
        self.binds = np.array([step.ligand == "T" for step in steps])
        self.slopes, self.v_refs = np.array([(step.voltage_slope, step.v_ref) for step in steps]).T
        self.open = [scheme.states.index(state) for state in scheme.conducting]
        super().__init__(receptor, trains, weight, v)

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

    def conducting(self, state: Array, v: Any) -> Any:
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


KINETICS: dict[type, type[Kinetics]] = {TwoState: _TwoState, GabaB: _GabaB, Markov: _Markov}
