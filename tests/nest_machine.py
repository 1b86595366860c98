"""Wires, rewires and runs a network at random, beside a twin of NEST's own models.

    python tests/nest_machine.py THREADS EXAMPLES STEPS

Each of the twin's connections has a synapse model of its own, and is silenced when ours is removed, because NEST's
Disconnect cannot pick among connections between the same cells. The spikes are timed to keep clear of three ways in
which NEST's own models differ. Its STDP ignores a lag of 0, so sources fire on odd steps and cells on even ones. It
learns only at a presynaptic spike, so each run ends with one. And after a Connect, NEST sends the spikes of the last
millisecond down the wrong connections, so there are none.

Runs are cut into pieces, and may end inside a minimum delay. Coupled cells are held to the solution of their linear
equations, and a kinetic receptor to the reference, with the spikes that each connection carried while it was there.
"""

import dataclasses
import faulthandler
import functools
import math
import sys
import tempfile
from collections import Counter

import nest
import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test
from pytest import approx
from scipy.linalg import expm

import pysyn
from pysyn.nest import connect, couple, create, get_weights, set_weights

THREADS, EXAMPLES, STEPS = map(int, sys.argv[1:])
RUN, MAX_TWINS = 20, 400
RECEPTORS = {"fast": pysyn.Exp(2, current_based=True), "slow": pysyn.Exp(7, current_based=True)}
MEMBRANE = {"C_m": 250.0, "E_L": -70.0, "V_m": -70.0, "V_th": 1e4, "V_reset": -65.0, "t_ref": 2.0}
SHORT = 0.5  # ms. NEST's depression remembers spikes from before a connection was made, so this must forget them.
CURRENTS = np.array([0.0, 50.0, 100.0])
KINETIC = pysyn.Synapse(pysyn.TwoState(0.5, 0.3, pysyn.Decay(1, 2)), delay=2)
MEMORY = 60  # ms, after which KINETIC has forgotten a spike.
KINDS = {
    "static_synapse": ({}, {}),
    "tsodyks2_synapse": ({"release": pysyn.TsodyksMarkram(0.3, 40)}, {"U": 0.3, "u": 0.3, "tau_rec": 40.0}),
    "stdp_synapse": (
        {"plasticity": pysyn.WeightDependentSTDP(0.05, 1, 1, 1, tau_minus=SHORT, w_max=400)},
        {"lambda": 0.05, "Wmax": 400.0},
    ),
}
picks, weights, delays = st.integers(0, 99), st.integers(1, 300).map(float), st.sampled_from([1.0, 2.0, 3.0])
groups = st.lists(picks, min_size=1, max_size=3)
slices = st.builds(slice, st.none() | st.integers(0, 2), st.none() | st.integers(-2, 4), st.sampled_from([1, 2, -1]))
wired = precondition(lambda self: self.handles)
has_room = precondition(lambda self: len(self.twins) < MAX_TWINS)


def pick(items, index):
    return list(items)[index % len(items)]


@dataclasses.dataclass(eq=False)
class Twin:
    """What one of our connections should be."""

    source: int
    target: int
    kind: str
    weight: float
    delay: float
    model: str
    is_there: bool = True

    def set(self, **values):
        nest.GetConnections(synapse_model=self.model).set(values)
        self.__dict__.update(values)

    def remove(self):
        self.set(weight=0.0, **({"lambda": 0.0} if self.kind == "stdp_synapse" else {}))
        self.is_there = False


@dataclasses.dataclass
class KineticInput:
    handle: object
    source: int
    weight: float
    options: dict
    start: float
    end: float = math.inf

    def conductance(self, now):
        times = nest.NodeCollection([self.source]).spike_times
        sent = times[(times > max(self.start, now - MEMORY)) & (times < min(self.end, now))]
        return self.weight * open_share(tuple(np.round(sent - now + MEMORY, 1)), **self.options)


@functools.cache
def open_share(spikes, **changes):
    synapse = KINETIC.replace(receptor=KINETIC.receptor.replace(**changes))
    return pysyn.simulate(synapse, spikes, on="reference", t_stop=MEMORY, dt=0.1, clamp=-70).g[-1] if spikes else 0


