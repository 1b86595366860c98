"""Makes NEST cells that carry receptors, and remembers which."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..models import CalciumPool, InputError, ParameterError, Synapse, rules
from ..models.base import Model
from ..models.errors import suggestion
from ..models.receptor import Receptor
from . import build, sources
from .composition import suffixed

MAX_RECEPTORS = 32


class Population(NamedTuple):
    first: int
    last: int
    model: str
    receptors: dict[str, Synapse]
    ports: dict[str, int]


_populations: list[Population] = []


def load(*models: Model | str | os.PathLike[str]) -> None:
    """Install NESTML models in the kernel, building them first if need be; with no argument, every shipped one.

    Name a model by its NESTML name, or give a pysyn model, synapse or preset, or paths of your own .nestml files.
    Call it after setting the number of threads, and again after `nest.ResetKernel()`.
    """
    files = [Path(each) for each in models if isinstance(each, str | os.PathLike) and str(each).endswith(".nestml")]
    wanted = [] if models else sources.all_shipped()
    for each in models:
        if isinstance(each, str) and each.startswith("ps_") and not each.endswith(".nestml"):
            wanted.append(sources.shipped(each))
        elif isinstance(each, Model) or Path(each) not in files:
            wanted += sources.sources_to_load(each if isinstance(each, Model) else str(each))
    build.install([*build.jobs(wanted), *(build.user_jobs(files) if files else [])])


def create(
    n: int = 1,
    receptors: Mapping[str, Receptor | Synapse] | None = None,
    *,
    cell: str = "iaf",
    calcium: CalciumPool | None = None,
    positions: Any = None,
    **neuron_parameters: Any,
) -> Any:
    """Create `n` cells with the named receptors, and return their NodeCollection.

    `cell` is "iaf" or "hh", and `neuron_parameters` have NEST's usual names. A receptor named "exc" can be recorded
    as `g_exc` and `I_exc`. Give a whole `Synapse` for a receptor that learns by `CalciumEnzymes`. Each new
    combination of receptor names and kinds is compiled once.
    """
    n = rules.checked("create", "n", n, rules.whole(1, 10**9))
    rules.checked("create", "cell", cell, rules.one_of("iaf", "hh"))
    rules.checked("create", "calcium", calcium, rules.optional(rules.instance(CalciumPool)))
    carried = _checked_receptors({} if receptors is None else receptors)
    source = sources.cell_source(carried, cell, calcium=calcium is not None)
    build.install(build.jobs([source]))
    nest = build.import_nest()

    defaults = nest.GetDefaults(source.model)
    for name, value in neuron_parameters.items():
        if name not in defaults:
            raise ParameterError("create", name, value, f"is not a parameter; {suggestion(name, defaults)}")
    settings = calcium._settings() if calcium else {}
    for name, synapse in carried.items():
        settings |= {suffixed(key, name): value for key, value in sources.cell_settings(synapse).items()}
    if overlap := settings.keys() & neuron_parameters.keys():
        raise InputError(f"create: {min(overlap)} belongs to a receptor; set it in the receptor's model")
    with build.refusals():
        cells = nest.Create(source.model, n, settings | neuron_parameters, positions=positions)
    first, last = _ends(cells)
    _populations[:] = [each for each in _populations if each.last < first]  # Any others are from an earlier kernel.
    _populations.append(Population(first, last, source.model, carried, defaults["receptor_types"]))
    return cells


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
    return carried


def populations_of(nodes: Any) -> list[Population]:
    """The calls of `create` that the nodes come from; empty unless they all do."""
    nest = build.import_nest()
    first, last = _ends(nodes)
    # Listing the ids is slow, and a collection is sorted, so its ends often settle the question.
    is_from_one = any(each.first <= first and last <= each.last for each in _populations)
    ids = np.array([first]) if is_from_one else np.sort(nodes.tolist())
    found, covered = [], 0
    for each in _populations:
        start, end = np.searchsorted(ids, [each.first, each.last + 1])
        if start < end and nest.NodeCollection([int(ids[start])]).get("model") == each.model:
            found.append(each)
            covered += end - start
    return found if covered == len(ids) else []


def _ends(nodes: Any) -> tuple[int, int]:
    return nodes[0].tolist()[0], nodes[-1].tolist()[0]
