"""Synapse models for NEURON and NEST, checked against the mathematics."""

import importlib
from typing import TYPE_CHECKING, Any

from . import models
from .models import *  # noqa: F403

if TYPE_CHECKING:
    from .comparing.comparison import Comparison, compare
    from .comparing.porting import PortedModel, port
    from .comparing.sides import NestModel, NeuronModel
    from .running.result import Result
    from .running.simulation import simulate, simulate_pair
    from .validation import crosscheck

__version__ = "0.3.0"
__all__ = ["Comparison", "NestModel", "NeuronModel", "PortedModel", "Result"]
__all__ += ["compare", "crosscheck", "port", "simulate", "simulate_pair"]
__all__ += models.__all__

# Loaded on first use, so that a script that only wires its own cells does not wait for SciPy.
_HOMES = {
    "Result": "running.result",
    "simulate": "running.simulation",
    "simulate_pair": "running.simulation",
    "crosscheck": "validation",
    "Comparison": "comparing.comparison",
    "compare": "comparing.comparison",
    "PortedModel": "comparing.porting",
    "port": "comparing.porting",
    "NestModel": "comparing.sides",
    "NeuronModel": "comparing.sides",
}
_SUBPACKAGES = ("analysis", "nest", "neuron", "readers", "reference", "validation")


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    if name in _SUBPACKAGES:
        return importlib.import_module(f".{name}", __name__)
    from .models.errors import suggestion

    raise AttributeError(f"pysyn has no {name!r}; {suggestion(name, __all__)}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES]
