"""NESTML's physical units, as powers of ten of ms, mV, pA, mmol, m and K. So nS and pF need no factor either."""

import functools
from typing import NamedTuple


class Unit(NamedTuple):
    decade: int = 0
    dimensions: tuple[int, ...] = (0,) * 6

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        pairs = zip(self.dimensions, other.dimensions, strict=True)
        return Unit(self.decade + power * other.decade, tuple(own + power * each for own, each in pairs))

    @property
    def is_number(self) -> bool:
        return not any(self.dimensions)

    def __str__(self) -> str:
        powers = zip(("ms", "mV", "pA", "mmol", "m", "K"), self.dimensions, strict=True)
        factors = [name if power == 1 else f"{name}**{power}" for name, power in powers if power]
        return " * ".join([f"1e{self.decade}"] * bool(self.decade) + factors) or "a plain number"


NUMBER = Unit()
_DECADES = (3, 3, 12, 3, 0, 0)
_DIMENSIONS = {
    "s": (1,), "Hz": (-1,), "V": (0, 1), "A": (0, 0, 1), "S": (0, -1, 1), "Ohm": (0, 1, -1), "F": (1, -1, 1),
    "C": (1, 0, 1), "W": (0, 1, 1), "J": (1, 1, 1), "mol": (0, 0, 0, 1), "m": (0, 0, 0, 0, 1), "K": (0, 0, 0, 0, 0, 1),
}  # fmt: skip
_PREFIXES = {"": 0, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "c": -2, "d": -1, "k": 3, "M": 6, "G": 9, "T": 12}


@functools.cache
def named(name: str) -> Unit | None:
    for prefix, decade in _PREFIXES.items():
        if name.startswith(prefix) and (given := _DIMENSIONS.get(name.removeprefix(prefix))):
            dimensions = (*given, *(0,) * (6 - len(given)))
            return Unit(decade + sum(a * b for a, b in zip(dimensions, _DECADES, strict=True)), dimensions)
    return None
