"""The two sides of a `connect` or `couple`, and values for each connection between them."""

from typing import Any, NamedTuple, Self

import numpy as np

from ..models import InputError, ParameterError, UnsupportedError
from ..models.weights import Array, within
from . import build
from .internals import kernel, pynest
from .internals.kernel import Ids, Rows
from .mpi import on_every_rank


class Endpoints(NamedTuple):
    """Two NodeCollections and a rule, or two lists of ids that are joined by pairs."""

    pre: Any
    post: Any
    rule: dict[str, Any]

    @classmethod
    def checked(cls, caller: str, conn_spec: Any, **sides: Any) -> Self:
        nest = build.import_nest()
        if not isinstance(conn_spec, str | dict | None) or (isinstance(conn_spec, dict) and "rule" not in conn_spec):
            raise ParameterError(
                caller, "conn_spec", conn_spec, 'must be a rule\'s name, or a dictionary with a "rule"'
            )
        rule = {"rule": conn_spec} if isinstance(conn_spec, str) else conn_spec
        if any(isinstance(nodes, nest.NodeCollection) for nodes in sides.values()):
            for name, nodes in sides.items():
                if not isinstance(nodes, nest.NodeCollection) or not len(nodes):
                    raise ParameterError(caller, name, nodes, "must be a NodeCollection with at least one node")
            pre, post = sides.values()
            return cls(pre, post, rule or {"rule": "all_to_all"})
        size = nest.network_size
        pre, post = (within(name, ids, 1, size) for name, ids in sides.items())
        is_paired = pre.ndim == 1 and pre.shape == post.shape and len(pre) and rule in (None, {"rule": "one_to_one"})
        if not is_paired or (pre % 1).any() or (post % 1).any():
            names = " and ".join(sides)
            raise InputError(
                f"{caller}: {names} must be NodeCollections, or equally long lists of node ids with no rule"
            )
        return cls(pre.astype(np.int64), post.astype(np.int64), {"rule": "one_to_one"})

    @property
    def is_listed(self) -> bool:
        return isinstance(self.pre, np.ndarray)

    def ids(self) -> tuple[Ids, Ids]:
        return (self.pre, self.post) if self.is_listed else (pynest.ids_of(self.pre), pynest.ids_of(self.post))

    def is_spatial(self, spec: dict[str, Any]) -> bool:
        """Whether NEST connects in space, where it takes only a weight and a delay for each connection."""
        return not self.is_listed and pynest.connects_in_space(self.rule, spec)

    def for_connect(self, name: str, value: Any) -> Any:
        """Collective. A value in the form that `nest.Connect` takes between these ends."""
        if not self.is_listed:
            return value
        if is_drawn(value):
            if value.is_spatial():
                raise UnsupportedError(f"connect: {name} depends on positions, so it needs NodeCollections, not ids")
            value = _draw(value, len(self.pre))
        return within(name, value, -np.inf, np.inf, len(self.pre)).copy()

    def for_rows(self, name: str, value: Any, rows: Rows) -> Array:
        """Collective. A value for each of the connections that were just made."""
        value = self.for_connect(name, value)
        order = np.lexsort((rows["number"], rows["source"], rows["target"]))
        values = np.empty(len(rows))
        if self.is_listed:
            given = np.lexsort((self.pre, self.post))
            values[order] = value[given[kernel.is_local(self.post[given])]]
        elif is_drawn(value):
            values[order] = self._drawn(name, value, rows[order])
        else:
            values[:] = self._from_array(name, value, rows) if np.ndim(value) else value
        return values

    def _drawn(self, name: str, parameter: Any, rows: Rows) -> Array:
        """Every rank draws for all ranks, since they share one generator here. `rows` are sorted by target."""
        if not parameter.is_spatial():
            targets = np.sort(np.concatenate(on_every_rank(lambda: rows["target"].copy())))
            return _draw(parameter, len(targets))[kernel.is_local(targets)]
        if kernel.ranks()[1] > 1:
            raise UnsupportedError(f"connect: under MPI only weight and delay can depend on positions, not {name}")
        if self.pre.spatial is None or self.post.spatial is None:
            raise InputError(f"connect: {name} depends on positions, but the cells have none")
        pre, post = self.ids()
        places = np.reshape(build.import_nest().GetPosition(self.post), (len(post), -1))
        values, order = np.empty(len(rows)), np.argsort(rows["source"], kind="stable")
        origins, starts = np.unique(rows["source"][order], return_index=True)
        for index, members in zip(np.searchsorted(pre, origins).tolist(), np.split(order, starts[1:]), strict=False):
            target_places = places[np.searchsorted(post, rows["target"][members])]
            values[members] = parameter.apply(self.pre[index], target_places.tolist())
        return values

    def _from_array(self, name: str, array: Array, rows: Rows) -> Array:
        """The shapes are those that `nest.Connect` takes."""
        (pre, post), rule = self.ids(), self.rule["rule"]
        row = np.searchsorted(post, rows["target"])
        shapes = {
            "one_to_one": (len(post),),
            "all_to_all": (len(post), len(pre)),
            "fixed_indegree": (len(post), self.rule.get("indegree")),
        }
        if rule not in shapes or self.rule.get("make_symmetric") or self.is_spatial({}):
            raise UnsupportedError(
                f"connect: with this rule, {name} takes a number or a nest.Parameter; set an array on the result"
            )
        if array.shape != shapes[rule]:
            raise ParameterError("connect", name, array, f"must have the shape {shapes[rule]}")
        if rule == "one_to_one":
            return array[row]
        return array[row, np.searchsorted(pre, rows["source"]) if rule == "all_to_all" else older_twins(rows, "target")]


def distinct(ids: Ids) -> Ids:
    """As np.unique, without a sort."""
    return np.flatnonzero(np.bincount(ids - ids.min())) + ids.min()


def older_twins(rows: Rows, *columns: str) -> Ids:
    """For each row, how many older ones have the same entries in these columns."""
    order = np.lexsort([rows[column] for column in ("number", *columns)])
    keys, places = rows[list(columns)][order], np.arange(len(rows))
    is_first = np.concatenate([[True], keys[1:] != keys[:-1]])[: len(rows)]
    counts = np.empty(len(rows), np.int64)
    counts[order] = places - np.maximum.accumulate(np.where(is_first, places, 0))
    return counts


def is_drawn(value: Any) -> bool:
    return isinstance(value, build.import_nest().Parameter)


def _draw(parameter: Any, count: int) -> Array:
    return np.fromiter((parameter.GetValue() for _ in range(count)), float, count)
