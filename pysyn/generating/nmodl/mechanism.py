"""All the parts of one mechanism, as the templates ask for them."""

import functools
import re
from collections.abc import Iterable
from pathlib import Path

from ...models import BuildError
from ...models.errors import suggestion
from .code import names_in, rename
from .parts import SOLVER, STEP_HOOKS, Block, Declaration
from .recipe import Recipe
from .roles import Roles, has_ticks

_RANGES = {
    "positive": ("{0} > 0", "greater than 0"),
    "non_negative": ("{0} >= 0", "at least 0"),
    "probability": ("{0} >= 0 && {0} <= 1", "between 0 and 1"),
    "switch": ("{0} == 0 || {0} == 1", "0 or 1"),
    "whole": ("{0} >= 0 && {0} == floor({0})", "a whole number, at least 0"),
    "count": ("{0} >= 1 && {0} == floor({0})", "a whole number, at least 1"),
}


class Mechanism:
    """A part is *mirrored* if each NetCon holds its variables, which are copied in and out at each event."""

    def __init__(self, recipe: Recipe, roles: Roles) -> None:
        self.recipe, self.roles = recipe, roles
        common = {(block.path, block.kind, block.head): block for block in roles.blocks if block.is_common}
        self.blocks = [*common.values(), *(block for block in roles.blocks if not block.is_common)]
        self._mirrored_files = self._find_mirrored_files() if recipe.per_connection else set()
        mirrored = [*self._declared("PARAMETER", mirrored=True), *self._declared("ASSIGNED", mirrored=True)]
        self.mirrored = [variable for variable in mirrored if not variable.size]
        self.parameters = [variable for variable in self._declared("PARAMETER") if variable not in self.mirrored]
        self.assigned = [variable for variable in self._declared("ASSIGNED") if variable not in self.mirrored]
        self.states = self._declared("STATE")
        self.readings = [variable for variable in self.assigned if variable.tag == "reading"]
        self.timers = self.select("TIMER")
        self.takes_spikes = self.has("ON_RELEASE")
        self.has_ticks = has_ticks(self.blocks)
        self.has_groups = bool(self.mirrored) and recipe.hears_post
        self.connection = self._declared("CONNECTION")
        self.slots = self._slots()
        self.starts_connections = len(self.slots) > 1 or self.has("START")

    def _find_mirrored_files(self) -> set[Path]:
        """What takes part in the instance's steps or ticks has to stay with the instance, with all that it uses."""
        staying = [*self.roles.frame, *self.roles.receptor]
        for role in (self.roles.plasticity, self.roles.release):
            if any(block.kind == "STATE" for block in role):
                staying += role
        staying += [block for block in self.blocks if block.kind in STEP_HOOKS or has_ticks([block])]
        return {block.path for block in self.blocks} - {block.path for block in staying}

    def select(self, *kinds: str, mirrored: bool | None = None) -> list[Block]:
        blocks = [block for kind in kinds for block in self.blocks if block.kind == kind]
        return [block for block in blocks if mirrored in (None, block.path in self._mirrored_files)]

    def _declared(self, kind: str, mirrored: bool | None = None) -> list[Declaration]:
        """A part may declare a parameter of one that it uses again, with another default or range."""
        blocks = self.select(kind, mirrored=mirrored)
        winners: dict[str, Declaration] = {}
        for block in sorted(blocks, key=lambda block: block.depth):
            for declaration in block.declarations:
                winners.setdefault(declaration.name, declaration)
        if kind == "PARAMETER":
            for name, value in self.recipe.defaults:
                if name in winners:
                    winners[name] = winners[name]._replace(value=f"{value:g}")
        # What is particular to the mechanism comes first.
        in_order = sorted(blocks, key=lambda block: (block.is_common, self._is_of_transmitter(block)))
        return [winners[name] for name in dict.fromkeys(name for block in in_order for name in block.declared)]

    @staticmethod
    def _is_of_transmitter(block: Block) -> bool:
        return block.home == "ps_transmitter.inc" or "t_amplitude" in block.declared

    def _slots(self) -> list[Declaration]:
        """Those that a release of pysyn has offered keep their places, so anything new goes at the end."""
        recipe = self.recipe

        def states_of(role: list[Block]) -> list[Declaration]:
            return [state for block in role if block.kind == "CONNECTION" for state in block.declarations]

        slots = [Declaration("weight", unit=f"({recipe.weight_unit})") if self.takes_spikes else Declaration("unused")]
        if recipe.hears_post:
            slots.append(Declaration("is_post"))
        slots += states_of(self.roles.plasticity)
        if recipe.release:
            slots.append(Declaration("released"))
        slots += states_of(self.roles.release) + states_of(self.roles.receptor)
        if recipe.hears_modulator:
            slots.append(Declaration("is_modulator"))
        if self.has_groups:
            slots.append(Declaration("group"))
        slots += [Declaration(f"own_{name}", unit=unit, alias=name) for name, _, unit, *_ in self.mirrored]
        if len(slots) > 1:
            slots += [Declaration("is_running"), Declaration("skips_event")]
        if self.has_groups:
            slots += [Declaration("posts_to_hear"), Declaration("modulators_to_hear")][: 1 + recipe.hears_modulator]
        return slots

    def has(self, *kinds: str) -> bool:
        return bool(self.select(*kinds))

    def declares(self, name: str) -> bool:
        return any(name in block.declared for block in self.blocks)

    def mentions(self, kind: str, name: str) -> bool:
        return name in names_in(line for block in self.select(kind) for line in block.lines)

    def assigns(self, kind: str, name: str) -> bool:
        return any(re.search(rf"\b{name} *=[^=]", line) for block in self.select(kind) for line in block.code)

    @functools.cached_property
    def watched(self) -> list[str]:
        """The receptor's parameters, and any others that something is derived from."""
        roles = [role for role in self.roles if any(block.kind in ("PREPARE", "PER_DT") for block in role)]
        blocks = [block for role in (*roles, self.roles.receptor) for block in role if not block.is_common]
        names = {"step_mean", *(name for block in blocks for name in block.declared)}
        return [parameter.name for parameter in self.parameters if parameter.name in names and not parameter.size]

    @functools.cached_property
    def immediate(self) -> list[Declaration]:
        """The parameters that each step looks at. That takes time, so only a receptor that stands alone does it."""
        if self.recipe.release or self.recipe.plasticity:
            return []
        names = names_in(line for block in self.select("IMMEDIATE") if block.depth == 0 for line in block.lines)
        return [parameter for parameter in self.parameters if parameter.name in names]

    @functools.cached_property
    def bookkeeping(self) -> list[Declaration]:
        """The ASSIGNED variables that the templates need, beside those of the parts."""
        names = [Declaration(f"{name}_start", unit=unit) for name, _, unit, *_ in self.readings]
        names[0] = names[0]._replace(meaning="under step_mean, the value at the step's start")
        names += [Declaration(f"known_{name}", unit=unit) for name, _, unit, *_ in self.immediate]
        count = len(self.watched) - len(self.immediate)
        names.append(Declaration("known", f"[{count}]", meaning="the parameters, as they were last seen"))
        if self.starts_connections and len(self.slots) == 1:
            names += [Declaration("is_running"), Declaration("skips_event")]
        return [declaration._replace(home=SOLVER) for declaration in names]

    def locals(self, *kinds: str, also: Iterable[str] = (), mirrored: bool | None = None) -> str:
        blocks = self.select(*kinds, mirrored=mirrored)
        names = dict.fromkeys([*also, *(name for block in blocks for name in block.locals)])
        return f"LOCAL {', '.join(names)}" if names else ""

    def hook(self, kind: str, mirrored: bool | None = None, notes: bool = True) -> str:
        return self.paste(self.select(kind, mirrored=mirrored), notes)

    def hook_of(self, role: str, kind: str) -> str:
        return self.paste([block for block in getattr(self.roles, role) if block.kind == kind])

    def paste(self, blocks: Iterable[Block], notes: bool = True) -> str:
        """The statements of hooks, for a block that has declared their LOCALs. A comment is given only once."""
        lines: list[str] = []
        for block in blocks:
            for line in map(str.strip, (*block.note, *block.lines)):
                is_left_out = line.startswith(":") and (not notes or line in lines)
                if not (is_left_out or line.startswith("LOCAL ")):
                    lines.append(statement(line))
        return "\n".join(lines)

    def checks(self, parameters: Iterable[Declaration], blocks: Iterable[Block]) -> str:
        """The body of a procedure that tests the ranges of these parameters, and runs these CHECK hooks."""
        blocks = list(blocks)
        names = dict.fromkeys(name for block in blocks for name in block.locals)
        lines = [f"LOCAL {', '.join(names)}"] if names else []
        for name, tag, place in ((p.name, p.tag, p.place) for p in parameters if p.tag and p.value):
            if tag not in _RANGES:
                raise BuildError(f"{place}: {name} has the unknown range <{tag}>; {suggestion(tag, _RANGES)}")
            condition, words = _RANGES[tag]
            lines.append(refusal(condition.format(name), f"{name} must be {words}, not %g", name))
        return "\n".join([*lines, self.paste(blocks)])

    def for_other_netcon(self, code: str) -> str:
        """The code as it runs inside FOR_NETCONS, on that loop's slots."""
        return renamed(code, **{slot.name: f"its_{slot.name}" for slot in self.slots})


def renamed(code: str, /, **names: str) -> str:
    return "\n".join(rename(line, names) for line in code.splitlines())


def statement(line: str) -> str:
    """A line of a part, as NMODL."""
    if match := re.fullmatch(r" *REQUIRE (.*?) *: *(.*)", line):
        return refusal(match[1], match[2].replace("%", "%%").replace('"', "'").replace("\\", "/"))
    return line


def refusal(condition: str, message: str, *shown: str) -> str:
    arguments = "".join(f", {name}" for name in shown)
    return f'if (!({condition})) {{ refuse() printf("{message}\\n"{arguments}) }}'
