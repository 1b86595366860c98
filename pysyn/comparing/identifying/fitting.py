"""Least squares on data without noise, with the result in as few digits as the data allow.

A model's author wrote 0.3, and a port that says 0.29999997 would be harder to check against the file.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ...analysis.solver import Problem, SearchRange, Values
from ...models import InputError
from ...running.result import Array

Residual = Callable[[Values], Array]
"""The error at each sample, as a share of the peak."""

TIME = SearchRange("ms", 1e-3, 1e5)
SIZE = SearchRange("", 1e-12, 1e12)
_GAIN = 1e4
"""The solver stops at a fixed slope, which is meant for noisy data."""
_NO_ERROR = 3e-8


def misfit(errors: Array) -> float:
    return float(np.abs(errors).max())


def fit(ranges: Mapping[str, SearchRange], residual: Residual, start: Values) -> Values:
    """`start` may hold values that have no range. They are kept."""
    failure = np.ones_like(residual(start))

    def errors(free: Values) -> Array:
        try:
            return _GAIN * residual(start | free)
        except InputError:  # The search has left what the model allows.
            return _GAIN * failure

    return start | Problem(ranges, errors).solve(start).values


def fit_and_round(ranges: Mapping[str, SearchRange], residual: Residual, start: Values) -> Values:
    """Each value is rounded if the others, fitted again, can make up for it."""
    values, free = fit(ranges, residual, start), dict(ranges)
    allowed = max(2 * _rms(residual(values)), _NO_ERROR)
    if allowed > 2e-3:  # It is not this model, and so its digits mean little.
        return _refitted({}, residual, _all_to_digits(values, 4), math.inf) or values
    for digits in range(8):
        for name in list(free):
            rounded, span = to_digits(values[name], digits), free[name]
            is_near = abs(rounded - values[name]) < 3e-3 * (span.loose or values[name])
            if not is_near or not span.low <= rounded <= span.high:
                continue
            others = {other: free[other] for other in free if other != name}
            trial = _refitted(others, residual, values | {name: rounded}, allowed)
            if trial:
                values, free = trial, others
    return _refitted({}, residual, _all_to_digits(values, 8), math.inf) or values


def _all_to_digits(values: Values, digits: int) -> Values:
    return {name: to_digits(value, digits) for name, value in values.items()}


def _refitted(ranges: Mapping[str, SearchRange], residual: Residual, values: Values, allowed: float) -> Values | None:
    """None if the model refuses the values, or their error stays above what is allowed."""
    try:
        if _rms(residual(values)) > allowed:
            values = fit(ranges, residual, values)
        return values if _rms(residual(values)) <= allowed else None
    except InputError:
        return None


def _rms(errors: Array) -> float:
    return math.sqrt(np.mean(errors**2))


def to_digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}") if digits else 0.0


def roundest(value: float, within: float) -> float:
    """The number with the fewest digits that is so near to `value`."""
    return next(number for digits in range(18) if abs((number := to_digits(value, digits)) - value) <= within)
