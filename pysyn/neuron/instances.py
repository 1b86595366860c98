"""Makes point processes with their attributes set, starts them during a run, and silences them."""

import contextlib
import io
from collections.abc import Callable, Sequence
from typing import Any

from ..generating.nmodl.sources import ModText
from ..models import UnsupportedError
from . import build, hooks, objects
from .mechanisms import Mechanism


def maker(source: ModText, attributes: dict[str, Any]) -> Callable[[Any], Any]:
    """A function that puts one instance on a segment. The mechanism must be loaded."""
    defaults = source.defaults
    attributes = defaults | attributes
    kind = getattr(build.import_neuron(), source.mechanism)
    arrays = [(name, value) for name, value in attributes.items() if isinstance(value, tuple)]
    scalars = [(name, float(value)) for name, value in attributes.items() if not isinstance(value, tuple)]
    is_first = True

    def make(segment: Any) -> Any:
        nonlocal is_first
        instance = kind(segment)
        if is_first:
            # Setting an attribute is most of the cost, so skip those that already have their value.
            scalars[:] = [
                (name, value) for name, value in scalars if _present(instance, name, value, defaults) != value
            ]
            is_first = False
        for name, value in scalars:
            setattr(instance, name, value)
        for name, values in arrays:
            set_array(instance, name, values)
        return instance

    return make


def _present(instance: Any, name: str, wanted: float, defaults: dict[str, float]) -> Any:
    """A copy that the user compiled from an earlier pysyn lacks the newer options. It serves while they are off."""
    if hasattr(instance, name):
        return getattr(instance, name)
    if wanted != defaults.get(name):
        raise UnsupportedError(
            f"the {objects.class_name(instance)} that NEURON loaded from a compiled folder has no {name}; "
            "export and compile it again, or run from another folder"
        )
    return wanted


def set_array(instance: Any, name: str, values: Sequence[float]) -> None:
    for index, value in enumerate(values):
        getattr(instance, name)[index] = value


def start(mechanism: Mechanism, instances: Sequence[Any], netcons: Sequence[Any]) -> list[Any]:
    """Does for connections made during a run what initialisation would have done. Keep the NetCons that it returns.

    It waits for one step, after which NEURON has taken in all that is new. Initialisation calls it off.
    """
    if not instances or not hasattr(instances[0], "listed"):
        return []
    h = build.import_neuron()
    # A mechanism with ticks but no input, such as the Fluctuating of 0.2.0, needs an event to start them.
    needs_input = not netcons and hasattr(instances[0], "t_tick")
    starters = [objects.netcon(None, instance) for instance in instances] if needs_input else []
    starts_itself = "is_running" not in mechanism.slots and not hasattr(instances[0], "is_running")
    if starters or not starts_itself:
        connections, index = [*netcons, *starters], mechanism.slots.get("is_running")
        hooks.if_run_goes_on(lambda: _greet(h, connections, index))
    return starters


def _greet(h: Any, netcons: list[Any], running: int | None) -> None:
    placed = [(netcon, netcon.syn()) for netcon in netcons if netcon.valid() and netcon.syn().has_loc()]
    if not placed:
        return
    # Besides initialisation, only this has NEURON list the NetCons that FOR_NETCONS goes through.
    with contextlib.redirect_stdout(io.StringIO()):
        h.psection(sec=placed[0][1].get_segment().sec)
    for netcon, instance in placed:
        instance.listed = 1
        if running is not None:
            netcon.weight[running + 1] = 1
        elif hasattr(instance, "skips_event"):
            if instance.skips_event:
                continue
            instance.skips_event = 1
        netcon.event(h.t)


def silence(instance: Any) -> None:
    """Ends an instance's current for good, and has it ignore all events."""
    if hasattr(instance, "silence") and instance.has_loc():
        instance.silence()
