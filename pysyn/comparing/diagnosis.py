"""The verdict on two deterministic models: first one event, then the voltage, then later events."""

import numpy as np

from . import cases, wording
from .cases import Case
from .components import Mixture, mixture
from .differences import Differences, Match, finer_division
from .findings import Finding
from .limits import size
from .planning import Plan, learned_change
from .wording import share

_BLOCKED_BELOW = -50.0  # mV


def diagnose(runs: Differences, plan: Plan) -> Finding:
    first, *others = plan.singles
    notes = _allow_cut_tails(runs, first)
    match = runs.match(first)
    first_event = runs.record(first, match or Match())
    trains = [] if match is None and plan.is_standard else plan.trains  # They could only show the same again.
    for case in (*others, *trains):
        runs.record(case, match or Match(), first_event)
    finding = _verdict(runs, plan, match)
    return finding._replace(sentences=finding.sentences + notes)


def _allow_cut_tails(runs: Differences, single: Case) -> list[str]:
    notes = []
    for bench, cut in zip(runs.benches, runs.cut_tails(single), strict=True):
        if cut > runs.tolerance / 1.2:
            runs.tolerance = 1.2 * cut
            notes.append(f"In {bench.name} an event is cut off at {share(cut)} of its peak, which was let pass.")
    return notes


def _verdict(runs: Differences, plan: Plan, match: Match | None) -> Finding:
    first = plan.singles[0]
    failed = [case for case in plan.trains if case in runs.gaps and not runs.gaps[case].closes]
    is_alike = match is not None and match.is_plain
    if (failed or not is_alike) and (unrest := _not_at_rest(runs, first, is_alike)):
        return Finding("shape", unrest)
    if match is None or not all(runs.gaps[case].closes for case in plan.singles):
        return _one_event(runs, plan, match, failed)
    step = first.dt / finer_division(first)
    offsets = wording.offsets(runs.benches, runs.finer_currents(first), step, match.factor, match.shift)
    if failed:
        return _later_events(runs, plan, match, failed, offsets)
    agreement = _agreement(runs, match, plan)
    if offsets:
        verdict = "scale" if match.factor != 1 else "shift"
        return Finding(verdict, offsets + wording.allowed_for(agreement), match.factor, match.shift)
    return Finding("step" if any(gap.kind == "step" for gap in runs.gaps.values()) else "same", agreement)


def _not_at_rest(runs: Differences, single: Case, is_alike: bool) -> list[str]:
    """The explanation if one side's first event depends on when it comes, and the other's does not do the same."""
    late = cases.late_spike(cases.TAIL + runs.benches[0].longest_delay)._replace(clamp=single.clamp).on_grid(single.dt)
    if is_alike and (late not in runs.gaps or runs.gaps[late].closes):
        return []
    division = min(finer_division(single), finer_division(late))
    waited = round((late.spikes[0] - single.spikes[0]) / single.dt) * division
    later = runs.currents(late, division)[:, waited:]
    earlier = runs.currents(single, division)[:, : later.shape[1]]
    drifts = [size(one - other) / (max(size(one), size(other)) or 1) for one, other in zip(earlier, later, strict=True)]
    # A pulse that is one of the finer steps too long changes an event by up to 1%. A smaller drift counts only if
    # it accounts for the whole difference.
    explains_all = not is_alike and max(drifts) > runs.gap(single, Match()).left / 2 and runs.gap(late, Match()).closes
    if max(drifts) < 2 * min(drifts) or not (explains_all or max(drifts) > 0.01):
        return []
    if late not in runs.gaps:
        runs.record(late, Match())
    name, gap = runs.benches[int(np.argmax(drifts))].name, runs.gap(late, Match())
    outcome = "agree" if gap.closes else f"differ by {share(gap.left)}"
    return [
        f"In {name} the model does not start at rest: its first event changes by {share(max(drifts))} of the peak if "
        f"the spike comes {cases.SETTLING:g} ms later.",
        f"With that later spike the two sides {outcome}.",
        "Look at its starting state, as in an INITIAL block, and at anything that it does by the clock.",
    ]


