"""What can be read off a trace before any model is fitted: its noise and its stimulus artefacts."""

import numpy as np
from scipy import ndimage, signal

from ..reference.common import Array


def sample_noise(trace: Array) -> float:
    """The standard deviation of the noise, from steps between samples, which slow responses hardly change."""
    return float(np.median(np.abs(np.diff(trace))) / 0.954)


def correlation_length(residual: Array) -> float:
    """How many samples of this noise are worth one independent sample."""
    covariance = signal.correlate(residual, residual, method="fft")[len(residual) - 1 :]
    if covariance[0] <= 0:
        return 1.0
    positive = np.logical_and.accumulate(covariance > 0)
    return float(2 * covariance[positive].sum() / covariance[0] - 1)


def find_artefacts(t: Array, trace: Array) -> list[tuple[float, float]]:
    """The first and last time of each spike that is too brief to be synaptic: over within half a millisecond."""
    dt = float(np.median(np.diff(t)))
    half = min(max(2, round(0.5 / dt)), len(t) // 4)
    smooth = ndimage.median_filter(trace, 2 * half + 1, mode="mirror")
    spikiness, noise = np.abs(trace - smooth), sample_noise(trace)
    flagged = np.flatnonzero(spikiness > max(8 * noise, 0.02 * np.ptp(trace)))
    spans = []
    for group in np.split(flagged, np.flatnonzero(np.diff(t[flagged]) > max(0.25, 2.5 * dt)) + 1):
        if group.size:
            level = np.median(trace[max(0, group[0] - 2 * half) : max(1, group[0])])
            if spikiness[group].max() > 0.8 * np.abs(trace[group] - level).max():
                spans.append((max(0, group[0] - 1), min(len(t) - 1, group[-1] + 1)))
    # With no response after them, the spikes are themselves the response of a very fast synapse.
    rest = np.abs(smooth - np.median(smooth))
    for first, last in spans:
        rest[max(0, first - half) : last + half + 1] = 0
    if rest.max() < max(4 * noise, 0.02 * spikiness.max()):
        return []
    return [(float(t[first]), float(t[last])) for first, last in spans]
