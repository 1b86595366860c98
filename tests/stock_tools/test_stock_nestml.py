"""The NESTML files are valid for stock NESTML, and mean the same under its own templates."""

import json
import subprocess
import sys

import numpy as np
import pytest

import pysyn
from pysyn.nest import sources
from pysyn.toolchain import model_folder

pytestmark = pytest.mark.nest
FOLDER = model_folder("nestml_models")

CHECK = """
import sys
from pynestml.frontend.pynestml_frontend import generate_target
from pysyn.nest.translate import _speed_up_lexer
_speed_up_lexer()
generate_target(sys.argv[1], "NONE", target_path="out", logging_level="ERROR")
"""

# Runs in a process of its own, since the stock build has the same model names as pysyn's.
RUN = """
import json, sys
import nest, pysyn
files, neuron, settings, model, own, post = json.loads(sys.argv[1])
nest.verbosity = nest.VerbosityLevel.ERROR
pysyn.nest.load(*files)
nest.SetDefaults(model, own)
cell = nest.Create(neuron, params={"clamped": True, "V_m": -40.0, **settings})
ports = cell.receptor_types
source = nest.Create("spike_train_injector", params={"spike_times": [2.0, 9.0, 9.5, 20.0, 41.0]})
nest.Connect(source, cell, syn_spec={"receptor_type": min(ports.values()), "synapse_model": model})
teacher = nest.Create("spike_train_injector", params={"spike_times": [time - 1 for time in post]})
nest.Connect(teacher, cell, syn_spec={"receptor_type": ports["TEACHER"]})
meter = nest.Create("multimeter", params={"record_from": ["I_syn"], "interval": 0.1})
nest.Connect(meter, cell)
nest.Simulate(51)
print(json.dumps(list(meter.events["I_syn"])))
"""


@pytest.mark.parametrize("folder", ["neurons", "synapses"])
def test_every_file_passes_nestmls_own_checks(folder, tmp_path):
    finished = subprocess.run(
        [sys.executable, "-c", CHECK, FOLDER / folder], cwd=tmp_path, capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stdout[-3000:] + finished.stderr[-3000:]


@pytest.mark.parametrize(
    ("synapse", "bound"),
    [
        (pysyn.Synapse(pysyn.Exp2(0.5, 5), pysyn.TsodyksMarkram(0.3, 100, 50, 3)), 1e-9),
        (pysyn.Synapse(pysyn.Exp(2), plasticity=pysyn.PairSTDP(0.1, 0.05, w_max=2)), 1e-9),
        (pysyn.Synapse(pysyn.Markov("ampa5")), 1e-6),
    ],
    ids=["release", "learning", "markov"],
)
def test_a_stock_build_agrees_with_the_reference(synapse, bound, tmp_path):
    names = [source.model for source in sources.sources_for(synapse)]
    files = [str(next(FOLDER.glob(f"*/{name}.nestml"))) for name in names]
    neuron, model, post = names[0], sources.synapse_model(synapse), [5.0, 15.0, 30.0]
    if synapse.plasticity:
        neuron, model = f"{neuron}__with_{model}", f"{model}__with_{neuron}"
    settings = sources.connection_settings(synapse)
    job = [files, neuron, sources.cell_settings(synapse), model, settings, post]
    finished = subprocess.run(
        [sys.executable, "-c", RUN, json.dumps(job)], cwd=tmp_path, capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stderr[-3000:]
    spikes = [2, 9, 9.5, 20, 41]
    expected = pysyn.simulate(synapse, spikes, post_spikes=post, on="reference", t_stop=50, dt=0.1, clamp=-40).i[1:]
    assert json.loads(finished.stdout.splitlines()[-1]) == pytest.approx(expected, abs=bound * np.abs(expected).max())
    assert not list(tmp_path.iterdir())
