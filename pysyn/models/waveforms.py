"""Receptors whose events have a fixed shape and add linearly."""

import math
from typing import Any

from . import rules
from .base import Setting, fields, model, parameter
from .receptor import WARMED, CalciumShare, MgBlock, Receptor, Tempered

_OPTIONS: dict[str, dict[str, Any]] = {
    "current-based": {"current_based": True},
    "warmed": {"temperature": WARMED},
    "blocked": {"block": MgBlock(1.2, 0.07, 3.0)},
}


class Waveform(Receptor):
    """A receptor whose weight is the peak of one isolated event."""

    @property
    def components(self) -> "dict[str, tuple[Waveform, float]]":
        """The simple waveforms that one event drives, by name, each with its peak as a share of the weight."""
        return {"": (self, 1.0)}


@fields
class PlainWaveform(Tempered, Waveform):
    """A waveform of one component. Under a `block`, the weight is the peak before the block."""

    _set_only_if_on = ("block",)

    current_based: bool = parameter(
        "", "the weight is a current in pA; positive depolarises", rules.flag, default=False, kw_only=True
    )
    block: MgBlock | None = parameter(
        "", "an instantaneous magnesium block", rules.optional(rules.instance(MgBlock)), default=None, kw_only=True
    )

    @property
    def mg_block(self) -> MgBlock | None:
        return self.block

    def _check(self) -> None:
        if self.current_based and self.block:
            self._refuse("block", "acts on a conductance, and this receptor is current-based")
        if self.current_based and getattr(self, "e_rev", 0) != 0:
            self._refuse("e_rev", "has no effect on a current-based receptor; give the weight a sign instead")


@model
class Exp(PlainWaveform):
    """An instant rise and one exponential decay.

    g = weight exp(-t / tau)
    """

    part = "exp"
    mechanism = "PsExp"
    nestml = "ps_exp_neuron"
    typical = {"tau": 2.0}
    variants = _OPTIONS

    tau: float = parameter("ms", "decay time constant", rules.time_constant)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)


@model
class Alpha(PlainWaveform):
    """The alpha function, which peaks at `tau`.

        g = weight (t / tau) exp(1 - t / tau)

    Source: Rall 1967.
    """

    part = "alpha"
    mechanism = "PsAlpha"
    nestml = "ps_alpha_neuron"
    typical = {"tau": 2.0}
    variants = _OPTIONS

    tau: float = parameter("ms", "time to peak", rules.time_constant)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)


@model
class Exp2(PlainWaveform):
    """A difference of two exponentials.

        g = weight f (exp(-t / tau_decay) - exp(-t / tau_rise))

    `f` makes the peak equal to the weight. The shape is symmetric in the two time constants. It is `Alpha`
    when they are equal, and `Exp` when `tau_rise` is 0.
    """

    part = "exp2"
    mechanism = "PsExp2"
    nestml = "ps_exp2_neuron"
    typical = {"tau_rise": 0.5, "tau_decay": 5.0}
    variants = {"no rise": {"tau_rise": 0}, "rise slower than decay": {"tau_rise": 8}, **_OPTIONS}

    tau_rise: float = parameter("ms", "rise time constant", rules.time_constant_or_zero)
    tau_decay: float = parameter("ms", "decay time constant", rules.time_constant)
    e_rev: float = parameter("mV", "reversal potential", rules.voltage, default=0.0)


