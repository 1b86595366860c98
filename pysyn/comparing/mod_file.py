"""Reads a user's mod file: its whole text, and what that says about how to drive the mechanism.

NEURON's own parser does the reading. NEURON 8 has none for Python, and it refuses a few files that still compile, so
patterns stand in for it there.
"""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..models import InputError
from ..models.files import read_limited

_LARGEST_FILE = 5_000_000
_KEPT = r'\bVERBATIM\b.*?\bENDVERBATIM\b|"[^"\n]*"'
_COMMENTS = re.compile(rf"({_KEPT})|\bCOMMENT\b.*?\bENDCOMMENT\b|\bTITLE\b[^\n]*|[:?][^\n]*", re.DOTALL)
_VERBATIM = re.compile(r"\bVERBATIM\b.*?\bENDVERBATIM\b", re.DOTALL)
_INCLUDES = re.compile(rf'\bINCLUDE\s+"([^"\n]+)"|{_KEPT}', re.DOTALL)
DECLARATION = re.compile(r"\b(POINT_PROCESS|ARTIFICIAL_CELL|SUFFIX)\s+(\w+)")
_DECLARING_BLOCKS = ("NeuronBlock", "ParamBlock", "AssignedBlock", "IndependentBlock", "UnitBlock")


class Outline(NamedTuple):
    kind: str
    """ "POINT_PROCESS" for a synapse."""
    name: str
    pointers: list[str]
    generators: list[str]
    """The RANDOM variables."""
    arguments: list[str]
    """Of NET_RECEIVE."""
    used: set[str]
    """Every name in its statements."""
    uses_weight: bool
    watches_voltage: bool
    """Whether a WATCH waits for `v`."""
    tests_voltage: bool
    tests_weight_sign: bool
    states: list[str]
    reacting: list[str]
    """The states of its KINETIC scheme."""


def read(path: Path, depth: int = 0) -> str:
    """The text without its comments, which may hold anything, and with the files that it includes filled in."""
    if depth > 10:
        raise InputError(f"the INCLUDE lines of {path} go round in a circle")

    def included(line: re.Match[str]) -> str:
        return f"\n{read(_find_include(line[1], path.parent), depth + 1)}\n" if line[1] else line[0]

    def header(line: re.Match[str]) -> str:  # The build is elsewhere, and would not find it.
        return (path.parent / line[1]).read_text(errors="replace") if (path.parent / line[1]).is_file() else line[0]

    text = re.sub(r"\r\n?", "\n", read_limited(path, _LARGEST_FILE).decode("utf-8-sig", errors="replace"))
    text = _INCLUDES.sub(included, without_comments(text))
    return re.sub(r'#[ \t]*include[ \t]+"([^"\n]+)"', header, text)


def _find_include(name: str, folder: Path) -> Path:
    """NEURON also looks where nrnivmodl is run, which is usually one folder up, and in MODL_INCLUDE."""
    folders = [folder, folder.parent, *map(Path, filter(None, os.environ.get("MODL_INCLUDE", "").split(os.pathsep)))]
    return next((place / name for place in folders if (place / name).is_file()), folder / name)


def without_comments(text: str) -> str:
    """Each line keeps its number."""
    return _COMMENTS.sub(lambda part: part[1] or "\n" * part[0].count("\n"), text)


def outline(text: str) -> Outline:
    tree = _parsed(text)
    return outline_by_patterns(text) if tree is None else _outline_of_tree(tree)


class _Node(NamedTuple):
    kind: str
    children: list["_Node"]

    def find(self, *kinds: str) -> Iterator["_Node"]:
        for child in self.children:
            if child.kind in kinds:
                yield child
            yield from child.find(*kinds)

    @property
    def words(self) -> list[str]:
        """The names, operators and numbers under it, without units."""
        if self.kind in ("Unit", "Verbatim"):
            return []
        return [word for child in self.children for word in child.words] if self.children else [self.kind]


