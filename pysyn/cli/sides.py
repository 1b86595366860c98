"""The options that describe a user's own model, which `pysyn compare` and `pysyn port` share."""

import argparse
import dataclasses
import json
import re
from collections.abc import Sequence
from typing import Any

from ..models import Decay, InputError, Pulse
from ..models.errors import brief
from ..models.lookup import runnable_classes
from ..models.presets import PRESETS
from . import common

IN_A_SIMULATOR = "a .mod or .nestml file, a NEURON mechanism or a NEST neuron"
PREFIXES = "neuron:NAME and nest:NAME settle which is meant"
_SIDE_OPTIONS = {
    "set": ("NAME=VALUE", "a parameter, in the simulator's own name and unit; may be repeated"),
    "weight": ("W", "the weight, or a NetCon's weight vector as [1,0.5]; default: 1"),
    "delay": ("MS", "default: 1"),
    "pointer": ("NAME=WHAT", "NEURON: what a POINTER reads: pulse:MM,MS or decay:MM,MS or v_pre or v or a number"),
    "post": ("HOW", "NEURON: postsynaptic spikes come as `voltage`, or through a NetCon of this weight"),
    "shared": ("false", "NEURON: give each connection an instance of its own"),
    "record": ("NAME", "NEST: the synaptic conductance or current; default: it is searched for"),
    "synapse": ("MODEL", "NEST: the synapse model or its .nestml file; default: static_synapse"),
    "synapse-set": ("NAME=VALUE", "NEST: a parameter of the synapse; may be repeated"),
    "receptor-type": ("PORT", "NEST: the port, by number or by name"),
    "reversal": ("MV", "NEST: the reversal potential, for a neuron without C_m"),
}
_MAPPINGS = {"set": "parameters", "synapse-set": "synapse_parameters", "pointer": "pointers"}
_RUN_OPTIONS = {
    "dt": (float, "the coarser time step in ms; default: 0.025"),
    "t_stop": (float, "the end of the given spikes' run, in ms"),
    "trials": (int, "for random models; default: 400"),
    "seed": (int, "for random models; default: 0"),
    "tolerance": (float, "the share of the peak that counts as no difference; default: 1e-4"),
    "timeout": (float, "seconds after which a simulator is taken to hang; default: 30"),
}


def add_side_options(parser: Any, prefix: str, is_listed: bool = True) -> None:
    for name, (value, meaning) in _SIDE_OPTIONS.items():
        shown = meaning if is_listed else argparse.SUPPRESS
        parser.add_argument(f"--{prefix}{name}", action="append", default=[], metavar=value, help=shown)


def add_run_options(parser: Any, names: Sequence[str]) -> None:
    for name in names:
        kind, meaning = _RUN_OPTIONS[name]
        parser.add_argument(f"--{name.replace('_', '-')}", type=kind, help=meaning)


def run_options(arguments: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def side_from(arguments: argparse.Namespace, model: str, prefix: str) -> Any:
    from ..comparing.sides import NestModel, NeuronModel

    on, name = simulator_of(model)
    given = {option: getattr(arguments, f"{prefix}{option}".replace("-", "_")) for option in _SIDE_OPTIONS}
    kind = {"neuron": NeuronModel, "nest": NestModel}.get(on)
    known = [field.name for field in dataclasses.fields(kind)] if kind else ["parameters", "weight", "delay"]
    settings: dict[str, Any] = {}
    for option, texts in given.items():
        if not texts:
            continue
        field, flag = _MAPPINGS.get(option, option.replace("-", "_")), f"--{prefix}{option}"
        if field not in known:
            raise InputError(f"{flag} does not apply to {name}, which runs on {on}")
        settings[field] = dict(_assignment(flag, text) for text in texts) if option in _MAPPINGS else _value(texts[-1])
    if kind:
        return kind(name, **settings)
    return common.subject(name, given["set"] + [f"{key}={text}" for key in ("weight", "delay") for text in given[key]])


def simulator_of(name: str) -> tuple[str, str]:
    """Where a model runs, and its name there."""
    prefix, _, rest = name.partition(":")
    if rest and prefix in ("neuron", "nest"):
        return prefix, rest
    if name.endswith((".mod", ".nestml")):
        return "neuron" if name.endswith(".mod") else "nest", name
    if name in PRESETS or name in runnable_classes() or not name.isidentifier():
        return "reference", name
    return "neuron" if name[0].isupper() else "nest", name  # As both simulators name their own.


def _assignment(flag: str, text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{flag} {brief(text)} must have the form NAME=VALUE")
    return name.strip(), _value(value.strip())


def _value(text: str) -> Any:
    if text == "pulse":
        return Pulse()
    if transmitter := re.fullmatch(r"(pulse|decay):([^,]+),([^,]+)", text):
        return (Pulse if transmitter[1] == "pulse" else Decay)(_value(transmitter[2]), _value(transmitter[3]))
    for read in (json.loads, float):
        try:
            return read({"True": "true", "False": "false"}.get(text, text))
        except (ValueError, RecursionError):
            continue
    return text
