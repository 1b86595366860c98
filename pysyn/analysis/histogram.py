"""Amplitudes in bins, and the counts that quantal release predicts for those bins."""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..models import InputError
from ..reference.common import Array
from .inputs import numbers

OWNER = "fit_quantal"
BINS = 120
MAX_BINS = 1000
FEWEST_TRIALS = 10


class Histogram:
    """Amplitudes made positive and divided by their mean. The outer bins reach to infinity."""

    def __init__(self, amplitudes: ArrayLike, counts: ArrayLike | None, unit: str = "") -> None:
        values = numbers(OWNER, "amplitudes", amplitudes, unit, 1)
        self.missing = int(np.isnan(values).sum())
        self.is_binned = counts is not None
        if counts is None:
            values = values[~np.isnan(values)]
        weights = np.ones(len(values)) if counts is None else _counts(values, counts)
        self.trials = int(weights.sum())
        if self.trials < FEWEST_TRIALS:
            raise InputError(f"{OWNER}: needs at least {FEWEST_TRIALS} amplitudes, not {self.trials}")
        self.mean = float(values @ weights / self.trials)
        if not np.ptp(values[weights > 0]) or abs(self.mean) < 1e-3 * np.abs(values[weights > 0]).max():
            raise InputError(f"{OWNER}: the amplitudes are all equal, or their mean is next to nothing")
        order = np.argsort(values / self.mean)
        self.values, self.weights = values[order] / self.mean, weights[order]
        self.variance = float((self.values - 1) ** 2 @ self.weights / self.trials)
        self.edges = self._given_edges() if self.is_binned else self._chosen_edges()
        self.counts = np.bincount(np.searchsorted(self.edges, self.values), self.weights, len(self.edges) + 1)
        lowest = self.values[self.weights > 0][0]
        # Without negative amplitudes, failures were scored as 0 and show nothing of the recording's noise.
        self.shows_noise = bool(self.edges[np.searchsorted(self.edges, lowest)] < 0 if self.is_binned else lowest < 0)
        self._grid = np.linspace(0, self.edges[-1] + 4 * (self.edges[-1] - self.edges[-2]), 2 * BINS)
        # A search changes one parameter at a time to find its slopes, so most calls repeat a recent one.
        self._sums = functools.lru_cache(4)(self._sums_matrix)
        self._blur = functools.lru_cache(4)(self._blur_matrix)

    def _given_edges(self) -> Array:
        gaps = np.diff(self.values)
        if len(gaps) >= MAX_BINS or len(gaps) < 3 or not gaps.min():
            raise InputError(f"{OWNER}: a histogram needs 4 to {MAX_BINS} bins with distinct centres")
        width = np.median(gaps)
        # An empty bin at each end stands for everything beyond the table.
        return np.concatenate([self.values[:1] - gaps[0] / 2, self.values[1:] - gaps / 2, self.values[-1:] + width / 2])

    def _chosen_edges(self) -> Array:
        width = (self.values[-1] - min(self.values[0], 0)) / BINS
        # Rounded amplitudes would fill bins of any other width unevenly.
        resolution = np.diff(np.unique(self.values.round(9))).min()
        width = resolution * math.ceil(width / resolution - 1e-6)
        first, last = (round(x / width) for x in (min(self.values[0], 0), self.values[-1]))
        return np.arange(first - 1, last + 1) * width + resolution * (round(width / resolution) // 2 + 0.5)

    def _blur_matrix(self, noise: float) -> Array:
        """The chance that noise leaves a failure, or an amplitude in a cell of the grid, below each edge."""
        centres = np.append(0, (self._grid[1:] + self._grid[:-1]) / 2)
        return special.ndtr((self.edges[:, None] - centres) / noise)

    def _sums_matrix(self, most: int, q: float, cv: float, on_grid: bool) -> Array:
        """The chance that 1, 2, ... quanta sum to less than each edge, or each point of the grid."""
        points = self._grid if on_grid else np.maximum(self.edges, 0)
        return special.gammainc(np.arange(1, most + 1)[:, None] / cv**2, points / (q * cv**2))

    def expected(self, chances: Array, q: float, cv: float, noise: float) -> Array:
        """Counts in each bin, given the chances of 0, 1, 2, ... quanta, each gamma-distributed as in `Quantal`."""
        most = int(np.flatnonzero(chances > 1e-10)[-1])
        below = chances[0] + chances[1 : most + 1] @ self._sums(most, q, cv, noise > 0)
        below = self._blur(noise) @ np.diff(below, prepend=0) if noise else below * (self.edges >= 0)
        return self.trials * np.maximum(np.diff(below, prepend=0, append=1), 1e-12)

    def deviance(self, expected: Array) -> Array:
        """Residuals whose squares sum to twice the negative log-likelihood, less a constant."""
        return np.sign(self.counts - expected) * np.sqrt(2 * np.maximum(special.kl_div(self.counts, expected), 0))


def _counts(centres: Array, counts: ArrayLike) -> Array:
    weights = numbers(OWNER, "counts", counts, "", 1)
    if weights.shape != centres.shape or np.isnan(centres).any() or not ((weights >= 0) & (weights % 1 == 0)).all():
        raise InputError(f"{OWNER}: each bin needs a centre, and a count that is a whole number of 0 or more")
    return weights
