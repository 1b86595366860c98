"""Depression and facilitation against frequency (Tsodyks, Pawelzik & Markram 1998)."""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

rates = np.array([1, 2, 5, 10, 20, 25, 40, 50, 100])  # Hz
SETTLING = 20_000  # ms, to reach the steady state

figure, axes = panels(2, 2, size=(8, 5))
for name, (train, steady) in zip(("depressing", "facilitating"), axes.T, strict=True):
    release = pysyn.preset(f"tsodyks_{name}")
    synapse = pysyn.Synapse(pysyn.Exp(tau=release.tau_inact), release=release, weight=1)
    fine = np.geomspace(1, 100)
    steady.plot(fine, [pysyn.reference.steady_state(release, rate) / release.U for rate in fine], **LINE["reference"])
    for on in SIMULATORS:
        result = pysyn.simulate(synapse, 20 + 50 * np.arange(10), on=on, t_stop=520, dt=0.1, clamp=-65)
        train.plot(result.t, result.i, **LINE[on])
        ratios = []
        for rate in rates:
            spikes = np.arange(0, SETTLING, 1000 / rate)
            released = pysyn.simulate(synapse, spikes, on=on, t_stop=spikes[-1] + 5, dt=1, clamp=-65).released[0]
            ratios.append(released[-1] / released[0])
        steady.plot(rates, ratios, marker=".", **LINE[on])
        print(f"{NAME[on]}, {name}, at", *rates, "Hz: last / first", *(f"{ratio:.4f}" for ratio in ratios))
    train.set(title=name, xlabel="time (ms)", ylabel="EPSC at 20 Hz (pA)")
    steady.set(xscale="log", xlabel="frequency (Hz)", ylabel="steady state / first", ylim=0)
save(figure, "short_term_plasticity")
