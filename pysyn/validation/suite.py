"""Validates whole models, case by case."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..building import cache
from ..models import Synapse
from ..models.junctions import Junction
from ..models.lookup import find, runnable, runnable_classes
from . import combinations, figures, network
from .cases import Case, cases_for
from .comparison import compare, convergence, subject_of, why_not_run
from .outcome import Check, Outcome


@dataclass
class Entry:
    """One model with one set of parameters."""

    name: str
    subject: Synapse | Junction
    cases: list[Case]
    outcomes: list[Outcome]
    is_combination: bool = False
    """There are so many of these that one is shown in full only if it misses."""

    @property
    def is_shown(self) -> bool:
        return not self.is_combination or self.verdict == "MISS"

    @property
    def checks(self) -> list[Check]:
        return [check for outcome in self.outcomes for check in outcome.checks]

    @property
    def not_run(self) -> dict[str, str]:
        return self.outcomes[0].not_run

    @property
    def verdict(self) -> str:
        return "not run" if not self.checks else "pass" if all(check.passed for check in self.checks) else "MISS"

    @property
    def note(self) -> str:
        return ""

    def run(self, simulators: Sequence[str]) -> None:
        done: dict[str, Outcome] = {}
        for case in self.cases:
            done[case.title] = outcome = compare(case, simulators)
            # Two runs of a random synapse need not release alike.
            if case.finer_than and not subject_of(case).is_random:
                outcome.checks += list(convergence(outcome, done[case.finer_than]))
        self.outcomes = list(done.values())

    def draw(self, figure: Any) -> Any:
        return figures.draw(figure, self.outcomes)

    def closest(self, on: str, against: str = "reference") -> list[Check]:
        """For the synapse itself, the voltage, and the voltage under plain steps: the check that goes furthest past
        its bound, or else comes nearest to one that holds at the usual step."""
        coarse = {case.finer_than for case in self.cases}
        checks = [
            check
            for outcome in self.outcomes
            for check in outcome.checks
            if ("nest" if check.on == "nest" else "neuron", check.against) == (on, against)
            and not (check.passed and (check.measure == "ratio" or outcome.title in coarse))
        ]
        kinds = ((False, False), (True, False), (True, True))
        groups = (
            [check for check in checks if (check.is_voltage, check.on == "neuron_plain") == kind] for kind in kinds
        )
        return [max(group, key=lambda check: check.share_of_bound) for group in groups if group]


@dataclass
class NetworkEntry(Entry):
    """A recurrent network, which has no reference: the two simulators are compared with each other."""

    comparisons: list[network.Comparison] = field(default_factory=list)

    @property
    def note(self) -> str:
        return self.comparisons[0].summary

    def run(self, simulators: Sequence[str]) -> None:
        self.comparisons = [network.compare_network(self.name.partition(", ")[2], simulators)]
        self.outcomes = [self.comparisons[0].outcome]

    def draw(self, figure: Any) -> Any:
        return network.draw(figure, self.comparisons)


def summary(entries: list[Entry]) -> list[Entry]:
    """The entries that are shown, and then the other combinations as one for each receptor."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        if not entry.is_shown:
            groups.setdefault(entry.name.partition(" + ")[0], []).append(entry)
    return [entry for entry in entries if entry.is_shown] + [
        Entry(f"{name}, {len(group)} combinations", group[0].subject, [], [entry.outcomes[0] for entry in group], True)
        for name, group in groups.items()
    ]


def plan(names: Sequence[str]) -> list[Entry]:
    """What to run for these classes, presets or files, or for "network"; for no name, every class and the networks.

    A class brings its variants.
    """
    classes = runnable_classes()
    entries: list[Entry] = []
    for name in dict.fromkeys(names or [*classes, "network"]):
        if name == "network":
            entries += [
                NetworkEntry(f"network, {kind}", synapse, [], []) for kind, synapse in network.EXCITATION.items()
            ]
            continue
        model = find(name)
        variants = type(model).variants if name in classes else {}
        for title, changes in {"": {}, **variants}.items():
            subject = runnable(model.replace(**changes))
            entries.append(
                Entry(f"{name}, {title}" if title else name, subject, cases_for(subject, brief=bool(title)), [])
            )
    return entries


def plan_combinations(synapses: dict[str, Synapse]) -> list[Entry]:
    return [Entry(name, synapse, [combinations.case_for(synapse)], [], True) for name, synapse in synapses.items()]


def build(entries: list[Entry], simulators: Sequence[str]) -> None:
    """Builds all that is needed at once, and so in parallel."""
    subjects = dict.fromkeys(subject_of(case) for entry in entries for case in entry.cases)
    jobs: list[cache.Job] = []
    for on in sorted(simulators):  # NEST's long builds first, so that NEURON's short ones fill the gaps.
        if possible := [subject for subject in subjects if not why_not_run(on, subject)]:
            jobs += importlib.import_module(f"pysyn.{on}.build").jobs_for(possible)
    cache.build(jobs)
