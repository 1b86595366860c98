"""Files of spike times: tables of trains, and the rasters that simulators write."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..models.errors import InputError, PysynWarning
from . import roles
from .layout import read_table
from .rasters import by_cell, from_nwb, from_sonata, is_hdf5
from .table import Array, Columns, File, Table, decisions

_NAME_THEM = "add a header such as `cell,t_ms`, or choose the times with --column"
_INTERVALS = re.compile(r"(isi|iei|(inter ?)?((spike|event) )?interval)s?")
_DURATIONS = re.compile(rf"{_INTERVALS.pattern}|(spike |half ?)?(latency|duration|width|rise|decay)( time)?")
_TICKS = re.compile(r"((spike|times?|t) )*(sample|step|timestep|tick|frame)s?( (index|idx|number|no))?")


class _Raster(NamedTuple):
    """One way to read two columns as a line for each spike."""

    time_column: int
    id_column: int


def read_spike_trains(path: File, *, column: Columns = None, sheet: str | None = None) -> list[Array]:
    """Read spike times from a table, or from a file that a simulator wrote.

    A table has a train in each column, or a row for each spike with its cell and its time. In the second case the
    trains come in the order of the cells' ids. Times without a unit are taken to be in ms.

    Args:
        path: The file.
        column: The columns of times, each by its name or its position counted from 1.
        sheet: The name of the sheet, if several in a workbook hold numbers.

    Returns:
        An array of times in ms for each cell that fires.
    """
    file = Path(path)
    if is_hdf5(file):
        if column is not None or sheet is not None:
            raise InputError(f"{path}: has no columns or sheets to choose from")
        trains = from_nwb(file) if file.suffix.lower() == ".nwb" else from_sonata(file)
    else:
        trains = _from_table(read_table(path, sheet=sheet), column)
    if not trains:
        raise InputError(f"{path}: holds no spikes")
    # Rounding undoes the last-digit error of a conversion from seconds.
    return [np.round(train[~np.isnan(train)], 9) for train in trains]


def _from_table(table: Table, column: Columns) -> list[Array]:
    if any("RecordingBackendASCII" in title for title in table.titles) and len(table.columns) > 2:
        table.refuse("not from a NEST spike_recorder with times in ms: it has " + table.names(table.columns))
    chosen = table.chosen(column)
    if not table.has_header and not chosen:
        table.require_readable(table.columns)
    if table.has_header:
        times, id_columns = _named_roles(table, chosen)
    elif raster := _unnamed_raster(table, chosen):
        times, id_columns = raster
    else:
        table = table if chosen else _trains_in_columns(table)
        times, id_columns = chosen or table.columns, []
    if not chosen:
        table.leave_out_text(used=id_columns)
        table.leave_out([k for k in table.columns if k not in times and k not in id_columns], "not spike times")
    trains = [_milliseconds(table, k) for k in times]
    if not id_columns:
        origin = f"one train in {table.name(times[0])}" if len(times) == 1 else f"trains in {table.names(times, 3)}"
        decisions.info(f"{table.path}: {origin}; {_extent(np.concatenate(trains))}.")
        return trains
    return _split_by_cell(table, trains[0], times[0], id_columns)


def _split_by_cell(table: Table, times: Array, time_column: int, id_columns: list[int]) -> list[Array]:
    table.require_readable(id_columns)
    spiked = ~np.isnan(times)
    ids = [np.array(table.texts[k])[spiked] if k in table.texts else table.values[spiked, k] for k in id_columns]
    if any(column_of_ids.dtype.kind == "f" and np.isnan(column_of_ids).any() for column_of_ids in ids):
        table.refuse(f"a spike has no entry in {table.names(id_columns)}")
    trains = by_cell(times[spiked], ids)
    origin = f"times from {table.name(time_column)}; {len(trains)} trains by {table.names(id_columns)}"
    decisions.info(f"{table.path}: {origin}; {_extent(times)}.")
    return trains


def _extent(times: Array) -> str:
    spikes = times[~np.isnan(times)]
    if len(spikes) == 1:
        return f"1 spike, at {spikes[0]:g} ms"
    return f"{len(spikes)} spikes, from {spikes.min():g} to {spikes.max():g} ms" if len(spikes) else "no spikes"


def _milliseconds(table: Table, column: int) -> Array:
    unit, name = table.unit(column), _name(table, column)
    if _INTERVALS.fullmatch(name) or (not unit and _TICKS.fullmatch(name) and roles.is_whole(table.present(column))):
        table.refuse(f"{table.name(column)} holds intervals or counts samples; convert it to spike times in ms or s")
    if unit and unit.base != "ms":
        table.refuse(f"{table.name(column)} is not in a unit of time that pysyn reads; use ms or s")
    if not unit and roles.is_time(table, column) and re.search(r"[(\[][^\W\d]+[)\]]", table.label(column)):
        message = f"{table.path}: {table.name(column)} names no unit that pysyn knows, and is taken to be in ms"
        warnings.warn(message, PysynWarning, stacklevel=4)
    return table.converted(column, None if unit else table.title_unit("ms"))


def _named_roles(table: Table, chosen: list[int]) -> tuple[list[int], list[int]]:
    """The columns of times, and those that tell one cell's or trial's spikes from another's."""
    with_time_unit = [k for k in table.columns if (unit := table.unit(k)) and unit.base == "ms"]
    called_time = [k for k in table.columns if roles.is_time(table, k)]
    numbering = _numbering(table, chosen or with_time_unit, called_time)
    times = chosen or _unchosen_times(table, with_time_unit, numbering)
    labels = [k for k in (*table.texts, *numbering) if k not in times]
    id_columns = _cell_columns(table, labels, numbering, chosen)
    if called_time and not chosen:
        times = _without_measures(table, times, [*called_time, *numbering], has_ids=bool(id_columns))
    if id_columns and len(times) > 1:
        advice = f"choose one column of times with --column from {table.names(times)}"
        table.refuse(f"{table.name(id_columns[0])} names cells, so {advice}")
    if len(times) == 1 and not _are_sorted(table, times[0], id_columns):
        id_columns += [k for k in labels if roles.TRIAL.fullmatch(_name(table, k))]
    return times, id_columns


