"""Learning rules that pair presynaptic and postsynaptic spikes."""

from dataclasses import Field
from typing import Any

from . import rules
from .base import WEIGHT, Setting, fields, model, parameter
from .plasticity import SpikeDriven

_PAIRING = '"all" pairs, or only the other side\'s "nearest" earlier spike'
_AS_IN_NEST: dict[str, dict[str, Any]] = {"zero lag ignored": {"ignore_zero_lag": True}}


@fields
class TracePairing(SpikeDriven):
    """A rule in which each spike reads a trace of the other side's spikes, as NEST's rules do."""

    _set_only_if_on = ("ignore_zero_lag",)

    ignore_zero_lag: bool = parameter(
        "", "leave out a pair at a lag of exactly 0, as NEST's rules do", rules.flag, default=False, kw_only=True
    )


@model
class PairSTDP(TracePairing):
    """Spike-timing-dependent plasticity from pairs of spikes.

        dw = a_plus exp(-lag / tau_plus)      for lag = t_post - t_pre >= 0, at the synapse
        dw = -a_minus exp(lag / tau_minus)    otherwise

    Hard bounds clip the weight. Soft bounds first multiply potentiation by (w_max - w) and depression by
    (w - w_min), which makes the amplitudes dimensionless. Negative amplitudes give anti-Hebbian and symmetric
    windows; a soft bound then goes by the sign of the change.

    Source: Song, Miller & Abbott 2000; the default time constants fit Bi & Poo 1998.
    """

    part = "pair_stdp"
    mechanism = "PsPairSTDP"
    nestml = "ps_pair_stdp_synapse"
    typical = {"a_plus": 0.05, "a_minus": 0.03, "w_max": 2.0}
    variants = {
        "nearest": {"pairing": "nearest"},
        "soft bounds": {"bounds": "soft"},
        "anti-Hebbian, soft bounds": {"a_plus": -0.05, "a_minus": -0.03, "bounds": "soft"},
        "symmetric": {"a_minus": -0.03},
        "axonal delay": {"dendritic_fraction": 0.25},
        **_AS_IN_NEST,
        "nearest, zero lag ignored": {"pairing": "nearest", "bounds": "soft", "ignore_zero_lag": True},
        "axonal delay, zero lag ignored": {"dendritic_fraction": 0.25, "ignore_zero_lag": True},
    }

    a_plus: float = parameter(WEIGHT, "potentiation at zero lag", rules.finite)
    a_minus: float = parameter(WEIGHT, "depression just below zero lag", rules.finite)
    tau_plus: float = parameter("ms", "width of the potentiation window", rules.time_constant, default=17.0)
    tau_minus: float = parameter("ms", "width of the depression window", rules.time_constant, default=34.0)
    pairing: str = parameter("", _PAIRING, rules.one_of("all", "nearest"), default="all", kw_only=True)
    bounds: str = parameter("", '"hard" or "soft"', rules.one_of("hard", "soft"), default="hard", kw_only=True)

    def _settings(self) -> dict[str, Setting]:
        return super()._settings() | {
            "nearest": self.pairing == "nearest",
            "soft_bounds": self.bounds == "soft",
        }

    def _unit(self, field: Field[Any]) -> str:
        return "" if self.bounds == "soft" and field.name in ("a_plus", "a_minus") else super()._unit(field)


@model
class SuppressionSTDP(SpikeDriven):
    """The nearest-pair, soft-bounded `PairSTDP`, in which a spike counts less when it closely follows another.

        efficacy = 1 - exp(-interval / tau_s)

    The interval is that since the same cell's previous spike, and a first spike has an efficacy of 1. Each change is
    multiplied by the efficacies of both its spikes.

    Source: Froemke & Dan 2002; Badoual et al. 2006.
    """

    part = "suppression_stdp"
    mechanism = "PsSuppressionSTDP"
    nestml = "ps_suppression_stdp_synapse"
    typical = {"a_plus": 0.05, "a_minus": 0.03, "w_max": 2.0}

    a_plus: float = parameter("", "potentiation at zero lag", rules.non_negative)
    a_minus: float = parameter("", "depression just below zero lag", rules.non_negative)
    tau_plus: float = parameter("ms", "width of the potentiation window", rules.time_constant, default=17.0)
    tau_minus: float = parameter("ms", "width of the depression window", rules.time_constant, default=34.0)
    tau_s_pre: float = parameter("ms", "recovery of the presynaptic efficacy", rules.time_constant, default=28.0)
    tau_s_post: float = parameter("ms", "recovery of the postsynaptic efficacy", rules.time_constant, default=88.0)


