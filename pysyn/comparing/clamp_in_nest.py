"""Runs a neuron and a synapse that are not ours under voltage clamp. It belongs in a private worker process.

The capacitance is made so large that no current moves the voltage. What a recorded variable means is measured, not
guessed from its name: one spike charges a slightly smaller capacitance, and the voltage then shows how many pA each
unit of the variable drives. That takes in the reversal potential, any block, the units and the sign convention.
"""

import contextlib
import dataclasses
import itertools
import math
import re
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..models import BuildError, InputError, ParameterError
from ..models.errors import suggestion
from ..nest import build, load
from ..running.protocol import Protocol
from ..running.result import Array

if TYPE_CHECKING:
    from .sides import NestModel

_THRESHOLDS = r"(?i)v_?(peak|spike|th|thr|thresh|threshold|theta|t_star|th_rest|th_max)|theta|omega"
_INTRINSIC = r"g_(L|l|leak|Na|K|Kv1|Kv3)"
_OF_A_RULE = {"tau_plus", "Wmax", "w_max"}
"""A synapse that learns from its target's spikes has one of these parameters."""
_CLAMP_CAPACITANCE = 1e30  # pF
_PROBE_STEP, _PROBE_TIME, _PROBE_DEFLECTION = 0.002, 20.0, 1e-5  # ms, ms, mV
_MISFIT = 2e-3
"""How far a probe's deflection may be from what the recorded variables account for, as a share of it."""


