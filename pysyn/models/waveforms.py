"""Receptors whose events have a fixed shape and add linearly."""

import math

from . import rules
from .base import Setting, fields, model, parameter
from .receptor import WARMED, CalciumShare, Receptor, Tempered


class Waveform(Receptor):
    """A receptor whose weight is the peak of one isolated event."""


@fields
class PlainWaveform(Tempered, Waveform):
    current_based: bool = parameter(
        "", "the weight is a current in pA; positive depolarises", rules.flag, default=False, kw_only=True
    )

    def _check(self) -> None:
        if self.current_based and getattr(self, "e_rev", 0) != 0:
            self._refuse("e_rev", "has no effect on a current-based receptor; give the weight a sign instead")


@model
class Exp(PlainWaveform):
    """An instant rise and one exponential decay.

    g = weight exp(-t / tau)
    """

    mechanism = "PsExp"
    nestml = "ps_exp_neuron"
    typical = {"tau": 2.0}
    variants = {"current-based": {"current_based": True}, "warmed": {"temperature": WARMED}}

    tau: float = parameter("ms", "decay time constant", rules.time_constant)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)


@model
class Alpha(PlainWaveform):
    """The alpha function, which peaks at `tau`.

        g = weight (t / tau) exp(1 - t / tau)

    Source: Rall 1967.
    """

    mechanism = "PsAlpha"
    nestml = "ps_alpha_neuron"
    typical = {"tau": 2.0}
    variants = {"current-based": {"current_based": True}, "warmed": {"temperature": WARMED}}

    tau: float = parameter("ms", "time to peak", rules.time_constant)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)


@model
class Exp2(PlainWaveform):
    """A difference of two exponentials.

        g = weight f (exp(-t / tau_decay) - exp(-t / tau_rise))

    `f` makes the peak equal to the weight. The shape is symmetric in the two time constants. It is `Alpha`
    when they are equal, and `Exp` when `tau_rise` is 0.
    """

    mechanism = "PsExp2"
    nestml = "ps_exp2_neuron"
    typical = {"tau_rise": 0.5, "tau_decay": 5.0}
    variants = {
        "current-based": {"current_based": True},
        "no rise": {"tau_rise": 0},
        "rise slower than decay": {"tau_rise": 8},
        "warmed": {"temperature": WARMED},
    }

    tau_rise: float = parameter("ms", "rise time constant", rules.time_constant_or_zero)
    tau_decay: float = parameter("ms", "decay time constant", rules.time_constant)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)


@model
class MultiExp(PlainWaveform):
    """One rise, and two or three decays.

        g = weight f (sum of fractions[k] exp(-t / tau_decays[k]) - exp(-t / tau_rise))

    `f` makes the peak equal to the weight. It is `Alpha` when all the time constants are equal.
    """

    mechanism = "PsMultiExp"
    nestml = "ps_multi_exp_neuron"
    typical = {"tau_rise": 0.3, "tau_decays": (2.0, 12.0), "fractions": (0.7, 0.3)}
    variants = {
        "three decays": {"tau_decays": (1, 4, 30), "fractions": (0.5, 0.3, 0.2)},
        "no rise": {"tau_rise": 0},
        "current-based": {"current_based": True},
        "warmed": {"temperature": WARMED},
    }

    tau_rise: float = parameter("ms", "rise time constant, at most the fastest decay", rules.time_constant_or_zero)
    tau_decays: tuple[float, ...] = parameter("ms", "decay time constants", rules.several(rules.time_constant, 2, 3))
    fractions: tuple[float, ...] = parameter(
        "", "share of each decay; they sum to 1", rules.several(rules.probability, 2, 3)
    )
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)

    def _check(self) -> None:
        super()._check()
        if len(self.fractions) != len(self.tau_decays):
            self._refuse("fractions", "must have one value for each of tau_decays")
        if not math.isclose(sum(self.fractions), 1, abs_tol=1e-9):
            self._refuse("fractions", "must sum to 1")
        if self.tau_rise > min(self.tau_decays):
            self._refuse("tau_rise", "must be at most the fastest of tau_decays, or g would go negative")

    def _settings(self) -> dict[str, Setting]:
        taus, fractions = (*self.tau_decays, self.tau_decays[-1]), (*self.fractions, 0.0)
        settings = super()._settings()
        for k in range(3):
            settings |= {f"tau_decay{k + 1}": taus[k], f"fraction{k + 1}": fractions[k]}
        return settings


