"""Finds the port by which a synapse reaches its targets."""

import bisect
import math
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..generating.nestml import sources
from ..generating.nestml.composition import suffixed
from ..models import InputError, ParameterError, PysynWarning, Synapse, UnsupportedError
from ..models.errors import suggestion
from . import built_ins
from .calls import Route, ledger
from .cells import KINDS, settings_in_cell
from .internals import kernel
from .internals.kernel import Ids
from .ranks import on_every_rank


def find_route(targets: Ids, synapse: Synapse, name: str | None, number: int | None) -> Route:
    """Collective. `name` and `number` are the caller's choice of port, if any."""
    local = targets[kernel.is_local(targets)]
    found = set().union(*on_every_rank(lambda: set(_routes(local, synapse, name, number))))
    routes = {route for route, _ in found}
    if len(routes) > 1:
        raise InputError("connect: the cells carry this receptor on different ports; connect each population apart")
    for warning in sorted({warning for _, warning in found if warning} - ledger().warned):
        warnings.warn(warning, PysynWarning, 3)
        ledger().warned.add(warning)
    return routes.pop()


def require_own_cells(nodes: Ids) -> None:
    if any(defaults["type_id"] not in KINDS for defaults, _ in kernel.by_model(nodes)):
        raise UnsupportedError("junctions and Graded synapses need cells from pysyn.nest.create on both sides")


def receptors_by_port(defaults: dict[str, Any]) -> dict[int, tuple[Synapse, Route]]:
    """What each port of a composed cell leads to, for connections that `connect` did not make."""
    found = {}
    for name, carried in KINDS.get(defaults["type_id"], {}).items():
        for synapse in (Synapse(carried.receptor), carried) if carried.receptor.driven_by != "noise" else ():
            route = _own_route(defaults, synapse, name)
            found[route.port] = synapse, route
    return found


def _routes(targets: Ids, synapse: Synapse, name: str | None, number: int | None) -> Iterator[tuple[Route, str]]:
    """Each with a warning, or ""."""
    for defaults, cells in kernel.by_model(targets):
        if defaults["element_type"] != "neuron":
            raise InputError(f"connect: post must be neurons, and {defaults['model']} is a device")
        if number is None and "teacher_port" in defaults:
            yield from ((_own_route(defaults, synapse, each), "") for each in _names(defaults, cells, synapse, name))
        elif any(declared is not None for declared, _ in _by_population(cells)):
            raise ParameterError("connect", "receptor_type", number, "is for other cells; name the port with receptor=")
        elif sources.learns_in_cell(synapse) or synapse.receptor.driven_by != "spikes":
            raise UnsupportedError(
                f"connect: {type(synapse.plasticity or synapse.receptor).__name__} lives in the cell, so it needs "
                f"cells from pysyn.nest.create, not {defaults['model']}"
            )
        else:
            yield from built_ins.routes(defaults, cells, synapse, name, number)


def _own_route(defaults: dict[str, Any], synapse: Synapse, name: str) -> Route:
    port = defaults["receptor_types"][suffixed(sources.port_name(synapse), name)]
    return Route(int(port), name, floor=-math.inf if synapse.receptor.is_signed else 0.0)


def _by_population(cells: Ids) -> Iterator[tuple[dict[str, Synapse] | None, Ids]]:
    """The cells by the receptors that `create` was given for them; None if they were made otherwise."""
    populations, is_other = ledger().populations, np.ones(len(cells), bool)
    start = bisect.bisect_left(populations, cells[0], key=lambda each: each.last)
    for each in populations[start : bisect.bisect_right(populations, cells[-1], key=lambda each: each.first)]:
        inside = slice(*np.searchsorted(cells, [each.first, each.last + 1]))
        is_other[inside] = False
        if len(cells[inside]):
            yield each.receptors, cells[inside]
    if is_other.any():
        yield None, cells[is_other]


def _names(defaults: dict[str, Any], cells: Ids, synapse: Synapse, name: str | None) -> Iterator[str]:
    """The receptor that is the synapse's: as `create` was told, or else as each cell has it now."""
    model = defaults["type_id"]
    kinds = KINDS.get(model)
    if kinds is None:  # One of the named models, whose only receptor has no name.
        kinds = {"": synapse} if sources.lone_cell_source(synapse).model == model else {}
    if name is not None and name not in kinds:
        raise ParameterError("connect", "receptor", name, f"is not on these cells; {suggestion(name, kinds)}")
    alike = [key for key, carried in kinds.items() if name in (None, key) and _is_alike(carried, synapse)]
    for declared, members in _by_population(cells):
        if declared and (matches := [key for key in alike if _is_equal(declared[key], synapse)]):
            yield _only(matches)
            continue
        wanted = {key: _expected(model, key, kinds[key], synapse) for key in alike}
        for status in map(kernel.status, members):
            misses = {key: _differences(status, settings) for key, settings in wanted.items()}
            if all(misses.values()):
                raise _no_receptor(synapse, kinds, misses.values())
            yield _only([key for key, miss in misses.items() if not miss])


def _is_alike(carried: Synapse, synapse: Synapse) -> bool:
    """Whether the cell has the same equations for both, whatever their values."""

    def kind(each: Synapse) -> tuple[Any, ...]:
        receptor = each.receptor
        options = getattr(receptor, "scheme", None), type(getattr(receptor, "transmitter", None))
        return type(receptor), options, receptor.mg_block is None, receptor.calcium_share is None

    has_rule = not sources.learns_in_cell(synapse) or type(carried.plasticity) is type(synapse.plasticity)
    return has_rule and kind(carried) == kind(synapse)


def _is_equal(carried: Synapse, synapse: Synapse) -> bool:
    has_rule = not sources.learns_in_cell(synapse) or carried.plasticity == synapse.plasticity
    return has_rule and carried.receptor == synapse.receptor


def _expected(model: str, name: str, carried: Synapse, synapse: Synapse) -> dict[str, Any]:
    """The cell's parameters if it had the synapse's receptor. An option that the synapse lacks must be off."""
    unused = set() if sources.learns_in_cell(synapse) else settings_in_cell(carried, name).keys()
    unused -= settings_in_cell(Synapse(carried.receptor), name).keys()
    blank = {key: value for key, value in ledger().blanks.get((model, name), {}).items() if key not in unused}
    return blank | settings_in_cell(synapse, name)


def _differences(status: dict[str, Any], settings: dict[str, Any]) -> str:
    wrong = (key for key, value in settings.items() if not np.array_equal(status.get(key, math.nan), value))
    return ", ".join(f"{key} = {status.get(key)}" for key in wrong)


def _only(matches: list[str]) -> str:
    if len(matches) > 1:
        raise InputError(f"connect: receptors {' and '.join(matches)} both match; choose one with receptor=")
    return matches[0]


def _no_receptor(synapse: Synapse, kinds: dict[str, Synapse], misses: Iterable[str]) -> InputError:
    carried = ", ".join(f"{name}: {type(each.receptor).__name__}" for name, each in kinds.items() if name)
    hint = f"; {type(synapse.plasticity).__name__} lives in the cell, so give create the whole Synapse"
    return InputError(
        f"connect: the cells have no receptor equal to {synapse.receptor}; they have "
        + ("; ".join(misses) or carried or "none of its kind")
        + (hint if sources.learns_in_cell(synapse) else "")
    )
