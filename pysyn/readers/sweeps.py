"""Voltage-clamp sweeps: a column of times, and a column of current for each sweep."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..models.errors import InputError
from . import roles
from .acquisition import FORMATS, Channel, chosen_channel, read_acquisition
from .layout import read_table
from .table import Array, Columns, File, Table, chosen_sweeps, decisions, given_unit
from .units import Unit

_OUTPUT = re.compile(r"\b(i?cmd|i?command|i?stim|stimulus|ttl|trigger|monitor|fit|fitted|residual)\b")
_COUNTING = re.compile(r"\b(\d+|[a-z]|first|second|third)\b")
_CHANNEL = re.compile(r"\b(in|ch|chan|channel|adc?|ai|cell|signal|headstage|hs|electrode) (no )?(\d+|[a-z])\b")


def read_sweeps(
    path: File,
    *,
    time_unit: str | None = None,
    unit: str | None = None,
    channel: int | str | None = None,
    column: Columns = None,
    sweeps: Iterable[int] | None = None,
    sheet: str | None = None,
) -> tuple[Array, Array]:
    """Read voltage-clamp sweeps from a table or an acquisition file.

    Args:
        path: The file.
        time_unit: The unit of the times, such as "ms" or "s", for a table that names none.
        unit: The unit of the currents, such as "pA" or "nA", for a table that names none.
        channel: The channel to read, by its name or counted from 0, if the file has several.
        column: The columns to read, each by its name or its position counted from 1.
        sweeps: The numbers of the sweeps to keep, counted from 1. By default all are kept.
        sheet: The name of the sheet, if several in a workbook hold numbers.

    Returns:
        The times in ms, and the currents in pA with a row for each sweep.
    """
    for_time, for_current = given_unit(time_unit, "ms"), given_unit(unit, "pA")
    if Path(path).suffix.lower() in FORMATS:
        if column is not None or sheet is not None:
            raise InputError(f"{path}: has no columns or sheets; choose with --channel and --sweeps")
        return read_acquisition(Path(path), channel, sweeps)
    table = read_table(path, sheet=sheet).upright()
    chosen = table.chosen(column)
    time_columns = [k for k in chosen if roles.is_time(table, k)] or _time_columns(table)
    chosen = [k for k in chosen if k not in time_columns]
    t = _times(table, time_columns, for_time)
    if chosen:
        currents, fallback = _chosen_currents(table, chosen, for_current)
    else:
        currents, fallback = _recorded_currents(table, time_columns, for_current)
    if not chosen or channel is not None:
        currents = _one_channel(table, currents, channel)
    currents = [currents[k] for k in chosen_sweeps(table.path, len(currents), sweeps)]
    samples = np.array([table.converted(k, fallback) for k in currents])

    rows = np.flatnonzero(~np.isnan(t) | ~np.isnan(samples).all(axis=0))
    if np.isnan(t[rows]).any():
        table.refuse("the time is missing", rows[np.isnan(t[rows])][0])
    if (back := np.diff(t[rows]) <= 0).any():
        table.refuse("the time does not increase; put each sweep in a column of its own", rows[1:][back][0])
    decisions.info(
        f"{path}: times from {table.name(time_columns[0])}; {len(currents)} sweeps from {table.names(currents, 3)}."
    )
    return t[rows], samples[:, rows]


def holds_sweeps(path: File, *, time_unit: str | None = None, sheet: str | None = None, slowest: float = 1.0) -> bool:
    """Whether a file has samples at most `slowest` ms apart, and so is not a table of amplitudes."""
    if Path(path).suffix.lower() in FORMATS:
        return True
    if not Path(path).is_file():  # A pipe can be read only once.
        return slowest == np.inf
    try:
        with warnings.catch_warnings(action="ignore"):
            table = read_table(path, sheet=sheet).upright()
        time_column = _time_columns(table)[0]
    except InputError:  # The reader of amplitudes allows more in a header, and otherwise reports the same fault.
        return False
    t, unit = table.present(time_column), table.unit(time_column) or given_unit(time_unit, "ms")
    if len(t) < 20 or not (roles.is_time(table, time_column) or (roles.rises(t) and (unit or not roles.counts_up(t)))):
        return False
    return bool(np.median(np.diff(t)) * (unit.factor if unit else 1) <= slowest * 1.001)


def _time_columns(table: Table) -> list[int]:
    called = [k for k in table.columns if roles.is_time(table, k)]
    if called:
        return [k for k in called if table.unit(k)] or called
    numbers = roles.numbering(table)
    first, *rest = [k for k in table.columns if k not in numbers] or table.columns
    if len(rest) > max(len(table.values), 10) and roles.rises(table.values[0, rest]):
        table.refuse("the times run along the first row; put them in a column, and each sweep in another", 0)
    follows_row_numbers = len(rest) > 1 and roles.counts_up(table.present(first)) and len(table.values) > 10
    return rest[:1] if follows_row_numbers and roles.rises(table.present(rest[0])) else [first]


def _times(table: Table, time_columns: list[int], given: Unit | None) -> Array:
    time_column = time_columns[0]
    unit = table.agreed(table.unit(time_column) or table.title_unit("ms"), given)
    if unit is None or unit.base != "ms":
        table.refuse(f"{table.name(time_column)} names no unit of time; call it t_ms or t_s, or give --time-unit")
    t = np.round(table.converted(time_column, unit), 9)
    for k in time_columns[1:]:
        if not np.allclose(table.converted(k, unit), t, rtol=0, atol=1e-6, equal_nan=True):
            table.refuse(f"{table.names([time_column, k])} hold different times; choose time and sweeps with --column")
    return t


def _chosen_currents(table: Table, chosen: list[int], given: Unit | None) -> tuple[list[int], Unit | None]:
    currents, fallback = _currents(table, chosen, given)
    if currents != sorted(chosen):
        table.refuse(f"{table.names(k for k in chosen if k not in currents)} names no unit of current")
    return currents, fallback


def _recorded_currents(table: Table, time_columns: list[int], given: Unit | None) -> tuple[list[int], Unit | None]:
    """The columns that are sweeps when the user chooses none, and the unit of any that names none."""
    recorded = _recorded(table, [k for k in table.columns if k not in time_columns])
    currents, fallback = _currents(table, recorded, given)
    table.leave_out([k for k in recorded if k not in currents], "no unit of current, unlike the others")
    currents = roles.without_summaries(table, currents)
    count = roles.count_before_summaries(table.values[:, currents].T)
    table.leave_out(currents[count:], "a summary of the other sweeps")
    return currents[:count], fallback


def _recorded(table: Table, columns: list[int]) -> list[int]:
    """Without the columns that number the samples, or hold what was sent to the cell."""
    table.leave_out_text()
    numbers = roles.numbering(table)
    numbers += [
        k for k in columns if not table.unit(k) and len(table.values) > 10 and roles.counts_up(table.present(k))
    ]
    table.leave_out([k for k in columns if k in numbers], "numbering, not a current")
    columns = [k for k in columns if k not in numbers]
    outputs = [k for k in columns if _OUTPUT.search(roles.bare_name(table.label(k)))]
    if not any((unit := table.unit(k)) is None or unit.base == "pA" for k in columns if k not in outputs):
        return columns
    table.leave_out(outputs, "not a recorded current")
    return [k for k in columns if k not in outputs]


def _currents(table: Table, columns: list[int], given: Unit | None) -> tuple[list[int], Unit | None]:
    """Those of the columns that hold a current, and the unit of any that names none."""
    if not columns:
        table.refuse("needs a column of current beside the times")
    currents = [k for k in columns if (unit := table.unit(k)) and unit.base == "pA"]
    bare = [k for k in columns if table.unit(k) is None]
    fallback = given if currents else table.agreed(table.title_unit("pA"), given)
    for k in currents:
        table.agreed(table.unit(k), given)
    if not currents and not (fallback and bare):
        advice = "call it i_pA or i_nA, or give --unit" if bare else "the fit needs voltage-clamp currents"
        table.refuse(f"{table.name((bare or columns)[0])} names no unit of current; {advice}")
    return sorted(currents + bare if fallback else currents), fallback


def _one_channel(table: Table, currents: list[int], wanted: int | str | None) -> list[int]:
    names = _channel_names(table, currents)
    if len(set(names.values())) == 1 and not table.signals:
        if wanted is not None:
            table.refuse("the table has no channels to choose from; use --column")
        return currents
    units = {name: unit.base if (unit := table.unit(k)) else "no unit" for k, name in names.items()}
    channels = [Channel(name, "pA" if name in map(names.get, currents) else unit) for name, unit in units.items()]
    try:
        name = channels[chosen_channel(table.path, channels, wanted)].name
    except InputError as error:
        raise InputError(f"{error}, or name the sweeps with --column") from None
    decisions.info(f"{table.path}: channel {name!r}.")
    return [k for k in currents if names.get(k) == name]


def _channel_names(table: Table, currents: list[int]) -> dict[int, str]:
    """Sweeps of one channel have one name and differ in number; anything more is a sign of several channels."""
    if len(table.signals) > max(currents):
        return {k: name for k, name in enumerate(table.signals) if k and name}
    labels = {k: roles.bare_name(table.label(k)) for k in currents}
    marked = {k: match[0] if (match := _CHANNEL.search(label)) else "other" for k, label in labels.items()}
    if len(set(marked.values())) > 1:
        return marked
    stems = {k: " ".join(_COUNTING.sub("", label).split()) or "unnamed" for k, label in labels.items()}
    if 1 < len(set(stems.values())) < max(len(currents), 4):
        return stems
    if 1 < len(set(labels.values())) <= len(currents) / 2:  # Trace 1, Trace 1, Trace 2, Trace 2
        seen: Counter[str] = Counter()
        for k, label in labels.items():
            marked[k] = f"signal {seen[label]}"
            seen[label] += 1
    return marked
