"""A value that `create`, `connect` or `couple` accepts is honoured, and one that it refuses leaves no trace."""

import contextlib
import functools

import numpy as np
import pytest
from nest_networks import DEPRESSING, ENZYMES, EXC, INH, LEARNING, PAIR, SATURATING, injector, meter, peak
from pytest import approx

import pysyn
from pysyn.models import variation
from pysyn.models.lookup import runnable, runnable_classes
from pysyn.nest import connect, couple, create

pytestmark = pytest.mark.nest
STATIC = pysyn.Synapse(EXC)
NEAR = {"rule": "pairwise_bernoulli", "p": 1.0, "mask": {"circular": {"radius": 0.4}}}
MIXED = pysyn.AmpaNmda(pysyn.Alpha(2), pysyn.NMDA(2, 26), 0.5)
FURTHER = {"mixed": MIXED, "sat": SATURATING, "jump": pysyn.Delta(), "noise": pysyn.Fluctuating(0, 0, 3)}


def reference(synapse, spikes, t_stop, **options):
    return pysyn.simulate(synapse, spikes, on="reference", t_stop=t_stop, dt=0.1, **options)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("synapse", "name", "low", "high"),
    [
        (STATIC, "weight", -0.2, 1),
        (DEPRESSING, "weight", -0.2, 1),
        (LEARNING, "weight", 1, 60),
        (LEARNING, "w_min", -0.2, 1),
        (STATIC, "delay", -1, 4),
        (DEPRESSING, "U", 0.5, 1.1),
        (STATIC, "tau_decay", -1, 4),
    ],
)
def test_a_forbidden_draw_leaves_the_network_as_it_was(nest, synapse, name, low, high, threads):
    nest.local_num_threads = threads
    cells = create(12, PAIR, I_e=400.0)
    pre = cells + nest.Create("spike_generator" if synapse is STATIC else "spike_train_injector")
    kept = connect(pre[::3], cells, synapse, weight=2, delay=2)
    before = nest.num_connections, nest.min_delay, nest.max_delay, nest.GetDefaults(kept[0].synapse_model), cells.get()
    with pytest.raises(pysyn.InputError, match=f"(?i){name}|w = "):
        connect(pre, cells, synapse, **{name: nest.random.uniform(low, high)})
    after = nest.num_connections, nest.min_delay, nest.max_delay, nest.GetDefaults(kept[0].synapse_model), cells.get()
    assert repr(after) == repr(before)
    assert kept.weight == nest.GetConnections().weight == [2] * 60
    connect(cells, cells, synapse, delay=5)
    nest.Simulate(30)
    assert nest.max_delay == 5 and min(cells.t_spike) > 0


def test_id_lists_take_drawn_values(nest):
    create(4, PAIR)
    draw = nest.random.uniform(0.1, 0.2)
    made = connect([1, 2, 2], [3, 4, 4], DEPRESSING, weight=draw, U=draw, delay=draw * 10)
    for values in (made.weight, made.U):
        assert len(set(values)) == 3 and 0.1 <= min(values) <= max(values) < 0.2


def test_connections_in_space_take_any_parameter(nest):
    sheet = create(receptors=PAIR, positions=nest.spatial.grid([3, 3]))
    drawn, far = nest.random.uniform(50, 60), nest.spatial.distance
    made = connect(sheet, sheet, DEPRESSING, NEAR, U=0.1, tau_rec=drawn, tau_facil=10 * far, tau_decay=3 + far, label=4)
    assert made.U == [0.1] * 33 and len(set(made.tau_rec)) == 33 and len(nest.GetConnections(synapse_label=4)) == 33
    assert made.tau_facil == approx(10 * np.array(made.distance)) and max(made.distance) > 0.3
    assert made.tau_decay == approx(3 + np.array(made.distance))


def test_bounds_given_with_the_weight_count(nest):
    cells, narrow = create(3, PAIR), pysyn.Synapse(EXC, plasticity=pysyn.PairSTDP(0.01, 0.01, w_max=2))
    assert connect(cells[0], cells[1], narrow, w_max=10, weight=5).weight == 5
    made = connect(cells[:2], cells[2], narrow, w_min=3, w_max=[[4, 10]], weight=[[4, 8]])
    pysyn.nest.normalise_weights(made, 13)
    assert made.weight == approx([4, 9])
    with pytest.raises(pysyn.ParameterError, match=r"at most 0\.5"):
        connect(cells, cells, narrow, w_max=0.5)


