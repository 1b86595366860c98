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
_SPOILT_NUMBER = re.compile(
    r"(?i)(approx\w*|about|around|ca|circa|[~<>=\u2248])\W*\d.*|[+-]?inf(inity)?|[(+-]?[.,]*\d[\d., ]*[)*?-]*"
)
_DOTTED_LABEL = re.compile(r"(?!\d{1,3}(\.\d{3})+$)\d+(\.\d+){2,}\.?|\d\d?\.\d\d?\.")
"""A date such as 05.03.2024, or a label such as 17.1.1."""
SPACED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING and cell != "nA"


def is_number(cell: str) -> bool:
    match = _NUMBER.fullmatch(cell)
    return match is not None and (not match["unit"] or unit_named(match["unit"]) is not None)


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def is_spoilt_number(cell: str) -> bool:
    """Whether text is meant as a number, as `about 10`, `(1.5)` and `#DIV/0!` are."""
    if not is_text(cell):
        return False
    return bool(SHEET_ERROR.match(cell) or (_SPOILT_NUMBER.fullmatch(cell) and not _DOTTED_LABEL.fullmatch(cell)))


def is_name(cell: str) -> bool:
    return is_text(cell) and not is_spoilt_number(cell)


def could_be_thousands(cell: str) -> bool:
    match = _NUMBER.fullmatch(cell)
    return match is not None and _COULD_BE_THOUSANDS.fullmatch(match["number"]) is not None


def without_thousands_spaces(cell: str) -> str:
    """For a cell whose ends are certain; elsewhere `1 250` could be two numbers."""
    return cell.replace(" ", "") if " " in cell and SPACED_THOUSANDS.fullmatch(cell) else cell


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that a cell proves. 1,234 proves none."""
    match = _NUMBER.fullmatch(cell)
    if not match or not is_number(cell) or _COULD_BE_THOUSANDS.fullmatch(match["number"]):
        return None
    marks = re.findall("[.,]", match["number"])
    if not marks:
        return None
    return "." if marks.count(marks[-1]) > 1 else marks[-1]


def value_and_unit(cell: str, decimal: str | None) -> tuple[float, Unit | None]:
    """Raises ValueError unless the cell is a number written with this decimal mark, which is None if unknown."""
    match = _NUMBER.fullmatch(cell)
    if not match or not is_number(cell):
        raise ValueError("is infinite" if re.fullmatch(r"(?i)[+-]?inf(inity)?", cell) else "is not a number")
    if decimal is None and could_be_thousands(cell):
        raise ValueError("could have decimals or thousands; add a 0 to its decimals, or remove the thousands marks")
    decimal = decimal or decimal_mark(cell) or "."
    if decimal_mark(cell) not in (None, decimal):
        raise ValueError(
            f"has another decimal mark than the {decimal!r} of other cells; use one throughout, "
            "and in a workbook store it as a number, not as text"
        )
    digits = match["number"].replace("," if decimal == "." else ".", "").replace(",", ".")
    return float(digits), unit_named(match["unit"])


def plain_values(cells: Iterable[str], decimal: str) -> list[float] | None:
    """The quick way through a row of bare numbers; None for any other row."""
    joined = "\n".join(cells)
    if "_" in joined or (decimal == "," and "." in joined):
        return None
    try:
        return [float(cell) for cell in joined.replace(decimal, ".").split("\n")]
    except ValueError:
        return None
