"""What a run gives back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..models.errors import InputError, suggestion
from .protocol import Protocol

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Array = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Traces on the grid 0, dt, ..., t_stop, averaged over trials. A jump shows in its own sample."""

    on: str
    """The back end: "neuron", "nest" or "reference"."""
    t: Array
    """The times of the samples, in ms."""
    g: Array
    """The conductance in nS, with any Mg block. It is 0 for a current-based receptor."""
    i: Array
    """The current in pA; inward is negative. In a pair it leaves cell 1 through a junction, or cell 2 through a
    synapse."""
    v: Array
    """The voltage in mV. A pair has a row for each cell."""
    released: Array = field(default_factory=lambda: np.empty((1, 0)))
    """What each spike released, in time order, with a row for each trial. It is 1 without a release model."""
    final_weight: float | Array | None = None
    """The weight at t_stop, averaged over trials: a number for one train, else one for each train."""
    states: dict[str, Array] = field(default_factory=dict)
    """The models' own variables. Those of receptors and calcium are traces, averaged over connections and
    trials (currents and conductances are summed over connections). Those of release models and learning rules
    are trials x spikes."""
    sweeps: Array | None = None
    """`i` in each trial of a random synapse, trials x samples, if that is at most 20 million values."""

    def __getitem__(self, name: str) -> Array:
        if name not in self.states:
            hint = suggestion(name, self.states) if self.states else "this model has none"
            raise InputError(f"no state {name!r}; {hint}")
        return self.states[name]

    def __repr__(self) -> str:
        return f"Result(on={self.on!r}, {len(self.t)} samples to {self.t[-1]:g} ms, states={list(self.states)})"

    def plot(self) -> "Figure":
        """Conductance, current and voltage against time, in a new pyplot figure."""
        from matplotlib import pyplot

        traces = [(self.g, "g (nS)")] if self.g.any() else []
        traces.append((self.i, "i (pA)"))
        if np.ptp(self.v) > 1e-9:
            traces.append((self.v, "v (mV)"))
        figure, axes = pyplot.subplots(
            len(traces), sharex=True, squeeze=False, figsize=(7, 1 + 1.6 * len(traces)), layout="constrained"
        )
        for axis, (trace, label) in zip(axes[:, 0], traces, strict=True):
            lines = axis.plot(self.t, trace.T, linewidth=1.2)
            axis.set_ylabel(label)
            axis.spines[["top", "right"]].set_visible(False)
            if len(lines) > 1:
                axis.legend(lines, ["cell 1", "cell 2"], frameon=False)
        axes[0, 0].set_title({"neuron": "NEURON", "nest": "NEST"}.get(self.on, self.on), loc="left")
        axes[-1, 0].set_xlabel("t (ms)")
        return figure


class Trial(NamedTuple):
    """One trial, as a back end hands it in."""

    g: Array
    i: Array
    v: Array
    traces: dict[str, Array]
    per_spike: dict[str, Array]
    """ "released" and the spike states, with the trains laid end to end."""
    final_weights: Array


def gather(on: str, protocol: Protocol, trials: Iterable[Trial], count: int) -> Result:
    """Average `count` trials, holding only one at a time. A single one stands for all that were asked for."""
    spike_names = ("released", *protocol.spike_state_names)
    order = protocol.spike_order
    per_spike = np.empty((len(spike_names), protocol.trials, len(order)))
    traces = np.zeros((3 + len(protocol.trace_names), protocol.steps + 1))
    final = np.zeros(len(protocol.trains))
    sweeps = np.empty((count, protocol.steps + 1)) if protocol.keeps_sweeps and count == protocol.trials else None
    for k, trial in enumerate(trials):
        traces += [trial.g, trial.i, trial.v, *(trial.traces[name] for name in protocol.trace_names)]
        per_spike[:, k] = [trial.per_spike[name][order] for name in spike_names]
        final += trial.final_weights
        if sweeps is not None:
            sweeps[k] = trial.i
    per_spike[:, count:] = per_spike[:, :1]
    g, i, v, *others = traces / count
    states = dict(
        zip((*map(protocol.trace_key, protocol.trace_names), *spike_names[1:]), (*others, *per_spike[1:]), strict=True)
    )
    final_weight = float(final[0] / count) if len(final) == 1 else final / count
    return Result(on, protocol.t, g, i, v, per_spike[0], final_weight, states, sweeps)
