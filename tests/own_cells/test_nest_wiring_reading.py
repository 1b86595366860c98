"""NEST's usual ways of reading and setting tell the truth about pysyn's models."""

import sys
from pathlib import Path

import numpy as np
import pytest
from nest_networks import DEPRESSING, ENZYMES, EXC, INH, LEARNING, PAIR, SATURATING, injector
from pytest import approx

import pysyn
from pysyn.nest import connect, create, get_weights, load_weights, save_weights

pytestmark = pytest.mark.nest
OLD_WEIGHTS = Path(__file__).parents[1] / "inputs" / "samples" / "nest_weights_version_1.json"
NESTML_NEURON = Path(sys.prefix, "models", "neurons", "iaf_cond_exp_neuron.nestml")
TRAIN = [5, 12, 13, 30]
in_cell = pytest.mark.parametrize("release", [None, DEPRESSING.release], ids=["alone", "with release"])


def learning_in_cell(nest, release, **options):
    synapse = ENZYMES.replace(release=release, delay=2)
    pysyn.nest.load(DEPRESSING.release)
    recorder = nest.Create("weight_recorder")
    nest.SetDefaults("ps_tsodyks_markram_synapse" if release else "static_synapse", {"weight_recorder": recorder})
    cell = create(1, {"exc": ENZYMES}, calcium=pysyn.CalciumPool(rest=2e-4), record_history=True)
    return connect(injector(nest, *TRAIN), cell, synapse, **options), cell, recorder


@in_cell
@pytest.mark.parametrize("options", [{}, {"label": 1}])
def test_a_recorder_logs_the_weight_that_the_cell_has_learned(nest, release, options):
    _, cell, recorder = learning_in_cell(nest, release, **options)
    nest.Simulate(40)
    released = pysyn.simulate(DEPRESSING, TRAIN, on="reference", t_stop=40).released[0] if release else 1
    assert len(set(cell.history_w)) == 4 and recorder.events["weights"] == approx(cell.history_w * released, rel=1e-12)
    assert list(recorder.events["times"]) == TRAIN
    assert set(recorder.events["receptors"]) == {cell.receptor_types["plastic_spikes_exc"]}


@in_cell
def test_get_connections_shows_and_sets_the_weight_that_the_cell_has_learned(nest, release):
    def run(set_weight):
        nest.ResetKernel()
        connections, _, _ = learning_in_cell(nest, release)
        nest.Simulate(20)
        assert nest.GetConnections().weight == get_weights(connections)[0] != 1
        set_weight(connections)
        assert nest.GetConnections().weight == get_weights(connections)[0] == 1
        nest.Simulate(20)
        return get_weights(connections)[0]

    assert run(lambda _: nest.GetConnections().set(weight=1.0)) == run(lambda handle: handle.set(weight=1.0)) != 1
    with pytest.raises(nest.NESTError, match=r"weight = 3 .* w_max"):
        nest.GetConnections().weight = 3.0


def test_nest_warns_where_its_own_synapse_cannot_show_a_learned_weight(nest, capfd):
    cell = create(1, {"exc": ENZYMES}, calcium=pysyn.CalciumPool(rest=2e-4))
    recorder = nest.Create("weight_recorder")
    nest.CopyModel("static_synapse", "mine", {"weight_recorder": recorder})
    spec = {"synapse_model": "mine", "receptor_type": cell.receptor_types["plastic_spikes_exc"]}
    nest.Connect(injector(nest, 5, 29.5), cell, syn_spec=spec)
    nest.verbosity = nest.VerbosityLevel.WARNING
    nest.Simulate(30)
    learned = cell.slot_w_exc[0]
    nest.Simulate(1)
    assert "lives in the cell" in "".join(capfd.readouterr())
    assert list(recorder.events["weights"]) == [1, learned] and learned != 1


