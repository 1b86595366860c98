"""Some connections, found anew in the kernel whenever NEST has moved or removed any."""

import copy
import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from .calls import Call, Route, ledger
from .internals import kernel
from .internals.kernel import ROW, Ids, Rows
from .ports import receptors_by_port
from .slots import PORTS
from .values import Values


class Selection:
    """The connections of one call that are still there, or those of them with the given numbers."""

    def __init__(self, call: Call, numbers: Ids | None = None) -> None:
        self.call, self._numbers = call, numbers
        self._revision: tuple[int, ...] | None = None
        self._rows = np.empty(0, ROW)

    @property
    def rows(self) -> Rows:
        if self.call.kernel != kernel.identity():
            return self._rows[:0]
        if self._revision != (revision := kernel.revision(self.call.model)):
            self._rows, self._revision = self._find(), revision
        return self._rows

    def _find(self) -> Rows:
        if self._numbers is None:
            return kernel.find(self.call.model, self.call.numbers)
        span = range(int(self._numbers.min(initial=self.call.numbers.stop)), int(self._numbers.max(initial=0)) + 1)
        rows = kernel.find(self.call.model, span)
        rows = rows[np.argsort(rows["number"])]
        left = self._numbers[np.isin(self._numbers, rows["number"])]
        return rows[np.searchsorted(rows["number"], left)]

    def part(self, index: int | slice) -> Self:
        rows = np.atleast_1d(self.rows[index])
        part = copy.copy(self)
        part._rows, part._numbers = rows, rows["number"]
        return part

    @property
    def values(self) -> Values:
        return Values(self.rows, self.call.synapse, self.call.route)

    def groups(self) -> list[tuple[Ids, Values]]:
        """Each kind of connection, and its indices among the rows."""
        return [(np.arange(len(self.rows)), self.values)]

    def extra(self, name: str) -> Any:
        """The values of a parameter that is not in the connections' status, or None."""
        return self.values.in_cell(name) if name in self.values.cell_keys() else None

    def change(self, changes: list[dict[str, Any]]) -> None:
        self.values.change(changes)

    def remove(self) -> None:
        self.values.remove()


class Listed:
    """What one of NEST's own collections lists, whoever made it."""

    def __init__(self, connections: Any) -> None:
        self.rows = kernel.rows_of(connections)

    def groups(self) -> list[tuple[Ids, Values]]:
        calls = ledger().calls
        # One past the index of the call that made it, or 0.
        made_by = np.searchsorted([call.numbers.start for call in calls], self.rows["number"], side="right")
        groups = []
        for index in np.unique(made_by):
            members = np.flatnonzero(made_by == index)
            kinds = [(members, calls[index - 1].synapse, calls[index - 1].route)] if index else self._by_port(members)
            groups += [(own, Values(self.rows[own], synapse, route)) for own, synapse, route in kinds if len(own)]
        return groups

    def _by_port(self, members: Ids) -> Iterator[tuple[Ids, Any, Route]]:
        targets, ports = self.rows["target"][members], kernel.read(self.rows[members], "receptor") % PORTS
        for defaults, cells in kernel.by_model(np.unique(targets)):
            receptors = receptors_by_port(defaults)
            for port in np.unique(ports).astype(int).tolist():
                unknown = None, Route(port, floor=-math.inf)
                yield members[np.isin(targets, cells) & (ports == port)], *receptors.get(port, unknown)

    def change(self, changes: list[dict[str, Any]]) -> None:
        for members, values in self.groups():
            values.change([changes[index] for index in members])
