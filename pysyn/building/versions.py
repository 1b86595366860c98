"""The versions of the software that a result depends on."""

import importlib.metadata
import platform
import subprocess

from .. import __version__
from ..models import BuildError
from . import toolchain

_PACKAGES = {
    "NEURON": ("neuron", "neuron"),
    "NEST": ("nest", "nest-simulator"),
    "NESTML": ("pynestml", "nestml"),
    "NumPy": ("numpy", "numpy"),
    "SciPy": ("scipy", "scipy"),
}


def versions() -> dict[str, str | None]:
    """None for what is not installed."""
    packages = {label: _version(*names) for label, names in _PACKAGES.items()}
    system = f"{platform.system()} {platform.machine()}"
    return {
        "pysyn": __version__,
        **packages,
        "Python": platform.python_version(),
        "Compiler": _compiler(),
        "System": system,
    }


def _version(package: str, distribution: str) -> str | None:
    if toolchain.package_folder(package) is None:
        return None
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "built from source"


def _compiler() -> str | None:
    try:
        answer = subprocess.run([*toolchain.compiler(), "--version"], capture_output=True, text=True, check=False)
    except (BuildError, OSError):
        return None
    return answer.stdout.partition("\n")[0] or None
