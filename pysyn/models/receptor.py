"""What all receptors share, and the options that modify one."""

from typing import ClassVar

from . import rules
from .base import Model, Setting, fields, model, parameter

_celsius = rules.number(-20, 60)


@model
class Temperature(Model):
    """Q10 scaling of a receptor, given as its `temperature`.

        speed = q10 ^ ((celsius - reference) / 10)

    The receptor's rates are multiplied by `speed` and its time constants divided by it. Weights and the
    transmitter's time course stay as they are. NEURON's global `celsius` is never read.
    """

    _file_names = {"celsius": "temperature", "reference": "temperature_ref"}

    celsius: float = parameter("degC", "temperature to simulate", _celsius)
    reference: float = parameter("degC", "temperature at which the kinetics were measured", _celsius)
    q10: float = parameter("", "speed-up per 10 degrees, typically 2 to 3", rules.number(0.01, 100))


WARMED = Temperature(celsius=36, reference=33, q10=2.5)


@model
class CalciumShare(Model):
    """The part of an NMDA current that calcium carries, given as the receptor's `calcium`.

        ghk(V, ca_in) = z (ca_in - ca_out exp(-z)) / (1 - exp(-z)),   z = (2 V F) / (R T)
        i_ca = fraction g (v_ref - e_rev) ghk(V, ca) / ghk(v_ref, 0)
        i_ca = fraction g (V - e_ca)    instead, if e_ca is given

    `g` includes the Mg block, and the total current is unchanged. In NEURON `i_ca` goes to `ica`, and the
    numerator uses the section's own `cai` and `cao`. Elsewhere it fills the cell's `CalciumPool`.

    Source: Goldman 1943; Hodgkin & Katz 1949.
    """

    part = "nmda_calcium"
    mechanism = "PsNMDACalcium"
    nestml = "ps_nmda_calcium_neuron"
    recorded = ("i_ca", "ca")
    _file_names = {"fraction": "ca_fraction", "v_ref": "ca_v_ref", "celsius": "ca_temperature", "e_ca": "ca_e_rev"}

    fraction: float = parameter("", "calcium's share of the current at v_ref", rules.probability, default=0.1)
    v_ref: float = parameter("mV", "voltage at which the share was measured", rules.voltage, default=-65.0)
    ca_out: float = parameter("mM", "external calcium in that measurement", rules.positive, default=2.0)
    celsius: float = parameter("degC", "temperature in the GHK equation", _celsius, default=35.0)
    e_ca: float | None = parameter(
        "mV", "reversal potential of an ohmic calcium current; GHK unless given", rules.optional(rules.voltage),
        default=None, kw_only=True,
    )  # fmt: skip

    def _settings(self) -> dict[str, Setting]:
        return super()._settings() | ({} if self.e_ca is None else {"ca_ohmic": True})


@model
class MgBlock(Model):
    """An instantaneous magnesium block, given as the `block` of a waveform, or of a `TwoState` or `Markov` receptor.

        unblocked share = 1 / (1 + exp(-gamma V) mg / k_mg)

    Source: Jahr & Stevens 1990.
    """

    part = "mg_block"

    mg: float = parameter("mM", "external magnesium", rules.non_negative, default=1.0)
    gamma: float = parameter("1/mV", "steepness of the block", rules.number(0, 0.5), default=0.062)
    k_mg: float = parameter("mM", "magnesium that blocks half at 0 mV", rules.positive, default=3.57)


class Receptor(Model):
    """The postsynaptic side of a chemical synapse."""

    driven_by: ClassVar[str] = "spikes"
    """ "spikes", the presynaptic "voltage", or "noise" of its own. Only spikes can meet a release model or a rule."""

    @property
    def is_current(self) -> bool:
        """Whether the weight is a signed current in pA, not a conductance in nS."""
        return getattr(self, "current_based", False)

    @property
    def weight_unit(self) -> str:
        """Only a conductance, in nS, has no sign."""
        return "pA" if self.is_current else "nS"

    @property
    def is_signed(self) -> bool:
        return self.weight_unit != "nS"

    @property
    def mg_block(self) -> MgBlock | None:
        """The instantaneous block, however it was given."""
        return None

    @property
    def depends_on_voltage(self) -> bool:
        return bool((self.mg_block and self.mg_block.mg) or self.calcium_share)

    @property
    def stepping(self) -> str:
        """How both simulators advance it: "exact", by matrix exponentials between "pulses", or in "driven" steps."""
        return "exact"

    @property
    def calcium_share(self) -> CalciumShare | None:
        return getattr(self, "calcium", None)


@fields
class Tempered(Receptor):
    temperature: Temperature | None = parameter(
        "",
        "Q10 scaling; none unless given",
        rules.optional(rules.instance(Temperature)),
        default=None,
        kw_only=True,
    )
