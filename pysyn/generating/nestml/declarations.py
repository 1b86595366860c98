"""What cells and synapses have in common when they are translated: their blocks, variables, ports and handlers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from . import syntax, units
from .expressions import Value, member, typed
from .parts import suffixed
from .printer import Printer
from .syntax import Line, Untranslatable, reading

_PLAIN_BLOCKS = ("parameters", "internals", "state", "equations", "input", "output", "update")
_TITLED_BLOCKS = ("function", "onReceive", "onCondition")
_MAX_VECTOR_SIZE = 1_000_000


class Variable(NamedTuple):
    name: str
    value: Value
    start: str = "0"
    """C++ for its first value."""
    length: int = 0
    """Of a vector of fixed size."""
    is_recordable: bool = False
    guard: str = ""
    guard_text: str = ""

    @property
    def member(self) -> str:
        return member(self.name)

    @property
    def adds_up(self) -> bool:
        """Over the copies of a receptor, as conductances and currents do."""
        return self.value.unit in (units.NS, units.PA)


@dataclass
class Section:
    """The variables of the membrane, of one receptor, or of a synapse."""

    number: int
    receptor: str
    parameters: list[Variable] = field(default_factory=list)
    internals: list[Variable] = field(default_factory=list)
    state: list[Variable] = field(default_factory=list)
    slots: list[Variable] = field(default_factory=list)
    inlines: list[Variable] = field(default_factory=list)
    hidden: list[Variable] = field(default_factory=list)
    defaults: list[Variable] = field(default_factory=list)
    """The parameters, with each state that they or the internals read, in the order of their first values."""
    settling: str = ""
    """C++ for its onCondition(settle)."""

    def find(self, name: str) -> Variable | None:
        variables = (*self.parameters, *self.internals, *self.state, *self.slots)
        return next((variable for variable in variables if variable.name == suffixed(name, self.receptor)), None)

    def in_memory(self, used: set[str]) -> list[Variable]:
        """Those that a step uses come first, to share few cache lines."""
        variables = [*self.hidden, *self.state, *self.internals, *self.parameters]
        return sorted(variables, key=lambda variable: (variable.length, variable.name not in used))


class Handler(NamedTuple):
    line: Line
    priority: int | None


class _Declared(NamedTuple):
    block: str
    line: Line
    name: str
    match: re.Match[str]


class ModelTranslator:
    template: str
    is_cell: bool

    def __init__(self, lines: list[Line]) -> None:
        self.blocks: dict[str, list[Line]] = {title: [] for title in (*_PLAIN_BLOCKS, *_TITLED_BLOCKS)}
        for line in lines:
            word = re.split(r"\W", line.text)[0]
            with reading(line):
                if word in _TITLED_BLOCKS and line.text.endswith(":"):
                    self.blocks[word].append(line)
                elif word in _PLAIN_BLOCKS and line.text.removeprefix(word).strip() == ":":
                    self.blocks[word] += line.below
                else:
                    raise Untranslatable("pysyn does not know this block")
        for line in self.blocks["output"]:
            with reading(line):
                if not re.fullmatch(r"spike *(\(.*\))?", line.text):
                    raise Untranslatable("the only output that pysyn knows is 'spike'")
        self.printer = Printer()
        self.functions = self.printer.define(self.blocks["function"])
        self.sections: dict[str | None, Section] = {None: Section(0, "")}

    def section_of(self, line: Line) -> Section:
        return self.sections[None]

    def owner(self, block: str, section: Section) -> str:
        """The C++ name of what holds the variables of this block."""
        raise NotImplementedError

    def translated(self) -> dict[str, object]:
        """The values for the template."""
        raise NotImplementedError

    def add_name(self, name: str, value: Value) -> None:
        if name in self.printer.names:
            raise Untranslatable(f"{name} is declared twice")
        self.printer.names[name] = value

    def declare_variables(self) -> None:
        """Names every variable first, since a guard may mention a later one."""
        waiting: dict[str, _Declared] = {}
        for block in ("parameters", "internals", "state"):
            for line in self.blocks[block]:
                with reading(line):
                    match = syntax.declaration(line.text)
                    if not match or match["inline"] or line.below:
                        raise Untranslatable("expected 'NAME TYPE = VALUE', as in 'tau ms = 3 ms'")
                    for name in syntax.declared_names(line.text):
                        waiting[name] = _Declared(block, line, name, match)
                        self.add_name(name, self._place(waiting[name]))
        for name in list(waiting):
            if name in waiting:
                self._give_first_value(waiting[name], waiting)

    def _place(self, declared: _Declared) -> Value:
        block, line, name, match = declared
        section, size = self.section_of(line), match["size"]
        owner = self.owner(block, section)
        value = typed(match["type"], f"{owner}.{member(name)}")._replace(is_fixed=block != "state")
        if not size:
            return value
        if value.type == "REAL" and size.isascii() and size.isdigit() and 0 < float(size) <= _MAX_VECTOR_SIZE:
            return value._replace(entry=lambda index: f"{value.code}[ {index} ]")
        if value.type == "REAL" and size == suffixed("slots", section.receptor) and block == "state" and self.is_cell:
            return value._replace(entry=lambda index: f"{owner}.slot[ {index} ].{member(name)}")
        raise Untranslatable("a vector holds real numbers, and its size is a number or, in a cell's state, `slots`")

    def _give_first_value(self, declared: _Declared, waiting: dict[str, _Declared]) -> Variable:
        block, line, name, match = declared
        printer, section, value = self.printer, self.section_of(line), self.printer.names[name]
        with printer.reading(line):
            start = syntax.parse(match["value"] or "0")
            for early in sorted(waiting.keys() & syntax.names_in(start)):
                section.defaults.append(self._state_read_early(declared, waiting[early], waiting))
            if match["guard"] and match["size"]:
                raise Untranslatable("pysyn takes no guard on a vector")
            if value.unit.stock_decade and block != "internals":
                printer.note_difference(
                    f"pysyn reads and sets {name} in {match['type']}; stock NESTML's number for it is "
                    f"{10.0 ** min(value.unit.stock_decade, 300):g} times as large"
                )
            guard = printer.code(syntax.parse(match["guard"])) if match["guard"] else ""
            size = match["size"] or "0"
            length = int(size) if size.isdigit() else 0
            code = printer.code(start, value.unit)
            variable = Variable(name, value, code, length, bool(match["recordable"]), guard, match["guard"] or "")
        del waiting[name]
        getattr(section, block if size.isdigit() else "slots").append(variable)
        if block == "parameters":
            section.defaults.append(variable)
        return variable

    def _state_read_early(self, reader: _Declared, state: _Declared, waiting: dict[str, _Declared]) -> Variable:
        """A parameter or internal of a membrane may read a state whose first value comes from parameters."""
        needed = syntax.names_in(syntax.parse(state.match["value"] or "0"))
        known = {variable.name for variable in self.sections[None].parameters}
        is_in_membrane = self.is_cell and reader.line.receptor is None and state.line.receptor is None
        is_state_read_early = reader.block != "state" and state.block == "state" and not state.match["size"]
        if not (is_in_membrane and is_state_read_early and needed & self.printer.names.keys() <= known):
            raise Untranslatable(f"{state.name} is used before it has a value")
        self.printer.note_difference(
            f"pysyn takes the first value of {state.name}; stock NESTML reads it before it has one"
        )
        return self._give_first_value(state, waiting)

    def ports_declared(self) -> list[tuple[Line, re.Match[str]]]:
        ports = []
        for line in self.blocks["input"]:
            with reading(line):
                port = syntax.PORT.fullmatch(line.text)
                if not port or line.below:
                    raise Untranslatable("this is not a port that pysyn knows")
                ports.append((line, port))
        return ports

    def handlers(self, ports: Sequence[str]) -> dict[str, Handler]:
        """By port, in the order of falling priority."""
        handlers: dict[str, Handler] = {}
        for line in self.blocks["onReceive"]:
            with reading(line):
                title = re.fullmatch(r"onReceive *\( *([\w$]+) *(?:, *priority *= *([0-9]{1,9}) *)?\) *:", line.text)
                if not title:
                    raise Untranslatable("expected 'onReceive(PORT):' or 'onReceive(PORT, priority=NUMBER):'")
                if title[1] not in ports:
                    raise Untranslatable(f"{title[1]} is not a spike port, or is a vector of them")
                if title[1] in handlers:
                    raise Untranslatable(f"{title[1]} has a handler already")
                handlers[title[1]] = Handler(line, int(title[2]) if title[2] else None)
        return dict(sorted(handlers.items(), key=lambda item: -(item[1].priority or 0)))
