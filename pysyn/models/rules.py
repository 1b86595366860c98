"""Checks for single values. Each returns the value in canonical form, or raises `Broken`."""

import math
import numbers
import re
from collections.abc import Callable
from typing import Any, TypeVar

from .errors import ParameterError, suggestion
from .quantities import in_unit

T = TypeVar("T")
Rule = Callable[[Any], T]


class Broken(Exception):
    """Carries the rule that a value breaks; `checked` adds whose value it was."""


def checked(owner: str, name: str, value: object, rule: Rule[T], unit: str | None = None) -> T:
    """The value in its canonical form. If it breaks the rule, this raises a `ParameterError`.

    Args:
        owner: The name of the model or function, for the message.
        name: The name of the parameter, for the message.
        value: The value to check.
        rule: The rule that it must keep.
        unit: If given, a value that carries a unit of its own is first converted to this one.
    """
    if unit is not None:
        value = in_unit(owner, name, value, unit)
    try:
        return rule(value)
    except Broken as broken:
        raise ParameterError(owner, name, value, str(broken)) from None


def number(low: float = -math.inf, high: float = math.inf, *, above: bool = False) -> Rule[float]:
    """A rule for a finite number.

    Args:
        low: The lowest value allowed.
        high: The highest value allowed.
        above: Pass True if `low` itself is not allowed.
    """

    def rule(value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise Broken("must be a number")
        try:
            result = float(value)
        except OverflowError:
            result = math.inf
        if not math.isfinite(result):
            raise Broken("must be finite")
        if result < low or (above and result == low):
            raise Broken(f"must be {'greater than' if above else 'at least'} {low:g}")
        if result > high:
            raise Broken(f"must be at most {high:.10g}")
        return result

    return rule


def whole(low: int, high: int) -> Rule[int]:
    """A rule for a whole number.

    Args:
        low: The lowest value allowed.
        high: The highest value allowed.
    """

    def rule(value: object) -> int:
        result = number(low, high)(value)
        if not result.is_integer():
            raise Broken("must be a whole number")
        return int(result)

    return rule


def flag(value: object) -> bool:
    """The rule for True or False."""
    if not isinstance(value, bool):
        raise Broken("must be True or False")
    return value


def one_of(*choices: str) -> Rule[str]:
    """A rule for one of a few words.

    Args:
        *choices: The words that are allowed.
    """

    def rule(value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise Broken(f"is not known; {suggestion(value, choices)}")
        return value

    return rule


def identifier(value: object) -> str:
    """The rule for a name that can stand in a model file."""
    if not isinstance(value, str) or not re.fullmatch(r"(?!.*__)[A-Za-z][A-Za-z0-9_]{0,31}(?<!_)", value):
        raise Broken(
            "must be a name of up to 32 ASCII letters, digits and single inner underscores, starting with a letter"
        )
    return value


def instance(*classes: type) -> Rule[Any]:
    """A rule for a pysyn object.

    Args:
        *classes: The classes that are allowed.
    """

    def rule(value: object) -> object:
        if not isinstance(value, classes):
            names = " or ".join(cls.__name__ for cls in classes)
            raise Broken(f"must be a pysyn {names}{_how_to_make(classes, value)}")
        return value

    return rule


def _how_to_make(classes: tuple[type, ...], value: object) -> str:
    """The end of a message: how to get one of these classes from what was given, if there is a way."""
    if isinstance(value, type) and issubclass(value, classes):
        return f"; this is the class, so call it with its parameters: pysyn.{value.__name__}(...)"
    for cls in classes:
        if hasattr(cls, "_call_that_holds") and (call := cls._call_that_holds(value)):
            return f"; make one with {call}"
    return ""


def optional(inner: Rule[T]) -> Rule[T | None]:
    """A rule that also allows None.

    Args:
        inner: The rule for any other value.
    """
    return lambda value: None if value is None else inner(value)


def several(inner: Rule[T], fewest: int, most: int) -> Rule[tuple[T, ...]]:
    """A rule for a list of values, which becomes a tuple.

    Args:
        inner: The rule for each value.
        fewest: The fewest values allowed.
        most: The most values allowed.
    """

    def rule(value: Any) -> tuple[T, ...]:
        if not _is_sequence(value) or not fewest <= len(value) <= most:
            raise Broken(f"must be a list of {fewest} to {most} values")
        results = []
        for item in value:
            try:
                results.append(inner(item))
            except Broken as broken:
                raise Broken(f"holds {item!r:.40}, which {broken}") from None
        return tuple(results)

    return rule


def one_or_several(inner: Rule[T], most: int) -> Rule[T | tuple[T, ...]]:
    """A rule for one value or a list of them.

    Args:
        inner: The rule for each value.
        most: The most values allowed.
    """
    return lambda value: several(inner, 1, most)(value) if _is_sequence(value) else inner(value)


def _is_sequence(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


finite = number()
"""The rule for any finite number."""
positive = number(0, above=True)
"""The rule for a number above 0."""
non_negative = number(0)
"""The rule for a number of 0 or more."""
probability = number(0, 1)
"""The rule for a number from 0 to 1."""
voltage = number(-1000, 1000)
"""The rule for a voltage from -1000 to 1000 mV."""
time_constant = number(0, 1e12, above=True)
"""The rule for a time above 0, up to 1e12 ms."""
time_constant_or_zero = number(0, 1e12)
"""The rule for a time from 0 to 1e12 ms."""
rate = number(0, 1e6)
"""The rule for a rate from 0 to 1e6."""
