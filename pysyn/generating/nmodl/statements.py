"""Parses the statements of a block, to find where they go wrong and which names they use."""

import re
from typing import NamedTuple, NoReturn

from ...models import BuildError
from .code import without_comments
from .parts import Block

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(
    rf'(?P<value>{NUMBER}(?: *\([A-Za-z/][-\w/ ]*\))?|"[^"\n]*")|(?P<name>[A-Za-z]\w*)|(?P<sign>[<>=!]=|&&|\|\||\S)',
    re.ASCII,
)
_KEYWORDS = {"if", "else", "while", "IF", "ELSE", "WHILE", "FROM", "TO", "BY", "LOCAL", "REQUIRE"}
_OPERATORS = {"+", "-", "*", "/", "^", "<", ">", "<=", ">=", "==", "!=", "&&", "||"}


class Use(NamedTuple):
    name: str
    place: str
    argument_count: int | None = None
    """None for a variable."""


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def uses_in(block: Block) -> list[Use]:
    """Refuses, with its line, what is not NMODL."""
    parser = _Parser(block)
    try:
        while parser.tokens:
            parser.statement()
    except RecursionError:
        raise BuildError(f"{block.place(parser.line)}: its brackets are nested too deeply") from None
    return parser.uses


class _Parser:
    def __init__(self, block: Block) -> None:
        self.block, self.line = block, 0
        self.uses: list[Use] = []
        lines = enumerate(without_comments("\n".join(block.lines)).split("\n"))
        tokens = [_Token(str(word.lastgroup), word[0], line) for line, text in lines for word in _TOKEN.finditer(text)]
        self.tokens = tokens[::-1]

    def refuse(self, wanted: str) -> NoReturn:
        text = self.block.lines[self.line].strip()
        raise BuildError(f"{self.block.place(self.line)}: cannot read {text!r}; {wanted} is missing")

    def take(self, *texts: str) -> bool:
        """Passes the next token, if it is one of these."""
        if self.tokens and self.tokens[-1].text in texts:
            self.line = self.tokens.pop().line
            return True
        return False

    def expect(self, text: str) -> None:
        if not self.take(text):
            self.refuse(repr(text))

    def name(self, wanted: str = "a name") -> str:
        if not self.tokens or self.tokens[-1].kind != "name" or self.tokens[-1].text in _KEYWORDS:
            self.refuse(wanted)
        self.line = self.tokens[-1].line
        return self.tokens.pop().text

    def statement(self) -> None:
        self.line = self.tokens[-1].line
        if self.take("if", "IF"):
            self.conditional()
        elif self.take("while", "WHILE"):
            self.condition()
            self.body()
        elif self.take("FROM"):
            self.loop()
        elif self.take("LOCAL"):
            self.locals()
        elif self.take("REQUIRE"):
            if not re.match(r" *REQUIRE [^:]+:", self.block.lines[self.line]):
                self.refuse("a colon and a message, on a line that begins with REQUIRE,")
            self.expression()
        elif not self.take("UNITSOFF", "UNITSON") and not self.reference("a statement"):
            self.take("'")
            self.expect("=")
            self.expression()

    def conditional(self) -> None:
        self.condition()
        self.body()
        if self.take("else", "ELSE"):
            if self.take("if", "IF"):
                self.conditional()
            else:
                self.body()

    def condition(self) -> None:
        self.expect("(")
        self.expression()
        self.expect(")")

    def body(self) -> None:
        self.expect("{")
        opened = self.line
        while not self.take("}"):
            if not self.tokens:
                self.line = opened
                self.refuse("the '}' that closes it")
            self.statement()

    def loop(self) -> None:
        self.name()
        for separator in ("=", "TO"):
            self.expect(separator)
            self.expression()
        if self.take("BY"):
            self.expression()
        self.body()

    def locals(self) -> None:
        while True:
            self.name()
            self.index()
            if not self.take(","):
                return

    def index(self) -> None:
        if self.take("["):
            self.expression()
            self.expect("]")

    def reference(self, wanted: str) -> bool:
        """Reads a variable or a call, and says whether it was a call."""
        name = self.name(wanted)
        place = self.block.place(self.line)
        if not self.take("("):
            self.index()
            self.uses.append(Use(name, place))
            return False
        count = 0
        while not self.take(")"):
            if count and not self.take(","):
                self.refuse("',' or ')'")
            self.expression()
            count += 1
        self.uses.append(Use(name, place, count))
        return True

    def expression(self) -> None:
        self.operand()
        while self.take(*_OPERATORS):
            self.operand()

    def operand(self) -> None:
        while self.take("-", "!"):
            pass
        if self.take("("):
            self.expression()
            self.expect(")")
        elif self.tokens and self.tokens[-1].kind == "value":
            self.line = self.tokens.pop().line
        else:
            self.reference("a value")
