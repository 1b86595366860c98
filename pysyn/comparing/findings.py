"""What a comparison finds: its verdict, and a row for each case."""

from typing import NamedTuple

from ..running.result import Array


class Finding(NamedTuple):
    verdict: str
    sentences: list[str]
    factor: float = 1.0
    shift: float = 0.0


class Row(NamedTuple):
    """A case as it is reported. Currents are in pA, and differences are shares of the peak."""

    title: str
    t: Array
    first: Array
    second: Array
    difference: float
    """The largest, with any factor or delay taken out."""
    finer: float | None
    """The same at the finer step, if that was run."""
    agrees: bool
    y_label: str
    as_run: Array
    """The size of the difference at each time, with any factor or delay left in."""
    judged: Array
    """What is left of it without those, as dt goes to 0; for a random model, beyond chance."""
