"""A table as numbers, with whatever its header says about them."""

import logging
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..models import rules
from ..models.errors import InputError, PysynWarning, brief
from .units import Unit, unit_in_label, unit_named, units_in_title

Array = NDArray[np.float64]
File = str | os.PathLike[str]
Columns = int | str | Sequence[int | str] | None
"""Names, or positions counted from 1."""
_LONGEST_LISTING = 150
decisions = logging.getLogger("pysyn.readers")
"""Says at level INFO what each file was read as."""


Faults = dict[int, dict[int, str]]
"""Why a cell could not be read, by column and row."""


@dataclass(frozen=True)
class Table:
    path: Path
    values: Array
    """Rows x columns as written, with NaN for a missing cell and throughout a column of text."""
    lines: list[int]
    labels: list[list[str]]
    """For each column, the header cells above it."""
    titles: list[str]
    suffixes: dict[int, dict[int, Unit]]
    """Units typed beside numbers, by column and row."""
    texts: dict[int, list[str]]
    """The columns of names or remarks."""
    signals: list[str]
    faults: Faults
    """Such a cell is NaN in `values`. It gets the table refused only if its column is used."""
    axis: str = "column"
    """What a column is in the file."""

    @cached_property
    def columns(self) -> list[int]:
        """The columns that hold numbers, or are meant to."""
        return sorted({*np.flatnonzero(~np.isnan(self.values).all(axis=0)).tolist(), *self.faults})

    @property
    def has_header(self) -> bool:
        return any(self.labels[k] for k in self.columns)

    def present(self, column: int) -> Array:
        return self.values[~np.isnan(self.values[:, column]), column]

    def transposed(self) -> "Table":
        """Its rows as columns, named by the first column if that holds text."""
        suffixes, faults = self._by_row(self.suffixes), self._by_row(self.faults)
        labels = [[name] if name else [] for name in self.texts.get(0, [""] * len(self.values))]
        values, lines = self.values[:, self.columns].T, self.lines[:1] * len(self.columns)
        return replace(
            self, values=values, lines=lines, labels=labels, suffixes=suffixes, faults=faults, texts={}, axis="row"
        )

    def _by_row(self, by_column: dict[int, dict[int, Any]]) -> dict[int, dict[int, Any]]:
        by_row: dict[int, dict[int, Any]] = {}
        for position, k in enumerate(self.columns):
            for row, entry in by_column.get(k, {}).items():
                by_row.setdefault(row, {})[position] = entry
        return by_row

    def require_readable(self, columns: Iterable[int]) -> None:
        for k in columns:
            for message in self.faults.get(k, {}).values():
                raise InputError(message)

    def upright(self) -> "Table":
        """Transposed if its header runs down the side."""
        sideways = 0 in self.texts and not self.has_header and len(self.columns) > len(self.values)
        return self.transposed() if sideways else self

    def label(self, column: int) -> str:
        return " ".join(self.labels[column])

    def name(self, column: int) -> str:
        return f"{self.axis} {column + 1}" + (f" ({brief(self.label(column))})" if self.labels[column] else "")

    def names(self, columns: Iterable[int], most: int = 12) -> str:
        return listing(map(self.name, columns), most)

    def chosen(self, wanted: Columns) -> list[int]:
        """The columns that the user names. A part of a name is enough if only one column has it."""
        chosen = []
        for choice in [] if wanted is None else wanted if isinstance(wanted, list | tuple | range) else [wanted]:
            name = str(choice).strip().casefold()
            if name.isdecimal():
                matches = [k for k in self.columns if str(k + 1) == name]
            else:
                matches = [k for k in self.columns if name in map(str.casefold, (self.label(k), *self.labels[k]))]
                matches = matches or [k for k in self.columns if name in self.label(k).casefold()]
            if len(matches) != 1:
                state = "could be several columns" if matches else "is not a column of numbers"
                self.refuse(f"{brief(choice)} {state}; choose from {self.names(matches or self.columns)}")
            chosen += matches
        return list(dict.fromkeys(chosen))

    def label_unit(self, column: int) -> Unit | None:
        return unit_in_label(self.label(column))

    def unit(self, column: int) -> Unit | None:
        return self.label_unit(column) or next(iter(self.suffixes.get(column, {}).values()), None)

    def title_unit(self, *bases: str) -> Unit | None:
        units = {unit for title in self.titles for unit in units_in_title(title) if unit.base in bases}
        if len(units) > 1:
            self.refuse("the lines above the table name several units; give the unit in each column's name")
        return next(iter(units), None)

    def converted(self, column: int, fallback: Unit | None, first_row: int = 0) -> Array:
        """A column in pysyn's units. A unit beside a number comes first, then the label's, then `fallback`."""
        self.require_readable([column])
        typed = {row: unit for row, unit in self.suffixes.get(column, {}).items() if row >= first_row}
        common = (self.label_unit(column) if first_row == 0 else None) or fallback
        if len({unit.base for unit in (*typed.values(), common) if unit}) > 1:
            self.refuse(f"{self.name(column)} mixes units of different quantities")
        factors = np.full(len(self.values), common.factor if common else np.nan if typed else 1.0)
        factors[list(typed)] = [unit.factor for unit in typed.values()]
        bare = np.flatnonzero((np.isnan(factors) & ~np.isnan(self.values[:, column]))[first_row:])
        if bare.size:
            self.refuse(f"{self.name(column)} has no unit here, but has on other lines", bare[0] + first_row)
        return (self.values[:, column] * factors)[first_row:]

    def agreed(self, stated: Unit | None, given: Unit | None) -> Unit | None:
        if stated and given and stated != given:
            self.refuse("the file names another unit than the one given; leave the option out")
        return stated or given

    def leave_out(self, columns: list[int], why: str) -> None:
        warn_left_out(self.path, list(map(self.name, columns)), why)

    def leave_out_text(self, used: Iterable[int] = ()) -> None:
        self.leave_out(sorted({*self.texts} - {*used}), "text, not numbers")
        named_columns = {k for k, label in enumerate(self.labels) if label}
        self.leave_out(sorted(named_columns - {*self.columns, *self.texts}), "no values")

    def refuse(self, cause: str, row: Any = None) -> NoReturn:
        raise InputError(f"{self.path}{'' if row is None else f', line {self.lines[row]}'}: {cause}")


