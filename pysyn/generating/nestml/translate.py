"""Turns a NESTML model into the C++ that pysyn's runtime takes.

The runtime gives what NESTML's own generator cannot: slots that grow with the in-degree, receptor parameters for each
connection, voltage between cells, shared synapse parameters and up-to-date weights.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...building.templates import render
from ...models.errors import BuildError
from . import equations, syntax, units
from .composition import suffixed
from .printer import MS, PER_SECOND, Printer, Value, braced, converted, member, reading, typed
from .syntax import Line, Node, Untranslatable

_ADDING_UP = (units.named("nS"), units.named("pA"))
_BLOCKS = ("parameters", "internals", "state", "equations", "input", "output", "update")


class Variable(NamedTuple):
    name: str
    member: str
    place: str
    type: str
    start: str
    """C++ for its initial value, or for that of an inline expression."""
    length: int = 0
    adds_up: bool = False
    is_output: bool = False
    rule: str = ""
    rule_text: str = ""


@dataclass
class Part:
    """The variables of the membrane, of one receptor, or of a synapse."""

    number: int
    name: str
    parameters: list[Variable] = field(default_factory=list)
    internals: list[Variable] = field(default_factory=list)
    state: list[Variable] = field(default_factory=list)
    slots: list[Variable] = field(default_factory=list)
    inlines: list[Variable] = field(default_factory=list)
    hidden: list[Variable] = field(default_factory=list)
    settling: str = ""

    def find(self, name: str) -> Variable | None:
        every = (*self.parameters, *self.internals, *self.state, *self.slots)
        return next((each for each in every if each.name == suffixed(name, self.name)), None)

    def in_memory(self, used: set[str]) -> list[Variable]:
        every = [*self.hidden, *self.state, *self.internals, *self.parameters]
        return sorted(every, key=lambda each: (each.length, each.name not in used))


class Port(NamedTuple):
    name: str
    kind: str
    part: Part
    column: int = 0
    sign: str = ""


def translate(text: str, module: str) -> str:
    name = "the model"
    try:
        models = syntax.outline(text)
        found = re.fullmatch(r"model +(\w+) *:", models[0].text, re.ASCII) if len(models) == 1 else None
        if not found:
            raise Untranslatable("a file must hold exactly one 'model NAME:'")
        name = found[1]
        model = (_Synapse if name.endswith("_synapse") else _Cell)(models[0].below)
        values = model.translated()
    except Untranslatable as error:
        raise BuildError(f"{name} cannot be translated: {error.args[0]}") from None
    parts = list(model.parts.values())
    return render(
        "generating.nestml", model.template, name=name, module=module, parts=parts, functions=model.functions, **values
    )


class _Model:
    template: str

    def __init__(self, lines: list[Line]) -> None:
        self.blocks: dict[str, list[Line]] = {name: [] for name in (*_BLOCKS, "function", "onReceive", "onCondition")}
        for line in lines:
            word = re.split(r"\W", line.text)[0]
            with reading(line):
                if word not in self.blocks or not line.text.endswith(":"):
                    raise Untranslatable("pysyn does not know this block")
            self.blocks[word] += line.below if word in _BLOCKS else [line]
        self.printer = Printer()
        self.functions = self.printer.define(self.blocks["function"])
        self.parts: dict[str | None, Part] = {None: Part(0, "")}

    def part_of(self, line: Line) -> Part:
        return self.parts[None]

    def prefix(self, block: str, part: Part) -> str:
        raise NotImplementedError

    def translated(self) -> dict[str, object]:
        raise NotImplementedError

    def declare(self) -> None:
        """Names every variable first, since a guard may mention a later one."""
        declared = []
        for block in ("parameters", "internals", "state"):
            for line in self.blocks[block]:
                with reading(line):
                    found = syntax.declaration(line.text)
                    if not found or found["inline"] or line.below:
                        raise Untranslatable("this is not a declaration that pysyn knows")
                    for name in syntax.declared_names(line.text):
                        self.name(name, self._place(block, line, name, found))
                        declared.append((block, line, name, found))
        waiting = {name for _, _, name, _ in declared}
        for block, line, name, found in declared:
            value, size = self.printer.names[name], found["size"] or "0"
            with reading(line):
                if early := waiting & syntax.names_in(syntax.parse(found["value"] or "0")):
                    raise Untranslatable(f"{min(early)} is used before it has a value")
                if found["guard"] and found["size"]:
                    raise Untranslatable("pysyn takes no guard on a vector")
                variable = Variable(
                    name, member(name), value.code, value.type, self.printer.code(found["value"] or "0", value.unit),
                    int(size) if size.isdigit() else 0, value.unit in _ADDING_UP, bool(found["recordable"]),
                    self.printer.code(found["guard"]) if found["guard"] else "", found["guard"] or "",
                )  # fmt: skip
            waiting.remove(name)
            getattr(self.part_of(line), block if size.isdigit() else "slots").append(variable)

    def name(self, name: str, value: Value) -> None:
        if name in self.printer.names:
            raise Untranslatable(f"{name} is declared twice")
        self.printer.names[name] = value

    def _place(self, block: str, line: Line, name: str, found: re.Match[str]) -> Value:
        part, size = self.part_of(line), found["size"]
        prefix = self.prefix(block, part)
        value = typed(found["type"], prefix + member(name))._replace(is_fixed=block != "state")
        if not size:
            return value
        has_slots = size == suffixed("slots", part.name) and block == "state" and prefix != "S."
        if value.type != "REAL" or not (has_slots or (size.isdigit() and int(size))):
            raise Untranslatable("a vector holds real numbers, and its size is a number or, in a cell's state, `slots`")
        if has_slots:
            return value._replace(entry=lambda index: f"{prefix}slot[ {index} ].{member(name)}")
        return value._replace(entry=lambda index: f"{value.code}[ {index} ]")

    def inputs(self) -> list[tuple[Line, re.Match[str]]]:
        found = []
        for line in self.blocks["input"]:
            with reading(line):
                if not (port := syntax.PORT.fullmatch(line.text)):
                    raise Untranslatable("this is not a port that pysyn knows")
                found.append((line, port))
        return found

    def handlers(self, ports: Sequence[str]) -> dict[str, Line]:
        """By falling priority."""
        found = {}
        for line in self.blocks["onReceive"]:
            with reading(line):
                title = re.fullmatch(r"onReceive *\( *(\w+) *(?:, *priority *= *(\d+) *)?\) *:", line.text)
                if not title or title[1] not in ports or title[1] in found:
                    raise Untranslatable("it must name a spike port that is no vector and has no other handler")
                found[title[1]] = (-int(title[2] or 0), line)
        return {port: line for port, (_, line) in sorted(found.items(), key=lambda item: item[1][0])}


def _without_arguments(value: Value) -> Callable[[tuple[Node, ...]], Value]:
    def call(nodes: tuple[Node, ...]) -> Value:
        if nodes:
            raise Untranslatable("this function takes no arguments")
        return value

    return call


def _only_adds(lines: Sequence[Line], port: str) -> bool:
    """Whether a handler does nothing but add multiples of the port's weight, with no call or vector."""
    zeros = {port}

    def is_zero(node: Node) -> bool:
        if node.kind == "*":
            return any(map(is_zero, node.operands))
        return (
            is_zero(node.operands[0]) if node.kind == "/" and node.operands[1].kind == "number" else node.value in zeros
        )

    for line in lines:
        declared = syntax.declaration(line.text)
        value = declared["value"] if declared else line.text.partition("+=")[2]
        if not value or re.search(r"\w\(|\[", line.text) or not is_zero(syntax.parse(value)):
            return False
        zeros |= set(syntax.declared_names(line.text))
    return True


