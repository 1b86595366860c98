"""Learning rules that are driven by spike times."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import brentq

from ..models import BCM, CalciumThreshold, Covariance, PairSTDP, SuppressionSTDP, TripletSTDP, UnsupportedError
from ..models.plasticity import Plasticity
from .common import Array, convolved, integrate, spike_times


class Learned(NamedTuple):
    delivered: Array
    """The weight that each presynaptic spike delivers."""
    final: float
    """The weight at `t_stop`."""
    variance: Array
    """Of `delivered`, for a noisy rule whose noise was not drawn (to first order in the noise); else 0."""


def learn(
    rule: Plasticity,
    weight: float,
    pre: ArrayLike,
    post: ArrayLike,
    t_stop: float,
    rng: np.random.Generator | None = None,
) -> Learned:
    """Apply a rule from time 0 to spike times as the synapse sees them. Noise is drawn only if `rng` is given."""
    if type(rule) not in _LEARNERS:
        raise UnsupportedError(f"{type(rule).__name__} is not driven by spike times alone; use simulate")
    learner = _LEARNERS[type(rule)](rule, weight, rng)
    pre = spike_times(pre)
    events = [(t, "pre") for t in pre] + [(t, "post") for t in spike_times(post)] + [(t_stop, "stop")]
    events += [(t + rule.d_ca, "calcium") for t in pre] if isinstance(rule, CalciumThreshold) else []
    # A presynaptic spike goes first when two times differ by rounding alone, so that a lag of 0 potentiates.
    head_start = {"pre": 2e-7, "calcium": 1e-7, "post": 0.0, "stop": -1e-7}
    delivered, variance, final, now = [], [], weight, 0.0
    for t, kind in sorted(events, key=lambda event: event[0] - head_start[event[1]]):
        if t > now:
            learner.wait(t - now)
            now = t
        if kind == "stop":
            final = learner.w
        else:
            getattr(learner, kind)()
        if kind == "pre":
            delivered.append(learner.w)
            variance.append(learner.variance)
    return Learned(np.array(delivered), final, np.array(variance))


class _Learner:
    """Holds the weight, and traces that decay between spikes."""

    variance = 0.0

    def __init__(self, rule: Any, weight: float, rng: np.random.Generator | None) -> None:
        self.rule, self.w, self.rng = rule, weight, rng
        self.taus = self.time_constants()
        self.trace = dict.fromkeys(self.taus, 0.0)

    def time_constants(self) -> dict[str, float]:
        raise NotImplementedError

    def wait(self, duration: float) -> None:
        for name, tau in self.taus.items():
            self.trace[name] *= math.exp(-duration / tau)

    def change(self, amount: float) -> None:
        self.w = min(self.rule.w_max, max(self.rule.w_min, self.w + amount))

    def mark(self, *names: str) -> None:
        for name in names:
            self.trace[name] = 1.0 if self.rule.pairing == "nearest" else self.trace[name] + 1


class _Pair(_Learner):
    def time_constants(self) -> dict[str, float]:
        return {"pre": self.rule.tau_plus, "post": self.rule.tau_minus}

    def pre(self) -> None:
        room = self.w - self.rule.w_min if self.rule.bounds == "soft" else 1
        self.change(-self.rule.a_minus * self.trace["post"] * room)
        self.mark("pre")

    def post(self) -> None:
        room = self.rule.w_max - self.w if self.rule.bounds == "soft" else 1
        self.change(self.rule.a_plus * self.trace["pre"] * room)
        self.mark("post")


class _Suppression(_Learner):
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


class _Triplet(_Learner):
    def time_constants(self) -> dict[str, float]:
        return {"r1": self.rule.tau_plus, "r2": self.rule.tau_x, "o1": self.rule.tau_minus, "o2": self.rule.tau_y}

    def pre(self) -> None:
        self.change(-self.trace["o1"] * (self.rule.a2_minus + self.rule.a3_minus * self.trace["r2"]))
        self.mark("r1", "r2")

    def post(self) -> None:
        self.change(self.trace["r1"] * (self.rule.a2_plus + self.rule.a3_plus * self.trace["o2"]))
        self.mark("o1", "o2")


class _RateRule(_Learner):
    """dw/dt is a product of factors, each of which changes sign at most once between spikes."""

    def time_constants(self) -> dict[str, float]:
        return {"pre": self.rule.tau_rate, "post": self.rule.tau_rate}

    def rate(self, side: str, t: float) -> float:
        return self.trace[side] * math.exp(-t / self.rule.tau_rate)

    def factors(self, t: float) -> tuple[float, ...]:
        raise NotImplementedError

    def pre(self) -> None:
        self.trace["pre"] += 1000 / self.rule.tau_rate

    def post(self) -> None:
        self.trace["post"] += 1000 / self.rule.tau_rate

    def drift(self, duration: float) -> None:
        # Past this the rates are 0 to within rounding, and quadrature over a long silence would miss the start.
        busy = min(duration, 50 * self.rule.tau_rate)
        turns = [
            brentq(lambda t, k=k: self.factors(t)[k], 0, busy, xtol=1e-13)
            for k, (first, last) in enumerate(zip(self.factors(0), self.factors(busy), strict=True))
            if min(first, last) < 0 < max(first, last)
        ]
        for start, end in itertools.pairwise(sorted({0.0, *turns, busy, duration})):
            area = quad(lambda t: math.prod(self.factors(t)), start, end, epsabs=0, epsrel=1e-12, full_output=True)[0]
            self.change(self.rule.epsilon * area)


class _Covariance(_RateRule):
    def factors(self, t: float) -> tuple[float, ...]:
        return self.rate("pre", t) - self.rule.a, self.rate("post", t) - self.rule.b

    def wait(self, duration: float) -> None:
        self.drift(duration)
        super().wait(duration)


class _BCM(_RateRule):
    theta = 0.0

    def threshold(self, t: float) -> float:
        rule = self.rule
        gain = self.trace["post"] ** 2 / rule.r_target / rule.tau_theta
        return self.theta * math.exp(-t / rule.tau_theta) + gain * convolved(t, rule.tau_rate / 2, rule.tau_theta)

    def factors(self, t: float) -> tuple[float, ...]:
        return self.rate("pre", t), self.rate("post", t), self.rate("post", t) - self.threshold(t)

    def wait(self, duration: float) -> None:
        self.drift(duration)
        self.theta = self.threshold(duration)
        super().wait(duration)


class _CalciumThreshold(_Learner):
    def time_constants(self) -> dict[str, float]:
        return {"c": self.rule.tau_ca}

    def pre(self) -> None:
        """Its calcium comes later."""

    def calcium(self) -> None:
        self.trace["c"] += self.rule.c_pre

    def post(self) -> None:
        self.trace["c"] += self.rule.c_post

    def wait(self, duration: float) -> None:
        rule = self.rule
        up, down = (rule.tau_ca * math.log(max(1, self.trace["c"] / level)) for level in (rule.theta_p, 1))
        for start, end in itertools.pairwise(sorted({0.0, min(up, duration), min(down, duration), duration})):
            self._stretch(end - start, start < up, start < down)
        super().wait(duration)

    def _stretch(self, duration: float, up: bool, down: bool) -> None:
        rule, span = self.rule, self.rule.w_max - self.rule.w_min
        push, pull = rule.gamma_p * up, rule.gamma_d * down

        def slope(_: float, y: Array) -> list[float]:
            rho, variance = y
            drift = rho * (1 - rho) * (rho - 0.5) + push * (1 - rho) - pull * rho
            stiffness = 3 * rho * (1 - rho) - 0.5 - push - pull
            return [drift, 2 * stiffness * variance + rule.sigma**2 * (up + down)]

        start = [(self.w - rule.w_min) / span, self.variance / span**2]
        rho, variance = integrate(slope, start, [0, duration / rule.tau])[-1]
        if self.rng is not None:
            rho, variance = self.rng.normal(rho, math.sqrt(max(variance, 0))), 0.0
        self.change(rule.w_min + rho * span - self.w)
        self.variance = variance * span**2


_LEARNERS: dict[type, type[_Learner]] = {
    PairSTDP: _Pair,
    SuppressionSTDP: _Suppression,
    TripletSTDP: _Triplet,
    Covariance: _Covariance,
    BCM: _BCM,
    CalciumThreshold: _CalciumThreshold,
}
