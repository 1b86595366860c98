"""Runs a mechanism that is not ours under voltage clamp. It belongs in a private worker process.

The membrane's capacitance is so large that no current moves the voltage, and all that the mechanism passes charges
it. So NEURON's `i_cap` is the synaptic current, whatever its name, its ion or its sign convention.
"""

import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..generating.nmodl import sources
from ..models import BuildError, Decay, InputError, ParameterError, Pulse
from ..models.errors import suggestion
from ..neuron import build
from ..running.protocol import Protocol, Steps
from ..running.result import Array

if TYPE_CHECKING:
    from .sides import NeuronModel

_RESTING, _SPIKING = -70.0, 40.0  # mV
_KINDS = r"\b(POINT_PROCESS|ARTIFICIAL_CELL|SUFFIX)\s+(\w+)"
_COMMENTS = r"\bCOMMENT\b.*?\bENDCOMMENT\b|\bTITLE\b[^\n]*|(\bVERBATIM\b.*?\bENDVERBATIM\b)|[:?][^\n]*"


class Runner:
    def __init__(self, model: "NeuronModel") -> None:
        self.h, self.model = build.import_neuron(), model
        self.notes: list[str] = []
        self.name, text = self._load_file(model.files[0]) if model.files else self._load_named(str(model.mechanism))
        code = re.sub(_COMMENTS, lambda found: found[1] or "", text, flags=re.DOTALL)
        self.may_be_random = bool(model.setup or re.search("rand|VERBATIM", code, re.IGNORECASE))
        code = re.sub(r"\bVERBATIM\b.*?\bENDVERBATIM\b", "", code, flags=re.DOTALL)
        self.statements = re.sub(r"\b(NEURON|PARAMETER|ASSIGNED)\s*\{[^}]*\}", "", code)
        kind = re.search(_KINDS, code)
        if kind and kind[1] != "POINT_PROCESS":
            raise InputError(f"{model} declares {kind[1]} {kind[2]}, but a synapse must be a POINT_PROCESS")
        receiver = re.search(r"\bNET_RECEIVE\s*\(([^{]*)\{(.*)", code, re.DOTALL)
        self.arguments = re.findall(r"(?:^|,)\s*(\w+)", receiver[1]) if receiver else []
        self._check_pointers(code)
        self.is_pointed = any(isinstance(each, Pulse | Decay) or each == "v_pre" for each in model.pointers.values())
        self.has_netcon = bool(receiver) and not self.is_pointed
        self.post = self._how_it_learns() if model.post is None else model.post
        self._check_inputs(receiver[2] if receiver else "")

    def _load_file(self, path: Path) -> tuple[str, str]:
        def header(line: re.Match[str]) -> str:  # The build is elsewhere, and would not find it.
            return (path.parent / line[1]).read_text(errors="replace") if (path.parent / line[1]).is_file() else line[0]

        name, text = sources.from_file(path)[:2]
        text = re.sub(r'#[ \t]*include[ \t]+"([^"\n]+)"', header, text)
        # Older files have accents in their comments, which NEURON now refuses.
        text = re.sub(_COMMENTS, lambda found: found[1] or re.sub(r"[^\0-~]", "_", found[0]), text, flags=re.DOTALL)
        if self.h.name_declared(name):  # NEURON would keep its own, and we would measure that.
            text, name = re.sub(_KINDS, r"\1 \2_own", text), f"{name}_own"
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / path.name).write_text(text)
            try:
                build.load(Path(folder) / path.name)
            except BuildError as error:
                advice = "; NEURON 9 compiles VERBATIM blocks as C++, so older ones often need changes"
                raise BuildError(f"{path}: {error}{advice if 'VERBATIM' in text else ''}") from None
        return name, text

    def _load_named(self, name: str) -> tuple[str, str]:
        if name.startswith("Ps"):
            build.load(name)
        kinds, each, texts = self.h.MechanismType(1), self.h.ref(""), {}
        for index in range(int(kinds.count())):
            kinds.select(index)
            kinds.selected(each)
            texts[each[0]] = kinds.code()
        if name not in texts:
            raise InputError(f"NEURON has no point process {name!r}; give its .mod file, or {suggestion(name, texts)}")
        return name, texts[name]

    def _uses(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.statements))

    def _check_pointers(self, code: str) -> None:
        lists = re.findall(r"\bPOINTER\s+(\w+(?:\s*,\s*\w+)*)", code)
        declared = re.findall(r"\w+", " ".join(lists))
        for name, value in self.model.pointers.items():
            if name not in declared:
                hint = suggestion(name, declared) if declared else "it has none"
                raise ParameterError(str(self.model), name, value, f"is not one of its POINTERs; {hint}")
        for name in declared:  # One that only VERBATIM code uses holds C data, such as a random generator.
            if name not in self.model.pointers and self._uses(rf"\b{name}\b"):
                raise InputError(
                    f"{self.model} reads the POINTER {name}; say what it is, as in pointers={{{name!r}: pysyn.Pulse()}}"
                    f" for a transmitter or pointers={{{name!r}: 'v_pre'}} for the presynaptic voltage"
                )

    def _how_it_learns(self) -> Any:
        if self._uses(r"\bWATCH\b") or "v" in self.model.pointers.values():
            return "voltage"
        if "is_post" in self.arguments[1:]:  # As in pysyn's own mechanisms.
            return [0.0] * self.arguments.index("is_post") + [1.0]
        if self.arguments and self._uses(rf"\bif\s*\(.*\b{self.arguments[0]}\s*(<|>=?)\s*0(?![.\d]*[1-9])"):
            return -1.0
        return "voltage" if self._uses(r"\bv\s*[<>]") else None

    def _check_inputs(self, after_receive: str) -> None:
        model = self.model
        if not (self.has_netcon or self.is_pointed or self._uses(r"\bonset\b")):
            raise InputError(f"{model} cannot be given spikes: it has no NET_RECEIVE block, POINTER or onset")
        for name, vector in (("weight", model.weight), ("post", self.post)):
            is_vector = vector is not None and not isinstance(vector, str)
            if is_vector and np.size(vector) > max(len(self.arguments), name == "weight"):
                raise ParameterError(str(model), name, vector, f"does not fit NET_RECEIVE({', '.join(self.arguments)})")
        if not self.has_netcon or not re.search(rf"\b{self.arguments[0]}\b", after_receive):
            self.notes.append(f"{model} does not use the weight: a parameter, such as gmax, sets its size.")
        if self._uses(r"\bcelsius\b") and "celsius" not in model.parameters:
            self.notes.append(f"{model} reads celsius, which was left at NEURON's {self.h.celsius:g}.")

    def _place(self, instance: Any, name: str) -> tuple[Any, str]:
        """The object that holds a parameter, and the name that it has there."""
        h, segment, suffix = self.h, instance.get_segment(), f"_{self.name}"
        places = {each.removesuffix(suffix): (h, each) for each in ("celsius", *dir(h)) if each.endswith(suffix)}
        for ion in (each.name().removesuffix("_ion") for each in segment if each.is_ion()):
            places |= {each: (segment, each) for each in (f"e{ion}", f"{ion}i", f"{ion}o")}
        variables = (each for each in dir(instance) if not each.startswith("_") and each not in self.model.pointers)
        places |= {"celsius": (h, "celsius")} | {each: (instance, each) for each in variables}
        for each in ("loc", "has_loc", "get_loc", "get_segment", "baseattr", "hname", "hocobjptr", "same"):
            places.pop(each, None)
        key = name.removesuffix(f"_{self.name.removesuffix('_own')}")
        if key not in places:
            hint = suggestion(name, places)
            raise ParameterError(str(self.model), name, self.model.parameters[name], f"is not a parameter; {hint}")
        return places[key]

    def currents(self, protocol: Protocol) -> Array:
        """pA, as trials x samples. Postsynaptic spikes reach the synapse at the times given."""
        h = self.h
        h.dt, h.secondorder = protocol.dt, 0
        h.Random().Random123_globalindex(protocol.seed)
        h.use_mcell_ran4(1)  # So that the seed also reaches NMODL's older functions, such as exprand.
        h.mcell_ran4_init(protocol.seed)
        self.places: dict[str, tuple[Any, str]] = {}
        self.made = 0
        cells = [_Cell(self, protocol) for _ in range(protocol.trials)]
        h.finitialize(protocol.clamp)
        for name, value in self.model.parameters.items():
            now = getattr(*self.place(cells[0].instances[0], name)) if cells[0].instances else value
            if isinstance(value, float) and now != value:
                self.notes.append(f"{self.model} changes {name} from {value:g} to {now:g} as it starts.")
        for cell in cells:
            cell.start()
        context = h.ParallelContext()
        context.set_maxstep(1e9)
        context.psolve((protocol.steps + 2) * protocol.dt)
        # The current of a grid point is worked out in the step that starts there, and recorded at that step's end.
        traces = np.array([cell.charging.as_numpy()[1 : protocol.steps + 2] for cell in cells])
        return -10 * cells[0].segment.area() * traces

    def place(self, instance: Any, name: str) -> tuple[Any, str]:
        """As `_place`, which is too slow to call for every instance."""
        if name not in self.places:
            self.places[name] = self._place(instance, name)
        holder, attribute = self.places[name]
        if holder is self.h:
            return holder, attribute
        return (instance if hasattr(holder, "get_segment") else instance.get_segment()), attribute

    def remarks(self, learns: bool) -> list[str]:
        if self.post is None:
            how = "shows no way of hearing postsynaptic spikes, so it was given none; `post` sets one"
        elif isinstance(self.post, str):
            how = f"was given each postsynaptic spike as a brief jump of the voltage to {_SPIKING:g} mV"
        else:
            how = f"was given postsynaptic spikes through a second NetCon, of weight {self.post}"
        return [*self.notes, *([f"{self.model} {how}."] if learns else [])]


