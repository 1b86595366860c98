"""Finds the port by which a synapse reaches its targets."""

import bisect
import math
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..generating.nestml import sources
from ..generating.nestml.parts import suffixed
from ..models import InputError, ParameterError, PysynWarning, Synapse, UnsupportedError
from ..models.errors import suggestion
from . import built_in_neurons
from .cells import PORT_SIGNS, RECEPTOR_KINDS, settings_in_cell
from .internals import kernel, pynest
from .internals.kernel import Ids
from .mpi import on_every_rank
from .records import Route, kernel_records


def find_route(targets: Ids, synapse: Synapse, name: str | None, number: int | None) -> Route:
    """Collective. `name` and `number` are the caller's choice of port, if any."""
    local = targets[kernel.is_local(targets)]
    outcomes = set().union(*on_every_rank(lambda: set(_routes(local, synapse, name, number))))
    routes = {route for route, _ in outcomes}
    if len(routes) > 1:
        raise InputError("connect: the cells carry this receptor on different ports; connect each population apart")
    for warning in sorted({warning for _, warning in outcomes if warning} - kernel_records().warned):
        warnings.warn(warning, PysynWarning, 3)
        kernel_records().warned.add(warning)
    return routes.pop()


def require_own_cells(nodes: Ids) -> None:
    if any(defaults["type_id"] not in RECEPTOR_KINDS for defaults, _ in kernel.by_model(nodes)):
        raise UnsupportedError("junctions and Graded synapses need cells from pysyn.nest.create on both sides")


def receptors_by_port(defaults: dict[str, Any]) -> dict[int, tuple[Synapse, Route]]:
    """What each port of a composed cell leads to, for connections that `connect` did not make."""
    by_port = {}
    for name, carried in RECEPTOR_KINDS.get(defaults["type_id"], {}).items():
        for synapse in (Synapse(carried.receptor), carried) if carried.receptor.driven_by != "noise" else ():
            route = _route_to_receptor(defaults, synapse, name)
            by_port[route.port] = synapse, route
    return by_port


def _routes(targets: Ids, synapse: Synapse, name: str | None, number: int | None) -> Iterator[tuple[Route, str]]:
    """Each with a warning, or ""."""
    for defaults, cells in kernel.by_model(targets):
        if defaults["element_type"] != "neuron":
            raise InputError(f"connect: post must be neurons, and {defaults['model']} is a device")
        lives_in_cell = sources.learns_in_cell(synapse) or synapse.receptor.driven_by != "spikes"
        if not lives_in_cell and (kept := _kept_port(defaults, name, number)):
            sign = PORT_SIGNS[defaults["type_id"]].get(kept)
            yield built_in_neurons.route_to_port(kept, defaults["receptor_types"][kept], sign, synapse)
        elif number is None and "teacher_port" in defaults:
            for receptor in _receptor_names(defaults, cells, synapse, name):
                yield _route_to_receptor(defaults, synapse, receptor), ""
        elif any(declared is not None for declared, _ in _by_population(cells)):
            raise ParameterError("connect", "receptor_type", number, "is for other cells; name the port with receptor=")
        elif lives_in_cell:
            raise UnsupportedError(
                f"connect: {type(synapse.plasticity or synapse.receptor).__name__} lives in the cell, so it needs "
                f"cells from pysyn.nest.create, not {defaults['model']}"
            )
        else:
            yield from built_in_neurons.routes(defaults, cells, synapse, name, number)


def _kept_ports(defaults: dict[str, Any]) -> dict[str, int]:
    """The spike ports that a user's neuron had before `create` put receptors on it."""
    if defaults["type_id"] not in RECEPTOR_KINDS:
        return {}
    receptors = *RECEPTOR_KINDS[defaults["type_id"]], *sources.JUNCTION_PARTS
    added = {suffixed(port, name) for name in receptors for port in ("spikes", "plastic_spikes", "partner_v")}
    return {name: port for name, port in defaults["receptor_types"].items() if name not in added}


def _kept_port(defaults: dict[str, Any], name: str | None, number: int | None) -> str | None:
    """The name of the one that the caller has chosen, if any. A receptor of the same name comes first."""
    if (name is None and number is None) or name in RECEPTOR_KINDS.get(defaults["type_id"], ()):
        return None
    ports = _kept_ports(defaults).items()
    return next((key for key, port in ports if name in (None, key) and number in (None, port)), None)


