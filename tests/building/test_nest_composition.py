"""Edited files, users' own cells, and the mistakes that a part can have."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from nest_devices import injector, meter
from pytest import approx

import pysyn
from pysyn.building.toolchain import model_folder
from pysyn.generating.nestml import sources
from pysyn.nest import build

pytestmark = pytest.mark.nest
RELEASED = Path(__file__).parent / "samples"
THEIRS = Path(sys.prefix, "models", "neurons")
RULE = pysyn.PairSTDP(0.1, 0.1, w_max=2)


@pytest.fixture(params=["today's", "0.1.0", "0.2.0"])
def edit(request, tmp_path, monkeypatch):
    """Changes a file in a copy of the models, which PYSYN_MODELS then names."""
    folder = tmp_path / "nestml_models"
    is_today = request.param == "today's"
    shutil.copytree(model_folder("nestml_models") if is_today else RELEASED / request.param / "nestml_models", folder)
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path))

    def change(file, old, new):
        if not (folder / file).exists():
            pytest.skip("0.1.0 had no parts")
        text = (folder / file).read_text()
        assert old in text
        (folder / file).write_text(text.replace(old, new))

    return change


def peak(nest, synapse):
    cell = pysyn.nest.create(1, {"exc": synapse}, clamped=True)
    pysyn.nest.connect(injector(nest, 1), cell, synapse)
    device = meter(nest, cell, "g_exc")
    nest.Simulate(10)
    return device.events["g_exc"].max()


def test_a_copy_that_is_not_edited_changes_nothing(edit, monkeypatch):
    copied = sources.all_shipped()
    monkeypatch.delenv("PYSYN_MODELS")
    assert copied == sources.all_shipped()


def test_an_edited_receptor_and_cell_take_effect(nest, edit):
    edit("neurons/ps_exp_neuron.nestml", "spikes * (1 s) * (1 nS)", "spikes * (1 s) * (3 nS)")
    edit("neurons/ps_iaf_neuron.nestml", "C_m pF = 250 pF", "C_m pF = 0.125 nF")
    assert "(3 nS)" in sources.shipped("ps_exp_neuron").text
    with pytest.warns(pysyn.PysynWarning, match=r"ps_iaf_neuron.nestml, line \d+, 'C_m pF = 0.125 nF.*1000 times"):
        assert peak(nest, pysyn.Synapse(pysyn.Exp(2), plasticity=pysyn.CalciumEnzymes(0, 0, w_max=2))) == approx(3)
    assert nest.NodeCollection([1]).C_m == 125


def test_an_edited_kinetic_receptor_takes_effect(nest, edit):
    edit("neurons/ps_two_state_neuron.nestml", "opening real = alpha", "opening real = 2 * alpha")
    assert peak(nest, pysyn.Synapse(pysyn.TwoState(0.5, 0.2))) == approx(-np.expm1(-1.2) / 1.2)


def test_an_edited_release_model_takes_effect_beside_a_rule(nest, edit):
    edit("synapses/ps_varela_synapse.nestml", "released = F * D1", "released = 0.25 * F * D1")
    assert peak(nest, pysyn.Synapse(pysyn.Exp(2), pysyn.Varela(), RULE)) == approx(0.25)


def test_an_edited_part_reaches_the_named_file(edit):
    edit("parts/two_decays.nestml", "tau_decay ms = 5 ms", "tau_decay ms = 7 ms")
    assert "tau_decay ms = 7 ms" in sources.shipped("ps_exp2_neuron").text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("on_spike:", "on_spkie:", "'on_spkie', which is no hook here; there are .*on_spike"),
        ("part varela:", "", r"varela.nestml, line \d+, 'parameters:': expected one line"),
    ],
)
def test_a_faulty_part_is_refused(edit, old, new, words):
    edit("parts/varela.nestml", old, new)
    with pytest.raises(pysyn.InputError, match=words):
        sources.shipped("ps_varela_synapse")


@pytest.mark.parametrize("edit", ["0.2.0"], indirect=True)
def test_an_option_that_an_edited_older_file_has_no_place_for_is_refused(edit):
    edit("parts/pair_stdp.nestml", "a_plus real = 0.01", "a_plus real = 0.02")
    edit("neurons/ps_exp_neuron.nestml", "tau ms = 2 ms", "tau ms = 3 ms")
    with pytest.raises(pysyn.InputError, match=r"ignore_zero_lag cannot be added .* today's parts/pair_stdp"):
        sources.sources_for(pysyn.Synapse(pysyn.Exp2(1, 2), plasticity=RULE.replace(ignore_zero_lag=True)))
    with pytest.raises(pysyn.InputError, match=r"ps_exp_neuron\.nestml, line .*block cannot be added .*parts/exp\."):
        sources.sources_for(pysyn.Synapse(pysyn.Exp(2, block=pysyn.MgBlock())))


def test_a_users_part_keeps_its_own_function_and_may_call_a_state_s(nest, tmp_path):
    (tmp_path / "doubled.nestml").write_text(
        """part doubled:
    uses:
        waveform
        drive
        two_decays, peak = 1

    state:
        s real = 0

    on_spike:
        s += flushed(amount) / (1 nS)

    function flushed(value nS) nS:
        return 2 * value
