"""The one reader of users' tables and acquisition files. Values come back in ms, pA and mV."""

from .amplitudes import read_amplitudes, read_train
from .spikes import read_spike_trains
from .sweeps import read_sweeps

__all__ = ["read_amplitudes", "read_spike_trains", "read_sweeps", "read_train"]
