"""Which NESTML text runs a model, and with what parameter values."""

import functools
import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ...building import toolchain
from ...models import NMDA, CalciumPool, CalciumShare, Exp2, Markov, Synapse
from ...models.base import MODELS, Model
from ...models.errors import InputError, brief, suggestion
from ...models.junctions import Junction
from ...models.lookup import find, runnable
from ...models.plasticity import Plasticity
from ...models.published_schemes import SCHEME_SOURCES, SCHEMES, usual_block, usual_reversal
from ...models.release import Release
from ...models.scheme import Scheme
from . import composition, own_files
from .composition import Part

Composed = TypeVar("Composed")
CELLS = ("iaf", "hh", "adex", "izhikevich")
JUNCTION_PARTS = {"gap": "gap", "rectifier": "rectifying_gap"}
"""Every cell from `create` has these, under these receptor names."""


class NestmlText(NamedTuple):
    model: str
    text: str


MINI_SOURCE = NestmlText("ps_mini_source", "")
"""Written in C++, since NESTML has no devices."""


class _Piece(NamedTuple):
    """What decides the text of one part."""

    part: str | Path
    home: str = ""
    """The named file that it is taken from, if a user has edited that."""
    reads: tuple[str, ...] = ()
    scheme: Scheme | None = None
    blocked: bool = False


class _Receptor(NamedTuple):
    own: _Piece
    transmitter: _Piece | None = None
    calcium: _Piece | None = None
    rule: _Piece | None = None


class _Cell(NamedTuple):
    membrane: str | Path = "iaf"
    receptors: tuple[tuple[str, _Receptor], ...] = ()
    has_pool: bool = False


class _Connection(NamedTuple):
    release: _Piece | None = None
    rule: _Piece | None = None


def _piece(model: Any) -> _Piece:
    if scheme := getattr(model, "table", None):
        home = f"ps_{scheme.name}_neuron" if SCHEMES.get(scheme.name) == scheme else ""
        return _Piece(model.part, home, scheme=scheme, blocked=model.block is not None)
    return _Piece(model.part, "" if os.path.isabs(model.part) else model.nestml, getattr(model, "reads", ()))


def _receptor(synapse: Synapse) -> _Receptor:
    transmitter = getattr(synapse.receptor, "transmitter", None)
    # Every kinetic receptor has a pulse and a decay, and its parameters choose between them.
    further = transmitter if transmitter and transmitter.part not in ("pulse", "decay") else None
    others = (further, synapse.receptor.calcium_share, synapse.plasticity if learns_in_cell(synapse) else None)
    return _Receptor(_piece(synapse.receptor), *(_piece(each) if each else None for each in others))


def _connection(synapse: Synapse) -> _Connection:
    rule = None if learns_in_cell(synapse) else synapse.plasticity
    return _Connection(*(_piece(each) if each else None for each in (synapse.release, rule)))


def _lone_cell(subject: Synapse | Junction) -> _Cell:
    if isinstance(subject, Junction):
        return _Cell("iaf", (("", _Receptor(_piece(subject))),))
    return _Cell("iaf", (("", _receptor(subject)),), subject.needs_calcium)


