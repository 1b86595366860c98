"""From the rows of data to numbers. A cell that cannot be read is noted, since its column may not be needed."""

import re
from pathlib import Path

import numpy as np

from ..models.errors import InputError, brief
from .formats import require_within_limit
from .lines import Line, sample
from .table import Array, Faults
from .table_cells import could_be_thousands, decimal_mark, is_missing, is_name, is_number, plain_values, value_and_unit
from .units import Unit

_MOST_FAULTS_IN_A_COLUMN = 100


def read_values(
    path: Path, body: list[Line], separator: str, text_columns: set[int], numeric_header: bool
) -> tuple[Array, dict[int, dict[int, Unit]], Faults]:
    """Rows x columns, the units that are typed beside numbers, and the cells that could not be read."""
    widths = [len(line.cells(" ")) if separator == " " else line.text.count(separator) + 1 for line in body]
    require_within_limit(path, len(body) * max(widths))
    if separator == " ":
        _refuse_hidden_gaps(path, body, widths)
    marks = _decimal_marks(body, separator, max(widths))
    common_mark = marks[0] if len(set(marks)) == 1 else None
    values = np.full((len(body), max(widths)), np.nan)
    suffixes: dict[int, dict[int, Unit]] = {}
    faults: Faults = {}

    def note_fault(row: int, column: int, cause: object) -> None:
        if len(in_column := faults.setdefault(column, {})) < _MOST_FAULTS_IN_A_COLUMN:
            cell = brief(body[row].cells(separator)[column])
            in_column[row] = f"{path}, line {body[row].number}, column {column + 1}: {cell} {cause}"

    width = 0
    for row, line in enumerate(body):
        cells = line.cells(separator)
        width = max(width, len(cells))
        if common_mark and (plain := plain_values(cells, common_mark)):
            values[row, : len(cells)] = plain
            continue
        for column, cell in enumerate(cells):
            if column in text_columns or is_missing(cell) or (numeric_header and row == 0 and is_name(cell)):
                continue
            try:
                values[row, column], unit = value_and_unit(cell, marks[column])
                if unit:
                    suffixes.setdefault(column, {})[row] = unit
            except ValueError as error:
                note_fault(row, column, error)
    values[:, [column for column in text_columns if column < width]] = np.nan
    for row, column in np.argwhere(np.isinf(values)).tolist():
        values[row, column] = np.nan
        note_fault(row, column, "is infinite")
    return values[:, :width], suffixes, faults


def _refuse_hidden_gaps(path: Path, body: list[Line], widths: list[int]) -> None:
    """A short row lacks its last cells, as with any other separator, unless its spacing shows a gap further left."""
    full = body[widths.index(max(widths))]
    columns, usual = _spans(full), _spaces(full)
    for line, width in zip(body, widths, strict=True):
        if width == len(columns) or line.text.rstrip() == " ".join(line.cells(" ")):
            continue
        is_aligned = all(a[0] == b[0] or a[1] == b[1] for a, b in zip(_spans(line), columns, strict=False))
        if not is_aligned and _spaces(line) != usual[:width]:
            raise InputError(
                f"{path}, line {line.number}: {width} values beside lines of {max(widths)}, and spaces do not show "
                "which cell is empty; write nan there, or separate with commas"
            )


def _spans(line: Line) -> list[tuple[int, int]]:
    return [word.span() for word in re.finditer(r"\S+", line.text)]


def _spaces(line: Line) -> list[str]:
    """What stands before each word."""
    return re.findall(r"(\s*)\S+", line.text)


def _decimal_marks(body: list[Line], separator: str, width: int) -> list[str | None]:
    """For each column, the mark that its own cells prove, or else that of the others; None if that is in doubt."""
    with_commas = [line for line in body if "," in line.text and (separator != "," or '"' in line.text)]
    has_commas = (line for line in with_commas if any("," in c and is_number(c) for c in line.cells(separator)))
    if (first := next(has_commas, None)) is None:
        return ["."] * width
    evidence = {line.number for line in (first, *sample(with_commas), *sample(body))}
    columns: list[list[str]] = [[] for _ in range(width)]
    for line in body:
        if line.number in evidence:
            for column, cell in zip(columns, line.cells(separator), strict=False):
                column.append(cell)
    proven = [next(filter(None, map(decimal_mark, cells)), None) for cells in columns]
    shared = set(filter(None, proven))
    elsewhere = shared.pop() if len(shared) == 1 else None
    return [mark or _borrowed_mark(cells, elsewhere) for mark, cells in zip(proven, columns, strict=True)]


def _borrowed_mark(cells: list[str], elsewhere: str | None) -> str | None:
    """A column in which every number would be in the thousands more likely has a decimal mark of its own."""
    numbers = list(filter(is_number, cells))
    all_thousands = all(could_be_thousands(cell) and str(elsewhere) not in cell for cell in numbers)
    return None if len(numbers) > 1 and all_thousands else elsewhere
