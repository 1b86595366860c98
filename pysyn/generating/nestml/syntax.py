"""Reads NESTML: its indented lines, its declarations, its statements and its expressions.

NESTML's own parser takes seconds to import and to run, which is several times the rest of a build.
"""

import contextlib
import functools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from . import units

NAME = r"[A-Za-z_][A-Za-z0-9_$]*'*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"""\s*({NUMBER}|{NAME}|"[^"]*"|\*\*|[<>=!]=|<>|[-+*/%<>?:(),\[\]])""")
_COMMENT = re.compile(r'("[^"]*")|#.*')
_DECLARATION = re.compile(
    rf"(?P<recordable>recordable +)?(?P<inline>inline +)?(?!(?:if|elif|while|for|return|kernel|function)\b)"
    rf"(?P<names>{NAME}(?: *, *{NAME})*)(?:\[(?P<size>[^\]]+)\])? +(?P<type>[\w(][\w/*() -]*?)"
    r"(?: *= *(?P<value>[^=].*?))?(?: *\[\[(?P<guard>.+)\]\])?(?: +@(?:homogeneous|heterogeneous))?"
)
PORT = re.compile(
    rf"(?P<name>{NAME})(?:\[(?P<size>\w+)\])? *(?P<unit>[\w/*]*) *<- *"
    r"(?:(?P<sign>excitatory|inhibitory) +)?(?P<kind>spike|continuous)"
)
SECTION = re.compile(r"\s*# --- (?P<part>\w+)(?: \((?P<receptor>receptor) ?(?P<name>\w*)\))? ---")
COMPARISONS = ("<", "<=", "==", "!=", "<>", ">=", ">")
_PRECEDENCE = (("or",), ("and",), COMPARISONS, ("+", "-"), ("*", "/", "%"))


class Origin(NamedTuple):
    """Where a user wrote a line."""

    file: str
    number: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.number}, {shortened(self.text)!r}"


@dataclass(eq=False)
class Line:
    text: str
    number: int
    receptor: str | None = None
    """The name of the receptor in whose section it stands."""
    origin: Origin | None = None
    below: list["Line"] = field(default_factory=list)

    def rewritten(self, text: str) -> "Line":
        """Another line that this one gives rise to, and answers for."""
        return Line(text, self.number, self.receptor, self.origin)

    def __str__(self) -> str:
        return str(self.origin) if self.origin else f"line {self.number}, {shortened(self.text)!r}"


class Untranslatable(Exception):
    """What is wrong with a line."""

    line: Line | None = None


@contextlib.contextmanager
def reading(line: Line) -> Iterator[None]:
    """Blames this line for what goes wrong, unless a line within it has been blamed."""
    try:
        try:
            yield
        except RecursionError:
            raise Untranslatable("it is too long, or nested too deeply") from None
    except Untranslatable as error:
        error.line = error.line or line
        raise


def shortened(text: str) -> str:
    return text if len(text) <= 100 else f"{text[:97]}..."


# ---- Lines


