"""What a back end is asked to run: checked input, with every time on the grid."""

import math
import secrets
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..models import Cell, Graded, ParameterError, PysynWarning, Synapse, UnsupportedError, rules
from ..models.junctions import Junction
from ..models.lookup import runnable
from ..models.quantities import in_unit, refuse_keyed
from ..models.support import require_meaning

Steps = NDArray[np.int64]

MAX_SAMPLES = 20_000_000
MAX_TRIALS = 1_000_000
MAX_CONNECTIONS = 100_000
MAX_RELEASES = 50_000_000
"""Trials times spikes."""
MAX_WORK = 20_000_000_000
"""Trials times connections times samples."""
MAX_SWEEP_VALUES = 20_000_000
MAX_SEED = 2**31 - 2


@dataclass(frozen=True)
class Grid:
    dt: float
    steps: int

    @property
    def t(self) -> NDArray[np.float64]:
        return np.arange(self.steps + 1, dtype=np.float64) * self.dt


@dataclass(frozen=True)
class Protocol(Grid):
    """One synapse on one cell. Spike times and the delay are in steps."""

    synapse: Synapse
    trains: tuple[Steps, ...]
    post_spikes: Steps
    delay: int
    clamp: float | None
    cell: Cell
    trials: int
    seed: int
    modulator_spikes: Steps
    """As they reach the synapse."""

    @property
    def distinct_trials(self) -> int:
        """How many trials need running: a deterministic synapse repeats itself."""
        return self.trials if self.synapse.is_random else 1

    @property
    def trace_names(self) -> tuple[str, ...]:
        """The states that are traces on the grid."""
        names = self.synapse.receptor._state_names()
        return tuple(dict.fromkeys((*names, "ca"))) if self.synapse.needs_calcium else names

    @property
    def spike_state_names(self) -> tuple[str, ...]:
        """The states that have a value for each spike."""
        names = self.synapse.release.recorded if self.synapse.release else ()
        return (*names, "w") if self.synapse.plasticity else names

    def trace_key(self, name: str) -> str:
        """What `Result.states` calls a trace. A scheme's state may have the name of a release model's, such as D."""
        return f"receptor_{name}" if name in self.spike_state_names else name

    @property
    def keeps_sweeps(self) -> bool:
        return self.synapse.is_random and self.trials * (self.steps + 1) <= MAX_SWEEP_VALUES

    @property
    def spike_order(self) -> Steps:
        """Indices that put the trains' spikes, laid end to end, in time order; ties keep that order."""
        return np.argsort(np.concatenate(self.trains), kind="stable")


@dataclass(frozen=True)
class PairProtocol(Grid):
    """Two cells, joined by a junction or by a graded synapse from the first to the second."""

    link: Junction | Synapse
    cells: tuple[Cell, Cell]


def make_protocol(
    synapse: Any,
    spikes: Any,
    *,
    t_stop: float,
    dt: float = 0.025,
    clamp: float | None = None,
    cell: Cell | None = None,
    post_spikes: Any = (),
    trials: int = 1,
    seed: int | None = None,
    modulator_spikes: Any = (),
) -> Protocol:
    synapse = runnable(synapse)
    if not isinstance(synapse, Synapse) or isinstance(synapse.receptor, Graded):
        raise UnsupportedError("a junction or Graded synapse needs two cells, not spikes; use simulate_pair")
    require_meaning(synapse)
    grid = _Rounder(t_stop, dt)
    if synapse.receptor.driven_by == "noise":  # It has no delay for the step to exceed.
        delay = 1
    elif synapse.delay < grid.dt * (1 - 1e-9):
        raise ParameterError("Synapse", "delay", synapse.delay, f"must be at least dt ({grid.dt:g} ms)")
    else:
        delay = int(grid.round("the delay", synapse.delay))
    if delay > MAX_SAMPLES:
        raise ParameterError("Synapse", "delay", synapse.delay, f"is more than the limit of {MAX_SAMPLES:,} steps")
    trains = tuple(grid.train("spikes", train) for train in _trains(spikes))
    protocol = Protocol(
        dt=grid.dt,
        steps=grid.steps,
        synapse=synapse,
        trains=trains,
        post_spikes=grid.train("post_spikes", post_spikes),
        delay=delay,
        clamp=_checked("clamp", clamp, rules.optional(rules.voltage), "mV"),
        cell=Cell() if cell is None else _checked("cell", cell, rules.instance(Cell)),
        trials=_checked("trials", trials, rules.whole(1, MAX_TRIALS)),
        seed=secrets.randbelow(MAX_SEED) if seed is None else _checked("seed", seed, rules.whole(0, MAX_SEED)),
        modulator_spikes=grid.train("modulator_spikes", modulator_spikes),
    )
    if len(protocol.modulator_spikes) and not synapse.reads("modulator"):
        raise ParameterError("simulate", "modulator_spikes", modulator_spikes, "have no effect on this synapse")
    if len(protocol.spike_order) and synapse.receptor.driven_by == "noise":
        raise ParameterError("simulate", "spikes", spikes, "must be empty: this receptor takes no spikes")
    _require_within_limits(protocol)
    grid.warn()
    return protocol


