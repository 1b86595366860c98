"""Which simulators pip brings, on which machine."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
NEURON, NEST = {"neuron"}, {"nest-simulator", "nestml"}
LINUX = {
    "sys_platform": "linux",
    "platform_machine": "x86_64",
    "python_version": "3.11",
    "platform_release": "6.1.0-18-amd64",
    "platform_version": "#1 SMP PREEMPT_DYNAMIC Debian 6.1.76-1 (2024-02-01)",
    "extra": "",
}


def mac(darwin, machine):
    version = f"Darwin Kernel Version {darwin}.1.0: Thu Oct 10 21:03:11 PDT 2024"
    return {"sys_platform": "darwin", "platform_machine": machine, "platform_version": version}


def requirements(choice, folder):
    command = [sys.executable, "setup.py", "--quiet", "egg_info", "--egg-base", folder]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"PYSYN_SIMULATORS": choice}, check=True, capture_output=True)
    metadata = next(folder.glob("*/PKG-INFO")).read_text()
    return list(map(Requirement, re.findall(r"^Requires-Dist: (.*)", metadata, re.MULTILINE)))


def simulators(required, machine):
    names = {need.name for need in required if need.marker is None or need.marker.evaluate(LINUX | machine)}
    assert {"numpy", "rich"} < names
    return names & (NEURON | NEST)


def test_a_simulator_is_required_only_where_it_has_a_wheel(tmp_path):
    required = requirements("", tmp_path)
    for machine, expected in [
        ({}, NEURON | NEST),
        ({"python_version": "3.13"}, NEURON | NEST),
        ({"python_version": "3.14"}, NEURON),
        ({"platform_machine": "aarch64"}, NEURON),
        ({"platform_machine": "ppc64le"}, set()),
        (mac(24, "arm64"), NEURON | NEST),
        (mac(25, "x86_64"), NEURON | NEST),
        (mac(23, "arm64"), NEURON),
        ({"sys_platform": "win32", "platform_machine": "AMD64"}, set()),
    ]:
        assert simulators(required, machine) == expected, machine


@pytest.mark.parametrize(("choice", "expected"), [("neuron", NEURON), ("nest", NEST), ("none", set())])
def test_pysyn_simulators_chooses_what_pip_brings(choice, expected, tmp_path):
    assert simulators(requirements(choice, tmp_path), {}) == expected


def test_the_manual_keeps_that_choice_out_of_the_installers_cache():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    commands = [line for page in pages for line in re.findall(r"PYSYN_SIMULATORS=[^`\n]*install.*", page.read_text())]
    assert commands and [command for command in commands if "--no-cache" not in command] == []


def test_every_package_is_installed():
    listed = re.findall(r"^    (pysyn[\w.]*)$", (ROOT / "setup.cfg").read_text(), re.MULTILINE)
    packages = {".".join(path.parent.relative_to(ROOT).parts) for path in ROOT.glob("pysyn/**/__init__.py")}
    assert packages - set(listed) == set()
