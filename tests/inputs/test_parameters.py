"""Model classes and simulate's arguments refuse bad input by name."""

import dataclasses
import math
import pickle
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pysyn
from pysyn.models.errors import suggestion
from pysyn.models.lookup import find, runnable_classes

NUMBERS = [
    (name, field.name)
    for name, cls in runnable_classes().items()
    for field in dataclasses.fields(cls)
    if type(getattr(find(name), field.name)) in (int, float)
]
SYNAPSE = pysyn.Synapse(pysyn.Exp(2))


@pytest.mark.parametrize(("model", "parameter"), NUMBERS)
def test_no_number_may_be_nan_infinite_or_text(model, parameter):
    for value in (math.nan, math.inf, -math.inf, "1", None, True, 10**400):
        with pytest.raises(pysyn.ParameterError) as caught:
            find(model).replace(**{parameter: value})
        assert (caught.value.model, caught.value.parameter) == (model, parameter)


@given(st.sampled_from(NUMBERS), st.floats())
def test_a_number_is_refused_in_one_line_or_reads_back_unchanged(target, value):
    model, parameter = target
    try:
        assert getattr(find(model).replace(**{parameter: value}), parameter) == value
    except pysyn.ParameterError as error:
        assert "\n" not in str(error)
        assert str(error).startswith(model)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: pysyn.Exp2(-1, 5), "Exp2: tau_rise = -1 must be at least 0"),
        (lambda: pysyn.Exp2(1, tau_decy=5), "did you mean 'tau_decay'"),
        (lambda: pysyn.Exp2(1), "needed for tau_decay"),
        (lambda: pysyn.Quantal(3, 1.2), "p = 1.2 must be at most 1"),
        (lambda: pysyn.Quantal(3, [0.1, 0.2]), "each of the 3 sites"),
        (lambda: pysyn.Quantal(2.5, 0.1), "whole number"),
        (lambda: pysyn.MultiExp(1, [2, 3], [0.5, 0.6]), "sum to 1"),
        (lambda: pysyn.Markov("ampa7"), "did you mean"),
        (lambda: pysyn.Markov("ampa5", mg=2), "does not bind magnesium"),
        (lambda: pysyn.Exp(1, -70, current_based=True), "no effect"),
        (lambda: pysyn.Synapse(pysyn.Exp(1), weight=-1), "e_rev"),
        (lambda: pysyn.Synapse(pysyn.Varela()), "must be a pysyn Receptor"),
        (lambda: pysyn.Synapse(pysyn.Exp(1), plasticity=pysyn.PairSTDP(1, 1, w_max=0.5)), "within the bounds"),
        (lambda: pysyn.VesicleState(0.1, 0, 1, 1, 1, one_vesicle=True), "stochastic=True"),
        (lambda: pysyn.preset("ampa_baskit"), "did you mean 'ampa_basket'"),
        (lambda: pysyn.Synapse(pysyn.Exp2), r"call it with its parameters: pysyn.Exp2\(...\)"),
        (lambda: pysyn.Hennig(0.3, 800, a_des=0.5), "needs a tau_des"),
        (lambda: pysyn.Exp(1, current_based=True, block=pysyn.MgBlock()), "acts on a conductance"),
        (lambda: pysyn.FastSlow(pysyn.Exp(1), pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare()), 1), "passes calcium"),
    ],
)
def test_messages_name_the_cause(make, words):
    with pytest.raises(pysyn.InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("part", "call"),
    [
        (pysyn.Exp(2), "pysyn.Synapse(pysyn.Exp(...))"),
        (pysyn.Varela(), "pysyn.Synapse(receptor, release=pysyn.Varela(...))"),
        (find("PairSTDP"), "pysyn.Synapse(receptor, plasticity=pysyn.PairSTDP(...))"),
    ],
)
def test_a_part_in_place_of_a_synapse_shows_how_to_make_one(part, call):
    with pytest.raises(pysyn.ParameterError) as caught:
        pysyn.neuron.netpyne_params(part)
    assert str(caught.value).endswith(f"make one with {call}")


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("tau_m", None),
        ("V_rest", None),
        ("weight", None),
        ("tau_slow", None),
        ("tau_ca", "tau_Ca"),
        ("tau_decy", "tau_decay"),
        ("tau_d", "tau_decay"),
        ("taurise", "tau_rise"),
        ("c_m", "C_m"),
        ("V_thresh", "V_th"),
    ],
)
def test_only_a_plausible_name_is_suggested(given, meant):
    names = ["C_m", "g_L", "V_th", "V_m", "tau_Ca", "tau_rise", "tau_decay"]
    assert suggestion(given, names) == (f"did you mean {meant!r}?" if meant else "choose from " + ", ".join(names))


