"""The `equations` of a cell: its inline expressions, and the differential equations that `integrate_odes` advances."""

import graphlib
import re
from collections.abc import Iterable
from typing import NamedTuple

from . import syntax
from .expressions import Value, typed
from .kernels import CONVOLVED, ODE, Convolutions, derivatives
from .printer import Printer, braced
from .syntax import Line, Node, Untranslatable
from .units import MS


class Inline(NamedTuple):
    line: Line
    declaration: re.Match[str]
    value: Node


class Equations:
    """Making it teaches the printer the inline expressions."""

    def __init__(self, printer: Printer, convolutions: Convolutions) -> None:
        lines = convolutions.equations
        self._printer = printer
        self.inlines: dict[str, Inline] = {}
        self._reads: dict[str, set[str]] = {}
        """For each inline expression, the variables that it comes down to."""
        self.slopes: dict[str, str] = {}
        """C++ for the rate of change of each state, per ms."""
        self._slope_reads: dict[str, set[str]] = {}
        printer.is_in_equations = True
        inline_names = {name for line in lines for name in syntax.declared_names(line.text)}
        for line, formula in convolutions.formulas.items():
            with printer.reading(line):  # Otherwise a line that convolves it would be blamed for its faults.
                if not inline_names & syntax.names_in(formula):
                    printer.value(formula)
        self._define_inlines([line for line in lines if syntax.declaration(line.text)])
        for line in lines:
            if not syntax.declaration(line.text):
                with printer.reading(line):
                    self._define_slopes(line)
        printer.is_in_equations = False

    def variables_in(self, node: Node) -> set[str]:
        """With each inline expression replaced by what it reads."""
        return {variable for name in syntax.names_in(node) for variable in self._reads.get(name, {name})}

    def _define_inlines(self, lines: list[Line]) -> None:
        printer = self._printer
        for line in lines:
            with printer.reading(line):
                match = syntax.declaration(line.text)
                assert match
                name = match["names"]
                is_new = name not in printer.names and name not in self.inlines and "," not in name
                if not (match["inline"] and match["value"] and is_new) or match["size"] or line.below:
                    raise Untranslatable("expected 'inline NAME TYPE = VALUE', with a new name")
                self.inlines[name] = Inline(line, match, syntax.parse(match["value"]))
                self._reads[name] = syntax.names_in(self.inlines[name].value)
        for name in self._inline_order():
            line, match, value = self.inlines[name]
            with printer.reading(line):
                unit = typed(match["type"]).unit
                printer.names[name] = Value(printer.code(value, unit), unit)
                self._reads[name] = self.variables_in(value)

    def _inline_order(self) -> list[str]:
        needs = {name: reads & self.inlines.keys() for name, reads in self._reads.items()}
        try:
            return list(graphlib.TopologicalSorter(needs).static_order())
        except graphlib.CycleError as error:
            with syntax.reading(self.inlines[error.args[1][0]].line):
                raise Untranslatable("the inline expression depends on itself") from None

    def _define_slopes(self, line: Line) -> None:
        printer, ode = self._printer, ODE.fullmatch(line.text)
        if not ode or line.below:
            raise Untranslatable("expected an equation with a prime, as in x' = -x / tau, an inline or a kernel")
        if line.receptor is not None:
            raise Untranslatable("a receptor solves its equations in update; only a membrane can state them here")
        states = derivatives(ode)
        for name, text in zip(states, [*states[1:], ode["slope"]], strict=True):
            state = printer.names.get(name)
            if not state or state.is_fixed or state.entry or state.type != "REAL":
                raise Untranslatable(f"{name} is not a state that holds one real number")
            if name in self.slopes:
                raise Untranslatable(f"{name} has an equation already")
            slope = syntax.parse(text)
            self.slopes[name] = printer.code(slope, state.unit.times(MS, -1))
            self._slope_reads[name] = self.variables_in(slope)

    @property
    def _convolutions(self) -> list[str]:
        return [name for name in self.slopes if CONVOLVED in name]

    def integrate_odes(self, arguments: tuple[Node, ...]) -> Value:
        """The convolutions move along with what is integrated, but are put back afterwards."""
        for argument in arguments:
            if argument.kind != "name" or argument.value not in self.slopes:
                raise Untranslatable(f"{syntax.written(argument)} has no equation")
        asked = {argument.value for argument in arguments}
        states = [name for name in self.slopes if CONVOLVED not in name and (not asked or name.rstrip("'") in asked)]
        return Value(self._step(states, along=self._convolutions), type="VOID")

    def convolution_step(self) -> str:
        return self._step(self._convolutions, along=[]) if self._convolutions else ""

    def _step(self, states: list[str], along: list[str]) -> str:
        """A state with a constant slope, such as a timer, takes one exact step: rounding then holds it equally long."""
        moving = [*states, *along]
        self._printer.used |= set(moving)
        steady = [name for name in states if not self._slope_reads[name] & {*moving, "t"}]
        ends = {name: f"start[ {k} ]" for k, name in enumerate(moving)}
        for name in steady:
            ends[name] += f" + {self.slopes[name]} * resolution()"
        code = [f"[[maybe_unused]] const double start[] = {{ {self._listed(moving) or 0} }};"]
        if len(steady) < len(states):
            code += self._integration(moving)
            ends |= {name: f"y[ {k} ]" for k, name in enumerate(states) if name not in steady}
        return braced([*code, *(f"{self._listed([name])} = {end};" for name, end in ends.items())])

    def _integration(self, states: list[str]) -> list[str]:
        body = ["[[maybe_unused]] const auto now = [ & ] { return time_at_step( step ) + elapsed; };"]
        body += [f"{self._listed([name])} = y[ {k} ];" for k, name in enumerate(states)]
        body += [f"dy[ {k} ] = {self.slopes[name]};" for k, name in enumerate(states)]
        return [
            f"double y[] = {{ {self._listed(states)} }};",
            "integrate( y, resolution(), p0.trial__step_, [ & ]( const double elapsed, const double* y, double* dy )",
            f"{braced(body)} );",
        ]

    def _listed(self, states: Iterable[str]) -> str:
        return ", ".join(self._state_code[name] for name in states)

    @property
    def _state_code(self) -> dict[str, str]:
        """A local variable may hide a state's name."""
        return {name: self._printer.names.maps[-1][name].code for name in self.slopes}
