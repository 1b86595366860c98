"""Two cells, joined by a junction or a graded synapse."""

import functools
from typing import Any

import numpy as np
from scipy.special import expit

from ..models import Cell, GapJunction, Graded, RectifyingJunction, Synapse
from ..models.junctions import Junction
from .common import Array, integrate, speed


@functools.singledispatch
def _conductance(junction: Junction, across: Any) -> Any:
    raise NotImplementedError


@_conductance.register
def _(junction: GapJunction, across: Any) -> Any:
    return np.full_like(across, junction.g)


@_conductance.register
def _(junction: RectifyingJunction, across: Any) -> Any:
    return junction.g_min + (junction.g_max - junction.g_min) * expit((across - junction.v_half) / junction.slope)


def _passive(cell: Cell, v: float, outward: float) -> float:
    return (cell.i_e - outward - cell.g_leak * (v - cell.e_leak)) / cell.c_m


def coupled(junction: Junction, cells: tuple[Cell, Cell], t: Array) -> dict[str, Any]:
    def slope(_: float, v: Array) -> list[float]:
        current = _conductance(junction, v[0] - v[1]) * (v[0] - v[1])
        return [_passive(cells[0], v[0], current), _passive(cells[1], v[1], -current)]

    v = integrate(slope, [cell.e_leak for cell in cells], t).T
    g = _conductance(junction, v[0] - v[1])
    return {"v": v, "g": g, "i": g * (v[0] - v[1])}


def graded(synapse: Synapse, cells: tuple[Cell, Cell], t: Array) -> dict[str, Any]:
    model = synapse.receptor
    assert isinstance(model, Graded)

    def opening(v_pre: float) -> float:
        return float(model.alpha * model.t_max * expit((v_pre - model.v_half) / model.slope))

    def slope(_: float, y: Array) -> list[float]:
        v_pre, v_post, share = y
        return [
            _passive(cells[0], v_pre, 0),
            _passive(cells[1], v_post, synapse.weight * share * (v_post - model.e_rev)),
            speed(model.temperature) * (opening(v_pre) * (1 - share) - model.beta * share),
        ]

    at_rest = opening(cells[0].e_leak) / (opening(cells[0].e_leak) + model.beta)
    y = integrate(slope, [cells[0].e_leak, cells[1].e_leak, at_rest], t).T
    g = synapse.weight * y[2]
    return {"v": y[:2], "g": g, "i": g * (y[1] - model.e_rev), "states": {"O": y[2]}}
