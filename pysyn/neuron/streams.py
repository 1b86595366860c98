"""Gives each seeded synapse a random stream that depends on its source, its target and its kind alone.

`connect` gives a first stream, by the names that the sections have. Only at `finitialize` is the model complete: its
gids are set, and the cells that it replaces are gone. So the streams are dealt again there, if that changes any name.
"""

import hashlib
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..models import InputError, ParameterError, PysynWarning, Synapse, rules
from . import cells, hooks, names, objects, places


@dataclass(eq=False, slots=True)
class _Section:
    """Stands for a section without keeping it alive."""

    reference: Any
    name: str
    """What streams call it at present."""

    def get(self) -> Any:
        return self.reference.sec if self.reference.exists() else None


class _Place(NamedTuple):
    section: _Section
    x: float

    def __str__(self) -> str:
        return f"{self.section.name}({self.x!r})"


@dataclass(eq=False, slots=True)
class Claim:
    """One connection's stream."""

    seed: int
    source: _Place | int | str
    target: _Place
    kind: str
    stream: int = 0
    is_given: bool = False
    """Whether the user chose the stream."""
    move: Callable[[int, int], None] = lambda old, new: None
    """Tells the mechanism of another stream."""


class _Ledger:
    """Which connection has which stream."""

    def __init__(self) -> None:
        self.claims: dict[Claim, None] = {}
        self.holders: dict[tuple[int, int], Claim] = {}
        self.repeats: Counter[tuple[int, str]] = Counter()
        """For each seed and identity, how many of its streams are known to be taken."""
        self.has_new_claims = False
        self.must_deal_again = False

    def enter(self, claim: Claim) -> None:
        """Synapses of one identity are numbered in the order in which they come."""
        identity = f"{claim.source} {claim.target} {claim.kind}"
        while not claim.is_given:
            self.repeats[claim.seed, identity] += 1
            claim.stream = stream_number(identity, self.repeats[claim.seed, identity])
            if (claim.seed, claim.stream) not in self.holders:
                break
        self.holders[claim.seed, claim.stream] = claim
        self.claims[claim] = None


_ledger = _Ledger()


def stream_number(identity: str, repeat: int) -> int:
    """A number below 2^52."""
    return int.from_bytes(hashlib.sha256(f"{identity} {repeat}".encode()).digest()[:8]) >> 12


def claim(seed: int, given: Any, origins: list[Any], targets: list[Any], synapse: Synapse) -> list[Claim]:
    """A stream for each connection, which no other synapse with this seed has."""
    sections: dict[Any, _Section] = {}

    def place_of(segment: Any) -> _Place:
        section = segment.sec
        if section not in sections:
            sections[section] = _Section(objects.section_ref(section), names.plain_name(section))
        return _Place(sections[section], segment.x)

    kind = " ".join(type(part).__name__ for part in synapse.parts)
    claims = [
        Claim(seed, _source_of(origin, place_of), place_of(target), kind)
        for origin, target in zip(origins, targets, strict=True)
    ]
    if given is not None:
        _take_given(claims, given)
    elif objects.context().nhost() > 1 and hooks.has_event_queues():
        _rename(sections.values(), names.SectionNames())  # A run may be under way, and ranks must not share streams.
    for new_claim in claims:
        _ledger.enter(new_claim)
    _ledger.has_new_claims = True
    return claims


def _source_of(origin: Any, place_of: Callable[[Any], _Place]) -> _Place | int | str:
    """A gid, or a place. Point processes all count as one source, but for cells to which `create` was given a name."""
    if type(origin) is int:
        return origin
    if type(origin).__name__ == "Segment":
        return place_of(origin)
    if origin is not None and cells.is_cell_mechanism(origin):
        segment = origin.get_segment()
        if cells.mechanism_on(segment.sec) is not None and segment.sec.population.name:
            return place_of(segment)
    return ""


