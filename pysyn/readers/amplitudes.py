"""Tables of single responses, or of their histogram."""

import re
from collections.abc import Iterable

import numpy as np

from ..models.quantities import AMPLITUDE_UNITS
from . import roles
from .layout import read_table
from .summary_rows import count_before_totals
from .table import Array, Columns, File, Table, chosen_sweeps, decisions, given_unit, warn_left_out

_COUNTS = re.compile(r"(?i)(?<![a-z])(counts?|freq\w*|number of|observations|occurrences)(?![a-z])|^n$")
_AMPLITUDE = re.compile(r"\b(amp\w*|peak|size|response|[mes]?[ei]p[sp][cp]?)s?\b")


def read_amplitudes(
    path: File,
    *,
    unit: str | None = None,
    histogram: bool = False,
    column: Columns = None,
    sweeps: Iterable[int] | None = None,
    sheet: str | None = None,
) -> tuple[Array, Array | None, str]:
    """Read the amplitudes of single responses, or a histogram of them with a column of bin centres and one of counts.

    Args:
        path: The file.
        unit: The unit of the amplitudes, such as "pA" or "mV", for a table that names none.
        histogram: Pass True for a histogram whose header does not say that it is one.
        column: The column of amplitudes, by its name or its position counted from 1.
        sweeps: The rows of data to keep, counted from 1. By default all are kept.
        sheet: The name of the sheet, if several in a workbook hold numbers.

    Returns:
        The amplitudes, their counts (None unless the file is a histogram), and their unit ("" if none is named).
    """
    table = read_table(path, sheet=sheet).upright()
    if len(table.values) == 1 and not any(table.labels) and not histogram:
        table = table.transposed()
    chosen = table.chosen(column)
    if len(chosen) > 1:
        table.refuse("choose one column of amplitudes")
    count_column = _counts_column(table, chosen, histogram)
    size_column = chosen[0] if chosen else _amplitude_column(table, count_column)
    size = table.agreed(
        table.unit(size_column) or table.title_unit(*AMPLITUDE_UNITS), given_unit(unit, *AMPLITUDE_UNITS)
    )
    if size and size.base not in AMPLITUDE_UNITS:
        table.refuse(f"{table.name(size_column)} is in {size.base}, which is not an amplitude")
    amplitudes, base = table.converted(size_column, size), size.base if size else ""
    if count_column is None:
        count = count_before_totals(amplitudes)
        warn_left_out(table.path, [f"line {number}" for number in table.lines[count:]], "a summary of the other values")
        amplitudes = amplitudes[chosen_sweeps(table.path, count, sweeps)]
        decisions.info(f"{path}: {len(amplitudes)} amplitudes from {table.name(size_column)}.")
        return amplitudes, None, base
    if sweeps is not None:
        table.refuse("a histogram has no sweeps to choose from")
    table.require_readable([count_column])
    counts = table.values[:, count_column]
    used = ~(np.isnan(amplitudes) & np.isnan(counts))
    if (bad := used & (np.isnan(amplitudes) | ~(counts >= 0) | (counts % 1 != 0))).any():
        table.refuse("each bin needs a centre, and a count that is a whole number of 0 or more", np.argmax(bad))
    decisions.info(
        f"{path}: a histogram, with bin centres in {table.name(size_column)} and counts in {table.name(count_column)}."
    )
    return amplitudes[used], counts[used], base


def _could_be_amplitudes(table: Table, column: int) -> bool:
    unit = table.unit(column)
    return unit.base in AMPLITUDE_UNITS if unit else not roles.is_time(table, column)


def _could_number_rows(values: Array) -> bool:
    return roles.counts_up(values) or (len(values) > 2 and roles.is_whole(values) and roles.rises(values))


def _counts_column(table: Table, chosen: list[int], histogram: bool) -> int | None:
    """The column of a histogram's counts; None for a table of single responses."""
    counts = [k for k in table.columns if _COUNTS.search(table.label(k)) and not table.unit(k) and k not in chosen]
    excluded = {*counts, *roles.numbering(table)}
    sizes = [k for k in table.columns if k not in excluded and _could_be_amplitudes(table, k)]
    if histogram and not counts:
        if len(sizes) != 2:
            table.refuse(f"a histogram has two columns, bin centres and counts, not {len(sizes)}")
        counts = [k for k in sizes if k not in (chosen or sizes[:1])]
    elif counts and not histogram:
        counts = _counts_beside_bins(table, counts, sizes, chosen)
    elif not counts and not chosen:
        _refuse_histogram_without_counts(table, sizes)
    if len(counts) > 1:
        table.refuse(f"has several columns of counts: {table.names(counts)}")
    return counts[0] if counts else None


def _counts_beside_bins(table: Table, called_counts: list[int], sizes: list[int], chosen: list[int]) -> list[int]:
    """A column that is called `n` or `count` holds counts only if another column holds bins."""
    steps = [np.diff(table.present(k)) for k in chosen or sizes]
    are_bins = any(((gaps > 0).all() or (gaps < 0).all()) for gaps in steps)
    are_even = any(gaps.size > 1 and np.allclose(gaps, gaps[0], rtol=0.05) for gaps in steps)
    # Row numbers rise, and so do sorted amplitudes, but only the centres of bins rise evenly.
    counts = [k for k in called_counts if are_even or not _could_number_rows(table.present(k))]
    if counts and not are_bins and not chosen:
        table.refuse(
            f"{table.name(counts[0])} could be counts, but no column holds bins in order; give --histogram, "
            f"or choose the amplitudes with --column from {table.names(sizes)}"
        )
    return counts if are_bins else []


def _refuse_histogram_without_counts(table: Table, sizes: list[int]) -> None:
    unfilled = " ".join(table.label(k) for k in range(len(table.labels)) if k not in table.columns)
    if _COUNTS.search(unfilled) or (len(sizes) == 1 and re.search(r"(?i)\bbins?(\b|_)", table.label(sizes[0]))):
        table.refuse("looks like a histogram, but has no column of counts")


def _amplitude_column(table: Table, count_column: int | None) -> int:
    table.leave_out_text()
    columns = [k for k in table.columns if k != count_column]
    numbering = roles.numbering(table)
    if count_column is None and (table.has_header or not roles.is_whole(table.present(columns[-1]))):
        numbering += [k for k in columns[:-1] if not table.unit(k) and roles.counts_up(table.present(k))]
    candidates = [k for k in columns if k not in numbering and _could_be_amplitudes(table, k)] or columns
    candidates = _narrowed_by_unit(table, candidates)
    if len(candidates) != 1:
        table.refuse(
            "needs one column of amplitudes (for bin centres and counts, give --histogram); "
            f"choose with --column from {table.names(candidates or table.columns)}"
        )
    if candidates[0] in numbering:
        table.refuse(f"{table.name(candidates[0])} is numbering, and no other column holds amplitudes")
    table.leave_out([k for k in columns if k not in candidates], "not amplitudes")
    return candidates[0]


def _narrowed_by_unit(table: Table, candidates: list[int]) -> list[int]:
    """The only column with a unit, if there is one such. A holding potential in mV must not win that way, though."""
    with_unit = [k for k in candidates if table.unit(k)]
    called_amplitude = [k for k in candidates if _AMPLITUDE.search(roles.bare_name(table.label(k)))]
    if len(with_unit) == 1 and (not called_amplitude or with_unit[0] in called_amplitude):
        return with_unit
    return candidates
