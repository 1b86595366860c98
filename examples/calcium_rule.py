"""An STDP curve from calcium alone: the "DP" set of Graupner & Brunel (2012), after 60 pairs at 1 Hz.

The paper averages over many noisy synapses that start at either stable state. This shows the drift behind that curve
instead: one synapse for each lag, with no noise, that starts at the tipping point rho = 0.5.
"""

import numpy as np
from _plotting import LINE, NAME, panels, save

import pysyn

rule = pysyn.preset("calcium_dp", sigma=0)
synapse = pysyn.Synapse(pysyn.Exp(tau=3), plasticity=rule, weight=rule.w_max / 2, delay=1)

lags = np.arange(-100, 101, 2)
post = 110 + 1000 * np.arange(60)
pre = [post + synapse.delay - lag for lag in lags]  # The synapse sees a postsynaptic spike one delay late.

figure, axis = panels(size=(6, 3.4))
for on in ("reference", "neuron", "nest"):
    result = pysyn.simulate(synapse, pre, post_spikes=post, on=on, t_stop=60_000, dt=1, clamp=-65)
    rho = result.final_weight / rule.w_max
    axis.plot(lags, rho, **LINE[on])
    print(f"{NAME[on]}, lowest rho: {rho.min():.5f} at {lags[rho.argmin()]} ms")
    print(f"{NAME[on]}, highest rho: {rho.max():.5f} at {lags[rho.argmax()]} ms")
    print(f"{NAME[on]}, rho at the longest lags: {rho[0]:.5f} and {rho[-1]:.5f}")
axis.axhline(0.5, color="0.75", linewidth=0.8, zorder=0)
axis.set(xlabel="lag at the synapse, post - pre (ms)", ylabel="efficacy rho after 60 pairs")
save(figure, "calcium_rule")
