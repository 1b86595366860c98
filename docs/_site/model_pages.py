"""A page for each model, kinetic scheme and the presets, made from their declarations."""

import re
from collections.abc import Iterator

import pysyn
from pysyn.cli import description
from pysyn.generating.nmodl.sources import shipped_names
from pysyn.models.base import MODELS, Model
from pysyn.models.lookup import find, kind_of
from pysyn.models.presets import PRESETS
from pysyn.models.published_schemes import SCHEME_SOURCES, SCHEMES

from . import arguments, citations, equations, mechanisms, plots
from .tables import table

_GROUPS = {
    "receptor": "Receptors",
    "release": "Release models",
    "learning rule": "Learning rules",
    "junction": "Gap junctions",
    None: "Parts and options",
}
_CLASSES = {name: cls for name, cls in MODELS.items() if name in pysyn.__all__}


def files() -> dict[str, bytes]:
    """The content of each page and picture, by its file's name."""
    pages = {name: [*_class_page(name, cls)] for name, cls in _CLASSES.items()}
    pages |= {name: [*_scheme_page(name)] for name in SCHEMES}
    pages |= {"presets": [*_presets_page()], "other-mechanisms": [*_other_mechanisms_page()]}
    for heading, names in _groups().items():
        rows = [(f"[{name}]({name}.md)", _summary(name)) for name in names]
        pages[_file_name(heading)] = [f"# {heading}", table(("Name", "Summary"), rows), _toctree(names)]
    markdown = {f"{name}.md": ("\n\n".join(pieces) + "\n").encode() for name, pieces in pages.items()}
    return markdown | {f"{name}.png": plots.plot(model) for name in pages if (model := _plotted(name))}


def contents() -> str:
    return "\n" + _toctree([f"generated/{_file_name(name)}" for name in (*_groups(), "presets", "other mechanisms")])


def linked(text: str, folder: str = "generated/") -> str:
    """Makes each name of a class or scheme that stands between backticks a link to its page."""

    def link(name_in_backticks: re.Match[str]) -> str:
        return (
            f"[{name_in_backticks[0]}]({folder}{name_in_backticks[1]}.md)"
            if name_in_backticks[1] in (*_CLASSES, *SCHEMES)
            else name_in_backticks[0]
        )

    return re.sub(r"(?<!\[)`(\w+)`", link, text)


def _groups() -> dict[str, list[str]]:
    groups = {
        heading: [name for name, cls in _CLASSES.items() if kind_of(cls) == kind] for kind, heading in _GROUPS.items()
    }
    return groups | {"Kinetic schemes": list(SCHEMES)}


def _file_name(heading: str) -> str:
    return heading.lower().replace(" ", "-")


def _toctree(names: list[str]) -> str:
    return "\n".join(("```{toctree}", ":hidden:", *names, "```"))


def _summary(name: str) -> str:
    if name in SCHEMES:
        return f"{len(SCHEMES[name].states)} states. {SCHEME_SOURCES[name]}."
    return description.text(_CLASSES[name]).partition("\n")[0]


def _plotted(name: str) -> Model | None:
    is_runnable = name in SCHEMES or (name in _CLASSES and kind_of(_CLASSES[name]))
    return plots.SHOWN_IN.get(name) or (find(name) if is_runnable else None)


def _mechanisms_of(name: str) -> list[str]:
    stem = f"Ps{name.capitalize()}" if name in SCHEMES else _CLASSES[name].mechanism
    return [mechanism for mechanism in shipped_names() if stem and mechanism in (stem, f"{stem}Single")]


