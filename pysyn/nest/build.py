"""Compiles NESTML into NEST modules, with no CMake, and installs them."""

import contextlib
import ctypes
import functools
import mmap
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..building import cache, toolchain
from ..building.templates import render
from ..generating.nestml import sources
from ..generating.nestml.sources import NestmlText
from ..models import BuildError, InputError, Synapse
from ..models.files import read_limited
from ..models.junctions import Junction
from .internals.version import import_nest

_LTDL_HEADER = """// NEST's headers name this libtool type, and use nothing else of the library.
typedef struct lt__handle* lt_dlhandle;
"""
_OMP_HEADER = """// NEST's headers ask which thread they are on. The OpenMP runtime that NEST has loaded answers.
extern "C" int omp_get_thread_num();
extern "C" int omp_get_num_threads();
"""
_OPENMP = "-D_OPENMP=201511"  # Not -fopenmp: a second runtime, such as clang's, would not know NEST's threads.
HEADERS = {"ltdl.h": _LTDL_HEADER, "omp.h": _OMP_HEADER}
"""Stand-ins for two headers that NEST's own include, and that a machine may lack."""
_HERE = Path(__file__).parent
_HEADER_FOLDERS = (_HERE / "runtime", _HERE / "internals")
_GENERATOR = _HERE.parent / "generating" / "nestml"
_INCLUDE = re.compile(r'^#include "(\w+\.h)"\n', re.MULTILINE)
_LAUNCH = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); runpy.run_module(sys.argv.pop(1), run_name='__main__')"
)
_registered: dict[str, Path] = {}
"""Libraries whose models were added after the first node, and so are not among the kernel's modules."""


class Compiler(NamedTuple):
    preferred: list[str]
    """The program that built NEST, if that is known."""
    flags: list[str]
    link: list[str]


def _kernel_library() -> Path:
    package = toolchain.require_package("nest")
    library = next(package.glob("nestkernel_api*.so"), None)
    if library is None:
        raise BuildError(f"the NEST in {package} is too old; pysyn needs NEST 3.10")
    return library


