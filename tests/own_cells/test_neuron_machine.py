"""The state machine of neuron_machine.py, in a process of its own so that a crash is a failure."""

import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.neuron
@pytest.mark.parametrize("examples", [20, pytest.param(150, marks=pytest.mark.exhaustive)])
def test_any_order_of_ordinary_calls_agrees_with_the_twins(examples):
    script = Path(__file__).with_name("neuron_machine.py")
    done = subprocess.run(
        [sys.executable, "-u", script, str(examples), "40"], capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr
    assert int(re.search(r"(\d+) of them with connections", done.stdout)[1]) > examples
