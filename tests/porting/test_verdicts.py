"""Mechanisms that each hide one difference, and the simulators' built-ins, get the right verdict and reason."""

import math
from pathlib import Path

import pytest
from pytest import approx

from pysyn import (
    Exp,
    Exp2,
    NestModel,
    NeuronModel,
    PairSTDP,
    Pulse,
    Quantal,
    Synapse,
    TsodyksMarkram,
    TwoState,
    compare,
)

pytestmark = [pytest.mark.neuron, pytest.mark.nest]
PLAIN, KINETIC = Synapse(Exp(3)), Synapse(TwoState(1.1, 0.19, transmitter=Pulse()))
PAIRING = {"spikes": [10, 50, 90], "post_spikes": [15, 45, 100]}


@pytest.fixture(autouse=True)
def among_the_models(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "models")


def check(comparison, verdict, *phrases):
    assert comparison.verdict == verdict, comparison
    for phrase in phrases:
        assert phrase in comparison.explanation
    return comparison


def conductance(**options):
    return NestModel("iaf_cond_exp", {"tau_syn_ex": 3, "tau_minus": 34}, **options)


def test_a_port_with_release():
    theirs = NeuronModel("tmgsyn.mod", parameters={"tau_1": 3, "U": 0.5}, weight=0.001)
    port = NestModel(
        "iaf_cond_exp", parameters={"tau_syn_ex": 3.0}, weight=1.0, record="g_ex", synapse="tsodyks_synapse",
        synapse_parameters={"U": 0.5},
    )  # fmt: skip
    comparison = check(compare(theirs, port), "same", "rounding")
    assert comparison.agrees and not comparison.is_statistical
    assert comparison.cases[0].first.min() == approx(-65 * 0.5) and len(comparison.cases) == 16
    assert max(case.difference for case in comparison.cases) < 1e-9


@pytest.mark.parametrize(
    ("parameters", "verdict", "phrases"),
    [
        ({"tau_rec": 700}, "history", ["spike at 55 ms", "release"]),
        ({"U": 0.4}, "shape", ["1.25 times", "such as U"]),
        ({"tau_1": 3.03}, "shape", ["decays with 3.03 ms", "decays with 3 ms"]),
        ({"e": -90, "tau_rec": 100}, "voltage", ["of -90 mV", "of 0 mV", "Later events differ as well"]),
        ({"e": -65}, "voltage", ["of -65 mV"]),  # It passes nothing at the first holding voltage.
    ],
)
def test_a_wrong_parameter(parameters, verdict, phrases):
    meant = Synapse(Exp(3), release=TsodyksMarkram(0.5, 800, tau_inact=3))
    check(compare(NeuronModel("tmgsyn.mod", {"U": 0.5} | parameters, 0.001), meant), verdict, *phrases)


DOUBLE_PEAK = (0.1 ** (1 / 9)) * 0.9  # Of exp(-t / 5) - exp(-t / 0.5).


@pytest.mark.parametrize(
    ("name", "parameters", "weight", "meant", "factor", "phrase"),
    [
        ("ExpSyn", {"tau": 3}, 1, PLAIN, 1e-3, "factor of 1000"),
        ("ExpSyn", {"tau": 3}, -0.001, PLAIN, -1, "sign"),
        ("ExpSyn", {"tau": 3}, 1 / 3, PLAIN, 3e-3, "peak against area"),
        ("Exp2Syn", {"tau1": 0.5, "tau2": 5}, 0.001 * DOUBLE_PEAK, Synapse(Exp2(0.5, 5)), 1 / DOUBLE_PEAK, "two exp"),
    ],
)
def test_the_usual_factors_are_named(name, parameters, weight, meant, factor, phrase):
    comparison = check(compare(NeuronModel(name, parameters, weight), meant), "scale", phrase)
    assert comparison.factor == approx(factor) and comparison.shift == 0 and not comparison.agrees


def test_a_hidden_latency_behind_a_built_in_name_an_ion_and_gmax():
    theirs = NeuronModel("potassium.mod", {"gmax": 0.001, "tau": 4, "ek": -85, "latency": 0.7})
    comparison = compare(theirs, NestModel("iaf_cond_exp", {"tau_syn_in": 4}, weight=-1))
    assert check(comparison, "shift", "NEURON comes 0.7 ms later", "does not use the weight", "g_in").shift == approx(
        -0.7
    )


