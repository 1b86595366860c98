"""A comparison as a figure, and as one self-contained page."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..building.templates import render
from ..building.versions import versions
from .findings import Row
from .wording import share

_FLOOR = 1e-7
"""The smallest difference that is drawn, as a share of the peak."""


def draw(figure: Figure, rows: Sequence[Row], labels: Sequence[str], is_statistical: bool) -> Figure:
    columns = min(3, len(rows))
    lines = math.ceil(len(rows) / columns)
    width, height = max(7.5, 3.9 * columns), 3.3 * lines + 0.6
    figure.set_size_inches(width, height)
    # Fixed margins, in inches: a layout engine would take most of the time that a report needs.
    margins = {"left": 0.9 / width, "right": 1 - 0.15 / width, "top": 1 - 0.9 / height, "bottom": 0.5 / height}
    grid = figure.add_gridspec(lines, columns, wspace=0.36, hspace=0.38, **margins)
    for index, row in enumerate(rows):
        pair = grid[divmod(index, columns)].subgridspec(2, 1, height_ratios=(3, 2), hspace=0.15)
        above = figure.add_subplot(pair[0])
        below = figure.add_subplot(pair[1], sharex=above)
        _draw_case(above, below, row)
    judged = "difference beyond chance" if is_statistical else "left as dt goes to 0, without any factor or delay"
    handles, names = [*above.lines, *below.lines], [*labels, "difference as run", judged]
    legend = figure.legend(handles, list("abcd"), loc="upper center", ncols=2, frameon=False, fontsize=9)
    for text, name in zip(legend.texts, names, strict=True):
        text.set(text=name, parse_math=False)  # A file's name may hold a dollar sign, or start with an underscore.
    return figure


def _draw_case(above: Any, below: Any, row: Row) -> None:
    sizes = np.abs(row.first) + np.abs(row.second)
    end = np.flatnonzero(sizes >= 1e-3 * sizes.max())[-1]  # The silence at the end is left out.
    shown = slice(int(1.2 * max(end, 0 if row.agrees else row.judged.argmax())) + 2)
    t = row.t[shown]
    above.plot(t, row.first[shown], color="0.78", linewidth=4)
    above.plot(t, row.second[shown], color="#0072b2", linewidth=1.2)
    for sizes, style in ((row.as_run, {"color": "0.6", "linewidth": 2}), (row.judged, {"color": "#d55e00"})):
        drawn = np.maximum(sizes[shown], _FLOOR)
        below.plot(t[: len(drawn)], drawn, **({"linewidth": 1} | style))
    title, colour = (row.title, "black") if row.agrees else (f"{row.title}: differs", "#b3261e")
    above.set_title(title, loc="left", fontsize=10, color=colour)
    above.set_ylabel(row.y_label, fontsize=9)
    above.ticklabel_format(axis="y", useOffset=False)
    above.tick_params(labelbottom=False)
    below.set(yscale="log", ylim=(_FLOOR / 2, 3))
    below.set_yticks([1e-6, 1e-4, 1e-2, 1], ["0.0001%", "0.01%", "1%", "100%"])
    below.yaxis.set_minor_locator(NullLocator())
    below.grid(axis="y", linewidth=0.4, color="0.88")
    below.set_ylabel("difference", fontsize=9, labelpad=0)
    below.set_xlabel("t (ms)", fontsize=9)
    for axis in (above, below):
        axis.tick_params(labelsize=8)
        axis.spines[["top", "right"]].set_visible(False)


def as_html(comparison: object, figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    picture = base64.b64encode(image.getvalue()).decode()
    values = {"comparison": comparison, "picture": picture, "share": share, "versions": versions()}
    return render("comparing", "report.html.jinja", **values)
