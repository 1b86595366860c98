"""A user's whole NESTML neuron under `create`. tests/stock_tools holds the same against stock NESTML."""

import sys
from pathlib import Path

import numpy as np
import pytest
from nest_devices import injector, meter
from pytest import approx

import pysyn
from pysyn.generating.nestml import sources
from pysyn.generating.nestml.translate import differences_from_stock

pytestmark = pytest.mark.nest
THEIRS = Path(sys.prefix, "models", "neurons")
NEURON = """model trial_neuron:
    parameters:
        drive pA = 0 pA
        rest mV = -70 mV
    state:
        V_m real = rest / (1 mV)
        calls real = 0
        total real = 0
        arrival ms = 0 ms
        timer ms = 0 ms
        done real = 0
        own real = peak_factor(1 ms, 4 ms)
    equations:
        V_m' = (-(V_m + 70) + (I_in + drive / (1 pA) * sin(0.628 * t / (1 ms))) / 25) / (10 ms)
        timer' = -1
    input:
        events <- spike
        I_in real <- continuous
    output:
        spike
    update:
        if timer > 0 ms:
            integrate_odes(V_m, timer)
        else:
            integrate_odes(V_m)
        total += events * (1 s)
    onReceive(events):
        calls += 1
        arrival = t
    onCondition(t >= 1 ms and timer <= 0 ms):
        timer = 2 ms
        emit_spike()
    function peak_factor(rise ms, decay ms) real:
        return 7
"""
EXC = pysyn.Exp2(1, 4)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "trial_neuron.nestml"
    path.write_text(NEURON)
    return path


def test_time_runs_within_a_step(nest, path):
    device = meter(nest, pysyn.nest.create(1, {"exc": EXC}, cell=path, drive=500.0), "V_m")
    nest.Simulate(30)
    t, pace = device.events["times"], 0.628
    exact = 2 * (np.sin(pace * t) / 10 - pace * np.cos(pace * t) + pace * np.exp(-t / 10)) / (0.01 + pace**2)
    assert device.events["V_m"] + 70 == approx(exact, abs=1e-4)


def test_a_timer_holds_for_the_same_number_of_steps_each_time(nest, path):
    recorder = nest.Create("spike_recorder")
    nest.Connect(pysyn.nest.create(1, {"exc": EXC}, cell=path, drive=5e4), recorder)
    nest.Simulate(100)
    assert recorder.events["times"] == approx(np.arange(1, 100, 2))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_handler_runs_once_in_each_step_that_has_a_spike(nest, path, threads):
    nest.local_num_threads = threads
    cell = pysyn.nest.create(1, {"exc": EXC}, cell=path)
    for time, weight in ((1, 1.0), (2, 0.0), (3, 1.0), (3, -1.0), (4, 1.0)):
        nest.Connect(injector(nest, time), cell, syn_spec={"weight": weight})
    # A rule with an axonal delay hands its spikes over one by one.
    late = pysyn.Synapse(EXC, plasticity=pysyn.PairSTDP(0, 0, w_max=9, dendritic_fraction=0), weight=4, delay=1)
    with pytest.warns(pysyn.PysynWarning):
        pysyn.nest.connect(injector(nest, 4, 6), cell, late, receptor="events")
    nest.Simulate(3.5)
    nest.Simulate(6.5)
    assert (cell.calls, cell.total, cell.arrival) == (5, 10, 7)


def test_a_function_that_has_a_helpers_name_serves_only_its_own_neuron(nest, path):
    cell = pysyn.nest.create(1, {"exc": EXC}, cell=path)
    pysyn.nest.connect(injector(nest, 1), cell, pysyn.Synapse(EXC))
    twin = pysyn.nest.create(1, {"exc": EXC}, g_L=25.0)
    pysyn.nest.connect(injector(nest, 1), twin, pysyn.Synapse(EXC))
    ours, theirs = meter(nest, cell, "g_exc", "V_m"), meter(nest, twin, "V_m")
    nest.Simulate(20)
    assert (ours.events["g_exc"].max(), cell.own) == (approx(1, abs=1e-3), 7)
    assert ours.events["V_m"] == approx(theirs.events["V_m"], abs=1e-4)


