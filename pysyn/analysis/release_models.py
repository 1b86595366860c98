"""Each release model as the fit sees it: what is fitted and within what range, and what is held."""

import math
from collections.abc import Mapping
from typing import Any

from ..models import SRP, ParameterError, rules
from ..models.base import MODELS
from ..models.errors import suggestion
from .results import Estimate, scaled
from .solver import SHARE, SearchRange, Values

_TAU = SearchRange("ms", 0.1, 1e5)
_RATE = SearchRange("1/ms", 1e-6, 10.0)
_CHANCE = SearchRange("", 1e-4, 1.0, (0.0, 1.0))
_STEP = SearchRange("", 1e-5, 1.0, (0.0, 1.0))
# For each model: what is fitted, and what is held because amplitudes cannot tell it from their own scale.
_SEARCHES: dict[str, tuple[dict[str, SearchRange], Values]] = {
    "TsodyksMarkram": ({"U": _CHANCE, "tau_rec": _TAU, "tau_facil": _TAU}, {"tau_inact": 0.0}),
    "Varela": (
        {"f": SearchRange("", 1e-4, 100.0), "tau_f": _TAU, "d1": SHARE, "tau_d1": _TAU, "d2": SHARE, "tau_d2": _TAU},
        {},
    ),
    "CalciumGates": (
        {"kon2": SearchRange("1/(mM ms)", 1e-4, 10.0), "koff2": _RATE},
        {"kon1": 200.0, "koff1": 3.0, "ca_amplitude": 1.0, "ca_duration": 1.0},
    ),
    "VesicleState": ({"p0": _CHANCE, "dp": _STEP, "tau_f": _TAU, "k_r": _RATE}, {"k_n": 0.01, "n_s": 0.0}),
    "ReleaseSite": ({"p0": _CHANCE, "dp": _STEP, "tau_f": _TAU, "k_n": _RATE}, {"sites": 1, "k_r": 0.0, "n_s": 0.0}),
}
NAMES = (*_SEARCHES, "SRP")


class ReleaseSearch:
    def __init__(self, name: str, fixed: Mapping[str, float]) -> None:
        ranges, held = _SEARCHES[name]
        self.name, self.held = name, held | dict(fixed)
        self.ranges = {key: span for key, span in ranges.items() if key not in self.held}

    def release(self, values: Values) -> Any:
        return MODELS[self.name](**self.held, **{key: values[key] for key in self.ranges})

    def reported(self, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
        return estimates


class _SRPSearch(ReleaseSearch):
    """As in Rossbroich et al. 2021, the time constants are a fixed basis: trains cannot tell them from amplitudes.

    Term k is `amplitudeK` and `tauK`. The search is over amplitude / tau, which has one scale for all terms.
    """

    def __init__(self, fixed: Mapping[str, float]) -> None:
        known = ["baseline", *(f"{name}{k}" for name in ("amplitude", "tau") for k in range(1, 5))]
        self.name, self.held = "SRP", {"tau1": 15.0, "tau2": 100.0, "tau3": 650.0}
        for key, value in fixed.items():
            if key not in known:
                raise ParameterError("SRP", str(key), value, f"is not a parameter; {suggestion(key, known)}")
            rule = rules.time_constant if key.startswith("tau") else rules.finite
            self.held[key] = rules.checked("SRP", key, value, rule, "" if key == "baseline" else "ms")
        if "amplitude4" in self.held and "tau4" not in self.held:
            raise ParameterError("SRP", "amplitude4", self.held["amplitude4"], "needs tau4 as well")
        self.taus = {f"amplitude{k}": self.held[f"tau{k}"] for k in range(1, 5) if f"tau{k}" in self.held}
        unlimited = (-math.inf, math.inf)
        ranges = {"baseline": SearchRange("", -10.0, 10.0, unlimited, loose=math.log(10))}
        ranges |= dict.fromkeys(self.taus, SearchRange("ms", -20.0, 20.0, unlimited, loose=math.log(10)))
        self.ranges = {key: span for key, span in ranges.items() if key not in self.held}

    def release(self, values: Values) -> SRP:
        amplitudes = [self.held[key] if key in self.held else values[key] * tau for key, tau in self.taus.items()]
        return SRP((values | self.held)["baseline"], tuple(amplitudes), tuple(self.taus.values()))

    def reported(self, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
        return {key: scaled(e, self.taus[key], "ms") if key in self.taus else e for key, e in estimates.items()}


def release_search(name: str, fixed: Mapping[str, float]) -> ReleaseSearch:
    return _SRPSearch(fixed) if name == "SRP" else ReleaseSearch(name, fixed)