def _route_to_receptor(defaults: dict[str, Any], synapse: Synapse, name: str) -> Route:
    port = defaults["receptor_types"][suffixed(sources.port_name(synapse), name)]
    return Route(int(port), name, floor=-math.inf if synapse.receptor.is_signed else 0.0)


def _by_population(cells: Ids) -> Iterator[tuple[dict[str, Synapse] | None, Ids]]:
    """The cells by the receptors that `create` was given for them; None if they were made otherwise."""
    populations, is_other = kernel_records().populations, np.ones(len(cells), bool)
    start = bisect.bisect_left(populations, cells[0], key=lambda population: population.last)
    stop = bisect.bisect_right(populations, cells[-1], key=lambda population: population.first)
    for first, last, receptors in populations[start:stop]:
        inside = slice(*np.searchsorted(cells, [first, last + 1]))
        is_other[inside] = False
        if len(cells[inside]):
            yield receptors, cells[inside]
    if is_other.any():
        yield None, cells[is_other]


def _receptor_names(defaults: dict[str, Any], cells: Ids, synapse: Synapse, name: str | None) -> Iterator[str]:
    """The receptor that is the synapse's: as `create` was told, or else as each cell has it now."""
    model = defaults["type_id"]
    kinds = RECEPTOR_KINDS.get(model)
    if kinds is None:  # One of the named models, whose only receptor has no name.
        kinds = {"": synapse} if sources.lone_cell_source(synapse).model == model else {}
    if name is not None and name not in kinds:
        hint = suggestion(name, [*kinds, *_kept_ports(defaults)])
        raise ParameterError("connect", "receptor", name, f"is not on these cells; {hint}")
    alike = [key for key, carried in kinds.items() if name in (None, key) and _is_alike(carried, synapse)]
    for declared, members in _by_population(cells):
        if declared and (matches := [key for key in alike if _is_equal(declared[key], synapse)]):
            yield _only(matches)
            continue
        wanted = {key: _expected(model, key, kinds[key], synapse) for key in alike}
        for status in map(pynest.node_status, members):
            misses = {key: _differences(status, settings) for key, settings in wanted.items()}
            if all(misses.values()):
                raise _no_receptor(synapse, kinds, misses.values())
            yield _only([key for key, miss in misses.items() if not miss])


def _is_alike(carried: Synapse, synapse: Synapse) -> bool:
    """Whether the cell has the same equations for both, whatever their values."""
    has_rule = not sources.learns_in_cell(synapse) or type(carried.plasticity) is type(synapse.plasticity)
    return has_rule and sources.receptor_kind(carried.receptor) == sources.receptor_kind(synapse.receptor)


def _is_equal(carried: Synapse, synapse: Synapse) -> bool:
    has_rule = not sources.learns_in_cell(synapse) or carried.plasticity == synapse.plasticity
    return has_rule and carried.receptor == synapse.receptor


def _expected(model: str, name: str, carried: Synapse, synapse: Synapse) -> dict[str, Any]:
    """The cell's parameters if it had the synapse's receptor. An option that the synapse lacks must be off."""
    unused = set() if sources.learns_in_cell(synapse) else settings_in_cell(carried, name).keys()
    unused -= settings_in_cell(Synapse(carried.receptor), name).keys()
    originals = kernel_records().model_defaults.get((model, name), {})
    return {key: value for key, value in originals.items() if key not in unused} | settings_in_cell(synapse, name)


def _differences(status: dict[str, Any], settings: dict[str, Any]) -> str:
    wrong = (key for key, value in settings.items() if not np.array_equal(status.get(key, math.nan), value))
    return ", ".join(f"{key} = {status.get(key)}" for key in wrong)


def _only(matches: list[str]) -> str:
    if len(matches) > 1:
        raise InputError(f"connect: receptors {' and '.join(matches)} both match; choose one with receptor=")
    return matches[0]


def _no_receptor(synapse: Synapse, kinds: dict[str, Synapse], misses: Iterable[str]) -> InputError:
    carried = ", ".join(f"{name}: {kind.receptor}" for name, kind in kinds.items() if name)
    hint = f"; {type(synapse.plasticity).__name__} lives in the cell, so give create the whole Synapse"
    return InputError(
        f"connect: the cells have no receptor equal to {synapse.receptor}; they have "
        + ("; ".join(misses) or carried or "none of its kind")
        + (hint if sources.learns_in_cell(synapse) else "")
    )
