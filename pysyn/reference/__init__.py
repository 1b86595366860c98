"""The mathematics: closed forms and tight ODE solutions that share no numerical code with the simulators."""

from .learning import learn
from .release import paired_pulse_ratio, releases, steady_state
from .stochastic import quanta_distribution, release_cdf, release_moments
from .waveforms import magnesium_block, waveform

__all__ = [
    "learn",
    "magnesium_block",
    "paired_pulse_ratio",
    "quanta_distribution",
    "release_cdf",
    "release_moments",
    "releases",
    "steady_state",
    "waveform",
]
