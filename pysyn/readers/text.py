"""From the bytes of a file to rows of cells: encoding, comments and separator."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ..models.errors import InputError
from ..models.files import read_limited
from .formats import MAX_CELLS, refuse_known_format, require_within_limit
from .lines import Line, SeparatedLines
from .separators import find_separator

MAX_TABLE_BYTES = 50_000_000
_GAPS = bytes(ord(" " if chr(byte) in " \t\n,;|" else "x") for byte in range(256))
_OPENS_CELL = re.compile(r'(^|[,;\t|])"([^"]|"")*+$')
_CLOSES_CELL = re.compile(r'([^"]|"")*+"([,;\t|]|$)')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> SeparatedLines:
    text = _decode(path, read_limited(path, MAX_TABLE_BYTES)).replace("\r\n", "\n").replace("\r", "\n")
    _check_size(path, text)
    all_lines = normalised(text).split("\n")
    # An Axon text file gives the number of its own header lines.
    atf = re.match(r"\ufeff?ATF[\s,]+[\d.]+[\s,]+(\d{1,4})[\s,]", text)
    skip = 2 + int(atf[1]) if atf else 0
    lines = [
        line
        for line in _rows(all_lines[skip:], skip + 1)
        if line.text.strip(' \t,;"\x1a') and not line.text.startswith("```")
    ]
    if not lines:
        raise InputError(f"{path}: the file is empty")
    separator = find_separator(path, lines)
    signals = [Line(0, line).cells(separator) for line in all_lines[:skip] if line.lstrip('"').startswith("Signals=")]
    return SeparatedLines(lines, separator, signals[0] if signals else [])


def _rows(lines: list[str], first_number: int) -> Iterator[Line]:
    """Numbered lines, of which those that a quoted cell runs across are joined."""
    k = 0
    while k < len(lines):
        end = k + 1
        if lines[k].count('"') % 2 and _OPENS_CELL.search(lines[k]):
            closing = next((j for j in range(end, min(k + 20, len(lines))) if lines[j].count('"') % 2), None)
            if closing is not None and _CLOSES_CELL.match(lines[closing]):
                end = closing + 1
        yield Line(first_number + k, " ".join(lines[k:end]), end - k)
        k = end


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
    # A stray control character spoils its own cell only.
    if sum(text.count(chr(code)) for code in range(9)) > max(2, len(text) / 100):
        raise InputError(f"{path}: binary data, not a text table")
    return text
