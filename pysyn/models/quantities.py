"""Values that carry a unit, from quantities, Neo, pint, Astropy or unyt, as plain numbers in pysyn's units.

They are known by their methods, so that none of those packages is imported.
"""

import datetime
from collections.abc import Mapping
from typing import Any

from .errors import ParameterError

AMPLITUDE_UNITS = ("pA", "mV", "nS")
# Not temperatures, which the packages convert in different ways.
_CONVERTED = {*AMPLITUDE_UNITS, "ms", "pF", "mM", "Hz", "1/ms", ""}
_PLAIN = {int, float, bool, str, type(None)}


def carries_unit(value: Any) -> bool:
    if type(value) in _PLAIN:
        return False
    if isinstance(value, list | tuple):
        return not set(map(type, value)) <= _PLAIN and any(map(carries_unit, value))
    methods = ("rescale", "m_as", "to_value", "in_best_unit")
    return any(hasattr(type(value), name) for name in methods) or _is_duration(value)


def in_unit(owner: str, name: str, value: Any, unit: str) -> Any:
    """`value` in `unit`, through any depth of lists. A value that carries no unit comes back as it is."""
    if not carries_unit(value):
        return value
    if isinstance(value, list | tuple):
        return [in_unit(owner, name, entry, unit) for entry in value]
    try:
        plain = _magnitude(value, unit) if unit in _CONVERTED else None
    except Exception:  # Each package has its own exception for a unit of another quantity.
        plain = None
    if plain is None:
        wanted = f"in {unit}" if unit else "without a unit"
        raise ParameterError(owner, name, value, f"has a unit that does not convert; give plain numbers {wanted}")
    if hasattr(value, "sampling_rate") and plain.shape[1:] == (1,):  # Neo keeps a signal as a column.
        return plain[:, 0]
    return plain.item() if getattr(plain, "shape", None) == () else plain


def amplitude_unit(value: Any) -> str:
    """Which of pA, mV and nS the first amplitude that carries a unit converts to, or ""."""
    while isinstance(value, list | tuple):
        value = next(filter(carries_unit, value), None)
    for unit in AMPLITUDE_UNITS if carries_unit(value) else ():
        try:
            in_unit("", "", value, unit)
        except ParameterError:
            continue
        return unit
    return ""


def refuse_keyed(owner: str, name: str, value: object) -> None:
    """Looping over a dict or DataFrame gives its keys, and its entries could be trains, ids or anything else."""
    if isinstance(value, Mapping) or hasattr(type(value), "columns"):
        rule = "has keys; pass the values that you mean, such as list(trains.values()) or table['t_ms']"
        raise ParameterError(owner, name, value, rule)


def _is_duration(value: Any) -> bool:
    return isinstance(value, datetime.timedelta) or getattr(getattr(value, "dtype", None), "kind", None) == "m"


def _magnitude(value: Any, unit: str) -> Any:
    if _is_duration(value):
        import numpy as np

        return np.asarray(value, dtype="m8[ns]") / np.timedelta64(1, "ms") if unit == "ms" else None
    if hasattr(value, "rescale"):
        return value.magnitude.astype(float) * float(value.units.rescale(unit or "dimensionless"))
    # Brian's quantities have neither method, and are refused.
    return value.m_as(unit) if hasattr(value, "m_as") else value.to_value(unit)
