"""A NetPyNE network with pysyn's mechanisms."""

import dataclasses

import numpy as np
import pytest
from tools.harness import (
    AMPA,
    EXACT,
    JUNCTION_VOLTAGE,
    NEURON_VOLTAGE,
    assert_binomial,
    changed,
    error,
    passive_cell,
    require,
    run_python,
    snippets,
)

import pysyn
from pysyn.neuron import netpyne_params

pytestmark = pytest.mark.neuron

(NETWORK,) = snippets("NetPyNE")
CELL = passive_cell(50, 1e-4, -65)
SPIKES = np.arange(10, 200, 20)
RECORDERS = """
from neuron import h

made = {label: [c["hObj"] for cell in sim.net.cells for c in cell.conns if c["synMech"] == label] for label in models}
arrivals = h.Vector(range(12, int(config.duration), 20))
released = [h.Vector().record(netcon._ref_weight[1], arrivals) for netcon in made["quantal"]]
g = h.Vector().record(made["depressing"][0].syn()._ref_g)
i_gap = [h.Vector().record(side._ref_i) for side in made["gap"]]
sim.simulate()
gids = {label: population.cellGids for label, population in sim.net.pops.items()}
spikes = list(zip(sim.simData["spkt"], sim.simData["spkid"]))
report(
    g=g, released=released, i_gap=i_gap, weight=made["learning"][0].weight[0],
    v={label: [sim.simData["v"][f"cell_{gid}"] for gid in gids[label]] for label in "abcd"},
    spikes={label: [time for time, gid in spikes if gid in gids[label]] for label in gids},
)
"""


def run(folder, script):
    require("netpyne")
    return run_python(folder, changed(script, "sim.simulate()", RECORDERS))


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    return run(tmp_path_factory.mktemp("netpyne"), NETWORK)


def test_depression(network):
    synapse = pysyn.Synapse(AMPA, release=pysyn.TsodyksMarkram(U=0.5, tau_rec=800.0), weight=2.0)
    expected = pysyn.simulate(synapse, SPIKES, on="reference", t_stop=200, cell=CELL)
    # NEURON records a conductance one step late.
    assert error(1000 * np.array(network["g"][1:]), expected.g[:-1]) < EXACT
    (v,) = network["v"]["a"]
    assert error(v, expected.v[: len(v)], -65) < NEURON_VOLTAGE


def test_each_quantum_reaches_the_membrane(network):
    for released, v in zip(network["released"], network["v"]["b"], strict=True):
        quanta = np.repeat(SPIKES, np.array(released, int))
        expected = pysyn.simulate(pysyn.Synapse(AMPA), quanta, on="reference", t_stop=200, cell=CELL)
        assert error(v, expected.v[: len(v)], -65) < NEURON_VOLTAGE


@pytest.mark.exhaustive
def test_release_is_binomial_and_follows_the_seed(network, tmp_path):
    script = changed(NETWORK, '"duration": 200', '"duration": 4000')
    script = changed(script, "sim.create(", 'net.synMechParams["quantal"]["seed"] = 1\nsim.create(')
    released = np.array(run(tmp_path, changed(script, '"recordStep": 0.025', '"recordStep": 100'))["released"])
    assert released.shape == (20, 200)
    assert_binomial(released, 5, 0.3)
    assert released[:, : len(SPIKES)].tolist() != network["released"]


def test_a_network_that_is_created_again_repeats_its_run(network, tmp_path):
    create = "sim.create(net, config)\n"
    twice = f"{create}netpyne_learning(sim, models)\nsim.runSim()\n{create}netpyne_learning(sim, models)\n"
    rebuilt = run(tmp_path, changed(NETWORK, create, twice))  # The second call on one network must add nothing.
    assert rebuilt["released"] == network["released"] and rebuilt["weight"] == network["weight"]


@pytest.mark.exhaustive
def test_a_weight_in_the_wrong_unit_is_refused(tmp_path):
    with pytest.raises(AssertionError, match=r"weight 2, but its rule allows 0 to 0\.004"):
        run(tmp_path, changed(NETWORK, '"c", 0.002', '"c", 2'))


