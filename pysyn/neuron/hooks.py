"""Lets pysyn act when NEURON initialises, or goes on with a run."""

import enum
import functools
from collections.abc import Callable

from . import objects
from .build import import_neuron

Action = Callable[[], None]
_NO_STEP_YET = -1e9  # The dt of a thread that has been neither initialised nor stepped since `nthread` made it.


class Stage(enum.Enum):
    """The moments within `finitialize` at which pysyn acts, in their order."""

    BEFORE_SET_UP = enum.auto()
    """The model may still hold references to deleted sections."""
    AFTER_SET_UP = enum.auto()
    """The threads have their event queues, so NetCons can be freed. The model's structure may still change."""
    BEFORE_INITIAL = enum.auto()
    AFTER_INITIAL = enum.auto()


_HANDLER_TYPES = {Stage.BEFORE_SET_UP: 3, Stage.AFTER_SET_UP: 3, Stage.BEFORE_INITIAL: 0, Stage.AFTER_INITIAL: 1}
_actions: dict[Stage, dict[Action, None]] = {stage: {} for stage in Stage}


def at_initialisation(stage: Stage, action: Action) -> None:
    """From now on, every `finitialize` calls `action`, once."""
    _actions[stage][action] = None
    _handlers()


@functools.cache
def _handlers() -> list[object]:
    """One for each stage, and not for each action: NEURON sets the model up after every handler."""
    h = import_neuron()
    return [h.FInitializeHandler(kind, functools.partial(_act, stage)) for stage, kind in _HANDLER_TYPES.items()]


def _act(stage: Stage) -> None:
    for action in list(_actions[stage]):
        action()


def has_event_queues() -> bool:
    """After `nthread`, NEURON makes the queues only with its next set-up. An event before that crashes it."""
    context = objects.context()
    return bool(context.nthread() == 1 or context.dt(0) != _NO_STEP_YET)


def if_run_goes_on(action: Action, after: float = 0) -> None:
    """Call `action` once the run has gone on for `after` ms, or by one step, unless `finitialize` comes first.

    The action must hold no section or point process: `finitialize` drops it at a moment when freeing one would abort.
    """
    h, solver = import_neuron(), objects.solver()
    if has_event_queues():
        # A fixed step moves an event that is on the grid a little earlier, and drops it if that is in the past.
        solver.event(h.t + after + (0 if solver.active() else 1e-3 * h.dt), action)


def restart_solver() -> None:
    """CVode must be told of a jump in the middle of a run."""
    if objects.solver().active():
        if_run_goes_on(objects.solver().re_init)