@functools.cache
def _named() -> dict[str, _Cell | _Connection]:
    """What each of the files in neurons/ and synapses/ is made of."""
    named: dict[str, _Cell | _Connection] = {f"ps_{cell}_neuron": _Cell(cell) for cell in CELLS}
    named[CalciumPool.nestml] = _Cell(has_pool=True)
    named[CalciumShare.nestml] = _lone_cell(Synapse(NMDA(2, 26, calcium=CalciumShare())))
    for name, scheme in SCHEMES.items():
        named[f"ps_{name}_neuron"] = _lone_cell(Synapse(Markov(name, block=usual_block(scheme))))
    for kind in MODELS.values():
        if kind.nestml and kind.nestml not in named and kind.__module__.startswith("pysyn."):
            typical = kind(**kind.typical)
            subject = (
                Synapse(Exp2(0.5, 5), plasticity=typical) if isinstance(typical, Plasticity) else runnable(typical)
            )
            if isinstance(subject, Junction) or kind.nestml.endswith("_neuron"):
                named[kind.nestml] = _lone_cell(subject)
            else:
                named[kind.nestml] = _connection(subject)
    release, rule = (named[f"ps_{name}_synapse"] for name in ("tsodyks_markram", "pair_stdp"))
    named["ps_pair_stdp_tm_synapse"] = _Connection(release[0], rule[1])  # type: ignore[arg-type]
    return named | {"ps_static_synapse": _Connection(), "ps_mini_synapse": _Connection(_Piece("mini"))}


def generated_files() -> Iterator[tuple[Path, str]]:
    """The named files, with their paths under nestml_models."""
    for model, recipe in _named().items():
        yield _path(model), _composed(recipe, model).text


def shipped(model: str) -> NestmlText:
    if model == MINI_SOURCE.model:
        return MINI_SOURCE
    if text := own_files.edited(model) if model.isidentifier() else None:
        return NestmlText(model, text)
    if model not in _named():
        raise InputError(f"unknown NESTML model {brief(model)}; {suggestion(model, _named())}")
    if os.environ.get("PYSYN_MODELS"):  # Its parts may have been edited.
        return _composed(_named()[model], model)
    return NestmlText(model, (toolchain.model_folder("nestml_models") / _path(model)).read_text())


def _path(model: str) -> Path:
    return Path(f"{model.rpartition('_')[2]}s", f"{model}.nestml")


def all_shipped() -> list[NestmlText]:
    added = [path.stem for path in toolchain.model_folder("nestml_models").glob("[ns]*/*.nestml")]
    return [shipped(model) for model in sorted({*_named(), *added})]


def _source(recipe: _Cell | _Connection) -> NestmlText:
    model = next((model for model, each in _named().items() if each == recipe), None)
    return shipped(model) if model else _composed(recipe)


def _unless_files_change(compose: Callable[..., Composed]) -> Callable[..., Composed]:
    """Composing takes milliseconds, which a loop over `connect` would feel. The installed parts do not change."""
    remembered = functools.lru_cache(256)(compose)

    def composed(recipe: Any, *others: str) -> Composed:
        is_installed = not os.environ.get("PYSYN_MODELS") and "/" not in repr(recipe)
        return (remembered if is_installed else compose)(recipe, *others)

    return composed


@_unless_files_change
def _composed(recipe: _Cell | _Connection, model: str = "") -> NestmlText:
    if isinstance(recipe, _Cell):
        parts, text = _cell_text(recipe)
        names = (name or (each.own.scheme.name if each.own.scheme else "") for name, each in recipe.receptors[:4])
        words, kind = [parts[-1].name, *(name for name in names if name not in JUNCTION_PARTS)], "neuron"
    else:
        parts, text = _connection_text(recipe)
        words, kind = [part.name for part in parts[:-1]], "synapse"
    # The digest keeps apart models whose parts have the same names.
    model = model or "_".join(filter(None, ["ps", *words, hashlib.sha256(text.encode()).hexdigest()[:8], kind]))
    return NestmlText(model, f"{composition.header(model, parts)}\nmodel {model}:\n{text.rstrip()}\n")


def _cell_part(piece: _Piece, taken: set[str], frame: str = "") -> Part:
    if text := piece.home and own_files.edited(piece.home):
        return own_files.section(text, str(piece.part), piece.home)
    values: dict[str, Any] = {}
    if scheme := piece.scheme:
        source = SCHEME_SOURCES[scheme.name] if piece.home else None
        values = {"scheme": scheme, "blocked": piece.blocked, "source": source, "e_rev": usual_reversal(scheme)}
    part = composition.load(piece.part, taken, **values)
    return composition.merged(part, [composition.load(frame, taken)]) if frame else part


