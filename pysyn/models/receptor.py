"""What all receptors share, and the options that modify one."""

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

    celsius: float = parameter("degC", "temperature to simulate", _celsius)
    reference: float = parameter("degC", "temperature at which the kinetics were measured", _celsius)
    q10: float = parameter("", "speed-up per 10 degrees, typically 2 to 3", rules.number(0.01, 100))

    def _settings(self) -> dict[str, Setting]:
        return {"temperature": self.celsius, "temperature_ref": self.reference, "q10": self.q10}


WARMED = Temperature(celsius=36, reference=33, q10=2.5)


@model
class CalciumShare(Model):
    """The part of an NMDA current that calcium carries, given as the receptor's `calcium`.

        ghk(V, ca_in) = z (ca_in - ca_out exp(-z)) / (1 - exp(-z)),   z = 2 V F / (R T)
        i_ca = fraction g (v_ref - e_rev) ghk(V, ca) / ghk(v_ref, 0)

    `g` includes the Mg block, and the total current is unchanged. In NEURON `i_ca` goes to `ica`, and the
    numerator uses the section's own `cai` and `cao`. Elsewhere it fills the cell's `CalciumPool`.

    Source: Goldman 1943; Hodgkin & Katz 1949.
    """

    mechanism = "PsNMDACalcium"
    nestml = "ps_nmda_calcium_neuron"
    recorded = ("i_ca", "ca")

    fraction: float = parameter("", "calcium's share of the current at v_ref", rules.probability, default=0.1)
    v_ref: float = parameter("mV", "voltage at which the share was measured", rules.voltage, default=-65.0)
    ca_out: float = parameter("mM", "external calcium in that measurement", rules.positive, default=2.0)
    celsius: float = parameter("degC", "temperature in the GHK equation", _celsius, default=35.0)

    def _settings(self) -> dict[str, Setting]:
        return {
            "ca_fraction": self.fraction,
            "ca_v_ref": self.v_ref,
            "ca_out": self.ca_out,
            "ca_temperature": self.celsius,
        }


class Receptor(Model):
    """The postsynaptic side of a chemical synapse."""

    @property
    def is_current(self) -> bool:
        """Whether the weight is a signed current in pA, not a conductance in nS."""
        return getattr(self, "current_based", False)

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
