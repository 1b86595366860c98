"""Routes a synapse onto a neuron that has receptors of its own, by that neuron's convention: a sign or a port."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..generating.nestml.parts import suffixed
from ..models import GabaB, InputError, ParameterError, Synapse
from ..models.errors import suggestion
from ..models.receptor import Receptor
from .internals import pynest
from .internals.kernel import Ids
from .records import Route

RELAYS = ("parrot_neuron", "parrot_neuron_ps", "ignore_and_fire")
"""They have no receptor, and disregard the weight."""
NEVER_INHIBITED = ("iaf_chs_2007", "astrocyte_lr_1994")
REST = -70.0
INHIBITORY_RANGE = 30.0
"""mV. A conductance counts as inhibitory if it reverses less than this far above rest."""
_EXCITES_OR_INHIBITS = re.compile("(?<![a-z])(?:(inh|gaba)|exc|ampa|nmda)")
_UNITS = {"delta|izhikevich": "mV", "psc|iaf_tum": "pA", "cond|chxk|iaf_bw|ht_neuron": "nS"}


class Inlet(NamedTuple):
    """One of a neuron's receptors."""

    port: int
    inhibits: bool
    sign: int = 1
    name: str = ""
    taus: tuple[float, ...] | None = None
    """The rise, if it has one, and the decay; None unless these describe it in full."""
    e_rev: float | None = None


def routes(
    defaults: dict[str, Any], cells: Ids, synapse: Synapse, name: str | None, number: int | None
) -> Iterator[tuple[Route, str]]:
    """The routes onto cells of one model, each with a warning if they will not do what the receptor says."""
    # Only a list of receptors can put them on different ports from cell to cell.
    for cell in cells if {"E_rev", "receptors"} & defaults.keys() else cells[:1]:
        yield _route(defaults["type_id"], pynest.node_status(cell), synapse, name, number)


def _route(
    model: str, status: dict[str, Any], synapse: Synapse, name: str | None, number: int | None
) -> tuple[Route, str]:
    receptor, ports = synapse.receptor, status.get("receptor_types", {})
    unit = next((unit for pattern, unit in _UNITS.items() if re.search(pattern, model)), None)
    if name is not None:
        number = _named_port(model, ports, name, number)
    if number is None and unit != receptor.weight_unit:
        raise InputError(
            f"connect: {model} has no receptor like {receptor}, whose weight is in {receptor.weight_unit}; "
            "to send the weight to one of its own as it is, pass receptor_type (0 for most)"
        )
    unbounded = -math.inf if receptor.is_signed else 0.0
    if model in RELAYS:
        return Route(number or 0, floor=unbounded), ""

    inlet, chosen = _best_inlet(model, status, synapse, number)
    takes_both = any(other.port == inlet.port and other.sign < 0 for other in chosen)
    route = Route(int(inlet.port), None, 1 if receptor.is_signed else inlet.sign, unbounded if takes_both else 0.0)
    if unit == receptor.weight_unit and _is_same(inlet, receptor):
        return route, ""
    side = inlet.name or ("inhibitory" if inlet.inhibits else "excitatory")
    scale = f", and takes the weight in {unit}" if unit not in (None, receptor.weight_unit) else ""
    return route, f"{model} ignores {receptor}: it uses its own {side} receptor{scale}. Cells from create can carry it"


def _named_port(model: str, ports: dict[str, int], name: str, number: int | None) -> int:
    if name not in ports:
        hint = suggestion(name, ports) if ports else "its ports have no names"
        raise ParameterError("connect", "receptor", name, f"is not on {model}; {hint}")
    return ports[name] if number is None else number


