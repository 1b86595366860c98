"""Learning rules. A presynaptic spike delivers the weight as it stands after its own update."""

from typing import ClassVar

from . import rules
from .base import WEIGHT, Model, Setting, fields, model, parameter


@fields
class Plasticity(Model):
    """Changes the weight, between two bounds. Its state "w" is the weight at each presynaptic spike."""

    recorded: ClassVar[tuple[str, ...]] = ("w",)

    w_min: float = parameter(WEIGHT, "lower bound of the weight", rules.finite, default=0.0, kw_only=True)
    w_max: float = parameter(WEIGHT, "upper bound of the weight", rules.finite, kw_only=True)

    def _check(self) -> None:
        if self.w_max <= self.w_min:
            self._refuse("w_max", f"must be greater than w_min ({self.w_min:g})")


@fields
class SpikeDriven(Plasticity):
    """A rule that sees a presynaptic spike at t + (1 - f) delay, and a postsynaptic one at t + f delay."""

    dendritic_fraction: float = parameter(
        "",
        "share f of the delay that lies between synapse and soma",
        rules.probability,
        default=1.0,
        kw_only=True,
    )


_PAIRING = '"all" pairs, or only the other side\'s "nearest" earlier spike'


@model
class PairSTDP(SpikeDriven):
    """Spike-timing-dependent plasticity from pairs of spikes.

        dw = a_plus exp(-lag / tau_plus)      for lag = t_post - t_pre >= 0, at the synapse
        dw = -a_minus exp(lag / tau_minus)    otherwise

    Hard bounds clip the weight. Soft bounds first multiply potentiation by (w_max - w) and depression by
    (w - w_min), which makes the amplitudes dimensionless.

    Source: Song, Miller & Abbott 2000; the default time constants fit Bi & Poo 1998.
    """

    mechanism = "PsPairSTDP"
    nestml = "ps_pair_stdp_synapse"
    typical = {"a_plus": 0.05, "a_minus": 0.03, "w_max": 2.0}
    variants = {
        "nearest": {"pairing": "nearest"},
        "soft bounds": {"bounds": "soft"},
        "axonal delay": {"dendritic_fraction": 0.25},
    }

    a_plus: float = parameter(WEIGHT, "potentiation at zero lag", rules.non_negative)
    a_minus: float = parameter(WEIGHT, "depression just below zero lag", rules.non_negative)
    tau_plus: float = parameter("ms", "width of the potentiation window", rules.time_constant, default=17.0)
    tau_minus: float = parameter("ms", "width of the depression window", rules.time_constant, default=34.0)
    pairing: str = parameter("", _PAIRING, rules.one_of("all", "nearest"), default="all", kw_only=True)
    bounds: str = parameter("", '"hard" or "soft"', rules.one_of("hard", "soft"), default="hard", kw_only=True)

    def _settings(self) -> dict[str, Setting]:
        return super()._settings() | {
            "nearest": self.pairing == "nearest",
            "soft_bounds": self.bounds == "soft",
        }


@model
class SuppressionSTDP(SpikeDriven):
    """The nearest-pair, soft-bounded `PairSTDP`, in which a spike counts less when it closely follows another.

        efficacy = 1 - exp(-(interval since the same cell's previous spike) / tau_s),  1 for a first spike

    Each change is multiplied by the efficacies of both its spikes.

    Source: Froemke & Dan 2002; Badoual et al. 2006.
    """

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
class TripletSTDP(SpikeDriven):
    """Spike-timing-dependent plasticity from pairs and triplets, which captures the effect of frequency.

        postsynaptic spike:  w += r1 (a2_plus + a3_plus o2),    then o1 and o2 rise by 1
        presynaptic spike:   w -= o1 (a2_minus + a3_minus r2),  then r1 and r2 rise by 1

    r1, r2, o1 and o2 decay with tau_plus, tau_x, tau_minus and tau_y. With nearest pairing a spike sets its traces
    to 1. The bounds are hard.

    Source: Pfister & Gerstner 2006.
    """

    mechanism = "PsTripletSTDP"
    nestml = "ps_triplet_stdp_synapse"
    typical = {
        "a2_plus": 6.1e-3, "a3_plus": 6.7e-3, "a2_minus": 7e-3, "a3_minus": 1.4e-3,
        "tau_x": 101.0, "tau_y": 125.0, "w_max": 2.0,
    }  # fmt: skip
    variants = {"nearest": {"pairing": "nearest"}}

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


@model
class Covariance(SpikeDriven):
    """The weight follows the covariance of the two firing rates.

        dw/dt = epsilon (r_pre - a) (r_post - b)

    A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The bounds are hard.

    Source: Sejnowski 1977.
    """

    mechanism = "PsCovariance"
    nestml = "ps_covariance_synapse"
    typical = {"epsilon": 1e-6, "a": 10.0, "b": 15.0, "w_max": 2.0}

    epsilon: float = parameter(f"{WEIGHT}/(ms Hz^2)", "learning rate", rules.finite)
    a: float = parameter("Hz", "presynaptic threshold rate", rules.non_negative)
    b: float = parameter("Hz", "postsynaptic threshold rate", rules.non_negative)
    tau_rate: float = parameter("ms", "time constant of both rate estimates", rules.time_constant, default=100.0)


