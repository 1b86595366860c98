"""Arguments that the fits share, and the step from a fitted amplitude to a synapse's weight."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..models import Exp2, InputError, ParameterError, Synapse, rules
from ..models.quantities import in_unit, refuse_keyed
from ..models.release import Release
from ..models.waveforms import PlainWaveform
from ..reference.common import Array

Mask = NDArray[np.bool_]
DEFAULT_RECEPTOR = Exp2(0.2, 1.7)


def numbers(owner: str, name: str, values: ArrayLike, unit: str, *dimensions: int) -> Array:
    """An array in `unit`, in which NaN marks a missing value."""
    plain = in_unit(owner, name, values, unit)
    try:
        array = (
            np.ma.filled(plain.astype(float), np.nan) if np.ma.isMaskedArray(plain) else np.array(plain, dtype=float)
        )
    except (TypeError, ValueError):
        raise ParameterError(owner, name, values, "must be numbers, in rows of equal length") from None
    if array.ndim not in dimensions or not array.size:
        wanted = " or ".join(map(str, dimensions))
        raise InputError(f"{owner}: {name} must be a non-empty array of {wanted} dimensions, not shape {array.shape}")
    if (np.abs(array) > 1e30).any():
        raise InputError(f"{owner}: {name} holds an infinite or absurdly large value; mark a missing one with NaN")
    return array


def increasing(owner: str, name: str, values: ArrayLike) -> Array:
    refuse_keyed(owner, name, values)
    times = np.atleast_1d(numbers(owner, name, values, "ms", 0, 1))
    if np.isnan(times).any() or (np.diff(times) <= 0).any():
        raise ParameterError(owner, name, times.tolist(), "must be times in ms, in increasing order")
    return times


def listed(times: Array) -> str:
    first_ten = ", ".join(f"{time:g}" for time in times[:10])
    return f"{first_ten}, ..." if len(times) > 10 else first_ten


def _rounded(model: object) -> str:
    return re.sub(r"\d+\.\d{4,}", lambda number: f"{float(number[0]):.4g}", repr(model))


def model_name(owner: str, model: object, choices: Collection[str]) -> str:
    """A model may be given as its class or by name."""
    return rules.checked(owner, "model", getattr(model, "__name__", model), rules.one_of(*choices))


def driving_force(owner: str, holding: float, e_rev: float) -> float:
    held = rules.checked(owner, "holding", holding, rules.voltage, "mV")
    force = held - rules.checked(owner, "e_rev", e_rev, rules.voltage, "mV")
    if abs(force) < 1:
        raise ParameterError(owner, "holding", holding, "is within 1 mV of e_rev, where a current shows no conductance")
    return force


class BaseSynapse:
    """The synapse that takes a fitted release model: it supplies the receptor and the delay."""

    def __init__(self, owner: str, synapse: Synapse | None, unit: str, holding: float | None) -> None:
        given = rules.checked(owner, "synapse", synapse, rules.optional(rules.instance(Synapse)))
        self.base: Synapse = given or Synapse(DEFAULT_RECEPTOR)
        receptor = self.base.receptor
        if not isinstance(receptor, PlainWaveform) or self.base.plasticity:
            raise InputError(
                f"{owner}: the synapse needs an Exp, Alpha, Exp2 or MultiExp receptor and no learning rule"
            )
        rules.checked(owner, "unit", unit, rules.one_of("pA", "nS", "mV") if unit else str)
        self.unit = "pA" if receptor.is_current else "nS"
        self.weight_per_amplitude: float | None = None
        if holding is not None:
            if unit != "pA" or receptor.is_current:
                raise InputError(
                    f"{owner}: a holding potential needs amplitudes in pA and a conductance-based receptor"
                )
            self.weight_per_amplitude = 1 / abs(driving_force(owner, holding, receptor.e_rev))  # type: ignore[attr-defined]
        elif unit == self.unit:
            self.weight_per_amplitude = -1.0 if self.base.weight < 0 else 1.0

    def synapse(self, release: Release, amplitude: float, relative: float, what: str) -> tuple[Synapse, list[str]]:
        """`amplitude` is the response to a release of 1. Failing units, `what` releases `relative` of the weight."""
        notes = [f"The delay and the receptor, {_rounded(self.base.receptor)}, do not come from the amplitudes."]
        if self.weight_per_amplitude:
            return self.base.replace(release=release, weight=amplitude * self.weight_per_amplitude), notes
        size = f"{self.base.weight:.4g} {self.unit}"
        notes.append(f"The amplitudes do not convert to {self.unit}: the weight is set so that {what} is {size}.")
        return self.base.replace(release=release, weight=self.base.weight / relative), notes
