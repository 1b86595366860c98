"""Exported mod files, compiled by nrnivmodl alone."""

import numpy as np
import pytest
from tools.harness import EXACT, NEURON_VOLTAGE, changed, error, execute, passive_cell, run_python, snippets

import pysyn

pytestmark = pytest.mark.neuron

HEADING = "NEURON without pysyn"
(COMPILE,) = snippets(HEADING, "sh")
(PYTHON,) = snippets(HEADING)
(HOC,) = snippets(HEADING, "hoc")
NO_PYSYN = "import sys\nsys.modules['pysyn'] = None  # Importing it now fails."
SPIKES = [10, 15, 20]
RECEPTOR = pysyn.Exp2(tau_rise=0.5, tau_decay=3.0, e_rev=0.0)
CELL = passive_cell(50, 1e-3, -70)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    execute(folder, "sh", "-ec", COMPILE)
    assert sorted(path.name for path in (folder / "mod").iterdir()) == ["PsExp2.mod", "PsTsodyksMarkram.mod"]
    return folder


def in_python(folder, script):
    return run_python(folder, NO_PYSYN, script, "report(v=v)")["v"]


def in_hoc(folder, script):
    (folder / "script.hoc").write_text(script + 'voltage.printf("sample %.17g\\n")\nquit()\n')
    lines = execute(folder, "nrniv", "-nogui", "script.hoc").splitlines()
    return [float(line.split()[1]) for line in lines if line.startswith("sample ")]


@pytest.mark.parametrize(("run", "script"), [(in_python, PYTHON), (in_hoc, HOC)], ids=["python", "hoc"])
def test_exp2syn_is_replaced_by_renaming_it(project, run, script):
    v = run(project, script)
    assert error(v, run(project, changed(script, "PsExp2", "Exp2Syn")), -70) < EXACT
    expected = pysyn.simulate(pysyn.Synapse(RECEPTOR, weight=10.0), SPIKES, on="reference", t_stop=50, cell=CELL)
    assert error(v, expected.v, -70) < NEURON_VOLTAGE


def test_a_mechanism_made_of_included_files_stands_alone(project):
    script = changed(PYTHON, "h.PsExp2(soma(0.5))", "h.PsTsodyksMarkram(soma(0.5))\nsynapse.U = 0.3")
    found = run_python(project, NO_PYSYN, script, "report(v=v, tau_rec=synapse.tau_rec, tau_facil=synapse.tau_facil)")
    release = pysyn.TsodyksMarkram(U=0.3, tau_rec=found["tau_rec"], tau_facil=found["tau_facil"])
    synapse = pysyn.Synapse(RECEPTOR, release=release, weight=10.0)
    expected = pysyn.simulate(synapse, SPIKES, on="reference", t_stop=50, cell=CELL)
    assert error(found["v"], expected.v, -70) < NEURON_VOLTAGE


BESIDE = """
from pathlib import Path
from neuron import h

compiled = [name for name in ("PsAlpha", "PsExp2", "PsTsodyksMarkram") if h.name_declared(name)]
import pysyn

stimulus = h.NetStim()
stimulus.start, stimulus.interval, stimulus.number = 10, 5, 3
somata, traces = [], []
for path in sorted(Path().glob("synapse*.json")):
    somata.append(h.Section())
    made = pysyn.neuron.connect(stimulus, somata[-1], pysyn.Synapse.load(path))
    traces.append(h.Vector().record(made.synapses[0]._ref_g))
h.load_file("stdrun.hoc")
h.finitialize(-70)
h.continuerun(50)
report(compiled=compiled, g=traces)
"""


def assert_connect_gives_the_reference(folder, synapses, compiled):
    for index, synapse in enumerate(synapses):
        synapse.save(folder / f"synapse{index}.json")
    found = run_python(folder, BESIDE)
    assert found["compiled"] == compiled
    for g, synapse in zip(found["g"], synapses, strict=True):
        expected = pysyn.simulate(synapse, SPIKES, on="reference", t_stop=50, clamp=-70).g
        # NEURON records a conductance one step late.
        assert error(1000 * np.array(g[1:]), expected[:-1]) < EXACT, synapse


def test_connect_beside_the_compiled_copy(project):
    synapses = [
        # The values of the first are those of the shipped file, which the export has replaced with others.
        pysyn.Synapse(pysyn.Exp2(tau_rise=0.1, tau_decay=10.0)),
        pysyn.Synapse(RECEPTOR, release=pysyn.TsodyksMarkram(U=0.3, tau_rec=100.0)),
        pysyn.Synapse(pysyn.Alpha(tau=2.0)),
    ]
    assert_connect_gives_the_reference(project, synapses, ["PsExp2", "PsTsodyksMarkram"])


def test_connect_does_not_inherit_exported_values(tmp_path):
    release = pysyn.TsodyksMarkram(U=0.3, tau_rec=100.0)
    mixed = pysyn.AmpaNmda(RECEPTOR, pysyn.NMDA(tau_rise=2.0, tau_decay=26.0), nmda_ratio=0.5)
    pysyn.Synapse(mixed, release=release).save(tmp_path / "mixed.json")
    execute(tmp_path, "sh", "-ec", changed(COMPILE, "Exp2 TsodyksMarkram", "mixed.json"))
    assert_connect_gives_the_reference(tmp_path, [pysyn.Synapse(RECEPTOR, release=release)], ["PsTsodyksMarkram"])
