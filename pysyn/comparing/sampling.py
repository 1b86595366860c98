"""The verdict on two models of which one or both are random, from the charge that each spike moves in many trials."""

import math

import numpy as np

from ..running.result import Array
from . import mean_charges, wording
from .bench import Benches
from .cases import Case
from .differences import best_lag, delayed
from .estimates import Mean, differ, errors_by_chance, excess, mean, mean_share, quotient, scatter
from .findings import Finding, Row
from .limits import extrapolated, lasting, nearby, persistent, size
from .mean_charges import RandomBench
from .planning import Plan

STEP_ERROR = 0.03
"""The share of a charge that is put down to the time step, in the cases that are run at only one."""
_SIZE_TOLERANCE, _SHAPE_TOLERANCE = 0.02, 0.002
_PRECISION = 0.011
"""The standard error of a ratio of mean charges, with 400 trials. It lets 10% in U or in the recovery show."""
_FINER, _EVERY = 10, 4
_ONE = Mean(np.ones(()), np.zeros(()))


class Samples:
    def __init__(self, benches: Benches, plan: Plan, trials: int, seed: int) -> None:
        self.benches, self.plan, self.trials, self.dt = benches, plan, trials, plan.singles[0].dt
        self.sides = [
            RandomBench(bench, is_random, plan.singles[0].clamp)
            for bench, is_random in zip(benches, plan.is_random, strict=True)
        ]
        self.seeds = iter(np.random.SeedSequence(seed).generate_state(8 + 2 * len(plan.trains)).tolist())
        # A side has one seed for every voltage, so that chance cancels between them.
        seeded = [(side, next(self.seeds)) for side in self.sides]
        self.sweeps: dict[Case, list[Array]] = {}
        self.finer_sweeps: dict[Case, list[Array]] = {}
        for case in plan.singles:
            self.sweeps[case] = [side.repeatable_sweeps(case, self.dt, trials, seed) for side, seed in seeded]
            self.finer_sweeps[case] = [
                side.repeatable_sweeps(case, self.dt / _FINER, self._enough_trials(sweeps), seed)
                for (side, seed), sweeps in zip(seeded, self.sweeps[case], strict=True)
            ]
        for case in plan.trains:
            self.sweeps[case] = [side.sweeps(case, self.dt, trials, next(self.seeds), _EVERY) for side in self.sides]
        self.means = {case: np.array([sweeps.mean(axis=0) for sweeps in pair]) for case, pair in self.sweeps.items()}
        self.failed: list[Case] = []

    def _enough_trials(self, sweeps: Array) -> int:
        """For the finer step: so many that about 15 release something."""
        successes = sweeps.any(axis=1).mean()
        return math.ceil(min(self.trials, max(self.trials / 10, 15 / successes))) if successes else 1

    def _step(self, case: Case) -> float:
        return self.dt if case in self.plan.singles else self.dt * _EVERY

    def diagnose(self) -> Finding:
        finding = self._one_event()
        random = [bench.name for bench, is_random in zip(self.benches, self.plan.is_random, strict=True) if is_random]
        note = (
            f"The model is random in {' and '.join(random)}, so the two were compared by their statistics, in "
            f"{self.trials} trials."
        )
        return finding._replace(sentences=[*finding.sentences, note])

    def _one_event(self) -> Finding:
        benches, singles = self.benches, self.plan.singles
        events = np.array([sweeps.mean(axis=0) for sweeps in self.finer_sweeps[singles[0]]])
        lag = 0 if self._has_one_shape(singles[0], 0) else best_lag(*events)
        responding = [case for case in singles if self.means[case].any(axis=1).all()]
        alike = [case for case in responding if self._has_one_shape(case, lag)]
        if not alike:
            self.failed = list(singles)
            shapes = wording.shapes(benches, self.means[singles[0]], self.dt, singles[0].spikes[0])
            return Finding("shape", ["The mean of one event already differs in its time course.", *shapes])
        charges = [np.transpose([self.finer_sweeps[case][k].sum(axis=1) for case in singles]) for k in (0, 1)]
        if alike != responding or differ((mean_share(side, side[:, 0]) for side in charges), allowed=0.005):
            self.failed = singles[1:]
            means = {case.clamp: self.means[case].sum(axis=1) for case in singles}
            return Finding("voltage", wording.voltage(benches, means, {}))
        return self._by_charge(lag * self.dt / _FINER if abs(lag) > 2 else 0.0)

    def _has_one_shape(self, case: Case, lag: int) -> bool:
        """Whether the mean time courses, each for a charge of 1, agree as dt goes to 0. `lag` is in finer steps."""
        coarse, coarse_chance = _shape_difference(self.sweeps[case], lag / _FINER)
        fine, chance = _shape_difference(self.finer_sweeps[case], lag)
        limit = extrapolated(coarse, fine, _FINER)
        length = len(limit)
        change = limit - coarse[:length]
        doubt = np.maximum(nearby(change, self.dt), persistent(change, self.dt)) / 4
        if (lasting(limit) > _SHAPE_TOLERANCE + doubt + 1.2 * chance[::_FINER][:length]).any():
            return False
        # Where the time course itself is random, the many trials at the coarser step show more.
        is_noisy = chance.max() > STEP_ERROR / 3
        return not (is_noisy and (lasting(coarse) > STEP_ERROR + coarse_chance).any())

    def _charges(self, case: Case, side: int, shift: float) -> Array:
        """From each spike to the next, as trials x spikes, for the weight that was given."""
        step, sweeps = self._step(case), self.sweeps[case][side]
        edges = np.round((case.spikes + self.benches[0].side.delay + side * shift) / step - 1).astype(int)
        running = np.cumsum(sweeps, axis=1) * step / case.weight_factor
        return np.diff(running[:, np.append(edges.clip(0, running.shape[1] - 1), -1)], axis=1)

    def _by_charge(self, shift: float) -> Finding:
        single = self.plan.singles[0]
        cases = [single, *self.plan.trains]
        charges = {case: [self._charges(case, k, shift) for k in (0, 1)] for case in cases}
        totals = [np.hstack([pair[k] for pair in charges.values()]).sum(axis=1) for k in (0, 1)]
        # The reference gives only the mean of channels that gate at random.
        has_scatter = all(len(total) > 1 or not side.is_random for total, side in zip(totals, self.sides, strict=True))
        self.failed = [case for case in self.plan.trains if _events_differ(charges[case], totals, has_scatter)]

        at_first = self._charge_ratio(mean_charges.first_event(self.benches[0].side.delay), shift)
        if has_scatter and (spreads := self._first_scatter(list(charges.values()))):
            return self._first_event_differs(at_first, shift, [spreads])
        later = {"all the trains together": quotient(*map(mean, totals))}
        if self.plan.is_standard and not self.failed:
            long_trains = mean_charges.long_trains(self.benches[0].side.delay)
            later |= {case.title: self._charge_ratio(case, shift) for case in long_trains}
        return self._by_size(at_first, later, shift, has_scatter)

    def _charge_ratio(self, case: Case, shift: float) -> Mean:
        """The second side's mean charge over the first's."""
        case = case._replace(clamp=self.plan.singles[0].clamp).on_grid(mean_charges.grid_for(self.dt))
        sampled = sum(side.is_random and side.bench.on != "reference" for side in self.sides)
        precision = _PRECISION * math.sqrt(400 / self.trials / max(1, sampled))
        # The side that comes later is given that much more time.
        ends = [case.t_stop + round(max(0, late) / case.dt) * case.dt for late in (-shift, shift)]
        first, second = (
            side.mean_charge(case._replace(t_stop=end), precision, self.trials, next(self.seeds))
            for side, end in zip(self.sides, ends, strict=True)
        )
        return quotient(first, second)

    def _first_scatter(self, charges: list[list[Array]]) -> str:
        """A sentence on how much a first event varies, if that differs."""
        firsts = [np.transpose([pair[k][:, 0] for pair in charges]) for k in (0, 1)]
        # Each train's first event counts, unless the next spike follows so soon that it hardly shows.
        means = np.abs(firsts[0].mean(axis=0))
        firsts = [side[:, means >= 0.3 * means[0]] for side in firsts]
        scatters = [scatter(side) for side in firsts]
        if not differ(scatters, allowed=0.1):
            return ""
        failures = [np.mean(np.abs(side) <= 1e-3 * np.abs(side.mean(axis=0))) for side in firsts]
        spreads = [
            f"{np.sqrt(squared.value):.3g} with {share:.0%} failures"
            for squared, share in zip(scatters, failures, strict=True)
        ]
        return f"Its coefficient of variation is {wording.for_each(self.benches, spreads)}."

    def _first_event_differs(self, at_first: Mean, shift: float, details: list[str]) -> Finding:
        self.failed.insert(0, self.plan.singles[0])
        first, second = (bench.name for bench in self.benches)
        sentences = [
            "One event already differs in its statistics.",
            f"Its mean in {second} is {at_first.value:.3g} times that in {first}.",
            *details,
        ]
        if shift:
            sentences += wording.delay(self.benches, shift)
        advice = "Look at the release probability, the number of sites and the size of a quantum."
        return Finding("shape", [*sentences, advice])

    def _by_size(self, at_first: Mean, later: dict[str, Mean], shift: float, has_scatter: bool) -> Finding:
        """From the ratios of the mean charges: of a first event, and of trains by their titles."""
        first_is_off = differ((_ONE, at_first), _SIZE_TOLERANCE)
        off = [title for title, ratio in later.items() if differ((_ONE, ratio), STEP_ERROR)]
        drifting = [title for title, ratio in later.items() if _drifts(at_first, ratio, first_is_off, title in off)]
        if self.failed or drifting:
            details = [
                f"With {title}, the ratio of the mean charges is {later[title].value:.3g}." for title in drifting
            ]
            if first_is_off or shift:
                return self._first_event_differs(at_first, shift, details)
            if self.failed:
                details.insert(0, f"They differ with {wording.listed([case.title for case in self.failed])}.")
            cause = wording.history_cause(self.benches, self.failed or self.plan.trains, self.plan.trains)
            return Finding("history", ["One event agrees in its statistics, but later ones do not.", *details, cause])
        return self._one_factor([at_first, *later.values()], first_is_off or bool(off), shift, has_scatter)

    def _one_factor(self, ratios: list[Mean], is_off: bool, shift: float, has_scatter: bool) -> Finding:
        """The finding when a first event and the trains all have the same ratio, which `is_off` if it is not 1."""
        errors = [errors_by_chance() * float(ratio.error) / abs(float(ratio.value) or 1) for ratio in ratios]
        factor = float(ratios[int(np.argmin(errors))].value) if is_off else 1.0
        events = self.means[self.plan.singles[0]]
        offsets = wording.offsets(self.benches, events, self.dt, factor, shift, max(min(errors) / 1.5, 0.02))
        in_first, in_later = (wording.share(round(max(error, STEP_ERROR), 3)) for error in (errors[0], errors[-1]))
        agreement = (
            f"{'Otherwise no' if offsets else 'No'} difference shows in the mean currents"
            f"{' or their scatter' if has_scatter else ''}. A real one of about {in_first} in the mean of a first "
            f"event, or of {in_later} in that of a train, could still be there; more trials make the test finer."
        )
        return Finding("scale" if is_off else "shift" if shift else "same", [*offsets, agreement], factor, shift)

    def rows(self) -> list[Row]:
        rows = []
        for case, (first, second) in self.means.items():
            t, peak = np.arange(len(first)) * self._step(case), max(np.abs(first).max(), np.abs(second).max()) or 1
            difference = (second - first) / peak
            beyond_chance = lasting(excess(map(mean, self.sweeps[case]))) / peak
            agrees = case not in self.failed
            row = case.title, t, first, second, size(difference), None, agrees, "mean i (pA)"
            rows.append(Row(*row, lasting(difference), beyond_chance))
        return rows


