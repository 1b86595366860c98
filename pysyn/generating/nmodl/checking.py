"""Finds the mistakes in a part that NEURON's translator would report only with a line of the composed file."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ...models import BuildError
from ...models.errors import suggestion
from .code import names_in
from .parts import DECLARATIONS, HOOKS, ROUTINES, Block, Declaration
from .statements import NUMBER, Use, uses_in

_NEURON_VARIABLES = {"t", "dt", "v", "flag", "secondorder"}
_NEURON_FUNCTIONS = {
    "printf", "fabs", "sqrt", "sin", "cos", "tan", "acos", "asin", "atan", "atan2", "sinh", "cosh", "tanh", "floor",
    "ceil", "fmod", "log10", "log", "pow", "exp", "erf", "factorial", "exprand", "gauss", "normrand", "poisrand",
    "poisson", "scop_random", "set_seed", "at_time", "nrn_ghk", "net_send", "net_move", "net_event",
    "state_discontinuity",
}  # fmt: skip
_LEFT_TO_THE_TRANSLATOR = {"VERBATIM", "TABLE", "WATCH", "FOR_NETCONS", "SOLVE", "CONDUCTANCE", "PROTECT"}
"""Each of these has a syntax of its own."""
_NAME = r"[A-Za-z]\w*"
_UNIT = r"\([-\w/.]+\)"
_ARGUMENT = rf"{_NAME} *(?:{_UNIT} *)?"
_SIGNATURE = rf"{_NAME} *\( *(?P<arguments>{_ARGUMENT}(?:, *{_ARGUMENT})*)?\) *(?:{_UNIT})?"


def check(suspects: Iterable[Block], blocks: list[Block], variables: set[str], procedures: set[str]) -> None:
    """`blocks` are all those of the mechanism. It has `variables` and `procedures` without their declaring them."""
    uses = [(block, use) for block in suspects for use in _checked_uses(block)]
    routines = {block.name: _argument_count(block) for block in blocks if block.kind in ROUTINES}
    declared = {name for block in blocks if block.kind not in ROUTINES for name in block.declared}
    variables = declared | variables | _NEURON_VARIABLES
    for block, use in uses:
        if use.argument_count is not None:
            _check_call(use, routines, procedures)
        elif use.name not in variables and use.name not in block.private_names and use.name != block.name:
            advice = "declare it in PARAMETER, ASSIGNED, STATE, CONNECTION or LOCAL"
            hint = suggestion(use.name, sorted(variables), otherwise=advice)
            raise BuildError(f"{use.place}: there is no variable {use.name}; {hint}")


def _check_call(use: Use, routines: dict[str, int], procedures: set[str]) -> None:
    if use.name in routines:
        if use.argument_count != routines[use.name]:
            count = routines[use.name]
            raise BuildError(f"{use.place}: {use.name} takes {count} argument(s), not {use.argument_count}")
    elif use.name not in _NEURON_FUNCTIONS | procedures and not use.name.startswith("random_"):
        hint = suggestion(use.name, sorted({*routines, *_NEURON_FUNCTIONS}), otherwise="write it, or add its USES")
        raise BuildError(f"{use.place}: there is no FUNCTION or PROCEDURE {use.name}; {hint}")


def _argument_count(routine: Block) -> int:
    signature = re.fullmatch(_SIGNATURE, routine.head)
    return signature["arguments"].count(",") + 1 if signature and signature["arguments"] else 0


def _checked_uses(block: Block) -> list[Use]:
    """Checks all that needs no other block, and gives the names that are left to look up."""
    head = _SIGNATURE if block.kind in ROUTINES else _NAME if block.kind == "TIMER" else ""
    if not re.fullmatch(head, block.head, re.ASCII):
        raise BuildError(f"{block.place(-1)}: cannot read {f'{block.kind} {block.head}'!r}")
    if block.kind in (*HOOKS, *ROUTINES):
        return [] if names_in(block.lines) & _LEFT_TO_THE_TRANSLATOR else uses_in(block)
    if block.kind not in DECLARATIONS:
        return []
    for index, declaration in enumerate(block.declarations):
        if problem := _problem_of(declaration, block.kind, block.declared[:index]):
            raise BuildError(f"{declaration.place}: {declaration.name} {problem}")
    return uses_in(_as_assignments(block)) if block.kind == "CONNECTION" else []


def _as_assignments(block: Block) -> Block:
    values = iter(block.declarations)
    lines = (f"t = {next(values).value}" if line.partition(":")[0].strip() else "" for line in block.lines)
    return replace(block, lines=tuple(lines))


def _problem_of(declaration: Declaration, kind: str, earlier_names: list[str]) -> str | None:
    if declaration.name in earlier_names:
        return "is declared twice"
    if declaration.unit and not re.fullmatch(_UNIT, declaration.unit, re.ASCII):
        return f"has the unit {declaration.unit}, which cannot be read"
    if kind == "PARAMETER" and declaration.value and not re.fullmatch(rf"[-+]?{NUMBER}", declaration.value):
        return f"needs a number as its default, not {declaration.value!r}"
    if kind == "CONNECTION" and not declaration.value:
        return "needs a starting value"
    return None
