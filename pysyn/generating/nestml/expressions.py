"""C++ for NESTML's expressions, with units converted. It notes where stock NESTML would get another number."""

import contextlib
import itertools
import json
import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from . import syntax, units
from .syntax import Line, Node, Untranslatable
from .units import NUMBER, Unit

_OF_NUMBERS = {
    "ln": "log",
    **{name: name for name in ("exp", "expm1", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc")},
}
_KEEPING_UNIT = {
    "abs": ("fabs", 1), "floor": ("floor", 1), "ceil": ("ceil", 1), "round": ("round", 1), "min": ("min", 2),
    "max": ("max", 2), "clip": ("clip", 3), "random_uniform": ("dice.uniform", 2), "random_normal": ("dice.normal", 2),
}  # fmt: skip
"""Each function's name in C++, and its number of arguments."""
BUILT_IN_FUNCTIONS = {
    *_OF_NUMBERS, *_KEEPING_UNIT, "pow", "print", "println", "resolution", "timestep", "steps", "emit_spike",
    "integrate_odes",
}  # fmt: skip


class Value(NamedTuple):
    code: str
    unit: Unit = NUMBER
    type: str = "REAL"
    """ "REAL", "WHOLE", "FLAG", or "VOID" for a call that gives nothing."""
    entry: Callable[[str], str] | None = None
    """For a vector: the code of one entry, given that of its index."""
    is_fixed: bool = True


class Signature(NamedTuple):
    arguments: dict[str, Value]
    result: Value


CallPrinter = Callable[[tuple[Node, ...]], Value]
_CONSTANTS = {
    "e": Value("M_E"),
    "pi": Value("M_PI"),
    "inf": Value("HUGE_VAL"),
    **{word: Value(word.lower(), type="FLAG") for word in ("true", "false", "True", "False")},
}


def typed(text: str, code: str = "") -> Value:
    """A variable of the NESTML type `text`."""
    plain = {"real": "REAL", "integer": "WHOLE", "boolean": "FLAG"}
    if text in plain:
        return Value(code, NUMBER, plain[text], is_fixed=False)
    return Value(code, _unit(syntax.parse(text)), is_fixed=False)


def _unit(node: Node) -> Unit:
    node = syntax.unbracketed(node)
    if node.kind in ("*", "/"):
        return _unit(node.operands[0]).times(_unit(node.operands[1]), 1 if node.kind == "*" else -1)
    if node.kind == "**" and (power := _whole_number(node.operands[1])) is not None:
        return NUMBER.times(_unit(node.operands[0]), power)
    if node == Node("number", "1"):
        return NUMBER
    if node.kind in ("name", "unit") and (unit := units.named(node.value)):
        return unit
    raise Untranslatable(f"{node.value or node.kind} is not a type or unit that pysyn knows")


def _whole_number(node: Node) -> int | None:
    node = syntax.unbracketed(node)
    if node.kind == "negative" and (inner := _whole_number(node.operands[0])) is not None:
        return -inner
    if node.kind == "number" and node.value.isdigit() and len(node.value) < 10 and not node.operands:
        return int(node.value)
    return None


def _number(node: Node) -> Value:
    if (whole := _whole_number(node)) is not None:
        return Value(f"{whole}L", type="WHOLE")
    if math.isinf(float(node.value)):
        raise Untranslatable(f"{syntax.shortened(node.value)} is too large")
    return Value(repr(float(node.value)), _unit(node.operands[0]) if node.operands else NUMBER)


def _reads_as_one_unit(left: Node, right: Node) -> bool:
    """Whether the left ends in a number with a unit, and the right is made as a unit is, as in 1 / 2 nS * x."""
    while left.kind in ("*", "/", "negative"):
        left = left.operands[-1]
    return left.kind == "number" and bool(left.operands) and _is_made_of_names(right)


def _is_made_of_names(node: Node) -> bool:
    if node.kind == "**":
        return _is_made_of_names(node.operands[0]) and _whole_number(node.operands[1]) is not None
    return node.kind == "name" or (node.kind in ("*", "/", "brackets") and all(map(_is_made_of_names, node.operands)))


def member(name: str) -> str:
    """A NESTML name in C++. No C++ word ends in an underscore."""
    return name.replace("'", "_prime").replace("$", "_dollar") + "_"


def without_arguments(value: Value) -> CallPrinter:
    def call(arguments: tuple[Node, ...]) -> Value:
        if arguments:
            raise Untranslatable("this function takes no arguments")
        return value

    return call


class ExpressionPrinter:
    def __init__(self) -> None:
        self.names: ChainMap[str, Value] = ChainMap()
        self.functions: dict[str, Signature] = {}
        self.calls: dict[str, CallPrinter] = {"print": self._print, "println": self._println}
        """The built-in functions that only some blocks have, or that cells and synapses translate differently."""
        self.used: set[str] = set()
        """The variables that were printed, and the functions with "()" after their names."""
        self.may_draw = False
        self.is_in_equations = False
        self.remembers_exp = False
        self.differences: dict[Line, str] = {}
        """Why stock NESTML may get another number from a line."""
        self._line = Line("", 0)
        self._call_sites = itertools.count()

    @contextlib.contextmanager
    def reading(self, line: Line) -> Iterator[None]:
        outer, self._line = self._line, line
        with syntax.reading(line):
            yield
        self._line = outer

    def note_difference(self, reason: str) -> None:
        self.differences.setdefault(self._line, reason)

    def code(self, node: Node, unit: Unit = NUMBER) -> str:
        return self.converted(self.value(node), unit)

    def converted(self, value: Value, unit: Unit, *, stock_converts: bool = True) -> str:
        """A plain number takes any unit. A quantity may pass as one only in ms, mV, pA and what is made of them."""
        is_same_kind = value.unit.dimensions == unit.dimensions
        if not is_same_kind and not value.unit.is_number and (not unit.is_number or value.unit.decade):
            raise Untranslatable(f"a value in {value.unit} cannot be converted to {unit}")
        decades = value.unit.decade - (unit.decade if is_same_kind else 0)

        # Stock NESTML has scaled its numbers already. In statements it converts between units all the same.
        excess = value.unit.stock_decade - unit.stock_decade - decades
        if stock_converts and is_same_kind and not unit.is_number and not self.is_in_equations:
            excess += decades
        if excess and value.code not in ("0L", "0.0"):
            self.note_difference(
                f"pysyn converts the units; stock NESTML gets {10.0 ** min(excess, 300):g} times as much"
            )

        if abs(decades) > 300:
            raise Untranslatable("its units are too far apart")
        return f"( {value.code} {'*' if decades > 0 else '/'} 1e{abs(decades)} )" if decades else value.code

    def value(self, node: Node) -> Value:
        match node.kind:
            case "number":
                number = _number(node)
                if self.is_in_equations:  # Stock NESTML drops a number's unit there.
                    return number._replace(unit=number.unit._replace(stock_decade=0))
                return number
            case "name" | "index":
                return self._variable(node)
            case "brackets":
                return self.value(node.operands[0])
            case "text":
                raise Untranslatable("text can only be printed")
            case "call":
                result = self.call(node)
                if result.type == "VOID":
                    raise Untranslatable(f"{node.value} gives no value")
                return result
        return self._operation(node, [self.value(operand) for operand in node.operands])

    def _variable(self, node: Node) -> Value:
        name = node.value or node.operands[0].value
        self.used.add(name)
        if name in self.names:
            variable = self.names[name]
        elif name in _CONSTANTS:
            variable = _CONSTANTS[name]
        elif unit := units.named(name):
            variable = Value("1.0", unit)
        else:
            raise Untranslatable(f"{name} is not declared")
        if bool(variable.entry) != bool(node.operands):
            raise Untranslatable(f"{name} is {'a vector, and needs an index' if variable.entry else 'not a vector'}")
        if variable.entry:
            return variable._replace(code=variable.entry(self.index(node.operands[1])), entry=None)
        return variable

    def index(self, node: Node) -> str:
        return f"long( {self.code(node)} )"

    def _operation(self, node: Node, values: list[Value]) -> Value:
        operator, first, last = node.kind, values[0], values[-1]
        kind = "WHOLE" if all(value.type == "WHOLE" for value in values[-2:]) else "REAL"
        self._note_misreading(node, kind)
        match operator:
            case "negative":
                return Value(f"( -{first.code} )", first.unit, first.type)
            case "not":
                return Value(f"( not {first.code} )", type="FLAG")
            case "and" | "or":
                return Value(f"( {first.code} {operator} {last.code} )", type="FLAG")
            case "**":
                return self._power(first, last, node.operands[1])
            case "*":
                return Value(f"( {first.code} * {last.code} )", first.unit.times(last.unit), kind)
            case "/":
                return Value(f"( {first.code} / double( {last.code} ) )", first.unit.times(last.unit, -1))
        unit, (left, right) = self._in_one_unit(values[-2:], stock_converts=operator in ("+", "-"))
        match operator:
            case "?":
                return Value(f"( {first.code} ? {left} : {right} )", unit, kind)
            case "%":
                return Value(f"modulo( {left}, {right} )", unit, kind)
            case "+" | "-":
                return Value(f"( {left} {operator} {right} )", unit, kind)
        return Value(f"( {left} {operator.replace('<>', '!=')} {right} )", type="FLAG")

    def _note_misreading(self, node: Node, kind: str) -> None:
        if node.kind == "not" and node.operands[0].kind in syntax.COMPARISONS:
            self.note_difference("stock NESTML applies 'not' to the left side alone; add brackets")
        if node.kind == "/" and kind == "WHOLE" and node.operands[1].kind != "number":
            self.note_difference("pysyn divides integers exactly; stock NESTML drops the remainder")
        if node.kind in ("*", "/") and self.is_in_equations and _reads_as_one_unit(*node.operands):
            self.note_difference(
                "stock NESTML takes the variable after a unit for a part of that unit, and drops it; put brackets "
                "around the number and its unit"
            )

    def _power(self, base: Value, exponent: Value, written_exponent: Node) -> Value:
        code, whole = f"pow( {base.code}, {exponent.code} )", _whole_number(written_exponent)
        if whole is not None:
            return Value(
                code, NUMBER.times(base.unit, whole), "WHOLE" if base.type == "WHOLE" and whole > 0 else "REAL"
            )
        if exponent.code == "0.5" and (root := base.unit.square_root()):
            return Value(code, root)
        return Value(f"pow( {self.converted(base, NUMBER)}, {self.converted(exponent, NUMBER)} )")

    def _in_one_unit(self, values: Sequence[Value], *, stock_converts: bool = False) -> tuple[Unit, list[str]]:
        """That of the first value that has one."""
        unit = next((value.unit for value in values if not value.unit.is_number), NUMBER)
        return unit, [self.converted(value, unit, stock_converts=stock_converts) for value in values]

    def call(self, node: Node) -> Value:
        name = node.value
        self.used.add(f"{name}()")
        if name in self.calls:
            return self.calls[name](node.operands)
        if name in self.functions:
            parameters, result = self.functions[name]
            pairs = zip(self._arguments(node, len(parameters)), parameters.values(), strict=True)
            codes = [self.converted(value, parameter.unit) for value, parameter in pairs]
            return Value(f"{member(name)}f( {', '.join(codes)} )", result.unit, result.type)
        if name in _KEEPING_UNIT:
            return self._call_keeping_unit(node)
        if name == "pow":
            base, exponent = self._arguments(node, 2)
            return self._power(base, exponent, node.operands[1])._replace(type="REAL")
        if name not in _OF_NUMBERS:
            hint = "; the logarithms are ln and log10" if name == "log" else ""
            raise Untranslatable(f"pysyn does not know the function {name} here{hint}")
        argument = self.converted(self._arguments(node, 1)[0], NUMBER)
        if name == "exp" and self.remembers_exp:
            return Value(f"remembered_exp< {next(self._call_sites)} >( {argument}, dice.thread )")
        return Value(f"{_OF_NUMBERS[name]}( {argument} )")

    def _call_keeping_unit(self, node: Node) -> Value:
        if node.value.startswith("random_") and not self.may_draw:
            raise Untranslatable(
                "random numbers can be drawn only in update, onReceive and onCondition; for a random first value, "
                "give create a parameter such as V_m=nest.random.normal(-70, 5)"
            )
        function, count = _KEEPING_UNIT[node.value]
        values = self._arguments(node, count)
        unit, codes = self._in_one_unit(values)
        is_whole = node.value in ("abs", "min", "max", "clip") and all(value.type == "WHOLE" for value in values)
        return Value(f"{function}( {', '.join(codes)} )", unit, "WHOLE" if is_whole else "REAL")

    def _arguments(self, node: Node, count: int) -> list[Value]:
        if len(node.operands) != count:
            raise Untranslatable(f"{node.value} takes {count} argument(s)")
        return [self.value(operand) for operand in node.operands]

    def _print(self, arguments: tuple[Node, ...], end: str = "") -> Value:
        if [argument.kind for argument in arguments] != ["text"] or "{" in arguments[0].value:
            raise Untranslatable("pysyn prints only plain text")
        return Value(f"print( {json.dumps(arguments[0].value + end, ensure_ascii=False)} )", type="VOID")

    def _println(self, arguments: tuple[Node, ...]) -> Value:
        return self._print(arguments, "\n")
