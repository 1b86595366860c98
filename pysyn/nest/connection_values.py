"""Reads and writes the values of connections, wherever they live: in the connection, or in its slot in the cell."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..generating.nestml import sources
from ..generating.nestml.parts import suffixed
from ..models import Synapse, UnsupportedError, rules, variation
from ..models.weights import Array, within
from . import slots
from .internals import kernel, pynest
from .internals.kernel import Ids, Rows
from .records import Route
from .slots import PORTS


def slots_of(rows: Rows) -> tuple[Ids, Ids]:
    return rows["target"], kernel.read(rows, "receptor").astype(np.int64)


def keys_in_cell(synapse: Synapse, parameter: variation.Parameter, receptor: str) -> list[str]:
    """The cell's parameters that take this one's value; none if it has no effect.

    Within two components, an `Exp`'s tau is the decay, and an `Alpha`'s is both the rise and the decay.
    """
    settings, key = sources.cell_settings(synapse), sources.key(synapse, parameter.role, parameter.name)
    if key in settings:
        return [suffixed(key, receptor)]
    phases = (key.replace("tau_", f"tau_{phase}_", 1) for phase in ("rise", "decay"))
    return [suffixed(phase, receptor) for phase in phases if settings.get(phase)]


def require_options_on(caller: str, synapse: Synapse, missing: Iterable[str]) -> None:
    """Takes names that the synapse model lacks. An option that is off, such as release failures, is left out of it."""
    for name in missing:
        for parameter in variation.parameters_of(synapse):
            if parameter.name == name and not sources.lives_in_cell(synapse, parameter.role):
                part = type(getattr(synapse, parameter.role)).__name__
                raise UnsupportedError(
                    f"{caller}: {name} can differ between connections only if it is on in the synapse; "
                    f"give it a value above 0 in {part}"
                )


class ConnectionValues(NamedTuple):
    """Connections of one kind. Their weights are as the synapse has them, so a conductance is never negative."""

    rows: Rows
    synapse: Synapse | None
    route: Route

    @property
    def learns_in_cell(self) -> bool:
        return self.synapse is not None and sources.learns_in_cell(self.synapse)

    @property
    def _weight_sign(self) -> int:
        """pysyn's synapse models have a parameter for the sign; NEST's static one has only its weight."""
        return self.route.sign if self.synapse and len(self.synapse.parts) == 1 else 1

    @property
    def _has_weight_in_cell(self) -> bool:
        return self.route.receptor is not None and bool(self.synapse and slots.acts_before_first_spike(self.synapse))

    def weights(self) -> Array:
        if self.learns_in_cell:
            assert self.synapse and self.route.receptor is not None
            return slots.get_weights(*slots_of(self.rows), self.synapse, self.route.receptor)
        return self._weight_sign * kernel.read(self.rows, "weight") + 0.0  # With no negative zero.

    def limits(self) -> tuple[Array, Array]:
        """Each weight's bounds, as they are now."""
        low, high = (
            self.in_cell(key) if self.learns_in_cell else kernel.read(self.rows, key) for key in ("w_min", "w_max")
        )
        return np.fmax(low, self.route.floor), np.fmin(high, np.inf)

    def cell_keys(self) -> dict[str, list[str]]:
        """The parameters that live in the cell, by the names that `connect` takes, with the cell's names for each."""
        if self.synapse is None or self.route.receptor is None:
            return {}
        keys_by_name = {}
        for parameter in variation.parameters_of(self.synapse):
            is_in_cell = sources.lives_in_cell(self.synapse, parameter.role)
            if is_in_cell and (keys := keys_in_cell(self.synapse, parameter, self.route.receptor)):
                keys_by_name[parameter.name] = keys_by_name[f"{parameter.role}_{parameter.name}"] = keys
        return keys_by_name

    def in_cell(self, name: str) -> Array:
        return slots.read(*slots_of(self.rows), self.cell_keys()[name][-1])

    def change(self, changes: list[dict[str, Any]]) -> None:
        """One dictionary for each connection."""
        groups = defaultdict(list)
        for index, change in enumerate(changes):
            groups[tuple(change)].append(index)
        for names, members in groups.items():
            columns = {name: [changes[index][name] for index in members] for name in names}
            self._replace(rows=self.rows[members]).write(columns)

    def write(self, columns: dict[str, Any]) -> None:
        """One list for each name. The model files check all but the sign of a weight."""
        if not len(self.rows):
            return
        known = pynest.connection_statuses(kernel.descriptors(self.rows[:1]))[0]
        columns = {"weight" if name == "w" else name: column for name, column in columns.items()}
        for name in columns.keys() & {"weight", "w_min"}:
            columns[name] = within(name, columns[name], self.route.floor, np.inf).tolist()
        keys = {name: keys for name, keys in self.cell_keys().items() if name in columns and name not in known}
        if self.synapse:
            require_options_on("set", self.synapse, columns.keys() - keys.keys() - known.keys())
        self.write_in_cell({key: columns[name] for name in keys for key in keys[name]})
        self._write_in_connection({name: column for name, column in columns.items() if name not in keys})
        if "weight" in columns:
            self.tell_cell(columns["weight"])

    def _write_in_connection(self, columns: dict[str, Any]) -> None:
        if self.learns_in_cell:
            columns.pop("weight", None)
        elif "weight" in columns:
            columns["weight"] = [self._weight_sign * weight for weight in columns["weight"]]
        if columns:
            statuses = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
            pynest.set_connection_statuses(kernel.descriptors(self.rows), statuses)

    def write_in_cell(self, columns: dict[str, Any]) -> None:
        if columns and len(self.rows):
            targets, receptors = slots_of(self.rows)
            if (receptors < PORTS).any():
                raise UnsupportedError(
                    f"these connections share {min(columns)} with the rest of the cell; set it on the cell, or give "
                    "it to connect, which then keeps one for each connection"
                )
            checked = {key: within(key, column, -np.inf, np.inf) for key, column in columns.items()}
            slots.write(targets, receptors, checked)

    def tell_cell(self, weights: ArrayLike) -> None:
        """Some models act between spikes, so they cannot wait for a spike to bring the weight."""
        if self._has_weight_in_cell and len(self.rows):
            require_within("weight", np.asarray(weights, dtype=float), *self.limits())
            assert self.synapse and self.route.receptor is not None
            slots.set_weights(*slots_of(self.rows), self.synapse, self.route.receptor, weights)

    def remove(self) -> None:
        """What earlier spikes have opened is left to decay, unless the receptor is open at rest too."""
        if self._has_weight_in_cell and self.synapse and slots.is_open_at_rest(self.synapse) and len(self.rows):
            slots.drop(*slots_of(self.rows))
        kernel.remove(self.rows)


def require_within(name: str, values: Array, low: Array, high: Array) -> None:
    for index in np.flatnonzero((values < low) | (values > high))[:1]:
        rules.checked("a connection", name, values[index], rules.number(low[index], high[index]))
