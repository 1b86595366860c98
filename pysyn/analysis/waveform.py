"""A waveform receptor from voltage-clamp sweeps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..models import InputError, ParameterError, Synapse, rules
from ..models.quantities import in_unit
from ..reference.common import Array
from . import interference, plausibility, recording, seal_tests
from .inputs import Mask, driving_force, model_name
from .recording import EARLY, FEWEST_SAMPLES, OWNER
from .responses import Responses
from .results import Estimate, Fit, FitPanel, scaled, warn_undetermined
from .shapes import NAMES, Shape
from .solver import Solution, Values, allowance
from .traces import Span, correlation_length, noise_level, within

MAX_WORK = 500_000
"""Samples times stimuli."""


@dataclass(frozen=True, eq=False, repr=False)
class WaveformFit(Fit):
    """What `fit_waveform` returns: a `Fit` that also has the size of every response."""

    stimuli: Array
    """The stimulus times in ms, as given or found. With no stimulus, the onset of the one response."""
    amplitudes: Array
    """The signed peak of each response in pA, less the tails of earlier ones, with a row for each sweep."""


def fit_waveform(
    t: ArrayLike,
    sweeps: ArrayLike,
    *,
    model: str | type = "Exp2",
    decays: int | None = None,
    stimuli: ArrayLike | None = None,
    blank: float | None = None,
    window: tuple[float, float] | None = None,
    holding: float | None = None,
    e_rev: float | None = None,
    baseline: tuple[float, float] | None = None,
    lowpass: float | None = None,
) -> WaveformFit:
    """Fit a waveform receptor to the mean of voltage-clamp sweeps.

    All responses share one shape and one latency. The synapse gets the weight of the first response.

    Args:
        t: The times of the samples, in ms.
        sweeps: The currents in pA: one sweep, or a row for each sweep.
        model: `Exp`, `Alpha`, `Exp2` or `MultiExp`, as the class or by name.
        decays: The number of decays of a `MultiExp`, which is 2 (the default) or 3.
        stimuli: The stimulus times in ms. By default they are the times of the stimulus artefacts. If there are
            none of those, one response is fitted, at any time.
        blank: How many ms to leave out after each stimulus. The default is the artefact, and up to 3 ms.
        window: The first and last time to use, in ms.
        holding: The holding potential in mV. Give it with `e_rev` to get a conductance. Without the two, the
            synapse is current-based.
        e_rev: The reversal potential in mV.
        baseline: The first and last time of the baseline, in ms. The default is the 25 ms before the first stimulus.
        lowpass: The cut-off of the amplifier's four-pole Bessel filter in Hz, to allow for its effect.

    Returns:
        A `WaveformFit`.
    """
    shape = _shape(model, decays)
    if (holding is None) != (e_rev is None):
        raise InputError(f"{OWNER}: a conductance needs both the holding and the reversal potential")
    e_rev = in_unit(OWNER, "e_rev", e_rev, "mV")
    force = None if holding is None or e_rev is None else driving_force(OWNER, holding, e_rev)
    blank = rules.checked(OWNER, "blank", blank, rules.optional(rules.non_negative), "ms")
    lowpass = rules.checked(OWNER, "lowpass", lowpass, rules.optional(rules.number(100, 3e4)), "Hz")
    notes: list[str] = []
    t, sweeps = recording.samples(t, sweeps, window, notes)
    mean = sweeps.mean(axis=0)
    times, blanked, tests = recording.find_stimuli(t, mean, stimuli, blank, notes)
    known_times = np.empty(0) if times is None else times
    disturbed = seal_tests.disturbed_samples(t, mean, tests, known_times)
    sweeps = seal_tests.without_tails(t, sweeps, tests, known_times, notes)
    mean = sweeps.mean(axis=0)
    search = _WaveformSearch(t, mean, times, None if baseline is None else recording.span("baseline", baseline, t, 10))

    located = search.locate(blanked | disturbed)
    if times is not None and blank is None and blanked.any():
        # An artefact's slow tail outlasts its spike, and the latency holds nothing else.
        blanked = blanked | within(t, [(time, time + min(0.7 * located["latency"], 3.0)) for time in times])
    responses, solutions, used = search.solve(shape, located, blanked | disturbed, lowpass)
    values, count = solutions[0].values, len(responses.stimuli)
    columns = responses.columns(shape, values)
    per_sweep = responses.coefficients(columns, sweeps[:, used].T).T
    average = per_sweep.mean(axis=0)
    residual, evoked = mean[used] - columns @ average, columns[:, :count] @ average[:count]
    onset, peak = responses.stimuli[0] + values["latency"], float(np.abs(average[:count]).max())
    noise = noise_level(responses.t, evoked + residual)
    plausibility.require_response(responses.t, evoked, residual)
    if times is None:
        plausibility.require_no_seal_test(responses.t, onset, t[disturbed], evoked)
    elif stimuli is None:
        plausibility.require_stimulating_artefacts(times, values["latency"], average[:count], noise)
    plausibility.require_whole_responses(responses, shape, values)
    if stimuli is None:
        end = responses.t[np.abs(evoked) >= 0.05 * np.abs(evoked).max()][-1]
        plausibility.check_other_events(t, mean, blanked | disturbed, onset, end, peak)
    else:
        plausibility.warn_of_late_response(values["latency"])
    plausibility.warn_of_misfit(shape, values, peak, residual, noise)

    parameters = _estimates(responses, shape, solutions, average[:count], sweeps[:, used], residual)
    if times is None:
        lag, start = parameters.pop("latency"), float(t[0])
        parameters["onset"] = Estimate(start + lag.value, start + lag.low, start + lag.high, "ms", lag.determined)
    warn_undetermined(shape.name, parameters, "try a simpler model, more sweeps or a longer window")
    notes += _remarks(responses, mean[used] - evoked, residual, int(blanked.sum()))
    synapse = _synapse(shape, values, parameters, force, e_rev, notes)
    if len(sweeps) < 3:
        notes.append("With under 3 sweeps the intervals show the noise, not how responses vary between sweeps.")
    noun = "sweeps" if len(sweeps) > 1 else "sweep"
    title = f"{shape.name} fitted to {len(sweeps)} {noun} of {len(t)} samples"
    shown = within(t, [(responses.t[0], responses.t[-1])])
    fitted = responses.columns(shape, values, t[shown]) @ average
    panel = FitPanel("trace", title, "t (ms)", "i (pA)", t[shown], mean[shown], fitted, left_out=~used[shown])
    events = np.array([parameters["onset"].value]) if times is None else times
    return WaveformFit(synapse, parameters, (title, *notes), (panel,), events, per_sweep[:, :count])


def _shape(model: object, decays: int | None) -> Shape:
    name = model_name(OWNER, model, NAMES)
    if decays is None:
        return Shape(name)
    if name != "MultiExp":
        raise ParameterError(OWNER, "decays", decays, "is only for MultiExp")
    return Shape(name, rules.checked(OWNER, "decays", decays, rules.whole(2, 3)))


@dataclass(frozen=True)
class _WaveformSearch:
    t: Array
    mean: Array
    times: Array | None
    baseline: Span | None

    @property
    def stimuli(self) -> Array:
        return self.t[:1] if self.times is None else self.times

    def locate(self, left_out: Mask) -> Values:
        """A rough fit, in which drift cannot pass for a slow response."""
        start = self.t[0] if self.times is None else self.times[0] - recording.BASELINE
        # A response at an unknown time must stand out from the wandering of the whole record.
        degree = min(1 + int(np.ptp(self.t) / 120), 8) if self.times is None else 1
        drift = interference.DRIFTS[:degree]
        return self._responses(~left_out & (self.t >= start), within(self.t, []), drift, None).locate()

    def solve(
        self, shape: Shape, located: Values, left_out: Mask, lowpass: float | None
    ) -> tuple[Responses, list[Solution], Mask]:
        """The problem with any hum and drift that it needs, its solutions, and the samples that it uses."""
        # Without a stimulus time, the response begins about where the rough fit does.
        lead = located["latency"] - min(located["tau"], 5.0) if self.times is None else 0.0
        start = self.stimuli[0] + lead - EARLY
        baseline = recording.baseline_samples(self.t, self.baseline, start, left_out)
        if self.baseline is not None and (baseline & ~left_out).sum() < 10:
            raise ParameterError(OWNER, "baseline", self.baseline, "lies within a seal test or an artefact")
        used = ~left_out & (baseline | (self.t >= start))
        # Drift follows a simple curve only for a while, so what comes long after the responses is then left out.
        onset = self.stimuli[-1] + located["latency"]
        end = onset + max(60.0, 20 * located["tau"])
        near = used & (self.t <= (max(end, self.baseline[1]) if self.baseline else end))
        rough = self._responses(near, baseline, interference.DRIFTS[:1], None).solve(shape, located, starts=1)
        is_cut_short = self.t[-1] < onset + 10 * located["tau"]
        terms = self._responses(near, baseline, [], None).interference(shape, rough[0].values, is_cut_short)
        used = near if terms else used
        responses = self._responses(used, baseline, terms, lowpass)
        return responses, responses.solve(shape, located), used

    def _responses(self, used: Mask, baseline: Mask, terms: list[str], lowpass: float | None) -> Responses:
        stimuli, kept = self.stimuli, self.t[used]
        if len(kept) * len(stimuli) > MAX_WORK:
            work = f"{len(kept):,} samples x {len(stimuli)} stimuli"
            raise InputError(f"{OWNER}: {work} is over the limit of {MAX_WORK:,}; give a window")
        after = np.diff(np.append(np.searchsorted(kept, stimuli), len(kept)))
        if len(kept) < FEWEST_SAMPLES or after.min() < 5:
            raise InputError(
                f"{OWNER}: too few samples remain after the stimulus at {stimuli[after.argmin()]:g} ms; "
                "check the stimulus times (in ms), the blank and the window"
            )
        if not np.ptp(self.mean[used]):
            raise InputError(f"{OWNER}: the current is constant, so there is no response to fit")
        earliest, kilohertz = 0.0 if self.times is None else -EARLY, lowpass / 1000 if lowpass else None
        return Responses(kept, self.mean[used], stimuli, earliest, baseline[used], terms, kilohertz)


def _remarks(responses: Responses, background: Array, residual: Array, blanked: int) -> list[str]:
    quiet = responses.t[responses.quiet > 0]
    origin = f"from {quiet[0]:g} to {quiet[-1]:g} ms" if responses.has_baseline else "fitted"
    if responses.has_baseline and np.diff(quiet).max() > 2:
        origin += " except for what is left out"
    remarks = [
        f"Baseline {responses.quiet @ background:.4g} pA, {origin}; residual {np.sqrt(np.mean(residual**2)):.3g} pA rms"
        + (f"; {blanked} samples around the stimuli left out." if blanked else ".")
    ]
    if responses.terms:
        remarks.append(f"Also fitted, up to {responses.t[-1]:g} ms: {', '.join(responses.terms)}.")
    return remarks


def _estimates(
    responses: Responses, shape: Shape, solutions: list[Solution], amplitudes: Array, sweeps: Array, residual: Array
) -> dict[str, Estimate]:
    others = responses.columns(shape, solutions[0].values)[:, 1:]

    def allowed(direction: Array) -> float:
        direction = responses.influence(others, direction[: len(residual)])
        # Sweeps are independent, whatever the noise within one is like and however the responses vary.
        if len(sweeps) >= 3:
            along = sweeps @ direction / responses.size
            return allowance(along.var(ddof=1) / len(sweeps), len(sweeps) - 1)
        length = correlation_length(residual)
        return allowance(
            residual.var() * length * (direction @ direction) / responses.size**2, len(residual) / length / 4
        )

    sign, latency = float(np.copysign(1, amplitudes.sum())), solutions[0].values["latency"]
    is_jump = shape.name == "Exp"
    problem = responses.problem(shape, latency=latency if is_jump else None, sign=sign)
    starts = []
    for _, values in solutions:
        first = float(responses.coefficients(responses.columns(shape, values), responses.trace)[0])
        starts.append(values | {"amplitude": max(sign * first, problem.ranges["amplitude"].low)})
    estimates = problem.estimates([Solution(problem.cost(start), start) for start in starts], allowed)
    if is_jump:
        estimates["latency"] = Estimate(latency, latency - responses.dt, latency, "ms")
    estimates["amplitude"] = scaled(estimates.pop("amplitude"), sign * responses.size, "pA")
    return estimates


def _synapse(
    shape: Shape,
    values: Values,
    parameters: dict[str, Estimate],
    force: float | None,
    e_rev: float | None,
    notes: list[str],
) -> Synapse:
    """Also adds the weight to `parameters`."""
    receptor, amplitude = shape.receptor(values), parameters["amplitude"]
    if force is None:
        receptor = receptor.replace(current_based=True)
        parameters["weight"] = scaled(amplitude, -1, "pA")
        notes.append("Without holding and reversal potentials the synapse is current-based; positive depolarises.")
    elif amplitude.value * force < 0:
        raise InputError(
            f"{OWNER}: the current is {'inward' if amplitude.value < 0 else 'outward'}, but a driving force of "
            f"{force:g} mV gives the opposite; check the holding and reversal potentials, and the recording's sign"
        )
    else:
        receptor = receptor.replace(e_rev=e_rev)
        parameters["weight"] = scaled(amplitude, 1 / force, "nS")
    synapse = Synapse(receptor, weight=parameters["weight"].value)
    if "latency" not in parameters:
        notes.append(f"No stimulus time is known, so the delay stays at {synapse.delay:g} ms.")
        return synapse
    delay = max(0.1, round(values["latency"], 1))
    notes.append(f"The delay is {delay:g} ms: the latency on a 0.1 ms grid.")
    return synapse.replace(delay=delay)
