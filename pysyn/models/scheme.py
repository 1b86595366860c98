"""Kinetic schemes as data."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from . import rules
from .base import Model, model, parameter
from .errors import ParameterError, suggestion
from .storage import Saved

MAX_STATES = 32


@model
class Transition(Model):
    """One direction of one step in a `Scheme`.

    k = rate [ligand] exp(voltage_slope (V - v_ref))
    """

    source: str = parameter("", "state that is left", rules.identifier)
    target: str = parameter("", "state that is entered", rules.identifier)
    rate: float = parameter("1/ms", "rate; per mM of the ligand if there is one", rules.rate)
    ligand: str | None = parameter(
        "",
        '"T" for the transmitter, "Mg" for magnesium',
        rules.optional(rules.one_of("T", "Mg")),
        default=None,
    )
    voltage_slope: float = parameter(
        "1/mV", "steepness of the voltage dependence", rules.number(-0.5, 0.5), default=0.0
    )
    v_ref: float = parameter("mV", "voltage at which `rate` holds", rules.voltage, default=0.0)
    q10: float | None = parameter(
        "",
        "replaces the q10 of the receptor's temperature",
        rules.optional(rules.number(0.01, 100)),
        default=None,
    )

    @property
    def rate_name(self) -> str:
        """The rate's parameter in the model files."""
        return f"k_{self.source}_{self.target}"


class Cycle(NamedTuple):
    """A closed path. `ratio` is the product of its rates one way over the other way, at 0 mV and 1 mM."""

    states: tuple[str, ...]
    ratio: float


@model
class Scheme(Saved):
    """States and transitions of a `Markov` receptor.

    Rest is where the first state settles without transmitter, at the starting voltage.
    """

    name: str = parameter("", "names the generated mechanism and model", rules.identifier)
    states: tuple[str, ...] = parameter("", "state names", rules.several(rules.identifier, 2, MAX_STATES))
    transitions: tuple[Transition, ...] = parameter("", "the steps", rules.several(rules.instance(Transition), 1, 200))
    conducting: tuple[str, ...] = parameter("", "the open states", rules.several(rules.identifier, 1, MAX_STATES))

    def _check(self) -> None:
        for name in ("states", "conducting"):
            self._no_repeats(name, list(getattr(self, name)))
        self._no_repeats("transitions", [f"{step.source} -> {step.target}" for step in self.transitions])
        self._no_repeats("rate", [step.rate_name for step in self.transitions])
        for state in (
            *self.conducting,
            *(end for step in self.transitions for end in (step.source, step.target)),
        ):
            if state not in self.states:
                self._refuse_item("state", state, f"is not among the states; {suggestion(state, self.states)}")
        for step in self.transitions:
            if step.source == step.target:
                self._refuse_item("state", step.source, "has a transition to itself")
        reached = self._reached(with_transmitter=True)
        for state in self.states:
            if state not in reached:
                self._refuse_item("state", state, f"cannot be reached from {self.states[0]!r}")
        if not self.uses("T"):
            self._refuse_item("ligand", None, 'in every transition; at least one needs ligand="T"')

    def _no_repeats(self, name: str, items: list[str]) -> None:
        for item in items:
            if items.count(item) > 1:
                self._refuse_item(name, item, "is listed twice")

    def _refuse_item(self, name: str, value: object, rule: str) -> None:
        raise ParameterError(f"Scheme {self.name}", name, value, rule)

    def _reached(self, *, with_transmitter: bool) -> list[str]:
        steps = [step for step in self.transitions if step.rate > 0 and (with_transmitter or step.ligand != "T")]
        reached = [self.states[0]]
        for state in reached:
            reached += [step.target for step in steps if step.source == state and step.target not in reached]
        return reached

    def uses(self, ligand: str) -> bool:
        return any(step.ligand == ligand for step in self.transitions)

    @property
    def depends_on_voltage(self) -> bool:
        return any(step.voltage_slope for step in self.transitions)

    @property
    def opens_without_transmitter(self) -> bool:
        return any(state in self.conducting for state in self._reached(with_transmitter=False))

    def cycles(self) -> list[Cycle]:
        """A set of shortest independent cycles. A ratio of 1 means that a cycle is reversible."""
        rates = {
            (step.source, step.target): step.rate * math.exp(-step.voltage_slope * step.v_ref)
            for step in self.transitions
        }
        edges = list(dict.fromkeys(frozenset(pair) for pair in rates))
        cycles: list[Cycle] = []
        basis: list[int] = []
        for path in sorted(self._candidate_cycles(edges), key=len):
            hops = list(zip(path, (*path[1:], path[0]), strict=True))
            # Cycles are independent when their edge sets are, under exclusive or.
            remainder = sum(1 << edges.index(frozenset(hop)) for hop in hops)
            for known in basis:
                remainder = min(remainder, remainder ^ known)
            if remainder:
                basis.append(remainder)
                forward = math.prod(rates.get(hop, 0.0) for hop in hops)
                backward = math.prod(rates.get(hop[::-1], 0.0) for hop in hops)
                cycles.append(Cycle(path, forward / backward if backward else math.inf if forward else math.nan))
        return cycles

    def _candidate_cycles(self, edges: list[frozenset[str]]) -> Iterator[tuple[str, ...]]:
        """Horton's candidates: from each root, two shortest paths joined by one edge."""
        for root in self.states:
            paths: dict[str, tuple[str, ...]] = {root: (root,)}
            queue = [root]
            for state in queue:
                for other in self.states:
                    if other not in paths and {state, other} in edges:
                        paths[other] = (*paths[state], other)
                        queue.append(other)
            for edge in edges:
                one, two = (paths[end] for end in sorted(edge, key=self.states.index))
                if len(one) + len(two) > 3 and set(one) & set(two) == {root}:
                    yield (*one, *two[:0:-1])
