"""A presynaptic and a postsynaptic spike that meet at the synapse."""

import pytest
from pytest import approx

import pysyn
from pysyn.models.lookup import find

RULES = ["PairSTDP", "TripletSTDP", "InhibitorySTDP", "WeightDependentSTDP", "PowerLawSTDP", "DopamineSTDP"]


def final_weight(rule, on, post):
    synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), plasticity=rule, delay=1)
    modulator = [15] if synapse.reads("modulator") else []
    # The synapse sees a postsynaptic spike one delay late.
    return pysyn.simulate(
        synapse, [10], post_spikes=post, modulator_spikes=modulator, on=on, t_stop=40, dt=0.1, clamp=-65
    ).final_weight


@pytest.mark.parametrize("name", RULES)
def test_the_pair_potentiates_unless_it_is_ignored(name, on):
    rule = find(name).replace(a2_plus=0.01) if name == "TripletSTDP" else find(name)
    unpaired = final_weight(rule, on, post=[])
    assert final_weight(rule, on, post=[9]) > unpaired + 1e-5
    assert final_weight(rule.replace(ignore_zero_lag=True), on, post=[9]) == approx(unpaired, abs=1e-13)
