"""How closely a simulator must agree with the reference, as a share of the reference's peak."""

from ..models import CalciumEnzymes, GabaB, Markov, Pulse, Synapse, TwoState
from ..models.waveforms import Waveform

USUAL_DT = 0.025
EXACT = 1e-9
SQUARE_PULSES = 1e-6
DRIVEN = 1e-3
"""Kinetics driven by voltage, calcium or a decaying transmitter."""
MEMBRANE = {"nest": 1e-4, "neuron": 2e-2, "cvode": 1e-5}
JUNCTION = {"nest": 5e-3, "neuron": 5e-3, "cvode": 1e-5}
STEADY_STATE = 1e-6
FALL_WITH_DT = 0.5
"""The error at a quarter of the step must be at most this share of the error at the whole."""
FALSE_ALARM = 1e-7
"""Per statistical check. A full run has well under 10,000 of them, so it errs less than once in a thousand."""


def at_step(bound: float, dt: float, order: int) -> float:
    """A bound that is stated for the usual step, widened for a longer one by the method's order."""
    return bound * max(1.0, dt / USUAL_DT) ** order


def depends_on_voltage(synapse: Synapse) -> bool:
    receptor = synapse.receptor
    if isinstance(receptor, Markov):
        return receptor.table.depends_on_voltage
    return bool(getattr(getattr(receptor, "nmda", receptor), "mg", 0) or receptor.calcium_share)


def conductance(synapse: Synapse, dt: float) -> float:
    receptor = synapse.receptor
    if isinstance(receptor, Waveform) and not isinstance(synapse.plasticity, CalciumEnzymes):
        return EXACT
    pulsed = isinstance(getattr(receptor, "transmitter", None), Pulse) and not isinstance(receptor, GabaB)
    if pulsed and (isinstance(receptor, TwoState) or not depends_on_voltage(synapse)):
        return SQUARE_PULSES
    return at_step(DRIVEN, dt, 2)


def membrane(on: str, dt: float, table: dict[str, float] = MEMBRANE) -> float:
    return at_step(table[on], dt, {"nest": 2, "neuron": 1, "cvode": 0}[on])
