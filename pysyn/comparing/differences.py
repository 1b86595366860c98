"""How far apart two deterministic currents are, and whether a factor, a delay or a finer step closes the gap."""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..running.result import Array
from .bench import Benches
from .cases import Case
from .findings import Row
from .limits import ROUNDING, Gap, divisions_for, extrapolated, judge, lasting, size

_LARGEST_CUT = 2e-3
"""The share of the peak below which a model may drop the tail of an event, as NEURON's AlphaSynapse does."""


class Match(NamedTuple):
    """The second current is `factor` times the first, `shift` ms and `lag` steps of any size later."""

    factor: float = 1.0
    shift: float = 0.0
    lag: int = 0

    @property
    def is_plain(self) -> bool:
        return self.factor == 1 and not self.shift


def delayed(trace: Array, samples: float) -> Array:
    """A trace that is brought forward ends early."""
    if not samples:
        return trace
    points = np.arange(len(trace))
    return np.interp(points - samples, points, trace)[: len(trace) + min(0, int(np.floor(samples)))]


def best_lag(first: Array, second: Array) -> int:
    length = 1 << (2 * len(first)).bit_length()
    overlap = np.fft.irfft(np.fft.rfft(second - second[0], length) * np.fft.rfft(first - first[0], length).conj())
    return (int(np.abs(overlap).argmax()) + length // 2) % length - length // 2


def divisions_of(case: Case) -> tuple[int, ...]:
    return divisions_for(case.t_stop / case.dt)


def finer_division(case: Case) -> int:
    return divisions_of(case)[1]


class Differences:
    """Runs a case only when it is asked about, and at a finer step only when that could change the answer."""

    def __init__(self, benches: Benches, tolerance: float) -> None:
        self.benches, self.tolerance = benches, tolerance
        self._kept: dict[tuple[Case, int], Array] = {}
        self._judged: list[tuple[tuple[object, ...], Array, Gap]] = []
        self.gaps: dict[Case, Gap] = {}
        self.rows: list[Row] = []

    def currents(self, case: Case, division: int) -> Array:
        """Both sides' currents. With postsynaptic spikes, only what those add, so that slow learning shows too."""
        if (case, division) not in self._kept:
            self._kept[case, division] = self._run(case, division)
        return self._kept[case, division]

    def _run(self, case: Case, division: int) -> Array:
        both = np.vstack([bench.current(case, division) for bench in self.benches])
        if not case.post_spikes:
            return both
        without = self.currents(case._replace(post_spikes=()), division)
        is_real = np.abs(both - without).max(axis=1) > 1e-9 * np.abs(without).max(axis=1)
        return (both - without) * is_real[:, None]

    def finer_currents(self, case: Case) -> Array:
        return self.currents(case, finer_division(case))

    def limit_currents(self, case: Case) -> Array:
        """Both sides' currents as the step goes to 0."""
        coarser, finer = divisions_of(case)[:3][-2:]
        return extrapolated(self.currents(case, coarser), self.currents(case, finer), finer // coarser)[:, ::coarser]

    def aligned(self, case: Case, match: Match, division: int) -> Array:
        first, second = self.currents(case, division)
        moved = delayed(first, round(match.shift / case.dt * division, 6) + match.lag)
        return np.vstack([match.factor * moved, second[: len(moved)]])

    def residual(self, case: Case, match: Match, division: int) -> Array:
        first, second = self.aligned(case, match, division)
        return (second - first) / (max(size(first), size(second)) or 1)

    def gap(self, case: Case, match: Match, first_event: Gap | None = None) -> Gap:
        """The gap of the `first_event` says how large an error of the step is to be expected."""
        residual_at = functools.cache(lambda division: self.residual(case, match, division))
        if first_event is None:
            return self._judge(residual_at, divisions_of(case), case.dt, 0)
        coarse = residual_at(1)
        largest = float(np.abs(coarse).max())
        if largest <= ROUNDING:
            return Gap("rounding", largest, None, lasting(coarse))
        if largest <= self.tolerance and first_event.kind in ("rounding", "small"):
            return Gap("small", largest, None, lasting(coarse))
        # After a first event that differs, the finest steps would only refine a figure.
        divisions = divisions_of(case) if first_event.closes else divisions_of(case)[:2]
        jitter = (first_event.fine or 0) if first_event.doubt and first_event.closes else 0
        return self._judge(residual_at, divisions, case.dt, jitter)

    def _judge(self, residual_at: Callable[[int], Array], divisions: tuple[int, ...], dt: float, jitter: float) -> Gap:
        """Another voltage or weight often only scales both currents. Then the finest runs need not be made again."""
        sizes = np.abs(np.append(residual_at(1), residual_at(divisions[1])[:: divisions[1]]))
        kind = divisions, dt, len(sizes)
        for earlier_kind, earlier_sizes, gap in self._judged:
            if kind == earlier_kind and gap.kind in ("step", "real") and np.abs(sizes - earlier_sizes).max() < 1e-9:
                return gap
        gap = judge(residual_at, divisions, dt, self.tolerance, jitter)
        self._judged.append((kind, sizes, gap))
        return gap

    def record(self, case: Case, match: Match, first_event: Gap | None = None) -> Gap:
        """Judges a case, and keeps it for the verdict and the report."""
        gap = self.gaps[case] = self.gap(case, match, first_event)
        first, second = self.currents(case, 1)
        label = "i added by learning (pA)" if case.post_spikes else "i (pA)"
        as_run = lasting(self.residual(case, Match(lag=match.lag), 1))
        t = np.arange(len(first)) * case.dt
        self.rows.append(Row(case.title, t, first, second, gap.coarse, gap.fine, gap.closes, label, as_run, gap.limit))
        if len(case.spikes) > 1:  # Its finer runs are large, and are not asked for again.
            for division in divisions_of(case)[1:]:
                self._kept.pop((case, division), None)
        return gap

    def cut_tails(self, case: Case) -> list[float]:
        """For each side, the small share of its peak from which its event drops to exactly 0; or else 0."""
        cuts = []
        for current in np.abs(self.currents(case, 1)):
            flowing = np.flatnonzero(current)
            if len(flowing) < 3 or flowing[-1] == len(current) - 1:
                cuts.append(0.0)
                continue
            before, last = current[flowing[-2:]] / current.max()
            cuts.append(float(last) if 0.8 * before < last < _LARGEST_CUT else 0.0)
        return cuts

    def match(self, case: Case) -> Match | None:
        """The simplest way to turn one side's event into the other's."""
        responds = self.currents(case, 1).any(axis=1)
        if not responds.all():
            return None if responds.any() else Match()
        return next((match for match in self._candidates(case) if self.gap(case, match).closes), None)

    def _candidates(self, case: Case) -> Iterator[Match]:
        divisions = divisions_of(case)
        for lag in (0, 1, -1):  # A lag of one step, whatever its size, is only a matter of when a value is recorded.
            scaled = self._scaled(case, Match(lag=lag), divisions[:2])
            if all(np.abs(self.residual(case, scaled, division)).max() <= ROUNDING for division in divisions[:2]):
                yield from (Match(lag=lag), scaled)
        yield Match()
        yield from self._scalings(case, Match())
        step, lag = case.dt / divisions[1], best_lag(*self.finer_currents(case))
        if abs(lag) > 2:
            # The error of the step can move the best overlap by a step or so.
            shifts = [Match(shift=(lag + part) * step) for part in np.linspace(-2, 2, 17).tolist()]
            closest = min(shifts, key=lambda match: self._misfit(case, self._scaled(case, match, divisions[:2])))
            for match in dict.fromkeys([Match(shift=round(closest.shift / step) * step), closest]):
                yield match
                yield from self._scalings(case, match)

    def _scalings(self, case: Case, match: Match) -> Iterator[Match]:
        divisions = divisions_of(case)
        rough = self._scaled(case, match, divisions[:2])
        gap = self.gap(case, rough)
        if gap.doubt:  # The finest steps were needed, and they give a better factor too.
            yield self._scaled(case, match, divisions[-2:])
        yield rough

    def _limit(self, case: Case, match: Match, divisions: tuple[int, ...]) -> Array:
        coarse, fine = (self.aligned(case, match, division) for division in divisions)
        return extrapolated(coarse, fine, divisions[1] // divisions[0])

    def _misfit(self, case: Case, match: Match) -> float:
        first, second = self._limit(case, match, divisions_of(case)[:2])
        return float(np.abs(second - first).sum())

    def _scaled(self, case: Case, match: Match, divisions: tuple[int, ...]) -> Match:
        first, second = self._limit(case, match, divisions)
        factor = first @ second / (first @ first or 1)
        # Once more without the samples at a jump that comes a step late, which would bias it.
        error = np.abs(second - factor * first)
        keep = error <= np.partition(error, -5)[-5]
        return match._replace(factor=float(first[keep] @ second[keep] / (first[keep] @ first[keep] or 1)))

    def step_errors(self, case: Case) -> list[float]:
        """How far each side's current moves when the step is divided, as a share of its peak."""
        coarse, fine = self.currents(case, 1), self.finer_currents(case)[:, :: finer_division(case)]
        changes = (coarse - fine) / (np.abs(fine).max(axis=1, keepdims=True) + 1e-300)
        lasts = max(map(size, changes)) > ROUNDING
        return [size(change) if lasts else float(np.abs(change).max()) for change in changes]
