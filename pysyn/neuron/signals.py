"""The NetCons that bring postsynaptic and modulator spikes to a learning rule, and their delays.

A NetCon brings a presynaptic spike after the whole delay, which is later than it reaches the synapse by the dendritic
part of that delay. So the rule's other spikes must come later by as much.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..models import UnsupportedError
from . import objects
from .build import import_neuron
from .mechanisms import Mechanism


@dataclass(eq=False)
class Signals:
    """They serve the connections of one point process that have the same postsynaptic source and dendritic delay."""

    from_post: list[Any]
    """One NetCon, or none if the rule does not read postsynaptic spikes."""
    from_modulators: list[Any]
    modulator_delay: float
    group: int
    """Tells these connections from the others of their point process, in a mechanism that can have several groups."""

    @property
    def netcons(self) -> list[Any]:
        return self.from_post + self.from_modulators

    def set_dendritic_delay(self, delay: float) -> None:
        for netcon in self.from_post:
            netcon.delay = 2 * delay
        for netcon in self.from_modulators:
            netcon.delay = delay + self.modulator_delay


class Listener(NamedTuple):
    """One learning connection's part in this."""

    signals: Signals
    dendritic_fraction: float


def attach(
    instance: Any,
    mechanism: Mechanism,
    post_sources: list[Any],
    modulators: list[Any],
    modulator_delay: float,
    group: int,
) -> Signals:
    """The delays are yet to be set."""

    def marked_netcon(origin: Any, mark: str) -> Any:
        netcon = objects.netcon(origin, instance)
        netcon.weight[mechanism.slots[mark]] = 1
        if "group" in mechanism.slots:
            netcon.weight[mechanism.slots["group"]] = group
        return netcon

    from_post = [marked_netcon(origin, "is_post") for origin in post_sources]
    from_modulators = [marked_netcon(origin, "is_modulator") for origin in modulators]
    return Signals(from_post, from_modulators, modulator_delay, group)


def refuse_short_delays_on_threads(listeners: Iterable[Listener]) -> None:
    """NEURON would refuse too, but with words that point to none of the delays that the user gave."""
    if objects.context().nthread() == 1:
        return
    shortest = 1e-9 if objects.solver().active() else 2 * import_neuron().dt * (1 - 1e-9)
    for signals, fraction in listeners:
        for netcon in signals.netcons:
            if netcon.delay < shortest:
                spikes = "postsynaptic" if netcon in signals.from_post else "modulator"
                raise UnsupportedError(
                    f"with dendritic_fraction = {fraction:g}, a rule hears {spikes} spikes after {netcon.delay:g} ms, "
                    "but on several threads NEURON needs every delay to be at least two steps; "
                    "use one thread, or a larger dendritic_fraction"
                )
