"""Translates a cell. As in NESTML, a step runs update, then onReceive, then the convolutions, then onCondition."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from . import syntax, units
from .declarations import Handler, ModelTranslator, Section, Variable
from .equations import Equations
from .expressions import Value, member, typed, without_arguments
from .idleness import spike_tests_if_idle
from .kernels import Convolutions
from .parts import suffixed
from .printer import braced
from .syntax import Line, Loop, Node, Untranslatable
from .units import MS, PER_SECOND

_ABOUT_THE_SPIKE = {"spike_count": "count", "spike_release": "released", "spike_evoked": "is_evoked"}
"""States that describe the spike at hand, with their names in the runtime's Arrival."""


class Port(NamedTuple):
    name: str
    kind: str
    """ "SUMMED" for one weight in each step, "SLOTS" for one for each connection, or "VOLTAGE"."""
    section: Section
    column: int = 0
    """Of its summed weight in the ring buffer."""
    sign: str | None = None
    count_column: int = 0
    """Of its number of spikes, if its handler must run also when their weights sum to 0."""

    @property
    def weight(self) -> str:
        return f"{member(self.name)}in"


class CellTranslator(ModelTranslator):
    template = "cell.cpp.jinja"
    is_cell = True

    def __init__(self, lines: list[Line]) -> None:
        super().__init__(lines)
        self.membrane = self.sections[None]
        self.ports: list[Port] = []
        self._columns = itertools.count(1)  # Column 0 is the injected current.
        self._take_current = ""

    def section_of(self, line: Line) -> Section:
        return self.sections.setdefault(line.receptor, Section(len(self.sections), line.receptor or ""))

    def owner(self, block: str, section: Section) -> str:
        return f"p{section.number}"

    def translated(self) -> dict[str, object]:
        printer = self.printer
        step_length = without_arguments(Value("resolution()", MS))
        printer.calls |= {"resolution": step_length, "timestep": step_length, "steps": self._steps}
        spike_ports = [port["name"] for line, port in self.ports_declared() if port["kind"] == "spike"]
        convolutions = Convolutions(self.blocks["equations"], self.blocks["state"], spike_ports)
        self.blocks["state"] += convolutions.state
        self.declare_variables()
        self._translate_settling()

        outside_step = set(printer.names)
        self._declare_ports()
        if not (self.membrane.find("V_m") and self.membrane.find("V_mean") and self._port_number("teacher")):
            raise Untranslatable("a cell needs the states V_m and V_mean, and the port teacher")
        printer.names.setdefault("t", Value("now()", MS))
        only_in_step = printer.names.keys() - outside_step - {current.name for current in self.membrane.hidden}
        equations = self._declare_equations(convolutions, only_in_step)

        step = self._step(equations, convolutions.jumps)
        by_sign = {port.sign: port.name for port in self.ports}
        return {
            "step": step,
            "ports": self.ports,
            "columns": next(self._columns),
            "take_current": self._take_current,
            "used": printer.used,
            "teacher": self._port_number("teacher"),
            "default_port": self._port_number(by_sign.get("excitatory") or self._only_port()),
            "inhibitory_port": self._port_number(by_sign.get("inhibitory", "")),
        }

    def _steps(self, arguments: tuple[Node, ...]) -> Value:
        if len(arguments) != 1:
            raise Untranslatable("steps takes one time")
        return Value(f"steps( {self.printer.code(arguments[0], MS)} )", type="WHOLE")

    # ---- Ports and equations

    def _port_number(self, name: str) -> int:
        return next((number for number, port in enumerate(self.ports, 1) if port.name == name), 0)

    def _only_port(self) -> str:
        """The membrane's one spike port; or, if it has none, that of its one receptor."""
        ports = [port for port in self.ports if port.kind != "VOLTAGE" and port.name != "teacher"]
        ports = [port for port in ports if port.section is self.membrane] or ports
        return ports[0].name if len(ports) == 1 else ""

    def _declare_ports(self) -> None:
        for line, port in self.ports_declared():
            name, section = port["name"], self.section_of(line)
            with self.printer.reading(line):
                if port["kind"] == "continuous":
                    if self._take_current or port["size"] or section is not self.membrane:
                        raise Untranslatable("a cell has one continuous port, for the injected current")
                    self.add_name(name, self._current_port(name, port["unit"] or "real"))
                elif port["size"]:
                    self.add_name(name, self._vector_port(name, port["size"], section))
                else:
                    self.ports.append(Port(name, "SUMMED", section, next(self._columns), port["sign"]))
                    self.add_name(name, Value(self.ports[-1].weight, PER_SECOND))
        for section in self.sections.values():
            if voltage := section.find("partner_v"):
                self.ports.append(Port(voltage.name, "VOLTAGE", section))

    def _current_port(self, name: str, kind: str) -> Value:
        value = typed(kind, f"p0.{member(name)}")._replace(is_fixed=True)
        if value.unit.decade:
            self.printer.note_difference(f"pysyn converts the injected pA to {kind}; stock NESTML does not")
        self._take_current = f"{value.code} = {self.printer.converted(Value('row[ 0 ]', units.PA), value.unit)}"
        self.membrane.hidden.append(Variable(name, value))
        return value

    def _vector_port(self, name: str, size: str, section: Section) -> Value:
        count = section.find("spike_count")
        if size != suffixed("slots", section.receptor) or count not in section.slots:
            raise Untranslatable("a vector port has the size `slots`, and needs the state spike_count[slots]")
        self.ports.append(Port(name, "SLOTS", section))
        number, owner = len(self.ports), f"p{section.number}"
        return Value(
            "",
            PER_SECOND,
            entry=lambda slot: f"span.arrived( {number}, &{owner}, {slot}, {owner}.slot[ {slot} ].{count.member} )",
        )

    def _declare_equations(self, convolutions: Convolutions, only_in_step: set[str]) -> Equations:
        equations = Equations(self.printer, convolutions)
        for name, inline in equations.inlines.items():
            if inline.declaration["recordable"] and not equations.variables_in(inline.value) & only_in_step:
                self.section_of(inline.line).inlines.append(Variable(name, self.printer.names[name]))
        if equations.slopes:
            self.membrane.hidden.append(Variable("trial__step", Value("")))
            self.printer.calls["integrate_odes"] = equations.integrate_odes
        return equations

    # ---- The step

    def _step(self, equations: Equations, jumps: list[Line]) -> str:
        printer = self.printer
        printer.calls["emit_spike"] = without_arguments(Value("++spikes", type="VOID"))
        printer.shorter_loop = self._loop_over_spikes
        printer.may_draw = True
        printer.used.clear()
        with printer.scope():
            code = self._update()
            for name in printer.names.maps[0].keys() & printer.names.parents.keys():
                del printer.names[name]  # A local variable hides another only within update.
            summed = [port.name for port in self.ports if port.kind == "SUMMED"]
            code += [self._on_receive(port, handler) for port, handler in self.handlers(summed).items()]
            code += [equations.convolution_step(), *printer.statements(jumps)]
            code += [self._on_condition(line) for line in self.blocks["onCondition"] if not self._is_settling(line)]
        return "\n".join(filter(None, code))

    def _for_each_copy(self, section: Section, code: Sequence[str]) -> str:
        """A receptor has a copy for each set of parameter values that its connections have."""
        owner = f"p{section.number}"
        body = braced([f"[[maybe_unused]] auto& {owner} = *copy;", *code])
        loop = f"for ( auto* copy = &{owner}; copy; copy = is_plain ? nullptr : copy->next )\n{body}"
        return f"if ( has_partners )\n{braced([loop])}" if section.find("partner_v") else loop

    def _update(self) -> list[str]:
        code: list[str] = []
        for _, group in itertools.groupby(self.blocks["update"], lambda line: line.receptor):
            lines = list(group)
            section = self.section_of(lines[0])
            if section is self.membrane:
                code += self.printer.statements(lines)
            else:
                statements = self.printer.statements(lines, hoisted=code)
                code.append(self._for_each_copy(section, statements))
        return code

    def _loop_over_spikes(self, line: Line, loop: Loop) -> str | None:
        """A loop over all slots that does nothing where no spike came is run once for each spike instead."""
        section = self.section_of(line)
        if (loop.start, loop.end) != (Node("number", "0"), Node("name", suffixed("slots", section.receptor))):
            return None
        for port in self.ports:
            if port.kind == "SLOTS" and port.section is section:
                tests = spike_tests_if_idle(line.below, Node("index", "", (Node("name", port.name), loop.counter)))
                if tests is not None:
                    return self._for_each_spike(port, loop.counter, line.below, tests)
        return None

    def _for_each_spike(self, port: Port, counter: Node, body: list[Line], tests: list[Line]) -> str:
        printer, section, slot = self.printer, port.section, self.printer.index(counter)
        code = [f"{printer.value(counter).code} = spike.slot;"]
        for name, field in _ABOUT_THE_SPIKE.items():
            if variable := section.find(name):
                place = variable.value.entry(slot) if variable.value.entry else variable.value.code
                code.append(f"{place} = spike.{field};")

        summed = printer.names[port.name]

        def weight(index: str) -> str:
            assert summed.entry
            return "( spike.weight * spike.count )" if index == slot else summed.entry(index)

        # A spike of weight 0 is a spike too, so it passes the tests that ask whether one came.
        printer.or_else = dict.fromkeys(tests, "spike.weight == 0")
        with printer.scope(**{port.name: summed._replace(entry=weight)}):
            code += printer.statements(body)
        learned = section.find("slot_w")
        if learned in section.slots and port.name.startswith("plastic"):
            code.append(f"spike.learned = p{section.number}.slot[ {slot} ].{learned.member};")
        is_meant = f"spike.port == {self._port_number(port.name)} and spike.part == &p{section.number}"
        return "for ( const Arrival& spike : arrivals )\n" + braced([f"if ( {is_meant} )", braced(code)])

    def _on_receive(self, name: str, handler: Handler) -> str:
        number = self._port_number(name)
        port, body = self.ports[number - 1], self.printer.block(handler.line.below)
        if spike_tests_if_idle(handler.line.below, Node("name", name)) is not None:
            has_spikes = "true"  # A test that the processor cannot predict costs more than adding 0.
        elif name == "teacher":
            has_spikes = f"{port.weight} != 0"
        else:
            port = self.ports[number - 1] = port._replace(count_column=next(self._columns))
            has_spikes = f"row[ {port.count_column} ] != 0"
        if port.section is self.membrane:
            return f"if ( {has_spikes} )\n{body}"

        # Spikes with a slot, or from a rule with an axonal delay, come one by one, each to its copy of the receptor.
        owner, struct = f"p{port.section.number}", f"Part{port.section.number}"
        arguments = f"[[maybe_unused]] {struct}& {owner}, [[maybe_unused]] const double {port.weight}"
        return braced(
            [
                f"const auto receive = [ & ]( {arguments} ) __attribute__(( always_inline ))\n{body};",
                f"if ( {has_spikes} ) receive( {owner}, {port.weight} );",
                "for ( const Arrival& spike : arrivals )",
                f"  if ( spike.port == {number} ) receive( *static_cast< {struct}* >( spike.part ), spike.total() );",
            ]
        )

    def _condition(self, line: Line) -> Node:
        with self.printer.reading(line):
            return syntax.unbracketed(syntax.parse(line.text.removeprefix("onCondition").removesuffix(":")))

    def _is_settling(self, line: Line) -> bool:
        return self._condition(line) == Node("name", suffixed("settle", line.receptor or ""))

    def _translate_settling(self) -> None:
        """It runs between steps, so it has no ports, no time and no random numbers."""
        for line in filter(self._is_settling, self.blocks["onCondition"]):
            self.section_of(line).settling = self.printer.block(line.below)

    def _on_condition(self, line: Line) -> str:
        section = self.section_of(line)
        with self.printer.reading(line):
            code = f"if ( {self.printer.code(self._condition(line))} )\n{self.printer.block(line.below)}"
        return code if section is self.membrane else self._for_each_copy(section, [code])
