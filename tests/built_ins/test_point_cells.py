"""The cells of `create`, against NEST's own."""

import gc

import numpy as np
import pytest
from nest_devices import injector, meter
from pytest import approx

import pysyn

pytestmark = [pytest.mark.neuron, pytest.mark.nest]
DT, T_STOP = 0.1, 400
BUILT_IN = {"iaf": "iaf_cond_beta", "adex": "aeif_cond_beta_multisynapse", "izhikevich": "izhikevich"}
CASES = [
    ("iaf", {"I_e": 400.0}),
    ("iaf", {"I_e": 900.0, "t_ref": 0.0, "V_m": -50.0, "C_m": 100.0}),
    ("adex", {"I_e": 800.0}),
    ("adex", {"I_e": 900.0, "t_ref": 2.0, "V_reset": -47.0, "b": 120.0, "w": 50.0}),
    ("adex", {"I_e": 900.0, "Delta_T": 0.0}),
    ("izhikevich", {"I_e": 10.0}),
    ("izhikevich", {"I_e": 10.0, "c": -50.0, "d": 2.0, "V_min": -70.0, "U_m": -10.0}),
    ("izhikevich", {"I_e": 10.0, "consistent_integration": False}),
]


def in_nest(nest, model, parameters, feed=lambda cell: None, dt=DT):
    """The spike times, and V_m at dt, 2 dt and so on."""
    nest.resolution = dt
    cell, recorder = nest.Create(model, params=parameters), nest.Create("spike_recorder")
    meter = nest.Create("voltmeter", params={"interval": DT})
    nest.Connect(cell, recorder)
    nest.Connect(meter, cell)
    feed(cell)
    nest.Simulate(T_STOP)
    return recorder.events["times"], meter.events["V_m"]


def in_neuron(h, cell, t_stop=T_STOP):
    times, v = h.Vector(), h.Vector().record(cell.source, cell.section(0.5)._ref_v)
    listener = h.NetCon(cell.source, None)
    listener.record(times)
    h.dt, h.secondorder = DT, 0 if h.CVode().active() else 2
    context = h.ParallelContext()
    context.set_maxstep(10)
    h.finitialize(-20)
    context.psolve(t_stop + DT / 2)
    return np.array(times), np.array(v)[1:]


@pytest.mark.parametrize("kind", BUILT_IN)
def test_the_defaults_are_nests(h, nest, kind):
    (cell,) = pysyn.neuron.create(cell=kind)
    names, defaults = cell._kind.defaults, nest.GetDefaults(BUILT_IN[kind])
    assert {name: getattr(cell, name) for name in names} == approx({name: float(defaults[name]) for name in names})


@pytest.mark.parametrize(("kind", "parameters"), CASES)
def test_a_steady_current_gives_nests_spikes(h, nest, kind, parameters):
    expected, expected_v = in_nest(nest, BUILT_IN[kind], parameters)
    times, v = in_neuron(h, *pysyn.neuron.create(1, kind, **parameters))
    assert len(expected) > 5
    assert times == approx(expected, abs=1.01 * DT if kind == "adex" else 1e-6)
    before = max(1, round(expected[0] / DT) - 10)
    if expected[0] > 1:
        assert v[:before] == approx(expected_v[:before], abs=1e-6)


@pytest.mark.parametrize("kind", ["iaf", "adex"])
@pytest.mark.parametrize("threads", [1, 2])
def test_synaptic_input_gives_nests_spikes(h, nest, kind, threads):
    arrivals = np.unique(np.random.default_rng(1).integers(10, 3900, 600)) * DT
    own = {"tau_rise_ex": 0.5, "tau_decay_ex": 3.0} if kind == "iaf" else {"tau_rise": [0.5], "tau_decay": [3.0]}

    def feed(cell):
        spec = {"weight": 3.0, "delay": 1.0, "receptor_type": int(kind == "adex")}
        nest.Connect(nest.Create("spike_generator", params={"spike_times": arrivals}), cell, syn_spec=spec)

    expected, _ = in_nest(nest, BUILT_IN[kind], own, feed)
    cells = pysyn.neuron.create(2, kind)
    made = pysyn.neuron.connect(None, cells[1], pysyn.Synapse(pysyn.Exp2(0.5, 3), weight=3))
    h.ParallelContext().nthread(threads)
    handler = h.FInitializeHandler(lambda: [made.netcons[0].event(time + 1) for time in arrivals])
    times, _ = in_neuron(h, cells[1])
    del handler
    assert len(expected) > 5
    assert times == approx(expected, abs=2.01 * DT if kind == "adex" else 1e-6)


