"""Reads a part, and takes in the parts that it uses.

A part is written like a model, under `part NAME:`. Besides NESTML's blocks it may have `uses`, which lists other parts
to be taken in, and hooks: any other block is put wherever a part has the line `<name_of_the_block>`.
"""

import functools
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from ...building import toolchain
from ...models.errors import BuildError, InputError
from ...models.files import read_limited
from . import released_files, syntax
from .syntax import Origin

DECLARING = ("parameters", "internals", "state", "equations", "input", "output")
_HEADING = re.compile(r"(?P<keyword>part|model) +(?P<name>[A-Za-z]\w*) *:", re.ASCII)
_INHERITED = re.compile(r" *<inherited (.+)>")
_WORD = re.compile(rf'#.*|"[^"]*"|<[\w ]+>$|{syntax.NUMBER} *\w*|(?P<word>[A-Za-z_]\w*)')


class PartLine(NamedTuple):
    text: str
    origin: Origin | None = None
    """None for a line of pysyn's own."""

    @property
    def code(self) -> str:
        return syntax.without_comment(self.text)

    @property
    def declared(self) -> list[str]:
        return syntax.declared_names(self.text)

    def indented(self, width: int) -> "PartLine":
        return self._replace(text=" " * width + self.text) if self.text else self

    def refuse(self, reason: str) -> NoReturn:
        raise InputError(f"{self.origin or repr(self.text.strip())}: {reason}")


class Block(NamedTuple):
    heading: PartLine
    lines: tuple[PartLine, ...]
    """Without the block's own indentation."""
    remark: tuple[PartLine, ...] = ()
    """The comment above it."""


@dataclass(frozen=True)
class Part:
    name: str
    blocks: Mapping[str, Block] = field(default_factory=dict)
    """By title."""
    functions: Mapping[str, Block] = field(default_factory=dict)
    """By name."""
    description: tuple[str, ...] = ()
    """The paragraphs of the comment at its top. Those of the parts that it uses are not added."""
    sources: tuple[str, ...] = ()
    heading: PartLine = PartLine("")
    receptor: str | None = None
    """The name of the receptor that it belongs to, in a cell."""

    def lines(self, title: str) -> tuple[PartLine, ...]:
        return self.blocks[title].lines if title in self.blocks else ()

    def with_lines(self, title: str, lines: Iterable[PartLine]) -> "Part":
        block = self.blocks.get(title, Block(PartLine(f"{title}:"), ()))
        return replace(self, blocks={**self.blocks, title: block._replace(lines=tuple(lines))})

    def without(self, *titles: str) -> "Part":
        return replace(self, blocks={title: block for title, block in self.blocks.items() if title not in titles})

    def declared_in(self, *titles: str) -> list[str]:
        return list(dict.fromkeys(name for title in titles for line in self.lines(title) for name in line.declared))

    @property
    def variables(self) -> list[str]:
        return self.declared_in(*self.blocks)

    @property
    def hooks(self) -> dict[str, Block]:
        return {title: block for title, block in self.blocks.items() if not is_nestml(title)}

    def renamed(self, names: Mapping[str, str]) -> "Part":
        """With these words replaced, except in functions, which see no variable."""
        blocks = {}
        for title, block in self.blocks.items():
            new_title = replace_words(title, names) if "(" in title else title
            lines = tuple(line._replace(text=replace_words(line.text, names)) for line in block.lines)
            blocks[new_title] = block._replace(heading=block.heading._replace(text=f"{new_title}:"), lines=lines)
        return replace(self, blocks=blocks)


def is_nestml(title: str) -> bool:
    return title in (*DECLARING, "update") or title.startswith(("onReceive", "onCondition"))


def suffixed(variable: str, name: str) -> str:
    """A receptor's variable in a cell with several: `g_syn` becomes `g_exc`, and `tau` becomes `tau_exc`."""
    return f"{variable.removesuffix('_syn')}_{name}" if name else variable