@_unless_files_change
def _receptor_parts(receptor: _Receptor) -> tuple[list[Part], list[Part], set[str]]:
    """Those that act before the membrane, those after it, and the names that the rule had to give up."""
    taken: set[str] = set()
    early = [_cell_part(receptor.own, taken)]
    if receptor.transmitter:
        added = composition.load(receptor.transmitter.part, taken, terms=MODELS["Diffusion"]._terms)  # type: ignore[attr-defined]
        early = [replace(composition.merged(added, early), name=early[0].name, header=early[0].header + added.header)]
    early += [_cell_part(receptor.calcium, taken)] if receptor.calcium else []
    late: list[Part] = []
    shared: set[str] = set()
    if receptor.rule:
        rule = _cell_part(receptor.rule, taken, "rule_in_cell")
        if "pass_on" not in early[0].hooks or (
            "relay" not in early[0].hooks and "<pass_on>" not in rule.blocks.get("update", "")
        ):
            raise InputError(f"an edited named file cannot join {rule.name} to {early[0].name}; edit the part instead")
        # The rule's start_weight serves the receptor too, and the two share what a hook passes between them.
        parameters = early[0].blocks.get("parameters", "").splitlines(keepends=True)
        kept = "".join(line for line in parameters if not line.startswith("start_weight "))
        early[0] = replace(early[0], blocks={**early[0].blocks, "parameters": kept})
        shared = {name for part in early for name in part.variables} & set(rule.variables)
        late = [rule.renamed({name: f"plasticity_{name}" for name in shared})]
        late += [composition.load("relay")] if "relay" in early[0].hooks else []
    parts = composition.expanded([*early, *late], optional=("pass_on", "relay", "other_transmitter"))
    return parts[: len(early)], parts[len(early) :], shared


def _cell_text(recipe: _Cell) -> tuple[list[Part], str]:
    early: list[Part] = []
    late: list[Part] = []
    for name, receptor in recipe.receptors:
        before, after, _ = _receptor_parts(receptor)
        together = composition.as_receptor([*before, *after], name)
        early, late = early + together[: len(before)], late + together[len(before) :]
    if recipe.has_pool:
        early += composition.expanded([_cell_part(_piece(CalciumPool), set())])
    if isinstance(recipe.membrane, Path):
        cell = own_files.cell(recipe.membrane, {name for part in (*early, *late) for name in part.variables})
    else:
        cell = _cell_part(_Piece(recipe.membrane, f"ps_{recipe.membrane}_neuron"), set())
        cell = own_files.completed(cell) if "fire" not in cell.hooks else cell
    [cell] = composition.expanded([cell], optional=("fire", "relax"))
    return [*late, *early, cell], composition.cell_text(cell, early, late)


@_unless_files_change
def _connection_parts(recipe: _Connection) -> tuple[list[Part], set[str]]:
    """The rule and the release model, each in its frame, and the names that both have."""
    parts, prefixes = [], []
    for piece, role, frame in ((recipe.rule, "plasticity", "rule"), (recipe.release, "release", "release")):
        if piece and (text := piece.home and own_files.edited(piece.home)):
            parts.append(
                own_files.synapse_part(text, str(piece.part), piece.home, "release" if frame == role else "on_pre")
            )
        elif piece:
            own = composition.load(piece.part)
            frames = [] if frame in own.hooks else [frame, *(["modulator"] if "modulator" in piece.reads else [])]
            parts.append(composition.merged(own, [composition.load(each) for each in frames]))
        prefixes += [f"{role}_"] if piece else []
    return composition.told_apart(parts, prefixes)


