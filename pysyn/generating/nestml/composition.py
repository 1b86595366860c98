"""Joins parts into one NESTML model.

A part is written like a model, under `part NAME:`. Besides NESTML's blocks it may have `uses`, which lists other parts
to be taken in, and hooks: any other block is put wherever a part has the line `<name_of_the_block>`.
"""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...building import toolchain
from ...models.errors import InputError
from ...models.files import read_limited
from . import syntax

DECLARING = ("parameters", "internals", "state", "equations", "input", "output")
RECEPTORS = "# --- receptors ---\n"
_HOOK = re.compile(r"^( *)<(\w+)> *\n", re.MULTILINE)
_WORD = re.compile(r'#.*|"[^"]*"|<\w+>|\b[A-Za-z_]\w*')


@dataclass(frozen=True)
class Part:
    name: str
    header: tuple[str, ...] = ()
    """The paragraphs of the comment at its top."""
    blocks: Mapping[str, str] = field(default_factory=dict)
    """The lines of each block, unindented, by its title."""
    functions: Mapping[str, str] = field(default_factory=dict)
    receptor: str | None = None
    """The name of the receptor that it belongs to, in a cell."""

    @property
    def variables(self) -> list[str]:
        return _declared("".join(self.blocks.values()))

    @property
    def hooks(self) -> dict[str, str]:
        return {title: body for title, body in self.blocks.items() if not _is_nestml(title)}

    def renamed(self, names: Mapping[str, str]) -> "Part":
        def rename(text: str) -> str:
            return _WORD.sub(lambda word: names.get(word[0], word[0]), text)

        return replace(self, blocks={rename(t) if "(" in t else t: rename(body) for t, body in self.blocks.items()})


def _is_nestml(title: str) -> bool:
    return title in (*DECLARING, "update") or title.startswith(("onReceive", "onCondition"))


def _declared(text: str) -> list[str]:
    return list(dict.fromkeys(name for line in text.splitlines() for name in syntax.declared_names(line)))


def suffixed(variable: str, name: str) -> str:
    """A receptor's variable in a cell with several: `g_syn` becomes `g_exc`, and `tau` becomes `tau_exc`."""
    return f"{variable.removesuffix('_syn')}_{name}" if name else variable


def read(path: Path) -> str:
    return read_limited(path, toolchain.MAX_SOURCE_BYTES).decode(errors="replace")


def parse(text: str, origin: str | Path) -> Part:
    """One part or model as it is written."""
    top = re.split(r"^(?:part|model) +([A-Za-z]\w*) *: *(?:#.*)?\n", syntax.plain(text), flags=re.MULTILINE | re.ASCII)
    if len(top) != 3:
        raise InputError(f"{origin}: expected one line of the form 'part NAME:' or 'model NAME:'")
    comment = "".join(line for line in top[0].splitlines(keepends=True) if line.startswith("#"))
    margin = min(
        (len(line) - len(line.lstrip()) for line in top[2].splitlines() if syntax.without_comment(line)), default=0
    )
    blocks: dict[str, str] = {}
    functions = {}
    pattern = rf"((?:^ {{{margin}}}#.*\n)*)^ {{{margin}}}([^ #\n].*)\n((?:(?: {{{margin + 1},}}.*| *|#.*)\n)*)"
    for remark, line, lines in re.findall(pattern, top[2] + "\n", re.MULTILINE):
        title = syntax.without_comment(line)
        if not title.endswith(":"):
            raise InputError(f"{origin}: expected the title of a block, not {title!r}")
        body = textwrap.dedent(re.sub(r"^#.*\n", "", lines, flags=re.MULTILINE)).strip("\n") + "\n"
        if function := re.match(r"function +(\w+)", title):
            functions[function[1]] = f"{textwrap.dedent(remark)}{title}\n{textwrap.indent(body, '    ')}"
        else:
            blocks[title[:-1].strip()] = blocks.get(title[:-1].strip(), "") + body
    return Part(top[1], tuple(filter(None, re.split(r"^#\n(?!#  )", comment, flags=re.MULTILINE))), blocks, functions)