def test_copies_of_a_cell_carry_its_receptors(nest):
    model = create(1, {"exc": EXC.replace(temperature=pysyn.Temperature(36, 20, 2)), "inh": INH}).model
    assert create(1, PAIR).model == model
    nest.CopyModel(model, "mine", {"V_m": nest.random.uniform(-70, -60), "tau_decay_inh": 20.0})
    copies = nest.Create("mine", 2)
    connect(injector(nest, 9), copies, STATIC, weight=2)
    couple(copies[0], copies[1], pysyn.GapJunction(1))
    assert peak(nest, copies[0], "g_exc", 16) == approx(2, rel=1e-3)
    with pytest.raises(pysyn.InputError, match="tau_decay_inh = 20"):
        connect(copies, copies, pysyn.Synapse(INH))
    assert connect(copies[0], copies[1], pysyn.Synapse(INH.replace(tau_decay=20))).receptor == 2


def test_a_named_cell_model_is_matched_by_its_values(nest):
    pysyn.nest.load("ps_exp2_neuron")
    cell = nest.Create("ps_exp2_neuron", params={"tau_rise": 0.5, "tau_decay": 3.0})
    connect(injector(nest, 9), cell, STATIC)
    assert peak(nest, cell, "g_syn", 16) == approx(1, rel=1e-3)
    with pytest.raises(pysyn.InputError, match="cannot be inhibited"):
        connect(cell, cell, pysyn.Synapse(INH), receptor_type=0)


@pytest.mark.parametrize("options", [{}, {"label": 7}])
@pytest.mark.parametrize("release", [None, pysyn.Quantal(n=1, p=1, mini_rate=1e-6)], ids=["static", "minis"])
def test_no_option_escapes_the_models_recorder(nest, release, options):
    model = "ps_quantal_synapse" if release else "static_synapse"
    pysyn.nest.load("ps_quantal_synapse")
    recorder = nest.Create("weight_recorder")
    nest.SetDefaults(model, {"weight_recorder": recorder})
    made = connect(injector(nest, 1, 2), create(1, PAIR), pysyn.Synapse(EXC, release, weight=3), **options)
    nest.Simulate(5)
    assert list(recorder.events["weights"]) == [3, 3]
    assert len(nest.GetConnections(synapse_label=7)) == len(options)
    assert made.synapse_model == (f"{model}_lbl" if options and not release else model)


def test_a_tau_minus_on_the_cell_that_the_rule_ignores_warns(nest):
    cells = create(2, PAIR, tau_minus=[20.0, 200.0])
    with pytest.warns(pysyn.PysynWarning, match="tau_minus of 200"):
        connect(cells, cells, LEARNING)
    connect(cells, cells, LEARNING, tau_minus=200)
    connect(cells, cells, DEPRESSING)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("rule", ["all_to_all", "one_to_one", "fixed_indegree", "listed"])
def test_each_connection_gets_its_own_entry_of_an_array(nest, rule, threads):
    nest.local_num_threads = threads
    cells = create(3, PAIR)
    shape = {"all_to_all": (3, 3), "fixed_indegree": (3, 4)}.get(rule, (3,))
    values = 1 + np.random.default_rng(1).random(shape)
    spec = {"rule": rule} | ({"indegree": 4} if rule == "fixed_indegree" else {})
    ends = ([3, 1, 3], [2, 1, 2], STATIC) if rule == "listed" else (cells, cells, STATIC, spec)
    made = connect(*ends, weight=values, tau_decay=values)
    assert made.tau_decay == made.weight and len(set(made.weight)) == values.size


