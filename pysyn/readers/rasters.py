"""The spikes of many cells in one list, and the HDF5 files that hold such lists: SONATA and NWB."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..models.errors import InputError, brief
from .formats import HDF5, optional_library, require_within_limit
from .table import Array, decisions, listing
from .units import unit_in_label


def by_cell(times: Array, keys: Sequence[Any]) -> list[Array]:
    order = np.lexsort([times, *reversed(keys)])
    changes = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    return np.split(times[order], np.flatnonzero(changes) + 1) if len(times) else []


def is_hdf5(path: Path) -> bool:
    try:
        if not path.is_file():  # A pipe can be read only once.
            return False
        with path.open("rb") as file:
            return file.read(len(HDF5)) == HDF5
    except OSError:  # The reader of tables reports it.
        return False


def from_sonata(path: Path) -> list[Array]:
    trains: list[Array] = []
    with optional_library(path, "h5py", "h5py", "hdf5") as h5py, h5py.File(path, "r") as file:
        root = file.get("spikes")
        if not isinstance(root, h5py.Group):
            raise InputError(f"{path}: an HDF5 file, but not of SONATA spikes: it has no group /spikes")
        # Early SONATA files have no populations, and call the ids gids.
        populations = {"spikes": root} if "timestamps" in root else dict(sorted(root.items()))
        require_within_limit(path, sum(2 * group["timestamps"].size for group in populations.values()))
        for group in populations.values():
            stated = np.ravel(group["timestamps"].attrs.get("units", "ms")).astype(str)[0]
            unit = unit_in_label(f"time ({stated})")
            if unit is None or unit.base != "ms":
                raise InputError(f"{path}: its times are in {brief(str(stated))}, which is not a unit of time")
            ids = group["node_ids" if "node_ids" in group else "gids"][()]
            trains += by_cell(group["timestamps"][()].astype(float) * unit.factor, [ids])
        decisions.info(f"{path}: SONATA spikes of {len(trains)} cells, in {listing(map(brief, populations))}.")
    return trains


def from_nwb(path: Path) -> list[Array]:
    with optional_library(path, "pynwb", "PyNWB", "nwb") as pynwb, pynwb.NWBHDF5IO(str(path), "r") as file:
        units = file.read().units
        if units is None or "spike_times" not in units.colnames:
            return []
        require_within_limit(path, len(units.spike_times))
        decisions.info(f"{path}: one train for each of its {len(units)} units.")
        return [1000 * np.sort(units["spike_times"][k]) for k in range(len(units))]