@functools.lru_cache(4096)
def without_comment(line: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", line).rstrip("; \n")


def indentation(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def is_continued(code: str) -> bool:
    return code.endswith(("\\", ","))


def plain_lines(text: str) -> list[str]:
    """With tabs expanded, and docstrings made comments."""
    commented = re.sub(r'""".*?"""', lambda match: "#" + match[0].replace("\n", "\n#"), text, flags=re.DOTALL)
    return [line.rstrip() for line in commented.removeprefix("\ufeff").expandtabs(4).split("\n")]


def outline(text: str, origins: Mapping[int, Origin]) -> list[Line]:
    """The lines without comments, each holding those that are indented under it."""
    top = Line("", 0)
    open_lines = [(-1, top)]
    receptor = None
    for number, raw in enumerate(plain_lines(text), 1):
        if section := SECTION.match(raw):
            receptor = section["name"]
        code, previous = without_comment(raw), open_lines[-1][1]
        if not code:
            continue
        if is_continued(previous.text):
            previous.text = previous.text.removesuffix("\\") + " " + code.strip()
            continue
        line, indent = Line(code.strip(), number, receptor, origins.get(number)), indentation(code)
        sibling_indent = indent
        while open_lines[-1][0] >= indent:
            sibling_indent = open_lines.pop()[0]
        with reading(line):
            if sibling_indent != indent:
                raise Untranslatable("its indentation matches no line above it")
        open_lines[-1][1].below.append(line)
        open_lines.append((indent, line))
    return top.below


# ---- Declarations


@functools.lru_cache(4096)
def declaration(text: str) -> re.Match[str] | None:
    return _DECLARATION.fullmatch(text)


def declared_names(line: str) -> list[str]:
    """What one line of a file declares: variables, ports or kernels."""
    code = without_comment(line).strip().removesuffix("\\").strip()
    if match := PORT.fullmatch(code) or re.match(rf"kernel +(?P<name>{NAME})", code):
        return [match["name"].rstrip("'")]
    match = declaration(code)
    return re.split(r" *, *", match["names"]) if match else []


# ---- Expressions


class Node(NamedTuple):
    kind: str
    """ "number", "unit", "text", "name", "index", "call", "brackets", "negative", or an operator."""
    value: str = ""
    operands: tuple["Node", ...] = ()


def parse(text: str) -> Node:
    return _Parser(text).whole()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for operand in node.operands:
        yield from walk(operand)


def names_in(node: Node) -> set[str]:
    return {inner.value for inner in walk(node) if inner.kind == "name"}


def unbracketed(node: Node) -> Node:
    while node.kind == "brackets":
        node = node.operands[0]
    return node


def _described(token: str) -> str:
    return repr(token) if token else "the end"


class _Parser:
    def __init__(self, text: str) -> None:
        if rest := _TOKEN.sub("", text).strip():
            hint = "; a power is written **" if rest[0] == "^" else ""
            raise Untranslatable(f"{rest[0]!r} has no meaning here{hint}")
        self.tokens: list[str] = ["", "", *reversed(_TOKEN.findall(text))]
        """The next one is last. An empty one is the end."""

    def whole(self) -> Node:
        node = self._choice()
        self._expect("")
        return node

    def _take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def _expect(self, wanted: str) -> None:
        if self._take(wanted) is None:
            raise Untranslatable(f"expected {_described(wanted)}, not {_described(self.tokens[-1])}")

    def _choice(self) -> Node:
        condition = self._binary(0)
        if not self._take("?"):
            return condition
        if_true = self._choice()
        self._expect(":")
        return Node("?", "", (condition, if_true, self._choice()))

    def _binary(self, level: int) -> Node:
        if level == len(_PRECEDENCE):
            return self._unary()
        if _PRECEDENCE[level] == COMPARISONS and self._take("not"):
            return Node("not", "", (self._binary(level),))
        node = self._binary(level + 1)
        while operator := self._take(*_PRECEDENCE[level]):
            node = Node(operator, "", (node, self._binary(level + 1)))
        return node

    def _unary(self) -> Node:
        if sign := self._take("-", "+"):
            return Node("negative", "", (self._unary(),)) if sign == "-" else self._unary()
        return self._power(self._atom())

    def _power(self, base: Node) -> Node:
        return Node("**", "", (base, self._unary())) if self._take("**") else base

    def _atom(self) -> Node:
        if self._take("("):
            node = self._choice()
            self._expect(")")
            return Node("brackets", "", (node,))
        token = self.tokens.pop()
        if token.startswith('"'):
            return Node("text", token[1:-1])
        if re.fullmatch(NUMBER, token):
            return Node("number", token, (self._unit(),) if units.named(self.tokens[-1]) else ())
        if not re.fullmatch(NAME, token):
            raise Untranslatable(f"expected a value, not {_described(token)}")
        if self._take("["):
            index = self._choice()
            self._expect("]")
            return Node("index", "", (Node("name", token), index))
        if not self._take("("):
            return Node("name", token)
        arguments: list[Node] = []
        while not self._take(")"):
            if arguments and not self._take(","):
                raise Untranslatable(f"expected ',' or ')', not {_described(self.tokens[-1])}")
            arguments.append(self._choice())
        return Node("call", token, tuple(arguments))

    def _unit(self) -> Node:
        """As in NESTML, all the units that follow a number belong to it: 1 / 2 mV*ms divides by both."""
        node = self._power(Node("unit", self.tokens.pop()))
        while self.tokens[-1] in ("*", "/") and units.named(self.tokens[-2]):
            node = Node(self.tokens.pop(), "", (node, self._power(Node("unit", self.tokens.pop()))))
        return node


def written(node: Node) -> str:
    """NESTML for an expression."""
    operands = [written(operand) for operand in node.operands]
    match node.kind:
        case "number" if operands:
            return f"({node.value} * {operands[0]})"
        case "number" | "name":
            return node.value
        case "text":
            return f'"{node.value}"'
        case "unit":
            return f"(1 {node.value})"
        case "call":
            return f"{node.value}({', '.join(operands)})"
    forms = {"index": "{}[{}]", "brackets": "({})", "negative": "(-{})", "not": "(not {})", "?": "({} ? {} : {})"}
    return forms.get(node.kind, f"({{}} {node.kind} {{}})").format(*operands)


# ---- Statements


class Assignment(NamedTuple):
    target: Node
    operator: str
    value: Node


class LocalDeclaration(NamedTuple):
    names: list[str]
    type: str
    value: Node


class Call(NamedTuple):
    call: Node


class Return(NamedTuple):
    value: Node


class Conditional(NamedTuple):
    keyword: str
    """ "if", "elif", "else" or "while"."""
    condition: Node


class Loop(NamedTuple):
    counter: Node
    start: Node
    end: Node


Statement = Assignment | LocalDeclaration | Call | Return | Conditional | Loop


def statement(line: Line) -> Statement:
    with reading(line):
        if bool(line.below) != line.text.endswith(":"):
            raise Untranslatable("the lines after it are wrongly indented")
        if line.below:
            return _compound_statement(line.text.removesuffix(":").strip())
        return _simple_statement(line.text)


def _compound_statement(text: str) -> Statement:
    if text == "else":
        return Conditional("else", Node("name", "true"))
    if match := re.fullmatch(r"(if|elif|while)\b(.*)", text):
        return Conditional(match[1], parse(match[2]))
    if match := re.fullmatch(rf"for +({NAME}) +in +(.+?) *\.\.\. *(.+) +step +(\S+)", text):
        if match[4] != "1":
            raise Untranslatable("pysyn takes only loops with step 1")
        return Loop(parse(match[1]), parse(match[2]), parse(match[3]))
    raise Untranslatable("expected if, elif, else, while, or 'for NAME in START ... END step 1'")


def _simple_statement(text: str) -> Statement:
    if match := re.fullmatch(r"return\b(.*)", text):
        return Return(parse(match[1]))
    if match := re.fullmatch(rf"({NAME}(?:\[.+?\])?) *([-+*/]?=)(?!=)(.+)", text):
        return Assignment(parse(match[1]), match[2], parse(match[3]))
    if (match := declaration(text)) and not match["size"] and not match["guard"]:
        return LocalDeclaration(declared_names(text), match["type"], parse(match["value"] or "0"))
    if re.match(rf"{NAME} *\(", text) and (node := parse(text)).kind == "call":
        return Call(node)
    raise Untranslatable("pysyn does not know this statement")
