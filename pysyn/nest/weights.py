"""Reading, changing and keeping the weights of connections.

Each function takes what `connect` or `couple` returned, a slice of that, or a result of `nest.GetConnections`.
"""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..models import weight_file
from ..models.weights import Array, normalised, sample_offsets, within
from . import build
from .collection import selection_of
from .internals import kernel
from .internals.kernel import Ids
from .ranks import on_every_rank
from .selection import Listed, Selection
from .slots import PORTS
from .values import require_within


def get_weights(connections: Any) -> Array:
    """The weights as they stood at the synapse one minimum delay ago. Reading them does not change the run."""
    return _weights(selection_of("get_weights", connections))


def set_weights(connections: Any, weights: ArrayLike) -> None:
    """Set one weight for all, or one for each connection in the order of `get_weights`. A refusal changes none."""
    selection = selection_of("set_weights", connections)
    _set(selection, _checked(selection, weights))


def normalise_weights(connections: Any, total: float) -> None:
    """Scale the weights onto each cell so that they sum to `total`, each within its own bounds."""
    selection = selection_of("normalise_weights", connections)
    _set(selection, normalised(_weights(selection), selection.rows["target"].tolist(), total, *_limits(selection)))


def record_weights(connections: Any, duration: float, interval: float) -> tuple[Array, Array]:
    """Simulate for `duration` ms. Returns the times, and the weights then as times x connections."""
    nest = build.import_nest()
    selection = selection_of("record_weights", connections)
    times = nest.biological_time + sample_offsets(duration, interval, nest.resolution)
    weights = [_weights(selection)]
    for _ in times[1:]:
        with build.refusals():
            nest.Simulate(float(interval))
        weights.append(_weights(selection))
    return times, np.array(weights)


def save_weights(connections: Any, path: str | os.PathLike[str]) -> None:
    """Write the weights to a file, each under its source, target and port. Under MPI all ranks call it."""
    selection = selection_of("save_weights", connections)
    keys, weights, _, unit = _of_all_ranks(selection)
    order = sorted(range(len(keys)), key=keys.__getitem__)
    is_writer = kernel.ranks()[0] == 0
    on_every_rank(
        lambda: weight_file.write(path, [keys[k] for k in order], weights[order], unit) if is_writer else None
    )


def load_weights(connections: Any, path: str | os.PathLike[str]) -> None:
    """Set the weights from a file of `save_weights`, whatever number of threads and ranks wrote it.

    The file must hold these connections and no others. Several between two cells on one port are matched in the
    order in which they were made.
    """
    selection = selection_of("load_weights", connections)
    keys, _, own, unit = _of_all_ranks(selection)
    weights = np.empty(len(own))

    def read() -> None:
        weights[:] = _checked(selection, weight_file.read(path, keys, unit)[own])

    on_every_rank(read)
    _set(selection, weights)


def _weights(selection: Selection | Listed) -> Array:
    weights = np.empty(len(selection.rows))
    for members, values in selection.groups():
        weights[members] = values.weights()
    return weights


def _limits(selection: Selection | Listed) -> tuple[Array, Array]:
    low, high = np.empty((2, len(selection.rows)))
    for members, values in selection.groups():
        low[members], high[members] = values.limits()
    return low, high


def _checked(selection: Selection | Listed, weights: ArrayLike) -> Array:
    checked = within("weights", weights, -np.inf, np.inf, len(selection.rows))
    require_within("weights", checked, *_limits(selection))
    return checked


def _set(selection: Selection | Listed, weights: Array) -> None:
    with build.refusals():
        selection.change([{"weight": weight} for weight in weights.tolist()])


def _of_all_ranks(selection: Selection | Listed) -> tuple[list[weight_file.Key], Array, Ids, str]:
    """Collective. Every rank's keys and weights, oldest first; where this rank's rows are among them; their unit."""
    rows = selection.rows
    order = np.lexsort((rows["place"], rows["number"]))

    def own() -> tuple[list[Any], Array, set[str]]:
        ports, units = kernel.read(rows, "receptor").astype(np.int64), set()
        for defaults, cells in kernel.by_model(np.unique(rows["target"])):
            if "teacher_port" in defaults:  # A slot depends on the order of wiring.
                ports[np.isin(rows["target"], cells)] %= PORTS
        for members, values in selection.groups():
            units |= {values.synapse.receptor.weight_unit if values.synapse else "nS"} if len(members) else set()
        keys = zip(*(column[order].tolist() for column in (rows["source"], rows["target"], ports)), strict=True)
        return list(keys), _weights(selection)[order], units

    keys, weights, units = zip(*on_every_rank(own), strict=True)
    start = sum(map(len, keys[: kernel.ranks()[0]]))
    unit = " and ".join(sorted(set().union(*units))) or "nS"
    return [key for each in keys for key in each], np.concatenate(weights), start + np.argsort(order), unit
