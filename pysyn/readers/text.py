"""From the bytes of a file to rows of cells: encoding, comments and separator."""

import codecs
import csv
import re
import unicodedata
import warnings
from pathlib import Path
from typing import NamedTuple

from ..models.errors import InputError, PysynWarning
from ..models.files import read_limited
from .formats import MAX_CELLS, refuse_known_format, require_within_limit
from .table_cells import SHEET_ERROR, is_missing, is_number, is_text
from .units import unit_in_label

MAX_TABLE_BYTES = 50_000_000
_GAPS = bytes(ord(" " if chr(byte) in " \t\n,;|" else "x") for byte in range(256))
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        start = self.text.lstrip(' "')
        return start.startswith(("#", "%")) and not SHEET_ERROR.match(start)

    def cells(self, separator: str) -> list[str]:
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


def read_text(path: Path) -> SeparatedLines:
    text = _decode(path, read_limited(path, MAX_TABLE_BYTES)).replace("\r\n", "\n").replace("\r", "\n")
    _check_size(path, text)
    every = normalised(text).split("\n")
    # An Axon text file gives the number of its own header lines.
    atf = re.match(r"\ufeff?ATF[\s,]+[\d.]+[\s,]+(\d{1,4})[\s,]", text)
    skip = 2 + int(atf[1]) if atf else 0
    lines = [
        Line(number, line)
        for number, line in enumerate(every[skip:], skip + 1)
        if line.strip(' \t,;"\x1a') and not line.startswith("```")
    ]
    if not lines:
        raise InputError(f"{path}: the file is empty")
    separator = find_separator(path, lines)
    signals = [Line(0, line).cells(separator) for line in every[:skip] if line.lstrip('"').startswith("Signals=")]
    return SeparatedLines(lines, separator, signals[0] if signals else [])


def normalised(text: str) -> str:
    if text.isascii():
        return text
    # A no-break space groups thousands; as a plain space it could separate columns.
    text = re.sub(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3}(?!\d))", "", text)
    text = re.sub(r"[\ufeff\u200b]", "", re.sub(r"[\u2212\u2013]", "-", text))
    return re.sub(r"[\uff01-\uff5e\u00a0\u202f\u00b5]", lambda c: unicodedata.normalize("NFKC", c[0]), text)


def _check_size(path: Path, text: str) -> None:
    """Counts cells without splitting the text, which would take gigabytes."""
    rows = text.count("\n") + (not text.endswith("\n"))
    require_within_limit(path, (b" " + text.encode().translate(_GAPS)).count(b" x"))
    require_within_limit(path, rows)
    # Every row is padded to the widest, so one long row of numbers is enough.
    widest = MAX_CELLS // rows
    for separator in ",;\t":
        long_row = rf"(?m)^(?:[-+.\deE ]*+{separator}){{{widest}}}+"
        if text.count(separator) >= widest and re.search(long_row, text):
            require_within_limit(path, rows * (widest + 1))


def _decode(path: Path, content: bytes) -> str:
    refuse_known_format(path, content)
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 4:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding and content.startswith(tuple(mark for mark, _ in _MARKS)):
            raise InputError(f"{path}: neither text nor whole {encoding.upper()}; the file may be cut short") from None
        # Windows code pages agree on digits, separators and the micro sign, so the choice changes no value.
        text = content.decode("cp1252", errors="replace")
    if re.search(r"[\x00-\x08]", text):
        raise InputError(f"{path}: binary data, not a text table")
    return text


def sample(lines: list[Line]) -> list[Line]:
    """Enough of a file to tell its layout from."""
    ends = lines if len(lines) <= 200 else lines[:150] + lines[-50:]
    return [Line(line.number, line.text[:20_000]) for line in ends if not line.is_comment]


def find_separator(path: Path, lines: list[Line]) -> str:
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0].text):
        return declared[1]
    some = sample(lines)
    scores = {}
    for separator in "\t;, |":
        rows = [line.cells(separator) for line in some]
        numbers = [sum(map(is_number, row)) for row in rows]
        if separator in "\t;" and max(numbers, default=0) > 1:
            return separator
        counts = [(n, sum(map(is_text, row))) for n, row in zip(numbers, rows, strict=True)]
        # Any title has spaces, so they separate only if they do so in a row that is mostly numbers.
        if separator != " " or any(n > max(1, texts) for n, texts in counts):
            scores[separator] = sum(max(n / 10, n - texts / 2) for n, texts in counts)
    best = max(scores, key=lambda separator: scores[separator])
    return "\t" if best == "," and _is_one_column(path, lines) else best


def _is_one_column(path: Path, lines: list[Line]) -> bool:
    """Whether lines such as 10,5 are decimals, not two whole numbers. Only a header can tell."""
    data = [line for line in sample(lines) if not any(map(is_text, line.cells(",")))]
    example = next((line for line in data if "," in line.text), None)
    if example is None or not all(is_number(cell := line.text.strip()) or is_missing(cell) for line in data):
        return False
    above = [line for line in lines[:200] if line.number < data[0].number]
    doubt = f"{path}, line {example.number}: {example.text.strip()!r} could be one number with a decimal comma or two"
    if not above:
        raise InputError(f"{doubt}; add a header line that names each column, or a space after a separating comma")
    if len(above[-1].cells(",")) > 1:
        return False
    if not unit_in_label(above[-1].text):
        warnings.warn(f"{doubt}; read as one, since the header names one column", PysynWarning, stacklevel=2)
    return True
