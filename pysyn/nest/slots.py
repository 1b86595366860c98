"""What a cell keeps for each of its connections. All of it is local to this rank.

A connection is given by its target and its `receptor`, as `nest.GetConnections` reports them.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..generating.nestml import sources
from ..generating.nestml.parts import suffixed
from ..models import Synapse
from . import build

PORTS = 256
"""A connection's `receptor` is its port plus this times its slot, counted from 1."""
ASK_FOR_SLOT = 128
"""Added to a `receptor_type`, it asks for a slot on a port that would give none."""


def read(targets: ArrayLike, receptors: ArrayLike, key: str) -> NDArray[np.float64]:
    """Each connection's value of a slot's state, or of a parameter of its receptor."""
    values = np.empty(np.size(targets))
    for cell, members, rports in _by_cell(targets, receptors):
        status = cell.get()
        varied = (table[key] for name, table in status.items() if name.startswith("slot_values") and key in table)
        by_slot = next(varied, status[key])
        values[members] = np.asarray(by_slot)[rports // PORTS - 1] if np.ndim(by_slot) else by_slot
    return values


def write(targets: ArrayLike, receptors: ArrayLike, values: Mapping[str, ArrayLike]) -> None:
    """Connections with equal parameters share one copy of their receptor."""
    columns = {key: np.broadcast_to(np.asarray(column, float), np.size(targets)) for key, column in values.items()}
    for cell, members, rports in _by_cell(targets, receptors):
        given = {key: column[members].tolist() for key, column in columns.items()}
        with build.refusals():
            cell.set([{"slot_values": given | {"receptors": rports.tolist()}}])


def drop(targets: ArrayLike, receptors: ArrayLike) -> None:
    """These connections stop conducting and learning at once. Left to itself, a cell lets a removed one fade."""
    for cell, _, rports in _by_cell(targets, receptors):
        if (rports >= PORTS).any():
            cell.set([{"drop_slots": rports[rports >= PORTS].tolist()}])


def acts_before_first_spike(synapse: Synapse) -> bool:
    """Whether the cell must know a connection's weight from the start."""
    return sources.learns_in_cell(synapse) or is_open_at_rest(synapse)


def is_open_at_rest(synapse: Synapse) -> bool:
    return bool((scheme := getattr(synapse.receptor, "table", None)) and scheme.opens_without_transmitter)


def get_weights(targets: ArrayLike, receptors: ArrayLike, synapse: Synapse, name: str) -> NDArray[np.float64]:
    return read(targets, receptors, suffixed("slot_w" if sources.learns_in_cell(synapse) else "slot_weight", name))


def set_weights(targets: ArrayLike, receptors: ArrayLike, synapse: Synapse, name: str, weights: ArrayLike) -> None:
    values = {}
    if sources.learns_in_cell(synapse):
        values[suffixed("slot_w", name)] = weights
    if is_open_at_rest(synapse):
        values[suffixed("slot_weight", name)] = weights
    write(targets, receptors, values)


def _by_cell(targets: ArrayLike, receptors: ArrayLike) -> Iterator[tuple[Any, NDArray[np.intp], NDArray[np.int64]]]:
    """Each target, the indices of its connections, and their `receptor`s."""
    ids, rports = (np.array(column, dtype=np.int64, ndmin=1) for column in (targets, receptors))
    order = np.argsort(ids, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(ids[order])) + 1) if len(ids) else ():
        yield build.import_nest().NodeCollection([int(ids[members[0]])]), members, rports[members]
