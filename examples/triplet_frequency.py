"""The triplet rule of Pfister & Gerstner (2006) over the pairing-frequency data of Sjostrom et al. (2001)."""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

RATES = [0.1, 10, 20, 40, 50]  # Hz
LAGS = [10, -10]  # ms, post - pre
CHANGE = np.array([[-0.04, 0.14, 0.29, 0.53, 0.56], [-0.29, -0.41, -0.34, 0.56, 0.75]])
SEM = np.array([[0.05, 0.10, 0.14, 0.11, 0.26], [0.08, 0.11, 0.10, 0.32, 0.19]])

synapse = pysyn.Synapse(pysyn.Exp(tau=3), plasticity=pysyn.preset("triplet_cortex_all"), weight=1, delay=2)


def change(rate, on):
    """The relative change in weight after 60 pairs, on one connection for each lag."""
    post = 20 + 1000 / rate * np.arange(60)
    pre = [post + synapse.delay - lag for lag in LAGS]  # The synapse sees a postsynaptic spike one delay late.
    result = pysyn.simulate(synapse, pre, post_spikes=post, on=on, t_stop=post[-1] + 20, dt=1, clamp=-65)
    return result.final_weight / synapse.weight - 1


figure, axes = panels(1, 2, sharey=True)
for axis, lag, data, sem in zip(axes, LAGS, CHANGE, SEM, strict=True):
    axis.axhline(0, color="0.75", linewidth=0.8)
    axis.errorbar(RATES, 100 * data, 100 * sem, fmt="o", color="0.3", markersize=4, label="Sjostrom et al. 2001")
    axis.set(title=f"post - pre = {lag:+} ms", xlabel="pairing frequency (Hz)")
for on in SIMULATORS:
    model = np.transpose([change(rate, on) for rate in RATES])
    for axis, lag, row in zip(axes, LAGS, model, strict=True):
        axis.plot(RATES, 100 * row, **LINE[on])
        print(f"{NAME[on]}, change at {lag:+} ms:", *(f"{value:+.3f}" for value in row))
    print(f"{NAME[on]}, error: {np.mean(((CHANGE - model) / SEM) ** 2):.3f}")
axes[0].set_ylabel("weight change (%)")
save(figure, "triplet_frequency")
