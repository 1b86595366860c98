"""Gap junctions in NEST."""

import math
import warnings
from typing import Any

import numpy as np

from ..models import GapJunction, InputError, PysynWarning, UnsupportedError, rules
from ..models.junctions import Junction
from . import build
from .cells import populations_of
from .collection import collection
from .composition import suffixed
from .wiring import VOLTAGE_MODEL, require_nodes, share_voltage


def couple(a: Any, b: Any, junction: Junction, conn_spec: Any = None) -> Any:
    """Join each cell of `a` to the one at the same place in `b`; both come from `create`. Gives the a-to-b sides.

    A `GapJunction` also takes any symmetric `conn_spec`. Strong coupling raises the kernel's `wfr_max_iterations`
    and tightens its `wfr_tol`, so that the voltages still settle.
    """
    rules.checked("couple", "junction", junction, rules.instance(Junction))
    require_nodes("couple", a=a, b=b)
    if conn_spec is None and (len(a) != len(b) or np.equal(a.tolist(), b.tolist()).any()):
        raise InputError("couple: a and b must have the same length, and no cell can be joined to itself")
    if conn_spec is not None and not isinstance(junction, GapJunction):
        raise UnsupportedError("couple: a RectifyingJunction has a direction, so it takes no conn_spec")
    share_voltage(a, b)
    name, model = ("gap", "gap_junction") if isinstance(junction, GapJunction) else ("rectifier", VOLTAGE_MODEL)
    ports = _port(a, name), _port(b, name)
    with build.refusals():
        join(a, b, junction, name, ports, conn_spec)
    return collection({"source": a, "target": b, "synapse_model": model}, ports[1], name, None)


def _port(cells: Any, name: str) -> int:
    ports = {population.ports[suffixed("partner_v", name)] for population in populations_of(cells)}
    if len(ports) > 1:
        raise InputError("couple: the cells on one side have different receptors; couple each population apart")
    return ports.pop()


def join(a: Any, b: Any, junction: Junction, name: str, ports: tuple[int, int], conn_spec: Any = None) -> None:
    """`name` is that of the cells' junction part, and `ports` its number in `a` and in `b`."""
    nest = build.import_nest()
    if isinstance(junction, GapJunction):
        rule = conn_spec or {"rule": "one_to_one", "make_symmetric": True}
        nest.Connect(a, b, rule, {"synapse_model": "gap_junction", "weight": junction.g})
    else:
        own: dict[str, Any] = junction._settings()
        mirrored = own | {"v_half": -own["v_half"], "slope": -own["slope"]}
        for source, target, settings, port in ((b, a, own, ports[0]), (a, b, mirrored, ports[1])):
            target.set({suffixed(key, name): value for key, value in settings.items()})
            nest.Connect(source, target, "one_to_one", {"synapse_model": VOLTAGE_MODEL, "receptor_type": port})
    capacitances = [c_m for cells in (a, b) for c_m in np.atleast_1d(cells.get("C_m")) if c_m is not None]
    _keep_accurate(junction.largest_conductance / min(capacitances, default=math.inf))


def _keep_accurate(rate: float) -> None:
    """`rate` is the conductance over the capacitance, per ms."""
    nest = build.import_nest()
    # Waveform relaxation needs iterations in proportion to the coupling over one interval.
    iterations = 15 + math.ceil(10 * rate * nest.wfr_comm_interval)
    if not nest.use_wfr:
        if rate * nest.resolution > 0.01:
            warnings.warn(
                "without waveform relaxation a junction this strong slows both cells; leave nest.use_wfr on",
                PysynWarning,
                4,
            )
    elif iterations > 2000:
        warnings.warn(
            "the junction is too strong for the voltages to settle; lower nest.wfr_comm_interval", PysynWarning, 4
        )
    elif iterations > 20:
        nest.set(wfr_max_iterations=max(nest.wfr_max_iterations, iterations), wfr_tol=min(nest.wfr_tol, 1e-7))