@model
class NMDA(Tempered, Waveform):
    """`Exp2` under an instantaneous magnesium block.

        g = weight exp2(t) / (1 + exp(-gamma V) mg / k_mg)

    The weight is the peak before the block.

    Source: Jahr & Stevens 1990.
    """

    mechanism = "PsNMDA"
    nestml = "ps_nmda_neuron"
    typical = {"tau_rise": 2.0, "tau_decay": 26.0}
    variants = {"calcium": {"calcium": CalciumShare()}, "no rise": {"tau_rise": 0}, "warmed": {"temperature": WARMED}}

    tau_rise: float = parameter("ms", "rise time constant", rules.time_constant_or_zero)
    tau_decay: float = parameter("ms", "decay time constant", rules.time_constant)
    mg: float = parameter("mM", "external magnesium", rules.non_negative, default=1.0)
    gamma: float = parameter("1/mV", "steepness of the block", rules.number(0, 0.5), default=0.062)
    k_mg: float = parameter("mM", "magnesium that blocks half at 0 mV", rules.positive, default=3.57)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)
    calcium: CalciumShare | None = parameter(
        "",
        "calcium's share of the current",
        rules.optional(rules.instance(CalciumShare)),
        default=None,
        kw_only=True,
    )

    def _check(self) -> None:
        if self.calcium and self.calcium.v_ref >= self.e_rev:
            self._refuse("calcium", "needs a v_ref below e_rev, where the current is inward")

    def _state_names(self) -> tuple[str, ...]:
        return self.calcium.recorded if self.calcium else ()


@model
class AmpaNmda(Waveform):
    """AMPA and NMDA receptors driven by the same events.

        g = weight (ampa(t) + nmda_ratio nmda(t, V))

    The weight is the AMPA peak, and `nmda_ratio` compares the two peaks before the block.
    """

    mechanism = "PsAmpaNmda"
    nestml = "ps_ampa_nmda_neuron"
    typical = {"ampa": Exp2(0.2, 1.7), "nmda": NMDA(2.0, 26.0), "nmda_ratio": 0.7}
    variants = {"instant AMPA, warmed NMDA": {"ampa": Exp(2.0, -5.0), "nmda": NMDA(2.0, 26.0, temperature=WARMED)}}

    ampa: Exp | Alpha | Exp2 = parameter("", "the fast component", rules.instance(Exp, Alpha, Exp2))
    nmda: NMDA = parameter("", "the slow component", rules.instance(NMDA))
    nmda_ratio: float = parameter("", "unblocked NMDA peak over AMPA peak", rules.non_negative)

    def _check(self) -> None:
        if self.ampa.current_based:
            self._refuse("ampa", "must be conductance-based")

    @property
    def calcium_share(self) -> CalciumShare | None:
        return self.nmda.calcium

    def _state_names(self) -> tuple[str, ...]:
        return ("g_ampa", "g_nmda", *self.nmda._state_names())

    def _settings(self) -> dict[str, Setting]:
        """Names that both components have end in `_ampa` or `_nmda`; the AMPA side is written as an `Exp2`."""
        ampa = self.ampa._settings()
        del ampa["current_based"]
        if "tau" in ampa:
            tau = ampa.pop("tau")
            ampa |= {"tau_rise": tau if isinstance(self.ampa, Alpha) else 0.0, "tau_decay": tau}
        in_both = {"tau_rise", "tau_decay", "e_rev", "temperature", "temperature_ref", "q10"}
        return {
            **{f"{name}_ampa": value for name, value in ampa.items()},
            **{f"{name}_nmda" if name in in_both else name: value for name, value in self.nmda._settings().items()},
            "nmda_ratio": self.nmda_ratio,
        }
