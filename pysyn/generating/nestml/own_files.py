"""Makes parts of whole NESTML files: a named one that a user has edited, and a user's own neuron."""

import hashlib
import re
import textwrap
from dataclasses import replace
from pathlib import Path

from ...building import toolchain
from ...models.errors import InputError
from . import composition, syntax
from .composition import DECLARING, Part

_FIRST_RELEASE = """
    482a5471 f34a5605 7ea1144d 1fd0e466 e3f97ba5 7af787ac 7e72096d c7a78b54 b05f2f86 6d5fc285 69df4f5e 38a08acf
    4587d821 b51c593a a4c99f1c ebec51ba 2b5b3819 7b6fef52 38682d8a 5a8c625b bbc35774 2dff309c bcd6fbef c60f3748
    f8defb0c 749dd65d f2176ef0 28184bfe 18eed655 e9f231e2 4db8301a 339862ca 6f85ea3b c6cdc469 cb223e7a
"""
"""Digests of the files of 0.1.0. A copy of one is not an edit, and must not bring back what has been corrected."""
_INSTALLED = next(path for root in Path(__file__).resolve().parents[2:4] if (path := root / "nestml_models").is_dir())
_EMIT = re.compile(r"^emit_spike\((?:w|w \* released)\) *\n", re.MULTILINE)


def edited(model: str) -> str | None:
    """The text of a named file under PYSYN_MODELS, if it is not one that pysyn has shipped."""
    folder = toolchain.model_folder("nestml_models")
    path = folder / f"{model.rpartition('_')[2]}s" / f"{model}.nestml"
    if folder == _INSTALLED or not path.is_file():
        return None
    text = composition.read(path)
    installed = _INSTALLED / path.relative_to(folder)
    is_shipped = hashlib.sha256(text.encode()).hexdigest()[:8] in _FIRST_RELEASE.split()
    return None if is_shipped or (installed.is_file() and installed.read_text() == text) else text


def section(text: str, name: str, model: str) -> Part:
    """The lines that a cell's file marks as `name`'s."""
    kept, owner = [], name
    for line in text.splitlines(keepends=True):
        marker, is_title = syntax.SECTION.match(line), re.match(r" {0,4}[a-z]", line)
        if marker and marker["part"] != "receptors":
            owner = marker["part"]
        elif is_title and not line.lstrip().startswith("on"):
            kept.append(line)
            owner = name
        elif owner == name:
            kept.append(line)
    part = composition.parse("".join(kept), model)
    if f"# --- {name} " not in text:
        raise InputError(f"the edited {model} has lost its marks '# --- {name} ---', so it cannot share a cell")
    blocks = {title: body for title, body in part.blocks.items() if body.strip()}
    # Only the update block has a place for the receptors.
    blocks = {
        title: body if title == "update" else body.replace(composition.RECEPTORS, "") for title, body in blocks.items()
    }
    if "onReceive(spikes)" in blocks:
        blocks["relay"] = blocks["onReceive(spikes)"].replace("spikes * (1 s)", "relayed")
        blocks["pass_on"] = composition.load("waveform").blocks["pass_on"]
    return replace(part, name=name, header=(), blocks=blocks)


def completed(cell: Part) -> Part:
    """An edited cell, with any variable that receptors have come to need since it was copied."""
    frame = composition.load("cell")
    return composition.merged(
        cell, [Part("cell", (), {title: frame.blocks[title] for title in ("internals", "state")})]
    )


def synapse_part(text: str, name: str, model: str, hook: str) -> Part:
    """An edited synapse, with what it does at a presynaptic spike as a hook."""
    part = composition.parse(text, model)
    title = next((title for title in part.blocks if title.startswith("onReceive(pre_spikes")), "")
    body, count = _EMIT.subn("", part.blocks.get(title, ""))
    if count != 1 or "emit_spike" in body:
        raise InputError(f"the edited {model} must end in emit_spike(w) or emit_spike(w * released) to be combined")
    blocks = {each: text for each, text in part.blocks.items() if each not in (title, "output")} | {hook: body}
    blocks["input"] = re.sub(r"^pre_spikes .*\n", "", blocks.get("input", ""), flags=re.MULTILINE)
    if hook == "release":
        blocks["state"] = re.sub(r"^w .*\n", "", blocks.get("state", ""), flags=re.MULTILINE)
    return replace(part, name=name, header=(), blocks=blocks)


def cell(path: Path, taken: set[str]) -> Part:
    """A user's cell part as it is, or their whole neuron within the part own_cell. `taken` are the receptors' names."""
    text = composition.read(path)
    own = composition.parse(text, path)
    if re.search(r"^part ", text, re.MULTILINE):
        return composition.with_uses(own, set())
    inputs = map(syntax.PORT.match, own.blocks.get("input", "").splitlines())
    currents = [port["name"] for port in inputs if port and port["kind"] == "continuous"]
    if "V_m" not in Part("", (), {"state": own.blocks.get("state", "")}).variables or len(currents) != 1:
        raise InputError(f"{path}: a neuron needs the state V_m, and one continuous port for the injected current")
    frame = composition.load("own_cell")
    parameters = Part("", (), {"parameters": own.blocks.get("parameters", "")}).variables
    clashing = (taken | set(frame.variables)) & set(own.variables) - {"V_m", "V_free", *currents}
    if clashing & set(parameters) & set(frame.variables):
        raise InputError(f"{path}: pysyn needs the name {min(clashing & set(parameters))} for itself; rename it")
    own = own.renamed({name: f"own_{name}" for name in clashing - set(parameters)} | {currents[0]: "I_stim"})
    total = "(I_stim + I_receptors - g_receptors * V_m)"
    blocks = {}
    for title, body in own.blocks.items():
        changed = body if title == "input" else Part("", (), {title: body}).renamed({"I_stim": total}).blocks[title]
        blocks["own_update" if title == "update" else title] = re.sub(
            r"^( *)emit_spike\(\).*\n",
            lambda found: textwrap.indent("V_change = 0 mV\n<fire>\n", found[1]),
            changed,
            flags=re.MULTILINE,
        )
    if not any(total in body for title, body in blocks.items() if title not in DECLARING or title == "equations"):
        raise InputError(f"{path}: the neuron never uses its port {currents[0]}, through which the receptors act")
    return composition.merged(replace(own, header=(), blocks=blocks), [frame])
