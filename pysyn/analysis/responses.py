"""Least squares for a mean trace: a baseline, plus one shape at one latency after every stimulus."""

import functools
from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from ..reference import waveform
from ..reference.common import Array
from . import interference
from .inputs import Mask
from .shapes import Shape
from .solver import Problem, SearchRange, Solution, Values

_ALPHA = Shape("Alpha")


@functools.lru_cache(4)
def _bessel(lowpass: float, step: float) -> Array:
    """The impulse response of a four-pole Bessel filter that is 3 dB down at `lowpass` kHz."""
    system = signal.bessel(4, 2 * np.pi * lowpass, analog=True, norm="mag")
    response = signal.impulse(system, T=np.arange(0, 2 / lowpass, step))[1]
    return response / response.sum()


class Responses:
    """The baseline, amplitudes and `terms` of interference enter linearly, so each step solves for them."""

    def __init__(
        self,
        t: Array,
        trace: Array,
        stimuli: Array,
        earliest: float,
        baseline: Mask,
        terms: Sequence[str] = (),
        lowpass: float | None = None,
    ) -> None:
        # A baseline fitted to the whole trace would soak up any slow tail that the shape lacks.
        self.has_baseline = bool(baseline.sum() >= 10)
        self.quiet = baseline / baseline.sum() if self.has_baseline else np.full(len(t), 1 / len(t))
        self.t, self.stimuli, self.terms, self.lowpass = t, stimuli, terms, lowpass
        self.size = float(np.ptp(trace))
        self.trace = (trace - np.median(trace)) / self.size
        self.dt = float(np.median(np.diff(t)))
        self.latest = float(np.diff(np.append(stimuli, t[-1])).min())
        self.latency = SearchRange(
            "ms", earliest, self.latest, (earliest, self.latest), loose=(self.latest - earliest) / 2
        )
        self._background = self._background_at(t)

    def _background_at(self, t: Array) -> Array:
        return np.column_stack([interference.columns(self.terms, t, (self.t[0], self.t[-1])), np.ones(len(t))])

    def columns(self, shape: Shape, values: Values, t: Array | None = None) -> Array:
        """Samples x (the responses, each with peak 1 before the filter, then the interference, then a constant)."""
        since = (self.t if t is None else t)[:, None] - self.stimuli - values["latency"]
        # An onset that falls on a sample must not miss it by rounding.
        since[np.abs(since) < 1e-9] = 0
        receptor = shape.receptor(values)
        if self.lowpass is None:
            responses = waveform(receptor, since)
        else:
            step = 0.04 / self.lowpass
            lags = np.arange(0, max(since[-1, 0], 0) + 2 * step, step)
            clean = waveform(receptor, lags)
            clean[0] /= 2  # The trapezoid rule, for a waveform that jumps.
            responses = np.interp(since, lags, np.convolve(clean, _bessel(self.lowpass, step))[: len(lags)], left=0)
        return np.column_stack([responses, self._background if t is None else self._background_at(t)])

    def _equations(self, columns: Array) -> tuple[Array, Array]:
        probes = np.vstack([columns[:, :-1].T, self.quiet])
        # The slight ridge covers a response that falls outside the samples.
        return probes @ columns + 1e-12 * np.eye(len(probes)), probes

    def coefficients(self, columns: Array, traces: Array) -> Array:
        """Amplitudes by least squares, and the constant that leaves no mean residual in the baseline."""
        matrix, probes = self._equations(columns)
        return np.linalg.solve(matrix, probes @ traces)

    def influence(self, columns: Array, direction: Array) -> Array:
        """How each sample moves the residual along `direction`, both itself and through the coefficients."""
        matrix, probes = self._equations(columns)
        return direction - probes.T @ np.linalg.solve(matrix.T, columns.T @ direction)

    def interference(self, shape: Shape, values: Values, is_cut_short: bool) -> list[str]:
        """The hum and drift that no fit near these values can explain."""
        if not self.has_baseline:
            return []
        columns = self.columns(shape, values)
        sizes = self.coefficients(columns, self.trace)
        # A jump's onset has no slope to follow.
        names = [name for name in values if name != "latency" or shape.name != "Exp"]
        slopes = [(self.columns(shape, values | {name: values[name] * (1 - 1e-6)}) - columns) @ sizes for name in names]
        freedoms = np.column_stack([columns, *(slope for slope in slopes if slope.any())])
        residual = self.trace - columns @ sizes
        return interference.evident(self.t, residual, freedoms, self.quiet > 0, is_cut_short)

    def problem(self, shape: Shape, *, latency: float | None = None, sign: float | None = None) -> Problem:
        """With `sign`, the first amplitude is a parameter like the others, so that it gets an interval."""
        ranges = shape.ranges(self.dt, self.t[-1] - self.t[0])
        if latency is None:
            ranges["latency"] = self.latency
        if sign:
            ranges["amplitude"] = SearchRange("pA", 1e-6, 1e3)

        def residual(values: Values) -> Array:
            columns, trace = self.columns(shape, {"latency": latency or 0.0} | values), self.trace
            if sign:
                columns, trace = columns[:, 1:], trace - sign * values["amplitude"] * columns[:, 0]
            return np.append(trace - columns @ self.coefficients(columns, trace), 10 * np.array(shape.disorder(values)))

        return Problem(ranges, residual)

    def locate(self) -> Values:
        """The best alpha function. Each scale of smoothing proposes a peak, so no single guess must be right."""
        lags = np.arange(self.latency.low, self.latest, self.dt)
        level = self.trace - self._background @ np.linalg.lstsq(self._background, self.trace)[0]
        folded = np.sum([np.interp(stimulus + lags, self.t, level) for stimulus in self.stimuli], axis=0)
        guesses = []
        for tau in np.geomspace(self.dt, max(self.latest / 3, 2 * self.dt), 9):
            smooth = ndimage.uniform_filter1d(folded, max(1, round(tau / self.dt)))
            for peak in lags[[smooth.argmin(), smooth.argmax()]]:
                guesses += [{"tau": tau, "latency": peak - k * tau} for k in (0.6, 1.2)]
        problem = self.problem(_ALPHA)
        best = sorted(guesses, key=problem.cost)[:2]
        return min(map(problem.solve, best), key=lambda solution: solution.cost).values

    def solve(self, shape: Shape, located: Values, starts: int | None = None) -> list[Solution]:
        """The minima reached from several `starts`, the best first."""
        if shape.name == "Exp":
            return [self._solve_jump(shape, located)]
        guesses = [located] if shape == _ALPHA else [located | start for start in shape.starts(located["tau"])]
        return sorted(map(self.problem(shape).solve, guesses[:starts]), key=lambda solution: solution.cost)

    def _solve_jump(self, shape: Shape, located: Values) -> Solution:
        """A jump has no slope to follow, so its onset is tried sample by sample."""
        lags = self.t - self.stimuli[0]
        lags = lags[(lags >= self.latency.low) & (lags <= self.latest)]
        values = located | shape.starts(located["tau"])[0]
        reach = 2 * located["tau"] + 3 * self.dt
        for _ in range(4):
            near = np.sort(lags[np.argsort(np.abs(lags - values["latency"]))[: round(2 * reach / self.dt)]])
            stride = 1 + len(near) // 40
            latency = min(near[::stride].tolist(), key=lambda lag: self.problem(shape, latency=lag).cost(values))
            cost, fitted = self.problem(shape, latency=latency).solve(values)
            values, reach = fitted | {"latency": latency}, (2 * stride + 2) * self.dt
        return Solution(cost, values)
