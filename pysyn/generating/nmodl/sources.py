"""The texts of mechanisms: the named files, a user's own, and those that are composed from parts."""

import functools
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...building.toolchain import model_folder
from ...models import BuildError, InputError
from ...models.errors import brief, suggestion
from . import includes, recipes
from .code import bare
from .composition import Composed, compose
from .parts import read
from .recipe import Recipe
from .released import INSTALLED, is_as_released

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


def standalone(path: Path) -> str:
    """The file with its includes filled in. One of pysyn's includes that is not beside it is the installed one."""

    def read_include(name: str) -> str:
        is_missing = not (path.parent / name).exists() and (INSTALLED / name).is_file()
        return read((INSTALLED if is_missing else path.parent) / name)

    return includes.filled_in(read(path), read_include)


def from_file(path: Path) -> ModText:
    text = standalone(path)
    name = re.search(r"\b(?:POINT_PROCESS|ARTIFICIAL_CELL|SUFFIX)\s+([A-Za-z]\w*)", bare(text), re.ASCII)
    if name is None:
        raise InputError(f"{path}: it names no POINT_PROCESS, ARTIFICIAL_CELL or SUFFIX")
    return ModText(name[1], text)


def _stamps(paths: list[Path]) -> list[tuple[int, int]]:
    return [(status.st_mtime_ns, status.st_size) for status in map(os.stat, filter(os.path.exists, paths))]


def composed(recipe: Recipe) -> Composed:
    """Composed once, and again whenever one of its files has changed."""
    key = recipe, model_folder("mod")
    if key not in _composed or _composed[key][1] != _stamps(_composed[key][0].files):
        mechanism = compose(recipe)
        _composed[key] = mechanism, _stamps(mechanism.files)
    return _composed[key][0]


def generated_files() -> Iterator[tuple[Path, str]]:
    """What each named file that is made of parts should hold, and each of their includes."""
    texts: dict[str, str] = {}
    for recipe in recipes.all_named().values():
        for name, text in compose(recipe).texts.items():
            if texts.setdefault(name, text) != text:
                raise BuildError(f"{recipe.name} needs another {name} than the mechanisms before it")
    return ((INSTALLED / name, text) for name, text in texts.items())


def shipped_names() -> list[str]:
    return sorted({path.stem for folder in (model_folder("mod"), INSTALLED) for path in folder.glob("*.mod")})


def all_shipped() -> list[ModText]:
    return [shipped(name) for name in shipped_names()]


def is_shipped(mechanism: str) -> bool:
    folders = (model_folder("mod"), INSTALLED)
    return mechanism.isidentifier() and any((folder / f"{mechanism}.mod").is_file() for folder in folders)


def is_edited(mechanism: str) -> bool:
    """Whether PYSYN_MODELS holds a file of this name that is neither the installed one nor that of 0.2.0."""
    copy, installed = (folder / f"{mechanism}.mod" for folder in (model_folder("mod"), INSTALLED))
    if copy == installed or not copy.is_file():
        return False
    if not installed.is_file():
        return True
    files = [copy, *(copy.parent / name for name in includes.named_in(read(copy)))]
    if all(path.is_file() and is_as_released(path) for path in files):
        return False
    return standalone(copy) != standalone(installed)


def shipped(mechanism: str) -> ModText:
    """An edited file counts first, and then edited parts."""
    if not is_shipped(mechanism):
        raise InputError(f"unknown mechanism {brief(mechanism)}; {suggestion(mechanism, shipped_names())}")
    folder = model_folder("mod")
    if is_edited(mechanism):
        return ModText(mechanism, standalone(folder / f"{mechanism}.mod"))
    if folder != INSTALLED and (recipe := recipes.all_named().get(mechanism)):
        return ModText(mechanism, composed(recipe).text)
    return ModText(mechanism, standalone(INSTALLED / f"{mechanism}.mod"))


def coreneuron_header() -> Path:
    return INSTALLED / "ps_coreneuron.h"
