"""Playing spike times in, recording a synapse, and changing its weight or delay."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import pysyn
from pysyn.neuron import connect, get_weights, set_delays, set_weights, spike_source

pytestmark = pytest.mark.neuron
AMPA = pysyn.Synapse(pysyn.Exp2(0.2, 1.7))
DEPRESSING = AMPA.replace(release=pysyn.TsodyksMarkram(0.5, 100))
STDP = AMPA.replace(plasticity=pysyn.PairSTDP(0.1, 0.05, w_max=3))
GRADED = pysyn.Synapse(pysyn.Graded(1.1, 0.19, 1, -65, 5), weight=5)
TIMES = [0, 3.013, 7, 7, 12.5, 30]


@pytest.fixture
def cells(h):
    import neuron_cells

    return neuron_cells


def listen(h, source):
    netcon, times = h.NetCon(source, None), h.Vector()
    netcon.record(times)
    return netcon, times


@pytest.mark.parametrize("way", ["fixed", "cvode", "threads"])
def test_a_spike_source_fires_at_its_times_in_every_run_and_after_a_restore(h, cells, way):
    cell, _other, source = cells.passive(), cells.passive(), spike_source(TIMES[::-1])
    connect(source, cell, AMPA)
    _netcon, fired = listen(h, source)
    h.ParallelContext().nthread(2 if way == "threads" else 1)
    h.cvode_active(way == "cvode")
    for _ in range(2):
        assert cells.voltages([cell], 35)[0].max() > -63
        assert list(fired) == TIMES
    cells.voltages([], 10)
    state = h.SaveState()
    state.save()
    for initialises in (False, True):
        h.continuerun(35)
        if initialises:
            h.finitialize(-65)
        state.restore()
        if way == "cvode":
            h.CVode().re_init()
        fired.resize(0)
        h.continuerun(35)
        assert list(fired) == [12.5, 30]


def test_a_spike_source_fires_in_a_trial_that_starts_from_a_settled_state(h, cells):
    _cell, source = cells.passive(), spike_source([25, 30])
    _netcon, fired = listen(h, source)
    cells.voltages([], 20)
    state = h.SaveState()
    state.save()
    h.finitialize(-65)
    state.restore(1)
    h.continuerun(35)
    assert list(fired) == [25, 30]


def test_a_spike_source_can_join_a_run_and_goes_with_its_last_listener(h, cells):
    cell = cells.passive()
    cells.voltages([], 10)
    connections = connect(spike_source(TIMES), cell, AMPA)
    _netcon, fired = listen(h, connections.netcons[0].pre())
    h.continuerun(35)
    assert list(fired) == [12.5, 30]
    connections.remove()
    for _ in range(2):
        h.finitialize()
    assert len(h.List("PsSpikeSource")) == 0


def test_a_spike_source_that_is_dropped_unused_goes_quietly(h, cells):
    spike_source(TIMES)
    h.finitialize()
    assert len(h.List("PsSpikeSource")) == 0


def test_spike_times_that_are_taken_for_gids_are_pointed_out(h, cells):
    connect(h.Vector([10, 20]), cells.passive(), AMPA)
    with pytest.warns(pysyn.PysynWarning, match=r"pre = 10 is taken as a gid.*spike_source"):
        h.finitialize()
    h.ParallelContext().gid_clear()


def test_gids_that_a_later_pattern_stim_feeds_give_no_warning(h, cells):
    cell = cells.passive()
    (conductance,) = connect([10], cell, AMPA).record("g")
    player, spikes = h.PatternStim(), (h.Vector([1]), h.Vector([10]))
    player.play(*spikes)
    h.finitialize()
    h.continuerun(5)
    assert conductance.max() == approx(AMPA.weight / 1000, rel=1e-3)
    h.ParallelContext().gid_clear()


FILES = """
import sys
from neuron import h
import pysyn
from pysyn import *

context, cell = h.ParallelContext(), type("Cell", (), {})()
soma = h.Section(name="soma", cell=cell)
soma.insert("pas")
source = pysyn.neuron.spike_source([2, 9, 14, 14])
for gid, netcon in enumerate([h.NetCon(soma(0.5)._ref_v, None, sec=soma), h.NetCon(source, None)]):
    context.set_gid2node(gid, 0)
    context.cell(gid, netcon)
