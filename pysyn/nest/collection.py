"""The SynapseCollection that `connect` and `couple` return."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..models import InputError, ParameterError
from . import build
from .internals import kernel, pynest
from .selection import CallSelection, NestSelection


def collection(selection: CallSelection) -> Any:
    return _collection_class()(selection)


def selection_of(caller: str, connections: Any) -> CallSelection | NestSelection:
    nest = build.import_nest()
    if isinstance(connections, _Connections):
        return connections._selection
    if not isinstance(connections, nest.SynapseCollection):
        rule = "must come from pysyn.nest.connect, pysyn.nest.couple or nest.GetConnections"
        raise ParameterError(caller, "connections", type(connections).__name__, rule)
    return NestSelection(connections)


@functools.cache
def _collection_class() -> type:
    return type("Connections", (_Connections, build.import_nest().SynapseCollection), {"__doc__": _Connections.__doc__})


class _Connections(pynest.LiveDescriptors):
    """The connections that one call made and that are still there; under MPI, those onto this rank's cells."""

    _selection: CallSelection

    def __init__(self, selection: CallSelection) -> None:
        self.__dict__.update(_selection=selection, print_full=False)

    def _descriptors(self) -> list[Any]:
        return kernel.descriptors(self._selection.rows)

    @property
    def distance(self) -> Any:
        return pynest.distances(self._descriptors())

    def __len__(self) -> int:
        return len(self._selection.rows)

    def __getitem__(self, index: int | slice) -> Any:
        return collection(self._selection.part(index))

    def __iter__(self) -> Iterator[Any]:
        # All are picked first, so that a loop may disconnect some.
        return iter([self[index] for index in range(len(self))])

    def __copy__(self) -> Any:
        return collection(self._selection)

    def get(self, keys: Any = None, output: str = "") -> Any:
        """As NEST's own, and with the parameters that live in the cell."""
        names = ["weight"] if keys is None else [keys] if isinstance(keys, str) else list(keys)
        statuses = self._statuses(names)
        if not statuses:
            result: Any = {} if keys is None or output else ()
        elif keys is None or isinstance(keys, str):
            result = pynest.as_get_returns(statuses, keys)
        else:
            result = pynest.as_get_returns([[status[name] for name in names] for status in statuses], names)
        if output == "pandas":
            import pandas

            table = {keys: result} if isinstance(keys, str) and statuses else result
            return pandas.DataFrame(table, index=[status["source"] for status in statuses])
        return build.import_nest().to_json(result) if output == "json" else result

    def _statuses(self, names: list[str]) -> list[dict[str, Any]]:
        """NEST's, with the synapse's sign on the weight, and with those of the names that live in the cell."""
        statuses = pynest.connection_statuses(self._descriptors())
        for name in names if statuses else ():
            if name == "weight":
                column = self._selection.values.weights()
            elif name.startswith("history_") and "history_t" not in statuses[0]:
                raise InputError(f"these connections have no {name}; pass record=True to connect")
            elif name in statuses[0] or (column := self._selection.value_in_cell(name)) is None:
                continue
            for status, value in zip(statuses, column.tolist(), strict=True):
                status[name] = value
        return statuses

    def set(self, params: Any = None, **named: Any) -> None:
        """As NEST's own: a dictionary or keywords, each with one value or a list, or a list of dictionaries."""
        if named and params:
            raise TypeError("must either provide params or kwargs, but not both.")
        params, count = named if params is None else params, len(self)
        if isinstance(params, dict):
            columns = [_column(name, value, count) for name, value in params.items()]
            params = [dict(zip(params, values, strict=True)) for values in zip(*columns, strict=True)]
        elif count and len(params) != count:
            raise TypeError(f"Status dict must be a dict, or a list of dicts of length {count}")
        self._selection.change(list(params[:count]))

    def disconnect(self) -> None:
        """Remove these very connections, also if they come from a device or have others beside them."""
        self._selection.remove()


def _column(name: str, value: Any, count: int) -> list[Any]:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        return [value] * count
    if count and len(value) != count:
        raise ParameterError("set", name, value, f"must be one value, or one for each of {count} connections")
    return list(value[:count])
