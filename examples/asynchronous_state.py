"""The asynchronous irregular state of a sparse network (Brunel 2000, Fig. 8C), at the rate that its theory predicts.

The paper has 12,500 cells with 1250 inputs each, J = 0.1 mV and g = 5. This has 1000 cells with 125 inputs. J = 1/6 mV
and g = 10 give their recurrent input the paper's mean and variance at any rate. A steady current replaces the external
spikes, which give only 7% of the variance.
"""

import _spikes
import nest
import numpy as np
from _plotting import LINE, NAME, panels, save
from scipy import integrate, optimize, special

import pysyn

EXCITATORY, CELLS, C_E, C_I, J, G = 800, 1000, 100, 25, 1 / 6, 10
TAU, THRESHOLD, RESET, T_REF, DRIVE = 20.0, 20.0, 10.0, 2.0, 40.0  # ms, mV, mV, ms, mV
DURATION, SETTLING, DT, SEED = 600, 100, 0.1, 1

rng = np.random.default_rng(SEED)
# With a leak of 1 nS, 1 pA holds the cell 1 mV from rest.
CELL = {"C_m": TAU, "g_L": 1.0, "E_L": 0.0, "V_th": THRESHOLD, "V_reset": RESET, "t_ref": T_REF, "I_e": DRIVE}
CELL["V_m"] = rng.uniform(0, THRESHOLD, CELLS)
synapse = pysyn.Synapse(pysyn.Delta(), delay=1.5)
pre = np.c_[rng.integers(0, EXCITATORY, (CELLS, C_E)), rng.integers(EXCITATORY, CELLS, (CELLS, C_I))].ravel()
post = np.repeat(np.arange(CELLS), C_E + C_I)
weights = np.where(pre < EXCITATORY, J, -G * J)


def response(rate):
    """The rate at which a cell fires when its inputs fire at `rate` (both per ms), in the diffusion approximation."""
    mean, sigma = DRIVE + TAU * rate * J * (C_E - G * C_I), J * np.sqrt(TAU * rate * (C_E + G**2 * C_I))
    passage = integrate.quad(lambda u: special.erfcx(-u), (RESET - mean) / sigma, (THRESHOLD - mean) / sigma)[0]
    return 1 / (T_REF + TAU * np.sqrt(np.pi) * passage)


def in_neuron():
    cells = np.array(pysyn.neuron.create(CELLS, **CELL))
    pysyn.neuron.connect(cells[pre], cells[post], synapse, weight=weights)
    recorded = _spikes.record_in_neuron(cells)
    _spikes.start_neuron(DT).psolve(DURATION)
    return recorded()


def in_nest():
    _spikes.start_nest(DT)
    cells = pysyn.nest.create(CELLS, {"exc": synapse.receptor}, **CELL)
    pysyn.nest.connect(pre + 1, post + 1, synapse, weight=weights)  # Node ids start at 1.
    recorded = _spikes.record_in_nest(cells)
    nest.Simulate(DURATION)
    return recorded()


theory = 1000 * optimize.brentq(lambda rate: response(rate) - rate, 0.001, 0.1)
print(f"theory, rate: {theory:.2f} Hz")
figure, axes = panels(3, 1, size=(8, 5.2), sharex=True)
axes[2].axhline(theory, **LINE["reference"] | {"label": "theory"})
edges = np.arange(SETTLING, DURATION + 1) + DT / 2
for (on, run), raster in zip((("neuron", in_neuron), ("nest", in_nest)), axes[:2], strict=True):
    times, senders = run()
    counts = np.histogram2d(senders, times, (np.arange(CELLS + 1), edges))[0]  # cells x milliseconds
    intervals = [np.diff(times[(senders == k) & (times > SETTLING)]) for k in range(CELLS)]
    print(f"{NAME[on]}, rate: {1000 * counts.mean():.2f} Hz")
    print(f"{NAME[on]}, CV of the intervals: {np.mean([gaps.std() / gaps.mean() for gaps in intervals]):.3f}")
    # This is 1 if all cells fire together, and 1 / CELLS if they are independent.
    print(f"{NAME[on]}, synchrony: {counts.mean(axis=0).var() / counts.var(axis=1).mean():.4f}")

    raster.plot(times[senders < 50], senders[senders < 50], "|", markersize=3, color=LINE[on]["color"])
    raster.set(ylabel="50 cells")
    axes[2].plot(edges[:-1], 1000 * counts.mean(axis=0), **LINE[on] | {"linewidth": 1})
axes[2].set(xlabel="time (ms)", ylabel="rate (Hz)", xlim=(DURATION - 200, DURATION), ylim=0)
save(figure, "asynchronous_state")
