"""Reads the files in mod/parts/: NMODL's own blocks, and the hooks that a composed mechanism runs."""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from ...building.toolchain import MAX_SOURCE_BYTES, part_file
from ...models import BuildError
from ...models.errors import suggestion
from ...models.files import read_limited

DECLARATIONS = ("PARAMETER", "ASSIGNED", "STATE", "CONNECTION")
ROUTINES = ("FUNCTION", "PROCEDURE")
STEP_HOOKS = ("PREPARE", "PER_DT", "NOW", "MEAN", "CURRENT", "STEP", "EQUATIONS")
EVENT_HOOKS = (
    "START", "DRIFT", "ON_PRE", "ON_POST", "AFTER_POST", "ON_MODULATOR", "TIMER", "ON_RELEASE", "AFTER_EVENT",
    "BEFORE_CHANGE", "ON_TICK",
)  # fmt: skip
HOOKS = ("CHECK", "INITIAL", "SILENCE", *STEP_HOOKS, *EVENT_HOOKS)
_KINDS = ("NEURON", "IMMEDIATE", *DECLARATIONS, *ROUTINES, *HOOKS)

_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_BLOCK = re.compile(
    r"COMMENT\n(?P<prose>.*?)\nENDCOMMENT\n"
    r"|USES (?P<used>[\w/]+)(?: AS (?P<suffix>\w+))?\n"
    r"|(?P<note>(?::[^\n]*\n)*)(?P<kind>\w+) *(?P<head>[^\n{]*?) *\{(?: *(?P<line>[^\n]*)\}\n|\n(?P<body>.*?)^\}\n)"
    r"|(?::[^\n]*)?\n",
    re.DOTALL | re.MULTILINE,
)
_DECLARATION = re.compile(
    r"(?P<name>[A-Za-z]\w*)(?P<size>\[\d+\])? *(?P<early>\(\S+\))? *(?:= *(?P<value>.+?))??(?: +(?P<late>\(\S+\)))?"
    r"(?: +<(?P<tag>\S+)>)?(?: +AS (?P<alias>\S+))?"
)


class Declaration(NamedTuple):
    """One line of a PARAMETER, ASSIGNED, STATE or CONNECTION block."""

    name: str
    size: str = ""
    unit: str = ""
    value: str = ""
    tag: str = ""
    """A parameter's range, a state's tolerance, or "reading" for what `step_mean` turns into a mean."""
    alias: str = ""
    """The variable of the instance that holds a NetCon's slot while its connection is worked on."""
    meaning: str = ""


@dataclass(frozen=True)
class Block:
    kind: str
    head: str
    """What stands between the kind and the brace: a routine's signature, or a timer's name."""
    lines: tuple[str, ...]
    note: tuple[str, ...] = ()
    path: Path = Path()
    depth: int = 0
    """How many USES lead to it."""

    @property
    def is_common(self) -> bool:
        """Whether all the parts of a mechanism share it, under the names that it has."""
        return self.path.parent.parts[-2:] == ("parts", "common")

    @property
    def name(self) -> str:
        return self.head.partition("(")[0].strip()

    @property
    def code(self) -> list[str]:
        return [code for line in self.lines if (code := line.partition(":")[0].strip())]

    @property
    def locals(self) -> list[str]:
        return [name.strip() for line in self.code if line.startswith("LOCAL ") for name in line[6:].split(",")]

    @property
    def declarations(self) -> list[Declaration]:
        found = []
        for code, _, meaning in (line.partition(":") for line in self.lines):
            if match := _DECLARATION.fullmatch(code.strip()):
                own = match.groupdict("")
                unit = own.pop("early") + own.pop("late")
                found.append(Declaration(**own, unit=unit, meaning=meaning.strip()))
            elif code.strip():
                raise BuildError(f"{self.path}: cannot read {code.strip()!r} in {self.kind}")
        return found

    @property
    def declared(self) -> list[str]:
        """The names that it gives to the other blocks. A hook's LOCAL is one, since hooks are pasted together."""
        if self.kind in DECLARATIONS:
            return [each.name for each in self.declarations]
        own = [self.name] if self.head else []
        return own + ([name.partition("[")[0] for name in self.locals] if self.kind in HOOKS else [])

    @property
    def private_names(self) -> set[str]:
        """A routine's arguments and LOCALs, and the counters of loops."""
        counters = {line.split()[1] for line in self.code if line.startswith("FROM ")}
        if self.kind not in ROUTINES:
            return counters
        return counters | {*re.findall(r"(?:^\w+\(|, *)(\w+)", self.head), *names_in(self.locals)}

    def renamed(self, names: Mapping[str, str]) -> "Block":
        if self.kind == "COMMENT" or not names:
            return self
        return replace(self, head=rename(self.head, names), lines=tuple(rename(line, names) for line in self.lines))


def names_in(lines: Iterable[str]) -> set[str]:
    return {name for line in lines for name in _NAME.findall(line.partition(":")[0])}


def rename(line: str, names: Mapping[str, str]) -> str:
    """Changes whole names in the code, and leaves a comment as it is."""
    code, colon, comment = line.partition(":")
    return _NAME.sub(lambda name: names.get(name[0], name[0]), code) + colon + comment


def read(path: Path) -> str:
    text = read_limited(path, MAX_SOURCE_BYTES).decode(errors="replace").lstrip("\ufeff")
    return "".join(line.rstrip() + "\n" for line in text.rstrip().splitlines())


def blocks_of(parts: Iterable[str | Path], values: Mapping[str, Any]) -> list[Block]:
    """The blocks of these parts in order, with those of each part that they use in the place where it is first named.

    A part that depends on a table, such as a kinetic scheme, is a Jinja template of `values`.
    """
    seen: set[Path] = set()
    return [block for part in parts for block in _expanded(part, values, seen, 0)]


def _expanded(part: str | Path, values: Mapping[str, Any], seen: set[Path], depth: int) -> Iterator[Block]:
    path = part_file(part, "neuron")
    if path in seen:
        return
    seen.add(path)
    text, start = read(path), 0
    if "{%" in text:
        text = template(text).render(values)
    while start < len(text):
        match = _BLOCK.match(text, start)
        if match is None or match["kind"] not in (None, *_KINDS):
            hint = suggestion(match["kind"], _KINDS) if match else "a block opens, and closes, at the start of a line"
            raise BuildError(f"{path}: cannot read line {text.count(chr(10), 0, start) + 1}; {hint}")
        start = match.end()
        if match["prose"]:
            yield Block("COMMENT", "", tuple(match["prose"].splitlines()), path=path)
        elif match["suffix"]:
            copy = list(_expanded(match["used"], values, set(), depth + 1))
            names = {name: f"{name}_{match['suffix']}" for each in copy if not each.is_common for name in each.declared}
            yield from (each if each.is_common else each.renamed(names) for each in copy)
        elif match["used"]:
            yield from _expanded(match["used"], values, seen, depth + 1)
        elif match["kind"]:
            lines = [line.removeprefix("    ") for line in (match["body"] or match["line"] or "").splitlines()]
            yield Block(match["kind"], match["head"], tuple(lines), tuple(match["note"].splitlines()), path, depth)


@functools.lru_cache(maxsize=32)
def template(text: str) -> Any:
    import jinja2

    return jinja2.Template(
        text, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
