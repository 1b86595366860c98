#!/usr/bin/env bash
# Checks the format of the C++, builds it with every warning as an error, and runs the NEST wiring tests under the
# address and undefined-behaviour sanitizers. Arguments go to pytest in place of those tests.
set -euo pipefail
cd "$(dirname "$0")/.."
bin=${PYSYN_BIN:-$PWD/.venv/bin}

clang-format --dry-run --Werror pysyn/nest/{runtime,internals}/*.{h,cpp}

# The compiler would run at half its speed with the preloaded library.
export CXX="env -u LD_PRELOAD g++"
export PYSYN_CXXFLAGS="-Wall -Wextra -Werror -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all"
# Python is not built with the sanitizers, so their library must be loaded first, and with it the one for exceptions.
preload="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
# Python and NEST leave memory to the end of the process.
export ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1

# The tests that are left out build every model, and reach no more of the runtime than the others.
[ $# -gt 0 ] || set -- tests/own_cells/test_nest_wiring*.py -m "not exhaustive" -k "not every_number and not each_file"
# A sanitizer ends the process, so its report must not go to a file of pytest's.
LD_PRELOAD=$preload "$bin/python" -m pytest --capture=sys -q -x "$@"
