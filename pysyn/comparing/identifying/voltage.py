"""How the size of a response depends on the voltage: not at all, through a driving force, or also through a block."""

from typing import Any

import numpy as np

from ...analysis.solver import SearchRange, Values
from ...models import MgBlock
from ...reference import magnesium_block
from ...running.result import Array
from ..wording import share
from .fitting import SIZE, fit, fit_and_round, misfit
from .probe import VOLTAGES

RANGES = {
    "size": SIZE,
    "e_rev": SearchRange("mV", -200, 200, loose=10),
    "gamma": SearchRange("1/mV", 1e-3, 0.5),
    "k_mg": SearchRange("mM", 1e-4, 1e6),
}
_FITS = 1e-4


def current(values: Values, sign: float = 1.0) -> Array:
    """In pA at each of the probe's voltages. Without `e_rev` it is a fixed current, inward if `sign` is 1."""
    if "e_rev" not in values:
        return np.full(len(VOLTAGES), -sign * values["size"])
    unblocked = magnesium_block(VOLTAGES, 1.0, values["gamma"], values["k_mg"]) if "gamma" in values else 1.0
    return values["size"] * unblocked * (VOLTAGES - values["e_rev"])


def dependence(currents: Array) -> Values:
    """The values of the simplest form that fits the currents, or else of the closest. Its size may be negative."""
    peak = np.abs(currents).max()

    def with_driving_force(block: Values) -> Values:
        at_zero, slope = current(block | {"size": 1, "e_rev": 0}), current(block | {"size": 1, "e_rev": -1})
        size, offset = np.linalg.lstsq(np.transpose([at_zero, slope - at_zero]), currents, rcond=None)[0].tolist()
        return block | {"size": size, "e_rev": float(np.clip(-offset / (size or 1), -200, 200))}

    def errors(values: Values) -> Array:
        return (current(values) - currents) / peak

    forms = [{"size": -float(currents.mean())}, with_driving_force({})]
    for form in forms:
        if misfit(errors(form)) < _FITS:
            return form
    usual = MgBlock()
    ranges = {name: RANGES[name] for name in ("gamma", "k_mg")}
    block = fit(ranges, lambda block: errors(with_driving_force(block)), {"gamma": usual.gamma, "k_mg": usual.k_mg})
    return min([*forms, with_driving_force(block)], key=lambda form: misfit(errors(form)))


def conductance(currents: Array) -> tuple[Values, Array] | None:
    """The rounded values and the error at each voltage, if the currents are those of a conductance."""
    start = dependence(currents)
    if "e_rev" not in start or start["size"] <= 0:
        return None

    def errors(values: Values) -> Array:
        return (current(values) - currents) / np.abs(currents).max()

    values = fit_and_round({name: RANGES[name] for name in start}, errors, start)
    return values, errors(values)


def arguments(values: Values) -> dict[str, Any]:
    """What a receptor takes. Only mg / k_mg shows in a current, so the block is given for 1 mM of magnesium."""
    if "e_rev" not in values:
        return {"current_based": True}
    block = MgBlock(1.0, values["gamma"], values["k_mg"]) if "gamma" in values else None
    return {"e_rev": values["e_rev"], "block": block}


def faults(errors: Array) -> tuple[str, ...]:
    """From the error at each voltage."""
    if misfit(errors) < _FITS:
        return ()
    worst = VOLTAGES[np.abs(errors).argmax()]
    return (
        f"Its dependence on the voltage is not that of a driving force, with or without a Mg block: the closest is "
        f"{share(misfit(errors))} off at {worst:g} mV.",
    )