def given_unit(name: str | None, *bases: str) -> Unit | None:
    """A unit that the caller supplies for a file that names none."""
    unit = None if name is None else unit_in_label(f"time ({name})") if bases == ("ms",) else unit_named(name)
    if name is not None and (unit is None or unit.base not in bases):
        raise InputError(f"{brief(name)} is not a unit that converts to {' or '.join(bases)}")
    return unit


def listing(names: Iterable[str], most: int = 12) -> str:
    """As many of the names as keep a message to a few lines."""
    names = list(names)
    shown = names[:most]
    while len(shown) > 2 and len(", ".join(shown)) > _LONGEST_LISTING:
        shown.pop()
    if len(shown) < len(names):
        return f"{', '.join(shown)} and {len(names) - len(shown)} more"
    return ", ".join(names)


def warn_left_out(path: Path, names: list[str], why: str) -> None:
    if names:
        warnings.warn(f"{path}: left out {listing(names, 3)}: {why}", PysynWarning, stacklevel=4)


def chosen_sweeps(path: Path, count: int, sweeps: Iterable[int] | None) -> list[int]:
    """Indices for the user's sweep numbers, which count from 1."""
    if sweeps is None:
        return list(range(count))
    rule = rules.whole(1, count)
    try:
        chosen = sorted({rule(number) - 1 for number in (sweeps if isinstance(sweeps, Iterable) else [sweeps])})
    except rules.Broken:
        chosen = []
    if not chosen:
        raise InputError(f"{path}: its sweeps are numbered 1 to {count}; choose among those")
    return chosen
