"""What was asked for in the present kernel. The connections themselves, and all their values, are NEST's."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from ..models import InputError, Synapse
from . import build, slots
from .internals import kernel
from .ranks import on_every_rank

MAX_NUMBER = 2**32 - 1


class Route(NamedTuple):
    """How a synapse reaches its targets."""

    port: int
    receptor: str | None = None
    """The receptor's name, on a cell that pysyn has matched it to."""
    sign: int = 1
    """-1 where a negative weight is the target's way to be inhibited."""
    floor: float = 0.0
    """The least weight that keeps the synapse's effect."""


class Call(NamedTuple):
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
class Ledger:
    populations: list[Population] = dataclasses.field(default_factory=list)
    calls: list[Call] = dataclasses.field(default_factory=list)
    blanks: dict[tuple[str, str], dict[str, Any]] = dataclasses.field(default_factory=dict)
    """By cell model and receptor name, the model's own value of each parameter that `create` has set."""
    warned: set[str] = dataclasses.field(default_factory=set)
    mini_source: int = 0


def ledger() -> Ledger:
    return _ledger_of(kernel.identity())


@functools.lru_cache(maxsize=1)
def _ledger_of(_identity: int) -> Ledger:
    return Ledger()


def model_id(model: str) -> int:
    return int(build.import_nest().GetDefaults(model, "synapse_modelid"))


def make(
    model: str, synapse: Synapse | None, route: Route, connect: Callable[[], None], finish: Callable[[Call], None]
) -> Call:
    """Collective. Connects, then finishes the new connections; if either fails on any rank, none of them is left."""
    calls, own = ledger().calls, model_id(model)
    first = calls[-1].numbers.stop if calls else 1
    kernel.begin_call(own)
    try:
        try:
            on_every_rank(connect)
        finally:
            end = kernel.number_new(own, first)
        call = Call(kernel.identity(), own, range(first, end), synapse, route)
        on_every_rank(functools.partial(_require_numbers, end))
        finish(call)
    except BaseException:
        if route.receptor is not None:
            rows = kernel.find(own, range(first, MAX_NUMBER + 1))
            slots.drop(rows["target"], kernel.read(rows, "receptor"))
        kernel.undo_call(own, first)
        raise
    calls.append(call)
    return call


def _require_numbers(end: int) -> None:
    if end > MAX_NUMBER:
        raise InputError(f"connect: one process can make {MAX_NUMBER} connections between two calls of ResetKernel")