@pytest.mark.parametrize("model", ["static_synapse", "tsodyks2_synapse", "ps_tsodyks_markram_synapse"])
def test_a_recorder_names_a_kinetic_receptors_port(nest, model):
    pysyn.nest.load(DEPRESSING.release)
    cell, recorder = create(1, {"exc": SATURATING}), nest.Create("weight_recorder")
    nest.CopyModel(model, "mine", {"weight_recorder": recorder})
    nest.Connect(injector(nest, 1) + injector(nest, 2), cell, syn_spec="mine")
    nest.Simulate(5)
    assert list(recorder.events["receptors"]) == [cell.receptor_types["spikes_exc"]] * 2


def test_a_generator_that_sends_one_event_again_and_again_reaches_the_slot_each_time(nest):
    cell = create(1, {"exc": SATURATING}, clamped=True)
    generator = nest.Create("poisson_generator_ps", params={"rate": 5000.0, "dead_time": 0.2, "stop": 10.0})
    connect(generator, cell, pysyn.Synapse(SATURATING))
    nest.Simulate(12)
    # A spike every 0.2 ms, each adding 1 mM that decays with 2 ms.
    assert cell.t_fast_exc[0] == approx(10 * np.exp(-0.5), rel=0.1)


def test_a_voltage_that_was_given_stays_when_the_rest_is_moved(nest):
    given, set_later, left = create(2, PAIR, V_m=[-70.0, -69.0]), create(1, PAIR), create(1, PAIR)
    set_later.V_m = -70.0
    nest.CopyModel(left.model, "mine", {"V_m": -70.0})
    cells = given + set_later + left + nest.Create("mine")
    cells.E_L = -60.0
    assert cells.V_m == (-70, -69, -70, -60, -70)


def test_a_modulated_rule_refuses_to_go_without_its_transmitter(nest):
    pysyn.nest.load("ps_dopamine_stdp_synapse")
    cell, spec = nest.Create("iaf_psc_exp"), {"synapse_model": "ps_dopamine_stdp_synapse"}
    with pytest.raises(nest.NESTError, match="volume_transmitter"):
        nest.Connect(cell, cell, syn_spec=spec)
    nest.Connect(cell, cell, syn_spec=spec | {"modulator": nest.Create("volume_transmitter").global_id})
    with pytest.raises(nest.NESTError, match="volume_transmitter"):
        nest.GetConnections().modulator = 0


def test_weights_are_recorded_alike_inside_a_run_manager(nest):
    def network():
        nest.ResetKernel()
        return connect(injector(nest, 10, 40), create(1, PAIR, I_e=400.0), LEARNING)

    expected = pysyn.nest.record_weights(network(), 60, 5)
    connections = network()
    with nest.RunManager():
        times, weights = pysyn.nest.record_weights(connections, 60, 5)
    assert np.array_equal(times, expected[0]) and np.array_equal(weights, expected[1]) and np.ptp(weights) > 0


@pytest.mark.parametrize("call", ["create", "connect", "couple"])
def test_wiring_inside_a_run_manager_is_refused(nest, call):
    cells = create(2, PAIR)
    arguments = {"create": (1, PAIR), "connect": (cells, cells, LEARNING), "couple": ([1], [2], pysyn.GapJunction(1))}
    with nest.RunManager(), pytest.raises(pysyn.UnsupportedError, match="RunManager"):
        getattr(pysyn.nest, call)(*arguments[call])
    assert (nest.network_size, nest.num_connections) == (2, 0)


def two_receptors(nest, receptors, weights=(0, 0, 0)):
    nest.ResetKernel()
    cells = create(2, receptors)
    connections = [connect(cells[0], cells[1], pysyn.Synapse(EXC), weight=weights[0])]
    connections.append(connect(cells[0], cells[1], pysyn.Synapse(INH), weight=weights[1]))
    nest.Connect(cells[0], cells[1], syn_spec={"receptor_type": cells[1].teacher_port, "weight": weights[2]})
    return connections


