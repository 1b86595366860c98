"""Bounded least squares, with profile confidence intervals.

An interval holds the values of one parameter at which the others can be refitted to nearly the best cost.
Unlike a standard error it follows curved valleys, so it shows when the data set no limit on one side.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.optimize import least_squares

from ..reference.common import Array
from .inputs import Mask
from .results import CONFIDENCE, Estimate

Values = dict[str, float]
Allowance = Callable[[Array], float]
"""The rise in cost that noise explains, along a unit vector in the space of residuals."""


class SearchRange(NamedTuple):
    """Where to search for a parameter."""

    unit: str
    low: float
    high: float
    limits: tuple[float, float] = (0.0, math.inf)
    """What an interval reports when it reaches an end of the search."""
    loose: float | None = None
    """Search on a linear scale, and call a wider interval undetermined. Else logarithmic, and a factor of 10."""

    def to_search(self, value: float) -> float:
        """The value on the scale, linear or logarithmic, that the search works on."""
        value = min(max(value, self.low), self.high)
        return value if self.loose else math.log(value)

    def from_search(self, x: float) -> float:
        return min(max(float(x) if self.loose else math.exp(x), self.low), self.high)

    def estimate(self, value: float, low: float, high: float) -> Estimate:
        determined = high - low <= self.loose if self.loose else high <= 10 * low
        return Estimate(value, low, high, self.unit, bool(determined))


SHARE = SearchRange("", 0.0, 1.0, (0.0, 1.0), loose=0.5)


class Solution(NamedTuple):
    cost: float
    """The sum of squared residuals."""
    values: Values


def allowance(variance: float, degrees_of_freedom: float) -> float:
    if degrees_of_freedom <= 0:
        return math.inf
    return float(variance * stats.t.ppf((1 + CONFIDENCE) / 2, degrees_of_freedom) ** 2)


class Problem:
    def __init__(self, ranges: Mapping[str, SearchRange], residual: Callable[[Values], Array]) -> None:
        self.ranges, self.residual = dict(ranges), residual
        self._low = np.array([span.to_search(span.low) for span in ranges.values()])
        self._high = np.array([span.to_search(span.high) for span in ranges.values()])

    def cost(self, values: Values) -> float:
        return self._cost(self._to_search(values))

    def solve(self, start: Values) -> Solution:
        cost, x = self._descend(self._to_search(start), np.ones(len(self.ranges), dtype=bool), 1e-8)
        return Solution(cost, self._from_search(x))

    def estimates(self, solutions: Sequence[Solution], allowed: Allowance) -> dict[str, Estimate]:
        """The best solution's values, with intervals that span every solution which noise cannot tell from it."""
        best = min(solutions, key=lambda solution: solution.cost)
        jacobian = self._jacobian(self._to_search(best.values))
        curvature = jacobian.T @ jacobian
        spread = np.linalg.inv(curvature + np.eye(len(curvature)) * (1e-12 * np.trace(curvature) + 1e-30))
        estimates = {}
        for j, (name, span) in enumerate(self.ranges.items()):
            direction = jacobian @ spread[j]
            # A parameter without any effect has no direction of its own.
            direction = direction if direction.any() else np.ones(len(direction))
            # The floor stands in for rounding, so that data without noise do not seem to determine everything.
            rise = max(allowed(direction / np.linalg.norm(direction)), 1e-13)
            rivals = sorted((s for s in solutions if s.cost <= best.cost + rise), key=lambda s: s.values[name])
            ends = []
            for side, rival, limit in ((-1, rivals[0], span.limits[0]), (1, rivals[-1], span.limits[1])):
                end = self._walk(rival, j, side, spread[j], best.cost, rise)
                ends.append(limit if end is None else span.from_search(end))
            estimates[name] = span.estimate(best.values[name], *ends)
        return estimates

    def _walk(self, start: Solution, j: int, side: int, spread: Array, best: float, rise: float) -> float | None:
        """How far parameter j moves to one side before the cost has risen by `rise`; None if to its bound."""
        origin = inside = self._to_search(start.values)
        room = abs((self._high if side > 0 else self._low)[j] - origin[j])
        step = math.sqrt(rise * abs(spread[j]))
        if math.isinf(rise):
            return None
        if step < 1e-6:  # Data without noise.
            return float(origin[j] + side * step)
        slope, free = spread / spread[j], np.arange(len(origin)) != j

        def height(cost: float) -> float:
            """Linear in the step where the cost is a parabola, and 1 at the end of the interval."""
            return math.sqrt(max(cost - best, 0) / rise)

        near, far = (0.0, height(start.cost)), None
        step = min(step, room, list(self.ranges.values())[j].loose or 1.0)
        for attempt in range(24):
            guesses = [np.clip(inside + s * side * (step - near[0]), self._low, self._high) for s in (slope, ~free)]
            cost, x = min(((self._cost(guess), guess) for guess in guesses), key=lambda pair: pair[0])
            if attempt or abs(height(cost) - 1) > 0.02 or step**2 < 0.99 * rise * spread[j]:
                cost, x = self._descend(x, free, min(1e-3, 1e-3 * rise / max(cost, rise)))
            level = height(cost)
            if level < 1 and step >= room:
                return None
            if abs(level - 1) <= 0.02:
                return float(origin[j] + side * step / level)
            if level < 1:
                slope = (x - inside) / (side * (step - near[0]))
                near, inside = (step, level), x
            else:
                far = (step, level)
            if far is None:
                step = min(room, step * min(3.0, 1.01 / max(level, 1e-9)))
            elif far[0] - near[0] < 0.01 * far[0]:
                break
            else:
                step = near[0] + (far[0] - near[0]) * min(max((1 - near[1]) / (far[1] - near[1]), 0.15), 0.85)
        return None if far is None else float(origin[j] + side * far[0])

    def _descend(self, start: Array, free: Mask, tolerance: float) -> tuple[float, Array]:
        def whole(part: Array) -> Array:
            x = start.copy()
            x[free] = part
            return x

        if not free.any():
            return self._cost(start), start
        minimum = least_squares(
            lambda part: self.residual(self._from_search(whole(part))), start[free],
            bounds=(self._low[free], self._high[free]), ftol=max(tolerance, 1e-12), gtol=1e-12, max_nfev=100,
        )  # fmt: skip
        return 2 * float(minimum.cost), whole(minimum.x)

    def _jacobian(self, x: Array) -> Array:
        here = self.residual(self._from_search(x))
        steps = np.where(x + 1e-6 > self._high, -1e-6, 1e-6)
        return np.transpose([self.residual(self._from_search(x + move)) - here for move in np.diag(steps)]) / steps

    def _cost(self, x: Array) -> float:
        return float(np.square(self.residual(self._from_search(x))).sum())

    def _to_search(self, values: Values) -> Array:
        return np.array([span.to_search(values[name]) for name, span in self.ranges.items()])

    def _from_search(self, x: Array) -> Values:
        return {name: span.from_search(value) for (name, span), value in zip(self.ranges.items(), x, strict=True)}