class _Cell:
    """One trial: a clamped compartment with the mechanism and its inputs."""

    def __init__(self, runner: Runner, protocol: Protocol) -> None:
        self.runner, self.protocol, h, model = runner, protocol, runner.h, runner.model
        self.section = h.Section(name="cell")
        self.segment = self.section(0.5)
        self.segment.cm = 1e40
        self.instances: list[Any] = []
        self.inputs: list[tuple[Any, Array, Array]] = []
        self.kept: list[object] = []
        for train in protocol.trains:
            arrivals = train + protocol.delay
            if runner.has_netcon:
                instance = self.instances[0] if self.instances and model.shared else self._add(arrivals)
                self._connect(instance, model.weight, arrivals)
            elif runner.is_pointed:
                self._add(arrivals)
            else:
                for step in arrivals:
                    self._add(arrivals).onset = step * protocol.dt
        if len(protocol.post_spikes) and isinstance(runner.post, str):
            self._fire(np.unique(protocol.post_spikes))
        elif len(protocol.post_spikes) and runner.post is not None:
            for instance in self.instances:
                self._connect(instance, runner.post, protocol.post_spikes)
        self.charging = h.Vector().record(self.segment._ref_i_cap, sec=self.section)

    def _add(self, arrivals: Steps) -> Any:
        runner, h, model = self.runner, self.runner.h, self.runner.model
        instance = getattr(h, runner.name)(self.segment)
        self.instances.append(instance)
        runner.made += 1
        number = (self.protocol.seed * 100_000 + runner.made) % 2**31
        if runner.name.startswith("Ps") and hasattr(instance, "stream"):
            instance.stream = number
        for name, value in model.parameters.items():
            holder, attribute = runner.place(instance, name)
            if isinstance(value, float):
                setattr(holder, attribute, value)
            else:
                for index, each in enumerate(value):
                    getattr(holder, attribute)[index] = each
        for name, signal in model.pointers.items():
            target = self.segment._ref_v if signal == "v" else self._play(instance, signal, arrivals)
            h.setpointer(target, name, instance)
        self.kept.append(model.setup(instance, number) if model.setup else None)
        return instance

    def _play(self, instance: Any, signal: Any, arrivals: Steps) -> Any:
        if signal == "v_pre":
            # A mechanism that times its own pulse needs only a trigger, and a long one would set it off twice.
            width = max(0.1, self.protocol.dt) if self.runner._uses(r"\bd?t\b") else 1.0
            values = _RESTING + _step_means(Pulse(_SPIKING - _RESTING, width), arrivals, self.protocol)
        else:
            values = _step_means(signal, arrivals, self.protocol)
        now, course = self.runner.h.Vector([values[0]]), self.runner.h.Vector(values)
        course.play(instance, now._ref_x[0], self.protocol.dt)
        self.kept += [now, course]
        return now._ref_x[0]

    def _connect(self, instance: Any, weight: Any, steps: Steps) -> None:
        netcon, vector = self.runner.h.NetCon(None, instance), np.atleast_1d(weight)
        for index, value in enumerate(vector):
            netcon.weight[index] = value
        self.inputs.append((netcon, vector, steps * self.protocol.dt))

    def _fire(self, steps: Steps) -> None:
        """NEURON checks a WATCH before it works out currents, so that a spike can be over in between."""
        length = 0.25 if self.runner._uses(r"\bWATCH\b") else 0.7
        times = self.runner.h.Vector(np.add.outer(steps, [-0.25, length]).ravel() * self.protocol.dt)
        values = self.runner.h.Vector([_SPIKING, self.protocol.clamp] * len(steps))
        values.play(self.segment._ref_v, times, sec=self.section)
        self.kept += [times, values]

    def start(self) -> None:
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
        since = np.arange(len(values) - step)
        if isinstance(signal, Decay):
            for share, tau in ((1 - signal.slow_fraction, signal.tau), (signal.slow_fraction, signal.tau_slow or 1)):
                values[step:] -= signal.amplitude * share * np.exp(-since * dt / tau) * np.expm1(-dt / tau) * tau / dt
        elif step > deaf_until:
            values[step:] = signal.amplitude * np.clip(round(signal.duration / dt, 6) - since, 0, 1)
            if signal.dead_time is not None:
                deaf_until = step + round((signal.duration + signal.dead_time) / dt, 6)
    return values
