"""Pieces that several references use."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import ODEintWarning, odeint
from scipy.special import exprel

from ..models import ParameterError, SimulatorError, Temperature

Array = NDArray[np.floating[Any]]


def speed(temperature: Temperature | None, q10: float | None = None) -> float:
    if temperature is None:
        return 1.0
    return (q10 or temperature.q10) ** ((temperature.celsius - temperature.reference) / 10)


def convolved(t: Any, tau_one: float, tau_other: float) -> Any:
    """exp(-t / tau_one) convolved with exp(-t / tau_other); exact also when the two are equal."""
    fast, slow = sorted((tau_one, tau_other))
    return t * np.exp(-t / slow) * exprel(t / slow - t / fast)


def spike_times(times: ArrayLike) -> Array:
    train = np.asarray(times, dtype=float)
    if train.ndim != 1 or not np.isfinite(train).all() or (np.diff(train) < 0).any():
        raise ParameterError("reference", "times", times, "must be a sorted list of finite times in ms")
    return train


def integrate(slope: Callable[[float, Array], Any], start: ArrayLike, times: ArrayLike) -> Array:
    """The solution at `times`, the first of which is the start. Stiff systems are fine."""
    times = np.asarray(times, dtype=float)
    # LSODA refuses an output that is within rounding of its start.
    later = times > times[0] + 1e-12 * max(1.0, abs(times[0]))
    solution = np.tile(np.asarray(start, dtype=float), (len(times), 1))
    if later.any() and solution.size:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            try:
                solution[later] = odeint(
                    lambda elapsed, y: slope(times[0] + elapsed, y), start, np.append(0, times[later] - times[0]),
                    tfirst=True, rtol=1e-12, atol=1e-14, mxstep=1_000_000,
                )[1:]  # fmt: skip
            except ODEintWarning as failure:
                raise SimulatorError(f"the reference could not integrate past {times[0]:g} ms: {failure}") from None
    return solution
