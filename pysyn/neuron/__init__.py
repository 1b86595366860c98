"""pysyn's models on your own NEURON cells."""

from .build import load
from .connections import Connections, get_weights, normalise_weights, record_weights, set_weights
from .junctions import couple
from .tools import bmtk_loader, netpyne_params
from .wiring import connect

__all__ = [
    "Connections",
    "bmtk_loader",
    "connect",
    "couple",
    "get_weights",
    "load",
    "netpyne_params",
    "normalise_weights",
    "record_weights",
    "set_weights",
]
