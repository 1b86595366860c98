"""A NEURON mechanism's attributes and the entries of its NetCons' weight vectors, read from its file."""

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
_ENTRIES = {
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
_COMPONENTS = {"_nmda": "NMDA", "_slow": "slow"}


def section(name: str, heading: str = "###") -> list[str]:
    text = sources.shipped(name).text
    public = set(re.findall(r"\w+", " ".join(re.findall(r"(?:RANGE|CURRENT|WRITE) (.*)", text))))
    rows = [
        (f"`{attribute}`", default, unit, _attribute_meaning(attribute, comment))
        for attribute, default, unit, comment in _declared(text, "PARAMETER")
        if attribute.partition("[")[0] in public
    ]
    rows += [
        (f"`{attribute}`", "input" if attribute[0] == "v" else "computed", unit, _READABLE[attribute])
        for attribute, _, unit, _ in _declared(text, "ASSIGNED") + _declared(text, "STATE")
        if attribute in _READABLE and attribute in public
    ]
    pieces = [f"{heading} {name}", table(("Attribute", "Default", "Unit", "Meaning"), rows)]
    if arguments := re.search(r"^NET_RECEIVE ?\((.*?)\) \{", text, re.MULTILINE | re.DOTALL):
        entries = re.findall(r"(\w+)(?: \((.*?)\))?(?:,|$)", " ".join(arguments[1].split()))
        rows = [
            (f"`weight[{index}]`", f"`{entry}`", unit, _entry_meaning(entry, text))
            for index, (entry, unit) in enumerate(entries)
        ]
        pieces.append(table(("In the NetCon", "Name", "Unit", "Meaning"), rows))
    return pieces


def _declared(text: str, block: str) -> list[tuple[str, str, str, str]]:
    return _DECLARATION.findall("".join(re.findall(rf"^{block} \{{\n(.*?)^\}}", text, re.MULTILINE | re.DOTALL)))


def _attribute_meaning(attribute: str, comment: str) -> str:
    """Two components share the comments on temperature, so the second one's name is added."""
    for suffix, component in _COMPONENTS.items():
        if attribute.startswith(("q10", "temperature")) and attribute.endswith(suffix):
            return f"for the {component} component: {comment}"
    return comment


def _entry_meaning(entry: str, text: str) -> str:
    if entry in _ENTRIES:
        return _ENTRIES[entry]
    if state := re.fullmatch(r"p_(\w+)_own", entry):
        return f"This connection's share in the state {state[1]}, as of `t_last`."
    if re.search(rf"\b{entry.rstrip('0123456789')}\d?\b", text.partition("ENDCOMMENT")[0]):
        return f"This connection's {entry} in the equations, as of its latest event."
    return "Bookkeeping; leave it alone."
