"""Stochastic release: exact distributions, and draws from NumPy's generator."""

import functools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..models import Quantal, ReleaseSite, StochasticTM, TsodyksMarkram, UnsupportedError, VesicleState
from ..models.release import Release
from . import failures
from .common import Array, spike_times
from .release import brought_by_spike, facilitation, intervals, utilisations


class _Spike(NamedTuple):
    """What happens to a pool over one interval and at the spike that ends it."""

    stays: float  # Chance that a vesicle is still there.
    fills: float  # Chance that an empty site has filled.
    arrivals: float  # Mean of a Poisson number of further vesicles.
    p: float
    recorded: float  # The facilitation variable afterwards.


class _Pool(NamedTuple):
    sites: int
    spikes: list[_Spike]
    count_name: str
    facilitation_name: str


@functools.singledispatch
def _as_pool(model: Release, gaps: list[float]) -> _Pool:
    raise UnsupportedError(f"{type(model).__name__} has no pool of whole vesicles")


@_as_pool.register
def _(model: StochasticTM, gaps: list[float]) -> _Pool:
    spikes = [
        _Spike(stays=1, fills=-math.expm1(-gap / model.tau_rec), arrivals=0, p=u, recorded=u)
        for gap, u in zip(gaps, utilisations(model, gaps), strict=True)
    ]
    return _Pool(model.n, spikes, "filled", "u")


@_as_pool.register
def _(model: VesicleState, gaps: list[float]) -> _Pool:
    spikes, mean, largest = [], 0.0, 0.0
    for gap, (p, after) in zip(gaps, facilitation(model, gaps), strict=True):
        stays = math.exp(-model.k_r * gap)
        arrivals = model.k_n / model.k_r * (1 - stays) + brought_by_spike(model, gap)
        spikes.append(_Spike(stays, 0, arrivals, p, after))
        mean = mean * stays + arrivals
        largest = max(largest, mean)
        mean *= 1 if model.one_vesicle else 1 - p
    # The pool is unlimited; this many is beyond any chance that a double can show.
    return _Pool(int(largest + 10 * math.sqrt(largest) + 25), spikes, "n", "p")


@_as_pool.register
def _(model: ReleaseSite, gaps: list[float]) -> _Pool:
    spikes = []
    for gap, (p, after) in zip(gaps, facilitation(model, gaps), strict=True):
        settled = -math.expm1(-(model.k_n + model.k_r) * gap) / (model.k_n + model.k_r)
        spikes.append(_Spike(1 - model.k_r * settled, model.k_n * settled, brought_by_spike(model, gap), p, after))
    return _Pool(model.sites, spikes, "n", "p")


def quanta_distribution(model: Release, times: ArrayLike) -> Array:
    """The exact probability that a spike releases 0, 1, 2, ... quanta; one row for each spike.

    What `TsodyksMarkram` releases counts as one quantum, whatever its size.

    Args:
        model: A stochastic release model.
        times: The spike times, in ms.
    """
    train = spike_times(times)
    if not model.is_random:
        raise UnsupportedError(f"{model} is deterministic, so it has no distribution")
    if isinstance(model, TsodyksMarkram):
        nothing = failures.chance_of_nothing(model, intervals(train))
        return np.column_stack([nothing, 1 - nothing])
    if isinstance(model, Quantal):
        sites = ([1 - p, p] for p in model.per_site()[0])
        return np.tile(functools.reduce(np.convolve, sites, np.ones(1)), (len(train), 1))
    pool = _as_pool(model, intervals(train))
    rows = list(_pool_distributions(pool, getattr(model, "one_vesicle", False)))
    return np.array(rows).reshape(len(train), pool.sites + 1)