@model
class BCM(SpikeDriven):
    """Hebbian learning with a threshold that slides with the postsynaptic rate.

        dw/dt = epsilon r_pre r_post (r_post - theta)
        tau_theta dtheta/dt = r_post^2 / r_target - theta

    A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. `theta` starts at 0.
    The bounds are hard.

    Source: Bienenstock, Cooper & Munro 1982.
    """

    mechanism = "PsBCM"
    nestml = "ps_bcm_synapse"
    typical = {"epsilon": 2e-8, "r_target": 10.0, "tau_theta": 500.0, "w_max": 2.0}

    epsilon: float = parameter(f"{WEIGHT}/(ms Hz^3)", "learning rate", rules.finite)
    r_target: float = parameter("Hz", "postsynaptic rate at which learning stops", rules.positive)
    tau_theta: float = parameter("ms", "time constant of the threshold, at least tau_rate", rules.time_constant)
    tau_rate: float = parameter("ms", "time constant of both rate estimates", rules.time_constant, default=100.0)

    def _check(self) -> None:
        super()._check()
        if self.tau_theta < self.tau_rate:
            self._refuse(
                "tau_theta",
                f"must be at least tau_rate ({self.tau_rate:g}): the threshold is the slow average",
            )


@model
class CalciumThreshold(SpikeDriven):
    """A bistable synapse, pushed up or down while its calcium is above two thresholds.

        tau drho/dt = -rho (1 - rho) (0.5 - rho) + gamma_p (1 - rho) Hp - gamma_d rho Hd
                      + sigma sqrt(tau (Hp + Hd)) noise
        w = w_min + rho (w_max - w_min)

    Calcium c decays with tau_ca. It jumps by c_post at a postsynaptic spike, and by c_pre a time d_ca after a
    presynaptic one. Hp is 1 while c > theta_p, and Hd while c > 1. The starting weight sets rho, and noise cannot
    take rho outside [0, 1].

    Source: Graupner & Brunel 2012.
    """

    mechanism = "PsCalciumThreshold"
    nestml = "ps_calcium_threshold_synapse"
    typical = {
        "tau_ca": 20.0, "c_pre": 1.0, "c_post": 2.0, "theta_p": 1.3, "gamma_d": 200.0, "gamma_p": 321.808,
        "sigma": 0.0, "tau": 150_000.0, "d_ca": 13.7, "w_max": 2.0,
    }  # fmt: skip
    variants = {"noise": {"sigma": 2.8284}}

    tau_ca: float = parameter("ms", "calcium decay time constant", rules.time_constant)
    c_pre: float = parameter("", "calcium jump from a presynaptic spike", rules.non_negative)
    c_post: float = parameter("", "calcium jump from a postsynaptic spike", rules.non_negative)
    theta_p: float = parameter("", "potentiation threshold; that of depression is 1", rules.positive)
    gamma_d: float = parameter("", "depression rate", rules.rate)
    gamma_p: float = parameter("", "potentiation rate", rules.rate)
    sigma: float = parameter("", "noise amplitude", rules.non_negative)
    tau: float = parameter("ms", "time constant of rho (the paper gives it in s)", rules.number(1, 1e12))
    d_ca: float = parameter("ms", "lag of the presynaptic calcium jump", rules.time_constant_or_zero)

    @property
    def is_random(self) -> bool:
        return self.sigma > 0


@model
class CalciumEnzymes(Plasticity):
    """A kinase and a phosphatase that read the cell's real calcium: low calcium depresses, high potentiates.

        dK/dt = 3e9 Ca^4 (1 - K) - K
        dM/dt = 200 Ca (1 - M) - 0.1 M
        dH/dt = T (1 - H) - 0.4 H
        dw/dt = gain_plus K - gain_minus M H

    T is 1 mM for 1 ms from the arrival of each spike, so the whole delay is axonal. Ca is `cai` in NEURON, and
    the cell's `CalciumPool` elsewhere. K and M start at their steady state. The bounds are hard.

    Source: Badoual et al. 2006.
    """

    mechanism = "PsCalciumEnzymes"
    nestml = "ps_calcium_enzymes_neuron"
    typical = {"gain_plus": 0.05, "gain_minus": 0.02, "w_max": 2.0}
    recorded = ("w", "ca")

    gain_plus: float = parameter(f"{WEIGHT}/ms", "growth with the kinase fully active", rules.non_negative)
    gain_minus: float = parameter(f"{WEIGHT}/ms", "shrinkage with M H at 1", rules.non_negative)
