"""How to compile for the NEURON that is installed, and what that one cannot build.

It calls NEURON's translator and the compiler itself: nrnivmodl is slower, and fails under paths with spaces.
"""

import contextlib
import functools
import re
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
    version = re.search(r"NRN_VERSION_MAJOR (\d+)", header.read_text()) if header.is_file() else None
    if version is None:
        raise BuildError(f"the NEURON in {root} is too old; pysyn needs NEURON 8.2 or newer")
    return int(version[1])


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
    recipe = re.search(rf"^{rule} = (.*)", (root / "bin" / "nrnmech_makefile").read_text("utf-8"), re.MULTILINE)
    definitions = re.findall(r"-D\S+", recipe[1]) if recipe else []
    usual = ["-O2", "-DNDEBUG", "-fPIC", "-fno-semantic-interposition", "-shared", "-w"]
    # Within its usual limits, GCC leaves each use of a variable in a large mechanism as a call. Clang ignores these.
    usual += ["--param=inline-unit-growth=300", "--param=max-inline-insns-auto=40"]
    return [*usual, *language, *definitions, f"-I{root / 'include'}", *toolchain.extra_flags()]


def setting() -> list[str]:
    """All that shapes a library besides its source and the compiler."""
    return [*_flags(), toolchain.fingerprint(home() / "bin" / "nocmodl")]


def compile_mechanism(source: ModText, job: cache.Job) -> None:
    name, root = source.mechanism, home()
    (job.folder / f"{name}.mod").write_text(source.text, encoding="utf-8")
    file, text, options = ("library.c", _LIBRARY_8, []) if is_neuron_8() else ("library.cpp", _LIBRARY, ["-o", "."])
    units = {"MODLUNIT": str(root / "share" / "nrn" / "lib" / "nrnunits.lib")}
    job.run([root / "bin" / "nocmodl", f"{name}.mod", *options], units)
    (job.folder / file).write_text(text.format(name=name))
    command = [*toolchain.compiler(), *_flags()]
    if not is_neuron_8() and "VERBATIM" not in source.text:
        # Only C++ of a file's own can be called from outside it. Knowing that there is none makes its loops tighter.
        command.append("-fwhole-program")
    library_folder = str(root / "lib")
    command += [file, "-o", job.library.name, f"-L{library_folder}", "-lnrniv"]
    command += ["-Xlinker", "-rpath", "-Xlinker", library_folder]
    if not is_neuron_8() and (header := _precompiled_header(job)):
        # clang refuses it once it or one of NEURON's headers has been moved or touched. The build then goes without.
        with contextlib.suppress(BuildError):
            job.run([*command, "-include", header])
            return
    job.run(command)


def _precompiled_header(job: cache.Job) -> Path | None:
    """It costs two builds and saves a third of each, so the first few builds go without."""
    from filelock import FileLock

    text = _HEADERS.read_text()
    folder = cache.Job("neuron", "precompiled", (text, *setting()), lambda _: None).folder
    header, compiled = folder / _HEADERS.name, folder / f"{_HEADERS.name}.gch"
    if not folder.exists() and sum(entry.is_dir() for entry in folder.parent.iterdir()) <= _FEWEST_FOR_HEADERS:
        return None
    with FileLock(f"{folder}.lock"):
        if not header.exists():
            # clang remembers where the header was, so it is compiled in its final place.
            folder.mkdir(exist_ok=True)
            header.write_text(text)
            command = [word for word in (*toolchain.compiler(), *_flags()) if word != "-shared"]
            unfinished = job.folder / compiled.name
            with contextlib.suppress(BuildError):  # This NEURON has other headers.
                job.run([*command, "-x", "c++-header", header, "-o", unfinished])
                unfinished.rename(compiled)
    return header if compiled.exists() else None
