"""Mechanisms inside a user's own model: however the run began, and whatever is changed in it."""

import time

import numpy as np
import pytest

import pysyn
from pysyn import Markov, Synapse, TwoState
from pysyn.models.lookup import find

pytestmark = pytest.mark.neuron

DEPRESSING = pysyn.TsodyksMarkram(0.5, 100)
MINIS = pysyn.Quantal(3, 0.5, mini_rate=500)
LEAKY = pysyn.Scheme(
    "leaky",
    ("C", "O"),
    (pysyn.Transition("C", "O", 2, "T"), pysyn.Transition("O", "C", 0.5)),
    ("C",),
)
SYNAPSES = {
    "Exp": Synapse(pysyn.Exp(2)),
    "depressing": Synapse(pysyn.Exp2(0.2, 1.7), DEPRESSING),
    "two sums": Synapse(TwoState(1.1, 0.19)),
    "decaying": Synapse(TwoState(0.5, 0.01, pysyn.Decay(1, 2), mg=1)),
    "scheme sums": Synapse(Markov("ampa5")),
    "nmda10": Synapse(Markov("nmda10")),
    "GABA-B": Synapse(pysyn.GabaB()),
    "pair": Synapse(pysyn.Exp2(0.2, 1.7), None, find("PairSTDP")),
    "drift": Synapse(pysyn.Exp2(0.2, 1.7), None, find("Covariance")),
    "voltage": Synapse(pysyn.Exp2(0.2, 1.7), None, pysyn.VoltageSTDP(0.01, 0.05, -70, -66, w_max=2)),
}
every_synapse = pytest.mark.parametrize("synapse", SYNAPSES.values(), ids=SYNAPSES)


@pytest.fixture
def cell(h):
    import neuron_cells

    return neuron_cells.passive()


def connect(cell, synapse, **options):
    from neuron import h

    teacher = h.NetStim()
    teacher.number = 0
    options |= {"post_source": teacher} if synapse.reads("post_spikes") else {}
    return pysyn.neuron.connect(None, cell, synapse, **options)


def run_on(h, made, duration, spikes=(), posts=()):
    """The conductance at each step, in nS. Times count from now."""
    start, instance = h.t, made.synapses[0]
    teachers = [each for each in h.List("NetCon") if each.syn() == instance and each not in made.netcons]
    for netcons, times in ((made.netcons, spikes), (teachers, posts)):
        for netcon in netcons:
            for moment in times:
                netcon.event(start + moment)
    trace = []
    for _ in range(round(duration / h.dt)):
        h.fadvance()
        trace.append(1000 * instance.g)
    return np.array(trace)


def response(h, made):
    return run_on(h, made, 20, spikes=[2, 2.5, 9, 15], posts=[5, 12])


