"""A small fault in a model file is caught."""

import json
import shutil

import pytest

from pysyn.building.toolchain import model_folder
from pysyn.cli import main

# Both a generated file and a part take effect when they are edited.
FAULTS = [
    ("neuron", "Exp2", "mod/PsExp2.mod", "exp(-decay_rate*dt)", "exp(-1.01*decay_rate*dt)", "g"),
    ("neuron", "ampa5", "mod/PsAmpa5.mod", "k_C2_O = 100.0", "k_C2_O = 101.0", "g"),
    ("nest", "nmda_destexhe", "nestml_models/neurons/ps_two_state_neuron.nestml", "3.57", "3.6057", "g"),
    ("neuron", "Quantal", "mod/parts/quantal.mod", "binomial(n, p)", "binomial(n, 1.05*p)", "mean release"),
    ("neuron", "StochasticTM", "mod/PsStochasticTM.mod", "- t)/tau_rec", "- t)*1.05/tau_rec", "mean release"),
    ("neuron", "Fluctuating", "mod/parts/fluctuating.mod", "sigma*", "1.05*sigma*", "mean square step"),
    ("nest", "Quantal", "nestml_models/synapses/ps_quantal_synapse.nestml", "] : p)", "] : 0.95 * p)", "mean release"),
    ("nest", "ReleaseSite", "nestml_models/parts/release_site.nestml", ": k_n * s", ": 1.05 * k_n * s", "mean release"),
]


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("on", "model", "file", "right", "wrong", "quantity"),
    [pytest.param(*fault, marks=getattr(pytest.mark, fault[0]), id=f"{fault[0]}-{fault[1]}") for fault in FAULTS],
)
def test_a_changed_constant_is_caught(on, model, file, right, wrong, quantity, tmp_path, monkeypatch, capsys):
    for folder in ("mod", "nestml_models"):
        shutil.copytree(model_folder(folder), tmp_path / folder)
    text = (tmp_path / file).read_text()
    assert right in text
    (tmp_path / file).write_text(text.replace(right, wrong))
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path))

    assert main(["validate", model, "--on", on, "--out", str(tmp_path / "report")]) == 1
    assert f"MISS {model}" in capsys.readouterr().out
    report = json.loads((tmp_path / "report" / "report.json").read_text())
    missed = {
        check["quantity"]
        for each in report["models"]
        for case in each["cases"]
        for check in case["checks"]
        if not check["passed"]
    }
    assert quantity in missed
    assert report["passed"] is False
    assert "miss their bounds" in (tmp_path / "report" / "report.html").read_text()
