"""C++ for NESTML's expressions and statements, with units converted. What it does not know, it refuses."""

import contextlib
import itertools
import json
import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from . import syntax, units
from .syntax import NAME, Line, Node, Untranslatable
from .units import NUMBER, Unit

MS = Unit(0, (1, 0, 0, 0, 0, 0))
PER_SECOND = Unit(-3, (-1, 0, 0, 0, 0, 0))
_CPP_TYPES = {"REAL": "double", "WHOLE": "long", "FLAG": "bool"}
_OF_NUMBERS = {
    name: name for name in ("exp", "expm1", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc")
}
_OF_NUMBERS["ln"] = "log"
_KEEPING_UNIT = {
    "abs": ("fabs", 1), "floor": ("floor", 1), "ceil": ("ceil", 1), "round": ("round", 1), "min": ("min", 2),
    "max": ("max", 2), "clip": ("clip", 3), "random_uniform": ("dice.uniform", 2), "random_normal": ("dice.normal", 2),
}  # fmt: skip
_CONSTANTS = {"e": "M_E", "pi": "M_PI", "inf": "HUGE_VAL"}


class Value(NamedTuple):
    code: str
    unit: Unit = NUMBER
    type: str = "REAL"
    entry: Callable[[str], str] | None = None
    """For a vector: the code of one entry, given that of its index."""
    is_fixed: bool = True


class Signature(NamedTuple):
    arguments: dict[str, Value]
    result: Value


def typed(text: str, code: str = "") -> Value:
    """A variable of the NESTML type `text`."""
    plain = {"real": "REAL", "integer": "WHOLE", "boolean": "FLAG"}
    if text in plain:
        return Value(code, NUMBER, plain[text], is_fixed=False)
    return Value(code, _unit(syntax.parse(text)), is_fixed=False)


def _unit(node: Node) -> Unit:
    if node.kind in ("*", "/"):
        return _unit(node.operands[0]).times(_unit(node.operands[1]), 1 if node.kind == "*" else -1)
    if node.kind == "**" and (power := _whole(node.operands[1])) is not None:
        return NUMBER.times(_unit(node.operands[0]), power)
    if node == Node("number", "1"):
        return NUMBER
    if found := units.named(node.value):
        return found
    raise Untranslatable(f"{node.value or node.kind} is not a type or unit that pysyn knows")


def _whole(node: Node) -> int | None:
    if node.kind == "negative" and (inner := _whole(node.operands[0])) is not None:
        return -inner
    return int(node.value) if node.kind == "number" and node.value.isdigit() and not node.operands else None


def converted(value: Value, unit: Unit) -> str:
    """A plain number takes any unit. A quantity may pass as one only in ms, mV, pA and what is made of them."""
    if value.unit.dimensions != unit.dimensions:
        if value.unit.is_number:
            return converted(value, NUMBER)
        if not unit.is_number or value.unit.decade:
            raise Untranslatable(f"a value in {value.unit} cannot be converted to {unit}")
    decades = value.unit.decade - unit.decade
    return f"( {value.code} {'*' if decades > 0 else '/'} 1e{abs(decades)} )" if decades else value.code


def member(name: str) -> str:
    """No C++ word ends in an underscore."""
    return name.replace("'", "_prime").replace("$", "_dollar") + "_"


def braced(lines: Sequence[str]) -> str:
    return "{\n" + "".join(f"  {line}\n" for line in "\n".join(lines).splitlines()) + "}"


@contextlib.contextmanager
def reading(line: Line) -> Iterator[None]:
    try:
        yield
    except Untranslatable as error:
        if len(error.args) == 1:
            error.args = (f"line {line.number}, {line.text!r}: {error}", line)
        raise


class Printer:
    def __init__(self) -> None:
        self.names: ChainMap[str, Value] = ChainMap()
        self.functions: dict[str, Signature] = {}
        self.calls: dict[str, Callable[[tuple[Node, ...]], Value]] = {"print": self._print, "println": self._println}
        """What cells and synapses translate in ways of their own."""
        self.special_loop: Callable[[Line, str], str | None] = lambda line, counter: None
        self.used: set[str] = set()
        self.remembers_exp = False
        self._call_sites = itertools.count()
        self._result: Value | None = None

    @contextlib.contextmanager
    def scope(self, **names: Value) -> Iterator[None]:
        self.names = self.names.new_child(names)
        yield
        self.names = self.names.parents

    def define(self, functions: Sequence[Line]) -> list[str]:
        """Call it before any variable is named, since a function sees only its arguments."""
        for line in functions:
            with reading(line):
                found = re.fullmatch(rf"function +({NAME}) *\((.*)\) *(\S.*?) *:", line.text)
                pairs = [each.split(None, 1) for each in found[2].split(",") if each.strip()] if found else []
                if not found or any(len(pair) != 2 for pair in pairs):
                    raise Untranslatable("a function needs typed arguments and a result")
                arguments = {name: typed(kind.strip(), member(name)) for name, kind in pairs}
                self.functions[found[1]] = Signature(arguments, typed(found[3]))
        if len(self.functions) < len(functions):
            raise Untranslatable("a function is defined twice")
        texts = []
        for line, (name, (arguments, result)) in zip(functions, self.functions.items(), strict=True):
            self._result = result
            listed = ", ".join(f"{_CPP_TYPES[each.type]} {each.code}" for each in arguments.values())
            with self.scope(**arguments):
                texts.append(
                    f"inline {_CPP_TYPES[self._result.type]} {member(name)}f( {listed} )\n{self.block(line.below)}"
                )
        self._result = None
        return texts

    def block(self, lines: Sequence[Line]) -> str:
        with self.scope():
            return braced(self.statements(lines))

    def statements(self, lines: Sequence[Line], hoisted: list[str] | None = None) -> list[str]:
        """With `hoisted`, the declarations of the variables go there, and only their values stay."""
        code, previous = [], ""
        for line in lines:
            with reading(line):
                word = re.split(r"\W", line.text)[0]
                if word in ("elif", "else") and previous not in ("if", "elif"):
                    raise Untranslatable("there is no if before it")
                if bool(line.below) != line.text.endswith(":"):
                    raise Untranslatable("the lines after it are wrongly indented")
                code.append(self._compound(word, line) if line.below else self._simple(word, line.text, hoisted))
            previous = word
        return code

    def _compound(self, word: str, line: Line) -> str:
        rest = line.text[len(word) : -1].strip()
        if word == "else" and not rest:
            return f"else\n{self.block(line.below)}"
        if word in ("if", "elif", "while"):
            return f"{word.replace('elif', 'else if')} ( {self.code(rest)} )\n{self.block(line.below)}"
        loop = re.fullmatch(rf"({NAME}) +in +(.+?) *\.\.\. *(.+) +step +(\S+)", rest)
        if word != "for" or not loop:
            raise Untranslatable("pysyn does not know this statement")
        if loop[4] != "1":
            raise Untranslatable("pysyn takes only loops with step 1")
        counter, start, end = self._changeable(loop[1]).code, self.code(loop[2]), self.code(loop[3])
        special = self.special_loop(line, loop[1]) if loop[2] == "0" else None
        return special or f"for ( {counter} = {start}; {counter} < {end}; ++{counter} )\n{self.block(line.below)}"

    def _simple(self, word: str, text: str, hoisted: list[str] | None) -> str:
        if word == "return" and self._result:
            return f"return {self.code(text.removeprefix(word), self._result.unit)};"
        if found := re.fullmatch(rf"({NAME}(?:\[.+?\])?) *([-+*/]?=)(?!=)(.+)", text):
            target = self._changeable(found[1])
            return f"{target.code} {found[2]} {self.code(found[3], NUMBER if found[2][0] in '*/' else target.unit)};"
        if (found := syntax.declaration(text)) and not found["size"] and not found["guard"]:
            code = []
            for name in syntax.declared_names(text):
                if name in self.names.maps[0]:
                    raise Untranslatable(f"{name} is declared twice")
                local = typed(found["type"], member(name))
                start = self.code(found["value"] or "0", local.unit)
                self.names[name] = local
                kind = f"{_CPP_TYPES[local.type]} "
                if hoisted is not None:
                    hoisted.append(f"{kind}{local.code};")
                code.append(f"{kind if hoisted is None else ''}{local.code} = {start};")
            return " ".join(code)
        node = syntax.parse(text) if re.match(rf"{NAME} *\(", text) else None
        if not node or node.kind != "call":
            raise Untranslatable("pysyn does not know this statement")
        return f"{self.value(node).code};"

    def _changeable(self, text: str) -> Value:
        target = self.value(syntax.parse(text))
        if target.is_fixed:
            raise Untranslatable(f"{text} cannot be changed")
        return target

    def code(self, text: str, unit: Unit = NUMBER) -> str:
        return converted(self.value(syntax.parse(text)), unit)

    def value(self, node: Node) -> Value:
        if node.kind == "number":
            unit = _unit(node.operands[0]) if node.operands else NUMBER
            is_whole = _whole(node) is not None and len(node.value) < 10
            return Value(f"{int(node.value)}L", type="WHOLE") if is_whole else Value(repr(float(node.value)), unit)
        if node.kind in ("name", "index"):
            return self._variable(node)
        if node.kind == "call":
            return self._call(node.value, node.operands)
        if node.kind == "text":
            raise Untranslatable("text can only be printed")
        return self._operation(node, [self.value(each) for each in node.operands])

    def _variable(self, node: Node) -> Value:
        name = node.value or node.operands[0].value
        self.used.add(name)
        if name in self.names:
            found = self.names[name]
        elif name in _CONSTANTS or name in ("true", "false"):
            found = Value(_CONSTANTS[name]) if name in _CONSTANTS else Value(name, type="FLAG")
        elif unit := units.named(name):
            found = Value("1.0", unit)
        else:
            raise Untranslatable(f"{name} is not declared")
        if bool(found.entry) != bool(node.operands):
            raise Untranslatable(f"{name} is {'a vector, and needs an index' if found.entry else 'not a vector'}")
        if found.entry:
            return found._replace(
                code=found.entry(f"long( {converted(self.value(node.operands[1]), NUMBER)} )"), entry=None
            )
        return found

    def _operation(self, node: Node, values: list[Value]) -> Value:
        sign, first = node.kind, values[0]
        if sign == "negative":
            return Value(f"( -{first.code} )", first.unit, first.type)
        if sign in ("not", "and", "or"):
            words = f"not {first.code}" if sign == "not" else f"{first.code} {sign} {values[1].code}"
            return Value(f"( {words} )", type="FLAG")
        if sign == "**":
            power = _whole(node.operands[1])
            unit = NUMBER if power is None else first.unit
            code = f"pow( {converted(first, unit)}, {converted(values[1], NUMBER)} )"
            return Value(code, NUMBER.times(unit, power or 0))
        kind = "WHOLE" if all(each.type == "WHOLE" for each in values[-2:]) and sign != "/" else "REAL"
        if sign in ("*", "/"):
            right = f"double( {values[1].code} )" if sign == "/" else values[1].code
            return Value(
                f"( {first.code} {sign} {right} )", first.unit.times(values[1].unit, 1 if sign == "*" else -1), kind
            )
        unit, (left, right) = _alike(values[-2:])
        if sign == "?":
            return Value(f"( {first.code} ? {left} : {right} )", unit, kind)
        if sign in ("+", "-", "%"):
            return Value(f"modulo( {left}, {right} )" if sign == "%" else f"( {left} {sign} {right} )", unit, kind)
        return Value(f"( {left} {sign.replace('<>', '!=')} {right} )", type="FLAG")

    def _call(self, name: str, nodes: tuple[Node, ...]) -> Value:
        if name in self.calls and not (self._result and not name.startswith("print")):
            return self.calls[name](nodes)
        if name == "pow" and len(nodes) == 2:
            return self.value(Node("**", "", nodes))
        if name.startswith("random_") and self._result:
            raise Untranslatable("a function cannot draw random numbers")
        self.used.add(f"{name}()")
        if name not in (*self.functions, *_OF_NUMBERS, *_KEEPING_UNIT):
            raise Untranslatable(f"pysyn does not know the function {name} here")
        values = [self.value(each) for each in nodes]
        wanted = len(self.functions[name].arguments) if name in self.functions else _KEEPING_UNIT.get(name, ("", 1))[1]
        if len(values) != wanted:
            raise Untranslatable(f"{name} takes {wanted} argument(s)")
        if name in self.functions:
            arguments, result = self.functions[name]
            codes = [converted(value, each.unit) for value, each in zip(values, arguments.values(), strict=True)]
            return Value(f"{member(name)}f( {', '.join(codes)} )", result.unit, result.type)
        if name in _KEEPING_UNIT:
            unit, codes = _alike(values)
            return Value(f"{_KEEPING_UNIT[name][0]}( {', '.join(codes)} )", unit)
        if name == "exp" and self.remembers_exp:
            return Value(f"remembered_exp< {next(self._call_sites)} >( {converted(values[0], NUMBER)}, dice.thread )")
        return Value(f"{_OF_NUMBERS[name]}( {converted(values[0], NUMBER)} )")

    def _print(self, nodes: tuple[Node, ...], end: str = "") -> Value:
        if [each.kind for each in nodes] != ["text"] or "{" in nodes[0].value:
            raise Untranslatable("pysyn prints only plain text")
        return Value(f"print( {json.dumps(nodes[0].value + end)} )")

    def _println(self, nodes: tuple[Node, ...]) -> Value:
        return self._print(nodes, "\n")


def _alike(values: Sequence[Value]) -> tuple[Unit, list[str]]:
    """In the unit of the first that has one."""
    unit = next((each.unit for each in values if not each.unit.is_number), NUMBER)
    return unit, [converted(each, unit) for each in values]
