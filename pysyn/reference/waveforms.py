"""Closed forms of the waveform receptors."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..models import NMDA, Alpha, Exp, Exp2, MultiExp, UnsupportedError
from .common import Array, convolved, speed

Simple = Exp | Alpha | Exp2 | MultiExp | NMDA

# Each waveform as (rise, decays, fractions).
_TIME_CONSTANTS: dict[type, Callable[[Any], tuple[float, tuple[float, ...], tuple[float, ...]]]] = {
    Exp: lambda model: (0.0, (model.tau,), (1.0,)),
    Alpha: lambda model: (model.tau, (model.tau,), (1.0,)),
    Exp2: lambda model: (model.tau_rise, (model.tau_decay,), (1.0,)),
    NMDA: lambda model: (model.tau_rise, (model.tau_decay,), (1.0,)),
    MultiExp: lambda model: (model.tau_rise, model.tau_decays, model.fractions),
}


def magnesium_block(v: ArrayLike, mg: float = 1.0, gamma: float = 0.062, k_mg: float = 3.57) -> Any:
    """The unblocked share of an NMDA conductance.

    Args:
        v: The voltage, in mV.
        mg: The concentration of magnesium, in mM.
        gamma: How steeply the block depends on the voltage, in 1/mV.
        k_mg: The concentration that blocks half the conductance at 0 mV, in mM.
    """
    return k_mg / (k_mg + mg * np.exp(-gamma * np.asarray(v)))


def waveform(model: Simple, t: ArrayLike) -> Array:
    """The response to one event at time 0, with peak 1 and before any block; 0 at negative times.

    Args:
        model: A receptor with a single waveform, such as `Exp2`.
        t: The times, in ms.
    """
    times = np.asarray(t, dtype=float)
    return np.where(times >= 0, Shape(model).terms(np.maximum(times, 0)).sum(axis=0), 0.0)


class Shape:
    """A waveform as a sum of terms, one for each decay."""

    def __init__(self, model: Simple) -> None:
        if type(model) not in _TIME_CONSTANTS:
            raise UnsupportedError(f"{type(model).__name__} has no single waveform")
        rise, decays, fractions = _TIME_CONSTANTS[type(model)](model)
        self.rise = rise / speed(model.temperature)
        self.decays = np.array(decays) / speed(model.temperature)
        self.shares = np.array(fractions)
        if self.rise:
            # A difference of exponentials is their convolution times the difference of their rates.
            gaps = self.shares * np.abs(np.array(decays) - rise) / decays
            self.shares = gaps / gaps.max() if gaps.any() else self.shares
        self.shares = self.shares / self.terms(self.peak_time).sum()

    def terms(self, t: Any) -> Array:
        terms = [convolved(t, self.rise, tau) if self.rise else np.exp(-t / tau) for tau in self.decays]
        return np.array([share * term for share, term in zip(self.shares, terms, strict=True)])

    @functools.cached_property
    def peak_time(self) -> float:
        if not self.rise:
            return 0.0

        def slope(log_t: float) -> float:
            t = math.exp(log_t)
            pairs = [sorted((self.rise, tau)) for tau in self.decays]
            return float(self.shares @ [math.exp(-t / fast) - convolved(t, fast, slow) / slow for fast, slow in pairs])

        taus = [self.rise, *self.decays[self.shares > 0]]
        return math.exp(brentq(slope, math.log(min(taus) / 2), math.log(max(taus) * 2), xtol=1e-13))


class Superposition:
    """The sum of many events of one shape, at a cost linear in events plus samples."""

    def __init__(self, model: Simple, times: Array) -> None:
        self.shape = Shape(model)
        self.times = np.append(0.0, times)
        # Just after event k, everything so far is one event of size `fresh[k]` plus plain decays `tails[k]`.
        self.fresh = np.zeros(len(self.times))
        self.tails = np.zeros((len(self.times), len(self.shape.decays)))
        gaps = np.diff(self.times)
        self._terms = self.shape.terms(gaps).T
        self._decay = np.exp(-gaps[:, None] / self.shape.decays)
        self._rise = np.exp(-gaps / self.shape.rise) if self.shape.rise else np.zeros_like(gaps)

    def deliver(self, k: int, amplitude: float) -> None:
        """Give event k its size. Events must come in order."""
        self.tails[k + 1] = self.tails[k] * self._decay[k] + self.fresh[k] * self._terms[k]
        self.fresh[k + 1] = self.fresh[k] * self._rise[k] + amplitude

    def at(self, t: Any, anchor: Any) -> Any:
        """The value at `t`, counting the events up to `anchor`."""
        k = np.searchsorted(self.times, anchor, side="right") - 1
        elapsed = t - self.times[k]
        tails = self.tails[k] * np.exp(-np.asarray(elapsed)[..., None] / self.shape.decays)
        return tails.sum(axis=-1) + self.fresh[k] * self.shape.terms(elapsed).sum(axis=0)
