"""A giant synapse at 100 Hz: 500 zones that each release at most one vesicle onto their own two-state receptors.

The pool is that of Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7; its values are
illustrative.
"""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

ZONES, TRIALS = 500, 10
zone = pysyn.ReleaseSite(sites=3, p0=0.2, dp=0, tau_f=100, k_n=0.005, k_r=0, stochastic=True, one_vesicle=True)
synapse = pysyn.Synapse(pysyn.TwoState(alpha=4, beta=1), release=zone, weight=0.2)
spikes = 2 + 10 * np.arange(10)
numbers = np.arange(1, len(spikes) + 1)

figure, (train, last, counts) = panels(1, 3, size=(9, 3.2))
counts.plot(numbers, ZONES * pysyn.reference.releases(zone, spikes), **LINE["reference"])
for on, offset in zip(SIMULATORS, (-0.15, 0.15), strict=True):
    result = pysyn.simulate(synapse, [spikes] * ZONES, on=on, t_stop=100, dt=0.2, clamp=-65, trials=TRIALS, seed=1)
    train.plot(result.t, result.sweeps[0] / 1000, **LINE[on])
    late = result.t >= spikes[-1]
    last.plot(result.t[late], result.sweeps[:, late].T / 1000, **LINE[on] | {"linewidth": 0.7})

    vesicles = result.released.reshape(TRIALS, len(spikes), ZONES).sum(axis=2)
    counts.plot(numbers + offset, vesicles.T, ".", color=LINE[on]["color"], markersize=3)
    print(f"{NAME[on]}, mean vesicles in {TRIALS} trials:", *(f"{value:.1f}" for value in vesicles.mean(axis=0)))
    print(f"{NAME[on]}, their standard deviation:", *(f"{value:.1f}" for value in vesicles.std(axis=0, ddof=1)))
train.set(title="one trial", xlabel="time (ms)", ylabel="current (nA)")
last.set(title=f"last response, {TRIALS} trials", xlabel="time (ms)", ylabel="current (nA)")
counts.set(title=f"{TRIALS} trials", xlabel="spike number", ylabel="vesicles released", xticks=[1, 5, 10], ylim=0)
save(figure, "release_zones")
