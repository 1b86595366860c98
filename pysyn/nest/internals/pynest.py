"""PyNEST's private Python members. Most of its public calls read the kernel's status, which is collective under MPI."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .version import import_nest


def _bindings() -> Any:
    import_nest()
    return sys.modules["nest.nestkernel_api"]


def ids_of(nodes: Any) -> NDArray[np.int64]:
    return np.array(_bindings().llapi_node_collection_to_array(nodes._datum, "all"), dtype=np.int64)


def node_status(node: int) -> dict[str, Any]:
    columns = _bindings().llapi_get_nc_status(import_nest().NodeCollection([int(node)])._datum)
    return {key: values[0] for key, values in columns.items()}


def set_node_statuses(nodes: Any, statuses: list[dict[str, Any]]) -> None:
    """One dictionary for all nodes, or one for each, also for those on other ranks."""
    _bindings().llapi_set_nc_status(nodes._datum, statuses)


def descriptor_class() -> Any:
    """A descriptor is how PyNEST refers to one connection."""
    return _bindings().ConnectionObject


def descriptors_in(connections: Any) -> list[Any]:
    return connections._datum or []


def connection_statuses(descriptors: list[Any]) -> list[dict[str, Any]]:
    return _bindings().llapi_get_connection_status(descriptors)


def set_connection_statuses(descriptors: list[Any], statuses: list[dict[str, Any]]) -> None:
    _bindings().llapi_set_connection_status(descriptors, statuses)


def distances(descriptors: list[Any]) -> Any:
    return _bindings().llapi_distance(descriptors)


def connects_in_space(conn_spec: dict[str, Any], syn_spec: dict[str, Any]) -> bool:
    import_nest()
    return sys.modules["nest.lib.hl_api_connection_helpers"]._connect_layers_needed(conn_spec, syn_spec)


def as_get_returns(rows: list[Any], keys: Any) -> Any:
    """Statuses, or lists of values, in the shape that `SynapseCollection.get` gives them."""
    return sys.modules["nest.lib.hl_api_helper"].restructure_data(rows, keys)


class LiveDescriptors:
    """A base that makes NEST's SynapseCollection ask for its descriptors each time, instead of keeping them."""

    def _descriptors(self) -> list[Any]:
        raise NotImplementedError

    @property
    def _datum(self) -> list[Any] | None:
        return self._descriptors() or None
