"""The spike trains that both sides of a comparison are given. Times are in ms."""

from typing import NamedTuple

import numpy as np

from ..running.result import Array

Times = tuple[float, ...]

VOLTAGES = (-65.0, -30.0, 20.0, -100.0)
FIRST_SPIKE = 5.0
IRREGULAR = (5.0, 18.0, 22.5, 61.0, 70.0, 73.0, 128.0, 164.5, 171.0, 230.0)
TAIL = 60.0
"""How long a run goes on after its last spike has arrived."""
SETTLING = 300.0
"""How much later the late first spike comes."""
OTHER_WEIGHT = 10.0
"""The second weight, as a multiple of the one that was given."""
TWO_CONNECTIONS = "two connections"
_TEST_SPIKE_AFTER = 500.0
_DENSE = tuple(FIRST_SPIKE + 0.6 * k for k in range(48))  # Some mechanisms have room for only 50 spikes.


class Case(NamedTuple):
    """A rule sees the lag between a presynaptic and a postsynaptic spike just as it is here."""

    title: str
    trains: tuple[Times, ...]
    t_stop: float
    clamp: float = 0.0
    post_spikes: Times = ()
    weight_factor: float = 1.0
    dt: float = 0.025
    """The coarsest step at which it is run."""

    @property
    def spikes(self) -> Array:
        return np.unique(np.concatenate(self.trains))

    def on_grid(self, dt: float) -> "Case":
        def rounded(times: Times) -> Times:
            return tuple(round(time / dt) * dt for time in times)

        return self._replace(
            trains=tuple(map(rounded, self.trains)), post_spikes=rounded(self.post_spikes),
            t_stop=round(self.t_stop / dt) * dt, dt=dt,
        )  # fmt: skip


def case_of(title: str, *trains: Times, tail: float) -> Case:
    return Case(title, trains, max(map(max, trains)) + tail)


def one_spike(clamp: float, tail: float) -> Case:
    return case_of(f"one spike at {clamp:g} mV", (FIRST_SPIKE,), tail=tail)._replace(clamp=clamp)


def pair(interval: float, tail: float) -> Case:
    return case_of(f"a pair {interval:.5g} ms apart", (FIRST_SPIKE, FIRST_SPIKE + interval), tail=tail)


def late_spike(tail: float) -> Case:
    return case_of(f"a first spike {SETTLING:g} ms later", (FIRST_SPIKE + SETTLING,), tail=tail)


def dense_input(tail: float) -> Case:
    return case_of("dense input", _DENSE, tail=tail)


def standard_trains(tail: float) -> list[Case]:
    growing = FIRST_SPIKE + np.cumsum([0, *np.geomspace(0.1, 8, 20)])
    return [
        *(pair(interval, tail) for interval in (50, 10, 0.5)),
        case_of("an irregular train", IRREGULAR, tail=tail),
        case_of("a burst and a long pause", (5.0, 9.0, 13.0, 17.0, 21.0, 25.0, 625.0), tail=tail),
        case_of("intervals from 0.1 to 8 ms", tuple(growing.tolist()), tail=tail),
        dense_input(tail),
        case_of(TWO_CONNECTIONS, (5.0, 25.0, 45.0), (5.5, 15.0, 45.0), tail=tail),
        late_spike(tail),
    ]


def train_at(clamp: float, tail: float) -> Case:
    return case_of(f"a short train at {clamp:g} mV", IRREGULAR[:6], tail=tail)._replace(clamp=clamp)


def at_other_weight(tail: float) -> list[Case]:
    plain = case_of("one spike", (FIRST_SPIKE,), tail=tail), dense_input(tail)
    return [
        case._replace(title=f"{case.title} at {OTHER_WEIGHT:g} times the weight", weight_factor=OTHER_WEIGHT)
        for case in plain
    ]


def pairing(trains: tuple[Times, ...], post_spikes: Times, end: float, tail: float) -> Case:
    """A test spike, long after `end`, reads out what was learned."""
    test = end + _TEST_SPIKE_AFTER
    tested = tuple((*train, test) for train in trains)
    return Case("postsynaptic spikes", tested, test + tail, post_spikes=post_spikes)


def standard_pairing(tail: float) -> Case:
    return pairing((IRREGULAR[:7],), (10.0, 27.0, 55.0, 77.0, 82.0, 110.0, 135.0), 135.0, tail)


def without_close_calls(case: Case, dead_intervals: list[float]) -> Case:
    """Leaves out each spike that the grid cannot place: one just after another, or at the very end of a dead time."""
    margin, trains = 3.5 * case.dt, []
    for train in case.trains:
        kept: list[float] = []
        for time in train:
            if all(abs(time - earlier - interval) > margin for earlier in kept for interval in (0, *dead_intervals)):
                kept.append(time)
        trains.append(tuple(kept))
    return case._replace(trains=tuple(trains))
