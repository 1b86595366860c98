"""Commands on the models that take other input than presynaptic spikes."""

import io
import json

import numpy as np
import pytest

from pysyn.cli import main


def conductance(words, capsys):
    assert main(["run", *words.split()]) == 0
    return np.genfromtxt(io.StringIO(capsys.readouterr().out), delimiter=",", names=True)["g_nS"]


def test_background_noise_needs_no_spikes(capsys):
    assert conductance("Fluctuating --set sigma=0 --t-stop 5", capsys) == pytest.approx(12.1)


def test_a_modulator_makes_the_synapse_learn(capsys):
    pairing = "DopamineSTDP --spikes 10,200 --post-spikes 12 --clamp -65"
    assert conductance(pairing, capsys).max() == pytest.approx(1, abs=1e-3)
    assert conductance(f"{pairing} --modulator-spikes 20", capsys).max() > 1.04


@pytest.mark.exhaustive
@pytest.mark.neuron
@pytest.mark.nest
def test_the_networks_are_reported(tmp_path, capsys):
    assert main(["validate", "network", "--out", str(tmp_path)]) == 0
    assert "network, STDP: spikes on the same steps" in capsys.readouterr().out
    assert [each["verdict"] for each in json.loads((tmp_path / "report.json").read_text())["models"]] == ["pass"] * 2
    assert (tmp_path / "report.html").read_text().count("data:image/png") == 2
