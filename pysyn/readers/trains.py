"""Tables of the responses to trains: a row of stimulus times, and a row of amplitudes for each sweep."""

import re
import warnings
from collections.abc import Iterable, Sequence

import numpy as np

from ..models.errors import PysynWarning
from ..models.quantities import AMPLITUDE_UNITS, in_unit
from . import roles
from .layout import read_table
from .table import Array, Columns, File, Table, chosen_sweeps, decisions, given_unit, warn_left_out
from .units import Unit, unit_in_label

_NO_TIMES = "put the stimulus times in the first row, or give them with --stimuli"


def read_train(
    path: File,
    *,
    time_unit: str | None = None,
    unit: str | None = None,
    stimuli: Sequence[float] | None = None,
    column: Columns = None,
    sweeps: Iterable[int] | None = None,
    sheet: str | None = None,
) -> tuple[Array, Array, str]:
    """Read a table that has the stimulus times in its first row, and the amplitudes of one sweep in each other row.

    Args:
        path: The file.
        time_unit: The unit of the stimulus times, for a table that names none. The default is ms.
        unit: The unit of the amplitudes, such as "pA" or "mV", for a table that names none.
        stimuli: The stimulus times in ms, for a table whose header only names or numbers the pulses.
        column: The columns to read, each by its name or its position counted from 1.
        sweeps: The numbers of the sweeps to keep, counted from 1. By default all are kept.
        sheet: The name of the sheet, if several in a workbook hold numbers.

    Returns:
        The stimulus times in ms, the amplitudes with a row for each sweep, and their unit ("" if none is named).
    """
    table = read_table(path, sheet=sheet, numeric_header=True)
    columns = sorted(table.chosen(column)) or _responses(table)
    table.require_readable(columns)
    _require_upright(table, columns)
    if stimuli is None:
        if len(table.values) < 2 or len(columns) < 2:
            table.refuse("needs a row of two or more stimulus times, then a row of amplitudes for each sweep")
        times, first = _stimulus_times(table, columns, time_unit), 1
    else:
        times = np.array(in_unit("read_train", "stimuli", stimuli, "ms"), dtype=float, ndmin=1)
        first = _rows_of_header(table, columns, times)
    rows = np.arange(first, len(table.values))
    if any(roles.TIME.match(roles.bare_name(name)) for name in table.texts.get(0, [])[1:]):
        table.refuse("the row of stimulus times must be the first")

    size, base = _amplitude_unit(table, columns, first, unit)
    amplitudes = np.transpose([table.converted(k, size, first_row=first) for k in columns])
    count = roles.count_before_summaries(amplitudes)
    warn_left_out(table.path, [f"line {table.lines[row]}" for row in rows[count:]], "a summary of the other sweeps")
    amplitudes = amplitudes[chosen_sweeps(table.path, count, sweeps)]
    origin = "as given" if stimuli is not None else f"from line {table.lines[0]}"
    decisions.info(f"{path}: stimulus times {origin}; {len(amplitudes)} sweeps, one in each row.")
    return times, amplitudes, base


def _amplitude_unit(table: Table, columns: list[int], first_row: int, given: str | None) -> tuple[Unit | None, str]:
    """The unit of the amplitudes that have none typed beside them, and the one that all are converted to."""
    typed = [unit for k in columns for row, unit in table.suffixes.get(k, {}).items() if row >= first_row]
    labelled = {label for k in columns if (label := table.label_unit(k)) and label.base != "ms"}
    bases = {unit.base for unit in (*typed, *labelled)}
    if len(labelled) > 1 or len(bases) > 1 or bases - {*AMPLITUDE_UNITS}:
        table.refuse("the amplitudes are in several units, or in none of current, voltage or conductance")
    stated = next(iter(labelled), None) or _unit_beside(table, first_row) or table.title_unit(*AMPLITUDE_UNITS)
    size = table.agreed(stated, given_unit(given, *AMPLITUDE_UNITS))
    return size, size.base if size else next(iter(bases), "")


def _responses(table: Table) -> list[int]:
    table.leave_out_text(used=[0])
    numbers = roles.numbering(table)
    untimed = [k for k in table.columns if np.isnan(table.values[0, k])]
    if untimed[:1] == table.columns[:1] and roles.is_whole(first := table.present(untimed[0])) and roles.rises(first):
        numbers.append(untimed[0])
    # A first column of sweep numbers is the usual layout, and needs no remark.
    table.leave_out([k for k in table.columns[1:] if k in numbers], "numbering, not amplitudes")
    return roles.without_summaries(table, [k for k in table.columns if k not in numbers])


