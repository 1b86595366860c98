"""Finds a waveform of one or two components, from one event at several voltages.

The event is split into exponentials. Those that depend on the voltage in the same way make a component. The ways to
group them are tried, and the best is fitted to the event again as a whole.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...analysis.solver import SearchRange, Values
from ...models import NMDA, Alpha, AmpaNmda, Exp, Exp2, FastSlow, MultiExp, Synapse
from ...reference import waveform
from ...running.result import Array
from ..wording import share
from . import release, voltage
from .exponentials import amplitudes_for, decompose
from .fitting import TIME, fit_and_round, misfit, roundest
from .probe import VOLTAGES, Candidate, Probe

Component = Values
"""The time constants of one component and, once they are known, the values of its dependence on the voltage."""

_FAINT = 2e-5
"""An exponential that adds less than this share of the peak is left out of a component."""
_RANGES = voltage.RANGES | dict.fromkeys(("fraction1", "fraction2"), SearchRange("", 1e-6, 1))


class _Event(NamedTuple):
    t: Array
    currents: Array
    """pA, as samples x voltages."""

    @property
    def peaks(self) -> Array:
        """The scale of an error at each voltage. It does not vanish at a reversal potential."""
        peaks = np.abs(self.currents).max(axis=0)
        return np.maximum(peaks, 0.01 * peaks.max())


def identify(probe: Probe) -> Candidate | None:
    times, currents = zip(*map(probe.one_event, VOLTAGES.tolist()), strict=True)
    event = _Event(times[0], np.transpose(currents))
    sizes = np.abs(event.currents).max(axis=1)
    if not sizes.any():
        return None
    end = np.flatnonzero(sizes)[-1] + 1
    if sizes[end - 1] < 0.01 * sizes.max():  # Some mechanisms cut a faint tail off.
        event = _Event(event.t[:end], event.currents[:end])
    taus, amplitudes = decompose(event.t, event.currents / event.peaks)
    groupings = sorted(_groupings(taus, amplitudes), key=lambda shapes: _score(_time_misfit(event, shapes), shapes))
    choices = [components for shapes in groupings[:12] if (components := _with_voltage(event, shapes))]
    if not choices:
        return None
    start = min(choices, key=lambda components: _score(misfit(_errors(event, components)), components))
    components = _fitted(event, start)
    errors = np.abs(_errors(event, components)).reshape(event.currents.shape).max(axis=0)
    error, time_error, faults = misfit(errors), _time_misfit(event, components), voltage.faults(errors)
    if time_error > max(1e-4, error / 10):
        faults = (f"Its time course is {share(time_error)} off the closest waveform.",)
    return release.added_to(Candidate(_synapse(components).replace(delay=probe.delay), error, faults), probe)


def _score(error: float, components: list[Component]) -> float:
    """A further value must at least halve the error, and below `_FAINT` the simplest wins."""
    return math.log2(max(error, _FAINT)) + sum(map(len, components))


def _groupings(taus: Array, amplitudes: Array) -> Iterator[list[Component]]:
    """Each way to make one or two components of the exponentials."""
    strongest = np.linalg.svd(amplitudes)[2][0]
    along = amplitudes @ strongest
    splits = [[along]]
    for choice in itertools.product((True, False), repeat=len(taus) - 1):
        is_first = np.array([True, *choice])
        if not is_first.all():
            splits.append([along * is_first, along * ~is_first])
    directions = amplitudes / np.linalg.norm(amplitudes, axis=1, keepdims=True)
    for pair in itertools.combinations(directions, 2):
        if abs(pair[0] @ pair[1]) < 1 - 1e-8:  # An exponential that both components have is shared out as well.
            splits.append(list(amplitudes_for(np.transpose(pair), amplitudes.T)))
    seen = []
    for split in splits:
        shapes = [_shape(taus, sizes) for sizes in split]
        names = sorted(sorted((name, round(value, 4)) for name, value in shape.items()) for shape in shapes)
        if all(shapes) and names not in seen:
            seen.append(names)
            yield shapes


def _shape(taus: Array, sizes: Array) -> Component:
    """Empty unless the exponentials, from the fastest to the slowest, are up to three decays and maybe a rise."""
    counts = np.abs(sizes) > max(_FAINT, 1e-4 * np.abs(sizes).max())
    if not counts.any():
        return {}
    taus, sizes = taus[counts], sizes[counts] * np.sign(sizes[counts][-1])
    shape = {}
    if sizes[0] < 0:
        shape, taus, sizes = {"rise": float(taus[0])}, taus[1:], sizes[1:]
    if (sizes < 0).any() or len(taus) > 3:
        return {}
    if shape and len(taus) == 1 and taus[0] < 1.005 * shape["rise"]:
        return {"alpha": float(taus[0] + shape["rise"]) / 2}
    shape |= {f"decay{k}": tau for k, tau in enumerate(taus.tolist(), 1)}
    return shape | {f"fraction{k}": size for k, size in enumerate((sizes / sizes.sum())[:-1].tolist(), 1)}


def _receptor(component: Component, **options: Any) -> Any:
    if "alpha" in component:
        return Alpha(component["alpha"], **options)
    decays = tuple(component[name] for name in ("decay1", "decay2", "decay3") if name in component)
    if len(decays) > 1:
        fractions = [component[name] for name in ("fraction1", "fraction2") if name in component]
        return MultiExp(component.get("rise", 0.0), decays, (*fractions, round(1 - sum(fractions), 12)), **options)
    if "rise" not in component:
        return Exp(decays[0], **options)
    if block := options.get("block"):
        return NMDA(component["rise"], decays[0], block.mg, block.gamma, block.k_mg, options["e_rev"])
    return Exp2(component["rise"], decays[0], **options)


def _courses(event: _Event, shapes: list[Component]) -> Array:
    return np.transpose([waveform(_receptor(shape), event.t) for shape in shapes])


def _time_misfit(event: _Event, shapes: list[Component]) -> float:
    """With the best size at each voltage."""
    courses = _courses(event, shapes)
    return misfit((courses @ amplitudes_for(courses, event.currents) - event.currents) / event.peaks)


def _with_voltage(event: _Event, shapes: list[Component]) -> list[Component]:
    """Empty unless each is a conductance, or the only one is a current."""
    sizes = amplitudes_for(_courses(event, shapes), event.currents)
    components = [shape | voltage.dependence(currents) for shape, currents in zip(shapes, sizes, strict=True)]
    if len(components) == 1 and "e_rev" not in components[0]:
        size = components[0]["size"]
        return [components[0] | {"size": abs(size), "sign": math.copysign(1, size)}]
    return components if all("e_rev" in component and component["size"] > 0 for component in components) else []


def _errors(event: _Event, components: list[Component]) -> Array:
    sizes = np.array([voltage.current(component, component.get("sign", 1)) for component in components])
    return ((_courses(event, components) @ sizes - event.currents) / event.peaks).ravel()


def _fitted(event: _Event, start: list[Component]) -> list[Component]:
    def components(values: Values) -> list[Component]:
        return [{name: values[f"{k}.{name}"] for name in component} for k, component in enumerate(start)]

    values = {f"{k}.{name}": value for k, component in enumerate(start) for name, value in component.items()}
    ranges = {key: _RANGES.get(key[2:], TIME) for key in values if key[2:] != "sign"}
    return components(fit_and_round(ranges, lambda values: _errors(event, components(values)), values))


def _synapse(components: list[Component]) -> Synapse:
    def slowest(component: Component) -> float:
        return max(value for name, value in component.items() if name.startswith(("decay", "alpha")))

    components = sorted(components, key=lambda component: ("gamma" in component, slowest(component)))
    first, *second = (_receptor(component, **voltage.arguments(component)) for component in components)
    weight = components[0]["size"] * components[0].get("sign", 1)
    if not second:
        return Synapse(first, weight=weight)
    ratio = components[1]["size"] / weight
    both = AmpaNmda if "gamma" in components[1] else FastSlow
    return Synapse(both(first, second[0], roundest(ratio, 1e-6 * ratio)), weight=weight)
