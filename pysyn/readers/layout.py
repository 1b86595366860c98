"""From rows of cells to a table: which rows are titles, header and data."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from ..models.errors import InputError, brief
from .lines import Line, sample
from .roles import NUMBERING, SUMMARY, bare_name
from .summary_rows import without_foot, without_named_summaries
from .table import File, Table
from .table_cells import (
    is_missing,
    is_name,
    is_number,
    is_spoilt_number,
    is_text,
)
from .text import read_text
from .units import unit_in_label, unit_named
from .values import read_values
from .workbook import WORKBOOKS, read_workbook

_COMMA_BETWEEN_DIGITS = re.compile(r"(?:^|,)\s*[+-]?\d+,\d+(?![.\d])|(?:^|,)\s*[+-]?\d{1,3},\d{3}\.")


def read_table(file: File, *, sheet: str | None = None, numeric_header: bool = False) -> Table:
    """With `numeric_header`, the first row of numbers may also hold names, as in `sweep,0,10,20,mean`."""
    path = Path(file)
    is_workbook = path.suffix.lower() in WORKBOOKS
    if sheet is not None and not is_workbook:
        raise InputError(f"{path}: only a workbook has sheets to choose from")
    lines, separator, signals = read_workbook(path, sheet) if is_workbook else read_text(path)
    lines = without_named_summaries(path, lines, separator)
    ignored = _text_columns(lines, separator)
    start = _first_data_line(path, lines, separator, ignored, numeric_header)
    body = [line for line in lines[start:] if not line.is_comment]
    first_label = lines[start - 1].cells(separator)[:1] if start else []
    body = without_foot(path, body, separator, "".join(first_label), numeric_header)
    values, suffixes, faults = read_values(path, body, separator, ignored, numeric_header)
    labels, titles = _header(path, lines[:start], body, separator, values.shape[1], numeric_header)
    if numeric_header:
        for label, cell in zip(labels, body[0].cells(separator), strict=False):
            if is_text(cell):
                titles.append(cell)
                label.append(cell)
    texts = {k: ["".join(line.cells(separator)[k : k + 1]) for line in body] for k in ignored if k < values.shape[1]}
    return Table(path, values, [line.number for line in body], labels, titles, suffixes, texts, signals, faults)


def _text_columns(lines: list[Line], separator: str) -> set[int]:
    """Columns of names or remarks, judged by the last unbroken run of rows that hold numbers."""
    balance: Counter[int] = Counter()
    for line in reversed(sample(lines)):
        cells = line.cells(separator)
        if any(map(is_number, cells)):
            balance.update({k: is_name(cell) - is_number(cell) for k, cell in enumerate(cells)})
        elif balance and any(map(is_text, cells)):
            break
    return {column for column, excess in balance.items() if excess > 0}


def _first_data_line(path: Path, lines: list[Line], separator: str, ignored: set[int], numeric_header: bool) -> int:
    rows: list[list[str]] = []
    for index, line in enumerate(lines[:1000]):
        cells = [] if line.is_comment else [c for k, c in enumerate(line.cells(separator)) if k not in ignored]
        numbers, texts = sum(map(is_number, cells)), sum(map(is_name, cells))
        if not numeric_header and not ignored and _numbers_the_columns(cells) and not _follows_header(rows, cells):
            rows.append([])
            continue
        if numbers and (not texts or (numeric_header and numbers > 1 and _heads_a_train(cells))):
            return index - _spoilt_rows_above(lines, rows, numbers + texts, numeric_header)
        rows.append(cells)
    return _first_line_under_header(path, lines, rows)


def _first_line_under_header(path: Path, lines: list[Line], rows: list[list[str]]) -> int:
    """For a table in which every row has a word in one or another column of numbers."""
    for index, (header, cells) in enumerate(itertools.pairwise(rows), 1):
        if sum(map(is_name, header)) >= len(cells) and any(map(is_number, cells)):
            return index
    for line, cells in zip(lines, rows, strict=False):
        if spoilt := next(filter(is_spoilt_number, cells), None):
            raise InputError(f"{path}, line {line.number}: {brief(spoilt)} is not a number")
    where = " in the first 1000 lines" if len(lines) > 1000 else ""
    raise InputError(f"{path}: found no row of numbers{where}")


def _spoilt_rows_above(lines: list[Line], above: list[list[str]], width: int, numeric_header: bool) -> int:
    """A first row with a bad or missing value is data all the same, and must not pass for a header."""

    def run_of(is_data: Callable[[int], bool]) -> int:
        k = len(above)
        while k and lines[k - 1].number + lines[k - 1].height == lines[k].number and is_data(k - 1):
            k -= 1
        return len(above) - k

    def fits_under_header(k: int) -> bool:
        is_rule = not re.search(r"\w", lines[k].text)  # Dashes under a header are not missing values.
        is_empty = all(map(is_missing, above[k])) and not is_rule and not numeric_header
        return len(above[k]) >= width and (is_empty or any(map(is_number, above[k])))

    count = run_of(fits_under_header)
    if 0 < count < len(above) and sum(map(is_name, above[-count - 1])) >= width:
        return count
    return run_of(lambda k: _is_spoilt(above[k], width))


def _numbers_the_columns(cells: list[str]) -> bool:
    """Whether a row is a header such as `t_ms,1,2,3,mean`, or the `,0,1,2` that pandas writes."""
    rest = [cell for cell in cells[1:] if not SUMMARY.fullmatch(bare_name(cell))]
    counts = any(rest == [str(first + k) for k in range(len(rest))] for first in (0, 1))
    return bool(rest) and counts and (not cells[0] or (is_name(cells[0]) and len(rest) > 1))


def _follows_header(rows: list[list[str]], cells: list[str]) -> bool:
    return bool(rows) and _filled(rows[-1]) >= len(cells)


def _heads_a_train(cells: list[str]) -> bool:
    names = [bare_name(cell) for cell in cells[1:] if is_name(cell)]
    return all(SUMMARY.fullmatch(name) or NUMBERING.fullmatch(name) for name in names)


def _is_spoilt(cells: list[str], width: int) -> bool:
    """Whether a row is meant as numbers, although a cell of it, such as `about 10`, is not one."""
    texts, numbers = list(filter(is_text, cells)), sum(map(is_number, cells))
    if texts and all(map(is_spoilt_number, texts)):
        return True
    return numbers > 0 and 2 * numbers >= width and numbers + len(texts) >= width


def _header(
    path: Path, above: list[Line], body: list[Line], separator: str, width: int, numeric_header: bool
) -> tuple[list[list[str]], list[str]]:
    """The labels of each column, and the titles above them.

    Labels come from the last line above the numbers, and from the one before it if the last holds units.
    """
    labels: list[list[str]] = [[] for _ in range(width)]
    above = [line for line in above if not all(map(is_missing, line.cells(separator)))]
    while above:
        cells = _header_cells(path, above[-1], body[0], separator, width, numeric_header)
        if not cells:
            break
        above.pop()
        if width > len(cells):
            _require_no_wider(path, body, separator, len(cells))
        labels += [[] for _ in range(_filled(cells) - len(labels))]
        are_units = all(unit_named(cell.strip("()[]")) or is_missing(cell) for cell in cells)
        for label, cell in zip(labels, cells, strict=False):
            if cell:
                label.insert(0, f"({cell})" if are_units and unit_named(cell) else cell)
        if not are_units:
            break
    return labels, [" ".join(line.cells(separator)).strip() for line in above]


def _header_cells(
    path: Path, line: Line, first_row: Line, separator: str, width: int, numeric_header: bool
) -> list[str]:
    """The cells of a line that names the columns; none if the line is a title."""
    cells, filled = line.cells(separator), _needs_labels(first_row, separator)
    if separator == " ":  # A unit in brackets belongs to the word before it.
        cells = re.findall(r"\S+(?: [(\[]\w+[)\]])?", " ".join(cells))
    if not any(cells) or len(cells) < filled or (separator == " " and len(cells) > width):
        if not numeric_header and len(cells) > 1 and separator != " " and _is_surely_a_header(cells, first_row):
            _refuse_too_many(path, first_row, filled, len(cells))
        return []
    is_padded_title = _filled(first_row.cells(separator)) > 1 and _filled(cells) == 1 and not unit_named(cells[0])
    if is_padded_title:
        return []
    if width == 1 and (separator in ", " or unit_named(cells[-1].strip("()[]"))):
        return [" ".join(cells)]
    return cells


def _is_surely_a_header(cells: list[str], first_row: Line) -> bool:
    """Whether a line that is too short for the row below it cannot be a title."""
    cuts = len(_COMMA_BETWEEN_DIGITS.findall(first_row.text))
    has_units = [unit_in_label(cell) is not None for cell in cells]
    return all(has_units) or (any(has_units) and cuts > 0 and len(first_row.cells(",")) - cuts == len(cells))


def _require_no_wider(path: Path, body: list[Line], separator: str, header_width: int) -> None:
    for line in body:
        if (count := _needs_labels(line, separator)) > header_width:
            _refuse_too_many(path, line, count, header_width)


def _needs_labels(line: Line, separator: str) -> int:
    """How many cells of a row the header must cover. Remarks at the end need no name.

    They do if a comma stands between two digits, since a number that it has cut in two would push them there.
    """
    cells = line.cells(separator)
    if separator == " " or (separator == "," and _COMMA_BETWEEN_DIGITS.search(line.text)):
        return _filled(cells)
    return _filled([cell if is_number(cell) else "" for cell in cells])


def _filled(cells: list[str]) -> int:
    """How many cells there are, without the empty ones at the end."""
    return max((k + 1 for k, cell in enumerate(cells) if cell), default=0)


def _refuse_too_many(path: Path, line: Line, count: int, expected: int) -> NoReturn:
    raise InputError(
        f"{path}, line {line.number}: {count} cells under a header of {expected}; "
        "if numbers contain commas, separate the columns with semicolons or tabs"
    )
