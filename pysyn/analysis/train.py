"""A deterministic release model from the amplitudes of trains of responses."""

import dataclasses
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..models import InputError, ParameterError, PysynWarning, Synapse
from ..models.quantities import amplitude_unit, refuse_keyed
from ..models.release import Release
from ..reference import releases
from ..reference.common import Array
from .inputs import BaseSynapse, increasing, model_name, numbers
from .release_models import NAMES, release_search
from .results import Estimate, Fit, FitPanel, scaled, warn_undetermined
from .solver import Problem, SearchRange, Solution, Values, allowance

OWNER = "fit_train"
MAX_STIMULI = 1000


class _RecordedTrain(NamedTuple):
    times: Array
    sweeps: Array
    """Sweeps x stimuli, positive, with NaN where a value is missing."""
    sign: float

    @property
    def counts(self) -> Array:
        return (~np.isnan(self.sweeps)).sum(axis=0)

    @property
    def means(self) -> Array:
        """0 for a stimulus without any value; its count gives it no say."""
        return np.nansum(self.sweeps, axis=0) / np.maximum(self.counts, 1)

    @property
    def errors(self) -> Array:
        """The standard errors of the means."""
        pairs = self.counts * (self.counts - 1.0)
        return np.sqrt(np.nansum((self.sweeps - self.means) ** 2, axis=0) / np.where(pairs, pairs, np.nan))

    def panel(self, title: str, unit: str, fitted: Array) -> FitPanel:
        label = f"amplitude ({unit})" if unit else "amplitude"
        means = np.where(self.counts, self.means, np.nan)
        errors = self.errors if len(self.sweeps) > 1 else None
        return FitPanel("points", title, "stimulus time (ms)", label, self.times, means, fitted, errors)

    def misfit(self, fitted: Array) -> str:
        seen = self.counts > 0
        error = math.sqrt(np.mean((self.means - fitted)[seen] ** 2))
        text = f"misses the means by {error:.3g} rms, {error / self.means[seen].mean():.1%} of their average"
        if (self.counts > 1).any():
            text += f" (SEM {math.sqrt(np.nanmean(self.errors**2)):.2g})"
        return text


@dataclass(frozen=True, eq=False, repr=False)
class TrainFit(Fit):
    """What `fit_train` returns: a `Fit` that can also predict other trains."""

    _scale: float
    _unit: str

    def predict(self, stimuli: ArrayLike) -> Array:
        """The mean size of the response to each stimulus, on the scale of the fitted amplitudes.

        Args:
            stimuli: The stimulus times of any train, in ms.
        """
        assert self.synapse.release is not None
        return self._scale * releases(self.synapse.release, increasing("predict", "stimuli", stimuli))

    def compare(self, stimuli: ArrayLike, amplitudes: ArrayLike) -> "TrainFit":
        """The same fit, with its prediction of a protocol that it has not seen added to the notes and the plot.

        Args:
            stimuli: The stimulus times of that protocol, in ms.
            amplitudes: Its measured amplitudes, with a row for each sweep.
        """
        protocol = _protocol(stimuli, amplitudes, self._unit)
        predicted = self.predict(protocol.times)
        name = f"Protocol {len(self._panels) + 1}, predicted"
        return dataclasses.replace(
            self,
            notes=(*self.notes, f"{name}: {protocol.misfit(predicted)}."),
            _panels=(*self._panels, protocol.panel(name, self._unit, predicted)),
        )


