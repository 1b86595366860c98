"""Receptors, release models and rules together, on both simulators against the reference."""

import itertools

import numpy as np
import pytest

import pysyn
from pysyn.models.lookup import find
from pysyn.validation import combinations
from pysyn.validation.comparison import compare

SCHEME = pysyn.Scheme(
    "three",
    ("C", "O", "D"),
    tuple(pysyn.Transition(*step) for step in [("C", "O", 2, "T"), ("O", "C", 0.5), ("O", "D", 0.3), ("D", "C", 0.02)]),
    ("O",),
)
STOCHASTIC_POOL = find("ReleaseSite").replace(stochastic=True)
CLEFT = pysyn.Diffusion(21_500, 0.5, 0.223, 0.02, 10)
OPTIONS = {
    "own scheme": (pysyn.Markov(SCHEME), find("TsodyksMarkram"), find("PairSTDP")),
    "nmda10": (pysyn.Markov("nmda10"), find("Varela"), find("PairSTDP")),
    "decaying transmitter": (pysyn.preset("nmda_brunel_wang"), find("TsodyksMarkram"), find("PairSTDP")),
    "spillover": (pysyn.TwoState(1.1, 0.19, CLEFT), find("Quantal"), None),
    "dead time": (pysyn.TwoState(1.1, 0.19, pysyn.Pulse(dead_time=4.5)), find("Quantal"), find("PairSTDP")),
    "pooled": (pysyn.TwoState(1.1, 0.19, pooled=True), find("TsodyksMarkram"), None),
    "axonal delay": (find("TwoState"), STOCHASTIC_POOL, find("PairSTDP").replace(dendritic_fraction=0.25)),
    "weight reaches 0": (find("TwoState"), None, pysyn.PairSTDP(0.5, 5, w_max=2)),
    "ohmic calcium": (
        pysyn.AmpaNmda(pysyn.Exp(2), pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare(e_ca=40)), 0.7),
        find("TsodyksMarkram"),
        find("CalciumEnzymes"),
    ),
}
CHECKED = combinations.every_pair() | {name: pysyn.Synapse(*parts) for name, parts in OPTIONS.items()}


def test_every_two_parts_meet():
    def pairs(synapses):
        triples = ((synapse.receptor, synapse.release, synapse.plasticity) for synapse in synapses.values())
        return {pair for triple in triples for pair in itertools.combinations(enumerate(triple), 2)}

    assert len(combinations.every_combination()) == 12 * 10 * 13
    assert pairs(combinations.every_pair()) == pairs(combinations.every_combination())


@pytest.mark.exhaustive
@pytest.mark.neuron
@pytest.mark.nest
@pytest.mark.parametrize("name", CHECKED)
def test_a_combination_meets_its_bounds(name):
    outcome = compare(combinations.case_for(CHECKED[name]))
    assert not outcome.not_run
    assert [check for check in outcome.checks if not check.passed] == []
    assert np.ptp(outcome.panel.curves["reference"]) > 0


@pytest.mark.parametrize(
    ("synapse", "reason"),
    [
        (pysyn.Synapse(find("Fluctuating"), find("Varela")), "takes no spikes"),
        (pysyn.Synapse(find("Graded"), plasticity=find("PairSTDP")), "takes no spikes"),
        (pysyn.Synapse(pysyn.TwoState(1, 1, pooled=True), plasticity=find("PairSTDP")), "one state and one weight"),
    ],
)
def test_what_has_no_meaning_is_refused_with_its_reason(synapse, reason):
    with pytest.raises(pysyn.UnsupportedError, match=reason):
        if synapse.receptor.driven_by == "voltage":
            pysyn.simulate_pair(synapse, [pysyn.Cell()] * 2, on="reference", t_stop=5)
        else:
            pysyn.simulate(synapse, [], on="reference", t_stop=5)


def test_two_states_of_one_name_are_both_kept():
    both, receptor_only = (
        pysyn.simulate(pysyn.Synapse(pysyn.Markov("ampa5"), release), [1], on="reference", t_stop=5)
        for release in (find("Hennig"), pysyn.TsodyksMarkram(0.3, 800))
    )
    assert both["D"][0] == pytest.approx([1 - 0.5 * 0.37 * 0.7])
    assert both["receptor_D"] == pytest.approx(receptor_only["D"])
