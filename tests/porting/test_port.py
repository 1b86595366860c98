"""`port` gives back the values that a mechanism was given, and refuses what pysyn cannot express."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pysyn
from pysyn import (
    NMDA,
    Alpha,
    AmpaNmda,
    Decay,
    Exp,
    Exp2,
    FastSlow,
    Hennig,
    Markov,
    MgBlock,
    MultiExp,
    NestModel,
    NeuronModel,
    ParameterError,
    Pulse,
    Scheme,
    Synapse,
    Transition,
    TsodyksMarkram,
    TwoState,
    UnsupportedError,
    Varela,
    port,
)
from pysyn.cli import main
from pysyn.comparing.bench import Bench
from pysyn.comparing.identifying import waveforms
from pysyn.comparing.identifying.probe import Probe

MODELS = Path(__file__).parent / "models"
SLOW = pytest.mark.exhaustive
STEPS = ("R", "B", 3, "T"), ("B", "R", 0.6), ("B", "O", 1.5), ("B", "D", 0.2), ("O", "B", 0.4, None, 0.0125)
SCHEME = Scheme(
    "Desensitising_scheme", tuple("RBOD"), tuple(Transition(*step) for step in (*STEPS, ("D", "B", 0.03))), ("O",)
)


def mechanism(name, parameters=None, weight=0.001, **options):
    return NeuronModel(MODELS / f"{name}.mod", parameters, weight, **options)


PORTS = {
    "a scheme": (mechanism("desensitising", shared=False), Synapse(Markov(SCHEME, Pulse(1, 0.8), -70), weight=2)),
    "a latency and an ion": (
        mechanism("potassium", {"gmax": 0.003, "tau": 4, "ek": -85, "latency": 0.7}),
        Synapse(Exp(4, -85), weight=3, delay=1.7),
    ),
    "two components with release, by Euler's method": (
        mechanism("ordinary", {"U": 0.3, "ratio": 0.7, "mg": 2}),
        Synapse(AmpaNmda(Exp2(0.3, 2, -5), NMDA(2, 60, k_mg=1.785, e_rev=-5), 0.7), TsodyksMarkram(0.3, 300, 40, 4)),
    ),
    "a pulse of its own": (
        mechanism("triggered", pointers={"pre": "v_pre"}),
        Synapse(TwoState(1.1, 0.19, Pulse(1, 0.3, dead_time=1))),
    ),
    "a given pulse": (
        mechanism("binding", pointers={"glu": Pulse(2, 0.5)}),
        Synapse(TwoState(1.1, 0.19, Pulse(2, 0.5))),
    ),
    "a shared scheme with a fading transmitter": (
        mechanism("desensitising", {"fading": 0.4}),
        Synapse(Markov(SCHEME, Decay(1, 0.4), -70, pooled=True), weight=2),
    ),
    "a table": (mechanism("rectifying", {"lowest": -200}), Synapse(Exp(30, block=MgBlock()))),
    "a tail that is cut off": (NeuronModel("AlphaSynapse", {"tau": 2, "gmax": 0.001}), Synapse(Alpha(2))),
}


@pytest.mark.neuron
@pytest.mark.parametrize("title", [*list(PORTS)[:2], *(pytest.param(title, marks=SLOW) for title in list(PORTS)[2:])])
def test_a_mechanism_is_ported_with_its_own_values(title):
    original, meant = PORTS[title]
    ported, script = port(original), {}
    assert ported.synapse == meant and ported.comparison.agrees and ported.comparison.sides == (original, meant)
    exec(str(ported), script)
    assert script["synapse"] == meant


@pytest.mark.nest
@SLOW
def test_a_nest_model_is_ported():
    release = {"U": 0.3, "u": 0.3, "tau_rec": 200.0, "tau_fac": 50.0}
    original = NestModel(
        "iaf_psc_alpha", {"tau_syn_in": 1.5}, -20, synapse="tsodyks2_synapse", synapse_parameters=release
    )
    assert port(original).synapse == Synapse(Alpha(1.5, current_based=True), TsodyksMarkram(0.3, 200, 50), weight=-20)


def identified(synapse):
    """The fits alone, on the currents of the reference."""
    bench = Bench(synapse, 30, synapse.delay)
    bench.load(0.025)
    return waveforms.identify(Probe(bench))


@pytest.mark.parametrize(
    "synapse",
    [
        Synapse(FastSlow(Exp2(0.2, 8, -80), Exp2(3.5, 260, -80), 0.75), Varela(0.9, 94, 0.4, 380, 0.97, 9200)),
        Synapse(AmpaNmda(Exp2(0.5, 5), NMDA(0.5, 50), 0.2), Hennig(0.3, 800, 0.4, 500, a_des=0.5, tau_des=90)),
        Synapse(AmpaNmda(MultiExp(0.3, (2, 12), (0.7, 0.3)), MultiExp(4, (40, 250), (0.6, 0.4), block=MgBlock()), 2)),
        Synapse(MultiExp(36, (1400, 9000), (0.6, 0.4), block=MgBlock())),
        Synapse(AmpaNmda(Alpha(1.5), Exp(80, 5, block=MgBlock(1, 0.08, 4)), 0.3), weight=0.04),
    ],
    ids=lambda synapse: type(synapse.receptor).__name__,
)
@SLOW
def test_the_harder_waveforms_are_found(synapse):
    assert identified(synapse).synapse == synapse


@settings(max_examples=4, derandomize=True, deadline=None)
@given(rise=st.floats(0.05, 5), ratio=st.floats(1, 200), e_rev=st.floats(-90, 10), weight=st.floats(1e-3, 1e3))
def test_values_that_are_not_round_are_found(rise, ratio, e_rev, weight):
    synapse = Synapse(Exp2(rise, rise * ratio, e_rev), weight=weight)
    original, copy = (
        pysyn.simulate(model, [1], t_stop=100, clamp=-100, on="reference").i
        for model in (synapse, identified(synapse).synapse)
    )
    assert np.abs(copy - original).max() < 1e-5 * np.abs(original).max()


@pytest.mark.neuron
@pytest.mark.parametrize(
    ("original", "message"),
    [
        (mechanism("unreliable"), "is random"),
        (mechanism("watcher"), "listens for postsynaptic spikes"),
        (mechanism("rectifying"), "dependence on the voltage is not that of a driving force"),
        pytest.param(mechanism("ordinary", {"gain": 0.02}), "a rule or a release that depends on", marks=SLOW),
        (mechanism("listener"), "listens for postsynaptic spikes"),
        (mechanism("pooled"), r"shared=False.*TsodyksMarkram\(U=0.5, tau_rec=100.0\)"),
        pytest.param(mechanism("ordinary", {"cap": 0.03}), r"Exp2\(tau_rise=0.3.*a cap.*part of your own", marks=SLOW),
        pytest.param(mechanism("desensitising", {"leak": 0.02}), "states R, B, O, D.*not start at rest", marks=SLOW),
    ],
    ids=str,
)
def test_what_cannot_be_ported_is_refused_with_the_reason(original, message):
    with pytest.raises(UnsupportedError, match=message):
        port(original)


def test_bad_input(capsys):
    with pytest.raises(ParameterError, match="NeuronModel or NestModel"):
        port("mine.mod")
    with pytest.raises(ParameterError, match="port: tolerance"):
        port(NeuronModel("ExpSyn"), tolerance=0)
    for arguments, message in (
        (["Exp2"], "cannot be ported"),
        (["absent.mod"], "is not a file"),
        (["ExpSyn", "--out", "synapse.py"], "end the name in .json"),
        (["ExpSyn", "--record", "g"], "--record does not apply"),
    ):
        assert main(["port", *arguments]) == 2
        assert message in capsys.readouterr().err
