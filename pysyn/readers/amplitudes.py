"""Tables of response amplitudes: trains under their stimulus times, and single responses or their histogram."""

import re
import warnings

import numpy as np

from ..models.errors import PysynWarning
from .table import Array, File, Table, given_unit, read_table

_SIZES = ("pA", "mV", "nS")
_COUNTS = re.compile(r"(?i)(?<![a-z])(counts?|freq\w*|number of|observations|occurrences)(?![a-z])|^n$")


def read_train(path: File, *, time_unit: str | None = None, unit: str | None = None) -> tuple[Array, Array, str]:
    """Stimulus times in ms, amplitudes as sweeps x stimuli, and the amplitudes' unit ("" if none is named).

    The first row of numbers holds the stimulus times, in ms unless the file or `time_unit` says otherwise.
    """
    table = read_table(path, numeric_header=True)
    columns = [k for k in table.columns if not np.isnan(table.values[0, k])]
    if {"ms", "pA"} <= {found.base for k in columns if (found := table.label_unit(k))}:
        table.refuse("holds sweeps, not amplitudes; give the stimulus times with --stimuli")
    for k in set(table.columns) - set(columns):
        # Only a first column may lack a time, and only if it numbers the sweeps.
        numbers = table.values[1:, k]
        if k > columns[0] or (numbers % 1 != 0).any() or (np.diff(numbers) <= 0).any():
            table.refuse(f"{table.name(k)} has amplitudes but no stimulus time", 0)
    if len(table.values) < 2 or len(columns) < 2:
        table.refuse("needs a row of two or more stimulus times, then a row of amplitudes for each sweep")

    times = _stimulus_times(table, columns, time_unit)
    typed = [found for k in columns for row, found in table.suffixes.get(k, {}).items() if row]
    labelled = {found for k in columns if (found := table.label_unit(k)) and found.base in _SIZES}
    if len(labelled) > 1 or len({found.base for found in typed}) > 1:
        table.refuse("the amplitudes are in several units; use one throughout")
    size = table.agreed(next(iter(labelled), None) or table.title_unit(*_SIZES), given_unit(unit, *_SIZES))
    amplitudes = np.transpose([table.converted(k, size, first_row=1) for k in columns])
    return times, amplitudes, size.base if size else typed[0].base if typed else ""


def _stimulus_times(table: Table, columns: list[int], time_unit: str | None) -> Array:
    stated = [table.suffixes.get(k, {}).get(0) or table.label_unit(k) for k in columns]
    units = [found if found and found.base == "ms" else None for found in stated]
    common = table.agreed(next(filter(None, units), None) or table.title_unit("ms"), given_unit(time_unit, "ms"))
    factors = [known.factor if (known := found or common) else 1.0 for found in units]
    times = np.round(table.values[0, columns] * factors, 9)
    if (np.diff(times) <= 0).any():
        table.refuse("the first row must hold the stimulus times in increasing order", 0)
    if common is None and np.diff(times).min() < 1:
        table.refuse("stimuli under 1 ms apart: is this row not the times, or in seconds? Give --time-unit", 0)
    if common is None and all(table.labels[k] for k in columns):
        message = f"{table.path}, line {table.lines[0]}: taken as the stimulus times in ms, though it is below a header"
        warnings.warn(message, PysynWarning, stacklevel=3)
    return times


def read_amplitudes(path: File, *, unit: str | None = None, histogram: bool = False) -> tuple[Array, Array | None, str]:
    """Amplitudes, their counts if the file is a histogram (else None), and their unit ("" if none is named).

    A histogram has a column of bin centres and one of counts. `histogram` is for one whose header does not say so.
    """
    table = read_table(path)
    columns = table.columns
    counted = [k for k in columns if _COUNTS.search(table.label(k))]
    if not counted and not histogram:
        header = " ".join(cell for label in table.labels for cell in label)
        if _COUNTS.search(header) or (len(columns) == 1 and re.search(r"(?i)\bbins?(\b|_)", header)):
            table.refuse("looks like a histogram, but has no column of counts")
    if histogram and not counted:
        if len(columns) != 2:
            table.refuse(f"a histogram has two columns, bin centres and counts, not {len(columns)}")
        counted = columns[1:]
    columns = [k for k in columns if k not in counted]
    sized = [k for k in columns if (found := table.unit(k)) and found.base in _SIZES]
    one_row = len(table.values) == 1 and not any(table.labels) and not counted
    if len(sized) == 1 and not one_row:
        table.leave_out([k for k in columns if k not in sized], "no unit of amplitude, unlike the other")
        columns = sized
    if not columns or (len(columns) > 1 and not one_row) or len(counted) > 1:
        table.refuse(
            "needs one column of amplitudes, or bin centres and a column called 'count' (or give --histogram); "
            f"it has {', '.join(map(table.name, table.columns[:4]))}"
        )
    size = table.agreed(table.unit(columns[0]) or table.title_unit(*_SIZES), given_unit(unit, *_SIZES))
    if size and size.base not in _SIZES:
        table.refuse(f"{table.name(columns[0])} is in {size.base}, which is not an amplitude")
    amplitudes = np.concatenate([table.converted(k, size) for k in columns])
    base = size.base if size else ""
    if not counted:
        return amplitudes, None, base
    counts = table.values[:, counted[0]]
    used = ~(np.isnan(amplitudes) & np.isnan(counts))
    if (bad := used & (np.isnan(amplitudes) | ~(counts >= 0) | (counts % 1 != 0))).any():
        table.refuse("each bin needs a centre, and a count that is a whole number of 0 or more", np.argmax(bad))
    return amplitudes[used], counts[used], base
