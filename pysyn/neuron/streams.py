"""Gives seeded synapses random streams that do not depend on the order in which they are made."""

import hashlib
import re
from typing import Any

from ..models import ParameterError, Synapse, rules

_in_use: set[tuple[int, int]] = set()


def _place(thing: Any) -> str:
    """A name for a source or target that is the same in every process, as far as the thing has one."""
    if isinstance(thing, int):
        return str(thing)
    if hasattr(thing, "sec") and hasattr(thing, "x"):
        # An unnamed section, or the object that owns it, shows its address.
        return f"{re.sub(r'0x[0-9a-fA-F]+', '', thing.sec.name())}({thing.x!r})"
    return ""


def claim(seed: int, given: Any, pairs: list[tuple[Any, Any]], synapse: Synapse) -> list[int]:
    """A stream for each (source, target) pair, which no other synapse with this seed has."""
    if given is not None:
        rule = rules.several(rules.whole(0, 2**52 - 1), len(pairs), len(pairs))
        streams = list(rules.checked("connect", "stream", given if hasattr(given, "__len__") else [given], rule))
        if len(set(streams)) < len(streams) or any((seed, stream) in _in_use for stream in streams):
            raise ParameterError("connect", "stream", given, "repeats a stream that is in use with this seed")
        _in_use.update((seed, stream) for stream in streams)
        return streams
    streams = []
    repeats: dict[str, int] = {}
    kind = " ".join(type(part).__name__ for part in synapse.parts)
    for source, target in pairs:
        identity = f"{_place(source)} {_place(target)} {kind}"
        while True:
            repeats[identity] = repeats.get(identity, 0) + 1
            stream = int.from_bytes(hashlib.sha256(f"{identity} {repeats[identity]}".encode()).digest()[:8]) >> 12
            if (seed, stream) not in _in_use:
                break
        _in_use.add((seed, stream))
        streams.append(stream)
    return streams


def release(seed: int, streams: list[int]) -> None:
    _in_use.difference_update((seed, stream) for stream in streams)