def _require_within_limits(protocol: Protocol) -> None:
    trials = protocol.trials
    if trials * sum(map(len, protocol.trains)) > MAX_RELEASES:
        raise ParameterError("simulate", "trials", trials, f"times the spikes is over the limit of {MAX_RELEASES:,}")
    if protocol.distinct_trials * len(protocol.trains) * (protocol.steps + protocol.delay) > MAX_WORK:
        rule = f"times the connections and samples is over the limit of {MAX_WORK:,}"
        raise ParameterError("simulate", "trials", trials, rule)


def make_pair_protocol(link: Any, cells: Sequence[Cell], *, t_stop: float, dt: float = 0.025) -> PairProtocol:
    link = runnable(link)
    if isinstance(link, Synapse) and not isinstance(link.receptor, Graded):
        raise UnsupportedError("simulate_pair takes a junction or a Graded synapse; use simulate for spikes")
    if isinstance(link, Synapse):
        require_meaning(link)
    first, second = _checked("cells", cells, rules.several(rules.instance(Cell), 2, 2))
    grid = _Rounder(t_stop, dt)
    grid.warn()
    return PairProtocol(grid.dt, grid.steps, link, (first, second))


def _checked(name: str, value: object, rule: rules.Rule[Any], unit: str | None = None) -> Any:
    return rules.checked("simulate", name, value, rule, unit)


def _milliseconds(name: str, times: Any) -> Any:
    refuse_keyed("simulate", name, times)
    return in_unit("simulate", name, times, "ms")


def _trains(spikes: Any) -> list[Any]:
    spikes = _milliseconds("spikes", spikes)
    if isinstance(spikes, str) or not hasattr(spikes, "__iter__") or getattr(spikes, "ndim", 1) == 0:
        raise ParameterError("simulate", "spikes", spikes, "must be a list of times in ms, or a list of such lists")
    spikes = spikes if isinstance(spikes, np.ndarray) else _milliseconds("spikes", list(spikes))
    if len(spikes) == 0 or not hasattr(spikes[0], "__len__") or isinstance(spikes[0], str):
        return [spikes]
    if len(spikes) > MAX_CONNECTIONS:
        raise ParameterError("simulate", "trains", len(spikes), f"is over the limit of {MAX_CONNECTIONS:,}")
    return list(spikes)


class _Rounder:
    """Puts times on the grid, and gathers what it changed into one warning."""

    def __init__(self, t_stop: float, dt: float) -> None:
        self.dt: float = _checked("dt", dt, rules.number(1e-6, 1000), "ms")
        t_stop = _checked("t_stop", t_stop, rules.number(self.dt), "ms")
        if t_stop / self.dt > MAX_SAMPLES:
            raise ParameterError("simulate", "t_stop", t_stop, f"needs more than the limit of {MAX_SAMPLES:,} samples")
        self.moved: dict[str, float] = {}
        self.late = 0
        self.steps = int(self.round("t_stop", t_stop))

    def round(self, name: str, times: Any) -> Steps:
        exact = np.asarray(times, dtype=float) / self.dt
        steps = np.floor(exact + 0.5 + 1e-7)  # A time halfway rounds up, whatever the division's last bit.
        shift = float(np.max(np.abs(steps - exact), initial=0))
        if shift > 1e-6:
            self.moved[name] = max(self.moved.get(name, 0), shift * self.dt)
        return steps.astype(np.int64)

    def train(self, name: str, values: Any) -> Steps:
        values = _milliseconds(name, values)
        try:
            times = np.asarray(values)
        except ValueError:
            times = np.asarray(None)
        if times.ndim != 1 or times.dtype.kind not in "iuf":
            raise ParameterError("simulate", name, values, "must be a list of times in ms")
        times = times.astype(float)
        for wrong, rule in (
            (~np.isfinite(times), "must be finite"),
            (times < 0, "must be at least 0"),
            (times < np.append(-math.inf, times[:-1]), "is earlier than the time before it; sort the train"),
        ):
            if wrong.any():
                index = int(wrong.argmax())
                raise ParameterError("simulate", f"{name}[{index}]", times[index], rule)
        in_run = times / self.dt + 0.5 + 1e-7 < self.steps + 1
        self.late += int((~in_run).sum())
        return self.round(name, times[in_run])

    def warn(self) -> None:
        notes = []
        if self.moved:
            names, shift = " and ".join(self.moved), max(self.moved.values())
            notes.append(f"rounded {names} to the {self.dt:g} ms grid, by up to {shift:.3g} ms")
        if self.late:
            notes.append(f"{self.late} spike(s) come after t_stop, and are not part of the run")
        if notes:
            warnings.warn("; ".join(notes), PysynWarning, stacklevel=4)