def _connection_text(recipe: _Connection) -> tuple[list[Part], str]:
    parts, _ = _connection_parts(recipe)
    names = {
        "arguments": "pre_spikes, priority=3" if recipe.rule else "pre_spikes",
        "delivered": "w * released" if recipe.release else "w",
    }
    whole = frame = composition.load("synapse").renamed(names)
    for part in parts:
        whole = composition.merged(part, [whole])
    return [*parts, frame], composition.synapse_text(composition.expanded([whole])[0])


def learns_in_cell(synapse: Synapse) -> bool:
    return synapse.plasticity is not None and synapse.plasticity.reads_cell


def lives_in_cell(synapse: Synapse, role: str) -> bool:
    return role == "receptor" or (role == "plasticity" and learns_in_cell(synapse))


def cell_source(receptors: Mapping[str, Synapse], cell: str | Path = "iaf", *, calcium: bool = False) -> NestmlText:
    """A cell with these receptors. One receptor named "" keeps its own variable names, and gets no junctions."""
    carried = [(name, _receptor(synapse)) for name, synapse in receptors.items()]
    if "" not in receptors:
        carried += [(name, _Receptor(_Piece(part, f"ps_{part}_neuron"))) for name, part in JUNCTION_PARTS.items()]
    has_pool = calcium or any(synapse.needs_calcium for synapse in receptors.values())
    return _composed(_Cell(cell if cell in CELLS else Path(cell).absolute(), tuple(carried), has_pool))


def lone_cell_source(subject: Synapse | Junction) -> NestmlText:
    """The simplest cell that carries this synapse or junction: a named file where one fits."""
    return _source(_lone_cell(subject))


def connection_sources(synapse: Synapse) -> list[NestmlText]:
    return [_source(recipe)] if any(recipe := _connection(synapse)) else []


def synapse_model(synapse: Synapse) -> str:
    return next((source.model for source in connection_sources(synapse)), "static_synapse")


def sources_for(subject: Synapse | Junction) -> list[NestmlText]:
    """Everything that `simulate` needs."""
    return [lone_cell_source(subject), *(connection_sources(subject) if isinstance(subject, Synapse) else [])]


def sources_to_load(given: Model | str) -> list[NestmlText]:
    """The files of a model; a release model or rule alone needs no cell, unless it lives in one."""
    found = find(given) if isinstance(given, str) else given
    subject = runnable(found)
    if isinstance(found, Release | Plasticity) and isinstance(subject, Synapse) and not learns_in_cell(subject):
        return connection_sources(subject)
    return sources_for(subject)


def port_name(synapse: Synapse) -> str:
    """The entry of the cell's `receptor_types` that this synapse connects to, before a receptor's name is added."""
    if synapse.receptor.driven_by == "voltage":
        return "partner_v"
    return "plastic_spikes" if learns_in_cell(synapse) else "spikes"


def key(synapse: Synapse, role: str, name: str) -> str:
    """What NEST calls a part's variable: its own name, with the role in front if another part has that name too."""
    return _keys(synapse, role)(name)


def _keys(synapse: Synapse, role: str) -> Callable[[str], str]:
    shared: set[str] = set()
    if role == "plasticity" and learns_in_cell(synapse):
        shared = _receptor_parts(_receptor(synapse))[2]
    elif role != "receptor" and all(recipe := _connection(synapse)):
        shared = _connection_parts(recipe)[1]
    return lambda name: f"{role}_{name}" if name in shared else name


def _settings(synapse: Synapse, *, in_cell: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for role in ("receptor", "release", "plasticity"):
        if (part := getattr(synapse, role)) and lives_in_cell(synapse, role) == in_cell:
            keys = _keys(synapse, role)
            settings |= {
                keys(name): list(each) if isinstance(each, tuple) else each for name, each in part._settings().items()
            }
    return settings


def cell_settings(synapse: Synapse) -> dict[str, Any]:
    """The parameters that live in the cell, before a receptor's name is added to them."""
    return _settings(synapse, in_cell=True)


def connection_settings(synapse: Synapse) -> dict[str, Any]:
    return _settings(synapse, in_cell=False)
