#!/usr/bin/env bash
# Installs the wheel under a path with spaces and an accent, and validates with it away from the checkout, with nothing
# activated.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
place="$scratch/café with spaces"

.venv/bin/python -m build --outdir "$place/dist" . > "$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }
# The wheel is made from the sdist, so this holds for both.
missing=$(comm -23 <(git ls-files pysyn mod nestml_models | sed 's|^pysyn/||' | sort) \
    <(.venv/bin/python -m zipfile -l "$place"/dist/*.whl | sed 's|^pysyn/||; s| .*||' | sort))
[ -z "$missing" ] || { echo "The wheel lacks: $missing"; exit 1; }
.venv/bin/python -m venv "$place/venv"
cd "$place"
venv/bin/python -m pip install --quiet --no-compile dist/*.whl
PYSYN_CACHE="$place/cache" PYSYN_CXXFLAGS=-O0 venv/bin/pysyn validate ampa5 Varela
