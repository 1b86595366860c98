"""Runs a protocol in NEURON. It initialises the whole model, so it belongs in the worker process.

NEURON records before it delivers the events of that time. So each trace is sampled a quarter step after its grid
point, which a fixed step rounds to that point but after its events. `g` and `i` are only worked out during the next
step, and are taken one sample later.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..generating.nmodl import recipes
from ..models import Cell, Markov, Synapse
from ..models.junctions import Junction
from ..neuron import build, instances, junctions, wiring
from ..neuron.mechanisms import mechanism_for
from . import worker
from .protocol import Grid, PairProtocol, Protocol
from .result import Array, Result, Trial, gather

_CLAMP_CAPACITANCE = 1e40  # pF; no current moves it.
_MOST_LOADED = 100  # Every mechanism that NEURON has slows the setting up of each model a little.


def run(protocol: Protocol, cvode: bool = False, step_mean: bool = True) -> Result:
    """A fixed step is of second order with `step_mean`, and otherwise steps as `Exp2Syn` does by default."""
    return gather("neuron", protocol, _Bench(protocol, cvode, step_mean).trials(), protocol.distinct_trials)


def run_pair(protocol: PairProtocol, cvode: bool = False, step_mean: bool = True) -> Result:
    link = protocol.link
    h = _prepare(link, protocol.dt, cvode, step_mean)
    cells = [_Compartment(h, cell, None) for cell in protocol.cells]
    join: Any = wiring.connect if isinstance(link, Synapse) else junctions.couple
    joined = join(cells[0].segment, cells[1].segment, link)
    try:
        for side in joined.synapses:
            if hasattr(side, "step_mean"):
                side.step_mean = step_mean
        instance, sampler = joined.synapses[0], _Sampler(h, protocol, cvode)
        g, i = (sampler.add_reading(instance, name) for name in ("g", "i"))
        voltages = [sampler.add(instance, "v", cell.segment) for cell in cells]
        states = {
            name: sampler.add(instance, name) for name in (link.receptor.recorded if isinstance(link, Synapse) else ())
        }
        h.finitialize()
        sampler.solve(0)
        traces = {name: read() for name, read in states.items()}
        return Result(
            "neuron", protocol.t, 1000 * g(), 1000 * i(), np.array([read() for read in voltages]), states=traces
        )
    finally:
        joined.remove()
        junctions.clear_transfer()


def _prepare(subject: Synapse | Junction, dt: float, cvode: bool, step_mean: bool) -> Any:
    if build.loaded_count() > _MOST_LOADED:
        worker.need_fresh_process()
    try:
        build.install(build.sources_for(subject))
    except build.NameTakenError:
        worker.need_fresh_process()
    h = build.import_neuron()
    solver = h.CVode()
    solver.active(cvode)
    solver.atol(1e-11)
    h.dt, h.secondorder = dt, 2 if step_mean and not cvode else 0
    return h


class _Compartment:
    def __init__(self, h: Any, cell: Cell, clamp: float | None) -> None:
        self.section = h.Section(name="cell")
        self.segment = self.section(0.5)
        self.section.insert("pas")
        area = self.segment.area()
        self.segment.cm = 100 * (cell.c_m if clamp is None else _CLAMP_CAPACITANCE) / area
        self.segment.pas.g, self.segment.pas.e = 0.1 * cell.g_leak / area, cell.e_leak
        self.section.v = cell.e_leak if clamp is None else clamp
        self.electrode = h.IClamp(self.segment)
        self.electrode.delay, self.electrode.dur, self.electrode.amp = 0, 1e300, cell.i_e / 1000


class _Sampler:
    def __init__(self, h: Any, grid: Grid, cvode: bool) -> None:
        self.h, self.grid, self.cvode = h, grid, cvode
        # Under CVode, too, a sample must come after the events of its time.
        self.times = h.Vector(grid.t + (2e-9 if cvode else grid.dt / 4))
        self.later = self.times if cvode else h.Vector(grid.t + 1.25 * grid.dt)
        self.context = h.ParallelContext()

    def add(self, instance: Any, name: str, owner: Any = None, times: Any = None) -> Callable[[], Array]:
        """Returns a function that reads the trace after a run."""
        reference = getattr(instance if owner is None else owner, f"_ref_{name}")
        vector = self.h.Vector().record(instance, reference, self.times if times is None else times)
        return lambda: vector.as_numpy().copy()

    def add_reading(self, instance: Any, name: str) -> Callable[[], Array]:
        """A conductance or current as it is at the grid's times, and not its mean over the step."""
        is_mean = not self.cvode and getattr(instance, "step_mean", False) and hasattr(instance, f"{name}_start")
        return self.add(instance, f"{name}_start" if is_mean else name, times=self.later)

    def solve(self, beyond: float) -> None:
        self.context.set_maxstep(1e9)
        self.context.psolve((self.grid.steps + 3) * self.grid.dt + beyond)


