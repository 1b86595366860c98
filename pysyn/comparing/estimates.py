"""Means over trials with their standard errors, and whether two of them differ by more than chance."""

from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..running.result import Array

FALSE_ALARM = 1e-5
"""Of each test, if its estimates are normal."""


class Mean(NamedTuple):
    value: Array
    error: Array


def mean(values: Array) -> Mean:
    return Mean(values.mean(axis=0), values.std(axis=0) / np.sqrt(len(values)))


def mean_share(values: Array, totals: Array) -> Mean:
    """The ratio of the means. What the two have in common within a trial cancels."""
    total = totals.mean() or 1
    ratio = values.mean(axis=0) / total
    return Mean(ratio, mean(values - np.multiply.outer(totals, ratio)).error / abs(total))


def quotient(first: Mean, second: Mean) -> Mean:
    """The second over the first, which are independent."""
    divisor = first.value or 1
    ratio = second.value / divisor
    return Mean(ratio, np.hypot(second.error, ratio * first.error) / abs(divisor))


def scatter(charges: Array) -> Mean:
    """The squared coefficient of variation, averaged over the columns."""
    means = charges.mean(axis=0)
    deviations = (charges - means) / np.where(means == 0, 1, means)
    squares = (deviations**2).mean(axis=0)
    return Mean(squares.mean(), mean((deviations**2 - 2 * squares * deviations).mean(axis=1)).error)


def errors_by_chance(tests: int = 1) -> float:
    """How many standard errors chance may reach in one of so many tests."""
    return -NormalDist().inv_cdf(FALSE_ALARM / 2 / tests)


def excess(pair: Iterable[Mean], allowed: float = 0.0) -> Array:
    """By how much each difference is more than chance explains, and than `allowed` times the larger value."""
    first, second = pair
    larger = np.maximum(np.abs(first.value), np.abs(second.value))
    chance = errors_by_chance(np.size(larger)) * np.hypot(first.error, second.error)
    explained = np.maximum(chance, allowed * larger) + 1e-9 * larger.max()
    return np.maximum(np.abs(first.value - second.value) - explained, 0)


def differ(pair: Iterable[Mean], allowed: float) -> bool:
    return bool(excess(pair, allowed).any())