def test_saved_weights_go_by_the_receptors_name(nest, tmp_path):
    two_receptors(nest, PAIR, (1, 7, 2))
    save_weights(nest.GetConnections(), tmp_path / "weights.json")
    excitation, inhibition = two_receptors(nest, {"inh": INH, "exc": EXC})
    load_weights(nest.GetConnections(), tmp_path / "weights.json")
    assert (excitation.weight, inhibition.weight, sorted(nest.GetConnections().weight)) == (1, 7, [1, 2, 7])


def test_a_file_of_version_1_still_loads(nest):
    """Version 0.2.0 wrote it, from this network."""
    excitation, inhibition = two_receptors(nest, PAIR)
    load_weights(nest.GetConnections(), OLD_WEIGHTS)
    assert (excitation.weight, inhibition.weight, sorted(nest.GetConnections().weight)) == (1, 7, [1, 2, 7])


@pytest.mark.parametrize(("port", "e_rev"), [("exc_spikes", 0), ("inh_spikes", -85)])
def test_connect_reaches_the_ports_that_a_users_neuron_has_kept(nest, port, e_rev):
    cells, source = create(3, {"exc": EXC}, cell=NESTML_NEURON), injector(nest, 1)
    synapse = pysyn.Synapse(pysyn.Exp(0.2, e_rev), DEPRESSING.release, weight=10)
    number = cells[0].receptor_types[port]
    with pytest.warns(pysyn.PysynWarning, match="its own kinetics"):
        connect(source, cells[0], synapse, receptor=port)
    connect(source, cells[1], synapse, receptor_type=number)
    nest.Connect(source, cells[2], syn_spec={"receptor_type": number, "weight": 10 * synapse.release.U})
    nest.Simulate(5)
    assert cells.V_m == approx([cells[2].V_m] * 3, abs=1e-12) and (cells[2].V_m + 70) * (e_rev + 70) > 0.1
    with pytest.raises(pysyn.InputError, match=f"port {port} cannot be"):
        connect(source, cells, pysyn.Synapse(pysyn.Exp(0.2, -85 - e_rev)), receptor=port)
    with pytest.raises(pysyn.ParameterError, match=f"did you mean '{port}'"):
        connect(source, cells, synapse, receptor=port[:-1])


def test_pysyns_static_synapse_shows_a_learned_weight_after_nests_own_connect(nest):
    cell = create(1, {"exc": ENZYMES}, calcium=pysyn.CalciumPool(rest=2e-4))
    pysyn.nest.load("ps_static_synapse")
    spec = {"synapse_model": "ps_static_synapse", "receptor_type": cell.receptor_types["plastic_spikes_exc"]}
    nest.Connect(injector(nest, *TRAIN), cell, syn_spec=spec)
    nest.Simulate(40)
    assert nest.GetConnections().weight == cell.slot_w_exc[0] != 1


@pytest.mark.filterwarnings("ignore:the neuron's port")
def test_only_its_declaration_changes_the_sign_that_a_port_gets(nest, tmp_path):
    path = tmp_path / "counter.nestml"
    handlers = [f"    onReceive({port}):\n        total += {port} * (1 s)\n" for port in ("inh", "excess", "brake")]
    text = """
model counter_neuron:
    state:
        V_m mV = -70 mV
        total real = 0
    equations:
        V_m' = I_stim / (100 pF)
    input:
        inh <- spike
        excess <- spike
        brake <- inhibitory spike
        I_stim pA <- continuous
    update:
        integrate_odes()
"""
    path.write_text(text + "".join(handlers))
    cells, source = create(3, {}, cell=path), injector(nest, 1)
    synapse = pysyn.Synapse(pysyn.Exp(3, current_based=True), weight=-40)
    for cell, port in zip(cells, ("inh", "excess", "brake"), strict=True):
        assert connect(source, cell, synapse, receptor=port).weight == -40
    nest.Simulate(3)
    assert cells.total == approx((-40, -40, 40))
    with pytest.raises(pysyn.InputError, match="port brake cannot be excited"):
        connect(source, cells, synapse.replace(weight=40), receptor="brake")