class _Synapse(_Model):
    template = "synapse.cpp.jinja"

    def prefix(self, block: str, part: Part) -> str:
        return "S." if block == "state" else "P."

    def translated(self) -> dict[str, object]:
        printer, part = self.printer, self.parts[None]
        self.declare()
        ports = [port["name"] for _, port in self.inputs() if port["kind"] == "spike" and not port["size"]]
        handlers = self.handlers(ports)
        if self.blocks["equations"] or self.blocks["onCondition"]:
            raise Untranslatable("pysyn takes no equations or onCondition in a synapse; solve them in update")
        if len(ports) < len(self.blocks["input"]) or set(ports) - {"pre_spikes", "post_spikes", "mod_spikes"}:
            raise Untranslatable("a synapse has only the spike ports pre_spikes, post_spikes and mod_spikes")
        part.state.sort(key=lambda each: each.name != "w")
        if "pre_spikes" not in handlers or [each.name for each in part.state[:1]] != ["w"]:
            raise Untranslatable("a synapse needs the state w, and onReceive(pre_spikes)")
        first = next(port for port in handlers if port != "mod_spikes")
        if first != "pre_spikes" and "priority" in handlers[first].text:
            raise Untranslatable("of spikes that coincide, pysyn takes the presynaptic one first; give it the priority")
        learns = len(ports) > 1 or bool(self.blocks["update"])
        printer.names = printer.names.new_child({"t": printer.names.get("t", Value("t", MS))})
        printer.calls["timestep"] = _without_arguments(Value("timestep", MS))
        update = printer.block(self.blocks["update"])
        del printer.calls["timestep"]
        bodies = {port: printer.block(line.below) for port, line in handlers.items() if port != "pre_spikes"}
        is_noisy = bool({"random_normal()", "random_uniform()"} & printer.used)
        # Where postsynaptic spikes come in between, one connection's intervals are not the next one's.
        printer.remembers_exp = not learns
        printer.calls["emit_spike"] = self._emit
        bodies["pre_spikes"] = printer.block(handlers["pre_spikes"].below)
        flags = {"learns": learns, "is_modulated": "mod_spikes" in ports, "is_noisy": is_noisy}
        return {"update": update, "handlers": bodies, **flags}

    def _emit(self, nodes: tuple[Node, ...]) -> Value:
        if len(nodes) != 1:
            raise Untranslatable("emit_spike takes the weight, and nothing else")
        return Value(f"emitted += {converted(self.printer.value(nodes[0]), units.NUMBER)}")


