"""Connections in a NEURON model that is rebuilt, pruned and changed in the middle of a run."""

import gc
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import pysyn

pytestmark = pytest.mark.neuron
AMPA = pysyn.Synapse(pysyn.Exp2(0.2, 1.7))
STDP = AMPA.replace(plasticity=pysyn.PairSTDP(0.1, 0.05, w_max=3))
NOISY = pysyn.Synapse(pysyn.Exp(2), pysyn.Quantal(10, 0.5, 0.3))
MINIS = pysyn.Synapse(pysyn.Exp(2), pysyn.Quantal(10, 0.5, 0.3, mini_rate=500))
GRADED = pysyn.Synapse(pysyn.Graded(1.1, 0.19, 1, -45, 5), weight=5)

SWEEP = """
import gc, os, resource, sys
from neuron import h
import pysyn
from pysyn import *

h.load_file("stdrun.hoc")
h.ParallelContext().nthread(int(sys.argv[1]), 0)
learning = Synapse(Exp2(0.2, 1.7), plasticity=PairSTDP(0.1, 0.05, w_max=3))
noisy = Synapse(Exp(2), Quantal(10, 0.5, 0.3))

def trial():
    a, b, stimulus = h.Section(name="a"), h.Section(name="b"), h.NetStim()
    a.nseg = b.nseg = 5
    if "CORENEURONLIB" not in os.environ:
        h.define_shape()
    stimulus.start, stimulus.interval = 0, 0.7
    pysyn.neuron.connect(stimulus, list(a) * 8, noisy, seed=1).record("released")
    pysyn.neuron.connect(a, list(b) * 8, learning)
    pysyn.neuron.connect(a, b, Synapse(Graded(1.1, 0.19, 1, -45, 5)))
    pysyn.neuron.couple(a, b, GapJunction(1))
    h.finitialize(-65)
    h.continuerun(2)
    return b.v

def memory_after(count):
    for _ in range(count // 20):
        assert {trial() for _ in range(20)} == {first}
        gc.collect()  # This empties Python's own stores of spare objects.
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

first = trial()
early, late = memory_after(40), memory_after(160)
h.finitialize()
left = [len(h.List(name)) for name in ("NetCon", "NetStim", "PsGap", "PsGraded")]
print(first, late - early, *left, len(list(h.allsec())))
"""


@pytest.fixture
def cells(h):
    import neuron_cells

    return neuron_cells


