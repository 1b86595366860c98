"""Sweeps made ready for a fit: their stimuli, their baseline, and the samples to leave out."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..models import InputError, ParameterError, PysynWarning, rules
from ..reference.common import Array
from .inputs import Mask, increasing, listed, numbers
from .traces import Span, find_artefacts, find_seal_tests, within

OWNER = "fit_waveform"
FEWEST_SAMPLES = 20
BASELINE = 25.0
"""ms before the first stimulus, unless the user gives a baseline."""
EARLY = 0.5
"""ms by which a response may precede its stimulus time, which is often given a little late."""


def samples(t: ArrayLike, sweeps: ArrayLike, window: object, notes: list[str]) -> tuple[Array, Array]:
    times, rows = increasing(OWNER, "t", t), np.atleast_2d(numbers(OWNER, "sweeps", sweeps, "pA", 1, 2))
    if rows.shape[1] != len(times):
        raise InputError(f"{OWNER}: sweeps has shape {rows.shape}; it must be sweeps x {len(times)} samples, as in t")
    if window is not None:
        inside = within(times, [span("window", window, times, FEWEST_SAMPLES)])
        times, rows = times[inside], rows[:, inside]
    empty = np.isnan(rows).all(axis=1)
    # A mean over whichever sweeps have a value would jump wherever one drops out.
    whole = ~np.isnan(rows[~empty]).any(axis=0) & ~empty.all()
    if whole.sum() < FEWEST_SAMPLES:
        raise InputError(f"{OWNER}: needs {FEWEST_SAMPLES} times at which every sweep has a value, not {whole.sum()}")
    if empty.any() or not whole.all():
        notes.append(f"Missing values: left out {empty.sum()} empty sweeps, and {(~whole).sum()} times in all sweeps.")
    return times[whole], rows[~empty][:, whole]


def span(name: str, value: object, t: Array, fewest: int) -> Span:
    first, last = rules.checked(OWNER, name, value, rules.several(rules.finite, 2, 2), "ms")
    if within(t, [(first, last)]).sum() < fewest:
        rule = f"holds under {fewest} samples; the sweeps run from {t[0]:g} to {t[-1]:g} ms"
        raise ParameterError(OWNER, name, value, rule)
    return first, last


def find_stimuli(
    t: Array, mean: Array, stimuli: ArrayLike | None, blank: float | None, notes: list[str]
) -> tuple[Array | None, Mask, list[Span]]:
    """The stimulus times, if there are any to be had, the samples of their artefacts, and the seal tests."""
    given = None if stimuli is None else increasing(OWNER, "stimuli", stimuli)
    tests = [test for test in find_seal_tests(t, mean) if given is None or not within(given, [_around(test)]).any()]
    notes += [f"Left out a seal test from {first:.1f} to {last:.1f} ms." for first, last in tests]
    artefacts = [] if blank == 0 else _stimulus_artefacts(t, mean, tests)
    artefact_times = np.array([first for first, _ in artefacts])
    if given is not None:
        times = _checked_stimuli(t, given, artefact_times)
    elif artefacts:
        times = artefact_times
        notes.append(f"Stimuli taken from the artefacts at {listed(times)} ms.")
    elif blank:
        raise ParameterError(OWNER, "blank", blank, "needs the stimulus times, since no artefact was found")
    else:
        return None, within(t, []), tests
    blanked = within(t, [(time, time + blank) for time in times] if blank else artefacts)
    return times, blanked, tests


def _stimulus_artefacts(t: Array, mean: Array, tests: list[Span]) -> list[Span]:
    """Those that are not the transients of a seal test."""
    spans = [_around(test) for test in tests]
    return [spike for spike in find_artefacts(t, mean) if not any(first <= spike[0] <= last for first, last in spans)]


def _checked_stimuli(t: Array, given: Array, artefact_times: Array) -> Array:
    times = given[given < t[-1]]
    if given[0] < t[0] or not times.size:
        raise ParameterError(OWNER, "stimuli", given.tolist(), f"must begin within {t[0]:g} to {t[-1]:g} ms")
    if len(times) < len(given):
        warnings.warn(f"{OWNER}: left out the stimuli after the end at {t[-1]:g} ms", PysynWarning, stacklevel=4)
    if any(np.abs(times - time).min() > 2 for time in artefact_times):
        message = f"{OWNER}: the artefacts at {listed(artefact_times)} ms do not all match the given stimuli"
        warnings.warn(message, PysynWarning, stacklevel=4)
    return times


def _around(test: Span) -> Span:
    return test[0] - 1, test[1] + 1


def baseline_samples(t: Array, given: Span | None, start: float, left_out: Mask) -> Mask:
    """`start` is the earliest time at which the first response may begin."""
    if given is None:
        # What a seal test takes from the baseline is made up from before the test.
        wanted, free = ((t < start) & (t >= start - BASELINE)).sum(), np.flatnonzero((t < start) & ~left_out)
        return np.isin(np.arange(len(t)), free[::-1][:wanted])
    if given[0] < start + EARLY < given[1] - EARLY:
        raise ParameterError(
            OWNER, "baseline", given, f"includes the start of the response, near {start + EARLY:.4g} ms"
        )
    return within(t, [given])