class _Cell(_Model):
    template = "cell.cpp.jinja"

    def part_of(self, line: Line) -> Part:
        return self.parts.setdefault(line.receptor, Part(len(self.parts), line.receptor or ""))

    def prefix(self, block: str, part: Part) -> str:
        return f"p{part.number}."

    def translated(self) -> dict[str, object]:
        printer, membrane = self.printer, self.parts[None]
        step_length = _without_arguments(Value("resolution()", MS))
        printer.calls |= {"resolution": step_length, "timestep": step_length, "steps": self._steps}
        kernels = equations.Kernels(self.blocks)
        self.declare()
        current = self._ports()
        if not all(membrane.find(name) for name in ("V_m", "V_mean")) or not self._number("teacher"):
            raise Untranslatable("a cell needs the states V_m and V_mean, and the port teacher")
        printer.names.setdefault("t", Value("( step * resolution() )", MS))
        for line, variable in equations.define(printer, self.blocks["equations"], membrane.hidden, Variable):
            self.part_of(line).inlines.append(
                variable._replace(adds_up=printer.names[variable.name].unit in _ADDING_UP)
            )
        printer.calls["emit_spike"] = _without_arguments(Value("++spikes"))
        printer.special_loop = self._arrival_loop
        printer.used.clear()
        with printer.scope():
            step = [*self._update(), *self._on_receive(kernels.jumps), *self._on_condition()]
        spiking = [port for port in self.ports if port.kind != "VOLTAGE" and port.name != "teacher"]
        by_sign = {port.sign: port.name for port in spiking}
        default = by_sign.get("excitatory", spiking[0].name if len(spiking) == 1 else "")
        return {
            "step": "\n".join(step), "ports": self.ports, "current": current, "used": printer.used,
            "teacher": self._number("teacher"), "default_port": self._number(default),
            "inhibitory_port": self._number(by_sign.get("inhibitory", "")),
        }  # fmt: skip

    def _steps(self, nodes: tuple[Node, ...]) -> Value:
        if len(nodes) != 1:
            raise Untranslatable("steps takes one time")
        return Value(f"steps( {converted(self.printer.value(nodes[0]), MS)} )", type="WHOLE")

    def _number(self, name: str) -> int:
        return next((number for number, port in enumerate(self.ports, 1) if port.name == name), 0)

    def _ports(self) -> str:
        """Names the ports, and gives the statement that takes in the injected current."""
        self.ports: list[Port] = []
        current, columns = "", itertools.count(1)
        for line, found in self.inputs():
            name, part = found["name"], self.part_of(line)
            with reading(line):
                if found["kind"] == "continuous":
                    if current or found["size"] or part.number:
                        raise Untranslatable("a cell has one continuous port, for the injected current")
                    value = typed(found["unit"] or "real", f"p0.{member(name)}")._replace(is_fixed=True)
                    current = (
                        f"{value.code} = {converted(Value('row[ 0 ]', _ADDING_UP[1] or units.NUMBER), value.unit)}"
                    )
                    part.hidden.append(Variable(name, member(name), value.code, "REAL", "0"))
                elif found["size"]:
                    value = self._slotted(name, found["size"], part)
                else:
                    self.ports.append(Port(name, "SUMMED", part, next(columns), (found["sign"] or "").strip()))
                    value = Value(f"{name}_in", PER_SECOND)
                self.name(name, value)
        for part in self.parts.values():
            if voltage := part.find("partner_v"):
                self.ports.append(Port(voltage.name, "VOLTAGE", part))
        return current

    def _slotted(self, name: str, size: str, part: Part) -> Value:
        count = part.find("spike_count")
        if size != suffixed("slots", part.name) or not count:
            raise Untranslatable("a vector port has the size `slots`, and needs the state spike_count[slots]")
        self.ports.append(Port(name, "SLOTS", part))
        start = f"span.arrived( {len(self.ports)}, &p{part.number}"
        return Value("", PER_SECOND, entry=lambda k: f"{start}, {k}, p{part.number}.slot[ {k} ].{count.member} )")

    def _for_each_copy(self, part: Part, code: Sequence[str]) -> str:
        name = f"p{part.number}"
        body = braced([f"auto& {name} = *copy;", *code])
        loop = f"for ( auto* copy = &{name}; copy; copy = is_plain ? nullptr : copy->next )\n{body}"
        return f"if ( has_partners ) {loop}" if part.find("partner_v") else loop

    def _update(self) -> list[str]:
        code: list[str] = []
        for _, group in itertools.groupby(self.blocks["update"], lambda line: line.receptor):
            lines = list(group)
            part = self.part_of(lines[0])
            if part.number:
                statements = self.printer.statements(lines, hoisted=code)
                code.append(self._for_each_copy(part, statements))
            else:
                code += self.printer.statements(lines)
        return code

    def _arrival_loop(self, loop: Line, counter: str) -> str | None:
        """A loop that only asks each slot whether a spike came is run for each spike instead, also one of weight 0."""
        first = syntax.declaration(loop.below[0].text)
        if not first or len(loop.below) != 2 or not first["value"]:
            return None
        name, part = first["names"], self.part_of(loop)
        reads = {syntax.parse(f"{port.name}[{counter}] * (1 s)"): port for port in self.ports if port.kind == "SLOTS"}
        port = reads.get(syntax.parse(first["value"]))
        is_whole = loop.text.split("...")[1].split()[0] == suffixed("slots", part.name)
        if not port or not is_whole or loop.below[1].text not in (f"if {name} > 0:", f"if {name} != 0:"):
            return None
        slot = self.printer.names[counter].code
        code = [f"{slot} = spike.slot;", f"const double {member(name)} = spike.weight * spike.count;"]
        for state, value in (("spike_count", "count"), ("spike_release", "released"), ("spike_evoked", "is_evoked")):
            if variable := part.find(state):
                place = self.printer.names[variable.name]
                code.append(f"{place.entry(slot) if place.entry else place.code} = spike.{value};")
        with self.printer.scope(**{name: Value(member(name))}):
            code.append(self.printer.block(loop.below[1].below))
        if (learned := part.find("slot_w")) and port.name.startswith("plastic"):
            code.append(f"spike.learned = p{part.number}.slot[ {slot} ].{learned.member};")
        is_meant = f"spike.port == {self._number(port.name)} and spike.part == &p{part.number}"
        return f"for ( const Arrival& spike : arrivals ) if ( {is_meant} )\n{braced(code)}"

    def _on_receive(self, jumps: list[tuple[str, Line]]) -> list[str]:
        code = []
        handlers = self.handlers([port.name for port in self.ports if port.kind == "SUMMED"])
        for name, line in (*jumps, *handlers.items()):
            if not self._number(name):
                raise Untranslatable(f"{name} is not a spike port")
            number = self.ports[self._number(name) - 1].part.number
            body = self.printer.block(line.below)
            # A test that the processor cannot predict costs more than adding 0.
            test = "" if _only_adds(line.below, name) else f"if ( {name}_in != 0 ) "
            # Spikes with a slot, or from a rule with an axonal delay, come one by one.
            lines = [
                f"const auto receive = [ & ]( Part{number}& p{number}, const double {name}_in )",
                f"  __attribute__(( always_inline ))\n{body};",
                f"{test}receive( p{number}, {name}_in );",
                f"for ( const Arrival& spike : arrivals ) if ( spike.port == {self._number(name)} )",
                f"  receive( *static_cast< Part{number}* >( spike.part ), spike.total() );",
            ]
            code.append(braced(lines))
        return code

    def _on_condition(self) -> list[str]:
        code = []
        for line in self.blocks["onCondition"]:
            part, condition = self.part_of(line), line.text.removeprefix("onCondition").removesuffix(":").strip()
            with reading(line):
                statement = f"if ( {self.printer.code(condition)} )\n{self.printer.block(line.below)}"
            if condition == f"({suffixed('settle', part.name)})":
                part.settling = statement.split("\n", 1)[1]
            else:
                code.append(self._for_each_copy(part, [statement]) if part.number else statement)
        return code
