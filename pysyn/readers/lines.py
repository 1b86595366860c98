"""The lines of a table, and the cells that a separator makes of them."""

import csv
from typing import NamedTuple

from .table_cells import SHEET_ERROR, without_thousands_spaces


class Line(NamedTuple):
    number: int
    text: str
    height: int = 1
    """More than 1 if a quoted cell runs across several lines of the file."""

    @property
    def is_comment(self) -> bool:
        start = self.text.lstrip(' "')
        return start.startswith(("#", "%")) and not SHEET_ERROR.match(start)

    def cells(self, separator: str) -> list[str]:
        cells = self._split(separator)
        if separator == ";" and " " in self.text:
            return [without_thousands_spaces(cell) for cell in cells]
        return cells

    def _split(self, separator: str) -> list[str]:
        text = self.text.lstrip("#% ") if self.is_comment else self.text
        if separator == " ":
            text = text.replace("\t", " ").strip()
        if '"' in text:
            try:
                return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
            except csv.Error:  # An enormous field; the plain split leads to a message about it.
                pass
        cells = [cell.strip() for cell in text.split(separator)]
        return [cell for cell in cells if cell] if separator == " " else cells


class SeparatedLines(NamedTuple):
    lines: list[Line]
    """Those that hold anything, with their numbers in the file."""
    separator: str
    signals: list[str]
    """The channel of each column, if the file has a line for that."""


def sample(lines: list[Line]) -> list[Line]:
    """Enough of a file to tell its layout from."""
    ends = lines if len(lines) <= 200 else lines[:150] + lines[-50:]
    return [Line(line.number, line.text[:20_000]) for line in ends if not line.is_comment]