def _take_given(claims: list[Claim], given: Any) -> None:
    rule = rules.several(rules.whole(0, 2**52 - 1), len(claims), len(claims))
    numbers = rules.checked("connect", "stream", places.as_list(given), rule)
    in_use = ParameterError("connect", "stream", given, "repeats a stream that is in use with this seed")
    if len(set(numbers)) < len(numbers):
        raise in_use
    for new_claim, number in zip(claims, numbers, strict=True):
        new_claim.stream, new_claim.is_given = number, True
        if holder := _ledger.holders.get((new_claim.seed, number)):
            if not _may_replace(new_claim, holder):
                raise in_use
            _ledger.must_deal_again = True


def _may_replace(new: Claim, old: Claim) -> bool:
    """Whether the old one's cell is gone, or seems to be rebuilt. `settle` refuses it if it then still lives."""
    section, old_section = new.target.section.get(), old.target.section.get()
    if old_section is None:
        return True
    return bool(section != old_section and names.without_cell_number(section) == names.without_cell_number(old_section))


def release(claims: Iterable[Claim], *, is_deleted: bool) -> None:
    for old_claim in claims:
        del _ledger.claims[old_claim]
        if _ledger.holders.get((old_claim.seed, old_claim.stream)) is old_claim:
            del _ledger.holders[old_claim.seed, old_claim.stream]
        _ledger.repeats.clear()
        _ledger.must_deal_again |= is_deleted


def settle() -> None:
    """In `cell = Cell()`, the new cell is wired while the old one lives. Give it the streams of a first build."""
    if not (_ledger.has_new_claims or _ledger.must_deal_again):
        return
    section_names = names.SectionNames()
    dealt = [claim for claim in _ledger.claims if not claim.is_given]
    targets = {claim.target.section for claim in dealt}
    sources = {claim.source.section for claim in dealt if isinstance(claim.source, _Place)}
    is_renamed = _rename(targets | sources, section_names)
    living = {section: section.get() for section in targets | sources if section.reference.exists()}
    has_namesakes = len({section.name for section in living}) < len(set(living.values()))
    if is_renamed or has_namesakes or _ledger.must_deal_again:
        _deal(_in_turn(living, section_names))
    _ledger.has_new_claims = _ledger.must_deal_again = False
    if objects.context().nhost() > 1:
        _warn_of_cell_without_gid(targets, section_names)


def _rename(sections: Iterable[_Section], section_names: names.SectionNames) -> bool:
    """Returns whether any name has changed."""
    has_changed = False
    for section in sections:
        if section.reference.exists():
            name = section_names.for_stream(section.get())
            has_changed |= name != section.name
            section.name = name
    return has_changed


def _in_turn(living: dict[_Section, Any], section_names: names.SectionNames) -> list[Claim]:
    """The claims, with namesakes in the order in which their sections were made.

    One without a gid comes last. It may be left from an earlier model, and must not take the new one's streams.
    """
    order: dict[Any, tuple[bool, int]] = {
        key: (section_names.is_namesake_without_gid(section), section_names.positions[section])
        for key, section in living.items()
    }

    def turn(claim: Claim) -> tuple[Any, ...]:
        source = claim.source.section if isinstance(claim.source, _Place) else None
        return not claim.is_given, order.get(claim.target.section, ()), order.get(source, ())

    return sorted(_ledger.claims, key=turn)


def _deal(claims: list[Claim]) -> None:
    _ledger.holders.clear()
    _ledger.repeats.clear()
    for claim in claims:
        old_stream = claim.stream
        if claim.is_given and (claim.seed, old_stream) in _ledger.holders:
            raise InputError(f"connect: two synapses have stream {old_stream} with seed {claim.seed}; remove one")
        _ledger.enter(claim)
        if claim.stream != old_stream:
            claim.move(old_stream, claim.stream)


def _warn_of_cell_without_gid(targets: Iterable[_Section], section_names: names.SectionNames) -> None:
    for section in filter(None, (target.get() for target in targets)):
        has_rank_in_name = cells.mechanism_on(section) is not None and section.population.name is None
        if not has_rank_in_name and section_names.gid(section) is None:
            warnings.warn(
                f"{section} has seeded synapses but its cell has no gid, so a section of the same name on another rank "
                "gets the same random numbers; give the cell a gid, or number the streams with stream=",
                PysynWarning,
                stacklevel=1,
            )
            return
