"""The transmitter of a kinetic receptor: the one that the user gave it, or a pulse that it times itself."""

from ...models import Decay, Pulse
from .fitting import roundest
from .probe import Probe


def given_transmitter(probe: Probe) -> Pulse | Decay | None:
    signals = getattr(probe.bench.side, "pointers", {}).values()
    return next((signal for signal in signals if isinstance(signal, Pulse | Decay)), None)


def own_pulse(probe: Probe, duration: float) -> Pulse:
    """Only its product with a binding rate shows in a current, so its amplitude is taken as 1 mM."""
    if not probe.dead_interval:
        return Pulse(1.0, duration)
    # A mechanism may take a few of the measurement's steps to notice the end of the interval.
    return Pulse(1.0, duration, dead_time=max(0.0, roundest(probe.dead_interval - duration, 3.1 * probe.dt / 40)))
