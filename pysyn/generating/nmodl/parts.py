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
from .code import names_in, rename
from .released import current_part

DECLARATIONS = ("PARAMETER", "ASSIGNED", "STATE", "CONNECTION")
ROUTINES = ("FUNCTION", "PROCEDURE")
STEP_HOOKS = ("PREPARE", "PER_DT", "NOW", "MEAN", "CURRENT", "STEP", "EQUATIONS")
EVENT_HOOKS = (
    "START", "ON_ARRIVAL", "DRIFT", "ON_PRE", "BEFORE_RELEASE", "ON_POST", "AFTER_POST", "ON_MODULATOR", "TIMER",
    "ON_RELEASE", "AFTER_EVENT", "BEFORE_CHANGE", "ON_TICK",
)  # fmt: skip
HOOKS = ("CHECK", "INITIAL", "SILENCE", *STEP_HOOKS, *EVENT_HOOKS)
_KINDS = ("NEURON", "IMMEDIATE", *DECLARATIONS, *ROUTINES, *HOOKS)

MODEL = ""
"""The home of what a reader of the mechanism sees first."""
SOLVER = "solver"
"""The home of the bookkeeping that one mechanism has to itself. Any other home is the name of a shared include."""

_BLOCK = re.compile(
    r"COMMENT\n(?P<prose>.*?)\nENDCOMMENT\n"
    r"|USES (?P<used>[\w/]+)(?: AS (?P<suffix>\w+))?(?: WHILE (?P<condition>\w+))?\n"
    r"|BOOKKEEPING(?: IN \w+\.inc)?\n"
    r"|(?P<note>(?::[^\n]*\n)*)(?P<kind>\w+) *(?P<head>[^\n{]*?) *\{(?: *(?P<line>[^\n]*)\}\n|\n(?P<body>.*?)^\}\n)"
    r"|(?::[^\n]*)?\n",
    re.DOTALL | re.MULTILINE,
)
_BOOKKEEPING = re.compile(r"^BOOKKEEPING(?: IN (\w+\.inc))?$", re.MULTILINE)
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
    home: str = MODEL
    place: str = ""
    """The file and line, for a message."""


@dataclass(frozen=True)
class Block:
    kind: str
    head: str
    """What stands between the kind and the brace: a routine's signature, or a timer's name."""
    lines: tuple[str, ...]
    note: tuple[str, ...] = ()
    path: Path = Path()
    first_line: int = 1
    """The number, in its file, of the first of `lines`."""
    depth: int = 0
    """How many USES lead to it."""
    home: str = MODEL

    @functools.cached_property
    def is_common(self) -> bool:
        """Whether all the parts of a mechanism share it, under the names that it has."""
        return self.path.parts[-3:-1] == ("parts", "common")

    @functools.cached_property
    def name(self) -> str:
        return self.head.partition("(")[0].strip()

    @functools.cached_property
    def code(self) -> list[str]:
        return [code for line in self.lines if (code := line.partition(":")[0].strip())]

    @functools.cached_property
    def locals(self) -> list[str]:
        return [name.strip() for line in self.code if line.startswith("LOCAL ") for name in line[6:].split(",")]

    def place(self, index: int) -> str:
        return f"{self.path}, line {self.first_line + index}"

    @functools.cached_property
    def declarations(self) -> list[Declaration]:
        declarations = []
        for index, line in enumerate(self.lines):
            code, _, meaning = map(str.strip, line.partition(":"))
            if match := _DECLARATION.fullmatch(code):
                fields = match.groupdict("")
                unit = fields.pop("early") + fields.pop("late")
                place = self.place(index)
                declarations.append(Declaration(**fields, unit=unit, meaning=meaning, home=self.home, place=place))
            elif code:
                raise BuildError(f"{self.place(index)}: cannot read {code!r} in {self.kind}")
        return declarations

    @functools.cached_property
    def declared(self) -> list[str]:
        """The names that it gives to the other blocks. A hook's LOCAL is one, since hooks are pasted together."""
        if self.kind in DECLARATIONS:
            return [declaration.name for declaration in self.declarations]
        names = [self.name] if self.head else []
        if self.kind in HOOKS:
            names += [name.partition("[")[0] for name in self.locals]
        return names

    @functools.cached_property
    def private_names(self) -> set[str]:
        """A routine's arguments and LOCALs, and the counters of loops."""
        counters = set(re.findall(r"\bFROM +(\w+)", "\n".join(self.code)))
        if self.kind not in ROUTINES:
            return counters
        return counters | {*re.findall(r"(?:^\w+ *\( *|, *)(\w+)", self.head), *names_in(self.locals)}

    def renamed(self, names: Mapping[str, str]) -> "Block":
        if self.kind == "COMMENT" or not any(name in line for name in names for line in (self.head, *self.lines)):
            return self
        return replace(self, head=rename(self.head, names), lines=tuple(rename(line, names) for line in self.lines))


