"""Two axons joined at their middles by a gap junction, in NEURON: a spike crosses at 10 nS, but not at 1 nS.

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, Fig. 7.16. The axons are 1000 um long;
the 100 um of its caption does not give the figure.
"""

from _plotting import LINE, panels, save
from neuron import h

import pysyn

h.load_file("stdrun.hoc")
h.dt, h.steps_per_ms = 0.005, 200

axons = [h.Section(name=name) for name in ("first", "second")]
for axon in axons:
    axon.L, axon.diam, axon.Ra, axon.nseg = 1000, 2, 35.4, 100
    axon.insert("hh")
stimulus = h.IClamp(axons[0](0.05))
stimulus.delay, stimulus.dur, stimulus.amp = 1, 2, 0.4

t = h.Vector().record(h._ref_t)
first = h.Vector().record(axons[0](0.5)._ref_v)
second = {name: h.Vector().record(axons[1](x)._ref_v) for name, x in (("start", 0), ("middle", 0.5), ("end", 1))}

figure, axes = panels(1, 2, sharey=True)
for g, axis in zip((1, 10), axes, strict=True):
    junction = pysyn.neuron.couple(axons[0](0.5), axons[1](0.5), pysyn.GapJunction(g))
    h.finitialize(-65)
    h.continuerun(15)
    junction.remove()

    axis.plot(t.to_python(), first.to_python(), color="0.5", label="first axon")
    axis.plot(t.to_python(), second["middle"].to_python(), **LINE["neuron"] | {"label": "second axon"})
    axis.set(title=f"{g} nS", xlabel="time (ms)")
    for name, v in second.items():
        print(f"{g} nS, {name} of the second axon: peak {v.max():.2f} mV at {t[int(v.max_ind())]:.2f} ms")
axes[0].set_ylabel("V at the junction (mV)")
save(figure, "two_axons")
