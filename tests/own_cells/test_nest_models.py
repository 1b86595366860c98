"""The NEST models by NEST's own calls: a value that is accepted is honoured, also in mid-run and on threads."""

import numpy as np
import pytest
from nest_devices import injector, meter
from pytest import approx

import pysyn
from pysyn.generating.nestml import sources
from pysyn.nest import slots

pytestmark = pytest.mark.nest
EXC, INH = pysyn.Exp2(0.5, 3), pysyn.Exp2(0.5, 8, -80)
PAIR = {"exc": EXC, "inh": INH}
SATURATING = pysyn.preset("nmda_brunel_wang")
RULE = pysyn.PairSTDP(0.1, 0.06, w_max=9)


def plain(nest, source, target, synapse, **spec):
    """By nest.Connect alone."""
    pysyn.nest.load(*(each.model for each in sources.connection_sources(synapse)), "ps_exp2_neuron")
    model = sources.synapse_model(synapse)
    nest.SetDefaults(model, sources.connection_settings(synapse))
    nest.Connect(source, target, syn_spec={"synapse_model": model, "weight": synapse.weight, **spec})
    return nest.GetConnections(source, target, model)


def conductance(synapse, spikes, t_stop):
    return pysyn.simulate(synapse, spikes, on="reference", t_stop=t_stop, dt=0.1, clamp=-70).g[1:]


def test_release_scales_the_transmitter_of_a_kinetic_receptor(nest):
    synapse = pysyn.Synapse(pysyn.TwoState(1.1, 0.19), pysyn.TsodyksMarkram(0.5, 100))
    cell = pysyn.nest.create(1, {"exc": synapse.receptor}, clamped=True)
    plain(nest, injector(nest, 1, 21), cell, synapse)
    device = meter(nest, cell, "g_exc")
    nest.Simulate(40)
    assert [device.events["g_exc"][:200].max(), device.events["g_exc"][200:].max()] == approx(
        [0.388632, 0.260187], abs=1e-6
    )


@pytest.mark.parametrize(
    "receptor",
    [SATURATING, pysyn.TwoState(0.5, 0.5, pysyn.Decay(1, 2)), pysyn.TwoState(3, 0.02, pysyn.Decay(1, 2))],
    ids=["usual", "beta tau is whole", "beyond the series"],
)
def test_the_sums_of_a_saturating_receptor_survive_bursts_reading_and_setting(nest, receptor):
    trains = [[1, 1.5, 2, 2.1, 30], [4, 20, 21, 60], [33]]
    cell = pysyn.nest.create(1, {"exc": receptor}, clamped=True)
    for train in trains[:2]:
        nest.Connect(injector(nest, *train), cell)
    device = meter(nest, cell, "g_exc")
    nest.Simulate(23)
    shares = cell.open_share_exc
    assert np.mean(shares) == approx(cell.mean_O_exc, rel=1e-9)
    cell.set([{"open_share_exc": shares, "I_e": 1.0}])
    nest.Connect(injector(nest, *trains[2]), cell)
    nest.Simulate(78)
    expected = conductance(pysyn.Synapse(receptor), trains, 100)
    assert device.events["g_exc"] == approx(expected, abs=1e-3 * expected.max())


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("receptor", "name"), [(EXC, "tau_decay"), (SATURATING, "beta")])
def test_each_connection_can_have_its_own_receptor_parameters(nest, receptor, name, threads):
    nest.local_num_threads = threads
    cells = pysyn.nest.create(2, {"exc": receptor}, clamped=True)
    trains, values = [[1, 9], [3, 4], [5], [2, 12]], np.array([2, 3, 2, 1]) * getattr(receptor, name)
    for train in trains:
        nest.Connect(injector(nest, *train), cells, syn_spec={"receptor_type": 1 + slots.ASK_FOR_SLOT})
    made = nest.GetConnections(target=cells)
    own = values[np.array(made.source) - 3]
    slots.write(made.target, made.receptor, {f"{name}_exc": own})
    with pytest.raises(pysyn.InputError, match=f"{name}_exc = -1 breaks"):
        slots.write(made.target, made.receptor, {f"{name}_exc": -1})
    assert slots.read(made.target, made.receptor, f"{name}_exc").tolist() == own.tolist()
    cells.e_rev_exc = -10.0  # Every copy follows the cell in the rest.
    device = meter(nest, cells[1], "g_exc", "I_exc")
    nest.Simulate(31)
    pairs = zip(values, trains, strict=True)
    expected = sum(conductance(pysyn.Synapse(receptor.replace(**{name: each})), train, 30) for each, train in pairs)
    assert device.events["g_exc"] == approx(expected, abs=1e-4 * expected.max())
    assert device.events["I_exc"] == approx(-60 * device.events["g_exc"])


def test_a_dropped_slot_stops_conducting_and_the_others_go_on(nest):
    cell = pysyn.nest.create(1, {"exc": SATURATING}, clamped=True)
    for train in ([1, 9.5], [2, 15], [3, 16]):
        nest.Connect(injector(nest, *train), cell)
    nest.Simulate(10)
    slots.drop([1], [1 + slots.PORTS])
    nest.Simulate(20)
    assert cell.g_exc == approx(conductance(pysyn.Synapse(SATURATING), [[2, 15], [3, 16]], 30)[-1], rel=1e-5)


