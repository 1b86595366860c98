"""A comparison as a figure, and as one self-contained page."""

import base64
import io
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..building.templates import render
from ..building.versions import versions
from ..validation import figures
from ..validation.outcome import Outcome, Panel
from .bench import Row
from .wording import share


def draw(figure: Figure, cases: Sequence[Row], labels: Sequence[str]) -> Figure:
    outcomes = []
    for case in cases:
        sizes = np.abs(case.first) + np.abs(case.second)
        shown = slice(int(1.2 * np.flatnonzero(sizes >= 1e-3 * sizes.max())[-1]) + 2)  # Not the silence at the end.
        # The keys only choose the styles: a broad grey line under a thin blue one.
        curves = {"reference": case.first[shown], "neuron": case.second[shown]}
        panel = Panel(case.t[shown], "t (ms)", case.y_label, curves)
        outcomes.append(Outcome(case.title + ("" if case.agrees else ": differs"), panel=panel))
    figures.draw(figure, outcomes)
    for text, label in zip(figure.legends[0].texts, labels, strict=True):
        text.set(text=label, parse_math=False)
    return figure


def as_html(comparison: object, figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    picture = base64.b64encode(image.getvalue()).decode()
    return render("comparing", "report.html.jinja", found=comparison, picture=picture, share=share, versions=versions())
