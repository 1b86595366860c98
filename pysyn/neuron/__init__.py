"""pysyn's models on your own NEURON cells."""

from .build import load
from .cells import PointCell, create
from .connections import Connections
from .delays import set_delays
from .junctions import couple
from .spike_sources import spike_source
from .tools import bmtk_loader, netpyne_learning, netpyne_params
from .weights import get_weights, load_weights, normalise_weights, record_weights, save_weights, set_weights
from .wiring import connect

__all__ = [
    "Connections",
    "PointCell",
    "bmtk_loader",
    "connect",
    "couple",
    "create",
    "get_weights",
    "load",
    "load_weights",
    "netpyne_learning",
    "netpyne_params",
    "normalise_weights",
    "record_weights",
    "save_weights",
    "set_delays",
    "set_weights",
    "spike_source",
]
