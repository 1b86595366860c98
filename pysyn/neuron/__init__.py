"""pysyn's models on your own NEURON cells."""

from .build import load
from .connections import Connections, get_weights, normalise_weights, record_weights, set_weights
from .junctions import couple
from .wiring import connect

__all__ = [
    "Connections", "connect", "couple", "get_weights", "load", "normalise_weights", "record_weights", "set_weights",
]  # fmt: skip
