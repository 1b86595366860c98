"""Tells apart the ways in which events of two components, such as AMPA and NMDA, can differ."""

from typing import NamedTuple

import numpy as np

from ..running.result import Array

_FAINT = 1e-3
"""A component that is this much weaker than the strongest does not count."""


class Mixture(NamedTuple):
    """Both sides are made of the same two time courses."""

    differs_in_voltage: bool
    """Whether a component depends on the voltage in another way. If not, only the sizes of the components differ."""
    slow_factor: float
    """The second side's tail over the first's."""


def mixture(first: Array, second: Array) -> Mixture | None:
    """From each side's event, as voltages x samples. None unless they have two time courses in common."""
    if len(first) < 3:
        return None
    scale = np.sum(first * second) / np.sum(first * first)
    difference = np.abs(second - scale * first).max()
    ranks = [_rank(side) for side in (first, second)]
    if max(ranks) != 2:
        return None
    richer, other = (scale * first, second) if ranks[0] == 2 else (second, scale * first)
    by_voltage, _, by_time = np.linalg.svd(richer, full_matrices=False)
    by_voltage, by_time = by_voltage[:, :2], by_time[:2]
    if np.abs(other - other @ by_time.T @ by_time).max() > 0.03 * difference:
        return None

    envelope = np.abs(first).max(axis=0)
    end = np.flatnonzero(envelope > _FAINT * envelope.max())[-1]
    strongest = np.abs(first[:, end]).argmax()
    slow_factor = float(second[strongest, end] / first[strongest, end])
    if min(ranks) == 1:  # It either lacks a component, or has both with one dependence on the voltage.
        has_slow = np.abs(other[:, end]).max() > _FAINT / 10 * np.abs(other).max()
        is_like_slow = _are_parallel(other[:, envelope.argmax()], richer[:, end])
        return Mixture(bool(has_slow and not is_like_slow), slow_factor)
    outside = np.abs(other - by_voltage @ by_voltage.T @ other).max()
    tails_match = _are_parallel(first[:, end], second[:, end])
    return Mixture(bool(outside > 0.03 * difference or not tails_match), slow_factor)


def _are_parallel(one: Array, other: Array) -> bool:
    return _rank(np.array([vector / (np.abs(vector).max() or 1) for vector in (one, other)])) < 2


def _rank(rows: Array) -> int:
    strengths = np.linalg.svd(rows, compute_uv=False)
    return int((strengths > _FAINT * strengths[0]).sum())
