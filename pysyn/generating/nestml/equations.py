"""The `equations` of a cell: inline expressions, differential equations, and kernels."""

import graphlib
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from . import syntax
from .printer import MS, Printer, Value, braced, converted, reading, typed
from .syntax import NAME, Line, Node, Untranslatable

_ODE = re.compile(r"([A-Za-z_][\w$]*)('+) *=(.+)")
_CONVOLUTION = re.compile(rf"convolve *\( *({NAME}) *, *({NAME}) *\)")
_CONVOLVED = "__with__"
"""In the name of each state that stands for a convolution."""


def define(
    printer: Printer, lines: list[Line], hidden: list[Any], variable: Callable[..., Any]
) -> Iterator[tuple[Line, Any]]:
    """Teaches the printer the inline expressions and `integrate_odes`. Yields those that can be recorded."""
    inlines = {found["names"]: (line, found) for line in lines if (found := syntax.declaration(line.text))}
    needs = {}
    for name, (line, found) in inlines.items():
        with reading(line):
            if not found["inline"] or not found["value"] or found["size"] or name in printer.names:
                raise Untranslatable("expected 'inline NAME TYPE = VALUE', with a new name")
            needs[name] = syntax.names_in(syntax.parse(found["value"])) & inlines.keys()
    try:
        order = list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        raise Untranslatable(f"the inline expression {error.args[1][0]} depends on itself") from None
    varying = {"t", *(name for name, value in printer.names.items() if value.code.endswith("_in"))}
    for name in order:
        line, found = inlines[name]
        with reading(line):
            unit = typed(found["type"]).unit
            printer.names[name] = Value(printer.code(found["value"], unit), unit)
        if varying & syntax.names_in(syntax.parse(found["value"])):
            varying.add(name)
        elif found["recordable"]:
            yield line, variable(name, "", "", "REAL", printer.names[name].code)
    odes = [line for line in lines if not syntax.declaration(line.text)]
    if odes:
        hidden.append(variable("", "trial_step", "", "REAL", "0"))
        printer.calls["integrate_odes"] = _integrator(printer, _slopes(printer, odes))


def _slopes(printer: Printer, lines: list[Line]) -> dict[str, str]:
    """C++ for the rate of change of each state, per ms."""
    slopes = {}
    for line in lines:
        with reading(line):
            found = _ODE.fullmatch(line.text)
            if not found or line.receptor is not None:
                raise Untranslatable("pysyn takes inline expressions here, and a membrane's equations and kernels")
            chain = [found[1] + "'" * order for order in range(len(found[2]))]
            for name, slope in zip(chain, [*chain[1:], found[3]], strict=True):
                if name not in printer.names or printer.names[name].is_fixed:
                    raise Untranslatable(f"{name} is not a state")
                value = printer.value(syntax.parse(slope))
                slopes[name] = converted(value, printer.names[name].unit.times(MS, -1))
    return slopes


def _integrator(printer: Printer, slopes: dict[str, str]) -> Callable[[tuple[Node, ...]], Value]:
    """Convolutions move along with what is integrated, but keep their change only when they are asked for alone."""
    convolutions = [name for name in slopes if _CONVOLVED in name]

    def call(nodes: tuple[Node, ...]) -> Value:
        asked = {node.value for node in nodes}
        if unknown := asked - {*slopes, _CONVOLVED}:
            raise Untranslatable(f"{min(unknown)} has no equation")
        own = [name for name in slopes if name not in convolutions and (not asked or name.rstrip("'") in asked)]
        names = [*own, *convolutions]
        places = [printer.names[name].code for name in names]
        put = [f"{place} = y[ {k} ];" for k, place in enumerate(places)]
        rates = [f"dy[ {k} ] = {slopes[name]};" for k, name in enumerate(names)]
        restore = [f"{place} = before[ {k} ];" for k, place in enumerate(places) if own and k >= len(own)]
        printer.used |= set(names)
        start = ", ".join(places)
        code = [
            f"double y[] = {{ {start} }}, before[] = {{ {start} }};",
            "integrate( y, resolution(), p0.trial_step, [ & ]( const double* y, double* dy )",
            f"{braced([*put, *rates])} );",
        ]
        return Value(braced([*code, *put, *restore]))

    return call


class _Term(NamedTuple):
    """factor t^power exp(rate t)"""

    factor: str
    power: int = 0
    rate: str = "0"


