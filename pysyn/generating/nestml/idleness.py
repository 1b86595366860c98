"""Works out whether statements do nothing while no spike comes. A cell can then run them whenever that is cheapest."""

from collections.abc import Sequence

from . import syntax
from .syntax import Assignment, Conditional, Line, LocalDeclaration, Node


def spike_tests_if_idle(lines: Sequence[Line], weight: Node) -> list[Line] | None:
    """None if the lines may have an effect while `weight` is 0. Otherwise, the `if`s that ask whether it is."""
    tests: list[Line] = []
    return tests if _is_idle(lines, {weight}, tests) else None


def _is_idle(lines: Sequence[Line], zeros: set[Node], tests: list[Line]) -> bool:
    zeros = set(zeros)
    for line in lines:
        match syntax.statement(line):
            case LocalDeclaration(names, _, value) if not _has_call(value):
                variables = {Node("name", name) for name in names}
                zeros = zeros | variables if _is_zero(value, zeros) else zeros - variables
            case Assignment(target, "+=" | "-=", value) if _is_zero(value, zeros):
                if _has_call(target) or _has_call(value):
                    return False
            case Conditional("if", condition) if _is_false(condition, zeros):
                tests.append(line)
            case Conditional("if" | "elif" | "else", condition) if not _has_call(condition):
                if not _is_idle(line.below, zeros, tests):
                    return False
            case _:
                return False
    return True


def _has_call(node: Node) -> bool:
    """A call may draw a random number, or give an infinity."""
    return any(inner.kind == "call" for inner in syntax.walk(node))


def _is_zero(node: Node, zeros: set[Node]) -> bool:
    node = syntax.unbracketed(node)
    match node.kind:
        case "*" | "negative":
            return any(_is_zero(operand, zeros) for operand in node.operands)
        case "/":
            return _is_zero(node.operands[0], zeros) and syntax.unbracketed(node.operands[1]).kind == "number"
        case "number":
            return float(node.value) == 0
    return node in zeros


def _is_false(condition: Node, zeros: set[Node]) -> bool:
    condition = syntax.unbracketed(condition)
    if condition.kind not in ("<", ">", "!=", "<>") or _has_call(condition):
        return False
    return all(_is_zero(side, zeros) for side in condition.operands)
