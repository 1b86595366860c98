"""Joins parts into a mod file and its includes. The templates say where each hook runs, and this says in which file.

A mod file shows the model first. Below a marked line it includes the bookkeeping that it shares with other mechanisms,
and then has its own, which is called its solver. A long solver is an include too.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from . import includes
from .code import names_in, tidied
from .header import header
from .mechanism import Mechanism, refusal, renamed, statement
from .parts import EVENT_HOOKS, MODEL, ROUTINES, SOLVER, STEP_HOOKS, Block, Declaration, read, template
from .recipe import Recipe
from .roles import NEURON_NAMES, Roles, read_roles

MARKED_LINE = ": ======== The model ends here. What follows is bookkeeping. ========"
_FRAME = "ps_frame.inc"
_WAVEFORM = "ps_waveform.inc"
"""The one include that holds a whole receptor, with its parameters and its steps."""
_LONGEST_SOLVER_IN_PLACE = 90
_UNITS = "UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }"
_TEMPLATES = Path(__file__).with_name("templates")


class Composed(NamedTuple):
    text: str
    """The whole mechanism, which stands alone."""
    renames: dict[tuple[str, str], str]
    """By role and name, what was renamed because another part has that name too."""
    own_defaults: dict[str, float]
    """The parameters that each NetCon holds, in a slot with own_ before the name."""
    files: list[Path]
    """The parts that it was made from."""
    texts: dict[str, str]
    """The same mechanism as a mod file and its includes, by file name."""


def compose(recipe: Recipe) -> Composed:
    roles, renames = read_roles(recipe)
    mechanism = Mechanism(recipe, _with_homes(roles))
    texts = _Layout(mechanism).texts()
    whole = includes.filled_in(texts[f"{recipe.name}.mod"], texts.__getitem__)
    own_defaults = {variable.name: float(variable.value) for variable in mechanism.mirrored if variable.value}
    return Composed(whole, renames, own_defaults, sorted({block.path for block in mechanism.blocks}), texts)


def with_parameters_first(text: str) -> str:
    """For a file that stands alone: moves the parameters of its included receptor up, below those of the model."""
    model, marked_line, bookkeeping = text.partition(MARKED_LINE)
    block = re.compile(r"^PARAMETER \{\n.*?^\}\n\n", re.MULTILINE | re.DOTALL)
    first, moved = block.search(model), "".join(block.findall(bookkeeping))
    if not (first and moved):
        return text
    model = f"{model[: first.end()]}: The receptor's parameters.\n{moved}{model[first.end() :]}"
    return model + marked_line + block.sub("", bookkeeping)


def _with_homes(roles: Roles) -> Roles:
    """The waveform's include serves only where no other part joins in the steps. It then has g, i and step_mean too."""
    is_whole = {block.home for block in roles.blocks if block.kind in (*STEP_HOOKS, "STATE")} == {_WAVEFORM}

    def rehoused(block: Block) -> Block:
        if is_whole and block.is_common and block.path.stem == "synapse":
            return replace(block, home=_WAVEFORM)
        if not is_whole and block.home == _WAVEFORM:
            return replace(block, home=SOLVER)
        return block

    return Roles(*([rehoused(block) for block in role] for role in roles))