@pytest.mark.parametrize("kind", ["iaf", "izhikevich"])
def test_jumps_give_nests_spikes(h, nest, kind):
    """Jumps of both signs fall on the same steps, and on held ones. They come from cells that take jumps themselves."""
    rng = np.random.default_rng(2)
    currents, weights = rng.uniform(800, 3000, 30), rng.choice([-3.0, 3.0], 30, p=[0.3, 0.7])
    leaky = {"V_reset": -60.0, "tau_m": 250 / 16.6667}

    def feed(cell):
        drivers = nest.Create("iaf_psc_delta", 30, leaky | {"I_e": currents})
        nest.Connect(drivers, cell, syn_spec={"weight": weights[None, :], "delay": 1.0})

    expected, _ = in_nest(nest, *(("iaf_psc_delta", leaky) if kind == "iaf" else ("izhikevich", {})), feed)
    drivers, (cell,) = pysyn.neuron.create(30, I_e=currents), pysyn.neuron.create(1, kind)
    pysyn.neuron.connect(drivers, cell, pysyn.Synapse(pysyn.Delta()), weight=weights)
    pysyn.neuron.connect(None, drivers[::2], pysyn.Synapse(pysyn.Delta()))
    assert len(expected) > 5
    assert in_neuron(h, cell)[0] == approx(expected, abs=1e-6)


@pytest.mark.parametrize(("kind", "parameters"), [CASES[0], CASES[2], CASES[5]])
def test_cvode_gives_the_spikes_of_a_very_fine_step(h, nest, kind, parameters):
    expected, _ = in_nest(nest, BUILT_IN[kind], parameters, dt=0.001)
    cells, solver = pysyn.neuron.create(1, kind, **parameters), h.CVode()
    solver.active(True)
    with pytest.warns(pysyn.PysynWarning, match="condition_order"):
        h.finitialize()
    solver.condition_order(2)
    solver.atol(1e-7)
    assert in_neuron(h, *cells)[0] == approx(expected, abs=0.05)


def side_by_side(nest, kind, model, parameters, weights, t_stop):
    """The spike times and V_m of pysyn's NEST cell, then of NEST's own. `weights` are jumps, by their arrival."""
    ours = pysyn.nest.create(1, {"jump": pysyn.Delta()}, cell=kind, **parameters)
    cells = [ours, nest.Create(model, params=parameters)]
    for weight in set(weights.values()):
        source = injector(nest, *(time - 1 for time in weights if weights[time] == weight))
        nest.Connect(source, cells[0] + cells[1], syn_spec={"weight": weight, "delay": 1.0})
    recorders, meters = nest.Create("spike_recorder", 2), [meter(nest, cell, "V_m") for cell in cells]
    nest.Connect(cells[0] + cells[1], recorders, "one_to_one")
    nest.Simulate(t_stop)
    return [(recorders[k].events["times"], meters[k].events["V_m"]) for k in range(2)]


@pytest.mark.parametrize("is_consistent", [True, False])
def test_izhikevich_in_nest_takes_jumps_as_nests_does(nest, is_consistent):
    weights = {time: 30.0 if time % 3 else -9.0 for time in range(5, 200, 4)}
    parameters = {"I_e": 10.0, "consistent_integration": is_consistent}
    (times, v), (expected, expected_v) = side_by_side(nest, "izhikevich", "izhikevich", parameters, weights, 200)
    assert len(expected) > 4
    assert times == approx(expected) and v == approx(expected_v, abs=1e-6)