def _best_inlet(model: str, status: dict[str, Any], synapse: Synapse, number: int | None) -> tuple[Inlet, list[Inlet]]:
    """With those that the caller's choice of port left open."""
    inlets = list(_inlets(model, status))
    # Port 0 is what NEST takes when none is given, so where there is no such port it stands for no choice.
    chosen = [inlet for inlet in inlets if inlet.port == number] or (inlets if not number else [])
    if not chosen:  # Only its owner knows what this port does.
        assert number is not None
        has_names = bool(status.get("receptor_types"))
        chosen = [Inlet(number, _inhibits(synapse))] if has_names else list(_by_sign(number, model, status))
    fitting = [inlet for inlet in chosen if _can_carry(inlet, synapse)]
    if not fitting:
        raise _wrong_way(model if len(chosen) == len(inlets) else f"port {number} of {model}", synapse)
    return min(fitting, key=lambda inlet: _distance(inlet, synapse.receptor)), chosen


def _wrong_way(where: str, synapse: Synapse) -> InputError:
    effect = "inhibited" if _inhibits(synapse) else "excited"
    return InputError(f"connect: {where} cannot be {effect} by {synapse.receptor}")


def route_to_port(name: str, port: int, declared: str | None, synapse: Synapse) -> tuple[Route, str]:
    """Onto a port that a user's neuron has kept, and may have `declared` "excitatory" or "inhibitory"."""
    if declared and (declared == "inhibitory") != _inhibits(synapse):
        raise _wrong_way(f"the neuron's port {name}", synapse)
    is_signed = synapse.receptor.is_signed
    sign = -1 if is_signed and declared == "inhibitory" else 1
    route = Route(port, None, sign, -math.inf if is_signed and declared != "excitatory" else 0.0)
    sent = "the size of the weight" if declared == "inhibitory" else "the weight as it is"
    return route, f"the neuron's port {name} gets {sent}, and uses its own kinetics in place of {synapse.receptor}"


def _main(receptor: Receptor) -> Any:
    """The component that the weight belongs to."""
    return next(iter(getattr(receptor, "components", {"": (receptor, 1)}).values()))[0]


def _inhibits(synapse: Synapse) -> bool:
    if synapse.receptor.is_signed:
        return synapse.weight < 0
    return bool(_main(synapse.receptor).e_rev < REST + INHIBITORY_RANGE)


def _can_carry(inlet: Inlet, synapse: Synapse) -> bool:
    if synapse.receptor.is_signed:
        return inlet.inhibits == _inhibits(synapse) == (inlet.sign < 0)
    return inlet.inhibits == _inhibits(synapse) or inlet.e_rev == _main(synapse.receptor).e_rev


def _taus(receptor: Receptor) -> tuple[float, ...] | None:
    names = {"Delta": (), "Exp": ("tau",), "Alpha": ("tau", "tau"), "Exp2": ("tau_rise", "tau_decay")}
    if type(receptor).__name__ not in names:
        return None
    taus = (getattr(receptor, name) for name in names[type(receptor).__name__])
    return tuple(tau / getattr(receptor, "_speed", 1) for tau in sorted(taus) if tau)


def _is_same(inlet: Inlet, receptor: Receptor) -> bool:
    taus = _taus(receptor)
    if receptor.mg_block is not None:
        return False
    if taus is None or inlet.taus is None or len(taus) != len(inlet.taus):
        return False
    return np.allclose(taus, sorted(inlet.taus), rtol=1e-9) and inlet.e_rev in (None, getattr(receptor, "e_rev", None))


def _distance(inlet: Inlet, receptor: Receptor) -> tuple[Any, ...]:
    """The best inlet is the very same, else of the same kind, else nearest in reversal and decay, else on the soma."""
    main = _main(receptor)
    is_nmda = main.mg_block is not None or main.depends_on_voltage
    decay = (_taus(main) or (100 if is_nmda or isinstance(main, GabaB) else 3,))[-1]
    is_gaba_b = isinstance(main, GabaB) or (inlet.inhibits and decay > 50)
    other_kind = ("nmda" in inlet.name.lower()) != is_nmda, ("gaba_b" in inlet.name.lower()) != is_gaba_b
    reversal = 0 if inlet.e_rev is None else abs(inlet.e_rev - getattr(main, "e_rev", inlet.e_rev)) / 20
    speed = abs(math.log(max(inlet.taus) / decay)) if inlet.taus else 0
    is_dendritic = any(word in inlet.name for word in ("proximal", "distal", "dendritic"))
    return is_dendritic, not _is_same(inlet, receptor), other_kind, reversal + speed, inlet.port


