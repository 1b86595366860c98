"""Which combinations of receptor, release and plasticity each back end runs."""

from .base import Model
from .errors import UnsupportedError
from .kinetic import TwoState
from .plasticity import CalciumEnzymes, PairSTDP, SpikeDriven
from .release import Pool, TsodyksMarkram
from .synapse import Synapse
from .waveforms import Waveform

BACK_ENDS = ("neuron", "nest", "reference")


def is_zone(synapse: Synapse) -> bool:
    """Whether this is a one-vesicle release zone on a two-state receptor."""
    release = synapse.release
    return isinstance(synapse.receptor, TwoState) and isinstance(release, Pool) and release.one_vesicle


def why_unsupported(synapse: Synapse, on: str) -> str | None:
    """What the back end lacks and the nearest thing that works, or None if it runs the synapse."""
    receptor, release, rule = synapse.receptor, synapse.release, synapse.plasticity
    if not isinstance(receptor, Waveform):
        if rule:
            return f"learning rules need a waveform receptor; the nearest is Exp2 + {_name(rule)}"
        if release and not is_zone(synapse):
            return (
                f"the nearest is Exp2 + {_name(release)}; of the kinetic receptors only TwoState takes a release "
                "model, a VesicleState or ReleaseSite with stochastic=True and one_vesicle=True"
            )
    if release and rule and not (isinstance(release, TsodyksMarkram) and isinstance(rule, PairSTDP)):
        return f"the nearest is {_name(receptor)} + TsodyksMarkram + PairSTDP, or either model alone"
    if on == "nest" and isinstance(rule, SpikeDriven) and rule.dendritic_fraction != 1:
        return (
            f"dendritic_fraction = {rule.dendritic_fraction:g} would need postsynaptic spikes that NEST has not "
            "simulated yet; the nearest is dendritic_fraction = 1, and NEURON takes any value"
        )
    if on == "neuron" and receptor.calcium_share and (release or (rule and not isinstance(rule, CalciumEnzymes))):
        return "NMDA calcium combines only with CalciumEnzymes there; the nearest is calcium=None, or NEST"
    return None


def require_support(synapse: Synapse, on: str) -> None:
    if reason := why_unsupported(synapse, on):
        raise UnsupportedError(f"{' + '.join(map(_name, synapse.parts))} does not run on {on}: {reason}")


def _name(part: Model) -> str:
    return type(part).__name__
