"""Binary formats: telling what a file is, and calling the optional libraries that read it."""

import contextlib
import importlib
import logging
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..models.errors import InputError, PysynError

MAX_CELLS = 20_000_000
MAX_ACQUISITION_BYTES = 200_000_000
HDF5 = b"\x89HDF\r\n\x1a\n"

_EXPORT = "which pysyn cannot read; export it as a text table"
_SIGNATURES: dict[bytes | tuple[bytes, ...], str] = {
    HDF5: "an HDF5 file; pysyn reads sweeps from NWB (named .nwb), and spikes from NWB and SONATA",
    (b"ABF ", b"ABF2"): "an Axon binary file; pysyn reads only sweeps from those, and only if they are named .abf",
    b"MATLAB ": "a MATLAB file; pysyn reads only sweeps in Neo's layout from those, so export a text table",
    b"PK\x03\x04": "a workbook or archive that is not named .xlsx; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel 97-2003 workbook; save the sheet as CSV or .xlsx",
    (b"DAT1\0", b"DAT2\0"): f"a HEKA PatchMaster file, {_EXPORT}",
    b"\x93NUMPY": "a NumPy array; load it with numpy.load, and pass it to pysyn in Python",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ"): "a compressed file; unpack it first",
}
_UNREAD = {
    suffix: name
    for name, suffixes in {
        "an Igor experiment": ".pxp",
        "a 64-bit Spike2 file": ".smrx",
        "a CED Signal file": ".cfs",
        "a LabVIEW TDMS file": ".tdms",
        "a LabChart file": ".adicht",
        "an Intan file": ".rhd .rhs .clp",
        "a Plexon file": ".plx .pl2",
        "a Prism project": ".pzf .pzfx .prism",
        "an OpenDocument spreadsheet": ".ods",
        "a NumPy archive": ".npz",
        "a Python pickle": ".pkl .pickle",
        "a Parquet table": ".parquet",
        "a JSON file": ".json",
        "a NEST SIONlib file": ".sion",
    }.items()
    for suffix in suffixes.split()
}


def refuse_known_format(path: Path, content: bytes) -> None:
    """For a file that is about to be read as text."""
    if name := _UNREAD.get(path.suffix.lower()):
        raise InputError(f"{path}: {name}, {_EXPORT}")
    for signature, description in _SIGNATURES.items():
        # A title may begin with "ABF " or "MATLAB " too.
        if content.startswith(signature) and min(content[:200]) < 9:
            raise InputError(f"{path}: {description}")


def require_within_limit(path: Path, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{path}: more than the limit of {MAX_CELLS:,} cells")


@contextlib.contextmanager
def optional_library(path: Path, module: str, name: str, extra: str, reader: str = "") -> Iterator[Any]:
    """An optional library, whose failures on this file become one line."""
    try:
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if size > MAX_ACQUISITION_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_ACQUISITION_BYTES / 1e6:g} MB")
    try:
        loaded = importlib.import_module(module)
    except ImportError:
        raise InputError(f"{path}: reading it needs {name}; run `pip install 'pysyn-models[{extra}]'`") from None
    if not size and path.is_file():
        raise InputError(f"{path}: the file is empty")
    # Their remarks are about styles, schemas and header fields that pysyn does not use.
    logger = logging.getLogger(module)
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=f"{module}|hdmf")
            yield loaded
    except (PysynError, MemoryError):
        raise
    except Exception as error:  # A damaged file can raise anything at all.
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        raise InputError(f"{path}: {reader or name} cannot read it ({cause})") from None
    finally:
        logger.setLevel(level)
