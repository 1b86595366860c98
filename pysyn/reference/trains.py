"""What a release model gives over a train, whether it is deterministic or stochastic."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..models import Release, UnsupportedError, rules
from .common import Array, spike_times
from .release import release_history
from .stochastic import release_moments


def releases(model: Release, times: ArrayLike) -> Array:
    """What each spike of a train releases, from rest; for a stochastic model, the mean.

    Args:
        model: A release model.
        times: The spike times, in ms.
    """
    if model.is_random:
        return release_moments(model, times)[0]
    return release_history(model, spike_times(times))["released"]


def paired_pulse_ratio(model: Release, interval: float) -> float:
    """The second release over the first, for a pair of spikes.

    Args:
        model: A release model.
        interval: The time between the two, in ms.
    """
    first, second = releases(model, [0, rules.checked("paired_pulse_ratio", "interval", interval, rules.non_negative)])
    return float(second / first) if first else math.nan


def steady_state(model: Release, frequency: float) -> float:
    """The release per spike at which a regular train settles.

    Args:
        model: A release model.
        frequency: The frequency of the train, in Hz.
    """
    interval = 1000 / rules.checked("steady_state", "frequency", frequency, rules.number(1e-6, 1e5))
    for spikes in (2**power for power in range(6, 23)):
        train = releases(model, np.arange(spikes) * interval)
        if np.ptp(train[spikes // 2 :]) <= 1e-10 * train[-1]:
            return float(train[-1])
    raise UnsupportedError(f"{model} has not settled after {spikes:,} spikes at {frequency:g} Hz")
