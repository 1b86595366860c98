"""Finds the kinetic scheme of a NEURON mechanism, by measuring its rates.

All channels are put into one state, and NEURON takes one step. Where they are then gives the rates that leave that
state, however the file works them out. This is done with and without transmitter, at several voltages.
"""

import math

import numpy as np

from ...models import Decay, InputError, Markov, Pulse, Scheme, SimulatorError, Synapse, Transition
from ...running.result import Array
from ..cases import Case
from ..wording import share
from . import voltage
from .fitting import misfit, roundest, to_digits
from .probe import VOLTAGES, Candidate, Probe
from .pulses import given_transmitter, own_pulse

_SOON = 0.005  # ms after a spike has arrived
_STEP = 0.0005  # ms; of the runs that lead up to a measurement
_LONGEST_PULSE = 200.0  # ms


class _Rates:
    def __init__(self, probe: Probe) -> None:
        self.probe, outline = probe, probe.bench.ask("described")
        self.name = outline.name
        # Equations that are not written as reactions leave the resting state out. It holds what the others do not.
        self.states = outline.reacting or outline.states
        self.has_unnamed_state = not outline.reacting
        self.names = [*self.states, "resting"] if self.has_unnamed_state else self.states
        # A KINETIC block takes an implicit step, which can be undone exactly. Any other method needs a tiny one.
        self.step = 1e-9 if self.has_unnamed_state else 0.002

    def one_step(self, sources: list[int], v: float, age: float | None, step: float) -> list[Array]:
        """For each of the `sources`: the occupancies as they were, those a step later, and the current in pA.

        This is done `age` ms after a spike has arrived, or with None before it.
        """
        probe, bench = self.probe, self.probe.bench
        protocol = bench.protocol(Case("a probe", ((0.0,),), probe.delay + (age or 0) + 1, v, dt=probe.dt), _STEP)
        spike = float(protocol.trains[0][0]) * _STEP
        moment = spike if age is None else spike + probe.delay + age
        starts = np.eye(len(self.names))[sources, : len(self.states)]
        *occupancies, currents = bench.ask(
            "step_from", protocol, moment, self.states, starts, step, steps=protocol.steps * len(sources)
        )
        if self.has_unnamed_state:
            occupancies = [np.column_stack([shares, 1 - shares.sum(axis=1)]) for shares in occupancies]
        return [*occupancies, currents]

    def matrix(self, v: float, age: float | None) -> tuple[Array, Array, Array]:
        """The rates as sources x targets, the current of each state, and the occupancies at that moment."""
        before, after, currents = self.one_step(list(range(len(self.names))), v, age, self.step)
        rates = (np.eye(len(after)) - np.linalg.inv(after)) / self.step
        np.fill_diagonal(rates, 0)
        noise = 1e-14 / self.step + (10 * self.step * np.abs(rates).max() ** 2 if self.has_unnamed_state else 1e-10)
        return np.where(np.abs(rates) > noise, rates, 0), currents, before[0]

    def binding(self, source: int, target: int, age: float | None) -> float:
        return float(self.one_step([source], self.probe.clamp, age, 1e-8)[1][0, target] / 1e-8)


def identify(probe: Probe) -> Candidate | None:
    if probe.bench.on != "neuron":
        return None
    rates = _Rates(probe)
    try:
        return _measured(probe, rates) if rates.states else None
    except SimulatorError:  # Its states are not those of a scheme, and it could not start from such values.
        probe.bench.restart()
    except (InputError, np.linalg.LinAlgError):  # They make no scheme that pysyn takes.
        pass
    return None