def test_a_delay_of_one_step_is_not_taken_for_the_recording_lag():
    assert check(compare(PLAIN, PLAIN.replace(delay=1.025)), "shift").shift == approx(0.025)


def test_state_shared_between_connections():
    meant = Synapse(Exp(3), release=TsodyksMarkram(0.5, 100))
    comparison = check(compare(NeuronModel("pooled.mod", weight=0.001), meant), "history", "shared between connections")
    assert [case.title for case in comparison.cases if not case.agrees] == ["two connections"]
    check(compare(NeuronModel("pooled.mod", weight=0.001, shared=False), meant), "same")


def test_a_first_order_scheme_with_a_transmitter_pointer():
    theirs = NeuronModel("binding.mod", pointers={"glu": Pulse()})
    comparison = check(compare(KINETIC, theirs, [5, 5.5, 20]), "step", "NEURON is off")
    assert "synapse is off" not in comparison.explanation and comparison.agrees
    assert comparison.cases[0].difference / comparison.cases[0].finer == approx(10, rel=0.05)


def test_the_error_of_the_step_hides_no_wrong_rate():
    theirs = NeuronModel("binding.mod", {"beta": 0.192}, pointers={"glu": Pulse()})
    check(compare(theirs, KINETIC, [5], clamp=-65), "shape")


def test_a_presynaptic_pointer_and_an_electrode_current():
    theirs = NeuronModel("follower.mod", pointers={"pre": "v_pre"})
    check(compare(theirs, KINETIC, [[0, 0.5, 9], [3]]), "same")
    deaf = Synapse(TwoState(1.1, 0.19, transmitter=Pulse(dead_time=1)))
    check(compare(theirs, deaf), "history", "at no time in NEURON and for 2 ms in the pysyn synapse")


def test_a_mechanism_that_times_its_own_pulse_is_triggered_once():
    meant = Synapse(TwoState(1.1, 0.19, transmitter=Pulse(1, 0.3, dead_time=1)))
    check(
        compare(NeuronModel("triggered.mod", pointers={"pre": "v_pre"}), meant, [5, 5.5, 9], clamp=-65),
        "step",
        "NEURON is off",
    )


def test_a_block_is_told_from_a_mix():
    def dual(slow=0.0005, **parameters):
        return NeuronModel("dual.mod", parameters, [0.001, slow])

    check(compare(dual(), dual(mg=1.2), [5]), "voltage", "Mg block")
    check(compare(dual(), dual(mg=0), [5]), "voltage", "Mg block", "reversal potential of 0 mV")
    check(compare(dual(), dual(slow=0.0006), [5]), "shape")


@pytest.mark.exhaustive
def test_nestml_files_whose_block_is_not_recorded():
    def port(recovery, **parameters):
        release = {"U": 1, "tau_rec": recovery}
        return NestModel(
            "blocked_neuron.nestml", parameters, synapse="tiring_synapse.nestml", synapse_parameters=release
        )

    theirs = NeuronModel("dual.mod", weight=[0.001, 0.0005])
    check(compare(theirs, port(1e-3), [5, 15]), "same", "fast and slow")
    check(compare(theirs, port(10), [5, 15], clamp=-65), "history")


def test_a_current_in_place_of_a_conductance():
    comparison = compare(PLAIN, NestModel("iaf_psc_exp", {"tau_syn_ex": 3}, 65))
    check(comparison, "voltage", "alike at -65 mV", "does not depend on the voltage")


def test_a_port_of_a_multisynapse_neuron():
    receptors = {"tau_rise": [1, 0.5], "tau_decay": [2, 5], "E_rev": [0, -80]}
    port = NestModel("aeif_cond_beta_multisynapse", receptors, synapse_parameters={"receptor_type": 2, "weight": 2})
    check(compare(NeuronModel("Exp2Syn", {"tau1": 0.5, "tau2": 5, "e": -80}, 0.002), port), "same", "g_2")


