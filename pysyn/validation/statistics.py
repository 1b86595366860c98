"""Compares many trials of a random synapse with its exact distribution, or else with its moments."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import stats

from .. import reference
from ..models import Fluctuating, Markov, Quantal, UnsupportedError
from ..reference.run import rule_times
from ..reference.run import run as run_reference
from ..running.protocol import Protocol
from ..running.result import Array, Result
from .bounds import FALSE_ALARM
from .outcome import Check, Panel

Z_BOUND = float(stats.norm.isf(FALSE_ALARM / 2))
Finding = tuple[str, float, float, str]


def distance_bound(trials: int, comparisons: int) -> float:
    """How far an empirical distribution function may lie from the true one (Dvoretzky, Kiefer & Wolfowitz)."""
    return math.sqrt(math.log(2 * comparisons / FALSE_ALARM) / (2 * trials))


def _z(difference: float, standard_error: float, scale: float) -> float:
    """Without spread, a difference beyond rounding is infinitely many standard errors."""
    if abs(difference) <= 1e-9 * abs(scale):
        return 0.0
    return float(abs(difference) / standard_error) if standard_error else math.inf


def _mean_is(name: str, values: Array, expected: float) -> Finding:
    error = float(values.std()) / math.sqrt(values.size)
    return name, _z(float(values.mean()) - expected, error, expected), Z_BOUND, "standard errors"


def _means_agree(name: str, one: Array, other: Array) -> Finding:
    error = math.sqrt(one.var() / one.size + other.var() / other.size)
    return name, _z(float(one.mean() - other.mean()), error, float(one.mean())), Z_BOUND, "standard errors"


def _count_is(name: str, count: Array, tries: int, chance: Array) -> Finding:
    """An exact binomial test, given as the normal deviate with the same tail."""
    chance = np.clip(chance, 0, 1)
    tail = np.minimum(stats.binom.cdf(count, tries, chance), stats.binom.sf(count - 1, tries, chance))
    return name, max(0.0, float(stats.norm.isf(min(1.0, tail.min() * tail.size)))), Z_BOUND, "standard errors"


def _empirical_cdf(samples: Array, amounts: Array) -> Array:
    return np.array([np.searchsorted(np.sort(column), amounts + 1e-9) for column in samples.T]) / len(samples)


def _in_time_order(protocol: Protocol, by_train: list[Array]) -> Array:
    return np.concatenate(by_train)[protocol.spike_order]


def _release(protocol: Protocol, released: Array) -> Iterator[Finding]:
    model, trains = protocol.synapse.release, [train * protocol.dt for train in protocol.trains]
    assert model
    moments = [reference.release_moments(model, train) for train in trains]
    mean, variance = (_in_time_order(protocol, [of_train[k] for of_train in moments]) for k in range(2))
    yield _mean_is("mean release", released.sum(axis=1), mean.sum())
    chances = _in_time_order(protocol, [reference.quanta_distribution(model, train)[:, 0] for train in trains])
    yield _count_is("failures", (released == 0).sum(axis=0), len(released), chances)
    if isinstance(model, Quantal):
        # It has no memory, so this also shows that spikes and connections are independent.
        yield _mean_is("variance of the sum", (released.sum(axis=1) - mean.sum()) ** 2, variance.sum())
    amounts = np.unique(np.quantile(released, np.linspace(0, 1, 101), method="lower"))
    try:
        exact = _in_time_order(protocol, [reference.release_cdf(model, train, amounts) for train in trains])
    except UnsupportedError:
        return
    distance = float(np.abs(_empirical_cdf(released, amounts) - exact).max())
    yield "distribution", distance, distance_bound(*released.shape), "probability"


def _gating(protocol: Protocol, result: Result, mean: Result) -> Iterator[Finding]:
    receptor = protocol.synapse.receptor
    assert isinstance(receptor, Markov) and receptor.channels and result.sweeps is not None
    channels, share = receptor.channels, np.sum([mean[state] for state in receptor.table.conducting], axis=0)
    # The peak, and where the mean has fallen to 3/4, 1/2 and 1/4 of it.
    peak = int(np.argmax(share))
    moments = [peak + int(np.argmin(np.abs(share[peak:] - share[peak] * part / 4))) for part in (4, 3, 2, 1)]
    unit = mean.i[moments] / share[moments] / channels
    counts, chances = np.round(result.sweeps[:, moments] / unit), share[moments]
    yield _count_is("mean open channels", counts.sum(axis=0), channels * len(counts), chances)
    exact = stats.binom.cdf(np.arange(channels + 1), channels, np.clip(chances, 0, 1)[:, None])
    distance = float(np.abs(_empirical_cdf(counts, np.arange(channels + 1.0)) - exact).max())
    yield "binomial distribution", distance, distance_bound(*counts.shape), "probability"


def _learned(protocol: Protocol) -> tuple[Array, Array]:
    rule = protocol.synapse.plasticity
    assert rule
    learned = [
        reference.learn(rule, protocol.synapse.weight, t_stop=0, rng=None, **rule_times(protocol, train))
        for train in protocol.trains
    ]
    mean = _in_time_order(protocol, [train.delivered for train in learned])
    variance = _in_time_order(protocol, [train.variance for train in learned])
    return mean, variance


def _noise(protocol: Protocol, result: Result) -> Iterator[Finding]:
    mean, variance = _learned(protocol)
    yield _mean_is("mean weight", result["w"][:, -1], mean[-1])
    yield _mean_is("variance of the weight", (result["w"][:, -1] - mean[-1]) ** 2, variance[-1])


def _charges(result: Result) -> Array:
    assert result.sweeps is not None
    return result.sweeps.sum(axis=1)


def _minis(result: Result, drawn: Result) -> Iterator[Finding]:
    yield _means_agree("charge of minis", _charges(result), _charges(drawn))
    assert result.sweeps is not None and drawn.sweeps is not None
    yield _means_agree("mean square current", (result.sweeps**2).mean(axis=1), (drawn.sweeps**2).mean(axis=1))


def _background(protocol: Protocol, result: Result, drawn: Result) -> Iterator[Finding]:
    model = protocol.synapse.receptor
    assert isinstance(model, Fluctuating) and result.sweeps is not None and drawn.sweeps is not None
    g, other = (currents / (result.v[0] - model.e_rev) for currents in (result.sweeps, drawn.sweeps))
    z = model.mean / model.sigma
    above, density = stats.norm.cdf(z), stats.norm.pdf(z)
    yield _mean_is("mean conductance", g.mean(axis=1), model.sigma * (z * above + density))
    second = model.sigma**2 * ((1 + z**2) * above + z * density)
    yield _mean_is("mean square conductance", (g**2).mean(axis=1), second)
    yield _means_agree("mean square step", *((np.diff(sweeps) ** 2).mean(axis=1) for sweeps in (g, other)))
    levels = np.maximum(model.mean + model.sigma * np.linspace(-3, 3, 61), 0)
    distance = np.abs(_empirical_cdf(g[:, [0, -1]], levels) - stats.norm.cdf(levels, model.mean, model.sigma)).max()
    yield "distribution", float(distance), distance_bound(len(g), 2), "probability"


class _Test(NamedTuple):
    findings: Callable[[Result], Iterator[Finding]]
    sample: Callable[[Result], Array]
    """One number for each trial, in which the two simulators are compared."""
    curve: Callable[[Result], Array]
    panel: Panel
    """With the reference's curve alone."""