@model
class MultiExp(PlainWaveform):
    """One rise, and two or three decays.

        g = weight f (sum of fractions[k] exp(-t / tau_decays[k]) - exp(-t / tau_rise))

    `f` makes the peak equal to the weight. It is `Alpha` when all the time constants are equal.
    """

    part = "multi_exp"
    mechanism = "PsMultiExp"
    nestml = "ps_multi_exp_neuron"
    _file_names = {"tau_decays": "tau_decay", "fractions": "fraction"}
    typical = {"tau_rise": 0.3, "tau_decays": (2.0, 12.0), "fractions": (0.7, 0.3)}
    variants = {
        "three decays": {"tau_decays": (1, 4, 30), "fractions": (0.5, 0.3, 0.2)},
        "no rise": {"tau_rise": 0},
        **_OPTIONS,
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
        return {"tau_decay3": self.tau_decays[-1], "fraction3": 0.0} | super()._settings()


@model
class NMDA(Tempered, Waveform):
    """`Exp2` under an instantaneous magnesium block.

        g = weight exp2(t) / (1 + exp(-gamma V) mg / k_mg)

    The weight is the peak before the block. This is `Exp2` with `block=MgBlock(mg, gamma, k_mg)`, and it can also
    pass calcium.

    Source: Jahr & Stevens 1990.
    """

    part = "nmda"
    mechanism = "PsNMDA"
    nestml = "ps_nmda_neuron"
    typical = {"tau_rise": 2.0, "tau_decay": 26.0}
    variants = {
        "calcium": {"calcium": CalciumShare()},
        "ohmic calcium": {"calcium": CalciumShare(e_ca=40)},
        "no rise": {"tau_rise": 0},
        "warmed": {"temperature": WARMED},
    }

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
        if self.calcium and self.calcium.e_ca is None and self.calcium.v_ref >= self.e_rev:
            self._refuse("calcium", "needs a v_ref below e_rev, where the current is inward")

    @property
    def mg_block(self) -> MgBlock:
        return MgBlock(self.mg, self.gamma, self.k_mg)

    def _state_names(self) -> tuple[str, ...]:
        return self.calcium.recorded if self.calcium else ()


Component = Exp | Alpha | Exp2 | MultiExp | NMDA
_component = rules.instance(Exp, Alpha, Exp2, MultiExp, NMDA)
_TWO_DECAYS = MultiExp(0.3, (2.0, 12.0), (0.7, 0.3))


class TwoComponents(Waveform):
    """Two waveforms driven by the same events.

    In the model files a component's parameters end in its name, and `Exp` and `Alpha` are written as an `Exp2`.
    """

    def _check(self) -> None:
        for name, (component, _) in self.components.items():
            if component.is_current:
                self._refuse(name, "must be conductance-based")
            if component.calcium_share and name != "nmda":
                self._refuse(name, "passes calcium, which only the nmda component of AmpaNmda can")

    @property
    def depends_on_voltage(self) -> bool:
        return any(component.depends_on_voltage for component, _ in self.components.values())

    def _state_names(self) -> tuple[str, ...]:
        inner = (state for component, _ in self.components.values() for state in component._state_names())
        return (*(f"g_{name}" for name in self.components), *inner)

    def _inner_name(self, field: str, name: str) -> str:
        if field == "nmda" and name.startswith(("mg", "gamma", "k_mg", "ca_")):  # Usually it alone has these.
            return name
        return f"{name}_{field}"

    def _settings(self) -> dict[str, Setting]:
        settings = super()._settings()
        for name, (component, _) in self.components.items():
            settings.pop(f"current_based_{name}", None)
            if tau := settings.pop(f"tau_{name}", None):
                settings[f"tau_rise_{name}"] = tau if isinstance(component, Alpha) else 0.0
                settings[f"tau_decay_{name}"] = tau
        return settings


@model
class AmpaNmda(TwoComponents):
    """AMPA and NMDA receptors driven by the same events.

        g = weight (ampa(t) + nmda_ratio nmda(t, V))

    The weight is the AMPA peak, and `nmda_ratio` compares the two peaks before the block. Each component can be any
    waveform, and has a block only if it brings one: `NMDA` does, and the others take `block=`.
    """

    part = "ampa_nmda"
    mechanism = "PsAmpaNmda"
    nestml = "ps_ampa_nmda_neuron"
    typical = {"ampa": Exp2(0.2, 1.7), "nmda": NMDA(2.0, 26.0), "nmda_ratio": 0.7}
    variants = {
        "instant AMPA, warmed NMDA": {"ampa": Exp(2.0, -5.0), "nmda": NMDA(2.0, 26.0, temperature=WARMED)},
        "two decays in each": {"ampa": _TWO_DECAYS, "nmda": MultiExp(2, (20, 150), (0.6, 0.4), block=MgBlock())},
        "only AMPA blocked": {"ampa": Exp(2.0, block=MgBlock(0.2)), "nmda": Alpha(9.0)},
    }

    ampa: Component = parameter("", "the fast component", _component)
    nmda: Component = parameter("", "the slow component", _component)
    nmda_ratio: float = parameter("", "unblocked NMDA peak over AMPA peak", rules.non_negative)

    @property
    def components(self) -> dict[str, tuple[Waveform, float]]:
        return {"ampa": (self.ampa, 1.0), "nmda": (self.nmda, self.nmda_ratio)}

    @property
    def mg_block(self) -> MgBlock | None:
        return self.nmda.mg_block

    @property
    def calcium_share(self) -> CalciumShare | None:
        return self.nmda.calcium_share

    def _settings(self) -> dict[str, Setting]:
        return {"mg": 0.0} | super()._settings()  # The model files always have the NMDA component's block.


@model
class FastSlow(TwoComponents):
    """Two conductances driven by the same events, each with its own reversal potential.

        g = weight (fast(t) + slow_ratio slow(t))

    The weight is the peak of the fast one. Each can be any waveform. The usual pair is GABA-A with a linear GABA-B.
    """

    part = "fast_slow"
    mechanism = "PsFastSlow"
    nestml = "ps_fast_slow_neuron"
    typical = {"fast": Exp2(0.2, 8.0, -80.0), "slow": Exp2(3.5, 260.9, -97.0), "slow_ratio": 0.75}
    variants = {
        "instant and alpha": {"fast": Exp(2.0, -5.0), "slow": Alpha(9.0, -20.0, temperature=WARMED)},
        "both blocked": {"fast": _TWO_DECAYS.replace(block=MgBlock(0.3, 0.04)), "slow": NMDA(2.0, 26.0, e_rev=5)},
    }

    fast: Component = parameter("", "the fast component", _component)
    slow: Component = parameter("", "the slow component", _component)
    slow_ratio: float = parameter("", "slow peak over fast peak", rules.non_negative)

    @property
    def components(self) -> dict[str, tuple[Waveform, float]]:
        return {"fast": (self.fast, 1.0), "slow": (self.slow, self.slow_ratio)}
