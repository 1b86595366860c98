"""Splits responses into the fewest exponentials, by variable projection (Golub & Pereyra 1973)."""

import numpy as np

from ...analysis.solver import Values
from ...running.result import Array
from .fitting import TIME, fit, misfit

_MOST = 8
"""Two components, each with a rise and three decays."""
_EXACT = 2e-6


def amplitudes_for(columns: Array, responses: Array) -> Array:
    return np.linalg.lstsq(columns, responses, rcond=None)[0]


def decompose(t: Array, responses: Array) -> tuple[Array, Array]:
    """The time constants, and their amplitudes in each response. `responses` is samples x responses, of peak 1."""

    def columns(taus: Values) -> Array:
        return np.exp(-t[:, None] / np.array(list(taus.values())))

    def errors(taus: Values) -> Array:
        basis = columns(taus)
        return (basis @ amplitudes_for(basis, responses) - responses).ravel()

    def cost(taus: Values) -> float:
        return float(np.square(errors(taus)).sum())

    def fitted(taus: Values) -> Values:
        return fit(dict.fromkeys(taus, TIME), errors, taus)

    fits: list[Values] = [{}]
    for count in range(_MOST):
        known, new = fits[-1], f"tau{count}"
        starts = sorted((known | {new: tau} for tau in np.geomspace(0.013, 3000, 14).tolist()), key=cost)[:3]
        if known:  # Two decays that outlast the run look like one, and no start near another exponential parts them.
            slowest = max(known, key=known.__getitem__)
            starts.append(known | {slowest: known[slowest] / 2, new: known[slowest] * 3})
        fits.append(min(map(fitted, starts), key=cost))
        if misfit(errors(fits[-1])) < _EXACT:
            break
    allowed = max(_EXACT, 3 * min(misfit(errors(taus)) for taus in fits[1:]))
    best = next(taus for taus in fits[1:] if misfit(errors(taus)) <= allowed)
    for name in list(best):  # One that was added early may have lost its job since.
        others = {other: tau for other, tau in best.items() if other != name}
        if others and misfit(errors(others)) < 100 * allowed and misfit(errors(others := fitted(others))) <= allowed:
            best = others
    best = dict(sorted(best.items(), key=lambda item: item[1]))
    return np.array(list(best.values())), amplitudes_for(columns(best), responses)