def _of_currents(protocol: Protocol, expected: Result, findings: Callable[[Result], Iterator[Finding]]) -> _Test:
    panel = Panel(protocol.t, "t (ms)", "mean i (pA)", {"reference": expected.i})
    return _Test(findings, _charges, lambda result: result.i, panel)


def _by_spike(label: str, expected: Array) -> Panel:
    return Panel(np.arange(1.0, len(expected) + 1), "spike", label, {"reference": expected})


def _test_minis(protocol: Protocol) -> _Test:
    drawn = run_reference(protocol)
    return _of_currents(protocol, drawn, lambda result: _minis(result, drawn))


def _test_background(protocol: Protocol) -> _Test:
    drawn = run_reference(protocol)
    return _of_currents(protocol, drawn, lambda result: _background(protocol, result, drawn))


def _test_gating(protocol: Protocol) -> _Test:
    mean = run_reference(dataclasses.replace(protocol, trials=1))
    return _of_currents(protocol, mean, lambda result: _gating(protocol, result, mean))


def _test_release(protocol: Protocol) -> _Test:
    model = protocol.synapse.release
    assert model
    exact = _in_time_order(protocol, [reference.releases(model, train * protocol.dt) for train in protocol.trains])
    return _Test(
        lambda result: _release(protocol, result.released),
        lambda result: result.released.sum(axis=1),
        lambda result: result.released.mean(axis=0),
        _by_spike("mean release", exact),
    )


def _test_learning(protocol: Protocol) -> _Test:
    return _Test(
        lambda result: _noise(protocol, result),
        lambda result: result["w"][:, -1],
        lambda result: result["w"].std(axis=0),
        _by_spike("SD of the weight", np.sqrt(_learned(protocol)[1])),
    )


_TESTS = {
    "minis": _test_minis,
    "background": _test_background,
    "gating": _test_gating,
    "release": _test_release,
    "learning": _test_learning,
}


def compare(noise: str, protocol: Protocol, results: dict[str, Result]) -> tuple[list[Check], Panel]:
    test = _TESTS[noise](protocol)
    checks = [Check(on, "reference", *finding) for on, result in results.items() for finding in test.findings(result)]
    if len(results) == 2:
        checks.append(Check("neuron", "nest", *_means_agree("mean", *map(test.sample, results.values()))))
    test.panel.curves.update({on: test.curve(result) for on, result in results.items()})
    return checks, test.panel