def _measured(probe: Probe, rates: _Rates) -> Candidate | None:
    resting, currents, occupancies = map(np.array, zip(*(rates.matrix(v, None) for v in VOLTAGES), strict=True))
    binding = np.array([rates.matrix(v, _SOON)[0] for v in VOLTAGES]) - resting
    binding[np.abs(binding) < 1e-6 * np.abs(resting)] = 0
    if not (binding.any() and (resting >= 0).all() and (binding >= 0).all() and currents.any()):
        return None
    sizes = np.abs(currents).max(axis=0)
    if not (conductance := voltage.conductance(currents[:, sizes.argmax()])):
        return None
    form, errors = conductance
    faults = voltage.faults(errors)
    is_open = sizes > 1e-6 * sizes.max()
    if np.ptp(sizes[is_open]) > 1e-4 * sizes.max():
        faults += ("Its open states differ in their conductance.",)

    transmitter, concentration = _transmitter(probe, rates, binding[VOLTAGES.tolist().index(probe.clamp)])
    transitions, rate_faults = _transitions(rates.names, resting, binding / concentration)
    # A Scheme finds its rest from its first state, so that must be one that is occupied at rest.
    reached = [rates.names[int(np.argmax(occupancies[-1] > 1e-3))]]
    for state in reached:
        reached += [step.target for step in transitions if step.source == state and step.target not in reached]
    states = (reached[0], *(name for name in rates.names if name in reached[1:]))
    conducting = tuple(name for name, opens in zip(rates.names, is_open, strict=True) if opens and name in reached)
    steps = tuple(step for step in transitions if step.source in reached)
    scheme = Scheme(f"{rates.name}_scheme", states, steps, conducting)
    synapse = Synapse(Markov(scheme, transmitter, **voltage.arguments(form)), weight=form["size"], delay=probe.delay)
    return Candidate(synapse, misfit(errors), faults + rate_faults)


def _transitions(names: list[str], resting: Array, binding: Array) -> tuple[list[Transition], tuple[str, ...]]:
    """From rates as voltages x sources x targets. Also what they cannot express."""
    transitions, faults = [], []
    for source, target in np.argwhere(resting.any(axis=0) | binding.any(axis=0)).tolist():
        binds = binding[:, source, target].any()
        measured = (binding if binds else resting)[:, source, target]
        known, title = measured > 0, f"The rate from {names[source]} to {names[target]}"
        if known.sum() < 3:  # It is at the limit of what can be measured.
            continue
        slope, at_zero = np.polyfit(VOLTAGES[known], np.log(measured[known]), 1, w=np.sqrt(measured[known]))
        rate, slope = math.exp(at_zero), roundest(slope, 1e-8)
        error = np.abs(rate * np.exp(slope * VOLTAGES) - measured).max() / measured.max()
        if error > 1e-4:
            faults.append(f"{title} is {share(error)} off an exponential of the voltage.")
        if binds and resting[:, source, target].any():
            faults.append(f"{title} depends on the transmitter, but is not 0 without it.")
        ligand = "T" if binds else None
        transitions.append(Transition(names[source], names[target], roundest(rate, 1e-6 * rate), ligand, slope))
    return transitions, tuple(faults[:2])


def _transmitter(probe: Probe, rates: _Rates, binding: Array) -> tuple[Pulse | Decay, float]:
    """The transmitter, and its concentration when `binding` was measured."""
    if given := given_transmitter(probe):
        return given, given.amplitude
    source, target = (int(index) for index in np.unravel_index(binding.argmax(), binding.shape))
    at_rest = rates.binding(source, target, None)

    def bound(age: float) -> float:
        return rates.binding(source, target, age) - at_rest

    first, second = bound(_SOON), bound(11 * _SOON)
    if 0 < second < first * (1 - 1e-5):
        tau = 10 * _SOON / math.log(first / second)
        return Decay(1.0, to_digits(tau, 6)), float(binding[source, target]) / first / math.exp(_SOON / tau)
    on, off = round(_SOON / _STEP), round(4 * _SOON / _STEP)
    while bound(off * _STEP) > first / 2 and off * _STEP < _LONGEST_PULSE:
        on, off = off, 2 * off
    while off - on > 1:
        middle = (on + off) // 2
        on, off = (middle, off) if bound(middle * _STEP) > first / 2 else (on, middle)
    return own_pulse(probe, roundest(on * _STEP, 2.5 * _STEP)), 1.0
