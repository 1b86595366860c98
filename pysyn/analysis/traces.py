"""What can be read off a trace before any model is fitted: its noise, seal tests and stimulus artefacts."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from ..reference.common import Array
from .inputs import Mask

Span = tuple[float, float]
_MEDIAN_SIZE = 0.6745  # Of normal noise, in standard deviations.


def within(t: Array, spans: Sequence[Sequence[float]]) -> Mask:
    inside = np.zeros(len(t), dtype=bool)
    for first, last in spans:
        inside[np.searchsorted(t, first - 1e-9) : np.searchsorted(t, last + 1e-9)] = True
    return inside


def _samples_in(t: Array, duration: float, fewest: int = 1) -> int:
    return min(max(fewest, round(duration / float(np.median(np.diff(t))))), len(t) // 4)


def noise_level(t: Array, trace: Array) -> float:
    """The standard deviation of the noise, from second differences, which responses and hum hardly change.

    They span 0.5 ms, over which noise behind a filter of 1 kHz or more is independent. Neighbouring samples are not.
    """
    lag = _samples_in(t, 0.5)
    return float(np.median(np.abs(trace[2 * lag :] - 2 * trace[lag:-lag] + trace[: -2 * lag])) / _MEDIAN_SIZE / 6**0.5)


def correlation_length(residual: Array) -> float:
    """How many samples of this noise are worth one independent sample."""
    covariance = signal.correlate(residual, residual, method="fft")[len(residual) - 1 :]
    if covariance[0] <= 0:
        return 1.0
    positive = np.logical_and.accumulate(covariance > 0)
    return float(2 * covariance[positive].sum() / covariance[0] - 1)


def find_seal_tests(t: Array, trace: Array) -> list[Span]:
    """The start and end of each voltage step: the current at its end is the mirror image of that at its start."""
    lag, apart = _samples_in(t, 0.3), _samples_in(t, 2.5)
    steps = trace[lag:] - trace[:-lag]
    spread = np.median(np.abs(steps)) / _MEDIAN_SIZE
    edges = signal.find_peaks(np.abs(steps), height=max(6 * spread, 1e-3 * np.ptp(trace)), distance=apart)[0]
    edges = edges[edges >= 2 * lag]
    # An edge is abrupt. The slopes of two decays would mirror each other as well.
    edges = edges[np.abs(steps[edges]) > 2 * np.abs(steps[np.maximum(edges - 3 * lag, 0)])][:300]

    def course(edge: int, length: int) -> Array:
        part = trace[edge - 2 * lag : edge + length]
        return part - part[:lag].mean()

    tests: list[Span] = []
    for on in edges:
        if tests and t[on] < tests[-1][1] + 5:
            continue
        for off in edges[(edges > on) & (np.abs(steps[edges] + steps[on]) < 0.2 * abs(steps[on]) + 3 * spread)]:
            length = min(2 * apart, off - on - lag, len(t) - off)
            first, second = course(on, length), course(off, length)
            if np.linalg.norm(first + second) < 0.35 * np.linalg.norm(first):
                tests.append((float(t[on]), float(t[off + lag])))
                break
    return tests


def largest_event(t: Array, trace: Array, left_out: Mask) -> tuple[float, float]:
    """The time and signed size of the largest deflection of a few ms that stands out from noise and hum, or size 0."""
    block = _samples_in(t, 0.5)
    kept = np.flatnonzero(~left_out)[::block]
    if len(kept) < 40:
        return float(t[0]), 0.0
    smooth = ndimage.uniform_filter1d(trace, block)[kept]
    deflections = np.zeros(len(kept))
    for stretch in np.split(np.arange(len(kept)), np.flatnonzero(np.diff(kept) > block) + 1):
        if len(stretch) > 20:
            deflections[stretch] = smooth[stretch] - ndimage.median_filter(smooth[stretch], 61, mode="nearest")
    k = np.abs(deflections).argmax()
    stands_out = abs(deflections[k]) > 8 * max(noise_level(t, trace), np.median(np.abs(deflections)) / _MEDIAN_SIZE)
    return float(t[kept[k]]), float(deflections[k]) if stands_out else 0.0


def find_artefacts(t: Array, trace: Array) -> list[Span]:
    """The first and last time of each spike that is too brief to be synaptic."""
    noise = noise_level(t, trace)
    # A filter of 1 kHz widens an artefact beyond the shorter limit, but the longer may also catch a fast response.
    return max((_spikes(t, trace, noise, width) for width in (0.5, 0.8)), key=len)


def _spikes(t: Array, trace: Array, noise: float, width: float) -> list[Span]:
    half = _samples_in(t, width, 2)
    smooth = ndimage.median_filter(trace, 2 * half + 1, mode="mirror")
    spikiness = np.abs(trace - smooth)
    flagged = np.flatnonzero(spikiness > max(8 * noise, 0.02 * np.ptp(trace)))
    spans = []
    for group in np.split(flagged, np.flatnonzero(np.diff(flagged) > max(half / 2, 2.5)) + 1):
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