class _Bench:
    """One cell with its synapse and recorders, run again for each trial."""

    def __init__(self, protocol: Protocol, cvode: bool, step_mean: bool) -> None:
        self.protocol, synapse, dt = protocol, protocol.synapse, protocol.dt
        self.h = h = _prepare(synapse, dt, cvode, step_mean)
        self.mechanism = mechanism_for(synapse)
        self.cell = _Compartment(h, protocol.cell, protocol.clamp)
        self.delay = protocol.delay * dt
        self.lag = getattr(synapse.plasticity, "dendritic_fraction", 0) * self.delay
        self.targets = self._add_synapses(step_mean)
        self.instances = list({id(instance): instance for instance in self.targets}.values())
        self.netcons = [h.NetCon(None, instance) for instance in self.targets]
        posts, rewards = protocol.post_spikes * dt, protocol.modulator_spikes * dt
        # Presynaptic spikes reach an instance late by the dendritic delay, so the rule's other spikes must be as late.
        self.signals = [
            *self._add_signal("is_post", posts + 2 * self.lag),
            *self._add_signal("is_modulator", rewards + self.lag),
        ]
        self.pool = self._add_pool(step_mean) if synapse.needs_calcium else None
        self.signals += [(h.NetCon(None, self.pool), posts)] if self.pool else []

        self.sampler = _Sampler(h, protocol, cvode)
        self.v = self.sampler.add(self.instances[0], "v", self.cell.segment)
        self.currents = [self._summed_reading(name) for name in ("g", "i")]
        self.traces = {name: self._trace(name) for name in protocol.trace_names}

        # Coincident spikes are moved apart by a few of a double's last bits, to look at the state after each.
        nudge = 4 * np.spacing((protocol.steps + protocol.delay) * dt)
        self.arrivals = [
            (train + protocol.delay) * dt + 2 * nudge * (np.arange(len(train)) - np.searchsorted(train, train))
            for train in protocol.trains
        ]
        names = ("released", *synapse.release.recorded) if synapse.release else ()
        slots = {name: self.mechanism.slots[self.mechanism.renames.get(("release", name), name)] for name in names}
        slots |= {"w": 0} if synapse.plasticity else {}
        # With ignore_zero_lag, the mechanism puts each presynaptic spike off, to let a postsynaptic one go first.
        wait = 1e-6 if getattr(synapse.plasticity, "ignore_zero_lag", False) else 0
        self.per_spike = {name: self._at(slot, self.arrivals, wait + nudge) for name, slot in slots.items()}
        self.final = self._at(0, [np.array([protocol.steps * dt + self.lag])] * len(self.netcons), 4e-6)

    def _add_synapses(self, step_mean: bool) -> list[Any]:
        """The instance of each connection."""
        protocol, mechanism, synapse = self.protocol, self.mechanism, self.protocol.synapse
        # A weight that drifts is brought up to date just where it is read: at spikes, and at the end.
        refresh = protocol.steps * protocol.dt if synapse.plasticity else protocol.dt
        attributes = mechanism.values(synapse, step_mean=step_mean, delay=self.delay).attributes
        attributes |= mechanism.place(refresh=refresh, clamped=protocol.clamp is not None).attributes
        make = instances.maker(mechanism.source, attributes)
        if getattr(synapse.receptor, "pooled", False) or not (mechanism.serves_one or synapse.is_random):
            return [make(self.cell.segment)] * len(protocol.trains)
        return [make(self.cell.segment) for _ in protocol.trains]

    def _add_signal(self, mark: str, times: Array) -> Iterator[tuple[Any, Array]]:
        for instance in self.instances if mark in self.mechanism.slots else ():
            netcon = self.h.NetCon(None, instance)
            netcon.weight[self.mechanism.slots[mark]] = 1
            yield netcon, times

    def _add_pool(self, step_mean: bool) -> Any:
        share, model = self.protocol.synapse.receptor.calcium_share, self.protocol.cell.calcium
        mechanism = mechanism_for(model)
        attributes = mechanism.values(model, step_mean=step_mean).attributes
        pool = instances.maker(mechanism.source, attributes)(self.cell.segment)
        self.h.cao0_ca_ion = self.cell.segment.cao = share.ca_out if share else 2.0
        return pool

    def _summed_reading(self, name: str) -> Callable[[], Array]:
        return _summed(1000, [self.sampler.add_reading(instance, name) for instance in self.instances])

    def _trace(self, name: str) -> Callable[[], Array]:
        """The instances' own variables, combined into one of `Result.states`."""
        synapse, add = self.protocol.synapse, self.sampler.add
        is_markov = isinstance(synapse.receptor, Markov)
        if name == "ca" and self.pool:
            return add(self.pool, "level")
        if name.startswith(("g_", "i_")) and not is_markov:
            return self._summed_reading(name)
        if recipes.has_sums(synapse):
            variables = [f"p_{name}_{side}" if is_markov else f"{name}_{side}" for side in ("on", "off")]
            scale = 1000 / (synapse.weight * len(self.netcons))
        else:
            variables = [self.mechanism.attribute("receptor", f"p_{name}_now" if is_markov else name)]
            scale = 1 / len(self.instances)
        return _summed(scale, [add(instance, variable) for instance in self.instances for variable in variables])

    def _at(self, slot: int, times: list[Array], after: float) -> list[tuple[Any, Any]]:
        """Records one entry of each NetCon's weight vector. The time vector must outlive the run too."""
        recorders = []
        for instance, netcon, spikes in zip(self.targets, self.netcons, times, strict=True):
            moments, values = self.h.Vector(spikes + after) if len(spikes) else None, self.h.Vector()
            if moments is not None:
                values.record(instance, netcon._ref_weight[slot], moments)
            recorders.append((values, moments))
        return recorders

    def trials(self) -> Iterator[Trial]:
        protocol, h, scale = self.protocol, self.h, self.mechanism.weight_scale
        ones = np.ones(len(protocol.spike_order))
        for trial in range(protocol.distinct_trials):
            for index, instance in enumerate(self.instances):
                if hasattr(instance, "stream"):
                    instance.seed, instance.stream = protocol.seed, trial * len(self.instances) + index
            for netcon in self.netcons:
                netcon.weight[0] = protocol.synapse.weight / scale
            self.cell.section.v = protocol.cell.e_leak if protocol.clamp is None else protocol.clamp
            h.finitialize()
            for netcon, times in (*zip(self.netcons, self.arrivals, strict=True), *self.signals):
                for time in times.tolist():
                    netcon.event(time)
            self.sampler.solve(self.delay)
            g, i = (read() for read in self.currents)
            per_spike = {name: _joined(recorders) for name, recorders in self.per_spike.items()}
            if "w" in per_spike:
                per_spike["w"] *= scale
            traces = {name: read() for name, read in self.traces.items()}
            yield Trial(g, i, self.v(), traces, {"released": ones} | per_spike, scale * _joined(self.final))


def _summed(scale: float, readers: list[Callable[[], Array]]) -> Callable[[], Array]:
    return lambda: scale * sum((read() for read in readers[1:]), readers[0]())


def _joined(recorders: list[tuple[Any, Any]]) -> Array:
    return np.array([value for values, _ in recorders for value in values.to_python()])
