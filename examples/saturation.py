"""Three responses to a 100 Hz train: linear summation, saturation and desensitisation.

The two-state receptor is that of Destexhe, Mainen & Sejnowski (1998), with a slow closing rate so that responses
overlap. The five-state one is from Sterratt et al., Principles of Computational Modelling in Neuroscience, Fig. 7.5b.
"""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

# The waveform has the two-state receptor's decay and about its first peak.
SYNAPSES = {
    "linear": pysyn.Synapse(pysyn.Exp2(0.3, 20), weight=0.65),
    "saturating": pysyn.Synapse(pysyn.TwoState(alpha=1.1, beta=1 / 20), weight=1),
    "desensitising": pysyn.Synapse(pysyn.Markov("ampa5"), weight=1),
}
spikes = 5 + 10 * np.arange(5)

figure, axes = panels(1, 3, size=(8, 3), sharey=True)
for (name, synapse), axis in zip(SYNAPSES.items(), axes, strict=True):
    for on in SIMULATORS:
        result = pysyn.simulate(synapse, spikes, on=on, t_stop=80, clamp=-65)
        axis.plot(result.t, result.i, **LINE[on])
        peaks = np.minimum.reduceat(result.i, np.searchsorted(result.t, spikes + synapse.delay))
        print(f"{NAME[on]}, {name}: peaks", *(f"{peak:.2f}" for peak in peaks), "pA")
    axis.set(title=f"{name} ({type(synapse.receptor).__name__})", xlabel="time (ms)")
axes[0].set_ylabel("current at -65 mV (pA)")
save(figure, "saturation")
