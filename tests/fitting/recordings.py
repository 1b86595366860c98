"""Synthetic recordings with known parameters."""

import numpy as np
from scipy.signal import lfilter

import pysyn

HOLDING = -70.0
PROTOCOLS = [np.array([0.0, 20, 40, 60, 80, 100, 600]), np.array([0.0, 100, 200, 300, 400, 410])]


def clamped(synapse, spikes, t_stop, on="reference", dt=0.1):
    result = pysyn.simulate(synapse, spikes, on=on, t_stop=t_stop, dt=dt, clamp=HOLDING)
    return result.t, result.i


def noisy(current, rng, sweeps=10, noise=4.0, gain=0.1, offset=3.0):
    """Sweeps that differ in size and holding current, under noise that is correlated as after a filter."""
    filtered = lfilter([0.8], [1, -0.6], rng.normal(0, noise, (sweeps, len(current))))
    return current * rng.normal(1, gain, (sweeps, 1)) + rng.normal(-30, offset, (sweeps, 1)) + filtered


def released(release, spikes, trials, seed, on="reference"):
    synapse = pysyn.Synapse(pysyn.Exp(2.0), release=release)
    spikes = np.asarray(spikes) + 1
    options = {"t_stop": spikes[-1] + 5, "dt": 0.5, "clamp": HOLDING, "trials": trials, "seed": seed}
    return pysyn.simulate(synapse, spikes, on=on, **options).released


def single_responses(release, count, seed, on="reference"):
    """`Quantal` has no memory, so one long train gives independent responses."""
    return released(release, np.arange(count) * 0.5, 1, seed, on)[0]


def covers(fit, truth):
    return {name: fit[name].low <= value <= fit[name].high for name, value in truth.items()}


def assert_recovered(fit, truth, within):
    """Each value is near the truth, and within twice its own 95% margin (about four standard errors)."""
    for name, value in truth.items():
        found = fit[name]
        assert found.determined, name
        assert abs(found.value - value) <= within * abs(value), (name, found)
        assert 2 * found.low - found.value <= value <= 2 * found.high - found.value, (name, found)