@pytest.mark.parametrize("use_wfr", [True, False])
def test_a_junction_that_nest_has_removed_stops_conducting(nest, use_wfr):
    nest.use_wfr = use_wfr
    cells = pysyn.nest.create(2, PAIR, I_e=[100.0, 0.0])
    nest.Connect(
        cells[0],
        cells[1],
        {"rule": "one_to_one", "make_symmetric": True},
        {"synapse_model": "gap_junction", "weight": 5.0},
    )
    nest.Simulate(100)
    assert cells[1].V_m > -69.5
    nest.GetConnections().disconnect()
    nest.Simulate(400)
    assert cells.V_m == approx([-70 + 100 / 16.6667, -70]) and cells.g_gap == (0, 0)


def test_a_noisy_cell_can_share_its_voltage(nest):
    """The noise must repeat in each round of waveform relaxation, or the two would never agree on the charge."""
    cells = pysyn.nest.create(2, {"noise": pysyn.Fluctuating(2, 1, 3)}, V_th=0.0)
    nest.Connect(
        cells[0],
        cells[1],
        {"rule": "one_to_one", "make_symmetric": True},
        {"synapse_model": "gap_junction", "weight": 20.0},
    )
    one, other = (meter(nest, cell, "I_gap") for cell in cells)
    nest.Simulate(200)
    assert np.std(one.events["I_gap"]) > 5
    assert one.events["I_gap"] == approx(-other.events["I_gap"], abs=0.02)


def test_a_copied_cell_takes_a_random_value(nest):
    pysyn.nest.load("ps_exp2_neuron")
    nest.CopyModel("ps_exp2_neuron", "copied", {"V_m": nest.random.uniform(-69, -60)})
    assert -69 <= nest.Create("copied").V_m <= -60


def test_a_gate_that_is_set_before_the_run_is_kept(nest):
    cell = pysyn.nest.create(1, cell="hh", Act_n=0.9)
    nest.Simulate(0.1)
    assert cell.Act_n == approx(0.9, abs=0.02) and cell.Act_m == approx(0.053, abs=0.002)


def test_what_only_reports_the_connections_cannot_be_set(nest):
    with pytest.raises(nest.NESTError, match="follows from the state of the connections"):
        pysyn.nest.create(1, {"exc": SATURATING}).level_exc = 1.0


@pytest.mark.parametrize(
    ("release", "state", "expected"),
    [
        (pysyn.TsodyksMarkram(0.4, 100), {"x": 0.2}, 0.4 * (1 - 0.8 * np.exp(-0.1))),
        (pysyn.TsodyksMarkram(0.4, 100), {"x": 0.2, "t_previous": -10.0}, 0.4 * (1 - 0.8 * np.exp(-0.2))),
        (pysyn.VesicleState(0.2, 0.05, 100, 0.05, 0.01), {"n": 0.0}, 0.2 * 5 * -np.expm1(-0.1)),
        (pysyn.StochasticTM(5, 1, 1e6), {"filled": 0.0}, 0),
    ],
)
def test_release_state_that_is_set_is_honoured(nest, release, state, expected):
    made = plain(nest, injector(nest, 10), nest.Create("iaf_psc_exp"), pysyn.Synapse(EXC, release))
    made.set(state)
    nest.Simulate(20)
    assert made.released == approx(expected)


@pytest.mark.parametrize(("state", "words"), [({"t_previous": 490.0}, "in the future"), ({"x": 2.0}, "x = 2 breaks")])
def test_release_state_that_cannot_be_is_refused(nest, state, words):
    made = plain(
        nest, injector(nest, 10), nest.Create("iaf_psc_exp"), pysyn.Synapse(EXC, pysyn.TsodyksMarkram(0.4, 100))
    )
    before = made.get()
    with pytest.raises(nest.NESTError, match=words):
        made.set(state | {"U": 0.1})
    assert made.get() == before


@pytest.mark.parametrize(("before", "after", "lag"), [(1.0, 5.0, 18), (5.0, 1.0, 20)])
def test_a_changed_delay_pairs_each_spike_once(nest, before, after, lag):
    nest.set(min_delay=1.0, max_delay=5.0)
    post = nest.Create("parrot_neuron")
    nest.Connect(injector(nest, 26), post)
    made = plain(nest, injector(nest, 10), post, pysyn.Synapse(EXC, plasticity=RULE), delay=before, receptor_type=1)
    nest.Simulate(31)
    made.delay = after
    nest.Simulate(50)
    assert made.weight - 1 == approx(0.1 * np.exp(-lag / 17), rel=1e-5)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("fraction", [0, 0.3, 1])
