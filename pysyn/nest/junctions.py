"""Gap junctions in NEST. Each is two connections, one each way, which are changed and removed together."""

import math
import warnings
from collections import Counter
from typing import Any

import numpy as np

from ..generating.nestml.parts import suffixed
from ..models import GapJunction, InputError, PysynWarning, RectifyingJunction, UnsupportedError, rules
from ..models.junctions import Junction
from ..models.weights import within
from . import build, slots, transaction
from .collection import collection
from .connection_values import ConnectionValues, slots_of
from .endpoints import Endpoints, older_twins
from .internals import kernel, pynest
from .internals.kernel import Ids, Rows
from .mpi import on_every_rank
from .ports import require_own_cells
from .records import Route, WiringCall, require_open_network
from .selection import CallSelection
from .slots import PORTS
from .wiring import VOLTAGE_MODEL, share_voltage

GAP_MODEL = "gap_junction"
_SEEN_FROM_B = {"g_min": 1, "g_max": 1, "v_half": -1, "slope": -1}
"""The factor on each parameter of a rectifier in the cell that sees the voltage reversed."""


def couple(a: Any, b: Any, junction: Junction, conn_spec: Any = None) -> Any:
    """Join each cell of `a` to the one at the same place in `b`.

    Gives a SynapseCollection that lists the a-to-b sides. Changing or disconnecting one does the same to the other
    side. Strong coupling raises the kernel's `wfr_max_iterations` and tightens its `wfr_tol`, so that the voltages
    still settle.

    Args:
        a: Cells from `create`, as a NodeCollection or a list of node ids.
        b: Their partners, in the same form.
        junction: A `GapJunction` or a `RectifyingJunction`.
        conn_spec: For a `GapJunction`, any symmetric connection rule of NEST's, in place of the pairs.
    """
    require_open_network("couple")
    rules.checked("couple", "junction", junction, rules.instance(Junction))
    ends = Endpoints.checked("couple", conn_spec, a=a, b=b)
    first, second = ends.ids()
    is_paired, is_gap = conn_spec is None or ends.is_listed, isinstance(junction, GapJunction)
    if is_paired and (len(first) != len(second) or (first == second).any()):
        raise InputError("couple: a and b must have the same length, and no cell can be joined to itself")
    if not is_paired and not is_gap:
        raise UnsupportedError("couple: a RectifyingJunction has a direction, so it takes no conn_spec")
    cells = np.union1d(first, second)
    require_own_cells(cells)
    model, weight = (GAP_MODEL, junction.largest_conductance) if is_gap else (VOLTAGE_MODEL, 1.0)
    part = "gap" if is_gap else "rectifier"

    def wire() -> None:
        nest = build.import_nest()
        if not is_paired:
            nest.Connect(a, b, ends.rule, {"synapse_model": model, "weight": weight})
            return
        origins, targets = np.concatenate([first, second]), np.concatenate([second, first])
        spec = {
            "weight": np.full(len(targets), weight),
            "receptor_type": _ports(targets, part),
        }
        nest.Connect(origins, targets, "one_to_one", spec | {"synapse_model": model})

    selections: list[JunctionSelection] = []

    def finish(call: WiringCall) -> None:
        rows = kernel.find(call.model, call.numbers)
        forward = _is_listed_pair(rows, first, second) if is_paired else _is_between(rows, first, second)
        selections.append(JunctionSelection(call, rows, forward, cells, is_gap))
        if not is_gap:
            on_every_rank(lambda: selections[0].write_rectifiers(rows, [junction._settings()] * len(rows)))

    transaction.connect_all_or_none(model, None, Route(0, part), wire, finish)
    if not is_gap:  # A cell with a gap junction shares its voltage by itself, for as long as it has one.
        share_voltage(cells)
    _keep_accurate(cells, 3)
    return collection(selections[0])