def fit_train(
    stimuli: ArrayLike | Sequence[ArrayLike],
    amplitudes: ArrayLike | Sequence[ArrayLike],
    *,
    model: str | type = "TsodyksMarkram",
    fixed: Mapping[str, float] | None = None,
    synapse: Synapse | None = None,
    unit: str = "",
    holding: float | None = None,
) -> TrainFit:
    """Fit a deterministic release model to trains of responses, as amplitude = scale x released.

    To fit raw sweeps, pass on the `stimuli`, `amplitudes` and `synapse` that `fit_waveform` returns.

    Args:
        stimuli: The stimulus times in ms, or a list of them to fit several protocols together.
        amplitudes: A row for each sweep and a column for each stimulus, or a list of such tables. They may have any
            scale or sign, but all must have the same scale. NaN marks a missing value.
        model: `TsodyksMarkram`, `Varela`, `CalciumGates`, `VesicleState`, `ReleaseSite` or `SRP`, as the class or
            by name.
        fixed: Parameters to hold at given values, such as `{"tau_facil": 0}`.
        synapse: The synapse that supplies the receptor and the delay. The default has `Exp2(0.2, 1.7)` and 1 nS.
        unit: The unit of the amplitudes: "pA", "nS" or "mV". The weight is fitted if they convert to its unit.
            Otherwise the first response gets the weight of `synapse`.
        holding: The holding potential in mV, which converts amplitudes in pA to a conductance.

    Returns:
        A `TrainFit`.
    """
    name = model_name(OWNER, model, NAMES)
    unit = unit or amplitude_unit(amplitudes)
    target = BaseSynapse(OWNER, synapse, unit, holding)
    protocols = _protocols(stimuli, amplitudes, unit)
    search = release_search(name, fixed or {})
    ranges, held, release = search.ranges, search.held, search.release
    example: Release = release({key: span.high for key, span in ranges.items()})
    if example.is_random or not releases(example, [0.0])[0]:
        raise ParameterError(OWNER, "fixed", fixed, "must leave a deterministic model that releases something")
    counts = np.concatenate([protocol.counts for protocol in protocols])
    means = np.concatenate([protocol.means for protocol in protocols])
    size = float(np.abs(means).max())
    # Weighting each mean by its count is least squares on the single amplitudes.
    weights = np.sqrt(counts / counts.max()) / size

    def released(values: Values) -> Array:
        candidate = release(values)
        return np.concatenate([releases(candidate, protocol.times) for protocol in protocols])

    problem = Problem(
        ranges | {"scale": SearchRange(unit, 1e-6 * size, 1e8 * size)},
        lambda values: weights * (means - values["scale"] * released(values)),
    )
    starts = []
    for start in _spread_out(ranges, protocols):
        shape = weights * released(start)
        starts.append(start | {"scale": float(shape @ (weights * means) / (shape @ shape))})
    solutions = [problem.solve(start) for start in sorted(starts, key=problem.cost)[: 2 * len(ranges) + 1]]
    best = min(solutions, key=lambda solution: solution.cost)
    parameters = problem.estimates(solutions, lambda direction: _allowed(direction, weights, protocols, best))
    parameters["scale"] = _open_ended(parameters, ranges, lambda changed: released(best.values | changed)[0])
    parameters = search.reported(parameters)
    warn_undetermined(name, parameters, "add protocols with other intervals, or fix a parameter")

    fitted, scale = release(best.values), best.values["scale"]
    result, notes = target.synapse(fitted, scale, float(releases(fitted, [0.0])[0]), "the first response")
    if target.weight_per_amplitude:
        parameters["weight"] = scaled(parameters["scale"], target.weight_per_amplitude, target.unit)
    if held:
        notes.insert(
            0, f"Held fixed: {', '.join(f'{key} = {getattr(fitted, key, value):g}' for key, value in held.items())}."
        )
    if zeros := sum(int((protocol.sweeps == 0).sum()) for protocol in protocols):
        notes.append(f"{zeros} amplitudes of exactly 0 count as failures, not as missing values.")
    curves = [scale * releases(fitted, protocol.times) for protocol in protocols]
    _warn_of_misfit(name, protocols, curves)
    panels = []
    for k, (protocol, curve) in enumerate(zip(protocols, curves, strict=True), 1):
        notes.append(
            f"Protocol {k}, {len(protocol.times)} stimuli, {len(protocol.sweeps)} sweeps: {protocol.misfit(curve)}."
        )
        panels.append(protocol.panel(f"Protocol {k}", unit, curve))
    title = f"{name} fitted to {counts.sum()} amplitudes; amplitude = scale x released"
    return TrainFit(result, parameters, (title, *notes), tuple(panels), scale, unit)


def _protocols(stimuli: Any, amplitudes: Any, unit: str) -> list[_RecordedTrain]:
    refuse_keyed(OWNER, "stimuli", stimuli)
    try:
        several = hasattr(first := next(iter(stimuli)), "__len__") and getattr(first, "ndim", 1) > 0
    except (TypeError, StopIteration):
        several = False
    if several:
        refuse_keyed(OWNER, "amplitudes", amplitudes)
    if several and (not hasattr(amplitudes, "__len__") or len(amplitudes) != len(stimuli)):
        raise InputError(f"{OWNER}: {len(stimuli)} protocols need a list of as many tables of amplitudes")
    pairs = zip(stimuli, amplitudes, strict=True) if several else [(stimuli, amplitudes)]
    protocols = [_protocol(times, table, unit) for times, table in pairs]
    if (total := sum(len(protocol.times) for protocol in protocols)) > MAX_STIMULI:
        raise InputError(f"{OWNER}: {total} stimuli are over the limit of {MAX_STIMULI}")
    if all(len(protocol.times) < 2 for protocol in protocols):
        raise InputError(f"{OWNER}: needs a train of at least two stimuli")
    if len({protocol.sign for protocol in protocols}) > 1:
        message = f"{OWNER}: the protocols differ in sign; each is taken by its size"
        warnings.warn(message, PysynWarning, stacklevel=3)
    return protocols


