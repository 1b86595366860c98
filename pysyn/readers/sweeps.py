"""Voltage-clamp sweeps: a column of times, and a column of current for each sweep."""

import re
from pathlib import Path

import numpy as np

from .acquisition import FORMATS, read_acquisition
from .table import Array, File, Table, given_unit, read_table


def read_sweeps(
    path: File, *, time_unit: str | None = None, unit: str | None = None, channel: int | None = None
) -> tuple[Array, Array]:
    """Times in ms, and currents in pA as sweeps x samples, from a table or an acquisition file.

    `time_unit` and `unit` are for a table whose header names none. `channel` counts from 0, and is for an
    acquisition file with several channels of current.
    """
    for_time, for_current = given_unit(time_unit, "ms"), given_unit(unit, "pA")
    if Path(path).suffix.lower() in FORMATS:
        return read_acquisition(Path(path), channel)
    table = read_table(path)
    if channel is not None:
        table.refuse("a table has no channels to choose from")
    clock, *other_clocks = _time_columns(table)
    for_time = table.agreed(table.unit(clock) or table.title_unit("ms"), for_time)
    if for_time is None or for_time.base != "ms":
        table.refuse(f"{table.name(clock)} names no unit of time; call it t_ms or t_s, or give --time-unit")
    t = np.round(table.converted(clock, for_time), 9)
    for k in other_clocks:
        if not np.allclose(table.converted(k, for_time), t, rtol=0, atol=1e-6, equal_nan=True):
            table.refuse(f"{table.name(clock)} and {table.name(k)} hold different times; sweeps must share theirs")

    others = [k for k in table.columns if k != clock and k not in other_clocks]
    if not others:
        table.refuse("needs a column of current beside the times")
    currents = [k for k in others if (found := table.unit(k)) and found.base == "pA"]
    bare = [k for k in others if table.unit(k) is None]
    fallback = for_current if currents else table.agreed(table.title_unit("pA"), for_current)
    for k in currents:
        table.agreed(table.unit(k), for_current)
    currents = sorted(currents + bare) if fallback else currents
    if not currents:
        advice = "call it i_pA or i_nA, or give --unit" if bare else "the fit needs voltage-clamp currents"
        table.refuse(f"{table.name((bare or others)[0])} names no unit of current; {advice}")
    table.leave_out([k for k in others if k not in currents], "no unit of current, unlike the others")
    sweeps = np.array([table.converted(k, fallback) for k in currents])

    rows = np.flatnonzero(~np.isnan(t) | ~np.isnan(sweeps).all(axis=0))
    if np.isnan(t[rows]).any():
        table.refuse("the time is missing", rows[np.isnan(t[rows])][0])
    if (back := np.diff(t[rows]) <= 0).any():
        table.refuse("the time does not increase; put each sweep in a column of its own", rows[1:][back][0])
    return t[rows], sweeps[:, rows]


def _time_columns(table: Table) -> list[int]:
    timed = [k for k in table.columns if (unit := table.unit(k)) and unit.base == "ms"]
    called = [k for k in table.columns if re.match(r"(?i)(t|time)\b", table.label(k))]
    return timed or called or table.columns[:1]