def load(name: str | Path, taken: set[str] | None = None, **values: Any) -> Part:
    """A part with all that it uses, except those in `taken`, which gains the rest. `values` fill in its template."""
    path = toolchain.part_file(name, "nest")
    text = read(path)
    return with_uses(parse(_filled(text, values) if values else text, path), set() if taken is None else taken)


def _filled(text: str, values: Mapping[str, Any]) -> str:
    import jinja2

    return jinja2.Template(text, trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined).render(
        values
    )


def with_uses(own: Part, taken: set[str]) -> Part:
    used = []
    for line in filter(None, map(syntax.without_comment, own.blocks.get("uses", "").splitlines())):
        first, *arguments = (each.strip() for each in line.split(","))
        name, _, suffix = first.partition(" as ")
        if name not in taken:
            taken |= set() if suffix else {name}
            part = load(name, set() if suffix else taken)
            names = {variable: suffixed(variable, suffix) for variable in part.variables}
            used.append(part.renamed(names | dict(re.split(r" *= *", each, maxsplit=1) for each in arguments)))
    return merged(replace(own, blocks={title: body for title, body in own.blocks.items() if title != "uses"}), used)


def merged(own: Part, used: Sequence[Part]) -> Part:
    """The used parts' lines come first, but their parameters last. What `own` declares again replaces theirs."""
    blocks: dict[str, str] = {}
    for part in used:
        for title, body in part.blocks.items():
            blocks[title] = blocks.get(title, "") + body
    for title, body in own.blocks.items():
        theirs, mine = blocks.get(title, "").splitlines(keepends=True), body.splitlines(keepends=True)
        for k, line in enumerate(theirs if title in DECLARING else ()):
            names = syntax.declared_names(line) or [line.strip()] * (title == "output")
            for again in [each for each in mine if names and (syntax.declared_names(each) or [each.strip()]) == names]:
                theirs[k] = "" if title in ("parameters", "input") else mine.pop(mine.index(again))
        blocks[title] = "".join(mine + theirs if title == "parameters" else theirs + mine)
    functions = {name: text for part in (*used, own) for name, text in part.functions.items()}
    return replace(
        own, header=(*own.header, *(each for part in used for each in part.header)), blocks=blocks, functions=functions
    )


def expanded(parts: Sequence[Part], optional: Iterable[str] = ()) -> list[Part]:
    """With the hooks that they give each other in place. A hook that none of them has a place for is refused."""
    hooks = {"receptors": RECEPTORS}
    for part in parts:
        for title, body in part.hooks.items():
            hooks[title] = hooks.get(title, "") + body
    places = {name for part in parts for body in part.blocks.values() for _, name in _HOOK.findall(body)}
    for part in parts:
        for title in part.hooks.keys() - places - set(optional):
            known = ", ".join(sorted(places))
            raise InputError(f"the part {part.name} has a block {title!r}, which is no hook here; there are {known}")

    def expand(text: str, within: tuple[str, ...] = ()) -> str:
        def hook(found: re.Match[str]) -> str:
            if found[2] in within:
                raise InputError(f"the hook {found[2]} of the part {parts[0].name} contains itself")
            return textwrap.indent(expand(hooks.get(found[2], ""), (*within, found[2])), found[1])

        text = _HOOK.sub(hook, text)
        # An empty hook can leave a statement with nothing under it.
        empty = re.compile(r"^( *)(?:if|for) .*:\n(?!\n*\1 )", re.MULTILINE)
        while not within and empty.search(text):
            text = empty.sub("", text)
        return text

    return [
        replace(
            part,
            blocks={title: text for title, body in part.blocks.items() if _is_nestml(title) and (text := expand(body))},
        )
        for part in parts
    ]