def _require_upright(table: Table, columns: list[int]) -> None:
    if not columns:
        table.refuse("has no column of amplitudes")
    down, along = table.values[:, columns[0]], np.diff(table.values[0, columns]).round(6)
    gaps = np.diff(down).round(6)
    is_train = roles.rises(down) and len(gaps) > 1 and (gaps[0] == gaps[1] or len(gaps) > 6)
    is_called_time = roles.is_time(table, columns[0]) and table.labels[columns[0]]
    if (is_called_time and not all(roles.is_time(table, k) for k in columns) and table.label(columns[-1])) or (
        is_train and not table.has_header and len(set(along)) == len(along) and down[:2].tolist() != [0, 1]
    ):
        table.refuse(
            f"the times run down {table.name(columns[0])}. Amplitudes need the stimulus times in the first row and "
            "a row for each sweep; raw sweeps that are sampled more slowly than 1 kHz need --stimuli"
        )


def _unit_beside(table: Table, first: int) -> Unit | None:
    """The unit in the names of the rows, as in `sweep 1 (nA)`."""
    stated = map(unit_in_label, table.texts.get(0, [])[first:])
    units = {unit for unit in stated if unit and unit.base in AMPLITUDE_UNITS}
    if len(units) > 1:
        table.refuse("the amplitudes are in several units; use one throughout")
    return next(iter(units), None)


def _rows_of_header(table: Table, columns: list[int], times: Array) -> int:
    """Whether the first row of numbers is a header, when the user gives the times."""
    if len(times) != len(columns):
        table.refuse(f"{len(times)} stimuli are given for the amplitudes in {table.names(columns)}")
    top = table.values[0, columns]
    if len(table.values) > 1 and (roles.counts_up(top) or np.allclose(top, times)):
        return 1
    if roles.rises(top) and (top[0] == 0 or not all(table.labels[k] for k in columns)):
        table.refuse("this row could be times or amplitudes; leave out --stimuli, or name the columns", 0)
    return 0


def _stimulus_times(table: Table, columns: list[int], time_unit: str | None) -> Array:
    for k in columns:
        if np.isnan(table.values[0, k]):
            table.refuse(f"{table.name(k)} has amplitudes but no stimulus time; choose with --column", 0)
    stated = [table.suffixes.get(k, {}).get(0) or table.label_unit(k) for k in columns]
    units = [unit if unit and unit.base == "ms" else None for unit in stated]
    common = table.agreed(next(filter(None, units), None) or table.title_unit("ms"), given_unit(time_unit, "ms"))
    factors = [(unit or common or Unit("ms", 1.0)).factor for unit in units]
    times = np.round(table.values[0, columns] * factors, 9)
    if not roles.rises(times):
        table.refuse(f"these are not times in increasing order; {_NO_TIMES}", 0)
    if not time_unit and not any(units) and _counts_pulses(table, columns, has_time_unit=common is not None):
        table.refuse(f"this row counts the pulses; {_NO_TIMES} (if they are 1 ms apart, give --time-unit ms)", 0)
    if common is None:
        _check_times_without_unit(table, columns, times)
    return times


def _counts_pulses(table: Table, columns: list[int], has_time_unit: bool) -> bool:
    called_pulses = re.match(r"pulse|stim\w* (no|num)", roles.bare_name(table.label(0)))
    return roles.counts_up(table.values[0, columns]) and (bool(called_pulses) or not has_time_unit)


def _check_times_without_unit(table: Table, columns: list[int], times: Array) -> None:
    """They could be in seconds, or be the first row of amplitudes."""
    if np.diff(times).min() < 1:
        table.refuse("stimuli under 1 ms apart: is this row not the times, or in seconds? Give --time-unit", 0)
    if all(table.labels[k] for k in columns):
        is_regular = len(times) > 2 and np.isclose(times[1] - times[0], times[2] - times[1])
        if times[0] and not is_regular and all(re.search(r"\d", table.label(k)) for k in columns):
            table.refuse(f"the header numbers the pulses; {_NO_TIMES} (if this row is times, give --time-unit)", 0)
        message = f"{table.path}, line {table.lines[0]}: taken as the stimulus times in ms, though it is below a header"
        warnings.warn(message, PysynWarning, stacklevel=4)
