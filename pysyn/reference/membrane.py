"""One cell with its receptor, calcium and enzymes, integrated from each discontinuity to the next."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..models import NMDA, Cell
from .calcium import Enzymes, calcium_current
from .common import Array, integrate
from .receptors import Dynamics

_ENZYME_SAMPLING = 0.01  # ms; how finely a weight's path is followed for contact with its bounds.


class Compartment:
    """The state is V, calcium, the receptor's variables, then the enzymes'."""

    def __init__(
        self, receptor: Dynamics, cell: Cell, clamp: float | None, nmda: NMDA | None, enzymes: Enzymes | None = None
    ) -> None:
        self.receptor, self.cell, self.clamp, self.nmda, self.enzymes = receptor, cell, clamp, nmda, enzymes
        self.own = slice(2, 2 + len(receptor.start))
        v = cell.e_leak if clamp is None else clamp
        self.start = np.concatenate([[v, 1.0], receptor.start, enzymes.start if enzymes else []])

    def observe(self, t: Any, anchor: Any, y: Array) -> dict[str, Any]:
        # Calcium is held relative to rest, which keeps one absolute tolerance fit for every variable.
        seen = {"v": y[0], "ca": y[1] * self.cell.calcium.rest, **self.receptor.observe(t, anchor, y[self.own], y[0])}
        seen["i_ca"] = calcium_current(self.nmda, seen["g_nmda"], y[0], seen["ca"]) if self.nmda else 0 * y[0]
        return seen

    def slope(self, t: float, y: Array, anchor: float) -> Array:
        cell, pool = self.cell, self.cell.calcium
        slopes = np.zeros(len(y))
        slopes[1] = (1 - y[1]) / pool.tau
        slopes[self.own] = self.receptor.slope(t, anchor, y[self.own], y[0])
        if self.clamp is None or self.nmda:
            seen = self.observe(t, anchor, y)
            slopes[1] -= pool.per_charge * seen["i_ca"] / pool.rest
            if self.clamp is None:
                slopes[0] = (cell.i_e - seen["i"] - cell.g_leak * (y[0] - cell.e_leak)) / cell.c_m
        if self.enzymes:
            slopes[self.own.stop :] = self.enzymes.slope(t, anchor, y[self.own.stop :], y[1] * pool.rest)
        return slopes

    def run(self, t: Array, post: Array, until: float, reached: Callable[[float], None]) -> dict[str, Any]:
        """The traces at `t`. `reached` is called at each discontinuity and at t[-1], up to `until`."""
        states = np.tile(self.start, (len(t), 1))
        if self.clamp is not None and not (self.nmda or self.enzymes or len(self.receptor.start)):
            return self.observe(t, t, states.T)
        edges = np.unique(
            np.concatenate([[0, t[-1], until], post, self.receptor.jumps, getattr(self.enzymes, "jumps", [])])
        )
        y = self.start.copy()
        for start, end in itertools.pairwise([*edges[edges <= until], until]):  # The last stretch is empty.
            y[1] += _count(post, start) * self.cell.calcium.per_spike / self.cell.calcium.rest
            reached(start)
            inside = slice(np.searchsorted(t, start), np.searchsorted(t, end, side="right"))
            times = np.union1d([start, end], t[inside])
            if self.enzymes:
                times = np.union1d(times, np.arange(start, end - _ENZYME_SAMPLING / 2, _ENZYME_SAMPLING))
            path = integrate(lambda now, y, anchor=(start + end) / 2: self.slope(now, y, anchor), y, times)  # type: ignore[misc]
            if self.enzymes:
                self.enzymes.follow(path)
            states[inside], y = path[np.searchsorted(times, t[inside])], path[-1]
        return self.observe(t, t, states.T)


def _count(times: Array, time: float) -> int:
    return int(np.searchsorted(times, time, side="right") - np.searchsorted(times, time))
