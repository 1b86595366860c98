"""Rules whose weight drifts with traces of the spikes."""

import itertools
import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from ..models import (
    BCM,
    CalciumThreshold,
    Covariance,
)
from .common import Array, convolved, integrate
from .learning import Learner
from .registry import define


class _RateRule(Learner):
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


@define(Covariance)
class _Covariance(_RateRule):
    def factors(self, t: float) -> tuple[float, ...]:
        return self.rate("pre", t) - self.rule.a, self.rate("post", t) - self.rule.b

    def wait(self, duration: float) -> None:
        self.drift(duration)
        super().wait(duration)


@define(BCM)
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


@define(CalciumThreshold)
class _CalciumThreshold(Learner):
    def time_constants(self) -> dict[str, float]:
        return {"c": self.rule.tau_ca}

    def __init__(self, rule: CalciumThreshold, weight: float, rng: np.random.Generator | None) -> None:
        super().__init__(rule, weight, rng)
        self.echo_delay = rule.d_ca

    def echo(self) -> None:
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
        push = rule.gamma_p if up else 0.0
        pull = rule.gamma_d if down else 0.0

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