def _protocol(stimuli: ArrayLike, amplitudes: ArrayLike, unit: str) -> _RecordedTrain:
    times = increasing(OWNER, "stimuli", stimuli)
    sweeps = np.atleast_2d(numbers(OWNER, "amplitudes", amplitudes, unit, 1, 2))
    if sweeps.shape[1] != len(times):
        raise InputError(f"{OWNER}: amplitudes has shape {sweeps.shape}; it must be sweeps x {len(times)} stimuli")
    sign = float(np.sign(np.nansum(sweeps)))
    if not sign:
        raise InputError(f"{OWNER}: the amplitudes are all missing, or average 0")
    return _RecordedTrain(times, sign * sweeps[~np.isnan(sweeps).all(axis=1)], sign)


def _spread_out(ranges: dict[str, SearchRange], protocols: list[_RecordedTrain]) -> list[Values]:
    """An even, fixed set of starts over the time scales that the protocols probe; the cost is flat elsewhere."""
    gaps = np.concatenate([np.diff(protocol.times) for protocol in protocols])
    short, long = gaps.min() / 2, 5 * max(np.ptp(protocol.times) for protocol in protocols)
    likely = {"ms": (short, long), "1/ms": (1 / long, 1 / short)}
    boxes = {key: likely.get(span.unit, (0.02, 0.95)) for key, span in ranges.items()}
    points = stats.qmc.Halton(max(1, len(ranges)), scramble=False).random(1 + 24 * len(ranges))

    def start(key: str, x: float) -> float:
        low, high = boxes[key]
        return 5 * x - 2.5 if ranges[key].low < 0 else low * (high / low) ** x

    return [{key: start(key, x) for key, x in zip(ranges, point, strict=False)} for point in points]


def _allowed(direction: Array, weights: Array, protocols: list[_RecordedTrain], best: Solution) -> float:
    """The noise comes from the scatter of whole sweeps: responses within one are correlated and unequally noisy."""
    counts = np.concatenate([protocol.counts for protocol in protocols])
    if min(len(protocol.sweeps) for protocol in protocols) < 3:
        # Too few sweeps to tell, so take every amplitude as equally noisy.
        scatter = sum(np.nansum((protocol.sweeps - protocol.means) ** 2) for protocol in protocols)
        freedom = int(counts.sum()) - len(best.values)
        return allowance((best.cost + scatter * weights.max() ** 2 / counts.max()) / max(freedom, 1), freedom)
    ends = np.cumsum([len(protocol.times) for protocol in protocols])[:-1]
    parts = np.split(direction * weights / np.maximum(counts, 1), ends)
    sweeps = np.array([len(protocol.sweeps) for protocol in protocols])
    pulls = [np.nan_to_num(p.sweeps - p.means) @ part for p, part in zip(protocols, parts, strict=True)]
    variances = np.array([pull @ pull for pull in pulls]) * sweeps / (sweeps - 1) + 1e-100
    # Welch and Satterthwaite's degrees of freedom.
    return allowance(variances.sum(), variances.sum() ** 2 / (variances**2 / (sweeps - 1)).sum())


def _open_ended(
    parameters: dict[str, Estimate], ranges: dict[str, SearchRange], first: Callable[[Values], float]
) -> Estimate:
    """The scale has no limit if it makes up for a parameter that has none, as when U can fall to 0."""
    low, high = parameters["scale"].low, parameters["scale"].high
    for name, span in ranges.items():
        for is_open, end, step_inside in (
            (parameters[name].low < span.low, span.low, math.log(2)),
            (parameters[name].high > span.high, span.high, -math.log(2)),
        ):
            ratio = (
                first({name: end}) / first({name: span.from_search(span.to_search(end) + step_inside)})
                if is_open
                else 1
            )
            low, high = 0.0 if ratio > 1.5 else low, math.inf if ratio < 1 / 1.5 else high
    return SearchRange(parameters["scale"].unit, low, high).estimate(parameters["scale"].value, low, high)


def _warn_of_misfit(model: str, protocols: list[_RecordedTrain], curves: list[Array]) -> None:
    tests = sum(len(protocol.times) for protocol in protocols)
    for k, (protocol, curve) in enumerate(zip(protocols, curves, strict=True), 1):
        tested = protocol.counts >= 3
        if tested.any():
            # A run of failures has no scatter of its own, and data without noise none at all.
            errors = np.maximum(protocol.errors[tested], max(np.median(protocol.errors[tested]), 1e-3 * curve.max()))
            misses = np.abs(protocol.means - curve)[tested] / errors
            if (2 * stats.t.sf(misses, protocol.counts[tested] - 1)).min() < 1e-3 / tests:
                warnings.warn(
                    f"{model}: misses a mean of protocol {k} by {misses.max():.1f} standard errors, more than chance "
                    "allows; the intervals hold only for a model that fits",
                    PysynWarning, stacklevel=3,
                )  # fmt: skip
                return