@model
class TripletSTDP(TracePairing):
    """Spike-timing-dependent plasticity from pairs and triplets, which captures the effect of frequency.

        postsynaptic spike:  w += r1 (a2_plus + a3_plus o2),    then o1 and o2 rise by 1
        presynaptic spike:   w -= o1 (a2_minus + a3_minus r2),  then r1 and r2 rise by 1

    r1, r2, o1 and o2 decay with tau_plus, tau_x, tau_minus and tau_y. With nearest pairing a spike sets its traces
    to 1. The bounds are hard.

    Source: Pfister & Gerstner 2006.
    """

    part = "triplet_stdp"
    mechanism = "PsTripletSTDP"
    nestml = "ps_triplet_stdp_synapse"
    typical = {
        "a2_plus": 6.1e-3, "a3_plus": 6.7e-3, "a2_minus": 7e-3, "a3_minus": 1.4e-3,
        "tau_x": 101.0, "tau_y": 125.0, "w_max": 2.0,
    }  # fmt: skip
    variants = {"nearest": {"pairing": "nearest"}, **_AS_IN_NEST}

    a2_plus: float = parameter(WEIGHT, "pair potentiation", rules.non_negative)
    a3_plus: float = parameter(WEIGHT, "triplet potentiation", rules.non_negative)
    a2_minus: float = parameter(WEIGHT, "pair depression", rules.non_negative)
    a3_minus: float = parameter(WEIGHT, "triplet depression", rules.non_negative)
    tau_x: float = parameter("ms", "time constant of r2", rules.time_constant)
    tau_y: float = parameter("ms", "time constant of o2", rules.time_constant)
    tau_plus: float = parameter("ms", "time constant of r1", rules.time_constant, default=16.8)
    tau_minus: float = parameter("ms", "time constant of o1", rules.time_constant, default=33.7)
    pairing: str = parameter("", _PAIRING, rules.one_of("all", "nearest"), default="all", kw_only=True)

    def _settings(self) -> dict[str, Setting]:
        return super()._settings() | {"nearest": self.pairing == "nearest"}


@fields
class Unsigned(TracePairing):
    """A rule whose equations hold for weights of at least 0."""

    def _check(self) -> None:
        super()._check()
        if self.w_min < 0:
            self._refuse("w_min", "must be at least 0: this rule is written for the size of a weight")


@model
class InhibitorySTDP(Unsigned):
    """A symmetric window with steady depression, by which inhibition brings a cell to a target rate.

        presynaptic spike:   w += eta y, up to w_max,  then w -= eta alpha,  and x rises by 1
        postsynaptic spike:  w += eta x,  then y rises by 1

    x and y decay with tau. The target rate is alpha / (2 tau). The bounds are hard.

    Source: Vogels, Sprekeler, Zenke, Clopath & Gerstner 2011.
    """

    part = "inhibitory_stdp"
    mechanism = "PsInhibitorySTDP"
    nestml = "ps_inhibitory_stdp_synapse"
    typical = {"eta": 0.01, "alpha": 0.12, "tau": 20.0, "w_max": 2.0}
    variants = _AS_IN_NEST

    eta: float = parameter(WEIGHT, "learning rate", rules.non_negative)
    alpha: float = parameter("", "depression per presynaptic spike, over eta", rules.non_negative)
    tau: float = parameter("ms", "width of the window", rules.time_constant, default=20.0)