def _one_event(runs: Differences, plan: Plan, match: Match | None, failed: list[Case]) -> Finding:
    mix = _mixture(runs, plan.singles)
    responding = [case for case in plan.singles if runs.currents(case, 1).any()]
    matches = {case.clamp: runs.match(case) for case in responding}
    # Where a block hides a component, the events are alike whatever its time course, so that proves nothing.
    has_same_kinetics = any(alike for v, alike in matches.items() if v > _BLOCKED_BELOW or v == max(matches))
    if mix.differs_in_voltage if mix else has_same_kinetics:
        charges = {case.clamp: runs.finer_currents(case).sum(axis=1) for case in plan.singles}
        factors = {v: alike.factor for v, alike in matches.items() if alike}
        sentences = wording.voltage(runs.benches, charges, factors)
        if match and match.shift:
            sentences += wording.delay(runs.benches, match.shift)
        if match and failed:
            sentences += ["Later events differ as well, with the first matched.", *_later(runs, plan, failed)]
        return Finding("voltage", sentences)

    worst = max(plan.singles, key=lambda case: round(runs.gaps[case].left, 4))
    gap, arrival = runs.gaps[worst], worst.spikes[0] + runs.benches[0].side.delay
    moment = max(0.0, float(gap.limit.argmax()) * worst.dt - arrival)
    sentences = [
        f"One event already differs, by {share(gap.left)} of the peak at {worst.clamp:g} mV, and no factor or delay "
        f"mends it. The difference is largest {moment:.3g} ms after the spike arrives."
    ]
    if mix:
        return Finding("shape", sentences + wording.proportions(runs.benches, mix.slow_factor))
    step = worst.dt / finer_division(worst)
    return Finding("shape", sentences + wording.shapes(runs.benches, runs.finer_currents(worst), step, worst.spikes[0]))


def _mixture(runs: Differences, singles: list[Case]) -> Mixture | None:
    events = np.stack([runs.limit_currents(case) for case in singles], axis=1)
    if not events.any(axis=(1, 2)).all():
        return None
    onset = round((singles[0].spikes[0] + runs.benches[0].longest_delay) / singles[0].dt)
    return mixture(*events[:, :, onset + 3 :])  # A jump may come a step late.


def _later_events(runs: Differences, plan: Plan, match: Match, failed: list[Case], offsets: list[str]) -> Finding:
    heavier = next((case for case in failed if case.weight_factor != 1 and len(case.spikes) == 1), None)
    if heavier:
        peaks = [np.abs(runs.currents(case, 1)).max(axis=1) for case in (heavier, plan.singles[0])]
        growth = wording.for_each(runs.benches, [f"{ratio:.4g} times" for ratio in peaks[0] / peaks[1]])
        sentences = [
            f"One event is alike at the given weight, but differs by {share(runs.gaps[heavier].left)} of the peak at "
            f"{heavier.weight_factor:g} times that weight. Its peak grows {growth}.",
            "Look for a cap on the conductance, or a weight that scales something else, such as the transmitter.",
        ]
        return Finding("shape", sentences + offsets, match.factor, match.shift)
    later = _later(runs, plan, failed)
    if not offsets:
        where = "at every holding voltage" if len(plan.singles) > 1 else f"at {plan.singles[0].clamp:g} mV"
        return Finding("history", [f"One event agrees {where}, but later ones do not.", *later])
    sentences = ["One event already differs, though not in its time course, and later ones differ in another way."]
    if match.factor != 1 and not all(case.post_spikes or len(case.trains) > 1 for case in failed):
        offsets = [*offsets, wording.RELEASE_SETS_SIZE]
    return Finding("shape", sentences + offsets + wording.allowed_for(later), match.factor, match.shift)


