"""Runs cells that use every part in one of NEURON's modes, and saves the results. Usage: MODE FILE."""

import sys

import numpy as np

import pysyn
from pysyn import Markov, Synapse, TwoState
from pysyn.models.lookup import find

# Numbers that are drawn at every step make another run when the steps differ, and CoreNEURON takes no jumps.
LEFT_OUT = dict.fromkeys(("CVode", "integrator change", "dt change"), ("channels", "noise")) | {
    "CoreNEURON": ("jumps",)
}


def subjects():
    """Few mechanisms that have every part between them, each with the options of its `connect`."""
    pool = pysyn.VesicleState(0.3, 0.1, 50, 0.05, 0.01, stochastic=True, one_vesicle=True, mini_rate=100)
    quanta = find("StochasticTM").replace(mini_rate=200, cv=0.2)
    sites = pysyn.Quantal(3, (0.3, 0.6, 0.9), size=(2, 1, 0.5))
    calcium = pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare())
    voltage_rule = pysyn.VoltageSTDP(0.01, 0.05, -64.9, -64.5, w_max=2)
    spillover = pysyn.Diffusion(21_500, 1.033, 0.223, 0.02, 30)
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
        "channels": (Synapse(Markov("ampa5", channels=50)), {}),
        "noise": (Synapse(find("Fluctuating")), {}),
        "jumps": (Synapse(pysyn.Delta(), None, find("PowerLawSTDP")), {}),
        "graded": (Synapse(find("Graded")), {}),
        "gap": (find("GapJunction"), {}),
        "rectifying": (find("RectifyingJunction"), {}),
    }


def main(mode, path):
    import neuron_cells
    from neuron import coreneuron, h

    from pysyn.generating.nmodl import sources
    from pysyn.neuron import build
    from pysyn.neuron.mechanisms import mechanism_for

    chosen = {name: each for name, each in subjects().items() if name not in LEFT_OUT.get(mode, ())}
    if mode == "CoreNEURON":
        used = [mechanism_for(each, options.get("share", False)).source for each, options in chosen.values()]
        build.install_for_coreneuron([*used, sources.shipped("PsCalciumPool")])
    kept, cells, made = [], {}, {}
    for name, (subject, options) in chosen.items():
        if name == "jumps":
            kept += pysyn.neuron.create(1, V_m=-65, E_L=-65, V_th=0)
        cell = cells[name] = kept[-1].section if name == "jumps" else neuron_cells.passive(name.replace(" ", "_"))
        if not isinstance(subject, Synapse) or subject.receptor.driven_by == "voltage":
            partner = neuron_cells.passive(f"{name}_partner")
            kept += [partner, neuron_cells.electrode(partner(0.5), 300)]
            (pysyn.neuron.connect if isinstance(subject, Synapse) else pysyn.neuron.couple)(partner, cell, subject)
            continue
        inputs, teacher = [neuron_cells.regular(2, 8.5), neuron_cells.regular(3, 7)], neuron_cells.regular(6, 9)
        more = options | ({"seed": 1} if subject.is_random else {})
        more |= {"post_source": teacher} if subject.reads("post_spikes") else {}
        more |= {"modulator": neuron_cells.regular(12, 11)} if subject.reads("modulator") else {}
        connections = pysyn.neuron.connect(None if name == "noise" else inputs, cell, subject, **more)
        made |= {name: connections} if subject.plasticity else {}
        kept += [inputs, teacher]
        if subject.needs_calcium:
            pysyn.neuron.load("PsCalciumPool")
            pool = h.PsCalciumPool(cell(0.5))
            kept += [pool, h.NetCon(teacher, pool)]

    context, solver = h.ParallelContext(), h.CVode()
    context.nthread(2 if mode == "2 threads" else 1)
    context.set_maxstep(10)
    solver.atol(1e-7)
    solver.condition_order(2)
    solver.active(mode == "CVode")
    coreneuron.enable, coreneuron.verbose = mode == "CoreNEURON", 0

    def run_to(*times):
        for time in times:
            context.psolve(time + 0.002)  # On a boundary, rounding would decide whether the last step is taken.
            yield [cell(0.5).v + 65 for cell in cells.values()]

    h.finitialize(-65)
    if mode == "second finitialize":
        context.psolve(20.5)
        for connections in made.values():
            pysyn.neuron.set_weights(connections, 1)  # Initialising keeps what was learned.
        h.finitialize(-65)
    samples = list(run_to(5, 10, 20.5))  # 20.5 ms is inside a pulse.
    if mode == "dt change":
        h.dt /= 2
    if mode == "integrator change":
        solver.active(True)
        solver.re_init()
    if mode == "SaveState":
        state = h.SaveState()
        state.save()
        context.psolve(37)
        h.finitialize(-65)
        state.restore()
    samples += run_to(24, 29)
    if mode == "integrator change":
        solver.active(False)
        h.dt = 0.025
    samples += run_to(34, 45.5)
    results = {f"v {name}": trace for name, trace in zip(cells, np.transpose(samples), strict=True)}
    np.savez(path, **results, **{f"w {name}": pysyn.neuron.get_weights(each) - 1 for name, each in made.items()})


if __name__ == "__main__":
    main(*sys.argv[1:])
