"""Files of spike times."""

import numpy as np

from .table import Array, File, read_table


def read_spike_trains(path: File) -> list[Array]:
    """Spike times in ms: one train in each column, or one train in a single row. No unit means ms."""
    table = read_table(path)
    columns = table.columns
    timed = [k for k in columns if (unit := table.unit(k)) and unit.base == "ms"]
    if timed:
        table.leave_out([k for k in columns if k not in timed], "no unit of time, unlike the others")
        columns = timed
    for k in columns:
        if (unit := table.unit(k)) and unit.base != "ms":
            table.refuse(f"{table.name(k)} is not in a unit of time that pysyn reads; use ms or s")
    fallback = None if timed else table.title_unit("ms")
    trains = [table.converted(k, fallback) for k in columns]
    if len(table.values) == 1 and not any(table.labels):
        if timed and len(timed) < len(table.columns):
            table.refuse("only some of the times have a unit", 0)
        trains = [np.concatenate(trains)]
    # Rounding undoes the last-digit error of a conversion from seconds.
    return [np.round(train[~np.isnan(train)], 9) for train in trains]