def test_assigning_to_a_model_points_to_replace():
    with pytest.raises(pysyn.PysynError, match=r"replace\(weight=2\)") as caught:
        SYNAPSE.weight = 2
    assert isinstance(caught.value, dataclasses.FrozenInstanceError)
    with pytest.raises(pysyn.PysynError, match="did you mean 'weight'"):
        SYNAPSE.wieght = 2


def test_errors_survive_pickling():
    error = pickle.loads(pickle.dumps(pysyn.ParameterError("Exp", "tau", -1, "must be positive")))
    assert str(error) == "Exp: tau = -1 must be positive"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spikes": [3, 2]}, r"spikes\[1\] = 2.0 is earlier"),
        ({"spikes": [-1]}, "at least 0"),
        ({"spikes": [[1], [math.nan]]}, "finite"),
        ({"spikes": "10"}, "list of times"),
        ({"spikes": [1, [2]]}, "list of times"),
        ({"dt": 2}, "delay = 1.0 must be at least dt"),
        ({"dt": 0}, "dt = 0"),
        ({"on": "brian"}, "choose from neuron, nest, reference"),
        ({"trials": 0}, "at least 1"),
        ({"seed": -1}, "at least 0"),
        ({"t_stop": 1e12}, "limit of 20,000,000 samples"),
        ({"trials": 10**9}, "at most 1000000"),
        ({"trials": 10**6, "spikes": np.ones(1000)}, "over the limit"),
        ({"synapse": pysyn.GapJunction(1)}, "simulate_pair"),
    ],
)
def test_simulate_refuses_quickly(changes, words):
    start = time.process_time()
    with pytest.raises(pysyn.InputError, match=words):
        pysyn.simulate(**{"synapse": SYNAPSE, "spikes": [1], "on": "reference", "t_stop": 10} | changes)
    assert time.process_time() - start < 2


def test_off_grid_times_round_alike_with_one_warning(on):
    with pytest.warns(pysyn.PysynWarning, match="rounded the delay and spikes") as caught:
        result = pysyn.simulate(SYNAPSE.replace(delay=1.04), [2.01, 2.04, 4.05], on=on, t_stop=10, dt=0.1, clamp=-65)
    assert len(caught) == 1
    assert result.g[29:31] == pytest.approx([0, 2])
    assert np.flatnonzero(np.diff(result.g) > 0).tolist() == [29, 50]


def test_spikes_after_the_end_are_announced():
    with pytest.warns(pysyn.PysynWarning, match="1 spike.s. come after t_stop"):
        assert pysyn.simulate(SYNAPSE, [10, 11], on="reference", t_stop=10).released.shape == (1, 1)


@pytest.mark.parametrize("spikes", [[], [[]], [[], []], [0], [10]])
@pytest.mark.parametrize("dt", [1, 1 / 3])
def test_empty_and_edge_trains_with_the_shortest_delay(on, spikes, dt):
    synapse = pysyn.Synapse(pysyn.Exp(2), pysyn.TsodyksMarkram(0.5, 10), delay=dt)
    result = pysyn.simulate(synapse, spikes, on=on, t_stop=10, dt=dt, clamp=-65, trials=2)
    assert result.released.tolist() == [[0.5] * np.size(spikes)] * 2
    assert result.g[:2] == pytest.approx([0, 0.5 * (spikes == [0])])


def test_importing_pysyn_imports_no_simulator():
    script = "import pysyn, pysyn.nest, pysyn.neuron, sys; assert not {'nest', 'neuron', 'scipy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
