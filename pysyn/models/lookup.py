"""From what a user names (a class, a preset, a file or a model) to something that can be run."""

import os

from .base import MODELS, Model
from .errors import InputError, brief, suggestion
from .junctions import Junction
from .kinetic import Markov
from .plasticity import Plasticity
from .presets import PRESETS
from .receptor import Receptor
from .release import Release
from .scheme import Scheme
from .storage import load_model
from .synapse import Synapse
from .waveforms import Exp2

KINDS: dict[type[Model], str] = {
    Receptor: "receptor",
    Release: "release",
    Plasticity: "learning rule",
    Junction: "junction",
}


def kind_of(cls: type[Model]) -> str | None:
    return next((kind for base, kind in KINDS.items() if issubclass(cls, base)), None)


def runnable_classes() -> dict[str, type[Model]]:
    return {name: cls for name, cls in MODELS.items() if kind_of(cls)}


def find(name: str) -> Model:
    """The typical instance of a class, a preset, or the content of a JSON file."""
    classes = runnable_classes()
    if name in classes:
        return classes[name](**classes[name].typical)
    if name in PRESETS:
        return PRESETS[name].model
    if name.lower().endswith(".json") or os.path.exists(name):
        return load_model(name)
    hint = suggestion(name, [*classes, *PRESETS], otherwise="`pysyn list` names them all")
    raise InputError(f"unknown model {brief(name)}; {hint}")


def runnable(model: Model | str) -> Synapse | Junction:
    """A whole synapse or junction. A release model or learning rule alone gets a fast `Exp2` receptor."""
    if isinstance(model, str):
        model = find(model)
    if isinstance(model, Scheme):
        model = Markov(model)
    if isinstance(model, Synapse | Junction):
        return model
    if isinstance(model, Receptor):
        return Synapse(model)
    if isinstance(model, Release):
        return Synapse(Exp2(0.2, 1.7), release=model)
    if isinstance(model, Plasticity):
        weight = 1.0 if model.w_min <= 1 <= model.w_max else min((model.w_min + model.w_max) / 2, model.w_min + 1e3)
        return Synapse(Exp2(0.2, 1.7, current_based=model.w_min < 0), plasticity=model, weight=weight)
    raise InputError(f"{brief(model)} is not a synapse, a junction, or a part of a synapse that can be run")