def _agreement(runs: Differences, match: Match, plan: Plan) -> list[str]:
    gaps = runs.gaps
    stepped = [case for case, gap in gaps.items() if gap.kind == "step"]
    worst = max(max(gap.coarse, gap.fine or 0) for gap in gaps.values())
    if stepped:
        bound = max(runs.tolerance, *(gap.left + gap.doubt for gap in gaps.values()))
        sentences = _step_error(runs, max(stepped, key=lambda case: round(gaps[case].coarse, 9)))
        sentences.append(
            f"As dt goes to 0, a real difference of up to {share(bound)} of the peak could still be there."
        )
    elif any(gap.kind == "small" for gap in gaps.values()):
        sentences = [
            f"The currents agree to {share(worst)} of the peak in every case, within the tolerance of "
            f"{share(runs.tolerance)}. What is left does not shrink with dt, as when a constant is rounded."
        ]
    else:
        sentences = [f"The currents agree to rounding ({share(worst)} of the peak) in all {len(gaps)} cases."]
    voltages = sorted(case.clamp for case in plan.singles)
    sentences.append(f"The cell was held at {wording.listed([f'{v:g}' for v in voltages])} mV.")
    if match.lag:
        sentences.append(f"The current of {runs.benches[match.lag > 0].name} shows one step later, at any dt.")
    for case in plan.trains:
        if case.post_spikes:
            sentences.append(wording.learning(runs.benches, [learned_change(bench, case) for bench in runs.benches]))
    return sentences


def _step_error(runs: Differences, case: Case) -> list[str]:
    gap = runs.gaps[case]
    if max(gap.coarse, gap.fine or 0) <= runs.tolerance / 100:
        opening = "The currents differ only for a step or two at a jump, so the difference shrinks with dt."
    else:
        opening = (
            f"The difference comes from the time step. With {case.title}, it is {share(gap.coarse)} of the peak at dt "
            f"{case.dt:g} ms and {share(gap.fine or 0)} at {case.dt / finer_division(case):g} ms."
        )
    errors, clauses = runs.step_errors(case), []
    for error, bench in sorted(zip(errors, runs.benches, strict=True), key=lambda pair: -pair[0]):
        if error > max(errors) / 10:
            clauses.append(f"{bench.name} is off: its own current changes by {share(error)} with the finer step")
        else:
            clauses.append(f"that of {bench.name} changes by {share(error) if error > 1e-9 else 'rounding only'}")
    return [opening, wording.sentence("; ".join(clauses))]


def _later(runs: Differences, plan: Plan, failed: list[Case]) -> list[str]:
    """Where later events part: in the first case that shows it, which is the simplest, and in the worst."""
    case, gap = failed[0], runs.gaps[failed[0]]
    of_what = "what those spikes change" if case.post_spikes else "the peak"
    sentences = [f"With {case.title}, they differ by {share(gap.left)} of {of_what}{_since(runs, case)}."]
    if case.post_spikes:
        changes = [learned_change(bench, case) for bench in runs.benches]
        return [*sentences, "Without postsynaptic spikes they agree.", *wording.learning_cause(runs.benches, changes)]
    if len(case.spikes) == 2 and len(case.trains) == 1 and not plan.dead_intervals:
        alone = runs.currents(case._replace(trains=(case.trains[0][:1],)), 1)
        ratios = np.abs(runs.currents(case, 1) - alone).max(axis=1) / (np.abs(alone).max(axis=1) + 1e-300)
        (one, other), names = ratios.round(6), [bench.name for bench in runs.benches]
        sentences.append(f"The second event is {one:.4g} times the first in {names[0]}, and {other:.4g} in {names[1]}.")
    worst = max((other for other in failed if not other.post_spikes), key=lambda other: runs.gaps[other].left)
    if worst != case:
        sentences.append(
            f"Of the {len(failed)} cases that differ, the worst is {worst.title}, at {share(runs.gaps[worst].left)}."
        )
    if plan.dead_intervals and case == plan.trains[0]:
        return [*sentences, *wording.dead_times(runs.benches, plan.dead_intervals)]
    return [*sentences, wording.history_cause(runs.benches, failed, plan.trains)]


def _since(runs: Differences, case: Case) -> str:
    """The spike at which the currents part."""
    gap = runs.gaps[case]
    threshold = min(gap.left / 2, max(runs.tolerance + gap.doubt, gap.left / 50))
    moment = np.argmax(gap.limit > threshold) * case.dt - runs.benches[1].side.delay
    before = case.spikes[case.spikes <= moment + case.dt]
    return f", starting with the spike at {before[-1]:.6g} ms" if len(before) else ""