def _pool_distributions(pool: _Pool, one_vesicle: bool) -> Iterator[Array]:
    counts = np.arange(pool.sites + 1)

    @functools.lru_cache(4)
    def thinning(chance: float) -> Array:
        """Row n is the distribution of how many of n things are picked."""
        table = np.zeros((len(counts), len(counts)))
        table[0, 0] = 1
        for n in counts[1:]:
            table[n] = table[n - 1] * (1 - chance)
            table[n, 1:] += table[n - 1, :-1] * chance
        return table

    filled = (counts == 0).astype(float)
    for spike in pool.spikes:
        # Two steps with the same joint law as the interval: some vesicles leave, then some empty sites fill.
        if spike.fills < 1:
            filled = filled @ thinning(min(1.0, max(0.0, (spike.stays - spike.fills) / (1 - spike.fills))))
        filled = (filled[::-1] @ thinning(1 - spike.fills))[::-1]
        if spike.arrivals:
            filled = np.convolve(filled, stats.poisson.pmf(counts, spike.arrivals))[: len(counts)]
            filled[-1] = max(0.0, 1 - filled[:-1].sum())
        if one_vesicle:
            fires = filled * (1 - (1 - spike.p) ** counts)
            yield np.append([1 - fires.sum(), fires.sum()], np.zeros(pool.sites - 1))
            filled = filled - fires + np.append(fires[1:], 0)
        else:
            yield filled @ thinning(spike.p)
            filled = filled @ thinning(1 - spike.p)


def release_moments(model: Release, times: ArrayLike) -> tuple[Array, Array]:
    """The exact mean and variance of what each spike releases.

    Args:
        model: A stochastic release model.
        times: The spike times, in ms.
    """
    if isinstance(model, TsodyksMarkram) and model.is_random:
        return failures.moments(model, intervals(spike_times(times)))
    cv = getattr(model, "cv", 0.0)
    if isinstance(model, Quantal):
        p, size = map(np.array, model.per_site())
        count = len(spike_times(times))
        return np.full(count, p @ size), np.full(count, (p * (1 + cv**2 - p)) @ size**2)
    chances = quanta_distribution(model, times)
    counts = np.arange(chances.shape[1])
    mean = chances @ counts
    return mean, np.maximum(chances @ counts**2 - mean**2, 0) + mean * cv**2


def release_cdf(model: Release, times: ArrayLike, amounts: ArrayLike) -> Array:
    """The exact probability that a spike releases at most each of `amounts`; one row for each spike.

    Args:
        model: A stochastic release model.
        times: The spike times, in ms.
        amounts: The amounts of release at which to give that probability.
    """
    if isinstance(model, TsodyksMarkram) and model.is_random:
        return failures.cdf(model, intervals(spike_times(times)), np.atleast_1d(amounts))
    sizes = set(model.per_site()[1]) if isinstance(model, Quantal) else {1.0}
    if len(sizes) > 1:
        raise UnsupportedError("sites of unequal size have no closed distribution; use release_moments")
    chances = quanta_distribution(model, times)
    counts, quanta = np.arange(chances.shape[1])[:, None], np.asarray(amounts) / sizes.pop()
    at_most: Any = counts <= quanta + 1e-9
    if cv := getattr(model, "cv", 0.0):
        at_most = np.vstack([quanta >= 0, stats.gamma.cdf(quanta, counts[1:] / cv**2, scale=cv**2)])
    return chances @ at_most


def amplitude(quanta: Any, cv: float, rng: np.random.Generator) -> Array:
    """The summed size of so many quanta."""
    return np.asarray(rng.gamma(quanta / cv**2, cv**2) if cv else quanta, dtype=float)


def draw_history(model: Release, times: Array, trials: int, rng: np.random.Generator) -> dict[str, Array]:
    """Releases and states, each trials x spikes."""
    if isinstance(model, TsodyksMarkram):
        return failures.draw(model, intervals(times), trials, rng)
    shape, cv = (trials, len(times)), getattr(model, "cv", 0.0)
    if isinstance(model, Quantal):
        kinds, repeats = np.unique(np.transpose(model.per_site()), axis=0, return_counts=True)
        parts = (
            size * amplitude(rng.binomial(n, p, shape), cv, rng) for (p, size), n in zip(kinds, repeats, strict=True)
        )
        return {"released": sum(parts, np.zeros(shape))}
    pool = _as_pool(model, intervals(times))
    released, left = np.zeros(shape), np.zeros(shape)
    n = np.zeros(trials, dtype=int)
    for k, spike in enumerate(pool.spikes):
        n = rng.binomial(n, spike.stays) + rng.binomial(pool.sites - n, spike.fills)
        n = np.minimum(pool.sites, n + rng.poisson(spike.arrivals, trials))
        quanta = np.minimum(rng.binomial(n, spike.p), 1 if getattr(model, "one_vesicle", False) else n)
        n = n - quanta
        released[:, k], left[:, k] = amplitude(quanta, cv, rng), n
    facilitated = np.broadcast_to([spike.recorded for spike in pool.spikes], shape)
    return {"released": released, pool.count_name: left, pool.facilitation_name: facilitated}
