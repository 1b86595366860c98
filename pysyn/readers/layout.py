"""From rows of cells to a table: which rows are titles, header, data and summaries."""

import re
from collections import Counter
from pathlib import Path
from typing import NoReturn

import numpy as np

from ..models.errors import InputError, brief
from .formats import require_within_limit
from .roles import AVERAGE, NUMBERING, SUMMARY, SUMMARY_WORD, bare_name
from .table import Array, File, Table, warn_left_out
from .table_cells import SHEET_ERROR, decimal_mark, is_missing, is_number, is_text, plain_values, value_and_unit
from .text import Line, read_text, sample
from .units import Unit, unit_in_label, unit_named
from .workbook import WORKBOOKS, read_workbook

_LETTER = re.compile("[a-df-zA-DF-Z]")  # Most lines have none, and this search is much the quicker.
_SPOILT_NUMBER = re.compile(
    r"(?i)(approx\w*|about|around|ca|circa|[~<>=\u2248])\W*\d.*|[+-]?inf(inity)?|[(+-]?[.,]*\d[\d., ]*[)*?-]*"
)


def read_table(file: File, *, sheet: str | None = None, numeric_header: bool = False) -> Table:
    """With `numeric_header`, the first row of numbers may also hold names, as in `sweep,0,10,20,mean`."""
    path = Path(file)
    is_workbook = path.suffix.lower() in WORKBOOKS
    if sheet is not None and not is_workbook:
        raise InputError(f"{path}: only a workbook has sheets to choose from")
    lines, separator, signals = read_workbook(path, sheet) if is_workbook else read_text(path)
    lines = _without_summaries(path, lines, separator)
    ignored = _text_columns(lines, separator)
    start = _first_data_line(path, lines, separator, ignored, numeric_header)
    body = [line for line in lines[start:] if not line.is_comment]
    values, suffixes = _numbers(path, body, separator, ignored, numeric_header)
    labels, titles = _header(path, lines[:start], body, separator, values.shape[1], numeric_header)
    if numeric_header:
        for label, cell in zip(labels, body[0].cells(separator), strict=False):
            if is_text(cell):
                titles.append(cell)
                label.append(cell)
    texts = {k: ["".join(line.cells(separator)[k : k + 1]) for line in body] for k in ignored if k < values.shape[1]}
    table = Table(path, values, [line.number for line in body], labels, titles, suffixes, texts, signals)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        table.refuse(f"{table.name(column)} is infinite", row)
    return table


def _without_summaries(path: Path, lines: list[Line], separator: str) -> list[Line]:
    """Leaves out the rows that are called mean, SD or the like. A mean stays if it is all the data there are."""
    summaries = {index: name for index in range(len(lines)) if (name := _summary_name(lines, index, separator))}
    if set(summaries.values()) <= {"n", "min", "max"}:  # Alone, these are more likely remarks or units.
        return lines
    others = (line for index, line in enumerate(lines) if index not in summaries and not line.is_comment)
    data = (line for line in others if any(map(is_number, line.cells(separator))))
    has_two_rows_of_data = next(data, None) and next(data, None)
    if not has_two_rows_of_data:
        summaries = {index: name for index, name in summaries.items() if not AVERAGE.search(name)}
    warn_left_out(path, [f"line {lines[index].number} ({name!r})" for index, name in summaries.items()], "a summary")
    return [line for index, line in enumerate(lines) if index not in summaries]


def _summary_name(lines: list[Line], index: int, separator: str) -> str | None:
    """The name, such as "mean", that marks one of the lines as a summary of the others."""
    line = lines[index]
    if not _LETTER.search(line.text) or line.is_comment or not SUMMARY_WORD.search(line.text):
        return None
    cells = line.cells(separator)
    numbers = [k for k, cell in enumerate(cells) if is_number(cell)]
    names = [(k, bare_name(cell)) for k, cell in enumerate(cells) if _is_name(cell)]
    if not numbers or (separator == " " and len(names) > 2):
        return None
    # A name after the numbers heads a column, unless the row above holds numbers too.
    follows_data = index > 0 and sum(map(is_number, lines[index - 1].cells(separator))) >= len(numbers)
    for k, name in reversed(names):
        if SUMMARY.fullmatch(name) and (k < numbers[0] or follows_data):
            return name
    return None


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
        if not numeric_header and not ignored and _numbers_the_columns(cells) and not _follows_header(rows, cells):
            rows.append([])
            continue
        if numbers and (not texts or (numeric_header and numbers > 1 and _heads_a_train(cells))):
            # A first row with a bad cell is data all the same, and must not pass for a header.
            width = numbers + texts
            while index and lines[index - 1].number == lines[index].number - 1 and _is_spoilt(rows[index - 1], width):
                index -= 1
            return index
        rows.append(cells)
    where = " in the first 1000 lines" if len(lines) > 1000 else ""
    raise InputError(f"{path}: found no row of numbers{where}")


def _numbers_the_columns(cells: list[str]) -> bool:
    """Whether a row is a header such as `t_ms,1,2,3,mean`, or the `,0,1,2` that pandas writes."""
    rest = [cell for cell in cells[1:] if not SUMMARY.fullmatch(bare_name(cell))]
    counts = any(rest == [str(first + k) for k in range(len(rest))] for first in (0, 1))
    return bool(rest) and counts and (not cells[0] or (_is_name(cells[0]) and len(rest) > 1))


def _follows_header(rows: list[list[str]], cells: list[str]) -> bool:
    return bool(rows) and _filled(rows[-1]) >= len(cells)


def _heads_a_train(cells: list[str]) -> bool:
    names = [bare_name(cell) for cell in cells[1:] if _is_name(cell)]
    return all(SUMMARY.fullmatch(name) or NUMBERING.fullmatch(name) for name in names)


def _is_spoilt(cells: list[str], width: int) -> bool:
    """Whether a row is meant as numbers, although a cell of it, such as `about 10`, is not one."""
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
    require_within_limit(path, len(body) * max(widths))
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
            if column in ignored or is_missing(cell) or (numeric_header and row == 0 and _is_name(cell)):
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
    cells, filled = line.cells(separator), _filled(first_row.cells(separator))
    if separator == " ":  # A unit in brackets belongs to the word before it.
        cells = re.findall(r"\S+(?: [(\[]\w+[)\]])?", " ".join(cells))
    if not any(cells) or len(cells) < filled or (separator == " " and len(cells) > width):
        if not numeric_header and len(cells) > 1 and separator != " " and all(map(unit_in_label, cells)):
            _refuse_too_many(path, first_row, filled, len(cells))
        return []
    is_padded_title = filled > 1 and _filled(cells) == 1 and not unit_named(cells[0])
    if is_padded_title:
        return []
    return [" ".join(cells)] if width == 1 else cells


def _require_no_wider(path: Path, body: list[Line], separator: str, header_width: int) -> None:
    for line in body:
        if (count := _filled(line.cells(separator))) > header_width:
            _refuse_too_many(path, line, count, header_width)


def _filled(cells: list[str]) -> int:
    """How many cells there are, without the empty ones at the end."""
    return max((k + 1 for k, cell in enumerate(cells) if cell), default=0)


def _refuse_too_many(path: Path, line: Line, count: int, expected: int) -> NoReturn:
    raise InputError(
        f"{path}, line {line.number}: {count} cells under a header of {expected}; "
        "if numbers contain commas, separate the columns with semicolons or tabs"
    )
