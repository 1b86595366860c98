"""What `connect` and `couple` return, and how long it lives.

NEURON destroys an object when Python drops it, so each handle is held here until it is removed or its sections are
gone. Nothing here holds a section or a segment, which would keep the section alive. What was made for a section that
is gone is tidied away by the next `finitialize`.
"""

import itertools
from collections.abc import Iterable
from dataclasses import InitVar, dataclass, field
from typing import Any

from ..models import Synapse, rules
from . import drift, hooks, instances, names, objects, recording, streams
from .mechanisms import Mechanism
from .signals import Listener, refuse_short_delays_on_threads


@dataclass(eq=False, repr=False)
class Connections:
    """NEURON's own objects. If you drop this handle they stay, until `remove` is called or their section is gone."""

    synapses: list[Any]
    """The point process of each connection. Connections onto one segment share it where the model allows."""
    netcons: list[Any]
    """The NetCon of each connection; none for junctions, Graded and Fluctuating."""
    _synapse: Synapse | None = None
    _states: InitVar[object] = None  # This and _on_remove are unused, and keep the released order of the arguments.
    _helpers: list[Any] = field(default_factory=list)
    """All NetCons onto these point processes besides `netcons`."""
    _stimuli: list[Any] = field(default_factory=list)
    """The sources that are point processes, since a NetCon does not keep a NetStim alive."""
    _on_remove: InitVar[object] = None
    _claims: list[streams.Claim] = field(default_factory=list)
    """One for each connection, if there is a seed."""
    _recorders: list[list[Any]] = field(default_factory=list)
    """For each call of `record`, the Vector of each connection."""
    _mechanisms: dict[str, Mechanism] = field(default_factory=dict)
    _listeners: list[Listener] = field(default_factory=list)
    """One for each connection, if the rule hears postsynaptic or modulator spikes."""
    _moves_at_rest: bool = False
    """Whether the rule changes a weight even before the first spike."""

    def __len__(self) -> int:
        return len(self.synapses)

    def __repr__(self) -> str:
        return f"Connections({len(self)}{f' onto {self.synapses[0]}, ...' if self.synapses else ''})"

    def record(self, name: str, interval: float | None = None) -> list[Any]:
        """A Vector for each connection, which records one variable in every run.

        Where connections share a point process, its "g", "i" and receptor states are those of them all.

        Args:
            name: "g" (uS), "i" (nA), "weight" (uS), "released", or a state of one of the parts, such as "u".
            interval: The time between samples, in ms. By default there is one at every step.
        """
        interval = rules.checked("record", "interval", interval, rules.optional(rules.positive))
        self._drop_deleted()
        mechanisms = [self._mechanism_of(instance) for instance in self.synapses]
        vectors = recording.start(name, interval, self._synapse, self.synapses, self.netcons, mechanisms)
        self._recorders.append(vectors)
        if name == "weight" and self._moves_at_rest:
            drift.refresh_at_rest(self.synapses, is_on=True)
        return list(vectors)

    def remove(self) -> None:
        """Stop every effect of these connections, at once. The next `finitialize` frees what is left of them."""
        if self in alive:
            self._retire([False] * len(self), is_deleted=False)
            hooks.restart_solver()

    def _mechanism_of(self, instance: Any) -> Mechanism:
        return self._mechanisms[objects.class_name(instance)]

    def _update(self) -> None:
        """Forget the connections whose section is gone, and bring the weights of the others up to date."""
        self._drop_deleted()
        if self._moves_at_rest:
            for instance, netcon in zip(self.synapses, self.netcons, strict=True):
                drift.catch_up(self._mechanism_of(instance), instance, netcon)

    def _drop_deleted(self) -> None:
        is_kept = [bool(instance.has_loc()) for instance in self.synapses]
        if not all(is_kept):
            self._retire(is_kept, is_deleted=True)

    def _retire(self, is_kept: list[bool], *, is_deleted: bool) -> None:
        def take_from(items: list[Any]) -> list[Any]:
            taken = [item for item, stays in zip(items, is_kept, strict=False) if not stays]
            items[:] = itertools.compress(items, is_kept)
            return taken

        gone = set(take_from(self.synapses))
        helpers = {helper for helper in self._helpers if helper.syn() is None or helper.syn() in gone}
        self._helpers[:] = [helper for helper in self._helpers if helper not in helpers]
        netcons = [*take_from(self.netcons), *helpers]
        take_from(self._listeners)
        streams.release(take_from(self._claims), is_deleted=is_deleted)
        for vectors in self._recorders:
            for vector in take_from(vectors):
                vector.play_remove()
        for instance in gone:
            instances.silence(instance)
        for netcon in netcons:
            netcon.active(False)
        retired_netcons.extend(netcons)
        _retired_objects.extend([*gone, *self._stimuli])
        in_use = {netcon.pre() for netcon in (*self.netcons, *self._helpers)}
        self._stimuli[:] = [stimulus for stimulus in self._stimuli if stimulus in in_use]
        if not self.synapses:
            del alive[self]


alive: dict[Connections, None] = {}
"""The handles that are in use."""
retired_netcons: list[Any] = []
_retired_objects: list[Any] = []
"""Events on their way to what is retired would crash NEURON if it were freed, so it waits for `finitialize`."""
_new_handles: list[Connections] = []
"""Those that were made since the last `finitialize`."""
_EARLY_CHECKS = 20


def keep(connections: Connections) -> Connections:
    """Hold new connections for as long as their sections live."""
    hooks.at_initialisation(hooks.Stage.BEFORE_SET_UP, _before_set_up)
    hooks.at_initialisation(hooks.Stage.AFTER_SET_UP, _prepare_run)
    # A rebuilt model may call cvode_active before finitialize. To look at every call would make wiring quadratic.
    if len(_new_handles) < _EARLY_CHECKS:
        for older in list(alive):
            older._drop_deleted()
        _detach(netcon for netcon in retired_netcons if netcon.syn() is not None and not netcon.syn().has_loc())
    _new_handles.append(connections)
    if connections.synapses:
        alive[connections] = None
    return connections


def _before_set_up() -> None:
    if _new_handles:
        _new_handles.clear()
        names.free_dropped_cells()
    for connections in list(alive):
        connections._update()
    _detach(retired_netcons)


def _detach(netcons: Iterable[Any]) -> None:
    """A NetCon whose target has lost its section crashes NEURON's set-up, and the user may hold it."""
    for netcon in netcons:
        weight = netcon.weight[0]
        netcon.setpost(None)
        netcon.weight[0] = weight


def _prepare_run() -> None:
    retired_netcons.clear()
    _retired_objects.clear()
    for connections in alive:
        connections._stimuli[:] = filter(_still_exists, connections._stimuli)
    streams.settle()
    refuse_short_delays_on_threads(listener for connections in alive for listener in connections._listeners)


def _still_exists(source: Any) -> bool:
    return source.has_loc() or objects.is_artificial(objects.class_name(source))
