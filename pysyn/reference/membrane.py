"""One cell with its receptor, calcium and rule, integrated from each discontinuity to the next."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..models import Cell
from .cell_rules import CellRule
from .common import Array, integrate
from .receptors import Dynamics

_RULE_SAMPLING = 0.005  # ms; how finely a rule in the cell follows its state.


class Compartment:
    """The state is V, calcium, the receptor's variables, then the rule's."""

    def __init__(self, receptor: Dynamics, cell: Cell, clamp: float | None, rule: CellRule | None) -> None:
        self.receptor, self.cell, self.clamp, self.rule = receptor, cell, clamp, rule
        self.receptor_rows = slice(2, 2 + len(receptor.start))
        self.passes_calcium = receptor.model.calcium_share is not None
        self.v0 = cell.e_leak if clamp is None else clamp
        # V and calcium are held relative to their starts, so that one tolerance fits every variable.
        self.start = np.concatenate([[0.0, 1.0], receptor.start, rule.start if rule else []])

    def observe(self, t: Any, anchor: Any, y: Array) -> dict[str, Any]:
        v, ca = self.v0 + y[0], y[1] * self.cell.calcium.rest
        return {"v": v, "ca": ca, **self.receptor.observe(t, anchor, y[self.receptor_rows], v, ca)}

    def slope(self, t: float, y: Array, anchor: float) -> Array:
        cell, pool, v = self.cell, self.cell.calcium, self.v0 + y[0]
        slopes = np.zeros(len(y))
        slopes[1] = (1 - y[1]) / pool.tau
        slopes[self.receptor_rows] = self.receptor.slope(t, anchor, y[self.receptor_rows], v)
        if self.clamp is None or self.passes_calcium:
            observed = self.observe(t, anchor, y)
            slopes[1] -= pool.per_charge * observed["i_ca"] / pool.rest
            if self.clamp is None:
                slopes[0] = (cell.i_e - observed["i"] - cell.g_leak * y[0]) / cell.c_m
        if self.rule:
            slopes[self.receptor_rows.stop :] = self.rule.slope(
                t, anchor, y[self.receptor_rows.stop :], v, y[1] * pool.rest
            )
        return slopes

    def run(self, t: Array, post: Array, until: float, reached: Callable[[float], float]) -> dict[str, Any]:
        """The traces at `t`. `reached` delivers what is due by a time, and returns the jump of the voltage.

        It is called at each discontinuity and at t[-1], up to `until`.
        """
        states = np.tile(self.start, (len(t), 1))
        if self.clamp is not None and len(self.start) == 2 and not self.passes_calcium:
            reached(until)
            return self.observe(t, t, states.T)
        edges = np.unique(
            np.concatenate([[0, t[-1], until], post, self.receptor.jumps, self.rule.jumps if self.rule else []])
        )
        y = self.start.copy()
        for start, end in itertools.pairwise([*edges[edges <= until], until]):  # The last stretch is empty.
            jump = reached(start)
            if self.clamp is None:
                y[0] += jump
            y[1] += _count(post, start) * self.cell.calcium.per_spike / self.cell.calcium.rest
            inside = slice(np.searchsorted(t, start), np.searchsorted(t, end, side="right"))
            times = np.union1d([start, end], t[inside])
            if self.rule:
                times = np.union1d(times, np.arange(start, end - _RULE_SAMPLING / 2, _RULE_SAMPLING))
            path = integrate(functools.partial(self.slope, anchor=(start + end) / 2), y, times)
            if self.rule:
                self.rule.follow(times, path[:, self.receptor_rows.stop :], self.v0 + path[:, 0])
            states[inside], y = path[np.searchsorted(times, t[inside])], path[-1]
        return self.observe(t, t, states.T)


def _count(times: Array, time: float) -> int:
    return int(np.searchsorted(times, time, side="right") - np.searchsorted(times, time))
