"""Parameter classes and presets. This package imports nothing else of pysyn."""

# isort: off
# The order of these imports is the order in which models are listed.
from .waveforms import NMDA, Alpha, AmpaNmda, Exp, Exp2, FastSlow, MultiExp
from .kinetic import GabaB, Graded, Markov, TwoState
from .point_inputs import Delta, Fluctuating
from .release import (
    SRP,
    CalciumGates,
    Hennig,
    Quantal,
    Release,
    ReleaseSite,
    StochasticTM,
    TsodyksMarkram,
    Varela,
    VesicleState,
)
from .spike_timing import (
    DopamineSTDP,
    InhibitorySTDP,
    PairSTDP,
    PowerLawSTDP,
    SuppressionSTDP,
    TripletSTDP,
    WeightDependentSTDP,
)
from .activity_rules import BCM, CalciumEnzymes, CalciumThreshold, Covariance, VoltageSTDP
from .junctions import GapJunction, RectifyingJunction

# isort: on
from . import rules
from .base import model, parameter
from .cell import CalciumPool, Cell
from .errors import (
    BuildError,
    InputError,
    MissingSimulatorError,
    ParameterError,
    PysynError,
    PysynWarning,
    SimulatorError,
    UnsupportedError,
)
from .plasticity import SpikeDriven
from .presets import preset
from .receptor import CalciumShare, MgBlock, Temperature
from .scheme import Scheme, Transition
from .synapse import Synapse
from .transmitters import Decay, Diffusion, Pulse

__all__ = [
    "BCM", "NMDA", "SRP", "Alpha", "AmpaNmda", "BuildError", "CalciumEnzymes", "CalciumGates", "CalciumPool",
    "CalciumShare", "CalciumThreshold", "Cell", "Covariance", "Decay", "Delta", "Diffusion", "DopamineSTDP", "Exp",
    "Exp2", "FastSlow", "Fluctuating", "GabaB", "GapJunction", "Graded", "Hennig", "InhibitorySTDP", "InputError",
    "Markov", "MgBlock", "MissingSimulatorError", "MultiExp", "PairSTDP", "ParameterError", "PowerLawSTDP", "Pulse",
    "PysynError", "PysynWarning", "Quantal", "RectifyingJunction", "Release", "ReleaseSite", "Scheme",
    "SimulatorError", "SpikeDriven", "StochasticTM", "SuppressionSTDP", "Synapse", "Temperature", "Transition",
    "TripletSTDP", "TsodyksMarkram", "TwoState", "UnsupportedError", "Varela", "VesicleState", "VoltageSTDP",
    "WeightDependentSTDP", "model", "parameter", "preset", "rules",
]  # fmt: skip