def _name(table: Table, column: int) -> str:
    return roles.bare_name(table.label(column))


def _numbering(table: Table, times: list[int], called_time: list[int]) -> list[int]:
    """The columns that number rows, cells or trials."""
    columns = [k for k in roles.numbering(table) if k not in times and (called_time or not _could_be_train(table, k))]
    first = table.columns[0]
    if called_time and first not in called_time and first not in columns and roles.counts_up(table.present(first)):
        columns.append(first)
    return columns


def _unchosen_times(table: Table, with_time_unit: list[int], numbering: list[int]) -> list[int]:
    times = with_time_unit or [k for k in table.columns if k not in numbering]
    if not times:
        table.refuse(f"has {table.names(numbering)}, but no column of times")
    moments = [k for k in times if not _DURATIONS.fullmatch(_name(table, k))]
    return roles.without_summaries(table, moments or times)


def _cell_columns(table: Table, labels: list[int], numbering: list[int], chosen: list[int]) -> list[int]:
    columns = []
    for k in labels:
        if _name(table, k) == "id" and k in numbering and roles.counts_up(table.present(k)):
            if not chosen:
                table.refuse(f"{table.name(k)} could number rows or cells; call it `row` or `cell`, or give --column")
        elif roles.CELL.fullmatch(_name(table, k)):
            columns.append(k)
    return columns


def _without_measures(table: Table, times: list[int], known: list[int], has_ids: bool) -> list[int]:
    """Beside a column that is called time, one that is out of order holds something else about each spike."""
    unsorted = [k for k in table.columns if k not in known and not roles.rises(table.present(k))]
    for k in unsorted:
        is_measure = table.unit(k) or re.search("(?i)amp|weight|size|width|peak", table.label(k))
        if roles.is_whole(values := table.present(k)) and np.ptp(values) and not is_measure and not has_ids:
            table.refuse(f"{table.name(k)} could hold cell ids; call it `cell`, or choose the times with --column")
    return [k for k in times if k not in unsorted]


def _could_be_train(table: Table, column: int) -> bool:
    """Under a name such as `stim` or `cell`, whole numbers in order may be times."""
    values, name = table.present(column), _name(table, column)
    is_id = column == 0 and len(table.columns) > 1 and (not name or roles.CELL.fullmatch(name))
    return roles.rises(values) and not roles.counts_up(values) and not is_id


def _are_sorted(table: Table, column: int, id_columns: list[int]) -> bool:
    ids = [np.array(table.texts[k]) if k in table.texts else table.values[:, k] for k in id_columns]
    order = np.lexsort(ids) if ids else np.arange(len(table.values))
    same = np.all([column_of_ids[order][1:] == column_of_ids[order][:-1] for column_of_ids in ids], axis=0)
    return not (same & (np.diff(table.values[order, column]) <= 0)).any()


