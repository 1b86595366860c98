"""Every mechanism gives the same result in each of NEURON's ways of running."""

import subprocess
import sys

import neuron_modes
import numpy as np
import pytest

from pysyn.neuron import sources

pytestmark = pytest.mark.neuron
SAME_METHOD = ["2 threads", "second finitialize", "SaveState", "CoreNEURON"]
OTHER_METHOD = ["CVode", "dt change", "integrator change"]


def run(mode, folder):
    subprocess.run([sys.executable, neuron_modes.__file__, mode, folder / "results.npz"], check=True, cwd=folder)
    return dict(np.load(folder / "results.npz"))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return run("plain", tmp_path_factory.mktemp("plain"))


def test_the_model_uses_every_mechanism(plain):
    assert {*neuron_modes.subjects(), "PsCalciumPool"} >= set(sources.shipped_names())
    assert all(np.abs(values).max() > 1e-6 for values in plain.values())


@pytest.mark.parametrize("mode", SAME_METHOD + OTHER_METHOD)
def test_mode(mode, plain, tmp_path):
    results = run(mode, tmp_path)
    assert {name for name in plain if name not in results} <= {f"{kind} Markov, 50 channels" for kind in "vw"}
    errors = {name: np.abs(values - plain[name]).max() / np.abs(plain[name]).max() for name, values in results.items()}
    # Another method differs by the fixed step's own error, which reaches a weight only through calcium.
    bounds = {
        name: 1e-9 if mode in SAME_METHOD or (name[0] == "w" and "Enzymes" not in name) else 2e-2 for name in errors
    }
    assert {name: error for name, error in errors.items() if not error <= bounds[name]} == {}