class Kernels:
    """Rewrites each convolution as states with equations of their own, and jumps at spikes."""

    def __init__(self, blocks: dict[str, list[Line]]) -> None:
        self.blocks = blocks
        self.jumps: list[tuple[str, Line]] = []
        kernels = {
            name: line
            for line in blocks["equations"]
            if line.text.startswith("kernel ")
            for name in syntax.declared_names(line.text)
        }
        blocks["equations"] = [line for line in blocks["equations"] if line not in kernels.values()]
        self.starts = {name: line for line in blocks["state"] for name in syntax.declared_names(line.text)}
        made: dict[tuple[str, str], str] = {}
        for line in list(blocks["equations"]):
            with reading(line):
                for kernel, port in _CONVOLUTION.findall(line.text):
                    if kernel not in kernels:
                        raise Untranslatable(f"{kernel} is not a kernel")
                    if (kernel, port) not in made:
                        made[kernel, port] = self._convolve(kernels[kernel], kernel, port)
            line.text = _CONVOLUTION.sub(lambda found: made[found[1], found[2]], line.text)
        if made:
            blocks["update"].append(Line(f"integrate_odes({_CONVOLVED})", 0, None))

    def _add(self, line: Line, port: str, name: str, kind: str, slope: str | None, jump: str) -> None:
        def like(text: str) -> Line:
            return Line(text, line.number, line.receptor)

        self.blocks["state"].append(like(f"{name} {kind} = 0"))
        self.blocks["equations"] += [like(f"{name}' = {slope}")] if slope else []
        self.jumps.append((port, Line("", line.number, None, [like(f"{name} += {port} * (1 s) * ({jump})")])))

    def _convolve(self, line: Line, kernel: str, port: str) -> str:
        text = line.text.removeprefix("kernel ").strip()
        odes = [_ODE.fullmatch(each.strip()) for each in re.split(rf",(?= *{NAME} *=)", text)]
        if all(odes):
            return self._from_equations(line, [each for each in odes if each], kernel, port)
        total = []
        for k, term in enumerate(_terms(syntax.parse(text.split("=", 1)[1]))):
            names = [f"{kernel}{_CONVOLVED}{port}_{k}_{power}" for power in range(term.power + 1)]
            for power, name in enumerate(names):
                feed = f" + {power} * {names[power - 1]}" if power else ""
                slope = f"({term.rate}) * {name}{feed}"
                self._add(line, port, name, f"ms**{power}" if power else "real", slope, "0" if power else "1")
            total.append(f"{term.factor} * {names[-1]}")
        return f"({' + '.join(total)})"

    def _from_equations(self, line: Line, odes: list[re.Match[str]], kernel: str, port: str) -> str:
        """The kernel's own states keep their initial values, which are its jumps."""
        own = {found[1] for found in odes}

        def copied(text: str) -> str:
            return re.sub(
                r"[A-Za-z_][\w$]*", lambda word: f"{word[0]}{_CONVOLVED}{port}" if word[0] in own else word[0], text
            )

        for found in odes:
            for name in (found[1] + "'" * order for order in range(len(found[2]))):
                start = syntax.declaration(self.starts[name].text) if name in self.starts else None
                if not start:
                    raise Untranslatable(f"the kernel's {name} is not a state")
                self._add(line, port, copied(name), start["type"], None, start["value"] or "0")
            self.blocks["equations"].append(Line(copied(found[0]), line.number, line.receptor))
        return copied(kernel)


def _terms(node: Node) -> list[_Term]:
    """A kernel as a sum of powers of t times exponentials."""
    if "t" not in syntax.names_in(node):
        return [_Term(syntax.written(node))]
    if node.kind == "name":
        return [_Term("1", 1)]
    operands = [_terms(each) for each in node.operands]
    first, last = operands[0], operands[-1]
    if node.kind in ("+", "-", "negative"):
        sign = "" if node.kind == "+" else "-"
        return [*first * (node.kind != "negative"), *(term._replace(factor=f"({sign}{term.factor})") for term in last)]
    if node.kind == "*":
        return [
            _Term(f"({one.factor} * {two.factor})", one.power + two.power, f"{one.rate} + {two.rate}")
            for one in first
            for two in last
        ]
    if node.kind == "/" and "t" not in syntax.names_in(node.operands[1]):
        return [term._replace(factor=f"({term.factor} / {last[0].factor})") for term in first]
    if (node.kind, node.value) == ("call", "exp") and all(
        term.power == 1 and not term.rate.strip("0 +") for term in first
    ):
        return [_Term("1", 0, " + ".join(term.factor for term in first))]
    raise Untranslatable(
        "pysyn takes kernels that are equations, or made of t and exponentials of t; for delta(t) use a Delta receptor"
    )
