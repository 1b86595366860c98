"""Calls kernel.cpp, which reaches what PyNEST cannot.

PyNEST knows a connection only by a place that changes as others come and go. Its Disconnect removes the first
connection between two cells, whichever was meant, and none from a device. It cannot take back a Connect that failed
half-way, and has no message between ranks. Only `gather` here is collective.
"""

import ctypes
import functools
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...building import cache
from ...models import InputError
from ...models.weights import Array
from .. import build
from . import pynest, version

ROW = np.dtype([(name, np.int64) for name in ("source", "target", "thread", "model", "place", "number")])
"""Where a connection is now, and its number, which it keeps for life; 0 if pysyn did not make it."""
Rows = NDArray[np.void]
Ids = NDArray[np.int64]
_POINTER_BYTES = ctypes.sizeof(ctypes.c_void_p)


@functools.cache
def _library() -> ctypes.CDLL:
    job = build.kernel_job()
    cache.build([job])
    try:
        library = ctypes.CDLL(str(job.library))
    except OSError as error:
        raise version.refusal(f"this NEST lacks a part of it ({error})") from error
    library.pysyn_last_failure.restype = ctypes.c_char_p
    _check_sizes(_call_in(library, "assumed_sizes", np.int64).tolist())
    return library


def _check_sizes(assumed: list[int]) -> None:
    """Those that NEST's headers give must be the ones that the running NEST reports."""
    # A descriptor has Python's header, Cython's table of methods, and the ConnectionID.
    reported = {"ConnectionID": pynest.descriptor_class().__basicsize__ - object.__basicsize__ - _POINTER_BYTES}
    nest = version.import_nest()
    for model in ("static_synapse", "gap_junction", "rate_connection_instantaneous"):
        try:
            reported[model] = nest.GetDefaults(model, "sizeof")
        except nest.NESTError:  # A NEST can be built without it. Asking for the list of models is collective.
            reported[model] = None
    for (name, size), expected in zip(reported.items(), assumed, strict=True):
        if size not in (expected, None):
            raise version.refusal(f"a {name} of this NEST has {size} bytes, where its headers say {expected}")


def _call(name: str, kind: DTypeLike, *arguments: int | str | NDArray[Any]) -> NDArray[Any]:
    version.import_nest()
    return _call_in(_library(), name, kind, *arguments)


def _call_in(library: ctypes.CDLL, name: str, kind: DTypeLike, *arguments: int | str | NDArray[Any]) -> NDArray[Any]:
    function = getattr(library, f"pysyn_{name}")
    function.restype = ctypes.c_long
    size = function(*map(_converted, arguments))
    if size < 0:
        raise InputError(" ".join(library.pysyn_last_failure().decode().split()))
    result = np.empty(size // np.dtype(kind).itemsize, kind)
    library.pysyn_take_result(_converted(result))
    return result


def _converted(value: int | str | NDArray[Any]) -> Any:
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value).ctypes.data_as(ctypes.c_void_p)
    return value.encode() if isinstance(value, str) else ctypes.c_long(value)


def identity() -> int:
    """A number that `ResetKernel` changes."""
    return int(_call("identity", np.int64)[0])


def is_prepared() -> bool:
    """Whether we are between `nest.Prepare` and `nest.Cleanup`."""
    return bool(_call("is_prepared", np.bool_)[0])


@functools.cache
def ranks() -> tuple[int, int]:
    """This process's rank, and how many there are."""
    rank, count = _call("ranks", np.int64).tolist()
    return rank, count


def gather(message: bytes) -> bytes:
    """Every rank's message, one after another, each padded with zeros to whole words."""
    words = np.frombuffer(message + bytes(-len(message) % 8), np.uint64)
    return _call("gather", np.uint8, words, len(words)).tobytes()


def by_model(nodes: Ids) -> list[tuple[dict[str, Any], Ids]]:
    """The defaults of each model among the nodes, and its nodes. Other ranks' nodes count too."""
    nest = version.import_nest()
    models = _call("node_models", np.int64, nodes, len(nodes))
    groups = [nodes[models == model] for model in np.unique(models)]
    return [(nest.GetDefaults(pynest.node_status(group[0])["model"]), group) for group in groups]


def is_local(nodes: Ids) -> NDArray[np.bool_]:
    return _call("local_nodes", np.bool_, nodes, len(nodes))


def tau_minus(nodes: Ids) -> Array:
    """That of each local node that has one."""
    return _call("tau_minus", float, nodes, len(nodes))


def begin_call(model: int) -> None:
    """Leave the connections that are there out of the next numbering, and note the range of delays."""
    _call("begin_call", np.uint8, model)


def number_new(model: int, first: int) -> int:
    """Number the connections made since `begin_call`, in each store in their order; gives the next free number."""
    return int(_call("number_new", np.int64, model, first)[0])


def undo_call(model: int, first: int) -> None:
    """Erase the connections that were just numbered, and put the range of delays back."""
    _call("undo_call", np.uint8, model, first)


def revision(model: int) -> tuple[int, ...]:
    """Changes whenever a connection of the model moves or goes."""
    return tuple(_call("revision", np.int64, model).tolist())


def find(model: int, numbers: range) -> Rows:
    """The connections with these numbers that are still there, by thread, then source, then age."""
    rows = _call("find", ROW, model, numbers.start, numbers.stop)
    return rows[np.lexsort((rows["number"], rows["source"], rows["thread"]))]


def junctions_onto(model: int, targets: Ids) -> Rows:
    """The connections of a model that only neurons can send by, whoever made them; `targets` are sorted."""
    return _call("junctions_onto", ROW, model, targets, len(targets))


def extremes(model: int, numbers: range, key: str) -> Array:
    """The least and greatest value among these connections, with no list of them; empty if there are none."""
    span = _call("extremes", float, model, numbers.start, numbers.stop, key)
    return span if span[0] <= span[1] else span[:0]


def rows_of(connections: Any) -> Rows:
    """The rows of one of NEST's own SynapseCollections."""
    keys = "source", "target", "target_thread", "synapse_id", "port"
    statuses = pynest.connection_statuses(pynest.descriptors_in(connections))
    rows = np.array([(*(status[key] for key in keys), 0) for status in statuses], ROW)
    if any(defaults["element_type"] != "neuron" for defaults, _ in by_model(np.unique(rows["target"]))):
        raise InputError("the connections must end on neurons; some of these end on a device")
    rows["number"] = _call("numbers_of", np.int64, rows, len(rows))
    return rows


def read(rows: Rows, key: str) -> Array:
    """One number of each connection's status; NaN where it has none of that name."""
    return _call("values_of", float, rows, len(rows), key)


def remove(rows: Rows) -> None:
    _call("remove_rows", np.uint8, rows, len(rows))


def descriptors(rows: Rows) -> list[Any]:
    """PyNEST's own objects for the rows, made without GetConnections, which is collective and sorts the network."""
    kind = pynest.descriptor_class()
    blanks = [kind() for _ in range(len(rows))]
    ends = np.fromiter(map(id, blanks), np.int64, len(blanks)) + kind.__basicsize__
    _call("describe", np.uint8, rows, len(rows), ends)
    return blanks