@pytest.mark.parametrize(
    ("name", "changes", "changed"),
    [
        ("mixed", {"nmda_ratio": 2, "tau_ampa": 4}, MIXED.replace(ampa=pysyn.Alpha(4), nmda_ratio=2)),
        ("sat", {"beta": 0.05}, SATURATING.replace(beta=0.05)),
    ],
)
def test_a_receptors_parameters_may_differ_between_connections(nest, name, changes, changed):
    cell = create(1, FURTHER, clamped=True)
    synapse = pysyn.Synapse(FURTHER[name], DEPRESSING.release, weight=2)
    connect(injector(nest, 2, 7), cell, synapse)
    connect(injector(nest, 3, 5), cell, synapse, **changes)
    device = meter(nest, cell, f"g_{name}")
    nest.Simulate(31)
    trains = (synapse, [2, 7]), (synapse.replace(receptor=changed), [3, 5])
    expected = sum(reference(each, train, 30, clamp=-70).g[1:] for each, train in trains)
    assert device.events[f"g_{name}"] == approx(expected, abs=1e-3 * expected.max())


def test_a_parameter_in_the_cell_is_set_through_the_handle(nest):
    cell = create(1, PAIR)
    shared, own = connect(injector(nest), cell, STATIC), connect(injector(nest, 1), cell, STATIC, tau_decay=5)
    own.tau_decay = 9.0
    with pytest.raises(pysyn.UnsupportedError, match="share tau_decay_exc"):
        shared.tau_decay = 9.0
    nest.Simulate(20)
    assert (own.tau_decay, cell.tau_decay_exc) == (9, 3)
    assert cell.g_exc == approx(reference(pysyn.Synapse(EXC.replace(tau_decay=9)), [1], 20).g[-1], rel=1e-9)


def test_a_rule_in_the_cell_takes_drawn_weights(nest):
    cell = create(1, {"exc": ENZYMES}, calcium=pysyn.CalciumPool())
    made = connect(injector(nest) + injector(nest), cell, ENZYMES, weight=nest.random.uniform(0.5, 1.5))
    assert len(set(made.weight)) == 2 and made.weight == nest.GetConnections().weight
    with pytest.raises(pysyn.InputError, match="at most 2"):
        connect(injector(nest), cell, ENZYMES, weight=nest.random.uniform(3, 4))
    assert nest.num_connections == 2


def test_delta_and_background_noise(nest):
    cell = create(1, FURTHER | {"noise": pysyn.Fluctuating(5, 0, 3, e_rev=-70)})
    connect(injector(nest, 1), cell, pysyn.Synapse(pysyn.Delta(), weight=-3))
    nest.Simulate(2)
    assert (cell.V_m, cell.g_noise) == approx((-73, 5))
    with pytest.raises(pysyn.UnsupportedError, match="give it to create"):
        connect(cell, cell, pysyn.Synapse(FURTHER["noise"]))


def test_a_volume_transmitter_modulates_its_own_connections(nest):
    synapse = pysyn.Synapse(EXC, plasticity=pysyn.DopamineSTDP(0.1, 0.15, w_max=9))
    cell, pre, transmitters = create(1, PAIR), injector(nest, 10), nest.Create("volume_transmitter", 2)
    nest.Connect(injector(nest, 14), cell, syn_spec={"receptor_type": cell.teacher_port})
    nest.Connect(injector(nest, 29), transmitters[0])
    rewarded, other = (connect(pre, cell, synapse, modulator=each) for each in transmitters)
    nest.Simulate(101)
    expected = reference(synapse, [10], 100, post_spikes=[15], modulator_spikes=[30]).final_weight
    assert expected > 1.01 and (rewarded.weight, other.weight) == approx((expected, 1), abs=1e-9)
    for wrong in (None, cell):
        with pytest.raises(pysyn.ParameterError, match="one volume_transmitter"):
            connect(pre, cell, synapse, modulator=wrong)
    with pytest.raises(pysyn.InputError, match="has no effect"):
        connect(pre, cell, LEARNING, modulator=transmitters[0])


def test_the_axonal_share_of_the_delay_may_differ(nest):
    cell, synapse, shares = create(1, PAIR), LEARNING.replace(delay=4), [0, 0.25, 1]
    nest.Connect(injector(nest, 11), cell, syn_spec={"receptor_type": cell.teacher_port})
    pre = injector(nest, 10, 30).tolist()
    made = connect(pre * 3, [1] * 3, synapse, dendritic_fraction=shares)
    nest.Simulate(60)
    rules = (synapse.plasticity.replace(dendritic_fraction=share) for share in shares)
    expected = [
        reference(synapse.replace(plasticity=each), [10, 30], 59, post_spikes=[12]).final_weight for each in rules
    ]
    assert len(set(expected)) == 3 and made.weight == approx(expected, abs=1e-9)
    with pytest.raises(pysyn.InputError, match="dendritic_fraction"):
        connect(cell, nest.Create("parrot_neuron"), synapse, receptor_type=1, dendritic_fraction=0.5)


