"""pysyn.nest in networks that the user builds."""

import numpy as np
import pytest
from nest_networks import EXC, INH, PAIR, SATURATING, injector, meter
from pytest import approx

import pysyn
from pysyn.generating.nestml import sources

pytestmark = pytest.mark.nest


def test_one_cell_carries_four_kinds_of_receptor(nest):
    receptors = {"ampa": pysyn.Markov("ampa5"), "nmda": pysyn.NMDA(2, 26), "gaba_a": INH, "gaba_b": pysyn.GabaB()}
    cell = pysyn.nest.create(1, receptors, E_L=-60.0, clamped=True)
    trains = {name: [2 + k, 5 + k, 9] for k, name in enumerate(receptors)}
    for name, receptor in receptors.items():
        pysyn.nest.connect(injector(nest, *trains[name]), cell, pysyn.Synapse(receptor, weight=2))
    device = meter(nest, cell, *(f"I_{name}" for name in receptors))
    nest.Simulate(41)
    for name, receptor in receptors.items():
        expected = pysyn.simulate(
            pysyn.Synapse(receptor, weight=2), trains[name], on="reference", t_stop=40, dt=0.1, clamp=-60
        ).i
        assert device.events[f"I_{name}"] == approx(
            expected[1:], abs=(1e-3 if name == "gaba_b" else 1e-6) * np.abs(expected).max()
        )


def test_slots_follow_nests_own_rules_past_a_thousand(nest):
    cells = pysyn.nest.create(2, {"exc": SATURATING}, clamped=True)
    source = injector(nest, 1)
    rule = {"rule": "fixed_indegree", "indegree": 1500}
    made = pysyn.nest.connect(source, cells, pysyn.Synapse(SATURATING), rule, weight=nest.random.uniform(0, 1))
    nest.Simulate(9)
    one = pysyn.simulate(pysyn.Synapse(SATURATING), [1], on="reference", t_stop=9, dt=0.1, clamp=-70).g[-1]
    assert cells.slots_exc == (1500, 1500)
    assert sum(cells.g_exc) == approx(one * sum(made.weight), rel=1e-4)
    assert len(cells[0].slot_weight_exc) == 1500 and "open_share_exc" not in cells[0].get()
    cells.list_slot_states = True
    assert cells[0].open_share_exc == approx(np.full(1500, cells[0].mean_O_exc))
    with pytest.raises(pysyn.InputError, match=r"in-degree of one receptor.*at most 100000"):
        pysyn.nest.connect(source, cells[0], pysyn.Synapse(SATURATING), rule | {"indegree": 100_000})


@pytest.mark.parametrize("model", [each.model for each in sources.all_shipped() if each.model.endswith("_neuron")])
def test_a_cell_takes_back_every_number_that_it_reports(nest, model):
    pysyn.nest.load(model)
    nests_own = nest.Create("parrot_neuron").get().keys() | nest.Create("iaf_psc_delta").get().keys() - {"V_m"}
    cell = nest.Create(model)
    numbers = {name: value for name, value in cell.get().items() if name not in nests_own and np.isscalar(value)}
    cell.set(numbers)
    assert "teacher_port" in numbers and cell.get(list(numbers)) == numbers
    with pytest.raises(nest.NESTError, match=r"teacher_port = 99 .* read-only"):
        cell.teacher_port = 99


def test_connections_keep_their_own_parameters_and_leave_the_defaults(nest):
    cells, source = pysyn.nest.create(3, PAIR), injector(nest, 1)
    synapse = pysyn.Synapse(EXC, pysyn.TsodyksMarkram(0.2, 100))
    first = pysyn.nest.connect(source, cells, synapse, U=[[0.1], [0.2], [0.3]], record=True)
    second = pysyn.nest.connect(
        source, cells, synapse.replace(receptor=INH), tau_rec=nest.random.uniform(50, 60), delay=2
    )
    nest.Simulate(5)
    assert sorted(np.ravel(first.history_released)) == [0.1, 0.2, 0.3]
    assert second.released == [0.2] * 3 and len(set(second.tau_rec)) == 3
    assert nest.GetDefaults("ps_tsodyks_markram_synapse", "tau_rec") == 800


def test_an_explicit_list_of_connections(nest):
    pysyn.nest.create(3, PAIR)
    synapse = pysyn.Synapse(INH, pysyn.TsodyksMarkram(0.2, 100), delay=2)
    made = pysyn.nest.connect([1, 1, 2], [2, 3, 3], synapse, weight=[1, 2, 3], U=[0.1, 0.2, 0.3])
    found = sorted(zip(made.source, made.target, made.weight, made.U, made.tau_rec, made.delay, strict=True))
    assert found == [(1, 2, 1, 0.1, 100, 2), (1, 3, 2, 0.2, 100, 2), (2, 3, 3, 0.3, 100, 2)]


