"""The further rules and cells against the models that NEST ships, and what is exact against its exact ones."""

import numpy as np
import pytest
from nest_devices import injector, sources, traces
from pytest import approx

import pysyn
from pysyn.generating.nestml.sources import connection_settings

pytestmark = pytest.mark.nest
CURRENT = pysyn.Exp(3, current_based=True)
PAIR = {"exc": pysyn.Exp2(0.5, 3), "inh": pysyn.Exp2(0.5, 8, -80)}


def spike_times(nest, t_stop, *cells):
    recorders = nest.Create("spike_recorder", len(cells))
    for cell, recorder in zip(cells, recorders, strict=True):
        nest.Connect(cell, recorder)
    nest.Simulate(t_stop)
    return [np.array(recorder.events["times"]) for recorder in recorders]


@pytest.mark.parametrize(
    ("rule", "peer", "settings"),
    [
        (
            pysyn.InhibitorySTDP(0.1, 0.12, w_max=80),
            "vogels_sprekeler_synapse",
            {"eta": 0.1, "alpha": 0.12, "Wmax": 80.0},
        ),
        (
            pysyn.WeightDependentSTDP(0.01, 1.3, 0.4, 0.7, w_max=80),
            "stdp_synapse",
            {"lambda": 0.01, "alpha": 1.3, "mu_plus": 0.4, "mu_minus": 0.7, "Wmax": 80.0},
        ),
        (pysyn.PowerLawSTDP(0.1, 0.3, 0.4), "stdp_pl_synapse_hom", {"lambda": 0.1, "alpha": 0.3, "mu": 0.4}),
        (
            pysyn.DopamineSTDP(0.1, 0.15, w_max=80),
            "stdp_dopamine_synapse",
            {"A_plus": 0.1, "A_minus": 0.15, "Wmax": 80.0},
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_rules(nest, rule, peer, settings):
    """Spikes of different kinds never meet, since NEST's own ignore a lag of 0."""
    rng = np.random.default_rng(1)
    pre, post, modulator = (np.unique(rng.integers(1, 5000, 100)) + offset for offset in (0.0, 0.5, 0.3))
    source, cell = injector(nest, *pre), nest.Create("parrot_neuron")
    nest.Connect(injector(nest, *post), cell)
    pysyn.nest.load(rule)
    own = connection_settings(pysyn.Synapse(CURRENT, plasticity=rule))
    if "modulator" in rule.reads:
        transmitter = nest.Create("volume_transmitter")
        nest.Connect(injector(nest, *modulator), transmitter)
        own, settings = own | {"modulator": transmitter.global_id}, settings | {"volume_transmitter": transmitter}
    recorders = nest.Create("weight_recorder", 2)
    for model, values, recorder in zip((rule.nestml, peer), (own, settings), recorders, strict=True):
        nest.SetDefaults(model, values | {"weight_recorder": recorder})
        nest.Connect(source, cell, syn_spec={"synapse_model": model, "weight": 40.0, "receptor_type": 1})
    nest.Simulate(5010)
    ours, theirs = (recorder.events["weights"] for recorder in recorders)
    assert np.ptp(theirs) > 0.5 and len(theirs) == len(pre)
    assert ours == approx(theirs, abs=1e-9)


@pytest.mark.parametrize(("v", "bound"), [(-60.0, 1e-6), (-40.0, 0.01)])
def test_clopath_synapse(nest, v, bound):
    """At a held voltage, once NEST's filters have settled. Its potentiation is only first-order accurate."""
    synapse = pysyn.Synapse(pysyn.Delta(), plasticity=pysyn.VoltageSTDP(w_max=2))
    ours = pysyn.nest.create(1, {"exc": synapse}, V_m=v, clamped=True, V_th=0.0)
    held = dict.fromkeys(("V_m", "E_L", "u_bar_plus", "u_bar_minus", "u_bar_bar"), v)
    theirs = nest.Create("aeif_psc_delta_clopath", params=held | {"C_m": 1e15, "V_th_rest": 0.0, "Delta_T": 0.0})
    source = injector(nest, 110, 130, 137, 180, 200)
    nest.Connect(source, ours, syn_spec={"weight": 1e-9, "receptor_type": ours.receptor_types["plastic_spikes_exc"]})
    ours.set([{"slot_w_exc": [1.0], "record_history": True}])
    nest.SetDefaults("clopath_synapse", {"weight_recorder": (recorder := nest.Create("weight_recorder"))})
    nest.Connect(source, theirs, syn_spec={"synapse_model": "clopath_synapse", "weight": 1.0})
    # NEST's cell takes the weight as a jump, which would end the holding.
    with nest.RunManager():
        for _ in range(2100):
            nest.Run(0.1)
            theirs.V_m = v
    changes = recorder.events["weights"] - 1
    assert np.array(ours.history_w) - 1 == approx(changes, abs=bound * np.abs(changes).max())


@pytest.mark.parametrize(
    "settings",
    [
        {"I_e": 700.0},
        {"I_e": 1000.0, "t_ref": 2.0},
        {"I_e": 800.0, "V_reset": -48.0, "tau_w": 40.0},
        {"I_e": 800.0, "Delta_T": 0.5, "V_peak": -30.0},
        {"I_e": 900.0, "Delta_T": 0.0},
    ],
    ids=["adapting", "refractory", "bursting", "sharp", "no upswing"],
)
def test_aeif_cond_beta_multisynapse(nest, settings):
    ours = pysyn.nest.create(1, PAIR, cell="adex", **settings)
    own = {"tau_rise": [0.5, 0.5], "tau_decay": [3.0, 8.0], "E_rev": [0.0, -80.0]}
    theirs = nest.Create("aeif_cond_beta_multisynapse", params=settings | own)
    for port, weight in ((1, 2.0), (2, 1.0)):
        nest.Connect(
            sources(nest, 10, 40, 400, port), ours + theirs, syn_spec={"weight": weight, "receptor_type": port}
        )
    times, their_times = spike_times(nest, 400, ours, theirs)
    assert len(their_times) > 4
    assert times == approx(their_times, abs=0.2 + 1e-9)


@pytest.mark.parametrize(("cell", "peer"), [("adex", "aeif_cond_beta_multisynapse"), ("izhikevich", "izhikevich")])
def test_cells_have_the_built_ins_defaults(nest, cell, peer):
    pysyn.nest.load(f"ps_{cell}_neuron")
    ours, theirs = nest.GetDefaults(f"ps_{cell}_neuron"), nest.GetDefaults(peer)
    numbers = {name for name, value in theirs.items() if isinstance(value, float | bool)} - {
        "gsl_error_tol",
        "has_connections",
        "node_uses_wfr",
    }
    assert {name: ours[name] for name in numbers} == {name: theirs[name] for name in numbers}


@pytest.mark.parametrize("consistent", [True, False])
def test_izhikevich(nest, consistent):
    settings = {"I_e": 6.0, "c": -55.0, "d": 4.0, "consistent_integration": consistent}
    ours = pysyn.nest.create(1, {"exc": pysyn.Delta()}, cell="izhikevich", **settings)
    theirs = nest.Create("izhikevich", params=settings)
    if consistent:  # Otherwise NEST takes a weight as a current.
        nest.Connect(sources(nest, 5, 40, 200), ours + theirs, syn_spec={"weight": 2.0})
    v, their_v = traces(nest, 200, (ours, "V_m"), (theirs, "V_m"))
    assert (np.diff(their_v) < -30).sum() > 3
    assert v == approx(their_v, abs=1e-6)


@pytest.mark.parametrize("dt", [0.1, 1.0])
@pytest.mark.parametrize(
    ("receptor", "peer", "own"),
    [
        (CURRENT, "iaf_psc_exp", {"tau_syn_ex": 3.0, "tau_syn_in": 3.0}),
        (pysyn.Exp(10, current_based=True), "iaf_psc_exp", {"tau_syn_ex": 10.0, "tau_syn_in": 10.0}),
        (pysyn.Exp2(2, 2, current_based=True), "iaf_psc_alpha", {}),
        (pysyn.Delta(), "iaf_psc_delta", {}),
    ],
    ids=["exp", "as slow as the membrane", "alpha", "delta"],
)
def test_current_based_input_is_exact(nest, receptor, peer, own, dt):
    nest.resolution = dt
    shared = {"C_m": 250.0, "V_reset": -70.0, "I_e": 360.0}
    ours, theirs = pysyn.nest.create(1, {"exc": receptor}, g_L=25.0, **shared), nest.Create(peer, params=shared | own)
    size = 1.5 if peer == "iaf_psc_delta" else 150.0
    for weight, times in ((size, range(3, 300, 4)), (-size, range(5, 300, 17))):
        nest.Connect(injector(nest, *times), ours + theirs, syn_spec={"weight": weight})
    meter = nest.Create("multimeter", params={"record_from": ["V_m"]})
    nest.Connect(meter, ours + theirs)
    nest.Simulate(300)
    v, their_v = (meter.events["V_m"][meter.events["senders"] == cell.global_id] for cell in (ours, theirs))
    assert (np.diff(their_v) < -10).sum() > 3
    assert v == approx(their_v, abs=15 * 1e-9)
