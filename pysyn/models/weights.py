"""Checks and arithmetic on arrays of weights, for both simulators' wiring."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import ParameterError, Synapse, rules

Array = NDArray[np.float64]


def limits(synapse: Synapse) -> tuple[float, float]:
    if synapse.plasticity:
        return synapse.plasticity.w_min, synapse.plasticity.w_max
    return -np.inf if synapse.receptor.is_signed else 0.0, np.inf


def within(
    name: str, values: ArrayLike, low: float, high: float, count: int | None = None, caller: str = "connect"
) -> Array:
    """The values as an array, each finite and within the limits; with `count`, one number is repeated."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ParameterError(caller, name, values, "must be a number or an array of numbers") from None
    if array.size:
        for extreme in (array.min(), array.max()):
            rules.checked(caller, name, extreme, rules.number(low, high))
    if count is None:
        return array
    if array.shape not in ((), (count,)):
        raise ParameterError(caller, name, values, f"must be one number, or one for each of {count} connections")
    return np.broadcast_to(array, count)


def within_each(name: str, values: Array, low: Array, high: Array, caller: str = "connect") -> Array:
    """The values, each within limits of its own. One that a change of unit has put a last bit outside is moved in."""
    bounded = np.clip(values, low, high)
    for index in np.flatnonzero(np.abs(values - bounded) > 1e-15 * np.abs(bounded))[:1]:
        rules.checked(caller, name, values[index], rules.number(low[index], high[index]))
    return bounded


def normalised(weights: Array, cells: list[Any], total: float, low: ArrayLike, high: ArrayLike) -> Array:
    """Each cell's weights times the one factor that makes them sum to `total`, with none leaving its bounds."""
    from scipy.optimize import brentq

    total = rules.checked("normalise_weights", "total", total, rules.finite)
    members: dict[Any, list[int]] = {}
    for index, cell in enumerate(cells):
        members.setdefault(cell, []).append(index)
    result, bounds = np.empty(len(weights)), np.array(np.broadcast_arrays(low, high, weights)[:2])
    for cell, indices in members.items():

        def excess(log_factor: float, rows: list[int] = indices) -> float:
            return float(np.clip(weights[rows] * np.exp(log_factor), *bounds[:, rows]).sum() - total)

        if excess(-200) * excess(200) > 0:
            least, most = total + excess(-200), total + excess(200)
            rule = f"is out of reach of the weights onto cell {cell}, whose sum can be from {least:.4g} to {most:.4g}"
            raise ParameterError("normalise_weights", "total", total, rule)
        factor = np.exp(brentq(excess, -200, 200, xtol=1e-15, maxiter=500))
        result[indices] = np.clip(weights[indices] * factor, *bounds[:, indices])
    return result


def sample_offsets(duration: float, interval: float, dt: float) -> Array:
    """0, interval, ..., duration."""
    interval = rules.checked("record_weights", "interval", interval, rules.number(dt))
    count = rules.checked("record_weights", "duration", duration, rules.number(interval, 1e7 * interval)) / interval
    if abs(count - round(count)) > 1e-6:
        raise ParameterError("record_weights", "duration", duration, "must be a whole number of intervals")
    return np.arange(round(count) + 1.0) * interval
