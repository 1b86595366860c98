"""The texts of mechanisms: the named files, a user's own, and those that are composed from parts."""

import functools
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...building.toolchain import model_folder
from ...models import InputError
from ...models.errors import brief, suggestion
from . import recipes
from .composition import Composed, Recipe, compose
from .parts import read

_INCLUDE = re.compile(r'\n[ \t]*INCLUDE[ \t]+"([^"\n]+)".*')
_PACKAGE = Path(__file__).resolve().parents[2]
_INSTALLED = next(root / "mod" for root in (_PACKAGE, _PACKAGE.parent) if (root / "mod").is_dir())
_composed: dict[tuple[Recipe, Path], tuple[Composed, list[tuple[int, int]]]] = {}


class ModText(NamedTuple):
    """A mechanism's name, and its text with every INCLUDE filled in."""

    mechanism: str
    text: str

    @property
    def defaults(self) -> dict[str, float]:
        """The scalar parameters. A compiled copy from `pysyn export` may have other defaults, so all are set."""
        return {name: float(value) for name, value in _parameters(self.text).items() if value}

    @property
    def parameters(self) -> list[str]:
        return list(_parameters(self.text))

    @property
    def connection_states(self) -> list[str]:
        """The names of a NetCon's weight vector."""
        return list(_slots(self.text))


@functools.lru_cache(maxsize=256)
def _parameters(text: str) -> dict[str, str]:
    blocks = "".join(re.findall(r"^PARAMETER \{.*?^\}", text, re.MULTILINE | re.DOTALL))
    return dict(re.findall(r"^ +(\w+)(?: = (\S+)|\[)", blocks, re.MULTILINE))


@functools.lru_cache(maxsize=256)
def _slots(text: str) -> list[str]:
    arguments = re.search(r"^NET_RECEIVE\((.*?)\) \{", text, re.MULTILINE | re.DOTALL)
    return [argument.split()[0] for argument in arguments[1].split(",")] if arguments else []


def standalone(text: str, folder: Path, depth: int = 0) -> str:
    if depth > 10:
        raise InputError(f"the INCLUDE lines in {folder} go round in a circle")

    def included(line: re.Match[str]) -> str:
        body = standalone(read(folder / line[1]), folder, depth + 1)
        return f"\n: ---- {line[1]} ----\n{body}: ---- end of {line[1]} ----"

    return _INCLUDE.sub(included, "\n" + text)[1:]


def from_file(path: Path) -> ModText:
    text = standalone(read(path), path.parent)
    code = re.sub(r"\bCOMMENT\b.*?\bENDCOMMENT\b|[:?][^\n]*", "", text, flags=re.DOTALL)
    name = re.search(r"\b(?:POINT_PROCESS|ARTIFICIAL_CELL|SUFFIX)\s+([A-Za-z]\w*)", code, re.ASCII)
    if name is None:
        raise InputError(f"{path}: it names no POINT_PROCESS, ARTIFICIAL_CELL or SUFFIX")
    return ModText(name[1], text)


def composed(recipe: Recipe) -> Composed:
    """Composed once, and again whenever one of its files has changed."""

    def stamps(made: Composed) -> list[tuple[int, int]]:
        return [(status.st_mtime_ns, status.st_size) for status in map(os.stat, filter(os.path.exists, made.files))]

    key = recipe, model_folder("mod")
    if key not in _composed or _composed[key][1] != stamps(_composed[key][0]):
        made = compose(recipe)
        _composed[key] = made, stamps(made)
    return _composed[key][0]


def generated_files() -> Iterator[tuple[Path, str]]:
    """What each named file that is made of parts should hold."""
    for name, recipe in recipes.all_named().items():
        yield _INSTALLED / f"{name}.mod", compose(recipe).text


def shipped_names() -> list[str]:
    return sorted({path.stem for folder in (model_folder("mod"), _INSTALLED) for path in folder.glob("*.mod")})


def all_shipped() -> list[ModText]:
    return [shipped(name) for name in shipped_names()]


def is_shipped(mechanism: str) -> bool:
    return mechanism.isidentifier() and bool(_text(model_folder("mod"), mechanism) or _text(_INSTALLED, mechanism))


def is_edited(mechanism: str) -> bool:
    """Whether PYSYN_MODELS holds a file of this name that is not the installed one."""
    folder = model_folder("mod")
    return folder != _INSTALLED and _text(folder, mechanism) not in (None, _text(_INSTALLED, mechanism))


def shipped(mechanism: str) -> ModText:
    """An edited file counts first, and then edited parts."""
    folder = model_folder("mod")
    text = mechanism.isidentifier() and (_text(folder, mechanism) or _text(_INSTALLED, mechanism))
    if not text:
        raise InputError(f"unknown mechanism {brief(mechanism)}; {suggestion(mechanism, shipped_names())}")
    if folder != _INSTALLED and not is_edited(mechanism) and (recipe := recipes.all_named().get(mechanism)):
        return ModText(mechanism, composed(recipe).text)
    return ModText(mechanism, text)


def _text(folder: Path, mechanism: str) -> str | None:
    path = folder / f"{mechanism}.mod"
    return standalone(read(path), folder) if path.is_file() else None


def coreneuron_header() -> Path:
    return _INSTALLED / "ps_coreneuron.h"
