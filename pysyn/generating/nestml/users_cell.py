"""Makes a cell part of the file that a user gives `create`: a part as it is, or a whole neuron within own_cell."""

import re
from dataclasses import replace
from pathlib import Path

from . import parts, syntax
from .parts import Part, PartLine

_MAY_BE_THE_USERS = {"V_m", "V_free"}
_KNOWN_TO_THE_RUNTIME = {"slots", "prepared", "settle", "pooled", "partner_v", "spike_release"}
_CHANGES_VOLTAGE = re.compile(r" *V_m *[-+*/]?=[^=]")


def cell_part(path: Path, taken: set[str]) -> Part:
    """`taken` are the names of the receptors' variables."""
    neuron = parts.parse_users_file(parts.read(path), path)
    if neuron.heading.text.startswith("part"):
        return parts.with_uses(neuron, set(), {})
    for block in neuron.hooks.values():
        block.heading.refuse("NESTML has no such block")
    voltage, port = _voltage(neuron), _current_port(neuron)
    frame, current = parts.load("own_cell"), port.declared[0]
    neuron = _with_clashes_renamed(neuron, frame, taken, current)

    receptors = f"I_receptors - g_receptors * {voltage}"
    is_plain_number = re.match(r"\S+ *(real *)?<-", port.code)
    total = f"(I_stim + ({receptors}) / (1 pA))" if is_plain_number else f"(I_stim + {receptors})"
    inputs = neuron.renamed({current: "I_stim"}).lines("input")
    neuron = neuron.renamed({current: total}).with_lines("input", inputs)
    stepping = [title for title in neuron.blocks if title not in parts.DECLARING or title == "equations"]
    if "I_stim" not in parts.words_in(line for title in stepping for line in neuron.lines(title)):
        port.refuse("the neuron never uses this port, through which the receptors act")

    for title in stepping:
        neuron = neuron.with_lines(title, [new for line in neuron.lines(title) for new in _with_firing(line)])
    neuron = neuron.with_lines("own_update", neuron.lines("update")).without("update")
    if "<own_resets>" in (line.text for line in frame.lines("update")):
        neuron = neuron.with_lines("own_resets", _reset_tests(neuron))
    return parts.merged(replace(neuron, description=(), sources=()), [frame])


def _current_port(neuron: Part) -> PartLine:
    for line in neuron.lines("input"):
        if line.code and not syntax.PORT.fullmatch(line.code):
            line.refuse("this is not a port that pysyn knows")
    currents = [line for line in neuron.lines("input") if line.code.endswith("continuous")]
    if not currents:
        neuron.heading.refuse(
            "the receptors need a port for their current; add 'I_stim pA <- continuous' to input, and I_stim to the "
            "equation of V_m"
        )
    if len(currents) > 1:
        currents[1].refuse("a neuron can have only one continuous port, for the injected current")
    return currents[0]


def _voltage(neuron: Part) -> str:
    """V_m in mV. One that has no unit is taken to count mV."""
    for line in neuron.lines("state"):
        if "V_m" in line.declared and (declaration := syntax.declaration(line.code)):
            if declaration["type"] not in ("mV", "real") or declaration["size"] or line.declared != ["V_m"]:
                line.refuse("V_m must be declared on a line of its own, in mV or as a real")
            return "V_m" if declaration["type"] == "mV" else "V_m * (1 mV)"
    neuron.heading.refuse("a neuron needs the state V_m")


def _with_clashes_renamed(neuron: Part, frame: Part, taken: set[str], current: str) -> Part:
    """A parameter is not renamed, since the user sets it by its name."""
    clashing = {*taken, *frame.variables, *_KNOWN_TO_THE_RUNTIME} & set(neuron.variables) - _MAY_BE_THE_USERS - {
        current
    }
    for line in neuron.lines("parameters"):
        for name in clashing & set(line.declared):
            line.refuse(f"{'a receptor' if name in taken else 'pysyn'} needs the name {name}; rename one of them")
    return neuron.renamed({name: f"own_{name}" for name in clashing})


def _with_firing(line: PartLine) -> list[PartLine]:
    if not re.fullmatch(r" *emit_spike *\( *\)", line.code):
        return [line]
    return [line._replace(text=text).indented(syntax.indentation(line.text)) for text in ("V_change = 0 mV", "<fire>")]


def _reset_tests(neuron: Part) -> list[PartLine]:
    """The frame asks ahead whether an onCondition block is about to reset V_m."""
    tests = []
    for title, block in neuron.blocks.items():
        is_reset = any(_CHANGES_VOLTAGE.match(line.code) for line in block.lines)
        if title.startswith("onCondition") and is_reset and "random_" not in title:
            tests.append(block.heading._replace(text=f"is_reset = is_reset or {title.removeprefix('onCondition')}"))
    return tests
