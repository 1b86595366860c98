"""Runs cells that use every part, in some of NEURON's ways of running, and saves the results. Usage: FILE WAY...

Between them, the cells have every event that a mechanism sends itself: ticks, minis, the ends of pulses,
delayed calcium and the waits of postsynaptic and modulator spikes.
"""

import sys
from pathlib import Path

import numpy as np

import pysyn
from pysyn import Markov, Synapse, TwoState
from pysyn.models.lookup import find

BLOCKED_HALVES = pysyn.FastSlow.variants["both blocked"]
DRAWN_AT_EVERY_STEP = ("channels", "noise")
LEFT_OUT = {
    "CVode": ("channels",),
    "integrator change": DRAWN_AT_EVERY_STEP,
    "dt change": DRAWN_AT_EVERY_STEP,
    "CoreNEURON": ("jumps", "zero lag"),
    # BBSaveState does not keep what a point cell watches.
    "BBSaveState": ("jumps",),
}


def subjects():
    """Few mechanisms that have every part between them, each with the options of its `connect`."""
    pool = pysyn.VesicleState(0.3, 0.1, 50, 0.05, 0.01, stochastic=True, one_vesicle=True, mini_rate=100)
    quanta = find("StochasticTM").replace(mini_rate=200, cv=0.2)
    sites = pysyn.Quantal(3, (0.3, 0.6, 0.9), size=(2, 1, 0.5))
    calcium = pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare())
    voltage_rule = pysyn.VoltageSTDP(0.01, 0.05, -64.9, -64.5, w_max=2)
    spillover = pysyn.Diffusion(21_500, 1.033, 0.223, 0.02, 30)
    failing = find("TsodyksMarkram").replace(failure_probability=0.3)
    in_nest_order = find("TripletSTDP").replace(ignore_zero_lag=True)
    shared = {"share": True, "delay": [1, 1.5]}
    return {
        "plain": (Synapse(pysyn.Alpha(2)), {}),
        "dopamine": (Synapse(pysyn.Exp(2), find("SRP"), find("DopamineSTDP")), {}),
        "shared streams": (Synapse(find("AmpaNmda"), quanta, find("PairSTDP")), shared | {"U": [0.3, 0.8]}),
        "rates": (Synapse(find("MultiExp"), find("Varela"), find("BCM")), {"step_mean": True}),
        "fast and slow": (Synapse(find("FastSlow"), sites, find("InhibitorySTDP")), {}),
        "enzymes": (Synapse(calcium, find("CalciumGates"), find("CalciumEnzymes")), {}),
        "voltage": (Synapse(pysyn.Exp2(0.2, 2), find("ReleaseSite"), voltage_rule), {}),
        "zone": (Synapse(TwoState(1.1, 0.19, pysyn.Decay(1, 1)), pool, find("SuppressionSTDP")), {}),
        "two sums": (Synapse(TwoState(1.1, 0.19, pysyn.Pulse(2, 0.33), mg=0.1), None, find("Covariance")), shared),
        "scheme sums": (Synapse(Markov("ampa5"), None, find("TripletSTDP")), shared | {"step_mean": True}),
        "GABA-B": (Synapse(pysyn.GabaB(k3=1, transmitter=spillover), None, find("WeightDependentSTDP")), {}),
        "driven": (Synapse(Markov("nmda10"), find("TsodyksMarkram"), find("CalciumThreshold")), {}),
        "zero lag": (Synapse(find("FastSlow").replace(**BLOCKED_HALVES), failing, in_nest_order), {}),
        "blocked": (Synapse(pysyn.Exp(2, block=pysyn.MgBlock(0.1)), find("Hennig")), {}),
        "channels": (Synapse(Markov("ampa5", channels=50)), {}),
        "noise": (Synapse(find("Fluctuating")), {}),
        "jumps": (Synapse(pysyn.Delta(), None, find("PowerLawSTDP")), {}),
        "graded": (Synapse(find("Graded")), {}),
        "gap": (find("GapJunction"), {}),
        "rectifying": (find("RectifyingJunction"), {}),
    }


def left_out(ways):
    return {name for way in ways for name in LEFT_OUT.get(way, ())}


class Cell:
    """BBSaveState needs a cell to be an object with a gid."""

    def __init__(self, name):
        from neuron import h

        self.soma = h.Section(name=name.replace(" ", "_"), cell=self)
        self.soma.L = self.soma.diam = (1e4 / h.PI) ** 0.5
        self.soma.insert("pas")
        self.soma.g_pas, self.soma.e_pas = 1e-4, -65


