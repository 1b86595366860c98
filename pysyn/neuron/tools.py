"""pysyn's models in the forms that NetPyNE and BMTK take. Neither tool is imported.

Both keep a mechanism's name in their own files, so they get the named one where there is one.
"""

import functools
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from ..models import InputError, RectifyingJunction, Synapse, UnsupportedError, rules
from ..models.errors import brief, suggestion
from ..models.junctions import Junction
from ..models.storage import from_document
from ..models.weights import limits
from . import build, hooks, instances, objects, signals, streams
from .mechanisms import mechanism_for

_random_in_netpyne: set[str] = set()
"""The mechanisms of the random synapses that `netpyne_params` has described."""
_signals_in_netpyne: dict[str, signals.Signals] = {}
"""By the name of each learning point process, so that NetPyNE alone keeps that alive."""


def netpyne_params(model: Synapse | Junction) -> dict[str, Any]:
    """An entry for NetPyNE's `synMechParams`. The mechanism is loaded, and built first if need be.

    A synapse's weight and delay are not part of it: NetPyNE takes them from the connection rule, in uS and ms.
    The rule's weight multiplies a junction's conductance.

    A rule that reads postsynaptic spikes learns only if you also call `netpyne_learning`, after `sim.create`.

    Args:
        model: A synapse or a gap junction.
    """
    rules.checked("netpyne_params", "model", model, rules.instance(Synapse, Junction))
    if isinstance(model, RectifyingJunction):
        raise UnsupportedError(
            "netpyne_params: NetPyNE gives both sides of a junction the same parameters, which cannot rectify; "
            "use pysyn.neuron.couple on its cells"
        )
    mechanism = mechanism_for(model, named=True)
    source = mechanism.source
    attributes = source.defaults | mechanism.values(model).attributes
    if arrays := [name for name, value in attributes.items() if isinstance(value, tuple)]:
        raise UnsupportedError(
            f"netpyne_params: NetPyNE cannot set the array {arrays[0]} of {source.mechanism}; "
            "use pysyn.neuron.connect on its cells"
        )
    build.install([source])
    if isinstance(model, Synapse) and model.is_random:
        _random_in_netpyne.add(source.mechanism)
        hooks.at_initialisation(hooks.Stage.BEFORE_INITIAL, _give_streams_in_netpyne)
    entry: dict[str, Any] = {"mod": source.mechanism, **{name: float(value) for name, value in attributes.items()}}
    if isinstance(model, Junction):
        entry["pointerParams"] = {"target_var": "vgap", "bidirectional": True}
    elif model.receptor.driven_by == "voltage":
        entry["pointerParams"] = {"target_var": "vpre", "bidirectional": False}
    return entry


def _give_streams_in_netpyne() -> None:
    """NEURON's own default stream depends on all that the process has built before, so go by the cell's gid instead."""
    for mechanism in _random_in_netpyne:
        repeats: Counter[tuple[int, str]] = Counter()
        for instance in objects.instances_of(mechanism):
            if not instance.has_loc():
                continue
            segment = instance.get_segment()
            cell = segment.sec.cell()
            if type(cell).__module__.startswith("netpyne."):
                identity = f"gid {cell.gid} {segment.sec.name().rpartition('.')[2]}({segment.x!r}) {mechanism}"
                repeats[id(cell), identity] += 1
                if instance.stream < 0:
                    instance.stream = streams.stream_number(identity, repeats[id(cell), identity])


