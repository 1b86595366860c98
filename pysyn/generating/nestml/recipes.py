"""What a cell or a connection is made of. Equal recipes give the same NESTML, whatever the parameter values."""

import functools
import os
from pathlib import Path
from typing import Any, NamedTuple

from ...models import NMDA, CalciumPool, CalciumShare, Exp2, Markov, Synapse
from ...models.base import MODELS
from ...models.junctions import Junction
from ...models.lookup import runnable
from ...models.plasticity import Plasticity
from ...models.published_schemes import SCHEME_SOURCES, SCHEMES, usual_block, usual_reversal

CELLS = ("iaf", "hh", "adex", "adex_clopath", "izhikevich")


class Piece(NamedTuple):
    """What decides the text of one part."""

    part: str | Path
    home: str = ""
    """The named file that it is taken from, if a user has edited that."""
    reads: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    """The options that are on. Each adds the part of its name."""
    values: tuple[tuple[str, Any], ...] = ()
    """For a part that is a template."""

    @property
    def template_values(self) -> dict[str, Any]:
        return {name: value._asdict() if isinstance(value, Component) else value for name, value in self.values}


class Component(NamedTuple):
    """What decides the text of one half of a receptor of two."""

    has_several_decays: bool
    is_blocked: bool


class ReceptorRecipe(NamedTuple):
    receptor: Piece
    transmitter: Piece | None = None
    calcium: Piece | None = None
    rule: Piece | None = None


class CellRecipe(NamedTuple):
    membrane: str | Path = "iaf"
    receptors: tuple[tuple[str, ReceptorRecipe], ...] = ()
    has_pool: bool = False


class ConnectionRecipe(NamedTuple):
    release: Piece | None = None
    rule: Piece | None = None


def learns_in_cell(synapse: Synapse) -> bool:
    return synapse.plasticity is not None and synapse.plasticity.reads_cell


def _piece(model: Any) -> Piece:
    if scheme := getattr(model, "table", None):
        is_published = SCHEMES.get(scheme.name) == scheme
        values = {
            "scheme": scheme,
            "blocked": model.block is not None,
            "source": SCHEME_SOURCES[scheme.name] if is_published else None,
            "e_rev": usual_reversal(scheme),
        }
        return Piece(model.part, f"ps_{scheme.name}_neuron" if is_published else "", values=tuple(values.items()))
    home = "" if os.path.isabs(model.part) else model.nestml
    options = tuple(name for name in model._set_only_if_on if getattr(model, name))
    return Piece(model.part, home, getattr(model, "reads", ()), options, _template_values(model))


def _template_values(model: Any) -> tuple[tuple[str, Any], ...]:
    values: dict[str, Any] = {"terms": tuple(model._terms)} if hasattr(model, "_terms") else {}
    for name in filter(None, getattr(model, "components", ())):
        settings = model._settings()
        has_several_decays, is_blocked = (model._inner_name(name, key) in settings for key in ("tau_decay1", "mg"))
        values[name] = Component(has_several_decays, is_blocked)
    return tuple(values.items())


def _piece_or_none(model: Any) -> Piece | None:
    return _piece(model) if model else None


def for_receptor(synapse: Synapse) -> ReceptorRecipe:
    receptor = synapse.receptor
    transmitter = getattr(receptor, "transmitter", None)
    if transmitter and transmitter.part in ("pulse", "decay"):
        transmitter = None  # Every kinetic receptor has these two, and its parameters choose between them.
    rule = synapse.plasticity if learns_in_cell(synapse) else None
    return ReceptorRecipe(_piece(receptor), *map(_piece_or_none, (transmitter, receptor.calcium_share, rule)))


def for_connection(synapse: Synapse) -> ConnectionRecipe:
    rule = None if learns_in_cell(synapse) else synapse.plasticity
    return ConnectionRecipe(_piece_or_none(synapse.release), _piece_or_none(rule))


def for_lone_cell(subject: Synapse | Junction) -> CellRecipe:
    if isinstance(subject, Junction):
        return CellRecipe("iaf", (("", ReceptorRecipe(_piece(subject))),))
    return CellRecipe("iaf", (("", for_receptor(subject)),), subject.needs_calcium)


@functools.cache
def named() -> dict[str, CellRecipe | ConnectionRecipe]:
    """The recipe of each of the files in neurons/ and synapses/."""
    recipes: dict[str, CellRecipe | ConnectionRecipe] = {f"ps_{cell}_neuron": CellRecipe(cell) for cell in CELLS}
    recipes[CalciumPool.nestml] = CellRecipe(has_pool=True)
    recipes[CalciumShare.nestml] = for_lone_cell(Synapse(NMDA(2, 26, calcium=CalciumShare())))
    for name, scheme in SCHEMES.items():
        recipes[f"ps_{name}_neuron"] = for_lone_cell(Synapse(Markov(name, block=usual_block(scheme))))
    for kind in MODELS.values():
        if kind.nestml and kind.nestml not in recipes and kind.__module__.startswith("pysyn."):
            typical = kind(**kind.typical)
            subject = (
                Synapse(Exp2(0.5, 5), plasticity=typical) if isinstance(typical, Plasticity) else runnable(typical)
            )
            is_cell = isinstance(subject, Junction) or kind.nestml.endswith("_neuron")
            recipes[kind.nestml] = for_lone_cell(subject) if is_cell else for_connection(subject)  # type: ignore[arg-type]
    return recipes | {
        "ps_pair_stdp_tm_synapse": ConnectionRecipe(
            Piece("tsodyks_markram", "ps_tsodyks_markram_synapse"),
            recipes["ps_pair_stdp_synapse"].rule,  # type: ignore[union-attr]
        ),
        "ps_static_synapse": ConnectionRecipe(),
        "ps_mini_synapse": ConnectionRecipe(Piece("mini")),
    }
