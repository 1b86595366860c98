"""Weights that move before their connection has had any spike.

A mechanism can keep such a weight up to date by sending itself events. But once a point process has had an event,
NEURON refuses to go on from `finitialize` and `restore(1)`. So `connect` leaves those events off until the first spike,
and the weight is brought up to date here whenever pysyn needs it.
"""

from collections.abc import Iterable
from typing import Any

from .build import import_neuron
from .mechanisms import Mechanism


def moves_at_rest(instance: Any) -> bool:
    return hasattr(instance, "weight_after_rest")


def refresh_at_rest(instances: Iterable[Any], is_on: bool) -> None:
    for instance in instances:
        instance.refresh_at_rest = is_on


def catch_up(mechanism: Mechanism, instance: Any, netcon: Any) -> None:
    h, slots, vector = import_neuron(), mechanism.slots, netcon.weight
    has_own_events = instance.t_tick >= h.t - h.dt
    if has_own_events or not instance.started or ("is_running" in slots and not vector[slots["is_running"]]):
        return
    weight = instance.weight_after_rest(vector[0], vector[slots["t_last"]] if "t_last" in slots else 0, h.t)
    if weight != vector[0]:
        vector[0] = weight
        if "t_last" in slots:
            vector[slots["t_last"]] = h.t
