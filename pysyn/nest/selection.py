"""Some connections, found anew in the kernel whenever NEST has moved or removed any."""

import copy
import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from .connection_values import ConnectionValues
from .internals import kernel
from .internals.kernel import ROW, Ids, Rows
from .ports import receptors_by_port
from .records import Route, WiringCall, kernel_records
from .slots import PORTS


class CallSelection:
    """The connections of one call that are still there, or those of them with the given numbers."""

    def __init__(self, call: WiringCall, numbers: Ids | None = None) -> None:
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
    def values(self) -> ConnectionValues:
        return ConnectionValues(self.rows, self.call.synapse, self.call.route)

    def groups(self) -> list[tuple[Ids, ConnectionValues]]:
        """Each kind of connection, and its indices among the rows."""
        return [(np.arange(len(self.rows)), self.values)]

    def value_in_cell(self, name: str) -> Any:
        """The values of a parameter that is not in the connections' status, or None."""
        return self.values.in_cell(name) if name in self.values.cell_keys() else None

    def change(self, changes: list[dict[str, Any]]) -> None:
        self.values.change(changes)

    def remove(self) -> None:
        self.values.remove()


class NestSelection:
    """What one of NEST's own collections lists, whoever made it."""

    def __init__(self, connections: Any) -> None:
        self.rows = kernel.rows_of(connections)

    def groups(self) -> list[tuple[Ids, ConnectionValues]]:
        calls = kernel_records().calls
        # That of the call that made each connection, from 1; 0 if pysyn did not make it.
        call_numbers = np.searchsorted([call.numbers.start for call in calls], self.rows["number"], side="right")
        groups = []
        for number in np.unique(call_numbers):
            of_call = np.flatnonzero(call_numbers == number)
            kinds = (
                [(of_call, calls[number - 1].synapse, calls[number - 1].route)] if number else self._by_port(of_call)
            )
            for members, synapse, route in kinds:
                if len(members):
                    groups.append((members, ConnectionValues(self.rows[members], synapse, route)))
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
