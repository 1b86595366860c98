"""The timing window of pair STDP, with time constants that fit Bi & Poo (1998)."""

import numpy as np
from _plotting import LINE, NAME, panels, save

import pysyn

rule = pysyn.PairSTDP(a_plus=0.01, a_minus=0.005, tau_plus=17, tau_minus=34, w_max=2)
synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), plasticity=rule, weight=1, delay=1)

# One connection for each lag. The delay is dendritic, so the synapse sees the postsynaptic spike that much later.
T_POST = 110
lags = np.arange(-100, 100.5, 0.5)
trains = [[T_POST + synapse.delay - lag] for lag in lags]

figure, axis = panels(size=(6, 3.4))
for on in ("reference", "neuron", "nest"):
    result = pysyn.simulate(synapse, trains, post_spikes=[T_POST], on=on, t_stop=220, dt=0.5, clamp=-65)
    change = 1000 * (result.final_weight - synapse.weight)
    for side in (lags < 0, lags >= 0):
        axis.plot(lags[side], change[side], **LINE[on])
    for lag in (-34, 0, 17):
        print(f"{NAME[on]}, lag {lag} ms: {change[lags == lag][0]:+.6f} pS")
axis.axhline(0, color="0.75", linewidth=0.8, zorder=0)
axis.set(xlabel="lag at the synapse, post - pre (ms)", ylabel="weight change (pS)")
save(figure, "stdp_window")