@model
class WeightDependentSTDP(Unsigned):
    """All-pairs plasticity that ranges from additive (mu 0) to multiplicative (mu 1), as NEST's `stdp_synapse`.

        postsynaptic spike:  q += rate (1 - q)^mu_plus x,     then y rises by 1
        presynaptic spike:   q -= rate alpha q^mu_minus y,    then x rises by 1

    q is w / w_max. x decays with tau_plus, and y with tau_minus. The weight is also clipped at its bounds.

    Source: Guetig, Aharonov, Rotter & Sompolinsky 2003.
    """

    part = "weight_dependent_stdp"
    mechanism = "PsWeightDependentSTDP"
    nestml = "ps_weight_dependent_stdp_synapse"
    typical = {"rate": 0.01, "alpha": 1.0, "mu_plus": 0.4, "mu_minus": 0.4, "w_max": 2.0}
    variants = {"additive up, multiplicative down": {"mu_plus": 0, "mu_minus": 1}, **_AS_IN_NEST}

    rate: float = parameter("", "learning rate", rules.non_negative)
    alpha: float = parameter("", "depression over potentiation", rules.non_negative)
    mu_plus: float = parameter("", "weight dependence of potentiation", rules.number(0, 10))
    mu_minus: float = parameter("", "weight dependence of depression", rules.number(0, 10))
    tau_plus: float = parameter("ms", "width of the potentiation window", rules.time_constant, default=20.0)
    tau_minus: float = parameter("ms", "width of the depression window", rules.time_constant, default=20.0)


@model
class PowerLawSTDP(Unsigned):
    """All-pairs plasticity with power-law potentiation and multiplicative depression.

        postsynaptic spike:  w += rate w^mu x,       then y rises by 1
        presynaptic spike:   w -= rate alpha w y,    then x rises by 1

    In the power, w counts in nS (pA or mV on such a receptor), also in NEURON. x decays with tau_plus, and y with
    tau_minus. It needs no upper bound.

    Source: Morrison, Aertsen & Diesmann 2007.
    """

    part = "power_law_stdp"
    mechanism = "PsPowerLawSTDP"
    nestml = "ps_power_law_stdp_synapse"
    typical = {"rate": 0.02, "alpha": 1.0, "mu": 0.4}
    variants = _AS_IN_NEST

    w_max: float = parameter(WEIGHT, "upper bound of the weight", rules.finite, default=1e12, kw_only=True)
    rate: float = parameter("", "learning rate", rules.non_negative)
    alpha: float = parameter("", "depression over potentiation at a weight of 1", rules.non_negative)
    mu: float = parameter("", "exponent of potentiation", rules.number(0, 10))
    tau_plus: float = parameter("ms", "width of the potentiation window", rules.time_constant, default=20.0)
    tau_minus: float = parameter("ms", "width of the depression window", rules.time_constant, default=20.0)


@model
class DopamineSTDP(TracePairing):
    """Spike pairs leave an eligibility trace c, which a modulator n turns into a change of weight.

        dw/dt = c (n - baseline)
        postsynaptic spike:  c += a_plus x,   then y rises by 1
        presynaptic spike:   c -= a_minus y,  then x rises by 1
        modulator spike:     n += 1 / tau_n

    x, y, c and n decay with tau_plus, tau_minus, tau_c and tau_n. The bounds are hard.

    Source: Izhikevich 2007; in the form of Potjans, Morrison & Diesmann 2010.
    """

    reads = ("post_spikes", "modulator")
    part = "dopamine_stdp"
    mechanism = "PsDopamineSTDP"
    nestml = "ps_dopamine_stdp_synapse"
    typical = {"a_plus": 0.1, "a_minus": 0.15, "w_max": 2.0}
    variants = {"baseline": {"baseline": 0.004, "tau_n": 30, "a_plus": 0.4}, **_AS_IN_NEST}

    a_plus: float = parameter(WEIGHT, "eligibility from a pair at zero lag", rules.finite)
    a_minus: float = parameter(WEIGHT, "negative eligibility just below zero lag", rules.finite)
    tau_plus: float = parameter("ms", "width of the potentiation window", rules.time_constant, default=20.0)
    tau_minus: float = parameter("ms", "width of the depression window", rules.time_constant, default=20.0)
    tau_c: float = parameter("ms", "decay of the eligibility", rules.time_constant, default=1000.0)
    tau_n: float = parameter("ms", "decay of the modulator", rules.time_constant, default=200.0)
    baseline: float = parameter("1/ms", "modulator level at which nothing changes", rules.non_negative, default=0.0)
