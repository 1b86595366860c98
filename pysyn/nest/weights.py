"""Reading, changing and keeping the weights of connections."""

import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..models import weight_file
from ..models.weights import Array, normalised, sample_offsets, within
from . import build
from .collection import selection_of
from .connection_values import require_within
from .internals import kernel
from .internals.kernel import Ids, Rows
from .mpi import on_every_rank
from .selection import CallSelection, NestSelection
from .slots import PORTS


def get_weights(connections: Any) -> Array:
    """The weights as they stood at the synapse one minimum delay ago. Reading them does not change the run.

    Args:
        connections: A result of `connect`, `couple` or `nest.GetConnections`, or a slice of one.
    """
    return _weights(selection_of("get_weights", connections))


def set_weights(connections: Any, weights: ArrayLike) -> None:
    """Set the weights. If any is refused, none is changed.

    Args:
        connections: A result of `connect`, `couple` or `nest.GetConnections`, or a slice of one.
        weights: One weight for all, or one for each connection in the order of `get_weights`, in nS or pA.
    """
    selection = selection_of("set_weights", connections)
    _set(selection, _checked(selection, weights))


def normalise_weights(connections: Any, total: float) -> None:
    """Scale the weights onto each cell so that they sum to `total`, each within its own bounds.

    Args:
        connections: A result of `connect`, `couple` or `nest.GetConnections`, or a slice of one.
        total: The sum of the weights onto each cell, in nS or pA.
    """
    selection = selection_of("normalise_weights", connections)
    _set(selection, normalised(_weights(selection), selection.rows["target"].tolist(), total, *_limits(selection)))


def record_weights(connections: Any, duration: float, interval: float) -> tuple[Array, Array]:
    """Simulate, and read the weights at regular times. Returns those times, and the weights as times x connections.

    Args:
        connections: A result of `connect`, `couple` or `nest.GetConnections`, or a slice of one.
        duration: How long to simulate, in ms.
        interval: The time between two readings, in ms.
    """
    nest = build.import_nest()
    selection = selection_of("record_weights", connections)
    times = nest.biological_time + sample_offsets(duration, interval, nest.resolution)
    weights = [_weights(selection)]
    advance = nest.Run if kernel.is_prepared() else nest.Simulate  # A RunManager allows only Run.
    for _ in times[1:]:
        with build.refusals():
            advance(float(interval))
        weights.append(_weights(selection))
    return times, np.array(weights)


def save_weights(connections: Any, path: str | os.PathLike[str]) -> None:
    """Write the weights to a file, each under its source, target and receptor. Under MPI all ranks call it.

    Args:
        connections: A result of `connect`, `couple` or `nest.GetConnections`, or a slice of one.
        path: The JSON file to write.
    """
    selection = selection_of("save_weights", connections)
    table = _of_all_ranks(selection)
    order = sorted(range(len(table.keys)), key=lambda k: (*table.keys[k][:2], str(table.keys[k][2])))

    def write() -> None:
        if kernel.ranks()[0] == 0:
            weight_file.write(path, [table.keys[k] for k in order], table.weights[order], table.unit)

    on_every_rank(write)


def load_weights(connections: Any, path: str | os.PathLike[str]) -> None:
    """Set the weights from a file of `save_weights`, whatever number of threads and ranks wrote it.

    The file must hold these connections and no others. Several between two cells on one receptor are matched in the
    order in which they were made.

    Args:
        connections: A result of `connect`, `couple` or `nest.GetConnections`, or a slice of one.
        path: The file to read.
    """
    selection = selection_of("load_weights", connections)
    table = _of_all_ranks(selection)
    weights = np.empty(len(selection.rows))

    def read() -> None:
        saved = weight_file.read(path, table.keys, table.unit, lambda: table.keys_by_number)
        weights[:] = _checked(selection, saved[table.local_rows])

    on_every_rank(read)
    _set(selection, weights)


def _weights(selection: CallSelection | NestSelection) -> Array:
    weights = np.empty(len(selection.rows))
    for members, values in selection.groups():
        weights[members] = values.weights()
    return weights


def _limits(selection: CallSelection | NestSelection) -> tuple[Array, Array]:
    low, high = np.empty((2, len(selection.rows)))
    for members, values in selection.groups():
        low[members], high[members] = values.limits()
    return low, high


def _checked(selection: CallSelection | NestSelection, weights: ArrayLike) -> Array:
    checked = within("weights", weights, -np.inf, np.inf, len(selection.rows))
    require_within("weights", checked, *_limits(selection))
    return checked


def _set(selection: CallSelection | NestSelection, weights: Array) -> None:
    with build.refusals():
        selection.change([{"weight": weight} for weight in weights.tolist()])


class _WeightTable(NamedTuple):
    """The connections of every rank, oldest first."""

    keys: list[weight_file.Key]
    keys_by_number: list[weight_file.Key]
    """With each port's number, as version 1 of the file has them."""
    weights: Array
    unit: str
    local_rows: Ids
    """Where each of this rank's rows is among them."""


def _of_all_ranks(selection: CallSelection | NestSelection) -> _WeightTable:
    """Collective."""
    order = np.lexsort((selection.rows["place"], selection.rows["number"]))

    def of_this_rank() -> tuple[list[Any], Array, set[str]]:
        rows, groups = selection.rows[order], [values for members, values in selection.groups() if len(members)]
        units = {values.synapse.receptor.weight_unit if values.synapse else "nS" for values in groups}
        columns = rows["source"].tolist(), rows["target"].tolist(), *_ports(rows)
        return list(zip(*columns, strict=True)), _weights(selection)[order], units

    by_rank, weights, units = zip(*on_every_rank(of_this_rank), strict=True)
    connections = [connection for of_rank in by_rank for connection in of_rank]
    return _WeightTable(
        [(source, target, name) for source, target, name, _ in connections],
        [(source, target, number) for source, target, _, number in connections],
        np.concatenate(weights),
        " and ".join(sorted(set().union(*units))) or "nS",
        sum(map(len, by_rank[: kernel.ranks()[0]])) + np.argsort(order),
    )


def _ports(rows: Rows) -> tuple[list[int | str], list[int]]:
    """Each connection's port by name and by number. On pysyn's cells the number depends on the order of receptors.

    On any other neuron the number is the name.
    """
    numbers = kernel.read(rows, "receptor").astype(np.int64)
    names = numbers.astype(object)
    for defaults, cells in kernel.by_model(np.unique(rows["target"])):
        if "teacher_port" in defaults:
            onto_these = np.isin(rows["target"], cells)
            numbers[onto_these] %= PORTS  # A slot depends on the order of wiring.
            for name, port in (defaults["receptor_types"] | {"teacher": defaults["teacher_port"]}).items():
                names[onto_these & (numbers == port)] = name
    return names.tolist(), numbers.tolist()
