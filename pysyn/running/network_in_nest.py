"""Runs a network in NEST, as a user would wire it. It resets the kernel, so it belongs in the worker."""

import numpy as np

from ..nest import build
from ..nest.cells import create
from ..nest.wiring import connect
from .network import Network, Spikes, spikes_from


def run_network(network: Network) -> Spikes:
    nest = build.import_nest()
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.resolution = network.dt
    receptors = {name: projection.synapse.receptor for name, projection in network.projections.items()}
    cells = create(network.size, receptors, cell="iaf")
    cells.set({name: values.tolist() for name, values in network.parameters.items()})
    ids = np.array(cells.tolist())
    for name, (synapse, pre, post, delays) in network.projections.items():
        connect(ids[pre], ids[post], synapse, delay=delays, receptor=name)
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    nest.Simulate(network.t_stop)
    return spikes_from(network, recorder.events["times"], recorder.events["senders"] - ids[0])
