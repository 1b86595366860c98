"""The measurements on which a port is based. Times are in ms from the moment at which a spike takes effect."""

import functools
from typing import NamedTuple

import numpy as np

from ...models import Synapse
from ...running.protocol import Steps
from ...running.result import Array
from ..bench import Bench
from ..cases import FIRST_SPIKE, Case, Times
from ..limits import extrapolated
from ..planning import dead_interval, responsive_voltage

VOLTAGES = np.array([-100.0, -80.0, -65.0, -45.0, -30.0, -5.0, 20.0, 40.0])
_EARLY, _LATE = 10.0, 500.0


class Candidate(NamedTuple):
    synapse: Synapse
    misfit: float
    """The largest error of its fit, as a share of the peak."""
    faults: tuple[str, ...] = ()
    """Sentences on what does not fit."""


class Probe:
    def __init__(self, bench: Bench) -> None:
        self.bench, self.dt = bench, bench.dt
        self.clamp = responsive_voltage((bench,), [-65.0, -30.0, 20.0], self.dt)
        """A voltage at which the model passes a current."""
        self.delay = bench.side.delay
        onset = np.argmax(self.response((0.0,), 50, 10) != 0)
        self.delay = round(self.delay + round(max(0, int(onset) - 1) / 10) * self.dt, 9)
        """From a spike to its effect, with any latency inside the model."""

    def case(self, spikes: Times, duration: float, clamp: float | None = None) -> Case:
        train, end = tuple(FIRST_SPIKE + time for time in spikes), FIRST_SPIKE + self.delay + duration
        return Case("a probe", (train,), end, self.clamp if clamp is None else clamp).on_grid(self.dt)

    def response(self, spikes: Times, duration: float, division: int, clamp: float | None = None) -> Array:
        """What the spikes add to the current, in pA, with dt divided into so many parts."""
        current = self.bench.current(self.case(spikes, duration, clamp), division)
        start = (round(FIRST_SPIKE / self.dt) + round(self.delay / self.dt)) * division
        return current[start:] - current[start - 2]

    def limit(self, spikes: Times, duration: float, divisions: tuple[int, int], clamp: float | None = None) -> Array:
        """The response as the step goes to 0, on the grid of the first of the two divisions."""
        coarse, fine = (self.response(spikes, duration, division, clamp) for division in divisions)
        return extrapolated(coarse, fine, divisions[1] // divisions[0])

    def one_event(self, clamp: float) -> tuple[Array, Array]:
        """Times, spread evenly over their logarithm, and the response to one spike at each."""
        early, late = self.limit((0.0,), _EARLY, (50, 100), clamp), self.limit((0.0,), _LATE, (1, 4), clamp)
        early_samples = spread_samples(4, len(early) - 1, 160)
        late_samples = spread_samples(round(_EARLY / self.dt), len(late) - 1, 120)
        times = np.append(early_samples * self.dt / 50, late_samples * self.dt)
        return times, np.append(early[early_samples], late[late_samples])

    @functools.cached_property
    def dead_interval(self) -> float:
        """For how long after a spike another is ignored, to a fortieth of dt."""
        return dead_interval(self.bench, self.clamp, self.dt / 4)


def spread_samples(first: int, last: int, count: int) -> Steps:
    return np.unique(np.geomspace(first, last, count).round().astype(int))
