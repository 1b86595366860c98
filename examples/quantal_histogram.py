"""A quantal amplitude histogram, and the two estimates of the mean quantal content m (del Castillo & Katz 1954).

Under Poisson release, mean response / q and ln(trials / failures) agree. m is that of Boyd & Martin (1956), and there
are ten times their 198 trials.
"""

import numpy as np
from _plotting import LINE, NAME, SIMULATORS, panels, save

import pysyn

M, SITES, TRIALS = 2.33, 1000, 1980
Q = 20.0  # pA
release = pysyn.Quantal(n=SITES, p=M / SITES, cv=0.15)
synapse = pysyn.Synapse(pysyn.Exp(tau=1), release=release, weight=Q / 65)
edges = Q * np.arange(-0.1, 8, 0.2)

figure, axis = panels(size=(7, 3.4))
expected = np.diff(pysyn.reference.release_cdf(release, [0], edges / Q)[0])
axis.stairs(TRIALS * expected, edges, fill=True, color="0.85", label="reference")
for on in SIMULATORS:
    result = pysyn.simulate(synapse, [0], on=on, t_stop=3, dt=0.1, clamp=-65, trials=TRIALS, seed=1)
    amplitudes = -result.sweeps.min(axis=1)
    axis.stairs(np.histogram(amplitudes, edges)[0], edges, **LINE[on])
    failures = np.count_nonzero(amplitudes == 0)
    print(f"{NAME[on]}: {TRIALS} trials, {failures} failures,", end=" ")
    print(f"m = {amplitudes.mean() / Q:.3f} from the mean and {np.log(TRIALS / failures):.3f} from the failures")
axis.set(xlabel="EPSC amplitude (pA)", ylabel="trials")
save(figure, "quantal_histogram")
