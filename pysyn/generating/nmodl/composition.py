"""Joins parts into one whole mod file. templates/mechanism.mod.jinja says where each hook runs."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ...models import BuildError, Diffusion, Scheme
from ...models.errors import suggestion
from ...models.published_schemes import SCHEME_SOURCES, SCHEMES
from .parts import ROUTINES, STEP_HOOKS, Block, Declaration, blocks_of, names_in, read, rename, template
from .schemes import Table

_FRAME = Path(__file__).with_name("templates") / "mechanism.mod.jinja"
_RANGES = {
    "positive": ("{0} > 0", "greater than 0"),
    "non_negative": ("{0} >= 0", "at least 0"),
    "probability": ("{0} >= 0 && {0} <= 1", "between 0 and 1"),
    "switch": ("{0} == 0 || {0} == 1", "0 or 1"),
    "whole": ("{0} >= 0 && {0} == floor({0})", "a whole number, at least 0"),
    "count": ("{0} >= 1 && {0} == floor({0})", "a whole number, at least 1"),
}
_NEURONS_OWN = {"area", "diam", "celsius"}
_TEMPLATES_OWN = {
    "now", "amount", "released", "volts", "never", "known", "is_post", "is_modulator", "group", "is_running",
    "skips_event", "check", "check_connection", "update", "has_changed", "refit", "fit_step", "silence",
}  # fmt: skip


class Recipe(NamedTuple):
    """All that decides a mechanism's text, besides the parts' files."""

    name: str
    receptor: tuple[str | Path, ...]
    transmitter: tuple[str | Path, ...] = ()
    release: tuple[str | Path, ...] = ()
    plasticity: tuple[str | Path, ...] = ()
    reads: tuple[str, ...] = ()
    scheme: Scheme | None = None
    defaults: tuple[tuple[str, float], ...] = ()
    renames: tuple[tuple[str, str], ...] = ()
    """Of the receptor's names."""
    weight_unit: str = "uS"
    per_connection: bool = False
    """Whether each NetCon holds the parameters of the release model and the rule, and its own random stream."""
    has_generator: bool = True
    """Without NEURON 9's RANDOM, the parts that can draw random numbers still run as long as they draw none."""


class Composed(NamedTuple):
    text: str
    renames: dict[tuple[str, str], str]
    """By role and name, what was renamed because another part has that name too."""
    own_defaults: dict[str, float]
    """The parameters that each NetCon holds, in a slot with own_ before the name."""
    files: list[Path]


def compose(recipe: Recipe) -> Composed:
    roles, renames = _roles(recipe)
    whole = _Whole(recipe, roles)
    text = template(read(_FRAME)).render(m=whole, recipe=recipe)
    text += "".join(whole.routines_used_by(text))
    own = {each.name: float(each.value) for each in whole.mirrored if each.value}
    files = sorted({block.path for block in whole.blocks})
    prose, end, code = text.partition("ENDCOMMENT")
    return Composed(prose + end + "".join(_wrapped(line) + "\n" for line in code.splitlines()), renames, own, files)


