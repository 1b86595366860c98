"""The mean charge that a random model moves, to about 1%.

That takes thousands of releases, and so many more trials or much longer runs than the other cases have. They are run at
a long step. What that does to the charge is measured first, on a few trials that draw the same numbers at each step.
"""

import math

import numpy as np

from ..models import SimulatorError, Synapse
from ..running.result import Array
from . import cases
from .bench import Bench
from .cases import Case
from .estimates import Mean, mean

_LONGEST_STEP = 0.5  # ms
_CALIBRATION_TIME, _CALIBRATION_TRIALS = 200.0, 12


def first_event(delay: float) -> Case:
    return cases.case_of("the size of a first event", (cases.FIRST_SPIKE,), tail=15 + delay)


def long_trains(delay: float) -> list[Case]:
    """A fast train empties the pool, and then each release waits for a recovery."""
    return [
        cases.case_of(f"a long train at {1000 / interval:g} Hz", tuple(np.arange(5.0, end, interval)), tail=15 + delay)
        for interval, end in ((2.0, 300), (20.0, 4000))
    ]


def grid_for(dt: float) -> float:
    """The spikes of these cases lie on it, and so on the grid of every step that is tried."""
    return dt * next(multiple for multiple in (20, 4, 2, 1) if multiple * dt <= _LONGEST_STEP * (1 + 1e-9))


class RandomBench:
    """A bench that can draw the same numbers again."""

    def __init__(self, bench: Bench, is_random: bool, clamp: float) -> None:
        self.bench, self.is_random = bench, is_random
        self._needs_restart = False
        if is_random and not isinstance(bench.side, Synapse):
            dense = cases.dense_input(2 + bench.side.delay)._replace(clamp=clamp).on_grid(bench.dt)
            once, again = (bench.sweeps(dense, bench.dt, 4) for _ in range(2))
            self._needs_restart = not np.array_equal(once, again)

    def sweeps(self, case: Case, dt: float, trials: int, seed: int, every: int = 1) -> Array:
        return self.bench.sweeps(case, dt, trials if self.is_random else 1, seed, every)

    def repeatable_sweeps(self, case: Case, dt: float, trials: int, seed: int) -> Array:
        if self._needs_restart:  # Only a new process rewinds a generator that a mechanism keeps for itself.
            self.bench.restart()
        return self.sweeps(case, dt, trials, seed)

    def mean_charge(self, case: Case, precision: float, trials: int, seed: int) -> Mean:
        """In fC. Trials are added until the standard error is `precision` of it, within a limit set by `trials`."""
        dt = self.bench.dt
        exact = self.bench.exact_mean(case, dt / 4) if self.is_random else self.bench.sweeps(case, dt / 4)[0]
        if exact is not None:
            return Mean(np.asarray(exact.sum() * dt / 4), np.zeros(()))
        step, correction = self._long_step(case, seed)
        most = min(100 * trials, max(100, round(150_000 * trials * step / case.t_stop)))
        charges, wanted = np.empty(0), min(100, most)
        while len(charges) < wanted:
            count = min(wanted - len(charges), max(1, round(4e6 * step / case.t_stop)))
            more = self.sweeps(case, step, count, seed + 1 + len(charges)).sum(axis=1) * step * correction
            charges = np.append(charges, more)
            if len(more) < count:  # The reference gave its mean.
                break
            variation = charges.std() / abs(charges.mean()) if charges.any() else math.inf
            wanted = max(100, math.ceil(min(most, 4 * len(charges), (variation / precision) ** 2)))
        return mean(charges)

    def _long_step(self, case: Case, seed: int) -> tuple[float, float]:
        """The longest step that changes the charge of every trial by one factor, and what undoes that factor."""
        dt, delay = self.bench.dt, self.bench.side.delay
        spikes = tuple(time for time in case.trains[0] if time < _CALIBRATION_TIME)
        short = case._replace(trains=(spikes,), t_stop=case.t_stop - case.trains[0][-1] + spikes[-1])
        trials = _CALIBRATION_TRIALS if len(spikes) > 1 else 100

        def charges(step: float) -> Array:
            return self.repeatable_sweeps(short, step, trials, seed).sum(axis=1) * step

        true = charges(dt / 4)
        for step in (multiple * dt for multiple in (20, 10, 4, 2, 1)):
            if step > case.dt * (1 + 1e-9) or not math.isclose(delay / step, round(delay / step)):
                continue
            try:
                rough = charges(step)
            except SimulatorError:  # Its method is unstable at this step.
                self.bench.restart()
                continue
            correction = true.sum() / (rough.sum() or math.inf)
            if 0.5 < correction < 2 and np.abs(correction * rough - true).max() <= 0.005 * np.abs(true).max():
                return step, float(correction)
        return dt, 1.0
