"""Write epsc_train.csv: a synthetic recording with noise, a holding current and stimulus artefacts."""

from pathlib import Path

import numpy as np

import pysyn

stimuli = np.array([10, 30, 50, 70, 90, 290])
synapse = pysyn.Synapse(pysyn.Exp2(0.5, 4.0), release=pysyn.TsodyksMarkram(U=0.45, tau_rec=300), weight=6, delay=1.6)
clean = pysyn.simulate(synapse, stimuli, on="reference", t_stop=320, dt=0.2, clamp=-70)

rng = np.random.default_rng(0)
sweeps = clean.i * rng.normal(1, 0.08, (8, 1)) + rng.normal(-25, 4, (8, 1)) + rng.normal(0, 6, (8, len(clean.t)))
at = np.searchsorted(clean.t, stimuli - 0.1)
sweeps[:, at + 1] += 900
sweeps[:, at + 2] -= 400

header = f"Synthetic, at -70 mV: {synapse}\nt_ms," + ",".join(f"sweep{k + 1}_pA" for k in range(len(sweeps)))
table = np.column_stack([clean.t, sweeps.T])
np.savetxt(Path(__file__).with_name("epsc_train.csv"), table, fmt="%.1f", delimiter=",", header=header, comments="")
