"""Deterministic release, spike by spike."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..models import (
    CalciumGates,
    ReleaseSite,
    StochasticTM,
    TsodyksMarkram,
    UnsupportedError,
    Varela,
    VesicleState,
    rules,
)
from ..models.release import Release
from .common import Array, convolved, spike_times

Step = tuple[float, ...]
"""What a spike releases, then the model's recorded states."""


def releases(model: Release, times: ArrayLike) -> Array:
    """What each spike of a train releases, from rest; for a stochastic model, the mean."""
    if model.is_random:
        from .stochastic import release_moments

        return release_moments(model, times)[0]
    return release_history(model, spike_times(times))["released"]


def paired_pulse_ratio(model: Release, interval: float) -> float:
    """The second release over the first, for two spikes `interval` ms apart."""
    first, second = releases(model, [0, rules.checked("paired_pulse_ratio", "interval", interval, rules.non_negative)])
    return float(second / first) if first else math.nan


def steady_state(model: Release, frequency: float) -> float:
    """The release per spike at which a regular train of `frequency` Hz settles."""
    interval = 1000 / rules.checked("steady_state", "frequency", frequency, rules.number(1e-6, 1e5))
    for spikes in (2**power for power in range(6, 23)):
        train = releases(model, np.arange(spikes) * interval)
        if np.ptp(train[spikes // 2 :]) <= 1e-10 * train[-1]:
            return float(train[-1])
    raise UnsupportedError(f"{model} has not settled after {spikes:,} spikes at {frequency:g} Hz")


def release_history(model: Release, times: Array) -> dict[str, Array]:
    names = ("released", *model.recorded)
    steps = np.array(list(_steps(model, intervals(times)))).reshape(len(times), len(names))
    return dict(zip(names, steps.T, strict=True))


def intervals(times: Array) -> list[float]:
    """The time before each spike; the first follows an endless rest."""
    return list(np.diff(times, prepend=-math.inf).tolist())


def remaining(interval: float, tau: float) -> float:
    return math.exp(-interval / tau) if tau else 0.0


def utilisations(model: TsodyksMarkram | StochasticTM, gaps: list[float]) -> Iterator[float]:
    u = 0.0
    for gap in gaps:
        u = model.U + (1 - model.U) * u * remaining(gap, model.tau_facil)
        yield u


def facilitation(model: VesicleState | ReleaseSite, gaps: list[float]) -> Iterator[tuple[float, float]]:
    """The release probability that each spike meets, and the one it leaves."""
    after = model.p0
    for gap in gaps:
        p = model.p0 + (after - model.p0) * remaining(gap, model.tau_f)
        after = 1 - (1 - p) * (1 - model.dp)
        yield p, after


@functools.singledispatch
def _steps(model: Release, gaps: list[float]) -> Iterator[Step]:
    raise UnsupportedError(f"{type(model).__name__} is not a deterministic release model")


@_steps.register
def _(model: TsodyksMarkram, gaps: list[float]) -> Iterator[Step]:
    active = inactive = 0.0
    for gap, u in zip(gaps, utilisations(model, gaps), strict=True):
        if model.tau_inact and gap < math.inf:
            inactive *= remaining(gap, model.tau_rec)
            inactive += active * convolved(gap, model.tau_inact, model.tau_rec) / model.tau_inact
        else:
            inactive = (inactive + active) * remaining(gap, model.tau_rec)
        active *= remaining(gap, model.tau_inact)
        released = u * (1 - active - inactive)
        active += released
        yield released, u, 1 - active - inactive


@_steps.register
def _(model: Varela, gaps: list[float]) -> Iterator[Step]:
    factors = [1.0, 1.0, 1.0]
    taus = model.tau_f, model.tau_d1, model.tau_d2
    for gap in gaps:
        f, d1, d2 = (1 + (factor - 1) * remaining(gap, tau) for factor, tau in zip(factors, taus, strict=True))
        factors = [f + model.f, d1 * model.d1, d2 * model.d2]
        yield f * d1 * d2, *factors


@_steps.register
def _(model: CalciumGates, gaps: list[float]) -> Iterator[Step]:
    binding = np.array([model.kon1, model.kon2]) * model.ca_amplitude
    unbinding = np.array([model.koff1, model.koff2])
    ceiling = binding / (binding + unbinding)
    gates = np.zeros(2)
    for gap in gaps:
        # From the end of one pulse to the end of the next: `gap` in all, of which `bound` has calcium.
        bound = min(gap, model.ca_duration)
        gates = gates * np.exp(-unbinding * (gap - bound))
        gates = ceiling + (gates - ceiling) * np.exp(-(binding + unbinding) * bound)
        yield float(gates.prod()), *gates


@_steps.register
def _(model: VesicleState, gaps: list[float]) -> Iterator[Step]:
    return _pool(model, gaps, model.k_n, model.k_r, math.inf)


@_steps.register
def _(model: ReleaseSite, gaps: list[float]) -> Iterator[Step]:
    return _pool(model, gaps, model.k_n * model.sites, model.k_n + model.k_r, model.sites)


def _pool(
    model: VesicleState | ReleaseSite, gaps: list[float], inflow: float, loss: float, most: float
) -> Iterator[Step]:
    n = 0.0
    for gap, (p, after) in zip(gaps, facilitation(model, gaps), strict=True):
        n = n * math.exp(-loss * gap) - inflow / loss * math.expm1(-loss * gap)
        n = min(most, n + (model.n_s if gap < math.inf else 0))
        yield p * n, n - p * n, after
        n -= p * n
