"""What `connect` and `couple` return means its own connections, whatever happens around them."""

import json

import numpy as np
import pytest
from nest_networks import DEPRESSING, ENZYMES, EXC, INH, LEARNING, PAIR, SATURATING, injector, meter, peak
from pytest import approx

import pysyn
from pysyn.nest import connect, couple, create, get_weights, load_weights, normalise_weights, save_weights, set_weights

pytestmark = pytest.mark.nest
STATIC = pysyn.Synapse(EXC)
GRADED = pysyn.Synapse(pysyn.Graded(1.1, 0.19, 1, -75, 3), weight=2)


@pytest.mark.parametrize("synapse", [STATIC, LEARNING], ids=["static", "plastic"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_handle_survives_rewiring(nest, synapse, threads):
    nest.local_num_threads = threads
    cells = create(6, PAIR)
    mine = connect(cells[1:3], cells[3:5], synapse, weight=[[1, 2], [3, 4]])
    some, before = mine[1:3], get_weights(mine).tolist()
    pruned = connect(cells[3], cells[5], synapse, weight=9)
    nest.Disconnect(pruned)
    twins = connect(cells[:3], cells[3:5], synapse, weight=20)
    spec = {"synapse_model": mine[0].synapse_model, "receptor_type": mine[0].receptor, "weight": 1.5}
    nest.Connect(cells, cells, syn_spec=spec)
    nest.Simulate(5)
    assert (len(pruned), mine.weight, some.weight) == (0, before, before[1:3])
    set_weights(some, 0)
    assert mine.weight == [before[0], 0, 0, before[3]]
    some.disconnect()
    assert mine.weight == [before[0], before[3]] and twins.weight == [20] * 6
    assert sorted(nest.GetConnections().weight) == sorted([before[0], before[3], *[20] * 6, *[1.5] * 36])


@pytest.mark.parametrize(
    ("source", "synapse"),
    [
        ("spike_generator", STATIC),
        ("spike_train_injector", STATIC),
        ("spike_train_injector", LEARNING),
    ],
)
def test_disconnect_leaves_the_other_connections_between_two_cells(nest, synapse, source):
    cell, pre = create(1, PAIR), nest.Create(source, params={"spike_times": [8.0]})
    first, second, third = (connect(pre, cell, synapse, weight=weight) for weight in (1, 2, 4))
    inhibition = connect(pre, cell, synapse.replace(receptor=INH))
    second.disconnect()
    assert (nest.num_connections, first.weight, third.weight, len(inhibition)) == (3, 1, 4, 1)
    assert peak(nest, cell, "g_exc", 16) == approx(5, rel=1e-3)


def test_a_loop_may_disconnect_as_it_goes(nest):
    made = connect(nest.Create("spike_generator"), create(6, PAIR), STATIC, weight=[[k] for k in range(6)])
    for each in made:
        if each.weight % 2:
            each.disconnect()
    assert made.weight == [0, 2, 4]


def test_a_handle_is_empty_in_the_next_kernel(nest):
    old = connect(create(2, PAIR), create(2, PAIR), LEARNING)
    assert len(old) == 4
    nest.ResetKernel()
    new = connect(create(2, PAIR), create(2, PAIR), LEARNING)
    set_weights(old, 0)
    old.disconnect()
    assert (len(old), new.weight) == (0, [1] * 4)


def test_a_handle_acts_as_nests_own_collection(nest):
    sheet = create(receptors=PAIR, positions=nest.spatial.grid([2, 2]))
    made = connect(sheet, sheet, DEPRESSING, weight=nest.random.uniform(1, 2))
    made.set(U=np.linspace(0.1, 0.9, 16), delay=2.0)
    made[:2].set([{"tau_rec": 7.0}, {"weight": 8.0}])
    own = nest.GetConnections()
    assert isinstance(made, nest.SynapseCollection) and made == own and str(made) == str(own)
    assert made.get() == own.get() and made.distance == own.distance
    assert made.get(["U", "target"], output="json") == own.get(["U", "target"], output="json")
    assert made[-1].get(["U", "delay"]) == {"U": 0.9, "delay": 2} and (made[0].tau_rec, made[1].weight) == (7, 8)
    assert [each.source for each in made] == list(own.sources())
    with pytest.raises(pysyn.ParameterError, match="at least 0"):
        made.weight = -1.0
    with pytest.raises(nest.NESTError, match="U = 2"):
        made.U = 2.0


def test_minis_follow_their_connection(nest):
    cell = create(1, PAIR)
    made = connect(injector(nest), cell, pysyn.Synapse(EXC, pysyn.Quantal(n=5, p=0.3, mini_rate=5)), size=3.0)
    device = meter(nest, cell, "g_exc")

    def typical_peak():
        device.n_events = 0
        nest.Simulate(3000)
        g = np.array(device.events["g_exc"][2000:])
        peaks = g[1:-1][(g[1:-1] > g[:-2]) & (g[1:-1] > g[2:])]
        return np.median(peaks) if len(peaks) else 0

    assert typical_peak() == approx(3, rel=1e-2)
    set_weights(made, 2)
    assert typical_peak() == approx(6, rel=1e-2)
    made.disconnect()
    assert typical_peak() == 0


@pytest.mark.parametrize("junction", [pysyn.GapJunction(5), pysyn.RectifyingJunction(1, 8, 3, 2)])
def test_both_sides_of_a_junction_change_and_go_together(nest, junction):
    cells = create(3, PAIR, I_e=[100.0, 0.0, 0.0], g_L=10.0)
    ring = couple([1, 2, 1], [2, 1, 3], junction)
    assert sorted(zip(ring.source, ring.target, strict=True)) == [(1, 2), (1, 3), (2, 1)]
    set_weights(ring, [1, 2, 3])
    every = nest.GetConnections()
    sides = list(zip(every.source, every.target, every.weight, strict=True))
    assert sorted(sides) == sorted((b, a, g) for a, b, g in sides) and sorted(every.weight) == [1, 1, 2, 2, 3, 3]
    nest.Simulate(500)
    assert sum(cells.V_m) + 210 == approx(10, abs=1e-3) and min(cells.V_m) > -69.5
    ring[1].disconnect()
    assert nest.num_connections == 4
    ring.disconnect()
    nest.Simulate(500)
    assert nest.num_connections == 0 and cells.V_m == approx([-60, -70, -70], abs=1e-6)


def test_a_rectifier_can_be_changed(nest):
    def run(first, **changes):
        nest.ResetKernel()
        cells = create(2, PAIR, I_e=[100.0, 0.0])
        made = couple(cells[0], cells[1], first)
        made.set(changes)
        nest.Simulate(50)
        return cells.V_m, made.get(["g_max", "v_half", "slope"])

    wanted = pysyn.RectifyingJunction(1, 4, 1, -2)
    assert run(pysyn.RectifyingJunction(1, 8, 3, 2), g_max=4.0, v_half=1.0, slope=-2.0) == run(wanted)
    assert run(wanted)[1] == {"g_max": 4, "v_half": 1, "slope": -2}
    with pytest.raises(pysyn.ParameterError, match="at least g_min"):
        run(wanted, g_max=0.5)


def test_a_junction_cannot_be_made_lopsided(nest):
    cells = create(2, PAIR)
    made = couple(cells, cells, pysyn.GapJunction(1), {"rule": "all_to_all", "allow_autapses": False})
    with pytest.raises(pysyn.InputError, match="must be equal"):
        set_weights(made, [2, 3])
    assert made.weight == [1, 1]


def test_a_removed_graded_synapse_stops_conducting(nest):
    cells = create(2, {"exc": GRADED.receptor})
    made = connect(cells[0], cells[1], GRADED)
    assert peak(nest, cells[1], "g_exc", 50) > 1
    made.disconnect()
    assert peak(nest, cells[1], "g_exc", 400) < 1e-6


@pytest.mark.parametrize("synapse", [LEARNING, ENZYMES], ids=["in the synapse", "in the cell"])
def test_weight_functions_take_slices_and_nests_collections(nest, synapse):
    cells = create(2, {"exc": ENZYMES}, calcium=pysyn.CalciumPool())
    made = connect(cells, cells, synapse, weight=[[0.1, 0.2], [0.3, 0.4]], w_max=[[2, 2], [2, 0.5]])
    assert get_weights(made).tolist() == made.weight == [0.1, 0.3, 0.2, 0.4]
    set_weights(made[::2], [0.6, 0.7])
    onto_second = nest.GetConnections(target=cells[1])
    normalise_weights(onto_second, 2)
    assert get_weights(onto_second) == approx([1.5, 0.5]) and made.weight == approx([0.6, 1.5, 0.7, 0.5])
    with pytest.raises(pysyn.ParameterError, match=r"at most 0\.5"):
        set_weights(nest.GetConnections(), 1)
    assert pysyn.nest.record_weights(made[1:2], 2, 1)[1] == approx(np.full((3, 1), 1.5), abs=1e-3)


def test_weight_functions_know_the_ports_of_plain_connections(nest):
    cell = create(1, PAIR)
    nest.Connect(cell, cell, syn_spec={"receptor_type": cell.receptor_types["spikes_inh"]})
    nest.Connect(cell, nest.Create("iaf_psc_exp"), syn_spec={"weight": -2.0})
    assert get_weights(nest.GetConnections()).tolist() == [1, -2]
    with pytest.raises(pysyn.ParameterError, match="at least 0"):
        set_weights(nest.GetConnections(), -3)
    set_weights(nest.GetConnections(), [3, -3])
    assert nest.GetConnections().weight == [3, -3]


def network(nest, threads, order):
    nest.ResetKernel()
    nest.local_num_threads = threads
    cells, other = create(5, PAIR), create(2, {"exc": SATURATING})
    wirings = (
        lambda: connect([1, 1, 2, 1, 4], [2, 2, 3, 2, 1], LEARNING),
        lambda: connect(cells, cells, LEARNING.replace(receptor=INH)),
        lambda: connect(cells[:2], other, pysyn.Synapse(SATURATING)),
        lambda: connect(cells[2:], other, pysyn.Synapse(SATURATING)),
    )
    return dict(sorted({k: wirings[k]() for k in order}.items()))


def test_saved_weights_go_back_on_another_thread_count(nest, tmp_path):
    def by_pair(made):
        return [
            sorted(zip(each.source, each.target, each.weight, strict=True), key=lambda row: row[:2]) for each in made
        ]

    trained = network(nest, 1, [0, 1, 2, 3]).values()
    for each in trained:
        set_weights(each, np.random.default_rng(1).uniform(0, 9, len(each)))
    expected = by_pair(trained)
    save_weights(nest.GetConnections(), tmp_path / "all.json")
    assert json.loads((tmp_path / "all.json").read_text())["version"] == 2
    restored = network(nest, 2, [3, 2, 1, 0])
    with pytest.raises(pysyn.InputError, match="not among these"):
        load_weights(restored[0], tmp_path / "all.json")
    assert restored[0].weight == [1] * 5
    load_weights(nest.GetConnections(), tmp_path / "all.json")
    assert by_pair(restored.values()) == expected
