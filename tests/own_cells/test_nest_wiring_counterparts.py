"""With `ignore_zero_lag`, a rule can replace its counterpart in NEST without changing a recurrent network."""

import numpy as np
import pytest
from pytest import approx

import pysyn

pytestmark = pytest.mark.nest
CURRENT = pysyn.Exp(2, current_based=True)
TAUS = {"tau_plus": 15.0, "tau_minus": 20.0}
STDP = {"lambda": 0.02, "alpha": 1.1, "tau_plus": 15.0, "Wmax": 80.0}
ADDITIVE = STDP | {"mu_plus": 0.0, "mu_minus": 0.0}
COUNTERPARTS = {
    "multiplicative": ("stdp_synapse", STDP, pysyn.WeightDependentSTDP(0.02, 1.1, 1, 1, **TAUS, w_max=80)),
    "additive": ("stdp_synapse", ADDITIVE, pysyn.PairSTDP(1.6, 1.76, **TAUS, w_max=80)),
    "nearest": ("stdp_nn_symm_synapse", ADDITIVE, pysyn.PairSTDP(1.6, 1.76, **TAUS, w_max=80, pairing="nearest")),
    "power law": (
        "stdp_pl_synapse_hom",
        {"lambda": 0.1, "alpha": 0.1, "mu": 0.4, "tau_plus": 15.0},
        pysyn.PowerLawSTDP(0.1, 0.1, 0.4, **TAUS, w_max=1e6),
    ),
    "triplet": (
        "stdp_triplet_synapse",
        {"Aplus": 0.5, "Aplus_triplet": 0.2, "Aminus": 0.7, "Aminus_triplet": 0.1, "tau_plus": 15.0, "Wmax": 80.0},
        pysyn.TripletSTDP(0.5, 0.2, 0.7, 0.1, **TAUS, tau_x=101, tau_y=110, w_max=80),
    ),
    "inhibitory": (
        "vogels_sprekeler_synapse",
        {"eta": 0.5, "alpha": 1.2, "tau": 20.0, "Wmax": 80.0},
        pysyn.InhibitorySTDP(0.5, 1.2, 20, w_max=80),
    ),
    "dopamine": (
        "stdp_dopamine_synapse",
        {"A_plus": 0.1, "A_minus": 0.15, "tau_plus": 15.0, "tau_c": 100.0, "tau_n": 50.0, "Wmax": 80.0},
        pysyn.DopamineSTDP(0.1, 0.15, **TAUS, tau_c=100, tau_n=50, w_max=80),
    ),
}


def run(nest, model, settings, rule=None):
    """The spikes, and the weight that each spike delivered, under NEST's model or else under the rule."""
    nest.ResetKernel()
    nest.resolution = 0.5  # A coarse grid makes lags of 0 common.
    cells = nest.Create("iaf_psc_exp", 20)
    spikes, weights = nest.Create("spike_recorder"), nest.Create("weight_recorder")
    nest.Connect(cells, spikes)
    options = {}
    if "dopamine" in model:
        options["modulator"] = nest.Create("volume_transmitter")
        settings = settings | {"volume_transmitter": options["modulator"]}
        nest.Connect(cells[-1], options["modulator"])
    # NEST's dopamine rule runs on to the end of each minimum delay before it gets the spikes of that time. It then goes
    # back, and counts the postsynaptic spikes in between twice. That cannot happen if the minimum delay is one step.
    delays = np.random.default_rng(1).integers(1 if "dopamine" in model else 2, 6, (20, 20)) / 2
    if rule:
        synapse = pysyn.Synapse(CURRENT, plasticity=rule, weight=20)
        ours = pysyn.nest.connect(cells, cells, synapse, delay=delays, **options)
        nest.SetDefaults(ours[0].synapse_model, {"weight_recorder": weights})
    else:
        nest.SetDefaults(model, settings | {"weight_recorder": weights})
        nest.Connect(cells, cells, syn_spec={"synapse_model": model, "weight": 20.0, "delay": delays})
    nest.Simulate(600)  # NEST's nearest-neighbour rule assumes a presynaptic spike at time 0, and must forget it.
    cells.I_e = np.linspace(380, 480, 20)
    nest.Simulate(1000)
    logged = weights.events
    order = np.lexsort((logged["targets"], logged["senders"], logged["times"]))
    return list(zip(spikes.events["senders"], spikes.events["times"], strict=True)), logged["weights"][order]


@pytest.mark.parametrize("name", COUNTERPARTS)
def test_a_recurrent_network_has_the_same_spikes_and_weights(nest, name):
    model, settings, rule = COUNTERPARTS[name]
    expected_spikes, expected_weights = run(nest, model, settings)
    spikes, weights = run(nest, model, settings, rule.replace(ignore_zero_lag=True))
    assert len(spikes) > 500 and np.ptp(weights) > 2
    assert spikes == expected_spikes
    assert weights == approx(expected_weights, abs=1e-9)


def test_without_the_option_that_network_ends_differently(nest):
    assert run(nest, *COUNTERPARTS["multiplicative"])[0] != run(nest, *COUNTERPARTS["multiplicative"][:2])[0]
