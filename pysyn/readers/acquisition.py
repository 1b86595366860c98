"""Files of acquisition programs, through Neo."""

from pathlib import Path
from typing import Any

import numpy as np

from ..models.errors import InputError
from .table import MAX_CELLS, Array
from .units import named

MAX_ACQUISITION_BYTES = 200_000_000
# Listed, not left to Neo's guess: some of its readers unpickle, which would run code from the file.
FORMATS = {
    ".abf": "AxonIO",
    ".axgd": "AxographIO",
    ".axgx": "AxographIO",
    ".edr": "WinEdrIO",
    ".ibw": "IgorIO",
    ".mat": "NeoMatlabIO",
    ".nix": "NixIO",
    ".smr": "Spike2IO",
    ".wcp": "WinWcpIO",
}


def read_acquisition(path: Path, channel: int | None) -> tuple[Array, Array]:
    """Each segment is a sweep, with time counted from its own start."""
    sweeps = [_current(path, channels, channel) for channels in _segments(path) if channels]
    if not sweeps:
        raise InputError(f"{path}: holds no sampled signal")
    step, longest = sweeps[0][0], max(len(samples) for _, samples in sweeps)
    if not np.allclose([dt for dt, _ in sweeps], step, rtol=1e-9, atol=0):
        raise InputError(f"{path}: the sweeps have different sampling rates")
    if len(sweeps) * longest > MAX_CELLS:
        raise InputError(f"{path}: more than the limit of {MAX_CELLS:,} samples")
    padded = [np.pad(samples, (0, longest - len(samples)), constant_values=np.nan) for _, samples in sweeps]
    return np.round(np.arange(longest) * step, 9), np.array(padded)


def _segments(path: Path) -> list[list[tuple[Any, int]]]:
    """For each sweep its channels, as a signal and a column of it."""
    try:
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if size > MAX_ACQUISITION_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_ACQUISITION_BYTES / 1e6:g} MB")
    try:
        import neo
    except ImportError:
        raise InputError(f"{path}: reading {path.suffix} files needs Neo; run `pip install neo`") from None
    name = FORMATS[path.suffix.lower()]
    try:
        reader = getattr(neo.io, name)(str(path), **({"mode": "ro"} if name == "NixIO" else {}))
        segments = [segment for block in reader.read() for segment in block.segments]
    except Exception as error:  # Neo's readers fail on a damaged file with any exception at all.
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        raise InputError(f"{path}: Neo's {name} cannot read it ({cause})") from None
    return [[(signal, k) for signal in segment.analogsignals for k in range(signal.shape[1])] for segment in segments]


def _current(path: Path, channels: list[tuple[Any, int]], channel: int | None) -> tuple[float, Array]:
    names = [signal.dimensionality.string for signal, _ in channels]
    factors = {k: unit.factor for k, unit in enumerate(map(named, names)) if unit and unit.base == "pA"}
    if channel is None and len(factors) == 1:
        (channel,) = factors
    if channel is None or channel not in factors:
        listing = ", ".join(f"{k} ({name})" for k, name in enumerate(names))
        advice = "choose one of current with --channel" if factors else "none is a current"
        raise InputError(f"{path}: its channels are {listing}; {advice}")
    signal, column = channels[channel]
    return float(signal.sampling_period.rescale("ms")), signal.magnitude[:, column].astype(float) * factors[channel]
