#!/usr/bin/env bash
# Style, types, units, and whether the derived files are current.
set -euo pipefail
cd "$(dirname "$0")/.."
bin=${PYSYN_BIN:-$PWD/.venv/bin}

"$bin/ruff" check .
"$bin/ruff" format --check .
"$bin/mypy" pysyn
"$bin/python" ci/regenerate.py --check
cd mod
for file in *.mod; do
    report=$("$bin/modlunit" "$file" 2>&1) || { echo "$report"; exit 1; }
done
echo "modlunit: every mechanism is clean"