@pytest.mark.parametrize(
    ("parameters", "weights"),
    [
        ({"I_e": 1000.0}, {}),
        ({"I_e": 2500.0, "t_ref": 3.0, "t_clamp": 1.0, "V_th_max": -30.0, "b": 40.0, "I_sp": 200.0}, {}),
        ({"I_e": 1500.0, "Delta_T": 0.0, "V_th_max": -40.0}, {}),
        ({}, {20: 80.0, 21: 80.0, 120: 80.0, 140: 200.0, 300: 5.0, 330: 80.0, 400: 200.0}),
    ],
    ids=["defaults", "refractory", "no upswing", "jumps"],
)
def test_clopaths_cell_stays_within_half_a_ms_of_nests(h, nest, parameters, weights):
    (times, v), (expected, expected_v) = side_by_side(
        nest, "adex_clopath", "aeif_psc_delta_clopath", parameters, weights, 500
    )
    assert len(expected) > 4
    assert times == approx(expected, abs=0.5)
    assert np.count_nonzero(v == 33) == np.count_nonzero(expected_v == 33) > 0

    (cell,) = pysyn.neuron.create(1, "adex_clopath", **parameters)
    jumps = {
        time: pysyn.neuron.connect(None, cell, pysyn.Synapse(pysyn.Delta(), weight=weights[time])) for time in weights
    }
    handler = h.FInitializeHandler(lambda: [jumps[time].netcons[0].event(time) for time in jumps])
    assert in_neuron(h, cell, 500)[0] == approx(expected, abs=0.5)
    del handler


def test_clopaths_cell_in_nest_has_nests_names_and_defaults(nest):
    ours, theirs = pysyn.nest.create(cell="adex_clopath").get(), nest.GetDefaults("aeif_psc_delta_clopath")
    names = "C_m g_L E_L V_th_rest V_th_max tau_V_th Delta_T V_peak V_clamp t_clamp V_reset t_ref a b tau_w I_sp tau_z"
    assert all(ours[name] == theirs[name] for name in (*names.split(), "I_e", "V_m", "w"))


def test_each_cell_starts_at_its_own_voltage_and_takes_new_values(h):
    cells = pysyn.neuron.create(3, V_m=[-70, -62, -58], C_m=np.array([100, 200, 300]), g_L=0)
    made = pysyn.neuron.couple(cells[0], cells[2], pysyn.GapJunction(0))
    h.finitialize(-20)
    assert [cell.V_m for cell in cells] == [-70, -62, -58] and made.synapses[0].vgap == -58
    cells[1].I_e, cells[1].C_m = 10, 50
    h.continuerun(10)
    assert cells[1].V_m == approx(-62 + 10 * 10 / 50)
    assert pysyn.neuron.create(E_L=-61)[0].V_m == -61


def test_a_cell_cannot_join_a_run_that_is_under_way(h):
    cells = pysyn.neuron.create()
    h.finitialize()
    h.continuerun(1)
    cells += pysyn.neuron.create()
    with pytest.raises(RuntimeError, match="call finitialize first"):
        h.continuerun(2)


def test_a_cell_lives_as_long_as_its_section_and_teaches_its_own_synapses(h):
    pre, post = (cell.section for cell in pysyn.neuron.create(2, I_e=[400, 500]))
    rule = pysyn.PairSTDP(0.1, 0, w_max=9)
    made = pysyn.neuron.connect(pre, post, pysyn.Synapse(pysyn.Exp2(0.2, 1.7), plasticity=rule))
    gc.collect()
    h.finitialize()
    h.continuerun(100)
    assert pysyn.neuron.get_weights(made)[0] > 1.2
    del pre, post
    assert len(h.List("PsIafCell")) == 0
    h.finitialize()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"cell": "hh"}, "choose from"),
        ({"tau_m": 10}, "not a parameter"),
        ({"C_m": [1, 0]}, "greater than 0"),
        ({"I_e": [1, 2, 3]}, "each of 2 cells"),
        ({"V_th": -65}, "below V_th"),
        ({"cell": "adex", "V_peak": -55}, "at least V_th"),
    ],
)
def test_bad_values_are_refused(h, arguments, words):
    with pytest.raises(pysyn.ParameterError, match=words):
        pysyn.neuron.create(2, **arguments)
