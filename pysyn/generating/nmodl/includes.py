"""Fills in the INCLUDE lines of a mod file, so that it stands alone."""

import functools
import re
from collections.abc import Callable

from ...models import InputError
from .code import names_in, without_comments

GENERATED = "pysyn generated this file from mod/parts/."
CALLED_FROM_OUTSIDE = {"silence", "weight_after_rest"}
_INCLUDE = re.compile(r'^[ \t]*INCLUDE[ \t]+"([^"\n]+)".*', re.MULTILINE)
_ROUTINE = re.compile(r"\n(?::[^\n]*\n)*(?:FUNCTION|PROCEDURE) (\w+)\([^\n]*\{\n(?: [^\n]*\n)*\}\n")
_DEEPEST = 10


@functools.lru_cache(maxsize=256)
def _include_lines(text: str) -> list[re.Match[str]]:
    """One inside a comment does not count."""
    return list(_INCLUDE.finditer(without_comments(text))) if "INCLUDE" in text else []


def named_in(text: str) -> list[str]:
    return [line[1] for line in _include_lines(text)]


def filled_in(text: str, read_include: Callable[[str], str]) -> str:
    """Routines of pysyn's own includes that the mechanism never calls are left out."""
    generated: list[str] = []

    def fill(outer: str, depth: int) -> str:
        for line in reversed(_include_lines(outer)):
            if depth == _DEEPEST:
                raise InputError(f"the INCLUDE lines go round in a circle, through {line[1]}")
            inner = read_include(line[1])
            if f"\n{GENERATED}\n" in inner:
                inner = inner.replace(f"\n\n{GENERATED}\n", "\n")
                generated.append(inner)
            body = f": ---- {line[1]} ----\n{fill(inner, depth + 1)}: ---- end of {line[1]} ----"
            outer = outer[: line.start()] + body + outer[line.end() :]
        return outer

    return _without_uncalled(fill(text, 0), tuple(generated))


@functools.lru_cache(maxsize=256)
def _without_uncalled(text: str, generated: tuple[str, ...]) -> str:
    routines = {routine[1]: routine[0] for include in generated for routine in _ROUTINE.finditer(include)}
    rest = text
    for routine in routines.values():
        rest = rest.replace(routine, "")
    called = list((names_in([rest]) | CALLED_FROM_OUTSIDE) & routines.keys())
    for name in called:
        called += names_in([routines[name]]) & routines.keys() - set(called)
    for name in routines.keys() - set(called):
        text = text.replace(routines[name], "")
    return text
