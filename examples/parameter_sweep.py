"""A parameter sweep in NEURON that builds its cells afresh on every pass: the paired-pulse ratio against U.

Nothing is cleaned up by hand. When a pass drops its sections, its synapses go with them, and the same seed gives the
same result again. The release model is that of Fuhrmann et al. (2002); the cell is illustrative.
"""

import numpy as np
from _plotting import LINE, panels, save
from neuron import h

import pysyn

SYNAPSES, SITES, TAU_REC, INTERVAL, REST, SEED = 500, 10, 500, 50, -70, 1
PROBABILITIES = [0.1, 0.3, 0.5, 0.7, 0.9]

h.load_file("stdrun.hoc")


def paired_pulse(U):
    """The somatic potential of a new cell, and the vesicles that each of two spikes releases onto it."""
    soma, dendrite = h.Section(name="soma"), h.Section(name="dendrite")
    soma.L = soma.diam = 40
    dendrite.L, dendrite.diam, dendrite.nseg = 400, 2, 21
    dendrite.connect(soma)
    for section in (soma, dendrite):
        section.insert("pas")
        section.g_pas, section.e_pas = 1e-4, REST
    stimulus = h.NetStim()
    stimulus.start, stimulus.interval, stimulus.number = 10, INTERVAL, 2

    synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), release=pysyn.StochasticTM(SITES, U, TAU_REC), weight=0.001)
    places = [dendrite(x) for x in np.linspace(0.1, 0.9, SYNAPSES)]
    connections = pysyn.neuron.connect(stimulus, places, synapse, seed=SEED)
    v, released = h.Vector().record(soma(0.5)._ref_v), connections.record("released")
    h.finitialize(REST)
    h.continuerun(120)
    print(f"U {U}, in NEURON: {len(list(h.allsec()))} sections and {len(h.List('NetCon'))} NetCons")
    total = np.sum(released, axis=0)
    return np.array(v), total[round(INTERVAL / h.dt)], total[-1]


figure, (traces, ratios) = panels(1, 2)
passes = [paired_pulse(U) for U in PROBABILITIES]
for U, (v, first, second) in zip(PROBABILITIES, passes, strict=True):
    traces.plot(h.dt * np.arange(len(v)), v, **LINE["neuron"] | {"linewidth": 1})
    print(f"U {U}: {first:.0f} vesicles, then {second:.0f}")
again = paired_pulse(PROBABILITIES[0])[0]
print(f"first pass again, largest difference: {abs(again - passes[0][0]).max():g} mV")

ratios.plot([0, 1], [1, 1 - np.exp(-INTERVAL / TAU_REC)], **LINE["reference"])
ratios.plot(PROBABILITIES, [second / first for _, first, second in passes], "o", **LINE["neuron"])
traces.set(title="U = 0.1, 0.3, ..., 0.9", xlabel="time (ms)", ylabel="V at the soma (mV)")
ratios.set(xlabel="release probability U", ylabel="second release / first", ylim=0)
save(figure, "parameter_sweep")