def replace_words(text: str, names: Mapping[str, str]) -> str:
    """Not in comments, and not the unit of a number: a variable may be called s."""
    return _WORD.sub(lambda match: names.get(match["word"], match[0]), text)


def words_in(lines: Iterable[PartLine]) -> list[str]:
    return [match["word"] for line in lines for match in _WORD.finditer(line.text) if match["word"]]


# ---- Reading


def read(path: Path) -> str:
    return read_limited(path, toolchain.MAX_SOURCE_BYTES).decode(errors="replace")


def users_lines(text: str, path: Path) -> list[PartLine]:
    lines = enumerate(syntax.plain_lines(text), 1)
    return [PartLine(line, Origin(str(path), number, syntax.without_comment(line).strip())) for number, line in lines]


def parse(lines: Sequence[PartLine], path: Path) -> Part:
    """One part or model as it is written."""
    start = next((k for k, line in enumerate(lines) if line.code), None)
    if start is None:
        raise InputError(f"{path}: expected one line of the form 'model NAME:', or 'part NAME:' for a part")
    heading = _HEADING.fullmatch(lines[start].code)
    if not heading:
        lines[start].refuse("expected one line of the form 'model NAME:', or 'part NAME:' for a part")
    blocks: dict[str, Block] = {}
    functions: dict[str, Block] = {}
    for block in _blocks(lines[start + 1 :]):
        title = block.heading.text.removesuffix(":").strip()
        if function := re.match(r"function +(\w+)", title):
            if function[1] in functions:
                block.heading.refuse(f"there is already a function {function[1]}")
            functions[function[1]] = block
        else:
            blocks[title] = _joined(blocks.get(title), block)
    comment = "".join(f"{line.text}\n" for line in lines[:start] if line.text.startswith("#"))
    paragraphs = [text for text in re.split(r"^#\n(?!#  )", comment, flags=re.MULTILINE) if text]
    sources = tuple(text for text in paragraphs if text.startswith("# Source"))
    description = tuple(text for text in paragraphs if text not in sources)
    return Part(heading["name"], blocks, functions, description, sources, lines[start])


def _whole_lines(lines: Iterable[PartLine]) -> list[PartLine]:
    """With each continuation joined to the line that it continues."""
    whole: list[PartLine] = []
    for line in lines:
        if not whole or not syntax.is_continued(whole[-1].code):
            whole.append(line)
        elif line.code:
            whole[-1] = whole[-1]._replace(text=whole[-1].code.removesuffix("\\").rstrip() + " " + line.text.strip())
    if whole and syntax.is_continued(whole[-1].code):
        whole[-1].refuse("the line that continues it is missing")
    return whole


def _blocks(lines: Sequence[PartLine]) -> Iterable[Block]:
    lines = _whole_lines(lines)
    coded = [line for line in lines if line.code]
    margin = syntax.indentation(coded[0].text) if coded else 0
    for line, following in zip(coded, [*coded[1:], PartLine("")], strict=False):
        indent, next_indent = syntax.indentation(line.text), syntax.indentation(following.text)
        if indent < max(margin, 1):
            line.refuse("a file holds one part or model, whose blocks are all indented alike")
        if indent == margin and not line.code.endswith(":"):
            line.refuse("expected the title of a block, which ends in ':'")
        if indent > margin and line.code.endswith(":") != (next_indent > indent):
            line.refuse("the lines after it are wrongly indented")
    starts = [k for k, line in enumerate(lines) if line.code and syntax.indentation(line.text) == margin]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        first = start
        while first and lines[first - 1].text.startswith(" " * margin + "#"):
            first -= 1
        remark = tuple(line._replace(text=line.text.strip()) for line in lines[first:start])
        heading = lines[start]._replace(text=lines[start].code.strip())
        yield Block(heading, _unindented(lines[start + 1 : end], margin), remark)


