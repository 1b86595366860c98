"""Excel workbooks, through openpyxl."""

import contextlib
import zipfile
from pathlib import Path
from typing import Any

from ..models.errors import InputError, brief
from .formats import MAX_ACQUISITION_BYTES, optional_library, require_within_limit
from .lines import Line, SeparatedLines
from .table import decisions, listing
from .table_cells import is_number, without_thousands_spaces
from .text import normalised

WORKBOOKS = (".xlsx", ".xlsm")


def read_workbook(path: Path, sheet: str | None) -> SeparatedLines:
    """One sheet as lines of text, so that it is read just as its CSV would be. A formula gives its saved value."""
    with optional_library(path, "openpyxl", "openpyxl", "xlsx") as openpyxl:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_ACQUISITION_BYTES:
                raise InputError(f"{path}: unpacks to more than the limit of {MAX_ACQUISITION_BYTES / 1e6:g} MB")
        with contextlib.closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
            for worksheet in book.worksheets:
                worksheet.reset_dimensions()  # Some programs state a wrong size.
            names = [worksheet.title for worksheet in book.worksheets if _holds_numbers(worksheet)]
            if not names:
                raise InputError(f"{path}: no sheet holds any numbers")
            if sheet not in names and (sheet is not None or len(names) > 1):
                raise InputError(f"{path}: its sheets are {listing(map(brief, names))}; choose one with --sheet")
            decisions.info(f"{path}: sheet {brief(sheet or names[0])}.")
            return SeparatedLines(_lines(path, book[sheet or names[0]]), "\t", [])


def _holds_numbers(sheet: Any) -> bool:
    return any(is_number(str(cell)) for row in sheet.values for cell in row if cell is not None)


def _lines(path: Path, sheet: Any) -> list[Line]:
    lines, cells = [], 0
    for number, row in enumerate(sheet.values, 1):
        require_within_limit(path, cells := cells + len(row))
        text = "\t".join("" if cell is None else _as_text(cell) for cell in row)
        if text.strip():
            lines.append(Line(number, text))
    return lines


def _as_text(cell: object) -> str:
    text = without_thousands_spaces(normalised(" ".join(str(cell).split())))
    # Quoted as in a CSV file, so that a quotation mark cannot join cells.
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
