"""What one cell of a table holds: a number, nothing, or text."""

import re
from collections.abc import Iterable

from .units import Unit, unit_named

SHEET_ERROR = re.compile(r"#(N/A|NV\b|[A-Z/0]+[!?]|##)")
_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "."}
_NUMBER = re.compile(
    r"(?P<number>[+-]?(?:\d+(?:[.,]\d+)?|\d+\.|[.,]\d+|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|[1-9]\d{0,2}(?:\.\d{3})+,\d+)"
    r"(?:[eE][+-]?\d+)?) ?(?P<unit>[^\W\d_]*)"
)
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING and cell != "nA"


def is_number(cell: str) -> bool:
    match = _NUMBER.fullmatch(cell)
    return match is not None and (not match["unit"] or unit_named(match["unit"]) is not None)


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that a cell proves. 1,234 proves none."""
    match = _NUMBER.fullmatch(cell)
    if not match or not is_number(cell) or _COULD_BE_THOUSANDS.fullmatch(match["number"]):
        return None
    marks = re.findall("[.,]", match["number"])
    if not marks:
        return None
    return "." if marks.count(marks[-1]) > 1 else marks[-1]


def value_and_unit(cell: str, decimal: str) -> tuple[float, Unit | None]:
    """Raises ValueError unless the cell is a number written with this decimal mark."""
    match = _NUMBER.fullmatch(cell)
    if not match or not is_number(cell):
        raise ValueError("is not a number")
    if decimal_mark(cell) not in (None, decimal):
        raise ValueError(f"has another decimal mark than the {decimal!r} of other cells; use one throughout")
    digits = match["number"].replace("," if decimal == "." else ".", "").replace(",", ".")
    return float(digits), unit_named(match["unit"])


def plain_values(cells: Iterable[str], decimal: str) -> list[float]:
    """The quick way through a row of bare numbers; raises ValueError for any other row."""
    joined = "\n".join(cells)
    if "_" in joined or (decimal == "," and "." in joined):
        raise ValueError
    return [float(cell) for cell in joined.replace(decimal, ".").split("\n")]
