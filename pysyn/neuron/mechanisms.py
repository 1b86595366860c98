"""Which mechanism runs a model, and what to set on its instances and NetCons."""

import dataclasses
import functools
import os
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..generating.nmodl import recipes, sources
from ..generating.nmodl.recipe import Recipe
from ..generating.nmodl.sources import ModText
from ..models import NMDA, BuildError, Exp, Synapse
from ..models.base import Model
from ..models.kinetic import Kinetic
from ..models.support import require_meaning
from ..models.variation import ROLES
from ..models.waveforms import Waveform
from . import installation

_RENAMED = {
    "e_rev": "e", "tau_rise": "tau1", "tau_decay": "tau2", "tau_decay1": "tau2", "tau_decay2": "tau3",
    "tau_decay3": "tau4", "fraction2": "fraction3", "fraction3": "fraction4",
}  # fmt: skip
in_coreneuron: set[str] = set()
"""The mechanisms in the one library that CoreNEURON will load."""


class Values(NamedTuple):
    attributes: dict[str, Any]
    """Of the instance."""
    slots: dict[int, Any]
    """Of the presynaptic NetCon, by index."""

    def apply(self, instance: Any, netcon: Any) -> None:
        for name, value in self.attributes.items():
            setattr(instance, name, value)
        for index, value in self.slots.items():
            netcon.weight[index] = value


@dataclass(frozen=True)
class Mechanism:
    source: ModText
    serves_one: bool = False
    """Whether each connection needs an instance of its own."""
    weight_scale: float = 1000
    """What a weight in Python's unit is divided by."""
    receptor_names: dict[str, str] = field(default_factory=dict)
    renames: dict[tuple[str, str], str] = field(default_factory=dict)
    own_defaults: dict[str, float] = field(default_factory=dict)

    @functools.cached_property
    def slots(self) -> dict[str, int]:
        """The index of each entry of a NetCon's weight vector."""
        return {name: index for index, name in enumerate(self.source.connection_states)}

    @functools.cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset(self.source.parameters)

    def attribute(self, role: str, setting: str) -> str:
        """The mod file's name for one of a part's `_settings`."""
        name = attribute_name(setting)
        name = self.receptor_names.get(name, name) if role == "receptor" else name
        return self.renames.get((role, name), name)

    def place(self, **values: Any) -> Values:
        """Sorts values into attributes and slots. Those that are None, or that it has no place for, are left out."""
        placed = Values({}, {})
        for name, value in values.items():
            if value is not None and name in self.own_defaults:
                placed.slots[self.slots[f"own_{name}"]] = float(value)
            elif value is not None and name in self.parameters:
                placed.attributes[name] = value
        return placed

    def values(
        self, subject: Model, *, step_mean: bool = False, seed: int | None = None, stream: int | None = None,
        delay: float | None = None,
    ) -> Values:  # fmt: skip
        """All that a model sets. `delay` is that of a connection whose rule hears postsynaptic spikes."""
        fraction = getattr(getattr(subject, "plasticity", None), "dendritic_fraction", 0)
        options = {"seed": seed, "stream": stream, "t_start": None if delay is None else fraction * delay}
        options |= {"step_mean": step_mean or None, "w_unit": 1 / self.weight_scale}
        return self.place(**self.own_defaults | _unless_given(subject) | options | self._settings(subject))

    def lacks(self, subject: Model) -> list[str]:
        """The model's settings for which it has no place."""
        known, neutral = {*self.source.parameters, *self.own_defaults}, _unless_given(subject)
        return [
            name for name, value in self._settings(subject).items() if name not in known and neutral.get(name) != value
        ]

    def _settings(self, subject: Model) -> dict[str, Any]:
        parts = {role: getattr(subject, role) for role in ROLES} if isinstance(subject, Synapse) else {"": subject}
        settings = {
            self.attribute(role, name): value
            for role, part in parts.items()
            if part
            for name, value in _in_neuron_units(part, self.weight_scale).items()
        }
        if "tau" in self.receptor_names:
            settings["tau1"] = 0 if isinstance(parts["receptor"], Exp) else settings["tau2"]
        return settings


def shipped(mechanism: str) -> ModText:
    """The installed files do not change, and reading them would be most of the time of a small call of `connect`."""
    return sources.shipped(mechanism) if os.environ.get("PYSYN_MODELS") else _installed(mechanism)


@functools.cache
def _installed(mechanism: str) -> ModText:
    return sources.shipped(mechanism)


