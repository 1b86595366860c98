"""Which NESTML text runs a model, and with what parameter values."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ...building import toolchain
from ...models import Synapse
from ...models.base import Model
from ...models.errors import InputError, brief, suggestion
from ...models.junctions import Junction
from ...models.lookup import find, runnable
from ...models.plasticity import Plasticity
from ...models.receptor import Receptor
from ...models.release import Release
from . import assembly, edited_files, model_file, recipes, released_files, syntax
from .assembly import JUNCTION_PARTS
from .model_file import NestmlText
from .recipes import CELLS, CellRecipe, ConnectionRecipe, Piece, ReceptorRecipe, learns_in_cell

MINI_SOURCE = NestmlText("ps_mini_source", "")
"""Written in C++, since NESTML has no devices."""


def _composed(recipe: CellRecipe | ConnectionRecipe, model: str = "") -> NestmlText:
    return assembly.cell(recipe, model) if isinstance(recipe, CellRecipe) else assembly.connection(recipe, model)


def generated_files() -> Iterator[tuple[Path, str]]:
    """The named files, with their paths under nestml_models."""
    for model, recipe in recipes.named().items():
        yield edited_files.place_of(model), _composed(recipe, model).text


def shipped(model: str) -> NestmlText:
    if model == MINI_SOURCE.model:
        return MINI_SOURCE
    if file := edited_files.edited(model):
        return model_file.whole_text(model, file.lines)
    if model not in recipes.named():
        raise InputError(f"unknown NESTML model {brief(model)}; {suggestion(model, recipes.named())}")
    if os.environ.get("PYSYN_MODELS"):  # Its parts may have been edited.
        return _composed(recipes.named()[model], model)
    return NestmlText(model, (released_files.INSTALLED / edited_files.place_of(model)).read_text())


def all_shipped() -> list[NestmlText]:
    added = [path.stem for path in toolchain.model_folder("nestml_models").glob("[ns]*/*.nestml")]
    return [shipped(model) for model in sorted({*recipes.named(), *added})]


def _named_or_composed(recipe: CellRecipe | ConnectionRecipe) -> NestmlText:
    model = next((model for model, named in recipes.named().items() if named == recipe), None)
    return shipped(model) if model else _composed(recipe)


def lives_in_cell(synapse: Synapse, role: str) -> bool:
    return role == "receptor" or (role == "plasticity" and learns_in_cell(synapse))


def receptor_kind(receptor: Receptor) -> tuple[Any, ...]:
    """Equal for two receptors if a cell has the same equations for both, whatever their values."""
    return type(receptor), type(getattr(receptor, "transmitter", None)), recipes.for_receptor(Synapse(receptor))


def cell_source(receptors: Mapping[str, Synapse], cell: str | Path = "iaf", *, calcium: bool = False) -> NestmlText:
    """A cell with these receptors. One receptor named "" keeps its own variable names, and gets no junctions."""
    carried = [(name, recipes.for_receptor(synapse)) for name, synapse in receptors.items()]
    if "" not in receptors:
        carried += [(name, ReceptorRecipe(Piece(part, f"ps_{part}_neuron"))) for name, part in JUNCTION_PARTS.items()]
    has_pool = calcium or any(synapse.needs_calcium for synapse in receptors.values())
    return _composed(CellRecipe(cell if cell in CELLS else Path(cell).absolute(), tuple(carried), has_pool))


def port_signs(source: NestmlText) -> dict[str, str]:
    """ "excitatory" or "inhibitory", for each port that is declared so. Such a port takes the size of a weight."""
    ports = (syntax.PORT.match(line.strip()) for line in source.text.splitlines())
    return {port["name"]: port["sign"] for port in ports if port and port["sign"]}


def lone_cell_source(subject: Synapse | Junction) -> NestmlText:
    """The simplest cell that carries this synapse or junction: a named file where one fits."""
    return _named_or_composed(recipes.for_lone_cell(subject))


def connection_sources(synapse: Synapse) -> list[NestmlText]:
    recipe = recipes.for_connection(synapse)
    return [_named_or_composed(recipe)] if any(recipe) else []


def synapse_model(synapse: Synapse) -> str:
    return next((source.model for source in connection_sources(synapse)), "static_synapse")


def sources_for(subject: Synapse | Junction) -> list[NestmlText]:
    """Everything that `simulate` needs."""
    return [lone_cell_source(subject), *(connection_sources(subject) if isinstance(subject, Synapse) else [])]


def sources_to_load(given: Model | str) -> list[NestmlText]:
    """The files of a model; a release model or rule alone needs no cell, unless it lives in one."""
    model = find(given) if isinstance(given, str) else given
    subject = runnable(model)
    if isinstance(model, Release | Plasticity) and isinstance(subject, Synapse) and not learns_in_cell(subject):
        return connection_sources(subject)
    return sources_for(subject)


def port_name(synapse: Synapse) -> str:
    """The entry of the cell's `receptor_types` that this synapse connects to, before a receptor's name is added."""
    if synapse.receptor.driven_by == "voltage":
        return "partner_v"
    return "plastic_spikes" if learns_in_cell(synapse) else "spikes"


def _shared_names(synapse: Synapse, role: str) -> set[str]:
    if role == "plasticity" and learns_in_cell(synapse):
        return assembly.receptor_parts(recipes.for_receptor(synapse)).shared
    if role != "receptor" and all(recipe := recipes.for_connection(synapse)):
        return assembly.connection_parts(recipe)[1]
    return set()


def key(synapse: Synapse, role: str, name: str) -> str:
    """What NEST calls a part's variable: its own name, with the role in front if another part has that name too."""
    return f"{role}_{name}" if name in _shared_names(synapse, role) else name


def _settings(synapse: Synapse, *, in_cell: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for role in ("receptor", "release", "plasticity"):
        if (model := getattr(synapse, role)) and lives_in_cell(synapse, role) == in_cell:
            shared = _shared_names(synapse, role)
            for name, value in model._settings().items():
                settings[f"{role}_{name}" if name in shared else name] = (
                    list(value) if isinstance(value, tuple) else value
                )
    return settings


def cell_settings(synapse: Synapse) -> dict[str, Any]:
    """The parameters that live in the cell, before a receptor's name is added to them."""
    return _settings(synapse, in_cell=True)


def connection_settings(synapse: Synapse) -> dict[str, Any]:
    return _settings(synapse, in_cell=False)
