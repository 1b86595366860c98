"""Tells which files in a user's copy of an earlier release's mod/ were never edited. Those give way to today's."""

import functools
import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
INSTALLED = next(root / "mod" for root in (_PACKAGE, _PACKAGE.parent) if (root / "mod").is_dir())


def digest(path: Path) -> str:
    """Of the file's words, so that other line ends are no edit."""
    return hashlib.sha256(b" ".join(path.read_bytes().split())).hexdigest()[:16]


@functools.cache
def _released_digests() -> set[str]:
    lines = (Path(__file__).with_name("templates") / "released_files.txt").read_text().splitlines()
    return {line.split()[0] for line in lines if not line.startswith("#")}


def is_as_released(path: Path) -> bool:
    return INSTALLED not in path.parents and digest(path) in _released_digests()


def current_part(part: str | Path, path: Path) -> Path:
    """The file to read for a part that was found at `path`."""
    installed = INSTALLED / "parts" / f"{part}.mod"
    return installed if installed.is_file() and is_as_released(path) else path
