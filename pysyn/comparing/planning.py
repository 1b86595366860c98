"""Tries each side briefly, to choose the cases that can tell the two apart."""

from typing import NamedTuple

import numpy as np

from ..models import InputError, Synapse
from . import cases
from .bench import Bench, Benches
from .cases import Case

_LONGEST_DEAD_INTERVAL = 100.0  # ms


class Plan(NamedTuple):
    """One spike at each holding voltage, and trains, most of them at the first."""

    singles: list[Case]
    trains: list[Case]
    is_random: list[bool]
    """For each side."""
    is_standard: bool
    """Whether the trains are the standard ones, not the user's."""
    dead_intervals: list[float]
    """For each side, if they were measured and differ."""
    notes: list[str]


def make_plan(benches: Benches, voltages: list[float], given: list[Case], is_standard: bool, dt: float) -> Plan:
    """`given` are the cases that the user asked for. With `is_standard`, the standard ones come before them."""
    delay = benches[0].longest_delay
    tail = cases.TAIL + delay
    is_random = [draws_at_random(bench, voltages, dt) for bench in benches]
    clamp = responsive_voltage(benches, voltages, dt, 20 if any(is_random) else 1)
    single_tail = tail if any(is_random) else 200 + delay
    singles = [cases.one_spike(v, single_tail).on_grid(dt) for v in dict.fromkeys([clamp, *voltages])]

    def placed(case: Case) -> Case:
        return case._replace(clamp=clamp).on_grid(dt)

    trains = list(map(placed, given))
    notes: list[str] = []
    if not any(case.post_spikes for case in trains):
        pairings, notes = _pairing_if_needed(benches, is_random, placed(cases.standard_pairing(tail)))
        trains += pairings
    if not is_standard:
        return Plan(singles, trains, is_random, is_standard, [], notes)

    standard = list(map(placed, cases.standard_trains(tail)))
    if max(voltages) != clamp:  # The voltage may switch on a rule, or some other lasting effect of a spike.
        standard.append(cases.train_at(max(voltages), tail).on_grid(dt))
    heavier = list(map(placed, cases.at_other_weight(tail)))
    learns = any(case.post_spikes for case in trains)  # What a rule learns depends on the weight.
    sides = zip(benches, is_random, strict=True)
    if not learns and all(_follows_weight(bench, heavier[0], chance) for bench, chance in sides):
        standard += heavier
    dead_intervals = [0.0, 0.0] if any(is_random) else [dead_interval(bench, clamp, dt) for bench in benches]
    standard = [cases.without_close_calls(case, dead_intervals) for case in standard]
    if abs(dead_intervals[0] - dead_intervals[1]) < 0.35 * dt:  # A mechanism may need a few of the finer steps.
        return Plan(singles, standard + trains, is_random, is_standard, [], notes)
    between = cases.pair(round(5 * sum(dead_intervals) / dt) * dt / 10, 20 + delay)._replace(clamp=clamp)
    return Plan(singles, [between.on_grid(dt / 10), *standard, *trains], is_random, is_standard, dead_intervals, notes)


def draws_at_random(bench: Bench, voltages: list[float], dt: float) -> bool:
    """Whether copies of the model respond differently to so many spikes that even rare failures show."""
    if not bench.traits.may_be_random or isinstance(bench.side, Synapse):
        return bench.traits.may_be_random
    dense = cases.dense_input(2 + bench.side.delay).on_grid(dt)
    for v in voltages:
        sweeps = bench.sweeps(dense._replace(clamp=v), dt, trials=16)
        if sweeps.any():
            return bool(np.ptp(sweeps, axis=0).max() > 1e-9 * np.abs(sweeps).max())
    return False


def responsive_voltage(benches: tuple[Bench, ...], voltages: list[float], dt: float, trials: int = 1) -> float:
    """A side passes no current at its reversal potential, so the trains need a voltage at which all do."""
    train = Case("an irregular train", (cases.IRREGULAR[:6],), 100 + benches[0].longest_delay).on_grid(dt)
    responses = []
    for v in voltages:
        responses.append([np.ptp(bench.sweeps(train._replace(clamp=v), dt, trials)) > 0 for bench in benches])
        if all(responses[-1]):
            return v
    for bench, responds in zip(benches, np.any(responses, axis=0), strict=True):
        if not responds:
            advice = {
                "neuron": "look at the weight, and at any parameter such as gmax that is 0 unless it is set",
                "nest": "look at the weight and the receptor_type",
            }.get(bench.on, "look at its weight and receptor")
            message = f"spikes change no current of {bench.label} at any holding voltage; {advice}."
            raise InputError(" ".join([message, *bench.remarks(False)]))
    return voltages[0]


def dead_interval(bench: Bench, clamp: float, dt: float) -> float:
    """The longest interval at which the second of two spikes is ignored, to a tenth of dt; 0 if it never is."""
    step = dt / 10

    def is_ignored(steps: int) -> bool:
        pair = cases.pair(steps * step, 12 + bench.side.delay)._replace(clamp=clamp).on_grid(step)
        alone = bench.current(pair._replace(trains=(pair.trains[0][:1],)))
        return bool(np.abs(bench.current(pair) - alone).max() <= 1e-8 * np.abs(alone).max())

    ignored, heard = 0, max(20, round(0.05 / step))
    while is_ignored(heard):
        if heard * step > _LONGEST_DEAD_INTERVAL:
            return heard * step
        ignored, heard = heard, 4 * heard
    while ignored and heard - ignored > 1:
        middle = (ignored + heard) // 2
        ignored, heard = (middle, heard) if is_ignored(middle) else (ignored, middle)
    return ignored * step


def learned_change(bench: Bench, pairing: Case) -> float:
    """By what share the postsynaptic spikes change the response to the last spike, which is a test."""
    start = round(pairing.spikes[-1] / pairing.dt)
    currents = (bench.current(case)[start:] for case in (pairing, pairing._replace(post_spikes=())))
    paired, plain = (float((current - current[0]).sum()) for current in currents)
    return (paired - plain) / plain if plain and abs(paired - plain) > 1e-9 * abs(plain) else 0.0


def _pairing_if_needed(benches: Benches, is_random: list[bool], pairing: Case) -> tuple[list[Case], list[str]]:
    """The case that shows learning, if a side learns; or else a note, if it cannot be run."""
    is_needed = False
    for bench, chance in zip(benches, is_random, strict=True):
        if not bench.traits.may_listen:
            continue
        try:
            change = learned_change(bench, pairing)
        except InputError as refusal:
            return [], [f"Learning was not compared: {refusal}."]
        is_needed |= bench.traits.listens or (abs(change) > 1e-6 and not chance)
    return [pairing] if is_needed else [], []


def _follows_weight(bench: Bench, heavier: Case, is_random: bool) -> bool:
    """Whether the weight does anything. In many mechanisms a parameter sets the size instead."""
    if not bench.traits.has_one_weight:
        return False
    return is_random or not np.array_equal(bench.current(heavier), bench.current(heavier._replace(weight_factor=1.0)))
