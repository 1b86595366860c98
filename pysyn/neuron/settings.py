"""Turns `connect`'s values for each connection into mechanisms, and into what to set on their instances and NetCons."""

import functools
from collections.abc import Iterator, Mapping, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..models import ParameterError, Synapse, variation
from ..models.weights import Array, limits, within, within_each
from .mechanisms import Mechanism, Values, mechanism_for

_ARGUMENTS_OF_CONNECT = (
    "weight", "delay", "post_source", "modulator", "modulator_delay", "seed", "stream", "threshold", "post_threshold",
    "share", "step_mean",
)  # fmt: skip
Rows = NDArray[np.intp]
"""The positions of some connections among all those of one call."""


@dataclass(frozen=True)
class Batch:
    """The connections of one call that run on the same mechanism."""

    rows: list[int]
    mechanism: Mechanism
    is_random: bool
    common: Values
    """What is the same for them all."""
    varying: Values
    """For all else, a list with an entry for each of `rows`."""


def column(name: str, given: Any, default: float, count: int, low: float = -np.inf) -> Array:
    """A value for each connection, from a number, an array, an iterator or a function of the count."""
    if given is None:
        given = default
    elif callable(given) and not isinstance(given, Sized):  # NEURON's Vector passes for a function.
        given = given(count)
    return within(name, list(given) if isinstance(given, Iterator) else given, low, np.inf, count)


class Settings:
    """A synapse and the checked columns of values in which its connections differ from it."""

    def __init__(self, synapse: Synapse, parameters: Mapping[str, Any], weights: Array, share: bool | None) -> None:
        self.synapse, self.share, self.count = synapse, share, len(weights)
        self.is_pooled = getattr(synapse.receptor, "pooled", False)
        if self.is_pooled and share is False:
            raise ParameterError("connect", "share", share, "would split a pooled receptor; leave out pooled=True")
        self.columns: dict[variation.Parameter, Array] = {}
        for name, parameter in variation.resolve(synapse, parameters, _ARGUMENTS_OF_CONNECT).items():
            if parameters[name] is None:
                raise ParameterError("connect", name, None, "must be a number or an array of numbers")
            if self.is_pooled and parameter.role == "receptor":
                raise ParameterError("connect", name, parameters[name], "cannot differ within a pooled receptor")
            self.columns[parameter] = column(name, parameters[name], 0, self.count)
        if self.columns and self.count:
            lists = {parameter: values.tolist() for parameter, values in self.columns.items()}
            variation.check_columns(synapse, lists, self._telling_rows(np.arange(self.count)))
        low, high = limits(synapse)
        self.weights = within_each("weight", weights, self.of_rule("w_min", low), self.of_rule("w_max", high))

    def of_rule(self, name: str, default: float) -> Array:
        """Each connection's value of a parameter of the learning rule."""
        by_path = {parameter.path: values for parameter, values in self.columns.items()}
        return np.broadcast_to(by_path.get(("plasticity", name), default), self.count)

    def batches(self) -> list[Batch]:
        """Mostly there is one. But a value of 0 can switch an option off, such as failures, and with it a part."""
        mechanisms: dict[str, Mechanism] = {}
        groups: dict[str, list[Rows]] = {}
        for rows in self._groups_with_equal_zeros():
            mechanism = mechanism_for(
                self._synapse_at(rows[np.abs(self.weights[rows]).argmax()]),
                per_connection=bool(self.share) or self.is_pooled,
                named=self.share is None and not self.is_pooled,
            )
            mechanisms[mechanism.source.mechanism] = mechanism
            groups.setdefault(mechanism.source.mechanism, []).append(rows)
        return [self._batch(mechanism, groups[name]) for name, mechanism in mechanisms.items()]

    def _synapse_at(self, row: int) -> Synapse:
        if not self.columns:
            return self.synapse
        values = {parameter: float(values[row]) for parameter, values in self.columns.items()}
        return variation.varied(self.synapse, values, weight=float(self.weights[row]))

    def _groups_with_equal_zeros(self) -> list[Rows]:
        groups = [np.arange(self.count)]
        for values in self.columns.values():
            groups = [
                part for rows in groups for part in (rows[values[rows] != 0], rows[values[rows] == 0]) if len(part)
            ]
        return [rows for rows in groups if len(rows)]

    def _telling_rows(self, rows: Rows) -> list[int]:
        """The first row, and those with each column's smallest value, its largest, and one that is not whole."""
        positions: set[Any] = {0}
        for values in self.columns.values():
            positions |= {values[rows].argmin(), values[rows].argmax(), (values[rows] % 1).argmax()}
        return sorted(rows[list(positions)].tolist())

    def _batch(self, mechanism: Mechanism, groups: list[Rows]) -> Batch:
        """Converting a whole synapse is slow. So convert a few rows, and see which column each setting follows."""
        rows = np.sort(np.concatenate(groups))
        samples = [row for group in groups for row in self._telling_rows(group)]
        synapses = [self._synapse_at(row) for row in samples]
        common, sampled = _common_and_varying(mechanism, synapses)
        follow = functools.partial(self._column_with, samples=samples, rows=rows, mechanism=mechanism)
        varying = Values(
            {name: follow(values) for name, values in sampled.attributes.items()},
            {index: follow(values) for index, values in sampled.slots.items()},
        )
        if None in (*varying.attributes.values(), *varying.slots.values()):  # One is worked out from several values.
            common, varying = _common_and_varying(mechanism, [self._synapse_at(row) for row in rows])
        return Batch(rows.tolist(), mechanism, any(synapse.is_random for synapse in synapses), common, varying)

    def _column_with(self, values: list[Any], samples: list[int], rows: Rows, mechanism: Mechanism) -> Any:
        """The rows of the one column that, perhaps in NEURON's unit, has these values at the samples; or else None."""
        candidates = [*self.columns.values(), *(given / mechanism.weight_scale for given in self.columns.values())]
        matches = [candidate[rows] for candidate in candidates if candidate[samples].tolist() == values]
        if matches and all(np.array_equal(match, matches[0]) for match in matches):
            return matches[0].tolist()
        return None


def _common_and_varying(mechanism: Mechanism, synapses: list[Synapse]) -> tuple[Values, Values]:
    """What all these synapses set alike, and the list of their values for all else."""
    common, varying = Values({}, {}), Values({}, {})
    defaults = mechanism.source.defaults
    converted = [mechanism.values(synapse) for synapse in synapses]
    tables: Any = zip(common, varying, zip(*converted, strict=True), strict=True)
    for same, different, settings in tables:
        for key in dict.fromkeys(key for setting in settings for key in setting):
            values = [setting.get(key, defaults.get(key)) for setting in settings]
            if len(set(values)) == 1:
                same[key] = values[0]
            else:
                different[key] = values
    return common, varying
