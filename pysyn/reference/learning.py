"""Takes a learning rule through its spikes, in the order of their times at the synapse."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..models import UnsupportedError
from ..models.plasticity import Plasticity
from .common import Array, spike_times

# Times that differ by rounding alone go in this order, so that a lag of 0 potentiates.
_HEAD_START = {"pre": 3e-7, "echo": 2e-7, "post": 1e-7, "_after_post": 0.5e-7, "modulator": 0.0, "look": -1e-7}
# In this order neither spike sees the other, since the postsynaptic trace rises only afterwards.
_IGNORING_ZERO_LAG = _HEAD_START | {"post": 4e-7}


class Learned(NamedTuple):
    delivered: Array
    """The weight that each presynaptic spike delivers."""
    final: float
    """The weight at `t_stop`."""
    variance: Array
    """Of `delivered`, for a noisy rule whose noise was not drawn (to first order in the noise); else 0."""


class Learner:
    """The reference of a rule: the weight `w`, and a `trace` for each of `time_constants`, which decays by itself.

    A subclass says what `pre`, `post` and `modulator` spikes do, and extends `wait` if the weight drifts between them.

    Args:
        rule: The rule, whose parameters a subclass reads as `self.rule`.
        weight: The weight at time 0.
        rng: NumPy's generator for a noisy rule, or None to leave the noise out.
    """

    variance = 0.0
    echo_delay: float | None = None
    """How long after each presynaptic spike `echo` is called."""

    def __init__(self, rule: Any, weight: float, rng: np.random.Generator | None) -> None:
        self.rule, self.w, self.rng = rule, weight, rng
        self.taus = self.time_constants()
        self.trace = dict.fromkeys(self.taus, 0.0)

    def time_constants(self) -> dict[str, float]:
        """The time constant of each trace in ms, by the trace's name."""
        return {}

    def wait(self, duration: float) -> None:
        """Lets the traces decay over a time without spikes.

        Args:
            duration: That time, in ms.
        """
        for name, tau in self.taus.items():
            self.trace[name] *= math.exp(-duration / tau)

    def change(self, amount: float) -> None:
        """Adds to the weight, within its bounds.

        Args:
            amount: The change, in the weight's unit.
        """
        self.w = min(self.rule.w_max, max(self.rule.w_min, self.w + amount))

    def pre(self) -> None:
        """Called at each presynaptic spike."""

    def post(self) -> None:
        """Called at each postsynaptic spike."""

    def _after_post(self) -> None:
        """Follows `post` once every presynaptic spike of that moment has acted."""

    def modulator(self) -> None:
        """Called at each modulator spike."""

    def echo(self) -> None:
        """Called `echo_delay` ms after each presynaptic spike."""


LEARNERS: dict[type, type[Learner]] = {}


def learn(
    rule: Plasticity,
    weight: float,
    pre: ArrayLike,
    post: ArrayLike,
    t_stop: float,
    rng: np.random.Generator | None = None,
    *,
    modulator: ArrayLike = (),
) -> Learned:
    """Apply a learning rule to spike times as the synapse sees them, from time 0.

    The result has the weight that each presynaptic spike `delivered`, and the `final` weight.

    Args:
        rule: A rule that is driven by spike times alone.
        weight: The weight at time 0.
        pre: The presynaptic spike times, in ms.
        post: The postsynaptic spike times, in ms.
        t_stop: The time of the final weight, in ms.
        rng: NumPy's generator for a noisy rule. Without one, no noise is drawn.
        modulator: The times of the modulator's spikes, in ms.
    """
    seen = follow(rule, weight, rng, pre=pre, post=post, modulator=modulator, look=[t_stop])
    return Learned(seen["pre"][0], float(seen["look"][0, 0]), seen["pre"][1])


def follow(rule: Plasticity, weight: float, rng: np.random.Generator | None, **times: ArrayLike) -> dict[str, Array]:
    """The weight and its variance, as two rows, after each "pre" spike and at each "look"."""
    if rule.reads_cell:
        raise UnsupportedError(f"{type(rule).__name__} is not driven by spike times alone; use simulate")
    if type(rule) not in LEARNERS:
        raise UnsupportedError(f"{type(rule).__name__} has no reference; give it one with pysyn.reference.define")
    learner = LEARNERS[type(rule)](rule, weight, rng)
    trains = {kind: spike_times(train) for kind, train in times.items()}
    trains["_after_post"] = trains.get("post", np.empty(0))
    head_start = _IGNORING_ZERO_LAG if getattr(rule, "ignore_zero_lag", False) else _HEAD_START
    if learner.echo_delay is not None:
        trains["echo"] = trains["pre"] + learner.echo_delay
    events = [(t, kind) for kind, train in trains.items() for t in train.tolist()]
    seen: dict[str, list[tuple[float, float]]] = {"pre": [], "look": []}
    now = 0.0
    for t, kind in sorted(events, key=lambda event: event[0] - head_start[event[1]]):
        if t > now:
            learner.wait(t - now)
            now = t
        if kind != "look":
            getattr(learner, kind)()
        if kind in seen:
            seen[kind].append((learner.w, learner.variance))
    return {kind: np.reshape(values, (-1, 2)).T for kind, values in seen.items()}