pysyn.neuron.connect(1, soma, Synapse(Exp2(0.2, 1.7), plasticity=PairSTDP(0.1, 0.05, w_max=3)))
pysyn.neuron.connect(pysyn.neuron.spike_source([3, 12]), soma, Synapse(Exp2(0.2, 1.7)))  # This has no gid.
context.set_maxstep(10)
h.finitialize(-70)
context.nrncore_write("core")
context.psolve(5)
state = h.BBSaveState()
state.save("state")
context.psolve(16)
unbroken = soma.v
h.finitialize(-70)
state.restore("state")
context.psolve(16)
print(unbroken, soma.v)
"""


def test_a_model_can_be_written_for_coreneuron_and_checkpointed(tmp_path):
    done = subprocess.run([sys.executable, "-c", FILES], cwd=tmp_path, capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    unbroken, restored = map(float, done.stdout.split()[-2:])
    assert restored == approx(unbroken, abs=1e-9) and unbroken > -69.95
    assert "PsPairSTDP" in (tmp_path / "core" / "bbcore_mech.dat").read_text()


IN_PIECES = """
from neuron import coreneuron, h
import pysyn

synapse = pysyn.Synapse(pysyn.Exp2(0.2, 2))
pysyn.neuron.load(synapse, coreneuron=True)
context, soma = h.ParallelContext(), h.Section()
pysyn.neuron.connect(pysyn.neuron.spike_source([0, 1.013, 7, 7, 19, 40]), soma, synapse)
context.set_maxstep(10)
for coreneuron.enable in (False, True):
    coreneuron.verbose = 0
    h.finitialize(-70)
    context.psolve(10)
    context.psolve(22)
    print(soma.v)
