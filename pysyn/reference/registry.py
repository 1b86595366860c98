"""How a release model or a rule gets its reference."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..models import InputError, Release, SpikeDriven
from ..models.errors import brief
from .learning import LEARNERS, Learner
from .release import steps_of

T = TypeVar("T", bound=Callable[..., Any])


def define(model: type) -> Callable[[T], T]:
    """A decorator that makes what follows it the reference of a deterministic release model or of a rule.

    For a `Release`, it is a generator of `(model, intervals)`. The intervals are the times before each spike, the
    first being infinite; for each it yields a tuple of what is released and the model's `recorded` states. For a
    `SpikeDriven` rule, it is a subclass of `Learner`.

    Args:
        model: The class of the release model or rule.
    """

    def register(given: T) -> T:
        if isinstance(model, type) and issubclass(model, Release):
            steps_of.register(model, given)
        elif isinstance(given, type) and issubclass(given, Learner) and issubclass(model, SpikeDriven):
            LEARNERS[model] = given
        else:
            raise InputError(f"define({brief(model)}): give a Release a function, or a SpikeDriven rule a Learner")
        return given

    return register