def mechanism_for(subject: Model, per_connection: bool = False, named: bool = False) -> Mechanism:
    """A receptor alone has its named mechanism. A combination gets a lean one, which has just its parts.

    `per_connection` puts the parameters of release and rule, and the random stream, in the NetCons where it can.
    A named mechanism that can run a combination does so if `named` is set, if the user has edited it, or if it is all
    that CoreNEURON has.
    """
    if not isinstance(subject, Synapse):
        return Mechanism(shipped(subject.mechanism))
    require_meaning(subject)
    serves_one, is_combination = _serves_one(subject, per_connection), len(subject.parts) > 1
    lean = recipes.lean(subject, per_connection and not serves_one and is_combination)
    lean = lean._replace(has_generator=subject.is_random or not installation.is_neuron_8())
    traits = serves_one, 1 if lean.weight_unit == "mV" else 1000, _receptor_names(subject)
    usual = recipes.named(subject, per_connection)
    if usual and (named or not is_combination or _must_replace(usual.name, lean.name)):
        is_shipped = sources.is_shipped(usual.name)
        mechanism = Mechanism(shipped(usual.name), *traits) if is_shipped else _composed(usual, traits)
        if not (mechanism.lacks(subject) or installation.why_unsupported(mechanism.source)):
            return mechanism
    mechanism = _composed(lean, traits)
    if lacking := mechanism.lacks(subject):
        raise BuildError(f"no part of {lean.name} declares the PARAMETER {lacking[0]}")
    return mechanism


def _serves_one(synapse: Synapse, per_connection: bool) -> bool:
    """Whether part of a connection's state has to be in the instance."""
    receptor, rule = synapse.receptor, synapse.plasticity
    if receptor.driven_by != "spikes" or (rule and rule.reads_cell):
        return True
    return isinstance(receptor, Kinetic) and not (receptor.pooled or recipes.has_sums(synapse, per_connection))


def _must_replace(named: str, lean: str) -> bool:
    return sources.is_edited(named) or (named in in_coreneuron and lean not in in_coreneuron)


def _composed(recipe: Recipe, traits: tuple[bool, int, dict[str, str]]) -> Mechanism:
    composed = sources.composed(recipe)
    return Mechanism(ModText(recipe.name, composed.text), *traits, composed.renames, composed.own_defaults)


def attribute_name(setting: str) -> str:
    """The mod files' name for a parameter: those of `Exp2Syn` are kept, and the faster of two sides has no suffix."""
    stem, suffix = re.fullmatch(r"(.*?)(_ampa|_nmda|_fast|_slow)?", setting).groups("")  # type: ignore[union-attr]
    if stem not in (*_RENAMED, *recipes.NMDA_NAMES):
        return setting
    return _RENAMED.get(stem, stem) + ("" if suffix in ("_ampa", "_fast") else suffix)


def _receptor_names(synapse: Synapse) -> dict[str, str]:
    """Where a waveform in company has other attribute names than alone."""
    if not (isinstance(synapse.receptor, Waveform) and recipes.is_in_company(synapse)):
        return {}
    if isinstance(synapse.receptor, NMDA):
        return {name: f"{name}_nmda" for name in recipes.NMDA_NAMES}
    return {"tau": "tau2"} if hasattr(synapse.receptor, "tau") else {}


def _unless_given(subject: Model) -> dict[str, Any]:
    """What switches off the options that a named mechanism has and the model has not."""
    if not isinstance(subject, Synapse):
        return {}
    receptor = subject.receptor
    values: dict[str, Any] = {"pooled": False}
    values |= {} if receptor.calcium_share else {"ca_fraction": 0}
    values |= {"mg": 0} if isinstance(receptor, Kinetic) else {}
    values |= {"ampa_ratio": 0, "nmda_ratio": 1} if isinstance(receptor, NMDA) else {}
    return values | ({"stochastic": True, "one_vesicle": True} if getattr(subject.release, "one_vesicle", 0) else {})


def _in_neuron_units(model: Model, weight_scale: float) -> dict[str, Any]:
    """nS become uS, and pA nA."""
    settings: dict[str, Any] = model._settings()
    for parameter in dataclasses.fields(model):
        name, unit = model._file_names.get(parameter.name, parameter.name), model._unit(parameter)
        if unit.startswith("nS"):
            settings[name] /= weight_scale
        elif unit.startswith("mM/(pA"):
            settings[name] *= 1000
    # The first fraction follows from the others, and the dendritic fraction goes into the NetCons' delays.
    return {name: value for name, value in settings.items() if not name.startswith(("fraction1", "dendritic_fraction"))}
