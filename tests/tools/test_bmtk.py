"""A SONATA network in BMTK's BioNet, with pysyn's synapses through a registered loader."""

import json

import numpy as np
import pytest
from tools.harness import (
    AMPA,
    EXACT,
    NEURON_VOLTAGE,
    assert_binomial,
    error,
    passive_cell,
    require,
    run_python,
    snippets,
)

import pysyn
from pysyn.neuron import bmtk_loader

pytestmark = pytest.mark.neuron

BUILD, RUN = snippets("BMTK")
CELL = passive_cell(50, 1e-4, -65)
T_STOP = 1000
CONFIG = {
    "target_simulator": "NEURON",
    "run": {"tstop": T_STOP, "dt": 0.025, "dL": 100, "spike_threshold": 0, "nsteps_block": 10000},
    "conditions": {"celsius": 6.3, "v_init": -65},
    "components": {"synaptic_models_dir": "synapses"},
    "output": {"output_dir": "output", "log_file": "log.txt", "spikes_file": "spikes.h5"},
    "inputs": {
        "step": {
            "input_type": "current_clamp", "module": "IClamp", "node_set": [0],
            "amp": 1.0, "delay": 0.0, "duration": T_STOP,
        },
    },
    "reports": {"v": {"module": "membrane_report", "cells": [1, 2, 3], "variable_name": "v", "sections": "soma"}},
    "networks": {
        "nodes": [{"nodes_file": "network/cortex_nodes.h5", "node_types_file": "network/cortex_node_types.csv"}],
        "edges": [
            {"edges_file": "network/cortex_cortex_edges.h5", "edge_types_file": "network/cortex_cortex_edge_types.csv"}
        ],
    },
}  # fmt: skip
CELLS = """
from bmtk.simulator import bionet
from neuron import h

traces = {}

class Cell:
    def __init__(self, node, template, params):
        soma = h.Section(name=f"soma{node.node_id}")
        soma.L = soma.diam = 50
        if template == "input":
            soma.insert("hh")
        else:
            soma.insert("pas")
            soma.g_pas, soma.e_pas = 1e-4, -65
        self.soma = self.all = [soma]

bionet.cell_model(directive="python", model_type="biophysical")(Cell)

# Record the synapses too, once BioNet has made them.
def record():
    for netcon in h.List("NetCon"):
        if netcon.syn() and netcon.syn().hname() not in traces:
            variable = netcon._ref_weight[1] if "Quantal" in netcon.syn().hname() else netcon.syn()._ref_g
            traces[netcon.syn().hname()] = netcon.postseg().sec.name(), h.Vector().record(variable)

handler = h.FInitializeHandler(3, record)
"""
RESULTS = """
import h5py
import numpy as np

with h5py.File("output/spikes.h5") as file:
    spikes = np.sort(file["spikes/cortex/timestamps"][:])
with h5py.File("output/v.h5") as file:
    v = file["report/cortex/data"][:].T[np.argsort(file["report/cortex/mapping/node_ids"][:])]
traces = dict(traces.values())
samples = np.round((spikes[spikes < h.tstop - 2] + 1.5) / h.dt).astype(int)
released = [traces[f"soma{node}"].as_numpy()[samples] for node in range(2, 22)]
report(spikes=spikes, v=list(v), g=traces["soma1"], released=released)
"""


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    require("bmtk")
    folder = tmp_path_factory.mktemp("bmtk")
    (folder / "synapses").mkdir()
    (folder / "config.json").write_text(json.dumps(CONFIG))
    run_python(folder, BUILD, "report()")
    found = run_python(folder, CELLS, RUN, RESULTS)
    assert len(found["spikes"]) > 50
    return found | {"spikes": np.round(np.array(found["spikes"]) / 0.025) * 0.025}


def test_depression(network):
    synapse = pysyn.Synapse(AMPA, release=pysyn.TsodyksMarkram(U=0.4, tau_rec=300.0), weight=2.0)
    expected = pysyn.simulate(synapse, network["spikes"], on="reference", t_stop=T_STOP, cell=CELL)
    # NEURON records a conductance one step late, and BioNet's report starts after the first step.
    assert error(1000 * np.array(network["g"][1:]), expected.g[:-1]) < EXACT
    assert error(network["v"][0], expected.v[1:], -65) < NEURON_VOLTAGE


def test_quantal_release(network):
    assert_binomial(network["released"], 5, 0.3)
    for released, v in zip(network["released"], network["v"][1:], strict=False):
        quanta = np.repeat(network["spikes"][: len(released)], np.array(released, int))
        expected = pysyn.simulate(pysyn.Synapse(AMPA, weight=2.0), quanta, on="reference", t_stop=T_STOP - 2, cell=CELL)
        assert error(v[: len(expected.v) - 1], expected.v[1:], -65) < NEURON_VOLTAGE


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (pysyn.Synapse(AMPA, plasticity=pysyn.PairSTDP(a_plus=0.1, a_minus=0.1, w_max=2.0)), "PairSTDP needs more"),
        (pysyn.Synapse(pysyn.Graded(alpha=1.0, beta=0.2, t_max=1.0, v_half=-45.0, slope=5.0)), "Graded needs more"),
        (pysyn.GapJunction(g=1.0), "Synapse"),
    ],
)
def test_what_bionet_cannot_carry_is_refused(tmp_path, model, reason):
    model.save(tmp_path / "model.json")
    with pytest.raises(pysyn.InputError, match=reason):
        bmtk_loader(json.loads((tmp_path / "model.json").read_text()), 0.5, None)


@pytest.mark.parametrize("params", [{"erev": 0.0, "tau1": 1.0, "tau2": 3.0}, None])
def test_other_dynamics_params_are_refused(params):
    with pytest.raises(pysyn.InputError, match="bmtk_loader: dynamics_params"):
        bmtk_loader(params, 0.5, None)
