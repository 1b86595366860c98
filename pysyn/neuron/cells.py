"""Point cells with NEST's names, units and defaults: one section each, with a mechanism that makes it fire."""

import functools
import math
import warnings
import weakref
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..models import ParameterError, PysynWarning, UnsupportedError, rules
from ..models.errors import suggestion
from . import build, hooks, objects
from .mechanisms import shipped


class _Kind(NamedTuple):
    mechanism: str
    defaults: dict[str, float]
    in_thousandths: tuple[str, ...]
    """Those in pF, nS or pA, which the mechanism has in nF, uS or nA."""
    states: tuple[str, ...]
    """Those besides V_m. The mechanism has each one's starting value under its name with "_start"."""
    starts_at: dict[str, str]
    """The states that, unless they are given, start at the value of a parameter."""


_KINDS = {
    "iaf": _Kind(
        "PsIafCell",
        {"C_m": 250, "g_L": 16.6667, "E_L": -70, "V_th": -55, "V_reset": -60, "t_ref": 2, "I_e": 0, "V_m": -70},
        ("C_m", "g_L", "I_e"),
        (),
        {"V_m": "E_L"},
    ),
    "adex": _Kind(
        "PsAdexCell",
        {"C_m": 281, "g_L": 30, "E_L": -70.6, "V_th": -50.4, "Delta_T": 2, "V_peak": 0, "V_reset": -60, "t_ref": 0}
        | {"a": 4, "b": 80.5, "tau_w": 144, "I_e": 0, "V_m": -70.6, "w": 0},
        ("C_m", "g_L", "I_e", "a", "b", "w"),
        ("w",),
        {},
    ),
    "adex_clopath": _Kind(
        "PsAdexClopathCell",
        {"C_m": 281, "g_L": 30, "E_L": -70.6, "Delta_T": 2, "V_peak": 33, "V_clamp": 33, "t_clamp": 2, "V_reset": -60}
        | {"t_ref": 0, "a": 4, "b": 80.5, "tau_w": 144, "I_sp": 400, "tau_z": 40, "V_th_rest": -50.4, "V_th_max": 30.4}
        | {"tau_V_th": 50, "I_e": 0, "V_m": -70.6, "w": 0, "z": 0, "V_th": -50.4},
        ("C_m", "g_L", "I_e", "a", "b", "w", "I_sp", "z"),
        ("w", "z", "V_th"),
        {"V_th": "V_th_rest"},
    ),
    "izhikevich": _Kind(
        "PsIzhikevichCell",
        {"a": 0.02, "b": 0.2, "c": -65, "d": 8, "V_th": 30, "V_min": -np.finfo(float).max, "I_e": 0}
        | {"consistent_integration": True, "V_m": -65, "U_m": -13},
        ("I_e",),
        ("U_m",),
        {},
    ),
}
_RULES = {
    **dict.fromkeys(("C_m", "tau_w", "tau_z", "tau_V_th", "t_clamp"), rules.positive),
    **dict.fromkeys(("g_L", "t_ref", "Delta_T"), rules.non_negative),
}


@dataclass(eq=False)
class Population:
    """The cells of one call of `create`. Their sections hold it, and are named stem[first], stem[first + 1], ..."""

    cell: str
    name: str | None
    """What the user called them."""
    size: int
    first: int = 0

    @property
    def stem(self) -> str:
        return self.name or self.default_stem

    @property
    def default_stem(self) -> str:
        context = objects.context()
        return f"{self.cell}_rank{context.id()}" if context.nhost() > 1 else self.cell


populations: dict[str, weakref.WeakSet[Population]] = {}
"""The living ones, by their stem."""
_next_number: Counter[str] = Counter()