def _unindented(lines: Sequence[PartLine], margin: int) -> tuple[PartLine, ...]:
    body = [line for line in lines if not line.text or syntax.indentation(line.text) > margin]
    width = next((syntax.indentation(line.text) for line in body if line.code), margin + 4)
    for line in body:
        if line.code and syntax.indentation(line.text) < width:
            line.refuse("its indentation matches no line above it")
    return trimmed([line._replace(text=line.text[min(width, syntax.indentation(line.text)) :]) for line in body])


def trimmed(lines: Sequence[PartLine]) -> tuple[PartLine, ...]:
    """Without blank lines at either end."""
    filled = [k for k, line in enumerate(lines) if line.text]
    return tuple(lines[filled[0] : filled[-1] + 1]) if filled else ()


def parse_users_file(text: str, path: Path) -> Part:
    """A comment that looks like the mark of a section must not be taken for one."""
    lines = [line for line in users_lines(text, path) if not syntax.SECTION.match(line.text)]
    return parse(lines, path)


def load(name: str | Path, taken: set[str] | None = None, values: Mapping[str, Any] | None = None) -> Part:
    """A part with all that it uses, except those in `taken`, which gains the rest. `values` fill in its template."""
    return _load(name, set() if taken is None else taken, values or {}, ())


def _load(name: str | Path, taken: set[str], values: Mapping[str, Any], users: tuple[str, ...]) -> Part:
    path = toolchain.part_file(name, "nest")
    text, place = read(path), Path("parts", path.name)
    if not os.path.isabs(name) and released_files.is_copy(text, place):
        part = _parse_installed(_filled(read(released_files.INSTALLED / place), values, path), path)
    else:
        part = parse_users_file(_filled(text, values, path), path)
    if name != "helpers" and part.functions:
        part = with_functions_apart(part, load("helpers").functions)
    return with_uses(part, taken, values, (*users, str(name)))


@functools.lru_cache(256)
def _parse_installed(text: str, path: Path) -> Part:
    return parse([PartLine(line) for line in syntax.plain_lines(text)], path)


def _filled(text: str, values: Mapping[str, Any], path: Path) -> str:
    if not re.search(r"(?m)^[^#\n]*\{[{%]", text):
        return text
    import jinja2

    try:
        template = jinja2.Template(text, trim_blocks=True, undefined=jinja2.ChainableUndefined)
        return template.render(values)
    except jinja2.TemplateError as error:
        raise InputError(f"{path}, line {getattr(error, 'lineno', 1)}: {error.message}") from None


def with_uses(part: Part, taken: set[str], values: Mapping[str, Any], users: tuple[str, ...] = ()) -> Part:
    """A part that is taken in `as NAME` gets the values under that name."""
    used = []
    for line in part.lines("uses"):
        if not line.code:
            continue
        match = re.fullmatch(r"([\w/.-]+)(?: as (\w+))?((?:, *\w+ *= *[^,]+)*)", line.code, re.ASCII)
        if not match:
            line.refuse("expected 'PART', 'PART as NAME' or 'PART, WORD = REPLACEMENT'")
        name, suffix = match[1], match[2] or ""
        if name in taken:
            continue
        if name in users:
            line.refuse(f"the part {name} uses itself")
        try:
            other = _load(name, set() if suffix else taken, values.get(suffix, {}) if suffix else values, users)
        except BuildError as error:
            line.refuse(str(error))
        if not suffix:
            taken.add(name)
        names = {variable: suffixed(variable, suffix) for variable in other.variables}
        used.append(other.renamed(names | dict(re.findall(r", *(\w+) *= *([^,]+)", match[3]))))
    return merged(part.without("uses"), used) if used else part.without("uses")


# ---- Merging


