"""Runs a pysyn synapse under voltage clamp, as the mathematical reference."""

import dataclasses

from ..models import UnsupportedError
from ..models.waveforms import Waveform
from ..reference import releases
from ..reference.run import run
from ..running.protocol import Protocol
from ..running.result import Array


def currents(protocol: Protocol, weight_factor: float) -> Array:
    """pA, as trials x samples. Channels that gate at random give only their mean."""
    synapse = protocol.synapse.replace(weight=protocol.synapse.weight * weight_factor)
    result = run(dataclasses.replace(protocol, synapse=synapse))
    return result.i[None] if result.sweeps is None else result.sweeps


def mean_current(protocol: Protocol) -> Array | None:
    """For one connection, if the current is in proportion to what is released, and the mean of that is known."""
    synapse = protocol.synapse
    if not isinstance(synapse.receptor, Waveform) or synapse.release is None or synapse.plasticity is not None:
        return None
    if getattr(synapse.release, "mini_rate", 0):
        return None
    try:
        released = releases(synapse.release, protocol.trains[0] * protocol.dt)
    except UnsupportedError:
        return None
    return run(protocol, released).i
