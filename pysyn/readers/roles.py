"""What a column or row is, judged by its name and by what its numbers prove."""

import re
import warnings

import numpy as np

from .table import Array, Table
from .units import unit_named

_AVERAGES = "mean|average|averaged|avg|ave|median"
_SPREADS = r"sd|s d|std|stdev|stddev|st dev|sem|s e m|se|stderr|dev|deviation|err|error|var|variance|cv|ci"
_SUMMARIES = f"{_AVERAGES}|{_SPREADS}|sum|total|min|minimum|max|maximum"
AVERAGE = re.compile(rf"^(?!.*\b({_SPREADS})\b).*\b({_AVERAGES})\b")
SUMMARY = re.compile(rf"((standard|grand|of|the|all|amplitude|{_SUMMARIES}) )*({_SUMMARIES})( amplitudes?)?|n|count")
"""The whole name of a row that sums up the others."""
SUMMARY_WORD = re.compile(rf"(?i)(?<![a-z])({_SUMMARIES.replace(' ', '.')}|n|count)(?![a-z])")

_SUFFIX = r"s?( ?(ids?|index|idx|number|num|no|nr|name))?"
CELL = re.compile(
    rf"((source|pre) )?(cell|neuron|node|gid|sender|source|unit|cluster|population|pop|channel){_SUFFIX}|ids?|spkid"
)
TRIAL = re.compile(rf"(trial|sweep|trace|episode|run|repeat|repetition|rep){_SUFFIX}")
NUMBERING = re.compile(
    rf"{CELL.pattern}|{TRIAL.pattern}|(row|event|pulse|stimulus|stim|sample|point|search|animal|slice){_SUFFIX}"
    r"|(spike|response) (id|index|number|no)|n|no|nr|num|number|index|idx|unnamed 0"
)
TIME = re.compile(r"t\b|(spike ?)?times?\b|time ?stamps?\b|spkt\b")


def bare_name(label: str) -> str:
    """A label in lower-case words, without its unit."""
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zD])", " ", label).replace("#", " no "))
    if len(words) > 1 and unit_named(words[-1]) and (len(words[-1]) > 1 or label.endswith((")", "]"))):
        words.pop()
    return " ".join(words).casefold()


def is_whole(values: Array) -> bool:
    return bool(((values % 1 == 0) & (values >= 0)).all())


def rises(values: Array) -> bool:
    return bool((np.diff(values) > 0).all())


def counts_up(values: Array) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def is_time(table: Table, column: int) -> bool:
    unit = table.unit(column)
    return unit.base == "ms" if unit else bool(TIME.match(bare_name(table.label(column))))


def numbering(table: Table) -> list[int]:
    """The columns that number rows, cells, trials or pulses."""
    columns = []
    for k in table.columns:
        if table.unit(k) or not is_whole(values := table.present(k)):
            continue
        # pandas and R leave the name of their index out.
        is_index = k == 0 and table.has_header and not table.labels[k] and rises(values)
        if is_index or NUMBERING.fullmatch(bare_name(table.label(k))):
            columns.append(k)
    return columns


def without_summaries(table: Table, columns: list[int]) -> list[int]:
    """Leaves out the columns that are called mean, SD or the like. A mean stays if it is all the data there are."""
    names = {k: bare_name(table.label(k)) for k in columns}
    summaries = [k for k in columns if re.search(rf"\b({_SUMMARIES})\b", names[k])]
    if summaries == columns:
        summaries = [k for k in columns if not AVERAGE.search(names[k])]
    if summaries == columns:
        return columns
    table.leave_out(summaries, "a summary")
    return [k for k in columns if k not in summaries]


def count_before_summaries(series: Array) -> int:
    """How many of these rows come before any that are the mean, SD or the like of those rows, whatever their names."""
    some = series[:, :: 1 + series.shape[1] // 200]
    for count in range(max(3, len(some) - 5), len(some)):
        data, rest = some[:count], some[count:]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # Places where every value is missing.
            mean, spread, n = np.nanmean(data, axis=0), np.nanstd(data, axis=0, ddof=1), np.isfinite(data).sum(axis=0)
            known = np.array([mean, mean * n, spread, spread / n**0.5, spread * (1 - 1 / n) ** 0.5, spread**2, n])
        # Without noise of their own, the rows could be one another's mean by design.
        sizes = np.linalg.svd(np.nan_to_num(data - mean), compute_uv=False)
        if len(sizes) < 3 or sizes[1] <= 1e-6 * sizes[0]:
            continue
        misses = np.abs(rest[:, None] - known).max(axis=2)
        matches = misses < 0.05 * sizes[1] / data.size**0.5
        if matches.any(axis=1).all() and matches[:, :2].any():
            return count
    return len(series)