class Network(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.handles = []
        self.start()

    def start(self):
        self.stale = [handle for handle, _ in self.handles]
        nest.ResetKernel()
        nest.set(local_num_threads=THREADS, min_delay=1.0, max_delay=3.0, verbosity=nest.VerbosityLevel.ERROR)
        self.twin_of, self.twins, self.handles, self.junctions = {}, [], [], []
        starts = RUN * np.arange(STEPS)[:, None]
        self.sources = [
            nest.Create(model, params={"spike_times": (starts + times).ravel()}).global_id
            for model, times in (
                ("spike_train_injector", [0.5, 4.5]),
                ("spike_train_injector", [2.7, 18.9]),
                ("spike_train_injector", [4.9]),
                ("spike_generator", [1.3, 5.1, 17.7]),
            )
        ]
        # A generator takes only one synapse model, so the twin has an injector in its place.
        times = nest.NodeCollection(self.sources[-1:]).spike_times
        self.stand_ins = {self.sources[-1]: nest.Create("spike_train_injector", params={"spike_times": times})}
        pulses = {"amplitude_times": (starts + np.array([0.1, 0.2])).ravel(), "amplitude_values": [1e9, 0.0] * STEPS}
        self.drive = nest.Create("step_current_generator", params=pulses)
        self.coupled = create(3, RECEPTORS, I_e=CURRENTS, g_L=25.0)
        self.deflections = np.zeros(3)
        self.kinetic_cell, self.kinetic_inputs = create(1, {"exc": KINETIC.receptor}, clamped=True), []
        self.create(2)

    def add(self, cells):
        own = MEMBRANE | {"tau_m": 10.0, "tau_syn": [2.0, 7.0], "tau_minus": SHORT}
        twins = nest.Create("iaf_psc_exp_multisynapse", len(cells), own)
        nest.Connect(self.drive, cells + twins)
        self.twin_of |= dict(zip(cells.tolist(), twins.tolist(), strict=True))

    def twin(self, source, target, kind, port, weight, delay):
        self.twins.append(Twin(source, target, kind, weight, delay, f"twin_{len(self.twins)}"))
        nest.CopyModel(kind, self.twins[-1].model, KINDS[kind][1])
        spec = {"synapse_model": self.twins[-1].model, "weight": weight, "delay": delay, "receptor_type": port + 1}
        sender = self.stand_ins.get(source) or nest.NodeCollection([source])
        nest.Connect(sender, nest.NodeCollection([self.twin_of[target]]), syn_spec=spec)
        return self.twins[-1]

    def senders(self, kind):
        """NEST lets a generator send only through a synapse with no memory."""
        return self.sources if kind == "static_synapse" else self.sources[:-1]

    def some(self, index, part):
        handle, twins = pick(self.handles, index)
        return handle[part], [each for each in twins if each.is_there][part]

    @precondition(lambda self: nest.biological_time > RUN)
    @rule()
    def reset(self):
        self.start()

    @rule(n=st.integers(1, 3))
    def create(self, n):
        self.add(create(n, RECEPTORS, g_L=25.0, **MEMBRANE))

    @rule()
    def copy_model(self):
        nest.CopyModel(self.coupled[0].model, f"copy_{len(self.twin_of)}", MEMBRANE | {"g_L": 25.0})
        self.add(nest.Create(f"copy_{len(self.twin_of)}"))

    @has_room
    @rule(
        pre=groups, post=groups, kind=st.sampled_from(list(KINDS)), port=st.integers(0, 1), delay=delays,
        is_listed=st.booleans(), options=st.sampled_from([{}, {}, {"label": 1}, {"tau": None}]),
    )  # fmt: skip
    def connect(self, pre, post, kind, port, delay, is_listed, options):
        senders = self.sources[:-1] if "label" in options else self.senders(kind)
        pre, post = [pick(senders, k) for k in pre], [pick(self.twin_of, k) for k in post]
        receptor = pick(RECEPTORS.values(), port)
        options = {"tau": receptor.tau} if "tau" in options else options  # Its own copy of the receptor.
        synapse = pysyn.Synapse(receptor, **KINDS[kind][0], delay=delay)
        if is_listed:
            pairs = list(zip(pre, post, strict=False))
            ends = np.transpose(pairs)
        else:
            pairs = [(source, target) for source in set(pre) for target in set(post)]
            ends = [nest.NodeCollection(sorted(set(ids))) for ids in (pre, post)]
        handle = connect(*ends, synapse, weight=nest.random.uniform(1, 300), **options)
        made = list(zip(handle.sources(), handle.targets(), strict=True))
        assert Counter(made) == Counter(pairs)
        drawn = get_weights(handle).tolist()
        self.handles.append(
            (handle, [self.twin(*pair, kind, port, w, delay) for pair, w in zip(made, drawn, strict=True)])
        )

    @has_room
    @rule(pre=picks, post=picks, weight=weights)
    def connect_by_nest(self, pre, post, weight):
        source, target = pick(self.sources, pre), pick(self.twin_of, post)
        spec = {"weight": weight, "receptor_type": self.coupled[0].receptor_types["spikes_fast"]}
        nest.Connect(nest.NodeCollection([source]), nest.NodeCollection([target]), syn_spec=spec)
        self.twin(source, target, "static_synapse", 0, weight, 1.0)

    @rule(kind=st.sampled_from(list(KINDS)))
    def be_refused(self, kind):
        pre, post = nest.NodeCollection(self.senders(kind)), nest.NodeCollection(list(self.twin_of))
        delays = np.ones((len(post), len(pre)))
        delays[-1, -1] = 9  # Past max_delay.
        with pytest.raises(pysyn.InputError):
            connect(pre, post, pysyn.Synapse(RECEPTORS["fast"], **KINDS[kind][0]), delay=delays)

    @wired
    @rule(index=picks, part=slices)
    def keep_a_slice(self, index, part):
        self.handles.append(self.some(index, part))

    @wired
    @rule(index=picks, part=slices)
    def disconnect(self, index, part):
        handle, twins = self.some(index, part)
        nest.Disconnect(handle)
        for each in twins:
            each.remove()

    @rule(pre=st.integers(0, 2), post=picks)
    def disconnect_by_nest(self, pre, post):
        ends = self.sources[pre], pick(self.twin_of, post)
        nest.GetConnections(*(nest.NodeCollection([each]) for each in ends)).disconnect()
        for each in self.twins:
            if (each.source, each.target) == ends:
                each.remove()

    @wired
    @rule(index=picks, part=slices, weight=weights, delay=delays)
    def set(self, index, part, weight, delay):
        handle, twins = self.some(index, part)
        set_weights(handle, weight + np.arange(len(twins)))
        handle.delay = delay
        for k, each in enumerate(twins):
            each.set(weight=weight + k, delay=delay)

    @wired
    @rule(index=picks)
    def save_and_load(self, index):
        handle, _ = pick(self.handles, index)
        with tempfile.TemporaryDirectory() as folder:
            pysyn.nest.save_weights(handle, f"{folder}/weights.json")
            set_weights(handle, 0)
            pysyn.nest.load_weights(handle, f"{folder}/weights.json")

    @rule(cell=picks, name=st.sampled_from(["V_m", "I_e"]), value=st.integers(-80, 0).map(float))
    def set_cell(self, cell, name, value):
        nest.NodeCollection(list(pick(self.twin_of.items(), cell))).set({name: value})

    @rule(first=st.integers(0, 2), step=st.integers(1, 2), g=st.integers(1, 9))
    def couple(self, first, step, g):
        ends = [first, (first + step) % 3]
        self.junctions.append([couple(*(self.coupled[k] for k in ends), pysyn.GapJunction(g)), ends, g])

    @rule()
    def count_slots(self):
        assert self.kinetic_cell.slots_exc == len(self.present_kinetic_inputs())
        assert sum(self.coupled.slots_gap) == 2 * len(self.junctions)

    @precondition(lambda self: self.junctions)
    @rule(index=picks, g=st.integers(0, 3))
    def change_junction(self, index, g):
        junction = pick(self.junctions, index)
        junction[2] = g
        if g:
            set_weights(junction[0], g)
        else:
            junction[0].disconnect()
            self.junctions = [each for each in self.junctions if each is not junction]

    @rule(pre=picks, weight=weights, options=st.sampled_from([{}, {}, {"beta": 0.4}, {"beta": 0.6}]))
    def connect_kinetic(self, pre, weight, options):
        source = pick(self.sources, pre)
        handle = connect(nest.NodeCollection([source]), self.kinetic_cell, KINETIC, weight=weight, **options)
        self.kinetic_inputs.append(KineticInput(handle, source, weight, options, nest.biological_time))

    def present_kinetic_inputs(self):
        return [connection for connection in self.kinetic_inputs if connection.end == math.inf]

    @precondition(lambda self: self.present_kinetic_inputs())
    @rule(index=picks, by_nest=st.booleans())
    def disconnect_kinetic(self, index, by_nest):
        gone = [chosen := pick(self.present_kinetic_inputs(), index)]
        if by_nest and chosen.source != self.sources[-1]:
            gone = [other for other in self.present_kinetic_inputs() if other.source == chosen.source]
            nest.GetConnections(nest.NodeCollection([chosen.source]), self.kinetic_cell).disconnect()
        else:
            chosen.handle.disconnect()
        for connection in gone:
            connection.end = nest.biological_time

    def advance_coupled_cells(self, duration):
        matrix = -25.0 * np.eye(3)
        for _, ends, g in self.junctions:
            matrix[np.ix_(ends, ends)] += [[-g, g], [g, -g]]
        steady = np.linalg.solve(matrix, -CURRENTS)
        self.deflections = steady + expm(matrix * duration / 250) @ (self.deflections - steady)

    @rule(cuts=st.lists(st.integers(5, 10 * RUN - 1), max_size=3), overshoot=st.sampled_from([0, 0, 1, 4]))
    def simulate(self, cuts=(), overshoot=0):
        """The cuts and the overshoot are in steps. No source fires in the first four steps of a run."""
        marks = [round(10 * nest.biological_time) % (10 * RUN), *sorted(set(cuts)), 10 * RUN + overshoot]
        for steps in np.diff(marks):
            nest.Simulate(steps / 10)
            self.advance_coupled_cells(steps / 10)
            assert np.add(self.coupled.V_m, 70) == approx(self.deflections, abs=5e-3)
        expected = sum(connection.conductance(nest.biological_time) for connection in self.kinetic_inputs)
        assert self.kinetic_cell.g_exc == approx(expected, rel=2e-3, abs=1e-4)
        for each in self.twins:
            if each.kind == "stdp_synapse":
                each.weight = nest.GetConnections(synapse_model=each.model).weight
        ours, theirs = (nest.NodeCollection(list(ids)).V_m for ids in (self.twin_of, self.twin_of.values()))
        assert ours == approx(theirs, abs=1e-8)
        assert self.coupled.g_gap == approx([sum(g for _, ends, g in self.junctions if k in ends) for k in range(3)])

    @invariant()
    def handles_mean_their_own_connections(self):
        for handle, twins in self.handles:
            left = [each for each in twins if each.is_there]
            assert len(handle) == len(left)
            for name in ("source", "target", "weight", "delay"):
                assert np.ravel(handle.get(name)) == approx([getattr(each, name) for each in left], abs=1e-8)
        assert all(len(handle) == 0 for handle in self.stale)
        there = sum(each.is_there for each in self.twins)
        kinetic = len(self.present_kinetic_inputs())
        assert nest.num_connections == len(self.twins) + there + 2 * (len(self.twin_of) + len(self.junctions)) + kinetic

    def teardown(self):
        self.simulate()


if __name__ == "__main__":
    faulthandler.enable()
    chosen = settings(
        max_examples=EXAMPLES,
        stateful_step_count=STEPS - 1,
        derandomize=True,
        phases=[Phase.generate],  # Shrinking a failure takes many minutes.
        report_multiple_bugs=False,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Network, settings=chosen)
