"""Refuses a fitted response that the recording itself rules out, and says which option would help."""

import warnings

import numpy as np
from scipy import ndimage, signal

from ..models import InputError, PysynWarning
from ..reference import waveform
from ..reference.common import Array
from .inputs import Mask
from .recording import OWNER
from .responses import Responses
from .shapes import Shape
from .solver import Values
from .traces import correlation_length, largest_event, noise_level, within

_FIRST_MS = 5.0
"""A response that begins so soon after the first sample may be a transient from the start of the recording."""
_LONGEST_USUAL_LATENCY = 10.0
LONGEST_LATENCY = 25.0
"""ms. A response that comes later than this was hardly caused by the artefact before it."""


def require_response(t: Array, evoked: Array, residual: Array) -> None:
    noise = noise_level(t, evoked + residual)
    # Drift alone can be fitted as a very slow response, so a straight line gets no credit.
    explained = len(t) * (signal.detrend(evoked + residual).var() - residual.var())
    # A misfit also makes the residual large and smooth, but noise is independent after 2 ms at most.
    per_sample = min(
        residual.var() * correlation_length(residual), max(20.0, 2 / float(np.median(np.diff(t)))) * noise**2
    )
    # A search over onsets and shapes always explains some noise, so the bar is well above a single test's.
    if explained < 30 * per_sample:
        raise InputError(
            f"{OWNER}: no response stands out from the noise; if there is one, give its time (--stimuli), "
            "or a window around it that begins on a steady baseline, not during an earlier response (--window)"
        )


def require_whole_responses(responses: Responses, shape: Shape, values: Values) -> None:
    """A tail alone fits a response of any size, and a rise alone one of any length."""
    onsets = responses.stimuli + values["latency"]
    heights = waveform(shape.receptor(values), responses.t[:, None] - onsets + 1e-9)
    if (highest := heights.max(axis=0)).min() < 0.5:
        raise InputError(
            f"{OWNER}: the best fit, from {onsets[highest.argmin()]:.4g} ms, has its peak where no sample was used, "
            "so the recording does not show its size; give a window that holds only whole responses (--window), "
            "or change the blank (--blank)"
        )
    if heights[-1, 0] > 0.9 * highest[0]:
        raise InputError(
            f"{OWNER}: the best fit, from {onsets[0]:.4g} ms, does not decay in the samples used; give a window that "
            "begins on a steady baseline and ends after the decay (--window), or check the stimulus times (--stimuli)"
        )


def require_no_seal_test(t: Array, onset: float, disturbed: Array, evoked: Array) -> None:
    """For a response with no stimulus time. `disturbed` are the times that were left out as seal tests."""
    earlier = disturbed[disturbed < t[np.abs(evoked).argmax()]]
    if earlier.size and within(t, [(earlier[-1], onset)]).sum() < 10:
        raise InputError(
            f"{OWNER}: the best fit is the tail of a seal test, which lasts beyond {earlier[-1]:.4g} ms; give a "
            "window that begins once the current has settled (--window), or the stimulus time (--stimuli)"
        )


def check_other_events(t: Array, mean: Array, left_out: Mask, onset: float, end: float, peak: float) -> None:
    """Without given stimuli the largest deflection is fitted, which may be a transient beside the true response."""
    time, size = largest_event(t, mean, left_out | within(t, [(onset - 2, end)]))
    # A trace may be cut at the onset of its response, but it then holds nothing else.
    if onset < t[0] + _FIRST_MS and abs(size) > 0.005 * abs(peak):
        raise InputError(
            f"{OWNER}: the best fit is a transient in the first samples, and something else follows at {time:.4g} ms; "
            "give a window that begins after the transient (--window), or the stimulus times (--stimuli)"
        )
    if abs(size) > 0.1 * abs(peak):
        warnings.warn(
            f"{OWNER}: fitted the deflection at {onset:.4g} ms, but there is another of {size:.3g} pA at "
            f"{time:.4g} ms; give a window around the response (--window), or the stimulus times (--stimuli)",
            PysynWarning, stacklevel=3,
        )  # fmt: skip


def require_stimulating_artefacts(times: Array, latency: float, amplitudes: Array, noise: float) -> None:
    """For stimulus times that were taken from artefacts: any brief transient looks like one."""
    advice = "give the stimulus times (--stimuli), or a window that leaves the transient out (--window)"
    if latency > LONGEST_LATENCY:
        raise InputError(
            f"{OWNER}: the transient at {times[0]:g} ms is hardly the stimulus, since the response begins "
            f"{latency:.4g} ms later; {advice}"
        )
    if abs(amplitudes[0]) < min(0.05 * np.abs(amplitudes).max(), 3 * noise + 0.005 * np.abs(amplitudes).max()):
        raise InputError(f"{OWNER}: no response follows the transient at {times[0]:g} ms, unlike later ones; {advice}")
    if latency > _LONGEST_USUAL_LATENCY:
        message = f"{OWNER}: the response begins {latency:.3g} ms after the transient at {times[0]:g} ms"
        warnings.warn(f"{message}; if that is not the stimulus, {advice}", PysynWarning, stacklevel=3)


def warn_of_late_response(latency: float) -> None:
    if latency > 2 * LONGEST_LATENCY:
        message = f"{OWNER}: the response begins {latency:.4g} ms after the stimulus; are the given times right, in ms?"
        warnings.warn(message, PysynWarning, stacklevel=3)


def warn_of_misfit(shape: Shape, values: Values, peak: float, residual: Array, noise: float) -> None:
    worst = np.abs(ndimage.uniform_filter1d(residual, 5)).max()
    # Something this brief may be an artefact that was too wide to be found, with the true response left over.
    tolerated = 0.25 if values[shape.taus[-1]] > 1 else 0.02
    if worst > max(tolerated * peak, 6 * noise):
        warnings.warn(
            f"{shape.name}: the fit misses the data by up to {worst:.3g} pA, against a peak of {peak:.3g} pA; "
            "check the plot for further responses (give stimuli) or artefacts (give blank), or try another model",
            PysynWarning, stacklevel=3,
        )  # fmt: skip