def _class_page(name: str, cls: type[Model]) -> Iterator[str]:
    yield f"# {name}"
    yield f"```{{py:class}} pysyn.{name}{arguments.public_signature(cls)}\n:no-contents-entry:\n```"
    text, _, source = description.text(cls).partition("\n\nSource: ")
    for paragraph in text.split("\n\n"):
        if paragraph.startswith("    "):
            yield from (f"$$\n{equations.latex(line)}\n$$" for line in paragraph.splitlines())
        else:
            yield linked(paragraph, "")
    yield from _figure(name)
    whole = find(name) if kind_of(cls) else None
    headings = ("Parameter", "Default", *description.COLUMNS[2:])
    rows = [headings, *((f"`{row[0]}`", *row[1:]) for row in description.parameters(cls, None, whole))]
    rows = rows if whole else [(*row[:3], row[5]) for row in rows]
    yield from ("## Parameters", table(rows[0], rows[1:]))
    if cls.recorded:
        yield f"`simulate` also gives {', '.join(f'`{state}`' for state in cls.recorded)} in `Result.states`."
    if presets := [(f"`{key}`", f"`{model}`") for key, (model, _) in PRESETS.items() if type(model) is cls]:
        yield from ("## Presets", table(("[Preset](presets.md)", "Values"), presets))
    yield from _model_files(name, whole)
    yield from _sources(source)


def _figure(name: str) -> Iterator[str]:
    if model := _plotted(name):
        yield f"![The response of {name}](./{name}.png)"
        yield f"This is `{model}`, computed from the equations."


def _model_files(name: str, whole: Model | None) -> Iterator[str]:
    mechanism_names = _mechanisms_of(name)
    if name == "Markov":
        yield "Each [published scheme](kinetic-schemes.md) has its rates and its mechanisms on a page of its own."
    if mechanism_names:
        yield "## Model files"
        yield description.files(whole) if whole else ""
        yield "These tables are for [using the mechanisms by hand](../models.md#using-a-mechanism-by-hand)."
    for mechanism in mechanism_names:
        yield from mechanisms.section(mechanism)


def _sources(source: str) -> Iterator[str]:
    if source:
        yield from ("## Sources", source, "\n".join(f"- {entry}" for entry in citations.full(source)))


def _scheme_page(name: str) -> Iterator[str]:
    scheme = SCHEMES[name]
    yield f"# {name}"
    yield (
        f'A kinetic scheme for [`Markov`](Markov.md), which `pysyn.preset("{name}")` gives with its usual settings. '
        f"Of its {len(scheme.states)} states, {' and '.join(scheme.conducting)} can conduct."
    )
    yield from _figure(name)
    pairs = zip(scheme.transitions[::2], scheme.transitions[1::2], strict=True)
    rows = [(f"{one.source} to {one.target}", description.rate(one), description.rate(other)) for one, other in pairs]
    yield "## Rates"
    yield "Rates are per ms. T and Mg are the concentrations of transmitter and magnesium, in mM."
    if any("p" in state for state in scheme.states):
        yield "A `p` in a state's name stands for a prime in the published diagram."
    yield table(("Step", "Forward", "Backward"), rows)
    if ratios := ", ".join(f"{cycle.ratio:.2f}" for cycle in scheme.cycles()):
        yield (
            "Round each cycle, the product of the forward rates over that of the backward ones would be 1 if the "
            f"scheme were exactly reversible. Here it is {ratios}. The published rates are kept."
        )
    yield from _model_files(name, find(name))
    yield from _sources(SCHEME_SOURCES[name])


def _presets_page() -> Iterator[str]:
    yield "# Presets"
    yield (
        "`pysyn.preset(name, **changes)` returns the model. The waveforms were measured at 34-38 degC, and are as "
        "collected by Roth & van Rossum 2009. The sources give no reversal potential for the GABA-A waveforms and "
        "`gabaa8`, and no weight bounds; those values are pysyn's. The sources are given in full in the "
        "[references](../references.md)."
    )
    for _, source in PRESETS.values():
        citations.full(source)
    rows = [(f"`{name}`", f"`{model}`", source) for name, (model, source) in PRESETS.items()]
    yield table(("Name", "Model", "Source"), rows)


def _other_mechanisms_page() -> Iterator[str]:
    yield "# Other mechanisms"
    yield "These NEURON mechanisms belong to no single model: they are named combinations, point cells and helpers."
    listed = {mechanism for name in (*_CLASSES, *SCHEMES) for mechanism in _mechanisms_of(name)}
    for name in shipped_names():
        if name not in listed:
            yield from mechanisms.section(name, "##")
