"""A kinetic scheme as the pieces of NMODL from which the parts scheme*.mod and markov*.mod are filled in."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from ...models import Scheme, Transition


class Pivot(NamedTuple):
    """One state's removal from a linear system. A flow is given by its index, and belongs to the other state's."""

    state: int
    inflows: dict[int, int]
    outflows: dict[int, int]
    detours: list[tuple[int, int, int]]
    """A flow between two remaining states, and the inflow and outflow whose product it gains."""


def _rate_text(step: Transition) -> str:
    factors = [f"{step.rate:g}"]
    if step.ligand:
        factors.append({"T": "T", "Mg": "mg"}[step.ligand])
    if step.voltage_slope:
        voltage = f"(v {'+' if step.v_ref < 0 else '-'} {abs(step.v_ref):g})" if step.v_ref else "v"
        factors.append(f"exp({step.voltage_slope:g} {voltage})")
    return " ".join(factors)


class Table:
    """An occupancy is named by a pattern with {name} or {index} of the state in it."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        steps = scheme.transitions
        voltages = list(dict.fromkeys((step.voltage_slope, step.v_ref) for step in steps if step.voltage_slope))
        self.factor_names = ["by_level", *(f"by_voltage{k}" for k in range(len(voltages)))]
        self.factors = ["by_level = level/1(mM)"] + [
            f"by_voltage{k} = exp({slope!r}(/mV)*(potential {'+' if v_ref < 0 else '-'} {abs(v_ref)!r}(mV)))"
            for k, (slope, v_ref) in enumerate(voltages)
        ]
        self.rates = [
            f"base[{k}]"
            + ("*by_level" if step.ligand == "T" else "")
            + (f"*by_voltage{voltages.index((step.voltage_slope, step.v_ref))}" if step.voltage_slope else "")
            for k, step in enumerate(steps)
        ]

    @property
    def reactions(self) -> list[str]:
        """A line for each pair of states, with the forward and the backward rate."""
        steps = {(step.source, step.target): step for step in self.scheme.transitions}
        rows: dict[frozenset[str], tuple[str, str]] = {}
        for (source, target), step in steps.items():
            back = steps.get((target, source))
            reaction = f"{source} {'<->' if back else '->'} {target}"
            rates = f"{_rate_text(step)}  and back  {_rate_text(back)}" if back else _rate_text(step)
            rows.setdefault(frozenset((source, target)), (reaction, rates))
        width = max(len(reaction) for reaction, _ in rows.values())
        return [f"{reaction:{width}}    {rates}" for reaction, rates in rows.values()]

    def _of(self, pattern: str, state: str) -> str:
        return pattern.format(name=state, index=self.scheme.states.index(state))

    def open(self, pattern: str) -> str:
        return " + ".join(self._of(pattern, state) for state in self.scheme.conducting)

    def weighted(self, pattern: str, array: str, stride: int = 1, offset: int = 0) -> str:
        states = enumerate(self.scheme.states)
        return " + ".join(f"{self._of(pattern, state)}*{array}[{stride * k + offset}]" for k, state in states)

    def gains(self, state: str, pattern: str) -> str:
        inward = (step for step in self.scheme.transitions if step.target == state)
        return " + ".join(f"r_{step.source}_{state}*{self._of(pattern, step.source)}" for step in inward)

    def losses(self, state: str) -> str:
        return " + ".join(f"r_{state}_{step.target}" for step in self.scheme.transitions if step.source == state)

    def flow(self, state: str, pattern: str) -> str:
        lost = self.losses(state) and f" - ({self.losses(state)})*{self._of(pattern, state)}"
        return (self.gains(state, pattern) + lost).strip()

    def equations(self, pattern: str, total: str) -> Iterator[str]:
        """Each is kept short, because NEURON's translator cuts off a long one."""
        first, *others = self.scheme.states
        missing = " - ".join([total, *(self._of(pattern, state) for state in others)])
        for state in self.scheme.states:
            occupancy = self._of(pattern, state)
            gains, losses = [self.gains(state, pattern)], [self.losses(state)]
            if state == first:
                gains, losses = [*gains, f"1(/ms)*({missing})"], [*losses, "1(/ms)"]
            yield f"gain = {' + '.join(filter(None, gains))}"
            yield f"loss = {' + '.join(filter(None, losses)) or '0(/ms)'}"
            yield f"{occupancy}' = gain - loss*{occupancy}"

    @functools.cached_property
    def pivots(self) -> list[Pivot]:
        """An order of removal that makes few new flows, and in which few steps wait for each other."""
        index = self.scheme.states.index
        flows = {(index(step.source), index(step.target)): k for k, step in enumerate(self.scheme.transitions)}
        waits = dict.fromkeys(range(len(self.scheme.states)), 0)

        def pivot_at(state: int) -> Pivot:
            inflows = {other: flows[other, state] for other in waits if (other, state) in flows}
            return Pivot(state, inflows, {other: flows[state, other] for other in waits if (state, other) in flows}, [])

        pivots = []
        while waits:
            pivot = min(map(pivot_at, waits), key=lambda at: len(at.inflows) * len(at.outflows) + 3 * waits[at.state])
            waited = waits.pop(pivot.state)
            for other in (*pivot.inflows, *pivot.outflows):
                waits[other] = max(waits[other], waited + 1)
            for source, inflow in pivot.inflows.items():
                for target, outflow in pivot.outflows.items():
                    if source != target:
                        pivot.detours.append((flows.setdefault((source, target), len(flows)), inflow, outflow))
            pivots.append(pivot)
        return pivots

    @property
    def flow_count(self) -> int:
        return max([len(self.rates), *(direct + 1 for pivot in self.pivots for direct, _, _ in pivot.detours)])
