"""The three basic waveforms, with the current each passes under voltage clamp and the EPSP it causes."""

from _plotting import LINE, NAME, panels, save

import pysyn

RECEPTORS = {
    "Exp": pysyn.Exp(tau=3),
    "Alpha": pysyn.Alpha(tau=1),
    "Exp2": pysyn.Exp2(tau_rise=0.5, tau_decay=5),
}
cell = pysyn.Cell(c_m=100, g_leak=10, e_leak=-65)

figure, axes = panels(3, 3, size=(8, 5.2), sharex=True, sharey="row")
for (name, receptor), column in zip(RECEPTORS.items(), axes.T, strict=True):
    synapse = pysyn.Synapse(receptor, weight=1, delay=1)
    for on in ("reference", "neuron", "nest"):
        clamped = pysyn.simulate(synapse, [1], on=on, t_stop=30, clamp=-65)
        free = pysyn.simulate(synapse, [1], on=on, t_stop=30, cell=cell)
        epsp = free.v - cell.e_leak
        for axis, trace in zip(column, (clamped.g, clamped.i, epsp), strict=True):
            axis.plot(free.t, trace, **LINE[on])
        print(f"{NAME[on]}, {name}: peak {clamped.g.max():.4f} nS, EPSC {clamped.i.min():.2f} pA,", end=" ")
        print(f"EPSP {epsp.max():.4f} mV")
    column[0].set_title(name)
    column[-1].set_xlabel("time (ms)")
for axis, label in zip(axes[:, 0], ("conductance (nS)", "EPSC (pA)", "EPSP (mV)"), strict=True):
    axis.set_ylabel(label)
figure.align_ylabels()
save(figure, "waveforms")
