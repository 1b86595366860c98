"""What is left of a difference between two currents as the time step goes to 0.

The error of most methods is in proportion to the step. So two steps give, for each sample, the value at a step of 0
(Richardson 1911). A pulse whose end falls on the grid erratically does not follow that rule, and neither does a rise
that takes only a few steps. For those the step is divided further, until the estimate either vanishes or stays put.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ..running.result import Array

ROUNDING = 1e-6
"""As a share of the peak. NEURON keeps only six digits of some constants."""
_MOST_DOUBT = 5e-3
"""No more than this share of the peak is ever put down to what the finest step leaves open."""
_NEARBY = 0.5  # ms
_MOST_SAMPLES = 4_000_000


class Gap(NamedTuple):
    """How far apart two currents are, in shares of the peak."""

    kind: str
    """ "rounding", "small" (within the tolerance), "step" or "real"."""
    coarse: float
    fine: float | None
    """The largest difference at the first two steps."""
    limit: Array
    """The size of the difference as the step goes to 0, for each sample of the coarsest step."""
    doubt: float = 0.0
    """How far that estimate may be off."""

    @property
    def closes(self) -> bool:
        return self.kind != "real"

    @property
    def left(self) -> float:
        return float(self.limit.max())


def lasting(values: Array) -> Array:
    """Each size that holds for three samples. A jump that comes a step late is large at any step, but does not last."""
    return minimum_filter1d(np.abs(values), 3, mode="constant")


def size(values: Array) -> float:
    return float(lasting(values).max(initial=0))


def divisions_for(steps: float) -> tuple[int, ...]:
    """Into how many parts the step of a run may be divided, in turn."""
    choices = (1, 10, 20, 100), (1, 10, 40), (1, 10), (1, 4)
    return next((divisions for divisions in choices if divisions[-1] * steps <= _MOST_SAMPLES), (1, 2))


def extrapolated(coarse: Array, fine: Array, ratio: int) -> Array:
    """The values at a step of 0, on the coarser grid. `ratio` is that of the two steps."""
    length = min(coarse.shape[-1], fine[..., ::ratio].shape[-1])
    sampled = fine[..., ::ratio][..., :length]
    return sampled + (sampled - coarse[..., :length]) / (ratio - 1)


def nearby(change: Array, step: float) -> Array:
    """For each sample, the largest lasting change around it."""
    return maximum_filter1d(lasting(change), 2 * max(3, round(_NEARBY / step)) + 1)


def persistent(change: Array, step: float) -> float:
    """The largest change that outlasts a rise. A pulse of the wrong length leaves one, and any spike may have it."""
    return float(minimum_filter1d(np.abs(change), max(3, round(_NEARBY / step)), mode="constant").max())


def judge(
    residual_at: Callable[[int], Array], divisions: Sequence[int], dt: float, tolerance: float, jitter: float = 0.0
) -> Gap:
    """`residual_at` gives the difference with dt divided by one of `divisions`, and is asked only as far as needed.

    `jitter` is an error of the second step that is known from another case. It counts if there is no third.
    """
    coarse, fine = residual_at(1), residual_at(divisions[1])
    sizes = size(coarse), size(fine)
    worst = max(np.abs(coarse).max(), np.abs(fine).max())
    if worst <= ROUNDING:
        return Gap("rounding", *sizes, lasting(coarse))
    if worst <= tolerance and sizes[1] > sizes[0] / 2:
        return Gap("small", *sizes, lasting(coarse))

    # The coarser grid can miss a brief difference, so the largest on the finer one must have shrunk as well.
    floor = tolerance + (2 * jitter if len(divisions) == 2 else 0)
    shrinks = sizes[1] <= floor + (1 / divisions[1] + 0.15) * sizes[0]
    earlier, earlier_division = coarse, 1
    for division, next_division in itertools.pairwise(divisions):
        limit = extrapolated(residual_at(division), residual_at(next_division), next_division // division)
        left = lasting(limit)
        shown = maximum_filter1d(left, division)[::division]
        is_resolved = shrinks or division > 1
        if left.max() <= tolerance and is_resolved:
            return Gap("step", *sizes, shown)
        ratio, step = division // earlier_division, dt / earlier_division
        change = _difference(limit[::ratio], earlier)
        local, overall = np.repeat(nearby(change, step), ratio), persistent(change, step)
        if next_division == divisions[-1]:
            # The last estimate is about ten times better than the one before. The rest of the factor is a margin.
            doubt = np.minimum(np.maximum(local, overall) / 4 + floor - tolerance, _MOST_DOUBT)
            closes = is_resolved and _difference(left, doubt).max() <= tolerance
            return Gap("step" if closes else "real", *sizes, shown, float(doubt.max()))
        if division == 1 and _difference(left, 2 * local + overall / 4).max() > tolerance:
            break  # It is larger than all that the step does there.
        earlier, earlier_division = limit, division
    return Gap("real", *sizes, shown)


def _difference(one: Array, other: Array) -> Array:
    length = min(len(one), len(other))
    return one[:length] - other[:length]
