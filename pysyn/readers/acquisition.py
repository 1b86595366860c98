"""Files of acquisition programs: NWB through PyNWB, and the others through Neo."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..models.errors import InputError, brief
from .formats import MAX_ACQUISITION_BYTES as MAX_ACQUISITION_BYTES
from .formats import optional_library, require_within_limit
from .table import Array, chosen_sweeps, decisions, listing
from .units import unit_named

# Listed, not left to Neo's guess: some of its readers unpickle, which would run code from the file.
_NEO_READERS = {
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
FORMATS = (*_NEO_READERS, ".nwb")
_EPISODIC_MODES = (2, 4, 5)


class Channel(NamedTuple):
    name: str
    unit: str


class _Sweep(NamedTuple):
    dt: float
    samples: Any
    """An array, or a data set that is read when it is sliced."""
    gain: float = 1.0
    offset: float = 0.0
    protocol: str = ""


_Recording = list[tuple[Channel, list[_Sweep]]]


def read_acquisition(path: Path, channel: int | str | None, sweeps: Iterable[int] | None) -> tuple[Array, Array]:
    """The time of each sweep counts from its own start."""
    if path.suffix.lower() == ".nwb":
        with optional_library(path, "pynwb", "PyNWB", "nwb") as pynwb, pynwb.NWBHDF5IO(str(path), "r") as file:
            return _currents(path, _from_nwb(path, file.read()), channel, sweeps)
    name = _NEO_READERS[path.suffix.lower()]
    with optional_library(path, "neo", "Neo", "neo", f"Neo's {name}") as neo:
        reader = getattr(neo.io, name)(str(path), **({"mode": "ro"} if name == "NixIO" else {}))
        return _currents(path, _from_neo(reader), channel, sweeps)


def chosen_channel(path: Path, channels: Sequence[Channel], wanted: int | str | None) -> int:
    """The index of the channel of current that the user names, or of the only one."""
    currents = [k for k, channel in enumerate(channels) if (unit := unit_named(channel.unit)) and unit.base == "pA"]
    key = str(wanted).strip().casefold()
    matches = [k for k in currents if wanted is None or key == str(k)]
    matches = matches or [k for k in currents if key == channels[k].name.casefold() and not key.isdecimal()]
    if len(matches) != 1:
        choices = (
            f"{k} ({unit}) {brief(name)}" if name else f"{k} ({unit})" for k, (name, unit) in enumerate(channels)
        )
        advice = "choose one of current with --channel" if currents else "none is a current"
        raise InputError(f"{path}: its channels are {listing(choices)}; {advice}")
    return matches[0]


def _currents(
    path: Path, recording: _Recording, wanted: int | str | None, numbers: Iterable[int] | None
) -> tuple[Array, Array]:
    if not recording:
        raise InputError(f"{path}: holds no sampled signal")
    index = chosen_channel(path, [channel for channel, _ in recording], wanted)
    channel, all_sweeps = recording[index]
    sweeps = [all_sweeps[k] for k in chosen_sweeps(path, len(all_sweeps), numbers)]
    if numbers is None and len(protocols := dict.fromkeys(sweep.protocol for sweep in sweeps)) > 1:
        members = {
            name: [str(k) for k, sweep in enumerate(all_sweeps, 1) if sweep.protocol == name] for name in protocols
        }
        choices = "; ".join(f"{brief(name)} in {listing(numbered)}" for name, numbered in members.items())
        raise InputError(f"{path}: its sweeps follow different protocols ({choices}); choose with --sweeps")
    step, longest = sweeps[0].dt, max(len(sweep.samples) for sweep in sweeps)
    if not np.allclose([sweep.dt for sweep in sweeps], step, rtol=1e-9, atol=0):
        raise InputError(f"{path}: the sweeps have different sampling rates; choose with --sweeps")
    require_within_limit(path, len(sweeps) * longest)
    currents = np.full((len(sweeps), longest), np.nan)
    for row, sweep in zip(currents, sweeps, strict=True):
        row[: len(sweep.samples)] = np.ravel(sweep.samples[:]).astype(float) * sweep.gain + sweep.offset
    unit = unit_named(channel.unit)
    assert unit is not None
    decisions.info(f"{path}: {len(sweeps)} of {len(all_sweeps)} sweeps, from channel {index} ({channel.unit}).")
    return np.round(np.arange(longest) * step, 9), currents * unit.factor


def _from_neo(reader: Any) -> _Recording:
    segments = [segment for block in reader.read() for segment in block.segments if len(segment.analogsignals)]
    episodes = _unmarked_episodes(reader) if len(segments) == 1 else 1
    by_channel: dict[tuple[int, Channel], list[_Sweep]] = {}
    for segment in segments:
        columns = [(signal, k) for signal in segment.analogsignals for k in range(signal.shape[1])]
        for index, (signal, k) in enumerate(columns):
            names = signal.array_annotations.get("channel_names", [""] * signal.shape[1])
            channel = Channel(str(names[k]).strip("\0 "), signal.dimensionality.string)
            dt = float(signal.sampling_period.rescale("ms"))
            parts = np.split(signal.magnitude[:, k], episodes)
            by_channel.setdefault((index, channel), []).extend(_Sweep(dt, part) for part in parts)
    return [(channel, sweeps) for (_, channel), sweeps in by_channel.items()]


def _unmarked_episodes(reader: Any) -> int:
    """Neo finds an Axon file's sweeps in its synch array, and joins them if the file has none."""
    header = getattr(reader, "_axon_info", {})
    mode = header.get("protocol", header).get("nOperationMode")
    return max(1, int(header["lActualEpisodes"])) if mode in _EPISODIC_MODES else 1


def _from_nwb(path: Path, content: Any) -> _Recording:
    """Each electrode is a channel, and each series acquired with it a sweep."""
    signals = [
        series
        for series in content.acquisition.values()
        if hasattr(series, "rate") and series.data.shape[1:] in ((), (1,))
    ]
    by_channel: dict[Channel, list[_Sweep]] = {}
    for series in sorted(
        signals, key=lambda series: (getattr(series, "sweep_number", None) or 0, series.starting_time or 0)
    ):
        channel = Channel(getattr(series, "electrode", series).name, series.unit)
        protocol = getattr(series, "stimulus_description", None) or ""
        dt = 1000 / series.rate if series.rate else _even_step(series.timestamps)
        if dt:
            by_channel.setdefault(channel, []).append(
                _Sweep(dt, series.data, series.conversion, series.offset, protocol)
            )
        elif hasattr(series, "electrode"):
            raise InputError(f"{path}: {brief(series.name)} is not evenly sampled")
    return sorted(by_channel.items())


def _even_step(seconds: Any) -> float | None:
    steps = np.diff(seconds[:]) * 1000
    return round(float(steps.mean()), 9) if steps.size and np.allclose(steps, steps.mean(), rtol=0.01) else None