def test_learning(network):
    post = np.round(np.array(network["spikes"]["c"]) / 0.025) * 0.025
    synapse = pysyn.Synapse(AMPA, plasticity=pysyn.PairSTDP(a_plus=0.05, a_minus=0.03, w_max=4.0), weight=2.0)
    # The mechanism lags the rule by the dendritic delay.
    expected = pysyn.simulate(synapse, SPIKES, post_spikes=post[post < 199], on="reference", t_stop=199, clamp=-65)
    assert len(post) > 5
    assert expected.final_weight != 2
    assert error(1000 * network["weight"], expected.final_weight) < EXACT


def test_the_junction_between_spiking_cells_keeps_the_weight_of_its_rule(network):
    difference = np.subtract(*network["v"]["c"], *network["v"]["d"])
    current = 1000 * np.array(network["i_gap"])[:, 1 : len(difference)]
    assert error(current, [3 * difference[:-1], -3 * difference[:-1]]) < EXACT


def test_an_entry_leaves_nothing_to_the_defaults_of_an_exported_copy():
    entry = netpyne_params(pysyn.Synapse(AMPA, release=pysyn.TsodyksMarkram(U=0.5, tau_rec=800.0)))
    assert (entry["ampa_ratio"], entry["nmda_ratio"], entry["fraction3"]) == (1, 0, 0)


PAIR = """
from netpyne import sim, specs
import pysyn

net = specs.NetParams()
net.synMechParams["link"] = pysyn.neuron.netpyne_params(pysyn.%s.load("link.json"))
net.cellParams["passive"] = {"secs": {"soma": {"geom": {"L": 50, "diam": 50}, "mechs": {"pas": {"g": 1e-4, "e": -65}}}}}
for label in "ab":
    net.popParams[label] = {"cellType": "passive", "numCells": 1}
net.stimSourceParams["step"] = {"type": "IClamp", "del": 0, "dur": 1e9, "amp": 0.2}
net.stimTargetParams["step"] = {"source": "step", "conds": {"pop": "a"}, "sec": "soma", "loc": 0.5}
net.connParams["link"] = {"preConds": {"pop": "a"}, "postConds": {"pop": "b"}, "synMech": "link", "weight": %r}
config = specs.SimConfig({"duration": 50, "dt": 0.025, "recordStep": 0.025, "recordCells": ["all"]})
config.recordTraces["v"] = {"sec": "soma", "loc": 0.5, "var": "v"}
sim.create(net, config)
sim.simulate()
report(v=[sim.simData["v"][f"cell_{gid}"] for gid in (0, 1)])
"""
GRADED = pysyn.Synapse(pysyn.Graded(alpha=0.8, beta=0.3, t_max=1.5, v_half=-50.0, slope=3.0), weight=4.0)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("link", "weight", "equivalent", "bound"),
    [
        (pysyn.GapJunction(g=2.0), 3.0, pysyn.GapJunction(g=6.0), JUNCTION_VOLTAGE),
        (GRADED, 0.004, GRADED, NEURON_VOLTAGE),
    ],
    ids=["junction", "graded"],
)
def test_a_passive_pair(tmp_path, link, weight, equivalent, bound):
    require("netpyne")
    link.save(tmp_path / "link.json")
    found = run_python(tmp_path, PAIR % (type(link).__name__, weight))["v"]
    expected = pysyn.simulate_pair(equivalent, [dataclasses.replace(CELL, i_e=200.0), CELL], on="reference", t_stop=50)
    for v, reference in zip(found, expected.v, strict=True):
        assert error(v, reference[: len(v)], -65) < bound


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (pysyn.RectifyingJunction(g_min=0.0, g_max=1.0, v_half=0.0, slope=5.0), "cannot rectify"),
        (pysyn.Synapse(AMPA, release=pysyn.Quantal(n=2, p=(0.1, 0.5))), "cannot set the array site_"),
        (AMPA, "Synapse"),
    ],
)
def test_what_netpyne_cannot_carry_is_refused(model, reason):
    with pytest.raises(pysyn.InputError, match=reason):
        netpyne_params(model)