def netpyne_learning(sim: Any, models: Mapping[str, Synapse | Junction]) -> None:
    """Send each learning synapse of a NetPyNE network the spikes of its own cell. Call it after `sim.create`.

    Call it again if you change a connection's delay.

    Args:
        sim: NetPyNE's `sim`.
        models: For each label of `synMechParams`, the model that `netpyne_params` was given. Those that read no
            postsynaptic spikes are passed over.
    """
    rules.checked("netpyne_learning", "models", models, rules.instance(Mapping))
    if not getattr(getattr(sim, "net", None), "cells", None) and objects.context().nhost() == 1:
        raise InputError("netpyne_learning: this sim has no cells; pass netpyne's sim, after sim.create")
    learners = {}
    for label, model in models.items():
        rules.checked("netpyne_learning", f"models[{label!r}]", model, rules.instance(Synapse, Junction))
        if label not in sim.net.params.synMechParams:
            hint = suggestion(label, sim.net.params.synMechParams)
            raise InputError(f"netpyne_learning: synMechParams has no label {brief(label)}; {hint}")
        if isinstance(model, Synapse) and model.reads("post_spikes"):
            learners[label] = model
    _forget_deleted_in_netpyne()
    for label, synapse in learners.items():
        _attach_post_spikes(sim.net.cells, label, synapse)


def _forget_deleted_in_netpyne() -> None:
    for name, attached in list(_signals_in_netpyne.items()):
        if attached.from_post[0].syn() is None:
            del _signals_in_netpyne[name]


def _attach_post_spikes(cells: list[Any], label: str, synapse: Synapse) -> None:
    fraction = getattr(synapse.plasticity, "dendritic_fraction", 0)
    mechanism = mechanism_for(synapse, named=True)
    for cell in cells:
        delays: dict[Any, float] = {}
        for connection in cell.conns:
            if connection.get("synMech") == label:
                netcon = connection["hObj"]
                _require_within_bounds(label, netcon.weight[0], synapse, mechanism.weight_scale)
                delay = fraction * netcon.delay
                if delays.setdefault(netcon.syn(), delay) != delay:
                    raise UnsupportedError(
                        f"netpyne_learning: connections of {label!r} with different delays share a point process; "
                        "leave oneSynPerNetcon at True"
                    )
        for instance, delay in delays.items():
            name = instance.hname()
            if name not in _signals_in_netpyne:
                _signals_in_netpyne[name] = signals.attach(instance, mechanism, [int(cell.gid)], [], 0, group=0)
            _signals_in_netpyne[name].set_dendritic_delay(delay)
            mechanism.place(t_start=delay).apply(instance, None)


def _require_within_bounds(label: str, weight: float, synapse: Synapse, scale: float) -> None:
    low, high = (bound / scale for bound in limits(synapse))
    if not low <= weight <= high:
        raise InputError(
            f"netpyne_learning: a connection of {label!r} has the weight {weight:g}, but its rule allows {low:g} to "
            f"{high:g}; NetPyNE's weights are in uS, and the rule's w_min and w_max in nS"
        )


def bmtk_loader(params: Mapping[str, Any], x: float, section: Any) -> Any:
    """A synapse loader for BMTK's BioNet, for edges whose `dynamics_params` is a file written by `Synapse.save`.

    The file's weight and delay are not used: BioNet takes them from the edge, in uS and ms.

    Args:
        params: The content of the edge's `dynamics_params` file.
        x: The position on the section, from 0 to 1.
        section: The section that gets the synapse.
    """
    rules.checked("bmtk_loader", "dynamics_params", params, rules.instance(Mapping))
    try:
        synapse = from_document(dict(params))
    except InputError as error:
        raise InputError(f"bmtk_loader: dynamics_params: {error}") from error
    rules.checked("bmtk_loader", "dynamics_params", synapse, rules.instance(Synapse))
    return _bmtk_maker(synapse)(section(x))


@functools.lru_cache(maxsize=1024)
def _bmtk_maker(synapse: Synapse) -> Callable[[Any], Any]:
    mechanism = mechanism_for(synapse, named=True)
    if synapse.reads("post_spikes") or synapse.receptor.driven_by == "voltage":
        part = synapse.plasticity or synapse.receptor
        raise UnsupportedError(
            f"bmtk_loader: BioNet sends a synapse only presynaptic spikes, and {type(part).__name__} needs more; "
            "use pysyn.neuron.connect on its cells"
        )
    build.install([mechanism.source])
    return instances.maker(mechanism.source, mechanism.values(synapse).attributes)