@pytest.mark.parametrize("calls", ["one", "many"])
def test_safeguards_go_by_each_cells_total_conductance(nest, calls):
    """Equal cells pass no current, so their junctions must change nothing."""
    net, alone = (create(n, PAIR, C_m=100.0, g_L=10.0, I_e=100.0) for n in (20, 1))
    if calls == "one":
        couple(net, net, pysyn.GapJunction(100), {"rule": "all_to_all", "allow_autapses": False})
    else:
        for k in range(1, 20):
            couple(net[:-k], net[k:], pysyn.GapJunction(100))
    nest.Simulate(5)
    assert net[0].V_m + 70 == approx(alone.V_m + 70, rel=5e-3)


def test_safeguards_follow_a_changed_junction(nest):
    nest.use_wfr = False
    create(40, PAIR, C_m=100.0)
    made = couple([1] * 39, list(range(2, 41)), pysyn.GapJunction(0.01))
    with pytest.warns(pysyn.PysynWarning, match="waveform relaxation"):
        made.weight = 5.0


def other_values(synapse):
    """Each parameter that can be a little different, with that value and the synapse that has it."""
    for parameter in variation.parameters_of(synapse):
        usual = functools.reduce(lambda a, k: a[k] if isinstance(k, int) else getattr(a, k), parameter.path, synapse)
        value = usual + 1 if isinstance(usual, int) else 0.9 * usual or 0.2
        with contextlib.suppress(pysyn.ParameterError):
            yield parameter, usual, value, variation.varied(synapse, {parameter: value})


WITH_OPTIONS = {
    "TsodyksMarkram": pysyn.Synapse(EXC, pysyn.TsodyksMarkram(0.3, 100, 50, failure_probability=0.1)),
    "blocked halves": pysyn.FastSlow(pysyn.Exp(2, block=pysyn.MgBlock(1)), pysyn.NMDA(2, 26), 0.5),
    "long slow half": pysyn.AmpaNmda(
        pysyn.Alpha(2), pysyn.MultiExp(1, (20, 80), (0.6, 0.4), block=pysyn.MgBlock(1)), 0.5
    ),
}
LEFT_OUT = ("GapJunction", "RectifyingJunction", "Graded", "Fluctuating", "Delta")
ONE_OF_EACH_KIND = ("Exp2", "TsodyksMarkram", "PairSTDP")


@pytest.mark.filterwarnings("ignore::pysyn.PysynWarning")
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name in ONE_OF_EACH_KIND else pytest.mark.exhaustive)
        for name in dict.fromkeys([*runnable_classes(), *WITH_OPTIONS])
        if name not in LEFT_OUT
    ],
)
def test_every_parameter_can_be_given_to_connect_or_set_on_the_result(nest, name):
    def response(synapse, given=None, later=None):
        nest.ResetKernel()
        cell, options = create(1, {"r": synapse}, I_e=420.0), dict(given or {})
        if synapse.reads("modulator"):
            options["modulator"] = nest.Create("volume_transmitter")
            nest.Connect(cell, options["modulator"])
        made = connect(injector(nest, 5, 6.5, 12, 25, 33), cell, synapse, **options)
        made.set({"weight": 0.5} | (later or {}))
        nest.Simulate(40)
        return [cell.V_m, made.weight], made

    synapse = runnable(WITH_OPTIONS.get(name, name))
    changes = list(other_values(synapse))
    assert changes
    for parameter, usual, value, changed in changes:
        expected, full_name = response(changed)[0], f"{parameter.role}_{parameter.name}"
        assert response(synapse, {full_name: [[value]]})[0] == approx(expected, abs=1e-9), full_name
        found, made = response(synapse, {full_name: [[usual]]}, {parameter.name: value})
        assert found == approx(expected, abs=1e-9) and made.get(parameter.name) == approx(value), full_name


