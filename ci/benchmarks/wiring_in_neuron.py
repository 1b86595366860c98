"""How long pysyn.neuron takes to wire a model: against doing it by hand, and at ten times the size."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pysyn

from .contest import Contest, Run, timed

AMPA = pysyn.Exp2(0.2, 1.7)
DEPRESSING = pysyn.Synapse(AMPA, pysyn.TsodyksMarkram(0.5, 300))
RANDOM = pysyn.Synapse(AMPA, pysyn.Quantal(3, 0.5))
LEARNING = pysyn.Synapse(AMPA, plasticity=pysyn.PairSTDP(0.01, 0.01, w_max=2))
INPUTS = 20
"""Of each cell, in the rows that grow."""


def own_parameters(ours: bool, share: bool | None = None) -> Run:
    """Each of 10,000 synapses has its own U and tau_rec. The output is the voltage after a spike at each."""
    from neuron import h

    pysyn.neuron.load(DEPRESSING)
    sections = [h.Section(name=f"part{k}") for k in range(100)]
    for section in sections:
        section.nseg = 25
    segments = [segment for section in sections for segment in section] * 4
    sources, rng = [h.NetStim() for _ in segments], np.random.default_rng(1)
    shares, recoveries = rng.uniform(0.1, 0.9, len(segments)), rng.uniform(1, 10, len(segments))
    kept = []

    def with_pysyn() -> None:
        pysyn.neuron.connect(sources, segments, DEPRESSING, U=shares, tau_rec=recoveries, share=share)

    def by_hand() -> None:
        for source, segment, u, tau_rec in zip(sources, segments, shares.tolist(), recoveries.tolist(), strict=True):
            instance = h.PsTsodyksMarkram(segment)
            instance.tau1, instance.tau2, instance.U, instance.tau_rec = 0.2, 1.7, u, tau_rec
            kept.append((instance, h.NetCon(source, instance, 0, 1, 0.001)))

    seconds = timed(with_pysyn if ours else by_hand)
    for source in sources:
        source.start, source.interval, source.number = 0, 1, 2
    h.finitialize(-65)
    while h.t < 3:
        h.fadvance()
    return seconds, [section(0.5).v + 65 for section in sections], {}


def _in_one_call(cells: list[Any], synapse: pysyn.Synapse, **options: Any) -> Any:
    sources = [cells[index - k] for index in range(len(cells)) for k in range(1, INPUTS + 1)]
    return pysyn.neuron.connect(sources, [cell for cell in cells for _ in range(INPUTS)], synapse, **options)


def _seeded_cell_by_cell(cells: list[Any]) -> None:
    for index, cell in enumerate(cells):
        pysyn.neuron.connect([cells[index - k] for k in range(1, INPUTS + 1)], cell, RANDOM, seed=1)


def _with_own_u(cells: list[Any]) -> None:
    _in_one_call(cells, DEPRESSING, U=lambda count: np.linspace(0.1, 0.9, count))


def _learning_saved_and_loaded(cells: list[Any]) -> None:
    connections = _in_one_call(cells, LEARNING, delay=lambda count: np.linspace(1, 3, count))
    with tempfile.TemporaryDirectory() as folder:
        pysyn.neuron.save_weights(connections, Path(folder) / "weights.json")
        pysyn.neuron.load_weights(connections, Path(folder) / "weights.json")


def _junctions(cells: list[Any]) -> None:
    pysyn.neuron.couple(cells * 2, cells[1:] + cells[:1] + cells[2:] + cells[:2], pysyn.GapJunction(0.1))


def _point_cells_and_spike_sources(cells: list[Any]) -> Any:
    points = pysyn.neuron.create(len(cells))
    sources = [pysyn.neuron.spike_source(np.arange(1.0, INPUTS + 1)) for _ in points]
    pysyn.neuron.connect(sources, points, DEPRESSING)
    return points


def tenfold(wire: Callable[[list[Any]], Any], ours: bool) -> Run:
    """Wiring and initialising 1500 cells that all have one name; the peer has 150."""
    from neuron import h

    def seconds_for(count: int) -> float:
        cells, kept = [h.Section(name="soma") for _ in range(count)], []
        return timed(lambda: (kept.append(wire(cells)), h.finitialize(-65)))

    seconds_for(INPUTS + 1)  # This loads the mechanisms.
    h.finitialize()
    return seconds_for(1500 if ours else 150), 1, {}


_OWN = "`pysyn.neuron.connect` with a `U` and `tau_rec` each"
_GROWING = {
    "a parameter each": _with_own_u,
    "seeded, cell by cell": _seeded_cell_by_cell,
    "learning, saved and loaded": _learning_saved_and_loaded,
    "gap junctions": _junctions,
    "point cells and spike sources": _point_cells_and_spike_sources,
}
CONTESTS = [
    Contest(f"{_OWN} vs by hand", own_parameters, 1e-9, is_cost=True),
    Contest(f"{_OWN}, shared, vs by hand", partial(own_parameters, share=True), 1e-9, is_cost=True),
    *(
        Contest(f"Wiring in NEURON, 10x the cells: {kind}", partial(tenfold, wire), None, is_cost=True, most_repeats=1)
        for kind, wire in _GROWING.items()
    ),
]
