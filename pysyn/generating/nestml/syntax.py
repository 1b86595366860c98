"""Reads NESTML: its indented lines, its declarations and its expressions.

NESTML's own parser takes seconds to import and to run, which is several times the rest of a build.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from . import units

NAME = r"[A-Za-z_][\w$]*'*"
_TOKEN = re.compile(rf"""\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|{NAME}|"[^"]*"|\*\*|[<>=!]=|<>|[-+*/%<>?:(),\[\]])""")
_COMMENT = re.compile(r'("[^"]*")|#.*')
_DECLARATION = re.compile(
    rf"(?P<recordable>recordable +)?(?P<inline>inline +)?(?!(?:if|elif|while|for|return|kernel|function)\b)"
    rf"(?P<names>{NAME}(?: *, *{NAME})*)(?:\[(?P<size>[^\]]+)\])? +(?P<type>[\w(][\w/*() -]*?)"
    r"(?: *= *(?P<value>[^=].*?))?(?: *\[\[(?P<guard>.+)\]\])?(?: +@(?:homogeneous|heterogeneous))?"
)
PORT = re.compile(
    rf"(?P<name>{NAME})(?:\[(?P<size>\w+)\])? *(?P<unit>[\w/*]*) *<- *(?P<sign>\w+ +)?(?P<kind>spike|continuous)"
)
SECTION = re.compile(r"\s*# --- (?P<part>\w+)(?: \((?P<receptor>receptor) ?(?P<name>\w*)\))? ---")
_PRECEDENCE = (("or",), ("and",), ("<", "<=", "==", "!=", "<>", ">=", ">"), ("+", "-"), ("*", "/", "%"))


class Untranslatable(Exception):
    """What is wrong with a line; the translator adds where that is."""


@dataclass
class Line:
    text: str
    number: int
    receptor: str | None
    """The name of the receptor in whose section it stands."""
    below: list["Line"] = field(default_factory=list)


class Node(NamedTuple):
    kind: str
    """ "number", "text", "name", "index", "call", or an operator."""
    value: str = ""
    operands: tuple["Node", ...] = ()


def without_comment(line: str) -> str:
    return _COMMENT.sub(lambda found: found[1] or "", line).rstrip("; \n")


def plain(text: str) -> str:
    """With tabs expanded, and docstrings made comments."""
    commented = re.sub(r'""".*?"""', lambda found: "#" + found[0].replace("\n", "\n#"), text, flags=re.DOTALL)
    return commented.replace("\r\n", "\n").expandtabs(4)


def outline(text: str) -> list[Line]:
    """The lines without comments, each holding those that are indented under it."""
    top = Line("", 0, None)
    open_lines = [(-1, top)]
    receptor = None
    for number, raw in enumerate(plain(text).splitlines(), 1):
        if section := SECTION.match(raw):
            receptor = section["name"]
        code, last = without_comment(raw), open_lines[-1][1]
        if not code:
            continue
        if last.text.endswith(("\\", ",")):
            last.text = f"{last.text.removesuffix(chr(92))} {code.strip()}"
            continue
        indent = len(code) - len(code.lstrip())
        while open_lines[-1][0] >= indent:
            open_lines.pop()
        line = Line(code.strip(), number, receptor)
        open_lines[-1][1].below.append(line)
        open_lines.append((indent, line))
    return top.below


def declaration(text: str) -> re.Match[str] | None:
    return _DECLARATION.fullmatch(text)


def declared_names(line: str) -> list[str]:
    """What one line of a file declares: variables, ports or kernels."""
    code = without_comment(line).strip().removesuffix("\\").strip()
    if found := PORT.fullmatch(code) or re.match(rf"kernel +(?P<name>{NAME})", code):
        return [found["name"].rstrip("'")]
    found = declaration(code)
    return re.split(r" *, *", found["names"]) if found else []


def parse(text: str) -> Node:
    return _Parser(text).whole()


def names_in(node: Node) -> set[str]:
    return {node.value} if node.kind == "name" else set().union(*map(names_in, node.operands))


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens: list[str] = _TOKEN.findall(text)
        if rest := _TOKEN.sub("", text).strip():
            raise Untranslatable(f"{rest[0]!r} has no meaning here")
        self.tokens = ["", "", *reversed(self.tokens)]

    def whole(self) -> Node:
        node = self._choice()
        self._expect("")
        return node

    def _take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def _expect(self, wanted: str) -> None:
        if self._take(wanted) is None:
            found, wanted = (repr(token) if token else "the end" for token in (self.tokens[-1], wanted))
            raise Untranslatable(f"expected {wanted}, not {found}")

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
        if "<" in _PRECEDENCE[level] and self._take("not"):
            return Node("not", "", (self._binary(level),))
        node = self._binary(level + 1)
        while sign := self._take(*_PRECEDENCE[level]):
            node = Node(sign, "", (node, self._binary(level + 1)))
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
            return node
        token = self.tokens[-1] and self.tokens.pop()
        if token.startswith('"'):
            return Node("text", token[1:-1])
        if re.match(r"[\d.]", token):
            return Node("number", token, (self._unit(),) if units.named(self.tokens[-1]) else ())
        if not re.fullmatch(NAME, token):
            raise Untranslatable(f"expected a value, not {repr(token) if token else 'the end'}")
        if self._take("["):
            index = self._choice()
            self._expect("]")
            return Node("index", "", (Node("name", token), index))
        if not self._take("("):
            return Node("name", token)
        arguments: list[Node] = []
        while not self._take(")"):
            if arguments:
                self._expect(",")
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
    parts = [written(each) for each in node.operands]
    if node.kind in ("name", "unit", "number"):
        return f"({node.value} * {parts[0]})" if parts else f"(1 {node.value})" if node.kind == "unit" else node.value
    forms = {
        "call": f"{node.value}({', '.join(['{}'] * len(parts))})",
        "index": "{}[{}]",
        "negative": "(-{})",
        "not": "(not {})",
        "?": "({} ? {} : {})",
    }
    return forms.get(node.kind, f"({{}} {node.kind} {{}})").format(*parts)
