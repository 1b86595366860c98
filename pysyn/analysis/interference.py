"""Mains hum and slow drift: which of them a trace holds.

What is the same in every sweep survives averaging and does not show in their scatter, so it has to be fitted.
"""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from ..reference.common import Array
from .inputs import Mask
from .traces import correlation_length

DRIFTS = ["linear drift", "curved drift", *(f"drift of degree {degree}" for degree in range(3, 9))]
_LINE, _BEND = DRIFTS[:2]
_HUM = {f"{hertz} Hz hum": hertz for hertz in (50, 60, 100, 120, 150, 180)}
_CHANCE = 0.002


def columns(terms: Sequence[str], t: Array, span: tuple[float, float]) -> Array:
    """Samples x the functions that make up the terms, each of size about 1 within `span`."""
    x = (2 * t - sum(span)) / (span[1] - span[0])
    functions = []
    for term in terms:
        phase = 2e-3 * np.pi * _HUM.get(term, 0) * t
        functions += [np.sin(phase), np.cos(phase)] if term in _HUM else [x ** (DRIFTS.index(term) + 1)]
    return np.array(functions).reshape(-1, len(t)).T


def evident(t: Array, residual: Array, freedoms: Array, baseline: Mask, is_cut_short: bool) -> list[str]:
    """The terms that a residual, in units of the trace's range, shows beyond doubt; the strongest is taken first.

    `freedoms` is samples x the ways in which the fit can change. A misfit of a 50 Hz train looks like hum, and a
    slow tail like drift, but neither precedes the stimulus. So each term must show in the baseline as well.
    In a record that `is_cut_short` during the decay, a term could imitate that decay, and must dominate the baseline.
    """
    candidates, span = [_LINE, _BEND, *_HUM], (t[0], t[-1])
    functions = {term: columns([term], t, span) for term in candidates}
    basis = np.linalg.qr(freedoms)[0]
    free = {term: column - basis @ (basis.T @ column) for term, column in functions.items()}
    residual = residual - basis @ (basis.T @ residual)

    def without(terms: list[str]) -> Array:
        design = np.hstack([free[term] for term in terms])
        return residual - design @ np.linalg.lstsq(design, residual)[0]

    taken: list[str] = []
    left = residual
    while True:
        gains = {}
        for term in (term for term in candidates if term not in taken):
            # A curve has its vertex anywhere, and so comes with a line.
            added = (_LINE, _BEND) if term == _BEND and _LINE not in taken else (term,)
            after = without([*taken, *added])
            # Misfit counts as noise, so a term that is slight beside it stays out. Drift must not hide hum, though.
            noise = _noise(without([*taken, term, _LINE, _BEND]))
            count = sum(functions[name].shape[1] for name in added)
            gain = (left @ left - after @ after) / noise / stats.chi2.isf(_CHANCE, count)
            in_baseline = baseline.sum() * (left[baseline].var() - after[baseline].var())
            # A baseline is too short to prove a drift, and need only not contradict it. A curve could also hide
            # misfit, so it gets that benefit only if it leaves none.
            is_plausible = term == _LINE or (term == _BEND and after.var() < 1.4 * after[baseline].var())
            if is_cut_short and after[baseline].var() > left[baseline].var() / 3:
                continue
            if gain > 1 and in_baseline > (-3 * count * _noise(left[baseline]) if is_plausible else 4 * noise):
                gains[added] = gain
        if not gains:
            return [term for term in candidates if term in taken]
        taken += max(gains, key=lambda added: gains[added])
        left = without(taken)


def _noise(residual: Array) -> float:
    """The sum of squares that one fitted function explains by chance. Rounding errors stay below the floor."""
    return max(float(residual.var()) * correlation_length(residual - residual.mean()), 1e-9)
