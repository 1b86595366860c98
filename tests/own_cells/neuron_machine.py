"""Does what NEURON modellers do, in any order, to pysyn's connections and to twins of them.

    python tests/own_cells/neuron_machine.py EXAMPLES STEPS [SEED]

Every cell is built twice. One gets pysyn's connections, and the other ExpSyn, Exp2Syn and the mechanisms in twins/,
wired by hand. Their voltages must agree.
"""

import faulthandler
import gc
import itertools
import sys
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import HealthCheck, Phase, Verbosity, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test
from neuron import h

import pysyn
from pysyn import Exp, Exp2, PairSTDP, Quantal, Synapse, Transition, TsodyksMarkram, TwoState

h.load_file("stdrun.hoc")
pysyn.neuron.load(*sorted(Path(__file__).with_name("twins").glob("*.mod")))
solver, context = h.CVode(), h.ParallelContext()
solver.atol(1e-8)
DEPRESSION, RULE = (
    TsodyksMarkram(0.5, 30),
    PairSTDP(0.3, 0.2, tau_plus=20, tau_minus=20, w_max=6, dendritic_fraction=0.5),
)
LEARNING = {"a_plus": 3e-4, "a_minus": 2e-4, "w_max": 6e-3}
# Its two open states close alike, so together they are the twin's one.
FORKED = pysyn.Scheme(
    "forked",
    ("C", "O1", "O2"),
    (Transition("C", "O1", 0.7, "T"), Transition("C", "O2", 0.4, "T"), Transition("O1", "O2", 0.3),
     Transition("O2", "O1", 0.525), Transition("O1", "C", 0.19), Transition("O2", "C", 0.19)),
    ("O1", "O2"),
)  # fmt: skip
# A spike raises its rate by 1000 / 20 Hz, where the twin's trace rises by 1.
DRIFT = pysyn.Covariance(epsilon=1e-7, a=0, b=0, tau_rate=20, w_max=1000, dendritic_fraction=0.5)
KINDS = {
    "exp": (Synapse(Exp(2)), "ExpSyn", {"tau": 2}),
    "exp2": (Synapse(Exp2(0.5, 3)), "Exp2Syn", {"tau1": 0.5, "tau2": 3}),
    "depressing": (Synapse(Exp(2), DEPRESSION), "TwinPlastic", {"U": 0.5}),
    "learning": (Synapse(Exp(2), DEPRESSION, RULE), "TwinPlastic", {"U": 0.5, **LEARNING}),
    "saturating": (Synapse(TwoState(1.1, 0.19)), "TwinTwoState", {}),
    "markov": (Synapse(pysyn.Markov(FORKED)), "TwinTwoState", {}),
    "nmda": (Synapse(pysyn.NMDA(0, 9)), "TwinPlastic", {"tau": 9, "mg": 1}),
    "random": (Synapse(Exp(2), Quantal(3, 0.5)), "TwinQuantal", {}),
    "minis": (Synapse(Exp(2), Quantal(3, 0.5, mini_rate=400)), "TwinQuantal", {"mini_rate": 400}),
    "drifting": (Synapse(Exp(2), None, DRIFT), "TwinPlastic", {"drift": 1e-7 * 50**2 / 1000}),
}
streams = itertools.count()
GRADED = Synapse(pysyn.Graded(1.1, 0.19, 1, -55, 5))
index, place, strength = st.integers(0, 11), st.sampled_from([0.1, 0.5, 0.9]), st.sampled_from([1.0, 2.5, 5.0])


def pick(items, number):
    return items[number % len(items)]


def section(current):
    made = h.Section(name="cell")
    made.L, made.diam, made.nseg = 300, 10, 3
    made.insert("pas")
    made.g_pas, made.e_pas = 1e-4, -65 + current
    return made


@dataclass(eq=False)
class Cell:
    ours: object
    twin: object


@dataclass(eq=False)
class Wired:
    """One call of connect or couple, and its twin."""

    kind: str
    cells: list
    made: object
    twins: list
    netcons: list = field(default_factory=list)
    pointers: list = field(default_factory=list)

    def set_twin_weights(self, weight):
        for twin, netcon in zip(self.twins, self.netcons or [None], strict=False):
            if hasattr(twin, "w"):
                twin.w = weight / 1000
            else:
                netcon.weight[0] = weight / 1000


