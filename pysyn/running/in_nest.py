"""Runs a protocol in NEST. This resets the kernel, so it belongs in the worker process.

NEST cannot send a spike at time 0, so every run starts with a lead-in during which the cell is held at rest.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ..generating.nestml import sources
from ..models import Cell, GapJunction, ParameterError, Synapse
from ..models.junctions import Junction
from ..nest import build, slots
from .protocol import Grid, PairProtocol, Protocol, Steps
from .result import Array, Result, Trial, gather

_SAMPLES_PER_BATCH = 1_000_000
_VOLTAGE_MODEL = "rate_connection_instantaneous"


def run(protocol: Protocol) -> Result:
    count = protocol.distinct_trials
    size = max(
        1, min(2000, _SAMPLES_PER_BATCH // (protocol.steps + 4 * protocol.delay), 100_000 // len(protocol.trains))
    )
    starts = range(0, count, size)
    seeds = np.random.SeedSequence(protocol.seed).generate_state(len(starts)) % (2**31 - 1) + 1
    batches = (_Batch(protocol, min(size, count - start), int(seed)) for start, seed in zip(starts, seeds, strict=True))
    return gather("nest", protocol, (trial for batch in batches for trial in batch.run()), count)


def run_pair(protocol: PairProtocol) -> Result:
    link, lead = protocol.link, 3
    nest = _fresh_kernel(
        protocol.dt, use_wfr=True, wfr_comm_interval=protocol.dt, wfr_tol=1e-11, wfr_max_iterations=100
    )
    build.install(build.jobs_for([link]))
    model = sources.lone_cell_source(link).model
    cells = nest.Create(model, 2, [_membrane(cell, cell.e_leak) | {"shares_voltage": True} for cell in protocol.cells])
    if isinstance(link, Synapse):
        cells[1].set(sources.cell_settings(link))
        nest.Connect(cells[0], cells[1], syn_spec={"synapse_model": _VOLTAGE_MODEL, "weight": link.weight})
    else:
        _join(nest, cells, link)
    names = link.receptor._state_names() if isinstance(link, Synapse) else ()
    meter = _Meter(cells, protocol, lead, 1, names)
    nest.Simulate(lead * protocol.dt)
    cells.set(clamped=False)
    nest.Simulate((protocol.steps + 2) * protocol.dt)
    g, i, v, *states = meter.read()
    seen = int(isinstance(link, Synapse))
    return Result(
        "nest",
        protocol.t,
        g[seen],
        i[seen],
        v,
        states={name: trace[seen] for name, trace in zip(names, states, strict=True)},
    )


def _join(nest: Any, cells: Any, junction: Junction) -> None:
    settings: dict[str, Any] = junction._settings()
    both_ways = {"rule": "one_to_one", "make_symmetric": True}
    if isinstance(junction, GapJunction):
        nest.Connect(cells[0], cells[1], both_ways, {"synapse_model": "gap_junction", "weight": junction.g})
    else:
        # The second cell sees the voltage across the junction reversed.
        cells.set([settings, settings | {"v_half": -settings["v_half"], "slope": -settings["slope"]}])
        nest.Connect(cells[0], cells[1], both_ways, {"synapse_model": _VOLTAGE_MODEL})


def _fresh_kernel(dt: float, **settings: Any) -> Any:
    nest = build.import_nest()
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    # The resolution must be a whole number of tics, which are 0.001 ms unless set.
    ratio = Fraction(dt).limit_denominator(10**6)
    if not math.isclose(ratio, dt, rel_tol=1e-14):
        raise ParameterError("simulate", "dt", dt, "must be a simple fraction of a millisecond for NEST")
    nest.set(tics_per_ms=math.lcm(1000, ratio.denominator), resolution=dt, **settings)
    return nest


def _membrane(cell: Cell, v: float) -> dict[str, Any]:
    return {
        "C_m": cell.c_m,
        "g_L": cell.g_leak,
        "E_L": cell.e_leak,
        "I_e": cell.i_e,
        "V_m": v,
        "V_th": 1e300,
        "clamped": True,
    }


class _Meter:
    def __init__(self, cells: Any, grid: Grid, lead: int, delay: int, states: tuple[str, ...]) -> None:
        nest = build.import_nest()
        recordables = cells[0].get("recordables")
        self.names = [
            "g_syn",
            "I_syn",
            "V_m",
            *(f"mean_{name}" if f"mean_{name}" in recordables else name for name in states),
        ]
        self.shape = len(cells), grid.steps + 1
        window = {"interval": grid.dt, "start": (lead - 1) * grid.dt, "stop": (lead + grid.steps) * grid.dt}
        self.device = nest.Create("multimeter", params={"record_from": self.names, **window})
        nest.Connect(self.device, cells, syn_spec={"delay": delay * grid.dt})

    def read(self) -> list[Array]:
        """Each variable as cells x samples."""
        events = self.device.get("events")
        order = np.argsort(events["senders"], kind="stable")
        return [np.asarray(events[name])[order].reshape(self.shape) for name in self.names]


class _Batch:
    """Several trials at once, each on a cell of its own."""

    def __init__(self, protocol: Protocol, size: int, seed: int) -> None:
        self.protocol, self.lead = protocol, 2 * protocol.delay
        self.nest = nest = _fresh_kernel(protocol.dt, use_wfr=False, rng_seed=seed)
        synapse = protocol.synapse
        build.install(build.jobs_for([synapse]))
        v = protocol.cell.e_leak if protocol.clamp is None else protocol.clamp
        settings = _membrane(protocol.cell, v) | sources.cell_settings(synapse)
        if synapse.needs_calcium:
            settings |= protocol.cell.calcium._settings()
        if slots.acts_before_first_spike(synapse):
            settings["start_weight"] = synapse.weight
        if sources.learns_in_cell(synapse):
            settings["record_history"] = True
        self.cells = nest.Create(sources.lone_cell_source(synapse).model, size, settings)
        self.inputs = nest.Create("spike_train_injector", len(protocol.trains), list(map(self._train, protocol.trains)))
        self.has_synapse_model = bool(sources.connection_sources(synapse))
        if synapse.receptor.driven_by == "spikes":
            self._connect()
        self._feed(self.cells, protocol.post_spikes, self.cells[0].get("teacher_port"))
        self.meter = _Meter(self.cells, protocol, self.lead, protocol.delay, protocol.trace_names)

    def _connect(self) -> None:
        nest, protocol, synapse = self.nest, self.protocol, self.protocol.synapse
        model, start, delay = sources.synapse_model(synapse), self.lead * protocol.dt, protocol.delay * protocol.dt
        if self.has_synapse_model:
            settings = sources.connection_settings(synapse) | {"record_history": True}
            if "dendritic_fraction" in settings:
                settings["t_last"] = start
            if "mini_rate" in settings:
                settings["mini_start"] = start - delay
            if synapse.reads("modulator"):
                transmitter = nest.Create("volume_transmitter")
                self._feed(transmitter, protocol.modulator_spikes, 0)
                settings["modulator"] = transmitter.global_id
            nest.SetDefaults(model, settings)
        port = self.cells[0].get("receptor_types")[sources.port_name(synapse)]
        spec = {"synapse_model": model, "weight": synapse.weight, "delay": delay, "receptor_type": port}
        nest.Connect(self.inputs, self.cells, syn_spec=spec)

    def _feed(self, nodes: Any, arrivals: Steps, port: int) -> None:
        source = self.nest.Create("spike_train_injector", params=self._train(arrivals - self.protocol.delay))
        self.nest.Connect(
            source, nodes, syn_spec={"delay": self.protocol.delay * self.protocol.dt, "receptor_type": port}
        )

    def _train(self, steps: Steps) -> dict[str, Any]:
        times, counts = np.unique(steps, return_counts=True)
        if not len(times):
            return {}
        return {"spike_times": (times + self.lead) * self.protocol.dt, "spike_multiplicities": counts.tolist()}

    def _run_to(self, step: int) -> None:
        ahead = step + self.lead - round(self.nest.biological_time / self.protocol.dt)
        if ahead:
            self.nest.Simulate(ahead * self.protocol.dt)

    def run(self) -> Iterator[Trial]:
        protocol, synapse = self.protocol, self.protocol.synapse
        in_cell = sources.learns_in_cell(synapse)
        final = np.full((len(self.cells), len(protocol.trains)), synapse.weight)
        self._run_to(0)
        self.cells.set(clamped=protocol.clamp is not None)
        if in_cell:
            self._run_to(protocol.steps)
            final = np.array([np.atleast_1d(cell.get("slot_w")) for cell in self.cells])
        elif synapse.plasticity:
            # A synapse reports its weight as of one minimum delay ago, which then is t_stop.
            self._run_to(protocol.steps + protocol.delay)
            final = np.array(self._of_connections(["weight"])[0])
        self._run_to(protocol.steps + 2 * protocol.delay)
        g, i, v, *traces = self.meter.read()
        histories = self._histories()
        for k, cell in enumerate(self.cells):
            per_spike: dict[str, Array] = {"released": np.ones(len(protocol.spike_order))}
            per_spike |= {name: np.hstack(history[k]) for name, history in histories.items()}
            per_spike |= {"w": self._learned_in(cell)} if in_cell else {}
            states = {name: trace[k] for name, trace in zip(protocol.trace_names, traces, strict=True)}
            yield Trial(g[k], i[k], v[k], states, per_spike, final[k])

    def _histories(self) -> dict[str, list[list[Any]]]:
        synapse = self.protocol.synapse
        states = ("released", *synapse.release.recorded) if synapse.release else ()
        keys = {name: sources.key(synapse, "release", name) for name in states}
        keys |= {"w": "w"} if synapse.plasticity and not sources.learns_in_cell(synapse) else {}
        columns = self._of_connections([f"history_{key}" for key in keys.values()]) if keys else []
        return dict(zip(keys, columns, strict=True))

    def _of_connections(self, keys: list[str]) -> list[list[list[Any]]]:
        """Each key's values, as cells x trains."""
        connections = self.nest.GetConnections(self.inputs, self.cells)
        values = connections.get(["source", "target", *keys])
        columns = {key: column if len(connections) > 1 else [column] for key, column in values.items()}
        order = np.lexsort((columns["source"], columns["target"])).reshape(len(self.cells), -1)
        return [[[columns[key][k] for k in members] for members in order] for key in keys]

    @staticmethod
    def _learned_in(cell: Any) -> Array:
        """Slots are in the order in which the inputs were connected."""
        history = cell.get(["history_receptor", "history_w"])
        return np.atleast_1d(history["history_w"])[np.argsort(history["history_receptor"], kind="stable")]
