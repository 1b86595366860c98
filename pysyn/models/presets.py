"""Published parameter sets, by name."""

from typing import Any, NamedTuple

from .activity_rules import CalciumThreshold
from .base import Model
from .errors import InputError, brief, suggestion
from .kinetic import GabaB, Markov, TwoState
from .point_inputs import Fluctuating
from .published_schemes import E_GABA_A, SCHEME_SOURCES, SCHEMES, usual_block, usual_reversal
from .release import SRP, TsodyksMarkram, Varela
from .spike_timing import TripletSTDP
from .transmitters import Decay
from .waveforms import NMDA, AmpaNmda, Exp, Exp2, FastSlow


class Preset(NamedTuple):
    model: Model
    source: str


# The sources leave it open: the rules were fitted at a weight of 1.
_W_MAX = 10.0

_DESTEXHE = "Destexhe, Mainen & Sejnowski 1998"
_TSODYKS = "Tsodyks, Pawelzik & Markram 1998"
_BLUE_BRAIN = "Markram et al. 2015"
_MAASS = "Maass, Natschlaeger & Markram 2002"


def _triplet(pairing: str, *values: Any) -> Preset:
    return Preset(TripletSTDP(*values, w_max=_W_MAX).replace(pairing=pairing), "Pfister & Gerstner 2006")


def _calcium(*values: Any) -> Preset:
    return Preset(CalciumThreshold(*values, w_max=2.0), "Graupner & Brunel 2012")


PRESETS = {
    "ampa_magnocellularis": Preset(Exp(0.18), "Trussell 1999"),
    "ampa_basket": Preset(Exp2(0.25, 0.77), "Geiger et al. 1997"),
    "ampa_l5_pyramidal": Preset(Exp2(0.2, 1.7), "Hausser & Roth 1997"),
    "nmda_basket": Preset(NMDA(2, 19), "Geiger et al. 1997"),
    "nmda_l23_pyramidal": Preset(NMDA(2, 26), "Feldmeyer et al. 2002"),
    "nmda_ca1_pyramidal": Preset(NMDA(2, 89), "Diamond 2001"),
    "gabaa_basket_basket": Preset(Exp2(0.3, 2.5, E_GABA_A), "Bartos et al. 2001"),
    "gabaa_basket_granule": Preset(Exp2(0.26, 6.5, E_GABA_A), "Kraushaar & Jonas 2000"),
    "ampa_destexhe": Preset(TwoState(1.1, 0.19), _DESTEXHE),
    "nmda_destexhe": Preset(TwoState(0.072, 0.0066, mg=1), _DESTEXHE),
    "gabaa_destexhe": Preset(TwoState(5, 0.18, e_rev=-80), _DESTEXHE),
    "gabab_destexhe": Preset(GabaB(), "Destexhe et al. 1996"),
    "nmda_brunel_wang": Preset(TwoState(0.5, 0.01, Decay(1, 2), mg=1), "Brunel & Wang 2001"),
    **{
        name: Preset(Markov(name, e_rev=usual_reversal(SCHEMES[name]), block=usual_block(SCHEMES[name])), source)
        for name, source in SCHEME_SOURCES.items()
    },
    "blue_brain_excitatory": Preset(AmpaNmda(Exp2(0.2, 1.7), NMDA(0.29, 43), 0.71), _BLUE_BRAIN),
    "blue_brain_inhibitory": Preset(
        FastSlow(Exp2(0.2, 8, -80), Exp2(3.5, 260.9, -97), 0), f"{_BLUE_BRAIN}; slow_ratio depends on the pathway"
    ),
    "background_excitatory": Preset(Fluctuating(12.1, 3.0, 2.728, 0), "Destexhe et al. 2001"),
    "background_inhibitory": Preset(Fluctuating(57.3, 6.6, 10.49, -75), "Destexhe et al. 2001"),
    "tsodyks_depressing": Preset(TsodyksMarkram(0.5, 800, 0, 3), _TSODYKS),
    "tsodyks_facilitating": Preset(TsodyksMarkram(0.03, 130, 530, 1.5), _TSODYKS),
    "maass_e_to_e": Preset(TsodyksMarkram(0.5, 1100, 50), _MAASS),
    "maass_e_to_i": Preset(TsodyksMarkram(0.05, 125, 1200), _MAASS),
    "maass_i_to_e": Preset(TsodyksMarkram(0.25, 700, 20), _MAASS),
    "maass_i_to_i": Preset(TsodyksMarkram(0.32, 144, 60), _MAASS),
    "varela_visual_cortex": Preset(Varela(), "Varela et al. 1997"),
    "srp_mossy_fibre": Preset(SRP(-1.9125, (7.564, 11.788, 276.97), (15, 100, 650)), "Rossbroich et al. 2021"),
    "triplet_cortex_all": _triplet("all", 5e-10, 6.2e-3, 7e-3, 2.3e-4, 101, 125),
    "triplet_cortex_nearest": _triplet("nearest", 8.8e-11, 5.3e-2, 6.6e-3, 3.1e-3, 714, 40),
    "triplet_hippocampus_all": _triplet("all", 6.1e-3, 6.7e-3, 1.6e-3, 1.4e-3, 946, 27),
    "triplet_hippocampus_nearest": _triplet("nearest", 4.6e-3, 9.1e-3, 3e-3, 7.5e-9, 575, 47),
    "calcium_dp": _calcium(20, 1, 2, 1.3, 200, 321.808, 2.8284, 150_000, 13.7),
    "calcium_cortex": _calcium(22.6936, 0.5617539, 1.23964, 1.3, 331.909, 725.085, 3.3501, 346_361.5, 4.6098),
    "calcium_hippocampus": _calcium(48.8373, 1, 0.275865, 1.3, 313.0965, 1645.59, 9.1844, 688_355, 18.8008),
}


def preset(name: str, **changes: Any) -> Any:
    """A published receptor, release model or learning rule.

    Args:
        name: The preset's name, from `pysyn list`.
        **changes: New values for some of its parameters.
    """
    if not isinstance(name, str) or name not in PRESETS:
        hint = suggestion(name, PRESETS, otherwise="`pysyn list` names them all")
        raise InputError(f"unknown preset {brief(name)}; {hint}")
    return PRESETS[name].model.replace(**changes)
