"""A waveform receptor from voltage-clamp sweeps."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..models import InputError, ParameterError, PysynWarning, Synapse, rules
from ..reference.common import Array
from .inputs import Mask, driving_force, increasing, listed, model_name, numbers
from .responses import Responses
from .results import Estimate, Fit, Panel, scaled, warn_undetermined
from .shapes import NAMES, Shape
from .solver import Solution, Values, allowance
from .traces import correlation_length, find_artefacts, sample_noise

OWNER = "fit_waveform"
MAX_WORK = 500_000
"""Samples times stimuli."""
FEWEST_SAMPLES = 20


@dataclass(frozen=True, eq=False, repr=False)
class WaveformFit(Fit):
    stimuli: Array
    """ms: as given, or found from the artefacts. With neither, the onset of the one response."""
    amplitudes: Array
    """pA, sweeps x stimuli: the signed peak of each response, less the tails of earlier ones."""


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
) -> WaveformFit:
    """Fit `Exp`, `Alpha`, `Exp2` or `MultiExp` (with 2 or 3 `decays`) to the mean of voltage-clamp sweeps.

    `t` is in ms and `sweeps`, one sweep or sweeps x samples, in pA. All responses share one shape and latency;
    the weight is that of the first. Without `stimuli`, their times come from the artefacts, or else there is
    one response. `blank` ms after each stimulus are left out; by default, the artefact and up to 3 ms.
    Only times inside `window` are used. With `holding` and `e_rev` (mV) the synapse is a conductance;
    without them it is current-based.
    """
    shape = _shape(model, decays)
    if (holding is None) != (e_rev is None):
        raise InputError(f"{OWNER}: a conductance needs both the holding and the reversal potential")
    force = None if holding is None or e_rev is None else driving_force(OWNER, holding, e_rev)
    blank = rules.checked(OWNER, "blank", blank, rules.optional(rules.non_negative))
    notes: list[str] = []
    t, sweeps = _samples(t, sweeps, window, notes)
    mean = sweeps.mean(axis=0)
    times, left_out = _stimuli(t, mean, stimuli, blank, notes)

    located = _responses(t, mean, times, left_out, t[0]).locate()
    if times is not None and blank is None and left_out.any():
        # An artefact's slow tail outlasts its spike, and the latency holds nothing else.
        left_out = left_out | _within(t, [(time, time + min(0.7 * located["latency"], 3.0)) for time in times])
    quiet_until = t[0] + located["latency"] - located["tau"] if times is None else times[0] - 0.5
    responses = _responses(t, mean, times, left_out, quiet_until)
    solutions = responses.solve(shape, located)
    values = solutions[0].values
    columns = responses.columns(shape, values)
    each = responses.coefficients(columns, sweeps[:, ~left_out].T).T
    average = each.mean(axis=0)
    residual = mean[~left_out] - columns @ average
    _check_response(mean[~left_out], residual, float(np.abs(average[:-1]).max()), shape, values)

    parameters = _estimates(responses, shape, solutions, average[:-1], sweeps[:, ~left_out], residual)
    if times is None:
        lag, start = parameters.pop("latency"), float(t[0])
        parameters["onset"] = Estimate(start + lag.value, start + lag.low, start + lag.high, "ms", lag.determined)
    warn_undetermined(shape.name, parameters, "try a simpler model, more sweeps or a longer window")
    notes.append(
        f"Baseline {average[-1]:.4g} pA; residual {np.sqrt(np.mean(residual**2)):.3g} pA rms"
        + (f"; {left_out.sum()} samples around the stimuli left out." if left_out.any() else ".")
    )
    synapse = _synapse(shape, values, parameters, force, e_rev, notes)
    if len(sweeps) < 3:
        notes.append("With under 3 sweeps the intervals show the noise, not how responses vary between sweeps.")
    title = f"{shape.name} fitted to {len(sweeps)} sweep{'s' * (len(sweeps) > 1)} of {len(t)} samples"
    fitted = Responses(t, mean, responses.stimuli, 0, t[0]).columns(shape, values) @ average
    panel = Panel("trace", title, "t (ms)", "i (pA)", t, mean, fitted, left_out=left_out)
    events = np.array([parameters["onset"].value]) if times is None else times
    return WaveformFit(synapse, parameters, (title, *notes), (panel,), events, each[:, :-1])


def _shape(model: object, decays: int | None) -> Shape:
    name = model_name(OWNER, model, NAMES)
    if decays is None:
        return Shape(name)
    if name != "MultiExp":
        raise ParameterError(OWNER, "decays", decays, "is only for MultiExp")
    return Shape(name, rules.checked(OWNER, "decays", decays, rules.whole(2, 3)))


def _samples(t: ArrayLike, sweeps: ArrayLike, window: object, notes: list[str]) -> tuple[Array, Array]:
    times, rows = increasing(OWNER, "t", t), np.atleast_2d(numbers(OWNER, "sweeps", sweeps, 1, 2))
    if rows.shape[1] != len(times):
        raise InputError(f"{OWNER}: sweeps has shape {rows.shape}; it must be sweeps x {len(times)} samples, as in t")
    if window is not None:
        inside = _within(times, [rules.checked(OWNER, "window", window, rules.several(rules.finite, 2, 2))])
        if inside.sum() < FEWEST_SAMPLES:
            rule = f"holds under {FEWEST_SAMPLES} samples; the sweeps run from {times[0]:g} to {times[-1]:g} ms"
            raise ParameterError(OWNER, "window", window, rule)
        times, rows = times[inside], rows[:, inside]
    empty = np.isnan(rows).all(axis=1)
    # A mean over whichever sweeps have a value would jump wherever one drops out.
    whole = ~np.isnan(rows[~empty]).any(axis=0) & ~empty.all()
    if whole.sum() < FEWEST_SAMPLES:
        raise InputError(f"{OWNER}: needs {FEWEST_SAMPLES} times at which every sweep has a value, not {whole.sum()}")
    if empty.any() or not whole.all():
        notes.append(f"Missing values: left out {empty.sum()} empty sweeps, and {(~whole).sum()} times in all sweeps.")
    return times[whole], rows[~empty][:, whole]


def _within(t: Array, spans: Sequence[Sequence[float]]) -> Mask:
    inside = np.zeros(len(t), dtype=bool)
    for first, last in spans:
        inside[np.searchsorted(t, first - 1e-9) : np.searchsorted(t, last + 1e-9)] = True
    return inside


def _stimuli(
    t: Array, mean: Array, stimuli: ArrayLike | None, blank: float | None, notes: list[str]
) -> tuple[Array | None, Mask]:
    """The stimulus times, if there are any to be had, and the samples to leave out."""
    artefacts = [] if blank == 0 else find_artefacts(t, mean)
    found = np.array([first for first, _ in artefacts])
    if stimuli is not None:
        given = increasing(OWNER, "stimuli", stimuli)
        times = given[given < t[-1]]
        if given[0] < t[0] or not times.size:
            raise ParameterError(OWNER, "stimuli", given.tolist(), f"must begin within {t[0]:g} to {t[-1]:g} ms")
        if len(times) < len(given):
            warnings.warn(f"{OWNER}: left out the stimuli after the end at {t[-1]:g} ms", PysynWarning, stacklevel=3)
        if any(np.abs(times - time).min() > 2 for time in found):
            message = f"{OWNER}: the artefacts at {listed(found)} ms do not all match the given stimuli"
            warnings.warn(message, PysynWarning, stacklevel=3)
    elif artefacts:
        times = found
        notes.append(f"Stimuli taken from the artefacts at {listed(found)} ms.")
    elif blank:
        raise ParameterError(OWNER, "blank", blank, "needs the stimulus times, since no artefact was found")
    else:
        return None, _within(t, [])
    return times, _within(t, [(time, time + blank) for time in times] if blank else artefacts)


def _responses(t: Array, mean: Array, times: Array | None, left_out: Mask, quiet_until: float) -> Responses:
    stimuli, kept = t[:1] if times is None else times, t[~left_out]
    if len(t) * len(stimuli) > MAX_WORK:
        raise InputError(
            f"{OWNER}: {len(t):,} samples x {len(stimuli)} stimuli is over the limit of {MAX_WORK:,}; give a window"
        )
    after = np.diff(np.append(np.searchsorted(kept, stimuli), len(kept)))
    if len(kept) < FEWEST_SAMPLES or after.min() < 5:
        raise InputError(
            f"{OWNER}: too few samples remain after the stimulus at {stimuli[after.argmin()]:g} ms; "
            "check the stimulus times (in ms), the blank and the window"
        )
    if not np.ptp(mean[~left_out]):
        raise InputError(f"{OWNER}: the current is constant, so there is no response to fit")
    # Stimulus times are often given a little late; with none, the response may begin at the first sample.
    return Responses(kept, mean[~left_out], stimuli, 0.0 if times is None else -0.5, quiet_until)


def _check_response(trace: Array, residual: Array, peak: float, shape: Shape, values: Values) -> None:
    noise = sample_noise(trace)
    explained = len(trace) * (trace.var() - residual.var())
    # A search over onsets and shapes always explains some noise, so the bar is well above a single test's.
    if explained < 30 * min(residual.var() * correlation_length(residual), 20 * noise**2):
        raise InputError(f"{OWNER}: no response stands out from the noise")
    worst = np.abs(ndimage.uniform_filter1d(residual, 5)).max()
    # Something this brief may be an artefact that was too wide to be found, with the true response left over.
    tolerated = 0.25 if values[shape.taus[-1]] > 1 else 0.02
    if worst > max(tolerated * peak, 6 * noise):
        warnings.warn(
            f"{shape.name}: the fit misses the data by up to {worst:.3g} pA, against a peak of {peak:.3g} pA; "
            "check the plot for further responses (give stimuli) or artefacts (give blank), or try another model",
            PysynWarning, stacklevel=3,
        )  # fmt: skip


def _estimates(
    responses: Responses, shape: Shape, solutions: list[Solution], amplitudes: Array, sweeps: Array, residual: Array
) -> dict[str, Estimate]:
    def allowed(direction: Array) -> float:
        # The baseline's own error shifts every residual.
        direction = direction[: len(residual)] - responses.quiet * direction[: len(residual)].sum()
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
