"""The SynapseCollection that `connect` and `couple` return."""

import functools
from typing import Any

import numpy as np

from ..models import Synapse
from . import build

PORTS = 256
"""A connection's `receptor` is its port plus this times its slot, counted from 1."""


def collection(query: dict[str, Any], port: int, receptor_name: str | None, synapse: Synapse | None) -> Any:
    """The connections that `nest.GetConnections(**query)` finds on one port. Other cells have no receptor name."""
    return _collection_class()(query, port, receptor_name, synapse)


@functools.cache
def _collection_class() -> type:
    nest = build.import_nest()

    class Connections(nest.SynapseCollection):  # type: ignore[name-defined]
        """Looked up on demand: that costs more than connecting, and NEST renumbers connections as others are added."""

        def __init__(self, query: dict[str, Any], port: int, receptor_name: str | None, synapse: Any) -> None:
            own = {"_query": query, "_port": port, "_receptor_name": receptor_name, "_synapse": synapse}
            self.__dict__.update(own, _found=(None, None), print_full=False)

        @property
        def _datum(self) -> Any:
            if self._found[0] != nest.num_connections:
                found = nest.GetConnections(**self._query)
                ports: Any = np.atleast_1d(found.get("receptor")) if len(found) else []
                if self._receptor_name is not None:
                    ports = np.mod(ports, PORTS)
                own = [each for each, port in zip(found._datum or [], ports, strict=True) if port == self._port]
                self.__dict__["_found"] = nest.num_connections, own or None
            return self._found[1]

    return Connections
