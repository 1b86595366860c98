"""The reference as a back end.

Random release, noisy learning and background noise are drawn trial by trial. Channels that gate at random give
their mean.
"""

from typing import Any, NamedTuple

import numpy as np

from ..models import Fluctuating, Synapse
from ..running.protocol import PairProtocol, Protocol, Steps
from ..running.result import Result, Trial, gather
from . import pair
from .background import fluctuate
from .cell_rules import CELL_RULES
from .common import Array
from .learning import follow
from .membrane import Compartment
from .receptors import Events, dynamics
from .release import release_history
from .stochastic import amplitude, draw_history


class _Connection(NamedTuple):
    """Its spikes, and then its minis, as they reach the receptor. A rule in the cell fills in the weights later."""

    times: Array
    released: Array
    weights: Array
    spikes: int
    final: Array


def run_pair(protocol: PairProtocol) -> Result:
    link, t = protocol.link, protocol.t
    traces = (
        pair.graded(link, protocol.cells, t) if isinstance(link, Synapse) else pair.coupled(link, protocol.cells, t)
    )
    return Result("reference", t, **traces)


def run(protocol: Protocol, released: Array | None = None) -> Result:
    """With `released` (one value per spike, in time order), the response to those releases."""
    rng = np.random.default_rng(protocol.seed)
    synapse, count = protocol.synapse, len(protocol.trains)
    if isinstance(synapse.receptor, Fluctuating):
        trials = protocol.distinct_trials
        drawn = (
            fluctuate(synapse.receptor, protocol.cell, protocol.clamp, protocol.t, count, rng) for _ in range(trials)
        )
        rest: dict[str, Any] = {"traces": {}, "per_spike": {"released": np.empty(0)}, "final_weights": np.ones(count)}
        return gather("reference", protocol, (Trial(**traces, **rest) for traces in drawn), trials)
    trials = protocol.trials if released is None and any(part.is_random for part in synapse.parts[1:]) else 1
    if released is None:
        histories = [_release(protocol, train * protocol.dt, trials, rng) for train in protocol.trains]
        per_spike = {name: np.hstack([history[name] for history in histories]) for name in histories[0]}
    else:
        per_spike = dict.fromkeys(protocol.spike_state_names, np.full((1, len(released)), np.nan))
        per_spike["released"] = released[np.argsort(protocol.spike_order)][None]
    runs = (_trial(protocol, {name: value[k] for name, value in per_spike.items()}, rng) for k in range(trials))
    return gather("reference", protocol, runs, trials)


def _release(protocol: Protocol, times: Array, trials: int, rng: np.random.Generator) -> dict[str, Array]:
    release = protocol.synapse.release
    if release and release.is_random:
        return draw_history(release, times, trials, rng)
    history = release_history(release, times) if release else {"released": np.ones(len(times))}
    return {name: np.broadcast_to(value, (trials, len(times))) for name, value in history.items()}


def rule_times(protocol: Protocol, train: Steps) -> dict[str, Array]:
    """When a spike-driven rule sees the spikes of one connection."""
    dendritic = getattr(protocol.synapse.plasticity, "dendritic_fraction", 0) * protocol.delay
    return {
        "pre": (train + protocol.delay - dendritic) * protocol.dt,
        "post": (protocol.post_spikes + dendritic) * protocol.dt,
        "modulator": protocol.modulator_spikes * protocol.dt,
    }


def _connection(protocol: Protocol, train: Steps, released: Array, rng: np.random.Generator) -> _Connection:
    synapse, rule = protocol.synapse, protocol.synapse.plasticity
    mini_times, mini_sizes = _minis(protocol, rng)
    times = np.append((train + protocol.delay) * protocol.dt, mini_times)
    weights = np.full(len(times) + 1, synapse.weight)
    if rule and not rule.reads_cell:
        lag = getattr(rule, "dendritic_fraction", 0) * protocol.delay * protocol.dt
        looks = np.append(mini_times - lag, protocol.steps * protocol.dt)
        seen = follow(rule, synapse.weight, rng, **rule_times(protocol, train), look=looks)
        weights = np.append(seen["pre"][0], seen["look"][0])
    return _Connection(times, np.append(released, mini_sizes), weights[:-1], len(train), weights[-1:])


