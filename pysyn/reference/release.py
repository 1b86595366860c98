"""Deterministic release, spike by spike."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from ..models import (
    SRP,
    CalciumGates,
    Hennig,
    ReleaseSite,
    StochasticTM,
    TsodyksMarkram,
    UnsupportedError,
    Varela,
    VesicleState,
)
from ..models.release import Release
from .common import Array, convolved

Step = tuple[float, ...]
"""What a spike releases, then the model's recorded states."""


def release_history(model: Release, times: Array) -> dict[str, Array]:
    names = ("released", *model.recorded)
    steps = np.array(list(steps_of(model, intervals(times)))).reshape(len(times), len(names))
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


def brought_by_spike(model: VesicleState | ReleaseSite, gap: float) -> float:
    """The vesicles that the spike before has added to the pool. The first spike has none before it."""
    return model.n_s if gap < math.inf else 0.0


@functools.singledispatch
def steps_of(model: Release, gaps: list[float]) -> Iterator[Step]:
    raise UnsupportedError(f"{type(model).__name__} has no reference; give it one with pysyn.reference.define")


@steps_of.register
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


@steps_of.register
def _(model: Hennig, gaps: list[float]) -> Iterator[Step]:
    n, p, b, r, sensitive = 1.0, model.U, model.U, model.tau_rec, 1.0
    for gap in gaps:
        if gap < math.inf:
            # The pool refills by the integral of 1 / r.
            r_growth = (model.tau_rec - r) * -math.expm1(-gap / model.tau_fdr) if model.tau_fdr else 0.0
            n = 1 - (1 - n) * math.exp(-gap / model.tau_rec) * (r / (r + r_growth)) ** (model.tau_fdr / model.tau_rec)
            r += r_growth
            p = model.U + (p - model.U) * remaining(gap, model.tau_facil) + (b - model.U) * _followed(model, gap)
            b = model.U + (b - model.U) * remaining(gap, model.tau_slow)
            sensitive = 1 - (1 - sensitive) * remaining(gap, model.tau_des)
        released = n * p * sensitive
        n *= 1 - p
        p = 1 - (1 - p) * (1 - model.a_facil)
        r *= 1 - model.a_fdr
        sensitive *= 1 - model.a_des * p * n
        b *= 1 - model.a_slow
        yield released, n, p, b, r, sensitive


def _followed(model: Hennig, gap: float) -> float:
    """How much of the baseline's first distance from rest shows in p after `gap`."""
    if model.tau_facil and model.tau_slow:
        return float(convolved(gap, model.tau_slow, model.tau_facil)) / model.tau_facil
    return remaining(gap, model.tau_slow)


@steps_of.register
def _(model: Varela, gaps: list[float]) -> Iterator[Step]:
    factors = [1.0, 1.0, 1.0]
    taus = model.tau_f, model.tau_d1, model.tau_d2
    for gap in gaps:
        f, d1, d2 = (1 + (factor - 1) * remaining(gap, tau) for factor, tau in zip(factors, taus, strict=True))
        factors = [f + model.f, d1 * model.d1, d2 * model.d2]
        yield f * d1 * d2, *factors


@steps_of.register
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


@steps_of.register
def _(model: SRP, gaps: list[float]) -> Iterator[Step]:
    taus = np.array(model.taus)
    heights, counts = np.array(model.amplitudes) / taus, np.zeros(len(taus))
    for kept in np.exp(-np.array(gaps)[:, None] / taus):
        counts = counts * kept
        yield (float(expit(model.baseline + heights @ counts)),)
        counts += 1


@steps_of.register
def _(model: VesicleState, gaps: list[float]) -> Iterator[Step]:
    return _pool(model, gaps, model.k_n, model.k_r, math.inf)


@steps_of.register
def _(model: ReleaseSite, gaps: list[float]) -> Iterator[Step]:
    return _pool(model, gaps, model.k_n * model.sites, model.k_n + model.k_r, model.sites)


def _pool(
    model: VesicleState | ReleaseSite, gaps: list[float], inflow: float, loss: float, most: float
) -> Iterator[Step]:
    n = 0.0
    for gap, (p, after) in zip(gaps, facilitation(model, gaps), strict=True):
        n = n * math.exp(-loss * gap) - inflow / loss * math.expm1(-loss * gap)
        n = min(most, n + brought_by_spike(model, gap))
        yield p * n, n - p * n, after
        n -= p * n
