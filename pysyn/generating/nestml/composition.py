"""Joins parts: puts their hooks in place, keeps their names apart, and leaves out what nothing uses."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from . import syntax
from .parts import Block, Part, PartLine, is_nestml, suffixed, words_in

RECEPTORS = "# --- receptors ---"
"""Marks the place in a cell's update block where the receptors act."""
_PLACE = re.compile(r" *<(\w+)>")
_READ_BY_THE_RUNTIME = re.compile(r"signed|\w+_at_rest")


def places(part: Part) -> set[str]:
    """The hooks that it has a place for."""
    matches = (_PLACE.fullmatch(line.code) for block in part.blocks.values() for line in block.lines)
    return {match[1] for match in matches if match}


def expanded(parts: Sequence[Part], optional: Iterable[str] = ()) -> list[Part]:
    """With the hooks that they give each other in place. A hook that none of them has a place for is refused."""
    known = set().union(*map(places, parts))
    hooks: dict[str, tuple[PartLine, ...]] = {"receptors": (PartLine(RECEPTORS),)}
    for part in parts:
        for title, block in part.hooks.items():
            if title not in known and title not in optional:
                blamed = block.heading if block.heading.origin else part.heading
                blamed.refuse(
                    f"the part {part.name} has a block {syntax.shortened(title)!r}, which is no hook here; "
                    f"there are {', '.join(sorted(known)) or 'none'}"
                )
            hooks[title] = hooks.get(title, ()) + block.lines

    def filled(part: Part) -> dict[str, Block]:
        blocks = {}
        for title, block in part.blocks.items():
            if is_nestml(title) and (lines := _without_empty_statements(_with_hooks(block.lines, hooks, ()))):
                blocks[title] = block._replace(lines=lines)
        return blocks

    return [replace(part, blocks=filled(part)) for part in parts]


def _with_hooks(
    lines: Iterable[PartLine], hooks: Mapping[str, Sequence[PartLine]], within: tuple[str, ...]
) -> list[PartLine]:
    filled = []
    for line in lines:
        place = _PLACE.fullmatch(line.code)
        if not place:
            filled.append(line)
        elif place[1] in within:
            line.refuse(f"the hook {place[1]} contains itself")
        else:
            inner = _with_hooks(hooks.get(place[1], ()), hooks, (*within, place[1]))
            filled += [inner_line.indented(syntax.indentation(line.text)) for inner_line in inner]
    return filled


def _without_empty_statements(lines: Sequence[PartLine]) -> tuple[PartLine, ...]:
    """An empty hook can leave an `if` or a `for` with nothing under it."""
    kept, next_indent = [], 0
    for line in reversed(lines):
        indent = syntax.indentation(line.text)
        if re.fullmatch(r" *(if|for) .*:", line.code) and next_indent <= indent:
            continue
        kept.append(line)
        if line.code:
            next_indent = indent
    return tuple(reversed(kept))


def told_apart(parts: Sequence[Part], prefixes: Sequence[str]) -> tuple[list[Part], set[str]]:
    """With a prefix on each variable that two of them have. Also gives those variables."""
    counts = Counter(variable for part in parts for variable in part.variables)
    shared = {variable for variable, count in counts.items() if count > 1}
    renamed = [
        part.renamed({name: prefix + name for name in shared & set(part.variables)})
        for part, prefix in zip(parts, prefixes, strict=True)
    ]
    return renamed, shared


def as_receptor(parts: Sequence[Part], name: str) -> list[Part]:
    """The parts of one receptor, with its name on all their variables."""
    names = {variable: suffixed(variable, name) for part in parts for variable in part.variables}
    return [replace(part.renamed(names), receptor=name) for part in parts]


def without_unused(parts: Sequence[Part]) -> list[Part]:
    """Leaves out each internal and local variable of pysyn's that no other line mentions."""
    lines = [line for part in parts for block in part.blocks.values() for line in (block.heading, *block.lines)]
    mentions = Counter(words_in(lines))

    def is_unused(part: Part, line: PartLine) -> bool:
        if line.origin or "[[" in line.code or "random_" in line.code or not line.declared:
            return False
        names = [name.removesuffix(f"_{part.receptor}") for name in line.declared]
        is_mentioned = any(mentions[name] > 1 for name in line.declared)
        return not is_mentioned and not any(map(_READ_BY_THE_RUNTIME.fullmatch, names))

    pruned = []
    for part in parts:
        for title in part.blocks.keys() & {"internals", "update"}:
            part = part.with_lines(title, [line for line in part.lines(title) if not is_unused(part, line)])
        pruned.append(part)
    return pruned if pruned == list(parts) else without_unused(pruned)
