"""What a release offers. Run in a checkout of a release, it prints that release's file for this folder."""

import contextlib
import importlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import pysyn
from pysyn.cli import main

MODULES = ["pysyn", *(f"pysyn.{name}" for name in ("neuron", "nest", "analysis", "readers", "reference", "validation"))]
COMMANDS = [
    "list",
    "show",
    "run",
    "validate",
    "build",
    "export",
    "doctor",
    "compare",
    "fit waveform",
    "fit train",
    "fit quantal",
]


def arguments(thing):
    """Each argument's name, after "*" if it is a keyword only and before "=" if it may be left out."""
    try:
        listed = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    named = [
        each for each in listed if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL) and each.name[0] != "_"
    ]
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty) for each in named
    ]


def python_names():
    modules = map(importlib.import_module, MODULES)
    return {
        f"{module.__name__}.{name}": arguments(getattr(module, name)) for module in modules for name in module.__all__
    }


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*command.split(), "--help"])
    return sorted(set(re.findall(r"--[a-z][a-z-]+", text.getvalue())))


def mechanism(name):
    from pysyn.generating.nmodl import sources

    source = sources.shipped(name)
    return {"defaults": source.defaults, "slots": list(source.connection_states)}


def response(document, on):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "saved.json").write_text(json.dumps(document))
        synapse = pysyn.Synapse.load(Path(folder, "saved.json"))
    post = [6, 17] if synapse.plasticity else []
    result = pysyn.simulate(synapse, [2, 4.5, 5, 19], on=on, t_stop=24, clamp=-45, post_spikes=post)
    return result.i[[150, 270, 830, 960]].tolist()


def _nestml_parameters(text):
    block = re.search(r"^    parameters:\n(.*?)^    \w", text, re.S | re.M)
    return re.findall(r"^ {8}(\w+) ", block[1], re.M) if block else []


def _saved():
    from pysyn.models import lookup, presets

    for name in (*lookup.runnable_classes(), *presets.PRESETS):
        synapse = lookup.runnable(name)
        if isinstance(synapse, pysyn.Synapse) and name != "Graded" and not synapse.is_random:
            with tempfile.TemporaryDirectory() as folder:
                synapse.save(Path(folder, "saved.json"))
                document = json.loads(Path(folder, "saved.json").read_text())
            yield name, {"document": document, "i": response(document, "reference")}


if __name__ == "__main__":
    sections = {
        "python": python_names(),
        "flags": {command: flags(command) for command in COMMANDS},
        "mechanisms": {path.stem: mechanism(path.stem) for path in sorted(Path("mod").glob("*.mod"))},
        "nestml": {
            path.stem: _nestml_parameters(path.read_text())
            for path in sorted(Path().glob("nestml_models/[ns]*/*.nestml"))
        },
        "saved": dict(_saved()),
    }
    rows = {
        title: ",\n".join(f"  {json.dumps({key: value})[1:-1]}" for key, value in entries.items())
        for title, entries in sections.items()
    }
    print("{\n" + ",\n".join(f' "{title}": {{\n{text}\n }}' for title, text in rows.items()) + "\n}")
