"""Runs a cell for each mechanism in one of NEURON's modes, and saves the results. Usage: MODE FILE."""

import sys

import numpy as np

import pysyn
from pysyn.models.lookup import find, runnable, runnable_classes
from pysyn.neuron import sources


def subjects():
    """Something that uses each mechanism, and each branch within one."""
    nmda = pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare())
    zone = pysyn.VesicleState(0.3, 0.1, 50, 0.05, 0.01, stochastic=True, one_vesicle=True)
    everything = [
        *map(runnable, runnable_classes()),
        *(pysyn.Synapse(pysyn.Markov(name)) for name in ("ampa9", "gabaa8", "nmda10")),
        *(pysyn.Synapse(pysyn.Markov(name, pysyn.Decay(1, 1))) for name in ("ampa5", "ampa9", "gabaa8")),
        runnable("nmda_brunel_wang"),
        pysyn.Synapse(nmda),
        pysyn.Synapse(pysyn.preset("ampa_destexhe"), zone),
        pysyn.Synapse(pysyn.Exp(2), find("TsodyksMarkram"), find("PairSTDP")),
    ]
    variants = {
        f"{name}, {title}": runnable(find(name).replace(**changes))
        for name, cls in runnable_classes().items()
        for title, changes in cls.variants.items()
    }
    variants["StochasticTM, minis"] = runnable(find("StochasticTM").replace(mini_rate=200, cv=0.2))
    variants["zone, minis"] = pysyn.Synapse(pysyn.preset("ampa_destexhe"), zone.replace(mini_rate=100))
    return {sources.source_for(each).mechanism: each for each in everything} | variants


def main(mode, path):
    import neuron_cells
    from neuron import coreneuron, h

    pysyn.neuron.load(coreneuron=mode == "CoreNEURON")
    kept, cells, made = [], {}, {}
    for name, subject in subjects().items():
        if "channels" in name and mode in ("CVode", "integrator change", "dt change"):
            continue
        cell = cells[name] = neuron_cells.passive(name.replace(" ", "_"))
        if not isinstance(subject, pysyn.Synapse) or isinstance(subject.receptor, pysyn.Graded):
            partner = neuron_cells.passive(f"{name}_partner")
            kept += [partner, neuron_cells.electrode(partner(0.5), 300)]
            (pysyn.neuron.connect if isinstance(subject, pysyn.Synapse) else pysyn.neuron.couple)(
                partner, cell, subject
            )
            continue
        inputs, teacher = [neuron_cells.regular(2, 8.5), neuron_cells.regular(3, 7)], neuron_cells.regular(6, 9)
        more = {"seed": 1} if subject.is_random else {}
        more |= {"post_source": teacher} if hasattr(subject.plasticity, "dendritic_fraction") else {}
        made[name] = pysyn.neuron.connect(inputs, cell, subject, **more)
        kept += [inputs, teacher]
        if subject.needs_calcium:
            pool = h.PsCalciumPool(cell(0.5))
            kept += [pool, h.NetCon(teacher, pool)]

    context, solver = h.ParallelContext(), h.CVode()
    context.nthread(2 if mode == "2 threads" else 1)
    context.set_maxstep(10)
    solver.atol(1e-7)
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
    np.savez(path, **results, **{f"w {name}": pysyn.neuron.get_weights(each) for name, each in made.items()})


if __name__ == "__main__":
    main(*sys.argv[1:])
