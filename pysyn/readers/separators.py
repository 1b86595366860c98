"""Which character separates the columns of a text table. It is never one that would cut a number in two."""

import re
import warnings
from pathlib import Path
from typing import NoReturn

from ..models.errors import InputError, PysynWarning, brief
from .lines import Line, sample
from .table_cells import SPACED_THOUSANDS, is_missing, is_name, is_number, is_text
from .units import unit_in_label


def find_separator(path: Path, lines: list[Line]) -> str:
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0].text):
        return declared[1]
    some = sample(lines)
    # These never occur within a number, so they are asked first.
    for separator in "\t;":
        if any(_numbers(line, separator) > 1 for line in some):
            return separator
    for separator in "\t;|":
        if _runs_through_the_table(path, lines, some, separator):
            return separator
    best = " " if any(map(_is_spaced_with_decimal_commas, some)) else _best_scoring(some)
    if best != " " and _only_spaces_set_numbers_apart(some, best):
        best = " "
    if best == "," and _is_one_column(path, lines):
        return "\t"
    if best == "," and _commas_are_decimal_marks(path, lines, some):
        best = " "
    if best == " ":
        _refuse_spaced_thousands(path, lines, some)
    return best


def _numbers(line: Line, separator: str) -> int:
    return sum(map(is_number, line.cells(separator)))


def _line_above(lines: list[Line], line: Line) -> Line | None:
    return next((other for other in reversed(lines) if other.number < line.number), None)


def _heads_with_commas(header: Line | None, row: Line) -> bool:
    return header is not None and len(header.cells(",")) == len(row.cells(",")) > 1


def _holds_decimal_comma(line: Line, separator: str) -> bool:
    return any("," in cell and is_number(cell) for cell in line.cells(separator))


def _runs_through_the_table(path: Path, lines: list[Line], some: list[Line], separator: str) -> bool:
    """For a table with one number in each row, as in `m1;control;-18,35`."""
    marked = [line for line in some if separator in line.text.strip() and len(line.cells(separator)) > 1]
    rows = [line for line in marked if _numbers(line, separator)]
    if not rows:
        # Numbers that cannot be read, such as `m1;ca 18,5`, are better refused than cut up.
        return separator != "\t" and len(marked) == len(some) > 1 and "," not in some[0].text
    if _are_outnumbered(rows, [line for line in some if line not in marked]):
        return False
    header = _line_above(lines, rows[0])
    if header and separator not in header.text and _heads_with_commas(header, rows[0]):
        if all(_holds_decimal_comma(row, separator) for row in rows):
            _refuse_doubtful_comma(path, rows[0])
        return False
    return True


def _are_outnumbered(rows: list[Line], others: list[Line]) -> bool:
    """Whether more lines hold numbers by another separator, allowing for two titles above the rows."""
    rivals = [line for line in others if _numbers(line, ",") or _numbers(line, " ")]
    return sum(line.number > rows[0].number for line in rivals) >= len(rows) or len(rivals) > len(rows) + 2


def _is_spaced_with_decimal_commas(line: Line) -> bool:
    cells = line.cells(" ")
    return len(cells) > 1 and all(map(is_number, cells)) and sum("," in cell for cell in cells) > 1


def _best_scoring(some: list[Line]) -> str:
    """The separator that gives many numbers and few pieces of text."""
    scores = {}
    for separator in "\t;, |":
        rows = [line.cells(separator) for line in some]
        counts = [(sum(map(is_number, row)), sum(map(is_text, row))) for row in rows]
        # Any title has spaces, so they separate only if they do so in a row that is mostly numbers.
        if separator != " " or any(numbers > max(1, texts) for numbers, texts in counts):
            scores[separator] = sum(max(numbers / 10, numbers - texts / 2) for numbers, texts in counts)
    return max(scores, key=lambda separator: scores[separator])


def _only_spaces_set_numbers_apart(some: list[Line], rival: str) -> bool:
    """For rows that are mostly words, as in `m1 control -18.35`."""
    rows = [
        line
        for line in some
        if _numbers(line, " ") and not _numbers(line, rival) and any(map(is_name, line.cells(" ")))
        if len(line.cells(" ")) == len(some[-1].cells(" "))
    ]
    return len(rows) > max(1, sum(_numbers(line, rival) > 0 for line in some)) and some[-1] in rows


def _commas_are_decimal_marks(path: Path, lines: list[Line], some: list[Line]) -> bool:
    """Whether `cell 1,35` is a name and 1.35, and not "cell 1" and 35. Only a header can tell."""
    with_numbers = [line for line in some if _numbers(line, ",")]
    rows = [
        line
        for line in with_numbers
        if len(cells := line.cells(" ")) > 1 and "," in line.text
        if all(is_number(cell) for cell in cells if "," in cell)
    ]
    others = [line for line in with_numbers if line not in rows]
    if not rows or len(others) >= len(rows) or any(line.number > rows[0].number for line in others):
        return False
    first = min(rows[0], *(line for line in some if line in rows or _is_like(line, rows[0])))
    header = _line_above(lines, first)
    if header is None:
        _refuse_doubtful_comma(path, rows[0])
    return not _heads_with_commas(header, rows[0])


def _is_like(line: Line, row: Line) -> bool:
    """Whether a line without a comma has its numbers where a row has them."""
    return "," not in line.text and [*map(is_number, line.cells(" "))] == [*map(is_number, row.cells(" "))]


def _refuse_doubtful_comma(path: Path, line: Line) -> NoReturn:
    raise InputError(
        f"{path}, line {line.number}: the comma in {brief(line.text.strip())} could mark decimals or separate "
        "columns; add a header that names each column, or a first line such as `sep=;` or `sep=,`"
    )


def _is_one_column(path: Path, lines: list[Line]) -> bool:
    """Whether lines such as 10,5 are decimals, not two whole numbers. Only a header can tell."""
    data = [line for line in sample(lines) if not any(map(is_text, line.cells(",")))]
    example = next((line for line in data if "," in line.text), None)
    if example is None or not all(is_number(cell := line.text.strip()) or is_missing(cell) for line in data):
        return False
    header = _line_above(lines[:200], data[0])
    doubt = f"{path}, line {example.number}: {example.text.strip()!r} could be one number with a decimal comma or two"
    if header is None:
        raise InputError(f"{doubt}; add a header line that names each column, or a space after a separating comma")
    if len(header.cells(",")) > 1:
        return False
    if not unit_in_label(header.text):
        warnings.warn(f"{doubt}; read as one, since the header names one column", PysynWarning, stacklevel=2)
    return True


def _refuse_spaced_thousands(path: Path, lines: list[Line], some: list[Line]) -> None:
    """`1 250` among single numbers, or under a single name with a unit, is more likely one number than two."""
    data = [line for line in some if _numbers(line, " ") == len(line.cells(" "))]
    spaced = [line for line in data if len(line.cells(" ")) > 1]
    if not spaced or not all(SPACED_THOUSANDS.fullmatch(line.text.strip()) for line in spaced):
        return
    header = _line_above(lines[:200], data[0])
    if len(spaced) < len(data) or (header and re.fullmatch(r"\s*\S+( [(\[]\w+[)\]])?\s*", header.text)):
        raise InputError(
            f"{path}, line {spaced[0].number}: {spaced[0].text.strip()!r} could be one number or several; "
            "remove the spaces within numbers, or separate the columns with semicolons"
        )
