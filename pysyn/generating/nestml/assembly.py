"""Follows a recipe: loads its parts, or the user's edits of them, and joins them into a model."""

import functools
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ...models import CalciumPool
from ...models.errors import InputError
from . import composition, edited_files, model_file, parts, recipes, users_cell
from .model_file import NestmlText
from .parts import Part, PartLine
from .recipes import CellRecipe, ConnectionRecipe, Piece, ReceptorRecipe

Result = TypeVar("Result")
JUNCTION_PARTS = {"gap": "gap", "rectifier": "rectifying_gap"}
"""Every cell from `create` has these, under these receptor names."""


class ReceptorParts(NamedTuple):
    early: list[Part]
    """Those that act before the membrane in each step."""
    late: list[Part]
    shared: set[str]
    """The names that the rule had to give up to the receptor."""


def _unless_files_change(compose: Callable[..., Result]) -> Callable[..., Result]:
    """Composing takes milliseconds, which a loop over `connect` would feel. The installed parts do not change."""
    remembered = functools.lru_cache(256)(compose)

    def composed(recipe: Any, *others: str) -> Result:
        is_installed = not os.environ.get("PYSYN_MODELS") and "/" not in repr(recipe)
        return (remembered if is_installed else compose)(recipe, *others)

    return composed


def _with_options(part: Part, piece: Piece) -> Part:
    for option in piece.options:
        addition = parts.load(option)
        if addition.hooks.keys() - part.hooks.keys() - composition.places(part):
            part.heading.refuse(
                f"{option} cannot be added to this edited file; make your edit in today's parts/{part.name}.nestml"
            )
        part = parts.extended(part, addition)
    return part


def _new_name(words: list[str], body: list[PartLine], kind: str) -> str:
    """The digest keeps apart models whose parts have the same names."""
    digest = hashlib.sha256("\n".join(line.text for line in body).encode()).hexdigest()[:8]
    return "_".join(["ps", *filter(None, words), digest, kind])


# ---- Cells


def _part_in_cell(piece: Piece, taken: set[str], frame: str = "") -> Part:
    file = edited_files.edited(piece.home)
    if file:
        taken = set()
    part = parts.load(piece.part, taken, piece.template_values)
    if frame:
        part = parts.merged(part, [parts.load(frame, taken)])
    if file:
        if piece.values != _named_values(piece):
            raise InputError(f"the edited {file.path} has not the form that this receptor needs; edit its part instead")
        part = edited_files.receptor_part(file, part)
    return _with_options(part, piece)


def _named_values(piece: Piece) -> tuple[tuple[str, Any], ...]:
    """Those with which the piece's named file was made."""
    recipe = recipes.named().get(piece.home)
    if isinstance(recipe, CellRecipe) and recipe.receptors and recipe.receptors[0][1].receptor.part == piece.part:
        return recipe.receptors[0][1].receptor.values
    return ()


@_unless_files_change
def receptor_parts(recipe: ReceptorRecipe) -> ReceptorParts:
    taken: set[str] = set()
    receptor = _part_in_cell(recipe.receptor, taken)
    if recipe.transmitter:
        receptor = parts.extended(
            receptor, parts.load(recipe.transmitter.part, taken, recipe.transmitter.template_values)
        )
    others = [_part_in_cell(recipe.calcium, taken)] if recipe.calcium else []
    late: list[Part] = []
    shared: set[str] = set()
    if recipe.rule:
        rule = _part_in_cell(recipe.rule, taken, "rule_in_cell")
        is_relayed = "relay" in receptor.hooks
        if "pass_on" not in receptor.hooks or not (is_relayed or "pass_on" in composition.places(rule)):
            raise InputError(f"an edited named file cannot join {rule.name} to {receptor.name}; edit the part instead")
        # The rule's start_weight serves the receptor too, and the two share what a hook passes between them.
        parameters = [line for line in receptor.lines("parameters") if line.declared != ["start_weight"]]
        receptor = receptor.with_lines("parameters", parameters)
        shared = {name for part in (receptor, *others) for name in part.variables} & set(rule.variables)
        late.append(rule.renamed({name: f"plasticity_{name}" for name in shared}))
        if is_relayed:
            late.append(parts.load("relay"))
    joined = composition.expanded([receptor, *others, *late], optional=("pass_on", "relay", "other_transmitter"))
    return ReceptorParts(joined[: 1 + len(others)], joined[1 + len(others) :], shared)


