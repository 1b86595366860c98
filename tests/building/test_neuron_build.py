"""NEURON's mechanisms build with a recent clang, and load from a cache in any folder."""

import os
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.neuron
LOAD = "import sys, pysyn\nfor name in sys.argv[1:]: pysyn.neuron.load(name)"
SMALL = ["PsSpikeSource", "PsVoltageProbe", "PsGap", "PsRectifyingGap", "PsExp", "PsExp2"]


def load(cache, *names, **variables):
    environment = os.environ | {"PYSYN_CACHE": str(cache), "PYSYN_CXXFLAGS": "-O0"} | variables
    done = subprocess.run([sys.executable, "-c", LOAD, *names], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_caches_path_can_have_any_letter(tmp_path):
    load(tmp_path / "café ø 神経" / "cache", "PsSpikeSource")


@pytest.mark.exhaustive
def test_a_recent_clang_uses_the_precompiled_header_and_does_without_one_that_has_moved(tmp_path):
    clang = next(filter(None, (shutil.which(f"clang++-{version}") for version in range(30, 15, -1))), None)
    if clang is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no clang++ of version 16 or newer is installed")
    load(tmp_path / "cache", *SMALL, CXX=clang)
    (log,) = (tmp_path / "cache").glob("neuron/PsExp2-*/build.log")
    last_command = [line for line in log.read_text().splitlines() if line.startswith("$ ")][-1]
    assert " -include " in last_command and list((tmp_path / "cache").glob("neuron/precompiled-*/*.gch"))
    (tmp_path / "cache").rename(tmp_path / "moved")
    load(tmp_path / "moved", "PsAlpha", CXX=clang)
