"""The current-voltage curve of NMDA receptors, with and without magnesium (Jahr & Stevens 1990)."""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

voltages = np.arange(-100, 41, 5)

figure, (block, curve) = panels(1, 2)
block.plot(voltages, pysyn.reference.magnesium_block(voltages), **LINE["reference"])
for on in SIMULATORS:
    for mg in (0, 1):
        synapse = pysyn.Synapse(pysyn.preset("nmda_l23_pyramidal", mg=mg), weight=1)
        runs = [pysyn.simulate(synapse, [0], on=on, t_stop=10, clamp=v) for v in voltages]
        peaks = np.array([run.i[run.g.argmax()] for run in runs])
        curve.plot(voltages, peaks, **LINE[on])
        print(f"{NAME[on]}, Mg {mg} mM: most inward {peaks.min():.2f} pA, at {voltages[peaks.argmin()]} mV")
        if mg:
            unblocked = {v: run.g.max() / synapse.weight for v, run in zip(voltages, runs, strict=True)}
            block.plot(voltages, list(unblocked.values()), **LINE[on])
            for v in (-80, -65, -40, 0, 40):
                print(f"{NAME[on]}, unblocked at {v} mV: {unblocked[v]:.5f}")

block.set(xlabel="V (mV)", ylabel="unblocked fraction in 1 mM Mg")
curve.set(xlabel="V (mV)", ylabel="peak current (pA)")
curve.axhline(0, color="0.75", linewidth=0.8, zorder=0)
curve.text(-95, 6, "1 mM Mg")
curve.text(-62, -74, "no Mg")
save(figure, "nmda_iv")
