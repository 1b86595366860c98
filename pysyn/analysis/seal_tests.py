"""Keeps a seal test out of a fit: the samples that it disturbs, and a tail that lasts into the response."""

import numpy as np
from scipy import ndimage, optimize

from ..models import InputError
from ..reference.common import Array
from .inputs import Mask
from .traces import Span, noise_level, within

_SHORTEST_SETTLING = 15.0
_LEFT_OUT_OF_GAP = 2 / 3
"""The rest of the time between a test and the next stimulus stays, for a baseline."""


def disturbed_samples(t: Array, mean: Array, tests: list[Span], stimuli: Array) -> Mask:
    spans = []
    for test in tests:
        settling = max(_SHORTEST_SETTLING, _settling_time(t, mean, test))
        spans.append((test[0] - 1, test[1] + min(settling, _LEFT_OUT_OF_GAP * _gap(test, stimuli))))
    return within(t, spans)


def without_tails(t: Array, sweeps: Array, tests: list[Span], stimuli: Array, notes: list[str]) -> Array:
    """The sweeps, less the tail of each test that has not settled before the baseline of the next stimulus."""
    for test in tests:
        gap = _gap(test, stimuli)
        if _settling_time(t, sweeps.mean(axis=0), test) > _LEFT_OUT_OF_GAP * gap:
            tails, tau = _tails(t, sweeps, test, gap)
            sweeps = sweeps - tails
            notes.append(f"Subtracted the tail of the seal test, which decays with {tau:.3g} ms.")
    return sweeps


def _gap(test: Span, stimuli: Array) -> float:
    return float(np.min(stimuli[stimuli > test[1]] - test[1], initial=np.inf))


def _tails(t: Array, sweeps: Array, test: Span, gap: float) -> tuple[Array, float]:
    """One exponential, which returns to the level before the test. Faster parts are over where the fit begins."""
    start, mean = test[1] + gap / 4, sweeps.mean(axis=0)
    before, after = within(t, [(test[0] - 26, test[0] - 1)]), within(t, [(start, test[1] + gap - 0.5)])
    used, since = before | after, np.maximum(t - start, 0)

    def columns(tau: float) -> Array:
        return np.column_stack([(t >= start) * np.exp(-since / tau), np.ones(len(t))])

    def misfit(tau: float) -> float:
        design = columns(tau)[used]
        return float(np.std(mean[used] - design @ np.linalg.lstsq(design, mean[used])[0]))

    noise = max(noise_level(t, mean), float(mean[before].std()) if before.any() else 0.0, 1e-4 * np.ptp(mean))
    if after.sum() >= 10:
        tau = float(optimize.minimize_scalar(misfit, bounds=(gap / 20, 20 * gap)).x)
    if after.sum() < 10 or misfit(tau) > 2 * noise:
        raise InputError(
            f"fit_waveform: the seal test that ends at {test[1]:.4g} ms has not settled by the next stimulus, and its "
            "tail cannot be fitted; give a window around a later response (--window), or subtract a sweep that "
            "has no stimulus"
        )
    # Each sweep gets its own size and (to first order) its own tau, so that their scatter shows the tail's error.
    decay, constant = columns(tau).T
    design = np.column_stack([decay, decay * since / tau, constant])
    sizes = np.linalg.lstsq(design[used], sweeps[:, used].T)[0]
    return (design[:, :2] @ sizes[:2]).T, tau


def _settling_time(t: Array, trace: Array, test: Span) -> float:
    """How long a seal test's transient takes to sink into the noise, judged by the one at its start."""
    during = within(t, [(test[0], test[1] - 1)])
    if during.sum() < 20:
        return 0.0
    times, course = t[during], trace[during]
    excess = np.abs(ndimage.uniform_filter1d(course, 3) - np.median(course[-len(course) // 10 :]))
    # The first samples are from before the step.
    top = int(np.abs(course - course[0])[: len(course) // 2].argmax())
    falls = [times[top + np.argmax(excess[top:] < excess[top] * np.exp(-k))] - times[top] for k in (1, 2)]
    tau = max(falls[0], falls[1] - falls[0])
    return float(tau * np.log(1 + excess[top] / max(noise_level(t, trace), 1e-3 * excess[top], 1e-12)))
