"""A NEURON mechanism's attributes and NetCon slots, read from its file."""

import re

from pysyn.generating.nmodl import sources

from .tables import table

_READABLE = {
    "g": "conductance, with any block",
    "i": "current; inward is negative",
    "ica": "calcium current",
    "vgap": "the other cell's voltage, which you or `couple` must supply",
    "vpre": "the presynaptic voltage, which you or `connect` must supply",
    **{f"g_{name}": f"the {name} part of g" for name in ("ampa", "nmda", "fast", "slow")},
}
_SLOTS = {
    "weight": "The connection's weight. A learning rule changes it in place.",
    "unused": "It takes no events.",
    "released": "What the latest spike released.",
    "is_post": "Set it to 1 on the NetCon that brings the postsynaptic spikes.",
    "is_modulator": "Set it to 1 on a NetCon that brings modulator spikes.",
    "t_previous": "Time of the latest presynaptic spike.",
    "t_pre": "Time of the latest presynaptic spike.",
    "t_last": "Time up to which this connection's state has been advanced.",
    "pre_trace": "The presynaptic trace, just after the latest spike.",
    "e_pre": "Efficacy of the latest presynaptic spike.",
    "modulator": "The modulator level n.",
    "filled": "Number of sites that hold a vesicle.",
    "held": "The weight of the latest spike that released anything.",
    "is_on": "1 while this connection's transmitter pulse lasts.",
    "t_off": "Time at which that pulse ends.",
    "t_mini": "Time of the next spontaneous release.",
}
_DECLARATION = re.compile(r"^ +(\w+(?:\[\d+\])?)(?: = (\S+))?(?: \((.*?)\))?[^:\n]*(?:: (.*))?$", re.MULTILINE)


def section(name: str, heading: str = "###") -> list[str]:
    text = sources.shipped(name).text
    public = set(re.findall(r"\w+", " ".join(re.findall(r"(?:RANGE|CURRENT|WRITE) (.*)", text))))
    rows = [
        (f"`{attribute}`", default, unit, _attribute_meaning(attribute, meaning))
        for attribute, default, unit, meaning in _declared(text, "PARAMETER")
        if attribute.partition("[")[0] in public
    ]
    rows += [
        (f"`{attribute}`", "computed" if attribute[0] != "v" else "input", unit, _READABLE[attribute])
        for attribute, _, unit, _ in _declared(text, "ASSIGNED") + _declared(text, "STATE")
        if attribute in _READABLE and attribute in public
    ]
    pieces = [f"{heading} {name}", table(("Attribute", "Default", "Unit", "Meaning"), rows)]
    if arguments := re.search(r"^NET_RECEIVE ?\((.*?)\) \{", text, re.MULTILINE | re.DOTALL):
        slots = re.findall(r"(\w+)(?: \((.*?)\))?(?:,|$)", " ".join(arguments[1].split()))
        rows = [
            (f"`weight[{k}]`", f"`{slot}`", unit, _slot_meaning(slot, text)) for k, (slot, unit) in enumerate(slots)
        ]
        pieces.append(table(("NetCon slot", "Name", "Unit", "Meaning"), rows))
    return pieces


def _declared(text: str, block: str) -> list[tuple[str, str, str, str]]:
    return _DECLARATION.findall("".join(re.findall(rf"^{block} \{{\n(.*?)^\}}", text, re.MULTILINE | re.DOTALL)))


def _attribute_meaning(attribute: str, comment: str) -> str:
    """A file does not explain a scheme's rates, and only the first of a numbered series."""
    if rate := re.fullmatch(r"k_([a-z]?[A-Z]\w*)_(\w+)", attribute):
        return ", ".join(filter(None, (f"rate from {rate[1]} to {rate[2]}", comment)))
    if attribute.startswith("site_"):
        return f"{attribute[5:].partition('[')[0]} of each site, if per_site is 1"
    return comment or ("as above" if attribute[-1].isdigit() else "")


def _slot_meaning(slot: str, text: str) -> str:
    if slot in _SLOTS:
        return _SLOTS[slot]
    if state := re.fullmatch(r"p_(\w+)_own", slot):
        return f"This connection's share in the state {state[1]}, as of `t_last`."
    if re.search(rf"\b{slot.rstrip('0123456789')}\d?\b", text.partition("ENDCOMMENT")[0]):
        return f"This connection's {slot} in the equations, as of its latest event."
    return "Bookkeeping; leave it alone."
