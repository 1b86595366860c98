"""From a CSV file of voltage-clamp sweeps to one fitted synapse that runs in NEURON and NEST."""

from pathlib import Path

import numpy as np

import pysyn
from pysyn.analysis import fit_train, fit_waveform
from pysyn.readers import read_sweeps

t, sweeps = read_sweeps(Path(__file__).parent / "data" / "epsc_train.csv")

# The stimulus times come from the artefacts.
shape = fit_waveform(t, sweeps, holding=-70, e_rev=0)
train = fit_train(
    shape.stimuli, shape.amplitudes, fixed={"tau_facil": 0}, synapse=shape.synapse, unit="pA", holding=-70
)
print(shape, train, sep="\n\n", end="\n\n")

recorded = np.mean(shape.amplitudes[:, 0])
for simulator in ("neuron", "nest"):
    result = pysyn.simulate(train.synapse, shape.stimuli, on=simulator, t_stop=320, clamp=-70)
    print(f"{simulator}: first response {result.i.min():.1f} pA; recorded {recorded:.1f} pA")
