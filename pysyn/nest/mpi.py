"""Keeps MPI ranks in step: each knows only its own cells, but all must make the same collective calls."""

import io
import pickle
from collections.abc import Callable
from typing import TypeVar

from ..models import InputError
from . import build
from .internals import kernel

T = TypeVar("T")


def on_every_rank(work: Callable[[], T]) -> list[T]:
    """Collective. Each rank's result of `work`, which makes no collective call. If it fails on one, it fails on all."""
    if kernel.ranks()[1] == 1:
        with build.refusals():
            return [work()]
    try:
        with build.refusals():
            result = work()
    except Exception as error:
        _exchange((None, f"{error} (on rank {kernel.ranks()[0]})"))
        raise
    outcomes = _exchange((result, None))
    for _, failure in outcomes:
        if failure:
            raise InputError(failure)
    return [result for result, _ in outcomes]


def _exchange(outcome: tuple[object, str | None]) -> list:
    stream = io.BytesIO(kernel.gather(pickle.dumps(outcome)))
    outcomes = []
    for _ in range(kernel.ranks()[1]):
        outcomes.append(pickle.load(stream))
        stream.seek(-stream.tell() % 8, io.SEEK_CUR)
    return outcomes
