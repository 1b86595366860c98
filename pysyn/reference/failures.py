"""Tsodyks-Markram release in which spikes fail at random: exact moments and distribution, and draws.

Given u, the resource (x, y, z) changes linearly, both between spikes and at one.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from ..models import TsodyksMarkram, UnsupportedError
from .common import Array, convolved
from .release import remaining

_AT_REST = np.array([1.0, 0.0, 0.0])
_MOST_SPIKES_LISTED = 16
_NODES = 48


def _over_interval(model: TsodyksMarkram, gap: float) -> Array:
    """The matrix that takes (x, y, z) through an interval."""
    stays_active, stays_inactive = remaining(gap, model.tau_inact), remaining(gap, model.tau_rec)
    inactivated = stays_inactive
    if model.tau_inact and gap < math.inf:
        inactivated = convolved(gap, model.tau_inact, model.tau_rec) / model.tau_inact
    return np.array(
        [
            [1, 1 - stays_active - inactivated, 1 - stays_inactive],
            [0, stays_active, 0],
            [0, inactivated, stays_inactive],
        ]
    )


def _at_release(u: Array) -> Array:
    """For each value of u, the matrix that moves that share of x to y."""
    return np.eye(3) + u[:, None, None] * np.array([[-1, 0, 0], [1, 0, 0], [0, 0, 0]])


def _raised(model: TsodyksMarkram, u: Array) -> Array:
    return u + model.U * (1 - u)


def chance_of_nothing(model: TsodyksMarkram, gaps: list[float]) -> Array:
    """A spike also releases nothing if U is 0, or if one at the same time has taken the whole resource."""
    chances, all_failed = [], 1.0
    for gap in gaps:
        all_failed = all_failed * model.failure_probability if gap == 0 and model.U == 1 else 1.0
        chances.append(1 - (1 - model.failure_probability) * all_failed if model.U else 1.0)
    return np.array(chances)


def moments(model: TsodyksMarkram, gaps: list[float]) -> tuple[Array, Array]:
    """The mean and variance of each release.

    The number of histories doubles with each spike. But all that follows is a smooth function of u, so the histories
    are merged, by interpolation, onto fixed Chebyshev nodes of u. Each node holds its part of the mean of the outer
    product of (x, y, z).
    """
    points = chebyshev.chebpts2(_NODES)
    to_nodes = np.linalg.inv(chebyshev.chebvander(points, _NODES - 1))

    def merged(u: Array, products: Array) -> Array:
        return np.tensordot(chebyshev.chebvander(2 * u - 1, _NODES - 1) @ to_nodes, products, (0, 0))

    success = 1 - model.failure_probability
    products = merged(np.zeros(1), np.outer(_AT_REST, _AT_REST)[None])
    means, squares = [], []
    for gap in gaps:
        step = _over_interval(model, gap)
        products = step @ products @ step.T
        faded = (points + 1) / 2 * remaining(gap, model.tau_facil)
        u = _raised(model, faded)
        means.append(success * u @ products[:, 0].sum(axis=1))  # x + y + z is 1.
        squares.append(success * u**2 @ products[:, 0, 0])
        release = _at_release(u)
        after_release = release @ products @ release.transpose(0, 2, 1)
        products = success * merged(u, after_release) + (1 - success) * merged(faded, products)
    return np.array(means), np.maximum(np.array(squares) - np.square(means), 0)


def cdf(model: TsodyksMarkram, gaps: list[float], amounts: Array) -> Array:
    """The probability that each spike releases at most each amount, from a list of every history."""
    if len(gaps) > _MOST_SPIKES_LISTED:
        raise UnsupportedError(
            f"with failures, the distribution is known for up to {_MOST_SPIKES_LISTED} spikes; use release_moments"
        )
    failure = model.failure_probability
    chances, u, resource = np.ones(1), np.zeros(1), _AT_REST[None]
    rows = []
    for gap in gaps:
        faded, resource = u * remaining(gap, model.tau_facil), resource @ _over_interval(model, gap).T
        raised = _raised(model, faded)
        released = np.append(np.zeros(len(u)), raised * resource[:, 0])
        chances, u = np.append(failure * chances, (1 - failure) * chances), np.append(faded, raised)
        resource = np.vstack([resource, np.matmul(_at_release(raised), resource[..., None])[..., 0]])
        rows.append(chances @ (released[:, None] <= amounts + 1e-9))
    return np.reshape(rows, (len(gaps), amounts.size))


def draw(model: TsodyksMarkram, gaps: list[float], trials: int, rng: np.random.Generator) -> dict[str, Array]:
    """Releases and states, each trials x spikes."""
    history: dict[str, Array] = {name: np.zeros((trials, len(gaps))) for name in ("released", "u", "x")}
    u, resource = np.zeros(trials), np.tile(_AT_REST, (trials, 1))
    for spike, gap in enumerate(gaps):
        u, resource = u * remaining(gap, model.tau_facil), resource @ _over_interval(model, gap).T
        succeeds = rng.random(trials) >= model.failure_probability
        u = np.where(succeeds, _raised(model, u), u)
        history["released"][:, spike] = succeeds * u * resource[:, 0]
        resource = np.matmul(_at_release(succeeds * u), resource[..., None])[..., 0]
        history["u"][:, spike], history["x"][:, spike] = u, resource[:, 0]
    return history