class Model:
    def __init__(self, ways):
        from neuron import h

        self.h, self.context, self.ways = h, h.ParallelContext(), ways
        self.kept, self.stimuli, self.sections, self.learning = [], [], {}, {}
        chosen = {name: entry for name, entry in subjects().items() if name not in left_out(ways)}
        if "CoreNEURON" in ways:
            self.build_for_coreneuron(chosen)
        for name, (subject, options) in chosen.items():
            if name == "jumps":
                self.kept += pysyn.neuron.create(1, V_m=-65, E_L=-65, V_th=0)
            section = self.sections[name] = self.kept[-1].section if name == "jumps" else self.cell(name)
            if isinstance(subject, Synapse) and subject.receptor.driven_by != "voltage":
                self.connect(name, section, subject, options)
            else:
                self.link(name, section, subject)

    @staticmethod
    def build_for_coreneuron(chosen):
        from pysyn.generating.nmodl import sources
        from pysyn.neuron import build
        from pysyn.neuron.mechanisms import mechanism_for

        used = [mechanism_for(subject, options.get("share", False)).source for subject, options in chosen.values()]
        build.install_for_coreneuron([*used, sources.shipped("PsCalciumPool")])

    def with_gid(self, netcon):
        gid = len(self.kept)
        self.context.set_gid2node(gid, 0)
        self.context.cell(gid, netcon)
        self.kept.append(None)
        return gid

    def cell(self, name):
        cell = Cell(name)
        self.kept.append(cell)
        self.with_gid(self.h.NetCon(cell.soma(0.5)._ref_v, None, sec=cell.soma))
        return cell.soma

    def source(self, start, interval):
        """Its spikes are off the grid if the ways say so, in both halves of a step."""
        import neuron_cells

        shift = 0.0071 if "off the grid" in self.ways else 0
        self.stimuli.append(neuron_cells.regular(start + shift, interval + shift))
        self.with_gid(self.h.NetCon(self.stimuli[-1], None))
        return self.stimuli[-1]

    def link(self, name, section, subject):
        import neuron_cells

        partner = self.cell(f"{name} partner")
        self.kept.append(neuron_cells.electrode(partner(0.5), 300))
        (pysyn.neuron.connect if isinstance(subject, Synapse) else pysyn.neuron.couple)(partner, section, subject)

    def connect(self, name, section, synapse, options):
        # On the grid, the second input meets a postsynaptic spike at 17 ms, and a modulator's at 24 ms.
        inputs, teacher = [self.source(2, 8.5), self.source(3, 7)], self.source(7, 9)
        options = {"share": False, "delay": 1} | options
        if "off the grid" in self.ways:
            options["delay"] = np.add(options["delay"], 0.37 / 2)
        if synapse.is_random:
            # Numbered streams do not depend on which other cells there are. These have 16 digits.
            options |= {
                "seed": 1,
                "stream": [2**51 + 100 * sum(name.encode()) + k for k in (3, 7)][: 2 - (name == "noise")],
            }
        if synapse.reads("post_spikes"):
            options["post_source"] = teacher
        if synapse.reads("modulator"):
            options["modulator"] = self.source(13, 11)
        if name == "noise":
            inputs = options["delay"] = None
        connections = pysyn.neuron.connect(inputs, section, synapse, **options)
        if name == "noise":
            connections.synapses[0].refresh = 0.5  # CVode starts the whole model afresh at each draw.
        if synapse.plasticity:
            self.learning[name] = connections
        if synapse.needs_calcium:
            pysyn.neuron.load("PsCalciumPool")
            pool = self.h.PsCalciumPool(section(0.5))
            self.kept += [pool, self.h.NetCon(teacher, pool)]

    def run_to(self, *times):
        for time in times:
            for stop in np.arange(np.ceil(self.h.t), time) if "in pieces" in self.ways else ():
                self.context.psolve(stop)
            self.context.psolve(time + 0.002)  # On a boundary, rounding would decide whether the last step is taken.
            yield [section(0.5).v + 65 for section in self.sections.values()]

    def start(self):
        """Initialising keeps what was learned, so the weights are put back."""
        self.h.finitialize(-65)
        for connections in self.learning.values():
            pysyn.neuron.set_weights(connections, 1)
        self.h.finitialize(-65)

    def restart_solver(self):
        if self.h.CVode().active():
            self.h.CVode().re_init()

    def interrupt(self, folder):
        """What the ways do in the middle of the run."""
        h, ways = self.h, self.ways
        if "dt change" in ways:
            h.dt /= 2
        if "integrator change" in ways:
            h.CVode().active(True)
        if "SaveState" in ways:
            state = h.SaveState()
            state.save()
            self.context.psolve(37)
            h.finitialize(-65)
            state.restore()
        if "BBSaveState" in ways:
            state = h.BBSaveState()
            state.save(str(folder / "state.txt"))
            self.context.psolve(37)
            h.finitialize(-65)
            state.restore(str(folder / "state.txt"))
        if {"integrator change", "SaveState"} & set(ways):
            self.restart_solver()


def main(path, *ways):
    from neuron import coreneuron, h

    model, solver = Model(ways), h.CVode()
    model.context.nthread(2 if "2 threads" in ways else 1)
    model.context.set_maxstep(10)
    solver.atol(1e-7)
    solver.condition_order(2)
    solver.active("CVode" in ways)
    coreneuron.enable, coreneuron.verbose = "CoreNEURON" in ways, 0
    if "recording" in ways:
        model.kept += [h.Vector().record(section(0.5)._ref_v, 0.1, sec=section) for section in model.sections.values()]

    h.finitialize(-65)
    if "second finitialize" in ways:
        model.context.psolve(20.5)
        model.start()
    samples = list(model.run_to(5, 10, 20.5))  # 20.5 ms is inside a pulse.
    model.interrupt(Path(path).parent)
    samples += model.run_to(24, 29)
    if "integrator change" in ways:
        solver.active(False)
        h.dt = 0.025
    samples += model.run_to(34, 45.5)
    voltages = {f"v {name}": trace for name, trace in zip(model.sections, np.transpose(samples), strict=True)}
    weights = {f"w {name}": pysyn.neuron.get_weights(made) - 1 for name, made in model.learning.items()}
    np.savez(path, **voltages, **weights)


if __name__ == "__main__":
    main(*sys.argv[1:])