def noisy_network(nest, threads, seed):
    nest.ResetKernel()
    nest.set(local_num_threads=threads, rng_seed=seed)
    cells = pysyn.nest.create(40, PAIR, I_e=np.linspace(240, 400, 40))
    release = pysyn.StochasticTM(3, 0.5, 100, cv=0.2, mini_rate=20)
    pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC, release), {"rule": "fixed_indegree", "indegree": 5})
    nest.Simulate(200)
    return cells.V_m


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_repeats_after_reset_kernel(nest, threads):
    assert noisy_network(nest, threads, 1) == noisy_network(nest, threads, 1) != noisy_network(nest, threads, 2)


def test_threads_do_not_change_a_deterministic_network(nest):
    def run(threads):
        nest.ResetKernel()
        nest.local_num_threads = threads
        cells = pysyn.nest.create(6, PAIR, I_e=np.linspace(260, 500, 6))
        pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC, plasticity=pysyn.PairSTDP(0.1, 0.1, w_max=3)))
        pysyn.nest.couple(cells[:3], cells[3:], pysyn.GapJunction(3))
        pysyn.nest.couple(cells[0], cells[1], pysyn.RectifyingJunction(0, 5, 1, 2))
        nest.Simulate(200)
        return [*cells.V_m, *sorted(nest.GetConnections(synapse_model="ps_pair_stdp_synapse").weight)]

    assert run(2) == approx(run(1), abs=1e-9)


def learning_pair(nest, rule):
    nest.ResetKernel()
    synapse = pysyn.Synapse(EXC, plasticity=rule)
    cell = pysyn.nest.create(1, PAIR, I_e=400.0)
    recorder = nest.Create("spike_recorder")
    nest.Connect(cell, recorder)
    return pysyn.nest.connect(injector(nest, 10, 150) + injector(nest, 40), cell, synapse), recorder


@pytest.mark.parametrize("name", ["triplet_hippocampus_all", "calcium_dp"])
def test_reading_weights_is_current_and_changes_nothing(nest, name):
    rule = pysyn.preset(name)
    made, recorder = learning_pair(nest, rule)
    times, weights = pysyn.nest.record_weights(made, 200, 5)
    assert len(set(weights[(times > 10) & (times < 150), 0])) > 5
    if not rule.is_random:
        post = recorder.events["times"] + 1
        expected = [pysyn.reference.learn(rule, 1, [10, 150], post, time - 1).final for time in times[1:]]
        assert weights[1:, 0] == approx(expected, abs=1e-12)
    made, _ = learning_pair(nest, rule)
    nest.Simulate(200)
    assert pysyn.nest.get_weights(made).tolist() == weights[-1].tolist()


def test_weights_set_between_runs_go_on_learning(nest):
    rule = pysyn.PairSTDP(0.1, 0.1, w_max=5)
    made, recorder = learning_pair(nest, rule)
    nest.Simulate(100)
    before = pysyn.nest.get_weights(made)
    pysyn.nest.normalise_weights(made, 4)
    scaled = pysyn.nest.get_weights(made)
    assert scaled == approx(4 * before / before.sum())
    nest.Simulate(100)
    untouched = pysyn.reference.learn(rule, 1, [10, 150], recorder.events["times"] + 1, 199).final
    assert pysyn.nest.get_weights(made)[0] - scaled[0] == approx(untouched - before[0], abs=1e-12)


def test_a_rule_that_lives_in_the_cell(nest):
    synapse = pysyn.Synapse(EXC, plasticity=pysyn.CalciumEnzymes(0.05, 0.02, w_max=2))
    cells = pysyn.nest.create(2, {"exc": synapse}, calcium=pysyn.CalciumPool(rest=2e-4))
    made = pysyn.nest.connect(injector(nest, 5) + injector(nest, 5, 10), cells, synapse)
    pysyn.nest.set_weights(made, [0.5, 0.6, 0.7, 0.8])
    nest.Simulate(30)
    rested = pysyn.Cell(calcium=pysyn.CalciumPool(rest=2e-4))
    changes = pysyn.simulate(synapse, [[5], [5, 10]], on="reference", t_stop=30, cell=rested).final_weight - 1
    assert pysyn.nest.get_weights(made) == approx(np.add(np.repeat(changes, 2), [0.5, 0.6, 0.7, 0.8]), abs=1e-5)


@pytest.mark.parametrize(
    "junction", [pysyn.GapJunction(5), pysyn.GapJunction(2000), pysyn.RectifyingJunction(1, 8, 3, 2)]
)
def test_couple_is_accurate_with_nests_default_settings(nest, junction):
    """The two cells have different receptors, and so different numbers for their junction ports."""
    membrane = {"C_m": 100.0, "g_L": 10.0, "E_L": -65.0, "V_th": 0.0}
    first, second = (
        pysyn.nest.create(1, PAIR, I_e=100.0, **membrane),
        pysyn.nest.create(1, {"exc": SATURATING}, **membrane),
    )
    made = pysyn.nest.couple(first, second, junction)
    assert (made.source, made.target) == (1, 2)
    device = meter(nest, second, "V_m")
    nest.Simulate(61)
    expected = pysyn.simulate_pair(junction, [pysyn.Cell(i_e=100), pysyn.Cell()], on="reference", t_stop=60, dt=0.1).v[
        1, 1:
    ]
    assert device.events["V_m"] == approx(expected, abs=5e-3 * np.ptp(expected))


