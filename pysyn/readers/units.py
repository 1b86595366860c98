"""Units as headers name them."""

import re
from typing import NamedTuple


class Unit(NamedTuple):
    base: str
    """The unit that pysyn works in, or the name itself where there is none."""
    factor: float


UNITS = {
    name: Unit(base, factor)
    for base, factor, names in (
        ("ms", 1e-3, "us μs usec μsec microseconds"),
        ("ms", 1.0, "ms msec msecs millisecond milliseconds"),
        ("ms", 1e3, "s sec secs seconds"),
        ("ms", 6e4, "min minutes"),
        ("pA", 1e-3, "fa"),
        ("pA", 1.0, "pa picoamps picoamperes"),
        ("pA", 1e3, "na nanoamps nanoamperes"),
        ("pA", 1e6, "ua μa"),
        ("pA", 1e9, "ma"),
        ("pA", 1e12, "a amps amperes"),
        ("mV", 1e-3, "uv μv"),
        ("mV", 1.0, "mv millivolts"),
        ("mV", 1e3, "v volts"),
        ("nS", 1.0, "ns"),
        ("samples", 1.0, "samples frames ticks"),
        ("Hz", 1.0, "hz"),
    )
    for name in names.split()
}
# "cell A" is not in amperes: a bare letter counts only after the name of its quantity.
_QUANTITIES = {
    "a": r"(i|im|current|amp\w*|e?psc)\d*",
    "v": r"(v|vm|voltage|potential|amp\w*)\d*",
    "s": r"(t|times?|spikes?|stim\w*)\d*",
}


def named(name: str) -> Unit | None:
    return UNITS.get(name.strip().casefold())


def unit_in_label(label: str) -> Unit | None:
    """The unit of a column called `t_ms`, `Current (nA)`, `time/s` or the like."""
    label = re.sub(r"(?i)\b([fpnuμm]) ([avs])\b", r"\1\2", label)  # "pA" after a tool has split it into words.
    for inside in reversed(re.findall(r"[(\[]([^()\[\]]*)[)\]]", label)):
        if unit := named(inside):
            return unit
    words = re.findall(r"[^\W_]+", re.sub(r"['\u2019]s\b", "", label))
    if not words:
        return None
    last = words[-1].casefold()
    if last in _QUANTITIES and len(words) > 1 and words[-1] != "s":
        after_quantity = any(re.fullmatch(_QUANTITIES[last], word.casefold()) for word in words[:-1])
        return named(last) if after_quantity else None
    return named(last) or next((named(word) for word in reversed(words) if len(word) > 1 and named(word)), None)


def units_in_title(title: str) -> set[Unit]:
    """Units that a title states, as in `times (s)` or `amplitudes in nA`, but not `held at -70 mV`."""
    found = re.findall(r"(?i)[(\[]\s*(\w+)\s*[)\]]|(?:\bin\s+|\bunits?\W+|[a-z][_/]|^)([^\W\d_]+)\s*(?:$|[,;)])", title)
    return {unit for bracketed, plain in found if plain.lower() != "a" and (unit := named(bracketed or plain))}
