"""Carries voltages to junctions and graded synapses through the ParallelContext, also as the model changes.

NEURON cannot forget one transfer, only all of them, and it reads freed memory once either end of one is gone. So when
that happens they are all cleared on the spot, and those that still have both ends are made again before the next step.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any

from ..generating.nmodl import sources
from ..models import PysynWarning, SimulatorError
from . import build, cells, deletions, hooks, objects
from .instances import silence

_MOST_SET_UP_AT_ONCE = 2000
_TOP_ID = 2**31 - 1  # Users count up from 0, so these count down. NEURON refuses an id that is taken.
_LINK_MECHANISMS = ("PsGap", "PsRectifyingGap", "PsGraded")


class Spot:
    """A place on a section, which does not keep the section alive. It answers as a point process does."""

    def __init__(self, segment: Any) -> None:
        self.reference, self.x = objects.section_ref(segment.sec), segment.x

    def has_loc(self) -> bool:
        return bool(self.reference.exists())

    def get_segment(self) -> Any:
        return self.reference.sec(self.x)


@dataclass(eq=False)
class Link:
    """One voltage on its way to one instance. Either end is None if it is on another rank."""

    origin: Any
    """The junction's other side, or the `Spot` that a graded synapse listens to."""
    instance: Any
    variable: str
    id: int = 0
    twin: "Link | None" = None
    """The other direction of a junction."""
    probe: Any = None
    registered: tuple[Any, ...] | None = None
    """What NEURON has been given."""
    is_removed: bool = False
    is_dropped: bool = False

    @property
    def has_both_ends(self) -> bool:
        return all(end is None or end.has_loc() for end in (self.origin, self.instance))

    def ends(self) -> tuple[Any, ...]:
        segment = None if self.origin is None else self.origin.get_segment()
        source = segment and (segment._ref_v if self.probe is None else self.probe._ref_v_ahead)
        return source, None if self.instance is None else getattr(self.instance, f"_ref_{self.variable}")

    def fit_probe(self) -> None:
        """NEURON adds the outside potential to a voltage that it carries. That suits a junction, but not release."""
        segment = self.origin.get_segment() if isinstance(self.origin, Spot) else None
        if segment is None or not _inner(segment).sec.has_membrane("extracellular"):
            return
        if self.probe is None or self.probe.get_segment() != segment:
            build.install([sources.shipped("PsVoltageProbe")])
            if self.registered:
                clear()
            self.probe = build.import_neuron().PsVoltageProbe(segment)
            self.probe.v_ahead = self.probe.v_last = segment.v

    def carry_now(self) -> None:
        """NEURON carries a voltage at the end of a step, so the first step of a new transfer would lack it."""
        if self.origin is not None and self.instance is not None:
            segment = self.origin.get_segment()
            is_inside = self.variable == "vgap" and _inner(segment).sec.has_membrane("extracellular")
            setattr(self.instance, self.variable, segment.v + (_inner(segment).vext[0] if is_inside else 0))

    def register(self, context: Any) -> None:
        self.carry_now()
        source, target = self.registered = self.ends()
        if self.origin is not None:
            segment = self.origin.get_segment()
            context.source_var(source, self.id, sec=segment.sec)
            for inner in {_inner(segment), _inner_of_own_section(segment)}:
                deletions.when_freed(inner, _end_is_freed)
        if self.instance is not None:
            context.target_var(self.instance, target, self.id)
            deletions.when_freed(_inner_of_own_section(self.instance.get_segment()), _end_is_freed)


def _inner(segment: Any) -> Any:
    """The nearest segment that has a membrane. The start of a section is a node of its parent."""
    parent = segment.sec.trueparentseg() if segment.x == segment.sec.orientation() else None
    return _inner_of_own_section(segment if parent is None else parent)


def _inner_of_own_section(segment: Any) -> Any:
    return segment.sec(min(max(segment.x, 1e-9), 1 - 1e-9))


class _Transfers:
    """All links of this process, and what NEURON knows of them."""

    def __init__(self) -> None:
        self.links: list[Link] = []
        self.is_registered = False
        self.is_stale = False
        """Whether `setup_transfer` has to be called."""
        self.is_repair_due = False
        self.bystanders: list[Any] = []
        """The user's point processes that may have lost a transfer when all were cleared."""


_state = _Transfers()


def links() -> list[Link]:
    """Those that conduct and whose instance is on this rank."""
    return [link for link in _state.links if link.instance is not None and not link.is_removed and link.has_both_ends]


def add(new: list[Link]) -> None:
    context = objects.context()
    hooks.at_initialisation(hooks.Stage.BEFORE_SET_UP, _before_set_up)
    hooks.at_initialisation(hooks.Stage.BEFORE_INITIAL, _before_initial)
    is_alone = context.nhost() == 1
    is_small = len(_state.links) + len(new) <= _MOST_SET_UP_AT_ONCE
    if is_alone and is_small and not deletions.can_watch():
        _clear_if_changed()
    if is_alone and not _state.is_registered:
        _drop(_broken())
    first_id = _state.links[-1].id - 1 if _state.links else _TOP_ID
    for offset, link in enumerate(new):
        link.id = first_id - offset
        link.fit_probe()
        link.carry_now()
    _state.links += new
    # Setting up costs time for every link so far, and waits for the other ranks.
    if is_alone and (is_small or not _state.is_registered):
        _register(_state.links)
        _set_up()
    else:
        _repair_later()


