"""Vesicle-state against release-site depletion at 50 Hz, and the effect of activity-dependent refill.

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7.
"""

import numpy as np
from _plotting import LINE, NAME, panels, save

import pysyn

kinetics = {"p0": 0.2, "dp": 0.05, "tau_f": 100, "k_n": 0.0002, "k_r": 0.0002}
POOLS = {
    "vesicle-state": pysyn.VesicleState(**kinetics),
    "vesicle-state with refill": pysyn.VesicleState(**kinetics, n_s=0.1),
    "release-site": pysyn.ReleaseSite(sites=1, **kinetics),
}
numbers = np.arange(1, 21)

figure, axes = panels(1, 3, size=(8, 3), sharey=True)
for (name, pool), axis in zip(POOLS.items(), axes, strict=True):
    synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), release=pool)
    for on in ("reference", "neuron", "nest"):
        released = pysyn.simulate(synapse, 20 * numbers, on=on, t_stop=410, dt=0.1, clamp=-65).released[0]
        axis.plot(numbers, released, **LINE[on])
        print(f"{NAME[on]}, {name}, spikes 1 2 3 5 20:", *(f"{value:.5f}" for value in released[[0, 1, 2, 4, 19]]))
    axis.set(title=name, xlabel="spike number at 50 Hz", xticks=[1, 5, 10, 15, 20])
axes[0].set(ylabel="mean release (vesicles)", ylim=0)
save(figure, "vesicle_pools")