class Clamp:
    def __init__(self, model: "NestModel") -> None:
        self.nest, self.model = build.import_nest(), model
        self.factors: dict[float, dict[str, float]] = {}
        self.neuron, self.synapse = _model_name(model.neuron), _model_name(model.synapse)
        if isinstance(model.synapse, Path) and not self.synapse.endswith("_synapse"):
            raise InputError(f"{model.synapse}: the name of a synapse model must end in _synapse")
        names = model.neuron, model.synapse
        self.shipped = [name for name in names if isinstance(name, str) and name.startswith("ps_")]
        nest = self._fresh_kernel(0.1)
        is_pair = f"{self.neuron}__with_{self.synapse}" in nest.node_models  # NESTML builds a learning pair as one.
        if is_pair:
            self.neuron, self.synapse = f"{self.neuron}__with_{self.synapse}", f"{self.synapse}__with_{self.neuron}"
        self._require_model("neuron", model.neuron, self.neuron, nest.node_models)
        self._require_model("synapse", model.synapse, self.synapse, nest.synapse_models)
        self.learns = is_pair or bool(_OF_A_RULE & set(nest.GetDefaults(self.synapse)))
        self.traits = {"may_be_random": True, "listens": self.learns, "may_listen": self.learns}
        self._sort_parameters()
        with build.refusals():
            self.status = nest.Create(self.neuron, params=self.settings).get()
        self._find_variables()
        self.port = self._port()

    def _require_model(self, kind: str, source: object, name: str, known: tuple[str, ...]) -> None:
        if name in known:
            return
        if isinstance(source, Path):  # NESTML leaves out a faulty model, and goes on.
            log = build.user_jobs(self.model.files)[0].folder / "build.log"
            cause = re.search(r".*\bERROR\b.*", log.read_text(errors="replace"))
            raise BuildError(f"{source} gave no {kind} model: {cause[0] if cause else 'see the log'} ({log})")
        raise InputError(f"NEST has no {kind} model {name!r}; {suggestion(name, known)}")

    def _find_variables(self) -> None:
        model = self.model
        self.v = next((name for name in ("V_m", "V", "v", "Vm", "v_m") if name in self.status), None)
        self.c = next((name for name in ("C_m", "C", "Cm", "c_m") if name in self.status), None)
        recordables = [str(name) for name in self.status.get("recordables", ())]
        self.recordables = sorted(name for name in recordables if name != self.v)
        self.record = (model.record,) if isinstance(model.record, str) else model.record
        for name in self.record or ():
            if name not in self.recordables:
                hint = suggestion(name, self.recordables)
                raise ParameterError(str(model), "record", name, f"is not a synaptic recordable; {hint}")
        self.is_measured = bool(self.c and self.v in recordables)
        if not self.is_measured and (not self.record or model.reversal is None):
            raise InputError(
                f"{model} has no V_m and C_m by which to measure its current; give a conductance as `record`, and "
                "its `reversal`"
            )
        if self.is_measured and model.reversal is not None:
            raise ParameterError(str(model), "reversal", model.reversal, "is not needed: the neuron's own is measured")

    def _fresh_kernel(self, dt: float, seed: int = 0) -> Any:
        nest, ratio = self.nest, Fraction(dt).limit_denominator(10**6)
        if not math.isclose(ratio, dt, rel_tol=1e-12):
            raise ParameterError("compare", "dt", dt, "must be a simple fraction of a millisecond for NEST")
        nest.ResetKernel()
        nest.verbosity = nest.VerbosityLevel.ERROR
        nest.set(tics_per_ms=math.lcm(1000, ratio.denominator), resolution=float(ratio), rng_seed=seed + 1)
        if self.model.files or self.shipped:
            load(*self.model.files, *self.shipped)
        return nest

    def _sort_parameters(self) -> None:
        """NESTML moves what a synapse keeps of its target's spikes into the neuron, under a longer name."""
        model, of_neuron, of_synapse = self.model, *map(self.nest.GetDefaults, (self.neuron, self.synapse))
        self.settings: dict[str, Any] = {}
        self.synapse_settings: dict[str, Any] = {}
        for given, settings, defaults in (
            (model.parameters, self.settings, of_neuron),
            (model.synapse_parameters, self.synapse_settings, of_synapse),
        ):
            for name, value in given.items():
                moved = f"{name}__for_{_model_name(model.synapse)}"
                if name in defaults:
                    settings[name] = _like(defaults[name], value)
                if moved in of_neuron:
                    self.settings[moved] = _like(of_neuron[moved], value)
                elif name not in defaults:
                    hint = "it belongs to the neuron" if name in of_neuron else suggestion(name, defaults)
                    owner = self.neuron if defaults is of_neuron else self.synapse
                    raise ParameterError(owner, name, value, f"is not a parameter; {hint}")

    def _port(self) -> int:
        wanted, named = self.model.receptor_type, self.status.get("receptor_types")
        ports = {name.lower(): int(port) for name, port in named.items()} if isinstance(named, dict) else {}
        if isinstance(wanted, str):
            if wanted.lower() not in ports:
                hint = suggestion(wanted, named) if ports else "its ports have only numbers"
                raise ParameterError(str(self.model), "receptor_type", wanted, f"is not a port; {hint}")
            return ports[wanted.lower()]
        if wanted is not None:
            return wanted
        if "spikes" in ports or len(ports) == 1:
            return ports.get("spikes", *list(ports.values())[:1])
        count = len(ports) or self.status.get("n_receptors", self.status.get("n_synapses", 0))
        if count > 1:
            raise InputError(f"{self.model} has {count} ports; name one as receptor_type: {', '.join(named or '12')}")
        return int(count)

    def _cells(self, count: int, v: float, capacitance: float) -> Any:
        """Neurons at `v`, out of reach of their threshold and with their own currents off, as far as they allow."""
        thresholds = sorted((name for name in self.status if re.fullmatch(_THRESHOLDS, name)), key=str.lower)
        changes = dict.fromkeys(thresholds, v + 100) | {"V_reset": v, "t_ref": 0.0, "refr_T": 0.0, "I_e": 0.0}
        changes |= {name: 1e-12 for name in self.status if re.fullmatch(_INTRINSIC, name)}
        changes |= {"tau_m": 1e12, str(self.c): capacitance, str(self.v): v, "voltage_clamp": True}
        cells = self.nest.Create(self.neuron, count, self.settings)
        for name, value in changes.items():
            if name in self.status:
                with contextlib.suppress(self.nest.NESTError):  # Some are read-only. The outcome is checked.
                    cells.set({name: value})
        return cells

    def _watch(self, cells: Any, names: list[str], dt: float, delay: float) -> tuple[Any, Any]:
        meter = self.nest.Create("multimeter", params={"record_from": names, "interval": dt})
        recorder = self.nest.Create("spike_recorder")
        self.nest.Connect(meter, cells, syn_spec={"delay": delay})
        self.nest.Connect(cells, recorder, syn_spec={"delay": delay})
        return meter, recorder

    def _probe(self, v: float, dt: float, capacitance: float) -> tuple[Array, dict[str, Array]]:
        """The deflection that one spike causes, and the integral of each variable that it moves."""
        nest, names = self._fresh_kernel(dt), [str(self.v), *self.recordables]
        cells = self._cells(2, v, capacitance)
        source = nest.Create("spike_train_injector", params={"spike_times": [0.1]})
        spec = {"weight": self.model.weight or 1.0, "delay": 0.1, "receptor_type": self.port}
        nest.Connect(source, cells[0], syn_spec=spec)
        meter, recorder = self._watch(cells, names, dt, 0.1)
        nest.Simulate(_PROBE_TIME)
        traces = _read(meter, names, 2)
        if np.abs(traces[0][1] - v).max() > 10 or (recorder.n_events and "V_reset" in self.status):
            raise InputError(f"{self.model} cannot be held at {v:g} mV; raise its threshold in `parameters`")
        # The second cell has no input. The first steps are left out, since a jump there has no exact integral.
        deflection, *others = (np.subtract(*pair)[round(0.2 / dt) + 2 :] for pair in traces)
        integrals = {
            name: (np.cumsum(trace) - (trace + trace[0]) / 2) * dt
            for name, trace in zip(self.recordables, others, strict=True)
            if trace.any()
        }
        return deflection - deflection[0], integrals

    def _measure(self, v: float) -> dict[str, float]:
        """The outward current, in pA, for one unit of each variable that is to be recorded."""
        capacitance = 1e6
        deflection, _ = self._probe(v, 0.1, capacitance)
        if np.abs(deflection).max() < 1e-12:  # Its reversal potential, or it does not respond.
            return {}
        capacitance *= np.abs(deflection).max() / _PROBE_DEFLECTION
        probes = [self._probe(v, dt, capacitance) for dt in (_PROBE_STEP, _PROBE_STEP / 2)]
        moved = [name for name in probes[0][1] if name in probes[1][1]]

        def fit(names: Any, probe: tuple[Array, dict[str, Array]] = probes[1]) -> tuple[float, Array]:
            deflection, columns = probe[0], np.transpose([probe[1].get(name, 0 * probe[0]) for name in names])
            sizes = np.abs(columns).max(axis=0) + 1e-300
            factors = np.linalg.lstsq(columns / sizes, deflection, rcond=None)[0] / sizes
            return np.abs(columns @ factors - deflection).max() / np.abs(deflection).max(), -capacitance * factors

        names = self.record
        if not names or fit(names)[0] > _MISFIT:
            sets = (itertools.combinations(moved, count) for count in range(1, min(3, len(moved)) + 1))
            best = (min(of_one_size, key=lambda names: fit(names)[0]) for of_one_size in sets)
            fitting = next((choice for choice in best if fit(choice)[0] <= _MISFIT), None)
            if not fitting:
                raise InputError(f"no recordable of {self.model} follows the current that a spike sends into it")
            if names:
                rule = f"does not account for the current that a spike sends into it; {' and '.join(fitting)} would"
                raise ParameterError(str(self.model), "record", self.model.record, rule)
            names = fitting
        factors = 2 * fit(names)[1] - fit(names, probes[0])[1]  # Takes out the first-order error of the neuron's step.
        # A sign or a driving force is a round number, which is more exact than the measurement.
        rounded = np.array([float(f"{factor:.4g}") for factor in factors])
        return dict(zip(names, np.where(np.isclose(rounded, factors, 2e-5, 0), rounded, factors).tolist(), strict=True))

    def currents(self, protocol: Protocol, weight_factor: float) -> Array:
        """pA, as trials x samples. If the synapse learns, the neuron fires at the postsynaptic times."""
        if not self.learns:
            protocol = dataclasses.replace(protocol, post_spikes=protocol.post_spikes[:0])
        v, dt, model = protocol.clamp, protocol.dt, self.model
        assert v is not None
        with build.refusals():
            if v not in self.factors:
                given = dict.fromkeys(self.record or (), v - (model.reversal or 0))
                self.factors[v] = self._measure(v) if self.is_measured else given
            names, total = list(self.factors[v]), np.zeros((protocol.trials, protocol.steps + 1))
            if not names:
                return total
            nest, delay = self._fresh_kernel(dt, protocol.seed), protocol.delay * dt
            cells = self._cells(protocol.trials, v, _CLAMP_CAPACITANCE)
            nest.SetDefaults(self.synapse, self.synapse_settings | {"weight": model.weight * weight_factor})
            for train in filter(len, protocol.trains):
                source = nest.Create("spike_train_injector", params={"spike_times": train * dt})
                spec = {"synapse_model": self.synapse, "delay": delay, "receptor_type": self.port}
                nest.Connect(source, cells, syn_spec=spec)
            meter, recorder = self._watch(cells, names, dt, delay)
            self._run(cells, protocol)
        fired = np.unique(np.round(np.asarray(recorder.events["times"]) / dt))
        if len(protocol.post_spikes) and not np.array_equal(fired, np.unique(protocol.post_spikes)):
            raise InputError(f"{model} could not be made to fire at the post_spikes; use an integrate-and-fire neuron")
        for name, trace in zip(names, _read(meter, names, protocol.trials), strict=True):
            total[:, 1:] += self.factors[v][name] * trace[:, : protocol.steps]
        total[:, 0] = total[:, 1]  # NEST does not record at time 0.
        return total

    def _run(self, cells: Any, protocol: Protocol) -> None:
        now = 0
        for step in np.unique(protocol.post_spikes).tolist():
            for until, above in ((step - 1, 200.0), (step, 0.0)):
                self.nest.Simulate((until - now) * protocol.dt)
                cells.set({self.v: protocol.clamp + above})  # type: ignore[operator]
                now = until
        self.nest.Simulate((protocol.steps + 2 * protocol.delay - now) * protocol.dt)

    def remarks(self, was_paired: bool) -> list[str]:
        names = sorted({name for factors in self.factors.values() for name in factors})
        if not self.is_measured:
            return [f"The current of {self.model} was worked out from `record` and `reversal`, not measured."]
        return [f"{' and '.join(names)} was recorded from {self.model}."] if names and not self.record else []


def _model_name(source: object) -> str:
    if not isinstance(source, Path):
        return str(source)
    header = re.search(r"^model\s+(\w+)\s*:", source.read_text(errors="replace"), re.MULTILINE)
    if not header:
        raise InputError(f"{source}: no line of the form 'model NAME:' was found")
    return header[1]


def _like(default: Any, value: Any) -> Any:
    """NEST does not take a whole number for a real one."""
    if isinstance(value, list | tuple | np.ndarray):
        return [float(item) if isinstance(item, int) else item for item in np.asarray(value).tolist()]
    return float(value) if isinstance(default, float) and isinstance(value, int | np.number) else value


def _read(meter: Any, names: list[str], cells: int) -> list[Array]:
    """Each variable as cells x samples."""
    events = meter.events
    order = np.argsort(events["senders"], kind="stable")
    return [np.asarray(events[name], dtype=float)[order].reshape(cells, -1) for name in names]
