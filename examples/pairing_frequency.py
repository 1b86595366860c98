"""Voltage-based plasticity depends on the frequency of pairing (Clopath et al. 2010).

Five presynaptic spikes are each paired with a postsynaptic one, 10 ms earlier or later. The settings are those of the
pairing example that comes with NEST. A spike leaves the cell depolarised for a while, so at a high frequency the next
pair meets a raised voltage, and potentiates more.
"""

import _spikes
import nest
import numpy as np
from _plotting import LINE, NAME, panels, save

import pysyn

RATES = [10, 20, 30, 40, 50]  # Hz
LAGS = [10, -10]  # ms, post - pre
PAIRS, PAIRS_IN_EXPERIMENT = 5, 75
DURATION, DT = 600, 0.1
CELL = {"b": 0.0805, "V_reset": -49.6}

plastic = pysyn.Synapse(pysyn.Delta(), plasticity=pysyn.VoltageSTDP(u_delay=4, w_max=100), weight=0.5, delay=DT)
kick = pysyn.Synapse(pysyn.Delta(), weight=80, delay=DT)  # mV, which fires the cell at once

# One cell for each lag and rate.
pre = [np.round(30 + 1000 / rate * np.arange(PAIRS), 1) for _ in LAGS for rate in RATES]
post = [train + lag for train, lag in zip(pre, np.repeat(LAGS, len(RATES)), strict=True)]


def in_neuron():
    cells = pysyn.neuron.create(len(pre), cell="adex_clopath", **CELL)
    pre_sources = [pysyn.neuron.spike_source(train) for train in pre]
    post_sources = [pysyn.neuron.spike_source(train) for train in post]
    connections = pysyn.neuron.connect(pre_sources, cells, plastic)
    pysyn.neuron.connect(post_sources, cells, kick)
    _spikes.start_neuron(DT).psolve(DURATION)
    return pysyn.neuron.get_weights(connections)


def in_nest():
    _spikes.start_nest(DT)
    cells = pysyn.nest.create(len(pre), {"plastic": plastic, "kick": kick}, cell="adex_clopath", **CELL)
    connections = pysyn.nest.connect(_spikes.play_in_nest(pre), cells, plastic, "one_to_one", receptor="plastic")
    pysyn.nest.connect(_spikes.play_in_nest(post), cells, kick, "one_to_one", receptor="kick")
    nest.Simulate(DURATION)
    return pysyn.nest.get_weights(connections)


figure, axes = panels(1, 2, sharey=True)
for on, run in (("neuron", in_neuron), ("nest", in_nest)):
    change = np.reshape(run(), (len(LAGS), len(RATES))) / plastic.weight - 1
    # The experiment repeats the five pairs 15 times, far enough apart for their effects to add.
    percent = 100 * (1 + change * PAIRS_IN_EXPERIMENT / PAIRS)
    for axis, lag, row in zip(axes, LAGS, percent, strict=True):
        axis.plot(RATES, row, **LINE[on])
        print(f"{NAME[on]}, weight at {lag:+} ms:", *(f"{value:.2f}" for value in row), "%")
for axis, lag in zip(axes, LAGS, strict=True):
    axis.axhline(100, color="0.75", linewidth=0.8, zorder=0)
    axis.set(title=f"post - pre = {lag:+} ms", xlabel="pairing frequency (Hz)", xticks=RATES)
axes[0].set_ylabel("final weight (% of the first)")
save(figure, "pairing_frequency")