@pytest.mark.parametrize(
    ("threads", "has_coreneuron"),
    [(1, False), *(pytest.param(*case, marks=pytest.mark.exhaustive) for case in [(2, False), (1, True)])],
)
def test_a_sweep_repeats_in_flat_memory_and_leaves_nothing(threads, has_coreneuron, monkeypatch):
    if has_coreneuron:
        monkeypatch.setenv("CORENEURONLIB", "never loaded")
    done = subprocess.run([sys.executable, "-c", SWEEP, str(threads)], capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    voltage, growth, *left = map(float, done.stdout.splitlines()[-1].split())
    assert voltage > -65 and left == [0] * 5
    assert growth < 500  # kB. A leak of 100 bytes for each NetCon would come to three times as much.


@pytest.mark.parametrize("kind", ["plain", "cyclic", "hoc", "own streams"])
def test_a_seed_repeats_although_the_new_cell_is_built_while_the_old_one_lives(h, cells, kind):
    if not h.name_declared("Ball"):
        h("begintemplate Ball\npublic soma\ncreate soma\nproc init() {}\nendtemplate Ball")

    class Cell:
        def __init__(self):
            self.owner = h.Ball() if kind == "hoc" else self if kind == "cyclic" else None
            self.soma = self.owner.soma if kind == "hoc" else cells.passive("soma")
            streams = [1, 2] if kind == "own streams" else None
            pysyn.neuron.connect(cells.regular(), [self.soma] * 2, NOISY, seed=3, stream=streams)

    traces = []
    for _ in range(4):
        cell = Cell()
        traces.append(cells.voltages([cell.soma], 15)[0].tolist())
    assert max(traces[0]) > -64 and traces == traces[:1] * 4


def test_a_given_stream_is_refused_on_two_living_cells_of_one_name(h, cells):
    twins = [cells.passive(), cells.passive()]
    for twin in twins:
        pysyn.neuron.connect(None, twin, NOISY, stream=1)
    with pytest.raises(RuntimeError, match="two synapses have stream 1"):
        h.finitialize()


@pytest.mark.parametrize("how", ["del", "delete_section"])
def test_the_other_connections_stay_when_one_of_a_handles_cells_is_deleted(h, cells, how):
    kept, doomed = cells.passive("kept"), cells.passive("doomed")
    made = pysyn.neuron.connect(cells.regular(), [doomed, kept], STDP, weight=[1, 2])
    held = made.netcons[0], made.synapses[0], made.record("weight")
    expected = cells.voltages([kept], 30)[0][-1]
    cells.voltages([], 5)
    if how == "del":
        del doomed
    else:
        h.delete_section(sec=doomed)
    assert pysyn.neuron.get_weights(made).tolist() == [2]
    assert cells.voltages([kept], 30)[0][-1] == expected and not held[0].valid()


@pytest.mark.parametrize("share", [False, True])
def test_a_moved_synapse_outlives_its_first_section(h, cells, share):
    first, second, twin = cells.passive("first"), cells.passive("second"), cells.passive("twin")
    synapse, source = STDP.replace(release=pysyn.TsodyksMarkram(0.5, 100)), cells.regular()
    options = {"U": [0.2, 0.7], "share": share, "post_source": cells.regular(3, 7, 4)}
    moved, stayed = (pysyn.neuron.connect(source, [each] * 2, synapse, **options) for each in (first, twin))
    for instance in set(moved.synapses):
        instance.loc(second(0.5))
    del first, instance
    released = moved.record("released"), stayed.record("released")
    found, expected = cells.voltages([second, twin], 30)
    assert np.ptp(expected) > 0.1 and np.array_equal(found, expected)
    assert np.array_equal(*released) and np.max(released[0]) == 0.7
    assert pysyn.neuron.get_weights(moved).tolist() == pysyn.neuron.get_weights(stayed).tolist() != [1, 1]
    del second
    cells.voltages([twin], 30)
    assert len(moved) == 0


@pytest.mark.parametrize("way", ["fixed", "cvode", "threads"])
@pytest.mark.parametrize(
    "synapse", [AMPA, STDP, MINIS, GRADED, pysyn.Synapse(pysyn.GabaB()), pysyn.Synapse(pysyn.Fluctuating(12, 3, 2.7))]
)
def test_remove_stops_everything_at_once_whatever_is_held_or_in_flight(h, cells, synapse, way):
    pre, cell = cells.passive("pre"), cells.passive()
    source = {"spikes": cells.regular(0, 0.3, 1000), "voltage": pre, "noise": None}[synapse.receptor.driven_by]
    made = pysyn.neuron.connect(source, cell, synapse)
    held = list(made.synapses), list(made.netcons)
    h.CVode().atol(1e-9)
    h.ParallelContext().nthread(2 if way == "threads" else 1)
    h.CVode().active(way == "cvode")
    cells.voltages([], 20)
    deflection, start = cell.v + 65, h.t
    made.remove()
    made.remove()
    gc.collect()
    h.continuerun(30)
    assert abs(deflection) > 1e-4 and len(made) == 0
    assert cell.v + 65 == approx(deflection * np.exp((start - h.t) / 10), rel=2e-3)
    assert cells.voltages([cell], 10)[0] == approx(-65, abs=1e-12) and held[0][0].i == 0


def test_any_collection_of_sections_will_do(h, cells):
    from neuron import nrn

    class Soma(nrn.Section):
        pass

    h("begintemplate Bush\npublic dend, grid\ncreate dend[3], grid[2][2]\nproc init() {}\nendtemplate Bush")
    bush, soma, listed = h.Bush(), Soma(name="soma"), h.SectionList()
    listed.append(soma)
    soma.nseg = 3
    everything = len(list(h.allsec()))
    given = [
        soma,
        bush.dend,
        bush.grid,
        listed,
        h.allsec(),
        soma.allseg(),
        iter([soma]),
        {1: soma}.values(),
        [listed] * 2,
    ]
    counts = [len(pysyn.neuron.connect(None, each, AMPA)) for each in given]
    assert counts == [1, 3, 4, 1, everything, 5, 1, 1, 2]
    assert len(pysyn.neuron.connect(bush.dend, soma, AMPA, weight=(each for each in (1, 2, 3)))) == 3
    h.delete_section(sec=soma)
    with pytest.raises(pysyn.InputError, match="has been deleted"):
        pysyn.neuron.connect(None, soma, AMPA)


def test_thresholds_are_set_and_never_changed_for_others(h, cells):
    pre, post, other = cells.passive("pre"), cells.passive("post"), cells.passive("other")
    electrode = cells.electrode(pre(0.5), 100)
    made = pysyn.neuron.connect(pre, post, STDP, threshold=-60, post_threshold=-20)
    assert cells.voltages([post], 20)[0].max() > -64.5 and electrode.amp == 0.1
    assert h.NetCon(post(0.5)._ref_v, None, sec=post).threshold == -20
    again = pysyn.neuron.connect(pre, other, AMPA, threshold=-60)
    for source, options, words in [
        (pre, {"threshold": -50}, "whose threshold is -60"),
        (other, {"threshold": 0, "post_threshold": 1}, "whose threshold is 0"),
        (other, {"post_source": post, "post_threshold": 0}, "whose threshold is -20"),
        (h.NetStim(), {"threshold": 0}, "not a voltage"),
    ]:
        with pytest.raises(pysyn.ParameterError, match=words):
            pysyn.neuron.connect(source, other, STDP, **options)
    assert len(other(0.5).point_processes()) == 1 and made.netcons[0].threshold == -60
    made.remove()
    again.remove()
    assert pysyn.neuron.connect(pre, post, AMPA, threshold=-50).netcons[0].threshold == -50


@pytest.mark.parametrize("synapse", [STDP, NOISY])
def test_a_rebuilt_model_can_switch_cvode_on_before_it_is_initialised(h, cells, synapse):
    def trial():
        cell = cells.passive()
        pysyn.neuron.connect(cells.regular(), cell, synapse, **({"seed": 1} if synapse.is_random else {}))
        h.cvode_active(1)
        return cells.voltages([cell], 10)[0].max()

    assert trial() == approx(trial(), abs=1e-2)


def test_a_dropped_cell_that_refers_to_itself_does_not_go_in_the_middle_of_a_run(h, cells):
    for _ in range(2):
        cell = [cells.passive("soma")]
        cell.append(cell)
        pysyn.neuron.connect(cells.regular(), cell[0], STDP)
    h.finitialize(-65)
    assert [section.name() for section in h.allsec()].count("soma") == 1


def test_a_spike_that_cvode_left_pending_costs_the_next_run_no_event(h, cells):
    (cell,) = pysyn.neuron.create(I_e=400)
    source, sent, fired = pysyn.neuron.spike_source([5, 6, 30]), h.Vector(), h.Vector()
    listeners = h.NetCon(source, None), h.NetCon(cell.source, None)
    listeners[0].record(sent)
    listeners[1].record(fired)
    h.cvode_active(1)
    h.CVode().condition_order(2)
    cells.voltages([], 50)
    for end in fired[-1] - np.array([0.01, 0.3]):
        cells.voltages([], end)
        cells.voltages([], 35)
        assert list(sent) == [5, 6, 30]
