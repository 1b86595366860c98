"""Turns a NESTML model into the C++ that pysyn's runtime takes.

The runtime gives what NESTML's own generator cannot: slots that grow with the in-degree, receptor parameters for each
connection, voltage between cells, shared synapse parameters and up-to-date weights.
"""

import functools
import re
import sys
import traceback
import warnings
from typing import NamedTuple

from ...building.templates import render
from ...models.errors import BuildError, PysynWarning
from . import syntax
from .cell_translator import CellTranslator
from .model_file import NestmlText
from .synapse_translator import SynapseTranslator
from .syntax import Untranslatable


class _Translation(NamedTuple):
    template: str
    values: dict[str, object]
    differences: list[str]


def translate(source: NestmlText, module: str) -> str:
    template, values, _ = _translation(source)
    return render("generating.nestml", template, module=module, **values)


def differences_from_stock(source: NestmlText) -> list[str]:
    """The lines from which stock NESTML may get other numbers, each with the reason."""
    return _translation(source).differences


def warn_of_differences(source: NestmlText) -> None:
    if differences := differences_from_stock(source):
        lines = "".join(f"\n  {difference}" for difference in differences)
        warnings.warn(f"stock NESTML may get other numbers from these lines:{lines}", PysynWarning, _users_frame())


def _users_frame() -> int:
    """The stack level, for a warning from this module, of the nearest call from outside pysyn."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return next((level for level, name in enumerate(modules, 1) if name.partition(".")[0] != "pysyn"), 2)


@functools.lru_cache(16)
def _translation(source: NestmlText) -> _Translation:
    try:
        name, model = _only_model(source)
        with syntax.reading(model):
            translator = (SynapseTranslator if name.endswith("_synapse") else CellTranslator)(model.below)
            values = translator.translated()
    except Untranslatable as error:
        raise BuildError(f"{_place(source, error.line)}: {error}") from None
    values |= {"name": name, "sections": list(translator.sections.values()), "functions": translator.functions}
    by_place = {str(line): reason for line, reason in translator.printer.differences.items()}
    return _Translation(translator.template, values, [f"{place}: {reason}" for place, reason in by_place.items()])


def _place(source: NestmlText, line: syntax.Line | None) -> str:
    if line and line.origin:
        return str(line.origin)
    if line and source.origins:  # Our own line can fail only through something that the user has written.
        return f"{source.origins[0][1]} does not give what pysyn's line {syntax.shortened(line.text)!r} needs"
    return f"{source.model} cannot be translated" + (f": {line}" if line else "")


def _only_model(source: NestmlText) -> tuple[str, syntax.Line]:
    lines = syntax.outline(source.text, dict(source.origins))
    if not lines:
        raise Untranslatable("it is empty")
    with syntax.reading(lines[min(1, len(lines) - 1)]):
        match = re.fullmatch(r"model +(\w+) *:", lines[0].text, re.ASCII)
        if not match or len(lines) > 1:
            raise Untranslatable("a file must hold exactly one 'model NAME:', with all else indented under it")
    return match[1], lines[0]
