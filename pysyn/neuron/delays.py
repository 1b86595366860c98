"""Changing the delays of what `connect` returned."""

import numpy as np
from numpy.typing import ArrayLike

from ..models import ParameterError
from ..models.weights import within
from .connections import Connections
from .mechanisms import Mechanism
from .signals import Signals


def set_delays(connections: Connections, delays: ArrayLike) -> None:
    """Set one delay for all, or one for each connection, in ms. Call it between runs.

    A learning rule hears postsynaptic and modulator spikes through further NetCons, whose delays follow from the
    connection's. This changes them too, which setting a NetCon's `delay` by hand does not.

    Args:
        connections: What `connect` returned.
        delays: One number, or one for each connection, in ms.
    """
    synapse = connections._synapse if isinstance(connections, Connections) else None
    if synapse is None or synapse.receptor.driven_by != "spikes":
        rule = "must come from pysyn.neuron.connect, and take spikes"
        raise ParameterError("set_delays", "connections", connections, rule)
    connections._drop_deleted()
    checked = within("delays", delays, 0, np.inf, len(connections), "set_delays").tolist()
    set_dendritic_delays(connections, checked)
    for netcon, delay in zip(connections.netcons, checked, strict=True):
        netcon.delay = delay


def set_dendritic_delays(connections: Connections, delays: list[float]) -> None:
    """Give the rule what follows from these presynaptic delays. It changes nothing if they are refused."""
    dendritic_delays: dict[Signals, float] = {}
    for (signals, fraction), delay in zip(connections._listeners, delays, strict=False):
        if dendritic_delays.setdefault(signals, fraction * delay) != fraction * delay:
            rule = "differ between connections that share their postsynaptic spikes; connect them with share=False"
            raise ParameterError("set_delays", "delays", delays, rule)
    for signals, dendritic_delay in dendritic_delays.items():
        signals.set_dendritic_delay(dendritic_delay)
    if any(_counts_from_start(mechanism) for mechanism in connections._mechanisms.values()):
        for listener, instance, netcon in zip(
            connections._listeners, connections.synapses, connections.netcons, strict=False
        ):
            connections._mechanism_of(instance).place(t_start=dendritic_delays[listener.signals]).apply(
                instance, netcon
            )


def _counts_from_start(mechanism: Mechanism) -> bool:
    """A rule that keeps running averages is told when its clock starts, which is later by the dendritic delay."""
    return any(mechanism.place(t_start=0))
