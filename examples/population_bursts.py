"""Population bursts from depressing synapses (Tsodyks, Uziel & Markram 2000): one network, run in both simulators.

The network is chaotic, so the two runs share their statistics, not their spikes. The constant drive spans 1 mV. Only
the strengths vary between connections. The paper also varies U and the time constants; `connect` takes arrays for
those too.
"""

import _spikes
import nest
import numpy as np
from _plotting import LINE, NAME, panels, save

import pysyn

DURATION, SETTLING, DT, SEED = 30_000, 1000, 0.1, 1
CELL = {"C_m": 30.0, "g_L": 1.0, "V_th": 15.0, "V_reset": 13.5}  # With this leak, 1 pA holds a cell 1 mV from rest.
E, I, CELLS = np.arange(400), np.arange(400, 500), 500  # noqa: E741

receptor = pysyn.Exp(tau=3, current_based=True)
depressing = pysyn.Synapse(receptor, pysyn.TsodyksMarkram(U=0.5, tau_rec=800, tau_inact=3))
facilitating = pysyn.Synapse(receptor, pysyn.TsodyksMarkram(U=0.04, tau_rec=100, tau_facil=1000, tau_inact=3))
PROJECTIONS = [(E, E, depressing, 1.8), (I, E, depressing, -5.4), (E, I, facilitating, 7.2), (I, I, facilitating, -7.2)]

rng = np.random.default_rng(SEED)
CELL["E_L"] = rng.uniform(14.5, 15.5, CELLS)  # The constant drive, as the potential at which a cell would settle.
CELL["V_m"] = rng.uniform(0, 15, CELLS)
CELL["t_ref"] = np.where(np.arange(CELLS) < len(E), 3.0, 2.0)
edges = []
for pre, post, synapse, strength in PROJECTIONS:
    rows, columns = np.nonzero((rng.random((len(pre), len(post))) < 0.1) & (pre[:, None] != post))
    edges.append((pre[rows], post[columns], synapse, strength * rng.normal(1, 0.5, len(rows)).clip(0, 2)))


def in_neuron():
    cells = np.array(pysyn.neuron.create(CELLS, **CELL))
    for pre, post, synapse, weights in edges:
        pysyn.neuron.connect(cells[pre], cells[post], synapse, weight=weights, step_mean=True)
    recorded = _spikes.record_in_neuron(cells)
    _spikes.start_neuron(DT).psolve(DURATION)
    return recorded()


def in_nest():
    _spikes.start_nest(DT)
    cells = pysyn.nest.create(CELLS, {"exc": receptor}, **CELL)
    for pre, post, synapse, weights in edges:
        pysyn.nest.connect(pre + 1, post + 1, synapse, weight=weights)  # Node ids start at 1.
    recorded = _spikes.record_in_nest(cells)
    nest.Simulate(DURATION)
    return recorded()


def bursts(times, senders):
    """When over a quarter of the E cells fire in 5 ms, and the share of them that fire within 15 ms of that."""
    excitatory = np.sort(times[(senders < len(E)) & (times > SETTLING)])
    crowded = excitatory[np.searchsorted(excitatory, excitatory + 5) - np.arange(len(excitatory)) > len(E) / 4]
    onsets = crowded[np.diff(crowded, prepend=0) > 50]
    return onsets, np.array([np.isin(E, senders[abs(times - onset) < 15]).mean() for onset in onsets])


def mean_and_error(values):
    return f"{values.mean():.2f} +- {values.std(ddof=1) / np.sqrt(len(values)):.2f}"


figure, axes = panels(3, 1, size=(8, 5.2), sharex=True)
for (on, run), raster in zip((("neuron", in_neuron), ("nest", in_nest)), axes[:2], strict=True):
    times, senders = run()
    onsets, shares = bursts(times, senders)
    seconds = (DURATION - SETTLING) / 1000
    rate = np.sum((senders < len(E)) & (times > SETTLING)) / len(E) / seconds
    print(f"{NAME[on]}, bursts: {len(onsets)}, at {len(onsets) / seconds:.2f} Hz")
    print(f"{NAME[on]}, interval between bursts: {mean_and_error(np.diff(onsets))} ms")
    print(f"{NAME[on]}, E cells in a burst: {mean_and_error(100 * shares)} %")
    print(f"{NAME[on]}, rate of E cells: {rate:.2f} Hz")

    shown = senders % 5 == 0
    raster.plot(times[shown] / 1000, senders[shown], ",", color=LINE[on]["color"])
    raster.set(ylabel="cell (every fifth)")
    counts, bins = np.histogram(times, np.arange(0, DURATION, 5))
    axes[2].plot(bins[:-1] / 1000, 100 * counts / CELLS, **LINE[on] | {"linewidth": 1})
axes[2].set(xlabel="time (s)", ylabel="spikes per 100 cells\nin 5 ms", xlim=(1, 7))
save(figure, "population_bursts")
