"""Units as headers name them."""

import re
from typing import NamedTuple


class Unit(NamedTuple):
    base: str
    """The unit that pysyn works in, or the name itself where there is none."""
    factor: float


_PREFIXES = {"f femto": -15, "p pico": -12, "n nano": -9, "u μ micro": -6, "m milli": -3}
_SPELLINGS = (
    ("ms", -3, "s sec secs second seconds sek sekunden"),
    ("pA", -12, "a amp amps ampere amperes"),
    ("mV", -3, "v volt volts"),
    ("nS", -9, "siemens"),
)
UNITS = {
    prefix + name: Unit(base, float(f"1e{power - base_power}"))
    for base, base_power, names in _SPELLINGS
    for name in names.split()
    for prefixes, power in (*_PREFIXES.items(), ("", 0))
    for prefix in prefixes.split(" ")
    if prefix + name not in ("amp", "fs", "ps", "fv", "pv")  # More often an amplitude, or a type of cell.
} | {
    name: Unit(base, factor)
    for base, factor, names in (
        ("ms", 6e4, "min mins minute minutes"),
        ("ms", 3.6e6, "h hr hour hours"),
        ("samples", 1.0, "samples frames ticks steps"),
        ("Hz", 1.0, "hz"),
    )
    for name in names.split()
}
_SIEMENS = {"ps": 1e-3, "ns": 1.0, "us": 1e3, "μs": 1e3, "ms": 1e6, "s": 1e9}
_TIME = r"(t|times?|timestamps?|spikes?|spike_?times?|stim\w*)\d*"
# "cell A" is not in amperes, nor "second pulse" in seconds: these words count only after the name of their quantity.
_QUANTITIES = {
    "a": r"(i|im|current|amp\w*|e?psc)\d*",
    "amps": r"(i|im|current|in)\d*",
    "v": r"(v|vm|voltage|potential|amp\w*)\d*",
} | dict.fromkeys(("s", "second", "min", "h", "hr", "steps"), _TIME)


def unit_named(name: str) -> Unit | None:
    """Case matters only where it tells siemens from seconds."""
    name = name.strip()
    folded = re.sub(r"(?<=[a-z]{4})[ -]", "", name.casefold())
    if folded == "ns" or (folded in _SIEMENS and name[:-1].islower() and name[-1] == "S"):
        return Unit("nS", _SIEMENS[folded])
    return UNITS.get(folded)


def unit_in_label(label: str) -> Unit | None:
    """The unit of a column called `t_ms`, `Current (nA)`, `time/s` or the like."""
    label = re.sub(r"(?i)\b([fpnuμm]) ([avs])\b", r"\1\2", label)  # "pA" after a tool has split it into words.
    label = re.sub(r"(?i)(femto|pico|nano|micro|milli)[ _-]", r"\1", label)
    for above, below in re.findall(r"([^\W\d_]{2,}|\b1) ?[/*·] ?([^\W\d_]+)", label):
        if (above == "1" and f"(1/{below})" in label) or (unit_named(above) and (unit_named(below) or below == "pF")):
            return Unit(f"a compound of {above} and {below}", 1.0)
    words = re.findall(r"[^\W_]+", re.sub(r"['\u2019]s\b", "", label))
    name = _unit_name(label, words)
    if name is None or name.casefold() not in _SIEMENS:
        return unit_named(name or "")
    # People write "Time (mS)", and tools change the case of a whole header.
    if any(re.fullmatch(r"(t|times?|timestamps?)\d*", word.casefold()) for word in words):
        return UNITS.get(name.casefold())
    if any(re.fullmatch(r"g(syn|max|peak)?\d*|conductances?", word.casefold()) for word in words):
        return Unit("nS", _SIEMENS[name.casefold()])
    return unit_named(name)


def _unit_name(label: str, words: list[str]) -> str | None:
    for inside in reversed(re.findall(r"[(\[](?:in )?([^()\[\]]*)[)\]]", label)):
        if unit_named(inside):
            return str(inside.strip())
    for k, word in reversed(list(enumerate(words))):
        quantity = _QUANTITIES.get(word.casefold())
        if quantity is None and unit_named(word):
            return word
        if quantity and k == len(words) - 1:
            if word == "s" or any(re.fullmatch(quantity, earlier.casefold()) for earlier in words[:k]):
                return word
            if word == "S" and words[0].casefold() in ("g", "conductance"):
                return word
    return None


def units_in_title(title: str) -> set[Unit]:
    """Units that a title states, as in `times (s)` or `amplitudes in nA`, but not `held at -70 mV`."""
    matches = re.findall(
        r"(?i)[(\[]\s*(\w+)\s*[)\]]|(?:\bin\s+|\bunits?\W+|[a-z][_/]|^)([^\W\d_]+)\s*(?:$|[,;)])", title
    )
    names = [bracketed or plain for bracketed, plain in matches if plain.lower() not in ("a", "h")]
    is_about_time = re.search(r"(?i)\btimes?\b", title)
    labels = [f"time ({name})" if is_about_time and name != "nS" else f"({name})" for name in names]
    return {unit for label in labels if (unit := unit_in_label(label))}
