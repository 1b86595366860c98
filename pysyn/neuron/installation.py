"""How to compile for the NEURON that is installed, and what that one cannot build.

It calls NEURON's translator and the compiler itself: nrnivmodl is slower, and fails under paths with spaces.
"""

import functools
import re
import shutil
from pathlib import Path

from ..building import cache, toolchain
from ..generating.nmodl.sources import ModText
from ..models import BuildError, UnsupportedError

# Optimising the function that registers a mechanism would take a quarter of the build, and it runs once.
# The mechanism comes last, since it makes a macro of each of its variables' names.
_LIBRARY = """extern "C" void _{name}_reg() __attribute__((optimize("O0")));
extern "C" __attribute__((used, externally_visible)) void modl_reg() {{ _{name}_reg(); }}
#include "{name}.cpp"
"""
_HEADERS = Path(__file__).with_name("mechanism_headers.h")
_FEWEST_FOR_HEADERS = 4
_LIBRARY_8 = '#include "{name}.c"\nvoid modl_reg() {{ _{name}_reg(); }}\n'
_RANDOM = re.compile(r"^[ \t]*RANDOM\b", re.MULTILINE)


def home() -> Path:
    """The folder with NEURON's bin, include and lib: inside the wheel, or above a NEURON built from source."""
    package = toolchain.require_package("neuron")
    for folder in (package / ".data", *package.parents):
        if (folder / "bin" / "nocmodl").is_file():
            return folder
    raise BuildError(f"the NEURON in {package} has no bin/nocmodl")


def is_neuron_8() -> bool:
    return toolchain.package_folder("neuron") is not None and _major_version(home()) == 8


@functools.cache
def _major_version(root: Path) -> int:
    header = root / "include" / "nrnsemanticversion.h"
    found = re.search(r"NRN_VERSION_MAJOR (\d+)", header.read_text()) if header.is_file() else None
    if found is None:
        raise BuildError(f"the NEURON in {root} is too old; pysyn needs NEURON 8.2 or newer")
    return int(found[1])


def why_unsupported(source: ModText) -> str | None:
    if is_neuron_8() and _RANDOM.search(source.text):
        return f"{source.mechanism} needs NEURON 9, since NEURON 8.2 has no RANDOM streams"
    return None


def require_support(source: ModText) -> None:
    if reason := why_unsupported(source):
        raise UnsupportedError(reason)


def _flags() -> list[str]:
    root = home()
    # NEURON 8 translates into C, and NEURON 9 into C++. Its own makefile has the definitions that its headers need.
    language, rule = (["-xc", "-std=c11"], "COMPILE") if is_neuron_8() else (["-std=c++17"], "CXXCOMPILE")
    recipe = re.search(rf"^{rule} = (.*)", (root / "bin" / "nrnmech_makefile").read_text(), re.MULTILINE)
    definitions = re.findall(r"-D\S+", recipe[1]) if recipe else []
    usual = ["-O2", "-DNDEBUG", "-fPIC", "-fno-semantic-interposition", "-shared", "-w"]
    return [*usual, *language, *definitions, f"-I{root / 'include'}", *toolchain.extra_flags()]


def setting() -> list[str]:
    """All that shapes a library besides its source and the compiler."""
    return [*_flags(), toolchain.fingerprint(home() / "bin" / "nocmodl")]


def compile_mechanism(source: ModText, job: cache.Job) -> None:
    name, root = source.mechanism, home()
    (job.folder / f"{name}.mod").write_text(source.text)
    file, text, options = ("library.c", _LIBRARY_8, []) if is_neuron_8() else ("library.cpp", _LIBRARY, ["-o", "."])
    units = {"MODLUNIT": str(root / "share" / "nrn" / "lib" / "nrnunits.lib")}
    job.run([root / "bin" / "nocmodl", f"{name}.mod", *options], units)
    (job.folder / file).write_text(text.format(name=name))
    command = [*toolchain.compiler(), *_flags()]
    flags = [] if is_neuron_8() else _precompiled_headers(job, command)
    # Only C++ of a file's own can be called from outside it. Knowing that there is none makes its loops tighter.
    flags += [] if is_neuron_8() or "VERBATIM" in source.text else ["-fwhole-program"]
    link = [f"-L{root / 'lib'}", "-lnrniv", "-Xlinker", "-rpath", "-Xlinker", str(root / "lib")]
    job.run([*command, *flags, file, "-o", job.library.name, *link])


def _precompiled_headers(job: cache.Job, command: list[str]) -> list[str]:
    """The flags that use them. They cost two builds and save a third of each, so the first few builds go without."""
    folder = cache.Job("neuron", "headers", (_HEADERS.read_text(), *setting()), lambda _: None).folder
    header = folder / _HEADERS.name
    if not folder.exists():
        if sum(each.is_dir() for each in folder.parent.iterdir()) <= _FEWEST_FOR_HEADERS:
            return []
        scratch = job.folder / "headers"
        scratch.mkdir()
        own = shutil.copy(_HEADERS, scratch)
        try:
            job.run([*(word for word in command if word != "-shared"), "-x", "c++-header", own, "-o", f"{own}.gch"])
            scratch.rename(folder)
        except (BuildError, OSError):  # Another build was quicker, or this NEURON has other headers.
            shutil.rmtree(scratch)
    return ["-include", str(header)] if header.exists() else []