def _unnamed_raster(table: Table, chosen: list[int]) -> tuple[list[int], list[int]] | None:
    """Without a header, ids show in the file's name, or as whole numbers that cannot be a train."""
    names = [k for k, texts in table.texts.items() if len(set(texts)) < len(texts)]
    if len(table.columns) == 1 and names and len(set(table.texts[names[0]])) > 1 and not chosen:
        table.refuse(f"{table.name(names[0])} could name cells; {_NAME_THEM}")
    if len(table.columns) != 2 or np.isnan(table.values[:, table.columns]).any() or len(chosen) > 1:
        if table.path.suffix.lower() == ".gdf" and len(table.columns) > 1 and not chosen:
            table.refuse("a .gdf file needs a cell id and a time in ms on each line")
        return None
    possible = _possible_rasters(table, chosen)
    raster = _simulators_raster(table, possible) or _evident_raster(table, possible, names, chosen)
    return ([raster.time_column], [*names, raster.id_column]) if raster else None


def _possible_rasters(table: Table, chosen: list[int]) -> list[_Raster]:
    left, right = table.columns
    return [
        _Raster(times, ids)
        for times, ids in ((right, left), (left, right))
        if roles.is_whole(table.present(ids)) and not table.unit(ids) and chosen in ([], [times])
    ]


def _simulators_raster(table: Table, possible: list[_Raster]) -> _Raster | None:
    """For a file that is named as NEST 2 or NEURON names it."""
    left, right = table.columns
    if table.path.suffix.lower() == ".gdf":
        usual = _Raster(time_column=right, id_column=left)
    elif re.fullmatch(r"out\d*\.(dat|spk)", table.path.name) or "/scatter" in table.titles:
        usual = _Raster(time_column=left, id_column=right)
    else:
        return None
    return usual if usual in possible else next(iter(possible), None)


def _evident_raster(table: Table, possible: list[_Raster], names: list[int], chosen: list[int]) -> _Raster | None:
    """The one reading that the numbers themselves show to be right."""
    if len(table.values) == 1 or (0 in table.texts and not names):
        return None
    left = table.columns[0]
    if left in [raster.id_column for raster in possible] and roles.counts_up(table.present(left)) and not chosen:
        table.refuse(f"{table.name(left)} could number rows or cells; {_NAME_THEM}")
    likely = [raster for raster in possible if _ids_are_no_train(table, raster)]
    if len(likely) > 1:
        likely = [raster for raster in likely if _are_sorted(table, raster.time_column, [*names, raster.id_column])]
        if len(likely) != 1:
            table.refuse(f"either of {table.names(table.columns)} could hold cell ids; {_NAME_THEM}")
    if likely:
        return likely[0]
    if len(possible) == 1 and not chosen and table.path.suffix.lower() in (".dat", ".spk", ".ras"):
        advice = f"if {table.name(possible[0].id_column)} holds cell ids, name it `cell`"
        warnings.warn(f"{table.path}: read as two trains; {advice}", PysynWarning, stacklevel=5)
    return None


def _ids_are_no_train(table: Table, raster: _Raster) -> bool:
    ids = table.present(raster.id_column)
    return not roles.rises(ids) or (raster.id_column > raster.time_column and roles.counts_up(ids))


def _trains_in_columns(table: Table) -> Table:
    """A table without a header, turned if its trains are in rows."""
    values = table.values[:, table.columns]
    rows = [row[~np.isnan(row)] for row in values[:1000]]
    if len(values) == 1:
        if 0 < len(table.suffixes) < len(table.columns):
            table.refuse("only some of the times have a unit", 0)
        return table.transposed()
    if len(table.columns) == 1:
        return table
    if roles.counts_up(values[0]):
        table.refuse("this row could be spikes, or numbers of cells; name the columns, as in `cell 1`", 0)
    if len(values) > 2 and roles.counts_up(values[:, 0]):
        table.refuse(f"{table.name(table.columns[0])} could number rows or cells; {_NAME_THEM}")
    if not all(map(roles.rises, rows)):
        return table
    has_holes = (np.isnan(values[:-1]) & ~np.isnan(values[1:])).any()
    if 0 in table.texts or has_holes or any((np.diff(table.present(k)) < 0).any() for k in table.columns):
        return table.transposed()
    if len(table.columns) > len(values):
        table.refuse(
            "the trains could be in rows or in columns; name each column in a header, or each row at its start"
        )
    return table
