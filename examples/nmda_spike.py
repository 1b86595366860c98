"""A dendritic NMDA spike in NEURON: clustered synapses lift their own magnesium block, and sum supralinearly.

The block is that of Jahr & Stevens (1990). The cell is a passive soma with one thin dendrite; its values are
illustrative.
"""

import numpy as np
from _plotting import LINE, panels, save
from neuron import h

import pysyn

REST, SYNAPSES, G_AMPA = -70, 30, 0.15  # mV, count, nS

h.load_file("stdrun.hoc")
soma, dendrite = h.Section(name="soma"), h.Section(name="dendrite")
soma.L = soma.diam = 80  # It also stands for the membrane of the other dendrites.
dendrite.L, dendrite.diam, dendrite.nseg = 250, 0.7, 51
dendrite.connect(soma)
for section in (soma, dendrite):
    section.Ra = 150
    section.insert("pas")
    section.g_pas, section.e_pas = 1e-4, REST

stimulus = h.NetStim()
stimulus.start, stimulus.number = 10, 1
cluster = [dendrite(x) for x in np.linspace(0.7, 0.8, SYNAPSES)]
t = h.Vector().record(h._ref_t)
at_cluster, at_soma = (h.Vector().record(segment._ref_v) for segment in (dendrite(0.75), soma(0.5)))

ampa = pysyn.preset("ampa_l5_pyramidal")
RECEPTORS = {
    "AMPA only": (ampa, {"color": "0.5"}),
    "AMPA + NMDA": (pysyn.AmpaNmda(ampa, pysyn.preset("nmda_ca1_pyramidal"), nmda_ratio=3), LINE["neuron"]),
}
counts = np.arange(1, SYNAPSES + 1)

figure, (traces, summation) = panels(1, 2)
for name, (receptor, line) in RECEPTORS.items():
    connections = pysyn.neuron.connect(stimulus, cluster, pysyn.Synapse(receptor, weight=G_AMPA))
    peaks = []
    for count in counts:
        pysyn.neuron.set_weights(connections, G_AMPA * (counts <= count))
        h.finitialize(REST)
        h.continuerun(200)
        peaks.append(at_soma.max() - REST)
        if count % 5 == 0:
            traces.plot(t.to_python(), at_cluster.to_python(), **line | {"label": name, "linewidth": 1})
    connections.remove()

    summation.plot(counts, peaks, marker=".", **line | {"label": name})
    gain = np.array(peaks) / (counts * peaks[0])
    print(f"{name}, largest EPSP over the linear sum: {gain.max():.2f}, with {counts[gain.argmax()]} synapses")
    print(f"{name}, all synapses: dendrite above -40 mV for {h.dt * np.sum(at_cluster.as_numpy() > -40):.1f} ms")
summation.plot(counts, counts * peaks[0], ":", color="black", label="linear sum")
traces.set(title="5, 10, ..., 30 synapses", xlabel="time (ms)", ylabel="V in the dendrite (mV)")
summation.set(xlabel="active synapses", ylabel="EPSP at the soma (mV)")
save(figure, "nmda_spike")