def read(path: Path) -> str:
    text = read_limited(path, MAX_SOURCE_BYTES).decode(errors="replace").lstrip("\ufeff")
    return "".join(line.rstrip() + "\n" for line in text.rstrip().splitlines())


@functools.lru_cache(maxsize=32)
def template(text: str) -> Any:
    import jinja2

    return jinja2.Template(
        text, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )


def blocks_of(parts: Iterable[str | Path], values: Mapping[str, Any]) -> list[Block]:
    """The blocks of these parts in order, with those of each part that they use in the place where it is first named.

    A part that depends on a table, such as a kinetic scheme, is a Jinja template of `values`.
    """
    reader = _Reader(values)
    return [block for part in parts for block in reader.blocks(_file_of(part))]


def _file_of(part: str | Path) -> Path:
    return current_part(part, part_file(part, "neuron"))


class _Reader:
    """Reads each part once."""

    def __init__(self, values: Mapping[str, Any], users: tuple[Path, ...] = ()) -> None:
        self.values = values
        self.seen: set[Path] = set(users)

    def blocks(self, path: Path, users: tuple[Path, ...] = (), home: str = MODEL) -> Iterator[Block]:
        """`users` are the parts whose USES lead to this one. It has their `home`, unless it names its own."""
        if path in self.seen:
            return
        self.seen.add(path)
        text, start = self._text(path), 0
        if bookkeeping := _BOOKKEEPING.search(text):
            home = bookkeeping[1] or SOLVER
        while start < len(text):
            line = text.count("\n", 0, start) + 1
            match = _BLOCK.match(text, start)
            if match is None:
                raise BuildError(f"{path}: cannot read line {line}; a block opens, and closes, at the start of a line")
            start = match.end()
            if match["prose"]:
                lines = tuple(match["prose"].splitlines())
                yield Block("COMMENT", "", lines, (), path, line + 1, len(users), home)
            elif match["used"]:
                yield from self._used(match, f"{path}, line {line}", (*users, path), home)
            elif match["kind"]:
                yield replace(_block(match, path, line), depth=len(users), home=home)

    def _text(self, path: Path) -> str:
        text = read(path)
        if "{%" not in text and "{{" not in text:
            return text
        import jinja2

        try:
            return str(template(text).render(self.values))
        except jinja2.TemplateSyntaxError as error:
            raise BuildError(f"{path}, line {error.lineno}: {error.message}") from None
        except Exception as error:  # An expression in a template can raise anything.
            raise BuildError(f"{path}, line {_line_in_template(error)}: {error}") from None

    def _used(self, uses: re.Match[str], place: str, users: tuple[Path, ...], home: str) -> Iterator[Block]:
        try:
            path = _file_of(uses["used"])
        except BuildError as error:
            raise BuildError(f"{place}: {error}") from None
        if uses["suffix"]:
            blocks = list(_Reader(self.values, users).blocks(path, users, home))
            declared = [name for block in blocks if not block.is_common for name in block.declared]
            names = {name: f"{name}_{uses['suffix']}" for name in declared}
            blocks = [block if block.is_common else block.renamed(names) for block in blocks]
        else:
            blocks = list(self.blocks(path, users, home))
        for block in blocks:
            if uses["condition"] and block.kind == "STEP":
                yield replace(block, lines=(f"if ({uses['condition']}) {{", *block.lines, "}"))
            else:
                yield block


def _block(match: re.Match[str], path: Path, line: int) -> Block:
    note = tuple(match["note"].splitlines())
    line += len(note)
    if match["kind"] not in _KINDS:
        raise BuildError(f"{path}, line {line}: there is no block {match['kind']}; {suggestion(match['kind'], _KINDS)}")
    if match["body"] is None:
        return Block(match["kind"], match["head"], (match["line"],), note, path, line)
    lines = tuple(text.removeprefix("    ") for text in match["body"].splitlines())
    return Block(match["kind"], match["head"], lines, note, path, line + 1)


def _line_in_template(error: Exception) -> int:
    import traceback

    frames = traceback.extract_tb(error.__traceback__)
    return next((frame.lineno or 1 for frame in reversed(frames) if frame.filename == "<template>"), 1)
