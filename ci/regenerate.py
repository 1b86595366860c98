"""Rewrites the files that are derived from others. With --check it only reports those that are out of date."""

import sys
from collections.abc import Iterator
from pathlib import Path

from pysyn.generating.nestml import sources
from pysyn.generating.nmodl import sources as mod_sources

ROOT = Path(__file__).resolve().parents[1]


def derived_files() -> Iterator[tuple[Path, str]]:
    for path, text in sources.generated_files():
        yield ROOT / "nestml_models" / path, text
    yield from mod_sources.generated_files()


def main() -> int:
    stale = [(path, text) for path, text in derived_files() if not path.exists() or path.read_text() != text]
    for path, text in stale:
        if "--check" in sys.argv:
            print(f"{path.relative_to(ROOT)} is out of date; run python ci/regenerate.py")
        else:
            path.write_text(text)
    return int("--check" in sys.argv and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