class JunctionSelection(CallSelection):
    """The a-to-b sides of one call's junctions. The other side may be on another rank, so changes are collective."""

    def __init__(self, call: WiringCall, rows: Rows, forward: Any, cells: Ids, is_gap: bool) -> None:
        super().__init__(call, rows["number"][forward])
        self._cells, self._is_gap = cells, is_gap
        # Between two cells, the oldest one way goes with the youngest the other way.
        backwards = rows.copy()
        backwards["number"] = np.where(rows["source"] < rows["target"], rows["number"], -rows["number"])
        pairs = np.sort([rows["source"], rows["target"]], axis=0)
        keys = zip(*pairs.tolist(), older_twins(backwards, "source", "target").tolist(), strict=True)
        self._junction_of = dict(zip(rows["number"].tolist(), keys, strict=True))
        self._forward = set(rows["number"][forward].tolist())

    def value_in_cell(self, name: str) -> Any:
        if self._is_gap or name not in _SEEN_FROM_B:
            return None
        return _SEEN_FROM_B[name] * slots.read(*slots_of(self.rows), _slot_key(name))

    def change(self, changes: list[dict[str, Any]]) -> None:
        wanted: dict[Any, dict[str, Any]] = {}
        for junction, change in self._of_all_ranks(lambda: self._checked(changes)):
            if wanted.setdefault(junction, change) != change:
                raise InputError(
                    f"the two sides of the junction of cells {junction[0]} and {junction[1]} must be equal"
                )
        rows = self._both_sides(wanted)
        by_row = [wanted[self._junction_of[number]] for number in rows["number"].tolist()]
        in_connection = [{key: change[key] for key in change if not self._is_in_cell(key)} for change in by_row]

        def write() -> None:
            ConnectionValues(rows, None, self.call.route).change(in_connection)
            if any(self._is_in_cell(key) for change in by_row for key in change):
                self.write_rectifiers(rows, by_row)

        on_every_rank(write)
        if self.call.kernel == kernel.identity():
            _keep_accurate(self._cells, 4)

    def remove(self) -> None:
        """Also the b-to-a side of a junction whose listed side NEST has removed."""
        assert self._numbers is not None
        junctions = {self._junction_of[number] for number in self._numbers.tolist()}
        kernel.remove(self._both_sides(set().union(*on_every_rank(lambda: junctions))))

    def write_rectifiers(self, rows: Rows, settings: list[dict[str, Any]]) -> None:
        if len(rows):
            is_forward = np.array([number in self._forward for number in rows["number"].tolist()])
            columns = {
                _slot_key(name): np.where(is_forward, factor, 1) * np.array([row[name] for row in settings])
                for name, factor in _SEEN_FROM_B.items()
            }
            slots.write(*slots_of(rows), columns)

    def _is_in_cell(self, name: str) -> bool:
        return not self._is_gap and name in _SEEN_FROM_B

    def _checked(self, changes: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """With all of a rectifier's parameters, if any changes."""
        within("weight", [change.get("weight", 0) for change in changes], 0, np.inf)
        if not any(self._is_in_cell(key) for change in changes for key in change):
            return changes
        columns = {name: self.value_in_cell(name).tolist() for name in _SEEN_FROM_B}
        whole = [{name: column[k] for name, column in columns.items()} | change for k, change in enumerate(changes)]
        for change in whole:
            RectifyingJunction(**{name: change[name] for name in columns})
        return whole

    def _of_all_ranks(self, values: Any) -> list[tuple[Any, Any]]:
        junctions = [self._junction_of[number] for number in self.rows["number"].tolist()]
        by_rank = on_every_rank(lambda: list(zip(junctions, values(), strict=False)))
        return [pair for pairs in by_rank for pair in pairs]

    def _both_sides(self, junctions: Any) -> Rows:
        rows = CallSelection(self.call).rows
        return rows[np.array([self._junction_of[number] in junctions for number in rows["number"].tolist()], bool)]


def _slot_key(name: str) -> str:
    return suffixed(f"slot_{name}", "rectifier")


def _ports(cells: Ids, part: str) -> Ids:
    ports = np.empty(len(cells), np.int64)
    for defaults, members in kernel.by_model(np.unique(cells)):
        ports[np.isin(cells, members)] = defaults["receptor_types"][suffixed("partner_v", part)]
    return ports


def _is_between(rows: Rows, origins: Ids, targets: Ids) -> Any:
    return np.isin(rows["source"], origins) & np.isin(rows["target"], targets)


def _is_listed_pair(rows: Rows, origins: Ids, targets: Ids) -> Any:
    """The listed pairs were connected first, and then the same pairs the other way."""
    listed = Counter(zip(origins.tolist(), targets.tolist(), strict=True))
    counts = [listed[pair] for pair in zip(rows["source"].tolist(), rows["target"].tolist(), strict=True)]
    return older_twins(rows, "source", "target") < np.array(counts, np.int64)


def _fastest_rate(cells: Ids) -> float:
    """The greatest sum of a cell's junction conductances over its capacitance, per ms, among this rank's cells."""
    cells = cells[kernel.is_local(cells)]
    gaps = kernel.junctions_onto(transaction.model_id(GAP_MODEL), cells)
    others = kernel.junctions_onto(transaction.model_id(VOLTAGE_MODEL), cells)
    rectifiers = others[kernel.read(others, "receptor") % PORTS == _ports(others["target"], "rectifier")]
    scales = slots.read(*slots_of(rectifiers), _slot_key("g_max")) if len(rectifiers) else 1.0
    totals = np.zeros(len(cells))
    for rows, scale in ((gaps, 1.0), (rectifiers, scales)):
        np.add.at(totals, np.searchsorted(cells, rows["target"]), scale * kernel.read(rows, "weight"))
    capacitances = [pynest.node_status(cell).get("C_m", 1.0) for cell in cells]  # Izhikevich's cell has 1 pF.
    return float((totals / capacitances).max(initial=0))


def _keep_accurate(cells: Ids, stacklevel: int) -> None:
    """Collective."""
    nest, rate = build.import_nest(), max(on_every_rank(lambda: _fastest_rate(cells)))
    # Waveform relaxation needs iterations in proportion to the coupling over one interval.
    iterations = 15 + math.ceil(10 * rate * nest.wfr_comm_interval)
    if not nest.use_wfr:
        if rate * nest.resolution > 0.01:
            advice = "without waveform relaxation, coupling this strong slows the cells; leave nest.use_wfr on"
            warnings.warn(advice, PysynWarning, stacklevel)
    elif iterations > 2000:
        advice = "the coupling is too strong for the voltages to settle; lower nest.wfr_comm_interval"
        warnings.warn(advice, PysynWarning, stacklevel)
    elif iterations > 20:
        nest.set(wfr_max_iterations=max(nest.wfr_max_iterations, iterations), wfr_tol=min(nest.wfr_tol, 1e-7))