def error(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


def from_zero(h, cell, synapse):
    made = connect(cell, synapse)
    h.finitialize(-65)
    expected = response(h, made)
    made.remove()
    return expected


@every_synapse
def test_a_run_may_begin_at_a_negative_time(h, cell, synapse):
    expected = from_zero(h, cell, synapse)
    made = connect(cell, synapse)
    h.finitialize(-65)
    h.t = -200
    assert error(response(h, made), expected) < 1e-8


@every_synapse
def test_a_synapse_may_be_made_during_a_run(h, cell, synapse):
    expected = from_zero(h, cell, synapse)
    h.finitialize(-65)
    h.continuerun(7)
    made = connect(cell, synapse)
    h.fcurrent()  # NEURON drops an event for a point process that it has not yet taken in.
    # Learning starts within a step of the connection, which is all that a drifting weight loses.
    assert error(response(h, made), expected) < (1e-5 if synapse.plasticity else 1e-8)


@every_synapse
def test_the_steady_state_recipe_is_quick_and_leaves_the_synapse_at_rest(h, cell, synapse):
    expected = from_zero(h, cell, synapse)
    made = connect(cell, synapse)
    h.finitialize(-65)
    h.t, h.dt, begun = -1e10, 1e9, time.process_time()
    for _ in range(9):
        h.fadvance()
    assert time.process_time() - begun < 0.5
    h.t, h.dt = 0, 0.025
    assert error(response(h, made), expected) < 1e-6


WITH_OWN_EVENTS = {
    "two sums": SYNAPSES["two sums"],
    "GABA-B": SYNAPSES["GABA-B"],
    "pair": SYNAPSES["pair"],
    "voltage": SYNAPSES["voltage"],
    "drift": SYNAPSES["drift"],
    **{
        name: pytest.param(Synapse(pysyn.Exp2(0.2, 1.7), None, rule), marks=pytest.mark.exhaustive)
        for name, rule in {
            "BCM": find("BCM"),
            "threshold": find("CalciumThreshold").replace(sigma=0, w_max=3),
            "enzymes": find("CalciumEnzymes"),
        }.items()
    },
}


@pytest.mark.parametrize("synapse", WITH_OWN_EVENTS.values(), ids=WITH_OWN_EVENTS)
@pytest.mark.parametrize("start", [0, 30], ids=["clock set back", "clock goes on"])
@pytest.mark.parametrize("cvode", [False, True], ids=["fixed step", "CVode"])
def test_a_trial_may_start_from_a_settled_state(h, cell, synapse, start, cvode):
    """restore(1) keeps the trial's own events. The trial gives what a run gives that gets to its start by itself."""

    def run_to(stop):
        if cvode:
            h.CVode().solve(stop)
        while h.t < stop - h.dt / 2 and not cvode:
            h.fadvance()

    def trial():
        teachers = [netcon for netcon in h.List("NetCon") if netcon.syn() == instance and netcon != made.netcons[0]]
        for netcons, times in ((made.netcons, [2, 2.51, 9.007]), (teachers, [5.02, 9.007])):
            for netcon in netcons:
                for moment in times:
                    netcon.event(start + moment)
        run_to(start + 14.5)
        return instance.g, pysyn.neuron.get_weights(made)[0] - 1

    def initialise():
        h.finitialize(-65)
        pysyn.neuron.set_weights(made, 1)
        h.finitialize(-65)

    made = connect(cell, synapse)
    instance = made.synapses[0]
    h.CVode().active(cvode)
    h.CVode().atol(1e-9)
    initialise()
    run_to(start)
    expected = trial()

    initialise()
    run_to(30)
    state = h.SaveState()
    state.save()
    initialise()
    state.restore(1)
    h.t = start
    if cvode:
        h.CVode().re_init()
    # The enzymes' state holds what resting calcium has done to the weight while the cell settled.
    tolerance = 1e-4 if cvode or synapse.reads("calcium") else 1e-9
    assert trial() == pytest.approx(expected, rel=tolerance)
    assert expected[0] > 0 and (expected[1] != 0) == bool(synapse.plasticity)


def test_a_weight_that_drifts_before_any_spike_is_read_as_it_is(h, cell):
    rule = SYNAPSES["drift"].plasticity.replace(dendritic_fraction=0)
    made = connect(cell, SYNAPSES["drift"].replace(plasticity=rule))
    h.finitialize(-65)
    for stop in (20, 50):
        h.continuerun(stop)
        assert pysyn.neuron.get_weights(made)[0] - 1 == pytest.approx(rule.epsilon * rule.a * rule.b * stop, rel=1e-6)


@pytest.mark.parametrize("name", ["nmda10", "scheme sums", "drift"])
@pytest.mark.parametrize("channels", [None, 50])
def test_a_huge_step_after_a_spike_is_quick(h, cell, name, channels):
    synapse = SYNAPSES[name]
    if channels and name != "drift":
        synapse = Synapse(synapse.receptor.replace(channels=channels))
    made = connect(cell, synapse)
    h.finitialize(-65)
    run_on(h, made, 2.5, spikes=[2])
    h.dt, begun = 1e9, time.process_time()
    last = run_on(h, made, 3e9)[-1]
    assert time.process_time() - begun < 0.5
    assert last < 1e-9


def test_what_needs_no_spike_starts_during_a_run_too(h, cell):
    h.finitialize(-65)
    h.continuerun(7)
    assert run_on(h, connect(cell, Synapse(pysyn.Exp2(0.2, 1.7), MINIS), seed=1), 30).max() > 0.9
    assert run_on(h, connect(cell, Synapse(Markov(LEAKY))), 1)[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "attribute", "value", "changed"),
    [
        ("depressing", "tau2", 9, Synapse(pysyn.Exp2(0.2, 9), DEPRESSING)),
        ("depressing", "U", 0.9, Synapse(pysyn.Exp2(0.2, 1.7), DEPRESSING.replace(U=0.9))),
        ("two sums", "beta", 0.5, Synapse(TwoState(1.1, 0.5))),
        ("decaying", "t_tau", 4, Synapse(TwoState(0.5, 0.01, pysyn.Decay(1, 4), mg=1))),
        ("scheme sums", "t_amplitude", 0.2, Synapse(Markov("ampa5", pysyn.Pulse(0.2)))),
        ("scheme sums", "t_duration", 3, Synapse(Markov("ampa5", pysyn.Pulse(1, 3)))),
        ("GABA-B", "k3", 0.3, Synapse(pysyn.GabaB(k3=0.3))),
    ],
)
def test_a_parameter_changed_in_a_run_holds_from_the_next_event(h, cell, name, attribute, value, changed):
    expected = from_zero(h, cell, changed)
    made = connect(cell, SYNAPSES[name])
    h.finitialize(-65)
    run_on(h, made, 3)
    setattr(made.synapses[0], attribute, value)
    assert error(response(h, made), expected) < 1e-8


