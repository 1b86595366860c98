"""What was asked for in the present kernel. The connections themselves, and all their values, are NEST's."""

import dataclasses
import functools
from typing import Any, NamedTuple

from ..models import Synapse, UnsupportedError
from .internals import kernel


class Route(NamedTuple):
    """How a synapse reaches its targets."""

    port: int
    receptor: str | None = None
    """The receptor's name, on a cell that pysyn has matched it to."""
    sign: int = 1
    """-1 where a negative weight is the target's way to be inhibited."""
    floor: float = 0.0
    """The least weight that keeps the synapse's effect."""


class WiringCall(NamedTuple):
    """One `connect` or `couple`."""

    kernel: int
    model: int
    numbers: range
    """Those of its connections on this rank."""
    synapse: Synapse | None
    route: Route


class Population(NamedTuple):
    """One `create`."""

    first: int
    last: int
    receptors: dict[str, Synapse]


@dataclasses.dataclass
class KernelRecords:
    populations: list[Population] = dataclasses.field(default_factory=list)
    calls: list[WiringCall] = dataclasses.field(default_factory=list)
    model_defaults: dict[tuple[str, str], dict[str, Any]] = dataclasses.field(default_factory=dict)
    """By cell model and receptor name, the value that each parameter had before `create` set it."""
    warned: set[str] = dataclasses.field(default_factory=set)
    mini_source: int = 0


def require_open_network(caller: str) -> None:
    """NEST would take new nodes and connections in a prepared run, and then ignore them or crash."""
    if kernel.is_prepared():
        raise UnsupportedError(f"{caller}: the network cannot grow inside a RunManager; leave it, or call nest.Cleanup")


def kernel_records() -> KernelRecords:
    """Those of the present kernel; `nest.ResetKernel()` starts new ones."""
    return _records_of(kernel.identity())


@functools.lru_cache(maxsize=1)
def _records_of(_identity: int) -> KernelRecords:
    return KernelRecords()
