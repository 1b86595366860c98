"""C++ for NESTML's statements and functions. What it does not know, it refuses."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence

from . import syntax
from .expressions import BUILT_IN_FUNCTIONS, ExpressionPrinter, Signature, Value, member, typed
from .syntax import NAME, Assignment, Call, Conditional, Line, LocalDeclaration, Loop, Node, Return, Untranslatable
from .units import NUMBER

_CPP_TYPES = {"REAL": "double", "WHOLE": "long", "FLAG": "bool"}


def braced(lines: Sequence[str]) -> str:
    return "{\n" + "".join(f"  {line}\n" for line in "\n".join(lines).split("\n")) + "}"


class Printer(ExpressionPrinter):
    def __init__(self) -> None:
        super().__init__()
        self.shorter_loop: Callable[[Line, Loop], str | None] = lambda line, loop: None
        """Gives other C++ for a loop that need not visit every value of its counter."""
        self.or_else: dict[Line, str] = {}
        """For some `if`s, C++ for a further case in which they hold."""
        self._result: Value | None = None

    @contextlib.contextmanager
    def scope(self, **names: Value) -> Iterator[None]:
        self.names = self.names.new_child(names)
        yield
        self.names = self.names.parents

    def define(self, functions: Sequence[Line]) -> list[str]:
        """Call it before any variable is named, since a function sees only its arguments."""
        for line in functions:
            with self.reading(line):
                name, signature = _signature(line.text)
                if name in self.functions or name in BUILT_IN_FUNCTIONS:
                    raise Untranslatable(f"there is already a function {name}")
                self.functions[name] = signature
        definitions = []
        for line, (name, (arguments, result)) in zip(functions, self.functions.items(), strict=True):
            self._result = result
            with self.reading(line), self.scope(**arguments):
                body = braced(self.statements(line.below))
                if not _always_returns(line.below):
                    raise Untranslatable("the function can end without a return")
            listed = ", ".join(
                f"[[maybe_unused]] {_CPP_TYPES[value.type]} {value.code}" for value in arguments.values()
            )
            definitions.append(f"inline {_CPP_TYPES[result.type]} {member(name)}f( {listed} )\n{body}")
        self._result = None
        return definitions

    def block(self, lines: Sequence[Line]) -> str:
        with self.scope():
            return braced(self.statements(lines))

    def statements(self, lines: Sequence[Line], hoisted: list[str] | None = None) -> list[str]:
        """With `hoisted`, the declarations of the variables go there, and only their values stay."""
        code, previous_keyword = [], ""
        for line in lines:
            statement = syntax.statement(line)
            keyword = statement.keyword if isinstance(statement, Conditional) else ""
            with self.reading(line):
                if keyword in ("elif", "else") and previous_keyword not in ("if", "elif"):
                    raise Untranslatable("there is no if before it")
                code.append(self._statement(line, statement, hoisted))
            previous_keyword = keyword
        return code

    def _statement(self, line: Line, statement: syntax.Statement, hoisted: list[str] | None) -> str:
        match statement:
            case Conditional("else", _):
                return f"else\n{self.block(line.below)}"
            case Conditional(keyword, condition):
                test = " or ".join(filter(None, [self.code(condition), self.or_else.get(line)]))
                return f"{keyword.replace('elif', 'else if')} ( {test} )\n{self.block(line.below)}"
            case Loop():
                return self._loop(line, statement)
            case Assignment(target, operator, value):
                variable = self.changeable(target)
                unit = NUMBER if operator in ("*=", "/=") else variable.unit
                return f"{variable.code} {operator} {self.code(value, unit)};"
            case LocalDeclaration():
                return " ".join(self._local(name, statement, hoisted) for name in statement.names)
            case Call(call):
                return f"{self.call(call).code};"
            case Return(value) if self._result:
                return f"return {self.code(value, self._result.unit)};"
        raise Untranslatable("only a function can return")

    def _loop(self, line: Line, loop: Loop) -> str:
        counter, start, end = self.changeable(loop.counter), self.code(loop.start), self.code(loop.end)
        if counter.type == "FLAG":
            raise Untranslatable("a loop cannot count with a boolean")
        if code := self.shorter_loop(line, loop):
            return code
        return f"for ( {counter.code} = {start}; {counter.code} < {end}; ++{counter.code} )\n{self.block(line.below)}"

    def _local(self, name: str, declaration: LocalDeclaration, hoisted: list[str] | None) -> str:
        local = typed(declaration.type, member(name))
        is_made_of_itself = name in syntax.names_in(declaration.value) and self._is_local(name)
        if name in self.names.maps[0] or is_made_of_itself:
            raise Untranslatable(f"{name} is declared twice")
        start = self.code(declaration.value, local.unit)
        self.names[name] = local
        declared = f"[[maybe_unused]] {_CPP_TYPES[local.type]} {local.code}"
        if hoisted is None:
            return f"{declared} = {start};"
        hoisted.append(f"{declared} = 0;")
        return f"{local.code} = {start};"

    def _is_local(self, name: str) -> bool:
        return any(name in scope for scope in self.names.maps[:-1])

    def changeable(self, target: Node) -> Value:
        variable = self.value(target)
        if variable.is_fixed:
            raise Untranslatable(f"{syntax.written(target)} cannot be changed")
        return variable


def _signature(title: str) -> tuple[str, Signature]:
    match = re.fullmatch(rf"function +({NAME}) *\((.*?)\) *([\w(].*?) *:", title)
    if not match:
        raise Untranslatable("a function needs typed arguments and a result")
    arguments = {}
    for text in match[2].split(",") if match[2].strip() else ():
        argument = re.fullmatch(rf"({NAME}) +(.+)", text.strip())
        if not argument or argument[1] in arguments:
            raise Untranslatable("each argument needs a name of its own, and a type")
        arguments[argument[1]] = typed(argument[2], member(argument[1]))
    return match[1], Signature(arguments, typed(match[3]))


def _always_returns(lines: Sequence[Line]) -> bool:
    branches_return = False
    for line in lines:
        match syntax.statement(line):
            case Return():
                return True
            case Conditional("if", _):
                branches_return = _always_returns(line.below)
            case Conditional("elif", _):
                branches_return = branches_return and _always_returns(line.below)
            case Conditional("else", _) if branches_return and _always_returns(line.below):
                return True
    return False
