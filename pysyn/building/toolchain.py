"""Where the model files, the cache and the compiler are."""

import contextlib
import importlib.util
import os
import shlex
import shutil
from pathlib import Path

from ..models.errors import BuildError, MissingSimulatorError

_PACKAGE = Path(__file__).resolve().parents[1]
MAX_SOURCE_BYTES = 5_000_000
INSTALL_HINTS = {
    "neuron": "pip install 'neuron>=9'",
    "nest": "pip install 'nest-simulator==3.10.*'",
    "pynestml": "pip install 'nestml==9.0.*'",
}


def model_folder(name: str) -> Path:
    """The folder "mod" or "nestml_models": under PYSYN_MODELS if that has it, else the installed one."""
    override = os.environ.get("PYSYN_MODELS")
    if override and not Path(override).is_dir():
        raise BuildError(f"PYSYN_MODELS names {override}, which is not a folder")
    if override and not any(Path(override, folder).is_dir() for folder in ("mod", "nestml_models")):
        raise BuildError(
            f"PYSYN_MODELS names {override}, which holds neither mod/ nor nestml_models/; "
            "name the folder that contains your copy of one of them"
        )
    roots = [Path(override).resolve()] if override else []
    return next(root / name for root in (*roots, _PACKAGE, _PACKAGE.parent) if (root / name).is_dir())


def part_file(part: str | Path, simulator: str) -> Path:
    """A part's file: one of ours by its name, under PYSYN_MODELS if it is there; or a user's, by its path."""
    folder, suffix = {"neuron": ("mod", ".mod"), "nest": ("nestml_models", ".nestml")}[simulator]
    if os.path.isabs(part):
        candidates = [Path(f"{part}{suffix}")]
    else:
        roots = (model_folder(folder), _PACKAGE / folder, _PACKAGE.parent / folder)
        candidates = [root / "parts" / f"{part}{suffix}" for root in roots]
    for path in candidates:
        if path.is_file():
            return path
    raise BuildError(f"the part {Path(part).name!r} has no file {candidates[0]}")


def cache_folder() -> Path:
    if override := os.environ.get("PYSYN_CACHE"):
        return Path(override).expanduser().resolve()
    import platformdirs

    return platformdirs.user_cache_path("pysyn")


def path_settings() -> dict[str, str]:
    """The environment variables that steer a build, in a form that holds in any working directory."""
    settings = {"PYSYN_CACHE": str(cache_folder())}
    if os.environ.get("PYSYN_MODELS"):
        settings["PYSYN_MODELS"] = os.path.abspath(os.environ["PYSYN_MODELS"])
    if extra_flags():
        settings["PYSYN_CXXFLAGS"] = shlex.join(extra_flags())
    if os.environ.get("CXX"):
        with contextlib.suppress(BuildError):  # What is in the cache needs no compiler.
            settings["CXX"] = shlex.join(compiler())
    return settings


def package_folder(name: str) -> Path | None:
    """Where a package is installed, found without importing it."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin).parent if spec and spec.origin and spec.submodule_search_locations else None


def require_package(name: str) -> Path:
    folder = package_folder(name)
    if folder is None:
        label = {"neuron": "NEURON", "nest": "NEST", "pynestml": "NESTML"}[name]
        raise MissingSimulatorError(f"{label} is not installed; get it with: {INSTALL_HINTS[name]}")
    return folder


def compiler(preferred: str = "c++") -> list[str]:
    """The C++ compiler's command: CXX if set, else the first usual one on the PATH."""
    chosen = os.environ.get("CXX")
    for candidate in [chosen] if chosen else [preferred, "g++", "clang++"]:
        name, *flags = [candidate] if shutil.which(candidate) else shlex.split(candidate) or [""]
        if path := shutil.which(name):
            return [os.path.abspath(path), *flags]
    if chosen:
        raise BuildError(f"CXX names {chosen!r}, which is not a program")
    raise BuildError("no C++ compiler was found; install g++ or clang++, or set CXX")


def extra_flags() -> list[str]:
    """The user's own compiler flags, which go last and so win: `-O0` gives the quickest builds."""
    return shlex.split(os.environ.get("PYSYN_CXXFLAGS", ""))


def fingerprint(path: str | Path) -> str:
    """Changes when a program or library is replaced, and costs far less than asking it for its version."""
    status = os.stat(path)
    return f"{os.path.realpath(path)} {status.st_size} {status.st_mtime_ns}"
