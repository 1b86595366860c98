"""Every mechanism gives the same result in each of NEURON's ways of running."""

import functools
import subprocess
import sys

import neuron_modes
import numpy as np
import pytest

import pysyn
from pysyn.building.toolchain import model_folder
from pysyn.generating.nmodl import recipes, sources

pytestmark = pytest.mark.neuron
OFF, CVODE = "off the grid", "CVode"


def case(way, *setting, quick=False):
    marks = () if quick else pytest.mark.exhaustive
    return pytest.param(way, setting, id=", ".join((way, *setting)), marks=marks)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    @functools.cache
    def results_of(*ways):
        folder = tmp_path_factory.mktemp("ways")
        subprocess.run([sys.executable, neuron_modes.__file__, folder / "results.npz", *ways], check=True, cwd=folder)
        return dict(np.load(folder / "results.npz"))

    return results_of


def errors_of(way, setting, run):
    expected, results = run(*setting), run(way, *setting)
    assert {name[2:] for name in expected if name not in results} <= neuron_modes.left_out([way])
    return {
        name: np.abs(values - expected[name]).max() / np.abs(expected[name]).max() for name, values in results.items()
    }


def test_the_model_uses_every_part(run):
    synapses = [entry for entry in neuron_modes.subjects().values() if isinstance(entry[0], pysyn.Synapse)]
    used = [recipes.lean(synapse, options.get("share", False)) for synapse, options in synapses]
    files = {path for recipe in used for path in sources.composed(recipe).files}
    others = {path.stem for path in (model_folder("mod") / "parts").rglob("*.mod") if path not in files}
    assert others == {"any_waveform", "release_zone", "calcium_pool"}  # Only named mechanisms have these.
    assert all(np.abs(values).max() > 1e-6 for values in run(OFF).values())


@pytest.mark.parametrize(
    ("way", "setting"),
    [
        *(case(way, OFF, quick=True) for way in ("2 threads", "SaveState", "BBSaveState")),
        *(case(way, OFF) for way in ("recording", "in pieces", "second finitialize", "CoreNEURON")),
        *(case(way) for way in ("recording", "in pieces", "2 threads", "SaveState", "BBSaveState", "CoreNEURON")),
    ],
)
def test_a_fixed_step_gives_the_same_result(way, setting, run):
    assert {name: error for name, error in errors_of(way, setting, run).items() if not error <= 1e-9} == {}


@pytest.mark.parametrize(
    ("way", "setting"),
    [
        case("recording", CVODE, quick=True),
        *(case(way, CVODE) for way in ("in pieces", "SaveState", "2 threads")),
        *(case(way, CVODE, OFF) for way in ("recording", "in pieces", "SaveState")),
    ],
)
def test_cvode_gives_the_same_result(way, setting, run):
    """To its own tolerance, where it has to start afresh at other times."""
    errors = errors_of(way, setting, run)
    assert {name: error for name, error in errors.items() if not error <= (1e-3 if is_integrated(name) else 1e-9)} == {}


def is_integrated(name):
    """An integrator's error reaches a weight only through calcium or the voltage."""
    return name[0] == "v" or name in ("w enzymes", "w voltage")


@pytest.mark.parametrize(("way", "setting"), [case(CVODE, quick=True), case("dt change"), case("integrator change")])
def test_another_method_differs_only_by_the_error_of_a_fixed_step(way, setting, run):
    errors = errors_of(way, setting, run)
    errors.pop("v noise", None)  # It is drawn at other times.
    assert {name: error for name, error in errors.items() if not error <= (2e-2 if is_integrated(name) else 1e-9)} == {}


def test_jumps_are_refused_for_coreneuron():
    with pytest.raises(pysyn.UnsupportedError, match="CoreNEURON would ignore"):
        pysyn.neuron.load("PsDelta", coreneuron=True)
