"""Finds the full reference, in docs/references.md, for each short one in a docstring or preset."""

import re
import unicodedata
from pathlib import Path

_PAGE = Path(__file__).parents[1] / "references.md"


def full(source: str) -> list[str]:
    """The entries for a text such as "Goldman 1943; Hodgkin & Katz 1949". It is an error if one is missing."""
    entries = [" ".join(entry.split()) for entry in re.findall(r"^- (.*(?:\n  .*)*)", _PAGE.read_text(), re.MULTILINE)]
    cited = []
    for authors, year in re.findall(r"([^;\d]+) (\d{4})", source):
        names = re.findall(r"[A-Z]\w+", _plain(authors))
        matches = [
            entry
            for entry in entries
            if f"({year})" in entry
            and re.findall(r"[A-Z]\w+", _plain(entry))[0] == names[0]
            and all(name in _plain(entry) for name in names)
        ]
        if not matches:
            raise ValueError(f"{_PAGE.name} has no entry for {authors.strip()} {year}")
        cited += matches
    return cited


def _plain(text: str) -> str:
    """Docstrings are ASCII, and write an umlaut with or without an e."""
    return re.sub(r"([aou])e", r"\1", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode())