def clear() -> None:
    """Make NEURON forget every transfer in the process. `_warn_of_bystanders` speaks for the user's own."""
    if _state.is_registered:
        _state.bystanders += _other_targets()
        objects.context().gid_clear(3)
        for link in _state.links:
            link.registered = None
        _state.is_registered, _state.is_stale = False, True


def reset() -> None:
    """Forget all links, for a process that runs one model after another."""
    clear()
    _drop({link.id for link in _state.links})
    _state.bystanders.clear()


def _end_is_freed() -> None:
    if _state.is_registered:
        clear()
        _state.is_repair_due = False
        _repair_later()


def _repair_later() -> None:
    if not _state.is_repair_due:
        _state.is_repair_due = True
        hooks.if_run_goes_on(_repair_in_run)


def _repair_in_run() -> None:
    context = objects.context()
    _state.is_repair_due = False
    for link in _state.links:
        if not link.has_both_ends and link.instance is not None:
            silence(link.instance)
    waiting = [link for link in _state.links if link.has_both_ends and link.registered is None]
    if waiting and (context.nhost() > 1 or (context.nthread() > 1 and not _state.is_registered)):
        raise SimulatorError(
            "a junction or graded synapse was made, or its section deleted or cut anew, during a parallel run; "
            "call finitialize before going on"
        )
    if waiting:
        _register(waiting)
        _set_up()
        _warn_of_bystanders()


def _register(wanted: list[Link]) -> None:
    context = objects.context()
    for link in wanted:
        if link.registered is None:
            link.register(context)
            _state.is_registered = _state.is_stale = True


def _set_up() -> None:
    _state.is_stale = False
    objects.context().setup_transfer()


def _from_all_ranks(value: Any) -> list[Any]:
    context = objects.context()
    return list(context.py_allgather(value)) if context.nhost() > 1 else [value]


def _broken() -> set[int]:
    """The links that have lost an end, and removed ones once NEURON has forgotten them."""
    gone = [link for link in _state.links if not link.has_both_ends or (link.is_removed and link.registered is None)]
    return {direction.id for link in gone for direction in (link, link.twin) if direction}


def _drop(ids: set[int]) -> None:
    for link in _state.links:
        if link.id in ids:
            if link.registered is not None:
                clear()
            if link.instance is not None:
                silence(link.instance)
            link.is_dropped = True
            link.origin = link.instance = link.probe = link.twin = None
    _state.links[:] = [link for link in _state.links if not link.is_dropped]


def _clear_if_changed() -> None:
    for link in _state.links:
        if link.registered is not None and not (link.has_both_ends and link.registered == link.ends()):
            clear()


def _before_set_up() -> None:
    _state.is_repair_due = False
    if _state.links:
        for link in _state.links:
            if link.has_both_ends:
                link.fit_probe()
        _clear_if_changed()
        _drop(set().union(*_from_all_ranks(_broken())))
        _register(_state.links)
        if any(_from_all_ranks(_state.is_stale)):
            _set_up()
    _warn_of_bystanders()
    for link in _state.links:
        if link.instance is not None:
            setattr(link.instance, link.variable, math.nan)
            if link.is_removed:
                silence(link.instance)  # SaveState may have put its weight back.


def _before_initial() -> None:
    """NEURON has just carried each voltage once. One that did not arrive was dropped by the user's `gid_clear`."""
    if not _state.links:
        return
    cells.start_voltages()
    here = [link for link in _state.links if link.instance is not None]
    lost = {link.id for link in here if math.isnan(getattr(link.instance, link.variable))}
    # What did arrive has the last run's outside potential in it, and a point cell's voltage from before it was set.
    voltages = {link.id: link.origin.get_segment().v for link in _state.links if link.origin is not None}
    for their_lost, their_voltages in _from_all_ranks((lost, voltages)):
        lost, voltages = lost | their_lost, voltages | their_voltages
    if lost:
        for link in _state.links:
            link.registered = None if link.id in lost else link.registered
        _register(_state.links)
        _set_up()
    for link in here:
        setattr(link.instance, link.variable, voltages[link.id])


def _other_targets() -> list[Any]:
    """Point processes that may have transfers of the user's own, which NEURON does not list."""
    kinds, name = objects.factory().point_process_kinds(), build.import_neuron().ref("")
    targets = []
    ours = {link.instance for link in _state.links}
    for index in range(int(kinds.count())):
        kinds.select(index)
        kinds.selected(name)
        is_users = not name[0].startswith("Ps") and kinds.file().endswith(".mod") and "/src/nrnoc/" not in kinds.file()
        if (is_users and not kinds.is_netcon_target(index)) or name[0] in _LINK_MECHANISMS:
            targets += [instance for instance in objects.instances_of(name[0]) if instance not in ours]
    return targets


def _warn_of_bystanders() -> None:
    names = sorted({objects.class_name(instance) for instance in _state.bystanders if instance.has_loc()})
    _state.bystanders.clear()
    if names:
        warnings.warn(
            "a junction or graded synapse lost or moved one of its ends, and NEURON can only forget all transfers at "
            f"once; if {' or '.join(names)} gets a value through target_var, make those transfers again",
            PysynWarning,
            stacklevel=1,
        )