def _roles(recipe: Recipe) -> tuple[dict[str, list[Block]], dict[tuple[str, str], str]]:
    """Each role's blocks. Where two have the same name, the later one here gets its role as a prefix."""
    scheme = recipe.scheme
    values = {
        "parts": (*recipe.transmitter, *recipe.receptor),
        "diffusion_terms": Diffusion._terms,
        "has_generator": recipe.has_generator,
        "scheme": scheme,
        "table": scheme and Table(scheme),
        "source": SCHEME_SOURCES[scheme.name] if scheme and SCHEMES.get(scheme.name) == scheme else None,
    }
    roles = {
        "release": blocks_of(recipe.release, values),
        "plasticity": blocks_of(recipe.plasticity, values),
        "receptor": blocks_of(("common/synapse", *recipe.transmitter, *recipe.receptor), values),
    }
    everything = [block for blocks in roles.values() for block in blocks]
    outside = _NEURONS_OWN | _ion_names(everything)
    taken = _TEMPLATES_OWN | {name for block in everything if block.is_common for name in block.declared}
    renames: dict[tuple[str, str], str] = {}
    for role, blocks in roles.items():
        fixed = dict(recipe.renames) if role == "receptor" else {"uS": recipe.weight_unit}
        own = [block.renamed(fixed) for block in blocks if not block.is_common]
        declared = {name for block in own for name in block.declared} - outside
        changes = {name: f"{role}_{name}" for name in declared & taken}
        taken |= declared
        roles[role] = [block if block.is_common else block.renamed(fixed).renamed(changes) for block in blocks]
        renames |= {(role, old): new for old, new in changes.items()}
    # CoreNEURON takes a LOCAL with the name of one of the instance's variables for that variable.
    held = ("PARAMETER", "ASSIGNED", "STATE", *ROUTINES)
    public = {name for blocks in roles.values() for block in blocks if block.kind in held for name in block.declared}
    for role, blocks in roles.items():
        roles[role] = [each.renamed({name: f"{name}_" for name in each.private_names & public}) for each in blocks]
    return roles, renames


def _ion_names(blocks: Iterable[Block]) -> set[str]:
    return names_in(line for block in blocks if block.kind == "NEURON" for line in block.code if "USEION" in line)


