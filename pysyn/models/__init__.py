"""Parameter classes and presets. This package imports nothing else of pysyn."""

# isort: off
# The order of these imports is the order in which models are listed.
from .waveforms import NMDA, Alpha, AmpaNmda, Exp, Exp2, MultiExp
from .kinetic import Decay, GabaB, Graded, Markov, Pulse, TwoState
from .release import CalciumGates, Quantal, ReleaseSite, StochasticTM, TsodyksMarkram, Varela, VesicleState
from .plasticity import (
    BCM,
    CalciumEnzymes,
    CalciumThreshold,
    Covariance,
    PairSTDP,
    SuppressionSTDP,
    TripletSTDP,
)
from .junctions import GapJunction, RectifyingJunction

# isort: on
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
from .presets import preset
from .receptor import CalciumShare, Temperature
from .scheme import Scheme, Transition
from .synapse import Synapse

__all__ = [
    "BCM", "NMDA", "Alpha", "AmpaNmda", "BuildError", "CalciumEnzymes", "CalciumGates", "CalciumPool",
    "CalciumShare", "CalciumThreshold", "Cell", "Covariance", "Decay", "Exp", "Exp2", "GabaB", "GapJunction",
    "Graded", "InputError", "Markov", "MissingSimulatorError", "MultiExp", "PairSTDP", "ParameterError", "Pulse",
    "PysynError", "PysynWarning", "Quantal", "RectifyingJunction", "ReleaseSite", "Scheme", "SimulatorError",
    "StochasticTM", "SuppressionSTDP", "Synapse", "Temperature", "Transition", "TripletSTDP", "TsodyksMarkram",
    "TwoState", "UnsupportedError", "Varela", "VesicleState", "preset",
]  # fmt: skip