@pytest.mark.parametrize(("receptor", "attribute"), [(TwoState(1.1, 0.19), "beta"), (Markov("ampa5"), "k_O_C2")])
def test_connections_that_share_sums_keep_their_own_states_when_a_rate_changes(h, cell, receptor, attribute):
    shared = pysyn.neuron.connect([None, None], cell, Synapse(receptor))
    apart = [pysyn.neuron.connect(None, cell, Synapse(receptor.replace(pooled=True))) for _ in range(2)]
    instances = [shared.synapses[0], *(each.synapses[0] for each in apart)]
    traces = [h.Vector().record(each._ref_g) for each in instances]
    h.finitialize(-65)
    for k, times in enumerate(([1, 5, 9], [4.5, 5, 12])):
        for moment in times:
            shared.netcons[k].event(moment)
            apart[k].netcons[0].event(moment)
    h.continuerun(4.9)
    for each in instances:
        setattr(each, attribute, 3 * getattr(each, attribute))
    h.continuerun(20)
    summed, one, other = (each.as_numpy() for each in traces)
    assert error(summed, one + other) < 1e-9


def test_a_ratio_of_zero_lets_the_conductance_decay(h, cell):
    made = connect(cell, Synapse(find("AmpaNmda"), DEPRESSING))
    h.finitialize(-65)
    before = run_on(h, made, 20, spikes=[1])[-1]
    made.synapses[0].nmda_ratio = 0
    assert run_on(h, made, 130, spikes=[1])[-1] == pytest.approx(before * np.exp(-130 / 26), rel=0.1)


def test_minis_follow_their_rate(h, cell):
    made = connect(cell, Synapse(pysyn.Exp2(0.2, 1.7), MINIS.replace(p=0, mini_rate=0)), seed=1)
    h.finitialize(-65)
    assert not run_on(h, made, 10).any()
    made.synapses[0].mini_rate = 500
    assert run_on(h, made, 30, spikes=[1]).max() > 0.9
    made.synapses[0].mini_rate = 0
    assert run_on(h, made, 60)[-1] < 1e-9


def test_a_bad_value_set_in_a_run_is_refused_at_the_next_event(h, cell, capfd):
    made = connect(cell, SYNAPSES["depressing"])
    h.finitialize(-65)
    made.synapses[0].tau2 = -3
    with pytest.raises(RuntimeError):
        run_on(h, made, 2, spikes=[1])
    assert "tau2 must be greater than 0, not -3" in capfd.readouterr().out


@pytest.mark.parametrize(
    "receptor",
    [
        pysyn.NMDA(2, 1e12),
        pysyn.NMDA(2, 1e12, calcium=pysyn.CalciumShare()),
        pysyn.AmpaNmda(pysyn.Exp(2), pysyn.NMDA(2, 1e12), 1),
        TwoState(50, 1e-12, block=pysyn.MgBlock(gamma=0.08)),
        Markov("nmda5", pysyn.Pulse(1, 1e9), block=pysyn.MgBlock()),
        Markov("nmda10", pysyn.Pulse(1, 1e9)),
        Markov("ampa9", pysyn.Pulse(1, 1e9)),
    ],
    ids=["NMDA", "calcium", "AmpaNmda", "TwoState", "nmda5", "nmda10", "ampa9"],
)
def test_impedance_is_what_a_small_current_finds(h, cell, receptor):
    """The extended calculation also lets the scheme's states answer to the voltage."""
    import neuron_cells

    def settle():
        h.dt = 5
        for _ in range(20_000):
            h.fadvance()
        return cell.v

    cell.e_pas = -45
    made = connect(cell, Synapse(receptor, weight=200 if isinstance(receptor, Markov) else 8))
    electrode = neuron_cells.electrode(cell(0.5), 0)
    h.finitialize(-45)
    run_on(h, made, 2, spikes=[1])
    rest, impedance = settle(), h.Impedance()
    impedance.loc(0.5, sec=cell)
    impedance.compute(0, isinstance(receptor, Markov))
    found = impedance.input(0.5, sec=cell)
    electrode.amp = 1e-4
    assert found == pytest.approx((settle() - rest) / 1e-4, rel=5e-3)


@pytest.mark.parametrize(
    "receptor",
    [
        pysyn.Exp(0.18),
        pysyn.Exp2(0.2, 1.7),
        find("MultiExp"),
        TwoState(1.1, 0.19, pysyn.Pulse(2, 0.33)),
        Markov("ampa5", pysyn.Pulse(2, 0.33)),
        Markov("ampa5", pysyn.Pulse(2, 0.33), pooled=True),
    ],
    ids=["Exp", "Exp2", "MultiExp", "two sums", "scheme sums", "scheme"],
)
def test_step_mean_gives_the_exact_mean_of_each_step(h, cell, receptor):
    made = connect(cell, Synapse(receptor), step_mean=True)
    h.dt = 0.1
    h.finitialize(-65)
    means = run_on(h, made, 5, spikes=[1, 1.3, 3])
    fine = pysyn.simulate(Synapse(receptor), [0, 0.3, 2], on="reference", t_stop=5, dt=0.0001, clamp=-65).g
    assert error(means, fine[1::2].reshape(50, -1).mean(axis=1)) < 1e-5
