"""Gap junctions and graded synapses in NEURON: links that carry a voltage."""

import warnings
from dataclasses import dataclass, field
from typing import Any

from ..models import InputError, PysynWarning, RectifyingJunction, Synapse, UnsupportedError, rules
from ..models.junctions import Junction
from . import build, cells, hooks, instances, objects, places, transfer
from .connections import Connections
from .mechanisms import Mechanism, mechanism_for
from .transfer import Link

clear_transfer = transfer.reset


@dataclass(eq=False, repr=False)
class Linked(Connections):
    """The transfer holds these instances, so the handle itself need not be kept."""

    _links: list[Link] = field(default_factory=list)

    def remove(self) -> None:
        """Stop every effect of these connections, at once. Their point processes stay while their sections do."""
        for link in self._links:
            link.is_removed = True
            if link.instance is not None:
                instances.silence(link.instance)
        self._links.clear()
        self.synapses.clear()
        hooks.restart_solver()

    def _drop_deleted(self) -> None:
        self._links[:] = [link for link in self._links if link.has_both_ends and not link.is_dropped]
        self.synapses[:] = [link.instance for link in self._links if link.instance is not None]


def couple(a: Any, b: Any, junction: Junction, *, step_mean: bool | None = None) -> Connections:
    """Join each segment of `a` to the one at the same place in `b`. `synapses` holds both sides, a's first.

    Under MPI, make the same calls in the same order on every rank, with None for a segment that is elsewhere.

    Args:
        a: One side of each junction: a segment, a section (its middle) or a cell from `create`.
        b: The other side. Either `a` or `b` may be a single one.
        junction: The model of every junction.
        step_mean: Makes a fixed step second-order accurate. It is on by default for cells from `create`.
    """
    rules.checked("couple", "junction", junction, rules.instance(Junction))
    rules.checked("couple", "step_mean", step_mean, rules.optional(rules.flag))
    build.import_neuron()
    first, second = places.matched(
        "couple", a=places.segments("couple", "a", a, or_none=True), b=places.segments("couple", "b", b, or_none=True)
    )
    require_both_ends("couple", first, second)
    mechanism = mechanism_for(junction)
    build.install([mechanism.source])
    attributes = mechanism.values(junction).attributes
    sides_a = _sides(first, mechanism, attributes, step_mean)
    if isinstance(junction, RectifyingJunction):  # The other side sees the voltage with the opposite sign.
        attributes = attributes | {"v_half": -attributes["v_half"], "slope": -attributes["slope"]}
    sides_b = _sides(second, mechanism, attributes, step_mean)
    _share_capacitance({*first, *second} - {None})
    to_a = [Link(side_b, side_a, "vgap") for side_a, side_b in zip(sides_a, sides_b, strict=True)]
    to_b = [Link(side_a, side_b, "vgap") for side_a, side_b in zip(sides_a, sides_b, strict=True)]
    for one, other in zip(to_a, to_b, strict=True):
        one.twin, other.twin = other, one
    return _linked([*to_a, *to_b], None, {mechanism.source.mechanism: mechanism})


def _sides(segments: list[Any], mechanism: Mechanism, attributes: dict[str, Any], step_mean: bool | None) -> list[Any]:
    """An instance on each segment, or None where the segment is on another rank."""
    make = instances.maker(mechanism.source, attributes)
    sides = [None if segment is None else make(segment) for segment in segments]
    for side, segment in zip(sides, segments, strict=True):
        if side is not None and cells.wants_step_mean(segment, step_mean):
            side.step_mean = 1
    return sides


def graded(origins: list[Any], unlinked: Connections) -> Connections:
    """Give each graded synapse the voltage of its origin."""
    spots = [None if origin is None else transfer.Spot(origin) for origin in origins]
    links = [Link(spot, instance, "vpre") for spot, instance in zip(spots, unlinked.synapses, strict=True)]
    return _linked(links, unlinked._synapse, unlinked._mechanisms)


def require_both_ends(caller: str, first: list[Any], second: list[Any]) -> None:
    if objects.context().nhost() == 1 and any(end is None for end in (*first, *second)):
        raise InputError(f"{caller}: None stands for a segment on another MPI rank, but there is only one rank")


def _linked(links: list[Link], synapse: Synapse | None, mechanisms: dict[str, Mechanism]) -> Connections:
    transfer.add(links)
    hooks.at_initialisation(hooks.Stage.BEFORE_INITIAL, _before_initial)
    hooks.restart_solver()
    here = [link.instance for link in links if link.instance is not None]
    return Linked(here, [], synapse, _mechanisms=mechanisms, _links=links)


def _before_initial() -> None:
    links = transfer.links()
    if not links:
        return
    _check_solver()
    sides = [(link.instance, link.instance.get_segment()) for link in links if link.variable == "vgap"]
    _share_capacitance({segment for _, segment in sides})
    if not objects.solver().active():
        _warn_if_strong(sides)


def _share_capacitance(segments: set[Any]) -> None:
    """A junction needs to know how small its segment is, to stay stable there."""
    for segment in segments:
        sides = [instance for instance in segment.point_processes() if hasattr(instance, "c_share")]
        for side in sides:
            side.c_share = _capacitance(segment) / len(sides)


def _check_solver() -> None:
    solver = objects.solver()
    if not transfer.links():
        return
    if solver.active() and solver.use_local_dt():
        raise UnsupportedError(
            "junctions and graded synapses cannot run with use_local_dt, under which each cell has its own time; "
            "use the global variable step or a fixed one"
        )
    needs_ida = solver.use_daspk() or len(objects.instances_of("LinearMechanism")) or _has_extracellular()
    if solver.active() and needs_ida:
        raise UnsupportedError(
            "with extracellular, LinearMechanism or use_daspk anywhere in the model, NEURON's variable step carries "
            "no voltage to junctions and graded synapses; use a fixed step, or use_daspk(0) if nothing needs it"
        )
    if needs_ida:
        _watch_solver()


def _watch_solver() -> None:
    """Nothing tells us when CVode is switched on in the middle of a run."""
    h = build.import_neuron()
    if objects.solver().active():
        _check_solver()
    hooks.if_run_goes_on(_watch_solver, after=max(1.0, h.dt))


def _has_extracellular() -> bool:
    return any(section.has_membrane("extracellular") for section in build.import_neuron().allsec())


def _capacitance(segment: Any) -> float:
    """In nF."""
    return float(1e-5 * segment.cm * segment.area()) if 0 < segment.x < 1 else 0.0


def _warn_if_strong(sides: list[tuple[Any, Any]]) -> None:
    dt = build.import_neuron().dt
    conductances: dict[Any, float] = {}
    for instance, segment in sides:
        root, largest = places.root_of(segment.sec), instance.g_max if hasattr(instance, "g_max") else instance.g
        if not (getattr(instance, "step_mean", 0) and 4 * largest * instance.weight * dt < instance.c_share):
            conductances[root] = conductances.get(root, 0) + largest * instance.weight
    for root, conductance in conductances.items():
        capacitance = sum(_capacitance(part) for section in root.wholetree() for part in section)
        if conductance * dt > 0.01 * capacitance > 0:
            warnings.warn(
                f"at dt = {dt:g} ms the gap junctions on {root} act like {conductance * dt / capacitance:.0%} "
                "more capacitance; lower dt or use CVode",
                PysynWarning,
                stacklevel=1,
            )
            return
