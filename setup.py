"""Decides which simulators pip brings. All else is in setup.cfg.

Each is required only where PyPI has its wheel. PYSYN_SIMULATORS leaves one out, which an extra cannot: it only adds.
"""

import configparser
import os
import re

from setuptools import setup

LINUX_ON_X86 = 'sys_platform == "linux" and platform_machine == "x86_64"'
LINUX_ON_ARM = 'sys_platform == "linux" and platform_machine == "aarch64"'
MACOS = 'sys_platform == "darwin"'
# macOS 15 is Darwin 24. Comparing platform_release with a number would make pip fail on Linux, where it is no version.
MACOS_FROM_15 = " and ".join(
    [MACOS, *(f'"Kernel Version {darwin}." not in platform_version' for darwin in range(17, 24))]
)
HAS_WHEEL = {
    "neuron": f'python_version < "3.15" and ({LINUX_ON_X86} or {LINUX_ON_ARM} or {MACOS})',
    "nest": f'python_version < "3.14" and ({LINUX_ON_X86} or {MACOS_FROM_15})',
}
SIMULATOR_OF = {"neuron": "neuron", "nest-simulator": "nest", "nestml": "nest"}
CHOICES = {"both": ("neuron", "nest"), "neuron": ("neuron",), "nest": ("nest",), "none": ()}

choice = os.environ.get("PYSYN_SIMULATORS", "").lower() or "both"
if choice not in CHOICES:
    raise SystemExit(f"PYSYN_SIMULATORS is {choice!r}; choose from {', '.join(CHOICES)}")
settings = configparser.ConfigParser()
settings.read("setup.cfg")
requirements = []
for requirement in settings["options"]["install_requires"].split():
    simulator = SIMULATOR_OF.get(re.split("[<>=!]", requirement)[0])
    if simulator is None:
        requirements.append(requirement)
    elif simulator in CHOICES[choice]:
        requirements.append(f"{requirement}; {HAS_WHEEL[simulator]}")
setup(install_requires=requirements)