def test_axonal_delay_and_a_modulator_in_a_run_that_is_rewired(nest, fraction, threads):
    """The transmitter is made last, so NEST updates it after the cell. It fires often enough to be made to forget."""
    nest.set(local_num_threads=threads, min_delay=1.0, max_delay=3.0)
    rule = pysyn.DopamineSTDP(1e-4, 1.2e-4, tau_c=50, tau_n=5, baseline=3, w_max=2, dendritic_fraction=fraction)
    pre, modulator = np.arange(20, 9000, 37) / 10, np.arange(15, 9000, 2) / 10
    early, cell = injector(nest), pysyn.nest.create(1, PAIR, I_e=500.0)
    source, transmitter, recorder = (
        injector(nest, *pre),
        nest.Create("volume_transmitter"),
        nest.Create("spike_recorder"),
    )
    nest.Connect(injector(nest, *modulator), transmitter)
    nest.Connect(cell, recorder)
    synapse, spec = (
        pysyn.Synapse(EXC, plasticity=rule, delay=3),
        {"modulator": transmitter.global_id, "delay": 3.0, "receptor_type": 1},
    )
    plain(nest, source, cell, synapse, **spec)
    nest.Simulate(302)
    plain(nest, early, cell, synapse, **spec)  # It is sorted in before the first, which has a spike under way.
    nest.Simulate(600)
    expected = pysyn.simulate(
        synapse,
        pre,
        post_spikes=recorder.events["times"][recorder.events["times"] < 901],
        modulator_spikes=modulator + 1,
        on="reference",
        t_stop=901,
        dt=0.1,
    )
    assert abs(expected.final_weight - 1) > 1e-3
    assert nest.GetConnections(source, cell).weight == approx(expected.final_weight, abs=1e-9)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"dendritic_fraction": 0.5}, "unless the target is one of pysyn's cells"),
        ({"mini_rate": 5.0}, "the id of a ps_mini_source"),
        ({"sign": 2.0}, "1 or -1"),
    ],
)
def test_what_a_built_in_target_cannot_have_is_refused(nest, values, words):
    synapse = pysyn.Synapse(EXC, pysyn.TsodyksMarkram(0.4, 100), RULE)
    with pytest.raises(nest.NESTError, match=words):
        plain(nest, injector(nest), nest.Create("iaf_psc_exp"), synapse, **values)
    assert nest.num_connections == 0


@pytest.mark.parametrize("is_ours", [True, False])
def test_minis_follow_their_connection(nest, is_ours):
    """A membrane without a leak counts them: 1000 are expected in each run, with an SD of 32."""
    pysyn.nest.load("ps_mini_source")
    if is_ours:
        cell, spec = pysyn.nest.create(1, {"exc": pysyn.Delta()}, g_L=0.0, V_th=1e9), {}
    else:
        cell = nest.Create("iaf_psc_delta", params={"tau_m": 1e15, "V_th": 1e9})
        spec = {"mini_source": nest.Create("ps_mini_source").global_id}
    made = plain(
        nest, nest.Create("parrot_neuron"), cell, pysyn.Synapse(EXC, pysyn.Quantal(5, 0.3, mini_rate=2000)), **spec
    )

    def rise():
        nest.Simulate(2)
        start = cell.V_m
        nest.Simulate(500)
        return cell.V_m - start

    assert rise() == approx(1000, rel=0.15)
    made.set(weight=2.0, size=3.0, mini_rate=1000.0)
    assert rise() == approx(3000, rel=0.2)
    nest.GetConnections(target=cell).disconnect()
    assert rise() == approx(0, abs=1e-6)


def test_the_plain_model_takes_a_label(nest):
    cells, synapse = nest.Create("iaf_psc_exp", 3), pysyn.Synapse(EXC, plasticity=RULE)
    plain(nest, cells[0], cells, synapse)
    plain(nest, cells[1], cells, synapse, synapse_label=7)
    assert nest.GetConnections(synapse_label=7).source == [2] * 3


def test_a_weight_that_is_set_on_the_connection_reaches_a_rule_in_the_cell(nest):
    synapse = pysyn.Synapse(EXC, plasticity=pysyn.CalciumEnzymes(0, 0, w_max=2))
    cell = pysyn.nest.create(1, {"exc": synapse})
    made = plain(nest, injector(nest, 1, 11), cell, synapse, receptor_type=cell.receptor_types["plastic_spikes_exc"])
    nest.Simulate(5)
    made.weight = 0.25
    nest.Simulate(10)
    assert np.ravel(cell.slot_w_exc).tolist() == [0.25]


def test_sorting_keeps_every_connection_with_its_values(nest):
    cells, rng = nest.Create("iaf_psc_exp", 300), np.random.default_rng(1)
    pysyn.nest.load("ps_tsodyks_markram_synapse")
    pre, post = rng.integers(1, 301, (2, 5000))
    spec = {"synapse_model": "ps_tsodyks_markram_synapse", "weight": 1000.0 * pre + post, "U": pre / 300}
    nest.Connect(pre, post, "one_to_one", spec)
    found = {
        key: np.array(values)
        for key, values in nest.GetConnections(cells).get(["source", "target", "weight", "U"]).items()
    }
    assert sorted(found["weight"]) == sorted(spec["weight"])
    assert (found["weight"] == 1000 * found["source"] + found["target"]).all() and (
        found["U"] == found["source"] / 300
    ).all()