def _trial(protocol: Protocol, per_spike: dict[str, Array], rng: np.random.Generator) -> Trial:
    receptor = protocol.synapse.receptor
    by_train = np.split(per_spike["released"], np.cumsum([len(train) for train in protocol.trains])[:-1])
    connections = [
        _connection(protocol, train, released, rng) for train, released in zip(protocol.trains, by_train, strict=True)
    ]
    # Under clamp, receptors with a state for each connection do not interact, and solving them apart costs linear time.
    apart = protocol.clamp is not None and not getattr(receptor, "pooled", True)
    groups = [[connection] for connection in connections] if apart else [connections]
    total = 0
    for group in groups:
        seen = _respond(protocol, group)
        states = {"ca": seen["ca"]} | seen["states"]
        total = total + np.array([seen["g"], seen["i"], *(states[name] / len(groups) for name in protocol.trace_names)])
    g, i, *traces = np.asarray(total)
    weights = np.concatenate([connection.weights[: connection.spikes] for connection in connections])
    final = np.concatenate([connection.final for connection in connections])
    traced = dict(zip(protocol.trace_names, traces, strict=True))
    return Trial(g, i, seen["v"], traced, per_spike | {"w": weights}, final)


def _respond(protocol: Protocol, connections: list[_Connection]) -> dict[str, Any]:
    """The traces of one cell with these connections."""
    synapse, cell, t = protocol.synapse, protocol.cell, protocol.t
    v = cell.e_leak if protocol.clamp is None else protocol.clamp
    # For each event, the index of its connection and its index within that connection.
    places = np.array(
        [(index, k) for index, connection in enumerate(connections) for k in range(len(connection.times))], int
    )
    times = np.concatenate([connection.times for connection in connections])
    order = np.argsort(times, kind="stable")
    times, places = times[order], places.reshape(-1, 2)[order]
    released = np.concatenate([connection.released for connection in connections])[order]
    receptor = dynamics(synapse.receptor, Events(times, released, places[:, 0], len(connections), synapse.weight), v)
    rule, done = None, 0
    if synapse.plasticity and synapse.plasticity.reads_cell:
        trains = [connection.times[: connection.spikes] for connection in connections]
        rule = CELL_RULES[type(synapse.plasticity)](synapse.plasticity, trains, synapse.weight, v, cell.calcium.rest)

    def reached(now: float) -> float:
        nonlocal done
        jump = 0.0
        while done < len(times) and times[done] <= now:
            index, k = places[done]
            if rule:
                if k < connections[index].spikes:
                    rule.spike(index, now)
                connections[index].weights[k] = rule.weights[index]
            jump += receptor.deliver(done, connections[index].weights[k])
            done += 1
        if rule and now == t[-1]:
            for connection, weight in zip(connections, rule.weights, strict=True):
                connection.final[0] = weight
        return jump

    until = times.max(initial=t[-1]) if rule else t[-1]
    return Compartment(receptor, cell, protocol.clamp, rule).run(t, protocol.post_spikes * protocol.dt, until, reached)


def _minis(protocol: Protocol, rng: np.random.Generator) -> tuple[Array, Array]:
    """Times and sizes of one connection's spontaneous quanta."""
    settings: dict[str, Any] = protocol.synapse.release._settings() if protocol.synapse.release else {}
    if not settings.get("mini_rate"):
        return np.empty(0), np.empty(0)
    count = rng.poisson(settings["mini_rate"] / 1000 * protocol.steps * protocol.dt)
    times = np.sort(rng.integers(1, protocol.steps + 1, count)) * protocol.dt
    return times, settings.get("size", 1.0) * amplitude(np.ones(count), settings.get("cv", 0.0), rng)