class _Layout:
    """Sorts the code and the declarations of a mechanism into their homes."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        self.has_waveform = any(block.home == _WAVEFORM for block in mechanism.blocks)
        self.receptor_home = _WAVEFORM if self.has_waveform else MODEL
        self.upkeep_home = _WAVEFORM if self.has_waveform else SOLVER
        self.code: dict[str, list[str]] = defaultdict(list)
        self._place_template_blocks()
        self._place_routines()
        self.names = {home: names_in(pieces) for home, pieces in self.code.items()}

    def _shown_if_any(self, *kinds: str) -> str:
        """The home of a block that pastes these hooks together."""
        return MODEL if any(block.home == MODEL for block in self.mechanism.select(*kinds)) else self.upkeep_home

    def _place_template_blocks(self) -> None:
        steps, events, upkeep = (self._macros(name) for name in ("steps", "events", "upkeep"))
        equations_home = self._shown_if_any("EQUATIONS")
        for home, code in (
            (self.receptor_home, steps.breakpoint()),
            (equations_home, steps.derivative()),
            (MODEL if self.has_waveform else self._shown_if_any(*EVENT_HOOKS), events.net_receive()),
            (self._shown_if_any("PREPARE") if equations_home == MODEL else self.upkeep_home, upkeep.derive_rates()),
            (self.upkeep_home, upkeep.of_receptor()),
            (SOLVER, upkeep.of_instance()),
            (_FRAME, events.initial()),
        ):
            self.code[home].append(str(code))

    def _macros(self, name: str) -> Any:
        mechanism, apart = self.mechanism, _WAVEFORM if self.has_waveform else None
        values = {"m": mechanism, "recipe": mechanism.recipe, "apart": apart, "refusal": refusal, "renamed": renamed}
        return template(read(_TEMPLATES / f"{name}.mod.jinja")).make_module(values)

    def _place_routines(self) -> None:
        """A shared include has all of its routines, and the mechanism's own files only those that it calls."""
        routines = {block.name: block for block in self.mechanism.blocks if block.kind in ROUTINES}
        called = names_in(code for pieces in self.code.values() for code in pieces)
        if not self.mechanism.has_groups:  # With parameters in the NetCons, it could not know which to use.
            called |= includes.CALLED_FROM_OUTSIDE
        queue = list(called & routines.keys())
        for name in queue:
            queue += names_in(routines[name].lines) & routines.keys() - set(queue)
        for name, block in routines.items():
            if name in queue or block.home not in (MODEL, SOLVER):
                lines = [*block.note, f"{block.kind} {block.head} {{", *map(statement, block.lines), "}"]
                self.code[block.home].append("\n".join(lines))

    def _home_of(self, variable: Declaration) -> str:
        if variable.tag == "reading":
            return self.receptor_home
        home = self.upkeep_home if variable in self.mechanism.bookkeeping else variable.home
        # NMODL must know an array before its first use, and the model comes first.
        if variable.size and any(variable.name in names for other, names in self.names.items() if other != home):
            return MODEL
        return home

    def _declarations(self, home: str) -> list[str]:
        mechanism = self.mechanism

        def shown_here(variables: list[Declaration]) -> list[Declaration]:
            return [entry for entry in variables if home == (_WAVEFORM if entry.home == _WAVEFORM else MODEL)]

        parameters, states = shown_here(mechanism.parameters), shown_here(mechanism.states)
        variables = [*mechanism.assigned, *mechanism.bookkeeping, *mechanism.mirrored]
        assigned = [variable for variable in variables if self._home_of(variable) == home]
        return [
            _block("NEURON", self._neuron_lines(home, [*parameters, *assigned])),
            _UNITS if home == MODEL else "",
            _block("PARAMETER", _columns(parameters, "PARAMETER")),
            _block("STATE", _columns(states, "STATE")),
            _block("ASSIGNED", _columns(assigned, "ASSIGNED")),
        ]

    def _neuron_lines(self, home: str, variables: list[Declaration]) -> list[str]:
        mechanism = self.mechanism
        written = {line: block.home for block in mechanism.select("NEURON") for line in block.code}
        # An ion may be named only once, so of two USEION lines the one that includes the other stays.
        kept = [line for line in written if not any(names_in([line]) < names_in([other]) for other in written)]
        lines = [f"POINT_PROCESS {mechanism.recipe.name}", "THREADSAFE"] if home == MODEL else []
        lines += [line for line in kept if written[line] == home]
        unlisted = {"v", "dt", *NEURON_NAMES, *names_in(kept), *(variable.name for variable in mechanism.mirrored)}
        if not mechanism.declares("i_other"):
            unlisted.add("i")
            if home == self.receptor_home:
                lines.append("NONSPECIFIC_CURRENT i")
        names = [variable.name for variable in variables if variable.name not in unlisted]
        names += [variable.name for variable in variables if variable in mechanism.mirrored]
        return lines + [f"RANGE {row.strip(', ')}" for row in re.findall(r".{1,108}(?:, |$)", ", ".join(names))]

    def _body(self, home: str) -> str:
        return tidied("\n\n".join([*self._declarations(home), *self.code[home]])).replace("UNITSON\n\nUNITSOFF\n", "\n")

    def texts(self) -> dict[str, str]:
        mechanism, name = self.mechanism, self.mechanism.recipe.name
        shared = sorted({_FRAME, *(block.home for block in mechanism.blocks)} - {MODEL, SOLVER})
        texts = {home: self._include(self._purpose(home), self._body(home)) for home in shared}
        solver = self._body(SOLVER)
        if solver.count("\n") > _LONGEST_SOLVER_IN_PLACE:
            file_name = re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower() + "_solver.inc"
            texts[file_name] = self._include(f"The numerical methods and the bookkeeping of {name}.", solver)
            solver = ""
        include_lines = "\n".join(self._include_line(file_name, text) for file_name, text in texts.items())
        pieces = [header(mechanism), self._body(MODEL), MARKED_LINE, include_lines, solver]
        return {f"{name}.mod": "\n\n".join(filter(None, pieces)) + "\n", **texts}

    def _include_line(self, file_name: str, text: str) -> str:
        """It says what a reader of the model will look for in that file."""
        defined = re.findall(r"^(?:FUNCTION|PROCEDURE|DERIVATIVE) (\w+)", text, re.MULTILINE)
        names = [name for name in defined if name in self.names[MODEL]]
        if "\nNET_RECEIVE(" in text:
            names.append("NET_RECEIVE")
        line = f'INCLUDE "{file_name}"'
        return f"{line:26}  : has {', '.join(names)}" if names else line

    def _purpose(self, home: str) -> str:
        """The comment that begins with the include's name."""
        comments = [block for block in self.mechanism.select("COMMENT") if block.lines[0].startswith(f"{home}:")]
        return "\n".join(comments[0].lines) if comments else home

    @staticmethod
    def _include(purpose: str, body: str) -> str:
        return f"COMMENT\n{purpose}\n\n{includes.GENERATED}\nENDCOMMENT\n\n{body}\n"


def _block(kind: str, lines: list[str]) -> str:
    return "\n".join([f"{kind} {{", *lines, "}"]) if lines else ""


def _columns(declarations: Iterable[Declaration], kind: str) -> list[str]:
    rows = []
    for declaration in declarations:
        words = [declaration.name + declaration.size]
        if kind == "PARAMETER" and declaration.value:
            words.append(f"= {declaration.value}")
        words.append(declaration.unit)
        if kind == "STATE" and declaration.tag:
            words.append(f"<{declaration.tag}>")
        rows.append((" ".join(filter(None, words)), declaration.meaning))
    width = max((len(code) for code, meaning in rows if meaning), default=0)
    return [f"{code:{width}}  : {meaning}" if meaning else code for code, meaning in rows]