class PointCell:
    """A cell from `create`. It lives as long as you hold it or its section.

    Its parameters and states are attributes, in NEST's units. Setting a state such as `V_m` also sets the value at
    which `finitialize` starts it.

    Args:
        section: Its compartment. `create` makes it, so do not call this class yourself.
        kind: The description of its mechanism and parameters.
    """

    section: Any
    """Its one compartment."""
    _kind: _Kind

    def __init__(self, section: Any, kind: _Kind) -> None:
        vars(self).update(section=section, _kind=kind)

    @property
    def source(self) -> Any:
        """The point process that sends its spikes, as in `h.NetCon(cell.source, None)`."""
        return self.section.point_cell

    def __repr__(self) -> str:
        return f"PointCell({self.section})"

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name not in self._kind.defaults:
            raise AttributeError(f"a point cell has no {name!r}")
        value = self.section(0.5).v if name == "V_m" else getattr(self.source, name)
        return float(value * (1000 if name in self._kind.in_thousandths else 1))

    def __setattr__(self, name: str, value: object) -> None:
        present = {parameter: getattr(self, parameter) for parameter in self._kind.defaults}
        self._set({name: float(_columns(self._kind, 1, {name: value}, present)[name][0])})

    def _set(self, values: Mapping[str, float]) -> None:
        mechanism = self.source
        for name, given in values.items():
            value = given / 1000 if name in self._kind.in_thousandths else given
            if name == "V_m":
                self.section.v = mechanism.V_start = value
            else:
                setattr(mechanism, name, value)
            if name in self._kind.states:
                setattr(mechanism, f"{name}_start", value)
        if "C_m" in values:
            self.section.cm = 100 * values["C_m"] / self.section(0.5).area()


def create(n: int = 1, cell: str = "iaf", *, name: str | None = None, **parameters: Any) -> list[PointCell]:
    """Make point cells that behave as NEST's.

    Each cell starts at its own `V_m`, whatever `finitialize` is given. Set `h.secondorder = 2` to match NEST.

    Args:
        n: The number of cells.
        cell: Their kind: "iaf", "adex", "adex_clopath" or "izhikevich".
        name: Their sections are called name[0], name[1] and so on, and a later call with the same name counts on from
            there. By default it is the kind. Random streams and saved weights know a cell by this name, or by its gid.
        **parameters: With the names, units and defaults of `pysyn.nest.create`. Each is a number or an array.
    """
    n = rules.checked("create", "n", n, rules.whole(1, 10**9))
    kind = _KINDS[rules.checked("create", "cell", cell, rules.one_of(*_KINDS))]
    name = rules.checked("create", "name", name, rules.optional(rules.identifier))
    columns = _columns(kind, n, parameters, kind.defaults)
    for state, parameter in kind.starts_at.items():
        if state not in parameters:
            columns[state] = columns[parameter]
    build.install([shipped(kind.mechanism)])
    h = build.import_neuron()
    population = _new_population(cell, name, n)
    stem = population.stem
    cells = []
    for index, row in enumerate(zip(*(column.tolist() for column in columns.values()), strict=True)):
        values = dict(zip(columns, row, strict=True))
        section = _section_class()(name=f"{stem}[{population.first + index}]")
        section.population, section.index_in_population = population, index
        section.L = section.diam = math.sqrt(100 * values.get("C_m", 1) / math.pi)  # At 1 uF/cm2.
        section.point_cell = getattr(h, kind.mechanism)(section(0.5))
        cells.append(PointCell(section, kind))
        cells[-1]._set(values)
    hooks.at_initialisation(hooks.Stage.AFTER_SET_UP, _withdraw_pending_spikes)
    hooks.at_initialisation(hooks.Stage.BEFORE_INITIAL, _before_initial)
    hooks.if_run_goes_on(_require_initialised)
    return cells


def _new_population(cell: str, name: str | None, size: int) -> Population:
    population = Population(cell, name, size)
    namesakes = populations.setdefault(population.stem, weakref.WeakSet())
    population.first = _next_number[population.stem] if namesakes else 0
    _next_number[population.stem] = population.first + size
    namesakes.add(population)
    return population


def mechanism_on(section: Any) -> Any:
    """The mechanism of the point cell whose section this is, or None."""
    return section.point_cell if issubclass(type(section), _section_class()) else None


