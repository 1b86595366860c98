"""The SynapseCollection that `connect` and `couple` return."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..models import ParameterError
from . import build
from .internals import kernel
from .selection import Listed, Selection


def collection(selection: Selection) -> Any:
    return _collection_class()(selection)


def selection_of(caller: str, connections: Any) -> Selection | Listed:
    if isinstance(connections, _Own):
        return connections._selection
    if not isinstance(connections, build.import_nest().SynapseCollection):
        rule = "must come from pysyn.nest.connect, pysyn.nest.couple or nest.GetConnections"
        raise ParameterError(caller, "connections", type(connections).__name__, rule)
    return Listed(connections)


@functools.cache
def _collection_class() -> type:
    return type("Connections", (_Own, build.import_nest().SynapseCollection), {"__doc__": _Own.__doc__})


class _Own:
    """The connections that one call made and that are still there; under MPI, those onto this rank's cells."""

    _selection: Selection

    def __init__(self, selection: Selection) -> None:
        self.__dict__.update(_selection=selection, print_full=False)

    @property
    def _datum(self) -> list[Any] | None:
        return kernel.descriptors(self._selection.rows) or None

    @property
    def distance(self) -> Any:
        return kernel.api().llapi_distance(self._datum or [])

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
        from nest.lib.hl_api_helper import restructure_data
        from nest.lib.hl_api_types import to_json

        statuses = kernel.api().llapi_get_connection_status(self._datum or [])
        names = ["weight"] if keys is None else [keys] if isinstance(keys, str) else list(keys)
        for name in names if statuses else ():
            if name == "weight":
                column = self._selection.values.weights()
            elif name in statuses[0] or (column := self._selection.extra(name)) is None:
                continue
            for status, value in zip(statuses, column.tolist(), strict=True):
                status[name] = value
        if not statuses:
            result: Any = {} if keys is None or output else ()
        elif keys is None or isinstance(keys, str):
            result = restructure_data(statuses, keys)
        else:
            result = restructure_data([[status[name] for name in names] for status in statuses], names)
        if output == "pandas":
            import pandas

            table = {keys: result} if isinstance(keys, str) and statuses else result
            return pandas.DataFrame(table, index=[status["source"] for status in statuses])
        return to_json(result) if output == "json" else result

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
