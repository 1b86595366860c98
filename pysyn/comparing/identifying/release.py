"""Finds the release model of a waveform: the sizes of a train's events are fitted, simplest model first."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import qmc

from ...analysis.solver import SearchRange, Values
from ...models import Hennig, InputError, TsodyksMarkram, Varela
from ...reference import releases
from ...running.result import Array
from ..cases import IRREGULAR
from ..wording import share
from .exponentials import amplitudes_for
from .fitting import fit, fit_and_round, misfit, roundest
from .probe import Candidate, Probe, spread_samples

_INTERVALS = (*[20] * 7, 300, *[5] * 8, 50, 100, 1000, *[1, 2] * 3, 10, 200, 0.5, 30, 600, *[50] * 5, 2000, 8, 3, 80)
_FITS = 1e-5
_STARTS, _TRIED_STARTS = 128, 5


class _Family(NamedTuple):
    model: type
    free: tuple[str, ...]
    held: Values = {}


_DEPLETION, _FDR, _DES = ("U", "tau_rec"), ("a_fdr", "tau_fdr"), ("a_des", "tau_des")
_FACIL, _SLOW = ("a_facil", "tau_facil"), ("a_slow", "tau_slow")
_F, _D1, _D2 = ("f", "tau_f"), ("d1", "tau_d1"), ("d2", "tau_d2")
_FAMILIES = (
    _Family(TsodyksMarkram, _DEPLETION),
    _Family(Varela, _F, {"d1": 1, "d2": 1}),
    _Family(TsodyksMarkram, (*_DEPLETION, "tau_facil")),
    _Family(TsodyksMarkram, (*_DEPLETION, "tau_inact")),
    _Family(TsodyksMarkram, (*_DEPLETION, "tau_facil", "tau_inact")),
    _Family(Varela, _F + _D1, {"d2": 1}),
    _Family(Varela, _D1 + _D2, {"f": 0}),
    _Family(Hennig, _DEPLETION + _FACIL),
    _Family(Hennig, _DEPLETION + _FDR),
    _Family(Hennig, _DEPLETION + _DES),
    _Family(Varela, _F + _D1 + _D2),
    _Family(Hennig, _DEPLETION + _FDR + _DES),
    _Family(Hennig, _DEPLETION + _FDR + _DES + _FACIL + _SLOW),
)


def _range(name: str) -> SearchRange:
    if name.startswith("tau"):
        return SearchRange("ms", 0.01, 1e5)
    return SearchRange("", 1e-4, {"f": 100.0, "a_fdr": 0.9999}.get(name, 1.0))


def _start_range(name: str) -> tuple[float, float]:
    if name == "tau_inact":
        return 1.0, 20.0
    return (5.0, 5000.0) if name.startswith("tau") else (0.04, 0.98)


def added_to(candidate: Candidate, probe: Probe) -> Candidate:
    """The candidate with a release model, if its events vary in size."""
    sizes, error = _sizes(probe, np.subtract(IRREGULAR, IRREGULAR[0]), 1)
    if error > 1e-3:
        fault = f"The events of a train do not add up as copies of the first: {share(error)} of the peak is left over."
        return candidate._replace(misfit=max(candidate.misfit, error), faults=(*candidate.faults, fault))
    if misfit(sizes - 1) < _FITS or candidate.misfit > 0.01:
        return candidate
    times = np.round(np.cumsum([0, *_INTERVALS]) / probe.dt) * probe.dt
    sizes = 2 * _sizes(probe, times, 2)[0] - _sizes(probe, times, 1)[0]  # As the step goes to 0.
    release, error = _closest(times, sizes)
    weight = candidate.synapse.weight / releases(release, [0.0])[0]
    synapse = candidate.synapse.replace(release=release, weight=roundest(weight, 2e-6 * abs(weight)))
    faults = candidate.faults
    if error > 1e-4:
        faults += (f"The sizes of the events of a train are {share(error)} off the closest release model.",)
    return Candidate(synapse, max(candidate.misfit, error), faults)


def _sizes(probe: Probe, times: Array, division: int) -> tuple[Array, float]:
    """Each event of a train as a multiple of a single one, and the share of the peak that this leaves over."""
    duration, step = times[-1] + 30, probe.dt / division
    single, train = (probe.response(spikes, duration, division) for spikes in ((0.0,), tuple(times.tolist())))
    onsets = np.round(times / probe.dt).astype(int) * division
    samples = np.unique(np.add.outer(onsets, spread_samples(1, round(29 / step), 30)))
    ages = samples[:, None] - onsets
    copies = np.where(ages >= 0, single[np.maximum(ages, 0)], 0)
    sizes = amplitudes_for(copies, train[samples])
    return sizes, misfit(copies @ sizes - train[samples]) / np.abs(train).max()


def _closest(times: Array, sizes: Array) -> tuple[Any, float]:
    fits = []
    for family in _FAMILIES:
        search = _Search(family, times, sizes)
        fits.append((search, search.best()))
        if misfit(search.errors(fits[-1][1])) < _FITS:
            break
    # A further value must at least halve the error.
    search, values = min(fits, key=lambda pair: misfit(pair[0].errors(pair[1])) * 2 ** len(pair[1]) + 1e-300)
    values = fit_and_round(search.ranges, search.errors, values)
    error = misfit(search.errors(values))
    if values.get("tau_d2", math.inf) < values.get("tau_d1", 0):  # Varela's fast depression comes first.
        values |= {one: values[other] for one, other in zip(_D1 + _D2, _D2 + _D1, strict=True)}
    return search.model(values), error


class _Search:
    def __init__(self, family: _Family, times: Array, sizes: Array) -> None:
        self.family, self.times, self.sizes = family, times, sizes
        self.ranges = {name: _range(name) for name in family.free}

    def model(self, values: Values) -> Any:
        return self.family.model(**self.family.held, **values)

    def errors(self, values: Values) -> Array:
        released = releases(self.model(values), self.times)
        return (released / released[0] - self.sizes) / self.sizes.max()

    def _cost(self, values: Values) -> float:
        try:
            return float(np.square(self.errors(values)).sum())
        except InputError:
            return math.inf

    def best(self) -> Values:
        low, high = np.log([_start_range(name) for name in self.ranges]).T
        points = np.exp(low + (high - low) * qmc.Halton(len(low), scramble=False).random(_STARTS))
        starts = sorted((dict(zip(self.ranges, point, strict=True)) for point in points.tolist()), key=self._cost)
        fits = []
        for start in starts[: min(len(low), _TRIED_STARTS)]:
            fits.append(fit(self.ranges, self.errors, start))
            if misfit(self.errors(fits[-1])) < _FITS:
                break
        return min(fits, key=self._cost)
