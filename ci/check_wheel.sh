#!/usr/bin/env bash
# Installs the wheel under a path with spaces, and validates with it away from the checkout, with nothing activated.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
place="$scratch/with spaces"

.venv/bin/python -m build --outdir "$place/dist" . > "$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }
.venv/bin/python -m venv "$place/venv"
cd "$place"
venv/bin/python -m pip install --quiet dist/*.whl
PYSYN_CACHE="$place/cache" venv/bin/pysyn validate ampa5 Varela
