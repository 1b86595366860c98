"""GABA-B receptors need bursts: four G proteins must bind to open a channel (Destexhe & Sejnowski 1995)."""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

synapse = pysyn.Synapse(pysyn.preset("gabab_destexhe"), weight=1)
counts = np.array([1, 2, 3, 4, 6, 8, 10, 14, 20])

figure, (traces, growth) = panels(1, 2)
for on in SIMULATORS:
    peaks = []
    for count in counts:
        result = pysyn.simulate(synapse, 3 * np.arange(count), on=on, t_stop=600, dt=0.1, clamp=-65)
        peaks.append(result.g.max())
        t_peak = result.t[result.g.argmax()]
        print(f"{NAME[on]}, burst of {count}: peak {peaks[-1]:.4g} nS, {t_peak - synapse.delay:.0f} ms after its start")
        if count in (6, 10, 20):
            traces.plot(result.t, result.g, **LINE[on])
            if on == "neuron":
                traces.annotate(f"{count} spikes", (t_peak, peaks[-1]), (-10, 4), textcoords="offset points")
    growth.semilogy(counts, peaks, marker=".", **LINE[on])

growth.semilogy(counts, counts * peaks[0], ":", color="0.4", label="linear sum")
traces.set(xlabel="time (ms)", ylabel="conductance (nS)")
growth.set(xlabel="spikes in the burst, 3 ms apart", ylabel="peak conductance (nS)", xticks=[1, 5, 10, 15, 20])
save(figure, "gaba_b_bursts")