def _parsed(text: str) -> _Node | None:
    def node(entry: dict[str, Any]) -> _Node:
        ((kind, content),) = entry.items()
        return _Node(content, []) if kind == "name" else _Node(kind, [node(child) for child in content])

    try:
        from neuron import nmodl

        return node(json.loads(nmodl.to_json(nmodl.NmodlDriver().parse_string(text), compact=True)))
    except (ImportError, RuntimeError, ValueError):
        return None


def _outline_of_tree(tree: _Node) -> Outline:
    kind, name = next((suffix.words for suffix in tree.find("Suffix")), ["", ""])
    code = _Node("", [block for block in tree.children if block.kind not in _DECLARING_BLOCKS])
    arguments, received = _receiver(tree)
    tests = [node.words for node in code.find("BinaryExpression")]
    reacting = [
        state.words[-1] for reaction in code.find("ReactionStatement") for state in reaction.find("ReactVarName")
    ]
    return Outline(
        kind, name,
        pointers=[pointer.words[0] for pointer in tree.find("PointerVar")],
        generators=[generator.words[0] for generator in tree.find("RandomVar")],
        arguments=arguments,
        used=set(code.words),
        uses_weight=bool(arguments) and arguments[0] in received,
        watches_voltage=any("v" in watch.words for watch in code.find("Watch")),
        tests_voltage=any(words[0] == "v" and words[1] in ("<", ">", "<=", ">=") for words in tests),
        tests_weight_sign=any(_is_sign_test(" ".join(words), arguments) for words in tests),
        states=[state.words[0] for block in tree.find("StateBlock") for state in block.children],
        reacting=list(dict.fromkeys(reacting)),
    )  # fmt: skip


def _receiver(tree: _Node) -> tuple[list[str], list[str]]:
    """The arguments of NET_RECEIVE, and the words of its statements."""
    children = next(tree.find("NetReceiveBlock"), _Node("", [])).children
    arguments = [child.words[0] for child in children if child.kind == "Argument"]
    return arguments, [word for child in children if child.kind != "Argument" for word in child.words]


def outline_by_patterns(text: str) -> Outline:
    def listed(keyword: str) -> list[str]:
        return re.findall(r"\w+", " ".join(re.findall(rf"\b{keyword}\s+(\w+(?:\s*,\s*\w+)*)", text)))

    text = _VERBATIM.sub("", text)
    code = re.sub(r"\b(NEURON|PARAMETER|ASSIGNED|INDEPENDENT|UNITS)\s*\{[^}]*\}", "", text)
    declared_states = " ".join(re.findall(r"\bSTATE\s*\{([^}]*)\}", text))
    declared = DECLARATION.search(text)
    receiver = re.search(r"\bNET_RECEIVE\s*\(([^{]*)\{(.*)", code, re.DOTALL)
    arguments = re.findall(r"(?:^|,)\s*(\w+)", receiver[1]) if receiver else []
    return Outline(
        declared[1] if declared else "", declared[2] if declared else "",
        pointers=listed("POINTER"),
        generators=listed("RANDOM"),
        arguments=arguments,
        used=set(re.findall(r"\w+", code)),
        uses_weight=bool(receiver and arguments and arguments[0] in re.findall(r"\w+", receiver[2])),
        watches_voltage=bool(re.search(r"\bWATCH\b.*\bv\b", code)),
        tests_voltage=bool(re.search(r"\bv\s*[<>]", code)),
        tests_weight_sign=_is_sign_test(code, arguments),
        states=re.findall(r"[A-Za-z]\w*", re.sub(r"\(.*?\)|<.*?>|\bFROM\b.*?\bTO\b", "", declared_states)),
        reacting=list(dict.fromkeys(re.findall(r"[A-Za-z]\w*", " ".join(re.findall(r"~([^(\n]*)", code))))),
    )  # fmt: skip


def _is_sign_test(code: str, arguments: list[str]) -> bool:
    return bool(arguments and re.search(rf"\b{arguments[0]}\s*(<|>=?)\s*0(?![.\d]*[1-9])", code))
