"""Random sequences of wiring, against a twin network of NEST's own models."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.nest


@pytest.mark.parametrize("threads", [pytest.param(1, marks=pytest.mark.exhaustive), 2])
def test_any_sequence_of_calls_keeps_up_with_the_twin(threads):
    """In a child process, so that a crash is a failure like any other."""
    command = [sys.executable, Path(__file__).parents[1] / "nest_machine.py", str(threads), "25", "40"]
    environment = os.environ | {"OMP_WAIT_POLICY": "passive"}
    finished = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=900)
    assert finished.returncode == 0, finished.stderr[-6000:]
