"""On NEURON 8.2. ci/check_neuron8.sh runs this in an environment of its own, so `make test` does not collect it."""

import gc
import subprocess
import sys
from pathlib import Path

import neuron
import numpy as np
import pytest
from pytest import approx

import pysyn
from pysyn.cli import main
from pysyn.generating.nmodl import sources
from pysyn.models.lookup import find, runnable, runnable_classes
from pysyn.validation.cases import cases_for
from pysyn.validation.comparison import compare

RANDOM = {name: runnable(name) for name in ("Fluctuating", "Quantal", "StochasticTM")} | {
    "VesicleState": pysyn.Synapse(pysyn.Exp(2), find("VesicleState").replace(stochastic=True)),
    "ReleaseSite": pysyn.Synapse(pysyn.Exp(2), find("ReleaseSite").replace(stochastic=True)),
    "CalciumThreshold": pysyn.Synapse(pysyn.Exp(2), plasticity=find("CalciumThreshold").replace(sigma=2)),
    "channels": pysyn.Synapse(pysyn.Markov("ampa9", channels=20)),
}
DEPRESSING = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), release=pysyn.TsodyksMarkram(0.5, 100), weight=2)


def is_random(name):
    return getattr(runnable(name), "is_random", False)


def test_this_is_neuron_8():
    assert neuron.__version__.startswith("8.2.")


def test_all_but_the_random_mechanisms_load(h):
    with pytest.warns(pysyn.PysynWarning, match="needs NEURON 9: .*PsQuantal"):
        pysyn.neuron.load()
    for source in sources.all_shipped():
        assert hasattr(h, source.mechanism) == ("RANDOM rng" not in source.text), source.mechanism


@pytest.mark.parametrize(
    "name", [*(name for name in runnable_classes() if not is_random(name)), "ampa9", "nmda5", "nmda10"]
)
def test_a_model_agrees_with_the_reference(name):
    checks = compare(cases_for(runnable(name), brief=True)[0], ["neuron"]).checks
    assert checks and [check for check in checks if not check.passed] == []


@pytest.mark.parametrize("name", sorted(RANDOM))
def test_a_random_model_is_refused_everywhere(name, h, tmp_path, capsys):
    section, saved, out = h.Section(), tmp_path / "model.json", tmp_path / "out"
    RANDOM[name].save(saved)
    with pytest.raises(pysyn.UnsupportedError, match="needs NEURON 9"):
        pysyn.neuron.connect(None, section(0.5), RANDOM[name])
    with pytest.raises(pysyn.UnsupportedError, match="needs NEURON 9"):
        pysyn.simulate(RANDOM[name], [], on="neuron", t_stop=1)
    for command in (["build"], ["export", "--out", str(out)]):
        assert main([*command, str(saved), "--on", "neuron"]) == 2
        assert "needs NEURON 9" in capsys.readouterr().err
    assert not list(out.glob("*"))


def test_validate_runs_what_it_can(tmp_path, capsys):
    assert main(["validate", "Alpha", "Quantal", "--out", str(tmp_path)]) == 0
    assert "NEURON not run: Ps" in capsys.readouterr().out


def passive(h):
    """100 pF and 10 nS."""
    section = h.Section()
    section.L = section.diam = 100 / np.sqrt(np.pi)
    section.insert("pas")
    section.g_pas, section.e_pas = 1e-4, -65
    return section


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("share", [False, True])
def test_a_sweep_that_rebuilds_its_cells(h, threads, share):
    h.ParallelContext().nthread(threads)
    for _ in range(3):
        first, second, target = passive(h), passive(h), passive(h)
        electrode, train = h.IClamp(first(0.5)), h.NetStim()
        electrode.dur, electrode.amp = 1e9, 0.1
        train.start, train.interval, train.number = 10, 20, 2
        pysyn.neuron.couple(first(0.5), second(0.5), pysyn.GapJunction(5))
        made = pysyn.neuron.connect(train, [target(0.5)] * 2, DEPRESSING, U=[0.5, 0.2], share=share)
        h.finitialize(-65)
        h.continuerun(200)
        assert (first.v + 65, second.v + 65) == approx((7.5, 2.5), abs=1e-6)
        assert [each.weight[1] for each in made.netcons] == approx([0.295317, 0.167251], abs=1e-6)
        del first, second, target, electrode, train, made
        gc.collect()


@pytest.mark.parametrize("cell", ["iaf", "adex", "izhikevich"])
def test_point_cells_fire_and_learn(h, cell):
    cells = pysyn.neuron.create(2, cell=cell, I_e=10 if cell == "izhikevich" else 800)
    rule = pysyn.PairSTDP(0.01, 0, w_max=2)
    made = pysyn.neuron.connect(cells[0], cells[1], pysyn.Synapse(pysyn.Exp(2), plasticity=rule, weight=0.01))
    h.finitialize()
    h.continuerun(200)
    assert pysyn.neuron.get_weights(made)[0] > 0.02


def test_what_is_exported_builds_with_nrnivmodl(tmp_path, capsys):
    assert main(["export", "--on", "neuron", "--out", str(tmp_path / "all")]) == 0
    assert "needs NEURON 9" in capsys.readouterr().err
    assert (tmp_path / "all/PsAmpa9.mod").exists() and not (tmp_path / "all/PsQuantal.mod").exists()
    assert main(["export", "ampa_basket", "Varela", "--on", "neuron", "--out", str(tmp_path / "mod")]) == 0
    subprocess.run([Path(sys.executable).with_name("nrnivmodl"), "mod"], cwd=tmp_path, check=True, capture_output=True)
    script = "from neuron import h; s = h.Section(); print(h.PsExp2(s(0.5)).tau2, h.PsVarela(s(0.5)).f)"
    printed = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True).stdout
    assert printed.split()[-2:] == ["0.77", "0.917"]
