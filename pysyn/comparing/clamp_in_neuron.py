"""Runs a mechanism that is not ours under voltage clamp. It belongs in a private worker process.

The membrane's capacitance is so large that no current moves the voltage, and all that the mechanism passes charges
it. So NEURON's `i_cap` is the synaptic current, whatever its name, its ion or its sign convention.
"""

import dataclasses
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..models import BuildError, Decay, Exp, InputError, ParameterError, Pulse, Synapse
from ..models.errors import suggestion
from ..neuron import build
from ..running.protocol import Protocol, Steps, make_protocol
from ..running.result import Array
from . import mod_file
from .sides import NeuronModel

_RESTING, _SPIKING = -70.0, 40.0  # mV
_METHODS = ("loc", "has_loc", "get_loc", "get_segment", "baseattr", "hname", "hocobjptr", "same")


class Clamp:
    def __init__(self, model: NeuronModel) -> None:
        self.h, self.model = build.import_neuron(), model
        self.notes: list[str] = []
        self._places: dict[str, tuple[str, str]] = {}
        text = mod_file.read(model.files[0]) if model.files else self._text_of(str(model.mechanism))
        self.outline = outline = mod_file.outline(text)
        if not outline.kind:
            raise InputError(f"{model.mechanism}: it names no POINT_PROCESS, ARTIFICIAL_CELL or SUFFIX")
        if outline.kind != "POINT_PROCESS":
            raise InputError(f"{model} declares {outline.kind} {outline.name}, but a synapse must be a POINT_PROCESS")
        self.name = self._compile(model.files[0], text) if model.files else outline.name
        self._check_pointers()
        self._turn_tables_off()
        signals = model.pointers.values()
        self.is_pointed = any(isinstance(signal, Pulse | Decay) or signal == "v_pre" for signal in signals)
        self.has_netcon = bool(outline.arguments) and not self.is_pointed
        self.post = self._how_it_learns() if model.post is None else model.post
        self._check_inputs()
        is_told = model.post is not None or "v" in signals
        self.traits = {
            "may_be_random": bool(model.setup or re.search("rand|VERBATIM", text, re.IGNORECASE)),
            "listens": is_told or outline.watches_voltage or "is_post" in outline.arguments[1:],
            "may_listen": self.post is not None,
            "has_one_weight": self.has_netcon and outline.uses_weight and np.size(model.weight) == 1,
        }
        self.spike_width: float | None = None
        """How long "v_pre" stays high, in ms, but at least for one step. It is chosen at the first run."""

    def _compile(self, path: Path, text: str) -> str:
        """Builds and loads the file, and returns the name that the mechanism has then."""
        name = self.outline.name
        if self.h.name_declared(name):  # NEURON would keep its own, and we would measure that.
            text, name = mod_file.DECLARATION.sub(r"\1 \2_own", text), f"{name}_own"
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / path.name).write_text(text)
            try:
                build.load(Path(folder) / path.name)
            except BuildError as error:
                advice = "; NEURON 9 compiles VERBATIM blocks as C++, so older ones often need changes"
                raise BuildError(f"{path}: {error}{advice if 'VERBATIM' in text else ''}") from None
        return name

    def _text_of(self, name: str) -> str:
        if name.startswith("Ps"):
            build.load(name)
        kinds, selected, texts = self.h.MechanismType(1), self.h.ref(""), {}
        for index in range(int(kinds.count())):
            kinds.select(index)
            kinds.selected(selected)
            texts[selected[0]] = kinds.code()
        if name not in texts:
            raise InputError(f"NEURON has no point process {name!r}; give its .mod file, or {suggestion(name, texts)}")
        return mod_file.without_comments(texts[name])

    def _check_pointers(self) -> None:
        declared = self.outline.pointers
        for name, value in self.model.pointers.items():
            if name not in declared:
                hint = suggestion(name, declared) if declared else "it has none"
                raise ParameterError(str(self.model), name, value, f"is not one of its POINTERs; {hint}")
        for name in declared:  # One that only VERBATIM code uses holds C data, such as a random generator.
            if name not in self.model.pointers and name in self.outline.used:
                raise InputError(
                    f"{self.model} reads the POINTER {name}; say what it is, as in pointers={{{name!r}: pysyn.Pulse()}}"
                    f" for a transmitter or pointers={{{name!r}: 'v_pre'}} for the presynaptic voltage. In a "
                    f"command's pointer option, these are {name}=pulse:1,1 (mM and ms) and {name}=v_pre"
                )

    def _turn_tables_off(self) -> None:
        """Interpolating in a TABLE is an error of the method, as that of the step is, but no finer step removes it."""
        switch = f"usetable_{self.name}"
        is_chosen = any(name.startswith("usetable") for name in self.model.parameters)
        if self.h.name_declared(switch) and not is_chosen:
            setattr(self.h, switch, 0)
            self.notes.append(f"{self.model} was run without its TABLE; set usetable to 1 to keep it.")

    def _how_it_learns(self) -> Any:
        outline = self.outline
        if outline.watches_voltage or "v" in self.model.pointers.values():
            return "voltage"
        if "is_post" in outline.arguments[1:]:  # As in pysyn's own mechanisms.
            return [0.0] * outline.arguments.index("is_post") + [1.0]
        if outline.tests_weight_sign:
            return -1.0
        return "voltage" if outline.tests_voltage else None

    def _check_inputs(self) -> None:
        model, arguments = self.model, self.outline.arguments
        if not (self.has_netcon or self.is_pointed or "onset" in self.outline.used):
            raise InputError(f"{model} cannot be given spikes: it has no NET_RECEIVE block, POINTER or onset")
        rule = f"does not fit NET_RECEIVE({', '.join(arguments)})"
        if np.size(model.weight) > max(len(arguments), 1):
            raise ParameterError(str(model), "weight", model.weight, rule)
        if not isinstance(self.post, str | None) and np.size(self.post) > len(arguments):
            raise ParameterError(str(model), "post", self.post, rule)
        if not self.has_netcon or not self.outline.uses_weight:
            self.notes.append(f"{model} does not use the weight: a parameter, such as gmax, sets its size.")
        if "celsius" in self.outline.used and "celsius" not in model.parameters:
            self.notes.append(f"{model} reads celsius, which was left at NEURON's {self.h.celsius:g}.")

    def _choose_spike_width(self) -> float:
        """A mechanism that times its own pulse needs only a trigger, and a long one could set it off twice."""
        responses = []
        for v in (-65.0, 20.0):
            protocol = make_protocol(Synapse(Exp(1)), [1.0], t_stop=20, dt=0.01, clamp=v, seed=0)
            for width in (0.01, 0.03):
                self.spike_width = width
                responses.append(self.currents(protocol, 1.0))
        is_triggered = np.any(responses) and np.array_equal(responses[::2], responses[1::2])
        if is_triggered:
            return 0.0
        self.notes.append(f"{self.model} follows the shape of the presynaptic spike, which was 40 mV for 1 ms.")
        return 1.0

    def place(self, instance: Any, name: str) -> tuple[Any, str]:
        """The object that holds a parameter, and the name that it has there."""
        if not self._places:
            self._places = self._find_places(instance)
        key = name.removesuffix(f"_{self.outline.name}")
        if key not in self._places:
            hint = suggestion(name, self._places)
            raise ParameterError(str(self.model), name, self.model.parameters[name], f"is not a parameter; {hint}")
        holder, attribute = self._places[key]
        if holder == "segment":
            return instance.get_segment(), attribute
        return (instance if holder == "instance" else self.h), attribute

    def _find_places(self, instance: Any) -> dict[str, tuple[str, str]]:
        suffix = f"_{self.name}"
        places = {name.removesuffix(suffix): ("global", name) for name in dir(self.h) if name.endswith(suffix)}
        places["celsius"] = "global", "celsius"
        for mechanism in instance.get_segment():
            if mechanism.is_ion():
                ion = mechanism.name().removesuffix("_ion")
                places |= {name: ("segment", name) for name in (f"e{ion}", f"{ion}i", f"{ion}o")}
        for name in dir(instance):
            if not name.startswith("_") and name not in (*self.model.pointers, *_METHODS):
                places[name] = "instance", name
        return places

    def start(self, protocol: Protocol, weight_factor: float = 1.0) -> list["_Cell"]:
        """A cell for each trial, initialised and with its spikes on their way."""
        h = self.h
        if self.spike_width is None and "v_pre" in self.model.pointers.values():
            self.spike_width = self._choose_spike_width()
        h.dt, h.secondorder = protocol.dt, 0
        h.Random().Random123_globalindex(protocol.seed)
        h.use_mcell_ran4(1)  # So that the seed also reaches NMODL's older functions, such as exprand.
        h.mcell_ran4_init(protocol.seed)
        self.instance_count = 0
        cells = [_Cell(self, protocol, weight_factor) for _ in range(protocol.trials)]
        h.finitialize(protocol.clamp)
        for name, value in self.model.parameters.items():
            now = getattr(*self.place(cells[0].instances[0], name)) if cells[0].instances else value
            if isinstance(value, float) and now != value:
                self.notes.append(f"{self.model} changes {name} from {value:g} to {now:g} as it starts.")
        for cell in cells:
            cell.send_spikes()
        return cells

    def advance_to(self, time: float) -> None:
        context = self.h.ParallelContext()
        context.set_maxstep(1e9)
        context.psolve(time)

    def currents(self, protocol: Protocol, weight_factor: float) -> Array:
        """pA, as trials x samples. Postsynaptic spikes reach the synapse at the times given."""
        cells = self.start(protocol, weight_factor)
        self.advance_to((protocol.steps + 2) * protocol.dt)
        # The current of a grid point is worked out in the step that starts there, and recorded at that step's end.
        traces = np.array([cell.charging.as_numpy()[1 : protocol.steps + 2] for cell in cells])
        return -10 * cells[0].segment.area() * traces

    def described(self) -> mod_file.Outline:
        return self.outline

    def step_from(
        self, protocol: Protocol, moment: float, states: list[str], starts: Array, step: float
    ) -> tuple[Array, Array, Array]:
        """Runs up to `moment`, sets the states to each row of `starts` in a cell of its own, and takes one step.

        It returns the states that were replaced, those after the step, and each cell's current in pA.
        """
        given = self.model
        # A transmitter that decays is held at its amplitude, so that it is known during the step.
        held = {name: Pulse(signal.amplitude) for name, signal in given.pointers.items() if isinstance(signal, Decay)}
        self.model = dataclasses.replace(given, pointers={**given.pointers, **held})
        try:
            cells = self.start(dataclasses.replace(protocol, trials=len(starts)))
        finally:
            self.model = given

        def values() -> Array:
            return np.array([[getattr(cell.instances[0], name) for name in states] for cell in cells], dtype=float)

        self.advance_to(moment)
        before = values()
        for cell, start in zip(cells, starts.tolist(), strict=True):
            for name, value in zip(states, start, strict=True):
                setattr(cell.instances[0], name, value)
        self.h.dt = step
        self.h.fadvance()
        return before, values(), np.array([-10 * cell.segment.area() * cell.segment.i_cap for cell in cells])

    def remarks(self, was_paired: bool) -> list[str]:
        if not was_paired:
            return self.notes
        if self.post is None:
            how = "shows no way of hearing postsynaptic spikes, so it was given none; `post` sets one"
        elif isinstance(self.post, str):
            how = f"was given each postsynaptic spike as a brief jump of the voltage to {_SPIKING:g} mV"
        else:
            how = f"was given postsynaptic spikes through a second NetCon, of weight {self.post}"
        return [*self.notes, f"{self.model} {how}."]


