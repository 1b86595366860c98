"""The 95% intervals hold the truth about 95% of the time.

`python tests/fitting/test_coverage.py 100`, with tests/ on PYTHONPATH, prints the rates for more recordings.
"""

import sys
import warnings

import numpy as np
import pytest
from fitting.recordings import (
    AMPLIFIED,
    HOLDING,
    PROTOCOLS,
    amplified,
    clamped,
    covers,
    noisy,
    released,
    single_responses,
)
from scipy import stats

import pysyn
from pysyn.analysis import fit_quantal, fit_train, fit_waveform


def waveform(seed, sweeps=8, gain=0.1):
    t, current = clamped(pysyn.Synapse(pysyn.Exp2(0.5, 4.0), weight=2, delay=1.5), [10], 40)
    recording = noisy(current, np.random.default_rng(seed), sweeps, gain=gain)
    fit = fit_waveform(t, recording, stimuli=[10], holding=HOLDING, e_rev=0)
    return fit, {"tau_rise": 0.5, "tau_decay": 4.0, "latency": 1.5, "weight": 2.0}


def one_sweep(seed):
    return waveform(seed, sweeps=1, gain=0)


def real_noise(seed, sweeps=8):
    """Filters of 1 to 10 kHz in turn, with hum and drift that are the same in all sweeps of every other recording."""
    cutoff = (1000, 2000, 3000, 5000, 10000)[seed % 5]
    recording = amplified(seed, cutoff, sweeps, hum=4, drift=0.05, locked=bool(seed % 2), seal=1.0)
    return fit_waveform(*recording, stimuli=[100], lowpass=cutoff), AMPLIFIED | {"latency": 2.0}


def real_noise_one_sweep(seed):
    return real_noise(seed, sweeps=1)


def train(seed):
    # Vesicles that run out make the responses of one sweep correlated, and unequally noisy.
    release = pysyn.StochasticTM(20, U=0.25, tau_rec=300, tau_facil=120, cv=0.2)
    tables = [released(release, times, 30, 2 * seed + k) for k, times in enumerate(PROTOCOLS)]
    return fit_train(PROTOCOLS, tables), {"U": 0.25, "tau_rec": 300, "tau_facil": 120, "scale": 20}


def poisson(seed):
    rng = np.random.default_rng(seed)
    amplitudes = rng.gamma(rng.poisson(2.0, 300) / 0.2**2, 10 * 0.2**2) + rng.normal(0, 1.5, 300)
    return fit_quantal(amplitudes), {"q": 10, "cv": 0.2, "noise": 1.5, "m": 2, "m_direct": 2, "m_failures": 2}


def binomial(seed):
    amplitudes = 10 * single_responses(pysyn.Quantal(5, 0.4, cv=0.15), 300, seed)
    return fit_quantal(amplitudes, model="binomial"), {"q": 10, "cv": 0.15, "m": 2, "p": 0.4, "n": 5}


def repeat(experiment, times):
    with warnings.catch_warnings():
        # An interval must hold whether or not it is narrow enough to be of use.
        warnings.simplefilter("ignore", pysyn.PysynWarning)
        return [experiment(seed) for seed in range(times)]


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("experiment", "times"), [(waveform, 60), (one_sweep, 60), (real_noise, 40), (train, 40), (poisson, 40)]
)
def test_intervals_cover_the_truth_and_are_no_wider_than_the_scatter_needs(experiment, times):
    runs = repeat(experiment, times)
    for name in runs[0][1]:
        assert sum(covers(*run)[name] for run in runs) >= stats.binom.ppf(2e-5, times, 0.95), name
        width = np.median([fit[name].high - fit[name].low for fit, _ in runs])
        assert 0.6 < width / (2 * 1.96 * np.std([fit[name].value for fit, _ in runs])) < 1.8, name


if __name__ == "__main__":
    for each in (waveform, one_sweep, real_noise, real_noise_one_sweep, train, poisson, binomial):
        hits = [covers(*run) for run in repeat(each, int(sys.argv[1]))]
        print(each.__name__, *(f"{name} {np.mean([hit[name] for hit in hits]):.1%}" for name in hits[0]), sep="  ")