def test_strong_coupling_without_waveform_relaxation_warns(nest):
    nest.use_wfr = False
    cells = pysyn.nest.create(2, PAIR, C_m=100.0, I_e=[100.0, 0.0])
    with pytest.warns(pysyn.PysynWarning, match="waveform relaxation"):
        pysyn.nest.couple(cells[0], cells[1], pysyn.GapJunction(2000))
    nest.Simulate(500)
    assert cells.V_m == approx([-67, -67], abs=0.05)


def test_a_graded_synapse_between_populations(nest):
    synapse = pysyn.Synapse(pysyn.Graded(1.1, 0.19, 1, -55, 3), weight=2)
    membrane = {"C_m": 100.0, "g_L": 10.0, "E_L": -65.0, "V_th": 0.0}
    pre, post = (
        pysyn.nest.create(1, PAIR, I_e=200.0, **membrane),
        pysyn.nest.create(1, {"exc": synapse.receptor}, **membrane),
    )
    pysyn.nest.connect(pre, post, synapse)
    nest.Simulate(30)
    expected = pysyn.simulate_pair(synapse, [pysyn.Cell(i_e=200), pysyn.Cell()], on="reference", t_stop=30)
    assert post.g_exc == approx(expected.g[-1], rel=1e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda cells, _: pysyn.nest.connect(cells, cells, pysyn.Synapse(pysyn.Exp2(1, 2))), "no receptor equal to"),
        (lambda cells, other: pysyn.nest.connect(cells, other, pysyn.Synapse(EXC)), "pass receptor_type"),
        (lambda cells, _: pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC), weight=-1), "at least 0"),
        (lambda cells, _: pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC), delay=0.01), "at least 0.1"),
        (lambda cells, _: pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC), wieght=1), "did you mean 'weight'"),
        (lambda cells, _: pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC, pysyn.Varela()), d1=2), "d1 = 2 breaks"),
        (lambda cells, _: pysyn.nest.connect([1], cells, pysyn.Synapse(EXC)), "NodeCollection"),
        (lambda *_: pysyn.nest.connect([1, 2], [2], pysyn.Synapse(EXC)), "equally long"),
        (lambda cells, other: pysyn.nest.couple(cells[0], other, pysyn.GapJunction(1)), "pysyn.nest.create"),
        (lambda *_: pysyn.nest.create(1, PAIR, C_M=1.0), "did you mean 'C_m'"),
        (lambda *_: pysyn.nest.create(1, PAIR, C_m=-1.0), "C_m = -1 breaks"),
        (lambda *_: pysyn.nest.create(1, {"a;b": EXC}), "must be a name"),
        (lambda *_: pysyn.nest.create(1, {"L": EXC}), "variable g_L; rename the receptor"),
    ],
)
def test_bad_wiring_is_refused(nest, call, words):
    cells, other = pysyn.nest.create(2, PAIR), nest.Create("iaf_psc_exp")
    with pytest.raises(pysyn.InputError, match=words):
        call(cells, other)
    assert nest.num_connections == 0


def test_equal_receptors_need_a_name(nest):
    cells = pysyn.nest.create(1, {"exc": EXC, "inh": EXC})
    with pytest.raises(pysyn.InputError, match="exc and inh both match"):
        pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC))
    assert (
        pysyn.nest.connect(cells, cells, pysyn.Synapse(EXC), receptor="inh").receptor
        == cells.receptor_types["spikes_inh"]
    )


def test_each_file_guards_its_own_parameters(nest):
    """Every parameter set to NaN, and every time constant set negative, without Python's checks."""
    pysyn.nest.load()
    models = [
        name for name in (*nest.node_models, *nest.synapse_models) if name.startswith("ps_") and "_lbl" not in name
    ]
    assert len(models) > 30
    for model in models:
        defaults = nest.GetDefaults(model)
        for name in defaults:
            if (
                "tau" in name
                and "per_tau" not in name
                and not (model.endswith("neuron") and name.startswith(("tau_minus", "tau_Ca")))
            ):
                for value in (-1.0, np.nan):
                    with pytest.raises(nest.NESTError, match=f"{model}: {name} = "):
                        nest.SetDefaults(model, {name: value})
                assert nest.GetDefaults(model, name) == defaults[name]


def test_a_negative_weight_on_a_conductance_stops_the_run(nest):
    pysyn.nest.load("ps_exp2_neuron")
    nest.Connect(injector(nest, 1), nest.Create("ps_exp2_neuron"), syn_spec={"weight": -1.0})
    with pytest.raises(nest.NESTError, match="e_rev is what makes a conductance inhibitory"):
        nest.Simulate(5)