class _Whole:
    """All the blocks of a mechanism, as the template asks for them."""

    def __init__(self, recipe: Recipe, roles: dict[str, list[Block]]) -> None:
        self.recipe, self.roles = recipe, roles
        in_order = [*roles["plasticity"], *roles["release"], *roles["receptor"]]
        common = {(block.path, block.kind, block.head): block for block in in_order if block.is_common}
        self.blocks = [*common.values(), *(block for block in in_order if not block.is_common)]
        self.mirrored_files = self._mirrored_files() if recipe.per_connection else set()
        own = [each for kind in ("PARAMETER", "ASSIGNED") for each in self._declared(kind, mirrored=True)]
        self.mirrored = [each for each in own if not each.size]
        self.parameters = [each for each in self._declared("PARAMETER") if each not in self.mirrored]
        self.assigned = [each for each in self._declared("ASSIGNED") if each not in self.mirrored]
        self.states = self._declared("STATE")
        self.readings = [each for each in self.assigned if each.tag == "reading"]
        self.timers = [block for block in self.blocks if block.kind == "TIMER"]
        self.takes_spikes = self.has("ON_RELEASE")
        self.connection = self._declared("CONNECTION")
        self.slots = self._slots()

    def _mirrored_files(self) -> set[Path]:
        """What takes part in the instance's steps has to stay with the instance, and so has all that it uses."""
        stepped = [role == "receptor" or any(each.kind == "STATE" for each in own) for role, own in self.roles.items()]
        staying = [block for stays, own in zip(stepped, self.roles.values(), strict=True) if stays for block in own]
        staying += [block for block in self.blocks if block.kind in STEP_HOOKS]
        return {block.path for block in self.blocks} - {block.path for block in staying}

    def _select(self, kinds: Iterable[str], mirrored: bool | None = None) -> list[Block]:
        chosen = [block for kind in kinds for block in self.blocks if block.kind == kind]
        return [block for block in chosen if mirrored in (None, block.path in self.mirrored_files)]

    def _declared(self, kind: str, mirrored: bool | None = None) -> list[Declaration]:
        """A part may declare a parameter of one that it uses again, with another default or range."""
        blocks = sorted(self._select([kind], mirrored), key=lambda block: block.is_common)
        found = {each.name: each for block in blocks for each in block.declarations}
        decided: dict[str, Declaration] = {}
        for block in sorted(blocks, key=lambda block: block.depth):
            decided = {each.name: each for each in block.declarations} | decided
        found |= decided
        defaults = dict(self.recipe.defaults) if kind == "PARAMETER" else {}
        return [
            each._replace(value=f"{defaults[name]:g}") if name in defaults else each for name, each in found.items()
        ]

    def _slots(self) -> list[Declaration]:
        """Those that a release has offered keep their places, so anything new goes at the end."""
        recipe = self.recipe

        def of(role: str) -> list[Declaration]:
            return [each for block in self.roles[role] if block.kind == "CONNECTION" for each in block.declarations]

        def flags(**wanted: object) -> list[Declaration]:
            return [Declaration(name) for name, is_wanted in wanted.items() if is_wanted]

        slots = [
            Declaration("weight", unit=f"({recipe.weight_unit})") if self.takes_spikes else Declaration("unused"),
            *flags(is_post="post_spikes" in recipe.reads),
            *of("plasticity"),
            *flags(released=recipe.release),
            *of("release"),
            *of("receptor"),
            *flags(is_modulator="modulator" in recipe.reads, group=self.mirrored and "post_spikes" in recipe.reads),
            *(Declaration(f"own_{each.name}", unit=each.unit, alias=each.name) for each in self.mirrored),
        ]
        return slots + flags(is_running=slots[1:], skips_event=slots[1:])

    def has(self, *kinds: str) -> bool:
        return bool(self._select(kinds))

    def declares(self, name: str) -> bool:
        return any(name in block.declared for block in self.blocks)

    def mentions(self, kind: str, name: str) -> bool:
        return name in names_in(line for block in self._select([kind]) for line in block.lines)

    @property
    def part_names(self) -> list[str]:
        recipe = self.recipe
        return [
            Path(part).name for part in (*recipe.receptor, *recipe.transmitter, *recipe.release, *recipe.plasticity)
        ]

    @property
    def comments(self) -> list[str]:
        """What is particular to the mechanism comes first: the rule, the release, the receptor, and then the rest."""
        transmitter = {"pulse_settings", "transmitter", *self.recipe.transmitter}
        blocks = sorted(self._select(["COMMENT"]), key=lambda each: (each.is_common, each.path.stem in transmitter))
        return list(dict.fromkeys("\n".join(block.lines) for block in blocks))

    @property
    def neuron_lines(self) -> list[str]:
        """An ion may be named only once, so of two USEION lines the one that includes the other stays."""
        lines = list(dict.fromkeys(line for block in self._select(["NEURON"]) for line in block.code))
        return [line for line in lines if not any(names_in([line]) < names_in([other]) for other in lines)]

    @property
    def ranges(self) -> list[str]:
        hidden = _NEURONS_OWN | names_in(self.neuron_lines) | (set() if self.declares("i_other") else {"i"})
        return [each.name for each in (*self.parameters, *self.assigned) if each.name not in hidden]

    @property
    def watched(self) -> list[str]:
        """The parameters that something is derived from."""
        roles = [own for own in self.roles.values() if any(block.kind in ("PREPARE", "PER_DT") for block in own)]
        names = {name for own in roles for block in own if not block.is_common for name in block.declared}
        return [each.name for each in self.parameters if each.name in names and not each.size]

    @property
    def immediate(self) -> str:
        """The parameters that each step looks at, mixed into a sum: one comparison is cheaper than several.

        It still costs a tenth of a step, so only a receptor that stands alone does it.
        """
        is_alone = not (self.recipe.release or self.recipe.plasticity)
        blocks = [block for block in self._select(["IMMEDIATE"]) if is_alone and block.depth == 0]
        names = names_in(line for block in blocks for line in block.lines)
        chosen = [each for each in self.parameters if each.name in names]
        units = {"(ms)": "", "": "(ms)"}
        return "".join(
            f" + {(k + 2) ** 0.3 / 1000:.10f}{units.get(each.unit, f'(ms/{each.unit[1:]}')}*{each.name}"
            for k, each in enumerate(chosen)
        )

    def columns(self, declarations: Iterable[Declaration], kind: str = "") -> str:
        rows = []
        for each in declarations:
            value = f"= {each.value}" if kind == "PARAMETER" and each.value else ""
            tolerance = f"<{each.tag}>" if kind == "STATE" and each.tag else ""
            rows.append((" ".join(filter(None, (each.name + each.size, value, each.unit, tolerance))), each.meaning))
        width = max((len(code) for code, meaning in rows if meaning), default=0)
        return "\n".join(f"{code:{width}}  : {meaning}" if meaning else code for code, meaning in rows)

    def locals(self, *kinds: str, also: Iterable[str] = ()) -> str:
        names = dict.fromkeys([*also, *(name for block in self._select(kinds) for name in block.locals)])
        return f"LOCAL {', '.join(names)}" if names else ""

    def hook(self, kind: str, mirrored: bool | None = None, notes: bool = True) -> str:
        return "\n".join(self.body(block, notes) for block in self._select([kind], mirrored))

    def body(self, block: Block, notes: bool = True) -> str:
        """A hook's statements, to be pasted into a block that has declared their LOCALs."""
        lines = [*block.note, *(line for line in block.lines if not line.startswith("LOCAL "))]
        return "\n".join(self._statement(line) for line in lines if notes or not line.lstrip().startswith(":"))

    def _statement(self, line: str) -> str:
        if match := re.fullmatch(r"( *)REQUIRE (.*?) *: *(.*)", line):
            return match[1] + self.require(match[2], match[3].replace("%", "%%").replace('"', "'"))
        return line

    def require(self, condition: str, message: str, *shown: str) -> str:
        arguments = "".join(f", {name}" for name in shown)
        return f'if (!({condition})) {{ refused = 1 printf("{self.recipe.name}: {message}\\n"{arguments}) }}'

    def checks(self, mirrored: bool) -> str:
        lines = []
        for each in self.mirrored if mirrored else self.parameters:
            if each.tag and each.value:
                if each.tag not in _RANGES:
                    raise BuildError(f"{each.name} has the unknown range <{each.tag}>; {suggestion(each.tag, _RANGES)}")
                condition, words = _RANGES[each.tag]
                lines.append(
                    self.require(condition.format(each.name), f"{each.name} must be {words}, not %g", each.name)
                )
        return "\n".join([*lines, self.hook("CHECK", mirrored)])

    def of_each(self, code: str) -> str:
        """The code as it runs inside FOR_NETCONS, on that loop's slots."""
        names = {each.name: f"its_{each.name}" for each in self.slots}
        return "\n".join(rename(line, names) for line in code.splitlines())

    def routines_used_by(self, text: str) -> Iterator[str]:
        routines = {block.name: block for block in self.blocks if block.kind in ROUTINES}
        used = [name for name in routines if name in names_in(text.partition("ENDCOMMENT")[2].splitlines())]
        for name in used:
            used += sorted(names_in(routines[name].lines) & routines.keys() - set(used))
        for block in sorted((each for each in routines.values() if each.name in used), key=lambda each: each.is_common):
            body = [f"    {self._statement(line)}" for line in block.lines]
            yield "\n".join(["", *block.note, f"{block.kind} {block.head} {{", *body, "}\n"])


def _wrapped(line: str) -> str:
    """NEURON's translator refuses very long lines. A comment or a string cannot be broken, and is never that long."""
    indent = " " * (len(line) - len(line.lstrip()))
    if len(line) > 120 and " { refused = 1 " in line:
        condition, _, report = line.removesuffix(" }").partition(" { refused = 1 ")
        return f"{condition} {{\n{indent}    refused = 1\n{indent}    {report}\n{indent}}}"
    if len(line) <= 120 or ":" in line or '"' in line:
        return line.rstrip()
    joined = re.sub(r"(?<=\w) \(", "\0(", line)  # A unit stays beside its name.
    lines = textwrap.fill(
        joined, 120, subsequent_indent=indent + "    ", break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")
