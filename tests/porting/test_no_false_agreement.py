"""An ordinary first-order mechanism agrees with its exact port, and with no port that is a little off."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pysyn
from pysyn import (
    NMDA,
    AmpaNmda,
    Exp,
    Exp2,
    Markov,
    NeuronModel,
    Pulse,
    Scheme,
    StochasticTM,
    Synapse,
    Transition,
    TsodyksMarkram,
    TwoState,
    compare,
)
from pysyn.comparing.bench import Bench
from pysyn.comparing.limits import judge
from pysyn.models.base import Model

MODELS = Path(__file__).parent / "models"
FAST = Exp2(0.3, 2, -5)
RELEASE = TsodyksMarkram(0.3, 300, 40, 4)
STEPS = ("R", "B", 3, "T"), ("B", "R", 0.6), ("B", "O", 1.5), ("O", "B", 0.4, None, 1 / 80), ("B", "D", 0.2)
SCHEME = Scheme("mine", tuple("RBOD"), tuple(Transition(*step) for step in (*STEPS, ("D", "B", 0.03))), ("O",))


def ordinary(**parameters):
    return NeuronModel(MODELS / "ordinary.mod", parameters, 0.001)


KINDS = {
    "waveform": (ordinary(), Synapse(FAST)),
    "two components": (ordinary(ratio=0.7), Synapse(AmpaNmda(FAST, NMDA(2, 60, e_rev=-5), 0.7))),
    "release": (ordinary(U=0.3), Synapse(FAST, RELEASE)),
    "two states": (
        NeuronModel(MODELS / "triggered.mod", pointers={"pre": "v_pre"}),
        Synapse(TwoState(1.1, 0.19, Pulse(1, 0.3, dead_time=1))),
    ),
    "scheme": (
        NeuronModel(MODELS / "desensitising.mod", shared=False),
        Synapse(Markov(SCHEME, Pulse(1, 0.8), -70), weight=2),
    ),
}


def mistakes(value, share, path=""):
    """Each copy of a model that has one parameter off by `share`."""
    if isinstance(value, float) and value:
        yield path, value * (1 + share)
    elif isinstance(value, tuple):
        for k, item in enumerate(value):
            for name, wrong in mistakes(item, share, f"{path}[{k}]"):
                yield name, (*value[:k], wrong, *value[k + 1 :])
    elif isinstance(value, Model):
        for field in dataclasses.fields(value):
            if field.name != "delay" and not (isinstance(value, Markov) and field.name == "mg"):
                for name, wrong in mistakes(getattr(value, field.name), share, f"{path}.{field.name}"):
                    yield name, value.replace(**{field.name: wrong})


@pytest.fixture
def each_case_run_once(monkeypatch):
    """A test has one mechanism, and compares it with many ports."""
    run, known = Bench.current, {}

    def current(bench, case, division=1):
        if bench.on == "reference":
            return run(bench, case, division)
        if (case, division) not in known:
            known[case, division] = run(bench, case, division)
        return known[case, division]

    monkeypatch.setattr(Bench, "current", current)


@pytest.mark.neuron
@pytest.mark.parametrize(
    "kind", ["waveform", *(pytest.param(kind, marks=pytest.mark.exhaustive) for kind in list(KINDS)[1:])]
)
def test_two_per_cent_in_any_parameter_shows(kind, each_case_run_once):
    mechanism, exact = KINDS[kind]
    agreement = compare(mechanism, exact, clamp=-65)
    assert agreement.verdict == "step" and "could still be there" in agreement.explanation, agreement
    wrong_ports = dict(mistakes(exact, 0.02))
    if kind == "release":
        wrong_ports = {name: port for name, port in wrong_ports.items() if name.startswith(".release")}
    assert len(wrong_ports) >= 4
    assert [name for name, port in wrong_ports.items() if compare(mechanism, port, clamp=-65).agrees] == []


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    rise=st.floats(0.05, 2), ratio=st.floats(3, 300), lead=st.sampled_from([0, 0.5, 1]),
    wrong=st.sampled_from([(1.02, 1), (0.98, 1), (1, 1.02), (1, 0.98)]),
)  # fmt: skip
def test_the_limit_tells_a_wrong_time_constant_from_the_error_of_any_first_order_step(rise, ratio, lead, wrong):
    def verdict(rise_factor, decay_factor):
        def residual(division):
            dt, decay = 0.025 / division, rise * ratio
            steps = np.arange(-4 * division, 1200 * division + 1)
            late, t = np.maximum(steps + lead, 0), np.maximum(steps, 0) * dt
            implicit = (1 + dt / decay) ** -late - (1 + dt / rise) ** -late
            return (np.exp(-t / decay / decay_factor) - np.exp(-t / rise / rise_factor) - implicit) / implicit.max()

        return judge(residual, (1, 10, 20, 100), 0.025, 1e-4)

    assert verdict(1, 1).closes and not verdict(*wrong).closes


@pytest.mark.neuron
@pytest.mark.parametrize(
    ("mechanism", "port", "verdict", "phrase"),
    [
        (ordinary(cap=0.003), Synapse(FAST), "shape", "at 10 times that weight"),
        (ordinary(cap=0.03), Synapse(FAST), "history", "Only dense input differs"),
        (ordinary(U=0.3, u0=0.1), Synapse(FAST, RELEASE), "shape", "NEURON the model does not start at rest"),
        (ordinary(ratio=0.7), Synapse(AmpaNmda(FAST, NMDA(2, 60, e_rev=-5), 0.71)), "shape", "is 1.014 times"),
        (ordinary(ratio=0.7), Synapse(AmpaNmda(FAST, NMDA(2, 60, 1.05, e_rev=-5), 0.7)), "voltage", "Mg block"),
        (
            ordinary(ratio=0.7),
            Synapse(AmpaNmda(FAST, NMDA(2, 61, e_rev=-5), 0.7)),
            "shape",
            "the slowest time constant",
        ),
        (ordinary(), Synapse(FAST.replace(tau_rise=0.31)), "shape", "tails decay alike"),
        (ordinary(), Synapse(FAST.replace(tau_decay=2.03)), "shape", "tails decay differently"),
        (ordinary(), Synapse(FAST, weight=2), "scale", "Look at the weights"),  # The decay is 2 as well.
        (NeuronModel("ExpSyn", {"tau": 3}, 0.001), Synapse(Exp2(0.004, 3)), "shape", "largest 0.0"),
        (
            NeuronModel(MODELS / "rectifying.mod", weight=0.001),
            Synapse(Exp(30, block=pysyn.MgBlock())),
            "voltage",
            "-100 mV",
        ),
        (ordinary(gain=0.02), Synapse(FAST), "history", "a rule or a release that depends on the voltage"),
        (NeuronModel(MODELS / "watcher.mod", weight=0.001), Synapse(Exp(3)), "history", "learning only in NEURON"),
        (NeuronModel(MODELS / "listener.mod", weight=0.001), Synapse(Exp(3)), "history", "learning only in NEURON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.exhaustive
def test_a_planted_mistake_is_named(mechanism, port, verdict, phrase):
    comparison = compare(mechanism, port, dt=0.05)
    assert comparison.verdict == verdict and phrase in comparison.explanation, comparison


@pytest.mark.nest
def test_a_nest_synapse_that_learns_does_not_agree_with_a_static_one():
    learner = pysyn.NestModel("iaf_cond_exp", {"tau_syn_ex": 3}, synapse="stdp_synapse")
    comparison = compare(Synapse(Exp(3)), learner, [5], clamp=-65, dt=0.1)
    assert comparison.verdict == "history" and "learning only in NEST" in comparison.explanation


@pytest.mark.neuron
def test_the_figure_shows_the_difference_behind_the_error_of_the_step():
    comparison = compare(ordinary(), Synapse(FAST.replace(tau_decay=2.02)), [5], clamp=-65)
    as_run, left = (line.get_ydata() for line in comparison.plot().axes[1].lines)
    t = np.arange(0, 20, 0.001)
    true = pysyn.reference.waveform(FAST.replace(tau_decay=2.02), t) - pysyn.reference.waveform(FAST, t)
    assert left.max() == pytest.approx(np.abs(true).max(), rel=0.02) and as_run.max() > 3 * left.max()


@pytest.mark.neuron
@pytest.mark.exhaustive
@pytest.mark.parametrize(("U", "tau_rec", "verdict"), [(0.5, 670, "same"), (0.55, 670, "shape"), (0.5, 737, "history")])
def test_ten_per_cent_in_a_random_model_shows(U, tau_rec, verdict):
    port = Synapse(Exp(3), StochasticTM(1, U, tau_rec))
    comparison = compare(NeuronModel(MODELS / "vesicle.mod", weight=0.001), port, clamp=-65, dt=0.1)
    assert comparison.verdict == verdict, comparison