class Modeller(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.cells, self.wired, self.removed, self.held, self.saved = [], [], [], [], None
        self.needs_start, self.has_deleted, self.tolerance = True, False, 0
        self.stimuli = [h.NetStim() for _ in range(3)]
        # The last gives the postsynaptic spikes. None falls on a presynaptic one, or on the end of a run.
        for stimulus, start, interval in zip(self.stimuli, (0.1, 0.5, 0.33), (1.4, 3.0, 2.2), strict=True):
            stimulus.start, stimulus.interval, stimulus.number = start, interval, 1e9
        self.listeners = [h.NetCon(stimulus, None) for stimulus in self.stimuli]
        self.dt = 0.1

    def teardown(self):
        vars(self).update(cells=[], wired=[], removed=[], held=[], saved=None)
        gc.collect()
        solver.active(False)
        context.nthread(1)
        h.secondorder = 0
        h.finitialize(-65)

    def changed(self, needs_start=False):
        """What a modeller does for their own mechanisms after any change."""
        self.saved = None
        self.needs_start |= needs_start
        for wired in self.wired + self.removed:
            for twin, locate in wired.pointers:
                twin._ref_other, twin.is_fixed = locate()._ref_v, not solver.active()
        if solver.active() and not self.needs_start:
            solver.re_init()

    @initialize()
    def begin(self):
        self.build(0)
        self.build(12)

    @precondition(lambda self: len(self.cells) < 4)
    @rule(current=st.sampled_from([0, 5, 12]))
    def build(self, current):
        self.cells.append(Cell(section(current), section(current)))
        self.changed(needs_start=context.nthread() > 1)

    @rule(
        kind=st.sampled_from(list(KINDS)), cell=index, x=place, weight=strength, count=st.integers(1, 2),
        share=st.sampled_from([None, True, False]), keeps_handle=st.booleans(),
    )  # fmt: skip
    def connect(self, kind, cell, x, weight, count, share, keeps_handle):
        (synapse, mechanism, attributes), cell, delays = KINDS[kind], pick(self.cells, cell), [1.0, 1.6][:count]
        options = {"post_source": self.stimuli[2]} if synapse.plasticity else {}
        if synapse.is_random:
            options["stream"] = [next(streams) for _ in delays]
        made = pysyn.neuron.connect(
            self.stimuli[:count], cell.ours(x), synapse, weight=weight, delay=delays, share=share, **options
        )
        twins = [getattr(h, mechanism)(cell.twin(x)) for _ in delays]
        netcons = [h.NetCon(*ends, 0, delay, 1) for *ends, delay in zip(self.stimuli, twins, delays, strict=False)]
        netcons += [h.NetCon(self.stimuli[2], pre.syn(), 0, pre.delay, -1) for pre in netcons if synapse.plasticity]
        for twin in twins:
            for name, value in attributes.items():
                setattr(twin, name, value)
        for twin, stream in zip(twins, options.get("stream", []), strict=False):
            twin.stream = stream
        self.wired.append(Wired(kind, [cell], made if keeps_handle or kind == "drifting" else None, twins, netcons))
        self.wired[-1].set_twin_weights(weight)
        self.changed(needs_start=kind in ("exp2", "minis"))  # These twins begin only when they are initialised.

    @rule(a=index, b=index, x=place, y=place, g=strength)
    def couple(self, a, b, x, y, g):
        a, b = pick(self.cells, a), pick(self.cells, b)
        made = pysyn.neuron.couple(a.ours(x), b.ours(y), pysyn.GapJunction(g))
        twins = [h.TwinLink(a.twin(x)), h.TwinLink(b.twin(y))]
        pointers = [(twin, other.get_segment) for twin, other in zip(twins, twins[::-1], strict=True)]
        for twin, locate in pointers:
            twin.g, twin.far = g / 1000, locate().v
        self.wired.append(Wired("gap", [a, b], made, twins, pointers=pointers))
        self.changed()

    @rule(a=index, b=index, x=place, weight=strength)
    def connect_graded(self, a, b, x, weight):
        a, b = pick(self.cells, a), pick(self.cells, b)
        made, twin = pysyn.neuron.connect(a.ours(x), b.ours, GRADED, weight=weight), h.TwinLink(b.twin(0.5))
        twin.w = weight / 1000
        self.wired.append(Wired("graded", [a, b], made, [twin], pointers=[(twin, lambda: a.twin(x))]))
        self.changed(needs_start=True)  # Only INITIAL puts the twin in its steady state.

    def handled(self):
        return [wired for wired in self.wired if wired.made is not None]

    @precondition(lambda self: self.handled())
    @rule(which=index, weight=strength)
    def set_weight(self, which, weight):
        wired = pick(self.handled(), which)
        if wired.kind == "gap":
            for instance in (*wired.made.synapses, *wired.twins):
                instance.g = weight / 1000
        else:
            pysyn.neuron.set_weights(wired.made, weight)
            wired.set_twin_weights(weight)
        self.changed(needs_start=wired.kind == "drifting")

    @precondition(lambda self: self.handled())
    @rule(which=index, value=st.sampled_from([1, 4, 9]))
    def set_parameter(self, which, value):
        wired = pick(self.handled(), which)
        name, value = {"exp": ("tau", value), "gap": ("g", value / 1000)}.get(wired.kind, ("e", -9 * value))
        for instance in (*wired.made.synapses, *wired.twins):
            setattr(instance, name, value)
        self.changed()

    @precondition(lambda self: self.handled())
    @rule(which=index, holds_on=st.booleans())
    def remove(self, which, holds_on):
        wired = pick(self.handled(), which)
        self.held += [*wired.made.synapses, *wired.made.netcons] * holds_on
        wired.made.remove()
        wired.set_twin_weights(0)
        for twin in wired.twins:
            for name in {"exp": "g", "exp2": "AB"}.get(wired.kind, ["on"]):
                setattr(twin, name, 0)
        self.wired.remove(wired)
        self.removed.append(wired)
        self.changed()

    @rule(which=index, how=st.sampled_from(["drop", "delete_section"]))
    def rebuild(self, which, how):
        """The new cell comes before the old one goes, as in `cell = Cell()`."""
        self.cells.append(Cell(section(7), section(7)))
        self.delete(which % (len(self.cells) - 1), how)

    @precondition(lambda self: len(self.cells) > 1)
    @rule(which=index, how=st.sampled_from(["drop", "delete_section"]))
    def delete(self, which, how):
        cell = self.cells.pop(which % len(self.cells))
        for group in (self.wired, self.removed):
            for wired in [wired for wired in group if cell in wired.cells]:
                group.remove(wired)
                for made in (wired.twins, wired.netcons, wired.pointers):
                    made.clear()
        if how == "delete_section":
            h.delete_section(sec=cell.ours)
        cell.ours = cell.twin = None
        self.has_deleted = True
        self.changed(needs_start=True)

    @rule(which=index, nseg=st.sampled_from([1, 3, 7]))
    def set_nseg(self, which, nseg):
        cell = pick(self.cells, which)
        cell.ours.nseg = cell.twin.nseg = nseg
        self.changed(needs_start=True)

    @rule(dt=st.sampled_from([0.025, 0.05, 0.1]), order=st.sampled_from([0, 2]))
    def set_step(self, dt, order):
        self.dt, h.secondorder = dt, order
        self.saved = None

    @rule()
    def switch_integrator(self):
        if self.has_deleted:
            self.initialise()  # Switching CVode on goes through every NetCon's target.
        solver.active(not solver.active())
        self.changed()

    @rule()
    def switch_threads(self):
        context.nthread(3 - context.nthread(), 0)
        h.define_shape()  # Until its next set-up, NEURON reads past the end of an array when any NetCon's source goes.
        self.changed(needs_start=True)

    @rule()
    def clear_gids(self):
        context.gid_clear()
        self.changed(needs_start=True)

    @rule()
    def initialise(self):
        self.removed.clear()
        for wired in self.wired:
            if wired.kind == "drifting":  # Between spikes, ours is brought up to date and the twin is not.
                pysyn.neuron.set_weights(wired.made, 2)
                wired.set_twin_weights(2)
        self.changed(needs_start=True)
        h.finitialize(-65)
        self.needs_start, self.has_deleted, self.tolerance = False, False, 1e-7
        assert len(list(h.allsec())) == 2 * len(self.cells)

    @precondition(lambda self: not self.needs_start)
    @rule()
    def save(self):
        self.run(0.4)
        self.saved = h.SaveState()
        self.saved.save()

    @precondition(lambda self: self.saved)
    @rule()
    def restore(self):
        self.saved.restore()
        if solver.active():
            solver.re_init()

    @rule()
    def go_on(self):
        self.run(2.2)

    @rule(duration=st.sampled_from([0.4, 1.2, 5.0]))
    def run(self, duration):
        if self.needs_start:
            self.initialise()
        if solver.active():
            self.tolerance = 1e-4
            stop = round(h.t + duration, 6)
            solver.event(stop)
            solver.solve(stop)
        else:
            h.dt = self.dt
            for _ in range(round(duration / self.dt)):
                h.fadvance()
        for cell in self.cells:
            errors = [abs(ours.v - twin.v) for ours, twin in zip(cell.ours, cell.twin, strict=True)]
            assert all(error < self.tolerance for error in errors), errors
        for wired in self.handled():
            if wired.kind == "learning":
                errors = pysyn.neuron.get_weights(wired.made) - [1000 * twin.w for twin in wired.twins]
                assert abs(errors).max() < 1e-7, errors
        compared.append(len(self.wired))


compared = []

if __name__ == "__main__":
    faulthandler.enable()
    examples, steps, number = (*map(int, sys.argv[1:]), 1)[:3]
    options = settings(
        max_examples=examples, stateful_step_count=steps, deadline=None, database=None, phases=[Phase.generate],
        suppress_health_check=list(HealthCheck), report_multiple_bugs=False,
        verbosity=Verbosity.debug,  # After a crash, the last lines of the output are the steps that led to it.
    )  # fmt: skip
    run_state_machine_as_test(seed(number)(Modeller), settings=options)
    print(f"{len(compared)} runs agreed, {sum(map(bool, compared))} of them with connections")