"""
    )

    @pysyn.model
    class Doubled(pysyn.Exp2):
        """Counts each weight twice in s."""

        part = tmp_path / "doubled"

    assert peak(nest, pysyn.Synapse(Doubled(1, 4), weight=3)) == approx(3, rel=1e-3)
    assert nest.NodeCollection([1]).s_exc == 6


def test_a_name_that_two_parts_have_gets_their_roles():
    synapse = pysyn.Synapse(pysyn.Exp(2), pysyn.SRP(-1, (5,), (10,)), pysyn.DopamineSTDP(1, 1, baseline=0.5, w_max=2))
    settings = sources.connection_settings(synapse)
    assert (settings["release_baseline"], settings["plasticity_baseline"]) == (-1, 0.5)


@pytest.mark.parametrize(
    ("name", "settings", "drive", "weight"),
    [
        ("iaf_cond_alpha", {"tau_syn_ex": 0.2}, 300.0, 20.0),
        ("iaf_cond_beta", {"tau_rise_ex": 0.2, "tau_decay_ex": 2.0}, 300.0, 4.0),
    ],
)
def test_a_neuron_with_equations_takes_receptors_beside_its_own(nest, name, settings, drive, weight):
    """NESTML's neuron gets its inhibition through our receptor, and NEST's through its own."""
    receptor = pysyn.Exp2(2, 2, -85)
    inhibition = {"tau_syn_in": 2.0} if "alpha" in name else {"tau_rise_in": 2.0, "tau_decay_in": 2.0}
    ours = pysyn.nest.create(1, {"inh": receptor}, cell=THEIRS / f"{name}_neuron.nestml", I_e=drive / 2)
    theirs = nest.Create(name, params=settings | inhibition | {"I_e": drive / 2})
    excitation, inhibition = injector(nest, 5, 30, 31), injector(nest, 10, 40)
    nest.Connect(excitation, ours + theirs, syn_spec={"weight": weight})
    pysyn.nest.connect(inhibition, ours, pysyn.Synapse(receptor, weight=9))
    nest.Connect(inhibition, theirs, syn_spec={"weight": -9.0})
    meters = [meter(nest, cell, "V_m") for cell in (ours, theirs)]
    nest.Simulate(60)
    v, their_v = (each.events["V_m"] for each in meters)
    assert v == approx(their_v, abs=1e-4 * np.ptp(their_v))


def test_an_own_neuron_fires_learns_and_feeds_a_kinetic_receptor(nest):
    synapse = pysyn.Synapse(pysyn.preset("nmda_brunel_wang"), plasticity=RULE.replace(dendritic_fraction=0))
    cell = pysyn.nest.create(1, {"exc": synapse}, cell=THEIRS / "aeif_cond_exp_neuron.nestml", I_e=800.0)
    made, recorder = pysyn.nest.connect(injector(nest, 5), cell, synapse), nest.Create("spike_recorder")
    nest.Connect(cell, recorder)
    nest.Simulate(100)
    times = recorder.events["times"]
    assert len(times) == cell.spikes_fired > 1 and cell.g_exc > 0
    assert made.weight == approx(1 + 0.1 * np.exp(-(times[times <= 99] - 6) / 17).sum())


@pytest.mark.skipif(not shutil.which("readelf"), reason="needs readelf")
def test_a_module_brings_no_openmp_runtime_of_its_own(nest):
    pysyn.nest.load("ps_varela_synapse")
    (job,) = build.jobs([sources.shipped("ps_varela_synapse")])
    needed = subprocess.run(["readelf", "-d", job.library], capture_output=True, text=True, check=True).stdout
    assert "libstdc++" in needed and "omp" not in needed.replace(job.library.name, "")
