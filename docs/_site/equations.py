"""Typesets equations. A model's docstring stays their only source, so that `help` and the site cannot disagree."""

import functools
import html
import re
from collections.abc import Iterator
from typing import Any

import ziamath
from docutils import nodes

_GREEK = ("alpha", "beta", "gamma", "epsilon", "eta", "theta", "mu", "pi", "rho", "sigma", "tau")
_SIGNS = {"<-": r"\leftarrow", ">=": r"\geq", "]+": "]_+", "~": r"\text{−}", "sum of": r"\sum"}  # noqa: RUF001
_TOKEN = re.compile(r"^[a-z ]+:|sum of|d\w+/dt|\d+(?:\.\d+)?(?:e\d+)?|[A-Za-z][\w']*|<-|>=|\]\+| {2,}|\S")
_CLOSERS = {"(": (")",), "[": ("]", "]+")}


def latex(line: str) -> str:
    """One line of a docstring's equations, such as "dO/dt = alpha T (1 - O) - beta O"."""
    line = re.sub(r"(\w+)( [-+]| \*)=", r"\1 <- \1\2", line.strip()).replace(" *", "")
    line = re.sub(r"(?<=[(=])( ?)-", r"\1~", line)  # A sign is set closer than a subtraction.
    return _sequence(_groups(iter(_TOKEN.findall(line))), stacked=True)


def _groups(tokens: Iterator[str], opener: str = "") -> list[Any]:
    """The tokens, with each pair of brackets and all between them as a list."""
    items: list[Any] = []
    for token in tokens:
        if token in _CLOSERS:
            items.append([token, *_groups(tokens, token)])
        else:
            items.append(token)
            if token in _CLOSERS.get(opener, ()):
                return items
    if opener:
        raise ValueError(f"an equation does not close its {opener}")
    return items


def _sequence(items: list[Any], stacked: bool) -> str:
    """Division becomes a fraction if `stacked`, which does not hold within an exponential, a power or a fraction."""
    pieces, before = [], ""
    while items:
        factor, items = _take_factor(items)
        pieces.append(_space(before, factor[0]))
        before = factor[-1]
        if stacked and items[:1] == ["/"]:
            divisor, items = _take_factor(items[1:])
            pieces.append(rf"\frac{{{_bare(factor)}}}{{{_bare(divisor)}}}")
        else:
            pieces.append(_factor(factor, stacked))
    return " ".join(filter(None, pieces))


def _space(left: Any, right: Any) -> str:
    """Letters in a product touch, but a word stands apart."""
    are_operands = all(isinstance(token, list) or token[:1].isalnum() for token in (left, right))
    return r"\;" if are_operands and (_is_word(left) or _is_word(right)) else ""


def _is_word(token: Any) -> bool:
    stem = re.split(r"_|(?<=^\w)\d", token)[0] if isinstance(token, str) else ""
    return len(stem) > 1 and stem[0].isalpha() and stem not in _GREEK and not token.endswith("/dt")


def _take_factor(items: list[Any]) -> tuple[list[Any], list[Any]]:
    """A name, number or bracket, with its argument or index, and its power."""
    count = 1
    if len(items) > 1 and isinstance(items[1], list) and _is_function(items[0], items[1]):
        count = 2
    if items[count : count + 1] == ["^"]:
        count += 2
    return items[:count], items[count:]


def _is_function(name: Any, bracket: list[Any]) -> bool:
    return name in ("exp", "sqrt", "max", "ghk") or (isinstance(name, str) and bracket[1:-1] in (["t"], ["k"]))


def _bare(factor: list[Any]) -> str:
    """A factor that needs no brackets where it stands."""
    return _sequence(factor[0][1:-1], False) if len(factor) == 1 and factor[0][0] == "(" else _factor(factor, False)


def _factor(factor: list[Any], stacked: bool) -> str:
    first, *rest = factor
    if "^" in rest:
        return f"{{{_factor(factor[:-2], stacked)}}}^{{{_bare(factor[-1:])}}}"
    if first == "sqrt":
        return rf"\sqrt{{{_bare(rest)}}}"
    if rest:
        return _symbol(first) + _factor(rest, False)
    if isinstance(first, list):
        inner, closer = _sequence(first[1:-1], stacked), _SIGNS.get(first[-1], first[-1])
        return rf"\left{first[0]}{inner}\right{closer}" if r"\frac" in inner else f"{first[0]}{inner}{closer}"
    return _symbol(first)


def _symbol(token: str) -> str:
    if token.isspace():
        return r"\quad"
    if token.endswith("/dt"):
        return rf"\frac{{d{_symbol(token[1:-3])}}}{{dt}}"
    if number := re.fullmatch(r"([\d.]+)e(\d+)", token):
        return rf"{number[1]} \times 10^{{{number[2]}}}"
    if token in _SIGNS or not token[0].isalpha() or token in ("dt", "dw", "ds", "dW"):
        return _SIGNS.get(token, token)
    if _is_word(token):
        return rf"\text{{{token}}}"
    stem, *indices = re.sub(r"^([A-Za-z])(\d)", r"\1_\2", token).split("_")
    index = ",".join({"plus": "+", "minus": "-"}.get(token) or _letters(token) for token in indices)
    return _letters(stem) + (f"_{{{index}}}" if index else "")


def _letters(name: str) -> str:
    return rf"\{name} " if name in _GREEK else name if len(name) == 1 else rf"\text{{{name}}}"


@functools.cache
def _svg(source: str, inline: bool) -> str:
    """Outlines of the glyphs, so that the page needs no script and no font."""
    ziamath.config.svg2, ziamath.config.precision = False, 2
    drawing = ziamath.Latex(source, size=17, inline=inline, color="currentColor")
    style = f'style="vertical-align: {drawing.getyofst():.1f}px" ' if inline else ""
    return drawing.svg().replace("<svg ", f'<svg role="img" aria-label="{html.escape(source)}" {style}', 1)


def visit_inline(translator: Any, node: nodes.math) -> None:
    translator.body.append(f'<span class="math">{_svg(node.astext(), True)}</span>')
    raise nodes.SkipNode


def visit_block(translator: Any, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="math">{_svg(node.astext().strip(), False)}</div>')
    raise nodes.SkipNode
