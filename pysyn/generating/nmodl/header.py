"""The comment at the top of a mechanism: one description, how to wire it, and its sources."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from .code import WIDTH
from .mechanism import Mechanism
from .parts import Block

_SOURCE = "Source: "


def header(mechanism: Mechanism) -> str:
    recipe = mechanism.recipe
    paragraphs = [*_description(mechanism), *_wiring(mechanism)]
    sources = [text.removeprefix(_SOURCE) for text in paragraphs if text.startswith(_SOURCE)]
    paragraphs = [text for text in paragraphs if not text.startswith(_SOURCE)]
    paragraphs[0] = f"{recipe.name}. {paragraphs[0]}"
    if sources:
        paragraphs.append(_SOURCE + " ".join(dict.fromkeys(sources)))
    names = ", ".join(Path(part).name for part in recipe.parts)
    paragraphs.append(f"pysyn generated this file from mod/parts/: {names}.")
    return "COMMENT\n" + "\n\n".join(map(_filled, paragraphs)) + "\nENDCOMMENT"


def _description(mechanism: Mechanism) -> Iterator[str]:
    """The rule, the release model, the receptor and then its transmitter, each in the words of its own part."""
    recipe = mechanism.recipe
    comments = [block for block in mechanism.select("COMMENT") if not describes_include(block)]
    # The options of a rule or a release model stand before its own part, and are described after it.
    parts = (*reversed(recipe.plasticity), *reversed(recipe.release), *recipe.receptor, *recipe.transmitter)
    named = [block for block in comments if block.depth == 0]
    described = [block for part in parts for block in named if block.path.stem == Path(part).name]
    text = "\n\n".join(_with_quotations(block, comments) for block in described)
    # Equations that follow each other stand together.
    text = re.sub(r"^( {4}.*\n)\n+(?= {4})", r"\1", text, flags=re.MULTILINE)
    yield from re.split(r"\n\n+", text.strip("\n")) if text.strip() else ["A synapse."]


def describes_include(comment: Block) -> bool:
    return bool(re.match(r"\w+\.inc:", comment.lines[0]))


def _with_quotations(block: Block, comments: list[Block]) -> str:
    """A line `USES name` in a comment stands for the comment of that part."""

    def quoted(uses: re.Match[str]) -> str:
        used = [other for other in comments if other.path.stem == uses[1] and other.path != block.path]
        return _with_quotations(used[0], [other for other in comments if other is not block]) if used else ""

    return re.sub(r"^USES (\w+)$", quoted, "\n".join(block.lines), flags=re.MULTILINE)


def _wiring(mechanism: Mechanism) -> Iterator[str]:
    recipe, sentences = mechanism.recipe, []
    if recipe.release:
        sentences.append("Each connection keeps its own release state, in its NetCon.")
    if recipe.plasticity:
        sentences.append(
            "What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a "
            "spike delivers it as it is after that spike's own change."
        )
    if recipe.hears_post:
        sentences.append(
            "Send the cell's own spikes through one more NetCon, with weight[1] = 1 and twice the presynaptic delay d. "
            "That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay 2 f d."
        )
    if mechanism.has_groups:
        sentences.append("Each d needs such a NetCon, and a number of its own in the NetCons' entry group.")
    elif recipe.hears_post:
        sentences.append("Connections that share an instance must have the same d.")
    if recipe.hears_modulator:
        slot = [slot.name for slot in mechanism.slots].index("is_modulator")
        sentences.append(
            f"Send a modulator's spikes through a NetCon with weight[{slot}] = 1, and add f d to their delay."
        )
    if mechanism.mirrored:
        sentences.append("Each NetCon holds its own parameters, in the entries that begin with own_. Set them all.")
    if sentences:
        yield " ".join(sentences)


def _filled(paragraph: str) -> str:
    """Equations are indented, and stay as they are."""
    if re.search(r"^ ", paragraph, re.MULTILINE):
        return paragraph
    joined = re.sub(r"\s([=>])\s", "\0\\1\0", paragraph)  # A short formula stays on one line.
    return textwrap.fill(joined, WIDTH, break_long_words=False, break_on_hyphens=False).replace("\0", " ")
