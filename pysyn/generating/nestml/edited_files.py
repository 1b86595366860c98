"""Makes parts of the named files that a user has edited under PYSYN_MODELS."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...building import toolchain
from ...models.errors import InputError
from . import parts, released_files, syntax
from .composition import RECEPTORS
from .parts import Part, PartLine

_EMIT = re.compile(r"emit_spike\((?:w|w \* released)\)")


class EditedFile(NamedTuple):
    path: Path
    lines: list[PartLine]


def place_of(model: str) -> Path:
    """Of a named file, under nestml_models."""
    return Path(f"{model.rpartition('_')[2]}s", f"{model}.nestml")


def edited(model: str) -> EditedFile | None:
    """The named file under PYSYN_MODELS, if it is not one that pysyn has shipped."""
    folder = toolchain.model_folder("nestml_models")
    path = folder / place_of(model)
    if not model.isidentifier() or folder == released_files.INSTALLED or not path.is_file():
        return None
    text = parts.read(path)
    return None if released_files.is_copy(text, place_of(model)) else EditedFile(path, parts.users_lines(text, path))


def _section(file: EditedFile, name: str) -> Part:
    """The lines that a cell's file marks as `name`'s. A file of one part marks only the place of the receptors."""
    marks = [mark["part"] for line in file.lines if (mark := syntax.SECTION.match(line.text))]
    if name not in marks and marks != ["receptors"]:
        raise InputError(f"the edited {file.path} has lost its marks '# --- {name} ---', so it cannot share a cell")
    kept, owner = [], name
    for line in file.lines:
        mark, is_title = syntax.SECTION.match(line.text), re.match(r" {0,4}[a-z]", line.text)
        if mark and mark["part"] != "receptors":
            owner = mark["part"]
        elif is_title and not line.text.lstrip().startswith("on"):
            kept.append(line)
            owner = name
        elif owner == name:
            kept.append(line)
    part = replace(parts.parse(kept, file.path), name=name)
    for title in part.blocks.keys() - {"update"}:
        part = part.with_lines(title, [line for line in part.lines(title) if line.text != RECEPTORS])
    return part.without(*(title for title in part.blocks if not part.lines(title)))


def _completed(part: Part, shipped: Part) -> Part:
    """With the shipped part's header, and any internal that other parts may need but the file has left out."""
    missing = [line for line in shipped.lines("internals") if set(line.declared) - set(part.variables)]
    part = part.with_lines("internals", [*part.lines("internals"), *missing])
    return replace(part, description=shipped.description, sources=shipped.sources)


def receptor_part(file: EditedFile, shipped: Part) -> Part:
    part = _completed(_section(file, shipped.name), shipped)
    if handler := part.lines("onReceive(spikes)"):
        # A rule in the cell hands its spikes over by these two hooks.
        relay = [line._replace(text=line.text.replace("spikes * (1 s)", "relayed")) for line in handler]
        part = part.with_lines("relay", relay).with_lines("pass_on", parts.load("waveform").lines("pass_on"))
    return part


def cell_part(file: EditedFile, shipped: Part) -> Part:
    """With any variable that receptors need, and that the file has left out or was too early for."""
    part, frame = _section(file, shipped.name), parts.load("cell")
    for title in ("internals", "state"):
        part = parts.merged(part, [Part("cell").with_lines(title, frame.lines(title))])
    missing = [line for line in frame.lines("update") if set(line.declared) - set(part.variables)]
    part = part.with_lines("update", [*missing, *part.lines("update")])
    return replace(part, description=shipped.description, sources=shipped.sources)


def synapse_part(file: EditedFile, name: str, hook: str) -> Part:
    """What the synapse does at a presynaptic spike becomes the `hook`."""
    part = parts.parse(file.lines, file.path)
    title = next((title for title in part.blocks if title.startswith("onReceive(pre_spikes")), "")
    emitting = [line for line in part.lines(title) if "emit_spike" in line.code]
    if len(emitting) != 1 or not _EMIT.fullmatch(emitting[0].code):
        raise InputError(f"the edited {file.path} must end in emit_spike(w) or emit_spike(w * released) to be combined")
    part = part.with_lines(hook, [line for line in part.lines(title) if line not in emitting]).without(title, "output")
    part = part.with_lines("input", [line for line in part.lines("input") if line.declared != ["pre_spikes"]])
    if hook == "release":
        part = part.with_lines("state", [line for line in part.lines("state") if line.declared != ["w"]])
    shipped = parts.load(name)
    return replace(part, name=name, description=shipped.description, sources=shipped.sources)
