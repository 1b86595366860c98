"""Puts a difference into words. A cause is named only if the currents point to it."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..running.result import Array
from .bench import Benches
from .cases import Case

RELEASE_SETS_SIZE = "One parameter can do both: a release fraction such as U sets the first event's size as well."
_BLOCKED = "is not linear in the voltage, as with a Mg block"
_SIGN = "the sign, which is negative for an inward current in NEURON but depolarises if positive in NEST"
_SIZES = r"(?i)weight|g_?(max|bar)\w*|u|use|p|p0|n|nrrp|sites|\w*(scale|factor)\w*"
"""The names of parameters that can multiply a current. That any other equals a factor is chance."""
_UNITS = {
    1.0: "",
    1e3: "a factor of 1000, as between NEURON's uS and nA and NEST's nS and pA",
    1e6: "a factor of 1000 twice, as between uS and pS or from converting the units the wrong way",
}


class _Event(NamedTuple):
    """Times are in ms."""

    peak: float
    peak_time: float
    area: float
    decay: float
    """The time constant of the tail."""
    tail_at_onset: float
    """The tail, drawn back to the onset, as a multiple of the peak."""


def _measured(trace: Array, dt: float) -> _Event:
    trace = trace - trace[0]
    top = int(np.abs(trace).argmax())
    shape = trace / trace[top]
    end = top + int(np.argmax(np.append(shape[top:], 0) < 1e-5)) - 1
    middle = (top + 2 * end) // 3
    falls = 0 < shape[end] < shape[middle] * (1 - 1e-9)
    decay = (end - middle) * dt / math.log(shape[middle] / shape[end]) if falls else math.inf
    area = (shape.sum() * dt + (shape[-1] * decay if falls else 0)) * trace[top]
    back = shape[end] * math.exp(min(50, (end - int(np.argmax(shape > 0))) * dt / decay))
    return _Event(trace[top], top * dt, area, decay, back)


def share(value: float) -> str:
    return f"{100 * value:.3g}%" if value >= 1e-3 else f"{value:.1e}".replace("e-0", "e-") if value else "0"


def sentence(text: str) -> str:
    return (text[0].upper() + text[1:] if text.startswith("the ") else text) + "."


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def for_each(benches: Benches, values: Sequence[str]) -> str:
    return listed([f"{value} in {bench.name}" for bench, value in zip(benches, values, strict=True)])


def allowed_for(sentences: list[str]) -> list[str]:
    opening, *rest = sentences
    return [f"With that allowed for, {opening[0].lower()}{opening[1:]}", *rest]


def offsets(
    benches: Benches, events: Array, dt: float, factor: float, shift: float, precision: float = 2e-3
) -> list[str]:
    """Nothing if there is neither a factor nor a delay. `precision` is that of the factor, as a share of it."""
    sentences = []
    if factor != 1:
        first, second = (bench.name for bench in benches)
        inverse = f" (1/{1 / abs(factor):.5g})" if abs(factor) < 0.9 else ""
        sentences.append(f"The current of {second} is {factor:.5g}{inverse} times that of {first}.")
        causes = _causes(benches, _measured(events[0], dt), abs(factor), precision)
        if factor < 0:
            causes.insert(0, _SIGN)
        sentences.append(
            f"That looks like {', and '.join(causes)}." if causes else "Look at the weights, and at any gmax."
        )
    if shift:
        sentences += delay(benches, shift)
    return sentences


def _causes(benches: Benches, event: _Event, factor: float, precision: float) -> list[str]:
    for (number, cause), (unit, units_cause) in itertools.product(_usual_factors(benches, event), _UNITS.items()):
        for product in (number * unit, number / unit):
            if abs(abs(math.log(factor)) - abs(math.log(product))) < precision:
                return [words for words in (units_cause, cause) if words]
    return []


def _usual_factors(benches: Benches, event: _Event) -> Iterator[tuple[float, str]]:
    yield 1.0, ""
    width = event.area / event.peak
    if width > 0:
        yield (
            width,
            f"peak against area: one weight sets the peak and the other the area, which is {width:.4g} ms of it",
        )
    yield math.e, "the factor e that brings the peak of an alpha function to 1"
    if event.tail_at_onset > 1.01:
        yield event.tail_at_onset, "the factor that brings the peak of a difference of two exponentials to 1"
    for bench in benches:
        for name, value in bench.given_values.items():
            if re.fullmatch(_SIZES, name) and isinstance(value, int | float) and value > 0:
                yield value, f"{name} = {value:g} in {bench.name}, if only one side multiplies by it"


def delay(benches: Benches, shift: float) -> list[str]:
    late, early = benches[::-1] if shift > 0 else benches
    given = late.side.delay - early.side.delay
    if abs(given - abs(shift)) < 0.02:
        cause = f"The delays that were given, {late.side.delay:g} and {early.side.delay:g} ms, account for that."
    else:
        cause = "Look for a delay inside the model, which the other side must add to that of its connection."
    return [f"The current of {late.name} comes {abs(shift):.3g} ms later than that of {early.name}.", cause]


def shapes(benches: Benches, events: Array, dt: float, spike: float) -> list[str]:
    """Each side's peak and decay, and which of them to look at."""
    sentences, decays = [], []
    for bench, trace in zip(benches, events, strict=True):
        standing = f", on a standing current of {trace[0]:.4g} pA" if abs(trace[0]) > 1e-5 * np.abs(trace).max() else ""
        if not np.ptp(trace):
            sentences.append(f"In {bench.name} one spike has no effect{standing}.")
            continue
        event = _measured(trace, dt)
        decays.append(event.decay)
        tail = f", and its tail decays with {event.decay:.4g} ms" if math.isfinite(event.decay) else ""
        rise = round(event.peak_time - spike - bench.side.delay, 3) + 0
        sentences.append(
            f"In {bench.name} it peaks at {event.peak:.4g} pA, {rise:g} ms after the spike arrives{tail}{standing}."
        )
    if abs(events[0, 0] - events[1, 0]) > 0.5 * np.abs(events[0] - events[1]).max():
        sentences.append("They differ before any spike: look at what conducts at rest.")
    elif len(decays) == 2 and all(map(math.isfinite, decays)):
        if math.isclose(*decays, rel_tol=2e-3):
            sentences.append("The tails decay alike, so look at what comes sooner: a rise, a faster decay or a pulse.")
        else:
            sentences.append("The tails decay differently: look at the slowest time constant, or the rates behind it.")
    return sentences


