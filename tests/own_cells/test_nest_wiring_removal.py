"""A connection that is removed, in any of NEST's ways, leaves nothing behind but what its spikes have opened."""

import numpy as np
import pytest
from nest_networks import ENZYMES, EXC, LEARNING, PAIR, SATURATING, injector, meter
from pytest import approx

import pysyn
from pysyn.nest import connect, couple, create

pytestmark = pytest.mark.nest
KINETIC = pysyn.Synapse(SATURATING)
WAYS = {
    "handle": lambda nest, connections, pre, post: connections.disconnect(),
    "listed": lambda nest, connections, pre, post: nest.GetConnections(pre, post).disconnect(),
    "by rule": lambda nest, connections, pre, post: nest.Disconnect(
        pre, post, conn_spec="all_to_all", syn_spec={"synapse_model": connections[0].synapse_model}
    ),
}


def conductance(synapse, trains, t_stop):
    return pysyn.simulate(synapse, trains, on="reference", t_stop=t_stop, dt=0.1, clamp=-70).g


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("release", [None, pysyn.TsodyksMarkram(0.4, 100)], ids=["static", "depressing"])
def test_what_was_opened_decays_and_then_the_slot_is_freed(nest, way, release):
    cell, synapse = create(1, {"exc": SATURATING}, clamped=True), KINETIC.replace(release=release, delay=3)
    going, staying = injector(nest, 2, 8.5, 30), injector(nest, 4, 3000)
    removed = connect(going, cell, synapse)
    connect(staying, cell, synapse)
    device = meter(nest, cell, "g_exc")
    nest.Simulate(10)
    WAYS[way](nest, removed, going, cell)
    assert cell.slots_exc == 1
    nest.Simulate(2990)
    assert cell.slot_weight_exc.tolist() == [0, 1]
    assert connect(injector(nest, 3005), cell, synapse).receptor == removed_rport(cell)
    nest.Simulate(30)
    expected = conductance(synapse, [[2, 8.5], [4, 3000], [3005]], 3030)
    recorded = device.events["g_exc"]
    assert recorded == approx(expected[1 : len(recorded) + 1], abs=1e-3 * expected.max())
    assert recorded[15000] == approx(expected[15001], rel=1e-3)


def removed_rport(cell):
    return cell.receptor_types["spikes_exc"] + pysyn.nest.slots.PORTS


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("threads", [1, 2])
def test_rewiring_takes_no_more_room_each_round(nest, way, threads):
    nest.local_num_threads = threads
    cells, sources = create(2, {"exc": SATURATING}), nest.Create("parrot_neuron", 50)
    for _ in range(6):
        connections = connect(sources, cells, KINETIC)
        nest.Simulate(2)
        assert [len(cell.slot_weight_exc) for cell in cells] == [50, 50]
        assert max(nest.GetConnections().port) < 100 // threads
        WAYS[way](nest, connections, sources, cells)
        nest.Simulate(0.5)
    assert cells.slots_exc == (0, 0) and [len(cell.slot_weight_exc) for cell in cells] == [0, 0]


@pytest.mark.parametrize("model", ["static_synapse", "tsodyks2_synapse"])
def test_slots_follow_connections_that_pysyn_never_saw(nest, model):
    cell, sources = create(1, {"exc": SATURATING}), nest.Create("parrot_neuron", 5)
    nest.CopyModel(model, "mine")
    nest.Connect(sources, cell, syn_spec="mine")
    nest.Disconnect(sources[2:], cell, conn_spec="all_to_all", syn_spec="mine")
    nest.GetConnections()  # Here NEST erases them.
    nest.Simulate(1)
    assert (cell.slots_exc, len(cell.slot_weight_exc)) == (2, 2)


def test_other_inputs_of_a_cell_do_not_upset_the_count(nest):
    cell, sources = create(1, {"exc": SATURATING}), nest.Create("parrot_neuron", 3)
    nest.Connect(nest.Create("dc_generator") + nest.Create("noise_generator"), cell)
    nest.Connect(nest.Create("poisson_generator"), cell)
    meter(nest, cell, "V_m")
    nest.Connect(sources, cell)
    nest.Connect(sources, nest.Create("iaf_psc_exp"), syn_spec="static_synapse_hpc")
    nest.Disconnect(sources[0], cell)
    assert cell.slots_exc == 3


def test_a_receptors_own_copy_goes_with_its_connection(nest):
    cell = create(1, PAIR, clamped=True)
    connections = connect([injector(nest, 2).global_id] * 3, [1] * 3, pysyn.Synapse(EXC), tau_decay=[4, 5, 6])
    nest.Simulate(5)
    connections[:2].disconnect()
    nest.Simulate(5)
    expected = sum(conductance(pysyn.Synapse(EXC.replace(tau_decay=tau)), [2], 10)[-1] for tau in (4, 5, 6))
    assert cell.g_exc == approx(expected, rel=1e-9)
    nest.Simulate(300)
    assert connections.tau_decay == 6
    connections.disconnect()
    nest.Simulate(1)
    assert "slot_values_exc" not in cell.get()