def told_apart(parts: Sequence[Part], prefixes: Sequence[str]) -> tuple[list[Part], set[str]]:
    """With a prefix on each variable that two of them have. Also gives those variables."""
    every = [variable for part in parts for variable in part.variables]
    shared = {variable for variable in every if every.count(variable) > 1}
    pairs = zip(parts, prefixes, strict=True)
    return [
        part.renamed({name: prefix + name for name in shared if name in part.variables}) for part, prefix in pairs
    ], shared


def as_receptor(parts: Sequence[Part], name: str) -> list[Part]:
    """The parts of one receptor, with its name on all their variables."""
    names = {variable: suffixed(variable, name) for part in parts for variable in part.variables}
    return [replace(part.renamed(names), receptor=name) for part in parts]


def cell_text(cell: Part, early: Sequence[Part], late: Sequence[Part]) -> str:
    """The early parts act before the membrane in each step, and the late ones after it."""
    owners: dict[str, Part] = {}
    for part in (cell, *early, *late):
        for variable in part.variables:
            other = owners.setdefault(variable, part)
            if other is not part and (other.receptor != part.receptor or part.receptor is None):
                raise InputError(f"two parts of the cell would both have a variable {variable}; rename the receptor")
    before, found, after = cell.blocks.get("update", "").partition(RECEPTORS)
    if not found or before.rpartition("\n")[2]:
        raise InputError(f"the cell {cell.name} needs the line <receptors> in its update block, outside any statement")
    parts = [*early, *late]
    text = ""
    for title in DECLARING:
        order = [cell, *parts] if title == "internals" else [*parts, cell]
        text += _block(title, _sections((part, part.blocks.get(title, "")) for part in order))
    steps = [(part, part.blocks.get("update", "")) for part in parts]
    around = [(cell, before + RECEPTORS * (not parts)), *steps[: len(early)], (cell, after), *steps[len(early) :]]
    text += _block("update", _sections(around))
    # A jump of the voltage comes before the threshold, and what follows a spike after it.
    order = sorted([cell, *parts], key=lambda part: part.receptor is None)
    text += textwrap.indent(_sections((part, _handlers(part).rstrip("\n") + "\n") for part in order), "    ") + "\n"
    return text + _functions(text, [cell, *parts])


def synapse_text(whole: Part) -> str:
    text = "".join(_block(title, whole.blocks.get(title, "")) for title in (*DECLARING, "update"))
    text += textwrap.indent(_handlers(whole), "    ")
    return text + _functions(text, [whole])


def header(model: str, parts: Sequence[Part]) -> str:
    """The parts' own comments, each once, with their sources at the end."""
    paragraphs = list(dict.fromkeys(paragraph for part in parts for paragraph in part.header))
    sources = "".join(each for each in paragraphs if each.startswith("# Source"))
    names = ", ".join(dict.fromkeys(part.name for part in parts))
    notice = f"# {model}, generated by pysyn from these parts in nestml_models/parts: {names}.\n"
    return "#\n".join(
        filter(None, [notice, *(each for each in paragraphs if not each.startswith("# Source")), sources])
    )


def _block(title: str, body: str) -> str:
    return f"    {title}:\n{textwrap.indent(body, ' ' * 8)}\n" if body else ""


def _sections(pieces: Iterable[tuple[Part, str]]) -> str:
    def title(part: Part) -> str:
        return part.name if part.receptor is None else f"{part.name} ({f'receptor {part.receptor}'.strip()})"

    return "\n".join(f"# --- {title(part)} ---\n{body}" for part, body in pieces if body.strip())


def _handlers(part: Part) -> str:
    titles = [title for title in part.blocks if title.startswith("on")]
    return "".join(f"{title}:\n{textwrap.indent(part.blocks[title], '    ')}\n" for title in titles)


def _functions(text: str, parts: Sequence[Part]) -> str:
    known = {name: body for part in (load("helpers"), *parts) for name, body in part.functions.items()}
    used: dict[str, str] = {}
    texts = [text]
    for searched in texts:
        for name in re.findall(r"\b(\w+)\(", re.sub("#.*", "", searched)):
            if name in known and name not in used:
                texts.append(used.setdefault(name, known[name]))
    return textwrap.indent("\n".join(used.values()), "    ")