def test_a_parameter_that_has_no_effect_is_refused(nest):
    cell = create(1, {"r": runnable("Markov")})
    with pytest.raises(pysyn.UnsupportedError, match="mg has no effect"):
        connect(cell, cell, runnable("Markov"), mg=2)


def test_a_generator_is_told_what_it_needs(nest):
    with pytest.raises(pysyn.UnsupportedError, match="parrot_neuron"):
        connect(nest.Create("poisson_generator"), create(1, PAIR), DEPRESSING)
    assert nest.num_connections == 0


@pytest.mark.filterwarnings("ignore:lin_rate_ipn ignores")
def test_a_target_that_takes_no_spikes_is_not_blamed_on_a_generator(nest):
    with pytest.raises(pysyn.InputError, match="does not support spike input"):
        connect(nest.Create("parrot_neuron"), nest.Create("lin_rate_ipn"), DEPRESSING, receptor_type=0)


def test_a_graded_synapse_takes_no_label(nest):
    cells = create(2, {"r": runnable("Graded")})
    with pytest.raises(pysyn.UnsupportedError, match="takes no label"):
        connect(cells[0], cells[1], runnable("Graded"), label=1)


def test_each_connection_fails_at_its_own_rate(nest):
    cell, source = create(1, PAIR), injector(nest, *range(1, 2001))
    synapse = pysyn.Synapse(EXC, pysyn.TsodyksMarkram(0.2, 100, failure_probability=0.5))
    rates = [0, 0.2, 0.7]
    connections = connect([source.global_id] * 3, [1] * 3, synapse, failure_probability=rates, record=True)
    nest.Simulate(2002)
    failed = [np.mean(released == 0) for released in connections.history_released]
    assert failed[0] == 0 and failed == approx(rates, abs=0.045)  # Over four standard errors.
    with pytest.raises(pysyn.UnsupportedError, match=r"failure_probability .* above 0 in TsodyksMarkram"):
        connect(source, cell, DEPRESSING, failure_probability=0.2)
    with pytest.raises(pysyn.UnsupportedError, match=r"failure_probability .* above 0 in TsodyksMarkram"):
        connect(source, cell, DEPRESSING).failure_probability = 0.2
    with pytest.raises(pysyn.InputError, match="record=True"):
        connect(source, cell, DEPRESSING).get("history_t")


BLOCK = pysyn.MgBlock(1)
SLOW = pysyn.MultiExp(1, (20, 80), (0.6, 0.4), block=BLOCK)
BLOCKED = {"plain": EXC, "blocked": EXC.replace(block=BLOCK), "both": pysyn.AmpaNmda(pysyn.Alpha(2), SLOW, 0.5)}


@pytest.mark.parametrize(
    ("name", "changes", "changed"),
    [
        ("plain", {}, EXC),
        ("blocked", {"mg": 2, "tau_decay": 5}, EXC.replace(tau_decay=5, block=pysyn.MgBlock(2))),
        (
            "both",
            {"tau_ampa": 3, "mg": 0.5},
            pysyn.AmpaNmda(pysyn.Alpha(3), SLOW.replace(block=pysyn.MgBlock(0.5)), 0.5),
        ),
    ],
)
def test_a_block_on_a_waveform_is_found_and_may_differ_between_connections(nest, name, changes, changed):
    cell = create(1, BLOCKED, E_L=-50.0, clamped=True)
    synapse = pysyn.Synapse(BLOCKED[name], pysyn.Hennig(0.3, 100))
    connect(injector(nest, 2, 7), cell, synapse)
    connect(injector(nest, 3), cell, synapse, **changes)
    nest.Simulate(12)
    trains = (synapse, [2, 7]), (synapse.replace(receptor=changed), [3])
    expected = sum(reference(varied, train, 12, clamp=-50).g[-1] for varied, train in trains)
    assert cell.get(f"g_{name}") == approx(expected, rel=1e-9)


def test_a_blocked_waveform_is_not_taken_for_a_built_in_receptor(nest):
    cell = nest.Create("iaf_cond_exp", params={"tau_syn_ex": 2.0})
    connect(cell, cell, pysyn.Synapse(pysyn.Exp(2)))
    with pytest.warns(pysyn.PysynWarning, match="ignores"):
        connect(cell, cell, pysyn.Synapse(pysyn.Exp(2, block=BLOCK)))