def compiler() -> Compiler:
    """How to compile against this NEST: directly for the wheel, else as its own nest-config says."""
    package = _kernel_library().parent
    link = ["-shared", *(["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else [])]
    if not (package / "include" / "nest").is_dir():
        return _from_nest_config(package, link)
    flags = [
        "-std=c++20",
        "-O2",
        _OPENMP,
        "-fPIC",
        "-DNDEBUG",
        "-fno-semantic-interposition",
        "-fno-math-errno",
        "-I.",
        f"-isystem{package / 'include' / 'nest'}",  # The warnings in NEST's headers are not ours to mend.
    ]
    return Compiler([], flags, link)


@functools.cache
def _ask(config: Path, option: str) -> list[str]:
    return shlex.split(subprocess.run([config, option], capture_output=True, text=True, check=False).stdout)


def _from_nest_config(package: Path, link: list[str]) -> Compiler:
    config = next((path for folder in package.parents if (path := folder / "bin" / "nest-config").is_file()), None)
    if config is None:
        raise BuildError(f"the NEST in {package} has neither headers nor a bin/nest-config above it")
    flags = [_OPENMP if flag.startswith("-fopenmp") else flag for flag in _ask(config, "--cflags")]
    flags += ["-std=c++20", "-fPIC", *_ask(config, "--includes"), "-I."]
    return Compiler(_ask(config, "--compiler")[:1], flags, [*link, *_ask(config, "--libs")])


def compile_command(*options: str) -> list[str]:
    preferred, flags, _ = compiler()
    headers = [*(f"-I{folder}" for folder in _HEADER_FOLDERS), "-include", "nest_config.h"]
    return [*toolchain.compiler(*preferred), *flags, _string_abi(), *headers, *options, *toolchain.extra_flags()]


def _string_abi() -> str:
    """The wheel uses libstdc++'s old strings, and a module must match; the library's symbols show which."""
    with _kernel_library().open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        is_old = content.find(b"_ZNK4nest4Node8get_nameEv") >= 0
    return f"-D_GLIBCXX_USE_CXX11_ABI={int(not is_old)}"


def write_headers(folder: Path) -> None:
    for name, text in HEADERS.items():
        (folder / name).write_text(text)


def compile_module(job: cache.Job, files: Iterable[Path]) -> None:
    write_headers(job.folder)
    job.run([*compile_command(), *files, "-o", job.library.name, *compiler().link])


def setting() -> tuple[str, ...]:
    """All that shapes a module besides its source and the compiler."""
    _, flags, link = compiler()
    return (*flags, *link, *toolchain.extra_flags(), toolchain.fingerprint(_kernel_library()))


@functools.cache
def _package_text(path: str | Path) -> str:
    return (_HERE / path).read_text()


def _with_headers(text: str, seen: set[str]) -> str:
    """C++ with each of our own headers in the place where it is first included."""

    def header(include: re.Match[str]) -> str:
        name = include[1]
        path = next((folder / name for folder in _HEADER_FOLDERS if (folder / name).is_file()), None)
        if path is None:
            return include[0]
        if name in seen:
            return ""
        seen.add(name)
        return _with_headers(_package_text(path), seen)

    return _INCLUDE.sub(header, text)


@functools.cache
def _generator_texts() -> tuple[str, ...]:
    return tuple(path.read_text() for path in sorted([*_GENERATOR.glob("*.py"), *_GENERATOR.glob("templates/*")]))


def _kind(model: str) -> str:
    if model == sources.MINI_SOURCE.model:
        return "mini_source"
    return "synapse" if model.endswith("_synapse") else "cell"


@functools.cache
def _runtime_text(kind: str) -> str:
    """NEST's headers take half the time of compiling, so the wiring's C++ shares one pass with the cells' runtime."""
    files = [f"runtime/{kind}.cpp", "internals/kernel.cpp"] if kind == "cell" else [f"runtime/{kind}.cpp"]
    return _with_headers("".join(map(_package_text, files)), set())


def _runtime(kind: str, shaping: tuple[str, ...]) -> cache.Job:
    """The object file that all cells, or all synapses, are linked with. It alone includes NEST's headers."""
    # A cell spends its time in its own model's code, so more optimisation here would only slow the first build.
    options = ["-O1"] if kind == "cell" else []

    def make(job: cache.Job) -> None:
        write_headers(job.folder)
        (job.folder / "runtime.cpp").write_text(_runtime_text(kind))
        job.run([*compile_command(*options), "-c", "runtime.cpp", "-o", job.library.name])

    return cache.Job("nest", f"{kind}_runtime", (_runtime_text(kind), *options, *shaping), make)


def _translated(source: NestmlText, module: str) -> str:
    from ..generating.nestml.translate import translate

    return translate(source, module) if source.text else render("generating.nestml", "entry.cpp.jinja", module=module)


def jobs(wanted: Iterable[NestmlText]) -> list[cache.Job]:
    def job_for(source: NestmlText) -> cache.Job:
        if source.origins:  # A user wrote some of it.
            from ..generating.nestml.translate import warn_of_differences

            warn_of_differences(source)
        kind = _kind(source.model)
        runtime = _runtime(kind, shaping)

        def make(job: cache.Job) -> None:
            (job.folder / f"{source.model}.nestml").write_text(source.text)
            (job.folder / "model.cpp").write_text(_translated(source, job.library.stem))
            cache.build([runtime])
            compile_module(job, [Path("model.cpp"), runtime.library])

        return cache.Job("nest", source.model, (source.text, runtime.key, *_generator_texts()), make)

    shaping = setting()
    return [job_for(source) for source in wanted]


def kernel_job() -> cache.Job:
    """The library through which the wiring reaches NEST's kernel."""
    runtime, text = _runtime("cell", setting()), _package_text("internals/without_cell.cpp")

    def make(job: cache.Job) -> None:
        (job.folder / "without_cell.cpp").write_text(text)
        cache.build([runtime])
        compile_module(job, [Path("without_cell.cpp"), runtime.library])

    return cache.Job("nest", "ps_kernel", (text, runtime.key), make)


def all_jobs() -> list[cache.Job]:
    return [*jobs(sources.all_shipped()), kernel_job()]


def user_jobs(paths: list[Path]) -> list[cache.Job]:
    """One module from users' files, through NESTML's own templates."""
    texts = [read_limited(path, toolchain.MAX_SOURCE_BYTES).decode(errors="replace") for path in paths]
    names: list[str] = []
    for path, text in zip(paths, texts, strict=True):
        if not model_names(text):
            raise InputError(f"{path}: no line of the form 'model NAME:' was found")
        if repeated := set(names) & set(model_names(text)):
            raise InputError(f"{path}: the model {min(repeated)} is also in another of the files")
        names += model_names(text)

    def make(job: cache.Job) -> None:
        files = [f"{model_names(text)[0]}.nestml" for text in texts]
        for name, text in zip(files, texts, strict=True):
            (job.folder / name).write_text(text)
        command = [sys.executable, "-c", _LAUNCH, _HERE.parents[1], "pysyn.nest.stock", job.library.stem, *files]
        job.run(command, {"PYNEST_QUIET": "1"})  # type: ignore[arg-type]
        compile_module(job, [Path("module.cpp")])

    generator = toolchain.fingerprint(toolchain.require_package("pynestml") / "__init__.py")
    adapters = map(_package_text, ("stock.py", "internals/registration.h"))
    return [cache.Job("nest", names[0], ("stock", *texts, generator, *adapters, *setting()), make)]


def as_cpp(text: str) -> str:
    """One of pysyn's models as a C++ module, to be compiled into a library named after the model."""
    name = model_names(text)[0]
    runtime = _package_text(f"runtime/{_kind(name)}.cpp")
    return _with_headers(f"{_translated(NestmlText(name, text), name)}\n{runtime}", set())


def model_names(text: str) -> list[str]:
    return re.findall(r"^model\s+([A-Za-z_]\w*)\s*:", text, re.MULTILINE | re.ASCII)


def jobs_for(subjects: Iterable[Synapse | Junction]) -> list[cache.Job]:
    return jobs(source for subject in subjects for source in sources.sources_for(subject))


def install(wanted: list[cache.Job]) -> None:
    """Build what is missing, and load what this kernel does not have."""
    nest = import_nest()
    known, installed = {*nest.node_models, *nest.synapse_models}, nest.GetKernelStatus("modules")
    missing = {}
    for job in wanted:
        if str(job.library) in installed or (job.name in known and _registered.get(job.name) == job.library):
            continue
        if job.name in known:
            raise InputError(f"NEST already has another model named {job.name}; call nest.ResetKernel() or rename it")
        missing[job.library] = job
    cache.build(list(missing.values()))
    for job in missing.values():
        with refusals():
            if nest.network_size:
                _register_late(job)
            else:
                nest.Install(str(job.library))


def _register_late(job: cache.Job) -> None:
    register = getattr(ctypes.CDLL(str(job.library)), f"{job.library.stem}_register", None)
    if register is None:
        raise InputError(f"NEST takes {job.name} only before the first node is created; call pysyn.nest.load earlier")
    register.restype = ctypes.c_char_p
    if failure := register():
        raise InputError(f"NEST did not take {job.name}: {failure.decode()}")
    _registered[job.name] = job.library


@contextlib.contextmanager
def refusals() -> Iterator[None]:
    """Brings what NEST and the model files' own guards refuse into pysyn's exception family."""
    try:
        yield
    except import_nest().NESTError as error:
        raise InputError(" ".join(str(error).split())) from error
