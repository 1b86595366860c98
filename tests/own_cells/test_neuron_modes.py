"""Every mechanism gives the same result in each of NEURON's ways of running."""

import subprocess
import sys

import neuron_modes
import numpy as np
import pytest

import pysyn
from pysyn.building.toolchain import model_folder
from pysyn.generating.nmodl import recipes, sources

pytestmark = pytest.mark.neuron
SAME_METHOD = ["2 threads", "second finitialize", "SaveState", "CoreNEURON"]
OTHER_METHOD = ["CVode", "dt change", "integrator change"]


def run(mode, folder):
    subprocess.run([sys.executable, neuron_modes.__file__, mode, folder / "results.npz"], check=True, cwd=folder)
    return dict(np.load(folder / "results.npz"))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return run("plain", tmp_path_factory.mktemp("plain"))


def test_the_model_uses_every_part(plain):
    synapses = [each for each in neuron_modes.subjects().values() if isinstance(each[0], pysyn.Synapse)]
    used = [recipes.lean(synapse, options.get("share", False)) for synapse, options in synapses]
    files = {path for recipe in used for path in sources.composed(recipe).files}
    others = {path.stem for path in (model_folder("mod") / "parts").rglob("*.mod") if path not in files}
    assert others == {"any_waveform", "release_zone", "calcium_pool"}  # Only named mechanisms have these.
    assert all(np.abs(values).max() > 1e-6 for values in plain.values())


@pytest.mark.parametrize("mode", SAME_METHOD + OTHER_METHOD)
def test_mode(mode, plain, tmp_path):
    results = run(mode, tmp_path)
    assert {name[2:] for name in plain if name not in results} == set(neuron_modes.LEFT_OUT.get(mode, ()))
    errors = {name: np.abs(values - plain[name]).max() / np.abs(plain[name]).max() for name, values in results.items()}
    # Another method differs by the fixed step's own error, which reaches a weight only through calcium or the voltage.
    inexact = {name for name in errors if name[0] == "v" or name in ("w enzymes", "w voltage")}
    bounds = {name: 2e-2 if mode in OTHER_METHOD and name in inexact else 1e-9 for name in errors}
    assert {name: error for name, error in errors.items() if not error <= bounds[name]} == {}


def test_jumps_are_refused_for_coreneuron():
    with pytest.raises(pysyn.UnsupportedError, match="CoreNEURON would ignore"):
        pysyn.neuron.load("PsDelta", coreneuron=True)
