"""PyNN on NEST, with pysyn's neuron and synapses as native types."""

import numpy as np
import pytest
from tools.harness import AMPA, EXACT, NEST_VOLTAGE, changed, error, require, run_python, snippets

import pysyn

pytestmark = pytest.mark.nest

NETWORK, LEARNING = snippets("PyNN")
CELL = pysyn.Cell(c_m=100.0, g_leak=10.0, e_leak=-65.0)
SPIKES = [10, 30, 50]
RESULTS = """
segment = cells.get_data().segments[0]
traces = {signal.name: list(signal.magnitude.T) for signal in segment.analogsignals}
report(**traces, spikes=[train.magnitude for train in segment.spiketrains])
"""


def run(folder, script):
    require("pyNN")
    return run_python(folder, script, RESULTS)


@pytest.mark.parametrize("port", ['"spikes"', "None"], ids=["named port", "guessed port"])
def test_depression(tmp_path, port):
    found = run(tmp_path, changed(NETWORK, '"spikes"', port))
    synapse = pysyn.Synapse(AMPA, release=pysyn.TsodyksMarkram(U=0.4, tau_rec=300.0), weight=2.0)
    expected = pysyn.simulate(synapse, SPIKES, on="reference", t_stop=100, cell=CELL)
    assert len(found["V_m"]) == 3
    for g, v in zip(found["g_syn"], found["V_m"], strict=True):
        assert error(g, expected.g) < EXACT
        assert error(v, expected.v, -65) < NEST_VOLTAGE


def test_learning(tmp_path):
    script = changed(NETWORK, "sim.Projection(", f"{LEARNING}sim.Projection(")
    found = run(
        tmp_path, changed(script, "sim.run(", "cells.set(I_e=[250.0, 300.0, 400.0])\ncells.record('spikes')\nsim.run(")
    )
    rule = pysyn.PairSTDP(a_plus=0.05, a_minus=0.03, tau_minus=25.0, w_max=4.0, pairing="nearest")
    synapse = pysyn.Synapse(AMPA, plasticity=rule, weight=2.0)
    assert len(found["spikes"]) == 3
    for g, post in zip(found["g_syn"], found["spikes"], strict=True):
        expected = pysyn.simulate(synapse, SPIKES, post_spikes=post, on="reference", t_stop=100, clamp=-65)
        assert np.ptp(expected["w"]) > 0
        assert error(g, expected.g) < EXACT