class _Cell:
    """One trial: a clamped compartment with the mechanism and its inputs."""

    def __init__(self, clamp: Clamp, protocol: Protocol, weight_factor: float) -> None:
        self.clamp, self.protocol, h, model = clamp, protocol, clamp.h, clamp.model
        self.section = h.Section(name="cell")
        self.segment = self.section(0.5)
        self.segment.cm = 1e40
        self.instances: list[Any] = []
        self.inputs: list[tuple[Any, Array, Array]] = []
        self.kept: list[object] = []
        for train in protocol.trains:
            arrivals = train + protocol.delay
            if clamp.has_netcon:
                instance = self.instances[0] if self.instances and model.shared else self._add(arrivals)
                self._connect(instance, np.multiply(model.weight, weight_factor), arrivals)
            elif clamp.is_pointed:
                self._add(arrivals)
            else:
                for step in arrivals:
                    self._add(arrivals).onset = step * protocol.dt
        if len(protocol.post_spikes) and isinstance(clamp.post, str):
            self._fire(np.unique(protocol.post_spikes))
        elif len(protocol.post_spikes) and clamp.post is not None:
            for instance in self.instances:
                self._connect(instance, clamp.post, protocol.post_spikes)
        self.charging = h.Vector().record(self.segment._ref_i_cap, sec=self.section)

    def _add(self, arrivals: Steps) -> Any:
        clamp, h, model = self.clamp, self.clamp.h, self.clamp.model
        instance = getattr(h, clamp.name)(self.segment)
        self.instances.append(instance)
        clamp.instance_count += 1
        number = (self.protocol.seed * 100_000 + clamp.instance_count) % 2**31
        for index, name in enumerate(clamp.outline.generators):  # Their own ids would differ from run to run.
            getattr(instance, name).set_ids(number, index, 0)
        if clamp.name.startswith("Ps") and hasattr(instance, "stream"):
            instance.stream = number
        for name, value in model.parameters.items():
            holder, attribute = clamp.place(instance, name)
            if isinstance(value, float):
                setattr(holder, attribute, value)
            else:
                for index, entry in enumerate(value):
                    getattr(holder, attribute)[index] = entry
        for name, signal in model.pointers.items():
            target = self.segment._ref_v if signal == "v" else self._play(instance, signal, arrivals)
            h.setpointer(target, name, instance)
        self.kept.append(model.setup(instance, number) if model.setup else None)
        return instance

    def _play(self, instance: Any, signal: Any, arrivals: Steps) -> Any:
        h, dt = self.clamp.h, self.protocol.dt
        if signal == "v_pre":
            spike = Pulse(_SPIKING - _RESTING, max(self.clamp.spike_width or 0, dt))
            values = _RESTING + _step_means(spike, arrivals, self.protocol)
        else:
            values = _step_means(signal, arrivals, self.protocol)
        now, course = h.Vector([values[0]]), h.Vector(values)
        course.play(instance, now._ref_x[0], dt)
        self.kept += [now, course]
        return now._ref_x[0]

    def _connect(self, instance: Any, weight: Any, steps: Steps) -> None:
        netcon, vector = self.clamp.h.NetCon(None, instance), np.atleast_1d(weight)
        for index, value in enumerate(vector):
            netcon.weight[index] = value
        self.inputs.append((netcon, vector, steps * self.protocol.dt))

    def _fire(self, steps: Steps) -> None:
        """NEURON checks a WATCH before it works out currents, so that a spike can be over in between."""
        length = 0.25 if self.clamp.outline.watches_voltage else 0.7
        times = self.clamp.h.Vector(np.add.outer(steps, [-0.25, length]).ravel() * self.protocol.dt)
        values = self.clamp.h.Vector([_SPIKING, self.protocol.clamp] * len(steps))
        values.play(self.segment._ref_v, times, sec=self.section)
        self.kept += [times, values]

    def send_spikes(self) -> None:
        for netcon, vector, times in self.inputs:
            for index in range(1, len(vector)):  # Initialising resets all but the first.
                netcon.weight[index] = vector[index]
            for time in times.tolist():
                netcon.event(time)


def _step_means(signal: Any, arrivals: Steps, protocol: Protocol) -> Array:
    """What a POINTER reads during each step."""
    values, dt = np.zeros(protocol.steps + 3), protocol.dt
    if isinstance(signal, float):
        return values + signal
    deaf_until = -np.inf
    for step in arrivals.tolist():
        if isinstance(signal, Decay):
            since = np.arange(len(values) - step)
            for share, tau in ((1 - signal.slow_fraction, signal.tau), (signal.slow_fraction, signal.tau_slow or 1)):
                values[step:] -= signal.amplitude * share * np.exp(-since * dt / tau) * np.expm1(-dt / tau) * tau / dt
        elif step > deaf_until:
            length = round(signal.duration / dt, 6)
            during = values[step : step + int(length) + 1]
            during[:] = signal.amplitude * np.clip(length - np.arange(len(during)), 0, 1)
            if signal.dead_time is not None:
                deaf_until = step + round((signal.duration + signal.dead_time) / dt, 6)
    return values
