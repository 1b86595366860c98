"""Finds a two-state receptor under square pulses.

One event gives the length of the pulse. It hardly tells the weight from the opening rate, so both are fitted to a
train that comes near to saturation.
"""

import math

import numpy as np

from ...analysis.solver import SearchRange, Values
from ...models import Decay, Synapse, TwoState
from ...running.result import Array
from . import voltage
from .fitting import SIZE, TIME, fit, fit_and_round, misfit, roundest
from .probe import VOLTAGES, Candidate, Probe, spread_samples
from .pulses import given_transmitter, own_pulse

_RATE = SearchRange("1/ms", 1e-6, 1e4)
_RANGES = {"duration": TIME, "beta": _RATE, "opening": _RATE, "size": SIZE}
"""The opening rate is alpha times the amplitude of the pulse."""


def identify(probe: Probe) -> Candidate | None:
    transmitter = given_transmitter(probe)
    if isinstance(transmitter, Decay) or not (rough := _from_one_event(probe)):
        return None
    peak_sample = round(rough["duration"] / probe.dt)
    peaks = np.array([probe.response((0.0,), rough["duration"] + 1, 1, v)[peak_sample] for v in VOLTAGES.tolist()])
    if not peaks.any() or not (conductance := voltage.conductance(peaks)):
        return None
    form, voltage_errors = conductance
    driving_force = voltage.current(form | {"size": 1.0})[VOLTAGES.tolist().index(probe.clamp)]
    values, step, error = _from_train(probe, rough | {"size": rough["size"] / abs(driving_force)}, driving_force)
    pulse = transmitter or own_pulse(probe, roundest(values["duration"], 3 * step))
    receptor = TwoState(values["opening"] / pulse.amplitude, values["beta"], pulse, **voltage.arguments(form))
    synapse = Synapse(receptor, weight=values["size"], delay=probe.delay)
    return Candidate(synapse, max(error, misfit(voltage_errors)), voltage.faults(voltage_errors))


def _response(values: Values, onsets: Array, t: Array) -> Array:
    """`size` times the open share, for pulses that do not overlap."""
    duration, beta, rate = values["duration"], values["beta"], values["opening"] + values["beta"]
    ceiling = values["opening"] / rate

    def after(start: Array | float, elapsed: Array) -> Array:
        during = np.minimum(elapsed, duration)
        return (ceiling + (start - ceiling) * np.exp(-rate * during)) * np.exp(-beta * (elapsed - during))

    starts = [0.0]
    for interval in np.diff(onsets):
        starts.append(float(after(starts[-1], interval)))
    latest = np.searchsorted(onsets, t, side="right") - 1
    return values["size"] * after(np.array(starts)[latest], t - onsets[latest])


def _from_one_event(probe: Probe) -> Values | None:
    """Rough values, with a size in pA; None if the event has another shape."""
    step = probe.dt / 4
    event = np.abs(probe.limit((0.0,), 400, (4, 8)))
    peak = event.max()
    if not peak or event[:2].max() > 0.9 * peak:
        return None
    end_of_pulse = int(np.flatnonzero(event >= (1 - 1e-9) * peak)[-1])
    samples = np.union1d(spread_samples(5, len(event) - 1, 150), [end_of_pulse])

    def errors(values: Values) -> Array:
        return (_response(values, np.zeros(1), samples * step) - event[samples]) / peak

    duration = max(end_of_pulse, 1) * step
    fall = int(np.argmax(np.append(event[end_of_pulse:], 0) < peak / math.e)) * step
    values = fit(_RANGES, errors, {"duration": duration, "beta": 1 / fall, "opening": 1 / duration, "size": 1.5 * peak})
    return values if misfit(errors(values)) < 0.05 else None


def _from_train(probe: Probe, start: Values, driving_force: float) -> tuple[Values, float, float]:
    """The values, the step to which they give the duration, and the misfit."""
    busy = max(start["duration"], probe.dead_interval)
    divisions = (50, 100) if busy < 4 else (5, 10) if busy < 40 else (1, 2)
    step, spacing = probe.dt / divisions[0], math.ceil(1.2 * busy + 0.3)
    onsets = np.round(np.array([0, *range(8, 18)]) * spacing / probe.dt) * probe.dt
    train = probe.limit(tuple(onsets.tolist()), onsets[-1] + 8 * spacing + 20, divisions) / driving_force
    ages = spread_samples(10, round((8 * spacing + 19) / step), 60)
    samples = np.unique(np.add.outer(np.round(onsets / step).astype(int), ages))
    since = samples * step - onsets[np.searchsorted(onsets, samples * step + step / 2) - 1]
    samples = samples[(since > 5 * step) & (np.abs(since - start["duration"]) > probe.dt)]  # Not at the edges.

    def errors(values: Values) -> Array:
        return (_response(values, onsets, samples * step) - train[samples]) / np.abs(train).max()

    values = fit_and_round(_RANGES, errors, start)
    return values, step, misfit(errors(values))
