"""Makes all the connections of one `connect` or `couple`, or none."""

import functools
from collections.abc import Callable

from ..models import InputError, Synapse
from . import build, slots
from .internals import kernel
from .mpi import on_every_rank
from .records import Route, WiringCall, kernel_records

MAX_NUMBER = 2**32 - 1


def model_id(model: str) -> int:
    return int(build.import_nest().GetDefaults(model, "synapse_modelid"))


def connect_all_or_none(
    model: str, synapse: Synapse | None, route: Route, connect: Callable[[], None], finish: Callable[[WiringCall], None]
) -> WiringCall:
    """Collective. Connects, then finishes the new connections; if either fails on any rank, none of them is left."""
    calls, synapse_id = kernel_records().calls, model_id(model)
    first = calls[-1].numbers.stop if calls else 1
    kernel.begin_call(synapse_id)
    try:
        try:
            on_every_rank(connect)
        finally:
            end = kernel.number_new(synapse_id, first)
        call = WiringCall(kernel.identity(), synapse_id, range(first, end), synapse, route)
        on_every_rank(functools.partial(_require_numbers, end))
        finish(call)
    except BaseException:
        if route.receptor is not None:
            rows = kernel.find(synapse_id, range(first, MAX_NUMBER + 1))
            slots.drop(rows["target"], kernel.read(rows, "receptor"))
        kernel.undo_call(synapse_id, first)
        raise
    calls.append(call)
    return call


def _require_numbers(end: int) -> None:
    if end > MAX_NUMBER:
        raise InputError(f"connect: one process can make {MAX_NUMBER} connections between two calls of ResetKernel")
