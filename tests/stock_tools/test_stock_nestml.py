"""The NESTML files mean the same under stock NESTML. ci/check_stock_nestml.py runs them all; this is a sample."""

import subprocess
import sys
from pathlib import Path

import pytest

import pysyn
from pysyn.nest import build

pytestmark = [pytest.mark.nest, pytest.mark.exhaustive]
SCRIPT = Path(__file__).parents[2] / "ci" / "check_stock_nestml.py"
THEIRS = Path(sys.prefix, "models")


@pytest.mark.parametrize(
    "models",
    [("ps_two_state_neuron", "ps_voltage_stdp_neuron"), ("ps_pair_stdp_tm_synapse", "ps_stochastic_tm_synapse")],
)
def test_a_stock_build_agrees_with_ours(models):
    finished = subprocess.run([sys.executable, SCRIPT, *models], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr[-3000:]
    assert [line.split(":")[0] for line in finished.stdout.splitlines()] == list(models)


def test_nestmls_dopamine_synapse_builds_and_hears_a_volume_transmitter(nest, monkeypatch):
    monkeypatch.setenv("PYSYN_CXXFLAGS", "-O0")
    neuron, synapse = "iaf_psc_delta_neuron", "neuromodulated_stdp_synapse"
    pysyn.nest.load(THEIRS / "neurons" / f"{neuron}.nestml", THEIRS / "synapses" / f"{synapse}.nestml")
    transmitter, cell = (
        nest.Create("volume_transmitter"),
        nest.Create(f"{neuron}__with_{synapse}", params={"I_e": 500.0}),
    )
    source = nest.Create("spike_train_injector", params={"spike_times": [5.0, 40.0, 90.0]})
    nest.CopyModel(f"{synapse}__with_{neuron}", "modulated", {"volume_transmitter": transmitter})
    nest.Connect(source, cell, syn_spec="modulated")
    nest.Connect(source, transmitter)
    nest.Simulate(100)
    assert nest.GetConnections(source, cell).weight != 1


def test_a_faulty_file_among_good_ones_is_not_left_out(tmp_path):
    good, bad = tmp_path / "good_synapse.nestml", tmp_path / "bad_synapse.nestml"
    text = (THEIRS / "synapses" / "static_synapse.nestml").read_text()
    good.write_text(text.replace("static_synapse", "good_synapse"))
    bad.write_text(text.replace("static_synapse", "bad_synapse").replace("emit_spike(w", "emit_spike(unknown"))
    with pytest.raises(pysyn.BuildError, match="bad_synapse"):
        build.install(build.user_jobs([good, bad]))


def test_a_synapse_names_the_variable_that_its_neuron_lacks():
    with pytest.raises(pysyn.BuildError, match="reads dAP_trace from its neuron, but iaf_psc_exp_neuron has no such"):
        pysyn.nest.load(THEIRS / "neurons/iaf_psc_exp_neuron.nestml", THEIRS / "synapses/stdsp_synapse.nestml")
