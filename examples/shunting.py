"""EPSP, IPSP and shunting inhibition: what a conductance does that a current cannot.

Each current-based synapse passes the current that its conductance-based twin passes at rest. Inhibition that reverses
at rest passes none there, so only as a conductance does it shrink the EPSP.
"""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

REST, G_SYN = -65.0, 10.0  # mV, nS
cell = pysyn.Cell(c_m=100, g_leak=10, e_leak=REST)

# Conductances with equal kinetics add up to one, whose reversal potential is their weighted mean.
INPUTS = {  # (nS, mV) of each synapse
    "EPSP": [(G_SYN, 0.0)],
    "IPSP": [(G_SYN, -80.0)],
    "shunt": [(6 * G_SYN, REST)],
    "EPSP + shunt": [(G_SYN, 0.0), (6 * G_SYN, REST)],
}

figure, axes = panels(2, 4, size=(8, 4.4), sharex=True, sharey=True)
for (name, inputs), column in zip(INPUTS.items(), axes.T, strict=True):
    weights, reversals = np.transpose(inputs)
    g, e_rev = weights.sum(), np.average(reversals, weights=weights)
    synapses = {
        "conductance": pysyn.Synapse(pysyn.Exp2(0.5, 5, e_rev), weight=g),
        "current": pysyn.Synapse(pysyn.Exp2(0.5, 5, current_based=True), weight=g * (e_rev - REST)),
    }
    for (kind, synapse), axis in zip(synapses.items(), column, strict=True):
        for on in SIMULATORS:
            result = pysyn.simulate(synapse, [4], on=on, t_stop=50, cell=cell)
            axis.plot(result.t, result.v, **LINE[on])
            print(f"{NAME[on]}, {kind}, {name}: {max(result.v - REST, key=abs):+.2f} mV")
        if name == "EPSP":
            axis.set_ylabel(f"{kind}-based\nV (mV)")
    column[0].set_title(name)
    column[1].set_xlabel("time (ms)")
save(figure, "shunting")
