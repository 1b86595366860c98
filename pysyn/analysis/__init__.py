"""From recordings to synapses: fits of a waveform, of short-term plasticity and of quantal release."""

from .quantal import fit_quantal
from .results import Estimate, Fit
from .train import TrainFit, fit_train
from .waveform import WaveformFit, fit_waveform

__all__ = ["Estimate", "Fit", "TrainFit", "WaveformFit", "fit_quantal", "fit_train", "fit_waveform"]
