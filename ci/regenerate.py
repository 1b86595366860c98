"""Rewrites the files that are derived from others. With --check it only reports those that are out of date."""

import sys
from collections.abc import Iterator
from pathlib import Path

from pysyn.generating.nestml import sources
from pysyn.generating.nmodl import sources as mod_sources
from pysyn.generating.nmodl.includes import GENERATED

ROOT = Path(__file__).resolve().parents[1]


def derived_files() -> Iterator[tuple[Path, str]]:
    for path, text in sources.generated_files():
        yield ROOT / "nestml_models" / path, text
    yield from mod_sources.generated_files()


def main() -> int:
    texts = dict(derived_files())
    stale = [path for path, text in texts.items() if not path.exists() or path.read_text() != text]
    stale += [path for path in (ROOT / "mod").glob("*.inc") if path not in texts and GENERATED in path.read_text()]
    for path in stale:
        if "--check" in sys.argv:
            print(f"{path.relative_to(ROOT)} is out of date; run python ci/regenerate.py")
        elif path in texts:
            path.write_text(texts[path])
        else:
            path.unlink()
    return int("--check" in sys.argv and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