def test_the_overshoot_of_a_spike_reaches_no_junction_and_no_rule(nest):
    synapse = pysyn.Synapse(pysyn.Exp(2), plasticity=pysyn.VoltageSTDP(w_max=2), weight=0.5)
    results = []
    for options in ({"cell": THEIRS / "aeif_cond_exp_neuron.nestml"}, {"cell": "adex", "t_ref": 1.9}):
        nest.ResetKernel()
        cells = pysyn.nest.create(2, {"syn": synapse}, I_e=[900.0, 0.0], **options)
        pysyn.nest.couple(cells[0], cells[1], pysyn.GapJunction(1))
        learning = pysyn.nest.connect(injector(nest, *range(5, 200, 10)), cells[0], synapse)
        partner = meter(nest, cells[1], "V_m")
        nest.Simulate(200)
        results.append((np.ptp(partner.events["V_m"]), learning.weight - 0.5))
    assert results[0] == approx(results[1], rel=0.05)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("= rest / (1 mV)", "= random_normal(-70, 5)", r"line 6, .*V_m=nest.random.normal"),
        ("V_m real", "V_m V", "line 6, .*in mV or as a real"),
        ("timer' = -1", "kernel k = exp() + t\n        timer' = convolve(k, events)", "line 15, .*exp takes 1"),
        ("timer' = -1", "kernel k = exp(-t, 1)\n        timer' = convolve(k, events)", "line 15, .*takes kernels"),
        ("timer' = -1", "kernel k\n        timer' = convolve(k, events)", "line 15, .*expected 'kernel NAME"),
        ("timer' = -1", f"timer' = {'(' * 500}1{')' * 500}", "line 15, .*nested too deeply"),
        ("        return 7", "        if rise > decay:\n            return 7", "line 33, .*without a return"),
        ("function peak_factor", "function exp", "line 33, .*already a function exp"),
        ("        calls += 1", "        calls += emit_spike()", "line 28, .*gives no value"),
        ("        drive pA", "        dt ms = 1 ms\n        drive pA", "line 3, .*needs the name dt"),
        ("        else:", "      else:", "line 24, .*indentation"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_neuron_is_refused_with_its_own_line(nest, path, old, new, words):
    path.write_text(NEURON.replace(old, new, 1))
    with pytest.raises(pysyn.PysynError, match=f"trial_neuron.nestml, {words}"):
        pysyn.nest.create(1, {"exc": EXC}, cell=path)


def test_a_state_with_a_name_that_the_runtime_knows_is_the_users_own(nest, path):
    text = NEURON.replace("done real = 0", "settle boolean = True")
    path.write_text(f"{text}    onCondition(settle):\n        calls += 1\n")
    cell = pysyn.nest.create(1, {}, cell=path)
    nest.Simulate(1)
    assert cell.calls == 10 and cell.own_settle


def test_a_line_that_stock_nestml_reads_differently_is_named_also_when_its_build_is_cached(nest, path):
    path.write_text(NEURON.replace("done real = 0", "done real = 20 Hz * (10 ms)"))
    for _ in range(2):
        nest.ResetKernel()
        with pytest.warns(pysyn.PysynWarning, match="line 11, 'done real = 20 Hz .*gets 1000 times as much"):
            assert pysyn.nest.create(1, {}, cell=path).done == approx(0.2)


def test_nestmls_neurons_are_translated_and_say_where_they_differ():
    refused, differing = set(), set()
    for file in THEIRS.glob("*.nestml"):
        name = file.stem.removesuffix("_neuron")
        try:
            if differences_from_stock(sources.cell_source({"ampa": pysyn.Synapse(EXC)}, file)):
                differing.add(name)
        except pysyn.PysynError:
            refused.add(name)
    assert refused == {"iaf_psc_delta", "ignore_and_fire"}
    reading_v_m_early = {"hh_cond_exp_destexhe", "traub_cond_multisyn", "traub_psc_alpha", "wb_cond_multisyn"}
    assert differing == {"hh_moto_5ht", "hill_tononi", *reading_v_m_early}
