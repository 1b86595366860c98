"""Least squares for a mean trace: a baseline, plus one shape at one latency after every stimulus."""

import numpy as np
from scipy import ndimage

from ..reference import waveform
from ..reference.common import Array
from .shapes import Shape
from .solver import Problem, Range, Solution, Values

_ALPHA = Shape("Alpha")


class Responses:
    """The baseline and the amplitudes enter linearly, so they are solved for at each step of the search."""

    def __init__(self, t: Array, trace: Array, stimuli: Array, earliest: float, quiet_until: float) -> None:
        # A baseline fitted to the whole trace would soak up any slow tail that the shape lacks.
        quiet = t < quiet_until
        self.quiet = quiet / quiet.sum() if quiet.sum() >= 10 else np.full(len(t), 1 / len(t))
        self.t, self.stimuli = t, stimuli
        self.size = float(np.ptp(trace))
        self.trace = (trace - np.median(trace)) / self.size
        self.dt = float(np.median(np.diff(t)))
        self.latest = float(np.diff(np.append(stimuli, t[-1])).min())
        self.latency = Range("ms", earliest, self.latest, (earliest, self.latest), loose=(self.latest - earliest) / 2)

    def columns(self, shape: Shape, values: Values) -> Array:
        """Samples x (the responses, each with peak 1, then the baseline)."""
        since = self.t[:, None] - self.stimuli - values["latency"]
        # An onset that falls on a sample must not miss it by rounding.
        since[np.abs(since) < 1e-9] = 0
        return np.column_stack([waveform(shape.receptor(values), since), np.ones(len(self.t))])

    def coefficients(self, columns: Array, traces: Array) -> Array:
        """Amplitudes by least squares, and the baseline that leaves no mean residual in the quiet samples."""
        probes = np.vstack([columns[:, :-1].T, self.quiet])
        # The slight ridge covers a response that falls outside the samples.
        return np.linalg.solve(probes @ columns + 1e-12 * np.eye(len(probes)), probes @ traces)

    def problem(self, shape: Shape, *, latency: float | None = None, sign: float | None = None) -> Problem:
        """With `sign`, the first amplitude is a parameter like the others, so that it gets an interval."""
        ranges = shape.ranges(self.dt, self.t[-1] - self.t[0])
        if latency is None:
            ranges["latency"] = self.latency
        if sign:
            ranges["amplitude"] = Range("pA", 1e-6, 1e3)

        def residual(values: Values) -> Array:
            columns, trace = self.columns(shape, {"latency": latency or 0.0} | values), self.trace
            if sign:
                columns, trace = columns[:, 1:], trace - sign * values["amplitude"] * columns[:, 0]
            return np.append(trace - columns @ self.coefficients(columns, trace), 10 * np.array(shape.disorder(values)))

        return Problem(ranges, residual)

    def locate(self) -> Values:
        """The best alpha function. Each scale of smoothing proposes a peak, so no single guess must be right."""
        lags = np.arange(self.latency.low, self.latest, self.dt)
        folded = np.sum([np.interp(stimulus + lags, self.t, self.trace) for stimulus in self.stimuli], axis=0)
        guesses = []
        for tau in np.geomspace(self.dt, max(self.latest / 3, 2 * self.dt), 9):
            smooth = ndimage.uniform_filter1d(folded, max(1, round(tau / self.dt)))
            for peak in lags[[smooth.argmin(), smooth.argmax()]]:
                guesses += [{"tau": tau, "latency": peak - k * tau} for k in (0.6, 1.2)]
        problem = self.problem(_ALPHA)
        best = sorted(guesses, key=problem.cost)[:2]
        return min(map(problem.solve, best), key=lambda solution: solution.cost).values

    def solve(self, shape: Shape, located: Values) -> list[Solution]:
        """The minima reached from several starts, the best first."""
        if shape.name == "Exp":
            return [self._solve_jump(shape, located)]
        starts = [located] if shape == _ALPHA else [located | start for start in shape.starts(located["tau"])]
        return sorted(map(self.problem(shape).solve, starts), key=lambda solution: solution.cost)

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
