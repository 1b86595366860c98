"""Changing any public parameter of any model moves what the simulators give."""

import dataclasses

import numpy as np
import pytest

import pysyn
from pysyn.models.lookup import find, runnable, runnable_classes


def nudged(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, tuple):
        return value[::-1] if sum(value) == 1 else tuple(1.2 * entry for entry in value)
    if isinstance(value, str):
        return {"all": "nearest", "hard": "soft", "ampa5": "ampa9", "nmda5": "ampa5", "nmda10": "nmda5"}[value]
    return value + 1 if isinstance(value, int) else 0.8 * value or 0.5


# Settings under which every parameter of the model matters, and changes that are not a plain nudge.
WARM = pysyn.Temperature(37, 30, 2)
DECAY = pysyn.Decay(1, 1, 4, 0.3)
CLEFT = pysyn.Diffusion(21_500, 1, 0.2, 0.02, 30)
STARTS = {
    "NMDA": [{"calcium": pysyn.CalciumShare(), "temperature": WARM}],
    "TwoState": [{"transmitter": DECAY}, {}, {"transmitter": CLEFT, "block": pysyn.MgBlock()}],
    "Markov": [
        {"scheme": "nmda10", "transmitter": DECAY, "channels": 10_000},
        {},
        {"scheme": "nmda5", "block": pysyn.MgBlock()},
    ],
    "DopamineSTDP": [{"baseline": 0.001}],
    "InhibitorySTDP": [{"alpha": 1}],
    "PowerLawSTDP": [{"rate": 0.1}],
    "VoltageSTDP": [{"theta_plus": -50, "a_ltd": 0.002, "a_ltp": 2e-4}, {}],
    "GabaB": [{"transmitter": DECAY}, {}],
    "VesicleState": [{"stochastic": True, "mini_rate": 200, "k_n": 0.5, "n_s": 20}, {}],
    "ReleaseSite": [{"stochastic": True, "mini_rate": 200, "sites": 200, "n_s": 5}, {}],
    "Quantal": [{"n": 200, "mini_rate": 200}],
    "StochasticTM": [{"n": 200, "mini_rate": 200}],
    "BCM": [{}, {"epsilon": -2e-8}],
    "CalciumThreshold": [{"tau": 2000}],
}
CHANGES = {"temperature": WARM, "w_min": 1.0, "w_max": 1.0, "block": pysyn.MgBlock()}


def changed_models(model):
    """Each parameter's name with the model changed in it alone, also inside nested models."""
    for field in dataclasses.fields(model):
        value = getattr(model, field.name)
        if dataclasses.is_dataclass(value):
            options = [(f"{field.name}.{name}", inner) for name, inner in changed_models(value)]
        elif value is None or field.name in CHANGES:
            options = [(field.name, CHANGES.get(field.name, 10))]
        else:
            options = [(field.name, nudged(value))]
        for name, option in options:
            try:
                yield name, model.replace(**{field.name: option})
            except pysyn.ParameterError:
                continue


def output(model, on):
    subject = runnable(model)
    if not isinstance(subject, pysyn.Synapse) or isinstance(model, pysyn.Graded):
        return pysyn.simulate_pair(subject, [pysyn.Cell(i_e=200), pysyn.Cell()], on=on, t_stop=20).v
    pre, post = [[1, 2, 8, 20, 21, 45], [3, 40]], [5, 6, 14, 15, 30, 44]
    inputs = [(pre, post), (pre, []), ([[50], [51]], post), (pre, [47]), (pre, [7, 8, 9])]
    settings = {"t_stop": 80, "dt": 0.5, "clamp": -30, "seed": 1}
    if subject.reads("modulator"):
        settings["modulator_spikes"] = [10, 46]
    if subject.reads("voltage"):  # The filters show only while the voltage moves.
        settings |= {"clamp": None, "cell": pysyn.Cell(i_e=300)}
    results = [
        pysyn.simulate(subject, spikes, on=on, post_spikes=teacher, **settings)
        for spikes, teacher in (inputs if subject.receptor.driven_by == "spikes" else [([], [])])
    ]
    return np.concatenate(
        [
            np.hstack([run.i, run.final_weight, *(state for state in run.states.values() if state.ndim == 1)])
            for run in results
        ]
    )


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", runnable_classes())
def test_no_parameter_is_ignored(name, simulator):
    moved = set()
    for start in STARTS.get(name, [{}]):
        model = find(name).replace(**start)
        before = output(model, simulator)
        for parameter, other in changed_models(model):
            after = output(other, simulator)
            if after.shape != before.shape or not np.allclose(after, before, rtol=1e-9, atol=0):
                moved.add(parameter)
    nested = {path for start in STARTS.get(name, [{}]) for path, _ in changed_models(find(name).replace(**start))}
    fields = {field.name for field in dataclasses.fields(find(name))}
    assert nested - moved == set()
    assert fields - {path.partition(".")[0] for path in moved} == set()