def _shape_difference(sweeps: list[Array], lag: float) -> tuple[Array, Array]:
    """The difference of the mean time courses, and how much of it chance may explain, in shares of the peak."""
    first, second = (mean_share(side, side.sum(axis=1)) for side in sweeps)
    first = Mean(delayed(first.value, lag), delayed(first.error, lag))
    length, peak = len(first.value), np.abs(first.value).max() or 1
    chance = errors_by_chance(length) * np.hypot(first.error, second.error[:length])
    return (second.value[:length] - first.value) / peak, chance / peak


def _events_differ(charges: list[Array], totals: list[Array], has_scatter: bool) -> bool:
    """Whether the events of one case, or their sum, differ as shares of the charge of all cases."""
    # The events of a dense train are pooled in groups, since each alone is too rare to be judged.
    groups = np.array_split(np.arange(charges[0].shape[1]), min(10, charges[0].shape[1]))
    columns = [
        np.column_stack([*(side[:, group].sum(axis=1) for group in groups), side.sum(axis=1)]) for side in charges
    ]
    if differ(map(mean_share, columns, totals), allowed=2 * STEP_ERROR):
        return True
    return has_scatter and differ((scatter(side[:, -1:]) for side in columns), allowed=0.1)


def _drifts(at_first: Mean, later: Mean, first_is_off: bool, later_is_off: bool) -> bool:
    """Whether a train's ratio is another than the first event's, so that no one factor explains both."""
    if first_is_off and later_is_off:
        return differ((at_first, later), STEP_ERROR)
    if not first_is_off and not later_is_off:
        return False
    off, unclear = (at_first, later) if first_is_off else (later, at_first)
    return bool(abs(unclear.value - 1) < abs(unclear.value - off.value))