def test_the_built_in_alpha_functions():
    port = NestModel("iaf_cond_alpha", {"tau_syn_ex": 2})
    nearly = NeuronModel("Exp2Syn", {"tau1": 2, "tau2": 2}, 0.001)
    check(compare(nearly, port, [5], clamp=-65), "same", "changes tau1", "tolerance")
    onset = NeuronModel("AlphaSynapse", {"tau": 2, "gmax": 0.001})
    check(compare(onset, Synapse(Exp2(2, 2)), [5, 8]), "step", "NEURON is off")


def test_learning_from_the_voltage():
    rule = {"tau_plus": 17, "Wmax": 2, "mu_plus": 0, "mu_minus": 0}
    port = conductance(synapse="stdp_synapse", synapse_parameters=rule)
    pairs = [post - pre for pre in PAIRING["spikes"] for post in PAIRING["post_spikes"]]
    change = 2 * sum(math.exp(-lag / 17) if lag > 0 else -math.exp(lag / 34) for lag in pairs)
    check(compare(NeuronModel("watcher.mod", weight=0.001), port, **PAIRING), "same", f"{change:+.4g}%")


@pytest.mark.parametrize(
    ("file", "tau_plus", "phrase"),
    [("watcher.mod", 17.5, "time constants"), ("listener.mod", 17, "before or after its own update")],
)
def test_a_different_rule(file, tau_plus, phrase):
    meant = Synapse(Exp(3), plasticity=PairSTDP(0.02, 0.02, tau_plus, 34, w_max=2, dendritic_fraction=0.5))
    check(compare(NeuronModel(file, weight=0.001), meant, **PAIRING), "history", phrase)


def test_our_own_mechanism_learns_as_its_reference():
    rule = {"a_plus": 2e-5, "a_minus": 3e-5, "tau_plus": 20, "tau_minus": 20, "w_max": 0.002}
    theirs = NeuronModel("PsPairSTDP", {"tau1": 0.2, "tau2": 2} | rule, 0.001)
    meant = Synapse(Exp2(0.2, 2), plasticity=PairSTDP(0.02, 0.03, 20, 20, w_max=2))
    check(compare(theirs, meant, **PAIRING), "same", "second NetCon")


FEW = {"spikes": [5, 20, 35, 50], "clamp": -65, "dt": 0.1, "trials": 200}


@pytest.mark.exhaustive
def test_random_release_in_both_simulators():
    port = conductance(synapse="bernoulli_synapse", synapse_parameters={"p_transmit": 0.5})
    comparison = compare(NeuronModel("unreliable.mod", weight=0.001), port, **FEW)
    assert check(comparison, "same", "statistics").is_statistical


@pytest.mark.parametrize(
    ("p", "weight", "meant", "verdict", "phrase"),
    [
        (0.5, 1, Synapse(Exp(3), release=Quantal(1, 0.5)), "scale", "1000"),
        pytest.param(
            0.5, 0.001, Synapse(Exp(3), Quantal(1, 0.5), delay=2), "shift", "1 ms later", marks=pytest.mark.exhaustive
        ),
        (0.5, 0.001, Synapse(Exp(4), release=Quantal(1, 0.5)), "shape", "time course"),
        (0.5, 0.001, Synapse(Exp(3), release=Quantal(4, 0.5), weight=0.25), "shape", "coefficient of variation"),
        (0.5, 0.002, PLAIN, "shape", "0% failures"),
        (0.99, 0.001, Synapse(Exp(3), release=TsodyksMarkram(1, 20)), "history", "release"),
    ],
)
def test_random_models_that_differ(p, weight, meant, verdict, phrase):
    check(compare(NeuronModel("unreliable.mod", {"p": p}, weight), meant, **FEW), verdict, phrase, "statistics")


def test_random_models_with_another_reversal_potential():
    theirs = NeuronModel("unreliable.mod", {"e": -5}, 0.001)
    comparison = compare(theirs, Synapse(Exp(3), release=Quantal(1, 0.5)), [5], dt=0.1, trials=100)
    check(comparison, "voltage", "of -5 mV", "of 0 mV")