def wants_step_mean(segment: Any, asked: bool | None) -> bool:
    """Unless the user says, only point cells get each step's mean conductance."""
    return mechanism_on(segment.sec) is not None if asked is None else asked


def is_cell_mechanism(thing: Any) -> bool:
    return str(thing).startswith("Ps") and hasattr(thing, "takes_jumps")


def start_voltages() -> None:
    """Other mechanisms read the voltage as they initialise, so it must be there before they do."""
    for mechanism in _mechanisms():
        mechanism.get_segment().v = mechanism.V_start


def _withdraw_pending_spikes() -> None:
    """A run under CVode can end with a threshold crossing still in the queue. NEURON would later withdraw it from the
    next run's queue, and take some other event in its place. Restarting the solver withdraws it while that is safe.
    """
    solver = objects.solver()
    if solver.active() and solver.condition_order() == 2 and any(mechanism.is_started for mechanism in _mechanisms()):
        for mechanism in _mechanisms():
            mechanism.get_segment().v = mechanism.v_after_spike()  # Or it would cross again at once.
        solver.re_init()


def _before_initial() -> None:
    start_voltages()
    solver = objects.solver()
    if solver.active() and solver.condition_order() == 1 and _mechanisms():
        warnings.warn(
            "CVode notices a point cell's threshold only at the end of a step, which can be long; "
            "call h.CVode().condition_order(2)",
            PysynWarning,
            stacklevel=1,
        )


def _require_initialised() -> None:
    """NEURON lets a mechanism watch its threshold only once `finitialize` has seen it."""
    if not all(mechanism.is_started for mechanism in _mechanisms()):
        raise UnsupportedError("create: a point cell cannot join a run that is under way; call finitialize first")


def _mechanisms() -> list[Any]:
    h = build.import_neuron()
    names = [kind.mechanism for kind in _KINDS.values() if h.name_declared(kind.mechanism)]
    return [instance for name in names for instance in objects.instances_of(name) if instance.has_loc()]


@functools.cache
def _section_class() -> type:
    from neuron import nrn

    class CellSection(nrn.Section):
        """Holds the cell's mechanism and its population, so that these live as long as it does."""

    return CellSection


def _columns(kind: _Kind, n: int, given: Mapping[str, Any], others: Mapping[str, float]) -> dict[str, Any]:
    """The checked values of every parameter, for each of `n` cells."""
    columns = {name: np.full(n, float(value)) for name, value in others.items()}
    for name, values in given.items():
        if name not in columns:
            raise ParameterError("create", name, values, f"is not a parameter; {suggestion(name, columns)}")
        try:
            columns[name] = np.broadcast_to(np.asarray(values, dtype=float), n)
        except (TypeError, ValueError):
            raise ParameterError("create", name, values, f"must be one number, or one for each of {n} cells") from None
        for extreme in (columns[name].min(), columns[name].max()):
            rules.checked("create", name, extreme, _RULES.get(name, rules.finite))
    _check_order_of_voltages(columns)
    return columns


def _check_order_of_voltages(columns: Mapping[str, Any]) -> None:
    def refuse_where(is_wrong: Any, name: str, rule: str) -> None:
        if is_wrong.any():
            raise ParameterError("create", name, columns[name][is_wrong][0], rule)

    reset = "V_reset" if "V_reset" in columns else "c"
    threshold = "V_th_rest" if "V_th_rest" in columns else "V_th"
    top = "V_peak" if "V_peak" in columns else threshold
    refuse_where(columns[reset] >= columns[top], reset, f"must be below {top}")
    refuse_where(columns[top] < columns[threshold], top, f"must be at least {threshold}")
    if "V_th_max" in columns:
        refuse_where(columns["V_th_max"] < columns[threshold], "V_th_max", f"must be at least {threshold}")
    if "Delta_T" in columns:
        fires_for_ever = (columns["Delta_T"] == 0) & (columns[reset] >= columns[threshold])
        refuse_where(fires_for_ever, reset, f"must be below {threshold} if Delta_T is 0")
