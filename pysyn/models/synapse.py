"""A whole chemical synapse."""

from . import rules
from .base import WEIGHT, Model, model, parameter
from .errors import ParameterError
from .plasticity import Plasticity
from .receptor import Receptor
from .release import Release
from .storage import Saved

DEFAULT_DELAY = 1.0


@model
class Synapse(Saved):
    """A receptor, with optional release and learning models, a weight and a delay.

    A spike at t takes effect at t + delay, and delivers `weight` times what it releases. On a kinetic receptor,
    what it releases scales the transmitter instead, and the weight scales the conductance.
    """

    receptor: Receptor = parameter("", "the postsynaptic model", rules.instance(Receptor))
    release: Release | None = parameter("", "the release model", rules.optional(rules.instance(Release)), default=None)
    plasticity: Plasticity | None = parameter(
        "", "the learning rule", rules.optional(rules.instance(Plasticity)), default=None
    )
    weight: float = parameter(
        WEIGHT, "strength; signed pA on a current-based receptor, and mV on Delta", rules.finite, default=1.0
    )
    delay: float = parameter(
        "ms", "from the spike to its effect", rules.number(0, 1e6, above=True), default=DEFAULT_DELAY
    )

    def _check(self) -> None:
        rule = self.plasticity
        if not self.receptor.is_signed:
            advice = "must be at least 0; e_rev is what makes a conductance inhibitory"
            if self.weight < 0:
                self._refuse("weight", advice)
            if rule and rule.w_min < 0:
                raise ParameterError(type(rule).__name__, "w_min", rule.w_min, advice)
        if rule and not rule.w_min <= self.weight <= rule.w_max:
            self._refuse(
                "weight",
                f"must lie within the bounds of {type(rule).__name__}, {rule.w_min:g} to {rule.w_max:g}",
            )
        if self.receptor.driven_by != "spikes" and self.delay != DEFAULT_DELAY:
            self._refuse("delay", f"has no effect: {type(self.receptor).__name__} takes no spikes")
        if self.receptor.driven_by == "noise" and self.weight != 1:
            self._refuse("weight", f"has no effect: {type(self.receptor).__name__} has a size of its own")

    @staticmethod
    def _call_that_holds(part: object) -> str | None:
        """For the message about a part that was given in place of a whole synapse."""
        call = f"pysyn.{type(part).__name__}(...)"
        if isinstance(part, Receptor):
            return f"pysyn.Synapse({call})"
        if isinstance(part, Release):
            return f"pysyn.Synapse(receptor, release={call})"
        if isinstance(part, Plasticity):
            return f"pysyn.Synapse(receptor, plasticity={call})"
        return None

    @property
    def parts(self) -> tuple[Model, ...]:
        return tuple(part for part in (self.receptor, self.release, self.plasticity) if part is not None)

    @property
    def is_random(self) -> bool:
        return any(part.is_random for part in self.parts)

    @property
    def needs_calcium(self) -> bool:
        return self.receptor.calcium_share is not None or self.reads("calcium")

    def reads(self, signal: str) -> bool:
        """Whether its learning rule needs "post_spikes", "modulator", "calcium" or "voltage"."""
        return self.plasticity is not None and signal in self.plasticity.reads