def test_a_rule_in_the_cell_starts_afresh_in_a_slot_that_is_used_again(nest):
    cell = create(1, {"exc": ENZYMES}, calcium=pysyn.CalciumPool())
    old = connect(injector(nest, 2), cell, ENZYMES, weight=1.5)
    rport = old.receptor
    nest.Simulate(5)
    nest.GetConnections().disconnect()
    nest.Simulate(300)
    new = connect(injector(nest), cell, ENZYMES, weight=0.25)
    assert (new.receptor, new.weight, len(cell.slot_w_exc)) == (rport, 0.25, 1)


@pytest.mark.parametrize("model", ["static_synapse", "ps_pair_stdp_synapse"])
def test_slots_follow_structural_plasticity(nest, model):
    """Elements grow while the calcium is below its goal, which the cells' firing soon passes."""
    pysyn.nest.load("ps_pair_stdp_synapse")
    curve = {"growth_curve": "linear", "growth_rate": 0.3, "eps": 0.004, "continuous": False}
    cells = create(4, {"exc": SATURATING}, I_e=400.0, synaptic_elements={"axon": curve, "spine": curve})
    ends = {"pre_synaptic_element": "axon", "post_synaptic_element": "spine"}
    nest.structural_plasticity_synapses = {"rewired": {"synapse_model": model, "weight": 0.1} | ends}
    nest.structural_plasticity_update_interval = 10.0
    nest.EnableStructuralPlasticity()
    counts, opened = [], []
    with nest.RunManager():
        for _ in range(15):
            nest.Run(20)
            counts.append(nest.num_connections)
            opened.append(max(cells.g_exc))
            assert sum(cells.slots_exc) == counts[-1]
        nest.Run(3000)
    assert max(counts) > 10 and max(opened) > 0 and nest.num_connections == 0
    assert [len(cell.slot_weight_exc) for cell in cells] == [0] * 4


def test_spikes_under_way_keep_their_targets_when_removed_connections_are_erased(nest):
    cells = create(3, PAIR, clamped=True)
    sources = [injector(nest, 4.5) for _ in cells]
    first, *_ = [connect(sources[k], cells[k], LEARNING, weight=k + 1) for k in range(3)]
    extra = connect(sources[1], cells[0], LEARNING)
    nest.Simulate(5)
    first.disconnect()
    extra.disconnect()
    nest.Create("parrot_neuron")  # A new node makes NEST sort its connections again.
    nest.Simulate(2)
    assert cells.g_exc == approx(conductance(pysyn.Synapse(EXC), [4.5], 7)[-1] * np.array([0, 2, 3]))


@pytest.mark.parametrize("use_wfr", [True, False])
@pytest.mark.parametrize("piece", [1.0, 0.5, 0.3])
@pytest.mark.parametrize("junction", [pysyn.GapJunction(2), pysyn.RectifyingJunction(1, 2, 3, 2)])
def test_removing_one_junction_does_not_disturb_another(nest, junction, piece, use_wfr):
    def run(has_other):
        nest.ResetKernel()
        nest.use_wfr = use_wfr
        cells = create(4, PAIR, I_e=[100.0, 0.0] * 2)
        couple(cells[0], cells[1], junction)
        other = couple(cells[2], cells[3], junction) if has_other else None
        for _ in range(5):
            nest.Simulate(piece)
        if other:
            other.disconnect()
            nest.Create("parrot_neuron")
        before = np.array(cells[2:].V_m)
        nest.Simulate(5)
        alone = [-64, -70] + (before - [-64, -70]) * np.exp(-5 / 15)
        assert cells[2:].V_m == approx(alone, abs=1e-4) and cells[2:].slots_gap == (0, 0)
        return cells[:2].V_m

    assert run(True) == approx(run(False), abs=1e-4 if use_wfr else 5e-3)


def test_a_cell_stops_sharing_its_voltage_with_its_last_gap_junction(nest):
    cells = create(3, PAIR)
    junctions = couple([1, 2], [2, 3], pysyn.GapJunction(2))
    nest.Simulate(2)
    junctions[0].disconnect()
    assert cells.shares_voltage == (False, True, True)


def test_a_handle_removes_the_side_of_a_junction_that_nest_has_left(nest):
    cells = create(2, PAIR)
    junction = couple(cells[0], cells[1], pysyn.GapJunction(2))
    nest.GetConnections(cells[0], cells[1]).disconnect()
    junction.disconnect()
    assert nest.num_connections == 0


@pytest.mark.parametrize("piece", [30, 0.7])
@pytest.mark.parametrize("model", ["spike_train_injector", "spike_generator"])
def test_spikes_reach_their_slots_after_any_delay(nest, piece, model):
    """A generator hands its spikes over at once, here after the cell has had its turn."""
    cell, delays, train = create(1, {"exc": SATURATING}, clamped=True), [1, 1.4, 2, 3.9, 7.5], [0.1, 1, 1.5, 9.9, 10]
    synapse = KINETIC if model == "spike_generator" else KINETIC.replace(release=pysyn.TsodyksMarkram(0.4, 100))
    source = nest.Create(model, params={"spike_times": np.array(train, float)})
    for kind in (KINETIC, synapse):
        connect([source.global_id] * 5, [1] * 5, kind, delay=delays)
    while nest.biological_time < 20.9:
        nest.Simulate(piece)
    end = nest.biological_time
    expected = sum(
        conductance(kind.replace(delay=delay), train, end)[-1] for kind in (KINETIC, synapse) for delay in delays
    )
    assert cell.g_exc == approx(expected, rel=2e-4)
