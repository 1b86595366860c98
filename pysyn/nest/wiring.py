"""Chemical connections in NEST."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..generating.nestml import sources
from ..models import InputError, ParameterError, PysynWarning, Synapse, UnsupportedError, rules, variation
from ..models.support import require_meaning
from ..models.weights import within
from . import build, slots, transaction
from .collection import collection
from .connection_values import keys_in_cell, require_options_on
from .endpoints import Endpoints, distinct, is_drawn
from .internals import kernel, pynest
from .internals.kernel import Ids
from .mpi import on_every_rank
from .ports import find_route, require_own_cells
from .records import Route, WiringCall, kernel_records, require_open_network
from .selection import CallSelection

VOLTAGE_MODEL = "rate_connection_instantaneous"
NESTS_TAU_MINUS = 20.0
_FROM_GENERATOR = (
    "connect: NEST lets a generator use only static synapses; put a parrot_neuron in between, or give fixed times to a "
    "spike_train_injector"
)
_OPTIONS = ("weight", "delay", "receptor", "receptor_type", "record", "label", "modulator")


def connect(
    pre: Any,
    post: Any,
    synapse: Synapse,
    conn_spec: Any = None,
    *,
    weight: Any = None,
    delay: Any = None,
    receptor: str | None = None,
    receptor_type: int | None = None,
    record: bool = False,
    label: int | None = None,
    modulator: Any = None,
    **parameters: Any,
) -> Any:
    """Connect two NodeCollections by any of NEST's rules, or two lists of ids by pairs.

    Gives a SynapseCollection of the connections that this call made, which stays right through any rewiring. If
    anything is refused, none of them is left.

    `weight`, `delay` and `parameters` may each be a number, an array or a `nest.Parameter`. NEST's own neurons keep
    their receptor kinetics, and are excited or inhibited as the synapse says.

    Args:
        pre: The sources, as a NodeCollection or a list of node ids.
        post: The targets, in the same form.
        synapse: The receptor, with its release model and rule if it has them.
        conn_spec: One of NEST's connection rules. The default is all to all.
        weight: Replaces the synapse's weight, in nS, or in pA if the receptor is current-based.
        delay: Replaces the synapse's delay, in ms.
        receptor: The name of a receptor or port. It is needed only if several receptors equal the synapse's.
        receptor_type: The number of a port that the neuron has of its own.
        record: Whether each connection keeps its state at every spike, as `history_t`, `history_w` and so on.
        label: A `synapse_label`, by which `nest.GetConnections` finds these connections.
        modulator: The `volume_transmitter` of a rule that reads one.
        **parameters: Values that replace those of the receptor, the release model or the rule.
    """
    require_open_network("connect")
    rules.checked("connect", "synapse", synapse, rules.instance(Synapse))
    require_meaning(synapse)
    if synapse.receptor.driven_by == "noise":
        raise UnsupportedError(f"connect: {type(synapse.receptor).__name__} has no source; give it to create alone")
    ends = Endpoints.checked("connect", conn_spec, pre=pre, post=post)
    origins, targets = map(distinct, ends.ids())
    is_graded = synapse.receptor.driven_by == "voltage"
    if is_graded:
        require_own_cells(np.union1d(origins, targets))
    receptor_type = rules.checked("connect", "receptor_type", receptor_type, rules.optional(rules.whole(0, 2**31)))
    label = rules.checked("connect", "label", label, rules.optional(rules.whole(0, 2**31)))
    route = find_route(targets, synapse, receptor, receptor_type)

    in_connection, in_cell, bounds = _sorted_out(synapse, route, parameters)
    given = {"weight": _checked("weight", synapse.weight if weight is None else weight, *bounds)}
    given |= _delay(synapse, delay)
    build.install(build.jobs(sources.connection_sources(synapse)))
    model, defaults = _model_and_defaults(synapse, route, record, label, modulator)
    if unset := in_connection.keys() - defaults.keys():
        require_options_on("connect", synapse, unset - build.import_nest().GetDefaults(model).keys())
    defaults["receptor_type"] = route.port + (slots.ASK_FOR_SLOT if in_cell else 0)
    _warn_of_tau_minus(synapse, targets, defaults | in_connection)
    if len(synapse.parts) == 1 and route.sign < 0:
        given["weight"] = given["weight"] * -1.0
    if _has_minis(defaults | in_connection):
        defaults |= _mini_source(targets)

    as_defaults, in_spec, later = _by_way_of_setting(in_connection, ends.is_spatial(given | in_connection))
    with build.refusals():
        spec = {key: ends.for_connect(key, value) for key, value in (given | in_spec).items()}
    spec["synapse_model"] = model
    if label is not None:
        spec["synapse_label"] = label

    def wire() -> None:
        with _defaults(model, defaults | as_defaults):
            _connect_in_nest(ends, spec, origins)

    def finish(call: WiringCall) -> None:
        drawn = [key for key, value in spec.items() if is_drawn(value)]
        on_every_rank(lambda: _check_drawn(call, drawn))
        if later or in_cell or slots.acts_before_first_spike(synapse):
            _set_afterwards(call, ends, later, in_cell)

    call = transaction.connect_all_or_none(model, synapse, route, wire, finish)
    if is_graded:
        share_voltage(origins)
    return collection(CallSelection(call))


def _by_way_of_setting(values: dict[str, Any], is_spatial: bool) -> tuple[dict[str, Any], ...]:
    """Those to set as the model's defaults, those for the syn_spec, and those to set once the connections are made.

    New connections copy the defaults, which is far quicker than a syn_spec. In space, NEST takes none in a syn_spec.
    """
    constant = {key: value for key, value in values.items() if isinstance(value, float)}
    varying = {key: value for key, value in values.items() if key not in constant}
    if varying and not is_spatial:
        return {}, values, {}  # All at once, since one may bound another.
    return constant, {}, varying


def _connect_in_nest(ends: Endpoints, spec: dict[str, Any], origins: Ids) -> None:
    nest = build.import_nest()
    try:
        nest.Connect(ends.pre, ends.post, ends.rule, spec)
    except (TypeError, ValueError, KeyError) as error:  # PyNEST's own checks of a rule or an array's shape.
        raise InputError(f"connect: {error}") from error
    except nest.NESTError as error:
        has_generator = any(defaults["element_type"] == "stimulator" for defaults, _ in kernel.by_model(origins))
        if has_generator and spec["synapse_model"].startswith("ps_") and "does not support spike input" in str(error):
            raise UnsupportedError(_FROM_GENERATOR) from error
        raise


def _has_minis(settings: dict[str, Any]) -> bool:
    rate = settings.get("mini_rate", 0)
    return is_drawn(rate) or bool(np.any(rate))


def share_voltage(cells: Ids) -> None:
    build.import_nest().NodeCollection(cells.tolist()).set(shares_voltage=True)


def _checked(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> Any:
    if is_drawn(value):
        return value
    array = within(name, value, low, high)
    return array if array.ndim else float(array)


def _sorted_out(
    synapse: Synapse, route: Route, parameters: dict[str, Any]
) -> tuple[dict[str, Any], dict[tuple[str, ...], Any], tuple[float, float]]:
    """The connection's own parameters by NEST's names, those that live in the cell, and bounds on every weight."""
    in_connection, in_cell = {}, {}
    rule = synapse.plasticity
    bounds = {"w_min": rule.w_min, "w_max": rule.w_max} if rule else {"w_min": route.floor, "w_max": np.inf}
    for name, parameter in variation.resolve(synapse, parameters, _OPTIONS).items():
        value = _checked(name, parameters[name], route.floor if parameter.name == "w_min" else -np.inf)
        if parameter.name in bounds:  # The model file holds each weight to bounds that differ.
            widest = route.floor if parameter.name == "w_min" else np.inf
            bounds[parameter.name] = value if isinstance(value, float) else widest
        if not sources.lives_in_cell(synapse, parameter.role):
            in_connection[sources.key(synapse, parameter.role, parameter.name)] = value
        elif route.receptor is None:
            raise UnsupportedError(f"connect: these cells keep their own receptors, so {name} would have no effect")
        elif keys := keys_in_cell(synapse, parameter, route.receptor):
            in_cell[tuple(keys)] = value
        else:
            raise UnsupportedError(f"connect: {name} has no effect on {synapse.receptor!r}")
    if bounds["w_min"] < route.floor:
        raise ParameterError("connect", "w_min", bounds["w_min"], "must be at least 0 on this port")
    return in_connection, in_cell, (bounds["w_min"], bounds["w_max"])


def _delay(synapse: Synapse, delay: Any) -> dict[str, Any]:
    if synapse.receptor.driven_by == "voltage":
        if delay is not None:
            raise ParameterError("connect", "delay", delay, "has no effect on a Graded synapse")
        return {}
    dt = build.import_nest().resolution
    delay = _checked("delay", synapse.delay if delay is None else delay, dt * (1 - 1e-9))
    if isinstance(delay, float) and abs(delay / dt - round(delay / dt)) > 1e-6:
        warnings.warn(f"NEST rounds the delay of {delay:g} ms to its {dt:g} ms grid", PysynWarning, 3)
    return {"delay": delay}


def _model_and_defaults(
    synapse: Synapse, route: Route, record: bool, label: int | None, modulator: Any
) -> tuple[str, dict[str, Any]]:
    model = VOLTAGE_MODEL if synapse.receptor.driven_by == "voltage" else sources.synapse_model(synapse)
    defaults, is_pysyns = sources.connection_settings(synapse), model.startswith("ps_")
    if is_pysyns:
        defaults["sign"] = route.sign
    if record:
        if not is_pysyns:
            raise UnsupportedError("connect: record needs a release model or a learning rule that lives in the synapse")
        defaults["record_history"] = True
    if synapse.reads("modulator"):
        defaults["modulator"] = _modulator(modulator, synapse)
    elif modulator is not None:
        raise InputError("connect: modulator has no effect, since the synapse has no rule that reads one")
    return model if label is None or is_pysyns else _labelled(model), defaults


def _modulator(given: Any, synapse: Synapse) -> int:
    is_nodes = isinstance(given, build.import_nest().NodeCollection)
    if is_nodes and len(given) == 1:
        [(defaults, [node])] = kernel.by_model(pynest.ids_of(given))
        if defaults["type_id"] == "volume_transmitter":
            return int(node)
    rule = f"must be one volume_transmitter, for {type(synapse.plasticity).__name__}"
    raise ParameterError("connect", "modulator", str(given) if is_nodes else given, rule)


def _labelled(model: str) -> str:
    """NEST's own models take labels only as a twin, which is given the plain model's weight_recorder."""
    nest, twin = build.import_nest(), f"{model}_lbl"
    if twin not in nest.synapse_models:
        raise UnsupportedError(f"connect: NEST's {model}, which carries a voltage, takes no label")
    recorder, other = (nest.GetDefaults(name, "weight_recorder") for name in (model, twin))
    if len(recorder) and len(other) and recorder != other:
        raise InputError(f"connect: a label needs {twin}, which has another weight_recorder than {model}")
    if len(recorder):
        nest.SetDefaults(twin, {"weight_recorder": recorder})
    return twin


def _mini_source(targets: Ids) -> dict[str, int]:
    """pysyn's cells time the minis of their connections; for other neurons, one further node does."""
    if all("teacher_port" in defaults for defaults, _ in kernel.by_model(targets)):
        return {}
    if not kernel_records().mini_source:
        build.install(build.jobs([sources.MINI_SOURCE]))
        kernel_records().mini_source = int(pynest.ids_of(build.import_nest().Create(sources.MINI_SOURCE.model))[0])
    return {"mini_source": kernel_records().mini_source}


