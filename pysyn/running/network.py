"""A network of leaky integrate-and-fire cells, described so that either simulator can run it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..models import Synapse
from . import worker
from .result import Array

Indices = NDArray[np.int64]


class Projection(NamedTuple):
    """One connection for each entry of the arrays. Cells are counted from 0."""

    synapse: Synapse
    pre: Indices
    post: Indices
    delays: Array


class Network(NamedTuple):
    size: int
    parameters: dict[str, Array]
    """Each cell's own, as `create` takes them."""
    projections: dict[str, Projection]
    """By the name of their receptor."""
    t_stop: float
    dt: float


class Spikes(NamedTuple):
    """Sorted by step, and within a step by cell."""

    steps: Indices
    cells: Indices


def spikes_from(network: Network, times: Any, cells: Any) -> Spikes:
    steps = np.rint(np.asarray(times) / network.dt).astype(np.int64)
    order = np.lexsort((cells, steps))
    order = order[steps[order] <= round(network.t_stop / network.dt)]
    return Spikes(steps[order], np.asarray(cells, dtype=np.int64)[order])


def simulate_network(network: Network, on: str, **options: Any) -> Spikes:
    """Run it in the simulator's own process; `options` are those of that back end's `run_network`."""
    spikes: Spikes = worker.call(on, f"pysyn.running.network_in_{on}", "run_network", network, **options)
    return spikes
