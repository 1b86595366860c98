"""Rules that pair presynaptic and postsynaptic spikes."""

import itertools
import math

from scipy.integrate import quad

from ..models import (
    DopamineSTDP,
    InhibitorySTDP,
    PairSTDP,
    PowerLawSTDP,
    SuppressionSTDP,
    TripletSTDP,
    WeightDependentSTDP,
)
from .learning import Learner
from .registry import define


class _Paired(Learner):
    def time_constants(self) -> dict[str, float]:
        return {"pre": self.rule.tau_plus, "post": self.rule.tau_minus}

    def mark(self, *names: str) -> None:
        nearest = getattr(self.rule, "pairing", "all") == "nearest"
        for name in names:
            self.trace[name] = 1.0 if nearest else self.trace[name] + 1

    def _after_post(self) -> None:
        self.mark("post")


@define(PairSTDP)
class _Pair(_Paired):
    def _step(self, amount: float) -> None:
        room = self.rule.w_max - self.w if amount > 0 else self.w - self.rule.w_min
        self.change(amount * room if self.rule.bounds == "soft" else amount)

    def pre(self) -> None:
        self._step(-self.rule.a_minus * self.trace["post"])
        self.mark("pre")

    def post(self) -> None:
        self._step(self.rule.a_plus * self.trace["pre"])


@define(SuppressionSTDP)
class _Suppression(Learner):
    def time_constants(self) -> dict[str, float]:
        rule = self.rule
        return {
            "pre": rule.tau_plus,
            "post": rule.tau_minus,
            "pre_tired": rule.tau_s_pre,
            "post_tired": rule.tau_s_post,
        }

    def _efficacy(self, side: str) -> float:
        self.trace[side] = 1 - self.trace[f"{side}_tired"]
        self.trace[f"{side}_tired"] = 1.0
        return self.trace[side]

    def pre(self) -> None:
        self.change(-self.rule.a_minus * self._efficacy("pre") * self.trace["post"] * (self.w - self.rule.w_min))

    def post(self) -> None:
        self.change(self.rule.a_plus * self._efficacy("post") * self.trace["pre"] * (self.rule.w_max - self.w))


@define(TripletSTDP)
class _Triplet(_Paired):
    def time_constants(self) -> dict[str, float]:
        return {"r1": self.rule.tau_plus, "r2": self.rule.tau_x, "o1": self.rule.tau_minus, "o2": self.rule.tau_y}

    def pre(self) -> None:
        self.change(-self.trace["o1"] * (self.rule.a2_minus + self.rule.a3_minus * self.trace["r2"]))
        self.mark("r1", "r2")

    def post(self) -> None:
        self.change(self.trace["r1"] * (self.rule.a2_plus + self.rule.a3_plus * self.trace["o2"]))
        self.mark("o2")

    def _after_post(self) -> None:
        self.mark("o1")


@define(InhibitorySTDP)
class _Inhibitory(_Paired):
    def time_constants(self) -> dict[str, float]:
        return {"pre": self.rule.tau, "post": self.rule.tau}

    def pre(self) -> None:
        self.change(self.rule.eta * self.trace["post"])
        self.change(-self.rule.eta * self.rule.alpha)
        self.mark("pre")

    def post(self) -> None:
        self.change(self.rule.eta * self.trace["pre"])


@define(WeightDependentSTDP)
class _WeightDependent(_Paired):
    def pre(self) -> None:
        rule = self.rule
        self.change(-rule.w_max * rule.rate * rule.alpha * (self.w / rule.w_max) ** rule.mu_minus * self.trace["post"])
        self.mark("pre")

    def post(self) -> None:
        rule = self.rule
        self.change(rule.w_max * rule.rate * (1 - self.w / rule.w_max) ** rule.mu_plus * self.trace["pre"])


@define(PowerLawSTDP)
class _PowerLaw(_Paired):
    def pre(self) -> None:
        self.change(-self.rule.rate * self.rule.alpha * self.w * self.trace["post"])
        self.mark("pre")

    def post(self) -> None:
        self.change(self.rule.rate * self.w**self.rule.mu * self.trace["pre"])


@define(DopamineSTDP)
class _Dopamine(_Paired):
    def time_constants(self) -> dict[str, float]:
        return super().time_constants() | {"c": self.rule.tau_c, "n": self.rule.tau_n}

    def pre(self) -> None:
        self.trace["c"] -= self.rule.a_minus * self.trace["post"]
        self.mark("pre")

    def post(self) -> None:
        self.trace["c"] += self.rule.a_plus * self.trace["pre"]

    def modulator(self) -> None:
        self.trace["n"] += 1 / self.rule.tau_n

    def wait(self, duration: float) -> None:
        rule, c, n = self.rule, self.trace["c"], self.trace["n"]

        def slope(t: float) -> float:
            return float(c * math.exp(-t / rule.tau_c) * (n * math.exp(-t / rule.tau_n) - rule.baseline))

        # The weight turns round where n falls through the baseline. The other edges keep the quadrature on scale.
        turn = rule.tau_n * math.log(n / rule.baseline) if n > rule.baseline > 0 else 0.0
        edges = {min(edge, duration) for edge in (0.0, turn, 50 * rule.tau_n, 50 * rule.tau_c, duration)}
        for start, end in itertools.pairwise(sorted(edges)):
            self.change(quad(slope, start, end, epsabs=0, epsrel=1e-12, full_output=True)[0])
        super().wait(duration)
