"""NMDA calcium, and the enzymes that read it."""

from typing import Any

import numpy as np
from scipy import constants
from scipy.special import exprel

from ..models import NMDA, CalciumEnzymes, Pulse
from .common import Array
from .receptors import Transmitter


def calcium_current(nmda: NMDA, g: Any, v: Any, ca: Any) -> Any:
    """pA, for a blocked conductance `g`."""
    share = nmda.calcium
    assert share
    z_per_mv = 2e-3 * constants.e / (constants.k * (share.celsius + constants.zero_Celsius))

    def flux(v: Any, inside: Any) -> Any:
        return inside / exprel(-z_per_mv * v) - share.ca_out / exprel(z_per_mv * v)

    return share.fraction * g * (share.v_ref - nmda.e_rev) * flux(v, ca) / flux(share.v_ref, 0)


class Enzymes:
    """The state is K, M, then H and the unbounded weight change of each connection."""

    def __init__(self, rule: CalciumEnzymes, trains: list[Array], weight: float, ca: float) -> None:
        self.rule, self.count = rule, len(trains)
        self.transmitters = [Transmitter(Pulse(1, 1), train) for train in trains]
        self.jumps = np.concatenate([transmitter.jumps for transmitter in self.transmitters])
        self.weights = np.full(self.count, weight)
        self.start = np.append([1 / (1 + 1 / (3e9 * ca**4)), 1 / (1 + 0.1 / (200 * ca))], np.zeros(2 * self.count))

    def slope(self, t: float, anchor: float, y: Array, ca: float) -> Array:
        kinase, m, h = y[0], y[1], y[2 : 2 + self.count]
        transmitter = np.array([each.at(t, anchor) for each in self.transmitters])
        shared = [3e9 * ca**4 * (1 - kinase) - kinase, 200 * ca * (1 - m) - 0.1 * m]
        growth = self.rule.gain_plus * kinase - self.rule.gain_minus * m * h
        return np.concatenate([shared, transmitter * (1 - h) - 0.4 * h, growth])

    def follow(self, path: Array) -> None:
        """Move the weights along closely spaced states, stopping at the bounds."""
        for k, change in enumerate(path[:, -self.count :].T):
            steps = np.diff(change)
            turns = np.flatnonzero(np.diff(np.sign(steps))) + 1
            for monotone in np.diff(change[[0, *turns, -1]]):
                self.weights[k] = np.clip(self.weights[k] + monotone, self.rule.w_min, self.rule.w_max)
