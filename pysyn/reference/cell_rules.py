"""Rules that read the cell's calcium or voltage, and so are integrated along with it."""

from typing import Any

import numpy as np

from ..models import CalciumEnzymes, Pulse, VoltageSTDP
from .common import Array
from .transmitters import Concentration, concentration


class CellRule:
    """`start` is the state of its ODEs at time 0. The weights follow that state from outside, to respect the bounds."""

    start: Array
    jumps: Array = np.empty(0)

    def __init__(self, rule: Any, trains: list[Array], weight: float, v: float, ca: float) -> None:
        self.rule, self.count = rule, len(trains)
        self.weights = np.full(self.count, weight)

    def slope(self, t: float, anchor: float, y: Array, v: float, ca: float) -> Any:
        raise NotImplementedError

    def follow(self, t: Array, path: Array, v: Array) -> None:
        """Move the weights along closely spaced states."""
        raise NotImplementedError

    def spike(self, connection: int, t: float) -> None: ...

    def change(self, connection: Any, amount: Any) -> None:
        self.weights[connection] = np.clip(self.weights[connection] + amount, self.rule.w_min, self.rule.w_max)


class _Enzymes(CellRule):
    """The state is K, M, then H and the unbounded weight change of each connection."""

    def __init__(self, rule: CalciumEnzymes, trains: list[Array], weight: float, v: float, ca: float) -> None:
        super().__init__(rule, trains, weight, v, ca)
        self.transmitters: list[Concentration] = [
            concentration(Pulse(1, 1), train, np.ones_like(train)) for train in trains
        ]
        self.jumps = np.concatenate([transmitter.jumps for transmitter in self.transmitters])
        self.start = np.append([1 / (1 + 1 / (3e9 * ca**4)), 1 / (1 + 0.1 / (200 * ca))], np.zeros(2 * self.count))

    def slope(self, t: float, anchor: float, y: Array, v: float, ca: float) -> Array:
        kinase, m, h = y[0], y[1], y[2 : 2 + self.count]
        transmitter = np.array([pulses.at(t, anchor) for pulses in self.transmitters])
        shared = [3e9 * ca**4 * (1 - kinase) - kinase, 200 * ca * (1 - m) - 0.1 * m]
        growth = self.rule.gain_plus * kinase - self.rule.gain_minus * m * h
        return np.concatenate([shared, transmitter * (1 - h) - 0.4 * h, growth])

    def follow(self, t: Array, path: Array, v: Array) -> None:
        for k, change in enumerate(path[:, -self.count :].T):
            turns = np.flatnonzero(np.diff(np.sign(np.diff(change)))) + 1
            for monotone in np.diff(change[[0, *turns, -1]]):
                self.change(k, monotone)


class _Voltage(CellRule):
    """The state is the two filtered voltages as they are now; the rule reads them from their history."""

    def __init__(self, rule: VoltageSTDP, trains: list[Array], weight: float, v: float, ca: float) -> None:
        super().__init__(rule, trains, weight, v, ca)
        self.start, self.r = np.array([v, v]), np.zeros(self.count)
        self.history = np.array([[0.0, v, v]])

    def slope(self, t: float, anchor: float, y: Array, v: float, ca: float) -> Any:
        return (v - y[0]) / self.rule.tau_minus, (v - y[1]) / self.rule.tau_plus

    def _excess(self, column: int, t: Any) -> Any:
        late = np.interp(t - self.rule.u_delay, self.history[:, 0], self.history[:, column])
        return np.maximum(late - self.rule.theta_minus, 0)

    def follow(self, t: Array, path: Array, v: Array) -> None:
        rule = self.rule
        needed = max(0, int(np.searchsorted(self.history[:, 0], t[0] - rule.u_delay)) - 1)
        self.history = np.vstack([self.history[needed:], np.column_stack([t, path])[1:]])
        kept = np.exp((t[0] - t) / rule.tau_r)
        drive = kept * np.maximum(v - rule.theta_plus, 0) * self._excess(2, t)
        self.change(slice(None), rule.a_ltp * self.r * (np.diff(t) @ (drive[1:] + drive[:-1])) / 2)
        self.r *= kept[-1]

    def spike(self, connection: int, t: float) -> None:
        self.change(connection, -self.rule.a_ltd * self._excess(1, t))
        self.r[connection] += 1 / self.rule.tau_r


CELL_RULES: dict[type, type[CellRule]] = {CalciumEnzymes: _Enzymes, VoltageSTDP: _Voltage}