def proportions(benches: Benches, slow_factor: float) -> list[str]:
    first, second = (bench.name for bench in benches)
    return [
        "Both sides are made of the same fast and slow time courses, in other proportions.",
        f"The slow component of {second} is {round(slow_factor, 6) + 0:.4g} times that of {first}.",
        "Look at the size of each component, as in an NMDA ratio.",
    ]


def voltage(benches: Benches, charges: Mapping[float, Array], factors: Mapping[float, float]) -> list[str]:
    """`factors` are those of the voltages at which the events have one time course."""
    alike = [f"{v:g}" for v, factor in factors.items() if abs(factor - 1) < 1e-3]
    if alike:
        opening = f"One event is alike at {listed(alike)} mV, but not at the other holding voltages."
    else:
        opening = "One event has the same kinetics on both sides, but depends on the voltage in different ways."
    ratios = [f"{second / first + 0:.4g} at {v:g} mV" for v, (first, second) in charges.items() if first]
    sentences = [
        opening,
        f"The charge in {benches[1].name}, divided by that in {benches[0].name}, is {listed(ratios)}.",
    ]
    if silent := [f"{v:g}" for v, (first, second) in charges.items() if second and not first]:
        sentences.append(f"At {listed(silent)} mV, only {benches[1].name} passes a current.")
    if len(charges) < 3:
        return [*sentences, "Look at the reversal potentials, and at any Mg block."]
    voltages, by_side = np.array(list(charges)), np.transpose(list(charges.values()))
    kinds = [_dependence(voltages, side) for side in by_side]
    if kinds == [_BLOCKED, _BLOCKED]:
        return [*sentences, "Neither is linear in the voltage: compare the Mg blocks, and the reversal potentials."]
    if kinds[0] == kinds[1]:
        return [*sentences, "If there are several components, look at the reversal potential of each."]
    return [*sentences, sentence("; ".join(f"{bench.name} {kind}" for bench, kind in zip(benches, kinds, strict=True)))]


def _dependence(voltages: Array, charges: Array) -> str:
    slope, at_zero = np.polyfit(voltages, charges, 1)
    if np.ptp(charges) < 1e-3 * np.abs(charges).max():
        return "passes a current that does not depend on the voltage"
    if np.abs(slope * voltages + at_zero - charges).max() < 1e-3 * np.abs(charges).max():
        return f"has a conductance with a reversal potential of {round(-at_zero / slope, 2) + 0:g} mV"
    return _BLOCKED


def dead_times(benches: Benches, intervals: Sequence[float]) -> list[str]:
    spans = for_each(benches, [f"for {interval:.3g} ms" if interval else "at no time" for interval in intervals])
    return [f"After a spike, another is ignored {spans}.", "Look at the dead time, which starts when the pulse ends."]


def history_cause(benches: Benches, failed: list[Case], trains: list[Case]) -> str:
    if all(case.clamp != trains[0].clamp for case in failed):
        return f"At {trains[0].clamp:g} mV they agree, so look for a rule or a release that depends on the voltage."
    failed_alone = [case for case in failed if len(case.trains) == 1]
    if failed_alone:
        is_dense = [len(case.spikes) > 15 for case in failed_alone]
        is_close = [np.diff(case.spikes).min(initial=np.inf) < 1 for case in failed_alone]
        if len(trains) > 2 and all(is_dense):
            return (
                "Only dense input differs: look at saturation, at a cap on the conductance, and at very close spikes."
            )
        if len(trains) > 2 and all(is_close):
            return "Only close spikes differ: look at saturation, a dead time, or a spike during a transmitter pulse."
        return "Look at the release model (depression, facilitation, recovery) and at saturation."
    is_shared = any(getattr(bench.side, "shared", False) for bench in benches)
    advice = " If the mechanism is meant to have an instance for each, say shared=False." if is_shared else ""
    if any(len(case.trains) == 1 for case in trains):
        return f"Each connection alone agrees, so one side has state that is shared between connections.{advice}"
    return f"Look at release, at saturation, and at state that is shared between connections.{advice}"


def learning(benches: Benches, changes: Sequence[float]) -> str:
    if not any(changes):
        return "The postsynaptic spikes left no lasting change on either side, so this says little about learning."
    percentages = for_each(benches, [f"{100 * change:+.4g}%" for change in changes])
    return f"The postsynaptic spikes change the response to a later test spike by {percentages}."


def learning_cause(benches: Benches, changes: Sequence[float]) -> list[str]:
    if not any(changes):
        return ["They leave no lasting change on either side, so look at what such a spike does at once."]
    if not all(changes):
        cause = f"There is learning only in {benches[bool(changes[1])].name}."
    elif math.isclose(*changes, rel_tol=1e-3):
        cause = "So look at whether a spike delivers the weight from before or after its own update."
    else:
        cause = "Look at the rule's amplitudes, time constants and bounds, and at which spikes it pairs."
    return [learning(benches, changes), cause]
