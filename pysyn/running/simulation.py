"""One call that runs a synapse on any back end."""

import importlib
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ..building import cache
from ..models import Cell, Synapse, rules
from ..models.junctions import Junction
from ..models.support import BACK_ENDS
from . import worker
from .protocol import PairProtocol, Protocol, make_pair_protocol, make_protocol
from .result import Result


def simulate(
    synapse: Synapse,
    spikes: ArrayLike | Sequence[ArrayLike],
    *,
    on: str,
    t_stop: float,
    dt: float = 0.025,
    clamp: float | None = None,
    cell: Cell | None = None,
    post_spikes: ArrayLike = (),
    trials: int = 1,
    seed: int | None = None,
    modulator_spikes: ArrayLike = (),
) -> Result:
    """Run a synapse in NEURON, in NEST or as the reference solution, and return a `Result`.

    The simulator runs in a process of its own, so a model that you are building in this one is untouched.

    Args:
        synapse: The `Synapse` to run.
        spikes: The presynaptic spike times in ms: one train, or a list of trains with one connection each.
        on: Where to run it: "neuron", "nest" or "reference".
        t_stop: The end of the run, in ms.
        dt: The time step, in ms.
        clamp: The voltage in mV at which to hold the membrane. By default the membrane is free.
        cell: The `Cell` whose membrane the synapse drives. The default is `Cell()`.
        post_spikes: The postsynaptic spike times in ms, which a learning rule or a calcium pool sees.
        trials: How many trials to average, for a random synapse.
        seed: Repeats a random run. By default every run differs.
        modulator_spikes: The times in ms at which a modulator reaches the synapse.
    """
    protocol = make_protocol(
        synapse,
        spikes,
        t_stop=t_stop,
        dt=dt,
        clamp=clamp,
        cell=cell,
        post_spikes=post_spikes,
        trials=trials,
        seed=seed,
        modulator_spikes=modulator_spikes,
    )
    return run(protocol, on)


def simulate_pair(
    junction: Junction | Synapse, cells: Sequence[Cell], *, on: str, t_stop: float, dt: float = 0.025
) -> Result:
    """Run two cells that a junction or a `Graded` synapse joins, and return a `Result`.

    Args:
        junction: A gap junction, or a `Synapse` with a `Graded` receptor from the first cell to the second.
        cells: The two cells, each a `Cell`.
        on: Where to run it: "neuron", "nest" or "reference".
        t_stop: The end of the run, in ms.
        dt: The time step, in ms.
    """
    return run(make_pair_protocol(junction, cells, t_stop=t_stop, dt=dt), on)


def run(protocol: Protocol | PairProtocol, on: str, **options: Any) -> Result:
    """Hand a protocol to a back end's `run` or `run_pair`; `options` are that function's own."""
    rules.checked("simulate", "on", on, rules.one_of(*BACK_ENDS))
    is_pair = isinstance(protocol, PairProtocol)
    subject = protocol.link if isinstance(protocol, PairProtocol) else protocol.synapse
    function = "run_pair" if is_pair else "run"
    if on == "reference":
        return getattr(importlib.import_module("pysyn.reference.run"), function)(protocol, **options)
    # Building here, not in the worker, shows the user its progress.
    cache.build(importlib.import_module(f"pysyn.{on}.build").jobs_for([subject]))
    return worker.call(on, f"pysyn.running.in_{on}", function, protocol, **options)