def _inlets(model: str, status: dict[str, Any]) -> Iterator[Inlet]:
    ports = dict(status.get("receptor_types", {}))
    ports |= {
        f"{row['receptor_type']} {row['receptor_idx']}": row["receptor_idx"] for row in status.get("receptors", ())
    }
    by_name = [*_of_pysyn(status)] if "teacher_port" in status else [*_by_name(model, status, ports)]
    listed = next((key for key in ("tau_syn", "tau_decay", "tau_syn_fast") if np.ndim(status.get(key, 0))), None)
    if by_name:
        yield from by_name
    elif listed:
        for k in range(len(status[listed])):
            entry = {key: value[k] for key, value in status.items() if re.match("tau_(syn|rise|decay)|E_rev", key)}
            if "E_rev" in entry:
                yield Inlet(k + 1, _is_below(entry["E_rev"], status), 1, "", _shape(model, entry, ""), entry["E_rev"])
            else:
                yield from (Inlet(k + 1, sign < 0, sign, "", _shape(model, entry, "")) for sign in (1, -1))
    else:
        yield from _by_sign(0, model, status)


def _by_sign(port: int, model: str, status: dict[str, Any]) -> Iterator[Inlet]:
    for sign, side in ((1, "_ex"), (-1, "_in"))[: 1 if model in NEVER_INHIBITED else 2]:
        e_rev = status.get(f"E{side}")
        inhibits = sign < 0 if e_rev is None else _is_below(e_rev, status)
        yield Inlet(port, inhibits, sign, "", _shape(model, status, side), e_rev)


def _by_name(model: str, status: dict[str, Any], ports: dict[str, int]) -> Iterator[Inlet]:
    for name, port in ports.items():
        if match := _EXCITES_OR_INHIBITS.search(name.lower()):
            inhibits, compartment = bool(match[1]), status.get(name.split("_")[0])
            values, side = compartment if isinstance(compartment, dict) else status, "_in" if inhibits else "_ex"
            taus = (status[f"tau_{name}"],) if f"tau_{name}" in status else _shape(model, values, side)
            yield Inlet(port, inhibits, 1, name, taus, status.get(f"E_rev_{name}", values.get(f"E{side}")))


def _of_pysyn(status: dict[str, Any]) -> Iterator[Inlet]:
    """A cell of pysyn's, used by its port's number."""
    for key, port in status["receptor_types"].items():
        if key.startswith("spikes"):
            name = key.removeprefix("spikes").removeprefix("_")
            keys = (suffixed(f"e_rev{part}", name) for part in ("", "_ampa", "_fast"))
            e_rev = next((status[key] for key in keys if key in status), None)
            if e_rev is None or status.get(suffixed("current_based", name)):
                yield from (Inlet(port, sign < 0, sign, name) for sign in (1, -1))
            else:
                yield Inlet(port, _is_below(e_rev, status), 1, name, None, e_rev)


def _is_below(e_rev: float, status: dict[str, Any]) -> bool:
    return bool(e_rev < status.get("E_L", REST) + INHIBITORY_RANGE)


def _shape(model: str, status: dict[str, Any], side: str) -> tuple[float, ...] | None:
    if re.search("delta|izhikevich", model):
        return ()
    if f"tau_rise{side}" in status and f"tau_decay{side}" in status:
        return status[f"tau_rise{side}"], status[f"tau_decay{side}"]
    if f"tau_syn{side}" in status:
        return (status[f"tau_syn{side}"],) * (2 if re.search("alpha|glif|chxk", model) else 1)
    return None
