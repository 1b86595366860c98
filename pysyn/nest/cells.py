"""Makes NEST cells that carry receptors."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..building import cache
from ..generating.nestml import sources
from ..generating.nestml.parts import suffixed
from ..models import CalciumPool, InputError, ParameterError, PysynWarning, Synapse, rules
from ..models.base import Model
from ..models.errors import suggestion
from ..models.receptor import Receptor
from ..models.support import require_meaning
from . import build
from .internals import pynest
from .mpi import on_every_rank
from .records import Population, kernel_records, require_open_network

MAX_RECEPTORS = 32
HIGHEST_REST = -20.0
"""mV. No membrane rests above this."""

RECEPTOR_KINDS: dict[str, dict[str, Synapse]] = {}
"""For each composed model, receptors of the names and kinds that it has. Its name fixes those, but no values."""
PORT_SIGNS: dict[str, dict[str, str]] = {}
"""For each composed model, the ports that a user's neuron declares "excitatory" or "inhibitory"."""


def load(*models: Model | str | os.PathLike[str]) -> None:
    """Install NESTML models in the kernel, building them first if need be; with no argument, every shipped one.

    Call it after setting the number of threads, and again after `nest.ResetKernel()`.

    Args:
        *models: NESTML names, pysyn models, synapses, names of presets, or paths of your own .nestml files.
    """
    build.import_nest()
    files, wanted = [], [] if models else sources.all_shipped()
    for model in models:
        if isinstance(model, Model):
            wanted += sources.sources_to_load(model)
        elif str(model).endswith(".nestml"):
            files.append(Path(model))
        elif isinstance(model, str) and model.startswith("ps_"):
            wanted.append(sources.shipped(model))
        else:
            wanted += sources.sources_to_load(str(model))
    build.install([*build.jobs(wanted), *(build.user_jobs(files) if files else [])])


def create(
    n: int = 1,
    receptors: Mapping[str, Receptor | Synapse] | None = None,
    *,
    cell: str | os.PathLike[str] = "iaf",
    calcium: CalciumPool | None = None,
    positions: Any = None,
    **neuron_parameters: Any,
) -> Any:
    """Create `n` cells with the named receptors, and return their NodeCollection.

    A receptor named "exc" can be recorded as `g_exc` and `I_exc`. Each new combination of receptor names and kinds is
    compiled once.

    Args:
        n: The number of cells.
        receptors: The receptors by name. Give a whole `Synapse` if its rule reads the cell's calcium or voltage.
        cell: "iaf", "adex", "adex_clopath", "izhikevich", "hh", or the path of your own .nestml neuron.
        calcium: The cells' calcium pool, if they need one with other values than the default.
        positions: The cells' positions in space, as `nest.Create` takes them.
        **neuron_parameters: Values under NEST's usual names. Each is a number, a list, or a `nest.Parameter`.
    """
    nest = build.import_nest()
    n = rules.checked("create", "n", n, rules.whole(1, 10**9))
    rules.checked("create", "calcium", calcium, rules.optional(rules.instance(CalciumPool)))
    carried = _checked_receptors({} if receptors is None else receptors)
    source = sources.cell_source(carried, _checked_cell(cell), calcium=calcium is not None)
    jobs = build.jobs([source])
    cache.build([*jobs, build.kernel_job()])  # Side by side, the first time.
    require_open_network("create")
    build.install(jobs)

    defaults = nest.GetDefaults(source.model)
    for name, value in neuron_parameters.items():
        if name not in defaults:
            raise ParameterError("create", name, value, f"is not a parameter; {suggestion(name, defaults)}")
    pool = calcium._settings() if calcium else {}
    by_receptor = {name: settings_in_cell(synapse, name) for name, synapse in carried.items()}
    if overlap := set(pool).union(*by_receptor.values()) & neuron_parameters.keys():
        raise InputError(f"create: {min(overlap)} belongs to a receptor; set it in the receptor's model")
    if cell not in sources.CELLS:
        _warn_of_voltage_from_rest(Path(cell), defaults["V_m"], carried)

    # As the model's defaults, the receptors pass on to cells that nest.Create and nest.CopyModel make of it.
    settings: dict[str, Any] = {}
    for name, values in by_receptor.items():
        originals = kernel_records().model_defaults.setdefault((source.model, name), {})
        originals |= {key: defaults[key] for key in values.keys() - originals.keys()}
        settings |= originals | values
    RECEPTOR_KINDS[source.model] = carried
    if source.model not in PORT_SIGNS:
        PORT_SIGNS[source.model] = sources.port_signs(source)
    with build.refusals():
        nest.SetDefaults(source.model, settings)
        cells = nest.Create(source.model, n, positions=positions)
    if given := _for_each_cell(pool | neuron_parameters, defaults, len(cells)):
        on_every_rank(lambda: pynest.set_node_statuses(cells, given))
    first, last = pynest.ids_of(cells)[[0, -1]].tolist()
    kernel_records().populations.append(Population(first, last, carried))
    return cells


def settings_in_cell(synapse: Synapse, receptor: str) -> dict[str, Any]:
    return {suffixed(key, receptor): value for key, value in sources.cell_settings(synapse).items()}


def _warn_of_voltage_from_rest(path: Path, first_voltage: float, carried: dict[str, Synapse]) -> None:
    if first_voltage > HIGHEST_REST and not all(synapse.receptor.is_signed for synapse in carried.values()):
        warnings.warn(
            f"{path.name} starts at V_m = {first_voltage:g} mV, so it seems to count its voltage from rest. Receptors, "
            "junctions and rules take V_m as it is, so give e_rev and their other voltages on that scale",
            PysynWarning,
            3,
        )


def _checked_cell(cell: Any) -> str | Path:
    if isinstance(cell, os.PathLike) or (isinstance(cell, str) and cell.endswith(".nestml")):
        return Path(cell)
    return rules.checked("create", "cell", cell, rules.one_of(*sources.CELLS))


def _checked_receptors(receptors: Mapping[str, Receptor | Synapse]) -> dict[str, Synapse]:
    if not isinstance(receptors, Mapping) or len(receptors) > MAX_RECEPTORS:
        raise ParameterError("create", "receptors", receptors, f"must map up to {MAX_RECEPTORS} names to receptors")
    carried = {}
    for name, given in receptors.items():
        rules.checked("create", "receptor name", name, rules.identifier)
        if name in sources.JUNCTION_PARTS:
            raise ParameterError("create", "receptor name", name, "is taken by the cell's gap junctions")
        rules.checked("create", f"receptors[{name!r}]", given, rules.instance(Receptor, Synapse))
        carried[name] = given if isinstance(given, Synapse) else Synapse(given)
        require_meaning(carried[name])
    return carried


def _for_each_cell(parameters: dict[str, Any], defaults: dict[str, Any], count: int) -> list[dict[str, Any]]:
    """One dictionary for all, or one for each cell. PyNEST spreads lists itself only if every cell is on its rank."""
    lists = {}
    for name, value in parameters.items():
        if isinstance(value, list | tuple | range | np.ndarray) and np.ndim(value) > np.ndim(defaults[name]):
            if len(value) != count:
                raise ParameterError("create", name, value, f"must be one value, or one for each of {count} cells")
            lists[name] = np.asarray(value).tolist()
    if not lists:
        return [parameters] if parameters else []
    return [parameters | dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]
