"""Each waveform as the fit sees it: its parameters, where to start them, and the order they must keep."""

import itertools
from typing import NamedTuple

import numpy as np

from ..models import Alpha, Exp, Exp2, MultiExp
from .solver import SHARE, SearchRange, Values

NAMES = ("Exp", "Alpha", "Exp2", "MultiExp")


class Shape(NamedTuple):
    name: str
    decays: int = 2
    """Of a `MultiExp`."""

    @property
    def taus(self) -> list[str]:
        """From fastest to slowest."""
        several = ["tau_rise", *(f"tau_decay{k + 1}" for k in range(self.decays))]
        return {"Exp2": ["tau_rise", "tau_decay"], "MultiExp": several}.get(self.name, ["tau"])

    @property
    def fractions(self) -> list[str]:
        """The last decay has what these leave."""
        return [f"fraction{k + 1}" for k in range(len(self.taus) - 2)]

    def ranges(self, dt: float, duration: float) -> dict[str, SearchRange]:
        return dict.fromkeys(self.taus, SearchRange("ms", dt / 20, 20 * duration)) | dict.fromkeys(
            self.fractions, SHARE
        )

    def starts(self, tau: float) -> list[Values]:
        """Guesses, given the time constant of the best alpha function."""
        multiples: dict[int, list[tuple[float, ...]]] = {
            1: [(2.0,)],
            2: [(0.15, 2.0), (0.7, 1.4)],
            3: [(0.2, 1.5, 6.0), (0.5, 1.0, 20.0), (0.1, 0.5, 3.0)],
            4: [(0.2, 1.0, 4.0, 20.0), (0.1, 0.4, 2.0, 8.0)],
        }
        rows = multiples[len(self.taus)]
        shares = dict.fromkeys(self.fractions, 0.6 / max(1, len(self.fractions)))
        return [{name: tau * k for name, k in zip(self.taus, row, strict=True)} | shares for row in rows]

    def receptor(self, values: Values) -> Exp | Alpha | Exp2 | MultiExp:
        taus = [values[name] for name in self.taus]
        if self.name != "MultiExp":
            return {"Exp": Exp, "Alpha": Alpha, "Exp2": Exp2}[self.name](*taus)
        shares = np.array([values[name] for name in self.fractions])
        shares = np.append(shares, max(0.0, 1 - shares.sum()))
        return MultiExp(min(taus), tuple(taus[1:]), tuple(shares / shares.sum()))

    def disorder(self, values: Values) -> list[float]:
        """Zeros while the values are in order. Swapped time constants fit as well, but mean something else."""
        swaps = [np.log(values[fast] / values[slow]) for fast, slow in itertools.pairwise(self.taus)]
        return [max(0.0, excess) for excess in (*swaps, sum(values[name] for name in self.fractions) - 1)]
