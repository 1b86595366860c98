"""`pysyn list` and `pysyn show`."""

import argparse
from typing import Any

from ..models import Markov, Scheme, Synapse
from ..models.base import MODELS, Model
from ..models.lookup import find, kind_of, runnable_classes
from ..models.presets import PRESETS
from . import description
from .common import MODEL_HELP, console, table


def add_to(commands: Any) -> None:
    commands.add_parser("list", help="list the models and presets").set_defaults(handler=_list)
    show = commands.add_parser("show", help="show a model's equations, parameters and names in each simulator")
    show.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    show.set_defaults(handler=_show)


def _list(_: argparse.Namespace) -> int:
    models, presets = table("Model", "Kind", "Summary"), table("Preset", "Model", "Source")
    for name, cls in runnable_classes().items():
        models.add_row(name, kind_of(cls), description.text(cls).partition("\n")[0].replace("`", ""))
    for name, (model, source) in PRESETS.items():
        presets.add_row(name, type(model).__name__, source)
    console().print(models, "", presets)
    return 0


def _show(arguments: argparse.Namespace) -> int:
    name, out = arguments.model, console()
    if name in MODELS and name not in runnable_classes():
        _show_class(out, MODELS[name], None, None)
        return 0
    model = find(name)
    model = Markov(model) if isinstance(model, Scheme) else model
    if name in PRESETS:
        out.print(f"Preset {name}, from {PRESETS[name].source}.\n")
    if isinstance(model, Synapse):
        unit = model.receptor.weight_unit
        out.print(f"Synapse with weight {model.weight:g} {unit} and delay {model.delay:g} ms.\n")
    for part in model.parts if isinstance(model, Synapse) else [model]:
        _show_class(out, type(part), part, model)
    return 0


def _show_class(out: Any, cls: type[Model], model: Model | None, whole: Model | None) -> None:
    out.print(cls.__name__, style="bold")
    out.print(description.text(cls).replace("`", ""), "", sep="\n", soft_wrap=True)
    rows = table(*description.COLUMNS)
    for row in description.parameters(cls, model, whole):
        rows.add_row(*row)
    out.print(rows, "")
    if whole:
        out.print(description.files(whole), "", sep="\n")
    if isinstance(model, Markov):
        steps = table("Transition", "Rate (1/ms)", "In the model files")
        for step in model.table.transitions:
            steps.add_row(f"{step.source} -> {step.target}", description.rate(step), step.rate_name)
        out.print(steps, f"\nConducting: {', '.join(model.table.conducting)}")
        for cycle in model.table.cycles():
            out.print(
                f"Cycle {' - '.join(cycle.states)}: forward over backward rates {cycle.ratio:.3f} (1 is reversible)"
            )
        if not model.table.cycles():
            out.print("The scheme has no cycle that could break reversibility.")