def _warn_of_tau_minus(synapse: Synapse, targets: Ids, settings: dict[str, Any]) -> None:
    if synapse.reads("post_spikes"):
        of_rule = settings.get("tau_minus", settings.get("tau"))
        of_cells = set().union(*on_every_rank(lambda: set(np.unique(kernel.tau_minus(targets)).tolist())))
        if ignored := of_cells - {NESTS_TAU_MINUS, of_rule if isinstance(of_rule, float) else None}:
            warnings.warn(
                f"{type(synapse.plasticity).__name__} has its own time constants, and ignores the cells' tau_minus of "
                f"{min(ignored):g} ms, which only NEST's own rules read; set it in the rule",
                PysynWarning,
                3,
            )


@contextlib.contextmanager
def _defaults(model: str, settings: dict[str, Any]) -> Iterator[None]:
    nest = build.import_nest()
    before = nest.GetDefaults(model)
    try:
        nest.SetDefaults(model, settings)
        yield
    finally:
        nest.SetDefaults(model, {name: before[name] for name in settings})


def _check_drawn(call: WiringCall, drawn: list[str]) -> None:
    """A negative conductance is otherwise found only by a spike, or turns inhibition into excitation."""
    assert call.synapse
    has_bounds = call.synapse.plasticity and not sources.learns_in_cell(call.synapse)
    key = "w_min" if has_bounds else "weight"
    if key in drawn:
        sign = call.route.sign if len(call.synapse.parts) == 1 else 1
        within(key, sign * kernel.extremes(call.model, call.numbers, key), call.route.floor, np.inf)


def _set_afterwards(
    call: WiringCall, ends: Endpoints, later: dict[str, Any], in_cell: dict[tuple[str, ...], Any]
) -> None:
    values = CallSelection(call).values
    with build.refusals():
        in_connection = {key: ends.for_rows(key, value, values.rows).tolist() for key, value in later.items()}
        columns = {keys: ends.for_rows(keys[-1], value, values.rows) for keys, value in in_cell.items()}

    def write() -> None:
        values.write(in_connection)
        values.write_in_cell({key: column for keys, column in columns.items() for key in keys})
        values.tell_cell(kernel.read(values.rows, "weight"))

    on_every_rank(write)
