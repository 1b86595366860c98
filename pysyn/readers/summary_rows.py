"""Rows that sum up the data, or remark on them. They are known by their name, their place or their value."""

import re
from pathlib import Path

import numpy as np

from ..models.errors import brief
from .lines import Line
from .roles import AVERAGE, NUMBERING, SUMMARY, SUMMARY_WORD, bare_name, rises
from .table import Array, warn_left_out
from .table_cells import is_name, is_number, plain_values

_LONGEST_FOOT = 10
_DATE_OR_TIME = re.compile(r"\d+([-./:])\d+\1\d+.*|\d+:\d\d")
_LETTER = re.compile("[a-df-zA-DF-Z]")  # Most lines have none, and this search is much the quicker.


def without_named_summaries(path: Path, lines: list[Line], separator: str) -> list[Line]:
    """Leaves out the rows that are called mean, SD or the like. A mean stays if it is all the data there are."""
    summaries = {index: name for index in range(len(lines)) if (name := _summary_name(lines, index, separator))}
    # A name on neighbouring rows is a label, as SD is for a strain of rat.
    labels = {name for index, name in summaries.items() if summaries.get(index + 1) == name}
    summaries = {index: name for index, name in summaries.items() if name not in labels}
    if set(summaries.values()) <= {"n", "min", "max"}:  # Alone, these are more likely remarks or units.
        return lines
    others = (line for index, line in enumerate(lines) if index not in summaries and not line.is_comment)
    data = (line for line in others if _holds_number(line, separator))
    has_two_rows_of_data = next(data, None) and next(data, None)
    if not has_two_rows_of_data:
        summaries = {index: name for index, name in summaries.items() if not AVERAGE.search(name)}
    warn_left_out(path, [_quoted(lines[index], separator) for index in summaries], "a summary")
    return [line for index, line in enumerate(lines) if index not in summaries]


def _summary_name(lines: list[Line], index: int, separator: str) -> str | None:
    """The name, such as "mean", that marks one of the lines as a summary of the others."""
    line = lines[index]
    if not _LETTER.search(line.text) or line.is_comment or not SUMMARY_WORD.search(line.text):
        return None
    cells = line.cells(separator)
    numbers = [k for k, cell in enumerate(cells) if is_number(cell)]
    names = [(k, bare_name(cell)) for k, cell in enumerate(cells) if is_name(cell)]
    if not numbers or (separator == " " and len(names) > 2):
        return None
    # A name after the numbers heads a column, unless the row above holds numbers too.
    follows_data = index > 0 and sum(map(is_number, lines[index - 1].cells(separator))) >= len(numbers)
    for k, name in reversed(names):
        if SUMMARY.fullmatch(name) and (k < numbers[0] or follows_data):
            return name
    return None


def without_foot(path: Path, body: list[Line], separator: str, first_label: str, numeric_header: bool) -> list[Line]:
    """Leaves out the last rows if they are remarks, or break off the numbers or dates that head the rows."""
    is_called_numbering = NUMBERING.fullmatch(bare_name(first_label)) is not None

    def breaks_off(line: Line) -> bool:
        first = line.cells(separator)[0]
        return _is_word(first) or (is_called_numbering and not first)

    end = len(body)
    while end > max(2, len(body) - _LONGEST_FOOT) and breaks_off(body[end - 1]):
        end -= 1
    firsts = [line.cells(separator)[0] for line in body[int(numeric_header) : end][:100]]
    if not _are_numbered_or_dated(firsts):
        if not any(map(is_number, firsts)):
            return body
        # Only what holds no number at all is surely a remark.
        end = max([end, *(k + 1 for k in range(end, len(body)) if _holds_number(body[k], separator))])
    warn_left_out(path, [_quoted(line, separator) for line in body[end:]], "a summary or remark below the numbers")
    return body[:end]


def _are_numbered_or_dated(cells: list[str]) -> bool:
    is_numbered = len(cells) > 1 and any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))
    numbers = plain_values((cell.replace(",", ".") for cell in cells), ".")
    are_times = numbers is not None and np.isfinite(numbers).all() and rises(np.array(numbers))
    return is_numbered or (len(cells) >= 8 and (are_times or all(map(_DATE_OR_TIME.fullmatch, cells))))


def _quoted(line: Line, separator: str) -> str:
    words = " ".join(filter(is_name, line.cells(separator)))
    return f"line {line.number} ({brief(words)})" if words else f"line {line.number}"


def _is_word(cell: str) -> bool:
    return is_name(cell) and re.match(r"\W*[^\W\d]{2}", cell) is not None


def _holds_number(line: Line, separator: str) -> bool:
    return any(map(is_number, line.cells(separator)))


def count_before_totals(values: Array) -> int:
    """How many values of a column come before any that are their mean or sum, and perhaps their SD or the like."""
    for count in range(max(10, len(values) - 5), len(values)):
        data, rest = values[:count][~np.isnan(values[:count])], values[count:]
        if len(data) < 10 or not np.ptp(data):
            continue
        spread = data.std(ddof=1)
        statistics = [data.mean(), data.sum(), spread, data.std(), spread / len(data) ** 0.5, len(data)]
        # So close that a response would do it by chance about once in a thousand tables.
        matches = np.abs(rest[:, None] - statistics) < 1e-3 * spread
        if matches.any(axis=1).all() and matches[:, :2].any():
            return count
    return len(values)
