"""NESTML's physical units, as powers of ten of ms, mV, pA, mmol, m and K. So nS and pF need no factor either."""

import functools
from typing import NamedTuple

_BASE_NAMES = ("ms", "mV", "pA", "mmol", "m", "K")
_DECADES_OF_SI = (3, 3, 12, 3, 0, 0)
_DIMENSIONS = {
    "s": (1,), "Hz": (-1,), "V": (0, 1), "A": (0, 0, 1), "S": (0, -1, 1), "Ohm": (0, 1, -1), "F": (1, -1, 1),
    "C": (1, 0, 1), "W": (0, 1, 1), "J": (1, 1, 1), "mol": (0, 0, 0, 1), "m": (0, 0, 0, 0, 1), "K": (0, 0, 0, 0, 0, 1),
}  # fmt: skip
_SCALED_BY_STOCK = ("s", "V", "A", "S", "Ohm", "F")
_PREFIXES = {"": 0, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "c": -2, "d": -1, "k": 3, "M": 6, "G": 9, "T": 12}


class Unit(NamedTuple):
    decade: int = 0
    dimensions: tuple[int, ...] = (0,) * 6
    stock_decade: int = 0
    """Stock NESTML holds 1 of this unit as 10 to this power: 1 nF as 1000, but 1 Hz as 1. pysyn holds it as 1."""

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        pairs = zip(self.dimensions, other.dimensions, strict=True)
        return Unit(
            self.decade + power * other.decade,
            tuple(left + power * right for left, right in pairs),
            self.stock_decade + power * other.stock_decade,
        )

    def square_root(self) -> "Unit | None":
        """None unless it is a square."""
        root = Unit(self.decade // 2, tuple(power // 2 for power in self.dimensions), self.stock_decade // 2)
        return root if root.times(root) == self else None

    @property
    def is_number(self) -> bool:
        return not any(self.dimensions)

    def __str__(self) -> str:
        factors = [f"1e{self.decade}"] if self.decade else []
        for name, power in zip(_BASE_NAMES, self.dimensions, strict=True):
            if power:
                factors.append(name if power == 1 else f"{name}**{power}")
        return " * ".join(factors) or "a plain number"


@functools.cache
def named(name: str) -> Unit | None:
    for prefix, prefix_decade in _PREFIXES.items():
        stem = name.removeprefix(prefix)
        if name.startswith(prefix) and stem in _DIMENSIONS:
            dimensions = (*_DIMENSIONS[stem], 0, 0, 0, 0, 0)[:6]
            pairs = zip(dimensions, _DECADES_OF_SI, strict=True)
            decade = prefix_decade + sum(power * of_si for power, of_si in pairs)
            return Unit(decade, dimensions, decade if stem in _SCALED_BY_STOCK else 0)
    return None


NUMBER = Unit()
MS = Unit(0, (1, 0, 0, 0, 0, 0))
PA = Unit(0, (0, 0, 1, 0, 0, 0))
NS = Unit(0, (0, -1, 1, 0, 0, 0))
PER_SECOND = Unit(-3, (-1, 0, 0, 0, 0, 0), -3)