def _membrane(membrane: str | Path, others: list[Part]) -> Part:
    if isinstance(membrane, Path):
        cell = users_cell.cell_part(membrane, {name for part in others for name in part.variables})
    else:
        cell = parts.load(membrane)
        if file := edited_files.edited(f"ps_{membrane}_neuron"):
            cell = edited_files.cell_part(file, cell)
    return composition.expanded([cell], optional=("fire", "relax"))[0]


@_unless_files_change
def cell(recipe: CellRecipe, model: str = "") -> NestmlText:
    early: list[Part] = []
    late: list[Part] = []
    for name, receptor in recipe.receptors:
        before, after, _ = receptor_parts(receptor)
        together = composition.as_receptor([*before, *after], name)
        early += together[: len(before)]
        late += together[len(before) :]
    if recipe.has_pool:
        early += composition.expanded([_part_in_cell(Piece(CalciumPool.part, CalciumPool.nestml), set())])
    membrane = _membrane(recipe.membrane, [*early, *late])
    body = model_file.cell_body(membrane, early, late)

    described = [part for part in (*late, *early, membrane) if part.description or part.heading.origin]
    main = [part for part in described if model == f"ps_{part.name}_neuron"]
    main = main or [part for part in described if part.receptor not in (None, *JUNCTION_PARTS)] or [membrane]
    names = [name or _scheme_name(receptor) for name, receptor in recipe.receptors[:4] if name not in JUNCTION_PARTS]
    model = model or _new_name([membrane.name, *names], body, "neuron")
    return model_file.written(model, main, [part for part in described if part not in main], body)


def _scheme_name(recipe: ReceptorRecipe) -> str:
    scheme = recipe.receptor.template_values.get("scheme")
    return scheme.name if scheme else ""


# ---- Connections


def _part_in_connection(piece: Piece, frame: str, hook: str) -> Part:
    """`hook` is where the whole of it acts at a presynaptic spike."""
    if file := edited_files.edited(piece.home):
        return _with_options(edited_files.synapse_part(file, str(piece.part), hook), piece)
    part = parts.load(piece.part)
    frames = [] if frame in part.hooks else [frame]
    if "modulator" in piece.reads:
        frames.append("modulator")
    return _with_options(parts.merged(part, [parts.load(name) for name in frames]), piece)


@_unless_files_change
def connection_parts(recipe: ConnectionRecipe) -> tuple[list[Part], set[str]]:
    """The rule and the release model, each in its frame, and the names that both have."""
    by_prefix = {}
    if recipe.rule:
        by_prefix["plasticity_"] = _part_in_connection(recipe.rule, "rule", "on_pre")
    if recipe.release:
        by_prefix["release_"] = _part_in_connection(recipe.release, "release", "release")
    return composition.told_apart(list(by_prefix.values()), list(by_prefix))


@_unless_files_change
def connection(recipe: ConnectionRecipe, model: str = "") -> NestmlText:
    joined, _ = connection_parts(recipe)
    names = {
        "arguments": "pre_spikes, priority=3" if recipe.rule else "pre_spikes",
        "delivered": "w * released" if recipe.release else "w",
    }
    whole = frame = parts.load("synapse").renamed(names)
    for part in joined:
        whole = parts.merged(part, [whole])
    body = model_file.synapse_body(composition.expanded([whole])[0])
    model = model or _new_name([part.name for part in joined], body, "synapse")
    return model_file.written(model, joined[::-1] or [frame], [], body)