def merged(part: Part, used: Sequence[Part]) -> Part:
    """The used parts' lines come first, but their parameters last. What `part` declares again replaces theirs.

    A line `<inherited TITLE>` takes their block of that title to its own place instead.
    """
    inherited: dict[str, Block] = {}
    functions: dict[str, Block] = {}
    for other in used:
        other = with_functions_apart(other, functions)
        functions |= other.functions
        for title, block in other.blocks.items():
            inherited[title] = _joined(inherited.get(title), block)
    part = _with_inherited_in_place(with_functions_apart(part, functions), inherited)
    blocks = dict(inherited)
    for title, block in part.blocks.items():
        theirs = inherited[title].lines if title in inherited else ()
        blocks[title] = block._replace(lines=_merged_lines(title, block.lines, theirs))
    sources = dict.fromkeys(source for contributor in (part, *used) for source in contributor.sources)
    return replace(part, blocks=blocks, functions={**functions, **part.functions}, sources=tuple(sources))


def extended(part: Part, addition: Part) -> Part:
    """`addition` is merged in as if it used `part`, but comes second in the description and the parameters."""
    whole = merged(addition, [part])
    added = set(addition.declared_in("parameters"))
    parameters = sorted(whole.lines("parameters"), key=lambda line: bool(added & set(line.declared)))
    return replace(
        whole.with_lines("parameters", parameters),
        name=part.name,
        heading=part.heading,
        description=part.description + addition.description,
        sources=tuple(dict.fromkeys(part.sources + addition.sources)),
    )


def _joined(first: Block | None, second: Block) -> Block:
    return first._replace(lines=first.lines + second.lines) if first else second


def _subject(title: str, line: PartLine) -> list[str]:
    """What a line of a declaring block is about."""
    return [line.code] if title == "output" else line.declared


def _merged_lines(title: str, lines: Sequence[PartLine], theirs: Sequence[PartLine]) -> tuple[PartLine, ...]:
    if title not in DECLARING:
        return (*theirs, *lines)
    remaining, kept = list(lines), []
    for line in theirs:
        subject = _subject(title, line)
        again = next((other for other in remaining if subject and _subject(title, other) == subject), None)
        if again is None:
            kept.append(line)
        elif title not in ("parameters", "input"):  # Later lines may need its value.
            kept.append(again)
            remaining.remove(again)
    return (*remaining, *kept) if title == "parameters" else (*kept, *remaining)


def _with_inherited_in_place(part: Part, inherited: dict[str, Block]) -> Part:
    """What it places is taken out of `inherited`."""
    declared = set(part.declared_in(*DECLARING))
    for title, block in part.blocks.items():
        lines = []
        for line in block.lines:
            place = _INHERITED.fullmatch(line.code)
            if not place:
                lines.append(line)
                continue
            if place[1] not in inherited:
                line.refuse(f"{part.name} needs a block {place[1]!r} in the part that it is added to")
            for theirs in inherited.pop(place[1]).lines:
                if title not in DECLARING or not declared & set(theirs.declared):
                    lines.append(theirs.indented(syntax.indentation(line.text)))
        part = part.with_lines(title, lines)
    return part


def with_functions_apart(part: Part, others: Mapping[str, Block]) -> Part:
    """A function that differs from another of its name gets the part's name in front, so that neither is replaced."""

    def code(function: Block) -> list[str]:
        return [line.code for line in (function.heading, *function.lines) if line.code]

    for name, function in part.functions.items():
        if name in others and code(function) != code(others[name]):
            new_name = f"{part.name}_{name}"
            while new_name in others or new_name in part.functions:
                new_name += "_"
            # Those that call it now differ too.
            return with_functions_apart(_with_function_renamed(part, name, new_name), others)
    return part


def _with_function_renamed(part: Part, name: str, new_name: str) -> Part:
    def rename(text: str) -> str:
        return re.sub(rf"\b{name}(?= *\()", new_name, text)

    blocks = {rename(title): _edited(block, rename) for title, block in part.blocks.items()}
    functions = {new_name if old == name else old: _edited(block, rename) for old, block in part.functions.items()}
    return replace(part, blocks=blocks, functions=functions)


def _edited(block: Block, edit: Callable[[str], str]) -> Block:
    heading, *lines = (line._replace(text=edit(line.text)) for line in (block.heading, *block.lines))
    return block._replace(heading=heading, lines=tuple(lines))