"""


@pytest.mark.exhaustive
def test_a_spike_source_runs_in_coreneuron_with_spikes_left_over(tmp_path):
    done = subprocess.run([sys.executable, "-c", IN_PIECES], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    plain, core = map(float, done.stdout.split()[-2:])
    assert core == approx(plain, abs=1e-9) and plain > -69.9


MIXED = pysyn.AmpaNmda(pysyn.Exp2(0.2, 2), pysyn.NMDA(2, 26), 0.7)


@pytest.mark.parametrize(
    ("synapse", "names"),
    [
        (DEPRESSING.replace(receptor=MIXED), ["g", "i", "g_ampa", "g_nmda"]),
        (pysyn.Synapse(pysyn.GabaB()), ["g", "R", "G"]),
        (pysyn.Synapse(pysyn.TwoState(1.1, 0.19)), ["g", "O"]),
        (pysyn.Synapse(pysyn.Markov("ampa5")), ["g", *pysyn.Markov("ampa5").table.states]),
        (pysyn.Synapse(pysyn.Markov("ampa5", pysyn.Decay(1, 1))), ["g", *pysyn.Markov("ampa5").table.states]),
    ],
)
def test_what_is_recorded_of_a_receptor_follows_the_reference(h, cells, synapse, names):
    cell, synapse = cells.passive(), synapse.replace(weight=2)
    cell.cm = 1e12  # This clamps it.
    connections = connect(spike_source([2, 6]), cell, synapse)
    vectors = {name: connections.record(name)[0] for name in names}
    cells.voltages([], 20)
    expected = pysyn.simulate(synapse, [2, 6], on="reference", t_stop=20, clamp=-65)
    for name, vector in vectors.items():
        trace = getattr(expected, name) if name in "gi" else expected.states[name]
        is_reading = name[0] in "gi"  # These come a step late, and in NEURON's units.
        recorded = 1000 * np.array(vector)[1:] if is_reading else np.array(vector)[:-1]
        assert recorded == approx(trace[:-1], abs=2e-3 * np.abs(trace).max()), name


def test_links_and_noise_can_be_recorded(h, cells):
    a, b = cells.passive(), cells.passive()
    _electrode = cells.electrode(a(0.5), 100)
    junction, graded = pysyn.neuron.couple(a, b, pysyn.GapJunction(2)), connect(a, b, GRADED)
    noise = connect(None, b, pysyn.Synapse(pysyn.Fluctuating(3, 0, 2)))
    currents, (opened,), (g,) = junction.record("i"), graded.record("O"), noise.record("g", interval=5)
    cells.voltages([], 200)
    assert [current[-1] for current in currents] == approx([0.002 * (a.v - b.v), 0.002 * (b.v - a.v)], rel=1e-5)
    rate = 1.1 / (1 + np.exp((-65 - a.v) / 5))
    assert opened[-1] == approx(rate / (rate + 0.19)) and list(g)[:40] == approx([0.003] * 40)


def test_record_offers_only_what_a_user_would_want_and_warns_of_sums(h, cells):
    cell = cells.passive()
    connections = connect(None, [cell] * 2, STDP.replace(release=DEPRESSING.release), share=True)
    with pytest.raises(pysyn.InputError, match=r"'voltage'; choose from g, i, weight, released, u, x$"):
        connections.record("voltage")
    with pytest.warns(pysyn.PysynWarning, match="share=False"):
        connections.record("g")


@pytest.mark.parametrize(
    ("rule", "share"),
    [(STDP.plasticity.replace(dendritic_fraction=0.8), share) for share in (None, True)]
    + [("DopamineSTDP", None), ("BCM", None)],
)
def test_new_delays_act_as_if_they_had_been_given_to_connect(h, cells, rule, share):
    from pysyn.models.lookup import find

    synapse, cell = AMPA.replace(plasticity=find(rule) if isinstance(rule, str) else rule), cells.passive()
    options = {"share": share, "post_source": cells.regular(4, 9)}
    if synapse.reads("modulator"):
        options |= {"modulator": cells.regular(10, 9), "modulator_delay": 0.5}
    changed, fresh, old = (
        connect(cells.regular(), [cell] * 2, synapse, delay=delays, **options) for delays in ([1, 2], [4, 3], [1, 2])
    )
    set_delays(changed, [4, 3])
    cells.voltages([], 50)
    assert get_weights(changed).tolist() == get_weights(fresh).tolist() != get_weights(old).tolist()


@pytest.mark.parametrize("share", [None, True])
def test_a_weight_that_moves_at_rest_does_not_depend_on_who_watches_it(h, cells, share):
    rule = pysyn.Covariance(epsilon=1e-6, a=20, b=30, tau_rate=50, w_max=50)
    synapse, cell = AMPA.replace(plasticity=rule), cells.passive()
    cells.voltages([], 30)  # The clock is not at 0 when the connections are made.
    unread, read, recorded = (connect(None, cell, synapse, share=share) for _ in range(3))
    assert get_weights(read).tolist() == [1]
    (vector,) = recorded.record("weight")
    for _ in range(2):
        h.finitialize(-65)
        pysyn.neuron.record_weights(read, 40, 10)
    after_one = pysyn.simulate(synapse, [], on="reference", t_stop=39, clamp=-65).final_weight
    assert after_one != approx(1, abs=1e-3)
    assert [get_weights(unread)[0], get_weights(read)[0]] == approx([2 * after_one - 1] * 2, abs=1e-9)
    assert 1000 * vector[-1] == approx(2 * after_one - 1, abs=0.06 * abs(after_one - 1))


def test_connections_that_share_their_postsynaptic_spikes_cannot_get_different_delays(h, cells):
    cell = cells.passive()
    connections = connect(None, [cell] * 2, STDP)
    with pytest.raises(pysyn.ParameterError, match="share=False"):
        set_delays(connections, [2, 3])
    assert [netcon.delay for netcon in connections.netcons] == [1, 1]


def test_a_rule_with_no_dendritic_delay_is_refused_on_threads(h, cells):
    cell = cells.passive()
    connect(None, cell, STDP.replace(plasticity=STDP.plasticity.replace(dendritic_fraction=0)))
    h.finitialize()
    h.ParallelContext().nthread(2)
    with pytest.raises(RuntimeError, match=r"dendritic_fraction = 0.*use one thread"):
        h.finitialize()


def test_cvode_sees_a_new_weight_at_once(h, cells):
    """At rest CVode's steps are long, and it would go on along the step that it had taken with the old weight."""
    pre, post = cells.passive(), cells.passive()
    graded = connect(pre, post, GRADED, weight=0)
    h.cvode_active(1)
    h.CVode().atol(1e-7)
    h.finitialize(-65)
    h.CVode().solve(100)
    set_weights(graded, 5)
    h.CVode().solve(105)
    g = 5 * 0.55 / (0.55 + 0.19)
    assert post.v == approx(-65 + 65 * g / (g + 10) * (1 - np.exp(-5 * (g + 10) / 100)), abs=1e-4)


def test_connect_uses_the_named_mechanism_unless_share_is_given(h, cells):
    source, targets = cells.regular(), [cells.passive() for _ in range(3)]
    named, *lean = (
        connect(source, target, DEPRESSING, share=share).synapses[0]
        for target, share in zip(targets, (None, True, False), strict=True)
    )
    assert [str(instance).startswith("PsTsodyksMarkram[") for instance in (named, *lean)] == [True, False, False]
    first, *others = cells.voltages(targets, 30)
    assert np.array(others) == approx(np.array([first, first]), abs=1e-12)
    named.nmda_ratio = 1
    cells.voltages([], 5)
    assert named.g_ampa > named.g_nmda > 0
