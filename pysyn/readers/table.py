"""A text table as numbers, with whatever its header says about them."""

import os
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..models.errors import InputError, PysynWarning, brief
from .cells import SHEET_ERROR, decimal_mark, is_missing, is_number, is_text, plain_values, value_and_unit
from .text import Line, find_separator, read_lines, sample
from .units import Unit, named, unit_in_label, units_in_title

Array = NDArray[np.float64]
File = str | os.PathLike[str]
MAX_CELLS = 20_000_000
_SPOILT_NUMBER = re.compile(
    r"(?i)(approx\w*|about|around|ca|circa|[~<>=\u2248])\W*\d.*|[+-]?inf(inity)?|[(+-]?[.,]*\d[\d.,]*[)*?-]*"
)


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

    @property
    def columns(self) -> list[int]:
        """The columns that hold numbers."""
        return np.flatnonzero(~np.isnan(self.values).all(axis=0)).tolist()

    def label(self, column: int) -> str:
        return " ".join(self.labels[column])

    def name(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({brief(self.label(column))})" if self.labels[column] else "")

    def label_unit(self, column: int) -> Unit | None:
        return next(filter(None, map(unit_in_label, reversed(self.labels[column]))), None)

    def unit(self, column: int) -> Unit | None:
        return self.label_unit(column) or next(iter(self.suffixes.get(column, {}).values()), None)

    def title_unit(self, *bases: str) -> Unit | None:
        units = {unit for title in self.titles for unit in units_in_title(title) if unit.base in bases}
        if len(units) > 1:
            self.refuse("the lines above the table name several units; give the unit in each column's name")
        return next(iter(units), None)

    def converted(self, column: int, fallback: Unit | None, first_row: int = 0) -> Array:
        """A column in pysyn's units. A unit beside a number comes first, then the label's, then `fallback`."""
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
        if columns:
            names = ", ".join(map(self.name, columns[:3])) + (f" and {len(columns) - 3} more" * (len(columns) > 3))
            warnings.warn(f"{self.path}: left out {names}: {why}", PysynWarning, stacklevel=3)

    def refuse(self, cause: str, row: Any = None) -> NoReturn:
        raise InputError(f"{self.path}{'' if row is None else f', line {self.lines[row]}'}: {cause}")


def given_unit(name: str | None, *bases: str) -> Unit | None:
    """A unit that the caller supplies for a file that names none."""
    unit = None if name is None else named(name)
    if name is not None and (unit is None or unit.base not in bases):
        raise InputError(f"{brief(name)} is not a unit that converts to {' or '.join(bases)}")
    return unit


def read_table(file: File, *, numeric_header: bool = False) -> Table:
    """With `numeric_header`, the first row of numbers may begin with a name, as in `sweep,0,10,20`."""
    path = Path(file)
    lines = read_lines(path)
    if not lines:
        raise InputError(f"{path}: the file is empty")
    separator = find_separator(path, lines)
    ignored = _text_columns(lines, separator)
    start = _first_data_line(path, lines, separator, ignored, numeric_header)
    body = [line for line in lines[start:] if not line.is_comment]
    values, suffixes = _numbers(path, body, separator, ignored, numeric_header)
    labels, titles = _header(path, lines[:start], body, separator, values.shape[1], numeric_header)
    if numeric_header:
        titles += filter(is_text, body[0].cells(separator))
    table = Table(path, values, [line.number for line in body], labels, titles, suffixes)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        table.refuse(f"{table.name(column)} is infinite", row)
    table.leave_out([k for k in sorted(ignored) if k < len(labels)], "text, not numbers")
    table.leave_out(sorted({k for k, label in enumerate(labels) if label} - {*table.columns} - ignored), "no values")
    return table


def _text_columns(lines: list[Line], separator: str) -> set[int]:
    """Columns of names or remarks, judged by the last unbroken run of rows that hold numbers."""
    balance: Counter[int] = Counter()
    for line in reversed(sample(lines)):
        cells = line.cells(separator)
        if any(map(is_number, cells)):
            balance.update({k: _is_name(cell) - is_number(cell) for k, cell in enumerate(cells)})
        elif balance and any(map(is_text, cells)):
            break
    return {column for column, excess in balance.items() if excess > 0}


def _first_data_line(path: Path, lines: list[Line], separator: str, ignored: set[int], numeric_header: bool) -> int:
    rows: list[list[str]] = []
    for index, line in enumerate(lines[:1000]):
        cells = [] if line.is_comment else [c for k, c in enumerate(line.cells(separator)) if k not in ignored]
        numbers, texts = sum(map(is_number, cells)), sum(map(_is_name, cells))
        if numbers and (not texts or (numeric_header and numbers > 1 and texts == 1 and _is_name(cells[0]))):
            # A first row with a bad cell is data all the same, and must not pass for a header.
            width = numbers + texts
            while index and lines[index - 1].number == lines[index].number - 1 and _is_spoilt(rows[index - 1], width):
                index -= 1
            return index
        rows.append(cells)
    raise InputError(f"{path}: found no row of numbers" + " in the first 1000 lines" * (len(lines) > 1000))


def _is_spoilt(cells: list[str], width: int) -> bool:
    texts, numbers = list(filter(is_text, cells)), sum(map(is_number, cells))
    if texts and all(_SPOILT_NUMBER.fullmatch(text) or SHEET_ERROR.match(text) for text in texts):
        return True
    return numbers > 0 and 2 * numbers >= width and numbers + len(texts) >= width


def _decimal(path: Path, body: list[Line], separator: str) -> str:
    doubtful = None
    for line in body:
        if "," not in line.text or (separator == "," and '"' not in line.text):
            continue
        for cell in line.cells(separator):
            if "," in cell and is_number(cell):
                if mark := decimal_mark(cell):
                    return mark
                doubtful = doubtful or (line.number, cell)
    if doubtful and not any(decimal_mark(cell) for line in body for cell in line.cells(separator)):
        raise InputError(
            f"{path}, line {doubtful[0]}: the comma in {doubtful[1]!r} could mark decimals or thousands; "
            "add a 0 to its decimals, or remove the thousands marks"
        )
    return "."


def _numbers(
    path: Path, body: list[Line], separator: str, ignored: set[int], numeric_header: bool
) -> tuple[Array, dict[int, dict[int, Unit]]]:
    decimal = _decimal(path, body, separator)
    widths = [len(line.cells(" ")) if separator == " " else line.text.count(separator) + 1 for line in body]
    if len(body) * max(widths) > MAX_CELLS:
        raise InputError(f"{path}: more than the limit of {MAX_CELLS:,} cells")
    values = np.full((len(body), max(widths)), np.nan)
    suffixes: dict[int, dict[int, Unit]] = {}
    width = 0
    for row, line in enumerate(body):
        cells = line.cells(separator)
        width = max(width, len(cells))
        if separator == " " and len(cells) != widths[0]:
            raise InputError(
                f"{path}, line {line.number}: {len(cells)} values after lines of {widths[0]}, and spaces do not show "
                "which cell is empty; write nan there, or separate with commas"
            )
        try:
            values[row, : len(cells)] = plain_values(cells, decimal)
            continue
        except ValueError:
            pass
        for column, cell in enumerate(cells):
            if column in ignored or is_missing(cell) or (numeric_header and row == column == 0 and _is_name(cell)):
                continue
            try:
                values[row, column], unit = value_and_unit(cell, decimal)
            except ValueError as error:
                raise InputError(f"{path}, line {line.number}, column {column + 1}: {brief(cell)} {error}") from None
            if unit:
                suffixes.setdefault(column, {})[row] = unit
    values[:, [column for column in ignored if column < width]] = np.nan
    return values[:, :width], suffixes


def _is_name(cell: str) -> bool:
    return is_text(cell) and not _is_spoilt([cell], 1)


def _header(
    path: Path, above: list[Line], body: list[Line], separator: str, width: int, numeric_header: bool
) -> tuple[list[list[str]], list[str]]:
    """Labels come from the last line above the numbers, and from the one before it if the last holds units."""
    labels: list[list[str]] = [[] for _ in range(width)]
    above = [line for line in above if not all(map(is_missing, line.cells(separator)))]
    filled = _filled(body[0].cells(separator))
    while above:
        line = above[-1]
        cells = line.cells(separator)
        if separator == " ":
            cells = re.findall(r"\S+(?: [(\[]\w+[)\]])?", " ".join(cells))
        if not any(cells) or len(cells) < filled or (separator == " " and len(cells) > width):
            if not numeric_header and len(cells) > 1 and separator != " " and all(map(unit_in_label, cells)):
                _too_many(path, body[0], filled, len(cells))
            break
        if filled > 1 and _filled(cells) == 1 and not named(cells[0]):  # A title, padded by a spreadsheet.
            break
        if width == 1:
            cells = [" ".join(cells)]
        if width > len(cells):
            for data in body:
                if (count := _filled(data.cells(separator))) > len(cells):
                    _too_many(path, data, count, len(cells))
        labels += [[] for _ in range(_filled(cells) - len(labels))]
        for label, cell in zip(labels, cells, strict=False):
            label[:0] = [cell] if cell else []
        above.pop()
        if not all(named(cell.strip("()[]")) or is_missing(cell) for cell in cells):
            break
    return labels, [" ".join(line.cells(separator)).strip() for line in above]


def _filled(cells: list[str]) -> int:
    return max((k + 1 for k, cell in enumerate(cells) if cell), default=0)


def _too_many(path: Path, line: Line, count: int, expected: int) -> NoReturn:
    raise InputError(
        f"{path}, line {line.number}: {count} cells under a header of {expected}; "
        "if numbers contain commas, separate the columns with semicolons or tabs"
    )
